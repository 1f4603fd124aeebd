/* Many narrow levels of a breadth-first search in one parallel region.
 *
 * Each task appends what it claims to a queue of its own, and the ends of the queues are the next level.
 * Tasks take parts of that in order, so each mostly goes on from its own results, which are in its cache.
 *
 * Threads set bits by atomics, which can take a quarter of the time. So a long search goes over to a byte for
 * each position, which needs none. Two threads may then both claim a position, but only in the same level. */
#include "backends/cpu/closure/closure.h"

/* A task's part of a level. */
typedef struct {
    _Alignas(64) int64_t first, end; /* places of the queues */
    int64_t entries;                 /* in those rows */
} part;

typedef struct {
    const wf_product *product;
    const wf_frontier *frontier;
    int most_threads;
    wf_store *visited;
    bool *flags; /* a byte for each of its bits, which stand still meanwhile; or NULL */
    bool keeps_levels, may_flag, wants_flags;
    wf_store *queues;     /* a task's starts at wf_frontier_place; its values, unless iso, are the steps */
    int32_t step;         /* the one that is being made, from 1 */
    int32_t steps_before; /* those of the search before this run */
    int64_t rows, seen;   /* of the last whole level, and of all */
    part parts[2][WF_MAX_ROUND_THREADS]; /* by the step's parity, and by task */
} descent;

/* Threads meet after each level, but more cheaply than at a region's end. */
static int64_t threads_for(const descent *d, int64_t work) {
    return WF_MAX(1, WF_MIN(2 * work / wf_settings.grain, d->most_threads));
}

/* Where a task lists its part of a step. Levels that are not kept take turns in two halves of the queues. */
static int64_t place_for(const descent *d, int64_t task, int32_t step) {
    const wf_frontier *f = d->frontier;
    if (!d->keeps_levels) return wf_frontier_place(f, task) + step % 2 * wf_frontier_place(f, f->tasks);
    return step == 1 ? wf_frontier_place(f, task) : d->parts[(step - 1) % 2][task].end;
}

static int64_t room_for(const descent *d, int64_t task, int32_t step) {
    int64_t start = d->keeps_levels ? place_for(d, task, step) : wf_frontier_place(d->frontier, task);
    return wf_frontier_place(d->frontier, task + 1) - start;
}

static void claim_into(const descent *d, wf_walk walk, part *found) {
    const wf_product *p = d->product;
    wf_pairs pairs;
    wf_product_start_pairs(p, &pairs, 0);
    for (; walk.limit > 0 && p->kernels->expand(&pairs, &walk); found->end += pairs.n) {
        if (d->flags)
            p->kernels->claim_flags(&pairs, d->flags);
        else
            p->kernels->claim(&pairs, d->visited->bits, d->frontier->tasks > 1);
        memcpy(d->queues->col + found->end, pairs.cols, (size_t)pairs.n * sizeof *pairs.cols);
        if (d->visited->iso) continue;
        uint32_t ks[WF_BLOCK];
        uint64_t terms[WF_BLOCK];
        bool iso = wf_product_iso_value(p);
        if (!iso) wf_gather32(ks, walk.ks, pairs.left, pairs.n, sizeof *ks);
        if (!iso) wf_product_index_terms(p, terms, ks, pairs.n);
        const void *from = iso ? (const void *)&p->term : terms;
        (d->flags ? wf_scatter_racing : wf_scatter32)(d->visited->val, pairs.cols, from, !iso, pairs.n,
                                                      p->type->size);
    }
}

/* Walks the rows [first, end) of the last level. */
static void claim_from_level(const descent *d, int64_t first, int64_t end, part *found) {
    for (const part *from = d->parts[(d->step - 1) % 2]; end > 0; from++) {
        int64_t rows = from->end - from->first;
        if (first < rows)
            claim_into(d,
                       (wf_walk){d->frontier->matrix, d->queues->col + from->first, WF_MAX(first, 0),
                                 WF_MIN(end, rows), 0, from->entries},
                       found);
        first -= rows;
        end -= rows;
    }
}

static void make_part(void *context, int64_t task, int thread) {
    (void)thread;
    descent *d = context;
    const wf_frontier *f = d->frontier;
    int64_t first = place_for(d, task, d->step);
    part found = {first, first, 0};
    if (d->step == 1)
        claim_into(d, wf_frontier_walk(f, task), &found);
    else
        claim_from_level(d, wf_split(d->rows, task, f->tasks), wf_split(d->rows, task + 1, f->tasks), &found);
    found.entries = wf_fetch_rows(f, d->queues->col + first, found.end - first);
    if (!d->queues->iso)
        wf_repeat(wf_store_value(d->queues, first), &(int32_t){d->steps_before + d->step}, found.end - first,
                  sizeof d->step);
    d->parts[d->step % 2][task] = found;
}

/* Goes on while a level is narrow, would fit any one queue, and suits the number of threads. The rounds also
 * stop, with that level still to make, where flags would pay. */
