/* Single operations, on the input graph and on a tiny one. The same object code runs on both libraries. All
 * values are small whole numbers, so that sums are exact in any order. */
#include "bench/worker/worker.h"

enum { TINY_SIZE = 32, TINY_DEGREE = 4, VERTICES_PER_FRONTIER_ENTRY = 100, DENSE_WIDTH = 16 };

/* Products are cut down to this many multiplications, by taking only the first rows of the left operand. */
#define MAX_PRODUCTS 2e7

/* A trial repeats a quick call until about this much time has passed. */
#define TRIAL_SECONDS 0.01

typedef struct {
    GrB_Index n, entries;
    GrB_Matrix A, B; /* the graph, and the graph with its rows shuffled */
    GrB_Matrix Top;  /* the first rows of A */
    GrB_Matrix Part; /* A(half, half) */
    GrB_Matrix X, Y; /* dense, with a row for each vertex */
    GrB_Matrix Wide; /* X' */
    GrB_Matrix Some; /* about 2 in 7 of Y's entries */
    GrB_Vector full, frontier;
    GrB_Vector weights;  /* for X's columns */
    GrB_Index *shuffled; /* all vertices; `half` is the first n / 2 */
    GrB_Index *rows, *cols;
    double *values; /* A's entries, in random order */
} operands;

typedef struct {
    const operands *in;
    GrB_Semiring semiring;
    /* The output is one of these. */
    GrB_Matrix C;
    GrB_Vector w;
    double x;
} call;

static void mxm(call *c) {
    OK(GrB_mxm(c->C, NULL, NULL, c->semiring, c->in->Top, c->in->A, NULL));
}

static void mxm_masked(call *c) {
    OK(GrB_mxm(c->C, c->in->Top, NULL, c->semiring, c->in->Top, c->in->A, GrB_DESC_RS));
}

static void mxm_dot(call *c) {
    OK(GrB_mxm(c->C, c->in->Top, NULL, c->semiring, c->in->Top, c->in->A, GrB_DESC_RST1));
}

static void mxv(call *c) {
    OK(GrB_mxv(c->w, NULL, NULL, c->semiring, c->in->B, c->in->full, NULL));
}

static void vxm(call *c) {
    OK(GrB_vxm(c->w, NULL, NULL, c->semiring, c->in->frontier, c->in->B, NULL));
}

static void mxm_dense(call *c) {
    OK(GrB_mxm(c->C, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, c->in->A, c->in->X, NULL));
}

static void mxm_dot_dense(call *c) {
    OK(GrB_mxm(c->C, c->in->A, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, c->in->X, c->in->Y, GrB_DESC_RST1));
}

static void mxm_of_dense(call *c) {
    OK(GrB_mxm(c->C, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, c->in->Wide, c->in->A, NULL));
}

static void copy_dense_masked(call *c) {
    OK(GrB_apply(c->C, c->in->Some, NULL, GrB_IDENTITY_FP64, c->in->X, GrB_DESC_RS));
}

static void reduce_dense_rows(call *c) {
    OK(GrB_reduce(c->w, NULL, NULL, GrB_PLUS_MONOID_FP64, c->in->X, NULL));
}

static void mxv_dense(call *c) {
    OK(GrB_mxv(c->w, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, c->in->X, c->in->weights, NULL));
}

static void add_dense(call *c) {
    OK(GrB_eWiseAdd(c->C, NULL, NULL, GrB_PLUS_FP64, c->in->X, c->in->Y, NULL));
}

static void transpose(call *c) {
    forget_analyses(c->in->B); /* or Weft would hand back the transpose that it kept */
    OK(GrB_transpose(c->C, NULL, NULL, c->in->B, NULL));
}

static void build(call *c) {
    OK(GrB_Matrix_clear(c->C));
    OK(GrB_Matrix_build(c->C, c->in->rows, c->in->cols, c->in->values, c->in->entries, GrB_PLUS_FP64));
}

