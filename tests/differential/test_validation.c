/* What validation reports, what it lets pass, and what it counts. */
#include "tests/differential/differential.h"
#include "tests/differential/faults.h"

#include "backends/join.h"
#include "base/memory.h"
#include "matrix/tuples.h"

#include <float.h>
#include <limits.h>
#include <setjmp.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, GrB_SUCCESS)
#define assert_has(text, part)                                              \
    do {                                                                    \
        if (!strstr(text, part)) fail_msg("no \"%s\" in:\n%s", part, text); \
    } while (0)

static GrB_Matrix A, B, C;
static GrB_Vector u, w;
static GrB_Scalar s;

static int start(void **state) {
    (void)state;
    fault = NO_FAULT;
    fault_imaginary = 0;
    return GrB_init(GrB_NONBLOCKING) || weft_set_backend("cpu");
}

static void free_objects(void) {
    GrB_free(&A), GrB_free(&B), GrB_free(&C), GrB_free(&u), GrB_free(&w), GrB_free(&s);
}

static int finish(void **state) {
    (void)state;
    free_objects();
    begin_capture();
    GrB_finalize();
    end_capture();
    return 0;
}

static void validate_with(const char *reference) {
    GrB_Info info = weft_set_validation(reference);
    if (info == GrB_SUCCESS) return;
    assert_int_equal(info, GrB_NOT_IMPLEMENTED);
    print_message("%s\n", weft_last_error());
    skip();
}

static void assert_counts(uint64_t checked, uint64_t differences, uint64_t unchecked) {
    weft_validation_counts counts = weft_get_validation_counts();
    assert_int_equal(counts.checked, checked);
    assert_int_equal(counts.differences, differences);
    assert_int_equal(counts.unchecked, unchecked);
}

/* A is one row of terms; u and the column B hold ones, but for a last 2 that keeps them from being iso. */
static void make_sum(GrB_Type type, const double *terms, int n) {
    free_objects();
    OK(GrB_Matrix_new(&A, type, 1, n + 1));
    OK(GrB_Matrix_new(&B, type, n + 1, 1));
    OK(GrB_Matrix_new(&C, type, 1, 1));
    OK(GrB_Vector_new(&u, type, n + 1));
    OK(GrB_Vector_new(&w, type, 1));
    OK(GrB_Scalar_new(&s, type));
    for (int k = 0; k <= n; k++) {
        if (k < n) OK(GrB_Matrix_setElement_FP64(A, terms[k], 0, k));
        OK(GrB_Matrix_setElement_FP64(B, k < n ? 1 : 2, k, 0));
        OK(GrB_Vector_setElement_FP64(u, k < n ? 1 : 2, k));
    }
}

static GrB_Info pull_sum(void) {
    GrB_Descriptor pull = NULL;
    OK(GrB_Descriptor_new(&pull));
    OK(weft_descriptor_set_direction(pull, WEFT_DIRECTION_PULL));
    GrB_Info info = GrB_mxv(w, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, u, pull);
    GrB_free(&pull);
    return info;
}

static void a_wrong_kernel_is_reported(void **state) {
    validate_with(*state);
    make_sum(GrB_FP64, (double[]){1, 2, 3, 4.5}, 4);
    OK(pull_sum());
    assert_counts(1, 0, 0);

    fault = WRONG_KERNEL;
    begin_capture();
    GrB_Info first = pull_sum(), second = pull_sum();
    const char *text = end_capture();
    OK(first);
    OK(second);
    assert_counts(3, 2, 0);
    assert_has(text,
               strcmp(*state, "cpu") ? "GrB_mxv differs from SuiteSparse" : "GrB_mxv differs from the CPU's");
    assert_has(text, "semiring:  GrB_PLUS_FP64, GrB_TIMES_FP64\n");
    assert_has(text, "kernel:    pull hot, on cpu\n  position:  0\n  result:    11.5\n  reference: 10.5\n");
    assert_null(strstr(strstr(text, "differs") + 1, "differs"));

    begin_capture();
    GrB_finalize();
    text = end_capture();
    assert_has(text, "weft: validation: 3 operations checked against ");
    assert_has(text, ", 2 differed, 0 unchecked\n");
}

