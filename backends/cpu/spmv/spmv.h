/* The two directions of a product of a vector u and a matrix. Both give entries that the mask admits, and
 * name their kernel in the report. */
#ifndef WF_MXV_H
#define WF_MXV_H

#include "backends/cpu/ewise/ewise.h"
#include "backends/cpu/terms.h"

/* The rows of a matrix that a vector names. */
typedef struct {
    wf_store *list;
    const wf_store *matrix;
    bool reads_values; /* of the matrix */
    int64_t *offsets;  /* the entries in each group of rows; their running sums, once the frontier is cut */
    int64_t total, tasks;
    int64_t allowance; /* the further entries that each task may walk, going on from its own results */
} wf_frontier;

/* Lists u and measures its rows, as one task. The frontier starts as zeros, and is closed in any case. */
GrB_Info wf_frontier_open(wf_frontier *f, wf_store *u, const wf_store *matrix, bool reads_values);
void wf_frontier_close(wf_frontier *f);

/* The entries in the rows ks[0..n), which it starts to fetch. */
int64_t wf_fetch_rows(const wf_frontier *f, const uint32_t *ks, int64_t n);

/* The simple steps that walking rows with so many entries takes. */
static inline int64_t wf_walking_work(int64_t rows, int64_t entries) {
    return 2 * entries + 2 * WF_MISS_COST * rows;
}

/* The threads that walking it deserves. */
int wf_frontier_threads(const wf_frontier *f);

/* Cuts it, once, into tasks with even shares of its entries; a long row is split among tasks. */
void wf_frontier_cut(wf_frontier *f, int64_t tasks);

/* The same for tasks that each list their results: one for each thread, or more if they have allowances. */
void wf_frontier_cut_for_lists(wf_frontier *f, int threads);

wf_walk wf_frontier_walk(const wf_frontier *f, int64_t task);

/* The entries before a task's. */
static inline int64_t wf_frontier_start(const wf_frontier *f, int64_t task) {
    return wf_split(f->total, task, f->tasks);
}

/* The most entries of a step that is sure to be best as a push. */
int64_t wf_frontier_narrow_entries(const wf_frontier *f);

/* Gives each task an allowance, if the frontier is narrow and the result's columns name rows. */
void wf_frontier_allow_following(wf_frontier *f, const wf_job *job);

/* Starts a task's next walk, over the rows ks[0..n), if they are few and the rest of its allowance covers
 * them. */
bool wf_frontier_follow(const wf_frontier *f, wf_walk *walk, int64_t *allowance, const uint32_t *ks,
                        int64_t n);

/* Where a task's results start in a list that has room for all of every task's; for task `tasks`, its size.
 */
static inline int64_t wf_frontier_place(const wf_frontier *f, int64_t task) {
    return wf_frontier_start(f, task) + task * f->allowance;
}

/* Completes such a list, to which each task has written counts[task] entries. `counts` has one place
 * more, and is used up. */
void wf_frontier_join_lists(const wf_frontier *f, wf_store *T, int64_t *counts);

/* A mask as bits. */
typedef struct {
    const uint64_t *bits; /* NULL admits everything */
    bool admitted;        /* the bit of a position that it admits */
} wf_sieve;

/* The admitted pairs of the next block of a walk that is not over. */
static inline void wf_next_pairs(wf_pairs *pairs, wf_walk *walk, wf_sieve sieve) {
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    kernels->expand(pairs, walk);
    if (sieve.bits) kernels->admit(pairs, sieve.bits, sieve.admitted);
}

/* Scatters the frontier's rows. p is open, on the frontier's list and matrix. */
GrB_Info wf_cpu_push(wf_store **out, const wf_product *p, wf_frontier *f, wf_mask *mask);

/* Its forms where the product takes the first hit. The second needs terms of 0, 4 or 8 bytes. */
GrB_Info wf_cpu_claim_to_list(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve);
GrB_Info wf_cpu_claim_to_bitmap(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve);

/* The push of weft_vxm_visit_levels, if its terms depend on no values and the frontier has an allowance. */
GrB_Info wf_cpu_visit_levels(wf_store **out, const wf_product *p, wf_frontier *f);

/* For a visit whose product takes `work` steps: turns a list of visited positions into a bitmap, if that
 * pays. */
GrB_Info wf_cpu_spread_visited(const wf_job *job, int64_t work);

/* Whether the job's mask is such a bitmap, to be written in place; and making it ready for the terms. */
bool wf_cpu_may_visit(const wf_job *job);
GrB_Info wf_cpu_open_visited(const wf_product *p);

/* A bitmap for a product, which must write all of its bits and only positions that the mask admits. It then
 * finishes each range of words, which counts them, and closes the bitmap with the sum; it cannot fail in
 * between. A visit's bitmap may share its values with the mask, which then gains the finished words' entries.
 */
GrB_Info wf_cpu_open_bitmap(wf_store **T, const wf_product *p, GrB_Index n);
int64_t wf_cpu_finish_words(const wf_store *T, const wf_product *p, int64_t first, int64_t end);
void wf_cpu_close_bitmap(wf_store *T, const wf_product *p, int64_t nvals);

/* Whether the job has a bound that a push may lower in place. */
static inline bool wf_cpu_offers_bound(const wf_job *job) {
    const wf_store *bound = job->bound && job->bound->in_place ? job->bound->store : NULL;
    return bound && bound->on_host && bound->layout == WF_FULL && !job->mask && !job->col_ids;
}

/* The push of such a job, if p's hot semiring has `relax`: it lowers the bound, and gives what it lowered. */
GrB_Info wf_cpu_relax(wf_store **out, const wf_product *p, wf_frontier *f);

/* For a job of wf_job_settles_by_sets: gives the fixed point. */
GrB_Info wf_cpu_relax_by_sets(wf_store **out, const wf_job *job);

/* Leaves the screen as zeros unless one pays. The bound is not iso. The caller frees screen->low. */
GrB_Info wf_cpu_open_screen(wf_screen *screen, const wf_product *p, const wf_frontier *f, wf_store *bound);

/* values[t] = the product's left vector times row rows[t], if found[t]. n is at most a block of values. */
void wf_cpu_dot_rows(const wf_product *p, void *values, bool *found, const uint32_t *rows, int64_t n);

/* Takes the dot product of u with each admitted row of `matrix`. Those hold about `work` entries, and the
 * share `reach` of all entries meet one of u. */
GrB_Info wf_cpu_pull(wf_store **out, wf_product *p, wf_store *u, wf_store *matrix, wf_mask *mask,
                     int64_t work, double reach);

/* Whether the job adds whole dot products to a full vector; and the pull that does so, write-back included.
 */
bool wf_cpu_pull_accumulates(const wf_product *p, const wf_write *write);
GrB_Info wf_cpu_pull_onto(wf_store **out, wf_product *p, wf_store *u, const wf_store *matrix,
                          const wf_write *write);

/* What pulls keep about a matrix, for as long as it is unchanged: a bit for each row that has entries; and
 * each row's WF_HUBS columns with the most entries, which a frontier reaches first. */
GrB_Info wf_cpu_nonempty_rows(const uint64_t **bits, wf_store *matrix);
GrB_Info wf_cpu_hubs(const uint32_t **hubs, wf_store *matrix);

/* Whether those bits are worth having, for a pull that admits so many rows. */
bool wf_cpu_skipping_rows_pays(wf_store *matrix, int64_t rows);

/* The whole job, write-back included. */
GrB_Info wf_cpu_mxv(wf_store **out, const wf_job *job, wf_write *write);

/* The back end's `prepare`. */
GrB_Info wf_cpu_prepare(wf_store *A);

#endif
