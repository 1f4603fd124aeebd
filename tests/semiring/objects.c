/* Making, asking, naming, printing and freeing the algebraic objects. */
#include "base/memory.h"
#include "semiring/semiring.h"
#include "weft_runtime.h"

#include <setjmp.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, GrB_SUCCESS)

/* x -> a x + b. Composing these is associative, and not commutative. */
typedef struct {
    int32_t a, b, unused;
} affine;

static void compose(void *z, const void *x, const void *y) {
    const affine *f = x, *g = y;
    *(affine *)z = (affine){f->a * g->a, f->b * g->a + g->b, 0};
}

static void slope(void *z, const void *x) {
    *(double *)z = ((const affine *)x)->a;
}

static void shifted(void *z, const void *x, GrB_Index i, GrB_Index j, const void *y) {
    *(int64_t *)z = ((const affine *)x)->b + (int64_t)(100 * i + 10 * j) + *(const int8_t *)y;
}

typedef struct {
    GrB_Type type;
    GrB_UnaryOp unary;
    GrB_BinaryOp binary;
    GrB_IndexUnaryOp index;
    GrB_Monoid monoid;
    GrB_Semiring semiring;
} algebra;

static const affine identity = {1, 0, 0};

static GrB_Info make(algebra *a) {
    GrB_Info info;
    WEFT_TRY(GxB_Type_new(&a->type, sizeof(affine), "affine", "typedef struct { int a, b, c; } affine;"));
    WEFT_TRY(GrB_UnaryOp_new(&a->unary, slope, GrB_FP64, a->type));
    WEFT_TRY(GxB_BinaryOp_new(&a->binary, compose, a->type, a->type, a->type, "compose", "text"));
    WEFT_TRY(GrB_IndexUnaryOp_new(&a->index, shifted, GrB_INT64, a->type, GrB_INT8));
    WEFT_TRY(GrB_Monoid_new(&a->monoid, a->binary, &identity));
    WEFT_TRY(GrB_Semiring_new(&a->semiring, a->monoid, a->binary));
    WEFT_TRY(GrB_set(a->semiring, "maps", GrB_NAME));
done:
    return info;
}

static void unmake(algebra *a) {
    OK(GrB_free(&a->semiring));
    OK(GrB_free(&a->monoid));
    OK(GrB_free(&a->index));
    OK(GrB_free(&a->binary));
    OK(GrB_free(&a->unary));
    OK(GrB_free(&a->type));
    assert_memory_equal(a, &(algebra){0}, sizeof *a);
}

static void users_operators_run_in_order(void **state) {
    const algebra *a = *state;
    const affine x[] = {{2, 1, 0}, {3, 5, 0}, {1, 7, 0}};
    affine z[3], sum = identity;
    wf_fold(a->binary, &sum, x, 3);
    assert_memory_equal(&sum, &((affine){6, 15, 0}), sizeof sum);
    wf_fold_copies(a->binary, &sum, x, 11);
    assert_memory_equal(&sum, &((affine){2048, 2047, 0}), sizeof sum);
    wf_apply_binary(a->binary, z, x, 0, x, 1, 3);
    assert_memory_equal(&z[1], &((affine){6, 8, 0}), sizeof *z);
    wf_monoid_seed(a->monoid, z);
    wf_fill_copies(z, z, sizeof *z, 3);
    wf_fold_scatter(a->binary, z, (const uint32_t[]){2, 0, 2}, x, 3);
    assert_memory_equal(z, ((affine[]){{3, 5, 0}, {1, 0, 0}, {2, 8, 0}}), sizeof z);

    double slopes[3];
    int64_t values[2];
    wf_apply_unary(a->unary, slopes, x, 3);
    assert_memory_equal(slopes, ((double[]){2, 3, 1}), sizeof slopes);
    wf_apply_index(a->index, values, x, 1, (GrB_Index[]){1, 2}, (GrB_Index[]){3, 4}, &(int8_t){-1}, 2);
    assert_memory_equal(values, ((int64_t[]){130, 244}), sizeof values);
}

