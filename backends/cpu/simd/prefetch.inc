/* Fetching from memory ahead of need. */

/* GCC takes a function that only prefetches for one without effect, and drops the calls it has not inlined.
 */
#define PREFETCHER static inline __attribute__((always_inline)) void

/* A loop over a row of a few entries mispredicts its end. So runs of short rows have loops of their own. */
#define SHORT_ROW 6
#define SHORT_RUN (SHORT_ROW * WF_BLOCK)

/* How much of a row to fetch ahead: nothing of a matrix that stays in cache, and a line where rows are short.
 */
typedef enum { FETCH_NOTHING, FETCH_START, FETCH_WHOLE } fetching;

static inline bool has_short_rows(const wf_store *matrix) {
    return (GrB_Index)matrix->nvals <= SHORT_ROW * matrix->nrows;
}

static inline fetching fetching_for(const wf_store *matrix) {
    return matrix->nvals * 6 < wf_cpu_tuning.cached_bytes ? FETCH_NOTHING
           : has_short_rows(matrix)                       ? FETCH_START
                                                          : FETCH_WHOLE;
}

/* Rows that skip only empty ones make one run of entries, which the hardware fetches by itself. */
static inline fetching fetching_for_rows(const wf_store *matrix, const uint32_t *rows, int64_t n) {
    fetching how = fetching_for(matrix);
    for (int64_t t = 1; how != FETCH_NOTHING && t < n; t++)
        if (matrix->ptr[rows[t - 1] + 1] != matrix->ptr[rows[t]]) return how;
    return FETCH_NOTHING;
}

/* Starts to load what a loop over the rows ks[t..n) will soon need: first offsets, and later up to ROW_AHEAD
 * columns of a row, with their values if `size` is not 0. */
#define ROWS_AHEAD 8
#define ROW_AHEAD 128
PREFETCHER prefetch_rows(fetching how, const wf_store *matrix, const uint32_t *ks, int64_t t, int64_t n,
                         size_t size) {
    if (how == FETCH_NOTHING || t + ROWS_AHEAD >= n) return;
    if (t + 2 * ROWS_AHEAD < n) __builtin_prefetch(matrix->ptr + ks[t + 2 * ROWS_AHEAD]);
    const int64_t *ptr = matrix->ptr + ks[t + ROWS_AHEAD];
    int64_t p = ptr[0], end = WF_MIN(ptr[1], p + ROW_AHEAD);
    for (; how == FETCH_WHOLE && p < end; p += 16) {
        __builtin_prefetch(matrix->col + p);
        if (size) __builtin_prefetch(wf_at(matrix->val, p, size));
        if (size > sizeof(uint32_t)) __builtin_prefetch(wf_at(matrix->val, p + 8, size));
    }
    p = WF_MIN(p, end); /* the loop may have stepped over the start of the last line */
    __builtin_prefetch(matrix->col + p);
    if (size) __builtin_prefetch(wf_at(matrix->val, p, size));
}

/* Walks the entries of the rows [next, last) a fixed distance ahead of the loop that reads them, however long
 * the rows are, and starts to load them. It takes a step for each SCOUT_STEP entries of a row or part of
 * that, and one more. */
#define SCOUT_STEP 8
#define STEPS_AHEAD 48
typedef struct {
    const int64_t *ptr;
    const uint32_t *col;
    const void *val;
    const uint32_t *next, *last;
    int64_t p, end;
} scout;

PREFETCHER advance_scout(scout *s, size_t size) {
    if (s->p >= s->end) {
        if (s->next == s->last) return;
        if (s->last - s->next > ROWS_AHEAD) __builtin_prefetch(s->ptr + s->next[ROWS_AHEAD]);
        s->p = s->ptr[*s->next];
        s->end = s->ptr[*s->next++ + 1] + SCOUT_STEP;
    }
    __builtin_prefetch(s->col + s->p);
    if (size) __builtin_prefetch(wf_at(s->val, s->p, size));
    s->p += SCOUT_STEP;
}

/* The hardware's own prefetching stops at each small page. */
PREFETCHER prefetch_stream(const uint32_t *col) {
    __builtin_prefetch(col + 256, 0, 0);
    __builtin_prefetch(col + 272, 0, 0);
}
