/* Writes tables a cell at a time. */
#include "io/graph/names.h"
#include "io/source/number.h"
#include "io/table/cells.h"
#include "io/write/output.h"

void wf_add_name(wf_bytes *to, const weft_names *names, GrB_Index index, weft_format format) {
    if (names && names->labels) {
        wf_add_cell(to, wf_label(names, index), format);
        return;
    }
    char *digits = wf_bytes_room(to, WEFT_NUMBER_SIZE);
    if (digits) to->size += wf_spell_unsigned(digits, weft_names_id(names, index));
}

/* Starts a cell, and gives room for a number; NULL if nothing can be written. */
static char *start_cell(weft_output *output) {
    if (!output || output->failure) return NULL;
    if (output->format == WEFT_FORMAT_MATRIX_MARKET || output->format == WEFT_FORMAT_WEFT ||
        output->format == WEFT_FORMAT_NPZ) {
        wf_output_note(output, weft_fail(GrB_INVALID_VALUE, "the %s format holds a matrix, not a table",
                                         weft_format_name(output->format)));
        return NULL;
    }
    if (output->mid_row) wf_bytes_put(&output->pending, wf_separator_of(output->format));
    output->mid_row = true;
    return wf_bytes_room(&output->pending, WEFT_NUMBER_SIZE);
}

void weft_output_text(weft_output *output, const char *text) {
    if (start_cell(output)) wf_add_cell(&output->pending, wf_span_of(text ? text : ""), output->format);
}

void weft_output_name(weft_output *output, const weft_names *names, GrB_Index index) {
    if (!start_cell(output)) return;
    if (names && index >= names->count)
        wf_output_note(output,
                       weft_fail(GrB_INVALID_INDEX, "index %llu has no name", (unsigned long long)index));
    else
        wf_add_name(&output->pending, names, index, output->format);
}

void weft_output_int(weft_output *output, int64_t value) {
    char *to = start_cell(output);
    if (to) output->pending.size += wf_spell_signed(to, value);
}

void weft_output_uint(weft_output *output, uint64_t value) {
    char *to = start_cell(output);
    if (to) output->pending.size += wf_spell_unsigned(to, value);
}

void weft_output_double(weft_output *output, double value) {
    char *to = start_cell(output);
    if (to) output->pending.size += weft_format_double(to, value);
}

GrB_Info weft_output_end_row(weft_output *output) {
    if (!output) return weft_fail(GrB_NULL_POINTER, "the output is NULL");
    wf_bytes_put(&output->pending, '\n');
    output->mid_row = false;
    return wf_output_drain(output);
}

GrB_Info weft_output_header(weft_output *output, const char *const *columns, size_t count) {
    if (!output || !columns) return weft_fail(GrB_NULL_POINTER, "the output or its columns are NULL");
    if (output->format == WEFT_FORMAT_EDGES) wf_bytes_add(&output->pending, "# ", 2);
    for (size_t c = 0; c < count; c++)
        weft_output_text(output, columns[c]);
    return weft_output_end_row(output);
}
