/* What all products share: a semiring's program, its result's values, and operands that go by blocks. */
#ifndef WF_GPU_PRODUCT_H
#define WF_GPU_PRODUCT_H

#include "backends/gpu/operands/resident.h"

/* The indices of A(i,k) B(k,j) that a positional operator may give, as runtime/semiring.cl numbers them. */
typedef enum { WF_INDEX_I, WF_INDEX_K, WF_INDEX_J, WF_INDEX_ZERO } wf_gpu_index;

/* A semiring, made ready for the operands x and y of its multiply. */
typedef struct {
    GrB_Semiring semiring;
    bool iso; /* all of the result's entries are equal, so kernels form only its pattern */
    wf_gpu_program program;
    wf_buffer *ids;
    uint32_t position;
} wf_gpu_product;

/* Whether all terms are equal, and a sum depends on their number. */
bool wf_gpu_counts(GrB_Semiring semiring, bool x_iso, bool y_iso);

/* For the job's semiring, over operands that are iso or not. */
void wf_gpu_product_open(wf_gpu_run *run, wf_gpu_product *product, const wf_job *job, bool x_iso, bool y_iso);

/* Has the kernels form the sums even of a product whose entries are all equal. */
void wf_gpu_product_keep_values(wf_gpu_run *run, wf_gpu_product *product);

#define WF_FACTORS(product, x, y) \
    WF_VALUES(x), WF_VALUES(y), WF_BUFFER((product)->ids), WF_U32((product)->position)

/* Whether threads can add terms to one sum at the same time. If not, only dot products can form it. */
static inline bool wf_gpu_sums_atomically(GrB_Semiring semiring) {
    size_t size = semiring->add->op->ztype->size;
    return size <= 8 && (size & (size - 1)) == 0;
}

/* Gives a result's pattern its values: the one value of an iso product, or else room for the sums, which with
 * `seeded` are ready to be added to. */
wf_gpu_matrix wf_gpu_product_values(wf_gpu_run *run, const wf_gpu_product *product, wf_gpu_matrix pattern,
                                    wf_gpu_matrix x, wf_gpu_matrix y, bool seeded);

/* Whether a store that is on the host is too large to be on the run's device all at once, with `others` more
 * bytes; and the bytes that a block of it may take. */
bool wf_gpu_needs_blocks(const wf_gpu_run *run, const wf_store *s, uint64_t others);
uint64_t wf_gpu_block_bytes(const wf_gpu_run *run);

/* Adds `saving`, in entries read, to what a transpose of s would have saved. Tells whether that now covers
 * the cost of one, and there is room to make it. */
bool wf_gpu_transpose_has_paid(const wf_gpu_run *run, wf_store *s, int64_t entries, double saving);

#endif
