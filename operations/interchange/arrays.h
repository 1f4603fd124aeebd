/* Between stores and the arrays of import, export, pack and unpack, whose indices have 64 bits. */
#ifndef WF_ARRAYS_H
#define WF_ARRAYS_H

#include "matrix/object.h"

/* A caller's matrix in CSR or CSC, with the number of items that each array has. Indices may be unsorted. */
typedef struct {
    bool by_column, iso;
    const GrB_Index *offsets, *indices;
    const void *values;
    GrB_Index offset_count, index_count, value_count;
} wf_compressed;

/* Checks the arrays and copies them. Short arrays and offsets that fall are GrB_INVALID_VALUE, as are
 * repeated entries unless they are iso. An index out of range is GrB_INDEX_OUT_OF_BOUNDS. */
GrB_Info wf_store_from_compressed(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                  const wf_compressed *arrays);

/* Writes the nrows + 1 offsets of a CSR store on the host. */
void wf_write_offsets(GrB_Index *offsets, const wf_store *s);

#endif
