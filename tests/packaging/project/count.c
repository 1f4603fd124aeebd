/* A user's program: counts the triangles of the complete graph on four vertices. */
#include <inttypes.h>
#include <stdio.h>
#include <weft.h>

#ifdef GxB_SUITESPARSE_GRAPHBLAS
/* The root for ports has no file formats. */
static GrB_Info make_graph(GrB_Matrix *A) {
    GrB_Info info = GrB_Matrix_new(A, GrB_BOOL, 4, 4);
    for (GrB_Index k = 0; k < 16 && info == GrB_SUCCESS; k++)
        if (k / 4 != k % 4) info = GrB_Matrix_setElement_BOOL(*A, true, k / 4, k % 4);
    return info;
}
#else
static GrB_Info make_graph(GrB_Matrix *A) {
    static const char edges[] = "0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n";
    weft_graph *graph = NULL;
    GrB_Info info = weft_graph_parse(&graph, edges, sizeof edges - 1, "edges", NULL);
    if (info == GrB_SUCCESS) info = GrB_Matrix_dup(A, graph->matrix);
    weft_graph_free(&graph);
    return info;
}
#endif

int main(void) {
    GrB_Info info;
    GrB_Matrix A = NULL;
    uint64_t count;
    WEFT_TRY(GrB_init(GrB_NONBLOCKING));
    WEFT_TRY(make_graph(&A));
    WEFT_TRY(weft_triangle_count(&count, A, WEFT_TRIANGLES_AUTO));
    printf("%" PRIu64 " triangles\n", count);
done:
    if (info < GrB_SUCCESS) fprintf(stderr, "%s\n", weft_last_error());
    GrB_Matrix_free(&A);
    GrB_finalize();
    return info < GrB_SUCCESS;
}
