/* Pack and unpack. The arrays change owner, but their contents are copied, as stores have 32-bit columns. */
#include "base/parallel.h"
#include "matrix/tuples.h"
#include "operations/checks.h"
#include "operations/collection.h"
#include "operations/context.h"
#include "operations/interchange/arrays.h"

/* Where a caller keeps an array and its size in bytes. A format that lacks the array has neither. */
typedef struct {
    void *pointer; /* to a GrB_Index * or a void * */
    GrB_Index *size;
} slot;

enum { OFFSETS, INDICES, VALUES, ARRAYS };

/* ---- Packing ---- */

/* Frees, with the caller's allocator, the array whose address is at `pointer`, and leaves NULL there. */
static void free_and_clear(void *pointer) {
    void *array, *none = NULL;
    memcpy(&array, pointer, sizeof array);
    if (array) wf_caller_allocator().release(array);
    memcpy(pointer, &none, sizeof none);
}

static GrB_Info check_pack(const wf_object *A, bool has_arrays, GrB_Descriptor desc) {
    WF_NEED_HANDLE(A, "the object");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_NEED_POINTER(has_arrays, "one of the arrays");
    return GrB_SUCCESS;
}

/* The counts in `arrays` come in bytes. */
static GrB_Info pack_compressed(wf_object *A, wf_compressed arrays, GrB_Index **indices, void **values) {
    arrays.indices = *indices;
    arrays.values = *values;
    arrays.offset_count /= sizeof(GrB_Index);
    arrays.index_count = *indices ? arrays.index_count / sizeof(GrB_Index) : 0;
    arrays.value_count = *values ? arrays.value_count / A->type->size : 0;
    wf_store *store = NULL;
    WF_RETURN_IF_FAILED(wf_store_from_compressed(&store, A->type, A->nrows, A->ncols, &arrays));
    wf_object_replace(A, store);
    free_and_clear(indices);
    free_and_clear(values);
    return GrB_SUCCESS;
}

static GrB_Info pack_matrix(wf_object *A, wf_compressed arrays, GrB_Index **offsets, GrB_Index **indices,
                            void **values, GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_pack(A, offsets && *offsets && indices && values, desc));
    arrays.offsets = *offsets;
    WF_RETURN_IF_FAILED(pack_compressed(A, arrays, indices, values));
    free_and_clear(offsets);
    return GrB_SUCCESS;
}

static GrB_Info pack_vector(wf_object *v, wf_compressed arrays, GrB_Index **indices, void **values,
                            GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_pack(v, indices && values, desc));
    return pack_compressed(v, arrays, indices, values);
}

static wf_store *full_store(const wf_object *A, const char *values, bool iso, bool by_column) {
    GrB_Index m = A->nrows, n = A->ncols;
    size_t size = A->type->size;
    if (m * n == 0) return wf_store_empty(A->type, m, n);
    wf_store *s = m == 1 ? wf_store_new_dense(A->type, n, WF_FULL, iso)
                         : wf_store_new_csr(A->type, m, n, (int64_t)(m * n), iso);
    if (!s) return NULL;
    if (iso || !by_column || m == 1) wf_copy_bytes(s->val, values, (iso ? 1 : m * n) * size);
    for (GrB_Index i = 0; m > 1 && i < m; i++) {
        s->ptr[i + 1] = (int64_t)((i + 1) * n);
        for (GrB_Index j = 0; j < n; j++) {
            s->col[i * n + j] = (uint32_t)j;
            if (by_column && !iso)
                memcpy((char *)s->val + (i * n + j) * size, values + (j * m + i) * size, size);
        }
    }
    return s;
}

