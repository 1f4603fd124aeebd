/* Changes of pattern and layout. */
#include "backends/gpu/primitives/matrix.h"

wf_buffer *wf_gpu_new_columns(wf_gpu_run *run, int64_t nvals) {
    if (nvals > WF_GPU_MAX_ENTRIES)
        wf_gpu_check(run,
                     weft_fail(GrB_OUT_OF_MEMORY, "a matrix has too many entries for one device buffer"));
    return wf_gpu_new(run, nvals, sizeof(uint32_t));
}

static wf_gpu_matrix new_csr(wf_gpu_run *run, GrB_Type type, int64_t nrows, int64_t ncols, int64_t nvals) {
    wf_gpu_matrix m = {.type = type, .nrows = nrows, .ncols = ncols, .nvals = nvals, .layout = WF_CSR};
    m.ptr = wf_gpu_new(run, nrows + 1, sizeof(int64_t));
    m.col = wf_gpu_new_columns(run, nvals);
    return m;
}

static wf_gpu_matrix bitmap_over(GrB_Type type, int64_t n, wf_buffer *bits) {
    wf_gpu_matrix m = {.type = type, .nrows = 1, .ncols = n, .nvals = -1, .layout = WF_BITMAP};
    m.bits = bits;
    return m;
}

wf_gpu_matrix wf_gpu_new_bitmap(wf_gpu_run *run, GrB_Type type, int64_t n) {
    return bitmap_over(type, n, wf_gpu_zeros(run, wf_gpu_words(n), sizeof(uint32_t)));
}

wf_gpu_matrix wf_gpu_as_dense(wf_gpu_run *run, wf_gpu_matrix m) {
    if (m.layout != WF_CSR || !wf_gpu_ok(run)) return m;
    wf_gpu_matrix dense = wf_gpu_new_bitmap(run, m.type, m.nrows * m.ncols);
    dense.nvals = m.nvals;
    dense.has_outlook = m.has_outlook;
    dense.edges = m.edges;
    dense.admitted = m.admitted;
    dense.iso = m.iso || m.nvals == 0;
    dense.val = m.iso          ? m.val
                : m.nvals == 0 ? wf_gpu_zeros(run, 1, m.type->size)
                               : wf_gpu_new(run, dense.ncols, m.type->size);
    WF_THREADS(run, NULL, "spread", m.nvals, WF_U64(m.nvals), WF_U64(m.nrows), WF_U64(m.ncols), WF_PATTERN(m),
               WF_BUFFER(m.iso ? NULL : m.val), WF_U32(wf_gpu_format(m.type, false)), WF_BUFFER(dense.bits),
               WF_BUFFER(dense.val));
    return dense;
}

/* The marked places of any layout, as CSR. `count` is their number, or -1 if that has to be read. */
static wf_gpu_matrix compact(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *marks, int64_t count,
                             wf_buffer **from_out) {
    int64_t n = wf_gpu_places(&m);
    wf_buffer *ranks = wf_gpu_ranks(run, marks, n);
    if (count < 0) count = (int64_t)wf_gpu_read(run, ranks, wf_gpu_words(n));
    wf_gpu_matrix kept = new_csr(run, m.type, m.nrows, m.ncols, count);
    kept.unsorted = m.unsorted;
    kept.first = m.first;
    wf_buffer *from = from_out || !(m.iso || count == n) ? wf_gpu_new(run, count, sizeof(uint32_t)) : NULL;
    WF_THREADS(run, NULL, "compact", n + m.nrows + 1, WF_U64(n), WF_U64(m.nrows), WF_U32(m.ncols),
               WF_PATTERN(m), WF_BUFFER(marks), WF_BUFFER(ranks), WF_PATTERN(kept), WF_BUFFER(from));
    wf_gpu_drop(run, ranks);
    if (from_out) {
        *from_out = from;
        return kept;
    }
    kept.val = m.val;
    kept.iso = m.iso;
    if (from) kept = wf_gpu_with_values(run, kept, m, from);
    wf_gpu_drop(run, from);
    return kept;
}

wf_gpu_matrix wf_gpu_as_csr(wf_gpu_run *run, wf_gpu_matrix m) {
    if (m.layout == WF_CSR) return m;
    wf_buffer *marks = m.bits ? m.bits : wf_gpu_logic(run, wf_gpu_places(&m), WF_BITS_A, NULL, NULL, NULL);
    return compact(run, m, marks, m.nvals, NULL);
}

