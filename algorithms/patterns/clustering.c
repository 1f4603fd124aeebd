/* Triangles at each vertex, and the clustering coefficients that follow from them. */
#include "algorithms/common/graph.h"

/* t(v) = the triangles at v, if there are any. Each lies on two of v's edges. */
static GrB_Info count_corners(GrB_Vector *t, GrB_Matrix G, GrB_Index n) {
    GrB_Info info;
    GrB_Matrix S = NULL;
    WEFT_TRY(GrB_Matrix_new(&S, GrB_INT64, n, n));
    WEFT_TRY(wf_count_support(S, G));
    WEFT_TRY(GrB_Vector_new(t, GrB_INT64, n));
    WEFT_TRY(GrB_reduce(*t, NULL, NULL, GrB_PLUS_MONOID_INT64, S, NULL));
    WEFT_TRY(GrB_reduce(*t, NULL, GrB_PLUS_INT64, GrB_PLUS_MONOID_INT64, S, GrB_DESC_T0));
    WEFT_TRY(GrB_apply(*t, NULL, NULL, GrB_DIV_INT64, *t, 2, NULL));
done:
    GrB_free(&S);
    return info;
}

/* Adds u to w in the numbering that the graph had before `order`. */
static GrB_Info add_back(GrB_Vector w, GrB_BinaryOp plus, GrB_Vector u, GrB_Vector order) {
    return order ? weft_scatter_reduce(w, plus, u, order) : GrB_eWiseAdd(w, NULL, NULL, plus, w, u, NULL);
}

GrB_Info weft_triangles_per_vertex(GrB_Vector *triangles, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector order = NULL, t = NULL, result = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(triangles, "triangles"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_renumber(&G, &order, A, true, false));
    WEFT_TRY(count_corners(&t, G, n));
    WEFT_TRY(wf_constant_vector(&result, GrB_INT64, n, 0));
    WEFT_TRY(add_back(result, GrB_PLUS_INT64, t, order));
    WF_GIVE(triangles, result);
done:
    GrB_free(&G);
    GrB_free(&order);
    GrB_free(&t);
    GrB_free(&result);
    return info;
}

/* wedges(v) = d (d - 1) / 2, the pairs of v's neighbours, where there are any. */
static GrB_Info count_wedges(GrB_Vector wedges, GrB_Matrix G) {
    GrB_Info info;
    GrB_Vector d = NULL;
    WEFT_TRY(wf_line_counts(&d, G, NULL));
    WEFT_TRY(GrB_select(wedges, NULL, NULL, GrB_VALUEGE_INT64, d, 2, NULL));
    WEFT_TRY(GrB_apply(wedges, NULL, GrB_TIMES_FP64, GrB_MINUS_FP64, wedges, 1.0, NULL));
    WEFT_TRY(GrB_apply(wedges, NULL, NULL, GrB_DIV_FP64, wedges, 2.0, NULL));
done:
    GrB_free(&d);
    return info;
}

GrB_Info weft_clustering(GrB_Vector *coefficient, double *average, double *transitivity, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector order = NULL, t = NULL, wedges = NULL, c = NULL, result = NULL;
    GrB_Index n;
    double sum = 0, closed = 0, all = 0;
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_renumber(&G, &order, A, true, false));
    WEFT_TRY(count_corners(&t, G, n));
    WEFT_TRY(GrB_Vector_new(&wedges, GrB_FP64, n));
    WEFT_TRY(count_wedges(wedges, G));
    WEFT_TRY(GrB_Vector_new(&c, GrB_FP64, n));
    WEFT_TRY(GrB_eWiseMult(c, NULL, NULL, GrB_DIV_FP64, t, wedges, NULL)); /* c = t / wedges */
    WEFT_TRY(wf_constant_vector(&result, GrB_FP64, n, 0));
    WEFT_TRY(add_back(result, GrB_PLUS_FP64, c, order));
    WEFT_TRY(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, c, NULL));
    WEFT_TRY(GrB_reduce(&closed, NULL, GrB_PLUS_MONOID_INT64, t, NULL));
    WEFT_TRY(GrB_reduce(&all, NULL, GrB_PLUS_MONOID_FP64, wedges, NULL));
    if (average) *average = n > 0 ? sum / (double)n : 0;
    if (transitivity) *transitivity = all > 0 ? closed / all : 0;
    WF_GIVE(coefficient, result);
done:
    GrB_free(&G);
    GrB_free(&t);
    GrB_free(&wedges);
    GrB_free(&c);
    GrB_free(&order);
    GrB_free(&result);
    return info;
}