static GrB_Info pack_full(wf_object *A, void **values, GrB_Index size, bool iso, bool by_column,
                          GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_pack(A, values, desc));
    if (A->nrows > 0 && A->ncols > 0 && WF_MAX(A->nrows, A->ncols) > WF_MAX_PLAIN)
        return weft_fail(GrB_OUT_OF_MEMORY, "a full object has at most 2^31 - 1 rows and columns");
    GrB_Index count = A->nrows * A->ncols, needed = iso ? WF_MIN(count, 1) : count;
    WF_NEED_POINTER(*values || needed == 0, "the array of values");
    if (size / A->type->size < needed)
        return weft_fail(GrB_INVALID_VALUE, "%" PRIu64 " bytes do not hold %" PRIu64 " values", size, needed);
    wf_store *store = full_store(A, *values, iso, by_column);
    if (!store) return GrB_OUT_OF_MEMORY;
    wf_object_replace(A, store);
    free_and_clear(values);
    return GrB_SUCCESS;
}

/* ---- Unpacking ---- */

typedef struct {
    bool by_column, must_be_full;
    slot slots[ARRAYS];
    bool *iso, *jumbled;
    GrB_Index *nvals;
} unpacking;

/* Never of zero bytes, for which malloc may give NULL. */
static GrB_Info allocate_for_caller(void **array, GrB_Index *bytes, GrB_Index count, size_t size) {
    bool overflows = __builtin_mul_overflow(WF_MAX(count, 1), size, bytes) || *bytes > PTRDIFF_MAX;
    *array = overflows ? NULL : wf_caller_allocator().allocate(*bytes);
    if (*array) return GrB_SUCCESS;
    weft_fail(GrB_OUT_OF_MEMORY, "no memory for %" PRIu64 " items of %zu bytes", count, size);
    return GrB_OUT_OF_MEMORY;
}

static GrB_Info hand_over(wf_object *A, wf_store *s, const unpacking *u) {
    GrB_Info info;
    bool iso = u->iso && s->iso && s->nvals > 0;
    GrB_Index counts[ARRAYS] = {s->nrows + 1, s->nvals, iso ? 1 : s->nvals}, sizes[ARRAYS] = {0};
    void *arrays[ARRAYS] = {0};
    for (int k = 0; k < ARRAYS; k++)
        if (u->slots[k].pointer)
            WEFT_TRY(allocate_for_caller(&arrays[k], &sizes[k], counts[k],
                                         k == VALUES ? s->type->size : sizeof(GrB_Index)));
    WEFT_TRY(wf_store_tuples(s, NULL, arrays[INDICES], iso ? NULL : arrays[VALUES], s->type));
    if (iso && arrays[VALUES]) memcpy(arrays[VALUES], s->val, s->type->size);
    if (arrays[OFFSETS]) wf_write_offsets(arrays[OFFSETS], s);
    WEFT_TRY(wf_clear(A));
    for (int k = 0; k < ARRAYS; k++) {
        if (!u->slots[k].pointer) continue;
        memcpy(u->slots[k].pointer, &arrays[k], sizeof arrays[k]);
        *u->slots[k].size = sizes[k];
        arrays[k] = NULL;
    }
    if (u->iso) *u->iso = iso;
    if (u->jumbled) *u->jumbled = false;
    if (u->nvals) *u->nvals = s->nvals;
done:
    for (int k = 0; k < ARRAYS; k++)
        free_and_clear(&arrays[k]);
    return info;
}

static GrB_Info unpack(wf_object *A, const unpacking *u, bool has_places, GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_pack(A, has_places && u->slots[VALUES].pointer && u->slots[VALUES].size, desc));
    GrB_Info info;
    wf_store *s = NULL;
    GrB_Index positions = 0;
    WEFT_TRY(wf_pin_sorted(&s, A, u->by_column));
    if (u->must_be_full &&
        (__builtin_mul_overflow(A->nrows, A->ncols, &positions) || positions != (GrB_Index)s->nvals))
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "the object is not full"));
    WEFT_TRY(hand_over(A, s, u));
done:
    wf_store_release(s);
    return info;
}

/* ---- The public forms ---- */

