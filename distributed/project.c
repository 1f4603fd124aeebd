/* The projection H = Left Right, where Right has a row for each shared vertex and Left is its transpose. */
#include <float.h>
#include <math.h>

#include "distributed/batches.h"
#include "distributed/delivery.h"

typedef struct {
    const weft_mpi_matrix *A;
    weft_mpi_project_options options;
    wf_rows transpose, left, right; /* the last two borrow their arrays */
    double *own_left, *own_right;   /* their weights, where those are not the input's */
    uint64_t *scales;               /* of this rank's vertices, as the bits of doubles; or NULL */
    GrB_BinaryOp own_multiply;
    GrB_Semiring semiring, own_semiring;
    weft_stream_options stream;
    wf_delivery delivery;
} projection;

/* The source string lets the operator run on a GPU. */
static void first_share(void *z, const void *x, const void *y) {
    *(double *)z = *(const double *)x / (*(const double *)x + *(const double *)y);
}
static const char first_share_source[] =
    "void weft_first_share(double *z, const double *x, const double *y) { *z = *x / (*x + *y); }";

/* Left(i,k) = 1 / (degree(k) - 1). A k of degree 1 only feeds the diagonal, which is dropped. */
static GrB_Info weigh_by_degree(projection *p) {
    GrB_Info info;
    uint64_t entries = p->left.offsets[p->left.count], *own = wf_row_lengths(&p->right);
    wf_list degrees = {0};
    p->left.weights = p->own_left = weft_malloc(entries, sizeof *p->own_left);
    WF_NEED(p->own_left);
    WEFT_TRY(wf_look_up_all(&degrees, p->A->group, p->left.cols, entries, own));
    for (uint64_t k = 0; k < entries; k++)
        p->own_left[k] = degrees.words[k] > 1 ? 1 / (double)(degrees.words[k] - 1) : 0;
done:
    weft_free(own);
    wf_list_free(&degrees);
    return info;
}

/* If some vertex's weights are too large or too small to square, multiplies them by a power of two, which
 * changes no cosine. */
static GrB_Info rescale_vertices(projection *p) {
    GrB_Info info;
    wf_rows *left = &p->left, *right = &p->right;
    uint64_t *factors = weft_malloc(left->count, sizeof *factors), any = 0;
    wf_list of_entries = {0};
    WF_NEED(factors);
    for (uint64_t i = 0; i < left->count; i++) {
        double peak = 0;
        for (uint64_t k = left->offsets[i]; left->weights && k < left->offsets[i + 1]; k++)
            peak = fmax(peak, fabs(left->weights[k]));
        bool extreme = isfinite(peak) && peak > 0 && abs(ilogb(peak)) > 200;
        factors[i] = wf_word_of_real(extreme ? ldexp(1, -ilogb(fmax(peak, DBL_MIN))) : 1);
        any |= extreme;
    }
    WEFT_TRY(wf_combine(p->A->group, &any, 1, MPI_MAX));
    if (!any) goto done;
    uint64_t entries = right->offsets[right->count];
    p->own_left = weft_malloc(left->offsets[left->count], sizeof *p->own_left);
    p->own_right = weft_malloc(entries, sizeof *p->own_right);
    WF_NEED(p->own_left && p->own_right);
    WEFT_TRY(wf_look_up_all(&of_entries, p->A->group, right->cols, entries, factors));
    for (uint64_t i = 0; i < left->count; i++)
        for (uint64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++)
            p->own_left[k] = (left->weights ? left->weights[k] : 1) * wf_real_of_word(factors[i]);
    for (uint64_t k = 0; k < entries; k++)
        p->own_right[k] = (right->weights ? right->weights[k] : 1) * wf_real_of_word(of_entries.words[k]);
    left->weights = p->own_left;
    right->weights = p->own_right;
done:
    weft_free(factors);
    wf_list_free(&of_entries);
    return info;
}

