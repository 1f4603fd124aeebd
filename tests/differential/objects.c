/* The objects of a case: each is a handle of Weft's beside its model. */
#include "tests/differential/case.h"

#include "matrix/object.h"

#include <string.h>

#define MOST_HANDLES 512

/* Large results are not used again, so that a sequence cannot blow up. */
#define MOST_REUSED_ENTRIES 250000

static df_object objects[MOST_HANDLES];
static GrB_Descriptor descriptors[MOST_HANDLES];
static GrB_Semiring semirings[MOST_HANDLES];
static int object_count, descriptor_count, semiring_count;

static int next_slot(int *count) {
    if (*count == MOST_HANDLES) df_fail("the case has too many objects");
    return (*count)++;
}

void df_keep_descriptor(GrB_Descriptor descriptor) {
    descriptors[next_slot(&descriptor_count)] = descriptor;
}

void df_keep_semiring(GrB_Semiring semiring) {
    semirings[next_slot(&semiring_count)] = semiring;
}

/* Small cases take the paths of large ones: pending edits, narrowed operands and writes entry by entry. */
static wf_edit_tuning usual_costs;

static void draw_edit_costs(void) {
    static const wf_edit_tuning costs[] = {{0, 0}, {1, 4}, {4, 16}};
    usual_costs = wf_edit_costs;
    if (df_modelled() && df_chance(35) && usual_costs.least_weight != WF_NEVER_FEW)
        wf_edit_costs = DF_PICK(costs);
}

void df_free_objects(void) {
    if (object_count > 0) wf_edit_costs = usual_costs;
    while (object_count > 0) {
        df_object *o = &objects[--object_count];
        if (o->kind == DF_MATRIX) GrB_Matrix_free(&o->matrix);
        if (o->kind == DF_VECTOR) GrB_Vector_free(&o->vector);
        if (o->kind == DF_SCALAR) GrB_Scalar_free(&o->scalar);
    }
    while (descriptor_count > 0)
        GrB_Descriptor_free(&descriptors[--descriptor_count]);
    while (semiring_count > 0)
        GrB_Semiring_free(&semirings[--semiring_count]);
}

void df_begin_step(void) {
    for (int k = 0; k < object_count; k++)
        objects[k].in_step = false;
}

void df_verify_all(void) {
    for (int k = 0; k < object_count && df_modelled(); k++) {
        df_begin_step();
        objects[k].in_step = true;
        df_verify(&objects[k], objects[k].model);
    }
}

static void print_entries(FILE *out, const model_matrix *A, bool with_columns, GrB_Index most) {
    GrB_Index shown = 0;
    for (size_t p = 0; p < model_cells(A); p++) {
        if (!A->cells[p].present || shown++ >= most) continue;
        fprintf(out, " (%" PRIu64, A->rows->ids[p / A->cols->places]);
        if (with_columns) fprintf(out, ",%" PRIu64, A->cols->ids[p % A->cols->places]);
        fputs(")=", out);
        model_print(out, A->cells[p].value, A->type);
    }
    fputs(shown > most ? " ...\n" : "\n", out);
}

void df_print_operands(FILE *out, GrB_Index most) {
    for (const df_object *o = objects; o < objects + object_count; o++) {
        if (!o->in_step || !o->model) continue;
        fprintf(out, "  %s, %s:", o->name, model_type_name(o->type));
        print_entries(out, o->model, o->kind == DF_MATRIX, most);
    }
}

/* ---- One call for every kind and type ---- */

GrB_Index df_nvals(const df_object *o) {
    GrB_Index nvals = 0;
    df_ok(o->kind == DF_MATRIX   ? GrB_Matrix_nvals(&nvals, o->matrix)
          : o->kind == DF_VECTOR ? GrB_Vector_nvals(&nvals, o->vector)
                                 : GrB_Scalar_nvals(&nvals, o->scalar));
    return nvals;
}

