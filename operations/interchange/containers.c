/* Loading and unloading. A container's vectors share the arrays of the store that they came from. */
#include "base/foreign.h"
#include "base/parallel.h"
#include "matrix/tuples.h"
#include "operations/call/checks.h"
#include "operations/call/context.h"
#include "operations/interchange/arrays.h"
#include "operations/objects/collection.h"

/* These calls replace an object's type and shape, so none of them needs the twin of one that was cast. */
#define AS_IT_IS(handle) ((wf_object *)(handle))

static GrB_Info check_length(GrB_Index n) {
    if (n <= WF_MAX_PLAIN) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "a loaded vector has at most 2^31 - 1 values, not %" PRIu64, n);
}

/* The store of a vector that has every entry, with their values in order in val. */
static GrB_Info pin_list(wf_store **list, wf_object *v, const char *role) {
    WF_NEED_HANDLE(v, role);
    GrB_Info info;
    wf_store *s = NULL, *full = NULL;
    WEFT_TRY(wf_object_pin(&s, v));
    WEFT_TRY(wf_store_fetch(s));
    if ((GrB_Index)s->nvals != s->ncols)
        WEFT_TRY(weft_fail(GrB_INVALID_OBJECT, "%s lacks some entries", role));
    WEFT_TRY(wf_store_in_layout(&full, s, GxB_FULL, false));
    WEFT_TRY(wf_store_as_valued(list, full));
done:
    wf_store_release(full);
    wf_store_release(s);
    return info;
}

/* ---- A vector and one array ---- */

static GrB_Info load(wf_object *v, void **array, GrB_Type type, GrB_Index n, GrB_Index size, int handling,
                     GrB_Descriptor desc) {
    WF_NEED_HANDLE(v, "the vector");
    WF_NEED_HANDLE(type, "the type");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_NEED_POINTER(array && (*array || n == 0), "the array");
    WF_RETURN_IF_FAILED(check_length(n));
    if (size / type->size < n)
        return weft_fail(GrB_INVALID_VALUE, "%" PRIu64 " bytes do not hold %" PRIu64 " values", size, n);
    bool owned = handling != GxB_IS_READONLY;
    void *block = NULL;
    if (*array)
        block = wf_adopt(&(wf_array){*array, size, *array, owned ? wf_caller_allocator()->release : NULL,
                                     .writable = owned});
    wf_store *list = block || !*array ? wf_full_list(type, n, block) : NULL;
    if (!list) {
        wf_disown(block);
        return GrB_OUT_OF_MEMORY;
    }
    wf_free(block);
    wf_become(v, list, true);
    if (owned) *array = NULL;
    return GrB_SUCCESS;
}

GrB_Info GxB_Vector_load(GrB_Vector v, void **array, GrB_Type type, uint64_t n, uint64_t size, int handling,
                         GrB_Descriptor desc) {
    return wf_conclude(__func__, v, load(AS_IT_IS(v), array, type, n, size, handling, desc));
}

/* A lent array goes back as it is. So does one that was handed over, which unpack sees to. */
static GrB_Info unload(GrB_Vector vector, void **array, GrB_Type *type, GrB_Index *n, GrB_Index *size,
                       int *handling, GrB_Descriptor desc) {
    WF_NEED_POINTER(array && type && n && size && handling, "the place for an answer");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    GrB_Info info;
    wf_store *s = NULL, *none = NULL;
    wf_array lent = {0};
    WEFT_TRY(pin_list(&s, WF_OBJECT(vector), "the vector"));
    WF_TRY_ALLOC(none = wf_store_empty(s->type, 1, 0));
    GrB_Index length = s->ncols;
    bool is_lent = length > 0 && wf_foreign(s->val, WF_FOREIGN_DESCRIBE, &lent) && !lent.release;
    wf_store_swap(&s, NULL);
    if (!is_lent) lent = (wf_array){0};
    GrB_Index bytes = lent.bytes;
    if (!is_lent && length > 0) WEFT_TRY(GxB_Vector_unpack_Full(vector, &lent.data, &bytes, NULL, NULL));
    wf_become(AS_IT_IS(vector), wf_store_retain(none), true);
    *array = lent.data;
    *size = bytes;
    *type = none->type;
    *n = length;
    *handling = is_lent ? GxB_IS_READONLY : GrB_DEFAULT;
done:
    wf_store_release(s);
    wf_store_release(none);
    return info;
}

GrB_Info GxB_Vector_unload(GrB_Vector v, void **array, GrB_Type *type, uint64_t *n, uint64_t *size,
                           int *handling, GrB_Descriptor desc) {
    return wf_conclude(__func__, v, unload(v, array, type, n, size, handling, desc));
}

