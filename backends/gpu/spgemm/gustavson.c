/* C = A B by rows (Gustavson, 1978): count each row's entries, fill an exact allocation with their sorted
 * columns, and sum the terms into it. Only the last step depends on the semiring. Rows go to bins by their
 * work, as in nsparse (Nagasaka and others, 2017), and the longest are split among groups. */
#include "backends/gpu/spgemm/spgemm.h"

/* These match symbolic.cl and split.cl. */
typedef enum { BIN_TEAM_HASH, BIN_GROUP_HASH, BIN_SHARED_DENSE, BIN_GLOBAL_DENSE, BIN_SPLIT, BINS } row_bin;
#define DENSE_WORDS 4096
#define GROUP_PRODUCTS 2048
#define SPLIT_BYTES 24576

typedef struct {
    wf_gpu_matrix A, B, C;
    wf_gpu_matrix excluded; /* a complemented mask; it has no `ptr` if there is none */
    wf_buffer *work;        /* the number of the first multiplication of each of A's entries */
    wf_buffer *lists;       /* the rows of each bin */
    uint64_t sizes[BINS];
    /* For BIN_GLOBAL_DENSE: a bitmap for each of `groups` groups, of which a shared bit covers `fineness`
     * words. */
    wf_buffer *scratch;
    uint64_t groups, fineness, shared_words;
    /* For BIN_SPLIT: the rows' multiplications, those that a part should have, and the rows' bitmaps. */
    uint64_t split_products, share;
    wf_buffer *index;
} spgemm;

#define LIST_ARGUMENTS(s, bin) WF_U64((s)->sizes[bin]), WF_BUFFER((s)->lists), WF_U64((bin) * (s)->A.nrows)
#define BIN_ARGUMENTS(s, bin) \
    LIST_ARGUMENTS(s, bin), WF_PATTERN((s)->A), WF_PATTERN((s)->B), WF_BUFFER((s)->work)
#define SPLIT_ARGUMENTS(s, parts) \
    BIN_ARGUMENTS(s, BIN_SPLIT), WF_BUFFER(parts), WF_U64((s)->share), WF_U64(wf_gpu_words((s)->B.ncols))

/* A split row must have the work to repay its bitmap, and the bitmaps must leave room for the result. */
static void bin_rows(wf_gpu_run *run, spgemm *s) {
    uint64_t words = wf_gpu_words(s->B.ncols), long_row = (uint64_t)run->gpu->tuning.long_row;
    uint64_t most_split = words ? wf_gpu_optional_bytes(run) / sizeof(uint64_t) / words : 0,
             found[BINS + 1] = {0};
    wf_buffer *sizes = wf_gpu_zeros(run, BINS + 1, sizeof *found);
    s->lists = wf_gpu_new(run, BINS * s->A.nrows, sizeof(uint32_t));
    WF_THREADS(run, NULL, "bin_rows", s->A.nrows, WF_U64(s->A.nrows), WF_U64(s->B.ncols), WF_BUFFER(s->A.ptr),
               WF_BUFFER(s->work), WF_U64(long_row && long_row < words ? words : long_row),
               WF_U64(most_split), WF_BUFFER(s->lists), WF_BUFFER(sizes));
    wf_gpu_download(run, found, sizes, BINS + 1, sizeof *found);
    if (found[BIN_SPLIT] > most_split) found[BIN_SPLIT] = most_split;
    s->split_products = found[BINS];
    for (int bin = 0; bin < BINS; bin++) {
        s->sizes[bin] = found[bin];
        if (found[bin]) wf_gpu_note_paths(1U << (WF_PATH_TEAM_HASH + bin));
    }
}

/* Numbers the parts of the split rows: for their values once C has its offsets, and before that for their
 * bitmaps. A tile has `room` accumulators. */
static wf_buffer *number_parts(wf_gpu_run *run, const spgemm *s, wf_buffer *c_ptr, uint32_t room) {
    wf_buffer *parts = wf_gpu_new(run, s->sizes[BIN_SPLIT] + 1, sizeof(uint64_t));
    WF_THREADS(run, NULL, "count_parts", s->sizes[BIN_SPLIT], LIST_ARGUMENTS(s, BIN_SPLIT),
               WF_BUFFER(s->A.ptr), WF_BUFFER(s->work), WF_BUFFER(c_ptr), WF_U64(wf_gpu_words(s->B.ncols)),
               WF_U32(room), WF_U64(s->share), WF_BUFFER(parts));
    wf_gpu_scan(run, parts, (int64_t)s->sizes[BIN_SPLIT]);
    return parts;
}

/* The exact number of parts stays on the device, and the kernels loop until they have done them all. */
static uint64_t likely_parts(const spgemm *s) {
    return s->sizes[BIN_SPLIT] + s->split_products / (SPLIT_BYTES / sizeof(uint64_t));
}

/* Makes the split rows' bitmaps, and writes their lengths to C.ptr. */
static void mark_split_rows(wf_gpu_run *run, spgemm *s) {
    const wf_gpu_tuning *tuning = &run->gpu->tuning;
    uint64_t words = wf_gpu_words(s->B.ncols),
             even = s->split_products / (4 * (uint64_t)tuning->resident_groups);
    s->share = even > (uint64_t)tuning->least_part ? even : (uint64_t)tuning->least_part;
    s->B = wf_gpu_sorted(run, s->B);
    s->index = wf_gpu_zeros(run, s->sizes[BIN_SPLIT] * words, sizeof(uint64_t));
    wf_buffer *parts = number_parts(run, s, NULL, SPLIT_BYTES / sizeof(uint32_t));
    WF_GROUPS(run, NULL, "mark_split", likely_parts(s), SPLIT_ARGUMENTS(s, parts), WF_BUFFER(s->index));
    WF_GROUPS(run, NULL, "rank_split", s->sizes[BIN_SPLIT], LIST_ARGUMENTS(s, BIN_SPLIT), WF_U64(words),
              WF_PATTERN(s->excluded), WF_BUFFER(s->index), WF_BUFFER(s->C.ptr));
    wf_gpu_drop(run, parts);
}

