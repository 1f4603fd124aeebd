/* GrB_get and GrB_set for collections, and what else a program may ask about their storage. */
#include "operations/objects/hints.h"

#include "base/foreign.h"
#include "base/memory.h"
#include "operations/call/checks.h"
#include "operations/objects/options.h"

wf_hints *wf_own_hints(wf_object *object) {
    if (!object->hints) object->hints = wf_alloc_copy(&wf_default_hints, 1, sizeof wf_default_hints);
    return object->hints;
}

GrB_Info wf_copy_hints(wf_object *to, const wf_object *from) {
    to->orientation_hint = from->orientation_hint;
    to->is_vector = from->is_vector;
    to->packed_layout = from->packed_layout;
    if (from->handle.name && !(to->handle.name = wf_copy_string(from->handle.name))) return GrB_OUT_OF_MEMORY;
    if (!from->hints) return GrB_SUCCESS;
    if (!wf_own_hints(to)) return GrB_OUT_OF_MEMORY;
    *to->hints = *from->hints;
    memset(to->hints->room, 0, sizeof to->hints->room);
    return GrB_SUCCESS;
}

static GrB_Info pin_on_host(wf_store **s, wf_object *object) {
    WF_RETURN_IF_FAILED(wf_object_pin_any(s, object));
    GrB_Info info = wf_store_fetch(*s);
    if (info < GrB_SUCCESS) wf_store_swap(s, NULL);
    return info;
}

/* Unless it has its own, an object takes the switch for the power of two that its shorter side reaches. */
static double bitmap_switch_of(const wf_object *object) {
    if (wf_hints_of(object)->bitmap_switch >= 0) return object->hints->bitmap_switch;
    GrB_Index side = object->nrows < object->ncols ? object->nrows : object->ncols;
    int k = 0;
    while (k < GxB_NBITMAP_SWITCH - 1 && side > 1U << k)
        k++;
    return wf_bitmap_switches[k];
}

/* Whether at most `limit` lines have entries. Columns are not counted: the entries bound them. */
static bool uses_few_lines(const wf_object *object, const wf_store *s, double limit) {
    if ((double)s->nvals <= limit) return true;
    if (s->layout != WF_CSR || wf_is_by_column(object)) return false;
    int64_t used = 0;
    for (int64_t r = 0; r < wf_stored_rows(s) && (double)used <= limit; r++)
        used += s->ptr[r + 1] > s->ptr[r];
    return (double)used <= limit;
}

/* What the switches ask for. */
static int natural_layout(const wf_object *object, const wf_store *s, GrB_Index lines, GrB_Index positions) {
    const wf_hints *hints = wf_hints_of(object);
    if (hints->sparsity_control & GxB_BITMAP && positions <= WF_MAX_PLAIN &&
        (double)s->nvals > bitmap_switch_of(object) * (double)positions)
        return GxB_BITMAP;
    bool few_lines =
        lines > WF_MAX_PLAIN || (lines > 1 && uses_few_lines(object, s, hints->hyper_switch * (double)lines));
    return few_lines && !object->is_vector ? GxB_HYPERSPARSE : GxB_SPARSE;
}

static int layout_of(const wf_object *object, const wf_store *s) {
    const wf_hints *hints = wf_hints_of(object);
    GrB_Index positions = 0, lines = wf_is_by_column(object) ? s->ncols : s->nrows;
    bool countable = !__builtin_mul_overflow(s->nrows, s->ncols, &positions);
    bool complete = countable && positions > 0 && positions == (GrB_Index)s->nvals;
    if (object->packed_layout && (complete || object->packed_layout != GxB_FULL))
        return object->packed_layout;
    int allowed = hints->sparsity_control;
    if (complete && allowed & GxB_FULL) return GxB_FULL;
    int own = natural_layout(object, s, lines, countable ? positions : UINT64_MAX);
    /* A layout that no memory could hold is not claimed, whatever was asked. */
    if (allowed & own || (own == GxB_HYPERSPARSE && lines > WF_MAX_PLAIN)) return own;
    if (allowed & GxB_SPARSE) return GxB_SPARSE;
    if (allowed & GxB_HYPERSPARSE) return object->is_vector ? GxB_SPARSE : GxB_HYPERSPARSE;
    return countable && positions <= WF_MAX_PLAIN ? GxB_BITMAP : own;
}

GrB_Info wf_observed_layout(int *layout, wf_object *object) {
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(pin_on_host(&s, object));
    *layout = layout_of(object, s);
    wf_store_release(s);
    return GrB_SUCCESS;
}

