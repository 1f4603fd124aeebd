/* Counting and listing triangles. In the forward graph L a triangle i > j > k appears once, as the entries
 * (i,j), (i,k) and (j,k). */
#include "algorithms/common/graph.h"

static GrB_Info count_by_product(uint64_t *count, GrB_Matrix A, weft_triangle_method method) {
    GrB_Info info;
    GrB_Matrix L = NULL;
    GrB_Vector order = NULL;
    GrB_Scalar sum = NULL;
    GrB_Descriptor desc = NULL;
    if (method == WEFT_TRIANGLES_MATRIX) /* sum((L L) .* L) */
        WEFT_TRY(wf_steering(&desc, WF_STRUCTURE, WEFT_DIRECTION_PUSH));
    else /* sum((L L') .* L) */
        WEFT_TRY(wf_steering(&desc, WF_STRUCTURE | WF_TRANSPOSE_SECOND, WEFT_DIRECTION_PULL));
    WEFT_TRY(wf_renumber(&L, &order, A, method != WEFT_TRIANGLES_INTERSECT, true));
    WEFT_TRY(GrB_Scalar_new(&sum, GrB_INT64));
    WEFT_TRY(weft_mxm_reduce(sum, NULL, GrB_PLUS_MONOID_INT64, L, GxB_PLUS_PAIR_INT64, L, L, desc));
    uint64_t triangles = 0; /* an empty sum leaves it so */
    WEFT_TRY(GrB_Scalar_extractElement(&triangles, sum));
    *count = triangles;
    info = GrB_SUCCESS;
done:
    GrB_free(&L);
    GrB_free(&order);
    GrB_free(&sum);
    GrB_free(&desc);
    return info;
}

static GrB_Info match_triangle(uint64_t *count, GrB_Matrix A, const weft_match_options *options) {
    GrB_Info info;
    GrB_Matrix Triangle = NULL;
    WEFT_TRY(GrB_Matrix_new(&Triangle, GrB_BOOL, 3, 3));
    WEFT_TRY(GrB_assign(Triangle, NULL, NULL, 1, GrB_ALL, 3, GrB_ALL, 3, NULL));
    WEFT_TRY(weft_match(count, A, Triangle, options));
done:
    GrB_free(&Triangle);
    return info;
}

GrB_Info weft_triangle_count(uint64_t *count, GrB_Matrix A, weft_triangle_method method) {
    if (!count) return wf_require(count, "count");
    switch (method) {
    case WEFT_TRIANGLES_AUTO:
    case WEFT_TRIANGLES_MATRIX:
    case WEFT_TRIANGLES_INTERSECT: return count_by_product(count, A, method);
    case WEFT_TRIANGLES_MATCH: return match_triangle(count, A, NULL);
    }
    return weft_fail(GrB_INVALID_VALUE, "%d is no method of counting triangles", (int)method);
}

static void order_pair(GrB_Index *low, GrB_Index *high) {
    GrB_Index a = *low, b = *high;
    *low = a < b ? a : b;
    *high = a < b ? b : a;
}

/* Passes triangles on to the sink of the weft_match_options in `context`, with their corners ascending. */
static GrB_Info sort_corners(const weft_tuples *found, void *context) {
    enum { BLOCK = 1024 };
    const weft_match_options *caller = context;
    GrB_Index sorted[3 * BLOCK];
    GrB_Info info = GrB_SUCCESS;
    for (uint64_t first = 0; first < found->count && info == GrB_SUCCESS; first += BLOCK) {
        uint64_t count = found->count - first < BLOCK ? found->count - first : BLOCK;
        memcpy(sorted, found->indices + 3 * first, 3 * count * sizeof *sorted);
        for (GrB_Index *corner = sorted; corner < sorted + 3 * count; corner += 3) {
            order_pair(&corner[0], &corner[1]);
            order_pair(&corner[1], &corner[2]);
            order_pair(&corner[0], &corner[1]);
        }
        info = caller->sink(&(weft_tuples){count, 3, sorted, found->progress}, caller->context);
    }
    return info;
}

GrB_Info weft_triangle_list(uint64_t *count, weft_tuple_sink sink, void *context, GrB_Matrix A) {
    weft_match_options caller = {.sink = sink, .context = context};
    return match_triangle(count, A,
                          &(weft_match_options){.sink = sink ? sort_corners : NULL, .context = &caller});
}
