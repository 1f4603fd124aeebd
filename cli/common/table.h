/* Results as -o writes them. Each call adds its time to seconds.write, and does nothing without -o.
 *
 * Matrix Market, .npz and .weft hold numbers only. There a table becomes a matrix with the same rows and
 * columns, and a vertex is its position, counted from 1, or in .npz from 0. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "cli/common/job.h"

typedef enum { CLI_INTEGERS, CLI_REALS, CLI_VERTICES } cli_column_kind;

typedef struct {
    const char *name;
    cli_column_kind kind;
    GrB_Vector values;
} cli_column;

#define CLI_MAX_COLUMNS 2

/* A row for every vertex, with `inf` where a column has no entry. */
GrB_Info cli_write_columns(cli_job *job, const weft_names *names, const cli_column *columns, int count);

/* A row for each vertex that has an entry in the set. */
GrB_Info cli_write_set(cli_job *job, const weft_names *names, GrB_Vector set);

GrB_Info cli_write_matrix(cli_job *job, GrB_Matrix A, const weft_write_options *options);

/* Makes the tuples that cli_write_tuples writes, and hands them to the sink. */
typedef GrB_Info (*cli_tuple_source)(cli_job *job, void *state, weft_tuple_sink sink, void *context);

typedef struct {
    const weft_names *names;
    const char *const *columns;
    int width;
    uint64_t count; /* the tuples that will come */
    cli_tuple_source source;
    void *state;
} cli_tuple_table;

/* A row for each tuple of vertices. */
GrB_Info cli_write_tuples(cli_job *job, const cli_tuple_table *table);

/* The entries of a vector, in ascending order, with the values as doubles. Free both arrays with
 * cli_entries_free, even after a failure. */
typedef struct {
    GrB_Index count, *indices;
    double *values;
} cli_entries;

GrB_Info cli_entries_of(cli_entries *entries, GrB_Vector vector);
void cli_entries_free(cli_entries *entries);

/* The positions of a matrix's entries, in row order. Free `rows`, which holds both, even after a failure. */
typedef struct {
    GrB_Index nrows, ncols, count, *rows, *cols;
} cli_positions;

GrB_Info cli_positions_of(cli_positions *at, GrB_Matrix A);

/* Whether the format holds only a matrix, and no table. */
bool cli_holds_matrices(const weft_output *output);

#endif
