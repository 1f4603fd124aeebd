/* The planners of products of two matrices: one for a mask that lists the entries to form, and one for the
 * rest. */
#include "backends/gpu/cusparse/cusparse.h"
#include "backends/gpu/spgemm/spgemm.h"

/* A diagonal with fewer than one position in this many picks rows, which SpGEMM does best. */
#define LEAST_DIAGONAL_SHARE 16
#define LEAST_DENSE_SHARE 8

typedef struct {
    wf_gpu_run *run;
    const wf_job *job;
    wf_gpu_matrix mask; /* sorted; it has no `ptr` if there is none */
    wf_gpu_matrix A, B, T;

    bool summed;         /* T is the sum of all terms */
    bool rows_read_less; /* than dots, by a sample */

    bool diagonal_a, diagonal_b, without_cusparse;
    wf_buffer *work; /* made when it is first needed */
} mxm;

static GrB_Semiring semiring_of(const mxm *m) {
    return m->job->product.semiring;
}

static wf_gpu_matrix load_a(const mxm *m, int order) {
    int values = wf_reads_x(semiring_of(m)->multiply) ? 0 : WF_PATTERN_ONLY;
    return wf_gpu_load(m->run, m->job->A, order | values | (m->job->transpose_a ? WF_TRANSPOSED : 0));
}

static wf_gpu_matrix load_b(const mxm *m, int order, bool transposed) {
    int values = wf_reads_y(semiring_of(m)->multiply) ? 0 : WF_PATTERN_ONLY;
    return wf_gpu_load(m->run, m->job->B,
                       order | values | (m->job->transpose_b != transposed ? WF_TRANSPOSED : 0));
}

/* ---- Under a mask ---- */

static bool may_go_by_rows(const void *facts) {
    const mxm *m = facts;
    return wf_gpu_sums_atomically(semiring_of(m)) && m->job->product.direction != WEFT_DIRECTION_PULL;
}

static double rows_cost(const void *facts) {
    return ((const mxm *)facts)->rows_read_less ? 0 : INFINITY;
}

static GrB_Info by_rows(wf_store **unused, void *facts) {
    (void)unused;
    mxm *m = facts;
    wf_gpu_matrix A = load_a(m, WF_AS_CSR), B = load_b(m, WF_AS_CSR, false);
    m->T = wf_gpu_masked_rows(m->run, m->job, m->mask, A, B);
    if (m->summed) m->T = wf_gpu_reduce_all(m->run, m->job->product.monoid->op, m->T);
    return GrB_SUCCESS;
}

static GrB_Info by_dots(wf_store **unused, void *facts) {
    (void)unused;
    mxm *m = facts;
    if (m->summed) m->run->kernel = "masked dot sum";
    wf_gpu_matrix A = load_a(m, WF_AS_SORTED), BT = load_b(m, WF_AS_SORTED, true);
    wf_gpu_dots d = {m->mask, A, BT, m->summed ? "masked dot sum with bit rows" : "masked dot with bit rows"};
    m->T = (m->summed ? wf_gpu_sum_dots : wf_gpu_form_dots)(m->run, m->job, &d);
    return GrB_SUCCESS;
}

static wf_gpu_matrix multiply_within(wf_gpu_run *run, const wf_job *job, bool summed) {
    static const wf_variant variants[] = {
        {"masked rows", may_go_by_rows, rows_cost, by_rows},
        {"masked dot", NULL, NULL, by_dots},
    };
    mxm m = {run, job, wf_gpu_mask(run, job, false), .summed = summed};
    int mark = run->held_count;
    m.rows_read_less = may_go_by_rows(&m) && (job->product.direction == WEFT_DIRECTION_PUSH ||
                                              wf_gpu_rows_beat_dots(run, job, m.mask, load_a(&m, WF_AS_CSR)));
    wf_gpu_release(run, mark, NULL, 0);
    wf_gpu_plan(run, &(wf_planner)WF_PLANNER(variants), &m);
    return m.T;
}

/* ---- With no mask, or a complemented one. The first variant that applies is the cheapest. ---- */

static wf_buffer *work_of(mxm *m) {
    if (!m->work) m->work = wf_gpu_count_work(m->run, m->A, m->B);
    return m->work;
}

static bool may_scale(const void *facts) {
    const mxm *m = facts;
    return m->diagonal_a || m->diagonal_b;
}

static GrB_Info scale(wf_store **unused, void *facts) {
    (void)unused;
    mxm *m = facts;
    m->T = wf_gpu_scale(m->run, semiring_of(m)->multiply, m->A, m->B, m->diagonal_a);
    return GrB_SUCCESS;
}

static bool has_complete_rows(const void *facts) {
    const mxm *m = facts;
    return !m->mask.ptr && wf_gpu_is_complete(m->B) && wf_gpu_sums_atomically(semiring_of(m));
}

