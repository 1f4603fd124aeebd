/* apply: new values on the same pattern. */
#include "backends/cpu/ewise/ewise.h"

static bool reads_indices(const wf_job *job) {
    return job->op.index && job->op.index->code < WF_OP_VALUEEQ;
}

/* The type in which the operator takes an entry's value; NULL if it ignores it. */
static GrB_Type input_type(const wf_job *job) {
    if (job->op.unary) return job->op.unary->code == WF_OP_ONE ? NULL : job->op.unary->xtype;
    if (job->op.index) return job->op.index->xtype;
    if (job->op.left.value) return wf_reads_y(job->op.binary) ? job->op.binary->ytype : NULL;
    return wf_reads_x(job->op.binary) ? job->op.binary->xtype : NULL;
}

GrB_Type wf_cpu_applied_type(const wf_job *job) {
    return job->op.unary   ? job->op.unary->ztype
           : job->op.index ? job->op.index->ztype
                           : job->op.binary->ztype;
}

static bool copies(const wf_job *job) {
    return job->op.unary && job->op.unary->code == WF_OP_IDENTITY;
}

bool wf_cpu_keeps_symmetry(const wf_job *job) {
    const wf_job_op *op = &job->op;
    return op->index ? !reads_indices(job) : (op->unary ? op->unary->code : op->binary->code) != WF_OP_USER;
}

bool wf_cpu_computes_from_values(const wf_job *job) {
    return !job->op.index && input_type(job) && !copies(job);
}

static void true_indices(GrB_Index *restrict to, const uint32_t *stored, const GrB_Index *ids, int64_t n) {
    if (ids) wf_gather32(to, ids, stored, n, sizeof *ids);
    for (int64_t k = 0; !ids && k < n; k++)
        to[k] = stored[k];
}

/* Numbering a vector's positions in 32 bits, which need not go through 64. */
static bool numbers_positions(const wf_job *job) {
    return job->vector && !job->col_ids && job->op.index == GrB_ROWINDEX_INT32;
}

static void shift_positions(uint32_t *restrict z, const uint32_t *positions, uint32_t shift, int64_t n) {
    for (int64_t k = 0; k < n; k++)
        z[k] = positions[k] + shift;
}

static void apply_to_values(void *z, const wf_job *job, const void *x, int step, size_t n) {
    if (job->op.unary)
        wf_apply_unary(job->op.unary, z, x ? x : z, n);
    else if (job->op.index)
        wf_apply_index(job->op.index, z, x, step, NULL, NULL, job->op.right.value, n);
    else if (job->op.left.value)
        wf_apply_binary(job->op.binary, z, job->op.left.value, 0, x, step, n);
    else
        wf_apply_binary(job->op.binary, z, x, step, job->op.right.value, 0, n);
}

void wf_cpu_evaluate(void *z, const wf_job *job, const wf_store *A, const wf_entries *e) {
    wf_buffer buffer;
    GrB_Type type = input_type(job);
    const void *x = type ? wf_cpu_read_entries(&buffer, type, A, e) : NULL;
    if (!reads_indices(job)) {
        apply_to_values(z, job, x, !A->iso, (size_t)e->n);
    } else if (numbers_positions(job)) {
        shift_positions(z, e->cols, *(const uint32_t *)job->op.right.value, e->n);
    } else {
        GrB_Index rows[WF_BLOCK], cols[WF_BLOCK];
        true_indices(rows, e->rows, job->vector ? NULL : job->row_ids, e->n);
        true_indices(cols, e->cols, job->col_ids, e->n);
        wf_apply_index(job->op.index, z, x, !A->iso, job->vector ? cols : rows, job->vector ? rows : cols,
                       job->op.right.value, (size_t)e->n);
    }
}

void wf_cpu_evaluate_run(void *z, const wf_job *job, const wf_store *A, int64_t first, int64_t n) {
    wf_buffer buffer;
    GrB_Type type = input_type(job);
    for (int64_t done = 0, length = type == A->type ? n : WF_BLOCK; done < n; done += length) {
        int64_t count = WF_MIN(length, n - done);
        apply_to_values(wf_at(z, done, wf_cpu_applied_type(job)->size), job,
                        wf_cpu_read_run(&buffer, type, A, first + done, count), 1, (size_t)count);
    }
}

typedef struct {
    const wf_job *job;
    const wf_store *A;
    wf_store *T;
} application;

static void apply_block(const void *context, const wf_entries *e) {
    const application *a = context;
    wf_buffer z;
    wf_cpu_evaluate(e->listed ? &z : wf_store_value(a->T, e->first), a->job, a->A, e);
    if (e->listed) wf_scatter32(a->T->val, e->positions, &z, 1, e->n, a->T->type->size);
}

GrB_Info wf_cpu_apply(wf_store **out, const wf_job *job, wf_store *A) {
    GrB_Type xtype = input_type(job), ztype = wf_cpu_applied_type(job);
    if (copies(job)) return wf_store_as_type(out, A, ztype);
    bool iso = A->nvals > 0 && !reads_indices(job) && (A->iso || !xtype);
    application a = {job, A, wf_store_like(A, ztype, iso)};
    if (!a.T) return GrB_OUT_OF_MEMORY;
    if (iso) {
        wf_entries any;
        any.n = 1;
        any.first = 0;
        any.listed = false;
        wf_cpu_evaluate(a.T->val, job, A, &any);
    } else {
        size_t size = WF_MAX(ztype->size, xtype ? xtype->size : 0);
        wf_cpu_visit(A, wf_block_length(size), reads_indices(job), apply_block, &a);
    }
    if (A->symmetry == WF_SYMMETRIC && wf_cpu_keeps_symmetry(job)) a.T->symmetry = WF_SYMMETRIC;
    *out = a.T;
    return GrB_SUCCESS;
}
