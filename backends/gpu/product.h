/* Products of matrices that are on a device. */
#ifndef WF_GPU_PRODUCT_H
#define WF_GPU_PRODUCT_H

#include "backends/gpu/costs.h"
#include "backends/gpu/jobs.h"
#include "backends/gpu/program.h"
#include "backends/stream.h"

/* The indices of A(i,k) B(k,j) that a positional operator may give, as kernels/semiring.cl numbers them. */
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

/* The table of hubs (kernels/common.cl) of A, which is s or its transpose as this run loaded it; or NULL. It
 * is built once the `saving`s of these calls, in entries read, cover its cost, and only if there is room. */
wf_buffer *wf_gpu_hubs(wf_gpu_run *run, wf_store *s, bool transposed, wf_gpu_matrix A, double saving);

/* Adds `saving`, in entries read, to what a transpose of s would have saved. Tells whether that now covers
 * the cost of one, and there is room to make it. */
bool wf_gpu_transpose_has_paid(const wf_gpu_run *run, wf_store *s, int64_t entries, double saving);

/* The bit rows (kernels/common.cl) of two operands, which may be one table. */
typedef struct {
    wf_buffer *a, *b;
    wf_gpu_columns columns;
} wf_gpu_bit_rows;

/* For counting (A BT') under the mask. All is zero unless they repay and there is room. */
wf_gpu_bit_rows wf_gpu_pack_rows(wf_gpu_run *run, wf_gpu_matrix mask, wf_gpu_matrix A, wf_gpu_matrix BT);

/* A B over CSR operands, with sorted rows. A may be a block. */
wf_gpu_matrix wf_gpu_multiply(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B);

/* Tells whether the product counts equal terms, and enough of them in a few columns to repay bit rows; if so,
 * *T = A B. A may be a block. */
bool wf_gpu_count_crowded(wf_gpu_run *run, wf_gpu_matrix *T, const wf_job *job, wf_gpu_matrix A,
                          wf_gpu_matrix B);

/* A B for a complete B, where the product is iso or sums atomically. A may be a block. */
wf_gpu_matrix wf_gpu_multiply_complete(wf_gpu_run *run, const wf_gpu_product *product, wf_gpu_matrix A,
                                       wf_gpu_matrix B);

/* Tells whether A or B is diagonal and worth scaling by; if so, *T = A B. */
bool wf_gpu_scale(wf_gpu_run *run, wf_gpu_matrix *T, GrB_BinaryOp multiply, wf_gpu_matrix A, wf_gpu_matrix B);

/* The entries of A B that a sorted mask lacks. The others' terms are not formed. */
wf_gpu_matrix wf_gpu_multiply_outside(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                      wf_gpu_matrix B);

/* (A B) at the entries of a sorted mask, by rows. The semiring sums atomically. */
wf_gpu_matrix wf_gpu_masked_rows(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                 wf_gpu_matrix B);

/* The same by dot products, given B's transpose. All three have sorted rows. */
wf_gpu_matrix wf_gpu_masked_dot(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                wf_gpu_matrix BT);

/* What a stream's filter leaves of a block of the job's product, with a value for each entry. `counts` has
 * its pattern, if there is a min_count. `col_ids` and `col_scale` are the job's and the filter's, on the
 * device. */
wf_gpu_matrix wf_gpu_filter_rows(wf_gpu_run *run, const wf_job *job, const wf_row_filter *filter,
                                 wf_gpu_matrix block, wf_gpu_matrix counts, wf_buffer *col_ids,
                                 wf_buffer *col_scale);

#endif