static GrB_Info by_complete_rows(wf_store **unused, void *facts) {
    (void)unused;
    mxm *m = facts;
    m->T = wf_gpu_multiply_complete(m->run, m->job, m->A, m->B);
    return GrB_SUCCESS;
}

static bool may_use_cusparse(const void *facts) {
    const mxm *m = facts;
    return !m->mask.ptr && !m->without_cusparse && wf_cusparse_may_multiply(m->run, semiring_of(m));
}

/* cuSPARSE may turn the job down, and then leaves no T. */
static GrB_Info by_cusparse(wf_store **unused, void *facts) {
    (void)unused;
    mxm *m = facts;
    m->without_cusparse = !wf_cusparse_multiply(m->run, &m->T, semiring_of(m), m->A, m->B, work_of(m));
    return GrB_SUCCESS;
}

static GrB_Info by_gustavson(wf_store **unused, void *facts) {
    (void)unused;
    mxm *m = facts;
    if (m->mask.ptr) m->run->kernel = "spgemm complemented";
    m->T = wf_gpu_gustavson(m->run, m->job, m->mask, m->A, m->B, work_of(m));
    return GrB_SUCCESS;
}

static wf_gpu_matrix multiply_outside(mxm *m) {
    static const wf_variant variants[] = {
        {"diagonal scaling", may_scale, NULL, scale},
        {"spgemm of complete rows", has_complete_rows, NULL, by_complete_rows},
        {"cusparse spgemm", may_use_cusparse, NULL, by_cusparse},
        {"spgemm", NULL, NULL, by_gustavson},
    };
    static const wf_planner planner = WF_PLANNER(variants);
    int mark = m->run->held_count;
    wf_gpu_plan(m->run, &planner, m);
    if (m->without_cusparse) wf_gpu_plan(m->run, &planner, m);
    return wf_gpu_keep(m->run, mark, m->T);
}

wf_gpu_matrix wf_gpu_multiply(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B) {
    return multiply_outside(&(mxm){run, job, .A = A, .B = B});
}

/* ---- The jobs ---- */

/* Whether the mask lists the entries to form. */
static bool follows_mask(const wf_job *job) {
    return job->mask && !job->mask_complement;
}

/* B's layout may be dense although its entries are few, and most of A's rows may be empty. */
bool wf_gpu_is_spmm(const wf_gpu_run *run, const wf_job *job) {
    int64_t left = 0, right = 0;
    return !follows_mask(job) && !job->transpose_b && wf_gpu_is_dense(run, job->B) &&
           wf_gpu_sums_atomically(job->product.semiring) && wf_store_count(job->A, &left) == GrB_SUCCESS &&
           wf_store_count(job->B, &right) == GrB_SUCCESS &&
           (GrB_Index)left * LEAST_DENSE_SHARE >= job->nrows &&
           (GrB_Index)right * LEAST_DENSE_SHARE >= wf_positions(job->B);
}

wf_gpu_result wf_gpu_mxm(wf_gpu_run *run, const wf_job *job) {
    if (follows_mask(job)) return (wf_gpu_result){.T = multiply_within(run, job, false), .masked = true};
    mxm m = {.run = run, .job = job};
    m.A = load_a(&m, WF_AS_CSR);
    if (run->by_bitmaps && job->nrows != 1) {
        run->kernel = "spmm";
        return (wf_gpu_result){.T = wf_gpu_spmm(run, job, m.A, load_b(&m, WF_AS_DENSE, false))};
    }
    m.B = load_b(&m, WF_AS_CSR, false);
    if (job->mask) {
        m.mask = wf_gpu_mask(run, job, false);
    } else if (!wf_is_positional(semiring_of(&m)->multiply) && m.A.nvals > m.B.nrows / LEAST_DIAGONAL_SHARE &&
               m.B.nvals > 0) {
        m.diagonal_a = wf_gpu_is_diagonal(run, m.A);
        m.diagonal_b = !m.diagonal_a && wf_gpu_is_diagonal(run, m.B);
    }
    return (wf_gpu_result){.T = multiply_outside(&m), .masked = job->mask};
}

/* Whether the terms may be added up without first forming the product's entries. */
static bool sums_terms(const wf_job *job) {
    GrB_BinaryOp add = job->product.semiring->add->op, sum = job->product.monoid->op;
    return add == sum || (add->code == sum->code && add->code != WF_OP_USER && add->ztype == sum->ztype);
}

wf_gpu_result wf_gpu_mxm_reduce(wf_gpu_run *run, const wf_job *job) {
    if (!follows_mask(job) || !sums_terms(job))
        return (wf_gpu_result){.T = wf_gpu_reduce_all(run, job->product.monoid->op, wf_gpu_mxm(run, job).T)};
    bool by_blocks = wf_gpu_needs_blocks(run, job->A, 0) || wf_gpu_needs_blocks(run, job->B, 0);
    return (wf_gpu_result){.T = by_blocks ? wf_gpu_sum_dots_by_blocks(run, job)
                                          : multiply_within(run, job, true)};
}
