/* The jobs on SuiteSparse:GraphBLAS, in the formulations that LAGraph's authors found fastest. This program
 * is linked to that library and holds nothing of Weft's but the header; LD_PRELOAD swaps in another version.
 */
#include "bench/worker/worker.h"

#include <dlfcn.h>

/* Version 8 renumbered the options. */
enum { SPARSITY_CONTROL_BEFORE_8 = 32 };
static int sparsity_control = GxB_SPARSITY_CONTROL;

static void identify_library(void) {
    Dl_info library;
    char path[PATH_MAX];
    if (!dladdr(dlsym(RTLD_NEXT, "GrB_init"), &library) || !realpath(library.dli_fname, path))
        die("the GraphBLAS library cannot be found");
    void *handle = dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    if (!handle || dlsym(handle, "weft_version")) die("%s is not SuiteSparse", path);
    const char *wanted = getenv("LD_PRELOAD");
    if (wanted && *wanted && strcmp(wanted, library.dli_fname) != 0)
        die("%s could not be loaded as a GraphBLAS library", wanted);
    if (!dlsym(handle, "GxB_Context_new")) sparsity_control = SPARSITY_CONTROL_BEFORE_8;
    const char *name = strrchr(path, '/') + 1, *version = strstr(name, ".so.");
    printf("label SuiteSparse %s\n", version ? version + strlen(".so.") : name);
    dlclose(handle);
}

static void read_entries(const sg_file *sg, GrB_Index *cols, int32_t *weights) {
    enum { BATCH = 1 << 13 };
    int32_t words[2 * BATCH];
    size_t width = weights ? 2 : 1;
    for (GrB_Index start = 0; start < sg->entries; start += BATCH) {
        size_t count = sg->entries - start < BATCH ? sg->entries - start : BATCH;
        read_items(words, width * sizeof *words, count, sg->file);
        for (size_t k = 0; k < count; k++) {
            cols[start + k] = (GrB_Index)words[k * width];
            if (weights) weights[start + k] = words[k * width + 1];
        }
    }
}

GrB_Matrix load_matrix(const char *stem, input_form form) {
    sg_file sg = open_sg(stem, form);
    bool weighted = form == FORM_WEIGHTED;
    size_t value_bytes = weighted ? sg.entries * sizeof(int32_t) : sizeof(bool);
    GrB_Index *offsets = allocate(sg.nrows + 1, sizeof *offsets), *cols = allocate(sg.entries, sizeof *cols);
    void *values = allocate(value_bytes, 1);
    read_items(offsets, sizeof *offsets, sg.nrows + 1, sg.file);
    read_entries(&sg, cols, weighted ? values : NULL);
    if (!weighted) *(bool *)values = true;
    fclose(sg.file);

    GrB_Type type = weighted ? GrB_INT32 : GrB_BOOL;
    GrB_Matrix packed, A;
    OK(GrB_Matrix_new(&packed, type, sg.nrows, sg.ncols));
    OK(GxB_Matrix_pack_CSR(packed, &offsets, &cols, &values, (sg.nrows + 1) * sizeof *offsets,
                           sg.entries * sizeof *cols, value_bytes, !weighted, false, NULL));
    /* A matrix that the library builds itself gets 32-bit indices, from version 10 on. */
    OK(GrB_Matrix_new(&A, type, sg.nrows, sg.ncols));
    OK(GrB_select(A, NULL, NULL, GrB_COLGT, packed, -1, NULL));
    OK(GrB_wait(A, GrB_MATERIALIZE));
    GrB_free(&packed);
    return A;
}

void forget_analyses(GrB_Matrix A) {
    (void)A; /* SuiteSparse keeps none */
}

const char *library_error(void) {
    return "";
}

/* Degrees are an input to LAGraph's algorithms, so only the first run pays for them. */
static GrB_Vector degree;

static GrB_Vector degrees_of(const trial_state *s) {
    if (!degree) degree = row_degrees(s->A);
    return degree;
}

/* ---- Triangles ---- */