static void a_kernel_compared_with_itself_is_unchecked(void **state) {
    (void)state;
    validate_with("cpu");
    make_sum(GrB_FP64, (double[]){1, 2}, 2);
    OK(GrB_transpose(B, NULL, NULL, A, NULL));
    OK(GrB_mxv(w, NULL, NULL, GxB_TIMES_RDIV_FP64, A, u, NULL));
    assert_counts(0, 0, 2);
    validate_with("suitesparse");
    OK(weft_set_backend("suitesparse"));
    OK(pull_sum());
    assert_counts(0, 0, 3);
    validate_with("auto");
    OK(pull_sum());
    assert_counts(1, 0, 3);
    begin_capture();
    GrB_finalize();
    const char *text = end_capture();
    assert_has(text, "against the CPU's generic kernels, 0 differed, 3 unchecked (3 had no other kernel");
}

/* ---- Tolerance ---- */

typedef enum { MXV, VXM, MXM, ROWS, ALL, FUSED, STREAM, FILTERED, FORMS } form;

static GrB_Info sum_by(form f, GrB_Semiring semiring) {
    GrB_Monoid add = NULL;
    OK(GxB_Semiring_add(&add, semiring));
    weft_stream_options best = {.filter = {.top_k = 1, .has_min_value = true, .min_value = -1e30}};
    switch (f) {
    case MXV: return GrB_mxv(w, NULL, NULL, semiring, A, u, NULL);
    case VXM: return GrB_vxm(w, NULL, NULL, semiring, u, A, GrB_DESC_T1);
    case MXM: return GrB_mxm(C, NULL, NULL, semiring, B, A, GrB_DESC_T0T1);
    case ROWS: return GrB_Matrix_reduce_Monoid(w, NULL, NULL, add, A, NULL);
    case ALL: return GrB_Matrix_reduce_Monoid_Scalar(s, NULL, add, A, NULL);
    case FUSED: return weft_mxm_reduce(s, NULL, add, NULL, semiring, A, B, NULL);
    default: return weft_mxm_filter(C, semiring, A, B, f == FILTERED ? &best : NULL, NULL);
    }
}

/* Whether validation accepts `value` as the outcome. */
static bool passes(form f, GrB_Semiring semiring, double value) {
    weft_reset_validation();
    fault = SET_VALUE;
    fault_value = value;
    begin_capture();
    GrB_Info info = sum_by(f, semiring);
    end_capture();
    OK(info);
    assert_int_equal(fault, NO_FAULT);
    assert_int_equal(weft_get_validation_counts().checked, 1);
    return weft_get_validation_counts().differences == 0;
}

static void the_tolerance_follows_the_terms(void **state) {
    (void)state;
    validate_with("suitesparse");
    double many[2000];
    for (int k = 0; k < 2000; k++)
        many[k] = 0.25 + k % 2 / 2.0;
    for (form f = 0; f < FORMS; f++) {
        /* Cancellation leaves 0, 1 or 2, by the order. */
        make_sum(GrB_FP64, (double[]){1e16, 1, -1e16, 1}, 4);
        for (int outcome = 0; outcome <= 2; outcome++)
            assert_true(passes(f, GrB_PLUS_TIMES_SEMIRING_FP64, outcome));
        assert_false(passes(f, GrB_PLUS_TIMES_SEMIRING_FP64, 1000));
        assert_false(passes(f, GrB_PLUS_TIMES_SEMIRING_FP64, NAN));

        /* The same error is too much for a short sum and not for a long one. */
        make_sum(GrB_FP32, (double[]){400, 600}, 2);
        assert_false(passes(f, GrB_PLUS_TIMES_SEMIRING_FP32, 1000.05));
        make_sum(GrB_FP32, many, 2000);
        assert_true(passes(f, GrB_PLUS_TIMES_SEMIRING_FP32, 1000.05));
        assert_false(passes(f, GrB_PLUS_TIMES_SEMIRING_FP32, 1001));

        /* Tiny values are held to their own scale, and integers and minima to none. */
        make_sum(GrB_FP64, (double[]){1e-30, 2e-30}, 2);
        assert_false(passes(f, GrB_PLUS_TIMES_SEMIRING_FP64, 0));
        make_sum(GrB_INT64, (double[]){1e15, 1}, 2);
        assert_false(passes(f, GrB_PLUS_TIMES_SEMIRING_INT64, 1e15));
        make_sum(GrB_FP64, (double[]){1e16, 3, 2}, 3);
        assert_false(passes(f, GrB_MIN_TIMES_SEMIRING_FP64, 3));
        if (f != FUSED) assert_false(passes(f, GxB_TIMES_TIMES_FP64, 6.0001e16));
    }
}