static void add_matrices(call *c) {
    OK(GrB_eWiseAdd(c->C, NULL, NULL, GrB_PLUS_FP64, c->in->A, c->in->B, NULL));
}

static void multiply_matrices(call *c) {
    OK(GrB_eWiseMult(c->C, NULL, NULL, GrB_TIMES_FP64, c->in->A, c->in->B, NULL));
}

static void add_vectors(call *c) {
    OK(GrB_eWiseAdd(c->w, NULL, NULL, GrB_PLUS_FP64, c->in->full, c->in->full, NULL));
}

static void multiply_vectors(call *c) {
    OK(GrB_eWiseMult(c->w, NULL, NULL, GrB_TIMES_FP64, c->in->frontier, c->in->full, NULL));
}

static void apply(call *c) {
    OK(GrB_apply(c->C, NULL, NULL, GrB_TIMES_FP64, c->in->A, 3.0, NULL));
}

static void select_triangle(call *c) {
    OK(GrB_select(c->C, NULL, NULL, GrB_TRIL, c->in->A, -1, NULL));
}

static void select_values(call *c) {
    OK(GrB_select(c->C, NULL, NULL, GrB_VALUELT_FP64, c->in->A, 128.0, NULL));
}

static void extract_matrix(call *c) {
    GrB_Index *half = c->in->shuffled, count = c->in->n / 2;
    OK(GrB_extract(c->C, NULL, NULL, c->in->A, half, count, half, count, NULL));
}

static void extract_vector(call *c) {
    OK(GrB_extract(c->w, NULL, NULL, c->in->full, c->in->shuffled, c->in->n, NULL));
}

static void assign_matrix(call *c) {
    GrB_Index *half = c->in->shuffled, count = c->in->n / 2;
    OK(GrB_assign(c->C, NULL, NULL, c->in->Part, half, count, half, count, NULL));
}

static void assign_masked(call *c) {
    OK(GrB_assign(c->w, c->in->frontier, NULL, 7.0, GrB_ALL, c->in->n, GrB_DESC_S));
}

static void reduce_rows(call *c) {
    OK(GrB_reduce(c->w, NULL, NULL, GrB_PLUS_MONOID_FP64, c->in->A, NULL));
}

static void reduce_all(call *c) {
    OK(GrB_reduce(&c->x, NULL, GrB_PLUS_MONOID_FP64, c->in->A, NULL));
}

/* An output starts as a copy of the operand that has its shape. */
typedef enum { LIKE_B, LIKE_TOP, LIKE_PART, LIKE_X, LIKE_WIDE, LIKE_FULL, SCALAR } output_shape;

typedef struct {
    const char *name;
    void (*run)(call *);
    output_shape shape;
} operation;

static const operation products[] = {
    {"mxm", mxm, LIKE_TOP},  {"masked mxm", mxm_masked, LIKE_TOP}, {"masked dot mxm", mxm_dot, LIKE_TOP},
    {"mxv", mxv, LIKE_FULL}, {"sparse vxm", vxm, LIKE_FULL},
};

static const operation others[] = {
    {"transpose", transpose, LIKE_B},
    {"build", build, LIKE_B},
    {"eWiseAdd matrices", add_matrices, LIKE_B},
    {"eWiseMult matrices", multiply_matrices, LIKE_B},
    {"eWiseAdd vectors", add_vectors, LIKE_FULL},
    {"eWiseMult vectors", multiply_vectors, LIKE_FULL},
    {"apply", apply, LIKE_B},
    {"select triangle", select_triangle, LIKE_B},
    {"select values", select_values, LIKE_B},
    {"extract submatrix", extract_matrix, LIKE_PART},
    {"extract vector", extract_vector, LIKE_FULL},
    {"assign submatrix", assign_matrix, LIKE_B},
    {"assign under mask", assign_masked, LIKE_FULL},
    {"reduce rows", reduce_rows, LIKE_FULL},
    {"reduce all", reduce_all, SCALAR},
    {"mxm by dense", mxm_dense, LIKE_X},
    {"masked dot mxm of dense", mxm_dot_dense, LIKE_B},
    {"mxv of dense", mxv_dense, LIKE_FULL},
    {"eWiseAdd dense", add_dense, LIKE_X},
    {"mxm of dense by sparse", mxm_of_dense, LIKE_WIDE},
    {"masked copy of dense", copy_dense_masked, LIKE_X},
    {"reduce rows of dense", reduce_dense_rows, LIKE_FULL},
};

