/* Sorts entries that arrive in any order into CSR, for build and transpose.
 *
 * Scattering straight into rows misses the cache on every entry. So entries are first dealt into buckets of
 * consecutive rows, few enough for all their ends to stay in cache, and each bucket is then sorted in cache.
 * The caller's tasks count their entries, then put the same ones. The order of arrival is kept. */
#ifndef WF_BUCKETS_H
#define WF_BUCKETS_H

#include "base/values.h"
#include "matrix/store.h"

/* For a caller that has dealt the entries into room of its own, and gives that back as the store fills. */
typedef struct {
    void (*fetch)(void *context, int64_t bucket, uint16_t *row_low, uint32_t *cols, void *values);
    GrB_Info (*release)(void *context, int64_t end); /* the buckets before `end` are sorted */
    void *context;
} wf_bucket_source;

typedef struct {
    wf_store *store;   /* col and val hold the dealt entries, and at last the sorted ones */
    uint16_t *row_low; /* each entry's row within its bucket */
    int shift;         /* row >> shift is the bucket */
    int64_t count, tasks;
    int64_t *next;                  /* [task][bucket]: counts, then where the next entry goes */
    int64_t *starts;                /* of each bucket, and the total */
    const wf_bucket_source *source; /* or NULL, if the entries are put */
} wf_buckets;

/* Sets the number of tasks; `entries` need only be roughly right. Close the buckets whether or not this
 * succeeds. */
GrB_Info wf_buckets_open(wf_buckets *b, GrB_Index nrows, int64_t entries, int threads);

/* Turns the counts into places, and makes the store. */
GrB_Info wf_buckets_place(wf_buckets *b, GrB_Type type, GrB_Index nrows, GrB_Index ncols, bool iso);

static inline int64_t *wf_buckets_of_task(const wf_buckets *b, int64_t task) {
    return b->next + task * b->count;
}

/* Puts an entry, and returns the place for its value. */
static inline int64_t wf_buckets_put(const wf_buckets *b, int64_t *next, uint32_t row, uint32_t col) {
    int64_t place = next[row >> b->shift]++;
    b->row_low[place] = (uint16_t)(row & ((UINT32_C(1) << b->shift) - 1));
    b->store->col[place] = col;
    return place;
}

/* Puts n entries without values, whose rows share a bucket. */
void wf_buckets_put_run(const wf_buckets *b, int64_t *next, const uint32_t *rows, const uint32_t *cols,
                        int64_t n);

/* For entries that arrived in ascending column order, without repeats, and were put. */
GrB_Info wf_buckets_sort_rows(wf_buckets *b);

/* For any entries. Repeats count once if the store is iso, and are folded by `dup` otherwise. Without one
 * they are GrB_INVALID_VALUE, and `repeat` gets the row and column of the first. */
GrB_Info wf_buckets_sort_entries(wf_buckets *b, GrB_BinaryOp dup, uint32_t repeat[2]);

void wf_buckets_close(wf_buckets *b);

#endif
