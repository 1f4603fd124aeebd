/* The seam between the operations and the back ends: one checked operation, C<M> = accum(C, T). */
#ifndef WF_JOB_H
#define WF_JOB_H

#include "matrix/store.h"
#include "weft_operations.h"

#include <math.h>

/* What T is. A and B stand for the operands after any transposing. Vectors are stores of one row, and a
 * store of one row may have any layout in any kind of job. */
typedef enum {
    WF_JOB_MXM,         /* semiring: A B */
    WF_JOB_MXV,         /* semiring: the matrix A times the vector B */
    WF_JOB_VXM,         /* semiring: the vector A times the matrix B */
    WF_JOB_MXM_REDUCE,  /* semiring, binary: the 1 by 1 sum of A B under the mask, which has the product's
                           shape and does not apply to C */
    WF_JOB_EWISE_ADD,   /* binary. If left and right are set they stand in for missing entries (eWiseUnion) */
    WF_JOB_EWISE_MULT,  /* binary */
    WF_JOB_APPLY,       /* unary(A), binary(left, A), binary(A, right) or index_op(A, right) */
    WF_JOB_SELECT,      /* index_op(A, right) */
    WF_JOB_COPY,        /* A: transpose, and assign or extract over whole dimensions */
    WF_JOB_EXTRACT,     /* A(rows, cols) */
    WF_JOB_ASSIGN,      /* C<M>(rows, cols) = accum(C(rows, cols), A), or the constant `left` if A is NULL */
    WF_JOB_REDUCE_ROWS, /* binary: the vector of the sums of A's rows */
    WF_JOB_REDUCE_ALL,  /* binary: the 1 by 1 sum of A; empty if A is */
    WF_JOB_KRONECKER,   /* binary */
    WF_JOB_PERMUTE,     /* weft_permute_select: B is p, index_op may be NULL, right is the thunk */
    WF_JOB_ARGSORT,     /* weft_vector_argsort of A, as GrB_INT64 */
    WF_JOB_GATHER,      /* weft_gather: A is u, B is the index */
    WF_JOB_SCATTER /* weft_scatter_reduce: T(B(k)) is the sum of A(k) under binary, which is also accum */
} wf_job_kind;

/* A borrowed value, already cast to the type of the operator's argument (for a constant assign: to accum's
 * second type, or C's). `value` is NULL if there is none. */
typedef struct {
    const void *value;
    GrB_Type type;
} wf_constant;

/* A borrowed list of indices that are in range. NULL stands for 0 to count - 1, the whole dimension. */
typedef struct {
    const GrB_Index *list;
    GrB_Index count;
} wf_indices;

/* What becomes of the whole steps that weft_vxm_visit_levels makes before its last. */
typedef struct {
    bool wanted;      /* the caller wants their entries, and not just their number */
    int64_t count;    /* set by the back end, if it makes any */
    wf_store *passed; /* likewise, if wanted: for each of their entries, its step from 1, in GrB_INT32 */
} wf_levels;

/* A vector that a fused call is going to update with a VXM's result, offered so that the back end may do so.
 */
typedef struct {
    wf_store *store;   /* as the caller has it: not aligned, and perhaps not on the host */
    bool in_place;     /* nothing but the call refers to the store, so the result may be written into it */
    bool follows;      /* while doing so, the back end may go on from the results, and leave those out */
    double limit;      /* of a bound: it goes on only from sums that are no worse than this */
    wf_levels *levels; /* of a visit: if not NULL, it goes on only by whole steps */
    bool pattern_only; /* of a visit: the result's values will be dropped, so they may be the store's own */

    bool written; /* set by the back end: it has updated the store; a job that fails has not */
    bool applied; /* likewise, of a bound: the result has just the sums that beat its entries */
    bool settled; /* likewise, of a bound: the result is all of its new entries, and nothing remains to do */
} wf_offer;

/* What a back end says of its run, for the trace. The strings outlive the job. */
typedef struct {
    const char *kernel, *device;
    const char *note; /* why it declined */
    uint64_t bytes_to_device, bytes_from_device;
} wf_report;

