/* The jobs on Weft, through its public calls. The back end and instruction set come from the environment. */
#include "bench/worker/worker.h"
#include "weft.h"

#include <dlfcn.h>

enum { TRUSS_K = 4, MANY_SOURCES = 16, TOP_K = 10, GAP_TOP_SCORES = 5 };

static GrB_Matrix load_file(const char *path, const weft_load_options *options) {
    weft_graph *graph;
    OK(weft_graph_load(&graph, path, options));
    GrB_Matrix A = graph->matrix;
    graph->matrix = NULL;
    weft_graph_free(&graph);
    return A;
}

GrB_Matrix load_matrix(const char *stem, input_form form) {
    return load_file(path_of(stem, weft_suffix(form)), NULL);
}

void forget_analyses(GrB_Matrix A) {
    OK(weft_matrix_forget(A));
}

const char *library_error(void) {
    return weft_last_error();
}

static double entries_of_vector(GrB_Vector v) {
    GrB_Index entries;
    OK(GrB_Vector_nvals(&entries, v));
    return (double)entries;
}

static void answer_edges(trial_state *s) {
    GrB_Index entries;
    OK(GrB_Matrix_nvals(&entries, s->matrix));
    print_answer("edges", (double)entries / 2);
}

static void load_text(trial_state *s) {
    s->matrix = load_file(path_of(s->request->stem, weft_suffix(FORM_TEXT)),
                          &(weft_load_options){.undirected = true});
    OK(GrB_wait(s->matrix, GrB_MATERIALIZE));
}

/* ---- Triangles and their kin ---- */

static void triangles(trial_state *s) {
    OK(weft_triangle_count(&s->count, s->A, (weft_triangle_method)s->option));
}

/* The baseline that masking inside the product is measured against: all of L U, and then the mask. */
static void triangles_unmasked(trial_state *s) {
    GrB_Matrix L, U, C;
    OK(GrB_Matrix_new(&L, GrB_BOOL, s->n, s->n));
    OK(GrB_Matrix_new(&U, GrB_BOOL, s->n, s->n));
    OK(GrB_Matrix_new(&C, GrB_FP32, s->n, s->n));
    OK(GrB_select(L, NULL, NULL, GrB_TRIL, s->A, -1, NULL));
    OK(GrB_select(U, NULL, NULL, GrB_TRIU, s->A, 1, NULL));
    /* cuSPARSE multiplies floating-point values only. */
    OK(GrB_mxm(C, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP32, L, U, NULL));
    OK(GrB_eWiseMult(C, NULL, NULL, GrB_FIRST_FP32, C, s->A, NULL));
    s->count = (uint64_t)(sum_of_matrix(C) / 2);
    GrB_free(&L);
    GrB_free(&U);
    GrB_free(&C);
}

static GrB_Info count_tuples(const weft_tuples *tuples, void *count) {
    *(uint64_t *)count += tuples->count;
    return GrB_SUCCESS;
}

static void triangle_list(trial_state *s) {
    OK(weft_triangle_list(NULL, count_tuples, &s->count, s->A));
}

static void clustering(trial_state *s) {
    OK(weft_clustering(&s->vector, NULL, NULL, s->A));
}

static void answer_clustering(trial_state *s) {
    printf("estimate coefficients %.9g\n", sum_of_vector(s->vector));
}

static void truss(trial_state *s) {
    OK(weft_truss(&s->matrix, s->A, TRUSS_K));
}

enum { FOUR_CLIQUE, FIVE_CLIQUE, FOUR_CYCLE, DIAMOND };

static void match(trial_state *s) {
    /* A pattern is the first few of these edges: a 4-cycle, its chords, and those of a fifth vertex. */
    static const GrB_Index from[] = {0, 1, 2, 3, 0, 1, 4, 4, 4, 4}, to[] = {1, 2, 3, 0, 2, 3, 0, 1, 2, 3};
    static const int edges[] = {[FOUR_CYCLE] = 4, [DIAMOND] = 5, [FOUR_CLIQUE] = 6, [FIVE_CLIQUE] = 10};
    GrB_Index vertices = s->option == FIVE_CLIQUE ? 5 : 4;
    OK(GrB_Matrix_new(&s->matrix, GrB_BOOL, vertices, vertices));
    for (int e = 0; e < edges[s->option]; e++)
        OK(GrB_Matrix_setElement(s->matrix, true, from[e], to[e]));
    OK(weft_match(&s->count, s->A, s->matrix, NULL));
}

static void answer_matches(trial_state *s) {
    print_answer("matches", (double)s->count);
}

/* ---- Projection ---- */

