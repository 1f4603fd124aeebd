/* GxB_Matrix_serialize and its kin: the standard's serialized matrix, compressed, behind a header that keeps
 * the object's names and options. docs/suitesparse.md gives the format. */
#include "base/memory.h"
#include "base/parallel.h"
#include "operations/call/checks.h"
#include "operations/call/context.h"
#include "operations/interchange/serialize.h"
#include "operations/objects/collection.h"
#include "operations/objects/descriptor.h"
#include "operations/objects/options.h"

#define XXH_INLINE_ALL
#include <xxhash.h>
#include <zstd.h>

#define MAGIC "WEFT-GxB"
enum { FORMAT_VERSION = 1 };
enum { IS_VECTOR = 1, BY_COLUMN = 2, COMPRESSED = 4, IS_ISO = 8, ALL_FLAGS = 15 };
enum { C_NAME, TYPE_NAME, OBJECT_NAME, NAMES };

/* The names follow, each with its terminator; then the XXH64 hash of all so far; and then the body. */
typedef struct {
    char magic[8];
    uint32_t version, flags, type_code, names_size;
    uint32_t sparsity_control, sparsity_status;
    double hyper_switch, bitmap_switch;
    uint64_t matrix_size, body_size; /* of the serialized matrix, and of what it was compressed to */
} header;

_Static_assert(sizeof(header) == 64, "the header has no padding");

/* ---- Writing ---- */

typedef struct {
    ZSTD_CCtx *compressor; /* or NULL */
    ZSTD_outBuffer out;
} writer;

static GrB_Info compress(writer *w, const void *bytes, size_t size, ZSTD_EndDirective directive) {
    ZSTD_inBuffer in = {bytes, size, 0};
    size_t left = 0;
    do {
        left = ZSTD_compressStream2(w->compressor, &w->out, &in, directive);
    } while (!ZSTD_isError(left) && w->out.pos < w->out.size &&
             (directive == ZSTD_e_end ? left > 0 : in.pos < size));
    if (ZSTD_isError(left)) return weft_fail(GrB_OUT_OF_MEMORY, "zstd failed: %s", ZSTD_getErrorName(left));
    return w->out.pos < w->out.size ? GrB_SUCCESS : weft_fail(GrB_PANIC, "zstd passed its own bound");
}

static GrB_Info write_body(const void *bytes, size_t size, void *context) {
    writer *w = context;
    if (w->compressor) return compress(w, bytes, size, ZSTD_e_continue);
    wf_copy_bytes((char *)w->out.dst + w->out.pos, bytes, size);
    w->out.pos += size;
    return GrB_SUCCESS;
}

/* The zstd level, or 0 for none. A level may be added to a method. */
static int level_of(int method) {
    if (method < 0) return 0;
    int level = method % GxB_COMPRESSION_LZ4;
    if (method - level == GxB_COMPRESSION_LZ4HC) return level == 0 || level > 9 ? 9 : level;
    return method - level == GxB_COMPRESSION_ZSTD && level > 0 && level <= 19 ? level : 1;
}

static header describe(const wf_object *A, const wf_store *s, int layout, bool compressed) {
    const wf_hints *hints = wf_hints_of(A);
    header h = {.version = FORMAT_VERSION,
                .type_code = A->type->code,
                .sparsity_control = (uint32_t)hints->sparsity_control,
                .sparsity_status = (uint32_t)layout,
                .hyper_switch = hints->hyper_switch,
                .bitmap_switch = hints->bitmap_switch,
                .matrix_size = wf_serial_size(s)};
    memcpy(h.magic, MAGIC, sizeof h.magic);
    h.flags = (A->is_vector ? IS_VECTOR : 0) | (wf_is_by_column(A) ? BY_COLUMN : 0) |
              (compressed ? COMPRESSED : 0) | (s->iso ? IS_ISO : 0);
    return h;
}

static void write_head(char *bytes, const header *h, const char *const names[NAMES]) {
    char *next = mempcpy(bytes, h, sizeof *h);
    for (int k = 0; k < NAMES; k++)
        next = stpcpy(next, names[k]) + 1;
    uint64_t sum = XXH64(bytes, (size_t)(next - bytes), 0);
    memcpy(next, &sum, sizeof sum);
}

