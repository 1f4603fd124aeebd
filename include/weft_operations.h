/* Operations beyond the standard: fused and indexed ones. Include weft.h rather than this part.
 * Like the standard's, each leaves its output as it was when it fails. */
#ifndef WEFT_OPERATIONS_H
#define WEFT_OPERATIONS_H

#include "GraphBLAS.h"
#include "weft_stream.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Steering: these change the cost of an operation, never its meaning ---- */

typedef enum { WEFT_DIRECTION_AUTO, WEFT_DIRECTION_PUSH, WEFT_DIRECTION_PULL } weft_direction;

/* Forces the form of a product. Push scatters the rows that the left operand names; pull takes a dot product
 * for each position that the mask admits. mxm pulls only under a mask that is not complemented. */
GrB_Info weft_descriptor_set_direction(GrB_Descriptor desc, weft_direction direction);

/* Builds now what products of A with a vector otherwise build once it has paid for itself: the transpose,
 * or the knowledge that A is symmetric, and the tables that speed up pulling. A write to A drops them. */
GrB_Info weft_matrix_prepare(GrB_Matrix A);

/* Drops all that operations have learnt about A and kept, its copies on devices included. */
GrB_Info weft_matrix_forget(GrB_Matrix A);

/* Whether A and its transpose have the same pattern. Costs a transpose, unless A was built symmetric. */
GrB_Info weft_matrix_is_symmetric(bool *symmetric, GrB_Matrix A);

/* ---- Fused operations ---- */

/* s = accum(s, reduce(monoid, C)) where C<Mask> = A B, without writing C. It is exactly GrB_mxm into a new
 * matrix of the semiring's type, then GrB_Matrix_reduce_Monoid_Scalar. Mask may be NULL. */
GrB_Info weft_mxm_reduce(GrB_Scalar s, GrB_BinaryOp accum, GrB_Monoid monoid, GrB_Matrix Mask,
                         GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B, GrB_Descriptor desc);

/* C = select(op, A(p, p), thunk). It is exactly GrB_Matrix_extract with p's values as both index lists, then
 * GrB_Matrix_select_INT64; a NULL op keeps every entry. A is square, and p is a full vector of an integer
 * type that holds each of 0 to n - 1 once (GrB_INVALID_VALUE otherwise). */
GrB_Info weft_permute_select(GrB_Matrix C, GrB_IndexUnaryOp op, GrB_Matrix A, GrB_Vector p, int64_t thunk);

/* q = the entries of t = u A that beat d's, which takes them: one step of a shortest-path search. For a MIN
 * monoid it is exactly t = u A; better = eWiseMult(LT, t, d); q<better, replace> = t; d<q, structure> = q;
 * and likewise with GT for MAX. q and d are two vectors of the monoid's type. It is fastest when d is full.
 */
GrB_Info weft_vxm_relax(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A);

/* q = the entries of u A that `visited` lacks, which takes them: one level of a breadth-first search. It is
 * exactly q<!visited, structure, replace> = u A; visited<q, structure> = q. q and visited are two vectors of
 * the monoid's type. Or q is GrB_BOOL while visited is not: it then gets only the pattern, as true, which is
 * quicker. */
GrB_Info weft_vxm_visit(GrB_Vector q, GrB_Vector visited, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A);

/* ---- Closures: steps that are repeated to their end, over a square A ---- */

/* Repeats weft_vxm_visit(q, visited, semiring, q, A) until q is empty, and sets *steps to how often; the last
 * step is the one that finds nothing. q is GrB_BOOL. Unless it is NULL, `passed` (GrB_INT32) is replaced by
 * the levels: passed(v) = s where step s found v. */
GrB_Info weft_vxm_visit_levels(GrB_Vector q, GrB_Vector visited, GrB_Vector passed, uint64_t *steps,
                               GrB_Semiring semiring, GrB_Matrix A);

/* The same over GxB_ANY_PAIR_BOOL, with a first step from u: `visited` takes all that can be reached. */
GrB_Info weft_vxm_reach(GrB_Vector q, GrB_Vector visited, GrB_Vector u, GrB_Matrix A);

/* Makes a step of weft_vxm_relax from u, and then goes on from each improved value up to `limit` (down to it,
 * for MAX), until no such value can improve another. q gets the entries of d that have improved and lie
 * beyond the limit. This is one bucket of delta-stepping. It is fastest over MIN_PLUS, with a full d and an A
 * of its type. If a cycle improves values without end, the call gives up, and q has values within the limit
 * too. */
GrB_Info weft_vxm_relax_within(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A,
                               double limit);

/* Leaves d as weft_vxm_relax_within does with no limit: a whole search for shortest paths. A cycle that
 * improves values without end is GrB_INVALID_VALUE. `delta` is positive, and changes only the cost: it is the
 * width of the buckets, under the MIN_PLUS semirings of GrB_INT32 and GrB_FP64. A device picks its own. */
GrB_Info weft_vxm_relax_all(GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A, double delta);

/* w(v) = the least value of u among the vertices that are connected with v, along A's entries in either
 * direction. u is full, and w and u are both GrB_INT32 or both GrB_INT64. It is one pass of union-find, which
 * reads half the entries if A is known to be symmetric. */
GrB_Info weft_connected_min(GrB_Vector w, GrB_Vector u, GrB_Matrix A);

/* ---- Vectors as indices ---- */

/* p(r) = the position of u's r-th smallest value (largest, if descending), for r below nvals(u). Ties go to
 * the smaller position, and NaN comes last. p has u's size; u has a built-in type. */
GrB_Info weft_vector_argsort(GrB_Vector p, GrB_Vector u, bool descending);

/* w(k) = u(index(k)) wherever both entries exist; w's other entries are deleted. w has index's size.
 * index has an integer type; a value that is no position of u is GrB_INDEX_OUT_OF_BOUNDS. */
GrB_Info weft_gather(GrB_Vector w, GrB_Vector u, GrB_Vector index);

/* w(index(k)) = op(w(index(k)), u(k)) for every k where index and u have an entry; a missing entry of w is
 * created. op is associative and commutative on w's type. Errors are as for weft_gather. */
GrB_Info weft_scatter_reduce(GrB_Vector w, GrB_BinaryOp op, GrB_Vector u, GrB_Vector index);

#ifdef __cplusplus
}
#endif
#endif
