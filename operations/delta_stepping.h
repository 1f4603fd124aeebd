/* How weft_vxm_relax_all runs unless a device takes it whole. */
#ifndef WF_DELTA_STEPPING_H
#define WF_DELTA_STEPPING_H

#include "backends/job.h"

/* The limit that every value is within. */
static inline double wf_no_limit(GrB_Semiring semiring) {
    return semiring->add->op->code == WF_OP_MIN ? INFINITY : -INFINITY;
}

/* weft_vxm_relax_within with no limit, for checked arguments. A failure may leave d partly improved. */
GrB_Info wf_delta_stepping(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A,
                           double delta);

#endif