static GrB_Info serialize(void **bytes, GrB_Index *size, wf_object *A, GrB_Descriptor desc) {
    WF_NEED_POINTER(bytes && size, "the place for the bytes or their number");
    WF_NEED_HANDLE(A, "the object");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    GrB_Info info;
    wf_store *s = NULL;
    writer w = {0};
    int layout = 0, level = level_of(desc ? desc->compression : GxB_COMPRESSION_DEFAULT);
    const char *names[NAMES] = {A->type->c_name, A->type->handle.name, A->handle.name};
    WEFT_TRY(wf_observed_layout(&layout, A));
    WEFT_TRY(wf_pin_sorted(&s, A, false));
    header h = describe(A, s, layout, level > 0);
    for (int k = 0; k < NAMES; k++) {
        if (!names[k]) names[k] = "";
        h.names_size += (uint32_t)strlen(names[k]) + 1;
    }
    size_t head_size = w.out.pos = sizeof h + h.names_size + sizeof(uint64_t);
    w.out.size = head_size + (level ? ZSTD_compressBound(h.matrix_size) + 1 : h.matrix_size);
    WF_TRY_ALLOC(w.out.dst = wf_allocate_for_caller(w.out.size));
    if (level) {
        if (!(w.compressor = ZSTD_createCCtx())) WEFT_TRY(weft_fail(GrB_OUT_OF_MEMORY, "no memory for zstd"));
        ZSTD_CCtx_setParameter(w.compressor, ZSTD_c_compressionLevel, level);
        ZSTD_CCtx_setPledgedSrcSize(w.compressor, h.matrix_size);
    }
    WEFT_TRY(wf_serial_write(s, write_body, &w));
    if (level) WEFT_TRY(compress(&w, NULL, 0, ZSTD_e_end));
    h.body_size = w.out.pos - head_size;
    write_head(w.out.dst, &h, names);
    void *(*resize)(void *, size_t) = wf_caller_allocator()->resize;
    void *tight = level && resize ? resize(w.out.dst, w.out.pos) : NULL;
    *bytes = tight ? tight : w.out.dst;
    *size = w.out.pos;
done:
    if (info < GrB_SUCCESS && w.out.dst) wf_caller_allocator()->release(w.out.dst);
    ZSTD_freeCCtx(w.compressor);
    wf_store_release(s);
    return info;
}

GrB_Info GxB_Matrix_serialize(void **bytes, GrB_Index *size, GrB_Matrix A, GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, serialize(bytes, size, (wf_object *)A, desc));
}

GrB_Info GxB_Vector_serialize(void **bytes, GrB_Index *size, GrB_Vector v, GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, serialize(bytes, size, (wf_object *)v, desc));
}

/* ---- Reading ---- */

/* Serialized bytes of either format, as an object that GrB_get can ask. */
typedef struct {
    wf_handle handle;
    header h;
    const char *names[NAMES];
    wf_hints hints;
    ZSTD_inBuffer body;
    ZSTD_DCtx *decompressor; /* or NULL */
} reader;

static GrB_Info damaged(const char *why) {
    weft_fail(GrB_INVALID_OBJECT, "the serialized object is damaged: %s", why);
    return GrB_INVALID_OBJECT;
}

/* The standard's bytes are a body with no header before it. */
static GrB_Info open_bare(reader *r, const char *bytes, size_t size) {
    wf_serial_header h;
    if (size < sizeof h) return damaged("it is cut off");
    memcpy(&h, bytes, sizeof h);
    WF_RETURN_IF_FAILED(wf_serial_check_header(&h));
    GrB_Type type = wf_type_of_code(h.type_code);
    r->h = (header){.flags = h.flags & ISO ? IS_ISO : 0,
                    .type_code = h.type_code,
                    .matrix_size = size,
                    .sparsity_status = h.flags & ROW_IDS ? GxB_HYPERSPARSE : GxB_SPARSE};
    r->names[C_NAME] = type ? type->c_name : "";
    r->names[TYPE_NAME] = type ? type->handle.name : "";
    r->names[OBJECT_NAME] = "";
    return GrB_SUCCESS;
}

