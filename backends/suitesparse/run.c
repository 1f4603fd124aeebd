/* Each job as the SuiteSparse calls that define it. */
#include "backends/suitesparse/deviations.h"

#include "backends/search.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/settings.h"

typedef struct {
    wf_restated_job restated;
    const wf_job *job;
    wf_ss_scope scope;
    bool column; /* vectors are vectors there; otherwise they are matrices of one row */
    wf_ss_object C, mask, accum;
    wf_store *stand_in; /* an operand or a T that was made for this job */
} task;

/* Makes one of SuiteSparse's calls, unless an argument of it could not be made. */
#define CALL(t, call) ((t)->scope.info < GrB_SUCCESS ? (t)->scope.info : wf_ss_outcome(call))
#define WRITE(t) (t)->C, (t)->mask, (t)->accum

static wf_ss_object descriptor(task *t, bool transpose_first, bool transpose_second) {
    return wf_ss_descriptor(&t->scope, t->job->kind == WF_JOB_MXM_REDUCE ? NULL : t->job, transpose_first,
                            transpose_second);
}

/* C<M> = accum(C, A), or its transpose. */
static GrB_Info copy(task *t, wf_ss_object A, bool transposed) {
    wf_ss_object desc = descriptor(t, !transposed, false);
    return CALL(t, wf_ss.transpose(WRITE(t), A, desc));
}

/* The same from a T that an earlier call has just formed. Version 10.5 refuses one with work pending. */
static GrB_Info copy_formed(task *t, wf_ss_object T) {
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.wait(T, GrB_MATERIALIZE)));
    return copy(t, T, false);
}

/* ---- Products ---- */

/* SuiteSparse pushes or pulls as the matrix is stored, so the other direction needs the transpose. */
static GrB_Info face_direction(task *t, wf_job *job) {
    bool vxm = job->kind == WF_JOB_VXM, *transposed = vxm ? &job->transpose_b : &job->transpose_a;
    bool pulls = vxm == *transposed;
    if (job->product.direction == (pulls ? WEFT_DIRECTION_PUSH : WEFT_DIRECTION_PULL)) {
        wf_store **matrix = vxm ? &job->B : &job->A;
        if (wf_store_is_plain(*matrix) && !wf_axis_dwarfs((*matrix)->ncols, (*matrix)->nvals)) {
            WF_RETURN_IF_FAILED(wf_store_transposed(&t->stand_in, *matrix, false));
            *matrix = t->stand_in;
            *transposed = !*transposed;
            pulls = !pulls;
        }
    }
    job->report->kernel = pulls ? "pull" : "push";
    return GrB_SUCCESS;
}

/* Replaces the job's mask by the complement of the positions that it rejects. */
static GrB_Info complement_mask(task *t, wf_job *job, wf_ss_object *mask) {
    wf_ss_object given = *mask, yes = wf_ss_constant(&t->scope, (wf_constant){&(bool){true}, GrB_BOOL});
    *mask = wf_ss_output(&t->scope, NULL, GrB_BOOL, job->mask->nrows, job->mask->ncols, t->column);
    job->mask_complement = true;
    wf_ss_object rejected = wf_ss_descriptor(&t->scope, job, false, false);
    job->mask_structural = true;
    return CALL(t, wf_ss.assign_constant(*mask, given, NULL, yes, wf_ss.all, 0, wf_ss.all, 0, rejected));
}

static GrB_Info multiply(task *t, wf_ss_object C, wf_ss_object mask, wf_ss_object accum) {
    wf_job job = *t->job;
    wf_ss_scope *scope = &t->scope;
    if (job.kind == WF_JOB_MXV || job.kind == WF_JOB_VXM) WF_RETURN_IF_FAILED(face_direction(t, &job));
    if (t->restated.mask_by_complement) WF_RETURN_IF_FAILED(complement_mask(t, &job, &mask));
    wf_ss_object op = wf_ss_binary(scope, job.product.semiring->multiply);
    wf_ss_object semiring = wf_ss_semiring(scope, wf_ss_monoid(scope, job.product.semiring->add), op);
    wf_ss_object A = wf_ss_input(scope, job.A, false), B = wf_ss_input(scope, job.B, job.kind == WF_JOB_MXV);
    wf_ss_object desc = wf_ss_descriptor(scope, &job, job.transpose_a, job.transpose_b);
    return CALL(t, (job.kind == WF_JOB_MXV ? wf_ss.mxv : wf_ss.mxm)(C, mask, accum, semiring, A, B, desc));
}