static GrB_Info tally_chunk(const weft_chunk *chunk, void *context) {
    trial_state *s = context;
    s->count += chunk->nvals;
    if (chunk->type != GrB_UINT32) return GrB_SUCCESS;
    const uint32_t *counts = chunk->values;
    uint64_t sum = 0;
    for (uint64_t k = 0; k < chunk->nvals; k++)
        sum += counts[k];
    s->sum += sum;
    return GrB_SUCCESS;
}

static void project_streamed(trial_state *s) {
    weft_project_options options = {.weight = (weft_weighting)s->option};
    if (options.weight == WEFT_WEIGHT_COSINE) options.top_k = TOP_K;
    OK(weft_project_stream(tally_chunk, s, s->A, &options));
}

static void answer_streamed(trial_state *s) {
    print_answer("entries", (double)s->count);
    if (s->option == WEFT_WEIGHT_COUNT) print_answer("sum", (double)s->sum);
}

static void project_kept(trial_state *s) {
    OK(weft_project(&s->matrix, s->A, NULL));
    OK(GrB_wait(s->matrix, GrB_MATERIALIZE));
}

/* ---- The products that cuSPARSE and MKL have: plus-times over operands that stay where they are ---- */

enum { DOUBLE_PRECISION, SINGLE_PRECISION };

static GrB_Type real_type(const trial_state *s) {
    return s->option == SINGLE_PRECISION ? GrB_FP32 : GrB_FP64;
}

static void make_real_operands(trial_state *s) {
    GrB_Index ncols;
    GrB_Matrix real;
    OK(GrB_Matrix_ncols(&ncols, s->A));
    OK(GrB_Matrix_new(&real, real_type(s), s->n, ncols));
    OK(GrB_apply(real, NULL, NULL, GrB_IDENTITY_FP64, s->A, NULL));
    GrB_free(&s->A);
    s->A = real;
    OK(GrB_Vector_new(&s->operand, real_type(s), ncols));
    OK(GrB_assign(s->operand, NULL, NULL, 0, GrB_ALL, ncols, NULL));
    for (GrB_Index j = 0; j < ncols; j++)
        OK(GrB_Vector_setElement(s->operand,
                                 1 + (s->option == SINGLE_PRECISION ? j % SINGLE_OPERAND_PERIOD : j), j));
}

static void spmv(trial_state *s) {
    GrB_Semiring ring =
        s->option == SINGLE_PRECISION ? GrB_PLUS_TIMES_SEMIRING_FP32 : GrB_PLUS_TIMES_SEMIRING_FP64;
    OK(GrB_Vector_new(&s->vector, real_type(s), s->n));
    OK(GrB_mxv(s->vector, NULL, NULL, ring, s->A, s->operand, NULL));
    OK(GrB_wait(s->vector, GrB_MATERIALIZE));
}

static void answer_single_sum(trial_state *s) {
    print_single_sum(sum_of_vector(s->vector), largest_of(s->vector));
}

static void answer_sum(trial_state *s) {
    print_answer("sum", sum_of_vector(s->vector));
}

static void spgemm(trial_state *s) {
    OK(GrB_Matrix_new(&s->matrix, GrB_FP64, s->n, s->n));
    OK(GrB_mxm(s->matrix, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, s->A, s->A, NULL));
    OK(GrB_wait(s->matrix, GrB_MATERIALIZE));
}

static void project_weighted(trial_state *s) {
    GrB_Index ncols;
    OK(GrB_Matrix_ncols(&ncols, s->A));
    OK(GrB_Matrix_new(&s->matrix, GrB_FP64, ncols, ncols));
    OK(GrB_mxm(s->matrix, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, s->A, s->A, GrB_DESC_T0));
    OK(GrB_wait(s->matrix, GrB_MATERIALIZE));
}

/* ---- Traversal ---- */

static void prepare_matrix(trial_state *s) {
    OK(weft_matrix_prepare(s->A));
}

static void bfs(trial_state *s) {
    OK(weft_bfs(NULL, &s->vector, s->A, s->sources[0], &(weft_bfs_options){.direction = s->option}));
}

static void bfs_many(trial_state *s) {
    OK(weft_bfs_many(&s->matrix, s->A, s->sources, MANY_SOURCES));
}

static weft_sssp_options sssp_options;

static void prepare_sssp(trial_state *s) {
    OK(weft_sssp_prepare(&sssp_options, s->A));
}

static void sssp(trial_state *s) {
    OK(weft_sssp(&s->vector, NULL, s->A, s->sources[0], &sssp_options));
}

static void answer_distances(trial_state *s) {
    print_answer("reached", entries_of_vector(s->vector));
    print_answer("distances", sum_of_vector(s->vector));
}

static void betweenness(trial_state *s) {
    OK(weft_betweenness(&s->vector, s->A, s->sources, BETWEENNESS_SOURCES));
}