/* The vertices by degree, or NULL where the mean degree is low or not four times the median. */
static GrB_Index *order_if_skewed(const trial_state *s, bool descending) {
    GrB_Index n = s->n, entries, count = n;
    OK(GrB_Matrix_nvals(&entries, s->A));
    if (n == 0 || entries < 10 * n) return NULL;
    GrB_Index *vertices = allocate(n, sizeof *vertices), *values = allocate(n, sizeof *values);
    GrB_Index *degrees = allocate(n, sizeof *degrees), *place = allocate(n + 1, sizeof *place);
    OK(GrB_Vector_extractTuples(vertices, values, &count, degrees_of(s)));
    for (GrB_Index k = 0; k < count; k++)
        degrees[vertices[k]] = values[k];
    for (GrB_Index v = 0; v < n; v++)
        place[degrees[v] + 1]++;
    for (GrB_Index d = 0; d < n; d++)
        place[d + 1] += place[d];
    for (GrB_Index v = 0; v < n; v++) {
        GrB_Index rank = place[degrees[v]]++;
        vertices[descending ? n - 1 - rank : rank] = v;
    }
    bool skewed = entries > 4 * n * degrees[vertices[n / 2]];
    free(values);
    free(degrees);
    free(place);
    if (skewed) return vertices;
    free(vertices);
    return NULL;
}

static GrB_Matrix triangle_of(GrB_Matrix A, GrB_Index n, GrB_IndexUnaryOp side, int64_t diagonal) {
    GrB_Matrix T;
    OK(GrB_Matrix_new(&T, GrB_BOOL, n, n));
    OK(GrB_select(T, NULL, NULL, side, A, diagonal, NULL));
    OK(GrB_wait(T, GrB_MATERIALIZE));
    return T;
}

/* The variant "dot" is C<L> = L U' and "saxpy" is C<L> = L L, each in the vertex order that suits it. */
static void triangles(trial_state *s) {
    bool dot = strcmp(s->request->variant, "dot") == 0;
    GrB_Index n = s->n, *order = order_if_skewed(s, !dot);
    GrB_Matrix ordered = NULL, C;
    if (order) {
        OK(GrB_Matrix_new(&ordered, GrB_BOOL, n, n));
        OK(GrB_extract(ordered, NULL, NULL, s->A, order, n, order, n, NULL));
        free(order);
    }
    GrB_Matrix L = triangle_of(ordered ? ordered : s->A, n, GrB_TRIL, -1);
    GrB_Matrix U = dot ? triangle_of(ordered ? ordered : s->A, n, GrB_TRIU, 1) : NULL;
    GrB_free(&ordered);
    OK(GrB_Matrix_new(&C, GrB_INT64, n, n));
    OK(GrB_mxm(C, L, NULL, GxB_PLUS_PAIR_INT64, L, dot ? U : L, dot ? GrB_DESC_ST1 : GrB_DESC_S));
    OK(GrB_reduce(&s->count, NULL, GrB_PLUS_MONOID_INT64, C, NULL));
    GrB_free(&L);
    GrB_free(&U);
    GrB_free(&C);
}

/* ---- Breadth-first search, by push and pull ---- */

typedef struct {
    bool pull, has_pulled;
    GrB_Index previous; /* the size of the last frontier */
    int64_t unexplored; /* edges */
    GrB_Vector frontier_degree;
} steering;

/* Pulls once a growing frontier holds an eighth of the edges left, and pushes again when it has dwindled. */
static void steer(steering *way, const trial_state *s, GrB_Vector frontier, GrB_Index size) {
    bool growing = size > way->previous;
    way->previous = size;
    if (way->pull) {
        way->pull = growing || size > s->n / 512;
    } else if (way->has_pulled) {
        way->pull = growing && size > s->n / 8;
    } else if (way->unexplored >= (int64_t)s->n) {
        int64_t edges = 0;
        OK(GrB_assign(way->frontier_degree, frontier, NULL, degrees_of(s), GrB_ALL, s->n, GrB_DESC_RS));
        OK(GrB_reduce(&edges, NULL, GrB_PLUS_MONOID_INT64, way->frontier_degree, NULL));
        way->unexplored -= edges;
        way->pull = way->has_pulled = growing && edges > way->unexplored / 8;
    }
}

