/* Peeling edges by their support. */
#ifndef WF_TRUSS_H
#define WF_TRUSS_H

#include "algorithms/common/graph.h"

typedef enum { WF_LEVEL_OF_THE_REMOVED, WF_SUPPORT_OF_THE_REST } wf_peel_result;

/* S is as wf_count_support gives it. Peels its edges as wf_peel does, and replaces it by that result. */
GrB_Info wf_peel_edges(GrB_Matrix S, int64_t last, wf_peel_result wanted);

#endif
