/* Reads what scipy.sparse.save_npz writes: CSR, CSC, COO, BSR and DIA. Nothing is ever unpickled. */
#include "io/formats/npy.h"
#include "io/graph/load.h"

#include "base/parallel.h"

enum { MAX_HEADER = 1 << 14, STEP = 1 << 20, UNCHECKED_SIZE = 64 << 20, MAX_AXES = 3 };
enum { FORMAT, SHAPE, DATA, INDICES, INDPTR, ROW, COL, OFFSETS, ARRAYS };

static const char *const members[ARRAYS] = {"format.npy", "shape.npy", "data.npy", "indices.npy",
                                            "indptr.npy", "row.npy",   "col.npy",  "offsets.npy"};

typedef struct {
    bool present, fortran;
    int axes;
    GrB_Type type; /* NULL for text */
    uint64_t shape[MAX_AXES], count;
    wf_bytes bytes;
} array;

static GrB_Info damaged(const char *fault) {
    weft_fail(GrB_INVALID_VALUE, "the .npz file is damaged: %s", fault);
    return GrB_INVALID_VALUE;
}

/* Takes memory only as the bytes really come. */
static GrB_Info read_bytes(wf_reader *reader, wf_bytes *to, uint64_t size) {
    for (to->size = 0; to->size < size;) {
        size_t step = WF_MIN(size - to->size, STEP), got;
        char *room = wf_bytes_room(to, step);
        if (!room) return GrB_OUT_OF_MEMORY;
        WF_RETURN_IF_FAILED(wf_layer_read(reader->text.file.top, room, step, &got));
        if (got < step) return damaged("an array is cut off");
        to->size += got;
        WF_RETURN_IF_FAILED(wf_report_reading(reader));
    }
    return GrB_SUCCESS;
}

/* What follows a key of the header, or "". */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), ": '(") : "";
}

static GrB_Info parse_header(array *a, const char *header, bool text, uint64_t *item_size) {
    const char *descr = value_of(header, "'descr'"), *at = value_of(header, "'shape'");
    wf_span name = {descr, strcspn(descr, "'")};
    if (name.size < 3 || !strchr("<|", *descr) ||
        !wf_parse_digits((wf_span){descr + 2, name.size - 2}, item_size) || *item_size > 16)
        *item_size = 0;
    for (int code = GrB_BOOL_CODE; *item_size && !text && code <= GrB_FP64_CODE + 2; code++) {
        GrB_Type type = code <= GrB_FP64_CODE ? wf_type_of_code((GrB_Type_Code)code)
                        : code % 2            ? GxB_FC64
                                              : GxB_FC32;
        if (wf_npy_kind(type) == descr[1] && type->size == *item_size) a->type = type;
    }
    if (!*item_size || (text ? !strchr("SU", descr[1]) : !a->type))
        return weft_fail(GrB_NOT_IMPLEMENTED,
                         "an array has the type %s; Weft reads little-endian booleans, integers, and real or "
                         "complex numbers of single or double precision",
                         wf_quote(name).text);
    if (descr[1] == 'U') *item_size *= 4;
    a->fortran = *value_of(header, "'fortran_order'") == 'T';
    for (a->count = 1; wf_is_digit(*at); at += strspn(at, "L, ")) {
        wf_span digits = {at, strspn(at, "0123456789")};
        if (a->axes == MAX_AXES || !wf_parse_digits(digits, &a->shape[a->axes]) ||
            a->shape[a->axes] > WF_MAX_DIMENSION ||
            __builtin_mul_overflow(a->count, a->shape[a->axes++], &a->count) ||
            a->count > WF_MAX_DIMENSION / 64)
            return damaged("an array has an impossible shape");
        at += digits.size;
    }
    return *at == ')' ? GrB_SUCCESS : damaged("an array has no shape");
}

