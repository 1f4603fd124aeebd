/* Products within a memory budget: their cost, and their rows as a stream. */
#include "backends/align.h"
#include "backends/gpu/gpu.h"
#include "base/memory.h"
#include "base/sort.h"
#include "chunking/chunking.h"
#include "operations/call/call.h"
#include "operations/call/dispatch.h"
#include "operations/objects/collection.h"

#include <math.h>

/* A product on its way through the chunking. */
typedef struct {
    wf_job job;
    wf_report report;
    wf_shape shape;
    wf_alignment alignment;
    double *row_scale, *col_scale;
    GrB_Matrix Admitted; /* the true entries of a mask that is read by value */
} product;

static GrB_Info check_product(product *p, const char *name, GrB_Semiring semiring, wf_object *A, wf_object *B,
                              GrB_Descriptor desc) {
    WF_ALLOW_HANDLE(desc, "the descriptor");
    p->job = (wf_job){.kind = WF_JOB_MXM,
                      .name = name,
                      .transpose_a = wf_descriptor_or_default(desc)->transpose0,
                      .transpose_b = wf_descriptor_or_default(desc)->transpose1,
                      .report = &p->report};
    WF_RETURN_IF_FAILED(wf_check_product(&p->job, &p->shape, semiring, A, B));
    p->job.type = semiring->add->op->ztype;
    p->job.nrows = p->shape.nrows;
    p->job.ncols = p->shape.ncols;
    return GrB_SUCCESS;
}

/* Gives the job a structural mask. */
static GrB_Info take_mask(product *p, GrB_Matrix Mask, GrB_Descriptor desc) {
    if (!Mask) return GrB_SUCCESS;
    wf_object *mask = WF_OBJECT(Mask);
    WF_NEED_HANDLE(mask, "the mask");
    WF_NEED_SHAPE(false, "the mask", wf_shape_of(mask, false), "the product", p->shape);
    if (!wf_descriptor_or_default(desc)->structure) {
        WF_NEED_CAST(GrB_BOOL, "a truth value", mask->type, "the mask");
        WF_RETURN_IF_FAILED(GrB_Matrix_new(&p->Admitted, GrB_BOOL, p->shape.nrows, p->shape.ncols));
        WF_RETURN_IF_FAILED(
            GrB_Matrix_select_BOOL(p->Admitted, NULL, NULL, GrB_VALUEEQ_BOOL, Mask, true, NULL));
        mask = WF_OBJECT(p->Admitted);
    }
    p->job.mask_structural = true;
    p->job.mask_complement = wf_descriptor_or_default(desc)->complement;
    return wf_object_pin(&p->job.mask, mask);
}

static GrB_Info align_product(product *p, wf_object *A, wf_object *B) {
    WF_RETURN_IF_FAILED(wf_object_pin(&p->job.A, A));
    WF_RETURN_IF_FAILED(wf_object_pin(&p->job.B, B));
    return wf_align(&p->alignment, &p->job);
}

static void free_product(product *p) {
    wf_alignment_free(&p->alignment);
    wf_store_release(p->job.A);
    wf_store_release(p->job.B);
    wf_store_release(p->job.mask);
    GrB_Matrix_free(&p->Admitted);
    wf_free(p->row_scale);
    wf_free(p->col_scale);
}

static GrB_Info check_scale(wf_object *scale, const char *role, GrB_Index length, const char *axis) {
    WF_NEED_HANDLE(scale, role);
    WF_NEED_CAST(GrB_FP64, "a number", scale->type, role);
    WF_NEED_SHAPE(true, role, wf_shape_of(scale, false), axis, ((wf_shape){1, length}));
    return GrB_SUCCESS;
}

