#include "tests/algorithms/support.h"

#include <inttypes.h>

static const char *current_graph = "";

void check_success(GrB_Info info, const char *call, const char *file, int line) {
    if (info != GrB_SUCCESS)
        fail_msg("%s:%d: %s gave %d %s: %s", file, line, call, info, current_graph, weft_last_error());
}

uint32_t random_below(uint64_t *state, uint32_t bound) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((*state >> 32) * bound >> 32);
}

void clear_table(table *t, int rows, int n) {
    t->rows = rows;
    t->n = n;
    EACH (u, MAX_N)
        EACH (v, MAX_N)
            t->at[u][v] = ABSENT;
}

void random_table(table *t, int rows, int n, int percent, uint64_t seed) {
    clear_table(t, rows, n);
    EACH (u, rows)
        EACH (v, n)
            if ((int)random_below(&seed, 100) < percent) t->at[u][v] = random_below(&seed, 12) / 4.0;
}

void parse_table(table *t, int n, const char *edges) {
    clear_table(t, n, n);
    while (*edges) {
        char *end, *after;
        long u = strtol(edges, &end, 10), v = strtol(end, &end, 10);
        double weight = strtod(end, &after);
        t->at[u][v] = after == end ? 1 : weight;
        edges = after + strspn(after, " /");
    }
}

GrB_Matrix matrix_of(const table *t, GrB_Type type) {
    GrB_Matrix A = NULL;
    OK(GrB_Matrix_new(&A, type, t->rows, t->n));
    EACH (u, t->rows)
        EACH (v, t->n)
            if (has(t, u, v)) OK(GrB_Matrix_setElement(A, t->at[u][v], u, v));
    OK(GrB_wait(A, GrB_MATERIALIZE));
    return A;
}

typedef enum { NO_EDGES, PATH, STAR, COMPLETE, CLIQUES, GRID, HUBS, RANDOM } shape;

static bool has_edge(shape kind, int u, int v, int percent, uint64_t *seed) {
    switch (kind) {
    case NO_EDGES: return false;
    case PATH: return v == u + 1;
    case STAR: return u == 40 && v != u;
    case COMPLETE: return true;
    case CLIQUES: return u % 5 == v % 5 && u < v && u % 5 < 4;
    case GRID: return (v == u + 1 && v % 9 > 0) || v == u + 9;
    case HUBS: return (int)random_below(seed, 100) < (u % 31 == 17 ? 95 : percent);
    default: return (int)random_below(seed, 100) < percent;
    }
}

void for_each_graph(void (*check)(const table *g, GrB_Matrix A)) {
    static const struct {
        const char *name;
        shape kind;
        int n, percent;
        bool symmetric;
    } graphs[] = {{"on no vertices", NO_EDGES, 0, 0, false},
                  {"on one vertex", NO_EDGES, 1, 0, false},
                  {"on one loop", COMPLETE, 1, 0, false},
                  {"on no edges", NO_EDGES, 20, 0, false},
                  {"on a directed path", PATH, 40, 0, false},
                  {"on a path", PATH, 40, 0, true},
                  {"on a star", STAR, 90, 0, true},
                  {"on a complete graph", COMPLETE, 9, 0, false},
                  {"on separate cliques", CLIQUES, 28, 0, true},
                  {"on a grid", GRID, 63, 0, true},
                  {"on a graph with hubs", HUBS, 96, 2, false},
                  {"on a sparse digraph", RANDOM, 96, 1, false},
                  {"on a digraph", RANDOM, 65, 6, false},
                  {"on a dense graph", RANDOM, 33, 25, true}};
    static table g;
    for (size_t i = 0; i < COUNT(graphs); i++) {
        uint64_t seed = i;
        clear_table(&g, graphs[i].n, graphs[i].n);
        EACH (u, g.n)
            EACH (v, g.n) {
                if (!has_edge(graphs[i].kind, u, v, graphs[i].percent, &seed)) continue;
                g.at[u][v] = random_below(&seed, 12) / 4.0;
                if (graphs[i].symmetric) g.at[v][u] = g.at[u][v];
            }
        current_graph = graphs[i].name;
        GrB_Matrix A = matrix_of(&g, GrB_FP64);
        check(&g, A);
        GrB_free(&A);
    }
    current_graph = "";
}

static bool is_near(double got, double expected, double tolerance) {
    return got == expected || (isnan(got) && isnan(expected)) ||
           (isfinite(expected) && fabs(got - expected) <= tolerance * fabs(expected));
}

void expect_near(double got, double expected, double tolerance) {
    if (!is_near(got, expected, tolerance)) fail_msg("got %.17g for %.17g %s", got, expected, current_graph);
}

void take_vector(double *values, GrB_Vector *v, int n) {
    GrB_Index size;
    OK(GrB_Vector_size(&size, *v));
    assert_int_equal(size, n);
    EACH (i, n) {
        values[i] = ABSENT;
        assert_true(GrB_Vector_extractElement(&values[i], *v, i) >= GrB_SUCCESS);
    }
    GrB_free(v);
}

void expect_vector(GrB_Vector *v, const double *expected, int n) {
    double got[MAX_N];
    take_vector(got, v, n);
    EACH (i, n)
        if (!is_near(got[i], expected[i], 1e-9))
            fail_msg("got %.17g for %.17g at %d %s", got[i], expected[i], i, current_graph);
}

void expect_matrix(GrB_Matrix *A, const table *expected) {
    GrB_Index nrows, ncols;
    OK(GrB_Matrix_nrows(&nrows, *A));
    OK(GrB_Matrix_ncols(&ncols, *A));
    assert_int_equal(nrows, expected->rows);
    assert_int_equal(ncols, expected->n);
    EACH (u, expected->rows)
        EACH (v, expected->n) {
            double got = ABSENT;
            assert_true(GrB_Matrix_extractElement(&got, *A, u, v) >= GrB_SUCCESS);
            if (!is_near(got, expected->at[u][v], 1e-9))
                fail_msg("got %.17g for %.17g at (%d,%d) %s", got, expected->at[u][v], u, v, current_graph);
        }
    GrB_free(A);
}

void plain_levels(double *level, const table *g, int source) {
    int queue[MAX_N] = {source}, end = 1;
    EACH (v, g->n)
        level[v] = v == source ? 0 : ABSENT;
    EACH (next, end)
        EACH (v, g->n) {
            if (!has(g, queue[next], v) || level[v] != ABSENT) continue;
            level[v] = level[queue[next]] + 1;
            queue[end++] = v;
        }
}
