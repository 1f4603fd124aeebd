/* Writes matrices, whole or in chunks. Text is formed in parallel, a slice of entries to a task. */
#include "io/graph/load.h"
#include "io/table/cells.h"
#include "io/write/output.h"

#include "base/parallel.h"
#include "base/pipeline.h"
#include "base/sort.h"
#include "matrix/object.h"

#include <stdio.h>

enum { LEAST_ENTRIES = 1 << 11, MOST_ENTRIES = 1 << 14 }; /* of a slice */
enum { BLOCK = 128, SHORT_NAME = 16, STREAMED_HEADER_SIZE = 128 };

typedef struct {
    weft_output *output;
    const weft_chunk *chunk;
    size_t value_step; /* 0 if all entries share one value */
    int64_t first;     /* the first slice's first entry */
    int64_t slice_entries;
} formatting;

static bool is_real(GrB_Type type) {
    return type == GrB_FP64 || type == GrB_FP32;
}

typedef union {
    double real;
    int64_t whole;
    uint64_t natural;
} wide_value;

static GrB_Type widest_like(GrB_Type type) {
    return wf_is_complex(type)  ? GxB_FC64
           : is_real(type)      ? GrB_FP64
           : type == GrB_UINT64 ? GrB_UINT64
                                : GrB_INT64;
}

/* Casts values to the output's type, and then to the widest of its kind. */
static void widen_values(wide_value wide[2 * BLOCK], const formatting *job, int64_t first, size_t count) {
    GrB_Type type = job->output->matrix.type;
    uint64_t cast[2 * BLOCK];
    size_t parts = 1 + wf_is_complex(type);
    size_t distinct = job->value_step ? count : 1;
    wf_cast(cast, type, (const char *)job->chunk->values + (size_t)first * job->value_step, job->chunk->type,
            distinct);
    wf_cast(wide, widest_like(type), cast, type, distinct);
    for (size_t k = distinct * parts; k < count * parts; k++)
        wide[k] = wide[k - parts];
}

/* A wide result names columns that lie far apart, so a block's names are all fetched before any is spelt. */
static void fetch_names(uint64_t ids[BLOCK], const formatting *job, const weft_names *names, int64_t first,
                        size_t count) {
    const uint64_t offset = names ? names->first : job->output->format == WEFT_FORMAT_MATRIX_MARKET;
    for (size_t k = 0; k < count; k++) {
        GrB_Index j = weft_chunk_col(job->chunk, first + (int64_t)k);
        ids[k] = names && names->ids ? names->ids[j] : offset + j;
    }
    for (size_t k = 0; names && names->labels && k < count; k++)
        __builtin_prefetch(names->labels + names->starts[ids[k]]);
}

/* Forms the entries [first, first + count) of one row, whose name and separator are in s->row. */
static void format_block(wf_slice *s, const formatting *job, GrB_Index i, int64_t first, size_t count) {
    const weft_format format = job->output->format;
    const wf_matrix_output m = job->output->matrix;
    const weft_names *names = format == WEFT_FORMAT_MATRIX_MARKET ? NULL : m.col_names;
    const bool labels = names && names->labels;
    const char separator = wf_separator_of(format);
    const GrB_Type kind = m.type ? widest_like(m.type) : NULL;
    const size_t row_size = s->row.size, most = row_size + SHORT_NAME + 3 * WEFT_NUMBER_SIZE;
    wide_value values[2 * BLOCK];
    uint64_t ids[BLOCK];
    if (kind) widen_values(values, job, first, count);
    fetch_names(ids, job, names, first, count);
    for (size_t k = 0; k < count; k++) {
        GrB_Index j = weft_chunk_col(job->chunk, first + (int64_t)k);
        if ((m.lower_only && j > i) || (m.upper_only && j < i)) continue;
        char *at = wf_bytes_room(&s->text, most);
        if (!at) return;
        if (row_size <= SHORT_NAME)
            memcpy(at, s->row.data, SHORT_NAME);
        else
            memcpy(at, s->row.data, row_size);
        at += row_size;
        if (labels) {
            s->text.size += row_size;
            wf_add_cell(&s->text, wf_label(names, j), format);
            if (!(at = wf_bytes_room(&s->text, most))) return;
        } else {
            at += wf_spell_unsigned(at, ids[k]);
        }
        for (size_t part = 0; kind && kind == GxB_FC64 && part < 2; part++) {
            *at++ = separator;
            at += weft_format_double(at, values[2 * k + part].real);
        }
        if (kind && kind != GxB_FC64) {
            *at++ = separator;
            at += kind == GrB_FP64    ? weft_format_double(at, values[k].real)
                  : kind == GrB_INT64 ? wf_spell_signed(at, values[k].whole)
                                      : wf_spell_unsigned(at, values[k].natural);
        }
        *at++ = '\n';
        s->text.size = (size_t)(at - s->text.data);
        s->entries++;
    }
}

