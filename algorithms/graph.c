/* Argument checks and small constructors that the algorithms share. */
#include "algorithms/graph.h"

#include <inttypes.h>

GrB_Info wf_count_vertices(GrB_Index *n, GrB_Matrix A) {
    GrB_Info info;
    GrB_Index ncols;
    WEFT_TRY(GrB_Matrix_nrows(n, A));
    WEFT_TRY(GrB_Matrix_ncols(&ncols, A));
    if (*n != ncols)
        info = weft_fail(GrB_DIMENSION_MISMATCH, "a graph is a square matrix, not %" PRIu64 " by %" PRIu64,
                         *n, ncols);
done:
    return info;
}

GrB_Info wf_check_sources(const GrB_Index *sources, GrB_Index count, GrB_Index n) {
    for (GrB_Index s = 0; s < count; s++)
        if (sources[s] >= n)
            return weft_fail(GrB_INVALID_INDEX, "source %" PRIu64 " is not among the %" PRIu64 " vertices",
                             sources[s], n);
    return GrB_SUCCESS;
}

wf_ids wf_ids_for(GrB_Index n) {
    if (n <= INT32_MAX)
        return (wf_ids){GrB_INT32,
                        GrB_ROWINDEX_INT32,
                        GrB_PLUS_INT32,
                        GrB_MIN_INT32,
                        GrB_LT_INT32,
                        GrB_NE_INT32,
                        GrB_MIN_FIRST_SEMIRING_INT32,
                        GrB_MIN_SECOND_SEMIRING_INT32,
                        GxB_ANY_SECONDI_INT32};
    return (wf_ids){GrB_INT64,
                    GrB_ROWINDEX_INT64,
                    GrB_PLUS_INT64,
                    GrB_MIN_INT64,
                    GrB_LT_INT64,
                    GrB_NE_INT64,
                    GrB_MIN_FIRST_SEMIRING_INT64,
                    GrB_MIN_SECOND_SEMIRING_INT64,
                    GxB_ANY_SECONDI_INT64};
}

GrB_Info wf_constant_vector(GrB_Vector *v, GrB_Type type, GrB_Index n, double value) {
    GrB_Info info = GrB_Vector_new(v, type, n);
    return info < GrB_SUCCESS ? info : GrB_Vector_assign_FP64(*v, NULL, NULL, value, GrB_ALL, n, NULL);
}

GrB_Info wf_position_vector(GrB_Vector *v, GrB_Index n) {
    wf_ids ids = wf_ids_for(n);
    GrB_Info info = wf_constant_vector(v, ids.type, n, 0);
    return info < GrB_SUCCESS ? info
                              : GrB_Vector_apply_IndexOp_INT64(*v, NULL, NULL, ids.position, *v, 0, NULL);
}

GrB_Info wf_matrix_like(GrB_Matrix *C, GrB_Type type, GrB_Matrix A) {
    GrB_Info info;
    GrB_Index nrows, ncols;
    WEFT_TRY(GrB_Matrix_nrows(&nrows, A));
    WEFT_TRY(GrB_Matrix_ncols(&ncols, A));
    WEFT_TRY(GrB_Matrix_new(C, type, nrows, ncols));
done:
    return info;
}

GrB_Info wf_steering(GrB_Descriptor *desc, int fields, weft_direction direction) {
    GrB_Info info;
    WEFT_TRY(GrB_Descriptor_new(desc));
    if (fields & WF_STRUCTURE) WEFT_TRY(GrB_Descriptor_set(*desc, GrB_MASK, GrB_STRUCTURE));
    if (fields & WF_COMPLEMENT_REPLACE) {
        WEFT_TRY(GrB_Descriptor_set(*desc, GrB_MASK, GrB_COMP));
        WEFT_TRY(GrB_Descriptor_set(*desc, GrB_OUTP, GrB_REPLACE));
    }
    if (fields & WF_TRANSPOSE_SECOND) WEFT_TRY(GrB_Descriptor_set(*desc, GrB_INP1, GrB_TRAN));
    WEFT_TRY(weft_descriptor_set_direction(*desc, direction));
done:
    return info;
}