/* ---- Operands ---- */

#define SWAP(type, array, a, b)  \
    do {                         \
        type kept = (array)[a];  \
        (array)[a] = (array)[b]; \
        (array)[b] = kept;       \
    } while (0)

static void shuffle(operands *in) {
    in->shuffled = allocate(in->n, sizeof *in->shuffled);
    for (GrB_Index v = 0; v < in->n; v++) {
        in->shuffled[v] = v;
        SWAP(GrB_Index, in->shuffled, v, mix(v) % (v + 1));
    }
    in->rows = allocate(in->entries, sizeof *in->rows);
    in->cols = allocate(in->entries, sizeof *in->cols);
    in->values = allocate(in->entries, sizeof *in->values);
    OK(GrB_Matrix_extractTuples(in->rows, in->cols, in->values, &in->entries, in->A));
    for (GrB_Index k = 0; k < in->entries; k++) {
        GrB_Index other = mix(k) % (k + 1);
        SWAP(GrB_Index, in->rows, k, other);
        SWAP(GrB_Index, in->cols, k, other);
        SWAP(double, in->values, k, other);
    }
}

static GrB_Index rows_within_budget(const operands *in) {
    GrB_Index count = 0;
    double *degree = allocate(in->n, sizeof *degree), *work = allocate(in->n, sizeof *work);
    for (GrB_Index k = 0; k < in->entries; k++)
        degree[in->rows[k]]++;
    for (GrB_Index k = 0; k < in->entries; k++)
        work[in->rows[k]] += degree[in->cols[k]];
    for (double total = 0; count < in->n && total < MAX_PRODUCTS; count++)
        total += work[count];
    free(degree);
    free(work);
    return count;
}

static GrB_Matrix submatrix(GrB_Matrix A, const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols,
                            GrB_Index ncols) {
    GrB_Matrix C;
    OK(GrB_Matrix_new(&C, GrB_FP64, nrows, ncols));
    OK(GrB_extract(C, NULL, NULL, A, rows, nrows, cols, ncols, NULL));
    OK(GrB_wait(C, GrB_MATERIALIZE));
    return C;
}

/* A vector with entries at the first `count` shuffled vertices. */
static GrB_Vector sample_vector(const operands *in, GrB_Index count) {
    GrB_Vector v;
    double *values = allocate(count, sizeof *values);
    for (GrB_Index k = 0; k < count; k++)
        values[k] = (double)(1 + k % 7);
    OK(GrB_Vector_new(&v, GrB_FP64, in->n));
    OK(GrB_Vector_build(v, in->shuffled, values, count, GrB_PLUS_FP64));
    OK(GrB_wait(v, GrB_MATERIALIZE));
    free(values);
    return v;
}

static GrB_Matrix dense_matrix(GrB_Index nrows, GrB_Index seed) {
    GrB_Matrix X;
    OK(GrB_Matrix_new(&X, GrB_FP64, nrows, DENSE_WIDTH));
    for (GrB_Index p = 0; p < nrows * DENSE_WIDTH; p++)
        OK(GrB_Matrix_setElement(X, 1 + mix(2 * p + seed) % 7, p / DENSE_WIDTH, p % DENSE_WIDTH));
    OK(GrB_wait(X, GrB_MATERIALIZE));
    return X;
}