static GrB_Info check_filter(const product *p, const weft_row_filter *filter) {
    if (filter->scaling != WEFT_SCALE_NONE || filter->has_min_value || filter->top_k)
        WF_NEED_CAST(GrB_FP64, "a number for the filter", p->job.type, "the product");
    if (filter->has_min_value && isnan(filter->min_value))
        return weft_fail(GrB_INVALID_VALUE, "min_value is NaN");
    if (filter->scaling == WEFT_SCALE_NONE) return GrB_SUCCESS;
    if (filter->scaling != WEFT_SCALE_PRODUCT && filter->scaling != WEFT_SCALE_UNION &&
        filter->scaling != WEFT_SCALE_COSINE)
        return weft_fail(GrB_INVALID_VALUE, "%d is not a scaling", (int)filter->scaling);
    WF_RETURN_IF_FAILED(
        check_scale(WF_OBJECT(filter->row_scale), "row_scale", p->shape.nrows, "a column of the product"));
    return check_scale(WF_OBJECT(filter->col_scale), "col_scale", p->shape.ncols, "a row of the product");
}

/* A vector's values as an array over an aligned space. */
static GrB_Info spread_scale(double **array, GrB_Vector scale, const wf_space *space) {
    GrB_Info info;
    wf_store *store = NULL, *list = NULL;
    WF_TRY_ALLOC(*array = wf_alloc_zero(space->count, sizeof **array));
    WEFT_TRY(wf_object_pin(&store, WF_OBJECT(scale)));
    WEFT_TRY(wf_store_as_csr(&list, store));
    for (int64_t p = 0; p < list->nvals; p++) {
        GrB_Index id = wf_true_col(list, p);
        int64_t place = space->ids ? wf_lower_bound_u64(space->ids, space->count, id) : (int64_t)id;
        if (space->ids && (place == space->count || space->ids[place] != id)) continue;
        wf_cast(*array + place, GrB_FP64, wf_store_value(list, p), list->type, 1);
    }
done:
    wf_store_release(store);
    wf_store_release(list);
    return info;
}

static GrB_Info run_stream(product *p, const weft_stream_options *options, weft_chunk_sink sink,
                           void *context) {
    const weft_row_filter *filter = &options->filter;
    if (filter->scaling != WEFT_SCALE_NONE) {
        const wf_space *spaces = p->alignment.spaces;
        WF_RETURN_IF_FAILED(spread_scale(&p->row_scale, filter->row_scale, &spaces[WF_SPACE_ROWS]));
        WF_RETURN_IF_FAILED(spread_scale(&p->col_scale, filter->col_scale, &spaces[WF_SPACE_COLS]));
    }
    wf_stream stream = {.filter = {.drop_diagonal = filter->drop_diagonal,
                                   .scaling = filter->scaling,
                                   .row_scale = p->row_scale,
                                   .col_scale = p->col_scale,
                                   .has_min_value = filter->has_min_value,
                                   .min_value = filter->min_value,
                                   .top_k = filter->top_k,
                                   .min_count = filter->min_count,
                                   .upper = filter->upper},
                        .memory = options->memory ? options->memory : weft_get_memory(),
                        .num_chunks = options->num_chunks,
                        .sink = sink,
                        .context = context};
    return wf_dispatch_stream(&p->alignment.job, &stream);
}

static const weft_stream_options default_options;

GrB_Info weft_mxm_cost(weft_product_cost *cost, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B,
                       GrB_Descriptor desc) {
    if (!cost) return WF_CONCLUDE(NULL, wf_handle_check(NULL, "the cost"));
    GrB_Info info;
    product p = {0};
    WEFT_TRY(check_product(&p, __func__, semiring, WF_OBJECT(A), WF_OBJECT(B), desc));
    WEFT_TRY(align_product(&p, WF_OBJECT(A), WF_OBJECT(B)));
    WEFT_TRY(wf_product_cost(cost, &p.alignment.job));
done:
    free_product(&p);
    return WF_CONCLUDE(NULL, info);
}

/* Keeps the sink's last answer, which goes to the caller as it is, apart from the library's own codes. */
typedef struct {
    weft_chunk_sink sink;
    void *context;
    GrB_Info answer;
} watched_sink;