static GrB_Info read_array(wf_reader *reader, array *a, bool text) {
    uint64_t size = 0;
    size_t more;
    if (a->present) return damaged("an array comes twice");
    a->present = true;
    WF_RETURN_IF_FAILED(read_bytes(reader, &a->bytes, WF_NPY_MAGIC_SIZE + 2));
    if (memcmp(a->bytes.data, WF_NPY_MAGIC, WF_NPY_MAGIC_SIZE) != 0)
        return damaged("a member is no NumPy array");
    WF_RETURN_IF_FAILED(read_bytes(reader, &a->bytes, a->bytes.data[WF_NPY_MAGIC_SIZE] == 1 ? 2 : 4));
    memcpy(&size, a->bytes.data, a->bytes.size);
    if (size > MAX_HEADER) return damaged("an array's header is longer than the limit of 16 KiB");
    WF_RETURN_IF_FAILED(read_bytes(reader, &a->bytes, size));
    WF_RETURN_IF_FAILED(parse_header(a, wf_bytes_text(&a->bytes), text, &size));
    size *= a->count;
    if (size > UNCHECKED_SIZE && size > wf_memory_available(""))
        return weft_fail(GrB_OUT_OF_MEMORY, "an array of %llu MiB is more than the memory available",
                         (unsigned long long)(size >> 20));
    WF_RETURN_IF_FAILED(read_bytes(reader, &a->bytes, size));
    WF_RETURN_IF_FAILED(
        wf_layer_read(reader->text.file.top, &size, 1, &more)); /* which checks the member's CRC */
    for (size_t k = 0; a->type == GrB_BOOL && k < a->bytes.size; k++)
        a->bytes.data[k] = (char)(a->bytes.data[k] != 0);
    return more ? damaged("an array goes on past its end") : GrB_SUCCESS;
}

static GrB_Info read_members(wf_reader *reader, array arrays[ARRAYS]) {
    wf_file *file = &reader->text.file;
    for (const char *name = file->member; name;) {
        for (int k = 0; k < ARRAYS; k++)
            if (!strcmp(name, members[k])) WF_RETURN_IF_FAILED(read_array(reader, &arrays[k], k == FORMAT));
        WF_RETURN_IF_FAILED(wf_next_member(file, &name));
    }
    return GrB_SUCCESS;
}

static bool is_list(const array *a) {
    return a->axes == 1 && (a->type == GrB_INT32 || a->type == GrB_INT64);
}

/* A negative item becomes one that is out of every range. */
static uint64_t item(const array *a, uint64_t k) {
    return (uint64_t)(a->type == GrB_INT32 ? ((const int32_t *)a->bytes.data)[k]
                                           : ((const int64_t *)a->bytes.data)[k]);
}

/* Adds the value at data[k, r, c]. The zeros that pad blocks and diagonals are no entries. */
static GrB_Info add_entry(wf_loading *loading, const array *data, uint64_t i, uint64_t j,
                          const uint64_t at[MAX_AXES]) {
    uint64_t place = 0;
    bool nonzero = true;
    for (int k = 0; k < data->axes; k++) {
        int axis = data->fortran ? data->axes - 1 - k : k;
        place = place * data->shape[axis] + at[axis];
    }
    const void *value = data->bytes.data + place * data->type->size;
    if (i >= loading->reader->nrows || j >= loading->reader->ncols)
        return damaged("an index is out of range");
    if (data->axes > 1) wf_cast(&nonzero, GrB_BOOL, value, data->type, 1);
    return !nonzero ? GrB_SUCCESS : wf_pile_add(&loading->pile, i, j, value);
}

/* CSR and CSC are blocks of 1 by 1. */
static GrB_Info add_compressed(wf_loading *loading, const array *a, bool by_column, bool blocks) {
    const array *data = &a[DATA], *ptr = &a[INDPTR];
    uint64_t height = blocks ? data->shape[1] : 1, width = blocks ? data->shape[2] : 1,
             lines = by_column ? loading->reader->ncols : loading->reader->nrows;
    if (!is_list(ptr) || !is_list(&a[INDICES]) || data->axes != (blocks ? 3 : 1) || !height || !width ||
        data->shape[0] != a[INDICES].count || lines % height || ptr->count != lines / height + 1 ||
        item(ptr, 0) != 0)
        return damaged("its arrays do not fit together");
    for (uint64_t line = 0; line < lines / height; line++) {
        if (item(ptr, line + 1) < item(ptr, line) || item(ptr, line + 1) > data->shape[0])
            return damaged("its offsets are out of order");
        for (uint64_t p = item(ptr, line); p < item(ptr, line + 1); p++)
            for (uint64_t r = 0; r < height; r++)
                for (uint64_t c = 0; c < width; c++) {
                    uint64_t i = line * height + r,
                             j = WF_MIN(item(&a[INDICES], p), WF_MAX_DIMENSION / width + 1) * width + c;
                    WF_RETURN_IF_FAILED(add_entry(loading, data, by_column ? j : i, by_column ? i : j,
                                                  (uint64_t[]){p, r, c}));
                }
    }
    return GrB_SUCCESS;
}

