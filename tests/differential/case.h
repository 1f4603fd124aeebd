/* What the steps of a random case share. A failure leaves the case by longjmp, and all that the case made is
 * freed at its end, so steps need no clean-up. */
#ifndef DF_CASE_H
#define DF_CASE_H

#include "tests/differential/differential.h"
#include "tests/model/model.h"

#include <inttypes.h>

#define DF_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define DF_PICK(array) ((array)[df_below(DF_COUNT(array))])

/* CALL(prefix, suffix, C type, dereference) for the variant of a function that `type` names. */
#define DF_TYPED(type, CALL)                               \
    ((type) == M_BOOL     ? CALL(GrB, BOOL, bool, *)       \
     : (type) == M_INT8   ? CALL(GrB, INT8, int8_t, *)     \
     : (type) == M_INT16  ? CALL(GrB, INT16, int16_t, *)   \
     : (type) == M_INT32  ? CALL(GrB, INT32, int32_t, *)   \
     : (type) == M_INT64  ? CALL(GrB, INT64, int64_t, *)   \
     : (type) == M_UINT8  ? CALL(GrB, UINT8, uint8_t, *)   \
     : (type) == M_UINT16 ? CALL(GrB, UINT16, uint16_t, *) \
     : (type) == M_UINT32 ? CALL(GrB, UINT32, uint32_t, *) \
     : (type) == M_UINT64 ? CALL(GrB, UINT64, uint64_t, *) \
     : (type) == M_FP32   ? CALL(GrB, FP32, float, *)      \
     : (type) == M_FP64   ? CALL(GrB, FP64, double, *)     \
     : (type) == M_FC32   ? CALL(GxB, FC32, GxB_FC32_t, *) \
     : (type) == M_FC64   ? CALL(GxB, FC64, GxB_FC64_t, *) \
                          : CALL(GrB, UDT, void, ))

/* ---- The case (run.c) ---- */

extern const df_options *df_config;

static inline bool df_modelled(void) {
    return df_config->scale != DF_LARGE;
}

uint64_t df_random(void);
int df_below(int bound);
bool df_chance(int percent);

/* Whether this case draws extreme values: NaN, infinities and the ends of each type's range. */
bool df_wild(void);

