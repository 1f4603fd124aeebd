/* Counting the entries of rows. */
#include "algorithms/common/graph.h"

GrB_Info wf_line_counts(GrB_Vector *degree, GrB_Matrix A, GrB_Descriptor desc) {
    GrB_Info info;
    GrB_Vector ones = NULL;
    GrB_Index nrows, ncols;
    WEFT_TRY(GrB_Matrix_nrows(&nrows, A));
    WEFT_TRY(GrB_Matrix_ncols(&ncols, A));
    bool of_columns = desc == GrB_DESC_T0;
    WEFT_TRY(wf_constant_vector(&ones, GrB_INT64, of_columns ? nrows : ncols, 1));
    WEFT_TRY(GrB_Vector_new(degree, GrB_INT64, of_columns ? ncols : nrows));
    WEFT_TRY(GrB_mxv(*degree, NULL, NULL, GxB_PLUS_PAIR_INT64, A, ones, desc)); /* degree = A 1 */
done:
    GrB_free(&ones);
    return info;
}

GrB_Info wf_sample_degrees(GrB_Vector *degree, GrB_Matrix G) {
    GrB_Info info;
    GrB_Vector ones = NULL;
    GrB_Index n, vertices[WF_SAMPLE];
    const int64_t zeros[WF_SAMPLE] = {0};
    WEFT_TRY(GrB_Matrix_nrows(&n, G));
    GrB_Index size = n < WF_SAMPLE ? n : WF_SAMPLE, stride = n / size;
    for (GrB_Index k = 0; k < size; k++) /* at uneven steps, lest they all fall in one column of a mesh */
        vertices[k] = k * stride + (k * UINT64_C(0x9e3779b97f4a7c15) >> 32) % stride;
    WEFT_TRY(wf_constant_vector(&ones, GrB_BOOL, n, 1));
    WEFT_TRY(GrB_Vector_new(degree, GrB_INT64, n));
    WEFT_TRY(GrB_Vector_build_INT64(*degree, vertices, zeros, size, NULL));
    WEFT_TRY(GrB_mxv(*degree, *degree, NULL, GxB_PLUS_PAIR_INT64, G, ones, GrB_DESC_RS));
done:
    GrB_free(&ones);
    return info;
}

GrB_Info wf_pick_hub(GrB_Index *hub, GrB_Matrix G) {
    GrB_Info info;
    GrB_Vector degree = NULL;
    GrB_Index vertices[WF_SAMPLE], degrees[WF_SAMPLE], count = WF_SAMPLE, highest = 0;
    *hub = 0;
    WEFT_TRY(wf_sample_degrees(&degree, G));
    WEFT_TRY(GrB_Vector_extractTuples(vertices, degrees, &count, degree));
    for (GrB_Index k = 0; k < count; k++) {
        if (degrees[k] <= highest) continue;
        highest = degrees[k];
        *hub = vertices[k];
    }
done:
    GrB_free(&degree);
    return info;
}

GrB_Info weft_degrees(GrB_Vector *degree, GrB_Matrix A) {
    GrB_Info info;
    GrB_Vector counts = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(degree, "degree"));
    WEFT_TRY(wf_line_counts(&counts, A, NULL));
    WEFT_TRY(GrB_Vector_size(&n, counts));
    WEFT_TRY(GrB_assign(counts, counts, NULL, 0, GrB_ALL, n, GrB_DESC_SC)); /* counts<!counts> = 0 */
    WF_GIVE(degree, counts);
done:
    GrB_free(&counts);
    return info;
}
