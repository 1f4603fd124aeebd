/* A hot semiring's products with a matrix that has every entry. Part of hot.inc. */

/* The sums of `strip` columns from j on, which stay in registers while the rows pass. */
static inline __attribute__((always_inline)) void
HOT_NAME(add_strip_, HOT)(T *restrict sums, const wf_store *restrict matrix, const wf_store *restrict left,
                          int64_t i, int64_t j, const int strip) {
    T parts[WIDE_STRIP];
#pragma GCC unroll 16
    for (int l = 0; l < strip; l++)
        parts[l] = SEED;
    for (int64_t q = left->ptr[i], end = left->ptr[i + 1]; q < end; q++) {
        if (j == 0) wf_fetch_complete_row(matrix, left->col, q, left->ptr[left->nrows], sizeof(T));
        int64_t p = left->col[q] * (int64_t)matrix->ncols + j;
        T x = ((const T *)left->val)[q];
#pragma GCC unroll 16
        for (int l = 0; l < strip; l++) {
            T term = TERM(x, p + l);
            parts[l] = ADD(parts[l], term);
        }
    }
    memcpy(sums + j, parts, (size_t)strip * sizeof(T));
}

/* A last strip that overlaps the one before it forms some sums twice, to the same values. */
static void HOT_NAME(add_complete_, HOT)(void *sums, const wf_store *matrix, const wf_store *left,
                                         int64_t i) {
    int64_t width = (int64_t)matrix->ncols, j = 0;
    for (; j + WIDE_STRIP <= width; j += WIDE_STRIP)
        HOT_NAME(add_strip_, HOT)(sums, matrix, left, i, j, WIDE_STRIP);
    for (; width < WF_SHORTEST_RUN && j < width; j += width >= 4 ? 4 : width >= 2 ? 2 : 1) {
        if (width >= 4)
            HOT_NAME(add_strip_, HOT)(sums, matrix, left, i, WF_MIN(j, width - 4), 4);
        else if (width >= 2)
            HOT_NAME(add_strip_, HOT)(sums, matrix, left, i, WF_MIN(j, width - 2), 2);
        else
            HOT_NAME(add_strip_, HOT)(sums, matrix, left, i, 0, 1);
    }
    for (; j < width; j += WF_SHORTEST_RUN)
        HOT_NAME(add_strip_, HOT)(sums, matrix, left, i, WF_MIN(j, width - WF_SHORTEST_RUN), WF_SHORTEST_RUN);
}

static void HOT_NAME(dot_complete_, HOT)(void *out, const wf_store *restrict matrix, const void *left,
                                         const uint32_t *rows, int64_t n, int64_t known) {
    T *restrict sums = out;
    const T *restrict x = left;
    int64_t width = (int64_t)matrix->ncols;
    for (int64_t t = 0; t < n; t++) {
        wf_fetch_complete_row(matrix, rows, t, known, sizeof(T));
        int64_t p = rows[t] * width, k = 0;
        T parts[8] = {SEED, SEED, SEED, SEED, SEED, SEED, SEED, SEED}, sum = SEED;
        for (; k + 8 <= width; k += 8) {
#pragma GCC unroll 8
            for (int l = 0; l < 8; l++) {
                T term = TERM(x[k + l], p + k + l);
                parts[l] = ADD(parts[l], term);
            }
        }
        for (; k < width; k++) {
            T term = TERM(x[k], p + k);
            sum = ADD(sum, term);
        }
#pragma GCC unroll 4
        for (int l = 0; l < 4; l++) {
            T pair = ADD(parts[l], parts[l + 4]);
            sum = ADD(sum, pair);
        }
        sums[t] = sum;
    }
}
