/* Unions and intersections of lists. A merge lists the places that meet, and their values follow a block at a
 * time. */
#include "backends/cpu/ewise/ewise.h"
#include "backends/cpu/row_builder.h"
#include "backends/cpu/slots.h"

/* Entries whose columns are written and whose values are not yet. A missing side's place is -1. */
typedef struct {
    const wf_combiner *c;
    uint32_t *col;
    void *val;
    int64_t flushed, n;
    int64_t a[WF_BLOCK], b[WF_BLOCK];
} pending;

/* Where nothing is cast, each entry first takes the value of a side that it has. */
static void flush_plain_union(const pending *p, void *val) {
    const wf_store *A = p->c->A, *B = p->c->B;
    const char *values[2] = {A->val, B->val};
    int64_t a[WF_BLOCK], b[WF_BLOCK], n = 0, steps[2] = {!A->iso, !B->iso};
    uint32_t at[WF_BLOCK];
    WF_BY_SIZE(
        p->c->type->size, for (int64_t k = 0; k < p->n; k++) {
            int64_t places[2] = {p->a[k], p->b[k]}, side = places[1] >= 0;
            wf_move(val, k, values[side], places[side] * steps[side], SIZE);
            a[n] = places[0];
            b[n] = places[1];
            at[n] = (uint32_t)k;
            n += (places[0] | places[1]) >= 0;
        });
    if (!p->c->op) return;
    wf_buffer z;
    wf_cpu_combine(&z, p->c, a, b, n);
    wf_scatter32(val, at, &z, 1, n, p->c->type->size);
}

/* Whether an entry without a partner is just copied, and a block of values fits a buffer. */
static bool copies_lone_values(const wf_combiner *c) {
    return c->A->type == c->type && c->B->type == c->type && !c->left.value &&
           wf_block_length(c->type->size) == WF_BLOCK;
}

static void flush_union(const pending *p, void *val) {
    if (copies_lone_values(p->c)) {
        flush_plain_union(p, val);
        return;
    }
    size_t size = p->c->type->size;
    int64_t a[WF_BLOCK], b[WF_BLOCK], length = wf_block_length(size);
    uint32_t at[WF_BLOCK];
    wf_buffer z;
    for (int sides = 1; sides <= 3; sides++) { /* only A, only B, both */
        int64_t n = 0;
        for (int64_t k = 0; k < p->n; k++) {
            a[n] = p->a[k];
            b[n] = p->b[k];
            at[n] = (uint32_t)k;
            n += (p->a[k] >= 0) + 2 * (p->b[k] >= 0) == sides;
        }
        for (int64_t done = 0; done < n; done += length) {
            int64_t part = WF_MIN(length, n - done);
            wf_cpu_combine(&z, p->c, sides & 1 ? a + done : NULL, sides & 2 ? b + done : NULL, part);
            wf_scatter32(val, at + done, &z, 1, part, size);
        }
    }
}

static void flush(pending *p, bool is_union) {
    if (p->val && is_union)
        flush_union(p, wf_at(p->val, p->flushed, p->c->type->size));
    else if (p->val)
        wf_cpu_combine(wf_at(p->val, p->flushed, p->c->type->size), p->c, p->a, p->b, p->n);
    p->flushed += p->n;
    p->n = 0;
}

static void start(pending *p, const wf_combiner *c, uint32_t *col, void *val) {
    p->c = c;
    p->col = col;
    p->val = val;
    p->flushed = p->n = 0;
}

static void unite_row(pending *p, int64_t a, int64_t a_end, int64_t b, int64_t b_end) {
    const uint32_t *a_col = p->c->A->col, *b_col = p->c->B->col;
    while (a < a_end || b < b_end) {
        uint32_t *restrict col = p->col + p->flushed;
        int64_t n = p->n;
        for (; n < WF_BLOCK && a < a_end && b < b_end; n++) {
            uint32_t ja = a_col[a], jb = b_col[b];
            int64_t in_a = ja <= jb, in_b = jb <= ja;
            col[n] = WF_MIN(ja, jb);
            p->a[n] = a | (in_a - 1);
            p->b[n] = b | (in_b - 1);
            a += in_a;
            b += in_b;
        }
        for (; n < WF_BLOCK && a < a_end; n++, a++) {
            col[n] = a_col[a];
            p->a[n] = a;
            p->b[n] = -1;
        }
        for (; n < WF_BLOCK && b < b_end; n++, b++) {
            col[n] = b_col[b];
            p->a[n] = -1;
            p->b[n] = b;
        }
        p->n = n;
        if (n == WF_BLOCK) flush(p, true);
    }
}

