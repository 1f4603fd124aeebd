/* Each operand is first tagged: an apply gives its entries a type that holds their row and column beside
 * their value. An ordinary operator on tagged values then does the rest, so no kernel knows of positions. */
#include "operations/extensions/positions.h"

#include "operations/extensions/parts.h"

/* What precedes the value. A function has no other way to learn its operator. */
typedef struct {
    _Alignas(16) GrB_Index i;
    GrB_Index j;
    GrB_BinaryOp op;
    uint32_t value_size, is_row; /* a vector on the left of a product is a row */
} tag;

static size_t padded(size_t size) {
    return (size + _Alignof(tag) - 1) / _Alignof(tag) * _Alignof(tag);
}

static void attach_tag(void *z, const void *x, GrB_Index i, GrB_Index j, const void *thunk) {
    tag t = *(const tag *)thunk, *out = z;
    t.i = t.is_row ? j : i;
    t.j = t.is_row ? i : j;
    *out = t;
    memset(out + 1, 0, padded(t.value_size));
    memcpy(out + 1, x, t.value_size);
}

static void apply_to_tagged(void *z, const void *left, const void *right) {
    const tag *x = left, *y = right;
    GrB_BinaryOp op = x->op;
    if (op->indexed) {
        op->indexed->user(z, x + 1, x->i, x->j, y + 1, y->i, y->j, op->theta);
        return;
    }
    const GrB_Index indices[] = {x->i, x->j, y->i, y->j};
    GrB_Index index = indices[op->code - WF_OP_FIRSTI] + (GrB_Index)op->offset;
    wf_cast(z, op->ztype, &index, GrB_UINT64, 1);
}

/* The two operands with their tags, and the operator on those. The objects refer to the types. */
typedef struct {
    struct weft_type types[2];
    struct weft_binary_op op;
    wf_object *operands[2];
} tagged;

static const wf_handle live = {.magic = WF_LIVE};

/* Operand `side` of op is A, or its transpose. */
static GrB_Info tag_operand(tagged *t, int side, const char *name, GrB_BinaryOp op, wf_object *A,
                            bool transposed, bool vector, bool is_row) {
    static struct weft_type tag_type = {.handle.magic = WF_LIVE, .size = sizeof(tag)};
    WF_NEED_HANDLE(A, side ? "the second input" : "the first input");
    GrB_Type type = !op->indexed ? A->type : side ? op->ytype : op->xtype;
    tag thunk = {.op = op, .value_size = op->indexed ? (uint32_t)type->size : 0, .is_row = is_row};
    t->types[side] = (struct weft_type){.handle = live, .size = sizeof thunk + padded(thunk.value_size)};
    if (t->types[side].size > WF_MAX_TYPE_SIZE)
        return weft_fail(GrB_INVALID_VALUE, "an index binary operator's input has at most %zu bytes",
                         WF_MAX_TYPE_SIZE - sizeof thunk);
    t->op = (struct weft_binary_op){live,         WF_OP_USER,   op->ztype,
                                    &t->types[0], &t->types[1], .user = apply_to_tagged};
    struct weft_index_op tagging = {live, WF_OP_USER, &t->types[side], type, &tag_type, .user = attach_tag};
    WF_RETURN_IF_FAILED(wf_new_object(&t->operands[side], &t->types[side], wf_shape_of(A, transposed)));
    t->operands[side]->is_vector = vector;
    wf_call call = {
        .name = name, .vector = vector, .C = t->operands[side], .desc = transposed ? GrB_DESC_T0 : NULL};
    return wf_apply_by_index(&call, &tagging, A, WF_VALUE(&thunk, &tag_type));
}

static void free_tagged(tagged *t) {
    wf_object_free(t->operands[0]);
    wf_object_free(t->operands[1]);
}

static bool transposes_second(const wf_call *call) {
    return !call->vector && wf_descriptor_or_default(call->desc)->transpose1;
}

GrB_Info wf_pair_by_position(const wf_call *call, bool kronecker, GrB_BinaryOp op, wf_object *A,
                             wf_object *B) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    GrB_Info info;
    tagged t = {0};
    WEFT_TRY(tag_operand(&t, 0, call->name, op, A, wf_transposes(call), call->vector, false));
    WEFT_TRY(tag_operand(&t, 1, call->name, op, B, transposes_second(call), call->vector, false));
    WEFT_TRY(wf_pair(WF_UNTRANSPOSED(call), kronecker, &t.op, t.operands[0], t.operands[1]));
done:
    free_tagged(&t);
    return info;
}

GrB_Info wf_multiply_by_position(const wf_call *call, wf_job_kind kind, GrB_Semiring semiring, wf_object *A,
                                 wf_object *B) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    GrB_Info info;
    tagged t = {0};
    const struct weft_descriptor *given = wf_descriptor_or_default(call->desc);
    struct weft_descriptor desc = wf_untransposed(call->desc);
    struct weft_semiring over_tags = {live, semiring->add, &t.op};
    bool left = kind == WF_JOB_VXM, right = kind == WF_JOB_MXV;
    WEFT_TRY(tag_operand(&t, 0, call->name, semiring->multiply, A, !left && given->transpose0, left, left));
    WEFT_TRY(
        tag_operand(&t, 1, call->name, semiring->multiply, B, !right && given->transpose1, right, false));
    void *C = call->C, *mask = call->mask, *x = t.operands[0], *y = t.operands[1];
    WEFT_TRY(left    ? GrB_vxm(C, mask, call->accum, &over_tags, x, y, &desc)
             : right ? GrB_mxv(C, mask, call->accum, &over_tags, x, y, &desc)
                     : GrB_mxm(C, mask, call->accum, &over_tags, x, y, &desc));