static GrB_Info run_product(task *t) {
    return multiply(t, WRITE(t));
}

/* ---- Reductions ---- */

static GrB_Info reduce_all(task *t, GrB_Monoid monoid, wf_ss_object A) {
    wf_ss_object op = wf_ss_monoid(&t->scope, monoid);
    wf_ss_object sum = wf_ss_output(&t->scope, NULL, monoid->op->ztype, 1, 1, true);
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.reduce_all(sum, NULL, op, A, NULL)));
    return copy(t, sum, false);
}

static GrB_Info run_mxm_reduce(task *t) {
    const wf_job *job = t->job;
    GrB_Index nrows = job->transpose_a ? job->A->ncols : job->A->nrows;
    GrB_Index ncols = job->transpose_b ? job->B->nrows : job->B->ncols;
    wf_ss_object product =
        wf_ss_output(&t->scope, NULL, job->product.semiring->add->op->ztype, nrows, ncols, false);
    WF_RETURN_IF_FAILED(multiply(t, product, wf_ss_input(&t->scope, job->mask, false), NULL));
    return reduce_all(t, job->product.monoid, product);
}

static GrB_Info run_plain(task *t) {
    t->job->report->kernel = "plain loop";
    WF_RETURN_IF_FAILED((t->job->kind == WF_JOB_CONNECTED_MIN ? wf_plain_connected_min
                                                              : wf_plain_compute)(&t->stand_in, t->job));
    return copy(t, wf_ss_input(&t->scope, t->stand_in, t->column), false);
}

static GrB_Info run_reduce(task *t) {
    const wf_job *job = t->job;
    GrB_Monoid monoid = job->op.monoid ? job->op.monoid : wf_monoid_of(job->op.binary);
    if (!monoid) return run_plain(t);
    wf_ss_object A = wf_ss_input(&t->scope, job->A, false);
    if (job->kind == WF_JOB_REDUCE_ALL) return reduce_all(t, monoid, A);
    wf_ss_object op = wf_ss_monoid(&t->scope, monoid), desc = descriptor(t, job->transpose_a, false);
    return CALL(t, wf_ss.reduce_rows(WRITE(t), op, A, desc));
}

/* ---- Entry by entry ---- */

static GrB_Info add_in_steps(task *t, wf_ss_object op, wf_ss_object A, wf_ss_object B) {
    const wf_job *job = t->job;
    wf_ss_scope *scope = &t->scope;
    wf_ss_object T = wf_ss_output(scope, NULL, job->op.binary->ztype, job->nrows, job->ncols, false);
    wf_ss_object overwrite = wf_ss_typed(scope, "GrB_SECOND_", job->op.binary->ztype);
    wf_ss_object copy_a = wf_ss_descriptor(scope, NULL, !job->transpose_a, false);
    wf_ss_object copy_b = wf_ss_descriptor(scope, NULL, !job->transpose_b, false);
    wf_ss_object both = wf_ss_descriptor(scope, NULL, job->transpose_a, job->transpose_b);
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.transpose(T, NULL, NULL, A, copy_a)));
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.transpose(T, NULL, overwrite, B, copy_b)));
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.ewise_mult(T, NULL, overwrite, op, A, B, both)));
    return copy_formed(t, T);
}

static GrB_Info run_pairwise(task *t) {
    const wf_job *job = t->job;
    wf_ss_scope *scope = &t->scope;
    wf_ss_object op = wf_ss_binary(scope, job->op.binary),
                 desc = descriptor(t, job->transpose_a, job->transpose_b);
    wf_ss_object A = wf_ss_input(scope, job->A, false), B = wf_ss_input(scope, job->B, false);
    if (t->restated.add_in_steps) return add_in_steps(t, op, A, B);
    if (job->kind == WF_JOB_KRONECKER) return CALL(t, wf_ss.kronecker(WRITE(t), op, A, B, desc));
    if (job->kind == WF_JOB_EWISE_MULT) return CALL(t, wf_ss.ewise_mult(WRITE(t), op, A, B, desc));
    if (!job->op.left.value) return CALL(t, wf_ss.ewise_add(WRITE(t), op, A, B, desc));
    wf_ss_object left = wf_ss_constant(scope, job->op.left), right = wf_ss_constant(scope, job->op.right);
    return CALL(t, wf_ss.ewise_union(WRITE(t), op, A, left, B, right, desc));
}

