/* A matrix whose rows are spread over the ranks, and its names. */
#ifndef WF_DISTRIBUTED_MATRIX_H
#define WF_DISTRIBUTED_MATRIX_H

#include "distributed/group.h"

/* Entries on their way: a row, a column and, if weighted, the bits of a double. */
typedef struct {
    wf_list rows, cols, weights;
    bool weighted;
} wf_entries;

void wf_entries_discard(wf_entries *entries);

/* Addresses an entry, and takes in those that an exchange of the mail brings. */
static inline void wf_entry_post(wf_list *to, uint64_t row, uint64_t col, const double *weight) {
    wf_list_add(to, row);
    wf_list_add(to, col);
    if (weight) wf_list_add(to, wf_word_of_real(*weight));
}
GrB_Info wf_entries_exchange(wf_entries *entries, wf_mail *mail);

/* A new matrix of the entries: GrB_FP64, with repeats merged by `merge`, or else a GrB_BOOL pattern. */
GrB_Info wf_entries_build(GrB_Matrix *M, GrB_Index nrows, GrB_Index ncols, const wf_entries *entries,
                          GrB_BinaryOp merge);

/* This rank's rows, by place. Columns are global, and ascend. */
typedef struct {
    GrB_Index nrows, ncols, count;
    uint64_t *offsets, *cols;
    double *weights; /* NULL for a pattern */
} wf_rows;

/* Uses up entries that are already with the owners of their rows. Free the rows even after a failure. */
GrB_Info wf_rows_build(wf_rows *rows, const weft_mpi_group *group, GrB_Index nrows, GrB_Index ncols,
                       wf_entries *entries, GrB_BinaryOp merge);
GrB_Info wf_rows_transpose(wf_rows *transpose, weft_mpi_group *group, const wf_rows *rows);
void wf_rows_free(wf_rows *rows);

static inline uint64_t wf_row_length(const wf_rows *rows, uint64_t place) {
    return rows->offsets[place + 1] - rows->offsets[place];
}

/* The length of each of this rank's rows, for wf_look_up. NULL without memory. */
uint64_t *wf_row_lengths(const wf_rows *rows);

/* Index i is named first + i, unless its owner has an id for it. */
typedef struct {
    uint64_t first, *ids;
} wf_naming;

/* Numbers the ids that any rank has in its set, in ascending order. numbers[k] is for the set's k-th key. */
GrB_Info wf_number_ids(wf_list *numbers, GrB_Index *count, wf_naming *naming, weft_mpi_group *group,
                       const wf_set *ids);

struct weft_mpi_matrix {
    weft_mpi_group *group;
    weft_mpi_matrix_info info;
    wf_rows rows;
    wf_naming naming[2];      /* of rows, and of columns if they are a set of their own */
    weft_edge_reader *reader; /* this owns the info's texts and names, */
    weft_graph *labelled;     /* or this does, on rank 0 */
};

/* The error for a NULL argument. A caller that can still reach its group passes it to weft_mpi_agree. */
static inline GrB_Info wf_missing(const char *what) {
    return weft_fail(GrB_NULL_POINTER, "%s is NULL", what);
}

#endif