done:
    free_tagged(&t);
    return info;
}

/* A new object: A or its transpose, as `type`. */
static GrB_Info copy_as(wf_object **copy, const wf_call *call, wf_object *A, bool transposed) {
    WF_NEED_HANDLE(A, "an input");
    WF_RETURN_IF_FAILED(wf_new_object(copy, A->type, wf_shape_of(A, transposed)));
    return wf_extract(WF_STEP(call, *copy, NULL), A, transposed, WF_WHOLE);
}

/* A new object with the constant at the entries of `pattern`. */
static GrB_Info spread(wf_object **out, const wf_call *call, const wf_argument *constant, GrB_Type type,
                       wf_object *pattern, bool ignored) {
    wf_constant value;
    wf_value_room room;
    WF_RETURN_IF_FAILED(wf_read_operand(&value, &room, constant, type, ignored));
    WF_RETURN_IF_FAILED(wf_new_object(out, type, wf_shape_of(pattern, false)));
    wf_call masked = *WF_STEP(call, *out, GrB_DESC_S);
    masked.mask = pattern;
    return wf_assign_constant(&masked, WF_VALUE(value.value, type), WF_WHOLE);
}

/* C<mask, desc> = A, by the mask's structure. */
static GrB_Info copy_under(const wf_call *call, wf_object *C, wf_object *mask, GrB_Descriptor desc,
                           wf_object *A) {
    wf_call masked = *WF_STEP(call, C, desc);
    masked.mask = mask;
    return wf_assign_object(&masked, A, WF_WHOLE);
}

GrB_Info wf_unite_by_position(const wf_call *call, GrB_BinaryOp op, wf_object *A, wf_object *B,
                              const GrB_Scalar *fills) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    GrB_Info info;
    wf_object *in[2] = {0}, *filled[2] = {0}, *T = NULL;
    WEFT_TRY(copy_as(&in[0], call, A, wf_transposes(call)));
    WEFT_TRY(copy_as(&in[1], call, B, transposes_second(call)));
    /* The values of a built-in positional operator's inputs may have any type, and go unread. */
    for (int k = 0; fills && k < 2; k++) {
        GrB_Type type = !op->indexed ? in[k]->type : k ? op->ytype : op->xtype;
        WEFT_TRY(spread(&filled[k], call, WF_SCALAR(fills[k]), type, in[!k], !op->indexed));
        WEFT_TRY(copy_under(call, filled[k], in[k], GrB_DESC_S, in[k]));
    }
    WEFT_TRY(wf_new_object(&T, op->ztype, wf_shape_of(in[0], false)));
    WEFT_TRY(wf_pair_by_position(WF_STEP(call, T, NULL), false, op, fills ? filled[0] : in[0],
                                 fills ? filled[1] : in[1]));
    for (int k = 0; !fills && k < 2; k++)
        WEFT_TRY(copy_under(call, T, T, GrB_DESC_SC, in[k]));
    WEFT_TRY(wf_assign_object(WF_UNTRANSPOSED(call), T, WF_WHOLE));
done:
    for (int k = 0; k < 2; k++) {
        wf_object_free(in[k]);
        wf_object_free(filled[k]);
    }
    wf_object_free(T);
    return info;
}

GrB_Info wf_bind_by_position(const wf_call *call, GrB_BinaryOp op, wf_object *A, const wf_argument *constant,
                             bool first) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    GrB_Info info;
    wf_object *input = NULL, *constants = NULL;
    WEFT_TRY(copy_as(&input, call, A, first ? transposes_second(call) : wf_transposes(call)));
    WEFT_TRY(spread(&constants, call, constant, first ? op->xtype : op->ytype, input, !op->indexed));
    WEFT_TRY(wf_pair_by_position(WF_UNTRANSPOSED(call), false, op, first ? constants : input,
                                 first ? input : constants));
done:
    wf_object_free(constants);
    wf_object_free(input);
    return info;
}

static GrB_Info bind_theta(GrB_BinaryOp *op, GxB_IndexBinaryOp index_op, GrB_Scalar theta) {
    WF_NEED_POINTER(op, "the place for the new operator");
    WF_NEED_HANDLE(index_op, "the index binary operator");
    wf_constant value;
    wf_value_room room;
    WF_RETURN_IF_FAILED(wf_read_operand(&value, &room, WF_SCALAR(theta), index_op->theta_type, false));
    return wf_bind_theta(op, index_op, value.value);
}

GrB_Info GxB_BinaryOp_new_IndexOp(GrB_BinaryOp *op, GxB_IndexBinaryOp index_op, GrB_Scalar theta) {
    return WF_CONCLUDE(NULL, bind_theta(op, index_op, theta));
}
