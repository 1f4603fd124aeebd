/* Pack, unpack, and the GxB_ forms of import and export. Offsets, lines and values change owner with no copy
 * wherever a store has them as they are. Indices are converted, since a store's have 32 bits. */
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/tuples.h"
#include "operations/call/checks.h"
#include "operations/call/context.h"
#include "operations/interchange/arrays.h"
#include "operations/objects/collection.h"

/* A call's arguments. pack reads through the pointers, and unpack writes through them. */
typedef struct {
    int layout;
    bool by_column;
    void *arrays[WF_PARTS]; /* each points to the caller's pointer; a vector has no offsets */
    GrB_Index *sizes[WF_PARTS];
    bool *iso, *jumbled;
    GrB_Index *nlines, *nvals;
    bool complete; /* no argument that is needed, but for the arrays and their sizes, is NULL */
    GrB_Descriptor desc;
} arguments;

static bool takes(const arguments *x, const wf_object *A, wf_part part) {
    return wf_layout_has(x->layout, part) && !(A->is_vector && part == WF_OFFSETS);
}

static size_t item_size(const wf_object *A, wf_part part) {
    return part == WF_VALUES ? A->type->size : part == WF_PRESENT ? 1 : sizeof(GrB_Index);
}

/* The caller's pointers have several types. */
static void *load_pointer(const void *place) {
    void *pointer = NULL;
    memcpy(&pointer, place, sizeof pointer);
    return pointer;
}

static void store_pointer(void *place, void *pointer) {
    memcpy(place, &pointer, sizeof pointer);
}

static GrB_Info check(const wf_object *A, const arguments *x) {
    WF_NEED_HANDLE(A, "the object");
    WF_ALLOW_HANDLE(x->desc, "the descriptor");
    WF_NEED_POINTER(x->complete, "the place for a count");
    for (wf_part part = 0; part < WF_PARTS; part++)
        WF_NEED_POINTER(!takes(x, A, part) || (x->arrays[part] && x->sizes[part]),
                        "one of the arrays or its size");
    return GrB_SUCCESS;
}

/* ---- Packing ---- */

/* Below this an array is copied, which is quicker than keeping track of it. */
enum { LEAST_ADOPTED = 4096 };

