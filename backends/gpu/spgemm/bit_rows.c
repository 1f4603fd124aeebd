/* The tables from which a masked count takes the crowded run of its rows' columns as bits. */
#include "backends/gpu/spgemm/spgemm.h"

#define ROW_PACKERS 8 /* as in bit_rows.cl */

static wf_buffer *pack(wf_gpu_run *run, wf_gpu_matrix m, wf_gpu_columns columns) {
    wf_buffer *table = wf_gpu_new_if_room(run, m.nrows, (1 + columns.width) * sizeof(uint64_t));
    if (table)
        WF_THREADS(run, NULL, "pack_heads", m.nrows * ROW_PACKERS, WF_U64(m.nrows), WF_PATTERN(m),
                   WF_U32(columns.width), WF_U32(columns.last), WF_BUFFER(table));
    return table;
}

wf_gpu_bit_rows wf_gpu_pack_rows(wf_gpu_run *run, wf_gpu_matrix mask, wf_gpu_matrix A, wf_gpu_matrix BT) {
    bool shared = wf_gpu_same_pattern(A, BT);
    uint64_t bytes = wf_gpu_optional_bytes(run) / (shared ? 1 : 2);
    wf_gpu_bit_rows bits = {.columns = wf_gpu_crowded_columns(run, mask, A, BT, bytes)};
    if (bits.columns.width) bits.a = pack(run, A, bits.columns);
    if (bits.a) bits.b = shared ? bits.a : pack(run, BT, bits.columns);
    if (bits.b) return bits;
    wf_gpu_drop(run, bits.a);
    return (wf_gpu_bit_rows){0};
}
