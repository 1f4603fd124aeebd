/* The step for products within a budget: their cost, their stream and their filtered result. */
#include "tests/differential/case.h"

typedef struct {
    df_tuples tuples;
    uint64_t chunks, stop_after; /* 0: never */
    GrB_Index next_row;
    double progress;
    const char *fault;
} receiver;

static const char *fault_of(const receiver *r, const weft_chunk *chunk) {
    if (r->stop_after && r->chunks >= r->stop_after) return "a chunk came after the sink had said stop";
    if (chunk->type != df_type(r->tuples.type)) return "a chunk has the wrong type";
    if (chunk->offsets[0] != 0 || chunk->offsets[chunk->nrows] != (int64_t)chunk->nvals)
        return "a chunk's offsets do not span its entries";
    if (chunk->nrows > 0 && weft_chunk_row(chunk, 0) < r->next_row)
        return "chunks overlap or are out of order";
    if (!(chunk->progress >= r->progress && chunk->progress <= 1)) return "progress went back or past 1";
    return NULL;
}

static GrB_Info receive(const weft_chunk *chunk, void *context) {
    receiver *r = context;
    if ((r->fault = fault_of(r, chunk))) return GrB_PANIC;
    const char *values = chunk->values;
    model_type type = r->tuples.type;
    for (uint64_t row = 0; row < chunk->nrows && df_modelled(); row++)
        for (int64_t p = chunk->offsets[row]; p < chunk->offsets[row + 1]; p++)
            df_append(&r->tuples, weft_chunk_row(chunk, row), weft_chunk_col(chunk, p),
                      model_unpack(values + p * model_size(type), type));
    if (chunk->nrows > 0) r->next_row = weft_chunk_row(chunk, chunk->nrows - 1) + 1;
    r->progress = chunk->progress;
    return ++r->chunks == r->stop_after ? WEFT_STOP : GrB_SUCCESS;
}

static const model_matrix *count_terms(df_operand A, df_operand B) {
    return model_mxm(&df_binary(M_PLUS, M_INT64)->model, &df_binary(M_PAIR, M_INT64)->model, df_view(A),
                     df_view(B));
}

static void check_cost(df_semiring s, df_operand A, df_operand B, GrB_Descriptor desc) {
    weft_product_cost cost;
    df_ok(weft_mxm_cost(&cost, s.handle, A.object->matrix, B.object->matrix, desc));
    const model_matrix *counts = count_terms(A, B);
    uint64_t products = 0, entries = 0;
    for (size_t p = 0; p < model_cells(counts); p++) {
        entries += counts->cells[p].present;
        products += counts->cells[p].value.u;
    }
    if (cost.products != products || cost.max_entries < entries || cost.max_entries > products ||
        cost.expected_entries > cost.max_entries || cost.expected_bytes > cost.max_bytes)
        df_fail("the cost is %" PRIu64 " products and %" PRIu64 " entries, %" PRIu64
                " at most; the model has %" PRIu64 " and %" PRIu64,
                cost.products, cost.expected_entries, cost.max_entries, products, entries);
}

/* Filters that look at values are drawn only where the model knows the values. */
static const char *draw_filter(weft_row_filter *f, model_filter *m, bool by_value, const model_axis *rows,
                               const model_axis *cols) {
    f->drop_diagonal = df_chance(35);
    f->upper = df_chance(15);
    f->min_count = df_chance(15) ? (uint64_t)df_below(4) : 0;
    const char *scales = "";
    if (by_value && df_chance(35)) {
        df_object *r = df_draw_vector(M_FP64, rows), *c = df_draw_vector(M_FP64, cols);
        f->scaling = df_chance(50) ? WEFT_SCALE_PRODUCT : WEFT_SCALE_UNION;
        f->row_scale = r->vector;
        f->col_scale = c->vector;
        m->row_scale = r->model;
        m->col_scale = c->model;
        scales = df_text(", %s of %s and %s", f->scaling == WEFT_SCALE_UNION ? "union" : "product", r->name,
                         c->name);
    }
    f->has_min_value = by_value && df_chance(30);
    f->min_value = (df_below(9) - 2) / 2.0;
    if (by_value && df_chance(35))
        f->top_k = df_chance(10) ? UINT64_MAX : 1 + (uint64_t)df_below(df_chance(70) ? 4 : 40);
    *m = (model_filter){f->drop_diagonal,
                        f->scaling == WEFT_SCALE_PRODUCT,
                        f->scaling == WEFT_SCALE_UNION,
                        m->row_scale,
                        m->col_scale,
                        f->has_min_value,
                        f->min_value,
                        f->top_k};
    return df_text("%s%s%s%s, top_k %" PRIu64 ", min_count %" PRIu64, f->drop_diagonal ? ", no diagonal" : "",
                   f->upper ? ", upper" : "", scales,
                   f->has_min_value ? df_text(", at least %g", f->min_value) : "", f->top_k, f->min_count);
}

