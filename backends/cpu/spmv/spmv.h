/* Products of a vector u and a matrix (SpMV). plan.c chooses among the kernels that are declared here. */
#ifndef WF_CPU_SPMV_H
#define WF_CPU_SPMV_H

#include "backends/cpu/ewise/ewise.h"
#include "backends/cpu/terms.h"
#include "backends/plan.h"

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
static inline int64_t wf_frontier_narrow_entries(const wf_frontier *f) {
    return (int64_t)f->matrix->ncols / wf_cpu_tuning.narrow_share;
}

static inline bool wf_frontier_is_narrow(const wf_frontier *f) {
    return f->total <= wf_frontier_narrow_entries(f);
}

/* For a closure over a square matrix: gives each task an allowance. */
static inline void wf_frontier_allow_following(wf_frontier *f) {
    f->allowance = WF_MIN(wf_cpu_tuning.narrow_edges, f->matrix->nvals);
}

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

/* ---- The facts of one product (measure.c) ---- */

typedef enum { WF_PUSH, WF_PULL } wf_way;

typedef struct {
    wf_product product;
    wf_write write;       /* a kernel that writes the output itself clears C and accum */
    wf_store *u, *stored; /* the vector, and the matrix as it is stored */
    wf_way stored_way;    /* the direction that those rows serve */
    bool reads_matrix;    /* whether its values matter */
    wf_store *forms[2];   /* by direction: the matrix in CSR, where that is at hand */
    wf_frontier frontier; /* open if the entries of a push have been counted */
    double pushed;        /* those entries, counted or estimated */
    double costs[2];      /* by direction; INFINITY for one that is ruled out */
} wf_spmv;

static inline bool wf_spmv_may_push(const wf_spmv *s) {
    return s->product.job->product.direction != WEFT_DIRECTION_PULL;
}

/* A relaxation always pushes, as it then writes next to nothing. */
static inline bool wf_spmv_may_pull(const wf_spmv *s) {
    return s->product.job->product.direction != WEFT_DIRECTION_PUSH &&
           !(s->product.step && s->product.step->bound);
}

static inline bool wf_mask_is_listed(const wf_mask *mask) {
    return mask->store && !mask->complement && !wf_is_dense(mask->store);
}

/* The most terms of a push for which a list costs less than a bitmap of n positions. Threads share the passes
 * over a bitmap, but not the summing of a list. Where any term will do, each thread has a bitmap of its own.
 */
static inline int64_t wf_push_span(int64_t terms, GrB_Index n, bool first_hit) {
    int threads = wf_threads_for(terms);
    return 64 + wf_words(n) * (threads == 1 ? 4 : first_hit ? threads / 2 : 1);
}

/* Sets `pushed` and the costs. */
GrB_Info wf_spmv_measure(wf_spmv *s);

/* Both do nothing if that form, or the frontier, is already there. */
GrB_Info wf_spmv_orient(wf_spmv *s, wf_way way);
GrB_Info wf_spmv_open_frontier(wf_spmv *s);

/* ---- The kernels. Each takes a wf_spmv, and gives the entries that the mask admits. ---- */

GrB_Info wf_push_to_list(wf_store **out, void *facts);
GrB_Info wf_push_to_bitmap(wf_store **out, void *facts);
GrB_Info wf_push_in_rounds(wf_store **out, void *facts);

/* Whether the last of these applies, and its cost; INFINITY if it does not, or is not worth having. */
bool wf_push_can_sum_densely(const wf_spmv *s);
double wf_dense_push_cost(const wf_spmv *s);
GrB_Info wf_push_to_dense_sums(wf_store **out, void *facts);

/* Where any term will do. The second needs terms of 0, 4 or 8 bytes. */
GrB_Info wf_push_first_hit_to_list(wf_store **out, void *facts);
GrB_Info wf_push_first_hit_to_bitmap(wf_store **out, void *facts);