static GrB_Info describe_part(wf_items *items, const wf_object *A, const arguments *x, wf_part part) {
    void *data = load_pointer(x->arrays[part]);
    GrB_Index size = *x->sizes[part];
    WF_NEED_POINTER(data || (size == 0 && part != WF_OFFSETS), "one of the arrays");
    *items = (wf_items){.data = data, .count = size / item_size(A, part)};
    if (size < LEAST_ADOPTED || part == WF_INDICES || part == WF_PRESENT) return GrB_SUCCESS;
    items->data = wf_adopt(&(wf_array){data, size, data, wf_caller_allocator()->release, .writable = true});
    items->is_block = items->data;
    return items->data ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info pack(wf_object *A, const arguments *x) {
    WF_RETURN_IF_FAILED(check(A, x));
    GrB_Info info;
    wf_store *store = NULL;
    const GrB_Index offsets[] = {0, x->nvals ? *x->nvals : 0};
    wf_arrays a = {
        x->layout, x->by_column, *x->iso, x->nlines ? *x->nlines : 0, {{.data = offsets, .count = 2}}};
    WF_TRY_ALLOC(wf_own_hints(A));
    for (wf_part part = 0; part < WF_PARTS; part++)
        if (takes(x, A, part)) WEFT_TRY(describe_part(&a.parts[part], A, x, part));
    WEFT_TRY(wf_store_from_arrays(&store, A->type, A->nrows, A->ncols, &a));
    wf_object_replace(A, store);
    wf_note_layout(A, x->layout, x->by_column);
done:
    for (wf_part part = 0; part < WF_PARTS; part++) {
        void *data = (void *)a.parts[part].data;
        if (!store && a.parts[part].is_block) wf_disown(data);
        if (!store) continue;
        A->hints->room[part] = takes(x, A, part) ? *x->sizes[part] : 0;
        if (!takes(x, A, part)) continue;
        if (a.parts[part].is_block)
            wf_free(data);
        else if (data)
            wf_caller_allocator()->release(data);
        store_pointer(x->arrays[part], NULL);
    }
    return info;
}

/* ---- Unpacking ---- */

typedef struct {
    wf_store *s; /* in the layout asked for */
    bool iso;
    bool is_sole; /* nothing but the object and this call refers to s */
    wf_array out[WF_PARTS];
    bool returned[WF_PARTS]; /* the array is one that the caller packed, and s still has it */
} unpacking;

static void *own_array(const wf_store *s, wf_part part) {
    return part == WF_OFFSETS  ? (void *)s->ptr
           : part == WF_LINES  ? (void *)s->row_ids
           : part == WF_VALUES ? s->val
                               : NULL;
}

static GrB_Info fill_part(void *array, const unpacking *u, wf_part part, GrB_Index count, size_t size) {
    if (count == 0) return GrB_SUCCESS;
    if (part == WF_INDICES) return wf_store_tuples(u->s, NULL, array, NULL, u->s->type);
    if (part == WF_PRESENT)
        wf_write_present(array, u->s);
    else if (part == WF_VALUES && u->s->iso)
        wf_fill(array, u->s->val, size, (int64_t)count);
    else
        wf_copy_bytes(array, own_array(u->s, part), count * size);
    return GrB_SUCCESS;
}

/* Programs pack an array with room to spare, and count on that room when they unpack it. */
static GrB_Info prepare_part(unpacking *u, const wf_object *A, int layout, wf_part part) {
    wf_array *out = &u->out[part];
    GrB_Index count = part == WF_VALUES && u->iso ? 1 : wf_part_length(u->s, layout, part),
              room = wf_hints_of(A)->room[part];
    size_t size = item_size(A, part);
    u->returned[part] = u->is_sole && (part != WF_VALUES || u->iso == u->s->iso) &&
                        wf_is_handed_over(own_array(u->s, part), out) &&
                        out->release == wf_caller_allocator()->release && out->bytes >= room;
    if (u->returned[part]) return GrB_SUCCESS;
    out->bytes = WF_MAX(WF_MAX(count, 1) * size, room);
    out->data = wf_allocate_for_caller(out->bytes);
    return out->data ? fill_part(out->data, u, part, count, size) : GrB_OUT_OF_MEMORY;
}

/* Caches may share the arrays, and may hold s itself. The object is about to lose them anyway. */
static bool make_sole(wf_store *s, wf_store *whole) {
    int pins = s == whole ? 2 : 1;
    if (!wf_store_may_write(whole, 1 + pins)) return false;
    wf_store_drop_caches(whole);
    if (s != whole && !wf_store_may_write(s, 1)) return false;
    wf_store_drop_caches(s);
    return true;
}

static void validate_unpacking(const unpacking *u, wf_store *whole, const arguments *x, const wf_object *A) {
    const GrB_Index offsets[] = {0, (GrB_Index)u->s->nvals};
    wf_arrays a = {x->layout, x->by_column, u->iso, (GrB_Index)wf_stored_rows(u->s), {{.data = offsets}}};
    for (wf_part part = 0; part < WF_PARTS; part++)
        if (takes(x, A, part)) a.parts[part].data = u->out[part].data;
    wf_validate_arrays("export", whole, &a, true);
}

static void hand_over(unpacking *u, const arguments *x, wf_part part) {
    if (u->returned[part]) wf_disown(u->out[part].data);
    if (u->returned[part] && part == WF_OFFSETS) u->s->ptr = NULL;
    if (u->returned[part] && part == WF_LINES) u->s->row_ids = NULL;
    if (u->returned[part] && part == WF_VALUES) u->s->val = NULL;
    store_pointer(x->arrays[part], u->out[part].data);
    *x->sizes[part] = u->out[part].bytes;
}

static GrB_Info unpack(wf_object *A, const arguments *x) {
    WF_RETURN_IF_FAILED(check(A, x));
    GrB_Info info;
    wf_store *whole = NULL, *empty = wf_store_empty(A->type, A->nrows, A->ncols);
    unpacking u = {0};
    WF_TRY_ALLOC(empty);
    WEFT_TRY(wf_object_pin_any(&whole, A));
    WEFT_TRY(wf_store_in_layout(&u.s, whole, x->layout, x->by_column));
    u.iso = x->iso && u.s->iso && u.s->nvals > 0;
    u.is_sole = make_sole(u.s, whole);
    for (wf_part part = 0; part < WF_PARTS; part++)
        if (takes(x, A, part)) WEFT_TRY(prepare_part(&u, A, x->layout, part));

    validate_unpacking(&u, whole, x, A);
    if (x->iso) *x->iso = u.iso;
    if (x->jumbled) *x->jumbled = false;
    if (x->nvals) *x->nvals = (GrB_Index)u.s->nvals;
    if (x->nlines) *x->nlines = (GrB_Index)wf_stored_rows(u.s);
    for (wf_part part = 0; part < WF_PARTS; part++)
        if (takes(x, A, part)) hand_over(&u, x, part);
    wf_object_replace(A, wf_store_retain(empty));
    A->orientation_hint = x->by_column ? GrB_COLMAJOR : GrB_ROWMAJOR;
    if (A->hints) memset(A->hints->room, 0, sizeof A->hints->room);
done:
    for (wf_part part = 0; info < GrB_SUCCESS && part < WF_PARTS; part++)
        if (u.out[part].data && !u.returned[part]) wf_caller_allocator()->release(u.out[part].data);
    wf_store_release(u.s);
    wf_store_release(whole);
    wf_store_release(empty);
    return info;
}

/* ---- Import and export ---- */

/* `place` points to the caller's handle. */
static GrB_Info import(void *place, bool vector, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                       const arguments *x) {
    WF_NEED_POINTER(place, "the place for the new object");
    store_pointer(place, NULL);
    WF_RETURN_IF_FAILED(wf_check_new(type, nrows, ncols));
    wf_object *made = NULL;
    WF_RETURN_IF_FAILED(wf_object_new(&made, wf_store_empty(type, nrows, ncols)));
    made->is_vector = vector;
    GrB_Info info = pack(made, x);
    if (info < GrB_SUCCESS)
        wf_object_free(made);
    else
        store_pointer(place, made);
    return info;
}

static GrB_Info export(void *place, bool vector, GrB_Type *type, GrB_Index *nrows, GrB_Index *ncols,
                       const arguments *x) {
    WF_NEED_POINTER(place && type && nrows && ncols, "the object, or the place for its type or a dimension");
    void *handle = load_pointer(place);
    wf_object *A = wf_object_as(handle, vector);
    WF_RETURN_IF_FAILED(unpack(A, x));
    *type = A->type;
    *nrows = A->nrows;
    *ncols = A->ncols;
    wf_object_free(handle);
    store_pointer(place, NULL);
    return GrB_SUCCESS;
}

static GrB_Info check_hyper_hash(const wf_object *A, const GrB_Matrix *Y, GrB_Descriptor desc) {
    WF_NEED_HANDLE(A, "the matrix");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_NEED_POINTER(Y, "the place for the hash");
    return GrB_SUCCESS;
}

GrB_Info GxB_unpack_HyperHash(GrB_Matrix A, GrB_Matrix *Y, GrB_Descriptor desc) {
    if (Y) *Y = NULL;
    return WF_CONCLUDE(NULL, check_hyper_hash((wf_object *)A, Y, desc));
}

GrB_Info GxB_pack_HyperHash(GrB_Matrix A, GrB_Matrix *Y, GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, check_hyper_hash((wf_object *)A, Y, desc));
}

