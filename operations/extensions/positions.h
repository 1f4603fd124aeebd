/* Operations whose binary operator reads its operands' positions, where no job can do that. */
#ifndef WF_POSITIONS_H
#define WF_POSITIONS_H

#include "operations/call/call.h"

static inline bool wf_is_live_and_positional(GrB_BinaryOp op) {
    return wf_is_live(op) && wf_reads_positions(op);
}

/* eWiseMult or kronecker. */
GrB_Info wf_pair_by_position(const wf_call *call, bool kronecker, GrB_BinaryOp op, wf_object *A,
                             wf_object *B);

/* eWiseAdd; or eWiseUnion, if `fills` has its two scalars. */
GrB_Info wf_unite_by_position(const wf_call *call, GrB_BinaryOp op, wf_object *A, wf_object *B,
                              const GrB_Scalar *fills);

/* apply, with the constant as the first operand or the second. Both then have the entry's position. */
GrB_Info wf_bind_by_position(const wf_call *call, GrB_BinaryOp op, wf_object *A, const wf_argument *constant,
                             bool first);

/* mxm, mxv or vxm, over a live semiring whose multiply is an index binary operator. */
GrB_Info wf_multiply_by_position(const wf_call *call, wf_job_kind kind, GrB_Semiring semiring, wf_object *A,
                                 wf_object *B);

#endif
