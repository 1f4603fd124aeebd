/* Checking weights, and finding the edges that shortest paths take. */
#include "algorithms/common/graph.h"

#include <inttypes.h>

GrB_Info wf_refuse_edge(GrB_Matrix Bad, const char *reason, GrB_Index *bad_edge) {
    GrB_Info info;
    GrB_Index count, *ends = NULL;
    double weight;
    WEFT_TRY(GrB_Matrix_nvals(&count, Bad));
    ends = weft_malloc(count, 2 * sizeof *ends);
    WEFT_TRY(ends ? GrB_Matrix_extractTuples_FP64(ends, ends + count, NULL, &count, Bad) : GrB_OUT_OF_MEMORY);
    WEFT_TRY(GrB_Matrix_extractElement(&weight, Bad, ends[0], ends[count]));
    if (bad_edge) memcpy(bad_edge, (GrB_Index[]){ends[0], ends[count]}, 2 * sizeof *bad_edge);
    info = weft_fail(GrB_INVALID_VALUE, "the edge from %" PRIu64 " to %" PRIu64 " has weight %g; %s", ends[0],
                     ends[count], weight, reason);
done:
    weft_free(ends);
    return info;
}

GrB_Info wf_check_weights(GrB_Matrix A, double least, double most, const char *need, GrB_Index *bad_edge) {
    GrB_Info info;
    GrB_Matrix Bad = NULL;
    GrB_Index n;
    double lightest = least, heaviest = most, total = 0;
    WEFT_TRY(GrB_reduce(&lightest, NULL, GrB_MIN_MONOID_FP64, A, NULL));
    WEFT_TRY(GrB_reduce(&heaviest, NULL, GrB_MAX_MONOID_FP64, A, NULL));
    WEFT_TRY(GrB_reduce(&total, NULL, GrB_PLUS_MONOID_FP64, A, NULL)); /* MIN and MAX pass over NaN */
    if (lightest >= least && heaviest <= most && !isnan(total)) goto done;
    WEFT_TRY(GrB_Matrix_nrows(&n, A));
    WEFT_TRY(GrB_Matrix_new(&Bad, GrB_FP64, n, n));
    WEFT_TRY(GrB_select(Bad, NULL, NULL, GrB_VALUEGE_FP64, A, least, NULL));
    WEFT_TRY(GrB_select(Bad, NULL, NULL, GrB_VALUELE_FP64, Bad, most, NULL));
    WEFT_TRY(GrB_assign(Bad, Bad, NULL, A, GrB_ALL, n, GrB_ALL, n, GrB_DESC_RSC)); /* all but the good */
    info = wf_refuse_edge(Bad, need, bad_edge);
done:
    GrB_free(&Bad);
    return info;
}

GrB_Info wf_tight_edges(GrB_Matrix *Tight, GrB_Matrix A, GrB_Vector d, double tolerance) {
    GrB_Info info;
    GrB_Matrix D = NULL;
    WEFT_TRY(GrB_Matrix_diag(&D, d, 0));
    WEFT_TRY(wf_matrix_like(Tight, GrB_FP64, A));
    WEFT_TRY(GrB_mxm(*Tight, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, D, A, NULL)); /* d(u) + A(u,v) */
    WEFT_TRY(GrB_apply(D, NULL, NULL, GrB_TIMES_FP64, D, -1 - tolerance, NULL));
    WEFT_TRY(GrB_mxm(*Tight, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, *Tight, D, NULL)); /* ... - d(v) */
    WEFT_TRY(GrB_select(*Tight, NULL, NULL, GrB_VALUELE_FP64, *Tight, 0.0, NULL));
done:
    GrB_free(&D);
    return info;
}
