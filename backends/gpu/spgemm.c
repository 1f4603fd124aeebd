/* The product by rows: count each row's entries, fill an exact allocation with their sorted columns, and sum
 * the terms into it. Only the last step depends on the semiring. */
#include "backends/gpu/cusparse.h"
#include "backends/gpu/product.h"

/* These match kernels/symbolic.cl. */
typedef enum { BIN_TEAM_HASH, BIN_GROUP_HASH, BIN_SHARED_DENSE, BIN_GLOBAL_DENSE, BINS } row_bin;
#define DENSE_WORDS 4096
#define GROUP_PRODUCTS 2048

#define FEW_ROWS 32

typedef struct {
    wf_gpu_matrix A, B, C;
    wf_gpu_matrix excluded; /* a complemented mask; it has no `ptr` if there is none */
    wf_buffer *work;        /* the number of the first multiplication of each of A's entries */
    wf_buffer *lists;       /* the rows of each bin */
    uint32_t sizes[BINS];
    /* For BIN_GLOBAL_DENSE: a bitmap for each of `groups` groups, of which a shared bit covers `fineness`
     * words. */
    wf_buffer *scratch;
    uint64_t groups, fineness, shared_words;
} spgemm;

#define BIN_ARGUMENTS(s, bin)                                                                         \
    WF_U64((s)->sizes[bin]), WF_BUFFER((s)->lists), WF_U64((bin) * (s)->A.nrows), WF_PATTERN((s)->A), \
        WF_PATTERN((s)->B), WF_BUFFER((s)->work)

static void count_work(wf_gpu_run *run, spgemm *s) {
    wf_gpu_matrix A = s->A;
    s->work = wf_gpu_new(run, A.nvals + 1, sizeof(uint64_t));
    WF_THREADS(run, NULL, "count_work", A.nvals, WF_U64(A.nvals), WF_BUFFER(A.col), WF_BUFFER(s->B.ptr),
               WF_BUFFER(s->work));
    wf_gpu_scan(run, s->work, A.nvals);
}

static void bin_rows(wf_gpu_run *run, spgemm *s) {
    wf_buffer *sizes = wf_gpu_zeros(run, BINS, sizeof(uint32_t));
    s->lists = wf_gpu_new(run, BINS * s->A.nrows, sizeof(uint32_t));
    WF_THREADS(run, NULL, "bin_rows", s->A.nrows, WF_U64(s->A.nrows), WF_U64(s->B.ncols), WF_BUFFER(s->A.ptr),
               WF_BUFFER(s->work), WF_BUFFER(s->lists), WF_BUFFER(sizes));
    wf_gpu_download(run, s->sizes, sizes, BINS, sizeof(uint32_t));
    for (int bin = 0; bin < BINS; bin++)
        if (s->sizes[bin]) wf_gpu_note_paths(1U << (WF_PATH_TEAM_HASH + bin));
}

static void make_scratch(wf_gpu_run *run, spgemm *s) {
    uint64_t words = wf_gpu_words(s->B.ncols), marks = 32 * DENSE_WORDS;
    s->fineness = (words + marks - 1) / marks;
    s->shared_words = (words + 32 * s->fineness - 1) / (32 * s->fineness);
    uint64_t bytes = s->shared_words * 32 * s->fineness * sizeof(uint32_t);
    uint64_t limits[] = {s->sizes[BIN_GLOBAL_DENSE], wf_gpu_max_groups(run) / 8,
                         wf_gpu_block_bytes(run) / 2 / bytes};
    s->groups = limits[0] < limits[1] ? limits[0] : limits[1];
    if (s->groups > limits[2]) s->groups = limits[2] ? limits[2] : 1;
    s->scratch = wf_gpu_zeros(run, s->groups, bytes);
}