static void intersect_row(pending *p, int64_t a, int64_t a_end, int64_t b, int64_t b_end) {
    const uint32_t *a_col = p->c->A->col, *b_col = p->c->B->col;
    int64_t ratio = wf_cpu_tuning.galloping_ratio; /* a row so much longer than its partner is searched */
    bool search_a = a_end - a > ratio * (b_end - b), search_b = b_end - b > ratio * (a_end - a);
    while (a < a_end && b < b_end) {
        uint32_t *restrict col = p->col + p->flushed;
        int64_t n = p->n;
        while (n < WF_BLOCK && a < a_end && b < b_end) {
            if (search_a && (a = wf_cpu_gallop(a_col, a, a_end, b_col[b])) == a_end) break;
            if (search_b && (b = wf_cpu_gallop(b_col, b, b_end, a_col[a])) == b_end) break;
            uint32_t ja = a_col[a], jb = b_col[b];
            col[n] = ja;
            p->a[n] = a;
            p->b[n] = b;
            n += ja == jb;
            a += ja <= jb;
            b += jb <= ja;
        }
        p->n = n;
        if (n == WF_BLOCK) flush(p, false);
    }
}

typedef struct {
    const wf_combiner *c;
    bool is_union;
} row_merge;

static bool merge_rows(void *context, int thread, int64_t first, int64_t end, wf_rows_out out) {
    (void)thread;
    const row_merge *m = context;
    const int64_t *a = m->c->A->ptr, *b = m->c->B->ptr;
    pending p;
    start(&p, m->c, out.col, out.val);
    for (int64_t i = first; i < end; i++) {
        if (m->is_union)
            unite_row(&p, a[i], a[i + 1], b[i], b[i + 1]);
        else
            intersect_row(&p, a[i], a[i + 1], b[i], b[i + 1]);
        out.ends[i - first] = p.flushed + p.n;
    }
    flush(&p, m->is_union);
    return true;
}

GrB_Info wf_cpu_merge_rows(wf_store **out, const wf_combiner *c, bool is_union, const void *iso_value) {
    const wf_store *a = c->A, *b = c->B;
    int64_t work =
        is_union ? a->nvals + b->nvals : WF_MIN(a->nvals + b->nvals, 8 * WF_MIN(a->nvals, b->nvals));
    wf_rows rows = {.type = c->type,
                    .nrows = a->nrows,
                    .ncols = a->ncols,
                    .iso_value = iso_value,
                    .bounds = is_union || a->nvals < b->nvals ? a->ptr : b->ptr,
                    .more_bounds = is_union ? b->ptr : NULL,
                    .threads = wf_threads_for(work + (int64_t)a->nrows),
                    .form = merge_rows,
                    .context = &(row_merge){c, is_union}};
    if (is_union && (iso_value || copies_lone_values(c))) {
        rows.form = wf_cpu_unite_rows;
        rows.context = (void *)c;
    }
    return wf_cpu_build_rows(out, &rows);
}

/* Appends an entry if `keep` says so; a branch would mispredict. */
static void append(pending *p, uint32_t col, int64_t a, int64_t b, bool keep, bool is_union) {
    p->col[p->flushed + p->n] = col;
    p->a[p->n] = a;
    p->b[p->n] = b;
    p->n += keep;
    if (p->n == WF_BLOCK) flush(p, is_union);
}

GrB_Info wf_cpu_merge_by_hashing(wf_store **out, const wf_combiner *c, bool is_union, const void *iso_value) {
    GrB_Info info;
    const wf_store *A = c->A, *B = c->B;
    int64_t na = A->nvals, nb = B->nvals;
    wf_slots slots;
    bool *matched = wf_alloc_zero((size_t)nb + 1, sizeof *matched); /* by place in B, plus 1 */
    wf_store *T =
        wf_store_new_csr(c->type, 1, A->ncols, (is_union ? na + nb : WF_MIN(na, nb)) + 1, iso_value);
    WEFT_TRY(wf_slots_open(&slots, A->ncols, nb, na + nb));
    WF_TRY_ALLOC(matched && T);
    pending p;
    start(&p, c, T->col, iso_value ? NULL : T->val);
    wf_slots_start(&slots, nb);
    wf_slots_add_row(&slots, B, 0);
    for (int64_t first = 0; first < na; first += WF_BLOCK) {
        uint32_t found[WF_BLOCK];
        int64_t n = WF_MIN(WF_BLOCK, na - first);
        wf_slots_find(&slots, found, A->col + first, n);
        for (int64_t k = 0; k < n; k++) {
            matched[(uint32_t)(found[k] + 1)] = true;
            append(&p, A->col[first + k], first + k, (int32_t)found[k], is_union || found[k] != WF_NOWHERE,
                   is_union);
        }
    }
    for (int64_t b = 0; is_union && b < nb; b++)
        append(&p, B->col[b], -1, b, !matched[b + 1], true);
    flush(&p, is_union);
    wf_slots_end(&slots);
    if (iso_value) memcpy(T->val, iso_value, c->type->size);
    T->nvals = T->ptr[1] = p.flushed;
    T->unsorted = true;
    *out = wf_store_retain(T);
done:
    wf_slots_close(&slots);
    wf_store_release(T);
    wf_free(matched);
    return info;
}