static void format_slice(void *context, int64_t task, int thread) {
    (void)thread;
    formatting *job = context;
    const weft_chunk *chunk = job->chunk;
    const weft_format format = job->output->format;
    const bool numbered = format == WEFT_FORMAT_MATRIX_MARKET;
    wf_slice *s = &job->output->slices[task];
    int64_t p = job->first + task * job->slice_entries,
            end = WF_MIN(p + job->slice_entries, (int64_t)chunk->nvals);
    for (int64_t r = wf_lower_bound_i64(chunk->offsets, (int64_t)chunk->nrows, p + 1) - 1; p < end; r++) {
        int64_t row_end = WF_MIN(chunk->offsets[r + 1], end);
        if (row_end == p) continue;
        GrB_Index i = weft_chunk_row(chunk, (uint64_t)r);
        s->row.size = 0;
        wf_add_name(&s->row, numbered ? NULL : job->output->matrix.row_names, i + numbered, format);
        wf_bytes_put(&s->row, wf_separator_of(format));
        if (!wf_bytes_room(&s->row, SHORT_NAME) || s->row.failed) return;
        for (; p < row_end; p = WF_MIN(p + BLOCK, row_end))
            format_block(s, job, i, p, (size_t)WF_MIN(row_end - p, BLOCK));
    }
}

static GrB_Info write_text(weft_output *output, const weft_chunk *chunk, size_t value_step) {
    const int64_t total = (int64_t)chunk->nvals, slices = WF_MIN(4 * wf_settings.threads, WF_MAX_SLICES);
    formatting job = {output, chunk, value_step,
                      .slice_entries = WF_MAX(WF_MIN(total / slices + 1, MOST_ENTRIES), LEAST_ENTRIES)};
    for (int64_t count; job.first < total; job.first += count * job.slice_entries) {
        count = WF_MIN((total - job.first - 1) / job.slice_entries + 1, slices);
        wf_pipeline_share(count, format_slice, &job);
        for (wf_slice *s = output->slices; s < output->slices + count; s++) {
            WF_RETURN_IF_FAILED(wf_bytes_status(s->row.failed ? &s->row : &s->text));
            WF_RETURN_IF_FAILED(weft_output_bytes(output, s->text.data, s->text.size));
            output->matrix.entries += s->entries;
            s->text.size = s->entries = 0;
        }
    }
    return GrB_SUCCESS;
}

static GrB_Info write_entries(weft_output *output, const weft_chunk *chunk, size_t value_step) {
    return (output->format == WEFT_FORMAT_NPZ ? wf_write_npz_chunk : write_text)(output, chunk, value_step);
}

/* A comment line pads the header to `size` bytes, unless that is 0. */
static void add_market_header(wf_bytes *to, const wf_matrix_output *m, uint64_t entries, size_t size) {
    char sizes[3 * WEFT_NUMBER_SIZE];
    size_t start = to->size;
    snprintf(sizes, sizeof sizes, "%llu %llu %llu\n", (unsigned long long)m->nrows,
             (unsigned long long)m->ncols, (unsigned long long)entries);
    wf_bytes_printf(to, "%%%%MatrixMarket matrix coordinate %s %s\n",
                    !m->type                 ? "pattern"
                    : wf_is_complex(m->type) ? "complex"
                    : is_real(m->type)       ? "real"
                                             : "integer",
                    m->lower_only ? "symmetric" : "general");
    if (size) wf_bytes_printf(to, "%-*s\n", (int)(size - (to->size - start) - strlen(sizes) - 1), "%");
    wf_bytes_printf(to, "%s", sizes);
}

