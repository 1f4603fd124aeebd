/* Weft: what it adds to the GraphBLAS C API. This file declares the graph algorithms.
 *
 * A graph is a square matrix A of a built-in type. A stored A(u,v) is an edge u -> v whatever its value, zero
 * included. Its *simple graph* has directions merged and loops dropped; finding it costs a transpose unless A
 * was built symmetric.
 *
 * An output passed by pointer is a new object that the caller frees. On failure no output is written, nothing
 * leaks, and weft_last_error() says why: GrB_DIMENSION_MISMATCH if A is not square, GrB_INVALID_INDEX for a
 * source that is no vertex, GrB_INVALID_VALUE for a bad option. Options may be NULL, and all zeros gives the
 * defaults. A vector of *ids* is GrB_INT32 if n is below 2^31, and GrB_INT64 otherwise.
 *
 * Some options are common to several algorithms, and each may be NULL. `bad_edge` gets the two ends of the
 * edge that an error names. `progress` is called now and then on the caller's thread, with the share of the
 * work that is done or a negative number; if it returns false, the call fails with WEFT_CANCELLED. */
#ifndef WEFT_H
#define WEFT_H

#include "GraphBLAS.h"
#include "weft_arrays.h"
#include "weft_devices.h"
#include "weft_io.h"
#include "weft_join.h"
#include "weft_operations.h"
#include "weft_project.h"
#include "weft_runtime.h"
#include "weft_validate.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Basics ---- */

/* G = the simple graph of A, as a symmetric GrB_BOOL matrix. */
GrB_Info weft_simple_graph(GrB_Matrix *G, GrB_Matrix A);

/* G = [0 A; A' 0], as a symmetric GrB_BOOL matrix: the graph of an m by n matrix, with column j as vertex m +
 * j. */
GrB_Info weft_bipartite_graph(GrB_Matrix *G, GrB_Matrix A);

/* degree(v) = the entries of row v, loops included (GrB_INT64, full). A may be rectangular. Cost: O(n). */
GrB_Info weft_degrees(GrB_Vector *degree, GrB_Matrix A);

/* How many different values `label` holds, and how often the commonest occurs. The values are positions of
 * `label`, as those of components, colours and communities are. Either output may be NULL. */
GrB_Info weft_count_groups(uint64_t *groups, uint64_t *largest, GrB_Vector label);

/* ---- Triangles and their kin: all on the simple graph G, whose lower triangle is L ---- */

typedef enum {
    WEFT_TRIANGLES_AUTO,
    WEFT_TRIANGLES_MATRIX,    /* sum of (L L) .* L, by the row-wise masked product */
    WEFT_TRIANGLES_INTERSECT, /* sum of (L L') .* L, by one set intersection for each edge */
    WEFT_TRIANGLES_MATCH      /* prunes vertices of degree below 2 repeatedly, then joins */
} weft_triangle_method;

/* Counts triangles. Where degrees are skewed, vertices are first ordered by degree, which bounds the work
 * by O(edges^1.5). */
GrB_Info weft_triangle_count(uint64_t *count, GrB_Matrix A, weft_triangle_method method);

/* triangles(v) = the triangles that v lies in (GrB_INT64, full): half the row sums of (G G) .* G. */
GrB_Info weft_triangles_per_vertex(GrB_Vector *triangles, GrB_Matrix A);

/* T = (G G) .* G, the triangles that each edge lies in (GrB_INT64, symmetric). An edge in none has no entry.
 */
GrB_Info weft_triangles_per_edge(GrB_Matrix *T, GrB_Matrix A);

/* Hands every triangle to the sink once, as a < b < c, in chunks that fit the memory budget. The order of
 * the triangles depends on the graph alone. count may be NULL; it and the sink are as in weft_join. */
GrB_Info weft_triangle_list(uint64_t *count, weft_tuple_sink sink, void *context, GrB_Matrix A);

/* coefficient(v) = triangles(v) / (d (d - 1) / 2) for degree d, and 0 below degree 2 (GrB_FP64, full).
 * average is its mean over all vertices; transitivity is 3 triangles / paths of two edges, or 0 without any.
 * Any output may be NULL. Cost: that of weft_triangles_per_vertex. */
GrB_Info weft_clustering(GrB_Vector *coefficient, double *average, double *transitivity, GrB_Matrix A);

