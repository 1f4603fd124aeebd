/* The launches of tuples.cl. */
#include "backends/gpu/operands/resident.h"
#include "backends/gpu/tuples/tuples.h"

#include <string.h>

static bool keeps_equal_values(GrB_BinaryOp dup) {
    return !dup || dup->code == WF_OP_FIRST || dup->code == WF_OP_SECOND || dup->code == WF_OP_MIN ||
           dup->code == WF_OP_MAX;
}

/* Values that need a cast, and matrices that need dictionaries, are left to the host. */
static bool suits(GrB_Type type, GrB_Index nrows, GrB_Index ncols, const wf_tuples *tuples) {
    GrB_BinaryOp dup = tuples->dup;
    int64_t n = tuples->runs->count;
    bool folds = !dup || (dup->ztype == type && (keeps_equal_values(dup) || dup->code == WF_OP_PLUS ||
                                                 dup->code == WF_OP_TIMES || dup->code == WF_OP_LOR));
    return folds && tuples->type == type && type->code != GrB_UDT_CODE && nrows > 1 &&
           n <= WF_GPU_MAX_ENTRIES && !wf_axis_dwarfs(nrows, n) && ncols <= WF_MAX_PLAIN;
}

static wf_gpu_matrix build(wf_gpu_run *run, int64_t nrows, int64_t ncols, const wf_tuples *tuples) {
    const wf_tuple_run *given = tuples->runs;
    const char *values = tuples->iso_value ? tuples->iso_value : given->values;
    int64_t n = given->count;
    size_t size = tuples->type->size;
    int shift = wf_gpu_index_bits(ncols);
    bool uniform = tuples->iso_value || memcmp(values, values + size, (size_t)(n - 1) * size) == 0;
    bool stays_uniform = uniform && keeps_equal_values(tuples->dup);

    wf_buffer *fault = wf_gpu_zeros(run, 1, sizeof(uint64_t));
    wf_buffer *rows = wf_gpu_upload(run, given->rows, n, sizeof(GrB_Index));
    wf_buffer *keys = wf_gpu_upload(run, given->cols, n, sizeof(GrB_Index));
    wf_buffer *tags = stays_uniform ? NULL : wf_gpu_new(run, n, sizeof(uint32_t));
    WF_THREADS(run, NULL, "tuple_keys", n, WF_U64(n), WF_BUFFER(rows), WF_U64(nrows), WF_U64(ncols),
               WF_U32(shift), WF_BUFFER(keys), WF_BUFFER(tags), WF_BUFFER(fault));
    wf_gpu_drop(run, rows);
    wf_gpu_sort(run, &keys, &tags, n, 0, shift + wf_gpu_index_bits(nrows));
    wf_buffer *firsts = wf_gpu_new(run, wf_gpu_words(n), sizeof(uint32_t));
    WF_TEAMS(run, NULL, "mark_first_keys", wf_gpu_words(n), WF_U64(n), WF_BUFFER(keys), WF_BUFFER(firsts));
    wf_buffer *ranks = wf_gpu_ranks(run, firsts, n);
    int64_t nvals = (int64_t)wf_gpu_read(run, ranks, wf_gpu_words(n));
    if (nvals < n && !tuples->dup && !tuples->iso_value) wf_gpu_decline(run, "a position is repeated");

    wf_gpu_matrix x = {tuples->type, .iso = uniform,
                       .val = wf_gpu_upload(run, values, uniform ? 1 : n, size)};
    bool iso = stays_uniform || (uniform && nvals == n);
    wf_buffer *z = iso ? NULL : wf_gpu_new(run, nvals, size),
              *distinct = wf_gpu_new(run, nvals, sizeof(uint64_t));
    WF_THREADS(run, NULL, "fold_repeats", n, WF_U64(n), WF_BUFFER(keys), WF_BUFFER(tags), WF_BUFFER(firsts),
               WF_BUFFER(ranks), WF_U32(tuples->dup ? tuples->dup->code : WF_OP_FIRST), WF_VALUES(x),
               WF_BUFFER(distinct), WF_BUFFER(z), WF_BUFFER(fault));
    if (wf_gpu_read(run, fault, 0)) wf_gpu_decline(run, "an index is out of range, or repeated too often");
    wf_gpu_matrix m = wf_gpu_pattern_of_keys(run, distinct, nrows, ncols, nvals);
    m.type = x.type;
    m.iso = iso;
    m.val = iso ? x.val : z;
    return m;
}

wf_store *wf_gpu_build(wf_gpu *gpu, wf_report *report, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                       const wf_tuples *tuples) {
    if (tuples->runs->count < gpu->tuning.least_sorted || !suits(type, nrows, ncols, tuples)) return NULL;
    weft_device_counters before = wf_thread_counters();
    wf_gpu_run run;
    wf_gpu_begin(&run, gpu);
    wf_gpu_check_type(&run, type);
    wf_store *s = wf_gpu_new_store(&run, type, nrows, ncols);
    wf_gpu_matrix m = build(&run, (int64_t)nrows, (int64_t)ncols, tuples);
    if (wf_gpu_ok(&run)) wf_gpu_fill_store(s, m);
    /* Alignment takes a store that is only on a device to be as large as its dimensions. */
    if (wf_gpu_ok(&run) && wf_axis_dwarfs(ncols, m.nvals + m.nrows)) wf_gpu_fetch_new_store(&run, s);
    if (wf_gpu_end(&run) != GrB_SUCCESS) wf_store_swap(&s, NULL);
    wf_device_shrink(gpu->device);
    *report = (wf_report){.kernel = "build", .device = wf_device_about(gpu->device)->label};
    wf_gpu_report_traffic(report, before);
    return s;
}