static bool takes_next_level(void *context) {
    descent *d = context;
    const wf_frontier *f = d->frontier;
    int64_t entries = 0, room = wf_frontier_narrow_entries(f);
    d->rows = 0;
    for (int64_t task = 0; task < f->tasks; task++) {
        const part *made = &d->parts[d->step % 2][task];
        d->rows += made->end - made->first;
        entries += made->entries;
        room = WF_MIN(room, room_for(d, task, d->step + 1));
    }
    d->seen += d->rows;
    int64_t work = wf_walking_work(d->rows, entries);
    bool suits = threads_for(d, work) <= f->tasks && threads_for(d, 2 * work) >= f->tasks;
    if (d->rows == 0 || entries > room || !suits) return false;
    d->step++;
    d->wants_flags = d->may_flag && d->seen > (int64_t)f->matrix->ncols / wf_cpu_tuning.flagged_share;
    return !d->wants_flags;
}

static int64_t spread_words(void *context, int64_t first, int64_t end) {
    const descent *d = context;
    d->product->kernels->spread_flags(d->flags + 64 * first, d->visited->bits + first, end - first);
    return 0;
}

static int64_t pack_words(void *context, int64_t first, int64_t end) {
    const descent *d = context;
    d->product->kernels->pack_flags(d->visited->bits + first, d->flags + 64 * first, 64 * (end - first));
    return d->product->kernels->count_bits(NULL, d->visited->bits + first, end - first);
}

/* Lists each position of the last level once, at the cost of its flag. */
static void drop_repeats(descent *d) {
    uint32_t *col = d->queues->col;
    for (part *last = d->parts[d->step % 2], *end = last + d->frontier->tasks; last < end; last++) {
        int64_t kept = last->first;
        for (int64_t p = last->first; p < last->end; p++) {
            uint32_t j = col[kept] = col[p];
            kept += d->flags[j];
            d->flags[j] = false;
        }
        last->end = kept;
    }
}

/* Makes the remaining levels, by flags if there is memory for them. */
static void go_on_by_flags(descent *d) {
    enum { WORD_COST = 8 };
    int64_t words = wf_words(d->visited->ncols);
    d->may_flag = false;
    d->flags = wf_alloc_if_possible((size_t)words, 64 * sizeof *d->flags);
    if (d->flags) wf_run_range(words, WORD_COST, spread_words, d);
    wf_run_rounds((int)d->frontier->tasks, make_part, takes_next_level, d);
    if (!d->flags) return;
    d->seen = wf_run_range(words, WORD_COST, pack_words, d) - d->visited->nvals;
    drop_repeats(d);
    wf_free(d->flags);
    d->product->job->report->kernel = "push visit by levels and flags";
}

/* Copies the last level to T. Queues that have kept every level become one list. */
static void hand_over(const descent *d, wf_store *T) {
    const wf_frontier *f = d->frontier;
    int64_t counts[WF_MAX_ROUND_THREADS + 1], nvals = 0;
    for (int64_t task = 0; task < f->tasks; task++) {
        const part *last = &d->parts[d->step % 2][task];
        memcpy(T->col + nvals, d->queues->col + last->first,
               (size_t)(last->end - last->first) * sizeof *T->col);
        nvals += last->end - last->first;
        counts[task] = last->end - wf_frontier_place(f, task);
    }
    T->nvals = T->ptr[1] = nvals;
    T->unsorted = nvals > 1;
    T->col = wf_shrink(T->col, (size_t)nvals, sizeof *T->col);
    if (d->keeps_levels) wf_frontier_join_lists(f, d->queues, counts);
}

GrB_Info wf_cpu_visit_narrow_levels(wf_store **last, wf_store **levels, int64_t *steps, const wf_product *p,
                                    wf_frontier *f) {
    GrB_Info info;
    GrB_Index n = f->matrix->ncols;
    descent d = {p,
                 f,
                 WF_MIN(wf_threads_at_hand(), WF_MAX_ROUND_THREADS),
                 p->job->mask,
                 .keeps_levels = levels,
                 .step = 1,
                 .steps_before = (int32_t)*steps};
    int threads = (int)threads_for(&d, wf_walking_work(f->list->nvals, f->total));
    wf_frontier_allow_following(f);
    wf_frontier_cut(f, threads);
    d.queues = wf_store_new_csr(GrB_INT32, 1, n, (levels ? 1 : 2) * wf_frontier_place(f, threads), !levels);
    wf_store *T = wf_store_new_csr(GrB_BOOL, 1, n, f->total + f->allowance, true);
    WF_TRY_ALLOC(d.queues && T);
    *(bool *)T->val = true;           /* no later step reads it */
    WEFT_TRY(wf_cpu_open_visited(p)); /* nothing fails from here on */
    d.may_flag = threads > 1 && !levels && (d.visited->iso || wf_may_race(p->type->size));
    wf_run_rounds(threads, make_part, takes_next_level, &d);
    if (d.wants_flags) go_on_by_flags(&d);
    hand_over(&d, T);
    wf_store_set_count(d.visited, d.visited->nvals + d.seen);
    *steps += d.step;
    *last = wf_store_retain(T);
    if (levels) *levels = wf_store_retain(d.queues);
done:
    wf_store_release(T);
    wf_store_release(d.queues);
    return info;
}
