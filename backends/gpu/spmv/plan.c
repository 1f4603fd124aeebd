/* The planner of products of a matrix and a vector. Costs are in entries that a pull reads. */
#include "backends/gpu/cusparse/cusparse.h"
#include "backends/gpu/spmv/kernels.h"
#include "base/error.h"

#define UNEVEN_ROWS \
    2 /* what a pull by rows loses to lanes that wait for longer rows, and to scattered reads */

static GrB_Semiring semiring_of(const wf_gpu_spmv *m) {
    return m->job->product.semiring;
}

static int64_t outputs(const wf_gpu_spmv *m) {
    return (int64_t)m->job->ncols;
}

/* Whether a sum usually ends at its first term. */
static bool finishes_early(const wf_gpu_spmv *m) {
    wf_opcode add = semiring_of(m)->add->op->code;
    return add == WF_OP_ANY || add == WF_OP_LOR;
}

/* ---- What applies, and what it costs ---- */

/* Threads that push add to one sum at the same time. */
static bool may_push(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return m->job->product.direction != WEFT_DIRECTION_PULL && wf_gpu_sums_atomically(semiring_of(m));
}

static bool may_pull(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return m->job->product.direction != WEFT_DIRECTION_PUSH || !wf_gpu_sums_atomically(semiring_of(m));
}

static bool may_push_to_list(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return may_push(m) && m->may_hash && !m->by_blocks && m->u.nvals > 0;
}

static bool may_merge(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return may_pull(m) && !m->by_blocks && semiring_of(m)->add->op->ztype->size <= sizeof(uint64_t) &&
           !wf_is_positional(semiring_of(m)->multiply);
}

static bool may_use_cusparse(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return may_merge(m) && !m->without_cusparse && !m->mask && !m->complement && !m->bound.val &&
           m->u.nvals == m->u.ncols && wf_cusparse_may_multiply(m->run, semiring_of(m));
}

/* Degrees are found so. */
static bool counts_entries(const void *facts) {
    const wf_gpu_spmv *m = facts;
    GrB_BinaryOp multiply = semiring_of(m)->multiply;
    bool reads_u = m->u_is_x ? wf_reads_x(multiply) : wf_reads_y(multiply);
    return may_merge(m) && m->pattern_only && m->u.nvals == m->u.ncols && (m->u.iso || !reads_u);
}

static double lengths_cost(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return m->can_pull ? m->admitted : INFINITY;
}

static double push_cost(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return m->can_push ? (double)m->run->gpu->tuning.push_cost * m->edges : INFINITY;
}

/* It comes before the plain push, and so wins wherever its cost is finite. */
static double list_cost(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return wf_gpu_is_little(m->run, fmax(m->edges, (double)m->u.nvals), outputs(m)) ? push_cost(m) : INFINITY;
}

/* It reads the rows that the mask admits, each until it finds an entry of u if the sum can finish early. */
static double pull_cost(const void *facts) {
    const wf_gpu_spmv *m = facts;
    double length = m->entries / ((double)outputs(m) + 1), until_hit = m->entries / (m->edges + 1);
    if (!m->can_pull) return INFINITY;
    return m->admitted * (1 + (finishes_early(m) ? fmin(until_hit, length) : UNEVEN_ROWS * length));
}

static double merge_cost(const void *facts) {
    const wf_gpu_spmv *m = facts;
    return m->can_pull ? m->entries + (double)(outputs(m) + m->run->gpu->tuning.merge_launch) : INFINITY;
}

/* ---- The variants ---- */

static void load_matrix(wf_gpu_spmv *m, bool pulls) {
    int needs = (pulls != m->pulls_as_is ? WF_TRANSPOSED : 0) | (m->pattern_only ? WF_PATTERN_ONLY : 0);
    m->A = wf_gpu_load(m->run, m->matrix, needs);
}

