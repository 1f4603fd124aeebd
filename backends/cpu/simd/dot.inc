/* The dot products of a hot semiring: rows of the matrix times a dense vector. Part of hot.inc. */

/* Consecutive short rows and a full vector. Each row's first four terms, of which the missing are the seed,
 * are set side by side, so that adding them compiles to vector code. */
static void HOT_NAME(dot_short_, HOT)(T *restrict sums, bool *restrict found, const wf_store *restrict matrix,
                                      const T *restrict x, const int64_t *restrict ptr, int64_t n) {
    typedef uint32_t head_bits __attribute__((vector_size(4 * sizeof(T))));
    T terms[SHORT_RUN + 4], heads[WF_BLOCK][4];
    int32_t lengths[WF_BLOCK], longest = 0;
    const uint32_t *restrict col = matrix->col;
    int64_t first = ptr[0], end = ptr[n];
    head_bits seeds, head, kept[5];
    memcpy(&seeds, (T[]){SEED, SEED, SEED, SEED}, sizeof seeds);
    memset(kept, 0, sizeof kept);
    for (size_t length = 1; length <= 4; length++)
        memset(&kept[length], 0xff, length * sizeof(T));
#pragma GCC unroll 4
    for (int64_t p = first; p < end; p++)
        terms[p - first] = TERM(x[col[p]], p);
    memcpy(terms + (end - first), &seeds, sizeof seeds);
    for (int64_t t = 0; t < n; t++) {
        int32_t length = (int32_t)(ptr[t + 1] - ptr[t]);
        longest = WF_MAX(longest, length);
        lengths[t] = WF_MIN(length, 4);
        found[t] = length > 0;
    }
#pragma GCC unroll 2
    for (int64_t t = 0; t < n; t++) {
        __builtin_prefetch(ptr + t + WF_BLOCK); /* so that memory is busy while this block is added */
        __builtin_prefetch(col + ptr[t] + SHORT_RUN);
        memcpy(&head, terms + (ptr[t] - first), sizeof head);
        head = seeds ^ ((head ^ seeds) & kept[lengths[t]]);
        memcpy(heads[t], &head, sizeof head);
    }
    for (int64_t t = 0; t < n; t++) {
        T sum = heads[t][0];
#pragma GCC unroll 3
        for (int k = 1; k < 4; k++)
            sum = ADD(sum, heads[t][k]);
        sums[t] = sum;
    }
    for (int64_t t = 0; longest > 4 && t < n; t++)
        for (int64_t p = ptr[t] + 4; p < ptr[t + 1]; p++)
            sums[t] = ADD(sums[t], terms[p - first]);
}

/* The sum of the terms [p, end), of a full vector. Unless `ahead` is 0, it fetches that many terms ahead. */
static inline __attribute__((always_inline)) T HOT_NAME(dot_run_, HOT)(const wf_store *restrict matrix,
                                                                       const T *restrict x, int64_t p,
                                                                       int64_t end, const int ahead) {
    const uint32_t *restrict col = matrix->col;
    T sum = SEED, other = SEED; /* two chains hide the latency of adding */
    if (end - p >= 16) {
        T parts[8] = {SEED, SEED, SEED, SEED, SEED, SEED, SEED, SEED};
        for (; p + 8 <= end; p += 8) {
            __builtin_prefetch(col + p + 256, 0, 0);
            if (VALUE_SIZE) __builtin_prefetch(wf_at(matrix->val, p + 128, VALUE_SIZE));
#pragma GCC unroll 8
            for (int k = 0; k < 8; k++) {
                if (ahead) __builtin_prefetch(x + col[p + k + ahead]);
                T term = TERM(x[col[p + k]], p + k);
                parts[k] = ADD(parts[k], term);
            }
        }
#pragma GCC unroll 4
        for (int k = 0; k < 8; k += 2) {
            sum = ADD(sum, parts[k]);
            other = ADD(other, parts[k + 1]);
        }
    }
    for (; p + 1 < end; p += 2) {
        if (ahead) __builtin_prefetch(x + col[p + ahead]);
        if (ahead) __builtin_prefetch(x + col[p + 1 + ahead]);
        T term = TERM(x[col[p]], p), next = TERM(x[col[p + 1]], p + 1);
        sum = ADD(sum, term);
        other = ADD(other, next);
    }
    if (p < end) {
        if (ahead) __builtin_prefetch(x + col[p + ahead]);
        T term = TERM(x[col[p]], p);
        sum = ADD(sum, term);
    }
    return ADD(sum, other);
}