static void bfs(trial_state *s) {
    GrB_Index n = s->n, source = s->sources[0], entries;
    GrB_Vector frontier, parent;
    OK(GrB_Matrix_nvals(&entries, s->A));
    steering way = {.unexplored = (int64_t)entries};
    OK(GrB_Vector_new(&way.frontier_degree, GrB_INT64, n));
    OK(GrB_Vector_new(&frontier, GrB_INT32, n));
    OK(GrB_Vector_new(&parent, GrB_INT32, n));
    OK(GxB_set(parent, sparsity_control, GxB_BITMAP + GxB_FULL));
    OK(GrB_Vector_setElement(parent, source, source));
    OK(GrB_Vector_setElement(frontier, source, source));
    for (GrB_Index size = 1; size > 0;) {
        steer(&way, s, frontier, size);
        OK(GxB_set(frontier, sparsity_control, way.pull ? GxB_BITMAP : GxB_SPARSE));
        if (way.pull)
            OK(GrB_mxv(frontier, parent, NULL, GxB_ANY_SECONDI_INT32, s->A, frontier, GrB_DESC_RSC));
        else
            OK(GrB_vxm(frontier, parent, NULL, GxB_ANY_SECONDI_INT32, frontier, s->A, GrB_DESC_RSC));
        OK(GrB_Vector_nvals(&size, frontier));
        OK(GrB_assign(parent, frontier, NULL, frontier, GrB_ALL, n, GrB_DESC_S));
    }
    s->vector = parent;
    GrB_free(&frontier);
    GrB_free(&way.frontier_degree);
}

/* ---- PageRank as GAP defines it, and projection ---- */

static void pagerank(trial_state *s) {
    GrB_Index n = s->n;
    GrB_Vector rank, old, share, divisor;
    GrB_Vector *vectors[] = {&rank, &old, &share, &divisor};
    for (size_t v = 0; v < COUNT_OF(vectors); v++) {
        OK(GrB_Vector_new(vectors[v], GrB_FP32, n));
        OK(GrB_assign(*vectors[v], NULL, NULL, 1.0 / (double)n, GrB_ALL, n, NULL));
    }
    OK(GrB_apply(divisor, NULL, GrB_MAX_FP32, GrB_DIV_FP32, degrees_of(s), PAGERANK_DAMPING, NULL));
    float change = 1;
    for (int iteration = 0; iteration < PAGERANK_MAX_ITERATIONS && change >= PAGERANK_TOLERANCE;
         iteration++) {
        GrB_Vector spare = old;
        old = rank;
        rank = spare;
        OK(GrB_eWiseMult(share, NULL, NULL, GrB_DIV_FP32, old, divisor, NULL));
        OK(GrB_assign(rank, NULL, NULL, (1 - PAGERANK_DAMPING) / (double)n, GrB_ALL, n, NULL));
        OK(GrB_mxv(rank, NULL, GrB_PLUS_FP32, GxB_PLUS_SECOND_FP32, s->A, share, NULL));
        OK(GrB_assign(old, NULL, GrB_MINUS_FP32, rank, GrB_ALL, n, NULL));
        OK(GrB_apply(old, NULL, NULL, GrB_ABS_FP32, old, NULL));
        OK(GrB_reduce(&change, NULL, GrB_PLUS_MONOID_FP32, old, NULL));
    }
    s->vector = rank;
    GrB_free(&old);
    GrB_free(&share);
    GrB_free(&divisor);
}

static void answer_pagerank(trial_state *s) {
    printf("estimate top_rank %.9g\n", largest_of(s->vector));
}

static void project(trial_state *s) {
    GrB_Index ncols;
    GrB_Matrix AT;
    OK(GrB_Matrix_ncols(&ncols, s->A));
    OK(GrB_Matrix_new(&AT, GrB_BOOL, ncols, s->n));
    OK(GrB_Matrix_new(&s->matrix, GrB_INT32, ncols, ncols));
    OK(GrB_transpose(AT, NULL, NULL, s->A, NULL));
    OK(GrB_mxm(s->matrix, NULL, NULL, GxB_PLUS_PAIR_INT32, AT, s->A, NULL));
    OK(GrB_wait(s->matrix, GrB_MATERIALIZE));
    GrB_free(&AT);
}

static const worker_job jobs[] = {
    {"triangles", FORM_GRAPH, triangles, answer_triangles, 0, 0, NULL, NULL},
    {"bfs", FORM_GRAPH, bfs, answer_parents, 0, 1, NULL, NULL},
    {"pagerank", FORM_GRAPH, pagerank, answer_pagerank, 0, 0, NULL, NULL},
    {"project-kept", FORM_MATRIX, project, answer_matrix, 0, 0, NULL, NULL},
};

int main(int argc, char **argv) {
    worker_request request = parse_request(argc, argv);
    identify_library();
    OK(GrB_init(GrB_NONBLOCKING));
    if (*request.variant) printf("note %s\n", request.variant);
    serve(&request, jobs, COUNT_OF(jobs));
    GrB_free(&degree);
    OK(GrB_finalize());
    return EXIT_SUCCESS;
}