/* Only an edge list has comments that other programs skip. */
static GrB_Info begin_table(weft_output *output, const weft_write_options *options) {
    const char *const columns[] = {"source", "target",
                                   options->value_heading ? options->value_heading : "weight"};
    if (options->no_header) return GrB_SUCCESS;
    if (options->undirected && output->format == WEFT_FORMAT_EDGES)
        wf_bytes_printf(&output->pending, "# Undirected graph\n");
    return weft_output_header(output, columns, output->matrix.type ? 3 : 2);
}

/* Starts the matrix that `m` describes. `entries` matters only to Matrix Market, when it is not streamed. */
static GrB_Info begin(weft_output *output, wf_matrix_output m, const weft_write_options *options,
                      uint64_t entries) {
    if (output->matrix.begun) return weft_fail(GrB_INVALID_VALUE, "a file holds only one matrix");
    if (m.type && m.type->code == GrB_UDT_CODE)
        return weft_fail(GrB_DOMAIN_MISMATCH, "values of a user's type cannot be written");
    if ((options->row_names && options->row_names->count != m.nrows) ||
        (options->col_names && options->col_names->count != m.ncols))
        return weft_fail(GrB_DIMENSION_MISMATCH, "the names do not match the matrix's dimensions");
    for (size_t k = 0; k < sizeof options->reserved / sizeof *options->reserved; k++)
        if (options->reserved[k])
            return weft_fail(GrB_NOT_IMPLEMENTED, "a write option is newer than this library");
    m.begun = true;
    m.row_names = options->row_names;
    m.col_names = options->col_names;
    m.upper_only = options->one_direction && output->format != WEFT_FORMAT_MATRIX_MARKET;
    if (options->pattern) m.type = NULL;
    if (m.type && wf_is_complex(m.type) && output->format != WEFT_FORMAT_MATRIX_MARKET &&
        output->format != WEFT_FORMAT_NPZ)
        return weft_fail(GrB_DOMAIN_MISMATCH, "complex values can be written only as .mtx or .npz");
    output->matrix = m;
    if (output->format == WEFT_FORMAT_WEFT) return wf_begin_binary(output);
    if (output->format == WEFT_FORMAT_NPZ) return wf_begin_npz(output, entries);
    if (output->format != WEFT_FORMAT_MATRIX_MARKET) return begin_table(output, options);
    if (m.streamed) return wf_output_reserve_start(output, STREAMED_HEADER_SIZE);
    add_market_header(&output->pending, &m, entries, 0);
    return GrB_SUCCESS;
}

GrB_Info wf_end_matrix(weft_output *output) {
    if (output->format == WEFT_FORMAT_WEFT) return wf_end_binary(output);
    if (output->format == WEFT_FORMAT_NPZ) return wf_end_npz(output);
    if (output->format != WEFT_FORMAT_MATRIX_MARKET || !output->matrix.streamed) return GrB_SUCCESS;
    wf_bytes header = {0};
    add_market_header(&header, &output->matrix, output->matrix.entries, STREAMED_HEADER_SIZE);
    GrB_Info info =
        header.failed ? GrB_OUT_OF_MEMORY : wf_output_fill_start(output, header.data, header.size);
    wf_bytes_free(&header);
    return info;
}

GrB_Info weft_output_begin_matrix(weft_output *output, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                  const weft_write_options *options) {
    if (!output || !type) return weft_fail(GrB_NULL_POINTER, "the output or the type is NULL");
    wf_matrix_output m = {.streamed = true, .type = type, .nrows = nrows, .ncols = ncols};
    return wf_output_note(output, begin(output, m, options ? options : &(weft_write_options){0}, 0));
}