static GrB_Info select_by_mask(task *t, wf_ss_object op, wf_ss_object A, wf_ss_object thunk) {
    const wf_job *job = t->job;
    wf_ss_object kept = wf_ss_output(&t->scope, NULL, GrB_BOOL, job->nrows, job->ncols, t->column);
    wf_ss_object T = wf_ss_output(&t->scope, NULL, job->A->type, job->nrows, job->ncols, t->column);
    wf_ss_object as_given = wf_ss_descriptor(&t->scope, NULL, job->transpose_a, false);
    wf_ss_object reversed = wf_ss_descriptor(&t->scope, NULL, !job->transpose_a, false);
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.apply_index(kept, NULL, NULL, op, A, thunk, as_given)));
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.transpose(T, kept, NULL, A, reversed)));
    return copy_formed(t, T);
}

static GrB_Info by_index(task *t, wf_ss_object A) {
    const wf_job *job = t->job;
    wf_ss_object op = wf_ss_index_op(&t->scope, job->op.index),
                 thunk = wf_ss_constant(&t->scope, job->op.right);
    if (t->restated.select_by_mask) return select_by_mask(t, op, A, thunk);
    wf_ss_object desc = descriptor(t, job->transpose_a, false);
    return CALL(t,
                (job->kind == WF_JOB_APPLY ? wf_ss.apply_index : wf_ss.select)(WRITE(t), op, A, thunk, desc));
}

static GrB_Info run_apply(task *t) {
    const wf_job *job = t->job;
    wf_ss_scope *scope = &t->scope;
    wf_ss_object A = wf_ss_input(scope, job->A, t->column);
    if (job->op.index) return by_index(t, A);
    /* The matrix is the first input or the second, so both are marked. */
    wf_ss_object desc = descriptor(t, job->transpose_a, job->transpose_a);
    wf_ss_object op = job->op.unary ? wf_ss_unary(scope, job->op.unary) : wf_ss_binary(scope, job->op.binary);
    if (job->op.unary) return CALL(t, wf_ss.apply(WRITE(t), op, A, desc));
    wf_ss_object bound = wf_ss_constant(scope, job->op.left.value ? job->op.left : job->op.right);
    return CALL(t, job->op.left.value ? wf_ss.apply_first(WRITE(t), op, bound, A, desc)
                                      : wf_ss.apply_second(WRITE(t), op, A, bound, desc));
}

/* ---- By lists of indices ---- */

static GrB_Info run_copy(task *t) {
    return copy(t, wf_ss_input(&t->scope, t->job->A, false), t->job->transpose_a);
}

static GrB_Info run_by_lists(task *t) {
    const wf_job *job = t->job;
    wf_ss_object A =
        job->A ? wf_ss_input(&t->scope, job->A, false) : wf_ss_constant(&t->scope, job->region.value);
    wf_ss_object desc = descriptor(t, job->transpose_a, false);
    const GrB_Index *rows = job->region.rows.list ? job->region.rows.list : wf_ss.all;
    const GrB_Index *cols = job->region.cols.list ? job->region.cols.list : wf_ss.all;
    return CALL(t, (job->kind == WF_JOB_EXTRACT ? wf_ss.extract
                    : job->A                    ? wf_ss.assign
                             : wf_ss.assign_constant)(WRITE(t), A, rows, job->region.rows.count, cols,
                                                      job->region.cols.count, desc));
}

static GrB_Info run_permute(task *t) {
    const wf_job *job = t->job;
    GrB_Info info;
    GrB_Index *p = NULL, n = job->nrows;
    WEFT_TRY(wf_plain_permutation(&p, job));
    wf_ss_object A = wf_ss_input(&t->scope, job->A, false);
    wf_ss_object permuted = job->op.index ? wf_ss_output(&t->scope, NULL, job->A->type, n, n, false) : t->C;
    WEFT_TRY(CALL(t, wf_ss.extract(permuted, NULL, NULL, A, p, n, p, n, NULL)));
    if (job->op.index) WEFT_TRY(by_index(t, permuted));
done:
    wf_free(p);
    return info;
}

