/* Projection of a bipartite graph, where A is any m by n matrix. Include weft.h rather than this part. */
#ifndef WEFT_PROJECT_H
#define WEFT_PROJECT_H

#include "weft_operations.h"

#ifdef __cplusplus
extern "C" {
#endif

/* H(i,j) sums over the rows k that hold both w1 = A(k,i) and w2 = A(k,j). Division follows IEEE 754, but a
 * cosine with a column of zeros is 0. Finite weights whose PRODUCT or FIRST may overflow are
 * GrB_INVALID_VALUE. */
typedef enum {
    WEFT_WEIGHT_AUTO,    /* COUNT if A is GrB_BOOL or `unweighted` is set, and PRODUCT otherwise */
    WEFT_WEIGHT_COUNT,   /* sum of 1: GrB_UINT32 while k has fewer than 2^32 values, then GrB_UINT64 */
    WEFT_WEIGHT_PRODUCT, /* sum of w1 w2; this and all below are GrB_FP64 */
    WEFT_WEIGHT_FIRST,   /* sum of w1 */
    WEFT_WEIGHT_RATIO,   /* sum of w1 / w2 */
    WEFT_WEIGHT_SHARE,   /* sum of w1 / (w1 + w2) */
    WEFT_WEIGHT_NEWMAN,  /* sum of 1 / (degree(k) - 1), with no diagonal */
    WEFT_WEIGHT_JACCARD, /* count / (degree(i) + degree(j) - count) */
    WEFT_WEIGHT_COSINE   /* product / (|column i| |column j|) */
} weft_weighting;

typedef struct {
    GrB_Semiring semiring; /* any semiring, in place of `weight`, which must then be AUTO */
    weft_weighting weight;
    bool onto_rows;  /* A A' rather than A' A */
    bool unweighted; /* takes every stored value as 1 */
    bool no_diagonal;
    bool has_min_weight;
    double min_weight;           /* keeps weights >= this */
    uint64_t top_k;              /* keeps a row's k largest, ties to the smaller index; implies no_diagonal */
    uint64_t memory, num_chunks; /* as in weft_stream_options */
    uint64_t min_count;          /* keeps pairs that share at least this many rows k */
    bool upper;                  /* keeps H(i,j) only for i <= j; not with top_k (GrB_INVALID_VALUE) */
} weft_project_options;

/* H = A' A. Rows are filtered as they are formed. Cost: the sum over k of degree(k)^2 multiplications. */
GrB_Info weft_project(GrB_Matrix *H, GrB_Matrix A, const weft_project_options *options);

/* The same, handed to the sink in chunks as by weft_mxm_stream, so that H need not fit in memory. */
GrB_Info weft_project_stream(weft_chunk_sink sink, void *context, GrB_Matrix A,
                             const weft_project_options *options);

/* Costs the projection without multiplying. It does not allow for min_weight or min_count. */
GrB_Info weft_project_cost(weft_product_cost *cost, GrB_Matrix A, const weft_project_options *options);

/* Deletes Removed's positions from A, stores Added's entries in it, and brings H up to date. Either batch may
 * be NULL. H is what weft_project gave for A and the same options: COUNT or PRODUCT, without min_weight,
 * min_count, upper or top_k (GrB_INVALID_VALUE otherwise). *H and *A are freed and replaced, both or neither.
 * Cost: multiplications for the rows k that are touched, and a pass over A and H to merge the changes. */
GrB_Info weft_project_update(GrB_Matrix *H, GrB_Matrix *A, GrB_Matrix Added, GrB_Matrix Removed,
                             const weft_project_options *options);

/* The semiring over GrB_INT64, GrB_FP32 or GrB_FP64 that has a name such as "plus_times" or "min_plus". The
 * text of GrB_INVALID_VALUE lists the names. */
GrB_Info weft_semiring_parse(GrB_Semiring *semiring, const char *name, GrB_Type type);

#ifdef __cplusplus
}
#endif
#endif
