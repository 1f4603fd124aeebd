#include "io/formats/binary_walk.h"

#include "base/parallel.h"
#include "matrix/object.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { OFFSETS = 2, COLUMNS, VALUES }; /* among the arrays */

static wf_origin *origin_of(const wf_walk *w) {
    return &w->sections.file->origin;
}

static GrB_Info read_at(wf_walk *w, void *to, size_t size, int64_t offset) {
    origin_of(w)->offset = offset;
    return wf_read_exactly(to, size, &w->sections);
}

static void aim(wf_window *window, int64_t begin, int64_t end) {
    window->next = begin;
    window->end = end;
    window->used = window->size = 0;
}

static GrB_Info slide(wf_walk *w, wf_window *window) {
    window->used = 0;
    window->size = (size_t)WF_MIN(window->end - window->next, WF_WINDOW_SIZE);
    if (window->size == 0) return wf_damaged("an array is too short");
    window->next += (int64_t)window->size;
    return read_at(w, window->bytes, window->size, window->next - (int64_t)window->size);
}

/* An item's size divides the window's, so none lies across its edge. */
static inline GrB_Info take(wf_walk *w, wf_window *window, void *item, size_t size) {
    if (window->used == window->size) WF_RETURN_IF_FAILED(slide(w, window));
    memcpy(item, window->bytes + window->used, size);
    window->used += size;
    return GrB_SUCCESS;
}

static GrB_Info check_sum(wf_walk *w, int64_t begin, int64_t end) {
    uint64_t sum;
    XXH64_state_t state;
    XXH64_reset(&state, 0);
    for (aim(&w->values, begin, end); w->values.next < end;) {
        WF_RETURN_IF_FAILED(slide(w, &w->values));
        XXH64_update(&state, w->values.bytes, w->values.size);
    }
    WF_RETURN_IF_FAILED(read_at(w, &sum, sizeof sum, end));
    return sum == XXH64_digest(&state) ? GrB_SUCCESS : wf_damaged("a checksum does not match");
}

static GrB_Info read_dictionary(wf_walk *w, int side, uint64_t count, GrB_Index length) {
    if (!(w->ids[side] = wf_alloc(count, sizeof(GrB_Index)))) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(read_at(w, w->ids[side], count * sizeof(GrB_Index), w->array_starts[side]));
    if (wf_is_dictionary(w->ids[side], (int64_t)count, length)) return GrB_SUCCESS;
    return wf_damaged("a dictionary is out of order or out of range");
}

static GrB_Info open_matrix(wf_walk *w, const wf_section *section) {
    const wf_description *d = &w->sections.description;
    wf_serial_header *h = &w->header;
    const int64_t begin = origin_of(w)->offset;
    uint64_t bytes[ARRAYS] = {0};
    if (section->size > (uint64_t)(origin_of(w)->end - begin))
        return weft_fail(GrB_INVALID_VALUE, "the .weft file is cut off");
    if (section->checksum) return wf_damaged("a reserved field is set");
    WF_RETURN_IF_FAILED(read_at(w, h, sizeof *h, begin));
    if (wf_serial_check_header(h) != GrB_SUCCESS) return wf_damaged(weft_last_error());
    if (wf_serial_measure(bytes, h) != section->size) return wf_damaged("the matrix has the wrong size");
    w->after_matrix = begin + (int64_t)section->size;
    w->array_starts[0] = begin + (int64_t)sizeof *h;
    for (int k = 0; k < ARRAYS; k++)
        w->array_starts[k + 1] = w->array_starts[k] + (int64_t)bytes[k];
    WF_RETURN_IF_FAILED(check_sum(w, begin, w->array_starts[ARRAYS]));
    if (h->type_code == GrB_UDT_CODE) return wf_damaged("the matrix has a user-defined type");
    if (h->nrows != d->nrows || h->ncols != d->ncols) return wf_damaged("the matrix does not fit its names");
    if (h->type_code > GrB_FP64_CODE) return wf_damaged("the matrix is complex");
    w->sections.type = wf_type_of_code(h->type_code);
    if (h->flags & ROW_IDS) WF_RETURN_IF_FAILED(read_dictionary(w, 0, h->row_id_count, h->nrows));
    return h->flags & COL_IDS ? read_dictionary(w, 1, h->col_id_count, h->ncols) : GrB_SUCCESS;
}

