/* The seam between the operations and the back ends: one checked operation, C<M> = accum(C, T). */
#ifndef WF_JOB_H
#define WF_JOB_H

#include "matrix/store.h"
#include "weft_operations.h"

#include <math.h>

/* What T is. A and B stand for the operands after any transposing. Vectors are stores of one row, and a
 * store of one row may have any layout in any kind of job. */
typedef enum {
    /* These use job->product. */
    WF_JOB_MXM,        /* A B */
    WF_JOB_MXV,        /* the matrix A times the vector B */
    WF_JOB_VXM,        /* the vector A times the matrix B */
    WF_JOB_MXM_REDUCE, /* the 1 by 1 sum of A B under the mask, which has the product's shape */

    /* These use job->op. */
    WF_JOB_EWISE_ADD,   /* binary. If left and right are set they stand in for missing entries (eWiseUnion) */
    WF_JOB_EWISE_MULT,  /* binary */
    WF_JOB_APPLY,       /* unary(A), binary(left, A), binary(A, right) or index(A, right) */
    WF_JOB_SELECT,      /* index(A, right) */
    WF_JOB_REDUCE_ROWS, /* binary: the vector of the sums of A's rows */
    WF_JOB_REDUCE_ALL,  /* binary: the 1 by 1 sum of A; empty if A is */
    WF_JOB_KRONECKER,   /* binary */
    WF_JOB_PERMUTE,     /* weft_permute_select: B is p, index may be NULL, and right is the thunk */
    WF_JOB_SCATTER, /* weft_scatter_reduce: T(B(k)) is the sum of A(k) under binary, which is also accum */

    /* These use job->region. */
    WF_JOB_EXTRACT, /* A(rows, cols) */
    WF_JOB_ASSIGN,  /* C<M>(rows, cols) = accum(C(rows, cols), A), or the constant `value` if A is NULL */

    WF_JOB_ARGSORT,       /* weft_vector_argsort of A, as GrB_INT64; it uses job->descending */
    WF_JOB_COPY,          /* A: transpose, and assign or extract over whole dimensions */
    WF_JOB_GATHER,        /* weft_gather: A is u, B is the index */
    WF_JOB_CONNECTED_MIN, /* weft_connected_min of the full vector A over the graph B */

    /* Searches use job->product, and have two outputs (see wf_search_result). They update the vector C, which
     * is never NULL, with the vector A times the matrix B. They have no mask, accumulator or transposing. */
    WF_JOB_VISIT,         /* C takes the entries that it lacks */
    WF_JOB_RELAX,         /* C takes the entries that beat its own; the monoid is MIN or MAX */
    WF_JOB_VISIT_CLOSURE, /* VISIT, repeated from its frontier until that is empty */
    WF_JOB_RELAX_CLOSURE, /* RELAX, repeated from the part of its frontier that is within the limit */

    WF_JOB_KINDS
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

typedef struct {
    GrB_Semiring semiring;
    weft_direction direction;
    GrB_Monoid monoid; /* of MXM_REDUCE */
    bool pattern_only; /* of a visit: the frontier is the pattern of what C took, as GrB_BOOL true */
    bool wants_levels; /* of VISIT_CLOSURE */
    bool device_only;  /* of RELAX_CLOSURE: if no device does it by buckets, it is left undone */
    double limit;      /* of RELAX_CLOSURE; never NaN */
} wf_job_product;

typedef struct {
    GrB_BinaryOp binary;
    GrB_UnaryOp unary;
    GrB_IndexUnaryOp index;
    wf_constant left, right;
    GrB_Monoid monoid; /* a reduction's monoid, if the caller gave one; binary is its operator */
} wf_job_op;

typedef struct {
    wf_indices rows, cols; /* a vector's list is cols. In an assign of A, the last of equal indices wins */
    wf_constant value;
} wf_job_region;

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

    bool vector;       /* a vector operation: index operators get (position, 0) */
    bool generic_only; /* for validation: use no kernel that is specialised for a semiring */

    union { /* the kind says which */
        wf_job_product product;
        wf_job_op op;
        wf_job_region region;
        bool descending;
    };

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

static inline bool wf_is_search(wf_job_kind kind) {
    return kind == WF_JOB_VISIT || kind == WF_JOB_RELAX || kind == WF_JOB_VISIT_CLOSURE ||
           kind == WF_JOB_RELAX_CLOSURE;
}

/* Whether it is a closure that goes on to all that can be reached. */
static inline bool wf_searches_all(const wf_job *job) {
    return job->kind == WF_JOB_VISIT_CLOSURE ||
           (job->kind == WF_JOB_RELAX_CLOSURE && job->product.limit == INFINITY &&
            job->product.semiring->add->op->code == WF_OP_MIN);
}

static inline bool wf_is_product(wf_job_kind kind) {
    return kind == WF_JOB_MXM || kind == WF_JOB_MXV || kind == WF_JOB_VXM || kind == WF_JOB_MXM_REDUCE ||
           wf_is_search(kind);
}

/* For code that takes jobs of any kind: each part of the union, or zeros if the kind has no such part. */
static inline wf_job_product wf_product_of(const wf_job *job) {
    return wf_is_product(job->kind) ? job->product : (wf_job_product){0};
}

static inline wf_job_region wf_region_of(const wf_job *job) {
    return job->kind == WF_JOB_EXTRACT || job->kind == WF_JOB_ASSIGN ? job->region : (wf_job_region){0};
}

/* A fused reduction's monoid counts as its operator. */
static inline wf_job_op wf_op_of(const wf_job *job) {
    switch (job->kind) {
    case WF_JOB_MXM_REDUCE: return (wf_job_op){job->product.monoid->op, .monoid = job->product.monoid};
    case WF_JOB_EWISE_ADD:
    case WF_JOB_EWISE_MULT:
    case WF_JOB_APPLY:
    case WF_JOB_SELECT:
    case WF_JOB_REDUCE_ROWS:
    case WF_JOB_REDUCE_ALL:
    case WF_JOB_KRONECKER:
    case WF_JOB_PERMUTE:
    case WF_JOB_SCATTER: return job->op;
    default: return (wf_job_op){0};
    }
}

/* The source of one of the job's operators that has no function, so that only a device can run it; or NULL.
 */
static inline const wf_source *wf_source_only(const wf_job *job) {
    wf_job_op op = wf_op_of(job);
    GrB_Semiring semiring = wf_product_of(job).semiring;
    GrB_BinaryOp ops[] = {job->accum, op.binary, semiring ? semiring->add->op : NULL,
                          semiring ? semiring->multiply : NULL};
    for (int k = 0; k < 4; k++)
        if (wf_is_source_only(ops[k])) return &ops[k]->source;
    if (op.unary && op.unary->source.only) return &op.unary->source;
    return op.index && op.index->source.only ? &op.index->source : NULL;
}

/* What a search gives. The caller releases the stores. */
typedef struct {
    wf_store *updated;  /* C's new entries; it may be C itself if job->in_place */
    wf_store *frontier; /* the entries that C took; of a closure, those that it did not go on from */
    wf_store *levels;   /* if wanted: for each entry that C took, its step from 1, in GrB_INT32 */
    int64_t steps;      /* of VISIT_CLOSURE, with the last, which finds nothing */
} wf_search_result;

/* The answer of a back end that passes a job on. It has changed nothing, and report->note says why. */
#define WF_DECLINED ((GrB_Info)2)

/* The same from `search`, if the search is not to be tried by parts on this back end either. */
#define WF_HANDED_BACK ((GrB_Info)3)

typedef enum { WF_ROLE_OUTPUT, WF_ROLE_MASK, WF_ROLE_A, WF_ROLE_B, WF_ROLES } wf_role;

struct wf_former;
struct wf_plan;
struct wf_stream;

typedef struct wf_backend {
    const char *name;
    /* Whether it takes jobs as the caller gave them. If not, it gets them aligned: every store plain, and
     * every dimension within WF_MAX_PLAIN. */
    bool takes_dictionaries;
    /* Does the whole job, write-back included, and gives a reference to the output's new store. That may be
     * C itself, changed, if job->in_place; a failure leaves C's entries as they were. */
    GrB_Info (*run)(wf_store **result, const wf_job *job);
    /* Builds the caches of weft_matrix_prepare for a plain store. May be NULL. */
    GrB_Info (*prepare)(wf_store *A);
    /* Runs an aligned search; a failure leaves C's entries as they were. If this is NULL or declines, the
     * search is made of simpler jobs on the same back end (see backends/search.h). */
    GrB_Info (*search)(const struct wf_backend *self, wf_search_result *result, const wf_job *job);
    /* Returns once all the work that it has queued is done, with any failure of that work. May be NULL. */
    GrB_Info (*wait)(const struct wf_backend *self);
    /* Whether it takes this operand of the job, a bitmap or full matrix, as it is. If not, or if this is
     * NULL, it gets the matrix in CSR. */
    bool (*takes_dense)(const wf_job *job, wf_role role);
    /* May leave the transpose of a stream's operand in the store's cache, sooner than the host would. May be
     * NULL. */
    void (*transpose)(const struct wf_backend *self, wf_store *s, bool pattern_only);
    /* Prepares to form a streamed product whose mask, if any, is complemented (see backends/stream.h). The
     * caller closes a former that is given, even with a failure. If this is NULL, each chunk is a job for
     * `run`. */
    GrB_Info (*stream)(const struct wf_backend *self, struct wf_former **former, const struct wf_plan *plan,
                       const struct wf_stream *stream);
} wf_backend;

/* Never declines. */
extern const wf_backend wf_cpu_backend;

/* Fills its thresholds from the machine and from WEFT_TUNING. */
GrB_Info wf_cpu_tune(void);

/* Its sum of a host store's entries, without a job. False if there are none, or too many to add at once. */
bool wf_cpu_sum_at_once(void *sum, GrB_BinaryOp op, const wf_store *A);

#endif