static GrB_Info watch_sink(const weft_chunk *chunk, void *context) {
    watched_sink *watched = context;
    watched->answer = watched->sink(chunk, watched->context);
    return watched->answer > GrB_SUCCESS ? WEFT_STOP : watched->answer;
}

GrB_Info weft_mxm_stream(weft_chunk_sink sink, void *context, GrB_Semiring semiring, GrB_Matrix A,
                         GrB_Matrix B, const weft_stream_options *options, GrB_Descriptor desc) {
    if (!sink) return WF_CONCLUDE(NULL, wf_handle_check(NULL, "the sink"));
    if (!options) options = &default_options;
    GrB_Info info;
    product p = {0};
    watched_sink watched = {sink, context, GrB_SUCCESS};
    WEFT_TRY(check_product(&p, __func__, semiring, WF_OBJECT(A), WF_OBJECT(B), desc));
    WEFT_TRY(check_filter(&p, &options->filter));
    WEFT_TRY(take_mask(&p, options->mask, desc));
    WEFT_TRY(align_product(&p, WF_OBJECT(A), WF_OBJECT(B)));
    WEFT_TRY(run_stream(&p, options, watch_sink, &watched));
done:
    free_product(&p);
    return watched.answer != GrB_SUCCESS ? watched.answer : WF_CONCLUDE(NULL, info);
}

static GrB_Info check_output(const product *p, wf_object *C, GrB_Type type) {
    WF_NEED_HANDLE(C, "the output");
    WF_NEED_CAST(C->type, "the output", type, "the result");
    WF_NEED_SHAPE(false, "the output", wf_shape_of(C, false), "the result", p->shape);
    return GrB_SUCCESS;
}

static GrB_Info collect(wf_store **result, product *p, const weft_stream_options *options, GrB_Type type) {
    wf_collector collector;
    WF_RETURN_IF_FAILED(wf_collector_open(&collector, type, p->alignment.job.nrows, p->alignment.job.ncols));
    GrB_Info info = run_stream(p, options, wf_collector_sink, &collector);
    *result = wf_collector_close(&collector);
    return info < GrB_SUCCESS ? info : wf_alignment_restore(&p->alignment, result);
}

/* With nothing to drop, the CPU's mxm is quicker: it has more kernels, and its threads fill the result side
 * by side. */
static bool is_plain_mxm(const product *p, const weft_stream_options *options) {
    const weft_row_filter *f = &options->filter;
    return !f->drop_diagonal && !f->upper && f->min_count <= 1 && !f->scaling && !f->has_min_value &&
           !f->top_k && !options->mask && !options->memory && !options->num_chunks &&
           wf_dispatch_prefers_cpu() &&
           (strcmp(weft_get_backend(), "cpu") == 0 || !wf_gpu_choose(&p->alignment.job));
}

GrB_Info weft_mxm_filter(GrB_Matrix C, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B,
                         const weft_stream_options *options, GrB_Descriptor desc) {
    if (!options) options = &default_options;
    GrB_Info info;
    product p = {0};
    wf_store *rows = NULL, *result = NULL;
    WEFT_TRY(check_product(&p, __func__, semiring, WF_OBJECT(A), WF_OBJECT(B), desc));
    WEFT_TRY(check_filter(&p, &options->filter));
    GrB_Type type = options->filter.scaling == WEFT_SCALE_NONE ? p.job.type : GrB_FP64;
    WEFT_TRY(check_output(&p, WF_OBJECT(C), type));
    WEFT_TRY(take_mask(&p, options->mask, desc));
    WEFT_TRY(align_product(&p, WF_OBJECT(A), WF_OBJECT(B)));
    WEFT_TRY(is_plain_mxm(&p, options) ? wf_dispatch(&rows, &p.job) : collect(&rows, &p, options, type));
    WEFT_TRY(wf_store_as_type(&result, rows, WF_OBJECT(C)->type));
    wf_object_replace(WF_OBJECT(C), result);
done:
    wf_store_release(rows);
    free_product(&p);
    return WF_CONCLUDE(C, info);
}