GrB_Info wf_walk_open(wf_walk *w) {
    wf_section section;
    w->start = origin_of(w)->offset;
    /* Not wf_next_section, which refuses a matrix that is larger than the memory. */
    WF_RETURN_IF_FAILED(read_at(w, &section, sizeof section, w->start));
    w->chunked = section.kind != WF_SECTION_MATRIX;
    return w->chunked ? GrB_SUCCESS : open_matrix(w, &section);
}

void wf_walk_free(wf_walk *w) {
    wf_free(w->sections.payload);
    wf_free(w->ids[0]);
    wf_free(w->ids[1]);
}

static GrB_Info check_truth(const wf_walk *w, uint64_t value) {
    return w->sections.type == GrB_BOOL && value > 1 ? wf_damaged("a truth value is neither 0 nor 1")
                                                     : GrB_SUCCESS;
}

GrB_Info wf_walk_rewind(wf_walk *w) {
    w->sections.entries = w->sections.left = w->run_start = w->run_end = w->rows_begun = w->value = 0;
    origin_of(w)->offset = w->start;
    if (w->chunked) return GrB_SUCCESS;
    aim(&w->offsets, w->array_starts[OFFSETS], w->array_starts[COLUMNS]);
    aim(&w->columns, w->array_starts[COLUMNS], w->array_starts[VALUES]);
    aim(&w->values, w->array_starts[VALUES], w->array_starts[ARRAYS]);
    WF_RETURN_IF_FAILED(take(w, &w->offsets, &w->run_end, sizeof w->run_end));
    if (w->run_end != 0) return wf_damaged("the offsets do not span the entries");
    if (w->header.flags & ISO) WF_RETURN_IF_FAILED(take(w, &w->values, &w->value, w->sections.type->size));
    return check_truth(w, w->value);
}

static GrB_Info finish_matrix(wf_walk *w) {
    if (w->sections.entries != w->header.nvals) return wf_damaged("the offsets do not span the entries");
    origin_of(w)->offset = w->after_matrix;
    WF_RETURN_IF_FAILED(wf_next_section(&w->sections));
    return wf_check_end(&w->sections);
}

static GrB_Info next_in_matrix(wf_stored_entry *entry, wf_walk *w) {
    const wf_serial_header *h = &w->header;
    for (; w->sections.entries == w->run_end; w->rows_begun++) {
        if (w->rows_begun == (w->ids[0] ? h->row_id_count : h->nrows)) return finish_matrix(w);
        w->run_start = w->run_end;
        WF_RETURN_IF_FAILED(take(w, &w->offsets, &w->run_end, sizeof w->run_end));
        if (w->run_end < w->run_start || w->run_end > h->nvals)
            return wf_damaged("the offsets are out of order");
    }
    const uint32_t previous = w->column;
    WF_RETURN_IF_FAILED(take(w, &w->columns, &w->column, sizeof w->column));
    if (w->column >= (w->ids[1] ? h->col_id_count : h->ncols) ||
        (w->sections.entries > w->run_start && w->column <= previous))
        return wf_damaged("a column is out of order or out of range");
    if (!(h->flags & ISO)) WF_RETURN_IF_FAILED(take(w, &w->values, &w->value, w->sections.type->size));
    *entry = (wf_stored_entry){w->ids[0] ? w->ids[0][w->rows_begun - 1] : w->rows_begun - 1,
                               w->ids[1] ? w->ids[1][w->column] : w->column, w->value};
    w->sections.entries++;
    return check_truth(w, entry->value);
}

GrB_Info wf_walk_next(wf_stored_entry *entry, wf_walk *w) {
    return w->chunked ? wf_next_in_chunks(entry, &w->sections) : next_in_matrix(entry, w);
}
