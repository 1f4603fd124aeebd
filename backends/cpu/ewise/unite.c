/* The union of sorted rows whose lone entries keep their values. Those are copied as the rows merge, and the
 * values that meet are combined a block at a time. */
#include "backends/cpu/ewise/ewise.h"
#include "backends/cpu/row_builder.h"

#define RUNS_FROM 6 /* a row this many times longer than its partner has runs that repay a branch */

#define INLINED static inline __attribute__((always_inline))

/* The places [at, end) of a row. A value is at place & spread, which has no bits if the store is iso and else
 * all. */
typedef struct {
    const uint32_t *col;
    const void *val;
    int64_t spread, at, end;
} row;

/* Places of A and B with one column, and that column's place in the result. */
typedef struct {
    int64_t a[WF_BLOCK], b[WF_BLOCK], at[WF_BLOCK];
} meetings;

static void combine_meetings(void *val, const wf_combiner *c, const meetings *m, int64_t count) {
    if (!c->op) return; /* B's values are in place */
    wf_buffer z;
    wf_cpu_combine(&z, c, m->a, m->b, count);
    for (int64_t k = 0; k < count; k++)
        wf_move(val, m->at[k], &z, k, c->type->size);
}

/* Copies the row's next entries with columns below `limit` to place n, and returns the place after them. */
INLINED int64_t copy_below(wf_rows_out out, int64_t n, row *r, uint32_t limit, size_t size) {
    for (; r->at < r->end && r->col[r->at] < limit; r->at++, n++) {
        out.col[n] = r->col[r->at];
        if (size) wf_move(out.val, n, r->val, r->at & r->spread, size);
    }
    return n;
}

/* A size of 0 forms only the pattern. */
INLINED void unite(const wf_combiner *c, int64_t first, int64_t end, wf_rows_out out, size_t size) {
    row a = {c->A->col, c->A->val, -(int64_t)!c->A->iso, c->A->ptr[first], 0};
    row b = {c->B->col, c->B->val, -(int64_t)!c->B->iso, c->B->ptr[first], 0};
    meetings met;
    int64_t n = 0, count = 0;
    for (int64_t i = first; i < end; i++) {
        a.end = c->A->ptr[i + 1];
        b.end = c->B->ptr[i + 1];
        bool a_is_long = a.end - a.at > RUNS_FROM * (b.end - b.at),
             b_is_long = b.end - b.at > RUNS_FROM * (a.end - a.at);
        while (a.at < a.end && b.at < b.end) {
            if (a_is_long) n = copy_below(out, n, &a, b.col[b.at], size);
            if (b_is_long) n = copy_below(out, n, &b, a.col[a.at], size);
            if (a.at == a.end || b.at == b.end) break;
            uint32_t ja = a.col[a.at], jb = b.col[b.at];
            out.col[n] = WF_MIN(ja, jb);
            if (size) {
                const void *values[2] = {wf_at(a.val, a.at & a.spread, size),
                                         wf_at(b.val, b.at & b.spread, size)};
                wf_move(out.val, n, values[jb <= ja], 0, size);
                met.a[count] = a.at;
                met.b[count] = b.at;
                met.at[count] = n;
                count += ja == jb;
            }
            n++;
            a.at += ja <= jb;
            b.at += jb <= ja;
            if (count < WF_BLOCK) continue;
            combine_meetings(out.val, c, &met, count);
            count = 0;
        }
        n = copy_below(out, n, &a, WF_NOWHERE, size);
        out.ends[i - first] = n = copy_below(out, n, &b, WF_NOWHERE, size);
    }
    if (count > 0) combine_meetings(out.val, c, &met, count);
}

bool wf_cpu_unite_rows(void *combiner, int thread, int64_t first, int64_t end, wf_rows_out out) {
    (void)thread;
    const wf_combiner *c = combiner;
    if (out.val)
        WF_BY_SIZE(c->type->size, unite(c, first, end, out, SIZE));
    else
        unite(c, first, end, out, 0);
    return true;
}
