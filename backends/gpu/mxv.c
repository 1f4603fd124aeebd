/* Products of a matrix and a vector: push or pull, over the whole matrix or block by block. */
#include "backends/gpu/cusparse.h"
#include "backends/gpu/lists.h"
#include "backends/gpu/product.h"

#define PUSH_COST 3     /* of a pushed entry, which takes a search and an atomic, in pulled entries */
#define PULL_SLICE 2048 /* as in kernels/mxv.cl */

typedef struct {
    const wf_job *job;
    wf_store *matrix, *vector;
    bool u_is_x;       /* the vector gives the multiply's first argument */
    bool pulls_as_is;  /* the stored rows are the outputs */
    bool pattern_only; /* the matrix's values are not read */
    bool pulls;
    wf_gpu_matrix u, z;
    wf_gpu_matrix bound; /* what sums must beat; it has no `val` if unused */
    wf_gpu_matrix old;   /* what they are added to; likewise */
    wf_buffer *mask, *hubs, *slices;
    wf_gpu_product product;
} mxv;

static bool complements(const mxv *m) {
    return m->job->mask && m->job->mask_complement;
}

/* Whether a sum usually ends at its first term. */
static bool finishes_early(const mxv *m) {
    wf_opcode add = m->job->product.semiring->add->op->code;
    return add == WF_OP_ANY || add == WF_OP_LOR;
}

/* The entries in the rows that u names. If u came from a product, that has counted them. */
static double likely_edges(const mxv *m, double entries) {
    return m->u.has_outlook ? (double)m->u.edges : entries * (double)m->u.nvals / ((double)m->u.ncols + 1);
}

static double likely_admitted(const mxv *m) {
    const wf_job *job = m->job;
    double outputs = (double)job->ncols, mask_entries = job->mask ? (double)job->mask->nvals : -1;
    if (mask_entries >= 0)
        return !job->mask_complement ? mask_entries : job->mask_structural ? outputs - mask_entries : outputs;
    return complements(m) && m->u.has_outlook ? (double)(m->u.admitted - m->u.nvals) : outputs;
}

/* Pushing reads the rows that u names. Pulling reads those that the mask admits, each until it finds an entry
 * of u if the sum can finish early. */
static void estimate(const mxv *m, double entries, double *push, double *pull) {
    double edges = likely_edges(m, entries);
    double length = entries / ((double)m->job->ncols + 1), until_hit = entries / (edges > 0 ? edges + 1 : 1);
    *push = PUSH_COST * edges;
    *pull = likely_admitted(m) * (1 + (finishes_early(m) && until_hit < length ? until_hit : length));
}

static bool should_pull(wf_gpu_run *run, const mxv *m, bool by_blocks) {
    if (!wf_gpu_sums_atomically(m->job->product.semiring)) return true;
    if (m->job->product.direction != WEFT_DIRECTION_AUTO)
        return m->job->product.direction == WEFT_DIRECTION_PULL;
    int64_t entries = 0;
    double push, pull;
    wf_gpu_check(run, wf_store_count(m->matrix, &entries));
    estimate(m, (double)entries, &push, &pull);
    bool pulls = pull < push;
    if (pulls == m->pulls_as_is) return pulls;
    if (by_blocks) return wf_store_has_transpose(m->matrix, m->pattern_only) ? pulls : m->pulls_as_is;
    if (wf_gpu_has_transpose(run, m->matrix, m->pattern_only)) return pulls;
    return wf_gpu_transpose_has_paid(run, m->matrix, entries, pulls ? push - pull : pull - push)
               ? pulls
               : m->pulls_as_is;
}

#define MXV_ARGUMENTS(m, A, x, y)                                                                           \
    WF_BUFFER((A).ptr), WF_BUFFER(wf_gpu_is_complete(A) ? NULL : (A).col), WF_U64((A).first),               \
        WF_BUFFER((m)->mask), WF_U32(complements(m)), WF_FACTORS(&(m)->product, x, y), WF_U32((m)->u_is_x), \
        WF_VALUES((m)->bound), WF_BUFFER((m)->bound.bits), WF_BUFFER((m)->z.iso ? NULL : (m)->z.val),       \
        WF_BUFFER((m)->z.bits)

/* The most slices that A's rows can be cut into, if only those of more than two are. */
static int64_t most_slices(wf_gpu_matrix A) {
    return A.nvals / PULL_SLICE + A.nvals / PULL_SLICE / 2;
}

