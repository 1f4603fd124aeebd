/* Operations on each entry of one input: apply, select and transpose. */
#include "operations/extensions/parts.h"
#include "operations/extensions/positions.h"

static GrB_Info open_with_input(const wf_call *call, wf_job *job, wf_job_kind kind, wf_object *A) {
    WF_RETURN_IF_FAILED(wf_call_open(call, job, kind));
    WF_NEED_HANDLE(A, "the input");
    return GrB_SUCCESS;
}

static GrB_Info finish(const wf_call *call, wf_job *job, GrB_Type type, wf_object *A) {
    return wf_call_finish(call, job, type, wf_shape_of(A, job->transpose_a), A, NULL);
}

static GrB_Info transpose(const wf_call *call, wf_object *A) {
    wf_job job;
    WF_RETURN_IF_FAILED(open_with_input(call, &job, WF_JOB_COPY, A));
    job.transpose_a = !job.transpose_a;
    return finish(call, &job, A->type, A);
}

static GrB_Info apply_unary(const wf_call *call, GrB_UnaryOp op, wf_object *A) {
    wf_job job;
    WF_RETURN_IF_FAILED(open_with_input(call, &job, WF_JOB_APPLY, A));
    WF_NEED_HANDLE(op, "the operator");
    if (op->position) return wf_apply_by_index(call, op->position, A, WF_VALUE(&op->offset, GrB_INT32));
    WF_NEED_CAST(op->xtype, "the operator's input", A->type, "the input");
    job.op.unary = op;
    return finish(call, &job, op->ztype, A);
}

/* The constant is the operator's first input, or its second. */
static GrB_Info apply_bound(const wf_call *call, bool first, GrB_BinaryOp op, wf_object *A,
                            const wf_argument *constant) {
    if (wf_is_live_and_positional(op)) return wf_bind_by_position(call, op, A, constant, first);
    wf_job job;
    wf_value_room room;
    WF_RETURN_IF_FAILED(open_with_input(call, &job, WF_JOB_APPLY, A));
    WF_RETURN_IF_FAILED(wf_check_binary(op, "the operator", false));
    WF_RETURN_IF_FAILED(wf_check_operands(op, first ? op->xtype : A->type, first ? A->type : op->ytype));
    WF_RETURN_IF_FAILED(first ? wf_read_operand(&job.op.left, &room, constant, op->xtype, !wf_reads_x(op))
                              : wf_read_operand(&job.op.right, &room, constant, op->ytype, !wf_reads_y(op)));
    job.op.binary = op;
    if (first) job.transpose_a = job.transpose_b; /* the matrix is the second input */
    return finish(call, &job, op->ztype, A);
}

static GrB_Info by_index(const wf_call *call, wf_job_kind kind, GrB_IndexUnaryOp op, wf_object *A,
                         const wf_argument *thunk) {
    wf_job job;
    wf_value_room room;
    WF_RETURN_IF_FAILED(open_with_input(call, &job, kind, A));
    WF_NEED_HANDLE(op, "the operator");
    if (op->xtype) WF_NEED_CAST(op->xtype, "the operator's input", A->type, "the input");
    if (kind == WF_JOB_SELECT) WF_NEED_CAST(GrB_BOOL, "a truth value", op->ztype, "the operator's result");
    WF_RETURN_IF_FAILED(wf_read_operand(&job.op.right, &room, thunk, op->ytype, false));
    job.op.index = op;
    return finish(call, &job, kind == WF_JOB_SELECT ? A->type : op->ztype, A);
}

GrB_Info wf_apply_by_index(const wf_call *call, GrB_IndexUnaryOp op, wf_object *A, const wf_argument *thunk) {
    return by_index(call, WF_JOB_APPLY, op, A, thunk);
}

static GrB_Info select_by_name(const wf_call *call, GxB_SelectOp op, wf_object *A, GrB_Scalar thunk) {
    WF_NEED_HANDLE(op, "the operator");
    WF_NEED_HANDLE(A, "the input");
    GrB_IndexUnaryOp index_op = wf_index_op_of_select(op, A->type);
    if (!index_op) return wf_refuse_cast(GrB_FP64, "a number", A->type, "the input");
    int64_t zero = 0;
    return by_index(call, WF_JOB_SELECT, index_op, A,
                    op->takes_thunk && thunk ? WF_SCALAR(thunk) : WF_VALUE(&zero, GrB_INT64));
}

GrB_Info GxB_Vector_select(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GxB_SelectOp op, GrB_Vector u,
                           GrB_Scalar thunk, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, select_by_name, op, WF_OBJECT(u), thunk);
}

GrB_Info GxB_Matrix_select(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GxB_SelectOp op, GrB_Matrix A,
                           GrB_Scalar thunk, GrB_Descriptor desc) {
    WF_ON_MATRIX(C, Mask, accum, desc, select_by_name, op, WF_OBJECT(A), thunk);
}

GrB_Info GrB_transpose(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A, GrB_Descriptor desc) {
    WF_ON_MATRIX(C, Mask, accum, desc, transpose, WF_OBJECT(A));
}

GrB_Info GrB_Vector_apply(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_UnaryOp op, GrB_Vector u,
                          GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, apply_unary, op, WF_OBJECT(u));
}

GrB_Info GrB_Matrix_apply(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_UnaryOp op, GrB_Matrix A,
                          GrB_Descriptor desc) {
    WF_ON_MATRIX(C, Mask, accum, desc, apply_unary, op, WF_OBJECT(A));
}

#define DEFINE_FOR_KIND(G, Kind, vector, suffix, T, argument)                                            \
    GrB_Info G##Kind##_apply_BinaryOp1st_##suffix(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum,     \
                                                  GrB_BinaryOp op, T val, GrB_##Kind A,                  \
                                                  GrB_Descriptor desc) {                                 \
        WF_OPERATION(vector, C, Mask, accum, desc, apply_bound, true, op, WF_OBJECT(A), argument);       \
    }                                                                                                    \
    GrB_Info G##Kind##_apply_BinaryOp2nd_##suffix(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum,     \
                                                  GrB_BinaryOp op, GrB_##Kind A, T val,                  \
                                                  GrB_Descriptor desc) {                                 \
        WF_OPERATION(vector, C, Mask, accum, desc, apply_bound, false, op, WF_OBJECT(A), argument);      \
    }                                                                                                    \
    GrB_Info G##Kind##_apply_IndexOp_##suffix(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum,         \
                                              GrB_IndexUnaryOp op, GrB_##Kind A, T val,                  \
                                              GrB_Descriptor desc) {                                     \
        WF_OPERATION(vector, C, Mask, accum, desc, by_index, WF_JOB_APPLY, op, WF_OBJECT(A), argument);  \
    }                                                                                                    \
    GrB_Info G##Kind##_select_##suffix(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum,                \
                                       GrB_IndexUnaryOp op, GrB_##Kind A, T val, GrB_Descriptor desc) {  \
        WF_OPERATION(vector, C, Mask, accum, desc, by_index, WF_JOB_SELECT, op, WF_OBJECT(A), argument); \
    }

#define DEFINE_VARIANT(G, suffix, T, argument)            \
    DEFINE_FOR_KIND(G, Vector, true, suffix, T, argument) \
    DEFINE_FOR_KIND(G, Matrix, false, suffix, T, argument)
#define DEFINE_TYPED(suffix, T, G) DEFINE_VARIANT(G, suffix, T, WF_VALUE(&val, G##suffix))

WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_VARIANT(GrB_, UDT, const void *, WF_VALUE(val, NULL))
DEFINE_VARIANT(GrB_, Scalar, GrB_Scalar, WF_SCALAR(val))
