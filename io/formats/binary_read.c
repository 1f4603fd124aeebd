/* Reads .weft files, trusting nothing in them. */
#include "io/formats/binary_read.h"

#include "base/parallel.h"
#include "base/values.h"
#include "matrix/object.h"
#include "operations/interchange/serialize.h"

#include <xxhash.h>

/* Progress is reported after each STEP bytes. Only a section above UNCHECKED_SIZE is worth asking how much
 * memory there is. */
enum { STEP = 16 << 20, UNCHECKED_SIZE = 64 << 20 };

GrB_Info wf_damaged(const char *fault) {
    weft_fail(GrB_INVALID_VALUE, "the .weft file is damaged: %s", fault);
    return GrB_INVALID_VALUE;
}

static GrB_Info cut_off(void) {
    weft_fail(GrB_INVALID_VALUE, "the .weft file is cut off");
    return GrB_INVALID_VALUE;
}

GrB_Info wf_read_exactly(void *to, size_t size, void *context) {
    wf_binary *b = context;
    for (size_t at = 0, got; at < size; at += got) {
        size_t step = WF_MIN(size - at, STEP);
        WF_RETURN_IF_FAILED(wf_layer_read(b->file->top, (char *)to + at, step, &got));
        if (got < step) return cut_off();
        if (step == STEP) WF_RETURN_IF_FAILED(wf_report_reading(b->reader));
    }
    b->consumed += size;
    return GrB_SUCCESS;
}

GrB_Info wf_next_section(wf_binary *b) {
    const wf_origin *origin = &b->file->origin;
    wf_section *section = &b->section;
    wf_free(b->payload);
    b->payload = NULL;
    WF_RETURN_IF_FAILED(wf_read_exactly(section, sizeof *section, b));
    if (wf_file_is_plain(b->file) && section->size > (uint64_t)(origin->end - origin->offset))
        return cut_off();
    if (section->size > UNCHECKED_SIZE && section->size > wf_memory_available(""))
        return weft_fail(GrB_OUT_OF_MEMORY, "a part of %llu MiB is more than the memory available",
                         (unsigned long long)(section->size >> 20));
    if (section->kind == WF_SECTION_MATRIX)
        return section->checksum ? wf_damaged("a reserved field is set") : GrB_SUCCESS;
    if (!(b->payload = wf_alloc(section->size, 1))) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_read_exactly(b->payload, section->size, b));
    if (XXH3_64bits_withSeed(b->payload, section->size, section->kind) != section->checksum)
        return wf_damaged("a checksum does not match");
    return GrB_SUCCESS;
}

/* The number that starts the payload of a section of this kind. */
static GrB_Info first_number(const wf_binary *b, wf_section_kind kind, uint64_t *number) {
    if (b->section.kind != kind || b->section.size < sizeof *number)
        return wf_damaged("a section is out of place");
    memcpy(number, b->payload, sizeof *number);
    return GrB_SUCCESS;
}

static GrB_Info read_description(wf_binary *b) {
    char magic[WF_MAGIC_SIZE] = "";
    wf_description *d = &b->description;
    if (!wf_looks_binary(b->file)) return weft_fail(GrB_INVALID_VALUE, "it is not a .weft file");
    WF_RETURN_IF_FAILED(wf_read_exactly(magic, sizeof magic, b));
    if (memcmp(magic, WF_MAGIC, sizeof magic) != 0) return wf_damaged("it has been handled as text");
    WF_RETURN_IF_FAILED(wf_next_section(b));
    WF_RETURN_IF_FAILED(first_number(b, WF_SECTION_DESCRIPTION, &d->version));
    if (d->version != WF_BINARY_VERSION)
        return weft_fail(GrB_INVALID_VALUE,
                         "the .weft file has version %llu, and this Weft reads only version %d",
                         (unsigned long long)d->version, WF_BINARY_VERSION);
    if (b->section.size != sizeof *d) return wf_damaged("its description has the wrong size");
    memcpy(d, b->payload, sizeof *d);
    if (d->nrows > WF_MAX_DIMENSION || d->ncols > WF_MAX_DIMENSION || d->type > GrB_FP64_CODE ||
        !(d->name_sets == 2 || (d->name_sets == 1 && d->nrows == d->ncols)))
        return wf_damaged("its description is impossible");
    return GrB_SUCCESS;
}

