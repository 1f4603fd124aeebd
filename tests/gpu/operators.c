/* Every built-in cast and operator on awkward values, and users' operators, against the CPU. */
#include "tests/gpu/support.h"

#include <float.h>
#include <math.h>

#define HANDLE(T, ctype, prefix) prefix##T,
#define ALL(prefix) WEFT_FOR_TYPES(HANDLE, prefix)

static const double reals[] = {0,   -0.0,  1,      -1,   0.5,   -2.75,  3,        127,       -129,    255.5,
                               4e9, -3e18, 1.9e19, 1e39, 1e-42, 0x1p63, INFINITY, -INFINITY, DBL_MIN, NAN};
static const int64_t wholes[] = {INT8_MIN,  INT16_MIN,          INT32_MIN, INT64_MIN, INT64_MAX,
                                 INT32_MAX, 0x1000001000000001, -1,        2};
#define VALUES (COUNT(reals) + COUNT(wholes))
#define PAIRS (VALUES * VALUES)

/* One side of all pairs of the values, cast to `type`. */
static GrB_Vector awkward(GrB_Type type, bool second) {
    GrB_Vector v = NULL;
    OK(GrB_Vector_new(&v, type, PAIRS));
    for (GrB_Index p = 0; p < PAIRS; p++) {
        size_t k = second ? p % VALUES : p / VALUES;
        OK(k < COUNT(reals) ? GrB_Vector_setElement_FP64(v, reals[k], p)
                            : GrB_Vector_setElement_INT64(v, wholes[k - COUNT(reals)], p));
    }
    return v;
}

/* Runs `call`, which writes the vector w of `type`, on both back ends. */
#define COMPARE(label, type, call)                                               \
    do {                                                                         \
        GrB_Vector results[2];                                                   \
        for (int side = 0; side < 2; side++) {                                   \
            OK(GrB_Vector_new(&results[side], type, PAIRS));                     \
            GrB_Vector w = results[side];                                        \
            (side ? on_gpu : on_cpu)();                                          \
            OK(call);                                                            \
        }                                                                        \
        assert_all_on_gpu();                                                     \
        if (!same_vector(results[1], results[0])) fail_msg("%s differs", label); \
        GrB_free(&results[0]);                                                   \
        GrB_free(&results[1]);                                                   \
    } while (0)

static void casts_and_sorts(void **state) {
    (void)state;
    const GrB_Type types[] = {ALL(GrB_)};
    for (size_t from = 0; from < COUNT(types); from++) {
        GrB_Vector u = awkward(types[from], true);
        for (size_t to = 0; to < COUNT(types); to++)
            COMPARE(types[to]->c_name, types[to], GrB_Vector_assign(w, NULL, NULL, u, GrB_ALL, PAIRS, NULL));
        COMPARE("a mask", GrB_BOOL, GrB_Vector_assign_BOOL(w, u, NULL, true, GrB_ALL, PAIRS, NULL));
        COMPARE("an ascending sort", GrB_INT64, weft_vector_argsort(w, u, false));
        COMPARE("a descending sort", GrB_INT64, weft_vector_argsort(w, u, true));
        GrB_free(&u);
    }
}

static void unary_operators(void **state) {
    (void)state;
    // clang-format off
    const GrB_UnaryOp ops[] = {
        ALL(GrB_IDENTITY_) ALL(GrB_ABS_) ALL(GrB_AINV_) ALL(GrB_MINV_) ALL(GxB_LNOT_) ALL(GxB_ONE_)
        WEFT_FOR_INTEGERS(HANDLE, GrB_BNOT_) WEFT_FOR_FLOATS(HANDLE, GxB_SQRT_)
        WEFT_FOR_FLOATS(HANDLE, GxB_FLOOR_) WEFT_FOR_FLOATS(HANDLE, GxB_CEIL_)};
    // clang-format on
    for (size_t k = 0; k < COUNT(ops); k++) {
        GrB_Vector u = awkward(ops[k]->xtype, true);
        COMPARE(ops[k]->handle.name, ops[k]->ztype, GrB_Vector_apply(w, NULL, NULL, ops[k], u, NULL));
        GrB_free(&u);
    }
}