/* T = the k-truss: the largest subgraph whose every edge lies in at least k - 2 of its triangles, for k >= 2.
 * T is symmetric and holds those counts (GrB_INT64). Cost: a few masked products, and then an intersection
 * for each edge that is removed. */
GrB_Info weft_truss(GrB_Matrix *T, GrB_Matrix A, uint64_t k);

/* T(u,v) = the greatest k whose k-truss holds that edge of G, so at least 2 (GrB_INT64, symmetric).
 * Cost: an intersection for each edge. */
GrB_Info weft_truss_numbers(GrB_Matrix *T, GrB_Matrix A);

/* core(v) = the greatest k such that v lies in a subgraph of G whose degrees are all at least k (ids, full).
 * Cost: one pass over the edges, in a vxm for each round of removals. */
GrB_Info weft_cores(GrB_Vector *core, GrB_Matrix A);

typedef struct {
    /* Both or neither, of integer types. A pattern vertex with a label matches only vertices with the same
     * label; one without matches any. */
    GrB_Vector labels, pattern_labels;
    weft_tuple_sink sink; /* unless NULL, gets each occurrence: place p holds the image of pattern vertex p */
    void *context;
} weft_match_options;

/* Counts the occurrences of a pattern, each once up to the pattern's symmetries that keep its labels.
 * An occurrence maps the pattern's vertices to distinct vertices and its edges to edges; further edges among
 * them are allowed. The pattern's simple graph is connected and has 1 to WEFT_MAX_JOIN vertices
 * (GrB_INVALID_VALUE otherwise). count may be NULL; it, the sink and the memory are as in weft_join. */
GrB_Info weft_match(uint64_t *count, GrB_Matrix A, GrB_Matrix Pattern, const weft_match_options *options);

/* ---- Traversal: along the edges' directions; unreached vertices get no entry ---- */

typedef struct {
    weft_direction direction;
    /* Unless NULL, called before each level's product with the number of vertices in that level. */
    void (*on_level)(uint64_t level, uint64_t frontier, void *context);
    void *context;
    bool has_max_depth;
    uint64_t max_depth; /* the search ends with this level */
} weft_bfs_options;

/* level(v) = the fewest edges on a path from source to v, and parent(v) = any vertex before v on such a path;
 * parent(source) = source. Both are ids, and either may be NULL. Cost: one masked vxm per level. */
GrB_Info weft_bfs(GrB_Vector *level, GrB_Vector *parent, GrB_Matrix A, GrB_Index source,
                  const weft_bfs_options *options);

/* The same, and *depth = the greatest level. That is quicker than asking for `level`, or setting on_level. */
GrB_Info weft_bfs_depth(uint64_t *depth, GrB_Vector *level, GrB_Vector *parent, GrB_Matrix A,
                        GrB_Index source, const weft_bfs_options *options);

/* path(0), path(1), ... = the vertices from the source to `target`, in the tree that weft_bfs or weft_sssp
 * gave (ids, full). GrB_NO_VALUE, and no path, if the target was not reached. Cost: the path's length. */
GrB_Info weft_path(GrB_Vector *path, GrB_Vector parent, GrB_Index target);

/* Level(s,v) = the level of v from sources[s] (count by n, ids). Cost: one masked mxm per level. */
GrB_Info weft_bfs_many(GrB_Matrix *Level, GrB_Matrix A, const GrB_Index *sources, GrB_Index count);

typedef struct {
    double delta;      /* the width of a bucket; 0 chooses it from the weights and degrees */
    bool checked;      /* the weights are known to be neither negative nor NaN */
    double max_weight; /* unless 0, no weight is above it; small whole weights are then summed in 32 bits */
    GrB_Index *bad_edge;
} weft_sssp_options;

/* distance(v) = the least sum of weights on a path from source to v (GrB_FP64), by delta-stepping.
 * parent (ids) is a tree of such paths with parent(source) = source. Either may be NULL. Zero weights are
 * edges, and an infinite weight is no edge. A negative or NaN weight is GrB_INVALID_VALUE, and so is a
 * distance that overflows. Cost: a pass over the weights, one relaxing vxm per step, and for parents a few
 * more passes over A. */