static GrB_Info read_names(wf_binary *b, GrB_Index count, weft_names **names) {
    uint64_t first;
    WF_RETURN_IF_FAILED(wf_next_section(b));
    if (b->section.kind == WF_SECTION_LABELS)
        return wf_names_take_labels(names, wf_retain(b->payload), b->section.size, count);
    if (b->section.kind == WF_SECTION_IDS && b->section.size == 8 * count)
        return wf_names_take_ids(names, wf_retain(b->payload), count);
    WF_RETURN_IF_FAILED(first_number(b, WF_SECTION_RANGE, &first));
    return weft_names_from_range(names, first, count);
}

GrB_Info wf_read_head(wf_binary *b, weft_names *names[2]) {
    const wf_description *d = &b->description;
    WF_RETURN_IF_FAILED(read_description(b));
    b->type = d->type ? wf_type_of_code((GrB_Type_Code)d->type) : NULL;
    b->reader->nrows = d->nrows;
    b->reader->ncols = d->ncols;
    b->reader->bipartite = d->name_sets == 2;
    WF_RETURN_IF_FAILED(wf_settle_direction(b->reader));
    for (uint64_t set = 0; set < d->name_sets; set++)
        WF_RETURN_IF_FAILED(read_names(b, set ? d->ncols : d->nrows, &names[set]));
    return GrB_SUCCESS;
}

GrB_Info wf_check_end(wf_binary *b) {
    uint64_t entries;
    size_t more;
    WF_RETURN_IF_FAILED(first_number(b, WF_SECTION_END, &entries));
    if (entries != b->entries) return wf_damaged("some entries are missing");
    WF_RETURN_IF_FAILED(wf_layer_read(b->file->top, &entries, 1, &more));
    return more ? wf_damaged("it goes on past its end") : GrB_NO_VALUE;
}

GrB_Info wf_next_in_chunks(wf_stored_entry *entry, wf_binary *b) {
    const wf_description *d = &b->description;
    const size_t index_size = wf_index_size(d->nrows, d->ncols), value_size = b->type ? b->type->size : 0;
    for (; b->left == 0; b->left = b->count) {
        if (b->count) WF_RETURN_IF_FAILED(wf_report_reading(b->reader));
        if (!b->unread) WF_RETURN_IF_FAILED(wf_next_section(b));
        b->unread = false;
        if (b->section.kind != WF_SECTION_CHUNK) return wf_check_end(b);
        WF_RETURN_IF_FAILED(first_number(b, WF_SECTION_CHUNK, &b->count));
        if (b->count > b->section.size ||
            b->section.size != sizeof b->count + b->count * (2 * index_size + value_size))
            return wf_damaged("a chunk has the wrong size");
    }
    const char *rows = b->payload + sizeof b->count;
    const uint64_t k = b->count - b->left--;
    b->entries++;
    *entry = (wf_stored_entry){0};
    wf_move(&entry->row, 0, rows, (int64_t)k, index_size);
    wf_move(&entry->col, 0, rows, (int64_t)(b->count + k), index_size);
    wf_move(&entry->value, 0, rows + 2 * b->count * index_size, (int64_t)k, value_size);
    if (entry->row < d->nrows && entry->col < d->ncols && (b->type != GrB_BOOL || entry->value < 2))
        return GrB_SUCCESS;
    return wf_damaged("an entry is out of range");
}

