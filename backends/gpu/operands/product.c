/* What all products share. */
#include "backends/gpu/operands/product.h"

/* Roughly what transposing holds for an entry, values aside: both patterns, and the sort's arrays. */
#define TRANSPOSE_BYTES 40

static void find_position(wf_gpu_run *run, wf_gpu_product *product, const wf_job *job) {
    GrB_BinaryOp multiply = job->product.semiring->multiply;
    wf_gpu_index index = multiply->code == WF_OP_FIRSTI    ? WF_INDEX_I
                         : multiply->code == WF_OP_SECONDJ ? WF_INDEX_J
                                                           : WF_INDEX_K;
    const wf_store *A = job->A, *B = job->B;
    int64_t inner = (int64_t)(job->transpose_a ? A->nrows : A->ncols);
    if (index == WF_INDEX_K) {
        product->ids = wf_gpu_ids(run, job->inner_ids, 0, inner);
    } else if (job->kind == WF_JOB_MXV || job->kind == WF_JOB_VXM) {
        /* Their kernels call the output's position i. The vector's other index is 0. */
        index = (index == WF_INDEX_I) == (job->kind == WF_JOB_MXV) ? WF_INDEX_I : WF_INDEX_ZERO;
        if (index == WF_INDEX_I) product->ids = wf_gpu_ids(run, job->col_ids, 0, (int64_t)job->ncols);
    } else if (index == WF_INDEX_I) {
        product->ids = wf_gpu_ids(run, job->row_ids, 0, (int64_t)(job->transpose_a ? A->ncols : A->nrows));
    } else {
        product->ids = wf_gpu_ids(run, job->col_ids, 0, (int64_t)(job->transpose_b ? B->nrows : B->ncols));
    }
    product->position = (uint32_t)index + 4 * (uint32_t)multiply->offset;
}

static bool has_equal_terms(GrB_BinaryOp multiply, bool x_iso, bool y_iso) {
    return !wf_is_positional(multiply) && (x_iso || !wf_reads_x(multiply)) &&
           (y_iso || !wf_reads_y(multiply));
}

bool wf_gpu_counts(GrB_Semiring semiring, bool x_iso, bool y_iso) {
    return !wf_is_idempotent(semiring->add->op) && has_equal_terms(semiring->multiply, x_iso, y_iso);
}

void wf_gpu_product_open(wf_gpu_run *run, wf_gpu_product *product, const wf_job *job, bool x_iso,
                         bool y_iso) {
    GrB_BinaryOp multiply = job->product.semiring->multiply;
    product->semiring = job->product.semiring;
    product->iso =
        wf_is_idempotent(job->product.semiring->add->op) && has_equal_terms(multiply, x_iso, y_iso);
    product->ids = NULL;
    product->position = 0;
    wf_gpu_semiring_program(run, &product->program, product->iso ? NULL : job->product.semiring);
    if (wf_is_positional(multiply)) find_position(run, product, job);
}

void wf_gpu_product_keep_values(wf_gpu_run *run, wf_gpu_product *product) {
    if (product->iso) wf_gpu_semiring_program(run, &product->program, product->semiring);
    product->iso = false;
}

/* The one value of all terms, if it takes no launch to form; or NULL. */
static wf_buffer *known_term(wf_gpu_run *run, GrB_BinaryOp multiply, wf_gpu_matrix x, wf_gpu_matrix y) {
    if (multiply->code == WF_OP_FIRST && x.type == multiply->ztype) return x.val;
    if (multiply->code == WF_OP_SECOND && y.type == multiply->ztype) return y.val;
    return multiply->code == WF_OP_PAIR ? wf_gpu_one(run, multiply->ztype).val : NULL;
}

wf_gpu_matrix wf_gpu_product_values(wf_gpu_run *run, const wf_gpu_product *product, wf_gpu_matrix pattern,
                                    wf_gpu_matrix x, wf_gpu_matrix y, bool seeded) {
    GrB_Monoid add = product->semiring->add;
    wf_buffer *known = product->iso ? known_term(run, product->semiring->multiply, x, y) : NULL;
    if (known)
        return wf_gpu_with_values(run, pattern, (wf_gpu_matrix){add->op->ztype, .iso = true, .val = known},
                                  NULL);
    wf_gpu_matrix z = wf_gpu_like(run, pattern, add->op->ztype, product->iso);
    if (product->iso) {
        wf_gpu_map(run, z, NULL, product->semiring->multiply, wf_gpu_operand_of(x, NULL),
                   wf_gpu_operand_of(y, NULL), NULL);
    } else if (seeded && wf_gpu_ok(run)) {
        uint64_t seed = 0;
        wf_monoid_seed(add, &seed);
        wf_gpu_fill(run, z.val, seed, z.type->size, wf_gpu_places(&z));
    }
    return z;
}

bool wf_gpu_transpose_has_paid(const wf_gpu_run *run, wf_store *s, int64_t entries, double saving) {
    int64_t cost = run->gpu->tuning.transpose_cost * entries;
    bool has_room = wf_gpu_spare(run) / (TRANSPOSE_BYTES + 2 * s->type->size) > (uint64_t)entries + s->ncols;
    bool has_paid =
        wf_store_cache_has_paid(s, WF_CACHE_TRANSPOSE, saving < (double)cost ? (int64_t)saving : cost, cost);
    return has_room && has_paid;
}

bool wf_gpu_needs_blocks(const wf_gpu_run *run, const wf_store *s, uint64_t others) {
    if (run->block_parts) return true;
    if (!s->on_host || s->layout != WF_CSR) return false;
    wf_device *device = run->gpu->device;
    uint64_t widest = s->iso || s->type->size < sizeof(uint32_t) ? sizeof(uint32_t) : s->type->size;
    return wf_gpu_row_bytes(s, 0, (int64_t)s->nrows) + others > wf_device_budget(device) ||
           (uint64_t)s->nvals * widest > wf_device_about(device)->max_buffer;
}

uint64_t wf_gpu_block_bytes(const wf_gpu_run *run) {
    uint64_t bytes = wf_gpu_spare(run), cap = wf_device_about(run->gpu->device)->max_buffer;
    return (bytes < cap ? bytes : cap) / (uint64_t)(run->block_parts ? run->block_parts : 2);
}
