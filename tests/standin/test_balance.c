/* How evenly the kernels would fill a device, by the stand-in's model (model.c). These are not timings.
 *
 *   cuda_balance                        tests a small device on small inputs
 *
 * These give the figure for an H100's shape:
 *
 *   cuda_balance pull INPUT             a square input is put in degree order
 *   cuda_balance triangles INPUT
 *   cuda_balance project INPUT SHARE    the chunk that starts at that share of the rows, from 0 to 1 */
#include "tests/gpu/support.h"
#include "tests/standin/standin.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static GrB_Matrix load(const char *input, GrB_Index *nrows, GrB_Index *ncols) {
    weft_graph *graph = NULL;
    GrB_Matrix A = NULL;
    on_cpu();
    OK(weft_graph_load(&graph, input, &(weft_load_options){.ignore_weights = true}));
    OK(GrB_Matrix_dup(&A, graph->matrix));
    weft_graph_free(&graph);
    OK(GrB_Matrix_nrows(nrows, A));
    OK(GrB_Matrix_ncols(ncols, A));
    return A;
}

/* The sums of A's rows, where entry (i,j) counts as weights(j), or as 1. */
static GrB_Vector row_sums(GrB_Matrix A, GrB_Index nrows, GrB_Vector weights) {
    GrB_Vector sums = NULL;
    OK(GrB_Vector_new(&sums, GrB_INT64, nrows));
    OK(GrB_assign(sums, NULL, NULL, 0, GrB_ALL, nrows, NULL));
    OK(weights ? GrB_mxv(sums, NULL, GrB_PLUS_INT64, GxB_PLUS_SECOND_INT64, A, weights, NULL)
               : GrB_reduce(sums, NULL, GrB_PLUS_INT64, GrB_PLUS_MONOID_INT64, A, NULL));
    return sums;
}

static void begin(void) {
    on_gpu();
    weft_set_cusparse(false);
    standin_take_imbalance();
}

static double finish(GrB_Matrix result) {
    OK(GrB_Matrix_wait(result, GrB_MATERIALIZE));
    assert_all_on_gpu();
    return standin_take_imbalance();
}

static double pull(const char *input) {
    GrB_Index nrows, ncols;
    GrB_Matrix A = load(input, &nrows, &ncols);
    GrB_Vector degree = row_sums(A, nrows, NULL), order = NULL, u = NULL;
    GrB_Descriptor desc = NULL;
    OK(GrB_Descriptor_new(&desc));
    OK(weft_descriptor_set_direction(desc, WEFT_DIRECTION_PULL));
    OK(GrB_Vector_new(&order, GrB_INT64, nrows));
    OK(weft_vector_argsort(order, degree, true));
    if (nrows == ncols) OK(weft_permute_select(A, GrB_OFFDIAG, A, order, 0));
    OK(GrB_Vector_new(&u, GrB_INT64, ncols));
    for (GrB_Index j = 0; j < ncols; j++)
        OK(GrB_Vector_setElement_UINT64(u, j, j));
    begin();
    OK(GrB_mxv(order, NULL, NULL, GxB_PLUS_SECOND_INT64, A, u, desc));
    double ratio = finish(A);
    GrB_free(&desc);
    GrB_free(&degree);
    GrB_free(&order);
    GrB_free(&u);
    GrB_free(&A);
    return ratio;
}

static double triangles(const char *input) {
    GrB_Index n;
    GrB_Matrix A = load(input, &n, &n);
    uint64_t count = 0;
    begin();
    OK(weft_triangle_count(&count, A, WEFT_TRIANGLES_AUTO));
    double ratio = finish(A);
    GrB_free(&A);
    return ratio;
}

/* The chunk is as long as a stream's limits allow, scaled to the device's share of 132 multiprocessors. */
static double project(const char *input, double share) {
    GrB_Index nrows, n;
    GrB_Matrix A = load(input, &nrows, &n), AT = NULL, rows = NULL, C = NULL;
    OK(GrB_Matrix_new(&AT, GrB_BOOL, n, nrows));
    OK(GrB_transpose(AT, NULL, NULL, A, NULL));
    GrB_Vector degree = row_sums(A, nrows, NULL), work = row_sums(AT, n, degree);
    double scale = wf_device_about(gpus.gpus[0]->device)->compute_units / 132.0;
    double products = scale * (1 << 30), entries = scale * (1 << 28);
    GrB_Index *chunk = calloc(n, sizeof *chunk), count = 0;
    assert_non_null(chunk);
    for (GrB_Index i = (GrB_Index)(share * (double)n); i < n; chunk[count++] = i++) {
        double terms = 0;
        OK(GrB_Vector_extractElement(&terms, work, i));
        products -= terms;
        entries -= fmin(terms, (double)n);
        if (products < 0 || entries < 0) break;
    }
    OK(GrB_Matrix_new(&rows, GrB_BOOL, count, nrows));
    OK(GrB_extract(rows, NULL, NULL, AT, chunk, count, GrB_ALL, nrows, NULL));
    OK(GrB_Matrix_new(&C, GrB_UINT32, count, n));
    begin();
    OK(GrB_mxm(C, NULL, NULL, GxB_PLUS_PAIR_UINT32, rows, A, NULL));
    double ratio = finish(C);
    free(chunk);
    GrB_free(&degree);
    GrB_free(&work);
    GrB_free(&C);
    GrB_free(&rows);
    GrB_free(&AT);
    GrB_free(&A);
    return ratio;
}

static void assert_even(const char *job, double ratio) {
    print_message("%s: %.2f times an even spread\n", job, ratio);
    assert_true(ratio >= 1 && ratio < 2);
}

static void skewed_work_is_spread_evenly(void **state) {
    (void)state;
    assert_even("pull", pull("rmat:13"));
    assert_even("triangles", triangles("rmat:12"));
    assert_even("projection", project("rmat:13", 0.5));
    force("pull"); /* which shows that the model can tell */
    assert_true(pull("rmat:13") > 2);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {GPU_TEST(skewed_work_is_spread_evenly)};
    setenv("WEFT_NVRTC_OPTIONS", "--count-steps", 1);
    setenv("WEFT_SELFTEST", "off", 1);
    setenv("STANDIN_MULTIPROCESSORS", argc > 1 ? "132" : "4", 1);
    setenv("STANDIN_MEMORY", "85000000000", 1);
    gpu_name = "cuda";
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || wf_gpu_devices(&gpus, WF_API_CUDA, 0) != GrB_SUCCESS)
        return 1;
    if (argc < 3) return cmocka_run_group_tests(tests, NULL, NULL);
    double ratio = strcmp(argv[1], "pull") == 0 ? pull(argv[2])
                   : strcmp(argv[1], "triangles") == 0
                       ? triangles(argv[2])
                       : project(argv[2], argc > 3 ? strtod(argv[3], NULL) : 0);
    printf("%s %s: by the model, %.2f times an even spread\n", argv[1], argv[2], ratio);
    return 0;
}
