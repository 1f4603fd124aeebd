#include "cli/common/table.h"

#include <math.h>

enum { ROWS_PER_PROGRESS = 1 << 16, TUPLES_PER_CHUNK = 1 << 10 };

GrB_Info cli_entries_of(cli_entries *entries, GrB_Vector vector) {
    *entries = (cli_entries){0};
    GrB_Info info = GrB_Vector_nvals(&entries->count, vector);
    if (info < GrB_SUCCESS) return info;
    entries->indices = weft_malloc(entries->count, sizeof *entries->indices);
    entries->values = weft_malloc(entries->count, sizeof *entries->values);
    if (!entries->indices || !entries->values) return GrB_OUT_OF_MEMORY;
    return GrB_Vector_extractTuples_FP64(entries->indices, entries->values, &entries->count, vector);
}

void cli_entries_free(cli_entries *entries) {
    weft_free(entries->indices);
    weft_free(entries->values);
    *entries = (cli_entries){0};
}

GrB_Info cli_positions_of(cli_positions *at, GrB_Matrix A) {
    GrB_Info info;
    WEFT_TRY(GrB_Matrix_nrows(&at->nrows, A));
    WEFT_TRY(GrB_Matrix_ncols(&at->ncols, A));
    WEFT_TRY(GrB_Matrix_nvals(&at->count, A));
    if (!(at->rows = weft_malloc(at->count, 2 * sizeof *at->rows))) return GrB_OUT_OF_MEMORY;
    at->cols = at->rows + at->count;
    info = GrB_Matrix_extractTuples_BOOL(at->rows, at->cols, NULL, &at->count, A);
done:
    return info;
}

bool cli_holds_matrices(const weft_output *output) {
    weft_format format = weft_output_format(output);
    return format == WEFT_FORMAT_MATRIX_MARKET || format == WEFT_FORMAT_WEFT || format == WEFT_FORMAT_NPZ;
}

/* What the first vertex is called in a matrix of vertices. NumPy counts from 0. */
static int64_t first_position(const weft_output *output) {
    return weft_output_format(output) != WEFT_FORMAT_NPZ;
}

static double begin_writing(void) {
    cli_progress("writing", -1);
    return cli_now();
}

/* ---- A row for each vertex ---- */

static void write_cell(weft_output *output, const weft_names *names, cli_column_kind kind, double value) {
    if (kind == CLI_REALS || isinf(value))
        weft_output_double(output, value);
    else if (kind == CLI_INTEGERS)
        weft_output_int(output, (int64_t)value);
    else
        weft_output_name(output, names, (GrB_Index)value);
}

static GrB_Info write_rows(weft_output *output, const weft_names *names, const cli_column *columns,
                           int count) {
    GrB_Info info;
    GrB_Index n, next[CLI_MAX_COLUMNS] = {0};
    cli_entries entries[CLI_MAX_COLUMNS] = {{0}};
    const char *header[1 + CLI_MAX_COLUMNS] = {"vertex"};
    for (int c = 0; c < count; c++) {
        header[1 + c] = columns[c].name;
        WEFT_TRY(cli_entries_of(&entries[c], columns[c].values));
    }
    WEFT_TRY(GrB_Vector_size(&n, columns[0].values));
    if (n > INT32_MAX)
        WEFT_TRY(
            weft_fail(GrB_INVALID_VALUE,
                      "a table has a row for every vertex, and takes at most 2^31 - 1; write .mtx or .weft"));
    WEFT_TRY(weft_output_header(output, header, 1 + count));
    for (GrB_Index v = 0; v < n; v++) {
        if (v % ROWS_PER_PROGRESS == 0) cli_progress("writing", (double)v / (double)n);
        weft_output_name(output, names, v);
        for (int c = 0; c < count; c++) {
            bool present = next[c] < entries[c].count && entries[c].indices[next[c]] == v;
            write_cell(output, names, columns[c].kind, present ? entries[c].values[next[c]++] : INFINITY);
        }
        WEFT_TRY(weft_output_end_row(output));
    }
done:
    for (int c = 0; c < count; c++)
        cli_entries_free(&entries[c]);
    return info;
}

static GrB_Info write_as_matrix(weft_output *output, const weft_write_options *how, const cli_column *columns,
                                int count) {
    GrB_Info info;
    GrB_Index n;
    GrB_Matrix T = NULL;
    GrB_Vector shifted = NULL;
    GrB_Type type = columns[0].kind == CLI_REALS ? GrB_FP64 : GrB_INT64;
    WEFT_TRY(GrB_Vector_size(&n, columns[0].values));
    WEFT_TRY(GrB_Matrix_new(&T, type, n, count));
    WEFT_TRY(GrB_Vector_new(&shifted, type, n));
    for (int c = 0; c < count; c++) {
        GrB_Vector values = columns[c].values;
        if (columns[c].kind == CLI_VERTICES) {
            WEFT_TRY(GrB_Vector_apply_BinaryOp2nd_INT64(shifted, NULL, NULL, GrB_PLUS_INT64, values,
                                                        first_position(output), NULL));
            values = shifted;
        }
        WEFT_TRY(GrB_Col_assign(T, NULL, NULL, values, GrB_ALL, n, c, NULL));
    }
    WEFT_TRY(weft_output_matrix(output, T, how));
done:
    GrB_free(&shifted);
    GrB_free(&T);
    return info;
}