static bool passes_complex(form f, GrB_Semiring semiring, double real, double imaginary) {
    fault_imaginary = imaginary;
    return passes(f, semiring, real);
}

static void each_part_of_a_complex_sum_follows_its_terms(void **state) {
    (void)state;
    validate_with("suitesparse");
    for (form f = 0; f < FORMS; f++) {
        /* The real parts sum to 4 exactly, and cancellation leaves 0, 1 or 2 of the imaginary ones. */
        make_sum(GxB_FC64, (double[]){1, 1, 1, 1}, 4);
        for (int k = 0; k < 4; k++)
            OK(GxB_Matrix_setElement_FC64(A, GxB_CMPLX(1, ((double[]){1e16, 1, -1e16, 1})[k]), 0, k));
        for (int outcome = 0; outcome <= 2; outcome++)
            assert_true(passes_complex(f, GxB_PLUS_TIMES_FC64, 4, outcome));
        assert_false(passes_complex(f, GxB_PLUS_TIMES_FC64, 4, 1000));
        assert_false(passes_complex(f, GxB_PLUS_TIMES_FC64, 1000, 1));
        assert_false(passes_complex(f, GxB_PLUS_TIMES_FC64, 4, NAN));
        if (f == FUSED) continue;
        assert_true(passes_complex(f, GxB_ANY_TIMES_FC64, 1, -1e16));
        assert_false(passes_complex(f, GxB_ANY_TIMES_FC64, 1, 2));

        /* (1 + i)^8 = 16, and its error is relative to that modulus. */
        make_sum(GxB_FC32, (double[8]){0}, 8);
        for (int k = 0; k < 8; k++)
            OK(GxB_Matrix_setElement_FC32(A, GxB_CMPLXF(1, 1), 0, k));
        assert_true(passes_complex(f, GxB_TIMES_TIMES_FC32, 16, 2e-5));
        assert_false(passes_complex(f, GxB_TIMES_TIMES_FC32, 16, 1e-3));
    }
}

static void pow_gets_the_room_that_devices_need(void **state) {
    (void)state;
    validate_with("suitesparse");
    make_sum(GrB_FP64, (double[]){1}, 1);
    assert_true(passes(MXV, GrB_PLUS_TIMES_SEMIRING_FP64, 1 + 3 * DBL_EPSILON));
    assert_false(passes(MXV, GrB_PLUS_TIMES_SEMIRING_FP64, 1 + 16 * DBL_EPSILON));
    GrB_Semiring plus_pow = NULL;
    OK(GrB_Semiring_new(&plus_pow, GrB_PLUS_MONOID_FP64, GxB_POW_FP64));
    assert_true(passes(MXV, plus_pow, 1 + 16 * DBL_EPSILON));
    assert_false(passes(MXV, plus_pow, 1 + 20 * DBL_EPSILON));
    make_sum(GrB_FP64, (double[]){1000 * DBL_TRUE_MIN}, 1);
    assert_true(passes(MXV, plus_pow, 1001 * DBL_TRUE_MIN));
    assert_false(passes(MXV, plus_pow, 1020 * DBL_TRUE_MIN));
    GrB_free(&plus_pow);
}

static void any_legal_choice_passes(void **state) {
    (void)state;
    validate_with("suitesparse");
    make_sum(GrB_INT64, (double[]){10, 30, 50}, 3);
    for (form f = 0; f < FORMS; f++) {
        for (int value = 0; value <= 60 && f != FUSED; value += 10)
            assert_int_equal(passes(f, GxB_ANY_TIMES_INT64, value), value % 20 == 10);
        for (int k = 0; k <= 3 && f != ROWS && f != ALL && f != FUSED; k++)
            assert_int_equal(passes(f, GxB_ANY_SECONDI_INT64, k), k < 3);
    }
}

