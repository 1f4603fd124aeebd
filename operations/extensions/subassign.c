/* subassign. Without a mask it is assign. With one, the region is taken out, assigned to, and put back. */
#include "operations/extensions/parts.h"
#include "operations/extensions/ranges.h"

/* The input is A, or else the constant. A `column` of the output meets a vector, which is stored as a row. */
typedef struct {
    wf_object *A;
    const wf_argument *constant;
    bool column;
} input;

static GrB_Info assign(const wf_call *call, input in, const wf_region *r) {
    return in.constant ? wf_assign_constant(call, in.constant, r) : wf_assign_object(call, in.A, r);
}

static GrB_Info subassign(const wf_call *call, input in, const wf_region *r) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    const struct weft_descriptor *desc = wf_descriptor_or_default(call->desc);
    wf_call on_matrix = {.name = call->name,
                         .vector = call->vector && call->C->is_vector,
                         .C = call->C,
                         .desc = in.column ? GrB_DESC_T0 : NULL};
    if (!call->mask && !desc->complement) {
        on_matrix.accum = call->accum;
        if (!call->vector) on_matrix.desc = call->desc;
        return assign(&on_matrix, in, r);
    }
    GrB_Info info;
    wf_shape shape = {0};
    wf_region taken = in.column ? (wf_region){r->cols, r->ncols, r->rows, r->nrows} : *r;
    wf_call on_region = *call;
    on_region.C = NULL;
    WEFT_TRY(wf_region_shape(&shape, &taken, wf_shape_of(call->C, in.column)));
    WEFT_TRY(wf_check_dimensions(shape.nrows, shape.ncols));
    WEFT_TRY(wf_new_object(&on_region.C, call->C->type, shape));
    WEFT_TRY(wf_extract(WF_STEP(&on_matrix, on_region.C, NULL), call->C, in.column, &taken));
    WEFT_TRY(assign(&on_region, in, WF_WHOLE));
    WEFT_TRY(wf_assign_object(&on_matrix, on_region.C, r));
done:
    wf_object_free(on_region.C);
    return info;
}

static GrB_Info subassign_line(const wf_call *call, wf_object *u, GrB_Index index, bool column,
                               const GrB_Index *list, GrB_Index count) {
    WF_NEED_HANDLE(call->C, "the output");
    WF_RETURN_IF_FAILED(
        wf_check_index(index, wf_shape_of(call->C, column).nrows, column ? "the column" : "the row"));
    wf_region r = column ? (wf_region){list, count, &index, 1} : (wf_region){&index, 1, list, count};
    return subassign(call, (input){.A = u, .column = column}, &r);
}

#define DEFINE_CONSTANT(suffix, T, argument) \
    WF_DEFINE_ASSIGNS(GxB_, subassign_##suffix, T, T, subassign, (input){.constant = (argument)})
#define DEFINE_TYPED(suffix, T, G) DEFINE_CONSTANT(suffix, T, WF_VALUE(&x, G##suffix))

WF_DEFINE_ASSIGNS(GxB_, subassign, GrB_Vector, GrB_Matrix, subassign, (input){.A = WF_OBJECT(x)})
WF_DEFINE_LINE_ASSIGNS(GxB_, subassign, subassign_line)
WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_CONSTANT(UDT, const void *, WF_VALUE(x, NULL))
DEFINE_CONSTANT(Scalar, GrB_Scalar, WF_SCALAR(x))