static void sum_split_rows(wf_gpu_run *run, const spgemm *s, const wf_gpu_product *product) {
    uint64_t seed = 0;
    wf_monoid_seed(product->semiring->add, &seed);
    wf_buffer *paths = wf_gpu_paths(run);
    wf_buffer *parts = number_parts(run, s, s->C.ptr, SPLIT_BYTES / (s->C.type->size > 4 ? 8 : 4));
    WF_GROUPS(run, &product->program, "sum_split", likely_parts(s), SPLIT_ARGUMENTS(s, parts),
              WF_BUFFER(s->index), WF_PATTERN(s->C), WF_U64(s->A.first), WF_FACTORS(product, s->A, s->B),
              WF_U64(seed), WF_BUFFER(s->C.val), WF_BUFFER(paths));
}

static void make_scratch(wf_gpu_run *run, spgemm *s) {
    uint64_t words = wf_gpu_words(s->B.ncols), marks = 32 * DENSE_WORDS;
    s->fineness = (words + marks - 1) / marks;
    s->shared_words = (words + 32 * s->fineness - 1) / (32 * s->fineness);
    uint64_t bytes = s->shared_words * 32 * s->fineness * sizeof(uint32_t);
    uint64_t limits[] = {s->sizes[BIN_GLOBAL_DENSE], (uint64_t)run->gpu->tuning.resident_groups / 2,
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
    for (int bin = BIN_GROUP_HASH; bin < BIN_SPLIT; bin++) {
        bool may_be_long = bin != BIN_GROUP_HASH && s->C.ncols > GROUP_PRODUCTS;
        for (int in_place = 0; in_place <= may_be_long; in_place++)
            WF_GROUPS(run, &product->program, "sum_by_group", s->sizes[bin], BIN_ARGUMENTS(s, bin),
                      WF_PATTERN(s->C), WF_U64(s->A.first), WF_FACTORS(product, s->A, s->B),
                      WF_BUFFER(s->C.val), WF_U32(in_place), WF_BUFFER(paths));
    }
    if (s->index) sum_split_rows(run, s, product);
}

wf_gpu_matrix wf_gpu_masked_rows(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                 wf_gpu_matrix B) {
    int mark = run->held_count;
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    wf_buffer *work = wf_gpu_count_work(run, A, B);
    wf_buffer *hits = wf_gpu_zeros(run, wf_gpu_words(mask.nvals), sizeof(uint32_t));
    wf_gpu_matrix z = wf_gpu_product_values(run, &product, mask, A, B, true);
    WF_TEAMS(run, &product.program, "masked_rows", A.nvals, WF_U64(A.nrows), WF_PATTERN(A), WF_PATTERN(B),
             WF_BUFFER(work), WF_PATTERN(mask), WF_FACTORS(&product, A, B), WF_BUFFER(z.iso ? NULL : z.val),
             WF_BUFFER(hits));
    wf_gpu_drop(run, work);
    return wf_gpu_keep(run, mark, wf_gpu_marked(run, z, hits));
}

static void pattern_by_bins(wf_gpu_run *run, spgemm *s) {
    uint64_t words = wf_gpu_words(s->B.ncols);
    bin_rows(run, s);
    s->C.ptr = wf_gpu_zeros(run, s->A.nrows + 1, sizeof(int64_t));
    if (s->sizes[BIN_SPLIT]) mark_split_rows(run, s);
    if (s->sizes[BIN_GLOBAL_DENSE]) make_scratch(run, s);
    form_pattern(run, s);
    wf_gpu_scan(run, s->C.ptr, s->A.nrows);
    s->C.nvals = (int64_t)wf_gpu_read(run, s->C.ptr, s->A.nrows);
    s->C.col = wf_gpu_new_columns(run, s->C.nvals);
    form_pattern(run, s);
    WF_THREADS(run, NULL, "list_split", s->sizes[BIN_SPLIT] * words, LIST_ARGUMENTS(s, BIN_SPLIT),
               WF_U64(words), WF_BUFFER(s->index), WF_PATTERN(s->C));
    wf_gpu_drop(run, s->scratch);
}

wf_gpu_matrix wf_gpu_gustavson(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix excluded, wf_gpu_matrix A,
                               wf_gpu_matrix B, wf_buffer *work) {
    int mark = run->held_count;
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    spgemm s = {.A = A, .B = B, .excluded = excluded, .work = work};
    s.C = (wf_gpu_matrix){GrB_BOOL, A.nrows, B.ncols, .first = A.first, .layout = WF_CSR, .iso = true};
    pattern_by_bins(run, &s);
    if (!product.iso && !wf_gpu_sums_atomically(product.semiring)) {
        wf_gpu_dots dots = {s.C, wf_gpu_sorted(run, A), wf_gpu_transpose(run, B), NULL};
        return wf_gpu_keep(run, mark, wf_gpu_form_dots(run, job, &dots));
    }
    s.C = wf_gpu_product_values(run, &product, s.C, A, s.B, true);
    if (!product.iso) form_sums(run, &s, &product);
    return wf_gpu_keep(run, mark, s.C);
}