/* w(0) has the terms 10 and 30, but the mask keeps its old value. */
static void a_choice_does_not_excuse_a_masked_entry(void **state) {
    (void)state;
    validate_with("suitesparse");
    make_sum(GrB_INT64, (double[]){10, 30}, 2);
    OK(GrB_Vector_setElement_INT64(w, 0, 0));
    fault = SET_VALUE;
    fault_value = 30;
    begin_capture();
    GrB_Info info = GrB_mxv(w, w, GrB_PLUS_INT64, GxB_ANY_TIMES_INT64, A, u, NULL);
    const char *text = end_capture();
    OK(info);
    assert_has(text, "accum:     GrB_PLUS_INT64\n  mask:      value\n");
    assert_has(text, "result:    30\n  reference: 0\n");
}

/* The product's entries are NaN and an inexact sum, and ANY may choose either. */
static void a_fused_sum_may_choose_nan(void **state) {
    (void)state;
    validate_with("suitesparse");
    OK(GrB_Matrix_new(&A, GrB_FP64, 3, 3));
    OK(GrB_Scalar_new(&s, GrB_FP64));
    OK(GrB_Matrix_build_FP64(A, (GrB_Index[]){0, 1, 1, 2, 2}, (GrB_Index[]){0, 1, 2, 1, 2},
                             (double[]){NAN, 1, 1, 1, 1}, 5, NULL));
    weft_reset_validation();
    const double outcomes[] = {NAN, 2, 7};
    for (int k = 0; k < 3; k++) {
        fault = SET_VALUE;
        fault_value = outcomes[k];
        begin_capture();
        GrB_Info info =
            weft_mxm_reduce(s, NULL, GxB_ANY_FP64_MONOID, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, NULL);
        end_capture();
        OK(info);
        assert_counts(k + 1, k == 2, 0);
    }
}

static void a_sum_that_may_overflow_is_undecided(void **state) {
    (void)state;
    validate_with("suitesparse");
    make_sum(GrB_FP32, (double[]){3e38, -3e38, 3e38}, 3);
    fault = SET_VALUE;
    fault_value = NAN;
    OK(sum_by(MXV, GrB_PLUS_TIMES_SEMIRING_FP32));
    assert_counts(0, 0, 1);
}

/* ---- Settings and failures ---- */

static void the_environment_chooses_the_reference(void **state) {
    (void)state;
    assert_int_equal(weft_set_validation("gpu"), GrB_INVALID_VALUE);
    assert_int_equal(weft_set_validation(NULL), GrB_NULL_POINTER);
    const char *const settings[][2] = {{"1", "auto"}, {"cpu", "cpu"}, {"0", "off"}, {"maybe", NULL}};
    for (int k = 0; k < 4; k++) {
        finish(NULL);
        setenv("WEFT_VALIDATE", settings[k][0], 1);
        GrB_Info info = GrB_init(GrB_NONBLOCKING);
        unsetenv("WEFT_VALIDATE");
        assert_int_equal(info, settings[k][1] ? GrB_SUCCESS : GrB_INVALID_VALUE);
        if (settings[k][1]) assert_string_equal(weft_get_validation(), settings[k][1]);
    }
    assert_has(weft_last_error(), "WEFT_VALIDATE: \"maybe\"");
}

/* A check that runs out of memory is counted as not made, and the operation stands. */
static void a_failed_check_does_not_fail_the_operation(void **state) {
    (void)state;
    validate_with("suitesparse");
    for (form f = 0; f < FORMS; f++) {
        uint64_t unchecked = 0;
        for (int successes = 0; successes < 150; successes++) {
            free_objects();
            int64_t live = wf_memory_live_blocks();
            make_sum(GrB_FP64, (double[]){1e16, 1, -1e16, 1}, 4);
            weft_reset_validation();
            fault = SET_VALUE;
            fault_value = 3;
            wf_memory_fail_after(successes);
            GrB_Info info = sum_by(f, GrB_PLUS_TIMES_SEMIRING_FP64);
            wf_memory_fail_after(-1);
            weft_validation_counts counts = weft_get_validation_counts();
            assert_true(info == GrB_SUCCESS || info == GrB_OUT_OF_MEMORY);
            assert_int_equal(counts.differences, 0);
            if (info == GrB_SUCCESS) assert_int_equal(counts.checked + counts.unchecked, 1);
            unchecked += info == GrB_SUCCESS && counts.unchecked;
            free_objects();
            assert_int_equal(wf_memory_live_blocks(), live);
        }
        assert_true(unchecked > 0);
    }
}

