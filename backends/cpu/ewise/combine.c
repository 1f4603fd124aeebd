/* The values of element-wise operations and of accumulation. */
#include "backends/cpu/ewise/ewise.h"

static int64_t block_length(const wf_combiner *c) {
    size_t size = c->type->size;
    return wf_block_length(c->op ? WF_MAX(size, wf_widest(c->op->ztype, c->op->xtype, c->op->ytype)) : size);
}

static void apply_and_cast(void *z, const wf_combiner *c, const void *x, int xstep, const void *y, int ystep,
                           int64_t n) {
    wf_buffer result;
    bool direct = c->op->ztype == c->type;
    wf_apply_binary(c->op, direct ? z : &result, x, xstep, y, ystep, (size_t)n);
    if (!direct) wf_cast(z, c->type, &result, c->op->ztype, (size_t)n);
}

static void copy_places(void *z, GrB_Type type, const wf_store *s, const int64_t *places, int64_t n) {
    wf_buffer buffer;
    if (s->iso)
        wf_repeat(z, wf_cpu_read_run(&buffer, type, s, 0, 1), n, type->size);
    else if (s->type == type)
        wf_gather(z, s->val, places, n, type->size);
    else
        memcpy(z, wf_cpu_read_places(&buffer, type, s, places, n), (size_t)n * type->size);
}

void wf_cpu_combine(void *z, const wf_combiner *c, const int64_t *a, const int64_t *b, int64_t n) {
    if (n == 0) return;
    if (!c->op || ((!a || !b) && !c->left.value)) {
        copy_places(z, c->type, b ? c->B : c->A, b ? b : a, n);
        return;
    }
    wf_buffer xs, ys;
    for (int64_t first = 0, length = block_length(c); first < n; first += length) {
        int64_t count = WF_MIN(length, n - first);
        const void *x = c->left.value, *y = c->right.value;
        if (a && wf_reads_x(c->op)) x = wf_cpu_read_places(&xs, c->op->xtype, c->A, a + first, count);
        if (b && wf_reads_y(c->op)) y = wf_cpu_read_places(&ys, c->op->ytype, c->B, b + first, count);
        apply_and_cast(wf_at(z, first, c->type->size), c, x, a && !c->A->iso, y, b && !c->B->iso, count);
    }
}

void wf_cpu_combine_run(void *z, const wf_combiner *c, int64_t first, int64_t n) {
    wf_buffer xs, ys;
    size_t size = c->type->size;
    if (!c->op) {
        if (c->B->iso)
            wf_repeat(z, wf_cpu_read_run(&ys, c->type, c->B, 0, 1), n, size);
        else
            wf_cast(z, c->type, wf_store_value(c->B, first), c->B->type, (size_t)n);
        return;
    }
    bool casts = c->op->ztype != c->type || c->op->xtype != c->A->type || c->op->ytype != c->B->type;
    for (int64_t done = 0, length = casts ? block_length(c) : n; done < n; done += length) {
        int64_t count = WF_MIN(length, n - done);
        const void *x =
            wf_reads_x(c->op) ? wf_cpu_read_run(&xs, c->op->xtype, c->A, first + done, count) : NULL;
        const void *y =
            wf_reads_y(c->op) ? wf_cpu_read_run(&ys, c->op->ytype, c->B, first + done, count) : NULL;
        apply_and_cast(wf_at(z, done, size), c, x, !c->A->iso, y, !c->B->iso, count);
    }
}

typedef struct {
    wf_store *out;
    const wf_combiner *c;
} combination;

static int64_t combine_places(void *context, int64_t first, int64_t end) {
    const combination *job = context;
    wf_cpu_combine_run(wf_store_value(job->out, first), job->c, first, end - first);
    return 0;
}

void wf_cpu_combine_all(wf_store *out, const wf_combiner *c) {
    wf_run_range(c->A->nvals, 1, combine_places, &(combination){out, c});
}

bool wf_cpu_combines_to_iso(void *z, const wf_combiner *c, bool is_union) {
    bool reads_a = is_union || (c->op && wf_reads_x(c->op)),
         reads_b = is_union || !c->op || wf_reads_y(c->op);
    if ((reads_a && !c->A->iso) || (reads_b && !c->B->iso) || c->A->nvals == 0 || c->B->nvals == 0)
        return false;
    const int64_t place = 0;
    wf_buffer lone;
    wf_cpu_combine(z, c, &place, &place, 1);
    for (int side = 0; is_union && side < 2; side++) {
        wf_cpu_combine(&lone, c, side ? NULL : &place, side ? &place : NULL, 1);
        if (memcmp(z, &lone, c->type->size) != 0) return false;
    }
    return true;
}