static GrB_Info pile_store(wf_binary *b, const wf_store *s, bool one_triangle) {
    for (int64_t r = 0; r < wf_stored_rows(s); r++)
        for (int64_t p = s->ptr[r]; p < s->ptr[r + 1]; p++) {
            uint64_t i = wf_true_row(s, r), j = wf_true_col(s, p);
            if (!one_triangle || i <= j)
                WF_RETURN_IF_FAILED(wf_pile_add(&b->loading->pile, i, j, wf_store_value(s, p)));
        }
    return GrB_SUCCESS;
}

static void expect_values(wf_binary *b, GrB_Type type) {
    b->reader->weights_ignored = b->reader->options.ignore_weights && type;
    b->reader->type = b->loading->pile.type = b->reader->options.ignore_weights ? NULL : type;
}

/* Keeps the matrix as it is if the options allow, and otherwise piles its entries. */
static GrB_Info take_store(wf_binary *b, wf_store *s, int64_t loops) {
    wf_reader *reader = b->reader;
    wf_loading *loading = b->loading;
    if (s->nrows != reader->nrows || s->ncols != reader->ncols)
        return wf_damaged("the matrix does not fit its names");
    if (wf_is_complex(s->type)) return wf_damaged("the matrix is complex");
    b->entries = (uint64_t)s->nvals;
    expect_values(b, wf_is_pattern(s) ? NULL : s->type);
    bool symmetric = !reader->bipartite &&
                     (s->symmetry == WF_SYMMETRIC || (s->symmetry == WF_SYMMETRIC_PATTERN && !reader->type));
    reader->symmetric |= symmetric;
    if (reader->symmetric != symmetric || (wf_reader_drops_loops(reader) && loops > 0))
        return pile_store(b, s, symmetric);
    loading->loops = reader->bipartite ? 0 : (uint64_t)loops;
    loading->store = reader->type ? wf_store_retain(s) : wf_pattern_of(s);
    return loading->store ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info read_matrix(wf_binary *b) {
    GrB_Matrix A = NULL;
    wf_store *pinned = NULL, *sorted = NULL;
    uint64_t start = b->consumed;
    int64_t loops = 0;
    GrB_Info info = wf_deserialize_counting(&A, &loops, NULL, wf_read_exactly, b, b->section.size);
    if (info == GrB_INVALID_OBJECT || info == GrB_DOMAIN_MISMATCH) info = wf_damaged(weft_last_error());
    WEFT_TRY(info);
    if (b->consumed - start != b->section.size) WEFT_TRY(wf_damaged("the matrix has the wrong size"));
    WEFT_TRY(wf_object_pin(&pinned, WF_OBJECT(A)));
    WEFT_TRY(wf_store_as_sorted(&sorted, pinned));
    WEFT_TRY(take_store(b, sorted, loops));
    WEFT_TRY(wf_next_section(b));
    info = wf_check_end(b);
done:
    wf_store_release(sorted);
    wf_store_release(pinned);
    if (A) GrB_Matrix_free(&A);
    return info;
}

static GrB_Info read_sections(wf_binary *b) {
    GrB_Info info;
    wf_stored_entry e = {0};
    WF_RETURN_IF_FAILED(wf_read_head(b, b->loading->names));
    WF_RETURN_IF_FAILED(wf_next_section(b));
    if (b->section.kind == WF_SECTION_MATRIX) return read_matrix(b);
    expect_values(b, b->type);
    for (b->unread = true; (info = wf_next_in_chunks(&e, b)) == GrB_SUCCESS;)
        WF_RETURN_IF_FAILED(wf_pile_add(&b->loading->pile, e.row, e.col, &e.value));
    return info;
}

GrB_Info wf_read_binary(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    wf_binary b = {.loading = loading, .reader = reader, .file = &reader->text.file};
    GrB_Info info = read_sections(&b);
    wf_free(b.payload);
    WF_RETURN_IF_FAILED(info);
    wf_bytes_printf(&reader->description, "Weft binary, version %d%s", WF_BINARY_VERSION,
                    wf_bytes_text(&b.file->packing));
    return GrB_SUCCESS;
}