wf_gpu_matrix wf_gpu_marked(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *marks) {
    if (m.layout == WF_CSR) return compact(run, m, marks, -1, NULL);
    wf_gpu_matrix kept = bitmap_over(m.type, m.ncols, marks);
    kept.val = m.val;
    kept.iso = m.iso;
    return kept;
}

static wf_buffer *lookup(wf_gpu_run *run, wf_gpu_matrix m, wf_gpu_matrix other, bool complement) {
    wf_buffer *bits = wf_gpu_new(run, wf_gpu_words(m.nvals), sizeof(uint32_t));
    WF_TEAMS(run, NULL, "lookup", wf_gpu_words(m.nvals), WF_U64(m.nvals), WF_U64(m.nrows), WF_PATTERN(m),
             WF_PATTERN(other), WF_U32(complement), WF_BUFFER(bits));
    return bits;
}

/* The entries of a complete m at those of `pattern`. */
static wf_gpu_matrix pick_by_position(wf_gpu_run *run, wf_gpu_matrix m, wf_gpu_matrix pattern) {
    if (m.iso) return wf_gpu_with_values(run, pattern, m, NULL);
    wf_buffer *from = wf_gpu_new(run, pattern.nvals, sizeof(uint32_t));
    WF_THREADS(run, NULL, "complete_places", pattern.nvals, WF_U64(pattern.nvals), WF_U64(m.nrows),
               WF_U64(m.ncols), WF_PATTERN(pattern), WF_BUFFER(from));
    return wf_gpu_with_values(run, pattern, m, from);
}

wf_gpu_matrix wf_gpu_within(wf_gpu_run *run, wf_gpu_matrix m, wf_gpu_matrix other, bool complement) {
    int mark = run->held_count;
    bool picks = !complement && wf_gpu_is_complete(m) && other.nvals > 0;
    return wf_gpu_keep(run, mark,
                       picks ? pick_by_position(run, m, other)
                             : wf_gpu_marked(run, m, lookup(run, m, other, complement)));
}

wf_buffer *wf_gpu_count_work(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix B) {
    wf_buffer *work = wf_gpu_new(run, A.nvals + 1, sizeof(uint64_t));
    WF_THREADS(run, NULL, "count_work", A.nvals, WF_U64(A.nvals), WF_BUFFER(A.col), WF_BUFFER(B.ptr),
               WF_BUFFER(work));
    wf_gpu_scan(run, work, A.nvals);
    return work;
}

wf_gpu_matrix wf_gpu_pattern_of_keys(wf_gpu_run *run, wf_buffer *keys, int64_t nrows, int64_t ncols,
                                     int64_t nvals) {
    wf_gpu_matrix m = new_csr(run, GrB_BOOL, nrows, ncols, nvals);
    WF_THREADS(run, NULL, "pattern_of_keys", nvals + nrows + 1, WF_U64(nvals), WF_U64(nrows), WF_BUFFER(keys),
               WF_U32(wf_gpu_index_bits(ncols)), WF_PATTERN(m));
    return m;
}

static wf_gpu_matrix reorder(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *labels, wf_buffer *kept,
                             bool transpose) {
    int mark = run->held_count;
    int64_t nrows = transpose ? m.ncols : m.nrows, ncols = transpose ? m.nrows : m.ncols;
    int shift = wf_gpu_index_bits(ncols);
    wf_buffer *keys = wf_gpu_new(run, m.nvals, sizeof(uint64_t));
    wf_buffer *from = m.iso ? NULL : wf_gpu_new(run, m.nvals, sizeof(uint32_t));
    wf_buffer *count = kept ? wf_gpu_zeros(run, 1, sizeof(uint64_t)) : NULL;
    WF_GROUPS(run, NULL, "entry_keys", (m.nvals + WF_GPU_BATCH - 1) / WF_GPU_BATCH, WF_U64(m.nvals),
              WF_U64(m.nrows), WF_PATTERN(m), WF_BUFFER(labels), WF_BUFFER(kept), WF_U32(transpose),
              WF_U32(shift), WF_BUFFER(count), WF_BUFFER(keys), WF_BUFFER(from));
    if (kept) m.nvals = (int64_t)wf_gpu_read(run, count, 0);
    /* A transpose's new columns already ascend, and the sort is stable. */
    wf_gpu_sort(run, &keys, &from, m.nvals, transpose ? shift : 0, shift + wf_gpu_index_bits(nrows));
    wf_gpu_matrix result = wf_gpu_pattern_of_keys(run, keys, nrows, ncols, m.nvals);
    result.first = transpose ? 0 : m.first;
    wf_gpu_drop(run, keys);
    return wf_gpu_keep(run, mark, wf_gpu_with_values(run, result, m, from));
}