typedef struct {
    wf_job_kind kind;
    const char *name; /* the public function */

    GrB_Type type; /* the output's type and shape */
    GrB_Index nrows, ncols;
    wf_store *C;   /* its old entries; NULL if it has none, or none that could matter */
    bool in_place; /* nothing but the output and this job refers to C, which may still be the mask, A or B */
    wf_store *spare; /* in place of C: the old store, free to overwrite even if it is A or B; or NULL */
    GrB_BinaryOp accum;

    wf_store *mask; /* NULL admits everything, and is never complemented */
    bool mask_structural, mask_complement, replace;

    wf_store *A, *B;
    bool transpose_a, transpose_b; /* never set for a vector */

    GrB_Semiring semiring;
    GrB_BinaryOp binary;
    GrB_Monoid monoid; /* a reduction's monoid, if the caller gave one; binary is its operator */
    GrB_UnaryOp unary;
    GrB_IndexUnaryOp index_op;
    wf_constant left, right;
    wf_indices rows, cols; /* a vector's list is cols. In an assign of A, the last of equal indices wins */
    bool vector;           /* a vector operation: index operators get (position, 0) */
    bool descending;
    weft_direction direction;
    wf_offer *bound;   /* or NULL; the monoid is MIN or MAX */
    wf_offer *visit;   /* or NULL; it is also the mask, complemented and structural */
    bool generic_only; /* for validation: use no kernel that is specialised for a semiring */

    /* After alignment, the true indices of the output's rows and columns (the product's, for MXM_REDUCE)
     * and of a product's inner dimension, for index and positional operators. NULL: the index itself. */
    const GrB_Index *row_ids, *col_ids, *inner_ids;

    wf_report *report; /* never NULL */
} wf_job;

/* Whether the job combines a matrix with its own transpose, so that T has a symmetric pattern. */
static inline bool wf_job_mirrors(const wf_job *job) {
    return (job->kind == WF_JOB_EWISE_ADD || job->kind == WF_JOB_EWISE_MULT) && job->A == job->B &&
           job->transpose_a != job->transpose_b;
}

/* Whether the job relaxes a full vector from itself, to a fixed point where each position has the least value
 * of its connected set. */
static inline bool wf_job_settles_by_sets(const wf_job *job) {
    const wf_offer *bound = job->bound;
    return bound && bound->follows && bound->limit == INFINITY && bound->store == job->A &&
           (job->type == GrB_INT32 || job->type == GrB_INT64) && job->semiring->add->op->code == WF_OP_MIN &&
           job->semiring->multiply->code == WF_OP_FIRST && (GrB_Index)job->A->nvals == job->ncols &&
           job->B->nvals != 0 && job->B->symmetry >= WF_SYMMETRIC_PATTERN && !job->inner_ids && !job->col_ids;
}

/* A streamed product's row filter, with its vectors as arrays over the job's rows and columns. */
typedef struct {
    bool drop_diagonal; /* compares true indices */
    weft_scaling scaling;
    const double *row_scale, *col_scale;
    bool has_min_value;
    double min_value;
    uint64_t top_k;
} wf_row_filter;

/* A streamed product. Its job is an aligned WF_JOB_MXM with no mask, C or accum, of the semiring's type. */
typedef struct {
    wf_row_filter filter;
    uint64_t memory; /* the host budget; never 0 */
    uint64_t num_chunks;
    weft_chunk_sink sink;
    void *context;
} wf_stream;

/* The answer of a back end that passes a job on. It has changed nothing, and report->note says why. */
#define WF_DECLINED ((GrB_Info)2)

typedef struct {
    const char *name;
    /* Whether it takes jobs as the caller gave them. If not, it gets them aligned: every store plain, and
     * every dimension within WF_MAX_PLAIN. */
    bool takes_dictionaries;
    /* Does the whole job, write-back included, and gives a reference to the output's new store. That may be
     * C itself, changed, if job->in_place; a failure leaves C's entries as they were. */
    GrB_Info (*run)(wf_store **result, const wf_job *job);
    /* Builds the caches of weft_matrix_prepare for a plain store. May be NULL. */
    GrB_Info (*prepare)(wf_store *A);
} wf_backend;

/* Never declines. */
extern const wf_backend wf_cpu_backend;

/* Its sum of a host store's entries, without a job. False if there are none, or too many to add at once. */
bool wf_cpu_sum_at_once(void *sum, GrB_BinaryOp op, const wf_store *A);

#endif