/* GAP shows its top scores over the largest, and credits a source with the paths that start there. */
static void answer_betweenness(trial_state *s) {
    for (int k = 0; k < BETWEENNESS_SOURCES; k++) {
        GrB_Vector level;
        OK(weft_bfs(&level, NULL, s->A, s->sources[k], NULL));
        OK(GrB_assign(s->vector, NULL, GrB_PLUS_FP64, entries_of_vector(level) - 1, &s->sources[k], 1, NULL));
        GrB_free(&level);
    }
    GrB_Vector order;
    GrB_Index vertex = 0;
    double score = 0;
    OK(GrB_Vector_new(&order, GrB_UINT64, s->n));
    OK(weft_vector_argsort(order, s->vector, true));
    OK(GrB_Vector_extractElement(&vertex, order, (s->n < GAP_TOP_SCORES ? s->n : GAP_TOP_SCORES) - 1));
    OK(GrB_Vector_extractElement(&score, s->vector, vertex));
    printf("estimate fifth_score %.9g\n", score / largest_of(s->vector));
    GrB_free(&order);
}

/* ---- Ranking and grouping ---- */

static void pagerank(trial_state *s) {
    weft_pagerank_options options = {
        .tolerance = PAGERANK_TOLERANCE, .max_iterations = PAGERANK_MAX_ITERATIONS, .single_precision = true};
    OK(weft_pagerank(&s->vector, NULL, s->A, &options));
}

/* The peers let the rank of isolated vertices leak away, which scales all ranks by one factor. */
static void answer_pagerank(trial_state *s) {
    GrB_Vector degree = row_degrees(s->A);
    double isolated = 1 - entries_of_vector(degree) / (double)s->n;
    printf("estimate top_rank %.9g\n", largest_of(s->vector) * (1 - PAGERANK_DAMPING * isolated));
    GrB_free(&degree);
}

static void components(trial_state *s) {
    OK(weft_components(&s->vector, s->A));
}

static void color(trial_state *s) {
    OK(weft_color(&s->vector, s->A, NULL));
}

static void communities(trial_state *s) {
    OK(weft_communities(&s->vector, s->A, NULL));
}

static void answer_groups(trial_state *s) {
    uint64_t groups, largest;
    OK(weft_count_groups(&groups, &largest, s->vector));
    print_answer("groups", (double)groups);
    print_answer("largest", (double)largest);
}

static void mis(trial_state *s) {
    OK(weft_mis(&s->vector, s->A, NULL));
}

static void answer_members(trial_state *s) {
    print_answer("members", entries_of_vector(s->vector));
}