/* These lower the step's bound, and give what they have lowered. */
GrB_Info wf_push_relax_to_list(wf_store **out, void *facts);
GrB_Info wf_push_relax_to_bitmap(wf_store **out, void *facts);

GrB_Info wf_pull_to_bitmap(wf_store **out, void *facts);
GrB_Info wf_pull_listed_rows(wf_store **out, void *facts);

/* Whether the job adds whole dot products to a full vector; and the pull that does so in that vector. */
bool wf_pull_can_accumulate(const wf_spmv *s);
GrB_Info wf_pull_onto_output(wf_store **out, void *facts);

/* ---- What the kernels share ---- */

/* Opens the frontier and the product, turns the mask into bits where that pays, and runs a push. */
typedef GrB_Info (*wf_push_kernel)(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve);
GrB_Info wf_run_push(wf_store **out, wf_spmv *s, bool to_bitmap, wf_push_kernel kernel);

/* For a visit whose product takes `work` steps: turns a list of visited positions into a bitmap, if that
 * pays. */
GrB_Info wf_cpu_spread_visited(wf_store *visited, int64_t work);

/* Whether the product is a visit with such a bitmap; and making that ready for the terms. */
bool wf_cpu_may_visit(const wf_product *p);
GrB_Info wf_cpu_open_visited(const wf_product *p);

/* A bitmap for a product, which must write all of its bits and only positions that the mask admits. It then
 * finishes each range of words, which counts them, and closes the bitmap with the sum; it cannot fail in
 * between. A visit's bitmap may share its values with the mask, which then gains the finished words' entries.
 */
GrB_Info wf_cpu_open_bitmap(wf_store **T, const wf_product *p, GrB_Index n);
int64_t wf_cpu_finish_words(const wf_store *T, const wf_product *p, int64_t first, int64_t end);
void wf_cpu_close_bitmap(wf_store *T, const wf_product *p, int64_t nvals);

/* Leaves the screen as zeros unless one pays. The bound is not iso. The caller frees screen->low. */
GrB_Info wf_cpu_open_screen(wf_screen *screen, const wf_product *p, const wf_frontier *f, wf_store *bound);

/* values[t] = the product's left vector times row rows[t], if found[t]. n is at most a block of values. */
void wf_cpu_dot_rows(const wf_product *p, void *values, bool *found, const uint32_t *rows, int64_t n);

/* The matrix by diagonals, once whole pulls have paid for that; NULL until then, or if it is not banded. The
 * second function then takes n rows from `first`, a multiple of 64, for a hot product with a full vector. */
GrB_Info wf_cpu_diagonals(const wf_diagonals **diagonals, wf_store *matrix);
void wf_cpu_dot_banded(const wf_product *p, const wf_diagonals *d, void *sums, uint64_t *found, int64_t first,
                       int64_t n);

/* What pulls keep about a matrix, for as long as it is unchanged: a bit for each row that has entries; and
 * each row's WF_HUBS columns with the most entries, which a frontier reaches first. */
GrB_Info wf_cpu_nonempty_rows(const uint64_t **bits, wf_store *matrix);
GrB_Info wf_cpu_hubs(const uint32_t **hubs, wf_store *matrix);

/* Whether those bits are worth having, for a pull that admits so many rows. */
bool wf_cpu_skipping_rows_pays(wf_store *matrix, int64_t rows);

/* ---- Whole products (plan.c) ---- */

/* An MXV or VXM job, write-back included. */
GrB_Info wf_cpu_mxv(wf_store **out, const wf_job *job, const wf_write *write);

/* The product of a search's step, as wf_search_product describes it. A step has a bound only if the second
 * function accepts its search. */
GrB_Info wf_cpu_search_product(wf_store **T, const wf_job *job, wf_search_step *step);
bool wf_cpu_can_relax(const wf_job *search);

/* The back end's `prepare`. */
GrB_Info wf_cpu_prepare(wf_store *A);

#endif
