/* Joins of sparse matrices, for listing triangles and matching patterns. Include weft.h rather than this
 * part. */
#ifndef WEFT_JOIN_H
#define WEFT_JOIN_H

#include "GraphBLAS.h"

#ifdef __cplusplus
extern "C" {
#endif

#define WEFT_MAX_JOIN 8

/* Tuples of `width` indices each, one after another, borrowed until the sink returns. */
typedef struct {
    uint64_t count;
    int width;
    const GrB_Index *indices;
    double progress; /* a rough share of the work that is done, with these tuples */
} weft_tuples;

/* Returns GrB_SUCCESS to go on. Anything else ends the run and is returned to its caller. */
typedef GrB_Info (*weft_tuple_sink)(const weft_tuples *tuples, void *context);

/* The conditions on place k of a tuple x. Only patterns matter, and only places j below k may be named. */
typedef struct {
    GrB_Matrix link[WEFT_MAX_JOIN]; /* unless NULL, link[j] has an entry at (x[j], x[k]) */
    GrB_Vector domain;              /* unless NULL, it has an entry at x[k] */
    unsigned below;                 /* bit j set: x[k] < x[j] */
    unsigned differs;               /* bit j set: x[k] != x[j] */
} weft_join_step;

/* Finds every tuple of `width` indices that meets steps[0] to steps[width - 1], in lexicographic order.
 * Each step expands a chunk of shorter tuples through one link and intersects with the others: on the CPU
 * under the back ends "auto" and "cpu", on the device under a GPU's, and otherwise by masked products.
 *
 * width runs from 1 to WEFT_MAX_JOIN. Every step but the first has a link, and a lone step has a domain
 * (GrB_INVALID_VALUE). All links and domains have one size (GrB_DIMENSION_MISMATCH), which is below 2^31
 * (GrB_NOT_IMPLEMENTED). The sink is called on the caller's thread. Either of count and sink may be NULL;
 * *count is the number of tuples found, also when the sink stops the run. Chunks fit weft_get_memory(), but
 * for the expansion of one tuple. */
GrB_Info weft_join(uint64_t *count, weft_tuple_sink sink, void *context, const weft_join_step *steps,
                   int width);

#ifdef __cplusplus
}
#endif
#endif
