/* T = A X for a full X (SpMM). Each row of A adds up whole rows of X, straight into a dense result that needs
 * no indices. That is full, or a bitmap if A has empty rows. */
#include "backends/cpu/spgemm/gustavson.h"
#include "backends/cpu/spgemm/spgemm.h"

#define RUN_BYTES 8192 /* of sums, which the accumulator then finds in the first-level cache */

typedef struct {
    wf_product product;
    const wf_store *C; /* or NULL: a full store to accumulate onto */
    wf_store *T;
    int64_t tasks;
} spmm;

bool wf_cpu_is_spmm(const wf_job *job) {
    const wf_store *X = job->B;
    return job->kind == WF_JOB_MXM && X->on_host && X->layout == WF_FULL && X->nrows > 1 && !X->iso &&
           !job->mask && !job->generic_only && wf_reads_y(job->product.semiring->multiply) &&
           wf_store_may_be_dense(&(wf_store){.nrows = job->nrows, .ncols = job->ncols});
}

/* Most rows of the result should have entries, and a short row is quick only in a compiled loop. */
bool wf_cpu_spmm_pays(const wf_job *job) {
    GrB_Semiring s = job->product.semiring;
    return job->A->nvals >= (int64_t)job->nrows / 2 && job->A->nvals > 0 &&
           (job->ncols >= WF_SHORTEST_RUN || wf_find_hot(s->add->op, s->multiply->code));
}

/* The rows [first, end) have sums; or, unless `summed`, they have none. */
static void accumulate(const spmm *s, int64_t first, int64_t end, bool summed) {
    int64_t width = (int64_t)s->T->ncols, n = (end - first) * width;
    void *z = wf_store_value(s->T, first * width);
    const void *old = wf_store_value(s->C, first * width);
    if (summed)
        wf_apply_binary(s->product.job->accum, z, old, !s->C->iso, z, 1, (size_t)n);
    else if (s->C->iso)
        wf_repeat(z, old, n, s->T->type->size);
    else
        memcpy(z, old, (size_t)n * s->T->type->size);
}

static void form_rows(void *context, int64_t task, int thread) {
    (void)thread;
    const spmm *s = context;
    const int64_t *ptr = s->product.left->ptr, nrows = (int64_t)s->T->nrows;
    int64_t first = wf_split_rows(ptr, nrows, task, s->tasks),
            end = wf_split_rows(ptr, nrows, task + 1, s->tasks);
    int64_t width = (int64_t)s->T->ncols, longest = 1 + RUN_BYTES / (width * (int64_t)s->T->type->size);
    for (int64_t i = first; first < end; first = i) {
        bool summed = ptr[i] < ptr[i + 1];
        for (; i < WF_MIN(end, first + longest) && (ptr[i] < ptr[i + 1]) == summed; i++)
            if (summed) wf_add_full_rows(&s->product, i, wf_store_value(s->T, i * width));
        if (s->C) accumulate(s, first, i, summed);
    }
}

/* Clears the bits of A's empty rows in a full T. */
static GrB_Info drop_empty_rows(wf_store *T, const wf_store *A) {
    int64_t nvals = T->nvals;
    for (GrB_Index i = 0; i < A->nrows; i++) {
        if (A->ptr[i] < A->ptr[i + 1]) continue;
        WF_RETURN_IF_FAILED(wf_store_give_bits(T));
        for (GrB_Index p = i * T->ncols, end = p + T->ncols; p < end; p = (p | 63) + 1)
            T->bits[p / 64] &= ~(wf_word_span((int64_t)(p / 64), end) >> p % 64 << p % 64);
        nvals -= (int64_t)T->ncols;
    }
    wf_store_set_count(T, nvals);
    return GrB_SUCCESS;
}

static GrB_Info multiply(wf_store **out, const wf_job *job, const wf_store *C) {
    GrB_Info info;
    wf_store *A = NULL, *X = NULL;
    spmm s; /* an initializer would clear the product's buffers */
    wf_product_begin(&s.product, job);
    s.C = C;
    WF_TRY_ALLOC(s.T = wf_store_new_dense_matrix(s.product.type, job->nrows, job->ncols, WF_FULL, false));
    WEFT_TRY(wf_store_oriented(&A, job->A, job->transpose_a, !wf_product_reads_left(&s.product)));
    WEFT_TRY(wf_cpu_operand(&X, job->B, job->transpose_b, false));
    int64_t work = (A->nvals + (int64_t)A->nrows) * (int64_t)job->ncols;
    WEFT_TRY(wf_product_open(&s.product, A, X, work));
    if (!C) WEFT_TRY(drop_empty_rows(s.T, A));
    int threads = wf_threads_for(work / 4 + 4 * A->nvals);
    s.tasks = wf_tasks_for(threads);
    wf_run_tasks(threads, s.tasks, form_rows, &s);
    *out = wf_store_retain(s.T);
done:
    wf_product_close(&s.product);
    wf_store_release(s.T);
    wf_store_release(X);
    wf_store_release(A);
    return info;
}

GrB_Info wf_cpu_spmm(wf_store **out, const wf_job *job) {
    return multiply(out, job, NULL);
}

bool wf_cpu_spmm_accumulates(const wf_job *job) {
    GrB_BinaryOp accum = job->accum;
    GrB_Type type = job->type;
    return job->kind == WF_JOB_MXM && accum && job->C && job->C->layout == WF_FULL && wf_cpu_is_spmm(job) &&
           wf_cpu_spmm_pays(job) && job->product.semiring->add->op->ztype == type && accum->xtype == type &&
           accum->ytype == type && accum->ztype == type;
}

GrB_Info wf_cpu_spmm_onto(wf_store **out, const wf_job *job) {
    job->report->kernel = "rows of full onto output";
    return multiply(out, job, job->C);
}
