/* What the driver of weft_join shares with its two ways of extending a chunk of tuples by one place. */
#ifndef WF_JOIN_H
#define WF_JOIN_H

#include "base/sort.h"
#include "matrix/store.h"
#include "weft_join.h"

/* The simple steps that a tuple costs besides its candidates, for wf_threads_for. */
enum { WF_JOIN_TUPLE_COST = 8 };

typedef struct {
    int place; /* whose index selects the row */
    GrB_Matrix matrix;
    wf_store *rows; /* sorted CSR */
} wf_join_link;

/* A weft_join_step, with the buffers in which tuples of `place` indices are extended. */
typedef struct {
    int place, link_count;
    wf_join_link links[WEFT_MAX_JOIN]; /* by ascending place */
    wf_store *domain;                  /* a bitmap, full, or NULL */
    unsigned below, differs;
    uint32_t *tuples;
    int64_t *start;  /* running sums of the lengths of each tuple's shortest row */
    uint32_t *found; /* how many extensions each tuple has */
    uint32_t *slots; /* those of tuple t, ascending, from start[t] - start[the chunk's first tuple] */
} wf_join_stage;

typedef struct {
    const uint32_t *cols;
    int64_t length;
} wf_join_row;

static inline const uint32_t *wf_join_tuple(const wf_join_stage *stage, int64_t t) {
    return stage->tuples + t * stage->place;
}

static inline wf_join_row wf_join_row_of(const wf_join_link *link, const uint32_t *tuple) {
    const wf_store *s = link->rows;
    int64_t r = tuple[link->place];
    if (s->row_ids) {
        r = wf_lower_bound_u64(s->row_ids, s->row_id_count, (uint64_t)r);
        if (r == s->row_id_count || s->row_ids[r] != tuple[link->place]) return (wf_join_row){s->col, 0};
    }
    return (wf_join_row){s->col + s->ptr[r], s->ptr[r + 1] - s->ptr[r]};
}

/* The link that gives the tuple its shortest row. */
const wf_join_link *wf_join_shortest(const wf_join_stage *stage, const uint32_t *tuple);

/* What an extension of the tuple must stay below. */
uint32_t wf_join_limit(const wf_join_stage *stage, const uint32_t *tuple);

/* Keeps those of some candidates that meet the stage's domain and `differs`, and returns their number. */
int64_t wf_join_screen(const wf_join_stage *stage, const uint32_t *tuple, uint32_t *candidates,
                       int64_t count);

/* Both fill in `found` and `slots` for the tuples from first to end - 1, over indices below n. `marks` is
 * NULL, or has wf_words(n) words of zeros for each of `threads` and is left so. */
void wf_join_by_intersection(wf_join_stage *stage, int64_t first, int64_t end, GrB_Index n, uint64_t *marks,
                             int threads);
GrB_Info wf_join_by_products(wf_join_stage *stage, int64_t first, int64_t end, GrB_Index n);

/* The extensions of `count` tuples, for a stage with one link and no domain, from the lengths of rows alone.
 */
int64_t wf_join_count_extensions(const wf_join_stage *stage, int64_t count);

/* Whether one matrix links each of 4 or more places to all earlier ones, nothing else is asked, and the
 * budget has room for a thread's bits; and the count of such a join. */
bool wf_join_is_of_cliques(const wf_join_stage *stages, int width, GrB_Index n);
GrB_Info wf_join_count_cliques(uint64_t *count, const wf_join_stage *stages, int width, GrB_Index n,
                               int threads);

#endif
