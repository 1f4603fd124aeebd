/* A fault in any kind of operation is found, by the model and by validation, and can be saved and replayed.
 */
#include "tests/differential/differential.h"
#include "tests/differential/faults.h"

#include "matrix/object.h"
#include "tests/files.h"

#include <setjmp.h>
#include <unistd.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, GrB_SUCCESS)

static char parent[PATH_MAX / 2], saved[PATH_MAX / 2];

static int start(void **state) {
    (void)state;
    fault = NO_FAULT;
    return !make_scratch_folder(parent, sizeof parent, "replay") || GrB_init(GrB_NONBLOCKING) ||
           weft_set_backend("cpu") || weft_set_validation_folder(parent);
}

static int finish(void **state) {
    (void)state;
    weft_reset_validation();
    weft_set_validation("off");
    GrB_finalize();
    return remove_folder(parent);
}

static void validate_with_suitesparse(void) {
    GrB_Info info = weft_set_validation("suitesparse");
    if (info == GrB_SUCCESS) return;
    assert_int_equal(info, GrB_NOT_IMPLEMENTED);
    print_message("%s\n", weft_last_error());
    skip();
}

static void need_the_usual_cases(void) {
    if (!df_replaying() && !getenv("WEFT_TEST_CASES")) return;
    print_message("this chooses its own cases, and WEFT_TEST_SEED or WEFT_TEST_CASES is set\n");
    skip();
}

enum { SEARCH_SEEDS = 2600 }; /* the first of those that draw searches */

/* Runs one random case with a fault waiting, and gives what was printed; NULL if the fault did not strike. */
static const char *run_with_fault(uint32_t seed, const char *reference) {
    df_options options = {.backend = "cpu",
                          .reference = reference,
                          .seed = seed,
                          .cases = 1,
                          .operations = seed < SEARCH_SEEDS ? 1U << seed % DF_TRIANGLES
                                                            : 1U << DF_RELAX | 1U << DF_SEARCH};
    weft_reset_validation();
    fault = seed / DF_TRIANGLES % 2 ? FLIP_BIT : DROP_ENTRY;
    begin_capture();
    bool passed = df_run(&options);
    const char *text = end_capture();
    bool struck = fault == NO_FAULT;
    fault = NO_FAULT;
    if (!struck && !passed) fail_msg("a case failed with no fault:\n%s", text);
    return !struck ? NULL : passed ? "" : text;
}

static void find_saved_folder(const char *report) {
    const char *line = strstr(report, "saved in:  ");
    if (!line) fail_msg("nothing was saved:\n%s", report);
    assert_int_equal(line ? sscanf(line, "saved in: %2047[^\n]", saved) : 0, 1);
}

static uint64_t differences_in_replay(fault_kind with) {
    weft_reset_validation();
    fault = with;
    begin_capture();
    GrB_Info info = weft_replay(saved);
    end_capture();
    if (info != GrB_SUCCESS) fail_msg("%s", weft_last_error());
    assert_int_equal(weft_get_validation_counts().checked, 1);
    return weft_get_validation_counts().differences;
}

/* A later step may overwrite a wrong result before it is read, so a few faults go unseen. */
static void the_model_finds_faults(void **state) {
    (void)state;
    need_the_usual_cases();
    int struck = 0, found = 0;
    for (uint32_t seed = 1000; seed < 1200; seed++) {
        const char *text = run_with_fault(seed, NULL);
        struck += text != NULL;
        found += text && strstr(text, "WEFT_TEST_SEED=") && strstr(text, "FAILED: ");
    }
    assert_true(struck > 100);
    assert_true(found > struck * 8 / 10);
}

