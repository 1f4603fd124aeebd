/* Argument checks and small constructors that the algorithms share. */
#include "algorithms/common/graph.h"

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

#define IDS(T)                                                                                            \
    (wf_ids) {                                                                                            \
        GrB_##T, GrB_ROWINDEX_##T, GrB_PLUS_##T, GrB_MINUS_##T, GrB_MIN_##T, GrB_LT_##T, GrB_VALUELE_##T, \
            GrB_MIN_MONOID_##T, GrB_MIN_FIRST_SEMIRING_##T, GrB_MIN_SECOND_SEMIRING_##T,                  \
            GxB_ANY_SECONDI_##T, GxB_ANY_EQ_##T                                                           \
    }

wf_ids wf_ids_for(GrB_Index n) {
    return n <= INT32_MAX ? IDS(INT32) : IDS(INT64);
}

GrB_Info wf_tell_progress(weft_progress_function progress, void *context, const char *stage,
                          double fraction) {
    if (!progress || progress(stage, fraction, context)) return GrB_SUCCESS;
    return weft_fail(WEFT_CANCELLED, "%s was cancelled", stage);
}

GrB_Info wf_list_entries(wf_list *list, GrB_Vector v) {
    GrB_Info info = GrB_Vector_nvals(&list->count, v);
    if (info < GrB_SUCCESS) return info;
    weft_free(list->at);
    list->at = weft_malloc(list->count, 2 * sizeof *list->at);
    if (!list->at) return GrB_OUT_OF_MEMORY;
    list->value = list->at + list->count;
    return GrB_Vector_extractTuples_UINT64(list->at, list->value, &list->count, v);
}

/* SplitMix64 (Steele, Lea and Flood, 2014). */
uint64_t wf_random(uint64_t seed, uint64_t k) {
    uint64_t h = seed + (k + 1) * UINT64_C(0x9e3779b97f4a7c15);
    h = (h ^ h >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    h = (h ^ h >> 27) * UINT64_C(0x94d049bb133111eb);
    return h ^ h >> 31;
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

GrB_Info wf_build_pattern(GrB_Matrix *P, GrB_Index nrows, GrB_Index ncols, const GrB_Index *rows,
                          const GrB_Index *cols, GrB_Index count) {
    GrB_Info info;
    GrB_Scalar truth = NULL;
    WEFT_TRY(GrB_Scalar_new(&truth, GrB_BOOL));
    WEFT_TRY(GrB_Scalar_setElement_BOOL(truth, true));
    WEFT_TRY(GrB_Matrix_new(P, GrB_BOOL, nrows, ncols));
    WEFT_TRY(GxB_Matrix_build_Scalar(*P, rows, cols, truth, count));
done:
    GrB_free(&truth);
    return info;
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
