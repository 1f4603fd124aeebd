/* Shared by the programs: a clock, seeded generators and checksums. Standard GraphBLAS 2.0 only. */
#ifndef BENCH_PROGRAMS_COMMON_H
#define BENCH_PROGRAMS_COMMON_H

#include "bench/worker/worker.h"

#include <math.h>

#define FINISH(object) OK(GrB_wait(object, GrB_MATERIALIZE))

/* A program times itself and returns its checksum. It leaves its objects to the exit. */
typedef struct {
    const char *name;
    double (*run)(int);
    int argument;
} program;

/* Each list ends with a NULL name. */
extern const program applications[], transformations[];

/* The clock runs between these, and adds up. */
void start(void);
void stop(void);

/* Whether --only names this program or call, or was not given. */
bool is_chosen(const char *name);

void print_checksum(double checksum);
_Noreturn void leave_objects_and_exit(void);

/* ---- Random numbers (SplitMix64) ---- */

extern uint64_t seed;

static inline uint64_t draw(void) {
    return mix(seed += 0x9e3779b97f4a7c15u);
}
static inline uint64_t below(uint64_t n) {
    return draw() % n;
}
static inline double uniform(void) {
    return (draw() >> 11) * 0x1p-53;
}

/* ---- Short forms ---- */

static inline void *array(size_t count, size_t size) {
    void *p = malloc(count * size + 1);
    if (!p) die("out of memory");
    return p;
}
static inline GrB_Matrix matrix(GrB_Type type, GrB_Index rows, GrB_Index cols) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, type, rows, cols));
    return A;
}
static inline GrB_Vector vector(GrB_Type type, GrB_Index n) {
    GrB_Vector v;
    OK(GrB_Vector_new(&v, type, n));
    return v;
}
static inline GrB_Vector filled(GrB_Type type, GrB_Index n, double x) {
    GrB_Vector v = vector(type, n);
    OK(GrB_assign(v, NULL, NULL, x, GrB_ALL, n, NULL));
    return v;
}
static inline GrB_Index order(GrB_Matrix A) {
    GrB_Index n;
    OK(GrB_Matrix_nrows(&n, A));
    return n;
}
static inline GrB_Index entries(GrB_Matrix A) {
    GrB_Index n;
    OK(GrB_Matrix_nvals(&n, A));
    return n;
}
static inline GrB_Index members(GrB_Vector v) {
    GrB_Index n;
    OK(GrB_Vector_nvals(&n, v));
    return n;
}
static inline GrB_Semiring semiring(GrB_Monoid add, GrB_BinaryOp multiply) {
    GrB_Semiring s;
    OK(GrB_Semiring_new(&s, add, multiply));
    return s;
}

/* ---- Checksums: each value, weighted by a hash of its position ---- */

static inline double weight(GrB_Index i, GrB_Index j) {
    return 0.5 + (mix(mix(i + 1) + j) >> 11) * 0x1p-53;
}

static inline double matrix_sum(GrB_Matrix A) {
    GrB_Index n = entries(A), *i = array(n, sizeof *i), *j = array(n, sizeof *j);
    double *x = array(n, sizeof *x), sum = 0;
    OK(GrB_Matrix_extractTuples(i, j, x, &n, A));
    for (GrB_Index k = 0; k < n; k++)
        sum += x[k] * weight(i[k], j[k]);
    free(i), free(j), free(x);
    return sum;
}
static inline double vector_sum(GrB_Vector v) {
    GrB_Index n = members(v), *i = array(n, sizeof *i);
    double *x = array(n, sizeof *x), sum = 0;
    OK(GrB_Vector_extractTuples(i, x, &n, v));
    for (GrB_Index k = 0; k < n; k++)
        sum += x[k] * weight(i[k], 0);
    free(i), free(x);
    return sum;
}

/* ---- Generators ---- */

typedef struct {
    GrB_Index *i, *j, n;
    double *x;
} tuples;

