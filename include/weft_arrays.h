/* Matrices over a caller's arrays, and results as arrays, without copying. Include weft.h rather than this
 * part. Both dimensions must be below 2^31 (GrB_NOT_IMPLEMENTED otherwise). */
#ifndef WEFT_ARRAYS_H
#define WEFT_ARRAYS_H

#include "GraphBLAS.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A = the matrix whose row i holds the entries offsets[i] to offsets[i + 1] - 1 of cols and values. Offsets
 * and columns are int64_t if `wide`, and int32_t if not. A row's columns ascend strictly (GrB_INVALID_VALUE).
 *
 * The values and narrow columns are borrowed. Weft never writes to them, and the caller must leave them as
 * they are until A, and every object computed from it, has been freed or has had its arrays taken. */
GrB_Info weft_matrix_borrow(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                            const void *offsets, const void *cols, bool wide, const void *values);

/* Arrays that are the caller's alone, to read and to write, until weft_arrays_free. */
typedef struct {
    GrB_Type type;
    GrB_Index nrows, ncols, nvals;
    int64_t *offsets; /* nrows + 1 of them; NULL for a vector, as cols is */
    int32_t *cols;    /* ascending within a row */
    void *values;
    void *owner;
} weft_arrays;

/* Move an object's entries into *arrays, and leave it empty. Only what it shares or holds in another form is
 * copied. The vector must have every entry (GrB_INVALID_VALUE). */
GrB_Info weft_matrix_take(weft_arrays *arrays, GrB_Matrix A);
GrB_Info weft_vector_take(weft_arrays *arrays, GrB_Vector v);
void weft_arrays_free(weft_arrays *arrays);

#ifdef __cplusplus
}
#endif
#endif