#define DEFINE_COMPRESSED(format, columns)                                                                   \
    GrB_Info GxB_Matrix_pack_##format(GrB_Matrix A, GrB_Index **offsets, GrB_Index **indices, void **values, \
                                      GrB_Index offsets_size, GrB_Index indices_size, GrB_Index values_size, \
                                      bool iso, bool jumbled, GrB_Descriptor desc) {                         \
        (void)jumbled; /* the order is checked in any case */                                                \
        wf_compressed arrays = {columns, iso, NULL, NULL, NULL, offsets_size, indices_size, values_size};    \
        return WF_CONCLUDE(A, pack_matrix(WF_OBJECT(A), arrays, offsets, indices, values, desc));            \
    }                                                                                                        \
    GrB_Info GxB_Matrix_unpack_##format(                                                                     \
        GrB_Matrix A, GrB_Index **offsets, GrB_Index **indices, void **values, GrB_Index *offsets_size,      \
        GrB_Index *indices_size, GrB_Index *values_size, bool *iso, bool *jumbled, GrB_Descriptor desc) {    \
        unpacking u = {.by_column = (columns),                                                               \
                       .slots = {{offsets, offsets_size}, {indices, indices_size}, {values, values_size}},   \
                       .iso = iso,                                                                           \
                       .jumbled = jumbled};                                                                  \
        return WF_CONCLUDE(                                                                                  \
            A, unpack(WF_OBJECT(A), &u, offsets && offsets_size && indices && indices_size, desc));          \
    }

DEFINE_COMPRESSED(CSR, false)
DEFINE_COMPRESSED(CSC, true)

#define DEFINE_FULL(Kind, format, columns)                                                                \
    GrB_Info GxB_##Kind##_pack_##format(GrB_##Kind A, void **values, GrB_Index values_size, bool iso,     \
                                        GrB_Descriptor desc) {                                            \
        return WF_CONCLUDE(A, pack_full(WF_OBJECT(A), values, values_size, iso, columns, desc));          \
    }                                                                                                     \
    GrB_Info GxB_##Kind##_unpack_##format(GrB_##Kind A, void **values, GrB_Index *values_size, bool *iso, \
                                          GrB_Descriptor desc) {                                          \
        unpacking u = {.by_column = (columns),                                                            \
                       .must_be_full = true,                                                              \
                       .slots[VALUES] = {values, values_size},                                            \
                       .iso = iso};                                                                       \
        return WF_CONCLUDE(A, unpack(WF_OBJECT(A), &u, true, desc));                                      \
    }

DEFINE_FULL(Matrix, FullR, false)
DEFINE_FULL(Matrix, FullC, true)
DEFINE_FULL(Vector, Full, false)

GrB_Info GxB_Vector_pack_CSC(GrB_Vector v, GrB_Index **indices, void **values, GrB_Index indices_size,
                             GrB_Index values_size, bool iso, GrB_Index nvals, bool jumbled,
                             GrB_Descriptor desc) {
    (void)jumbled;
    const GrB_Index offsets[] = {0, nvals};
    wf_compressed arrays = {false, iso, offsets, NULL, NULL, sizeof offsets, indices_size, values_size};
    return WF_CONCLUDE(v, pack_vector(WF_OBJECT(v), arrays, indices, values, desc));
}

GrB_Info GxB_Vector_unpack_CSC(GrB_Vector v, GrB_Index **indices, void **values, GrB_Index *indices_size,
                               GrB_Index *values_size, bool *iso, GrB_Index *nvals, bool *jumbled,
                               GrB_Descriptor desc) {
    unpacking u = {.slots = {[INDICES] = {indices, indices_size}, {values, values_size}},
                   .iso = iso,
                   .jumbled = jumbled,
                   .nvals = nvals};
    return WF_CONCLUDE(v, unpack(WF_OBJECT(v), &u, indices && indices_size && nvals, desc));
}