static GrB_Info add_coordinates(wf_loading *loading, const array *a) {
    if (!is_list(&a[ROW]) || !is_list(&a[COL]) || a[DATA].axes != 1 || a[ROW].count != a[DATA].count ||
        a[COL].count != a[DATA].count)
        return damaged("its arrays do not fit together");
    for (uint64_t p = 0; p < a[DATA].count; p++)
        WF_RETURN_IF_FAILED(
            add_entry(loading, &a[DATA], item(&a[ROW], p), item(&a[COL], p), (uint64_t[MAX_AXES]){p}));
    return GrB_SUCCESS;
}

/* data[d, j] lies in column j, offsets[d] places right of the diagonal. */
static GrB_Info add_diagonals(wf_loading *loading, const array *a) {
    if (!is_list(&a[OFFSETS]) || a[DATA].axes != 2 || a[DATA].shape[0] != a[OFFSETS].count)
        return damaged("its arrays do not fit together");
    for (uint64_t d = 0; d < a[OFFSETS].count; d++)
        for (uint64_t j = 0; j < WF_MIN(a[DATA].shape[1], loading->reader->ncols); j++)
            if (j - item(&a[OFFSETS], d) < loading->reader->nrows)
                WF_RETURN_IF_FAILED(
                    add_entry(loading, &a[DATA], j - item(&a[OFFSETS], d), j, (uint64_t[MAX_AXES]){d, j}));
    return GrB_SUCCESS;
}

static GrB_Info add_entries(wf_loading *loading, const array *a) {
    wf_reader *reader = loading->reader;
    char letters[4] = "";
    if (!a[FORMAT].present || !a[DATA].present || !is_list(&a[SHAPE]) || a[SHAPE].count != 2)
        return weft_fail(GrB_INVALID_VALUE, "it holds NumPy arrays, but no sparse matrix of two dimensions; "
                                            "save one with scipy.sparse.save_npz");
    for (size_t k = 0, size = 0; k < a[FORMAT].bytes.size && size < 3; k++)
        if (a[FORMAT].bytes.data[k]) letters[size++] = wf_lower(a[FORMAT].bytes.data[k]);
    if (!wf_span_among(wf_span_of(letters), "csr csc bsr coo dia"))
        return damaged("it names no format of SciPy's");
    reader->nrows = item(&a[SHAPE], 0);
    reader->ncols = item(&a[SHAPE], 1);
    if (WF_MAX(reader->nrows, reader->ncols) > WF_MAX_DIMENSION)
        return damaged("a dimension is past the limit of 2^60");
    if (wf_is_complex(a[DATA].type)) WF_RETURN_IF_FAILED(wf_check_complex(reader));
    reader->sized = true;
    reader->bipartite = reader->nrows != reader->ncols;
    WF_RETURN_IF_FAILED(wf_settle_direction(reader));
    WF_RETURN_IF_FAILED(wf_name_vertices(loading));
    bool pattern =
        a[DATA].type == GrB_BOOL &&
        (a[DATA].axes > 1 || !wf_span_has((wf_span){a[DATA].bytes.data, a[DATA].bytes.size}, '\0'));
    reader->weights_ignored = reader->options.ignore_weights && !pattern;
    reader->type = loading->pile.type = pattern || reader->options.ignore_weights ? NULL : a[DATA].type;
    wf_bytes_printf(&reader->description, "SciPy's npz, %s", letters);
    if (!strcmp(letters, "coo")) return add_coordinates(loading, a);
    return *letters == 'd' ? add_diagonals(loading, a)
                           : add_compressed(loading, a, letters[2] == 'c', *letters == 'b');
}

GrB_Info wf_read_npz(wf_loading *loading) {
    array arrays[ARRAYS] = {0};
    if (!loading->reader->text.file.arrays) return weft_fail(GrB_INVALID_VALUE, "it is not an .npz file");
    GrB_Info info = read_members(loading->reader, arrays);
    if (info == GrB_SUCCESS) info = add_entries(loading, arrays);
    for (int k = 0; k < ARRAYS; k++)
        wf_bytes_free(&arrays[k].bytes);
    return info;
}
