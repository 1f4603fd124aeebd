/* Graphs spread over the ranks of an MPI communicator. Link libweft_mpi; weft.h does not include this.
 *
 * Call MPI_Init_thread (MPI_THREAD_FUNNELED is enough) and GrB_init first. A call that returns a GrB_Info is
 * collective: every rank of the group makes it, with the same options. If it fails on one rank it fails on
 * all, with the same code and the same weft_last_error(). For every options struct, all zeros (or NULL) gives
 * the defaults; leave `reserved` zero. Structs that Weft allocates may grow at their ends.
 *
 * Of p ranks, rank v % p owns vertex v, and keeps its values at place v / p of its arrays. */
#ifndef WEFT_MPI_H
#define WEFT_MPI_H

#include <mpi.h>

#include "weft.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Groups ---- */

/* A failure spends the group: every later call repeats it at once, without a message. */
typedef struct weft_mpi_group weft_mpi_group;

/* Works on a duplicate of `comm`, on which an error of MPI itself ends the job. */
GrB_Info weft_mpi_group_new(weft_mpi_group **group, MPI_Comm comm);

/* Collective. Free the group's matrices and searches first. */
void weft_mpi_group_free(weft_mpi_group **group);

/* Gives all ranks the failure of the first that has one. Every collective call starts with this, so a rank
 * whose own code has failed passes its failure here, and the others get it from whichever call they make. */
GrB_Info weft_mpi_agree(weft_mpi_group *group, GrB_Info outcome);

/* Splits messages of more than this many 64-bit items: from 1 to 2^31 - 1, and 2^27 by default. */
GrB_Info weft_mpi_set_message_limit(weft_mpi_group *group, uint64_t items);

/* This rank's place among those that share its memory, and their number. */
void weft_mpi_node(const weft_mpi_group *group, int *place, int *ranks);

/* ---- Matrices ---- */

typedef struct weft_mpi_matrix weft_mpi_matrix;

typedef struct {
    GrB_Index nrows, ncols;
    weft_input_report report; /* the texts are rank 0's */
    GrB_Index own_rows;
    const uint64_t *offsets; /* the row at place k has offsets[k + 1] - offsets[k] entries */
    /* Whether the names are neither a range nor spread over the ranks, as in a labelled or .weft file.
     * Then rank 0 has them here. Otherwise both are NULL. */
    bool named_by_root;
    const weft_names *row_names, *col_names;
} weft_mpi_matrix_info;

/* The matrix of weft_graph_load, with the same indices, and weights as doubles. Each rank reads or generates
 * its share where weft_edges_open can divide the input; otherwise rank 0 deals it out. It holds whole only
 * labelled text from a pipe, and a .weft file that weft_edges_open loads whole. The repeats FIRST and LAST
 * are GrB_NOT_IMPLEMENTED, as is a share of 2^31 rows or columns. */
GrB_Info weft_mpi_matrix_load(weft_mpi_matrix **A, weft_mpi_group *group, const char *input,
                              const weft_load_options *options);
const weft_mpi_matrix_info *weft_mpi_matrix_describe(const weft_mpi_matrix *A);
void weft_mpi_matrix_free(weft_mpi_matrix **A);

/* The row that has this name; GrB_INVALID_INDEX if none has. */
GrB_Info weft_mpi_find(GrB_Index *row, const weft_mpi_matrix *A, const char *name);

/* Replaces each rank's indices of rows (or columns) by the ids that the input gives them. UINT64_MAX stays.
 * So does every index if the matrix is named_by_root: either way, the info's names then spell the result. */
GrB_Info weft_mpi_name(uint64_t *indices, uint64_t count, const weft_mpi_matrix *A, bool columns);

/* ---- Breadth-first search with delegates (Pan, Pearce and Owens, 2018) ---- */

typedef struct weft_mpi_search weft_mpi_search;

typedef struct {
    bool has_threshold; /* if not, it is chosen from the degrees */
    uint64_t threshold; /* a vertex with more edges leaving it is a delegate */
    uint64_t reserved[4];
} weft_mpi_search_options;