static const worker_job jobs[] = {
    {"triangles", FORM_GRAPH, triangles, answer_triangles, WEFT_TRIANGLES_AUTO, 0, NULL, NULL},
    {"triangles-matrix", FORM_GRAPH, triangles, answer_triangles, WEFT_TRIANGLES_MATRIX, 0, NULL, NULL},
    {"triangles-intersect", FORM_GRAPH, triangles, answer_triangles, WEFT_TRIANGLES_INTERSECT, 0, NULL, NULL},
    {"triangles-match", FORM_GRAPH, triangles, answer_triangles, WEFT_TRIANGLES_MATCH, 0, NULL, NULL},
    {"triangles-unmasked", FORM_GRAPH, triangles_unmasked, answer_triangles, 0, 0, NULL, NULL},
    {"triangles-textbook", FORM_GRAPH, textbook_triangles, answer_triangles, 0, 0, NULL, NULL},
    {"triangles-list", FORM_GRAPH, triangle_list, answer_triangles, 0, 0, NULL, NULL},
    {"clustering", FORM_GRAPH, clustering, answer_clustering, 0, 0, NULL, NULL},
    {"truss", FORM_GRAPH, truss, answer_edges, 0, 0, NULL, NULL},
    {"match", FORM_GRAPH, match, answer_matches, FOUR_CLIQUE, 0, NULL, NULL},
    {"match-5-cliques", FORM_GRAPH, match, answer_matches, FIVE_CLIQUE, 0, NULL, NULL},
    {"match-4-cycles", FORM_GRAPH, match, answer_matches, FOUR_CYCLE, 0, NULL, NULL},
    {"match-diamonds", FORM_GRAPH, match, answer_matches, DIAMOND, 0, NULL, NULL},
    {"project", FORM_MATRIX, project_streamed, answer_streamed, WEFT_WEIGHT_COUNT, 0, NULL, NULL},
    {"project-top", FORM_MATRIX, project_streamed, answer_streamed, WEFT_WEIGHT_COSINE, 0, NULL, NULL},
    {"project-csv", FORM_MATRIX, write_csv, answer_csv, 0, 0, NULL, keep_projection},
    {"similar", FORM_MATRIX, find_similar, answer_similar, 0, 0, NULL, weigh_terms},
    {"project-kept", FORM_MATRIX, project_kept, answer_matrix, 0, 0, NULL, NULL},
    {"bfs", FORM_GRAPH, bfs, answer_parents, WEFT_DIRECTION_AUTO, 1, prepare_matrix, NULL},
    {"bfs-push", FORM_GRAPH, bfs, answer_parents, WEFT_DIRECTION_PUSH, 1, NULL, NULL},
    {"bfs-pull", FORM_GRAPH, bfs, answer_parents, WEFT_DIRECTION_PULL, 1, prepare_matrix, NULL},
    {"bfs-many", FORM_GRAPH, bfs_many, answer_matrix, 0, MANY_SOURCES, NULL, NULL},
    {"sssp", FORM_WEIGHTED, sssp, answer_distances, 0, 1, prepare_sssp, NULL},
    {"sssp-textbook", FORM_WEIGHTED, textbook_sssp, answer_distances, 0, 1, NULL, NULL},
    {"betweenness", FORM_GRAPH, betweenness, answer_betweenness, 0, BETWEENNESS_SOURCES, NULL, NULL},
    {"pagerank", FORM_GRAPH, pagerank, answer_pagerank, 0, 0, NULL, NULL},
    {"components", FORM_GRAPH, components, answer_groups, 0, 0, NULL, NULL},
    {"color", FORM_GRAPH, color, answer_groups, 0, 0, NULL, NULL},
    {"mis", FORM_GRAPH, mis, answer_members, 0, 0, NULL, NULL},
    {"communities", FORM_GRAPH, communities, answer_groups, 0, 0, NULL, NULL},
    {"spmv", FORM_WEIGHTED, spmv, answer_sum, DOUBLE_PRECISION, 1, NULL, make_real_operands},
    {"spmv-fp32", FORM_WEIGHTED, spmv, answer_single_sum, SINGLE_PRECISION, 1, NULL, make_real_operands},
    {"spgemm", FORM_WEIGHTED, spgemm, answer_matrix, DOUBLE_PRECISION, 1, NULL, make_real_operands},
    {"project-weighted", FORM_WEIGHTED_MATRIX, project_weighted, answer_matrix, DOUBLE_PRECISION, 0, NULL,
     make_real_operands},
    {"load", FORM_TEXT, load_text, answer_edges, 0, 0, NULL, NULL},
};

/* A device may pass an operation on, so the report names what ran the longest one. */
typedef struct {
    double seconds;
    char text[160];
} longest_operation;

static void keep_longest(const weft_trace_event *event, void *context) {
    longest_operation *longest = context;
    if (event->seconds <= longest->seconds) return;
    longest->seconds = event->seconds;
    snprintf(longest->text, sizeof longest->text, "longest call: %s on %s, %s", event->operation,
             event->backend, event->kernel);
}

/* 0 unless the CUDA driver is the tests' stand-in, and that counts steps. */
static double modelled_imbalance(void) {
    double (*take)(void) = NULL;
    void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_NOLOAD);
    void *function = driver ? dlsym(driver, "standin_take_imbalance") : NULL;
    memcpy((void *)&take, (void *)&function, sizeof take);
    return take ? take() : 0;
}

static void run_request(const worker_request *request) {
    static longest_operation longest;
    if (strcmp(request->job, "bandwidth") == 0) {
        measure_bandwidth(request);
        return;
    }
    if (strcmp(request->job, "arithmetic") == 0) {
        measure_arithmetic(request);
        return;
    }
    if (strcmp(weft_get_backend(), "cpu") != 0) OK(weft_set_trace(keep_longest, &longest));
    serve(request, jobs, COUNT_OF(jobs));
    double imbalance = modelled_imbalance();
    printf("note %s", *longest.text ? longest.text : weft_get_isa());
    if (imbalance > 0)
        printf("; by the stand-in's model, and not by timing, %.2f times an even spread", imbalance);
    putchar('\n');
}

static void keep_to_one_thread(bool alone) {
    static int threads;
    if (alone) threads = weft_get_threads();
    OK(weft_set_threads(alone ? 1 : threads));
}

int main(int argc, char **argv) {
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) die("%s", weft_last_error());
    if (argc == 6 && strcmp(argv[1], "prepare") == 0) {
        write_input(argv[2], (input_form)strtol(argv[3], NULL, 10), argv[4], strtoull(argv[5], NULL, 10));
    } else {
        worker_request request = parse_request(argc, argv);
        if (strcmp(request.variant, "copies") == 0) request.copies = weft_get_threads();
        if (strcmp(request.variant, "gain") == 0 || request.copies)
            request.keep_to_one_thread = keep_to_one_thread;
        request.time_copies = time_copies;
        run_request(&request);
    }
    OK(GrB_finalize());
    return EXIT_SUCCESS;
}
