/* A matrix as bytes, in pieces, so that a file needs no second copy in memory. docs/graphblas.md gives the
 * format, which carries a version and a checksum. */
#ifndef WF_SERIALIZE_H
#define WF_SERIALIZE_H

#include "GraphBLAS.h"

/* Each moves exactly `size` bytes, or fails with the error text set. */
typedef GrB_Info (*wf_byte_sink)(const void *bytes, size_t size, void *context);
typedef GrB_Info (*wf_byte_source)(void *bytes, size_t size, void *context);

/* Writes the bytes of GrB_Matrix_serialize. GrB_Matrix_serializeSize gives their exact number. */
GrB_Info wf_serialize(GrB_Matrix A, wf_byte_sink write, void *context);

/* Reads them back from a source that has at most `size` bytes, which also bounds what is allocated. It reads
 * no further than the matrix. `type` may be NULL unless it is a user's. Bytes that are damaged, cut off or
 * of a later version give GrB_INVALID_OBJECT. */
GrB_Info wf_deserialize(GrB_Matrix *A, GrB_Type type, wf_byte_source read, void *context, uint64_t size);

/* The same, and *loops gets the number of entries on the diagonal, which the checks pass anyway. */
GrB_Info wf_deserialize_counting(GrB_Matrix *A, int64_t *loops, GrB_Type type, wf_byte_source read,
                                 void *context, uint64_t size);

#endif