/* A vertex's degree for Jaccard, and its squared norm for the cosine. */
static GrB_Info measure_scales(projection *p, weft_scaling scaling) {
    const wf_rows *left = &p->left;
    p->stream.filter.scaling = scaling;
    p->scales = weft_malloc(left->count, sizeof *p->scales);
    for (uint64_t i = 0; p->scales && i < left->count; i++) {
        double sum = 0;
        for (uint64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++)
            sum += left->weights ? left->weights[k] * left->weights[k] : 1;
        p->scales[i] = wf_word_of_real(sum);
    }
    return p->scales ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info choose_weights(projection *p, weft_weighting weight) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Semiring counting = p->right.nrows <= UINT32_MAX ? GxB_PLUS_PAIR_UINT32 : GxB_PLUS_PAIR_UINT64;
    if (weight == WEFT_WEIGHT_COUNT || weight == WEFT_WEIGHT_NEWMAN || weight == WEFT_WEIGHT_JACCARD ||
        p->options.projection.unweighted)
        p->left.weights = p->right.weights = NULL;
    if (weight == WEFT_WEIGHT_AUTO) weight = p->left.weights ? WEFT_WEIGHT_PRODUCT : WEFT_WEIGHT_COUNT;
    p->delivery.real = weight != WEFT_WEIGHT_COUNT;
    p->semiring = p->left.weights ? GrB_PLUS_TIMES_SEMIRING_FP64 : counting;
    switch (weight) {
    case WEFT_WEIGHT_COUNT: break;
    case WEFT_WEIGHT_PRODUCT: p->semiring = GrB_PLUS_TIMES_SEMIRING_FP64; break;
    case WEFT_WEIGHT_FIRST: p->semiring = GxB_PLUS_FIRST_FP64; break;
    case WEFT_WEIGHT_JACCARD: return measure_scales(p, WEFT_SCALE_UNION);
    case WEFT_WEIGHT_COSINE: WEFT_TRY(rescale_vertices(p)); return measure_scales(p, WEFT_SCALE_COSINE);
    case WEFT_WEIGHT_NEWMAN:
        p->semiring = GxB_PLUS_FIRST_FP64;
        p->stream.filter.drop_diagonal = true;
        return weigh_by_degree(p);
    case WEFT_WEIGHT_RATIO:
    case WEFT_WEIGHT_SHARE:
        if (weight == WEFT_WEIGHT_SHARE)
            WEFT_TRY(GxB_BinaryOp_new(&p->own_multiply, first_share, GrB_FP64, GrB_FP64, GrB_FP64,
                                      "weft_first_share", first_share_source));
        WEFT_TRY(GrB_Semiring_new(&p->own_semiring, GrB_PLUS_MONOID_FP64,
                                  p->own_multiply ? p->own_multiply : GrB_DIV_FP64));
        p->semiring = p->own_semiring;
        break;
    default: return weft_fail(GrB_INVALID_VALUE, "%d is no weighting of a projection", (int)weight);
    }
done:
    return info;
}

/* The columns of Right, among which are the rows of Left. */
static GrB_Info list_vertices(wf_set *vertices, GrB_Matrix Right) {
    GrB_Info info;
    GrB_Index count, *cols = NULL;
    WEFT_TRY(GrB_Matrix_nvals(&count, Right));
    WF_NEED(cols = weft_malloc(count, sizeof *cols));
    WEFT_TRY(GrB_Matrix_extractTuples_BOOL(NULL, cols, NULL, &count, Right));
    for (GrB_Index k = 0; k < count; k++)
        wf_set_add(vertices, cols[k]);
    info = wf_list_status(&vertices->keys);
done:
    weft_free(cols);
    return info;
}

static GrB_Info fetch_scales(GrB_Vector *scale, const projection *p, const wf_list *vertices) {
    GrB_Info info;
    wf_list values = {0};
    WEFT_TRY(wf_look_up_all(&values, p->A->group, vertices->words, vertices->count, p->scales));
    WEFT_TRY(GrB_Vector_new(scale, GrB_FP64, p->left.nrows));
    WEFT_TRY(GrB_Vector_build_FP64(*scale, vertices->words, (void *)values.words, vertices->count,
                                   GrB_FIRST_FP64));
done:
    wf_list_free(&values);
    return info;
}

