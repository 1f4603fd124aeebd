/* Making, moving and casting values. */
#include "backends/gpu/primitives/matrix.h"

void wf_gpu_fill(wf_gpu_run *run, wf_buffer *array, uint64_t word, size_t size, int64_t n) {
    /* CUDA's own fills take at most 32 bits. */
    if (size == sizeof word && word >> 32 != (uint32_t)word)
        WF_THREADS(run, NULL, "fill", n, WF_U64(n), WF_U64(word), WF_BUFFER(array));
    else if (wf_gpu_ok(run))
        wf_gpu_check(run, wf_buffer_fill(array, 0, &word, size, n));
}

wf_gpu_operand wf_gpu_constant(wf_gpu_run *run, wf_constant constant) {
    if (!constant.value) return WF_NO_OPERAND;
    wf_buffer *val = wf_gpu_upload(run, constant.value, 1, constant.type->size);
    return (wf_gpu_operand){.type = constant.type, .iso = true, .val = val};
}

wf_gpu_matrix wf_gpu_one(wf_gpu_run *run, GrB_Type type) {
    uint64_t one = 0;
    wf_cast(&one, type, &(bool){true}, GrB_BOOL, 1);
    return (wf_gpu_matrix){type, .iso = true, .val = wf_gpu_upload(run, &one, 1, type->size)};
}

wf_gpu_matrix wf_gpu_like(wf_gpu_run *run, wf_gpu_matrix m, GrB_Type type, bool iso) {
    m.type = type;
    m.iso = iso;
    m.val = wf_gpu_ok(run) ? wf_gpu_new(run, iso ? 1 : wf_gpu_places(&m), type->size) : NULL;
    return m;
}

void wf_gpu_move(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, wf_gpu_operand x, wf_gpu_operand y) {
    wf_gpu_operator cast = {.code = WF_OP_IDENTITY, z.type, z.type, z.type};
    if (!y.val && wf_gpu_chain_map(run, z, where, cast, x, y)) return;
    int64_t n = wf_gpu_places_to_write(z, &where, &x, &y);
    WF_THREADS(run, NULL, "move", n, WF_U64(n), WF_BUFFER(where), WF_VALUES(z), WF_OPERAND(x), WF_OPERAND(y));
}

wf_gpu_matrix wf_gpu_with_values(wf_gpu_run *run, wf_gpu_matrix pattern, wf_gpu_matrix source,
                                 wf_buffer *from) {
    if (source.iso) {
        pattern.type = source.type;
        pattern.iso = true;
        pattern.val = source.val;
        return pattern;
    }
    wf_gpu_matrix z = wf_gpu_like(run, pattern, source.type, false);
    wf_gpu_move(run, z, z.bits, wf_gpu_operand_of(source, from), WF_NO_OPERAND);
    return z;
}

static wf_gpu_matrix copy_values(wf_gpu_run *run, wf_gpu_matrix m, GrB_Type type, bool iso) {
    wf_gpu_matrix z = wf_gpu_like(run, m, type, iso);
    wf_gpu_move(run, z, NULL, wf_gpu_operand_of(m, NULL), WF_NO_OPERAND);
    return z;
}

wf_gpu_matrix wf_gpu_cast(wf_gpu_run *run, wf_gpu_matrix m, GrB_Type type) {
    return m.type == type ? m : copy_values(run, m, type, m.iso);
}

wf_gpu_matrix wf_gpu_valued(wf_gpu_run *run, wf_gpu_matrix m) {
    return m.iso ? copy_values(run, m, m.type, false) : m;
}

wf_gpu_matrix wf_gpu_own_values(wf_gpu_run *run, wf_gpu_matrix m) {
    return copy_values(run, m, m.type, false);
}
