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
    GrB_BinaryOp plus, minus, min, less;
    GrB_IndexUnaryOp at_most;
    GrB_Monoid least;
    GrB_Semiring min_first, min_second, any_secondi, any_equal;
} wf_ids;

wf_ids wf_ids_for(GrB_Index n);

/* WEFT_CANCELLED if the caller has a progress function, and that asks to stop. */
GrB_Info wf_tell_progress(weft_progress_function progress, void *context, const char *stage, double fraction);

/* The entries of a vector of whole numbers, in order. A list starts as zeros, may be filled again, and is
 * freed by weft_free(list.at). */
typedef struct {
    GrB_Index count, *at, *value;
} wf_list;

GrB_Info wf_list_entries(wf_list *list, GrB_Vector v);

/* The k-th number of the seed's random sequence. */
uint64_t wf_random(uint64_t seed, uint64_t k);

/* v(i) = value, and v(i) = i, for all i below n. */
GrB_Info wf_constant_vector(GrB_Vector *v, GrB_Type type, GrB_Index n, double value);
GrB_Info wf_position_vector(GrB_Vector *v, GrB_Index n);

/* A GrB_BOOL matrix that is true at those positions. */
GrB_Info wf_build_pattern(GrB_Matrix *P, GrB_Index nrows, GrB_Index ncols, const GrB_Index *rows,
                          const GrB_Index *cols, GrB_Index count);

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

/* The vertex of highest degree in a sample, which is likely to lie in the largest component. G has a vertex.
 */
GrB_Info wf_pick_hub(GrB_Index *hub, GrB_Matrix G);

/* degree = the row counts of WF_SAMPLE vertices spread over G, or for all if it has no more. G has a vertex.
 */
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

/* ---- Weights ---- */

/* Fails, naming A's first edge that is not from `least` to `most`, with `need` as the reason. */
GrB_Info wf_check_weights(GrB_Matrix A, double least, double most, const char *need, GrB_Index *bad_edge);

/* Fails likewise, for the first edge of Bad, which has one. */
GrB_Info wf_refuse_edge(GrB_Matrix Bad, const char *reason, GrB_Index *bad_edge);

/* Tight = the edges with d(u) + A(u,v) <= (1 + tolerance) d(v), which lie on shortest paths; any values. */
GrB_Info wf_tight_edges(GrB_Matrix *Tight, GrB_Matrix A, GrB_Vector d, double tolerance);

/* ---- Groups: the vertices that have the same label, which is a vertex ---- */

/* P(v, label(v)) = true, where P has that many columns. */
GrB_Info wf_indicator(GrB_Matrix *P, GrB_Vector label, GrB_Index groups);

/* The existing matrix Inner = the edges of W whose two ends have the same label. Inner may be W. */
GrB_Info wf_inner_edges(GrB_Matrix Inner, GrB_Matrix W, GrB_Vector label);

/* Renames each group after the smallest of its vertices. The labels are below `groups`. */
GrB_Info wf_name_by_smallest(GrB_Vector label, GrB_Index groups);

/* ---- Peeling, of vertices for cores and of edges for trusses ---- */

/* loss = what the removal of q takes from the counts of the items that have no entry in `level` yet. */
typedef GrB_Info (*wf_loss)(GrB_Vector loss, GrB_Vector q, GrB_Vector level, void *context);

/* For k from 0 to `last`, removes items whose count is at most k until there are none, and sets their level
 * to k. `count` is full, and ends with what is left to the items that stay. Both are ids. */
GrB_Info wf_peel(GrB_Vector *level, GrB_Vector count, int64_t last, wf_loss find_loss, void *context);

/* ---- Many searches ---- */

typedef struct {
    /* Fills the empty GrB_FP64 vector `part` with search k's part of the sum. Searches may run side by side.
     */
    GrB_Info (*search)(GrB_Vector part, GrB_Index k, void *context);
    void *context;
    GrB_Index first, end;
    GrB_Index most_at_once; /* for searches that keep several threads busy; 0 sets no limit */
    double bytes_each;
    const char *stage;
    weft_progress_function progress;
    void *progress_context;
} wf_searches;

/* sum += the parts of the searches from `first` to `end` - 1, added in that order whichever ends first. */
GrB_Info wf_add_searches(GrB_Vector sum, const wf_searches *searches);

#endif