static GrB_Info open_reader(reader *r, const char *bytes, size_t size) {
    *r = (reader){
        .handle.magic = WF_LIVE, .hints = wf_default_hints, .names = {"", "", ""}, .body = {bytes, size, 0}};
    WF_NEED_POINTER(bytes, "the buffer");
    WF_RETURN_IF_FAILED(wf_check_started());
    header *h = &r->h;
    if (size < sizeof *h || memcmp(bytes, MAGIC, sizeof h->magic) != 0) return open_bare(r, bytes, size);
    memcpy(h, bytes, sizeof *h);
    if (h->version != FORMAT_VERSION)
        return weft_fail(GrB_INVALID_OBJECT,
                         "the object has format version %" PRIu32 ", and this Weft reads version %d",
                         h->version, FORMAT_VERSION);
    uint64_t sum = 0, hashed = sizeof *h + h->names_size;
    if (size < hashed + sizeof sum) return damaged("it is cut off");
    memcpy(&sum, bytes + hashed, sizeof sum);
    if (sum != XXH64(bytes, hashed, 0)) return damaged("its header's checksum is wrong");
    if (size - hashed - sizeof sum < h->body_size) return damaged("it is cut off");
    if (h->flags & ~ALL_FLAGS || (!(h->flags & COMPRESSED) && h->body_size != h->matrix_size) ||
        h->sparsity_control - 1 >= GxB_ANY_SPARSITY)
        return damaged("its header is impossible");
    const char *name = bytes + sizeof *h;
    for (int k = 0; k < NAMES; k++) {
        const char *end = memchr(r->names[k] = name, '\0', (size_t)(bytes + hashed - name));
        if (!end) return damaged("a name has no end");
        name = end + 1;
    }
    r->body = (ZSTD_inBuffer){bytes + hashed + sizeof sum, h->body_size, 0};
    r->hints.sparsity_control = (int)h->sparsity_control;
    r->hints.hyper_switch = h->hyper_switch;
    r->hints.bitmap_switch = h->bitmap_switch;
    return GrB_SUCCESS;
}

/* The serialized matrix reads no more than matrix_size bytes. */
static GrB_Info read_body(void *bytes, size_t size, void *context) {
    reader *r = context;
    if (!r->decompressor) {
        wf_copy_bytes(bytes, (const char *)r->body.src + r->body.pos, size);
        r->body.pos += size;
        return GrB_SUCCESS;
    }
    for (ZSTD_outBuffer out = {bytes, size, 0}; out.pos < size;) {
        size_t before = out.pos + r->body.pos,
               outcome = ZSTD_decompressStream(r->decompressor, &out, &r->body);
        if (ZSTD_isError(outcome)) return damaged(ZSTD_getErrorName(outcome));
        if (out.pos + r->body.pos == before) return damaged("its body ends early");
    }
    return GrB_SUCCESS;
}

static GrB_Info deserialize(wf_object **made, bool vector, GrB_Type type, const void *bytes, size_t size,
                            GrB_Descriptor desc) {
    reader r;
    WF_ALLOW_HANDLE(type, "the type");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_RETURN_IF_FAILED(open_reader(&r, bytes, size));
    GrB_Info info;
    wf_store *s = NULL;
    wf_object like = {.is_vector = r.h.flags & IS_VECTOR,
                      .orientation_hint = r.h.flags & BY_COLUMN ? GrB_COLMAJOR : GrB_ROWMAJOR,
                      .hints = r.h.version ? &r.hints : NULL,
                      .handle.name = *r.names[OBJECT_NAME] ? r.names[OBJECT_NAME] : NULL};
    if (r.h.flags & COMPRESSED && !(r.decompressor = ZSTD_createDCtx()))
        return weft_fail(GrB_OUT_OF_MEMORY, "no memory for zstd");
    WEFT_TRY(wf_serial_read(&s, &(int64_t){0}, type, read_body, &r, r.h.matrix_size));
    if (like.is_vector && s->nrows != 1) WEFT_TRY(damaged("it is marked as a vector, and is none"));
    if (vector && !like.is_vector && s->ncols != 1)
        WEFT_TRY(weft_fail(GrB_INVALID_OBJECT, "the bytes are a matrix of %" PRIu64 " columns, and no vector",
                           s->ncols));
    WEFT_TRY(wf_object_new(made, wf_store_retain(s)));
    WEFT_TRY(wf_copy_hints(*made, &like));
done:
    if (info < GrB_SUCCESS) {
        wf_object_free(*made);
        *made = NULL;
    }
    ZSTD_freeDCtx(r.decompressor);
    wf_store_release(s);
    return info;
}