static void bad_constructions_are_refused(void **state) {
    const algebra *a = *state;
    algebra b = {0};
    char name[GxB_MAX_NAME_LEN + 1] = {0};
    memset(name, 'x', GxB_MAX_NAME_LEN);
    assert_int_equal(GrB_Type_new(NULL, 4), GrB_NULL_POINTER);
    assert_int_equal(GrB_Type_new(&b.type, 0), GrB_INVALID_VALUE);
    assert_int_equal(GrB_Type_new(&b.type, WF_MAX_TYPE_SIZE + 1), GrB_INVALID_VALUE);
    assert_int_equal(GxB_Type_new(&b.type, 4, name, ""), GrB_INVALID_VALUE);
    assert_int_equal(GrB_UnaryOp_new(&b.unary, NULL, GrB_FP64, GrB_FP64), GrB_NULL_POINTER);
    assert_int_equal(GrB_BinaryOp_new(&b.binary, compose, a->type, a->type, NULL), GrB_NULL_POINTER);
    assert_int_equal(GrB_UnaryOp_new(&b.unary, slope, &(struct weft_type){0}, GrB_FP64),
                     GrB_UNINITIALIZED_OBJECT);
    assert_int_equal(GrB_Monoid_new(&b.monoid, GrB_LT_INT32, 0), GrB_DOMAIN_MISMATCH);
    assert_int_equal(GrB_Monoid_new(&b.monoid, GrB_PLUS_FP64, 0), GrB_DOMAIN_MISMATCH);
    assert_int_equal(GrB_Monoid_new(&b.monoid, GxB_SECONDI_INT32, 0), GrB_DOMAIN_MISMATCH);
    assert_int_equal(GrB_Monoid_new(&b.monoid, a->binary, NULL), GrB_NULL_POINTER);
    assert_int_equal(GrB_Semiring_new(&b.semiring, a->monoid, GrB_TIMES_FP32), GrB_DOMAIN_MISMATCH);
    assert_string_equal(weft_last_error(), "the multiply gives GrB_FP32, but the monoid sums affine");
    assert_int_equal(GrB_wait(a->type, (GrB_WaitMode)7), GrB_INVALID_VALUE);
    OK(GrB_wait(a->monoid, GrB_MATERIALIZE));
    unmake(&b);
}

static void every_failed_allocation_is_clean(void **state) {
    (void)state;
    int64_t live = wf_memory_live_blocks(), successes = 0;
    for (GrB_Info info = GrB_OUT_OF_MEMORY; info != GrB_SUCCESS; successes++) {
        algebra a = {0};
        assert_int_equal(info, GrB_OUT_OF_MEMORY);
        wf_memory_fail_after(successes);
        info = make(&a);
        wf_memory_fail_after(-1);
        unmake(&a);
        assert_int_equal(wf_memory_live_blocks(), live);
    }
    assert_int_equal(successes, 12);
}

static void names_are_set_once(void **state) {
    const algebra *a = *state;
    char name[GxB_MAX_NAME_LEN];
    const char *error;
    size_t size;
    OK(GrB_get(a->unary, name, GrB_NAME));
    assert_string_equal(name, "");
    OK(GrB_set(a->unary, "slope", GrB_NAME));
    OK(GrB_error(&error, a->unary));
    assert_string_equal(error, "");
    assert_int_equal(GrB_set(a->unary, "other", GrB_NAME), GrB_ALREADY_SET);
    OK(GrB_error(&error, a->unary));
    assert_non_null(strstr(error, "\"slope\""));
    OK(GrB_get(a->unary, &size, GrB_NAME));
    assert_int_equal(size, sizeof "slope");
    assert_int_equal(GrB_set(GrB_FP64, "real", GrB_NAME), GrB_INVALID_VALUE);
    assert_int_equal(GrB_set(a->index, 3, GrB_NAME), GrB_INVALID_VALUE);
    assert_int_equal(GrB_set(a->index, (void *)name, GrB_NAME, 1), GrB_INVALID_VALUE);
    OK(GrB_get(GrB_MIN_PLUS_SEMIRING_UINT16, name, GrB_NAME));
    assert_string_equal(name, "GrB_MIN_PLUS_SEMIRING_UINT16");
    OK(GxB_Type_name(name, GrB_BOOL));
    assert_string_equal(name, "bool");
    GrB_Type type;
    OK(GxB_Type_from_name(&type, "uint8_t"));
    OK(GrB_free(&type));
    assert_ptr_equal(type, GrB_UINT8);
    OK(GxB_Type_from_name(&type, "affine"));
    assert_null(type);
}