static GrB_Info project_batch(const wf_batch *batch, void *context) {
    GrB_Info info;
    projection *p = context;
    weft_stream_options stream = p->stream;
    wf_set vertices = {0};
    wf_list names = {0};
    GrB_Index entries;
    if (p->scales || p->options.named) WEFT_TRY(list_vertices(&vertices, batch->Right));
    if (p->scales) WEFT_TRY(fetch_scales(&stream.filter.row_scale, p, &vertices.keys));
    stream.filter.col_scale = stream.filter.row_scale;
    if (p->options.named) {
        wf_list_append(&names, vertices.keys.words, vertices.keys.count);
        WEFT_TRY(wf_list_status(&names));
        WEFT_TRY(weft_mpi_name(names.words, vertices.keys.count, p->A, !p->options.projection.onto_rows));
    }
    p->delivery.indices = names.words ? &vertices : NULL;
    p->delivery.names = names.words;
    p->delivery.progress = batch->progress;
    WEFT_TRY(GrB_Matrix_nvals(&entries, batch->Left));
    WEFT_TRY(weft_mpi_agree(p->A->group, GrB_SUCCESS));
    if (entries)
        info =
            weft_mxm_stream(wf_deliver, &p->delivery, p->semiring, batch->Left, batch->Right, &stream, NULL);
    info = wf_delivery_end(&p->delivery, info);
done:
    p->delivery.indices = NULL;
    GrB_free(&stream.filter.row_scale);
    wf_set_free(&vertices);
    wf_list_free(&names);
    return info;
}

GrB_Info weft_mpi_project(weft_chunk_sink sink, void *context, const weft_mpi_matrix *A,
                          const weft_mpi_project_options *options) {
    if (!A) return wf_missing("the matrix");
    if (!sink) return weft_mpi_agree(A->group, wf_missing("the sink"));
    GrB_Info info;
    projection p = {.A = A};
    if (options) p.options = *options;
    const weft_project_options *o = &p.options.projection;
    p.delivery =
        (wf_delivery){.group = A->group, .sink = sink, .context = context, .ordered = p.options.ordered};
    p.stream = (weft_stream_options){.memory = o->memory,
                                     .filter = {.drop_diagonal = o->no_diagonal || o->top_k > 0,
                                                .has_min_value = o->has_min_weight,
                                                .min_value = o->min_weight,
                                                .top_k = o->top_k,
                                                .min_count = o->min_count,
                                                .upper = o->upper}};
    if (o->semiring) WEFT_TRY(weft_fail(GrB_NOT_IMPLEMENTED, "across ranks, a projection takes no semiring"));
    if (o->upper && o->top_k) WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "upper and top-k do not go together"));
    WEFT_TRY(wf_delivery_open(&p.delivery));
    if (!A->info.report.symmetric) WEFT_TRY(wf_rows_transpose(&p.transpose, A->group, &A->rows));
    const wf_rows *columns = A->info.report.symmetric ? &A->rows : &p.transpose;
    p.left = o->onto_rows ? A->rows : *columns;
    p.right = o->onto_rows ? *columns : A->rows;
    WEFT_TRY(choose_weights(&p, o->weight));
    /* In a skewed graph a few rows name most of Right, so a tighter cap would mostly fetch the same rows
     * again. */
    wf_batching how = {.left = &p.left,
                       .right = &p.right,
                       .memory = o->memory,
                       .pieces = o->num_chunks,
                       .in_order = p.options.ordered,
                       .run = project_batch,
                       .context = &p,
                       .shares = 4};
    WEFT_TRY(wf_run_batches(A->group, &how));
done:
    weft_free(p.delivery.parcel);
    wf_rows_free(&p.transpose);
    weft_free(p.own_left);
    weft_free(p.own_right);
    weft_free(p.scales);
    GrB_free(&p.own_semiring);
    GrB_free(&p.own_multiply);
    return weft_mpi_agree(A->group, info);
}