GrB_Info df_build(df_object *o, const df_tuples *t, GrB_BinaryOp dup) {
    if (t->count == 0) return GrB_SUCCESS;
    const void *values = t->values;
#define BUILD(G, S, T, AT)                                                                           \
    (o->kind == DF_MATRIX ? G##_Matrix_build_##S(o->matrix, t->rows, t->cols, values, t->count, dup) \
                          : G##_Vector_build_##S(o->vector, t->rows, values, t->count, dup))
    return DF_TYPED(t->type, BUILD);
}

GrB_Info df_set_element(df_object *o, GrB_Index i, GrB_Index j, model_value value, model_type type) {
    model_value packed;
    void *x = &packed;
    model_pack(x, value, type);
#define SET(G, S, T, AT)                                                            \
    (o->kind == DF_MATRIX   ? G##_Matrix_setElement_##S(o->matrix, AT(T *) x, i, j) \
     : o->kind == DF_VECTOR ? G##_Vector_setElement_##S(o->vector, AT(T *) x, i)    \
                            : G##_Scalar_setElement_##S(o->scalar, AT(T *) x))
    return DF_TYPED(type, SET);
}

GrB_Info df_remove_element(df_object *o, GrB_Index i, GrB_Index j) {
    return o->kind == DF_MATRIX ? GrB_Matrix_removeElement(o->matrix, i, j)
                                : GrB_Vector_removeElement(o->vector, i);
}

/* ---- Making objects ---- */

df_object *df_register(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols) {
    if (object_count == 0) draw_edit_costs();
    int k = next_slot(&object_count);
    objects[k] = (df_object){.kind = kind, .type = type, .rows = rows, .cols = cols, .in_step = true};
    objects[k].name = df_text("%c%d", "Mvs"[kind], k);
    if (df_modelled() || kind == DF_SCALAR) objects[k].model = model_new(type, rows, cols);
    return &objects[k];
}

df_object *df_empty(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols) {
    df_object *o = df_register(kind, type, rows, cols);
    df_ok(kind == DF_MATRIX   ? GrB_Matrix_new(&o->matrix, df_type(type), rows->length, cols->length)
          : kind == DF_VECTOR ? GrB_Vector_new(&o->vector, df_type(type), rows->length)
                              : GrB_Scalar_new(&o->scalar, df_type(type)));
    return o;
}

df_object *df_scalar_of(model_type type, model_value value) {
    df_object *s = df_empty(DF_SCALAR, type, &model_unit_axis, &model_unit_axis);
    df_ok(df_set_element(s, 0, 0, value, type));
    s->model->cells[0] = model_entry(value);
    return s;
}

df_object *df_draw_scalar(model_type type, bool may_be_empty) {
    if (may_be_empty && df_chance(20)) return df_empty(DF_SCALAR, type, &model_unit_axis, &model_unit_axis);
    return df_scalar_of(type, df_draw_value(type));
}

static bool has_one_value(const df_tuples *t) {
    size_t size = model_size(t->type);
    return t->count > 0 && memcmp(t->values, t->values + size, (t->count - 1) * size) == 0;
}

/* Gives the object its entries, and says how. */
static const char *fill(df_object *o, const df_tuples *t) {
    if (has_one_value(t) && df_chance(75)) {
        GrB_Scalar value = df_scalar_of(t->type, df_tuple_value(t, 0))->scalar;
        df_ok(o->kind == DF_MATRIX ? GxB_Matrix_build_Scalar(o->matrix, t->rows, t->cols, value, t->count)
                                   : GxB_Vector_build_Scalar(o->vector, t->rows, value, t->count));
        return "iso";
    }
    df_tuples built = *t;
    if (df_chance(15)) built.count = df_chance(50) ? 0 : t->count / 2;
    df_ok(df_build(o, &built, NULL));
    for (GrB_Index k = t->count; k > built.count; k--)
        df_ok(df_set_element(o, t->rows[k - 1], t->cols[k - 1], df_tuple_value(t, k - 1), t->type));
    return built.count < t->count ? "pending edits" : "built";
}

static void shuffle_rows(wf_store *s) {
    size_t size = s->type->size;
    for (int64_t r = 0; r < wf_stored_rows(s); r++) {
        for (int64_t p = s->ptr[r] + 1; p < s->ptr[r + 1]; p++) {
            int64_t q = s->ptr[r] + df_below((int)(p - s->ptr[r] + 1));
            uint32_t col = s->col[p];
            s->col[p] = s->col[q];
            s->col[q] = col;
            model_value value;
            memcpy(&value, wf_store_value(s, p), size);
            memmove(wf_store_value(s, p), wf_store_value(s, q), size);
            memcpy(wf_store_value(s, q), &value, size);
        }
    }
    s->unsorted = true;
}

/* The public API has no way to force a layout, so this goes below it. */
static const char *lay_out(df_object *o) {
    enum { AS_IT_IS, LIST, UNSORTED, DENSE } layout = df_below(4);
    wf_object *object = o->kind == DF_MATRIX ? WF_OBJECT(o->matrix) : WF_OBJECT(o->vector);
    bool may_be_dense =
        object->nrows <= 70000 && object->ncols <= 70000 && object->nrows * object->ncols - 1 < 1000000;
    if (layout == AS_IT_IS || (layout == DENSE && !may_be_dense)) return "";
    wf_store *old = NULL, *form = NULL;
    df_ok(wf_object_pin(&old, object));
    if (layout == DENSE && !wf_store_is_plain(old)) layout = LIST;
    df_ok(layout == DENSE ? wf_store_as_dense(&form, old) : wf_store_as_csr(&form, old));
    wf_store *own = wf_store_alias(form);
    wf_store_release(form);
    wf_store_release(old);
    if (!own) df_fail("%s", weft_last_error());
    wf_object_replace(object, own);
    if (layout != UNSORTED)
        return own->layout == WF_CSR ? ", list" : own->layout == WF_FULL ? ", full" : ", bitmap";
    df_ok(wf_store_begin_write(own));
    shuffle_rows(own);
    return ", unsorted";
}

/* Leaves edits pending that end in the entries that the object has: it gains one and loses it, or the
 * reverse. */
static const char *stir(df_object *o, const df_tuples *t) {
    if (!o->model || model_cells(o->model) == 0 || df_chance(70)) return "";
    for (int edits = 1 + df_below(4); edits > 0; edits--) {
        int r = df_below(o->rows->places), c = df_below(o->cols->places);
        GrB_Index i = o->rows->ids[r], j = o->cols->ids[c];
        const model_cell *cell = model_at(o->model, r, c);
        df_ok(cell->present ? df_remove_element(o, i, j)
                            : df_set_element(o, i, j, df_draw_value(t->type), t->type));
        if (df_chance(30)) df_nvals(o);
        df_ok(cell->present ? df_set_element(o, i, j, cell->value, t->type) : df_remove_element(o, i, j));
    }
    return ", edited";
}

df_object *df_create(df_kind kind, const model_axis *rows, const model_axis *cols, const df_tuples *t) {
    df_object *o = df_empty(kind, t->type, rows, cols);
    for (GrB_Index k = 0; k < t->count && o->model; k++)
        *model_at(o->model, model_place(rows, t->rows[k]), model_place(cols, t->cols[k])) =
            model_entry(df_tuple_value(t, k));
    const char *method = fill(o, t), *layout = lay_out(o), *edited = stir(o, t);
    bool prepared = kind == DF_MATRIX && df_chance(20);
    df_say("    %s: %s, %" PRIu64 " by %" PRIu64 ", %" PRIu64 " entries, %s%s%s%s", o->name,
           model_type_name(o->type), rows->length, cols->length, t->count, method, layout, edited,
           prepared ? ", prepared" : "");
    if (prepared) df_ok(weft_matrix_prepare(o->matrix));
    return o;
}

static bool fits(const df_object *o, model_type type) {
    if (df_config->hot_types) return o->type == type;
    return (o->type == M_TRIPLE) == (type == M_TRIPLE);
}

df_object *df_draw_object(df_kind kind, model_type type, const model_axis *rows, const model_axis *cols) {
    df_object *found = NULL;
    int matches = 0;
    for (df_object *o = objects; o < objects + object_count; o++)
        if (o->kind == kind && o->rows == rows && o->cols == cols && fits(o, type) &&
            df_below(++matches) == 0)
            found = o;
    if (found && df_chance(found->type == type ? 65 : 35) &&
        (df_modelled() || df_nvals(found) <= MOST_REUSED_ENTRIES)) {
        found->in_step = true;
        return found;
    }
    df_tuples tuples = df_draw_tuples(df_draw_type_near(type), rows, cols, DF_ANY_PATTERN);
    return df_create(kind, rows, cols, &tuples);
}

df_object *df_draw_vector(model_type type, const model_axis *axis) {
    return df_draw_object(DF_VECTOR, type, axis, &model_unit_axis);
}