GrB_Info cli_write_columns(cli_job *job, const weft_names *names, const cli_column *columns, int count) {
    if (!job->output) return GrB_SUCCESS;
    double began = begin_writing();
    GrB_Info info =
        cli_holds_matrices(job->output)
            ? write_as_matrix(job->output, &(weft_write_options){.row_names = names}, columns, count)
            : write_rows(job->output, names, columns, count);
    job->seconds.write += cli_now() - began;
    return info;
}

static GrB_Info write_members(weft_output *output, const weft_names *names, GrB_Vector set) {
    GrB_Info info;
    cli_entries members;
    WEFT_TRY(cli_entries_of(&members, set));
    WEFT_TRY(weft_output_header(output, (const char *const[]){"vertex"}, 1));
    for (GrB_Index i = 0; i < members.count; i++) {
        weft_output_name(output, names, members.indices[i]);
        WEFT_TRY(weft_output_end_row(output));
    }
done:
    cli_entries_free(&members);
    return info;
}

GrB_Info cli_write_set(cli_job *job, const weft_names *names, GrB_Vector set) {
    if (!job->output) return GrB_SUCCESS;
    double began = begin_writing();
    weft_write_options how = {.row_names = names, .pattern = true};
    GrB_Info info = cli_holds_matrices(job->output)
                        ? write_as_matrix(job->output, &how, &(cli_column){.values = set}, 1)
                        : write_members(job->output, names, set);
    job->seconds.write += cli_now() - began;
    return info;
}

GrB_Info cli_write_matrix(cli_job *job, GrB_Matrix A, const weft_write_options *options) {
    if (!job->output) return GrB_SUCCESS;
    double began = begin_writing();
    GrB_Info info = weft_output_matrix(job->output, A, options);
    job->seconds.write += cli_now() - began;
    return info;
}

/* ---- A row for each tuple ---- */

typedef struct {
    weft_output *output;
    const cli_tuple_table *table;
    uint64_t written;
} tuple_writer;

static GrB_Info write_tuple_rows(const tuple_writer *writer, const GrB_Index *indices, uint64_t count) {
    GrB_Info info = GrB_SUCCESS;
    for (uint64_t t = 0; t < count && info == GrB_SUCCESS; t++) {
        for (int place = 0; place < writer->table->width; place++)
            weft_output_name(writer->output, writer->table->names, *indices++);
        info = weft_output_end_row(writer->output);
    }
    return info;
}

static GrB_Info write_tuple_chunk(const tuple_writer *writer, const GrB_Index *indices, uint64_t count) {
    int64_t width = writer->table->width, offsets[TUPLES_PER_CHUNK + 1];
    int64_t values[TUPLES_PER_CHUNK * WEFT_MAX_JOIN];
    uint32_t cols[TUPLES_PER_CHUNK * WEFT_MAX_JOIN];
    for (uint64_t t = 0; t <= count; t++)
        offsets[t] = (int64_t)t * width;
    for (uint64_t entry = 0; entry < count * width; entry++) {
        cols[entry] = (uint32_t)(entry % width);
        values[entry] = (int64_t)indices[entry] + first_position(writer->output);
    }
    weft_chunk chunk = {.nrows = count,
                        .nvals = count * width,
                        .offsets = offsets,
                        .cols = cols,
                        .values = values,
                        .type = GrB_INT64,
                        .first_row = writer->written};
    return weft_output_chunk(&chunk, writer->output);
}

static GrB_Info write_tuples(const weft_tuples *tuples, void *context) {
    GrB_Info info = GrB_SUCCESS;
    tuple_writer *writer = context;
    for (uint64_t first = 0; first < tuples->count; first += TUPLES_PER_CHUNK) {
        const GrB_Index *indices = tuples->indices + first * tuples->width;
        uint64_t count = tuples->count - first < TUPLES_PER_CHUNK ? tuples->count - first : TUPLES_PER_CHUNK;
        WEFT_TRY((cli_holds_matrices(writer->output) ? write_tuple_chunk : write_tuple_rows)(writer, indices,
                                                                                             count));
        writer->written += count;
        cli_progress("writing", (double)writer->written / (double)writer->table->count);
    }
done:
    return info;
}

GrB_Info cli_write_tuples(cli_job *job, const cli_tuple_table *table) {
    if (!job->output) return GrB_SUCCESS;
    GrB_Info info;
    double began = begin_writing();
    if (cli_holds_matrices(job->output))
        WEFT_TRY(weft_output_begin_matrix(job->output, GrB_INT64, table->count, table->width, NULL));
    else
        WEFT_TRY(weft_output_header(job->output, table->columns, table->width));
    WEFT_TRY(table->source(job, table->state, write_tuples, &(tuple_writer){job->output, table, 0}));
done:
    job->seconds.write += cli_now() - began;
    return info;
}