static GrB_Vector column_weights(void) {
    GrB_Vector v;
    OK(GrB_Vector_new(&v, GrB_FP64, DENSE_WIDTH));
    for (GrB_Index j = 0; j < DENSE_WIDTH; j++)
        OK(GrB_Vector_setElement(v, 1 + j % 7, j));
    OK(GrB_wait(v, GrB_MATERIALIZE));
    return v;
}

/* Takes the graph over. */
static operands make_operands(GrB_Matrix graph) {
    operands in = {0};
    OK(GrB_Matrix_nrows(&in.n, graph));
    OK(GrB_Matrix_nvals(&in.entries, graph));
    if (in.entries == 0) die("the graph has no edge to operate on");
    in.A = submatrix(graph, GrB_ALL, in.n, GrB_ALL, in.n);
    GrB_free(&graph);
    shuffle(&in);
    in.B = submatrix(in.A, in.shuffled, in.n, GrB_ALL, in.n);
    in.Part = submatrix(in.A, in.shuffled, in.n / 2, in.shuffled, in.n / 2);
    OK(GrB_Matrix_dup(&in.Top, in.A));
    OK(GrB_Matrix_resize(in.Top, rows_within_budget(&in), in.n));
    OK(GrB_wait(in.Top, GrB_MATERIALIZE));
    in.full = sample_vector(&in, in.n);
    in.frontier = sample_vector(&in, 1 + in.n / VERTICES_PER_FRONTIER_ENTRY);
    in.X = dense_matrix(in.n, 0);
    in.Y = dense_matrix(in.n, 1);
    OK(GrB_Matrix_new(&in.Wide, GrB_FP64, DENSE_WIDTH, in.n));
    OK(GrB_transpose(in.Wide, NULL, NULL, in.X, NULL));
    OK(GrB_wait(in.Wide, GrB_MATERIALIZE));
    OK(GrB_Matrix_new(&in.Some, GrB_FP64, in.n, DENSE_WIDTH));
    OK(GrB_select(in.Some, NULL, NULL, GrB_VALUELT_FP64, in.Y, 3.0, NULL));
    OK(GrB_wait(in.Some, GrB_MATERIALIZE));
    in.weights = column_weights();
    return in;
}

static void free_operands(operands *in) {
    GrB_free(&in->A);
    GrB_free(&in->B);
    GrB_free(&in->Top);
    GrB_free(&in->Part);
    GrB_free(&in->X);
    GrB_free(&in->Y);
    GrB_free(&in->Wide);
    GrB_free(&in->Some);
    GrB_free(&in->weights);
    GrB_free(&in->full);
    GrB_free(&in->frontier);
    free(in->shuffled);
    free(in->rows);
    free(in->cols);
    free(in->values);
}

static GrB_Matrix tiny_graph(void) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, GrB_FP64, TINY_SIZE, TINY_SIZE));
    for (GrB_Index k = 0; k < (GrB_Index)TINY_SIZE * TINY_DEGREE; k++)
        OK(GrB_Matrix_setElement(A, 1 + k, k / TINY_DEGREE, mix(k) % TINY_SIZE));
    return A;
}

/* ---- Timing ---- */

/* The seconds that one call takes, with any work that the library put off. */
static double time_calls(const operation *op, call *c, int repeats) {
    double start = now();
    for (int r = 0; r < repeats; r++) {
        op->run(c);
        if (c->C) OK(GrB_wait(c->C, GrB_MATERIALIZE));
        if (c->w) OK(GrB_wait(c->w, GrB_MATERIALIZE));
    }
    return (now() - start) / repeats;
}

