/* One hot semiring. Define HOT (its name), T, SEED (see wf_monoid_seed), ADD(x, y) and, unless a term is the
 * left value alone, a commutative MULTIPLY(x, y). IS_MIN adds the loops for relaxing. */
#ifdef MULTIPLY
#define TERM(x, p) MULTIPLY(x, ((const T *)matrix->val)[p])
#define VALUE_SIZE sizeof(T)
#else
#define TERM(x, p) (x)
#define VALUE_SIZE 0
#endif

static inline void HOT_NAME(add_term_, HOT)(T *restrict sums, uint8_t *restrict marks, uint32_t j, T term) {
    sums[j] = ADD(sums[j], term);
    marks[j] = 1;
}

static void HOT_NAME(scatter_, HOT)(void *out, uint8_t *restrict marks, const wf_store *restrict matrix,
                                    const uint32_t *ks, const void *left, int64_t n) {
    T *restrict sums = out;
    const uint32_t *restrict col = matrix->col;
    fetching how = fetching_for(matrix);
    scout ahead = {matrix->ptr, col, matrix->val, ks, ks + (how == FETCH_WHOLE ? n : 0), 0, 0};
    for (int k = 0; how == FETCH_WHOLE && k < STEPS_AHEAD; k++)
        advance_scout(&ahead, VALUE_SIZE);
    for (int64_t t = 0; t < n; t++) {
        if (how == FETCH_START) prefetch_rows(how, matrix, ks, t, n, VALUE_SIZE);
        T x = ((const T *)left)[t];
        int64_t p = matrix->ptr[ks[t]], end = matrix->ptr[ks[t] + 1];
        for (; how == FETCH_WHOLE && p + SCOUT_STEP <= end; p += SCOUT_STEP) {
            advance_scout(&ahead, VALUE_SIZE);
#pragma GCC unroll 8
            for (int k = 0; k < SCOUT_STEP; k++)
                HOT_NAME(add_term_, HOT)(sums, marks, col[p + k], TERM(x, p + k));
        }
        for (int k = p < end ? 0 : 1; how == FETCH_WHOLE && k < 2; k++)
            advance_scout(&ahead, VALUE_SIZE);
        for (; p < end; p++)
            HOT_NAME(add_term_, HOT)(sums, marks, col[p], TERM(x, p));
    }
}

static int64_t HOT_NAME(scatter_listing_, HOT)(uint32_t *restrict cols, void *out, uint8_t *restrict marks,
                                               const wf_store *restrict matrix, const uint32_t *ks,
                                               const void *left, int64_t n, int64_t known) {
    T *restrict sums = out;
    const uint32_t *restrict col = matrix->col;
    fetching how = known > n ? fetching_for(matrix) : FETCH_NOTHING;
    int64_t count = 0;
    for (int64_t t = 0; t < n; t++) {
        prefetch_rows(how, matrix, ks, t, known, VALUE_SIZE);
        T x = ((const T *)left)[t];
        for (int64_t p = matrix->ptr[ks[t]], end = matrix->ptr[ks[t] + 1]; p < end; p++) {
            uint32_t j = col[p];
            if (!marks[j]) cols[count++] = j;
            HOT_NAME(add_term_, HOT)(sums, marks, j, TERM(x, p));
        }
    }
    return count;
}

static void HOT_NAME(add_, HOT)(void *out, const uint32_t *slots, const wf_pairs *pairs, const void *left,
                                const wf_store *restrict matrix) {
    T *restrict sums = out;
    (void)matrix;
    for (int64_t t = 0; t < pairs->n; t++) {
        T term = TERM(((const T *)left)[pairs->left[t]], pairs->right[t]);
        sums[slots[t]] = ADD(sums[slots[t]], term);
    }
}

#include "backends/cpu/simd/banded.inc"
#include "backends/cpu/simd/dot.inc"
#ifdef MULTIPLY
#include "backends/cpu/simd/complete.inc"
#endif

/* As expand_short, with terms. It reads LANES values at a time, so it stops short of the matrix's end. */
static inline int64_t HOT_NAME(expand_short_, HOT)(uint32_t *restrict cols, T *restrict terms, int64_t n,
                                                   int64_t room, const wf_walk *walk, int64_t *next,
                                                   const T *left, bool fetches) {
    const wf_store *restrict matrix = walk->matrix;
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col, *ks = walk->ks;
    int64_t t = *next;
    for (int64_t end = walk->end, nvals = matrix->nvals; t < end; t++) {
        int64_t p = ptr[ks[t]], length = ptr[ks[t] + 1] - p;
        if (length > LANES || n + length > room || p + LANES > nvals) break;
        if (fetches) prefetch_rows(FETCH_START, matrix, ks, t, end, VALUE_SIZE);
        T x = left[t];
        lanes_store(cols + n, lanes_load(col + p, LANES));
        for (int lane = 0; lane < LANES; lane++)
            terms[n + lane] = TERM(x, p + lane);
        n += length;
    }
    *next = t;
    return n;
}

/* Rows are taken LANES entries at a time. */
static int64_t HOT_NAME(expand_, HOT)(uint32_t *restrict cols, void *restrict out, wf_walk *restrict walk,
                                      const void *left) {
    const wf_store *restrict matrix = walk->matrix;
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col, *ks = walk->ks;
    T *restrict terms = out;
    int64_t n = 0, room = WF_MIN(WF_BLOCK, walk->limit), t = walk->next, skip = walk->skip,
            nvals = matrix->nvals;
    fetching how = fetching_for(matrix);
    bool short_rows = has_short_rows(matrix);
    for (; n < room; t++, skip = 0) {
        if (short_rows && !skip)
            n = HOT_NAME(expand_short_, HOT)(cols, terms, n, room, walk, &t, left, how != FETCH_NOTHING);
        if (n == room) break;
        prefetch_rows(how, matrix, ks, t, walk->end, VALUE_SIZE);
        int64_t p = ptr[ks[t]] + skip, length = ptr[ks[t] + 1] - p, take = WF_MIN(length, room - n), k = 0;
        T x = ((const T *)left)[t];
        for (; k < take && p + k + LANES <= nvals; k += LANES) {
            int64_t ahead = p + WF_MIN(k + ROW_AHEAD, length - 1);
            __builtin_prefetch(col + ahead);
            if (VALUE_SIZE) __builtin_prefetch(wf_at(matrix->val, ahead, VALUE_SIZE));
            lanes_store(cols + n + k, lanes_load(col + p + k, LANES));
            for (int lane = 0; lane < LANES; lane++)
                terms[n + k + lane] = TERM(x, p + k + lane);
        }
        for (; k < take; k++) {
            cols[n + k] = col[p + k];
            terms[n + k] = TERM(x, p + k);
        }
        n += take;
        if (take < length) {
            skip += take;
            break;
        }
    }
    *walk = (wf_walk){matrix, ks, t, walk->end, skip, walk->limit - n};
    return n;
}

#ifdef IS_MIN
#include "backends/cpu/simd/relax.inc"
#endif

#undef IS_MIN
#undef HOT
#undef T
#undef SEED
#undef ADD
#undef MULTIPLY
#undef TERM
#undef VALUE_SIZE