/* ---- The back end ---- */

static void follow_thread_setting(void) {
    static atomic_int threads;
    if (atomic_exchange(&threads, wf_settings.threads) != wf_settings.threads)
        wf_ss.set_global(wf_ss.threads_option, wf_settings.threads);
}

/* Accumulates what the task has formed into the output of the job as it was given. */
static GrB_Info accumulate(task *t, const wf_job *given) {
    wf_ss_object T = t->C, desc = wf_ss_descriptor(&t->scope, NULL, true, false);
    wf_ss_object accum = wf_ss_binary(&t->scope, given->accum);
    t->C = wf_ss_output(&t->scope, given->C, given->type, given->nrows, given->ncols, t->column);
    WF_RETURN_IF_FAILED(CALL(t, wf_ss.wait(T, GrB_MATERIALIZE)));
    return CALL(t, wf_ss.transpose(t->C, NULL, accum, T, desc));
}

static GrB_Info run(wf_store **result, const wf_job *given) {
    static const struct {
        GrB_Info (*run)(task *);
        const char *kernel;
    } kinds[] = {
        [WF_JOB_MXM] = {run_product, "mxm"},
        [WF_JOB_MXV] = {run_product, "pull"},
        [WF_JOB_VXM] = {run_product, "push"},
        [WF_JOB_MXM_REDUCE] = {run_mxm_reduce, "mxm, reduce"},
        [WF_JOB_EWISE_ADD] = {run_pairwise, "eWiseAdd"},
        [WF_JOB_EWISE_MULT] = {run_pairwise, "eWiseMult"},
        [WF_JOB_APPLY] = {run_apply, "apply"},
        [WF_JOB_SELECT] = {run_apply, "select"},
        [WF_JOB_COPY] = {run_copy, "transpose"},
        [WF_JOB_EXTRACT] = {run_by_lists, "extract"},
        [WF_JOB_ASSIGN] = {run_by_lists, "assign"},
        [WF_JOB_REDUCE_ROWS] = {run_reduce, "reduce"},
        [WF_JOB_REDUCE_ALL] = {run_reduce, "reduce"},
        [WF_JOB_KRONECKER] = {run_pairwise, "kronecker"},
        [WF_JOB_PERMUTE] = {run_permute, "extract, select"},
        [WF_JOB_ARGSORT] = {run_plain, "plain loop"},
        [WF_JOB_GATHER] = {run_plain, "plain loop"},
        [WF_JOB_SCATTER] = {run_plain, "plain loop"},
        [WF_JOB_CONNECTED_MIN] = {run_plain, "plain loop"},
    };
    GrB_Info info;
    follow_thread_setting();
    task t = {.job = &t.restated.job};
    const wf_job *job = t.job;
    WEFT_TRY(wf_ss_restate(&t.restated, given));
    job->report->kernel = kinds[job->kind].kernel;
    if (t.restated.has_no_cells && job->kind != WF_JOB_SCATTER) { /* which still has indices to refuse */
        WF_TRY_ALLOC(*result = wf_store_empty(given->type, job->nrows, job->ncols));
        goto done;
    }
    t.column =
        job->kind == WF_JOB_MXV || job->kind == WF_JOB_REDUCE_ROWS || (job->vector && wf_op_of(job).index);
    t.C = wf_ss_output(&t.scope, job->C, job->type, job->nrows, job->ncols, t.column);
    t.mask = job->kind == WF_JOB_MXM_REDUCE ? NULL : wf_ss_input(&t.scope, job->mask, t.column);
    t.accum = wf_ss_binary(&t.scope, job->accum);
    WEFT_TRY(t.scope.info);
    WEFT_TRY(kinds[job->kind].run(&t));
    if (t.restated.accumulate_apart) WEFT_TRY(accumulate(&t, given));
    WEFT_TRY(wf_ss_result(result, t.C, given, t.column));
done:
    wf_ss_close_scope(&t.scope);
    wf_store_release(t.stand_in);
    wf_ss_free_restated(&t.restated);
    return info;
}

static GrB_Info prepare(wf_store *A) {
    wf_ss_scope scope = {0};
    wf_ss_input(&scope, A, false);
    return scope.info;
}

const wf_backend wf_suitesparse_backend = {"suitesparse", true, run, .prepare = prepare};