/* Makes z over `pattern`, with no sums yet. A stands for the matrix's type and, if it is iso, its value. */
static void start_result(wf_gpu_spmv *m, wf_gpu_matrix pattern, wf_gpu_matrix A, bool pulls,
                         bool needs_sums) {
    wf_gpu_matrix x = m->u_is_x ? m->u : A, y = m->u_is_x ? A : m->u;
    wf_gpu_product_open(m->run, &m->product, m->job, x.iso, y.iso);
    if (needs_sums || m->bound.val || m->old.val) wf_gpu_product_keep_values(m->run, &m->product);
    m->z = wf_gpu_product_values(m->run, &m->product, pattern, x, y,
                                 !pulls && semiring_of(m)->add->op->code != WF_OP_ANY);
}

static wf_gpu_matrix new_bitmap(const wf_gpu_spmv *m) {
    return wf_gpu_new_bitmap(m->run, semiring_of(m)->add->op->ztype, outputs(m));
}

static GrB_Info go_by_blocks(wf_gpu_spmv *m, bool pulls) {
    wf_gpu_run *run = m->run;
    run->kernel = pulls ? "pull by blocks" : "push by blocks";
    wf_store *rows = NULL;
    WF_RETURN_IF_FAILED(pulls == m->pulls_as_is ? wf_store_as_csr(&rows, m->matrix)
                                                : wf_store_transposed(&rows, m->matrix, m->pattern_only));
    wf_gpu_matrix sample = {.type = rows->type, .iso = rows->iso && rows->nvals > 0};
    if (sample.iso) sample.val = wf_gpu_upload(run, rows->val, 1, rows->type->size);
    if (pulls) m->u = wf_gpu_as_dense(run, m->u);
    start_result(m, new_bitmap(m), sample, pulls, false);
    uint64_t bytes = wf_gpu_block_bytes(run);
    for (int64_t first = 0, end; first < (int64_t)rows->nrows && wf_gpu_ok(run); first = end) {
        int mark = run->held_count;
        end = wf_gpu_block_end(rows, first, bytes);
        wf_gpu_matrix block = wf_gpu_load_rows(run, rows, first, end);
        if (pulls)
            wf_gpu_pull(m, block, NULL, false);
        else
            wf_gpu_push(m, block);
        wf_gpu_release(run, mark, NULL, 0);
    }
    wf_store_release(rows);
    return GrB_SUCCESS;
}

static GrB_Info push(wf_store **unused, void *facts) {
    (void)unused;
    wf_gpu_spmv *m = facts;
    if (m->by_blocks) return go_by_blocks(m, false);
    if (m->bound.val) m->run->kernel = "push bounded";
    load_matrix(m, false);
    start_result(m, new_bitmap(m), m->A, false, false);
    wf_gpu_push(m, m->A);
    return GrB_SUCCESS;
}

/* Only the device knows the number of terms exactly, so the table may prove too small. */
static GrB_Info push_to_list(wf_store **unused, void *facts) {
    (void)unused;
    wf_gpu_spmv *m = facts;
    int64_t terms = (int64_t)(m->u.has_outlook ? m->edges : 2 * m->edges); /* an average needs a margin */
    if (m->bound.val) m->run->kernel = "push bounded to list";
    load_matrix(m, false);
    start_result(m, wf_gpu_new_table(m->run, outputs(m), terms), m->A, false, false);
    wf_gpu_push(m, m->A);
    return GrB_SUCCESS;
}

static void start_pull(wf_gpu_spmv *m, bool needs_sums) {
    load_matrix(m, true);
    m->u = wf_gpu_as_dense(m->run, m->u);
    wf_gpu_matrix C = m->addend ? wf_gpu_load(m->run, m->addend, WF_AS_DENSE) : m->old;
    if (!C.bits || C.nvals == C.ncols) m->old = C;
    wf_gpu_matrix full = {.nrows = 1, .ncols = outputs(m), .nvals = outputs(m), .layout = WF_FULL};
    start_result(m, m->old.val ? full : new_bitmap(m), m->A, true, needs_sums);
}