static void binary_operators(void **state) {
    (void)state;
    // clang-format off
    const GrB_BinaryOp ops[] = {
        ALL(GrB_FIRST_) ALL(GrB_SECOND_) ALL(GrB_ONEB_) ALL(GrB_MIN_) ALL(GrB_MAX_) ALL(GrB_PLUS_) ALL(GrB_MINUS_)
        ALL(GxB_RMINUS_) ALL(GrB_TIMES_) ALL(GrB_DIV_) ALL(GxB_RDIV_) ALL(GxB_LOR_) ALL(GxB_LAND_) ALL(GxB_LXOR_)
        ALL(GrB_EQ_) ALL(GrB_NE_) ALL(GrB_GT_) ALL(GrB_LT_) ALL(GrB_GE_) ALL(GrB_LE_) ALL(GxB_ISEQ_)
        ALL(GxB_ISNE_) ALL(GxB_ISGT_) ALL(GxB_ISLT_) ALL(GxB_ISGE_) ALL(GxB_ISLE_) ALL(GxB_ANY_)
        WEFT_FOR_INTEGERS(HANDLE, GrB_BOR_) WEFT_FOR_INTEGERS(HANDLE, GrB_BAND_)
        WEFT_FOR_INTEGERS(HANDLE, GrB_BXOR_) WEFT_FOR_INTEGERS(HANDLE, GrB_BXNOR_) GxB_POW_BOOL};
    // clang-format on
    for (size_t k = 0; k < COUNT(ops); k++) {
        GrB_Vector u = awkward(ops[k]->xtype, false), v = awkward(ops[k]->ytype, true);
        COMPARE(ops[k]->handle.name, ops[k]->ztype,
                GrB_Vector_eWiseMult_BinaryOp(w, NULL, NULL, ops[k], u, v, NULL));
        GrB_free(&u);
        GrB_free(&v);
    }
}

static void index_operators(void **state) {
    (void)state;
    // clang-format off
    const GrB_IndexUnaryOp ops[] = {
        WEFT_FOR_INDICES(HANDLE, GrB_ROWINDEX_) WEFT_FOR_INDICES(HANDLE, GrB_COLINDEX_)
        WEFT_FOR_INDICES(HANDLE, GrB_DIAGINDEX_) ALL(GrB_VALUEEQ_) ALL(GrB_VALUENE_) ALL(GrB_VALUEGT_)
        ALL(GrB_VALUELT_) ALL(GrB_VALUEGE_) ALL(GrB_VALUELE_)
        GrB_TRIL, GrB_TRIU, GrB_DIAG, GrB_OFFDIAG, GrB_COLLE, GrB_COLGT, GrB_ROWLE, GrB_ROWGT};
    // clang-format on
    const int64_t thunks[] = {-3, 3, INT64_MAX};
    GrB_Vector u = awkward(GrB_FP64, true);
    for (size_t k = 0; k < COUNT(ops); k++)
        for (size_t t = 0; t < COUNT(thunks); t++)
            COMPARE(ops[k]->handle.name, ops[k]->ztype,
                    GrB_Vector_apply_IndexOp_INT64(w, NULL, NULL, ops[k], u, thunks[t], NULL));
    GrB_free(&u);
}

/* A device's maths library need not round as the host's does. */
static void library_functions_are_close(void **state) {
    (void)state;
    GrB_Vector v = NULL;
    double x = 0;
    OK(GrB_Vector_new(&v, GrB_FP64, 1));
    OK(GrB_Vector_setElement(v, 3.0, 0));
    on_gpu();
    OK(GrB_apply(v, NULL, NULL, GxB_LOG_FP64, v, NULL));
    OK(GrB_apply(v, NULL, NULL, GxB_POW_FP64, v, 2.5, NULL));
    OK(GrB_apply(v, NULL, NULL, GxB_EXP_FP32, v, NULL));
    OK(GrB_Vector_extractElement(&x, v, 0));
    assert_all_on_gpu();
    assert_true(fabs(x - exp(pow(log(3), 2.5))) < 1e-5);
    GrB_free(&v);
}

enum { SIDE = 100, WIDE = 2200 };

/* The first rows are short enough for a team, and the rest take a group. */
static bool has_left(int i, int k) {
    return k < (i < 4 ? 20 : SIDE) && (i + k) % 7;
}

/* Columns 0 to 4 gather a term from each row. With `wide`, the product's rows outgrow shared memory. */
static bool has_right(int k, int j, bool wide) {
    return j < 5 || (wide && j % SIDE == k);
}

static double awkward_factor(int i, int j) {
    return 1.0 / (3 + (7 * i + 13 * j) % 97);
}

static void assert_entry(GrB_Matrix A, int i, int j, double want) {
    double got = 0;
    OK(GrB_Matrix_extractElement(&got, A, i, j));
    if (got != want) fail_msg("(%d, %d) is %a, and a plain loop gives %a", i, j, got, want);
}