#define DESERIALIZE(out, vector, desc)                                             \
    wf_object *made = NULL;                                                        \
    GrB_Info info = (out) ? deserialize(&made, vector, type, bytes, size, desc)    \
                          : wf_handle_check(NULL, "the place for the new object"); \
    if (out) *(out) = (void *)made;                                                \
    return WF_CONCLUDE(NULL, info)

GrB_Info GrB_Matrix_deserialize(GrB_Matrix *A, GrB_Type type, const void *bytes, GrB_Index size) {
    DESERIALIZE(A, false, NULL);
}

GrB_Info GxB_Matrix_deserialize(GrB_Matrix *A, GrB_Type type, const void *bytes, GrB_Index size,
                                GrB_Descriptor desc) {
    DESERIALIZE(A, false, desc);
}

GrB_Info GxB_Vector_deserialize(GrB_Vector *v, GrB_Type type, const void *bytes, GrB_Index size,
                                GrB_Descriptor desc) {
    DESERIALIZE(v, true, desc);
}

/* ---- Asking ---- */

static GrB_Info get_of_bytes(void *handle, int field, wf_property *value) {
    const reader *r = handle;
    switch (field) {
    case GxB_JIT_C_NAME: *value = WF_TEXT_PROPERTY(r->names[C_NAME]); return GrB_SUCCESS;
    case GrB_EL_TYPE_STRING: *value = WF_TEXT_PROPERTY(r->names[TYPE_NAME]); return GrB_SUCCESS;
    case GrB_NAME: *value = WF_TEXT_PROPERTY(r->names[OBJECT_NAME]); return GrB_SUCCESS;
    case GrB_EL_TYPE_CODE: return wf_answer(value, (int)r->h.type_code);
    case GxB_SPARSITY_STATUS: return wf_answer(value, (int)r->h.sparsity_status);
    case GxB_ISO: return wf_answer(value, (r->h.flags & IS_ISO) != 0);
    default:
        return wf_get_hint(handle, &r->hints, r->h.flags & BY_COLUMN ? GrB_COLMAJOR : GrB_ROWMAJOR, field,
                           value);
    }
}

#define DEFINE_GET(suffix, Value, get)                                                             \
    GrB_Info GxB_Serialized_get_##suffix(const void *bytes, Value value, int field, size_t size) { \
        reader r;                                                                                  \
        GrB_Info info = open_reader(&r, bytes, size);                                              \
        return WF_CONCLUDE(NULL, info < GrB_SUCCESS ? info : get(get_of_bytes, &r, value, field)); \
    }
DEFINE_GET(Scalar, GrB_Scalar, wf_get_scalar)
DEFINE_GET(String, char *, wf_get_string)
DEFINE_GET(INT32, int32_t *, wf_get_int32)
DEFINE_GET(SIZE, size_t *, wf_get_size)
DEFINE_GET(VOID, void *, wf_get_bytes)

static GrB_Info get_type_name(char *name, const void *bytes, size_t size) {
    reader r;
    WF_NEED_POINTER(name, "the place for the name");
    WF_RETURN_IF_FAILED(open_reader(&r, bytes, size));
    struct weft_type type = {.handle = {.magic = WF_LIVE, .name = r.names[TYPE_NAME]},
                             .c_name = *r.names[C_NAME] ? r.names[C_NAME] : NULL};
    return GxB_Type_name(name, &type);
}

GrB_Info GxB_deserialize_type_name(char *name, const void *bytes, GrB_Index size) {
    return WF_CONCLUDE(NULL, get_type_name(name, bytes, size));
}