/* If any one hit settles a row, its hubs are tried first, which saves about half of the reads. */
static GrB_Info pull(wf_store **unused, void *facts) {
    (void)unused;
    wf_gpu_spmv *m = facts;
    if (m->by_blocks) return go_by_blocks(m, true);
    start_pull(m, false);
    GrB_Semiring semiring = semiring_of(m);
    bool any_hit = m->product.iso || (semiring->add->op->code == WF_OP_ANY && (m->pattern_only || m->A.iso));
    m->can_pull = true;
    wf_buffer *hubs =
        any_hit && m->u.bits ? wf_gpu_hubs(m->run, m->matrix, !m->pulls_as_is, m->A, pull_cost(m) / 2) : NULL;
    m->run->kernel = m->bound.val ? "pull bounded"
                     : m->old.val ? "pull accumulating"
                     : hubs       ? "pull hubs first"
                                  : "pull";
    wf_gpu_pull(m, m->A, hubs, !any_hit && !finishes_early(m) && wf_gpu_sums_atomically(semiring));
    return GrB_SUCCESS;
}

static GrB_Info merge(wf_store **unused, void *facts) {
    (void)unused;
    wf_gpu_spmv *m = facts;
    start_pull(m, true);
    if (m->bound.val) m->run->kernel = "pull bounded by merge path";
    if (m->old.val) m->run->kernel = "pull accumulating by merge path";
    wf_gpu_pull_by_merge_path(m, m->A);
    return GrB_SUCCESS;
}

static GrB_Info pull_lengths(wf_store **unused, void *facts) {
    (void)unused;
    wf_gpu_spmv *m = facts;
    start_pull(m, true);
    wf_gpu_pull_lengths(m, m->A);
    return GrB_SUCCESS;
}

/* cuSPARSE may turn the job down, and then leaves no z. */
static GrB_Info pull_by_cusparse(wf_store **unused, void *facts) {
    (void)unused;
    wf_gpu_spmv *m = facts;
    load_matrix(m, true);
    m->u = wf_gpu_as_dense(m->run, m->u);
    m->without_cusparse = !wf_cusparse_mxv(m->run, &m->z, semiring_of(m), m->A, m->u);
    return GrB_SUCCESS;
}

static const wf_variant variants[] = {
    {"push to list", may_push_to_list, list_cost, push_to_list},
    {"pull of row lengths", counts_entries, lengths_cost, pull_lengths},
    {"pull by cusparse", may_use_cusparse, merge_cost, pull_by_cusparse},
    {"push", may_push, push_cost, push},
    {"pull", may_pull, pull_cost, pull},
    {"pull by merge path", may_merge, merge_cost, merge},
};

/* ---- The facts ---- */

/* The direction that reads the matrix as it is stored is always to be had. The other is if the job asks for
 * it, or the transpose is there, or what it would have saved so far covers its cost. */
static void find_directions(wf_gpu_spmv *m) {
    m->can_push = m->can_pull = true;
    if (!may_push(m) || !may_pull(m)) return;
    double pulling = may_merge(m) ? fmin(pull_cost(m), merge_cost(m)) : pull_cost(m);
    double saving = m->pulls_as_is ? pulling - push_cost(m) : push_cost(m) - pulling;
    *(m->pulls_as_is ? &m->can_push : &m->can_pull) =
        m->by_blocks
            ? wf_store_has_transpose(m->matrix, m->pattern_only)
            : wf_gpu_has_transpose(m->run, m->matrix, m->pattern_only) ||
                  (saving > 0 && wf_gpu_transpose_has_paid(m->run, m->matrix, (int64_t)m->entries, saving));
}

