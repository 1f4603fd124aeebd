/* Products of a matrix and a vector. plan.c chooses how each is formed. */
#ifndef WF_GPU_SPMV_H
#define WF_GPU_SPMV_H

#include "backends/gpu/operands/product.h"

typedef struct {
    /* What the caller sets. Of the job, only its semiring, direction, matrix and labels are read. */
    wf_gpu_run *run;
    const wf_job *job;
    wf_gpu_matrix u; /* in any layout, and counted unless the job asks for a pull */
    wf_buffer *mask; /* NULL has every bit */
    bool complement;
    double admitted;     /* about how many outputs the mask admits */
    wf_gpu_matrix bound; /* if it has `val`, only the sums that beat its entries are kept */
    wf_store *addend;    /* if not NULL, a pull may add its sums to this vector, should it be full */
    bool may_hash;       /* z may be a hash table */

    /* What the planner finds out. */
    wf_store *matrix;
    bool u_is_x;       /* the vector gives the multiply's first argument */
    bool pulls_as_is;  /* the stored rows are the outputs */
    bool pattern_only; /* the matrix's values are not read */
    bool by_blocks, without_cusparse;
    bool can_push, can_pull; /* the matrix is there that way round, or has repaid its transposing */
    double entries, edges;   /* of the matrix, and about how many are in the rows that u names */

    /* What a variant leaves. */
    wf_gpu_matrix A;   /* as it was read, unless it went by blocks */
    wf_gpu_matrix old; /* the addend, if the sums were added to it */
    wf_gpu_matrix
        z; /* a bitmap, full, or a hash table: CSR with a key for each slot in `col`, and no `ptr` */
    wf_buffer *work; /* of a push into a table: word u.nvals is its number of terms */
    wf_gpu_product product;
} wf_gpu_spmv;

/* T of an MXV or VXM job. */
wf_gpu_result wf_gpu_mxv(wf_gpu_run *run, const wf_job *job);

/* What a search does with the entries of a step, as the kernel take_news describes it. Any part may be
 * absent. */
typedef struct {
    wf_gpu_matrix C; /* a bitmap or full, with values of its own, which the run may overwrite */
    bool in_place;   /* those are the values of the job's own output */
    wf_buffer *levels, *marks;
    uint32_t step, test;
    uint64_t limit;
    int64_t taken; /* adds up the entries */
} wf_gpu_taker;

/* Forms the product and hands its entries to `taker`, in at most three launches and one wait. Gives those
 * that go on, counted, as a bitmap or an unsorted list. */
wf_gpu_matrix wf_gpu_spmv_step(wf_gpu_spmv *m, wf_gpu_taker *taker);

/* The table of hubs (runtime/common.cl) of A, which is s or its transpose as this run loaded it; or NULL. It
 * is built once the `saving`s of these calls, in entries read, cover its cost, and only if there is room. */
wf_buffer *wf_gpu_hubs(wf_gpu_run *run, wf_store *s, bool transposed, wf_gpu_matrix A, double saving);

#endif