static void time_operation(const worker_request *request, const operation *op, call c) {
    const GrB_Matrix like[] = {[LIKE_B] = c.in->B,
                               [LIKE_TOP] = c.in->Top,
                               [LIKE_PART] = c.in->Part,
                               [LIKE_X] = c.in->X,
                               [LIKE_WIDE] = c.in->Wide};
    if (op->shape < LIKE_FULL) OK(GrB_Matrix_dup(&c.C, like[op->shape]));
    if (op->shape == LIKE_FULL) OK(GrB_Vector_dup(&c.w, c.in->full));
    double first = time_calls(op, &c, 1); /* SuiteSparse may compile a kernel here */
    printf("first %.9g\n", first);
    double second = time_calls(op, &c, 1);
    int repeats = 1 + (int)(TRIAL_SECONDS / (second + 1e-7));
    /* A call too slow to repeat has just had its first trial. */
    if (repeats == 1) printf("time %.9g\n", second);
    for (int trial = repeats == 1; trial < request->trials && second <= fmax(request->slow, TRIAL_SECONDS);
         trial++)
        printf("time %.9g\n", time_calls(op, &c, repeats));

    GrB_Index entries = 1;
    if (c.C) OK(GrB_Matrix_nvals(&entries, c.C));
    if (c.w) OK(GrB_Vector_nvals(&entries, c.w));
    print_answer("entries", (double)entries);
    print_answer("sum", c.C ? sum_of_matrix(c.C) : c.w ? sum_of_vector(c.w) : c.x);
    GrB_free(&c.C);
    GrB_free(&c.w);
}

typedef struct {
    const char *name;
    GrB_Semiring semiring;
} named_semiring;

static void time_table(const worker_request *request, const char *prefix, GrB_Matrix graph,
                       const named_semiring *semirings, size_t count) {
    operands in = make_operands(graph);
    for (size_t p = 0; p < COUNT_OF(products); p++) {
        for (size_t s = 0; s < count; s++) {
            printf("row %s%s, %s\n", prefix, products[p].name, semirings[s].name);
            time_operation(request, &products[p], (call){.in = &in, .semiring = semirings[s].semiring});
        }
    }
    for (size_t k = 0; k < COUNT_OF(others); k++) {
        printf("row %s%s\n", prefix, others[k].name);
        time_operation(request, &others[k], (call){.in = &in});
    }
    free_operands(&in);
}

/* Defines a function, and its text for libraries that compile kernels. */
#define WITH_SOURCE(name, ...) static __VA_ARGS__ static const char name##_source[] = #__VA_ARGS__;

// clang-format off
WITH_SOURCE(larger, void larger(double *z, const double *x, const double *y) { *z = *x > *y ? *x : *y; })
WITH_SOURCE(gap, void gap(double *z, const double *x, const double *y) { *z = *x > *y ? *x - *y : *y - *x; })
// clang-format on

static void call_larger(void *z, const void *x, const void *y) {
    larger(z, x, y);
}

static void call_gap(void *z, const void *x, const void *y) {
    gap(z, x, y);
}

void time_operations(const worker_request *request) {
    GrB_BinaryOp add, multiply;
    GrB_Monoid monoid;
    GrB_Semiring own;
    OK(GxB_BinaryOp_new(&add, call_larger, GrB_FP64, GrB_FP64, GrB_FP64, "larger", larger_source));
    OK(GxB_BinaryOp_new(&multiply, call_gap, GrB_FP64, GrB_FP64, GrB_FP64, "gap", gap_source));
    OK(GrB_Monoid_new(&monoid, add, 0.0));
    OK(GrB_Semiring_new(&own, monoid, multiply));
    const named_semiring semirings[] = {{"plus-times", GrB_PLUS_TIMES_SEMIRING_FP64},
                                        {"min-plus", GrB_MIN_PLUS_SEMIRING_FP64},
                                        {"max-min", GrB_MAX_MIN_SEMIRING_FP64},
                                        {"user-defined", own}};
    time_table(request, "", load_matrix(request->stem, FORM_WEIGHTED), semirings, COUNT_OF(semirings));
    time_table(request, "tiny ", tiny_graph(), semirings, 1);
    GrB_free(&own);
    GrB_free(&monoid);
    GrB_free(&multiply);
    GrB_free(&add);
}