/* Without C.col this counts; with it, it fills. */
static void form_pattern(wf_gpu_run *run, const spgemm *s) {
    WF_TEAMS(run, NULL, "pattern_team_hash", s->sizes[BIN_TEAM_HASH], BIN_ARGUMENTS(s, BIN_TEAM_HASH),
             WF_PATTERN(s->excluded), WF_PATTERN(s->C));
    WF_GROUPS(run, NULL, "pattern_group_hash", s->sizes[BIN_GROUP_HASH], BIN_ARGUMENTS(s, BIN_GROUP_HASH),
              WF_PATTERN(s->excluded), WF_PATTERN(s->C));
    WF_GROUPS(run, NULL, "pattern_dense", s->sizes[BIN_SHARED_DENSE], BIN_ARGUMENTS(s, BIN_SHARED_DENSE),
              WF_PATTERN(s->excluded), WF_PATTERN(s->C), WF_U32(wf_gpu_words(s->B.ncols)), WF_BUFFER(NULL),
              WF_U32(1));
    WF_GROUPS(run, NULL, "pattern_dense", s->groups, BIN_ARGUMENTS(s, BIN_GLOBAL_DENSE),
              WF_PATTERN(s->excluded), WF_PATTERN(s->C), WF_U32(s->shared_words), WF_BUFFER(s->scratch),
              WF_U32(s->fineness));
}

static void form_sums(wf_gpu_run *run, const spgemm *s, const wf_gpu_product *product) {
    wf_buffer *paths = wf_gpu_paths(run);
    WF_TEAMS(run, &product->program, "sum_by_team", s->sizes[BIN_TEAM_HASH], BIN_ARGUMENTS(s, BIN_TEAM_HASH),
             WF_PATTERN(s->C), WF_U64(s->A.first), WF_FACTORS(product, s->A, s->B), WF_BUFFER(s->C.val));
    for (int bin = BIN_GROUP_HASH; bin < BINS; bin++) {
        bool may_be_long = bin != BIN_GROUP_HASH && s->C.ncols > GROUP_PRODUCTS;
        for (int in_place = 0; in_place <= may_be_long; in_place++)
            WF_GROUPS(run, &product->program, "sum_by_group", s->sizes[bin], BIN_ARGUMENTS(s, bin),
                      WF_PATTERN(s->C), WF_U64(s->A.first), WF_FACTORS(product, s->A, s->B),
                      WF_BUFFER(s->C.val), WF_U32(in_place), WF_BUFFER(paths));
    }
}

/* Gives `pattern` the sums of the terms that fall on it. `hits`, unless NULL, marks the entries with any. */
static wf_gpu_matrix sum_onto(wf_gpu_run *run, const spgemm *s, const wf_gpu_product *product,
                              wf_gpu_matrix pattern, wf_buffer *hits) {
    wf_gpu_matrix A = s->A, B = s->B, z = wf_gpu_product_values(run, product, pattern, A, B, true);
    WF_TEAMS(run, &product->program, "masked_rows", A.nvals, WF_U64(A.nrows), WF_PATTERN(A), WF_PATTERN(B),
             WF_BUFFER(s->work), WF_PATTERN(pattern), WF_FACTORS(product, A, B),
             WF_BUFFER(z.iso ? NULL : z.val), WF_BUFFER(hits));
    return z;
}

wf_gpu_matrix wf_gpu_masked_rows(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                 wf_gpu_matrix B) {
    int mark = run->held_count;
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    spgemm s = {.A = A, .B = B};
    count_work(run, &s);
    wf_buffer *hits = wf_gpu_zeros(run, wf_gpu_words(mask.nvals), sizeof(uint32_t));
    wf_gpu_matrix z = sum_onto(run, &s, &product, mask, hits);
    wf_gpu_drop(run, s.work);
    return wf_gpu_keep(run, mark, wf_gpu_marked(run, z, hits));
}

static wf_gpu_matrix sorted(wf_gpu_run *run, wf_gpu_matrix m) {
    return m.unsorted ? wf_gpu_relabel(run, m, NULL) : m;
}

static void pattern_by_bins(wf_gpu_run *run, spgemm *s) {
    bin_rows(run, s);
    if (s->sizes[BIN_GLOBAL_DENSE]) make_scratch(run, s);
    s->C.ptr = wf_gpu_zeros(run, s->A.nrows + 1, sizeof(int64_t));
    form_pattern(run, s);
    wf_gpu_scan(run, s->C.ptr, s->A.nrows);
    s->C.nvals = (int64_t)wf_gpu_read(run, s->C.ptr, s->A.nrows);
    s->C.col = wf_gpu_new_columns(run, s->C.nvals);
    form_pattern(run, s);
    wf_gpu_drop(run, s->scratch);
}