static bool is_borrowed(const void *block) {
    wf_array array;
    return block && wf_foreign(block, WF_FOREIGN_DESCRIBE, &array) && !array.writable;
}

static GrB_Info get_of_entries(wf_object *object, int field, wf_property *value) {
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(pin_on_host(&s, object));
    bool readonly =
        field == GxB_IS_READONLY && (is_borrowed(s->ptr) || is_borrowed(s->col) || is_borrowed(s->val));
    int answer = field == GxB_SPARSITY_STATUS ? layout_of(object, s)
                 : field == GxB_IS_HYPER      ? layout_of(object, s) == GxB_HYPERSPARSE
                 : field == GxB_ISO           ? s->iso
                                              : readonly;
    wf_store_release(s);
    return wf_answer(value, answer);
}

static int integer_hint_of(int field) {
    return field == GxB_OFFSET_INTEGER_HINT ? 2 : field - GxB_ROWINDEX_INTEGER_HINT;
}

GrB_Info wf_get_hint(void *object, const wf_hints *hints, int orientation, int field, wf_property *value) {
    switch (field) {
    case GrB_STORAGE_ORIENTATION_HINT: return wf_answer(value, orientation);
    case GxB_FORMAT: return wf_answer(value, orientation == GrB_COLMAJOR ? GxB_BY_COL : GxB_BY_ROW);
    case GxB_SPARSITY_CONTROL: return wf_answer(value, hints->sparsity_control);
    case GxB_HYPER_HASH: return wf_answer(value, hints->hyper_hash);
    case GxB_ROWINDEX_INTEGER_HINT:
    case GxB_COLINDEX_INTEGER_HINT:
    case GxB_OFFSET_INTEGER_HINT: return wf_answer(value, hints->integer_bits[integer_hint_of(field)]);
    case GxB_HYPER_SWITCH: *value = WF_REAL_PROPERTY(hints->hyper_switch); return GrB_SUCCESS;
    case GxB_BITMAP_SWITCH: *value = WF_REAL_PROPERTY(hints->bitmap_switch); return GrB_SUCCESS;
    default: return wf_handle_get(object, field, value);
    }
}

GrB_Info wf_set_hint(void *object, wf_hints *hints, int *orientation, int field, wf_property value) {
    if (!wf_is_number(value)) return wf_handle_set(object, field, value);
    int number = value.integer;
    switch (field) {
    case GrB_STORAGE_ORIENTATION_HINT:
    case GxB_FORMAT:
        if (number < 0 || number > (field == GxB_FORMAT ? (int)GxB_BY_COL : (int)GrB_UNKNOWN))
            return weft_fail(GrB_INVALID_VALUE, "%d is not an orientation", number);
        *orientation = number;
        break;
    case GxB_SPARSITY_CONTROL:
        hints->sparsity_control = number & GxB_ANY_SPARSITY ? number & GxB_ANY_SPARSITY : GxB_AUTO_SPARSITY;
        break;
    case GxB_ROWINDEX_INTEGER_HINT:
    case GxB_COLINDEX_INTEGER_HINT:
    case GxB_OFFSET_INTEGER_HINT:
        if (number != 0 && number != 32 && number != 64)
            return weft_fail(GrB_INVALID_VALUE, "an integer has 32 or 64 bits, not %d", number);
        hints->integer_bits[integer_hint_of(field)] = number;
        break;
    case GxB_HYPER_HASH: hints->hyper_hash = number; break;
    case GxB_HYPER_SWITCH: hints->hyper_switch = value.real; break;
    case GxB_BITMAP_SWITCH:
        if (hints == &wf_default_hints)
            return weft_fail(GrB_INVALID_VALUE, "the library has an array of bitmap switches");
        hints->bitmap_switch = value.real;
        break;
    default: return wf_handle_set(object, field, value);
    }
    return GrB_SUCCESS;
}