/* Adds a line to the account of the case; and formats text that lasts as long as the case. */
void df_say(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *df_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

_Noreturn void df_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Fails unless a call succeeded, on the right back end and with no difference from the reference. */
void df_ok(GrB_Info info);

/* ---- Types and operators (algebra.c, user.c) ---- */

typedef struct {
    model_op model;
    const char *name;
    GrB_UnaryOp unary; /* whichever it is */
    GrB_BinaryOp binary;
    GrB_IndexUnaryOp index;
    GrB_Monoid monoid; /* if a binary operator has one */
} df_op;

typedef struct {
    const df_op *add, *multiply;
    GrB_Semiring handle;
    const char *name;
} df_semiring;

/* The user-defined type and operators, with or without their source. */
#define DF_USER_OPS 11
void df_make_user_algebra(GrB_Type *triple, df_op ops[DF_USER_OPS], bool with_source);

void df_open_algebra(void);
void df_close_algebra(void);

GrB_Type df_type(model_type type);
model_type df_draw_type(void);

/* A type that casts to and from `type`; most often that one. */
model_type df_draw_type_near(model_type type);
model_value df_draw_value(model_type type);

/* The type to aim at for an operator's operand; any at all if that is ignored. */
model_type df_x_type(const df_op *op);
model_type df_y_type(const df_op *op);

const df_op *df_binary(model_code code, model_type type);
const df_op *df_index_op(model_code code);
const df_op *df_draw_unary(void);
const df_op *df_draw_binary(void);
const df_op *df_draw_index_op(void);

/* Operators whose three types cast to and from `type`. */
const df_op *df_draw_binary_near(model_type type);
const df_op *df_draw_monoid_near(model_type type);

df_semiring df_semiring_of(const df_op *add, const df_op *multiply);
df_semiring df_draw_semiring(void);

/* ---- Axes and entries (shapes.c) ---- */

/* The axis of length 1: the columns of a vector. */
#define UNIT (&model_unit_axis)

void df_draw_axes(void);
const model_axis *df_draw_axis(void);
const model_axis *df_draw_plain_axis(void);

/* The axis of that length with a place for every index; and one with places for the given indices. Equal
 * axes are the same object. */
const model_axis *df_plain_axis(int length);
const model_axis *df_axis_of(uint64_t length, const uint64_t *ids, int places);

static inline bool df_is_plain(const model_axis *axis) {
    return axis->length == (uint64_t)axis->places;
}

/* Entries by true index, with their values as C holds them. */
typedef struct {
    model_type type;
    GrB_Index count, capacity;
    GrB_Index *rows, *cols;
    char *values;
} df_tuples;

void df_append(df_tuples *tuples, GrB_Index row, GrB_Index col, model_value value);
model_value df_tuple_value(const df_tuples *tuples, GrB_Index k);
int *df_draw_permutation(int n);

typedef enum { DF_ANY_PATTERN, DF_GRAPH /* symmetric, with one value */ } df_pattern;
df_tuples df_draw_tuples(model_type type, const model_axis *rows, const model_axis *cols, df_pattern pattern);

/* An index list, for the model and for Weft. */
typedef struct {
    model_list model;
    const GrB_Index *list;
    GrB_Index count;
    const char *name;
} df_list;

df_list df_whole_list(const model_axis *axis);
df_list df_draw_list(const model_axis *axis, bool may_be_whole);

/* ---- Objects (objects.c) ---- */

typedef enum { DF_MATRIX, DF_VECTOR, DF_SCALAR } df_kind;

typedef struct {
    df_kind kind;
    model_type type;
    const model_axis *rows, *cols; /* a vector is one column */
    union {
        GrB_Matrix matrix;
        GrB_Vector vector;
        GrB_Scalar scalar;
    };
    const model_matrix *model; /* NULL unless df_modelled() */
    const char *name;
    bool in_step; /* the current step uses it */
} df_object;

/* A record with no handle yet; and an empty object. */
df_object *df_register(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols);
df_object *df_empty(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols);

/* An object with these entries, made in one of several ways and left in one of several layouts. */
df_object *df_create(df_kind kind, const model_axis *rows, const model_axis *cols, const df_tuples *tuples);

/* An earlier object of that shape whose type casts to `type`, or a new one. */
df_object *df_draw_object(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols);
df_object *df_draw_vector(model_type type, const model_axis *axis);

/* A new GrB_Scalar. Its model is there at every scale. */
df_object *df_scalar_of(model_type type, model_value value);
df_object *df_draw_scalar(model_type type, bool may_be_empty);

GrB_Index df_nvals(const df_object *object);
GrB_Info df_build(df_object *object, const df_tuples *tuples, GrB_BinaryOp dup);
GrB_Info df_set_element(df_object *object, GrB_Index i, GrB_Index j, model_value value, model_type type);
GrB_Info df_remove_element(df_object *object, GrB_Index i, GrB_Index j);

/* These keep a handle until the case ends. */
void df_keep_descriptor(GrB_Descriptor descriptor);
void df_keep_semiring(GrB_Semiring semiring);

void df_begin_step(void);
void df_print_operands(FILE *out, GrB_Index most);
void df_verify_all(void);
void df_free_objects(void);

/* ---- Comparing with the model (verify.c) ---- */

/* Fails unless the tuples are in order and are what `expected` allows. Gives them as a model. */
const model_matrix *df_compare(const char *name, const df_tuples *tuples, const model_matrix *expected);
void df_verify(df_object *object, const model_matrix *expected);

/* As df_verify, but may leave it to a later step, so that results are also used before they are read. */
void df_expect(df_object *object, const model_matrix *expected);

/* The entries compared so far, and those of them whose value was not, as it depended on rounding. */
extern uint64_t df_entries_compared, df_entries_loose;

/* ---- The parts of a call (call.c) ---- */

typedef struct {
    df_object *object;
    bool transposed;
    const char *name;
} df_operand;

/* An object that has that shape after any transposing. */
df_operand df_draw_operand(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols);
df_operand df_operand_of(df_object *object, bool transposed);
const model_matrix *df_view(df_operand operand);

/* C<M> = accum(C, T) */
typedef struct {
    df_object *C, *mask;
    union {
        GrB_Matrix matrix_mask;
        GrB_Vector vector_mask;
    };
    GrB_BinaryOp accum;
    const char *accum_name;
    model_write write;
    weft_direction direction;
} df_output;

/* Draws the parts of an output for a T of `type`: each, or all three. */
void df_draw_mask(df_output *out, df_kind kind, const model_axis *rows, const model_axis *cols);
void df_draw_accum(df_output *out, model_type type);
df_output df_draw_output(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols);
void df_set_mask(df_output *out, df_object *mask, bool structural, bool complement, bool replace);

GrB_Descriptor df_descriptor(const df_output *out, bool transpose_first, bool transpose_second);

/* As "M1<!struct M2, replace> accum=PLUS_INT32". */
const char *df_output_name(const df_output *out);

/* Expects the model's write-back of T. T is evaluated only if there is a model. */
#define DF_EXPECT(out, T) \
    (df_modelled() ? df_expect((out).C, model_write_back((out).C->model, &(out).write, T)) : (void)0)

/* ---- Steps. One may decline a draw that would be too large, by returning without a call. ---- */

bool df_product_is_affordable(df_operand A, df_operand B);

void df_step_mxm(void), df_step_mxv(void), df_step_vxm(void), df_step_mxm_reduce(void);
void df_step_triangles(void), df_step_traversal(void), df_step_kronecker(void), df_step_stream(void);
void df_step_relax(void), df_step_search(void);
void df_step_ewise(void), df_step_apply(void), df_step_select(void), df_step_reduce(void);
void df_step_transpose(void), df_step_extract(void), df_step_assign(void), df_step_assign_constant(void);
void df_step_permute(void), df_step_argsort(void), df_step_gather(void), df_step_scatter(void);
void df_step_edit(void), df_step_build(void), df_step_reshape(void), df_step_copy(void);
void df_step_extension(void), df_step_round_trip(void), df_step_cast(void), df_step_by_position(void);

/* C = select(op, A(p, p), thunk) for a random p; op may be NULL. */
void df_permute(df_object *C, const df_op *op, df_object *A, int64_t thunk);

#endif