/* ---- Containers ---- */

static GrB_Vector *vector_of(GxB_Container c, wf_part part) {
    GrB_Vector *vectors[WF_PARTS] = {&c->p, &c->h, &c->b, &c->i, &c->x};
    return vectors[part];
}

GrB_Info GxB_Container_free(GxB_Container *container) {
    if (!container || !*container) return GrB_SUCCESS;
    for (wf_part part = 0; part < WF_PARTS; part++)
        GrB_Vector_free(vector_of(*container, part));
    GrB_Matrix_free(&(*container)->Y);
    wf_free(*container);
    *container = NULL;
    return GrB_SUCCESS;
}

static GrB_Info create(GxB_Container *container) {
    WF_NEED_POINTER(container, "the place for the container");
    GrB_Info info;
    GxB_Container c = *container = wf_alloc_zero(1, sizeof *c);
    WF_TRY_ALLOC(c);
    c->nrows_nonempty = c->ncols_nonempty = -1;
    c->format = GxB_FULL;
    for (wf_part part = 0; part < WF_PARTS; part++)
        WEFT_TRY(GrB_Vector_new(vector_of(c, part),
                                part == WF_PRESENT  ? GrB_INT8
                                : part == WF_VALUES ? GrB_BOOL
                                                    : GrB_UINT32,
                                0));
done:
    if (info < GrB_SUCCESS) GxB_Container_free(container);
    return info;
}

GrB_Info GxB_Container_new(GxB_Container *container) {
    return WF_CONCLUDE(NULL, create(container));
}

static GrB_Info check_container(const wf_object *A, GxB_Container c, GrB_Descriptor desc) {
    WF_NEED_HANDLE(A, "the object");
    WF_NEED_POINTER(c, "the container");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    for (wf_part part = 0; part < WF_PARTS; part++)
        WF_NEED_HANDLE(*vector_of(c, part), "one of the container's vectors");
    return GrB_SUCCESS;
}

/* One of the arrays of a store that is in `layout`, as a vector's store. */
static GrB_Info list_part(wf_store **list, wf_store *s, int layout, wf_part part) {
    GrB_Index n = wf_part_length(s, layout, part);
    if (part == WF_VALUES && s->iso) n = s->nvals > 0 ? 1 : 0;
    WF_RETURN_IF_FAILED(check_length(n));
    const GrB_Type types[WF_PARTS] = {GrB_UINT64, GrB_UINT64, GrB_INT8, s->col_ids ? GrB_UINT64 : GrB_UINT32,
                                      s->type};
    void *arrays[WF_PARTS] = {s->ptr, s->row_ids, NULL, s->col_ids ? NULL : s->col, s->val};
    if (!(*list = wf_full_list(types[part], n, arrays[part]))) return GrB_OUT_OF_MEMORY;
    if (n > 0 && part == WF_PRESENT) wf_write_present((*list)->val, s);
    return n > 0 && part == WF_INDICES && s->col_ids ? wf_store_tuples(s, NULL, (*list)->val, NULL, s->type)
                                                     : GrB_SUCCESS;
}

static GrB_Info describe_part(wf_items *items, const wf_store *list, wf_part part) {
    GrB_Type_Code code = list->type->code;
    bool fits = part == WF_VALUES || list->ncols == 0 ||
                (part == WF_PRESENT ? code >= GrB_BOOL_CODE && code <= GrB_UINT8_CODE
                                    : code >= GrB_INT32_CODE && code <= GrB_UINT64_CODE);
    if (!fits)
        return weft_fail(GrB_INVALID_VALUE, "a container's indices cannot be %s", wf_type_label(list->type));
    *items = (wf_items){list->val, list->ncols, list->type->size == sizeof(uint32_t), list->ncols > 0};
    return GrB_SUCCESS;
}

