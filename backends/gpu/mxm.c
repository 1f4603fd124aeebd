/* Products of two matrices: by dot products under a mask, and otherwise by rows. */
#include "backends/gpu/product.h"

/* The operands of a product by dots. Unless `with_bits` is NULL, a count may use bit rows, and the trace then
 * gives it that name. */
typedef struct {
    wf_gpu_matrix mask, A, BT;
    const char *with_bits;
} dots;

/* Fused, it writes a partial sum for each lane of `teams` teams; otherwise a value for each entry of the
 * mask. */
static void launch_dot(wf_gpu_run *run, const wf_gpu_product *product, bool fused, uint64_t teams,
                       const dots *d, wf_gpu_matrix z, wf_buffer *hits) {
    wf_gpu_matrix mask = d->mask, A = d->A, BT = d->BT;
    wf_buffer *paths = wf_gpu_paths(run);
    int mark = run->held_count;
    wf_gpu_bit_rows bits = {0};
    if (d->with_bits && wf_gpu_counts(product->semiring, A.iso, BT.iso))
        bits = wf_gpu_pack_rows(run, mask, A, BT);
    if (bits.a) run->kernel = d->with_bits;
    WF_TEAMS(run, &product->program, "masked_dot", teams, WF_U64(mask.nvals), WF_U64(teams), WF_U32(fused),
             WF_U64(mask.nrows), WF_PATTERN(mask), WF_PATTERN(A), WF_U64(A.first), WF_PATTERN(BT),
             WF_U64(BT.first), WF_U64(BT.nrows), WF_U32(A.ncols), WF_BUFFER(bits.a), WF_BUFFER(bits.b),
             WF_U32(bits.columns.width), WF_U32(bits.columns.last), WF_FACTORS(product, A, BT),
             WF_BUFFER(z.iso ? NULL : z.val), WF_BUFFER(hits), WF_BUFFER(paths));
    wf_gpu_release(run, mark, NULL, 0);
}

static uint64_t teams_for(const wf_gpu_run *run, wf_gpu_matrix mask) {
    uint64_t words = wf_gpu_words(mask.nvals);
    return words < wf_gpu_max_teams(run) ? words : wf_gpu_max_teams(run);
}

static wf_gpu_matrix form_dots(wf_gpu_run *run, const wf_job *job, const dots *d) {
    int mark = run->held_count;
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, d->A.iso, d->BT.iso);
    wf_gpu_matrix z = wf_gpu_product_values(run, &product, d->mask, d->A, d->BT, false);
    wf_buffer *hits = wf_gpu_new(run, wf_gpu_words(d->mask.nvals), sizeof(uint32_t));
    launch_dot(run, &product, false, teams_for(run, d->mask), d, z, hits);
    return wf_gpu_keep(run, mark, wf_gpu_marked(run, z, hits));
}

wf_gpu_matrix wf_gpu_masked_dot(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                wf_gpu_matrix BT) {
    return form_dots(run, job, &(dots){mask, A, BT, NULL});
}

/* The 1 by 1 sum of all the terms under the mask. */
static wf_gpu_matrix sum_dots(wf_gpu_run *run, const wf_job *job, const dots *d) {
    int mark = run->held_count;
    GrB_BinaryOp add = job->product.semiring->add->op;
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, d->A.iso, d->BT.iso);
    /* The lanes' sums may take a quarter of the free room. */
    uint64_t teams = teams_for(run, d->mask),
             room = wf_gpu_spare(run) / 4 / (WF_TEAM_LANES * add->ztype->size) + 1;
    if (teams > room) teams = room;
    wf_gpu_matrix shares = wf_gpu_new_bitmap(run, add->ztype, (int64_t)teams * WF_TEAM_LANES);
    shares = wf_gpu_product_values(run, &product, shares, d->A, d->BT, false);
    launch_dot(run, &product, true, teams, d, shares, shares.bits);
    return wf_gpu_keep(run, mark, wf_gpu_reduce_all(run, add, shares));
}

/* Whether the mask lists the entries to form. */
static bool follows_mask(const wf_job *job) {
    return job->mask && !job->mask_complement;
}

static wf_gpu_matrix load_a(wf_gpu_run *run, const wf_job *job, int order) {
    int values = wf_reads_x(job->product.semiring->multiply) ? 0 : WF_PATTERN_ONLY;
    return wf_gpu_load(run, job->A, order | values | (job->transpose_a ? WF_TRANSPOSED : 0));
}

static wf_gpu_matrix load_b(wf_gpu_run *run, const wf_job *job, int order, bool transposed) {
    int values = wf_reads_y(job->product.semiring->multiply) ? 0 : WF_PATTERN_ONLY;
    return wf_gpu_load(run, job->B, order | values | (job->transpose_b != transposed ? WF_TRANSPOSED : 0));
}

static bool goes_by_rows(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask) {
    if (!wf_gpu_sums_atomically(job->product.semiring)) return false;
    if (job->product.direction != WEFT_DIRECTION_AUTO) return job->product.direction == WEFT_DIRECTION_PUSH;
    int mark = run->held_count;
    bool by_rows = wf_gpu_rows_beat_dots(run, job, mask, load_a(run, job, WF_AS_CSR));
    wf_gpu_release(run, mark, NULL, 0);
    return by_rows;
}

