/* The projection A' A of a bipartite graph: kept, streamed or only costed. */
#include "algorithms/projection/projection.h"

GrB_Info weft_project(GrB_Matrix *H, GrB_Matrix A, const weft_project_options *options) {
    GrB_Info info;
    wf_projection p = {0};
    GrB_Matrix Product = NULL;
    WEFT_TRY(wf_require(H, "H"));
    WEFT_TRY(wf_projection_plan(&p, A, options));
    WEFT_TRY(GrB_Matrix_new(&Product, p.type, p.dimension, p.dimension));
    WEFT_TRY(weft_mxm_filter(Product, p.semiring, p.Left, p.Right, &p.stream, p.desc));
    WF_GIVE(H, Product);
done:
    GrB_free(&Product);
    wf_projection_free(&p);
    return info;
}

GrB_Info weft_project_stream(weft_chunk_sink sink, void *context, GrB_Matrix A,
                             const weft_project_options *options) {
    GrB_Info info;
    wf_projection p = {0};
    WEFT_TRY(wf_projection_plan(&p, A, options));
    WEFT_TRY(weft_mxm_stream(sink, context, p.semiring, p.Left, p.Right, &p.stream, p.desc));
done:
    wf_projection_free(&p);
    return info;
}

/* What the filter leaves of `entries` that lie in `rows` rows, each of which has one on the diagonal. */
static uint64_t filtered(uint64_t entries, uint64_t rows, const weft_row_filter *filter) {
    uint64_t diagonal = rows < entries ? rows : entries;
    entries = (entries - diagonal) / (filter->upper ? 2 : 1) + (filter->drop_diagonal ? 0 : diagonal);
    if (filter->top_k > 0 && entries / filter->top_k >= rows) entries = rows * filter->top_k;
    return entries;
}

/* A kept row takes 8 bytes, and an entry 4 besides its value. */
static uint64_t bytes_to_keep(uint64_t entries, uint64_t rows, size_t value_size) {
    double bytes = 8 * ((double)rows + 1) + (double)entries * (double)(4 + value_size);
    return bytes < 0x1p64 ? (uint64_t)bytes : UINT64_MAX;
}

GrB_Info weft_project_cost(weft_product_cost *cost, GrB_Matrix A, const weft_project_options *options) {
    GrB_Info info;
    wf_projection p = {0};
    GrB_Vector used = NULL;
    GrB_Index rows;
    weft_product_cost c;
    size_t size;
    WEFT_TRY(wf_require(cost, "cost"));
    WEFT_TRY(wf_projection_plan(&p, A, options));
    WEFT_TRY(weft_mxm_cost(&c, p.semiring, p.Left, p.Right, p.desc));
    if (p.stream.filter.drop_diagonal || p.stream.filter.upper ||
        p.stream.filter.scaling != WEFT_SCALE_NONE) {
        WEFT_TRY(wf_line_counts(&used, p.Left, p.onto_rows ? NULL : GrB_DESC_T0));
        WEFT_TRY(GrB_Vector_nvals(&rows, used));
        WEFT_TRY(GxB_Type_size(&size, p.type));
        c.max_entries = filtered(c.max_entries, rows, &p.stream.filter);
        c.expected_entries = filtered(c.expected_entries, rows, &p.stream.filter);
        c.max_bytes = bytes_to_keep(c.max_entries, p.dimension, size);
        c.expected_bytes = bytes_to_keep(c.expected_entries, p.dimension, size);
    }
    *cost = c;
done:
    GrB_free(&used);
    wf_projection_free(&p);
    return info;
}