/* A vector is stored as the one column that its container has. */
static GrB_Info unload_into(wf_object *A, bool vector, GxB_Container c, GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_container(A, c, desc));
    GrB_Info info;
    int layout = 0;
    wf_store *whole = NULL, *s = NULL, *lists[WF_PARTS] = {0}, *none = wf_store_empty(A->type, vector, 0);
    WF_TRY_ALLOC(none);
    WEFT_TRY(wf_observed_layout(&layout, A));
    WEFT_TRY(wf_object_pin_any(&whole, A));
    WEFT_TRY(wf_store_fetch(whole));
    if (layout == GxB_BITMAP && whole->nvals == 0) layout = A->is_vector ? GxB_SPARSE : GxB_HYPERSPARSE;
    WEFT_TRY(wf_store_in_layout(&s, whole, layout, wf_is_by_column(A) && !A->is_vector));
    wf_arrays a = {layout, wf_is_by_column(A) && !A->is_vector, s->iso, (GrB_Index)wf_stored_rows(s), {{0}}};
    for (wf_part part = 0; part < WF_PARTS; part++) {
        WEFT_TRY(list_part(&lists[part], s, layout, part));
        WEFT_TRY(describe_part(&a.parts[part], lists[part], part));
    }
    wf_validate_arrays("export", whole, &a, true);

    c->nrows = A->is_vector ? A->ncols : A->nrows;
    c->ncols = A->is_vector ? 1 : A->ncols;
    c->nrows_nonempty = c->ncols_nonempty = -1;
    c->nvals = (uint64_t)s->nvals;
    c->format = layout;
    c->orientation = wf_is_by_column(A) ? GrB_COLMAJOR : GrB_ROWMAJOR;
    c->iso = s->iso && s->nvals > 0;
    c->jumbled = false;
    GrB_Matrix_free(&c->Y);
    for (wf_part part = 0; part < WF_PARTS; part++)
        wf_become(AS_IT_IS(*vector_of(c, part)), wf_store_retain(lists[part]), true);
    wf_become(A, wf_store_retain(none), vector);
done:
    for (wf_part part = 0; part < WF_PARTS; part++)
        wf_store_release(lists[part]);
    wf_store_release(s);
    wf_store_release(whole);
    wf_store_release(none);
    return info;
}

static GrB_Info check_fields(GxB_Container c, bool vector) {
    if (c->format != GxB_HYPERSPARSE && c->format != GxB_SPARSE && c->format != GxB_BITMAP &&
        c->format != GxB_FULL)
        return weft_fail(GrB_INVALID_VALUE, "%d is not a container's format", c->format);
    if (vector && c->ncols != 1)
        return weft_fail(GrB_INVALID_VALUE, "a vector has one column, and the container has %" PRIu64,
                         c->ncols);
    return wf_check_dimensions(c->nrows, c->ncols);
}

static GrB_Info load_from(wf_object *A, bool vector, GxB_Container c, GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_container(A, c, desc));
    WF_RETURN_IF_FAILED(check_fields(c, vector));
    GrB_Info info;
    wf_store *store = NULL, *lists[WF_PARTS] = {0}, *none[WF_PARTS] = {0};
    bool by_column = c->orientation == GrB_COLMAJOR, as_row = vector && by_column;
    wf_arrays a = {.layout = c->format, .by_column = by_column && !as_row, .iso = c->iso};
    WF_TRY_ALLOC(wf_own_hints(A));
    for (wf_part part = 0; part < WF_PARTS; part++) {
        WF_TRY_ALLOC(none[part] = wf_store_empty(AS_IT_IS(*vector_of(c, part))->type, 1, 0));
        if (!wf_layout_has(c->format, part)) continue;
        wf_object *v = WF_OBJECT(*vector_of(c, part));
        WEFT_TRY(pin_list(&lists[part], v, "one of the container's vectors"));
        WEFT_TRY(describe_part(&a.parts[part], lists[part], part));
    }
    a.listed_lines = a.parts[WF_LINES].count;
    WEFT_TRY(wf_store_from_arrays(&store, none[WF_VALUES]->type, as_row ? 1 : c->nrows,
                                  as_row ? c->nrows : c->ncols, &a));
    for (wf_part part = 0; part < WF_PARTS; part++)
        wf_become(AS_IT_IS(*vector_of(c, part)), wf_store_retain(none[part]), true);
    GrB_Matrix_free(&c->Y);
    wf_become(A, store, as_row);
    wf_note_layout(A, c->format, by_column);
done:
    for (wf_part part = 0; part < WF_PARTS; part++) {
        wf_store_release(lists[part]);
        wf_store_release(none[part]);
    }
    return info;
}

#define DEFINE_FOR(Kind, vector)                                                                            \
    GrB_Info GxB_unload_##Kind##_into_Container(GrB_##Kind A, GxB_Container container,                      \
                                                GrB_Descriptor desc) {                                      \
        return wf_conclude(__func__, A, unload_into(AS_IT_IS(A), vector, container, desc));                 \
    }                                                                                                       \
    GrB_Info GxB_load_##Kind##_from_Container(GrB_##Kind A, GxB_Container container, GrB_Descriptor desc) { \
        return wf_conclude(__func__, A, load_from(AS_IT_IS(A), vector, container, desc));                   \
    }
DEFINE_FOR(Vector, true)
DEFINE_FOR(Matrix, false)
