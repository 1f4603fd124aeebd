/* NumPy's .npy arrays, of which SciPy's .npz is a zip archive. After the magic come a version of two bytes,
 * the size of the header, and the header: a Python dictionary of the type, the order and the shape. */
#ifndef WF_NPY_H
#define WF_NPY_H

#include "semiring/semiring.h"

#define WF_NPY_MAGIC "\x93NUMPY"
enum { WF_NPY_MAGIC_SIZE = 6 };

/* NumPy's letter for a kind of type, which with the size names it, as in "f8"; 0 if it has none. */
static inline char wf_npy_kind(GrB_Type type) {
    if (type == GrB_BOOL) return 'b';
    if (wf_is_complex(type)) return 'c';
    if (type == GrB_FP32 || type == GrB_FP64) return 'f';
    if (type == GrB_INT8 || type == GrB_INT16 || type == GrB_INT32 || type == GrB_INT64) return 'i';
    return type == GrB_UINT8 || type == GrB_UINT16 || type == GrB_UINT32 || type == GrB_UINT64 ? 'u' : 0;
}

#endif
