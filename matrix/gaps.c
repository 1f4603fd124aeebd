/* Each thread takes a part of the runs. The head of a part, whose new place may still hold an earlier part's
 * items, waits in the spare room until all have moved. */
#include "matrix/gaps.h"

#include "base/parallel.h"
#include "base/values.h"

#define MAX_PARTS 64

typedef struct {
    const wf_gaps *gaps;
    void *items;
    size_t size;
    int64_t firsts[MAX_PARTS + 1]; /* each part's first run */
    int64_t heads[MAX_PARTS + 1];  /* where its head waits */
} closing;

/* Tells whether the heads of so many parts fit the spare room. */
static bool cut_parts(closing *c, int parts) {
    const wf_gaps *g = c->gaps;
    for (int part = 0; part < parts; part++) {
        int64_t first = c->firsts[part],
                end = c->firsts[part + 1] = wf_split_rows(g->to, g->runs, part + 1, parts);
        bool waits = part > 0 && first < end;
        c->heads[part + 1] = c->heads[part] + (waits ? WF_MIN(g->from[first], g->to[end]) - g->to[first] : 0);
    }
    return (size_t)c->heads[parts] * c->size <= g->spare_bytes;
}

static void move_part(void *context, int64_t part, int thread) {
    (void)thread;
    const closing *c = context;
    const int64_t *from = c->gaps->from, *to = c->gaps->to;
    size_t size = c->size;
    for (int64_t r = c->firsts[part], waiting = c->heads[part]; r < c->firsts[part + 1]; r++) {
        int64_t length = to[r + 1] - to[r], head = WF_MIN(length, c->heads[part + 1] - waiting);
        if (head > 0)
            memcpy(wf_at(c->gaps->spare, waiting, size), wf_at(c->items, from[r], size), (size_t)head * size);
        waiting += head;
        if (from[r] == to[r]) continue;
        memmove(wf_at(c->items, to[r] + head, size), wf_at(c->items, from[r] + head, size),
                (size_t)(length - head) * size);
    }
}

static void place_head(void *context, int64_t part, int thread) {
    (void)thread;
    const closing *c = context;
    size_t bytes = (size_t)(c->heads[part + 1] - c->heads[part]) * c->size;
    if (bytes == 0) return;
    memcpy(wf_at(c->items, c->gaps->to[c->firsts[part]], c->size),
           wf_at(c->gaps->spare, c->heads[part], c->size), bytes);
}

void wf_close_gaps(void *items, size_t size, const wf_gaps *gaps) {
    closing c = {.gaps = gaps, .items = items, .size = size};
    int parts = WF_MIN(wf_threads_for(gaps->to[gaps->runs] * (int64_t)size / 8), MAX_PARTS);
    while (!cut_parts(&c, parts)) /* one part has no head */
        parts /= 2;
    wf_run_tasks(parts, parts, move_part, &c);
    wf_run_tasks(parts, parts, place_head, &c);
}