static void pull_block(wf_gpu_run *run, const mxv *m, wf_gpu_matrix A) {
    wf_gpu_matrix u = m->u, x = m->u_is_x ? u : A, y = m->u_is_x ? A : u;
    wf_buffer *paths = wf_gpu_paths(run);
    uint64_t seed = 0;
    if (m->slices) wf_monoid_seed(m->job->product.semiring->add, &seed);
    /* A team for each word of z's bits. A block may start and end within a word. */
    WF_TEAMS(run, &m->product.program, "pull", A.nrows / WF_TEAM_LANES + 2, WF_U64(A.nrows),
             WF_BUFFER(u.bits), MXV_ARGUMENTS(m, A, x, y), WF_BUFFER(m->hubs), WF_VALUES(m->old),
             WF_BUFFER(m->slices), WF_U64(seed), WF_BUFFER(paths));
    if (m->slices)
        WF_TEAMS(run, &m->product.program, "pull_slices", most_slices(A), WF_BUFFER(m->slices),
                 WF_BUFFER(u.bits), MXV_ARGUMENTS(m, A, x, y), WF_BUFFER(paths));
}

/* Gives u's positions, and in `work` the number of each one's first edge in A. */
static wf_buffer *list_frontier(wf_gpu_run *run, wf_buffer *work, wf_gpu_matrix u, wf_gpu_matrix A) {
    wf_buffer *list = u.col;
    if (u.layout == WF_CSR) {
        WF_THREADS(run, NULL, "count_work", u.nvals, WF_U64(u.nvals), WF_BUFFER(list), WF_BUFFER(A.ptr),
                   WF_BUFFER(work));
    } else {
        wf_buffer *ranks = u.bits ? wf_gpu_ranks(run, u.bits, u.ncols) : NULL;
        list = wf_gpu_new(run, u.nvals, sizeof(uint32_t));
        WF_THREADS(run, NULL, "list_frontier", wf_gpu_words(u.ncols), WF_U64(u.ncols), WF_BUFFER(u.bits),
                   WF_BUFFER(ranks), WF_BUFFER(A.ptr), WF_U64(A.first), WF_U64(A.nrows), WF_BUFFER(list),
                   WF_BUFFER(work));
    }
    wf_gpu_scan(run, work, u.nvals);
    return list;
}

/* z is a bitmap or a hash table, and u is a list only if A is whole. `work` is room for list_frontier. */
static void push_frontier(wf_gpu_run *run, const mxv *m, wf_gpu_matrix A, wf_buffer *work) {
    wf_gpu_matrix u = m->u, x = m->u_is_x ? u : A, y = m->u_is_x ? A : u;
    wf_buffer *list = list_frontier(run, work, u, A), *keys = m->z.col;
    /* The exact number of edges stays on the device, and the kernel loops until it has done them all. */
    int64_t threads = u.has_outlook && u.edges < A.nvals ? u.edges + WF_GPU_GROUP * 8 : A.nvals;
    WF_THREADS(run, &m->product.program, "push", keys ? m->z.nvals / 2 : threads, WF_U64(u.nvals),
               WF_BUFFER(list), WF_BUFFER(work), WF_U32(u.layout == WF_CSR), WF_BUFFER(keys),
               WF_U32(keys ? __builtin_ctzll((uint64_t)m->z.nvals) : 0), MXV_ARGUMENTS(m, A, x, y));
}

static void push_block(wf_gpu_run *run, const mxv *m, wf_gpu_matrix A) {
    int mark = run->held_count;
    if (m->u.nvals > 0) push_frontier(run, m, A, wf_gpu_new(run, m->u.nvals + 1, sizeof(uint64_t)));
    wf_gpu_release(run, mark, NULL, 0);
}

/* Adds the terms of a block of rows to z. */
static void multiply_block(wf_gpu_run *run, const mxv *m, wf_gpu_matrix A) {
    (m->pulls ? pull_block : push_block)(run, m, A);
}

static wf_gpu_matrix dense_pattern(wf_gpu_run *run, const mxv *m) {
    int64_t n = (int64_t)m->job->ncols;
    return m->old.val ? (wf_gpu_matrix){.nrows = 1, .ncols = n, .nvals = n, .layout = WF_FULL}
                      : wf_gpu_new_bitmap(run, m->job->product.semiring->add->op->ztype, n);
}