static GrB_Info write_chunk(weft_output *output, const weft_chunk *chunk) {
    const wf_matrix_output *m = &output->matrix;
    if (!m->streamed) return weft_fail(GrB_INVALID_VALUE, "a chunk came before weft_output_begin_matrix");
    if (!chunk->type) return weft_fail(GrB_NULL_POINTER, "the chunk has no type");
    if (m->type && !wf_castable(m->type, chunk->type))
        return weft_fail(GrB_DOMAIN_MISMATCH, "values of a user's type cannot be written");
    for (uint64_t r = 0; r < chunk->nrows; r++) {
        int64_t last = chunk->offsets[r + 1] - 1;
        if (last >= chunk->offsets[r] &&
            (weft_chunk_row(chunk, r) >= m->nrows || weft_chunk_col(chunk, last) >= m->ncols))
            return weft_fail(GrB_INDEX_OUT_OF_BOUNDS, "a chunk reaches outside the matrix");
    }
    return output->format == WEFT_FORMAT_WEFT ? wf_write_binary_chunk(output, chunk)
                                              : write_entries(output, chunk, chunk->type->size);
}

GrB_Info weft_output_chunk(const weft_chunk *chunk, void *output) {
    if (!output || !chunk) return weft_fail(GrB_NULL_POINTER, "the output or the chunk is NULL");
    const weft_output *o = output;
    return wf_output_note(output, o->failure ? GrB_SUCCESS : write_chunk(output, chunk));
}

static GrB_Info write_store(weft_output *output, wf_store *s, const weft_write_options *options) {
    wf_matrix_output m = {
        .type = options->pattern || wf_is_pattern(s) ? NULL : s->type, .nrows = s->nrows, .ncols = s->ncols};
    bool symmetric = s->symmetry == WF_SYMMETRIC || (s->symmetry == WF_SYMMETRIC_PATTERN && !m.type);
    uint64_t entries = (uint64_t)s->nvals;
    m.lower_only = symmetric && output->format == WEFT_FORMAT_MATRIX_MARKET;
    WF_RETURN_IF_FAILED(
        begin(output, m, options, m.lower_only ? (entries + (uint64_t)wf_count_loops(s)) / 2 : entries));
    if (output->format == WEFT_FORMAT_WEFT)
        return wf_write_binary_matrix(output, m.type ? wf_store_retain(s) : wf_pattern_of(s));
    weft_chunk whole = {.nrows = (uint64_t)wf_stored_rows(s),
                        .nvals = entries,
                        .offsets = s->ptr,
                        .cols = s->col,
                        .values = s->val,
                        .type = s->type,
                        .row_ids = s->row_ids,
                        .col_ids = s->col_ids};
    return write_entries(output, &whole, s->iso || !output->matrix.type ? 0 : output->matrix.type->size);
}

GrB_Info weft_output_matrix(weft_output *output, GrB_Matrix A, const weft_write_options *options) {
    if (!output) return weft_fail(GrB_NULL_POINTER, "the output is NULL");
    GrB_Info info;
    GrB_Index nrows;
    wf_store *pinned = NULL, *sorted = NULL;
    WEFT_TRY(GrB_Matrix_nrows(&nrows, A)); /* checks the handle */
    WEFT_TRY(wf_object_pin(&pinned, WF_OBJECT(A)));
    WEFT_TRY(wf_store_as_sorted(&sorted, pinned));
    info = write_store(output, sorted, options ? options : &(weft_write_options){0});
done:
    wf_store_release(sorted);
    wf_store_release(pinned);
    return wf_output_note(output, info);
}

GrB_Info weft_graph_save(const char *path, weft_format format, const weft_graph *graph) {
    if (!graph) return weft_fail(GrB_NULL_POINTER, "the graph is NULL");
    weft_output *output;
    WF_RETURN_IF_FAILED(weft_output_open(&output, path, format));
    weft_output_matrix(output, graph->matrix,
                       &(weft_write_options){.row_names = graph->row_names,
                                             .col_names = graph->col_names,
                                             .undirected = graph->report.symmetric});
    return weft_output_commit(&output);
}
