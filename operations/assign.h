/* The two ways into every assign. */
#ifndef WF_ASSIGN_H
#define WF_ASSIGN_H

#include "operations/call/call.h"

/* The index lists as the caller gave them. A vector's list is cols, and its rows are GrB_ALL and 1. */
typedef struct {
    const GrB_Index *rows;
    GrB_Index nrows;
    const GrB_Index *cols;
    GrB_Index ncols;
} wf_region;

GrB_Info wf_assign_object(const wf_call *call, wf_object *A, const wf_region *region);
GrB_Info wf_assign_constant(const wf_call *call, const wf_argument *value, const wf_region *region);

#endif