/* The product at the mask's entries or, if `summed`, the sum of all its terms. */
static wf_gpu_matrix multiply_within(wf_gpu_run *run, const wf_job *job, bool summed) {
    wf_gpu_matrix mask = wf_gpu_mask(run, job, false);
    if (goes_by_rows(run, job, mask)) {
        run->kernel = "masked rows";
        wf_gpu_matrix A = load_a(run, job, WF_AS_CSR), B = load_b(run, job, WF_AS_CSR, false);
        wf_gpu_matrix T = wf_gpu_masked_rows(run, job, mask, A, B);
        return summed ? wf_gpu_reduce_all(run, job->product.monoid->op, T) : T;
    }
    run->kernel = summed ? "masked dot sum" : "masked dot";
    wf_gpu_matrix A = load_a(run, job, WF_AS_SORTED), BT = load_b(run, job, WF_AS_SORTED, true);
    dots d = {mask, A, BT, summed ? "masked dot sum with bit rows" : "masked dot with bit rows"};
    return (summed ? sum_dots : form_dots)(run, job, &d);
}

wf_gpu_result wf_gpu_mxm(wf_gpu_run *run, const wf_job *job) {
    if (follows_mask(job)) return (wf_gpu_result){.T = multiply_within(run, job, false), .masked = true};
    wf_gpu_matrix A = load_a(run, job, WF_AS_CSR), B = load_b(run, job, WF_AS_CSR, false);
    if (job->mask) {
        wf_gpu_matrix mask = wf_gpu_mask(run, job, false);
        return (wf_gpu_result){.T = wf_gpu_multiply_outside(run, job, mask, A, B), .masked = true};
    }
    wf_gpu_result scaled = {0};
    if (wf_gpu_scale(run, &scaled.T, job->product.semiring->multiply, A, B)) return scaled;
    return (wf_gpu_result){.T = wf_gpu_multiply(run, job, A, B)};
}

/* ---- The fused sum ---- */

/* An operand on the host, with sorted rows. */
static wf_store *host_rows(wf_gpu_run *run, wf_store *s, bool transposed) {
    wf_store *flipped = NULL, *rows = NULL;
    if (transposed && wf_gpu_ok(run)) wf_gpu_check(run, wf_store_transposed(&flipped, s, false));
    if (wf_gpu_ok(run)) wf_gpu_check(run, wf_store_as_sorted(&rows, flipped ? flipped : s));
    wf_store_release(flipped);
    return rows;
}

/* The least and the greatest column in some sorted rows. */
static void column_range(const wf_store *s, int64_t first, int64_t end, int64_t *low, int64_t *high) {
    *low = (int64_t)s->ncols;
    *high = -1;
    for (int64_t i = first; i < end; i++) {
        if (s->ptr[i] == s->ptr[i + 1]) continue;
        if (s->col[s->ptr[i]] < *low) *low = s->col[s->ptr[i]];
        if (s->col[s->ptr[i + 1] - 1] > *high) *high = s->col[s->ptr[i + 1] - 1];
    }
}

/* The sum over blocks of rows I and J of (A_I B_J') .* M_IJ. Each entry of the mask lies in exactly one. */
static wf_gpu_matrix sum_blocks(wf_gpu_run *run, const wf_job *job, wf_store *M, wf_store *A, wf_store *BT) {
    GrB_BinaryOp add = job->product.semiring->add->op;
    int mark = run->held_count;
    uint64_t bytes = wf_gpu_block_bytes(run) / (M == A ? 2 : 3); /* a block of each is there at once */
    wf_gpu_matrix total = wf_gpu_like(run, wf_gpu_new_bitmap(run, add->ztype, 1), add->ztype, false);
    for (int64_t first = 0, end; first < (int64_t)M->nrows && wf_gpu_ok(run); first = end) {
        int64_t a_end = wf_gpu_block_end(A, first, bytes), low, high;
        end = wf_gpu_block_end(M, first, bytes);
        if (a_end < end) end = a_end;
        column_range(M, first, end, &low, &high);
        wf_gpu_matrix a = wf_gpu_load_rows(run, A, first, end),
                      mask = M == A ? a : wf_gpu_load_rows(run, M, first, end);
        if (!job->mask_structural) mask = wf_gpu_marked(run, mask, wf_gpu_truth(run, mask));
        int inner_mark = run->held_count;
        for (int64_t next; low <= high && wf_gpu_ok(run); low = next) {
            next = wf_gpu_block_end(BT, low, bytes);
            wf_gpu_matrix part =
                sum_dots(run, job, &(dots){mask, a, wf_gpu_load_rows(run, BT, low, next), NULL});
            total = wf_gpu_keep(run, inner_mark, wf_gpu_union(run, add->ztype, add, total, part, NULL));
        }
        total = wf_gpu_keep(run, mark, total);
    }
    return total;
}

static wf_gpu_matrix sum_by_blocks(wf_gpu_run *run, const wf_job *job) {
    run->kernel = "masked dot sum by blocks";
    wf_store *M = host_rows(run, job->mask, false), *A = host_rows(run, job->A, job->transpose_a);
    wf_store *BT = host_rows(run, job->B, !job->transpose_b);
    wf_gpu_matrix total = {0};
    if (M && A && BT) total = sum_blocks(run, job, M, A, BT);
    wf_store_release(M);
    wf_store_release(A);
    wf_store_release(BT);
    return total;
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
    return (wf_gpu_result){.T = by_blocks ? sum_by_blocks(run, job) : multiply_within(run, job, true)};
}