/* ---- The public forms. `at` is & for pack, whose arguments are values, and nothing for unpack. ---- */

// clang-format off
#define PART(part, name, at) .arrays[part] = name, .sizes[part] = at name##_size
#define OF_FULL(at)       .layout = GxB_FULL, PART(WF_VALUES, values, at), .iso = at iso, .complete = true
#define OF_BITMAP(at)     .layout = GxB_BITMAP, PART(WF_PRESENT, present, at), PART(WF_VALUES, values, at), \
                          .iso = at iso, .nvals = at nvals, .complete = is_given(at nvals)
#define OF_ENTRIES(at)    PART(WF_INDICES, indices, at), PART(WF_VALUES, values, at), .iso = at iso, .jumbled = at jumbled
#define OF_LIST(at)       .layout = GxB_SPARSE, OF_ENTRIES(at), .nvals = at nvals, .complete = is_given(at nvals)
#define OF_COMPRESSED(at) .layout = GxB_SPARSE, PART(WF_OFFSETS, offsets, at), OF_ENTRIES(at), .complete = true
#define OF_HYPER(at)      .layout = GxB_HYPERSPARSE, PART(WF_OFFSETS, offsets, at), PART(WF_LINES, lines, at), \
                          OF_ENTRIES(at), .nlines = at nlines, .complete = is_given(at nlines)