static void fields_describe_the_types(void **state) {
    const algebra *a = *state;
    int32_t code;
    size_t size;
    char name[GxB_MAX_NAME_LEN];
    OK(GrB_get(a->type, &size, GrB_SIZE));
    assert_int_equal(size, sizeof(affine));
    OK(GrB_get(a->index, &code, GrB_INP1_TYPE_CODE));
    assert_int_equal(code, GrB_INT8_CODE);
    OK(GrB_get(GxB_LOR_LT_FP32, name, GrB_INP0_TYPE_STRING));
    assert_string_equal(name, "GrB_FP32");
    OK(GrB_get(a->monoid, &code, GrB_OUTP_TYPE_CODE));
    assert_int_equal(code, GrB_UDT_CODE);
    assert_int_equal(GrB_get(a->unary, &code, GrB_INP1_TYPE_CODE), GrB_NO_VALUE);
    assert_int_equal(GrB_get(GrB_TRIL, &code, GrB_INP0_TYPE_CODE), GrB_NO_VALUE);
    assert_int_equal(GrB_get(a->binary, &code, GrB_NAME), GrB_INVALID_VALUE);
    assert_int_equal(GrB_get(a->binary, name, GrB_OUTP_TYPE_CODE), GrB_INVALID_VALUE);
    assert_int_equal(GrB_get(a->binary, &code, GrB_BLOCKING_MODE), GrB_INVALID_VALUE);
    assert_int_equal(GrB_BinaryOp_get_INT32(a->binary, NULL, GrB_OUTP_TYPE_CODE), GrB_NULL_POINTER);

    GrB_Scalar s;
    OK(GrB_Scalar_new(&s, GrB_INT64));
    assert_int_equal(GrB_set(a->type, s, GrB_SIZE), GrB_EMPTY_OBJECT);
    OK(GrB_get(GrB_FP32, s, GrB_EL_TYPE_CODE));
    OK(GrB_Scalar_extractElement(&code, s));
    assert_int_equal(code, GrB_FP32_CODE);
    assert_int_equal(GrB_set(a->type, s, GrB_SIZE), GrB_INVALID_VALUE);
    GrB_free(&s);
}

static void monoids_know_their_terminal(void **state) {
    const algebra *a = *state;
    GrB_Monoid monoid;
    bool has_terminal;
    int32_t value;
    OK(GrB_Monoid_new(&monoid, GrB_MIN_INT32, 1000));
    OK(GxB_Monoid_terminal(&has_terminal, &value, monoid));
    assert_true(has_terminal && value == INT32_MIN);
    OK(GxB_Monoid_identity(&value, monoid));
    assert_int_equal(value, 1000);
    GrB_free(&monoid);
    affine got, stop = {0, 9, 0};
    OK(GxB_Monoid_terminal_new(&monoid, a->binary, &identity, &stop));
    OK(GxB_Monoid_terminal(&has_terminal, &got, monoid));
    assert_memory_equal(&got, &stop, sizeof got);
    GrB_free(&monoid);
}

/* The header's own lists, expanded once more: a name that is declared and not defined fails to link. */
#undef WEFT_HANDLE
#define WEFT_HANDLE(T, ctype, kind, prefix) {#prefix #T, &prefix##T},