static void form(wf_gpu_spmv *m) {
    static const wf_planner planner = WF_PLANNER(variants);
    const wf_job *job = m->job;
    GrB_BinaryOp multiply = semiring_of(m)->multiply;
    m->u_is_x = job->kind == WF_JOB_VXM;
    m->matrix = m->u_is_x ? job->B : job->A;
    m->pulls_as_is = m->u_is_x ? job->transpose_b : !job->transpose_a;
    m->pattern_only = !(m->u_is_x ? wf_reads_y(multiply) : wf_reads_x(multiply));
    m->by_blocks = wf_gpu_needs_blocks(m->run, m->matrix, (job->ncols + m->u.ncols) * multiply->ztype->size);
    m->A = m->z = (wf_gpu_matrix){0};

    int64_t entries = 0, named = m->u.nvals < 0 ? m->u.ncols : m->u.nvals;
    wf_gpu_check(m->run, wf_store_count(m->matrix, &entries));
    m->entries = (double)entries;
    m->edges = m->u.has_outlook ? (double)m->u.edges : m->entries * (double)named / ((double)m->u.ncols + 1);
    find_directions(m);
    wf_gpu_plan(m->run, &planner, m);
    if (!m->z.type) wf_gpu_plan(m->run, &planner, m);
}

wf_gpu_matrix wf_gpu_spmv_step(wf_gpu_spmv *m, wf_gpu_taker *taker) {
    wf_gpu_matrix news = {0};
    do
        form(m);
    while (wf_gpu_ok(m->run) && !wf_gpu_take_news(m, taker, &news));
    return news;
}

static double likely_admitted(const wf_job *job, wf_gpu_matrix u) {
    double all = (double)job->ncols, listed = job->mask ? (double)job->mask->nvals : -1;
    if (listed >= 0) return !job->mask_complement ? listed : job->mask_structural ? all - listed : all;
    return job->mask && job->mask_complement && u.has_outlook ? (double)(u.admitted - u.nvals) : all;
}

/* A pull can add its sums to the output's old entries if they stay, under the semiring's own sum. */
static bool accumulates_sums(const wf_job *job) {
    GrB_BinaryOp add = job->product.semiring->add->op;
    return job->C && job->C->nvals != 0 && job->accum == add && job->type == add->ztype &&
           !(job->mask && job->replace);
}

wf_gpu_result wf_gpu_mxv(wf_gpu_run *run, const wf_job *job) {
    wf_store *vector = job->kind == WF_JOB_VXM ? job->A : job->B;
    wf_gpu_spmv m = {run, job, .complement = job->mask && job->mask_complement, .may_hash = !job->C};
    int64_t count = 0;
    if (job->product.direction != WEFT_DIRECTION_PULL) wf_gpu_check(run, wf_store_count(vector, &count));
    if (job->mask) m.mask = wf_gpu_mask(run, job, true).bits;
    if (accumulates_sums(job)) m.addend = job->C;
    m.u = wf_gpu_load(run, vector, WF_AS_IT_IS);
    m.admitted = likely_admitted(job, m.u);
    wf_gpu_matrix list = {0};
    do
        form(&m);
    while (wf_gpu_ok(run) && m.z.layout == WF_CSR && !wf_gpu_take_news(&m, &(wf_gpu_taker){0}, &list));
    if (!wf_gpu_ok(run)) return (wf_gpu_result){0};
    if (list.type) return (wf_gpu_result){.T = wf_gpu_cast(run, list, job->type), .written = true};

    /* z may be a search's next frontier, so the read that counts it also brings what the planner needs. */
    if (m.A.ptr && m.A.nrows == m.A.ncols && m.u.nvals != m.u.ncols && m.z.bits) {
        m.z.tally = wf_gpu_zeros(run, WF_TALLY_SUMS, sizeof(uint64_t));
        WF_TEAMS(run, NULL, "tally", wf_gpu_words(m.z.ncols) / WF_TEAM_LANES + 1, WF_U64(m.z.ncols),
                 WF_BUFFER(m.z.bits), WF_BUFFER(m.A.ptr), WF_BUFFER(m.mask), WF_U32(m.complement),
                 WF_BUFFER(m.z.tally));
    }
    return (wf_gpu_result){.T = m.z, .masked = true, .written = m.old.val};
}