static int allocations_left;

static void *metered_malloc(size_t size) {
    return allocations_left-- > 0 ? malloc(size) : NULL;
}

/* Such programs fail each allocation in turn. Whatever succeeds must be checked, and as soon as it would have
 * succeeded unchecked. */
static void the_programs_allocator_does_not_starve_validation(void **state) {
    (void)state;
    for (form f = 0; f < FORMS; f++) {
        int needed[2] = {0};
        for (int on = 0; on < 2; on++) {
            for (GrB_Info info = GrB_OUT_OF_MEMORY; info == GrB_OUT_OF_MEMORY; needed[on]++) {
                finish(NULL);
                allocations_left = INT_MAX;
                OK(GxB_init(GrB_NONBLOCKING, metered_malloc, NULL, NULL, free));
                OK(weft_set_backend("cpu"));
                make_sum(GrB_FP64, (double[]){1, 2, 3}, 3);
                validate_with(on ? "suitesparse" : "off");
                allocations_left = needed[on];
                info = sum_by(f, GrB_PLUS_TIMES_SEMIRING_FP64);
            }
            assert_counts(on, 0, 0);
        }
        assert_int_equal(needed[1], needed[0]);
    }
}

static void the_generic_kernels_raise_no_false_alarm(void **state) {
    (void)state;
    df_options options = {.backend = "cpu",
                          .reference = "cpu",
                          .seed = 201,
                          .cases = 40,
                          .scale = DF_MEDIUM,
                          .operations = 1 << DF_MXV | 1 << DF_VXM | 1 << DF_STREAM | 1 << DF_TRIANGLES |
                                        1 << DF_TRAVERSAL};
    assert_true(df_run(&options));
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
__typeof__(wf_join_by_intersection) __real_wf_join_by_intersection, __wrap_wf_join_by_intersection;
__typeof__(wf_join_count_cliques) __real_wf_join_count_cliques, __wrap_wf_join_count_cliques;
// NOLINTEND(bugprone-reserved-identifier)

/* The first tuple that has extensions loses its last, or gets another in its place. */
void __wrap_wf_join_by_intersection(wf_join_stage *stage, int64_t first, int64_t end, GrB_Index n,
                                    uint64_t *marks, int threads) {
    __real_wf_join_by_intersection(stage, first, end, n, marks, threads);
    for (int64_t t = first; fault != NO_FAULT && stage->place == 2 && t < end; t++) {
        if (stage->found[t] == 0) continue;
        if (fault == FLIP_BIT) stage->slots[stage->start[t] - stage->start[first]] ^= 1;
        stage->found[t] -= fault == DROP_ENTRY;
        fault = NO_FAULT;
    }
}

GrB_Info __wrap_wf_join_count_cliques(uint64_t *count, const wf_join_stage *stages, int width, GrB_Index n,
                                      int threads) {
    GrB_Info info = __real_wf_join_count_cliques(count, stages, width, n, threads);
    if (info == GrB_SUCCESS) *count -= fault == DROP_ENTRY;
    return info;
}

static GrB_Info take_tuples(const weft_tuples *tuples, void *stops) {
    (void)tuples;
    return stops ? WEFT_STOP : GrB_SUCCESS;
}

static void a_join_is_checked_by_a_plain_loop(void **state) {
    (void)state;
    OK(GrB_Matrix_new(&A, GrB_BOOL, 6, 6));
    OK(GrB_assign(A, NULL, NULL, true, GrB_ALL, 6, GrB_ALL, 6, NULL));
    const weft_join_step triangle[3] = {{.below = 0}, {{A}, .below = 1}, {{A, A}, .below = 2}};
    validate_with("cpu");
    for (int k = 0; k < 9; k++) {
        const fault_kind planted = (fault_kind[]){NO_FAULT, DROP_ENTRY, FLIP_BIT}[k % 3];
        uint64_t count = 0;
        weft_reset_validation();
        fault = planted;
        begin_capture();
        GrB_Info info = weft_join(&count, k < 3 ? NULL : take_tuples, k < 6 ? NULL : &count, triangle, 3);
        const char *report = end_capture();
        bool wrong = planted == DROP_ENTRY || (planted == FLIP_BIT && k >= 3); /* a count shows no flip */
        assert_int_equal(info, k < 6 ? GrB_SUCCESS : WEFT_STOP);
        if (k < 6) assert_int_equal(count, 20 - (planted == DROP_ENTRY));
        assert_counts(1, wrong, 0);
        if (wrong) assert_has(report, "weft_join differs from a plain loop");
    }
    const weft_join_step clique[4] = {{.below = 0}, {.link = {A}}, {.link = {A, A}}, {.link = {A, A, A}}};
    for (int wrong = 0; wrong < 2; wrong++) {
        uint64_t count = 0;
        weft_reset_validation();
        fault = wrong ? DROP_ENTRY : NO_FAULT;
        begin_capture();
        GrB_Info info = weft_join(&count, NULL, NULL, clique, 4);
        const char *report = end_capture();
        assert_true(info == GrB_SUCCESS && count == 1296U - wrong);
        assert_counts(1, wrong, 0);
        if (wrong) assert_has(report, "clique bits");
    }
}

/* ---- Conversions and sorts, spoilt in the steps that they share with other calls ---- */

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
__typeof__(wf_store_build) __real_wf_store_build, __wrap_wf_store_build;
__typeof__(wf_store_transposed_thinly) __real_wf_store_transposed_thinly, __wrap_wf_store_transposed_thinly;
// NOLINTEND(bugprone-reserved-identifier)

static GrB_Info spoil_first_value(GrB_Info info, wf_store **made) {
    if (info != GrB_SUCCESS || fault != SPOIL_KERNEL || strcmp(fault_kernel, "conversion") != 0) return info;
    *(int64_t *)(*made)->val += 1;
    fault = NO_FAULT;
    return info;
}

GrB_Info __wrap_wf_store_build(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                               const wf_tuples *tuples) {
    return spoil_first_value(__real_wf_store_build(out, type, nrows, ncols, tuples), out);
}

GrB_Info __wrap_wf_store_transposed_thinly(wf_store **out, wf_store *store) {
    return spoil_first_value(__real_wf_store_transposed_thinly(out, store), out);
}

enum { IMPORT_COO, IMPORT_CSR, EXPORT, UNPACK, UNLOAD, SORT, CONVERSIONS };

/* Each starts from the matrix with 5 and 7 in its first row, or ends in it. */
static GrB_Info convert(int how) {
    GrB_Index offsets[] = {0, 2, 2}, indices[] = {1, 0}, sizes[] = {3, 2, 2}, *arrays[2] = {0};
    int64_t values[] = {7, 5};
    void *unpacked = NULL;
    GxB_Container container = NULL;
    GrB_Info info = GrB_SUCCESS;
    if (how == IMPORT_COO)
        info = GrB_Matrix_import(&B, GrB_INT64, 2, 2, ((GrB_Index[]){0, 0}), indices, values, 2, 2, 2,
                                 GrB_COO_FORMAT);
    if (how == IMPORT_CSR)
        info = GrB_Matrix_import(&B, GrB_INT64, 2, 2, offsets, indices, values, 3, 2, 2, GrB_CSR_FORMAT);
    if (how == EXPORT)
        info =
            GrB_Matrix_export(offsets, indices, values, &sizes[0], &sizes[1], &sizes[2], GrB_CSC_FORMAT, A);
    if (how == UNPACK)
        info = GxB_Matrix_unpack_CSC(A, &arrays[0], &arrays[1], &unpacked, &sizes[0], &sizes[1], &sizes[2],
                                     NULL, NULL, NULL);
    if (how == UNLOAD && (info = GxB_Container_new(&container)) == GrB_SUCCESS)
        info = GxB_unload_Matrix_into_Container(A, container, NULL);
    if (how == SORT) info = GxB_Matrix_sort(A, NULL, GrB_GE_INT64, A, NULL);
    free(arrays[0]), free(arrays[1]), free(unpacked);
    GrB_free(&container);
    return info;
}

static void a_wrong_conversion_is_reported(void **state) {
    (void)state;
    fault_kernel = "conversion";
    for (int k = 0; k < 2 * CONVERSIONS; k++) {
        make_sum(GrB_INT64, (double[]){5, 7}, 2);
        GrB_free(&B);
        OK(GrB_Matrix_resize(A, 2, 2));
        OK(GrB_set(A, GxB_SPARSE, GxB_SPARSITY_CONTROL));
        OK(GrB_set(A, GrB_COLMAJOR, GrB_STORAGE_ORIENTATION_HINT));
        validate_with("cpu");
        weft_reset_validation();
        fault = k % 2 ? SPOIL_KERNEL : NO_FAULT;
        begin_capture();
        GrB_Info info = convert(k / 2);
        const char *report = end_capture();
        OK(info);
        assert_counts(k / 2 == SORT ? 2 : 1, k % 2, 0);
        if (k % 2)
            assert_has(report, k / 2 == SORT    ? "sort differs"
                               : k / 2 < EXPORT ? "import differs"
                                                : "export differs");
    }
}

static void says_yes_every_other_time(void *z, const void *x, const void *y) {
    static bool answer;
    (void)x, (void)y;
    *(bool *)z = answer = !answer;
}

/* The sort is told that the second value comes first, and the check that it does not. */
static void a_sort_that_is_out_of_order_is_reported(void **state) {
    (void)state;
    GrB_BinaryOp fickle = NULL;
    make_sum(GrB_INT64, (double[]){5, 7}, 2);
    OK(GrB_BinaryOp_new(&fickle, says_yes_every_other_time, GrB_BOOL, GrB_INT64, GrB_INT64));
    validate_with("cpu");
    begin_capture();
    GrB_Info info = GxB_Matrix_sort(A, NULL, fickle, A, NULL);
    const char *report = end_capture();
    GrB_free(&fickle);
    OK(info);
    assert_has(report, "result:    out of order");
}

static void what_goes_unchecked_is_named(void **state) {
    (void)state;
    make_sum(GrB_FP64, (double[]){1, 2}, 2);
    validate_with("cpu");
    weft_reset_validation();
    for (int k = 0; k < 2; k++)
        OK(GrB_Vector_select_FP64(u, NULL, NULL, GrB_VALUEGT_FP64, u, 1, NULL));
    uint64_t count = 0;
    assert_string_equal(weft_unchecked_operation(&count, 0), "GrB_Vector_select_FP64");
    assert_int_equal(count, 2);
    assert_null(weft_unchecked_operation(&count, 1));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void) {
    const struct CMUnitTest tests[] = {
        {"a_wrong_kernel_is_reported, by SuiteSparse", a_wrong_kernel_is_reported, start, finish,
         "suitesparse"},
        {"a_wrong_kernel_is_reported, by the generic kernels", a_wrong_kernel_is_reported, start, finish,
         "cpu"},
        TEST(a_kernel_compared_with_itself_is_unchecked),
        TEST(a_join_is_checked_by_a_plain_loop),
        TEST(what_goes_unchecked_is_named),
        TEST(the_tolerance_follows_the_terms),
        TEST(each_part_of_a_complex_sum_follows_its_terms),
        TEST(a_wrong_conversion_is_reported),
        TEST(a_sort_that_is_out_of_order_is_reported),
        TEST(the_programs_allocator_does_not_starve_validation),
        TEST(pow_gets_the_room_that_devices_need),
        TEST(any_legal_choice_passes),
        TEST(a_choice_does_not_excuse_a_masked_entry),
        TEST(a_fused_sum_may_choose_nan),
        TEST(a_sum_that_may_overflow_is_undecided),
        TEST(the_environment_chooses_the_reference),
        TEST(a_failed_check_does_not_fail_the_operation),
        TEST(the_generic_kernels_raise_no_false_alarm),
    };
    unsetenv("WEFT_VALIDATE");
    unsetenv("WEFT_VALIDATE_SAVE");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
