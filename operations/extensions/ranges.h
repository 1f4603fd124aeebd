/* Index lists given as GxB_RANGE, GxB_STRIDE or GxB_BACKWARDS. */
#ifndef WF_RANGES_H
#define WF_RANGES_H

#include "operations/assign.h"

static inline bool wf_is_range(const GrB_Index *list, GrB_Index count) {
    return count >= GxB_BACKWARDS && count <= GxB_RANGE && list != GrB_ALL;
}

static inline bool wf_region_has_range(const wf_region *r) {
    return wf_is_range(r->rows, r->nrows) || wf_is_range(r->cols, r->ncols);
}

/* The shape of a region of an object whose shape is `whole`. Ranges are checked, and lists are not. */
GrB_Info wf_region_shape(wf_shape *shape, const wf_region *r, wf_shape whole);

/* wf_extract, and the assign of A or else of the constant, for a region that has a range. */
GrB_Info wf_extract_by_ranges(const wf_call *call, wf_object *A, bool transposed, const wf_region *r);
GrB_Info wf_assign_by_ranges(const wf_call *call, wf_object *A, const wf_argument *constant,
                             const wf_region *r);

#endif
