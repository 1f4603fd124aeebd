/* Groups of vertices, given by a label for each: components, colours and communities. */
#include "algorithms/common/graph.h"

GrB_Info weft_count_groups(uint64_t *groups, uint64_t *largest, GrB_Vector label) {
    GrB_Info info;
    GrB_Vector ones = NULL, members = NULL;
    GrB_Index n, distinct;
    uint64_t most = 0;
    WEFT_TRY(GrB_Vector_size(&n, label));
    const wf_ids ids = wf_ids_for(n);
    WEFT_TRY(GrB_Vector_new(&ones, ids.type, n));
    WEFT_TRY(GrB_Vector_new(&members, ids.type, n));
    WEFT_TRY(GrB_apply(ones, NULL, NULL, GxB_ONE_UINT64, label, NULL));
    WEFT_TRY(weft_scatter_reduce(members, ids.plus, ones, label)); /* members(label(v)) += 1 */
    WEFT_TRY(GrB_Vector_nvals(&distinct, members));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_UINT64, members, NULL));
    if (groups) *groups = distinct;
    if (largest) *largest = most;
done:
    GrB_free(&ones);
    GrB_free(&members);
    return info;
}

GrB_Info wf_indicator(GrB_Matrix *P, GrB_Vector label, GrB_Index groups) {
    GrB_Info info;
    GrB_Index n;
    wf_list members = {0};
    WEFT_TRY(GrB_Vector_size(&n, label));
    WEFT_TRY(wf_list_entries(&members, label));
    WEFT_TRY(wf_build_pattern(P, n, groups, members.at, members.value, members.count));
done:
    weft_free(members.at);
    return info;
}

GrB_Info wf_inner_edges(GrB_Matrix Inner, GrB_Matrix W, GrB_Vector label) {
    GrB_Info info;
    GrB_Matrix D = NULL, From = NULL, Same = NULL;
    GrB_Index n;
    WEFT_TRY(GrB_Vector_size(&n, label));
    const wf_ids ids = wf_ids_for(n);
    WEFT_TRY(GrB_Matrix_diag(&D, label, 0));
    WEFT_TRY(GrB_Matrix_new(&From, ids.type, n, n));
    WEFT_TRY(GrB_Matrix_new(&Same, GrB_BOOL, n, n));
    WEFT_TRY(GrB_mxm(From, NULL, NULL, ids.min_first, D, W, NULL));    /* From(u,v) = label(u) */
    WEFT_TRY(GrB_mxm(Same, NULL, NULL, ids.any_equal, From, D, NULL)); /* ... == label(v) */
    GrB_free(&From);
    WEFT_TRY(GrB_assign(Inner, Same, NULL, W, GrB_ALL, n, GrB_ALL, n, GrB_DESC_R));
done:
    GrB_free(&D);
    GrB_free(&From);
    GrB_free(&Same);
    return info;
}

GrB_Info wf_name_by_smallest(GrB_Vector label, GrB_Index groups) {
    GrB_Info info;
    GrB_Vector vertex = NULL, smallest = NULL;
    GrB_Index n;
    WEFT_TRY(GrB_Vector_size(&n, label));
    const wf_ids ids = wf_ids_for(n);
    WEFT_TRY(wf_position_vector(&vertex, n));
    WEFT_TRY(wf_constant_vector(&smallest, ids.type, groups, (double)n));
    WEFT_TRY(weft_scatter_reduce(smallest, ids.min, vertex, label)); /* smallest(label(v)) min= v */
    WEFT_TRY(weft_gather(label, smallest, label));
done:
    GrB_free(&vertex);
    GrB_free(&smallest);
    return info;
}