wf_gpu_matrix wf_gpu_sorted(wf_gpu_run *run, wf_gpu_matrix m) {
    return m.unsorted ? reorder(run, m, NULL, NULL, false) : m;
}

wf_gpu_matrix wf_gpu_transpose_by_sorting(wf_gpu_run *run, wf_gpu_matrix m) {
    return reorder(run, m, NULL, NULL, true);
}

wf_gpu_matrix wf_gpu_relabel(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *labels, wf_buffer *kept) {
    return reorder(run, m, labels, kept, false);
}

/* The pattern of the union or intersection of two vectors. */
static wf_gpu_matrix combine_dense(wf_gpu_run *run, wf_gpu_matrix a, wf_gpu_matrix b, bool unite) {
    if (a.bits == b.bits || !b.bits) return unite ? b : a;
    if (!a.bits) return unite ? a : b;
    int table = unite ? WF_BITS_A | WF_BITS_B : WF_BITS_A & WF_BITS_B;
    return bitmap_over(a.type, a.ncols, wf_gpu_logic(run, a.ncols, table, a.bits, b.bits, NULL));
}

static wf_gpu_matrix unite_csr(wf_gpu_run *run, wf_gpu_matrix a, wf_gpu_matrix b, wf_buffer **from_a,
                               wf_buffer **from_b) {
    wf_buffer *fresh = lookup(run, b, a, true), *ranks = wf_gpu_ranks(run, fresh, b.nvals);
    int64_t nvals = a.nvals + (int64_t)wf_gpu_read(run, ranks, wf_gpu_words(b.nvals));
    wf_gpu_matrix both = new_csr(run, a.type, a.nrows, a.ncols, nvals);
    *from_a = wf_gpu_new(run, nvals, sizeof(uint32_t));
    *from_b = wf_gpu_new(run, nvals, sizeof(uint32_t));
    WF_THREADS(run, NULL, "unite", nvals + a.nrows + 1, WF_U64(a.nrows), WF_PATTERN(a), WF_PATTERN(b),
               WF_BUFFER(fresh), WF_BUFFER(ranks), WF_PATTERN(both), WF_BUFFER(*from_a), WF_BUFFER(*from_b));
    return both;
}

wf_gpu_matrix wf_gpu_union(wf_gpu_run *run, GrB_Type type, GrB_BinaryOp op, wf_gpu_matrix a, wf_gpu_matrix b,
                           const wf_gpu_operand *fills) {
    int mark = run->held_count;
    wf_buffer *from_a = NULL, *from_b = NULL;
    bool all_paired = a.layout == WF_CSR ? wf_gpu_same_pattern(a, b) : a.bits == b.bits;
    wf_gpu_matrix z = a.layout != WF_CSR ? combine_dense(run, a, b, true)
                      : all_paired       ? a
                                         : unite_csr(run, a, b, &from_a, &from_b);
    z = wf_gpu_like(run, z, type, false);
    wf_gpu_operand x = wf_gpu_operand_of(a, from_a), y = wf_gpu_operand_of(b, from_b);
    if (!op || (!fills && !all_paired)) wf_gpu_move(run, z, z.bits, x, y);
    if (op) wf_gpu_map(run, z, z.bits, op, x, y, fills);
    return wf_gpu_keep(run, mark, z);
}

wf_gpu_matrix wf_gpu_intersection(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix a, wf_gpu_matrix b) {
    int mark = run->held_count;
    wf_buffer *from_a = NULL, *from_b = NULL;
    wf_gpu_matrix z = a;
    if (a.layout != WF_CSR) {
        z = combine_dense(run, a, b, false);
    } else if (!wf_gpu_same_pattern(a, b)) {
        z = compact(run, a, lookup(run, a, b, false), -1, &from_a);
        compact(run, b, lookup(run, b, a, false), z.nvals, &from_b);
    }
    z = wf_gpu_like(run, z, op->ztype, (a.iso || !wf_reads_x(op)) && (b.iso || !wf_reads_y(op)));
    wf_gpu_map(run, z, z.bits, op, wf_gpu_operand_of(a, from_a), wf_gpu_operand_of(b, from_b), NULL);
    return wf_gpu_keep(run, mark, z);
}
