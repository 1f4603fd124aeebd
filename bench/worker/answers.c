/* The numbers by which contenders' results are compared. None of this is timed. */
#include "bench/worker/worker.h"

double sum_of_vector(GrB_Vector v) {
    double sum = 0;
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, v, NULL));
    return sum;
}

double sum_of_matrix(GrB_Matrix A) {
    double sum = 0;
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
    return sum;
}

double largest_of(GrB_Vector v) {
    double largest = 0;
    OK(GrB_reduce(&largest, GrB_MAX_FP64, GrB_MAX_MONOID_FP64, v, NULL));
    return largest;
}

GrB_Vector row_degrees(GrB_Matrix A) {
    GrB_Index nrows, ncols;
    GrB_Vector ones, degree;
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_ncols(&ncols, A));
    OK(GrB_Vector_new(&ones, GrB_INT64, ncols));
    OK(GrB_Vector_new(&degree, GrB_INT64, nrows));
    OK(GrB_assign(ones, NULL, NULL, 1, GrB_ALL, ncols, NULL));
    OK(GrB_mxv(degree, NULL, NULL, GxB_PLUS_PAIR_INT64, A, ones, NULL));
    GrB_free(&ones);
    return degree;
}

void answer_triangles(trial_state *state) {
    print_answer("triangles", (double)state->count);
}

/* The sum of the depths in a tree of `count` vertices. Only a breadth-first tree has the least such sum. */
static double sum_of_depths(const GrB_Index *vertices, GrB_Index count, const GrB_Index *parent, GrB_Index n,
                            GrB_Index root) {
    GrB_Index *rank = allocate(n, sizeof *rank); /* depth + 1, or 0 while unknown */
    double sum = 0;
    rank[root] = 1;
    for (GrB_Index k = 0; k < count; k++) {
        GrB_Index steps = 0, v = vertices[k];
        for (; !rank[v]; v = parent[v])
            if (parent[v] >= n || ++steps > count) die("the parents do not form a tree");
        GrB_Index next = rank[v] + steps;
        for (v = vertices[k]; !rank[v]; v = parent[v])
            rank[v] = next--;
        sum += (double)(rank[vertices[k]] - 1);
    }
    free(rank);
    return sum;
}

void answer_parents(trial_state *state) {
    GrB_Index n = state->n, reached = n;
    GrB_Index *vertices = allocate(n, sizeof *vertices), *values = allocate(n, sizeof *values);
    GrB_Index *parent = allocate(n, sizeof *parent);
    OK(GrB_Vector_extractTuples(vertices, values, &reached, state->vector));
    memset(parent, 0xff, n * sizeof *parent);
    for (GrB_Index k = 0; k < reached; k++)
        parent[vertices[k]] = values[k];
    print_answer("reached", (double)reached);
    print_answer("depths", sum_of_depths(vertices, reached, parent, n, state->sources[0]));
    free(vertices);
    free(values);
    free(parent);
}

void answer_matrix(trial_state *state) {
    GrB_Index entries;
    OK(GrB_Matrix_nvals(&entries, state->matrix));
    print_answer("entries", (double)entries);
    print_answer("sum", sum_of_matrix(state->matrix));
}