/* Makes z over `pattern`, with no sums yet. A stands for the matrix's type and, if it is iso, its value. */
static void start_result(wf_gpu_run *run, mxv *m, wf_gpu_matrix pattern, wf_gpu_matrix A) {
    wf_gpu_matrix x = m->u_is_x ? m->u : A, y = m->u_is_x ? A : m->u;
    bool needs_sums = m->bound.val || m->old.val; /* even if they are all equal */
    bool seeded = !m->pulls && m->job->product.semiring->add->op->code != WF_OP_ANY;
    wf_gpu_product_open(run, &m->product, m->job, x.iso, y.iso);
    if (needs_sums) wf_gpu_product_keep_values(run, &m->product);
    m->z = wf_gpu_product_values(run, &m->product, pattern, x, y, seeded);
}

/* The output's old entries if a pull can add its sums to them: they are full and stay so, and the accumulator
 * is the semiring's own sum. */
static wf_gpu_matrix load_addend(wf_gpu_run *run, const wf_job *job) {
    GrB_BinaryOp add = job->product.semiring->add->op;
    if (!job->C || job->C->nvals == 0 || job->accum != add || job->type != add->ztype ||
        (job->mask && job->replace))
        return (wf_gpu_matrix){0};
    wf_gpu_matrix C = wf_gpu_load(run, job->C, WF_AS_DENSE);
    return !C.bits || C.nvals == C.ncols ? C : (wf_gpu_matrix){0};
}

/* Gives a pull the table of hubs if any one hit settles a row, and otherwise a list for slices of long rows.
 */
static void equip_pull(wf_gpu_run *run, mxv *m, wf_gpu_matrix A) {
    GrB_Semiring semiring = m->job->product.semiring;
    bool any_hit = m->product.iso || (semiring->add->op->code == WF_OP_ANY && (m->pattern_only || A.iso));
    if (any_hit && m->u.bits) {
        double push, pull;
        estimate(m, (double)A.nvals, &push, &pull);
        m->hubs = wf_gpu_hubs(run, m->matrix, !m->pulls_as_is, A, pull / 2); /* as on the CPU, about half */
    } else if (!any_hit && !finishes_early(m) && wf_gpu_sums_atomically(semiring) &&
               A.nvals / 2 >= PULL_SLICE && A.ncols / 2 >= PULL_SLICE) {
        m->slices = wf_gpu_zeros(run, 1 + 2 * most_slices(A), sizeof(uint32_t));
    }
}

static const char *kernel_name(const mxv *m) {
    if (m->bound.val) return m->pulls ? "pull bounded" : "push bounded";
    if (m->old.val) return "pull accumulating";
    return m->hubs ? "pull hubs first" : m->pulls ? "pull" : "push";
}

static wf_gpu_matrix load_matrix(wf_gpu_run *run, const mxv *m) {
    int needs = (m->pulls != m->pulls_as_is ? WF_TRANSPOSED : 0) | (m->pattern_only ? WF_PATTERN_ONLY : 0);
    return wf_gpu_load(run, m->matrix, needs);
}

/* Tells whether a push was little work, and so has left its output's new entries in z, as a list. That takes
 * an output whose old entries do not matter. Only the device knows the work exactly, so it may find that the
 * table is too small. */
static bool push_to_list(wf_gpu_run *run, mxv *m) {
    const wf_job *job = m->job;
    int64_t n = (int64_t)job->ncols;
    if (job->C || m->u.nvals <= 0 || !wf_gpu_is_little((double)m->u.nvals, n)) return false;
    wf_gpu_matrix A = load_matrix(run, m);
    double edges = likely_edges(m, (double)A.nvals);
    if (!wf_gpu_is_little(edges, n)) return false;
    if (run->bound) m->bound = wf_gpu_load(run, run->bound, WF_AS_DENSE);
    int64_t terms = (int64_t)(m->u.has_outlook ? edges : 2 * edges); /* an average needs a margin */
    start_result(run, m, wf_gpu_new_table(run, n, terms), A);
    wf_buffer *work = wf_gpu_new(run, m->u.nvals + 1, sizeof(uint64_t));
    push_frontier(run, m, A, work);
    if (!wf_gpu_list_table(run, &m->z, work, m->u.nvals, A.nrows == A.ncols ? A.ptr : NULL)) return false;
    m->z.admitted = (int64_t)likely_admitted(m);
    m->z = wf_gpu_cast(run, m->z, job->type);
    run->kernel = m->bound.val ? "push bounded to list" : "push to list";
    return true;
}