static void every_kind_of_operation_is_saved_and_replayed(void **state) {
    (void)state;
    validate_with_suitesparse();
    need_the_usual_cases();
    wf_edit_tuning usual = wf_edit_costs;
    wf_edit_costs.least_weight =
        WF_NEVER_FEW; /* a fault in one part of a small call need not reach its result */
    int replays[STREAM_KIND + 1] = {0};
    for (uint32_t seed = 2000; seed < SEARCH_SEEDS + 400; seed++) {
        const char *report = run_with_fault(seed, "suitesparse");
        if (!report) continue;
        find_saved_folder(report);
        /* A call that is several jobs has run on past the one that was struck. */
        bool one_job = !strstr(report, "GrB_Row_assign") && !strstr(report, "GrB_Col_assign") &&
                       !strstr(report, "_assign_") &&
                       !(seen_kind == STREAM_KIND && strstr(report, "GrB_Matrix_select_BOOL differs"));
        int kind = seen_kind;
        uint64_t hash = seen_hash;
        assert_int_equal(differences_in_replay(NO_FAULT), 0);
        if (one_job) assert_true(seen_kind == kind && seen_hash == hash);
        assert_int_equal(differences_in_replay(DROP_ENTRY), 1);
        replays[seen_kind]++;
    }
    wf_edit_costs = usual;
    for (int kind = 0; kind <= STREAM_KIND; kind++)
        if (replays[kind] == 0) fail_msg("no job of kind %d was replayed", kind);
}

static void write_file(const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", saved, name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void a_relaxation_is_checked_with_its_bound(void **state) {
    (void)state;
    validate_with_suitesparse();
    GrB_Matrix A = NULL;
    GrB_Vector q = NULL, d = NULL;
    OK(GrB_Matrix_new(&A, GrB_FP64, 3, 3));
    OK(GrB_Matrix_build_FP64(A, (GrB_Index[]){0, 0}, (GrB_Index[]){1, 2}, (double[]){1, 9}, 2, NULL));
    OK(GrB_Vector_new(&q, GrB_FP64, 3));
    OK(GrB_Vector_new(&d, GrB_FP64, 3));
    OK(GrB_Vector_assign_FP64(d, NULL, NULL, 5, GrB_ALL, 3, NULL));
    OK(GrB_Vector_setElement_FP64(d, 0, 0));
    OK(GrB_Vector_setElement_FP64(q, 0, 0));
    weft_reset_validation();
    fault = SET_VALUE;
    fault_value = 4;
    begin_capture();
    GrB_Info info = weft_vxm_relax(q, d, GrB_MIN_PLUS_SEMIRING_FP64, q, A);
    const char *report = end_capture();
    OK(info);
    GrB_free(&A), GrB_free(&q), GrB_free(&d);
    assert_non_null(strstr(report, "position:  2\n  result:    4\n  reference: 5\n"));
    find_saved_folder(report);
    weft_reset_validation();
    OK(weft_replay(saved));
    assert_int_equal(weft_get_validation_counts().differences, 0);
    assert_int_equal(weft_get_validation_counts().checked, 1);

    /* As the first release saved it. */
    char output[PATH_MAX], bound[PATH_MAX];
    snprintf(output, sizeof output, "%s/C.weft", saved);
    snprintf(bound, sizeof bound, "%s/bound.weft", saved);
    assert_int_equal(rename(output, bound), 0);
    write_file("operation.txt", "weft-operation 1\nkind vxm\ntype GrB_FP64\nadd GrB_MIN_FP64\n"
                                "multiply GrB_PLUS_FP64\nnrows 1\nncols 3\nvector 1\nbound dense\n"
                                "A sparse\nB sparse\nend 1\n");
    assert_int_equal(differences_in_replay(NO_FAULT), 0);
    assert_int_equal(seen_kind, WF_JOB_RELAX);
}

/* ---- Folders that cannot be replayed ---- */

static void subtract(void *z, const void *x, const void *y) {
    *(int32_t *)z = *(const int32_t *)x - *(const int32_t *)y;
}