#define ARGUMENTS(KIND, columns, at) (&(arguments){OF_##KIND(at), .by_column = (columns), .desc = desc})
// clang-format on

static bool is_given(const GrB_Index *place) {
    return place;
}

#define DEFINE_PACKING(Kind, format, KIND, columns)                                                \
    GrB_Info GxB_##Kind##_pack_##format(GrB_##Kind A, WEFT_PACK_##KIND, GrB_Descriptor desc) {     \
        return WF_CONCLUDE(A, pack(WF_OBJECT(A), ARGUMENTS(KIND, columns, &)));                    \
    }                                                                                              \
    GrB_Info GxB_##Kind##_unpack_##format(GrB_##Kind A, WEFT_UNPACK_##KIND, GrB_Descriptor desc) { \
        return WF_CONCLUDE(A, unpack(WF_OBJECT(A), ARGUMENTS(KIND, columns, )));                   \
    }

#define DEFINE_MATRIX_FORMAT(format, KIND, columns)                                                        \
    DEFINE_PACKING(Matrix, format, KIND, columns)                                                          \
    GrB_Info GxB_Matrix_import_##format(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols,    \
                                        WEFT_PACK_##KIND, GrB_Descriptor desc) {                           \
        return WF_CONCLUDE(NULL, import(A, false, type, nrows, ncols, ARGUMENTS(KIND, columns, &)));       \
    }                                                                                                      \
    GrB_Info GxB_Matrix_export_##format(GrB_Matrix *A, GrB_Type *type, GrB_Index *nrows, GrB_Index *ncols, \
                                        WEFT_UNPACK_##KIND, GrB_Descriptor desc) {                         \
        return WF_CONCLUDE(NULL, export(A, false, type, nrows, ncols, ARGUMENTS(KIND, columns, )));        \
    }

#define DEFINE_VECTOR_FORMAT(format, KIND)                                                                  \
    DEFINE_PACKING(Vector, format, KIND, false)                                                             \
    GrB_Info GxB_Vector_import_##format(GrB_Vector *v, GrB_Type type, GrB_Index size, WEFT_PACK_##KIND,     \
                                        GrB_Descriptor desc) {                                              \
        return WF_CONCLUDE(NULL, import(v, true, type, 1, size, ARGUMENTS(KIND, false, &)));                \
    }                                                                                                       \
    GrB_Info GxB_Vector_export_##format(GrB_Vector *v, GrB_Type *type, GrB_Index *size, WEFT_UNPACK_##KIND, \
                                        GrB_Descriptor desc) {                                              \
        return WF_CONCLUDE(NULL, export(v, true, type, &(GrB_Index){0}, size, ARGUMENTS(KIND, false, )));   \
    }

DEFINE_MATRIX_FORMAT(CSR, COMPRESSED, false)
DEFINE_MATRIX_FORMAT(CSC, COMPRESSED, true)
DEFINE_MATRIX_FORMAT(HyperCSR, HYPER, false)
DEFINE_MATRIX_FORMAT(HyperCSC, HYPER, true)
DEFINE_MATRIX_FORMAT(BitmapR, BITMAP, false)
DEFINE_MATRIX_FORMAT(BitmapC, BITMAP, true)
DEFINE_MATRIX_FORMAT(FullR, FULL, false)
DEFINE_MATRIX_FORMAT(FullC, FULL, true)
DEFINE_VECTOR_FORMAT(CSC, LIST)
DEFINE_VECTOR_FORMAT(Bitmap, BITMAP)
DEFINE_VECTOR_FORMAT(Full, FULL)