static void multiply_whole(wf_gpu_run *run, mxv *m) {
    wf_gpu_matrix A = load_matrix(run, m);
    if (m->pulls && !m->job->mask && !run->bound &&
        wf_cusparse_mxv(run, &m->z, m->job->product.semiring, A, m->u))
        return;
    if (run->bound) m->bound = wf_gpu_load(run, run->bound, WF_AS_DENSE);
    if (m->pulls) m->old = load_addend(run, m->job);
    start_result(run, m, dense_pattern(run, m), A);
    if (m->pulls) equip_pull(run, m, A);
    run->kernel = kernel_name(m);
    multiply_block(run, m, A);
    if (A.nrows != A.ncols || !m->u.bits || !m->z.bits) return;

    /* z may be a search's next frontier, so the read that counts it also brings what `estimate` needs. */
    m->z.tally = wf_gpu_zeros(run, WF_TALLY_SUMS, sizeof(uint64_t));
    WF_TEAMS(run, NULL, "tally", wf_gpu_words(A.nrows) / WF_TEAM_LANES + 1, WF_U64(A.nrows),
             WF_BUFFER(m->z.bits), WF_BUFFER(A.ptr), WF_BUFFER(m->mask), WF_U32(complements(m)),
             WF_BUFFER(m->z.tally));
}

static void multiply_by_blocks(wf_gpu_run *run, mxv *m) {
    run->kernel = m->pulls ? "pull by blocks" : "push by blocks";
    wf_store *rows = NULL;
    if (!wf_gpu_ok(run) || !wf_gpu_check(run, m->pulls == m->pulls_as_is
                                                  ? wf_store_as_csr(&rows, m->matrix)
                                                  : wf_store_transposed(&rows, m->matrix, m->pattern_only)))
        return;
    wf_gpu_matrix sample = {.type = rows->type, .iso = rows->iso && rows->nvals > 0};
    if (sample.iso) sample.val = wf_gpu_upload(run, rows->val, 1, rows->type->size);
    start_result(run, m, dense_pattern(run, m), sample);
    uint64_t bytes = wf_gpu_block_bytes(run);
    for (int64_t first = 0, end; first < (int64_t)rows->nrows && wf_gpu_ok(run); first = end) {
        int mark = run->held_count;
        end = wf_gpu_block_end(rows, first, bytes);
        multiply_block(run, m, wf_gpu_load_rows(run, rows, first, end));
        wf_gpu_release(run, mark, NULL, 0);
    }
    wf_store_release(rows);
}

wf_gpu_result wf_gpu_mxv(wf_gpu_run *run, const wf_job *job) {
    GrB_BinaryOp multiply = job->product.semiring->multiply;
    mxv m = {.job = job, .u_is_x = job->kind == WF_JOB_VXM};
    m.matrix = m.u_is_x ? job->B : job->A;
    m.vector = m.u_is_x ? job->A : job->B;
    m.pulls_as_is = m.u_is_x ? job->transpose_b : !job->transpose_a;
    m.pattern_only = !(m.u_is_x ? wf_reads_y(multiply) : wf_reads_x(multiply));

    int64_t count = 0;
    if (job->product.direction != WEFT_DIRECTION_PULL) wf_gpu_check(run, wf_store_count(m.vector, &count));
    if (job->mask) m.mask = wf_gpu_mask(run, job, true).bits;
    int mark = run->held_count;
    m.u = wf_gpu_load(run, m.vector, WF_AS_IT_IS);
    uint64_t vectors = (job->ncols + m.vector->ncols) * job->product.semiring->add->op->ztype->size;
    bool by_blocks = wf_gpu_needs_blocks(run, m.matrix, vectors);
    if (by_blocks && run->bound) wf_gpu_decline(run, "a product by blocks takes no bound");
    m.pulls = should_pull(run, &m, by_blocks);
    if (!m.pulls && !by_blocks && push_to_list(run, &m)) return (wf_gpu_result){.T = m.z, .written = true};
    if (m.u.layout == WF_CSR) m.u = wf_gpu_load(run, m.vector, WF_AS_DENSE);
    wf_gpu_keep(run, mark, m.u);
    if (by_blocks)
        multiply_by_blocks(run, &m);
    else
        multiply_whole(run, &m);
    return (wf_gpu_result){.T = m.z, .masked = true, .written = m.old.val};
}