static inline tuples reserve(size_t room) {
    return (tuples){array(room, sizeof(GrB_Index)), array(room, sizeof(GrB_Index)), 0,
                    array(room, sizeof(double))};
}
static inline void put(tuples *t, GrB_Index i, GrB_Index j, double x) {
    t->i[t->n] = i, t->j[t->n] = j, t->x[t->n++] = x;
}
static inline void put_both(tuples *t, GrB_Index i, GrB_Index j, double x) {
    put(t, i, j, x), put(t, j, i, x);
}

/* Frees the tuples. Repeats keep their largest value. */
static inline GrB_Matrix assemble(tuples t, GrB_Type type, GrB_Index rows, GrB_Index cols) {
    GrB_Matrix A = matrix(type, rows, cols);
    OK(GrB_Matrix_build(A, t.i, t.j, t.x, t.n, GrB_MAX_FP64));
    FINISH(A);
    free(t.i), free(t.j), free(t.x);
    return A;
}

/* Graph500's undirected graph, with scrambled labels and no loops. Weights are 1 to `heaviest`. */
static inline GrB_Matrix kronecker_graph(GrB_Type type, int scale, int heaviest) {
    GrB_Index n = (GrB_Index)1 << scale;
    tuples t = reserve(32 * n);
    for (GrB_Index e = 0; e < 16 * n; e++) {
        GrB_Index i = 0, j = 0, bits = 0;
        for (int b = 0; b < scale; b++, bits >>= 16) {
            if (b % 4 == 0) bits = draw();
            unsigned p = (bits & 0xffff) * 100 >> 16;
            i = 2 * i + (p >= 76), j = 2 * j + ((p >= 57 && p < 76) | (p >= 95));
        }
        i = i * 0x9e3779b1u % n, j = j * 0x9e3779b1u % n;
        if (i != j) put_both(&t, i ^ i >> scale / 2, j ^ j >> scale / 2, 1 + below(heaviest));
    }
    return assemble(t, type, n, n);
}

static inline GrB_Matrix grid_graph(GrB_Type type, GrB_Index side, int heaviest) {
    GrB_Index n = side * side;
    tuples t = reserve(4 * n);
    for (GrB_Index v = 0; v < n; v++) {
        if (v % side + 1 < side) put_both(&t, v, v + 1, 1 + below(heaviest));
        if (v + side < n) put_both(&t, v, v + side, 1 + below(heaviest));
    }
    return assemble(t, type, n, n);
}

/* Up to `degree` entries at random in each row. */
static inline GrB_Matrix random_matrix(GrB_Type type, GrB_Index rows, GrB_Index cols, int degree,
                                       int heaviest) {
    tuples t = reserve(rows * degree);
    for (GrB_Index i = 0; i < rows; i++)
        for (int k = 0; k < degree; k++) {
            GrB_Index j = below(cols);
            put(&t, i, j, 1 + below(heaviest));
        }
    return assemble(t, type, rows, cols);
}

static inline GrB_Matrix dense_matrix(GrB_Type type, GrB_Index rows, GrB_Index cols) {
    tuples t = reserve(rows * cols);
    for (GrB_Index k = 0; k < rows * cols; k++)
        put(&t, k / cols, k % cols, uniform());
    return assemble(t, type, rows, cols);
}

/* The Laplacian of a cube, on 7 or 27 points. */
static inline GrB_Matrix stencil(int side, int points) {
    GrB_Index n = (GrB_Index)side * side * side;
    tuples t = reserve(points * n);
    for (GrB_Index v = 0; v < n; v++)
        for (int d = 0; d < 27; d++) {
            int dx = d % 3 - 1, dy = d / 3 % 3 - 1, dz = d / 9 - 1, far = abs(dx) + abs(dy) + abs(dz);
            int x = (int)(v % side) + dx, y = (int)(v / side % side) + dy, z = (int)(v / side / side) + dz;
            if (x < 0 || y < 0 || z < 0 || x == side || y == side || z == side || (points == 7 && far > 1))
                continue;
            put(&t, v, ((GrB_Index)z * side + y) * side + x, far ? -1 : points - 1);
        }
    return assemble(t, GrB_FP64, n, n);
}

#endif
