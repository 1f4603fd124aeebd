/* Reads an object through the public API and compares it with the model. */
#include "tests/differential/case.h"

uint64_t df_entries_compared, df_entries_loose;

static df_tuples extract_tuples(const df_object *o) {
    GrB_Index n = df_nvals(o);
    df_tuples t = {.type = o->type, .count = n, .capacity = n};
    t.rows = model_alloc(n, sizeof *t.rows);
    t.cols = model_alloc(n, sizeof *t.cols);
    void *values = t.values = model_alloc(n, model_size(o->type));
#define EXTRACT(G, S, T, AT)                                                                            \
    (o->kind == DF_MATRIX   ? G##_Matrix_extractTuples_##S(t.rows, t.cols, values, &t.count, o->matrix) \
     : o->kind == DF_VECTOR ? G##_Vector_extractTuples_##S(t.rows, values, &t.count, o->vector)         \
                            : G##_Scalar_extractElement_##S(values, o->scalar))
    if (n > 0) df_ok(DF_TYPED(o->type, EXTRACT));
    if (t.count != n) df_fail("%s has %" PRIu64 " entries but gave %" PRIu64 " tuples", o->name, n, t.count);
    return t;
}

static const char *describe(const model_cell *cell, model_type type) {
    if (!cell->present) return "no entry";
    char *text = model_alloc(256, 1);
    FILE *out = fmemopen(text, 255, "w");
    if (!out) return "an entry";
    model_print(out, cell->value, type);
    for (const model_choice *choice = cell->others; choice; choice = choice->next) {
        fputs(" or ", out);
        model_print(out, choice->value, type);
    }
    fclose(out);
    return text;
}

const model_matrix *df_compare(const char *name, const df_tuples *t, const model_matrix *expected) {
    model_matrix *actual = model_new(expected->type, expected->rows, expected->cols);
    for (GrB_Index k = 0; k < t->count; k++) {
        GrB_Index row = t->rows[k], col = t->cols[k];
        if (k > 0 && (row < t->rows[k - 1] || (row == t->rows[k - 1] && col <= t->cols[k - 1])))
            df_fail("%s(%" PRIu64 ",%" PRIu64 ") is out of order or repeated", name, row, col);
        int i = model_place(expected->rows, row), j = model_place(expected->cols, col);
        if (i < 0 || j < 0)
            df_fail("%s(%" PRIu64 ",%" PRIu64 ") is at an index that no operand has", name, row, col);
        *model_at(actual, i, j) = model_entry(df_tuple_value(t, k));
    }
    for (size_t p = 0; p < model_cells(expected); p++) {
        const model_cell *want = &expected->cells[p], *got = &actual->cells[p];
        df_entries_compared += want->present;
        df_entries_loose += want->present && want->loose;
        if (want->present == got->present && (!got->present || model_allows(want, got->value, t->type)))
            continue;
        int width = expected->cols->places;
        df_fail("%s(%" PRIu64 ",%" PRIu64 "): Weft has %s, the model %s", name,
                expected->rows->ids[p / width], expected->cols->ids[p % width], describe(got, t->type),
                describe(want, t->type));
    }
    return actual;
}

void df_verify(df_object *o, const model_matrix *expected) {
    GrB_Index nrows = 1, ncols = 1;
    if (o->kind == DF_VECTOR) df_ok(GrB_Vector_size(&nrows, o->vector));
    if (o->kind == DF_MATRIX) df_ok(GrB_Matrix_nrows(&nrows, o->matrix));
    if (o->kind == DF_MATRIX) df_ok(GrB_Matrix_ncols(&ncols, o->matrix));
    if (nrows != expected->rows->length || ncols != expected->cols->length)
        df_fail("%s has become %" PRIu64 " by %" PRIu64, o->name, nrows, ncols);
    df_tuples tuples = extract_tuples(o);
    o->model = df_compare(o->name, &tuples, expected);
}

/* The model takes Weft's word for the sign of a zero. */
static bool has_signed_zero(const model_matrix *A) {
    bool is_complex = model_is_complex(A->type);
    for (const model_cell *c = A->cells;
         c < A->cells + model_cells(A) && (is_complex || model_is_float(A->type)); c++)
        if (c->present && (c->value.f == 0 || (is_complex && c->value.imaginary == 0))) return true;
    return false;
}

void df_expect(df_object *o, const model_matrix *expected) {
    if (df_chance(30) && model_is_certain(expected) && !has_signed_zero(expected))
        o->model = expected;
    else
        df_verify(o, expected);
}
