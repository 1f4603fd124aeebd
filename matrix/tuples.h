/* Between stores and lists of (row, column, value). */
#ifndef WF_TUPLES_H
#define WF_TUPLES_H

#include "matrix/store.h"

/* A run of tuples. Indices are GrB_Index, and rows is NULL for a vector. */
typedef struct {
    const void *rows, *cols, *values;
    int64_t count;
} wf_tuple_run;

typedef struct {
    const wf_tuple_run *runs; /* in input order */
    int64_t run_count;
    GrB_Type type;         /* of the values */
    const void *iso_value; /* if set, every tuple has this value, and repeats count once */
    GrB_BinaryOp dup;      /* folds repeats in input order; its three types agree. NULL forbids repeats */
} wf_tuples;

/* A sorted store of any dimensions. Errors: GrB_INDEX_OUT_OF_BOUNDS, and GrB_INVALID_VALUE for a forbidden
 * repeat; the text names the tuple. */
GrB_Info wf_store_build(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                        const wf_tuples *tuples);

/* Writes the entries in row-major order, cast to `type`. Any of the three arrays may be NULL. */
GrB_Info wf_store_tuples(wf_store *s, GrB_Index *rows, GrB_Index *cols, void *values, GrB_Type type);

/* The stored row or column of a CSR store that has this true index, or -1. The index may be out of range. */
int64_t wf_store_find_row(const wf_store *s, GrB_Index i);
int64_t wf_store_find_col(const wf_store *s, GrB_Index j);

/* The place of entry (i, j) in a host store, for wf_store_value, or -1. An unsorted row is scanned. */
int64_t wf_store_find(const wf_store *s, GrB_Index i, GrB_Index j);

/* The true index of a host store's stored row, and of its entry p's column. */
static inline GrB_Index wf_true_row(const wf_store *s, int64_t r) {
    return s->row_ids ? s->row_ids[r] : (GrB_Index)r;
}

static inline GrB_Index wf_true_col(const wf_store *s, int64_t p) {
    return s->col_ids ? s->col_ids[s->col[p]] : s->col[p];
}

#endif
