/* One search of Brandes's method for betweenness. */
#ifndef WF_BETWEENNESS_H
#define WF_BETWEENNESS_H

#include "algorithms/common/graph.h"

/* The empty vector `share` = for each v but the source, the sum over all t of the share of the shortest paths
 * from the source to t that pass through v. With `acyclic`, A holds just the edges of those paths, and all
 * its paths count; otherwise those with the fewest edges do. It takes about WF_BRANDES_BYTES for each vertex.
 */
GrB_Info wf_brandes(GrB_Vector share, GrB_Matrix A, GrB_Index source, bool acyclic);

enum { WF_BRANDES_BYTES = 64 };

#endif
