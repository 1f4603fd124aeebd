/* Steps that several algorithms share. Like the algorithms, they use the public API alone.
 * Outputs are new objects, which the caller frees whether or not the call succeeded. */
#ifndef WF_GRAPH_H
#define WF_GRAPH_H

#include "weft.h"

/* Hands a finished object to the caller, if the caller asked for it, so that the clean-up leaves it alone. */
#define WF_GIVE(output, object) \
    do {                        \
        if (output) {           \
            *(output) = object; \
            (object) = NULL;    \
        }                       \
    } while (0)

/* GrB_NULL_POINTER, with a text that names the argument, if `pointer` is NULL. */
static inline GrB_Info wf_require(const void *pointer, const char *name) {
    if (pointer) return GrB_SUCCESS;
    weft_fail(GrB_NULL_POINTER, "%s is NULL", name);
    return GrB_NULL_POINTER;
}

/* The vertices of the graph A; an error if A is not square. */
GrB_Info wf_count_vertices(GrB_Index *n, GrB_Matrix A);

/* An error unless each source is below n. */
GrB_Info wf_check_sources(const GrB_Index *sources, GrB_Index count, GrB_Index n);

/* The narrowest type that holds the ids of n vertices, and its operators. */
typedef struct {
    GrB_Type type;
    GrB_IndexUnaryOp position;
    GrB_BinaryOp plus, min, less, differs;
    GrB_Semiring min_first, min_second, any_secondi;
} wf_ids;

wf_ids wf_ids_for(GrB_Index n);

/* v(i) = value, and v(i) = i, for all i below n. */
GrB_Info wf_constant_vector(GrB_Vector *v, GrB_Type type, GrB_Index n, double value);
GrB_Info wf_position_vector(GrB_Vector *v, GrB_Index n);

/* An empty matrix of A's shape. */
GrB_Info wf_matrix_like(GrB_Matrix *C, GrB_Type type, GrB_Matrix A);

/* A descriptor for one product: `fields` sums the flags below. */
enum { WF_STRUCTURE = 1, WF_COMPLEMENT_REPLACE = 2, WF_TRANSPOSE_SECOND = 4 };
GrB_Info wf_steering(GrB_Descriptor *desc, int fields, weft_direction direction);

/* G has the pattern of A + A', loops included, and any values. It shares A's storage if A is symmetric. */
GrB_Info wf_undirected(GrB_Matrix *G, GrB_Matrix A);

/* degree(v) = the entries of row v, or of column v with GrB_DESC_T0 (GrB_INT64); an empty one has no entry.
 */
GrB_Info wf_line_counts(GrB_Vector *degree, GrB_Matrix A, GrB_Descriptor desc);

/* degree = the same for WF_SAMPLE vertices spread over G, or for all if it has no more. G has a vertex. */
enum { WF_SAMPLE = 256 };
GrB_Info wf_sample_degrees(GrB_Vector *degree, GrB_Matrix G);

/* Replaces *G by the pattern of the subgraph on the entries of `keep`. Vertices keep their numbers. */
GrB_Info wf_keep_vertices(GrB_Matrix *G, GrB_Vector keep);

/* order(r) = the vertex of G with the r-th highest degree. With `only_if_skewed`, it stays NULL where degrees
 * are so even that ordering would save nothing. */
GrB_Info wf_order_by_degree(GrB_Vector *order, GrB_Matrix G, bool only_if_skewed);

/* R = the pattern of A's simple graph, renumbered by that order if there is one. With `lower`, R is only its
 * lower triangle: the forward graph, which has each edge once. */
GrB_Info wf_renumber(GrB_Matrix *R, GrB_Vector *order, GrB_Matrix A, bool only_if_skewed, bool lower);

/* S = the upper triangle of (G G) .* G, the triangles on each edge that has any. G is as wf_renumber gives
 * it, so an edge costs the degree of its lesser end. */
GrB_Info wf_count_support(GrB_Matrix S, GrB_Matrix G);

#endif
