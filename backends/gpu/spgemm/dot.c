/* The launches of dot.cl. */
#include "backends/gpu/spgemm/spgemm.h"

/* Fused, it writes a partial sum for each lane of `teams` teams; otherwise a value for each entry of the
 * mask. */
static void launch_dot(wf_gpu_run *run, const wf_gpu_product *product, bool fused, uint64_t teams,
                       const wf_gpu_dots *d, wf_gpu_matrix z, wf_buffer *hits) {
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

wf_gpu_matrix wf_gpu_form_dots(wf_gpu_run *run, const wf_job *job, const wf_gpu_dots *d) {
    int mark = run->held_count;
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, d->A.iso, d->BT.iso);
    wf_gpu_matrix z = wf_gpu_product_values(run, &product, d->mask, d->A, d->BT, false);
    wf_buffer *hits = wf_gpu_new(run, wf_gpu_words(d->mask.nvals), sizeof(uint32_t));
    launch_dot(run, &product, false, teams_for(run, d->mask), d, z, hits);
    return wf_gpu_keep(run, mark, wf_gpu_marked(run, z, hits));
}

wf_gpu_matrix wf_gpu_sum_dots(wf_gpu_run *run, const wf_job *job, const wf_gpu_dots *d) {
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

/* ---- By blocks ---- */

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
            wf_gpu_matrix part = wf_gpu_sum_dots(
                run, job, &(wf_gpu_dots){mask, a, wf_gpu_load_rows(run, BT, low, next), NULL});
            total = wf_gpu_keep(run, inner_mark, wf_gpu_union(run, add->ztype, add, total, part, NULL));
        }
        total = wf_gpu_keep(run, mark, total);
    }
    return total;
}

wf_gpu_matrix wf_gpu_sum_dots_by_blocks(wf_gpu_run *run, const wf_job *job) {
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