GrB_Info weft_sssp(GrB_Vector *distance, GrB_Vector *parent, GrB_Matrix A, GrB_Index source,
                   const weft_sssp_options *options);

/* Makes that first pass once for many searches: checks the weights, sets `checked` and `max_weight`, and
 * chooses a delta if it is 0. */
GrB_Info weft_sssp_prepare(weft_sssp_options *options, GrB_Matrix A);

/* centrality(v) = the sum, over the sources s and all t, of the share of shortest s-t paths that pass
 * through v (GrB_FP64, full). Paths are counted in edges. Nothing is normalised, so an undirected graph
 * counts a pair from both ends. NULL sources means every vertex. Cost: two products per level and batch. */
GrB_Info weft_betweenness(GrB_Vector *centrality, GrB_Matrix A, const GrB_Index *sources, GrB_Index count);

typedef struct {
    const GrB_Index *sources; /* NULL means every vertex */
    GrB_Index count;
    bool weighted;   /* weights are lengths, above 0; paths whose lengths agree to 12 digits are equal */
    bool undirected; /* A is symmetric, and each pair counts once: the sums are halved */
    bool normalized; /* divides by the number of pairs of other vertices */
    bool estimate;   /* the sources are a uniform sample of the vertices: the sums are scaled by n / count */
    GrB_Index *bad_edge;
    weft_progress_function progress;
    void *progress_context;
} weft_betweenness_options;

/* The same with options. With weights, each source costs a weft_sssp and a few passes over A. */
GrB_Info weft_betweenness_with(GrB_Vector *centrality, GrB_Matrix A, const weft_betweenness_options *options);

typedef struct {
    weft_progress_function progress;
    void *progress_context;
} weft_closeness_options;

/* closeness(v) = the mean of 1 / hops from v to each other vertex, where one that is not reached counts as 0
 * (GrB_FP64, full). This is harmonic closeness. Cost: n searches, 64 at a time in a shallow graph. */
GrB_Info weft_closeness(GrB_Vector *closeness, GrB_Matrix A, const weft_closeness_options *options);

/* ---- Ranking and grouping ---- */

/* An iteration reached its cap before its tolerance. */
#define WEFT_NOT_CONVERGED ((GrB_Info)-8101)

typedef struct {
    bool has_damping;
    double damping;          /* from 0 to 1; 0.85 unless has_damping */
    double tolerance;        /* stops once an iteration changes the ranks by less, in L1; 0 means 1e-8 */
    uint64_t iterations;     /* unless 0, runs exactly this many */
    uint64_t max_iterations; /* 0 means enough for the damping and the tolerance, up to ten million */
    bool single_precision;   /* works in GrB_FP32, where a tolerance of 0 means 1e-5 */
    bool weighted; /* follows edges in proportion to their weights, which are finite and 0 or more */
    /* Unless NULL, the walk restarts in proportion to these values, and not at every vertex alike. They are
     * finite and 0 or more, and one is above 0. */
    GrB_Vector personalization;
    GrB_Index *bad_edge;
    weft_progress_function progress; /* its share is of the most iterations that may be needed */
    void *progress_context;
} weft_pagerank_options;

typedef struct {
    uint64_t iterations; /* the products with A, but for the one that sums its rows */
    double change;       /* made by the last iteration, in L1 */
    bool converged;      /* change < tolerance */
} weft_pagerank_report;

/* rank = d A' (rank / degree) + (1 - d + d (the sinks' rank)) p, from p (GrB_FP64, full, sum 1), where p is 1
 * / n or the personalization. To a tolerance, an undirected graph takes a shorter way to the same ranks. A
 * loop is an edge. The report may be NULL. Not converging is WEFT_NOT_CONVERGED, unless the caller both sets
 * max_iterations and takes the report. Cost: one mxv per iteration. */
GrB_Info weft_pagerank(GrB_Vector *rank, weft_pagerank_report *report, GrB_Matrix A,
                       const weft_pagerank_options *options);

/* component(v) = the smallest vertex that the simple graph connects with v (ids, full).
 * Cost: a short search of one component, and union-find over the rest; never a transpose. */
GrB_Info weft_components(GrB_Vector *component, GrB_Matrix A);

/* component(v) = the smallest vertex that v both reaches and is reached from (ids, full).
 * Cost: two searches for one large component, and one pass on the host for the rest. */