/* Consecutive rows and a full vector. */
static inline __attribute__((always_inline)) void
HOT_NAME(dot_block_, HOT)(T *restrict sums, bool *restrict found, const wf_store *restrict matrix,
                          const T *restrict x, const int64_t *restrict ptr, int64_t n, const int ahead) {
    for (int64_t t = 0; t < n; t++)
        found[t] = (uint32_t)ptr[t] != (uint32_t)ptr[t + 1];
    for (int64_t t = 0; t < n; t++) {
        prefetch_stream(matrix->col + ptr[t]);
        sums[t] = HOT_NAME(dot_run_, HOT)(matrix, x, ptr[t], ptr[t + 1], ahead);
    }
}

static void HOT_NAME(add_hits_, HOT)(T *restrict sums, bool *restrict found, const wf_store *restrict matrix,
                                     const T *restrict x, const uint32_t *rows, const row_hits *hits,
                                     int64_t n) {
    (void)matrix, (void)rows;
    for (int64_t k = 0; k < n; k++) {
        uint32_t t = hits->rows[k];
        T term = TERM(x[hits->cols[k]], matrix->ptr[rows[t]] + hits->offsets[k]);
        sums[t] = ADD(sums[t], term);
        found[t] = true;
    }
}

/* Any rows and a bitmap. Entries that meet it are listed first, so that no branch holds up reading its
 * values. */
static void HOT_NAME(dot_bitmap_, HOT)(T *restrict sums, bool *restrict found,
                                       const wf_store *restrict matrix, const wf_store *u,
                                       const uint32_t *rows, int64_t n, fetching how) {
    const uint32_t *restrict col = matrix->col;
    const uint64_t *bits = u->bits;
    row_hits hits;
    int64_t count = 0;
    for (int64_t t = 0; t < n; t++) {
        sums[t] = SEED;
        found[t] = false;
        prefetch_rows(how, matrix, rows, t, n, VALUE_SIZE);
        int64_t first = matrix->ptr[rows[t]], end = matrix->ptr[rows[t] + 1];
        prefetch_stream(col + first);
        for (int64_t p = first; p < end; p += LANES) {
            lanes cols = lanes_load(col + p, end - p);
            unsigned mask = lanes_test(bits, cols, end - p);
            lanes_compress(hits.cols + count, cols, mask);
            lanes_store(hits.rows + count, lanes_from((uint32_t)t, 0));
            if (VALUE_SIZE) lanes_compress(hits.offsets + count, lanes_from((uint32_t)(p - first), 1), mask);
            count += wf_popcount(mask);
            if (count < WF_BLOCK) continue;
            HOT_NAME(add_hits_, HOT)(sums, found, matrix, u->val, rows, &hits, count);
            count = 0;
        }
    }
    HOT_NAME(add_hits_, HOT)(sums, found, matrix, u->val, rows, &hits, count);
}

/* Any rows and a full vector. */
static void HOT_NAME(dot_scattered_, HOT)(T *restrict sums, bool *restrict found,
                                          const wf_store *restrict matrix, const wf_store *u,
                                          const uint32_t *rows, int64_t n, fetching how) {
    const T *restrict x = u->val;
    for (int64_t t = 0; t < n; t++) {
        prefetch_rows(how, matrix, rows, t, n, VALUE_SIZE);
        int64_t p = matrix->ptr[rows[t]], end = matrix->ptr[rows[t] + 1];
        prefetch_stream(matrix->col + p);
        sums[t] = HOT_NAME(dot_run_, HOT)(matrix, x, p, end, 0);
        found[t] = p < end;
    }
}

static void HOT_NAME(dot_, HOT)(void *out, bool *restrict found, const wf_store *restrict matrix,
                                const wf_store *u, const uint32_t *rows, int64_t n) {
    uint32_t scattered = 0;
    for (uint32_t t = 0; t < (uint32_t)n; t++)
        scattered |= rows[t] ^ (rows[0] + t);
    const int64_t *ptr = matrix->ptr + rows[0];
    fetching how = scattered ? fetching_for_rows(matrix, rows, n) : FETCH_NOTHING;
    if (u->bits) {
        HOT_NAME(dot_bitmap_, HOT)(out, found, matrix, u, rows, n, how);
    } else if (scattered) {
        HOT_NAME(dot_scattered_, HOT)(out, found, matrix, u, rows, n, how);
    } else if (ptr[n] - ptr[0] <= SHORT_ROW * n) {
        HOT_NAME(dot_short_, HOT)(out, found, matrix, u->val, ptr, n);
    } else if (u->ncols * sizeof(T) > (GrB_Index)wf_cpu_tuning.near_bytes &&
               ptr[n] + WF_TERMS_AHEAD <= matrix->nvals) {
        HOT_NAME(dot_block_, HOT)(out, found, matrix, u->val, ptr, n, WF_TERMS_AHEAD);
    } else {
        HOT_NAME(dot_block_, HOT)(out, found, matrix, u->val, ptr, n, 0);
    }
}
