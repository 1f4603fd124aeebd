/* Applying operators to values, and summing them. */
#include "backends/gpu/primitives/matrix.h"

static void launch_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, wf_gpu_operator op,
                       wf_gpu_operand x, wf_gpu_operand y, const wf_gpu_operand *fills) {
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, op);
    int64_t n = wf_gpu_places_to_write(z, &where, &x, &y);
    WF_THREADS(run, program, "map", n, WF_U64(n), WF_BUFFER(where), WF_U32(wf_gpu_operator_word(op)),
               WF_VALUES(z), WF_OPERAND(x), WF_OPERAND(y), WF_BUFFER(fills ? fills[0].val : NULL),
               WF_U32(fills ? wf_gpu_format(fills[0].type, true) : 0), WF_BUFFER(fills ? fills[1].val : NULL),
               WF_U32(fills ? wf_gpu_format(fills[1].type, true) : 0));
}

void wf_gpu_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, GrB_BinaryOp op, wf_gpu_operand x,
                wf_gpu_operand y, const wf_gpu_operand *fills) {
    if (!wf_gpu_ok(run)) return;
    if (!wf_reads_x(op)) x.val = NULL;
    if (!wf_reads_y(op)) y.val = NULL;
    launch_map(run, z, where, wf_gpu_binary(op, WF_ROLE_BINARY), x, y, fills);
}

wf_gpu_matrix wf_gpu_map_unary(wf_gpu_run *run, GrB_UnaryOp op, wf_gpu_matrix m) {
    if (op->code == WF_OP_IDENTITY) return wf_gpu_cast(run, m, op->ztype);
    if (op->code == WF_OP_ONE) return wf_gpu_with_values(run, m, wf_gpu_one(run, op->ztype), NULL);
    wf_gpu_operand x = wf_gpu_operand_of(m, NULL);
    wf_gpu_matrix z = wf_gpu_like(run, m, op->ztype, m.iso);
    wf_gpu_operator unary = {WF_ROLE_UNARY, op->code, op->ztype, op->xtype, op->xtype, op->source};
    launch_map(run, z, z.bits, unary, x, WF_NO_OPERAND, NULL);
    return z;
}

wf_gpu_matrix wf_gpu_map_index(wf_gpu_run *run, GrB_Type type, GrB_IndexUnaryOp op, wf_gpu_matrix m,
                               wf_gpu_labels labels, wf_constant thunk) {
    wf_gpu_operator index = {WF_ROLE_INDEX, op->code,  op->ztype, op->xtype ? op->xtype : GrB_BOOL,
                             op->ytype,     op->source};
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, index);
    wf_gpu_operand y = wf_gpu_constant(run, thunk);
    wf_gpu_matrix z = wf_gpu_like(run, m, type, false);
    int64_t n = wf_gpu_places(&m);
    if (!op->xtype) m.val = NULL;
    WF_THREADS(run, program, "map_index", n, WF_U64(n), WF_BUFFER(m.bits), WF_U64(m.nrows), WF_PATTERN(m),
               WF_BUFFER(labels.rows), WF_BUFFER(labels.cols), WF_U32(labels.vector),
               WF_U32(wf_gpu_operator_word(index)), WF_VALUES(z), WF_VALUES(m), WF_VALUES(y));
    return z;
}

wf_gpu_matrix wf_gpu_reduce_rows(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix m) {
    wf_gpu_operator sum = wf_gpu_binary(op, WF_ROLE_SUM);
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, sum);
    wf_gpu_matrix z = wf_gpu_like(run, wf_gpu_new_bitmap(run, op->ztype, m.nrows), op->ztype, false);
    wf_buffer *paths = wf_gpu_paths(run);
    WF_TEAMS(run, program, "reduce_rows", wf_gpu_words(m.nrows), WF_U64(m.nrows), WF_BUFFER(m.ptr),
             WF_U32(wf_gpu_operator_word(sum)), WF_VALUES(m), WF_VALUES(z), WF_BUFFER(z.bits),
             WF_BUFFER(paths));
    return z;
}

wf_gpu_matrix wf_gpu_reduce_all(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix m) {
    int mark = run->held_count;
    wf_gpu_operator sum = wf_gpu_binary(op, WF_ROLE_SUM);
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, sum);
    do {
        int64_t n = wf_gpu_places(&m), groups = n / wf_gpu_span(run, n) + 1;
        wf_gpu_matrix z = wf_gpu_like(run, wf_gpu_new_bitmap(run, op->ztype, groups), op->ztype, false);
        WF_GROUPS(run, program, "reduce_all", groups, WF_U64(n), WF_BUFFER(m.bits), WF_U64(groups),
                  WF_U32(wf_gpu_operator_word(sum)), WF_VALUES(m), WF_VALUES(z), WF_BUFFER(z.bits));
        m = z;
    } while (m.ncols > 1);
    return wf_gpu_keep(run, mark, m);
}