GrB_Info wf_get_of_collection(void *handle, int field, wf_property *value) {
    wf_object *object = handle;
    GrB_Index rows = object->is_vector ? object->ncols : object->nrows,
              cols = object->is_vector ? 1 : object->ncols;
    switch (field) {
    case GrB_EL_TYPE_CODE:
    case GrB_EL_TYPE_STRING: return wf_type_property(object->type, field, value);
    case GxB_JIT_C_NAME: *value = WF_TEXT_PROPERTY(object->type->c_name); return GrB_SUCCESS;
    case GxB_SPARSITY_STATUS:
    case GxB_IS_HYPER:
    case GxB_ISO:
    case GxB_IS_READONLY: return get_of_entries(object, field, value);
    case GxB_BITMAP_SWITCH: *value = WF_REAL_PROPERTY(bitmap_switch_of(object)); return GrB_SUCCESS;
    case GxB_WILL_WAIT: return wf_answer(value, object->edits != NULL);
    case GxB_ROWINDEX_INTEGER_BITS: return wf_answer(value, rows > WF_MAX_PLAIN ? 64 : 32);
    case GxB_COLINDEX_INTEGER_BITS: return wf_answer(value, cols > WF_MAX_PLAIN ? 64 : 32);
    case GxB_OFFSET_INTEGER_BITS: return wf_answer(value, 64);
    default:
        return wf_get_hint(object, wf_hints_of(object),
                           object->is_vector ? GrB_COLMAJOR : object->orientation_hint, field, value);
    }
}

/* Asking for one value succeeds, and changes nothing, where the values differ. */
static GrB_Info set_iso(wf_object *object, bool iso) {
    GrB_Info info;
    wf_store *s = NULL, *changed = NULL;
    WEFT_TRY(pin_on_host(&s, object));
    if (s->iso == iso) goto done;
    if (iso) {
        WF_TRY_ALLOC(changed = wf_store_alias(s));
        WEFT_TRY(wf_store_begin_write(changed));
        wf_store_detect_iso(changed);
    } else {
        WEFT_TRY(wf_store_as_valued(&changed, s));
    }
    wf_object_replace(object, wf_store_retain(changed));
done:
    wf_store_release(changed);
    wf_store_release(s);
    return info;
}

GrB_Info wf_set_of_collection(void *handle, int field, wf_property value) {
    wf_object *object = handle;
    if (!wf_is_number(value)) return wf_handle_set(object, field, value);
    if (field == GxB_ISO) return set_iso(object, value.integer);
    if (!wf_own_hints(object)) return GrB_OUT_OF_MEMORY;
    if (field == GxB_SPARSITY_CONTROL) object->packed_layout = 0;
    return wf_set_hint(object, object->hints, &object->orientation_hint, field, value);
}

WF_DEFINE_GET_SET(GrB_Scalar, wf_get_of_collection, wf_set_of_collection)
WF_DEFINE_GET_SET(GrB_Vector, wf_get_of_collection, wf_set_of_collection)
WF_DEFINE_GET_SET(GrB_Matrix, wf_get_of_collection, wf_set_of_collection)

static GrB_Info get_iso(bool *iso, void *object) {
    WF_NEED_POINTER(iso, "the place for the answer");
    int32_t answer = 0;
    WF_RETURN_IF_FAILED(wf_get_int32(wf_get_of_collection, object, &answer, GxB_ISO));
    *iso = answer;
    return GrB_SUCCESS;
}

GrB_Info GxB_Vector_iso(bool *iso, GrB_Vector v) {
    return WF_CONCLUDE(NULL, get_iso(iso, v));
}

GrB_Info GxB_Matrix_iso(bool *iso, GrB_Matrix A) {
    return WF_CONCLUDE(NULL, get_iso(iso, A));
}

/* Arrays count in full even if they are shared, and caches do not count. */
static GrB_Info get_memory_usage(size_t *size, wf_object *object) {
    WF_NEED_POINTER(size, "the place for the answer");
    WF_NEED_HANDLE(object, "the object");
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(pin_on_host(&s, object));
    size_t places = s->layout == WF_CSR ? (size_t)s->nvals : s->nrows * s->ncols;
    *size = sizeof *object + sizeof *s + (s->iso ? 1 : places) * s->type->size;
    if (s->layout == WF_BITMAP) *size += (size_t)wf_words(places) * sizeof *s->bits;
    if (s->layout == WF_CSR)
        *size += places * sizeof *s->col +
                 (size_t)(wf_stored_rows(s) + 1 + s->row_id_count + s->col_id_count) * sizeof *s->ptr;
    wf_store_release(s);
    return GrB_SUCCESS;
}

#define DEFINE_MEMORY_USAGE(Kind)                                              \
    GrB_Info GxB_##Kind##_memoryUsage(size_t *size, GrB_##Kind object) {       \
        return WF_CONCLUDE(NULL, get_memory_usage(size, (wf_object *)object)); \
    }
DEFINE_MEMORY_USAGE(Scalar)
DEFINE_MEMORY_USAGE(Vector)
DEFINE_MEMORY_USAGE(Matrix)