/* What the mask, the least count and the upper triangle leave of T. */
static const model_matrix *admitted(const model_matrix *T, const df_output *masked, const weft_row_filter *f,
                                    df_operand A, df_operand B) {
    const model_matrix *counts = count_terms(A, B);
    model_matrix *kept = model_write_back(model_new(T->type, T->rows, T->cols), &masked->write, T);
    for (size_t p = 0; p < model_cells(T); p++)
        if (counts->cells[p].value.u < f->min_count ||
            (f->upper && T->rows->ids[p / T->cols->places] > T->cols->ids[p % T->cols->places]))
            kept->cells[p].present = false;
    return kept;
}

/* The rows from `end` on are left out. */
static const model_matrix *rows_before(const model_matrix *T, GrB_Index end) {
    model_matrix *head = model_copy(T);
    for (size_t p = 0; p < model_cells(T); p++)
        if (T->rows->ids[p / T->cols->places] >= end) head->cells[p].present = false;
    return head;
}

void df_step_stream(void) {
    static const uint64_t budgets[] = {0, 0, 1 << 10, 8 << 10, 64 << 10, 1 << 20};
    /* Pruning and the symmetric product take only plus-times, and the second only a matrix and its transpose.
     */
    static const model_type usual[] = {M_FP64, M_FP64, M_FP32, M_INT64, M_UINT32};
    bool similarity = df_chance(30);
    model_type usual_type = DF_PICK(usual);
    df_semiring s = similarity ? df_semiring_of(df_binary(M_PLUS, usual_type), df_binary(M_TIMES, usual_type))
                               : df_draw_semiring();
    const model_axis *rows = df_draw_axis(), *inner = df_draw_axis(),
                     *cols = df_chance(50) ? rows : df_draw_axis();
    df_operand A = df_draw_operand(DF_MATRIX, df_x_type(s.multiply), rows, inner);
    df_operand B = similarity && cols == rows
                       ? df_operand_of(A.object, !A.transposed)
                       : df_draw_operand(DF_MATRIX, df_y_type(s.multiply), inner, cols);
    if (!df_product_is_affordable(A, B)) return;
    df_output masked = {0};
    if (df_chance(30))
        df_set_mask(&masked, df_draw_object(DF_MATRIX, M_BOOL, rows, cols), df_chance(50), df_chance(50),
                    false);
    GrB_Descriptor desc = df_descriptor(&masked, A.transposed, B.transposed);
    const model_matrix *T =
        df_modelled() ? model_mxm(&s.add->model, &s.multiply->model, df_view(A), df_view(B)) : NULL;

    model_type type = s.add->model.z;
    weft_stream_options options = {.memory = DF_PICK(budgets), .mask = masked.matrix_mask};
    options.num_chunks = df_chance(50) ? 0 : 1 + df_below(7);
    model_filter filter = {0};
    bool whole = similarity && df_chance(40);
    if (whole) options = (weft_stream_options){.mask = options.mask};
    const char *filtered = whole ? ""
                                 : draw_filter(&options.filter, &filter,
                                               type != M_TRIPLE && (!T || model_is_certain(T)), rows, cols);
    if (options.filter.scaling) type = M_FP64;
    df_output out = {.C = whole || df_chance(35) ? df_draw_object(DF_MATRIX, type, rows, cols) : NULL};
    receiver r = {.tuples.type = type, .stop_after = df_chance(15) ? 1 + df_below(2) : 0};
    df_say("%s(%s, %s, %s%s%s), memory %" PRIu64 ", %" PRIu64 " chunks, stop after %" PRIu64,
           out.C ? df_text("%s = mxm_filter", out.C->name) : "mxm_stream", s.name, A.name, B.name,
           masked.mask ? df_text(", %s%smask %s", masked.write.complement ? "complemented " : "",
                                 masked.write.structural ? "structural " : "", masked.mask->name)
                       : "",
           filtered, options.memory, options.num_chunks, r.stop_after);
    if (T) check_cost(s, A, B, desc);

    /* A budget may be refused as too small, but only before the first chunk. */
    GrB_Info info;
    do {
        info =
            out.C
                ? weft_mxm_filter(out.C->matrix, s.handle, A.object->matrix, B.object->matrix, &options, desc)
                : weft_mxm_stream(receive, &r, s.handle, A.object->matrix, B.object->matrix, &options, desc);
        options.memory = options.memory ? 4 * options.memory : 4 * weft_get_memory();
    } while (info == GrB_OUT_OF_MEMORY && r.chunks == 0 && options.memory <= 256 << 20);
    if (r.fault) df_fail("%s", r.fault);
    bool stopped = r.stop_after && r.chunks == r.stop_after;
    if (stopped && info != WEFT_STOP) df_fail("the sink said stop, but the call gave %d", info);
    df_ok(stopped ? GrB_SUCCESS : info);
    if (!T) return;
    T = model_filter_rows(admitted(T, &masked, &options.filter, A, B), &filter);
    if (out.C)
        DF_EXPECT(out, T);
    else
        df_compare("the stream", &r.tuples, stopped ? rows_before(T, r.next_row) : T);
}