static void semirings_are_made_of_what_they_name(void **state) {
    (void)state;
    // clang-format off
    static const struct {
        const char *name;
        GrB_Semiring *handle;
    } all[] = {WEFT_NUMERIC_SEMIRINGS(GxB_PLUS_) WEFT_NUMERIC_SEMIRINGS(GxB_TIMES_) WEFT_NUMERIC_SEMIRINGS(GxB_MIN_)
               WEFT_NUMERIC_SEMIRINGS(GxB_MAX_)  WEFT_NUMERIC_SEMIRINGS(GxB_ANY_)   WEFT_BITWISE_SEMIRINGS(GxB_BOR_)
               WEFT_BITWISE_SEMIRINGS(GxB_BAND_) WEFT_BITWISE_SEMIRINGS(GxB_BXOR_)  WEFT_BITWISE_SEMIRINGS(GxB_BXNOR_)};
    // clang-format on
    for (size_t k = 0; k < sizeof all / sizeof *all; k++) {
        GrB_Semiring semiring = *all[k].handle;
        const char *add = semiring->add->op->handle.name + 4, *multiply = semiring->multiply->handle.name + 4;
        bool pair = semiring->multiply->code == WF_OP_PAIR;
        char name[64];
        snprintf(name, sizeof name, "GxB_%.*s_%s%s", (int)strcspn(add, "_"), add, pair ? "PAIR" : "",
                 multiply + (pair ? strlen("ONEB") : 0));
        assert_string_equal(name, all[k].name);
        assert_ptr_equal(semiring->add->op->ztype, semiring->multiply->ztype);
    }
    assert_int_equal(GxB_MIN_SECONDI1_INT64->multiply->offset, 1);
    assert_ptr_equal(wf_index_op_of_select(GxB_NONZERO, GrB_FP32), GrB_VALUENE_FP32);
    assert_ptr_equal(wf_index_op_of_select(GxB_LE_THUNK, GrB_INT8), GrB_VALUELE_INT8);
    assert_ptr_equal(wf_index_op_of_select(GxB_OFFDIAG, GrB_INT8), GrB_OFFDIAG);
}

static void objects_print(void **state) {
    const algebra *a = *state;
    char text[1024] = "";
    FILE *file = fmemopen(text, sizeof text, "w");
    OK(GxB_fprint(GrB_FP32, GxB_SILENT, file));
    OK(GxB_fprint(a->type, GxB_SHORT, file));
    OK(GxB_UnaryOp_fprint(GrB_LNOT, NULL, GxB_SHORT, file));
    OK(GxB_IndexUnaryOp_fprint(GrB_TRIL, NULL, GxB_SHORT, file));
    OK(GxB_SelectOp_fprint(GxB_NONZERO, NULL, GxB_SHORT, file));
    OK(GxB_Semiring_fprint(GrB_MIN_PLUS_SEMIRING_INT8, "S", GxB_SHORT, file));
    fclose(file);
    assert_string_equal(text, "a->type: type affine, size 12\n"
                              "unary operator GrB_LNOT (GrB_BOOL) -> GrB_BOOL\n"
                              "index-unary operator GrB_TRIL (any type, i, j, GrB_INT64) -> GrB_BOOL\n"
                              "select operator GxB_NONZERO\n"
                              "S: semiring GrB_MIN_PLUS_SEMIRING_INT8\n"
                              "  add: monoid GrB_MIN_MONOID_INT8 of binary operator GrB_MIN_INT8 (GrB_INT8, "
                              "GrB_INT8) -> GrB_INT8, identity 127, terminal -128\n"
                              "  multiply: binary operator GrB_PLUS_INT8 (GrB_INT8, GrB_INT8) -> GrB_INT8\n");
    wf_value_text(text, &(uint64_t){UINT64_MAX}, GrB_UINT64);
    assert_string_equal(text, "18446744073709551615");
    wf_value_text(text, (char[100]){1}, &(struct weft_type){.code = GrB_UDT_CODE, .size = 100});
    assert_string_equal(text, "0x0100000000000000000000000000000000000000000000000000000000...");
}

static int set_up(void **state) {
    static algebra a;
    *state = &a;
    return GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || make(&a) != GrB_SUCCESS;
}

static int tear_down(void **state) {
    unmake(*state);
    return GrB_finalize() != GrB_SUCCESS;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(users_operators_run_in_order),
        cmocka_unit_test(bad_constructions_are_refused),
        cmocka_unit_test(every_failed_allocation_is_clean),
        cmocka_unit_test(names_are_set_once),
        cmocka_unit_test(fields_describe_the_types),
        cmocka_unit_test(monoids_know_their_terminal),
        cmocka_unit_test(semirings_are_made_of_what_they_name),
        cmocka_unit_test(objects_print),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