/* Markov and peer-pressure clustering break exact ties between such values. */
static void short_sums_and_squares_round_as_a_plain_loop(void **state) {
    (void)state;
    for (int wide = 0; wide < 2; wide++) {
        GrB_Matrix A = NULL, B = NULL, C = NULL, Squares = NULL;
        GrB_Vector sums = NULL;
        OK(GrB_Matrix_new(&A, GrB_FP64, 8, SIDE));
        OK(GrB_Matrix_new(&Squares, GrB_FP64, 8, SIDE));
        OK(GrB_Matrix_new(&B, GrB_FP64, SIDE, WIDE));
        OK(GrB_Matrix_new(&C, GrB_FP64, 8, WIDE));
        OK(GrB_Vector_new(&sums, GrB_FP64, 8));
        for (int k = 0; k < SIDE; k++) {
            for (int i = 0; i < 8; i++)
                if (has_left(i, k) || (wide && i == 7))
                    OK(GrB_Matrix_setElement(A, awkward_factor(i, k), i, k));
            for (int j = 0; j < WIDE; j++)
                if (has_right(k, j, wide)) OK(GrB_Matrix_setElement(B, awkward_factor(k, j), k, j));
        }
        on_gpu();
        force("spgemm");
        OK(GrB_mxm(C, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, B, NULL));
        OK(GrB_reduce(sums, NULL, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
        OK(GrB_apply(Squares, NULL, NULL, GxB_POW_FP64, A, 2.0, NULL));
        assert_ran("spgemm");
        for (int i = 0; i < 8; i++) {
            double sum = 0, dots[5] = {0};
            for (int k = 0; k < SIDE; k++) {
                if (!has_left(i, k) && !(wide && i == 7)) continue;
                double a = awkward_factor(i, k);
                assert_entry(Squares, i, k, a * a);
                sum += a;
                for (int j = 0; j < 5; j++)
                    dots[j] += a * awkward_factor(k, j);
            }
            assert_entry((GrB_Matrix)sums, i, 0, sum);
            for (int j = 0; j < 5; j++)
                assert_entry(C, i, j, dots[j]);
        }
        GrB_free(&A), GrB_free(&B), GrB_free(&C), GrB_free(&Squares), GrB_free(&sums);
    }
}

/* ---- Users' operators. Their names are also those of the kernels' helpers and of OpenCL's functions. ----
 */

#define WITH_SOURCE(name, ...) \
    __VA_ARGS__                \
    static const char name##_source[] = #__VA_ARGS__;

// clang-format off
WITH_SOURCE(value, typedef struct { int32_t least, ways, most; } value;)
WITH_SOURCE(add, static void add(value *z, const value *x, const value *y) {
    value sum = x->least < y->least ? *x : *y;
    if (x->least == y->least) sum.ways = x->ways + y->ways;
    sum.most = x->most > y->most ? x->most : y->most;
    *z = sum;
})
WITH_SOURCE(dot, static void dot(value *z, const int32_t *x, const double *y) {
    value path = {*x + (int32_t)*y, 1, *x};
    *z = path;
})
// clang-format on

static GrB_BinaryOp with_source(GxB_binary_function function, GrB_Type ztype, GrB_Type xtype, GrB_Type ytype,
                                const char *name, const char *source) {
    GrB_BinaryOp op = NULL;
    OK(GxB_BinaryOp_new(&op, function, ztype, xtype, ytype, name, source));
    return op;
}

static void a_semiring_over_a_struct_runs_from_its_source(void **state) {
    (void)state;
    GrB_Type type = NULL;
    GrB_Monoid monoid = NULL;
    GrB_Semiring semiring = NULL;
    OK(GxB_Type_new(&type, sizeof(value), "value", value_source));
    GrB_BinaryOp sum = with_source((GxB_binary_function)add, type, type, type, "add", add_source);
    GrB_BinaryOp times = with_source((GxB_binary_function)dot, type, GrB_INT32, GrB_FP64, "dot", dot_source);
    OK(GrB_Monoid_new_UDT(&monoid, sum, &(value){INT32_MAX, 0, INT32_MIN}));
    OK(GrB_Semiring_new(&semiring, monoid, times));
    GrB_Matrix A = skewed_matrix(GrB_INT16, PAIRS, PAIRS, 2500, 14), products[2];
    for (int side = 0; side < 2; side++) {
        OK(GrB_Matrix_new(&products[side], type, PAIRS, PAIRS));
        (side ? on_gpu : on_cpu)();
        OK(GrB_mxm(products[side], NULL, NULL, semiring, A, A, NULL));
    }
    assert_all_on_gpu();
    COMPARE("row sums", type, GrB_Matrix_reduce_Monoid(w, NULL, NULL, monoid, products[side], NULL));
    assert_true(same_matrix(products[1], products[0]));
    GrB_free(&A);
    GrB_free(&products[0]);
    GrB_free(&products[1]);
    GrB_free(&semiring);
    GrB_free(&monoid);
    GrB_free(&sum);
    GrB_free(&times);
    GrB_free(&type);
}

static void an_operator_with_source_alone_runs_on_the_device(void **state) {
    (void)state;
    GrB_BinaryOp op =
        with_source(NULL, GrB_INT32, GrB_INT32, GrB_INT32, "times",
                    "void times(int32_t *z, const int32_t *x, const int32_t *y) { *z = *x * *y; }");
    GrB_Semiring semiring = NULL;
    GrB_Matrix A = skewed_matrix(GrB_INT32, 60, 60, 400, 17), got = NULL, want = NULL;
    OK(GrB_Semiring_new(&semiring, GrB_PLUS_MONOID_INT32, op));
    OK(GrB_Matrix_new(&got, GrB_INT32, 60, 60));
    OK(GrB_Matrix_new(&want, GrB_INT32, 60, 60));
    OK(GrB_mxm(want, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT32, A, A, NULL));
    OK(GrB_eWiseAdd(want, NULL, NULL, GrB_TIMES_INT32, want, A, NULL));
    assert_int_equal(GrB_mxm(got, NULL, NULL, semiring, A, A, NULL), GxB_JIT_ERROR);
    on_gpu();
    OK(GrB_mxm(got, NULL, NULL, semiring, A, A, NULL));
    OK(GrB_eWiseAdd(got, NULL, NULL, op, got, A, NULL));
    assert_all_on_gpu();
    assert_true(same_matrix(got, want));
    GrB_free(&A), GrB_free(&got), GrB_free(&want), GrB_free(&semiring), GrB_free(&op);
}

static void larger(void *z, const void *x, const void *y) {
    *(int32_t *)z = *(const int32_t *)x > *(const int32_t *)y ? *(const int32_t *)x : *(const int32_t *)y;
}

/* The accumulator is the last step of a write in place, so this also shows that nothing was written before.
 */
static void an_operator_without_good_source_runs_on_the_cpu(void **state) {
    (void)state;
    const char *cases[][3] = {{NULL, NULL, "not given as source"},
                              {"two words", "void f(void) {}", "not given as source"},
                              {"larger", "void larger(int32_t *z) { no such thing }", "compile"}};
    GrB_Vector u = awkward(GrB_INT32, false), v = awkward(GrB_INT32, true), want = NULL;
    OK(GrB_Vector_new(&want, GrB_INT32, PAIRS));
    OK(GrB_eWiseAdd(want, NULL, NULL, GrB_MAX_INT32, u, v, NULL));
    for (size_t c = 0; c < COUNT(cases); c++) {
        GrB_BinaryOp op = with_source(larger, GrB_INT32, GrB_INT32, GrB_INT32, cases[c][0], cases[c][1]);
        GrB_Vector w = NULL;
        OK(GrB_Vector_new(&w, GrB_INT32, PAIRS));
        on_gpu();
        OK(GrB_apply(w, NULL, NULL, GrB_PLUS_INT32, u, 0, NULL));
        OK(GrB_assign(w, NULL, op, v, GrB_ALL, PAIRS, NULL));
        assert_int_equal(seen.elsewhere, 1);
        if (!strstr(seen.note, cases[c][2])) fail_msg("the trace says: %s", seen.note);
        assert_true(same_vector(w, want));
        GrB_free(&w);
        GrB_free(&op);
    }
    GrB_free(&u);
    GrB_free(&v);
    GrB_free(&want);
}

int test_operators(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(casts_and_sorts),
        GPU_TEST(unary_operators),
        GPU_TEST(binary_operators),
        GPU_TEST(index_operators),
        GPU_TEST(library_functions_are_close),
        GPU_TEST(short_sums_and_squares_round_as_a_plain_loop),
        GPU_TEST(an_operator_with_source_alone_runs_on_the_device),
        GPU_TEST(a_semiring_over_a_struct_runs_from_its_source),
        GPU_TEST(an_operator_without_good_source_runs_on_the_cpu),
    };
    return cmocka_run_group_tests_name("operators", tests, NULL, NULL);
}