typedef struct {
    uint64_t threshold, delegates;
    uint64_t nn, nd, dn, dd; /* this rank's entries, from normal vertices or delegates to either */
    uint64_t bytes;          /* of this rank's four subgraphs and its tables, without cached analyses */
} weft_mpi_search_info;

/* Deals the edges of a square matrix out for searching. The search does not borrow A. */
GrB_Info weft_mpi_search_new(weft_mpi_search **search, const weft_mpi_matrix *A,
                             const weft_mpi_search_options *options);
const weft_mpi_search_info *weft_mpi_search_describe(const weft_mpi_search *search);
void weft_mpi_search_free(weft_mpi_search **search);

typedef struct {
    weft_direction direction; /* AUTO lets each subgraph of each rank choose its own */
    bool nonblocking;         /* reduces the delegates' mask while the rank goes on working */
    bool unique;              /* sends a normal vertex once in a search, rather than once in a level */
    bool gather;              /* gathers normal vertices within a node before they leave it */
    /* Unless NULL, called after each level with its size and this rank's directions for dd, dn and nd. */
    void (*on_level)(uint64_t level, uint64_t frontier, const weft_direction directions[3], void *context);
    void *context;
    uint64_t reserved[4];
} weft_mpi_bfs_options;

typedef struct {
    const int32_t *level;    /* of this rank's vertices; -1 if unreached */
    const GrB_Index *parent; /* the source is its own; undefined if unreached */
    uint64_t reached, depth; /* over all ranks */
    /* What this rank sent to others: normal vertices, the delegates' masks, and at the end their parents.
     * A reduction counts as a ring's, 2 (p - 1) / p times the mask. */
    uint64_t normal_bytes, mask_bytes, parent_bytes;
    uint64_t reductions;
} weft_mpi_tree;

/* The tree belongs to the search, and lasts until its next use. */
GrB_Info weft_mpi_bfs(const weft_mpi_tree **tree, weft_mpi_search *search, GrB_Index source,
                      const weft_mpi_bfs_options *options);

/* Holds a tree to the five rules of Graph500, along the edges' directions; GrB_INVALID_VALUE names a vertex
 * that breaks one. Cost: a message item for every edge. */
GrB_Info weft_mpi_check_tree(const weft_mpi_matrix *A, GrB_Index source, const int32_t *level,
                             const GrB_Index *parent);

/* ---- Products. Each rank takes rows of equal work, and fetches the rows that they need in batches that fit
 * weft_get_memory(). Past 2^18 entries, a batch is also held to one rank's share of the matrix for triangles,
 * and four for a projection. A single row that needs more is still fetched whole. ---- */

/* A was loaded as undirected; loops are ignored. Unless NULL on all ranks, per_vertex gets the triangles at
 * each of this rank's vertices. WEFT_TRIANGLES_MATCH is GrB_NOT_IMPLEMENTED. */
GrB_Info weft_mpi_triangle_count(uint64_t *count, uint64_t *per_vertex, const weft_mpi_matrix *A,
                                 weft_triangle_method method);

typedef struct {
    weft_project_options projection; /* with a weighting, not a semiring */
    bool ordered; /* rank 0's sink gets every row, in order; otherwise each rank's gets its own, in order */
    bool named;   /* weft_chunk_row and weft_chunk_col give what weft_mpi_name makes of the indices */
    uint64_t reserved[4];
} weft_mpi_project_options;

/* The rows of weft_project_stream, but a row of over 2^16 entries may go on in the next chunk, and counts may
 * come as GrB_UINT32 or GrB_UINT64. A sink that returns anything
 * but GrB_SUCCESS fails the call. */
GrB_Info weft_mpi_project(weft_chunk_sink sink, void *context, const weft_mpi_matrix *A,
                          const weft_mpi_project_options *options);

#ifdef __cplusplus
}
#endif
#endif