/* A bin gives a row one group at most, so a batch of searches would leave most of the device idle. Its rows
 * must have the work to repay a bitmap each. */
static bool has_few_long_rows(wf_gpu_run *run, const spgemm *s) {
    if (s->A.nrows > FEW_ROWS || s->A.nvals == 0 || s->A.first > 0) return false;
    uint64_t products = wf_gpu_read(run, s->work, s->A.nvals) / (uint64_t)s->A.nrows;
    return products > GROUP_PRODUCTS && products > wf_gpu_words(s->B.ncols);
}

static void pattern_by_bitmaps(wf_gpu_run *run, spgemm *s) {
    uint64_t words = wf_gpu_words(s->B.ncols), all_words = words * (uint64_t)s->A.nrows;
    wf_buffer *bits = wf_gpu_zeros(run, all_words, sizeof(uint32_t));
    WF_GROUPS(run, NULL, "mark_products", wf_gpu_max_groups(run), WF_U64(s->A.nrows), WF_U64(words),
              WF_PATTERN(s->A), WF_PATTERN(s->B), WF_BUFFER(s->work), WF_BUFFER(bits));
    wf_buffer *ranks = wf_gpu_ranks(run, bits, 32 * (int64_t)all_words);
    s->C.ptr = wf_gpu_new(run, s->A.nrows + 1, sizeof(int64_t));
    s->C.nvals = (int64_t)wf_gpu_read(run, ranks, all_words);
    s->C.col = wf_gpu_new_columns(run, s->C.nvals);
    WF_THREADS(run, NULL, "pattern_of_bits", all_words, WF_U64(s->A.nrows), WF_U64(words), WF_BUFFER(bits),
               WF_BUFFER(ranks), WF_PATTERN(s->C));
    wf_gpu_drop(run, ranks);
    wf_gpu_drop(run, bits);
    if (s->excluded.ptr) s->C = wf_gpu_within(run, s->C, s->excluded, true);
}

wf_gpu_matrix wf_gpu_multiply_outside(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                      wf_gpu_matrix B) {
    int mark = run->held_count;
    run->kernel = mask.ptr ? "spgemm complemented" : "spgemm";
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    spgemm s = {.A = A, .B = B, .excluded = mask};
    s.C = (wf_gpu_matrix){
        .type = GrB_BOOL, .nrows = A.nrows, .ncols = B.ncols, .first = A.first, .layout = WF_CSR};
    count_work(run, &s);
    if (!mask.ptr && wf_cusparse_multiply(run, &s.C, job->product.semiring, A, B, s.work))
        return wf_gpu_keep(run, mark, s.C);
    if (!mask.ptr && wf_gpu_is_complete(B) &&
        (product.iso || wf_gpu_sums_atomically(job->product.semiring))) {
        wf_gpu_drop(run, s.work);
        return wf_gpu_keep(run, mark, wf_gpu_multiply_complete(run, &product, A, B));
    }
    s.C.iso = true; /* a pattern, so far */
    bool few_rows = has_few_long_rows(run, &s);
    if (few_rows) run->kernel = "spgemm of few rows";
    (few_rows ? pattern_by_bitmaps : pattern_by_bins)(run, &s);

    if (!product.iso && !wf_gpu_sums_atomically(job->product.semiring))
        return wf_gpu_keep(run, mark,
                           wf_gpu_masked_dot(run, job, s.C, sorted(run, A), wf_gpu_transpose(run, B)));
    if (!product.iso && few_rows) return wf_gpu_keep(run, mark, sum_onto(run, &s, &product, s.C, NULL));
    s.C = wf_gpu_product_values(run, &product, s.C, A, B, true);
    if (!product.iso) form_sums(run, &s, &product);
    return wf_gpu_keep(run, mark, s.C);
}

wf_gpu_matrix wf_gpu_multiply(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B) {
    wf_gpu_matrix T;
    if (wf_gpu_count_crowded(run, &T, job, A, B)) return T;
    return wf_gpu_multiply_outside(run, job, (wf_gpu_matrix){0}, A, B);
}