/* A = op(A, A) for a 2 by 2 matrix, with a fault. */
static const char *spoil_an_operation(GrB_BinaryOp op) {
    GrB_Matrix A = NULL;
    OK(GrB_Matrix_new(&A, GrB_INT32, 2, 2));
    OK(GrB_Matrix_setElement_INT32(A, 5, 1, 0));
    weft_reset_validation();
    fault = DROP_ENTRY;
    begin_capture();
    GrB_Info info = GrB_Matrix_eWiseMult_BinaryOp(A, NULL, NULL, op, A, A, NULL);
    const char *report = end_capture();
    OK(info);
    GrB_free(&A);
    assert_non_null(strstr(report, "position:  (1, 0)\n  result:    no entry\n"));
    return report;
}

#define HEAD "weft-operation 1\ntype GrB_INT32\nnrows 2\nncols 2\n"

static void a_damaged_folder_is_refused(void **state) {
    (void)state;
    validate_with_suitesparse();
    find_saved_folder(spoil_an_operation(GrB_PLUS_INT32));
    write_file("operation.txt", HEAD "kind ewise_mult\nbinary GrB_PLUS_INT32\nA sparse\nB sparse\nend 1\n");
    OK(weft_set_validation("off"));
    assert_int_equal(differences_in_replay(NO_FAULT), 0);
    assert_string_equal(weft_get_validation(), "off");

    write_file("mask.weft", "not a matrix");
    static const char *const cases[][2] = {
        {"weft-operation 2\n", "does not start with"},
        {HEAD "kind copy\nA sparse\n", "cut off"},
        {HEAD "kind invert\nend 1\n", "damaged at \"invert\""},
        {HEAD "colour 1\nend 1\n", "damaged at \"colour\""},
        {HEAD "replace yes\nend 1\n", "damaged at \"yes\""},
        {HEAD "binary GrB_TRIL\nend 1\n", "damaged at \"GrB_TRIL\""},
        {HEAD "A sparse\nA sparse\nend 1\n", "damaged at \"A\""},
        {HEAD "kind gather\nA sparse\nB sparse\nend 1\n", "damaged at \"C\""},
        {HEAD "kind copy\nC sparse\nend 1\n", "C.weft"},
        {HEAD "kind copy\nmask sparse\nend 1\n", "cut off"},
        {HEAD "kind mxm\nA sparse\nB sparse\nend 1\n", "semiring"},
        {HEAD "kind copy\nA sparse\nnrows 3\nend 1\n", "3 by 2"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        write_file("operation.txt", cases[k][0]);
        assert_true(weft_replay(saved) < GrB_SUCCESS);
        if (!strstr(weft_last_error(), cases[k][1])) fail_msg("case %zu: %s", k, weft_last_error());
    }
    assert_int_equal(weft_replay(parent), GrB_INVALID_VALUE);
    assert_int_equal(weft_replay(NULL), GrB_NULL_POINTER);
}

static void what_cannot_be_saved_or_replayed_says_why(void **state) {
    (void)state;
    validate_with_suitesparse();
    GrB_BinaryOp op = NULL;
    OK(GrB_BinaryOp_new(&op, subtract, GrB_INT32, GrB_INT32, GrB_INT32));
    find_saved_folder(spoil_an_operation(op));
    GrB_free(&op);
    assert_int_equal(weft_replay(saved), GrB_INVALID_VALUE);
    assert_non_null(strstr(weft_last_error(), "user-defined"));

    char file[PATH_MAX];
    snprintf(file, sizeof file, "%s/operation.txt", saved);
    OK(weft_set_validation_folder(file));
    assert_non_null(strstr(spoil_an_operation(GrB_PLUS_INT32), "operation.txt: Not a directory"));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_model_finds_faults), TEST(every_kind_of_operation_is_saved_and_replayed),
        TEST(a_relaxation_is_checked_with_its_bound), TEST(a_damaged_folder_is_refused),
        TEST(what_cannot_be_saved_or_replayed_says_why)};
    unsetenv("WEFT_VALIDATE");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
