/* Operations that pair the entries of two inputs under one binary operator: eWise* and kronecker. */
#include "operations/extensions/parts.h"
#include "operations/extensions/positions.h"

#include <inttypes.h>

static GrB_Info open_pairing(const wf_call *call, wf_job *job, wf_job_kind kind, GrB_BinaryOp op,
                             wf_object *A, wf_object *B) {
    WF_RETURN_IF_FAILED(wf_call_open(call, job, kind));
    WF_RETURN_IF_FAILED(wf_check_binary(op, "the operator", false));
    WF_NEED_HANDLE(A, "the first input");
    WF_NEED_HANDLE(B, "the second input");
    job->op.binary = op;
    return wf_check_operands(op, A->type, B->type);
}

static GrB_Info finish_elementwise(const wf_call *call, wf_job *job, wf_object *A, wf_object *B) {
    wf_shape shape = wf_shape_of(A, job->transpose_a);
    WF_NEED_SHAPE(call->vector, "the first input", shape, "the second", wf_shape_of(B, job->transpose_b));
    return wf_call_finish(call, job, job->op.binary->ztype, shape, A, B);
}

static GrB_Info add(const wf_call *call, GrB_BinaryOp op, wf_object *A, wf_object *B) {
    if (wf_is_live_and_positional(op)) return wf_unite_by_position(call, op, A, B, NULL);
    wf_job job;
    WF_RETURN_IF_FAILED(open_pairing(call, &job, WF_JOB_EWISE_ADD, op, A, B));
    WF_NEED_CAST(op->ztype, "the operator's result", A->type, "the first input");
    WF_NEED_CAST(op->ztype, "the operator's result", B->type, "the second input");
    return finish_elementwise(call, &job, A, B);
}

static GrB_Info multiply(const wf_call *call, GrB_BinaryOp op, wf_object *A, wf_object *B) {
    if (wf_is_live_and_positional(op)) return wf_pair_by_position(call, false, op, A, B);
    wf_job job;
    WF_RETURN_IF_FAILED(open_pairing(call, &job, WF_JOB_EWISE_MULT, op, A, B));
    return finish_elementwise(call, &job, A, B);
}

static GrB_Info kronecker(const wf_call *call, GrB_BinaryOp op, wf_object *A, wf_object *B) {
    if (wf_is_live_and_positional(op)) return wf_pair_by_position(call, true, op, A, B);
    wf_job job;
    WF_RETURN_IF_FAILED(open_pairing(call, &job, WF_JOB_KRONECKER, op, A, B));
    wf_shape a = wf_shape_of(A, job.transpose_a), b = wf_shape_of(B, job.transpose_b), shape;
    if (__builtin_mul_overflow(a.nrows, b.nrows, &shape.nrows) ||
        __builtin_mul_overflow(a.ncols, b.ncols, &shape.ncols))
        return weft_fail(GrB_DIMENSION_MISMATCH,
                         "the product of %" PRIu64 " by %" PRIu64 " and %" PRIu64 " by %" PRIu64
                         " has a dimension past 2^60",
                         a.nrows, a.ncols, b.nrows, b.ncols);
    return wf_call_finish(call, &job, op->ztype, shape, A, B);
}

GrB_Info wf_pair(const wf_call *call, bool is_kronecker, GrB_BinaryOp op, wf_object *A, wf_object *B) {
    return (is_kronecker ? kronecker : multiply)(call, op, A, B);
}

/* A handle that is not live stands for its own operator, which the checks then refuse. */
static GrB_BinaryOp of_monoid(GrB_Monoid monoid) {
    return wf_is_live(monoid) ? monoid->op : (GrB_BinaryOp)monoid;
}

static GrB_BinaryOp add_of(GrB_Semiring semiring) {
    return wf_is_live(semiring) ? semiring->add->op : (GrB_BinaryOp)semiring;
}

static GrB_BinaryOp multiply_of(GrB_Semiring semiring) {
    return wf_is_live(semiring) ? semiring->multiply : (GrB_BinaryOp)semiring;
}

#define DEFINE_FORM(name, Kind, vector, function, Operator, binary)                                          \
    GrB_Info name(Kind C, Kind Mask, GrB_BinaryOp accum, Operator op, Kind A, Kind B, GrB_Descriptor desc) { \
        WF_OPERATION(vector, C, Mask, accum, desc, function, binary, WF_OBJECT(A), WF_OBJECT(B));            \
    }

#define DEFINE_FORMS(name, Kind, vector, function, of_semiring)                   \
    DEFINE_FORM(name##_BinaryOp, Kind, vector, function, GrB_BinaryOp, op)        \
    DEFINE_FORM(name##_Monoid, Kind, vector, function, GrB_Monoid, of_monoid(op)) \
    DEFINE_FORM(name##_Semiring, Kind, vector, function, GrB_Semiring, of_semiring(op))

DEFINE_FORMS(GrB_Vector_eWiseAdd, GrB_Vector, true, add, add_of)
DEFINE_FORMS(GrB_Matrix_eWiseAdd, GrB_Matrix, false, add, add_of)
DEFINE_FORMS(GrB_Vector_eWiseMult, GrB_Vector, true, multiply, multiply_of)
DEFINE_FORMS(GrB_Matrix_eWiseMult, GrB_Matrix, false, multiply, multiply_of)
DEFINE_FORMS(GrB_Matrix_kronecker, GrB_Matrix, false, kronecker, multiply_of)

static GrB_Info unite(const wf_call *call, GrB_BinaryOp op, wf_object *A, GrB_Scalar alpha, wf_object *B,
                      GrB_Scalar beta) {
    if (wf_is_live_and_positional(op))
        return wf_unite_by_position(call, op, A, B, (GrB_Scalar[]){alpha, beta});
    wf_job job;
    wf_value_room left, right;
    WF_RETURN_IF_FAILED(open_pairing(call, &job, WF_JOB_EWISE_ADD, op, A, B));
    WF_RETURN_IF_FAILED(wf_read_operand(&job.op.left, &left, WF_SCALAR(alpha), op->xtype, !wf_reads_x(op)));
    WF_RETURN_IF_FAILED(wf_read_operand(&job.op.right, &right, WF_SCALAR(beta), op->ytype, !wf_reads_y(op)));
    return finish_elementwise(call, &job, A, B);
}

GrB_Info GxB_Vector_eWiseUnion(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_BinaryOp op,
                               GrB_Vector u, GrB_Scalar alpha, GrB_Vector v, GrB_Scalar beta,
                               GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, unite, op, WF_OBJECT(u), alpha, WF_OBJECT(v), beta);
}

GrB_Info GxB_Matrix_eWiseUnion(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_BinaryOp op,
                               GrB_Matrix A, GrB_Scalar alpha, GrB_Matrix B, GrB_Scalar beta,
                               GrB_Descriptor desc) {
    WF_ON_MATRIX(C, Mask, accum, desc, unite, op, WF_OBJECT(A), alpha, WF_OBJECT(B), beta);
}
