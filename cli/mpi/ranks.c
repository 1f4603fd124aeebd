#include "cli/mpi/ranks.h"

#include <math.h>

enum { ROWS_AT_ONCE = 1 << 16 };

GrB_Info cli_combine(const cli_rank *self, void *values, int count, MPI_Datatype type, MPI_Op op) {
    GrB_Info info = weft_mpi_agree(self->group, GrB_SUCCESS);
    if (info == GrB_SUCCESS) MPI_Allreduce(MPI_IN_PLACE, values, count, type, op, MPI_COMM_WORLD);
    return info;
}

GrB_Info cli_put_per_rank(cli_rank *self, const char *key, uint64_t value, uint64_t *sum, uint64_t *largest) {
    uint64_t *values = weft_malloc(self->size, sizeof *values);
    if (!values) return GrB_OUT_OF_MEMORY;
    for (int r = 0; r < self->size; r++)
        values[r] = r == self->rank ? value : 0;
    GrB_Info info = cli_combine(self, values, self->size, MPI_UINT64_T, MPI_SUM);
    *sum = *largest = 0;
    for (int r = 0; r < self->size; r++) {
        cli_append(&self->job.report, key, cli_json_count(values[r]));
        *sum += values[r];
        if (values[r] > *largest) *largest = values[r];
    }
    weft_free(values);
    return info;
}

GrB_Info cli_begin_together(cli_rank *self) {
    GrB_Info info = weft_mpi_agree(self->group, GrB_SUCCESS);
    cli_begin_trial(&self->job);
    return info;
}

/* `cells` holds, for each rank, `rows` of each column. Column 1 is a number and the others are vertices. A
 * row whose number is UINT64_MAX has `inf` after its vertex. */
static GrB_Info write_rows(const cli_rank *self, int width, const uint64_t *cells, uint64_t rows,
                           uint64_t count) {
    GrB_Info info = GrB_SUCCESS;
    weft_output *output = self->job.output;
    for (uint64_t v = 0; v < count && info == GrB_SUCCESS; v++) {
        const uint64_t *row = cells + v % self->size * width * rows + v / self->size;
        for (int c = 0; c < width; c++) {
            if (c > 0 && row[rows] == UINT64_MAX)
                weft_output_double(output, INFINITY);
            else
                weft_output_name(output, c == 1 ? NULL : self->shape->row_names, row[c * rows]);
        }
        info = weft_output_end_row(output);
    }
    return info;
}

GrB_Info cli_write_vertices(cli_rank *self, const cli_vertex_table *table) {
    if (!self->job.options->output) return GrB_SUCCESS;
    GrB_Info info = GrB_SUCCESS;
    double began = cli_now();
    uint64_t p = self->size, n = self->shape->nrows, rows = ROWS_AT_ONCE / p + 1, block = rows * table->width;
    uint64_t *own = weft_malloc(block * (self->rank == 0 ? p + 1 : 1), sizeof *own);
    if (!own) return GrB_OUT_OF_MEMORY;
    if (self->rank == 0) WEFT_TRY(weft_output_header(self->job.output, table->header, table->width));
    for (uint64_t first = 0; first * p < n; first += rows) {
        cli_progress("writing", (double)(first * p) / (double)n);
        for (uint64_t k = 0; k < rows; k++) {
            uint64_t cells[3] = {UINT64_MAX, UINT64_MAX, UINT64_MAX};
            if (first + k < self->shape->own_rows) {
                cells[0] = cli_own_vertex(self, first + k);
                table->source(cells + 1, first + k, table->state);
            }
            for (int c = 0; c < table->width && c < 3; c++)
                own[c * rows + k] = cells[c];
        }
        for (int c = 0; c < table->width; c += 2) /* the columns of vertices */
            WEFT_TRY(weft_mpi_name(own + c * rows, rows, self->matrix, false));
        MPI_Gather(own, (int)block, MPI_UINT64_T, own + block, (int)block, MPI_UINT64_T, 0, MPI_COMM_WORLD);
        uint64_t count = n - first * p < rows * p ? n - first * p : rows * p;
        if (self->rank == 0) WEFT_TRY(write_rows(self, table->width, own + block, rows, count));
    }
done:
    weft_free(own);
    self->job.seconds.write += cli_now() - began;
    return info;
}