GrB_Info weft_strong_components(GrB_Vector *component, GrB_Matrix A);

/* Vertices take turns by falling priority, ties to the smaller vertex. The result depends on nothing else. */
typedef struct {
    uint64_t seed;       /* of the random priorities */
    GrB_Vector priority; /* or the caller's own, with an entry for each vertex */
} weft_priority_options;

/* set = a maximal independent set of the simple graph (GrB_BOOL, members only), by Luby's method: each round
 * takes the vertices that precede all their remaining neighbours. Cost: two products per round. */
GrB_Info weft_mis(GrB_Vector *set, GrB_Matrix A, const weft_priority_options *options);

/* color(v) differs between neighbours in the simple graph (ids from 0, full). Each colour is a maximal
 * independent set of the vertices left, so there are at most the largest degree + 1. */
GrB_Info weft_color(GrB_Vector *color, GrB_Matrix A, const weft_priority_options *options);

typedef struct {
    uint64_t iterations; /* 0 means 10; ends early once no label changes */
    bool weighted;       /* a neighbour votes with its edge's weight rather than with 1 */
} weft_communities_options;

/* Label propagation as LDBC Graphalytics defines it: from label(v) = v, all vertices at once take the label
 * with the most votes, ties to the smallest (ids, full). Edges vote in both directions, loops do not vote,
 * and a vertex without neighbours keeps its label. Cost: one mxm per iteration. */
GrB_Info weft_communities(GrB_Vector *label, GrB_Matrix A, const weft_communities_options *options);

typedef struct {
    bool weighted; /* an edge weighs A(u,v) + A(v,u), which are finite and 0 or more, rather than 1 */
    bool has_resolution;
    double resolution; /* 0 or more, and 1 unless has_resolution; a higher one gives smaller communities */
    uint64_t seed;
    GrB_Index *bad_edge;
    weft_progress_function progress;
    void *progress_context;
} weft_leiden_options;

/* Communities of the simple graph with a high modularity, by the Leiden method. Each is connected, and
 * label(v) is the smallest vertex of v's (ids, full). The result depends on the seed, and not on the threads.
 * modularity may be NULL. Cost: as a rule, a few dozen passes over the edges. */
GrB_Info weft_leiden(GrB_Vector *label, double *modularity, GrB_Matrix A, const weft_leiden_options *options);

/* The sum, over the groups, of inner / m - resolution (degrees / 2 m)^2, for a simple graph with m edges; 0
 * if it has none. Every vertex has a label, from 0 to n - 1. */
GrB_Info weft_modularity(double *modularity, GrB_Matrix A, GrB_Vector label,
                         const weft_leiden_options *options);

/* ---- Frontier operators ----
 * Vertex-centric names for masked operations. A frontier is a vector: its entries are the active vertices
 * and their values. Outputs are the caller's own objects, are overwritten, and may also be inputs. */

/* next(v) = the semiring's sum over edges u -> v of frontier(u) A(u,v), for each v without an entry in
 * `visited`, which may be NULL. */
GrB_Info weft_advance(GrB_Vector next, GrB_Vector frontier, GrB_Matrix A, GrB_Semiring semiring,
                      GrB_Vector visited);

/* kept = the frontier's entries where test(frontier(v), state(v)) holds, or where state has no entry. */
GrB_Info weft_filter(GrB_Vector kept, GrB_Vector frontier, GrB_BinaryOp test, GrB_Vector state);

/* state(v) = op(state(v), frontier(v)) on the frontier, or frontier(v) where state has no entry or op is
 * NULL. Its other entries stay. */
GrB_Info weft_compute(GrB_Vector state, GrB_Vector frontier, GrB_BinaryOp op);

/* result(u) = the semiring's sum over edges u -> v of A(u,v) values(v), for each u in the frontier, or for
 * all if that is NULL. */
GrB_Info weft_neighbor_reduce(GrB_Vector result, GrB_Vector frontier, GrB_Matrix A, GrB_Semiring semiring,
                              GrB_Vector values);

/* Common(u,v) = how many out-neighbours u and v share, for each entry of Pairs that has any. */
GrB_Info weft_intersect(GrB_Matrix Common, GrB_Matrix Pairs, GrB_Matrix A);

#ifdef __cplusplus
}
#endif
#endif
