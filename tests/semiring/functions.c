/* The operators of semiring/functions.c against SuiteSparse's of the same names, each as a whole apply or
 * eWiseMult. Validation cannot check them, since it gives SuiteSparse Weft's own functions. */
#include "backends/suitesparse/library.h"
#include "backends/suitesparse/suitesparse.h"
#include "weft_runtime.h"

#include <setjmp.h>

#include <cmocka.h>
#include <complex.h>

#define OK(call) assert_int_equal(call, GrB_SUCCESS)
#define THEIRS(function) ((__typeof__(&(function)))wf_ss_symbol(#function))

/* No real sample lies on a branch cut once it has an imaginary part. */
static const double samples[] = {-130, -65, -9, -2.5, -1, -0.4, 0, 0.3, 1, 2, 7, 8, 8.5, 33, 64};
enum { SAMPLES = sizeof samples / sizeof *samples, PAIRS = SAMPLES * SAMPLES };

typedef struct {
    GxB_FC64_t x[PAIRS], y[PAIRS];
} operands;

static operands operands_for(GrB_Type type) {
    operands o;
    for (int k = 0; k < PAIRS; k++) {
        double x = samples[k / SAMPLES], y = samples[k % SAMPLES];
        o.x[k] = wf_is_complex(type) ? GxB_CMPLX(x / 16, y / 32 + 0.01) : x;
        o.y[k] = wf_is_complex(type) ? GxB_CMPLX(y / 16, k % 2 ? x / 32 + 0.01 : 0.01 + y / 32) : y;
    }
    return o;
}

/* Defines a function that gives an operator's results, through the calls and handles of one library. */
#define DEFINE_RESULTS(name, F)                                                                \
    static void name(GxB_FC64_t *z, void *op, bool binary, GrB_Type fc64, const operands *o) { \
        GrB_Vector v[3];                                                                       \
        GrB_Index count = PAIRS;                                                               \
        for (int k = 0; k < 3; k++)                                                            \
            OK(F(GrB_Vector_new)(&v[k], fc64, PAIRS));                                         \
        for (int k = 0; k < PAIRS; k++) {                                                      \
            OK(F(GxB_Vector_setElement_FC64)(v[0], o->x[k], k));                               \
            OK(F(GxB_Vector_setElement_FC64)(v[1], o->y[k], k));                               \
        }                                                                                      \
        OK(binary ? F(GrB_Vector_eWiseMult_BinaryOp)(v[2], NULL, NULL, op, v[0], v[1], NULL)   \
                  : F(GrB_Vector_apply)(v[2], NULL, NULL, op, v[0], NULL));                    \
        OK(F(GrB_Vector_wait)(v[2], GrB_MATERIALIZE));                                         \
        OK(F(GxB_Vector_extractTuples_FC64)(NULL, z, &count, v[2]));                           \
        for (int k = 0; k < 3; k++)                                                            \
            F(GrB_Vector_free)(&v[k]);                                                         \
    }
DEFINE_RESULTS(our_results, )
DEFINE_RESULTS(their_results, THEIRS)

static int compare(const char *stem, const char *suffix, bool binary) {
    char name[64];
    snprintf(name, sizeof name, "GxB_%s_%s", stem, suffix);
    void *ours = wf_function_named(name, binary ? WF_BINARY_HANDLE : WF_UNARY_HANDLE),
         **theirs = wf_ss_symbol(name);
    if (!ours || !theirs) {
        fail_msg("%s is missing", name);
        return 0;
    }
    GrB_Type type = binary ? ((GrB_BinaryOp)ours)->xtype : ((GrB_UnaryOp)ours)->xtype;
    operands o = operands_for(type);
    GxB_FC64_t got[PAIRS], expected[PAIRS];
    our_results(got, ours, binary, GxB_FC64, &o);
    their_results(expected, *theirs, binary, *(GrB_Type *)wf_ss_symbol("GxB_FC64"), &o);
    double tolerance = suffix[0] != 'F' ? 0 : suffix[2] == '3' ? 1e-5 : 1e-13;
    for (int k = 0; k < PAIRS; k++) {
        if (got[k] == expected[k] || (isnan(creal(got[k])) && isnan(creal(expected[k])))) continue;
        if (cabs(got[k] - expected[k]) <= tolerance * fmax(cabs(expected[k]), 0.1)) continue;
        fail_msg("%s(%g%+gi, %g%+gi) is %g%+gi, and not %g%+gi", name, creal(o.x[k]), cimag(o.x[k]),
                 creal(o.y[k]), cimag(o.y[k]), creal(got[k]), cimag(got[k]), creal(expected[k]),
                 cimag(expected[k]));
    }
    return 1;
}

#define FUNCTIONS                                                                                          \
    "SIN ASIN SINH ASINH COS ACOS COSH ACOSH TAN ATAN TANH ATANH EXP2 EXPM1 LOG2 LOG10 LOG1P ROUND TRUNC " \
    "SIGNUM ISINF ISNAN ISFINITE "

static void operators_agree_with_suitesparse(void **state) {
    (void)state;
    static const struct {
        const char *stems, *suffixes;
        bool binary;
    } families[] = {
        {FUNCTIONS "LGAMMA TGAMMA ERF ERFC CBRT FREXPX FREXPE", "FP32 FP64", false},
        {FUNCTIONS "SQRT EXP LOG FLOOR CEIL IDENTITY AINV MINV ONE CREAL CIMAG CARG ABS CONJ", "FC32 FC64",
         false},
        {"ATAN2 HYPOT FMOD REMAINDER LDEXP COPYSIGN CMPLX", "FP32 FP64", true},
        {"BGET BSET BCLR BSHIFT", "INT8 INT16 INT32 INT64 UINT8 UINT16 UINT32 UINT64", true},
        {"FIRST SECOND PAIR PLUS MINUS RMINUS TIMES DIV RDIV POW EQ NE ISEQ ISNE", "FC32 FC64", true}};
    if (wf_suitesparse_open() != GrB_SUCCESS) {
        print_message("%s\n", weft_last_error());
        skip();
    }
    int compared = 0, used = 0;
    char stem[16], suffix[16];
    for (size_t f = 0; f < sizeof families / sizeof *families; f++)
        for (const char *s = families[f].stems; sscanf(s, "%15s%n", stem, &used) == 1;) {
            s += used;
            for (const char *t = families[f].suffixes; sscanf(t, "%15s%n", suffix, &used) == 1; t += used)
                compared += compare(stem, suffix, families[f].binary);
        }
    assert_int_equal(compared, 208);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(operators_agree_with_suitesparse)};
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    GrB_finalize();
    return failed;
}
