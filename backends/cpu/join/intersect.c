/* Extends tuples on the host, by intersecting sorted rows. */
#include "backends/join.h"
#include "base/parallel.h"

#include <string.h>

/* A row that is over this many times as long as its partner is searched, and not scanned. */
enum { LOPSIDED = 16 };

const wf_join_link *wf_join_shortest(const wf_join_stage *stage, const uint32_t *tuple) {
    const wf_join_link *best = stage->links;
    for (const wf_join_link *link = best + 1; link < stage->links + stage->link_count; link++)
        if (wf_join_row_of(link, tuple).length < wf_join_row_of(best, tuple).length) best = link;
    return best;
}

uint32_t wf_join_limit(const wf_join_stage *stage, const uint32_t *tuple) {
    uint32_t limit = UINT32_MAX;
    for (unsigned rest = stage->below; rest; rest &= rest - 1)
        limit = WF_MIN(limit, tuple[wf_lowest_bit(rest)]);
    return limit;
}

static int64_t keep_marked(uint32_t *kept, wf_join_row row, const uint64_t *marks) {
    int64_t count = 0;
    for (int64_t p = 0; p < row.length; p++)
        if (wf_bit(marks, row.cols[p])) kept[count++] = row.cols[p];
    return count;
}

int64_t wf_join_screen(const wf_join_stage *stage, const uint32_t *tuple, uint32_t *candidates,
                       int64_t count) {
    if (stage->domain && stage->domain->layout == WF_BITMAP)
        count = keep_marked(candidates, (wf_join_row){candidates, count}, stage->domain->bits);
    for (unsigned rest = stage->differs; rest; rest &= rest - 1) {
        uint32_t taken = tuple[wf_lowest_bit(rest)];
        int64_t p = wf_lower_bound_u32(candidates, count, taken);
        if (p == count || candidates[p] != taken) continue;
        count--;
        memmove(candidates + p, candidates + p + 1, (size_t)(count - p) * sizeof *candidates);
    }
    return count;
}

/* kept = the columns of `few` that `many` holds too. It may be `few` itself. */
static int64_t keep_common(uint32_t *kept, wf_join_row few, wf_join_row many) {
    int64_t count = 0, p = 0, q = 0;
    bool search = many.length > LOPSIDED * few.length;
    while (p < few.length && q < many.length) {
        if (search) q += wf_lower_bound_u32(many.cols + q, many.length - q - 1, few.cols[p]);
        uint32_t a = few.cols[p], b = many.cols[q];
        if (a == b) kept[count++] = a;
        p += a <= b;
        q += b <= a;
    }
    return count;
}

typedef struct {
    wf_join_stage *stage;
    int64_t first, end, tasks, words;
    uint64_t *marks;
} chunk;

/* Consecutive tuples mostly share their first link's row. A thread keeps that one as a set of bits. */
typedef struct {
    uint64_t *bits;
    wf_join_row row;
} marked_row;

static void mark(marked_row *marked, wf_join_row row) {
    for (int64_t p = 0; p < marked->row.length; p++)
        marked->bits[marked->row.cols[p] / 64] = 0;
    for (int64_t p = 0; p < row.length; p++)
        wf_set_bit(marked->bits, row.cols[p]);
    marked->row = row;
}

/* Whether to scan `other` against the marks of `first`, which are set if they are not yet. */
static bool use_marks(marked_row *marked, wf_join_row first, wf_join_row other) {
    if (!marked->bits || first.length == 0 || other.length > LOPSIDED * first.length) return false;
    if (marked->row.cols == first.cols && marked->row.length == first.length) return true;
    if (first.length > LOPSIDED * other.length) return false;
    mark(marked, first);
    return true;
}

static int64_t extend(uint32_t *out, const wf_join_stage *stage, const uint32_t *tuple, marked_row *marked) {
    wf_join_row rows[WEFT_MAX_JOIN], first = wf_join_row_of(stage->links, tuple);
    uint32_t limit = wf_join_limit(stage, tuple);
    int count = stage->link_count - 1;
    for (int l = 0; l < count; l++) { /* the other rows, shortest first */
        wf_join_row row = wf_join_row_of(&stage->links[l + 1], tuple);
        int at = l;
        for (; at > 0 && rows[at - 1].length > row.length; at--)
            rows[at] = rows[at - 1];
        rows[at] = row;
    }
    wf_join_row clipped = count > 0 ? rows[0] : first;
    if (stage->below) clipped.length = wf_lower_bound_u32(clipped.cols, clipped.length, limit);
    /* The first intersection includes the shortest row, so its result fits the slots. */
    int64_t found = clipped.length;
    if (count == 0)
        memcpy(out, clipped.cols, (size_t)found * sizeof *out);
    else if (use_marks(marked, first, clipped))
        found = keep_marked(out, clipped, marked->bits);
    else
        found = first.length < clipped.length ? keep_common(out, first, clipped)
                                              : keep_common(out, clipped, first);
    for (int l = 1; l < count; l++)
        found = keep_common(out, (wf_join_row){out, found}, rows[l]);
    return wf_join_screen(stage, tuple, out, found);
}

static void extend_part(void *context, int64_t task, int thread) {
    const chunk *c = context;
    wf_join_stage *stage = c->stage;
    const int64_t *start = stage->start + c->first;
    int64_t count = c->end - c->first;
    marked_row marked = {.bits = c->marks ? c->marks + thread * c->words : NULL};
    for (int64_t t = wf_split(count, task, c->tasks), end = wf_split(count, task + 1, c->tasks); t < end;
         t++) {
        uint32_t *out = stage->slots + (start[t] - start[0]);
        bool empty = start[t + 1] == start[t];
        stage->found[c->first + t] =
            empty ? 0 : extend(out, stage, wf_join_tuple(stage, c->first + t), &marked);
    }
    if (marked.bits) mark(&marked, (wf_join_row){0});
}

void wf_join_by_intersection(wf_join_stage *stage, int64_t first, int64_t end, GrB_Index n, uint64_t *marks,
                             int threads) {
    threads = WF_MIN(threads, wf_threads_for(stage->start[end] - stage->start[first] +
                                             WF_JOIN_TUPLE_COST * (end - first)));
    chunk c = {stage, first, end, wf_tasks_for(threads), wf_words(n), marks};
    wf_run_tasks(threads, c.tasks, extend_part, &c);
}

static int64_t count_part(void *context, int64_t first, int64_t end) {
    const wf_join_stage *stage = context;
    int64_t count = 0;
    for (int64_t t = first; t < end; t++) {
        const uint32_t *tuple = wf_join_tuple(stage, t);
        wf_join_row row = wf_join_row_of(stage->links, tuple);
        if (stage->below) row.length = wf_lower_bound_u32(row.cols, row.length, wf_join_limit(stage, tuple));
        count += row.length;
        for (unsigned rest = stage->differs; rest; rest &= rest - 1) {
            const uint32_t taken = tuple[wf_lowest_bit(rest)];
            int64_t p = wf_lower_bound_u32(row.cols, row.length, taken);
            bool counts = p < row.length && row.cols[p] == taken;
            for (unsigned later = rest & (rest - 1); later; later &= later - 1) /* a repeat counts once */
                counts &= tuple[wf_lowest_bit(later)] != taken;
            count -= counts;
        }
    }
    return count;
}

int64_t wf_join_count_extensions(const wf_join_stage *stage, int64_t count) {
    return wf_run_range(count, WF_JOIN_TUPLE_COST, count_part, (void *)stage);
}
