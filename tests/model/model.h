/* A dense model of the GraphBLAS operations, written for plainness and sharing no code with the library.
 *
 * An axis of any length is modelled by the few indices that a case may use, its places. A vector is a matrix
 * of one column. Everything is allocated from one arena and lives until model_reset; running out of memory
 * ends the process. Matrices are never changed once returned. */
#ifndef MODEL_H
#define MODEL_H

#include "tests/model/value.h"

typedef struct {
    uint64_t length;
    int places;
    const uint64_t *ids; /* ascending */
} model_axis;

typedef struct model_choice {
    model_value value;
    const struct model_choice *next;
} model_choice;

/* The standard allows an entry more than one value where ANY chooses, or where a sum rounds. */
typedef struct {
    bool present;
    bool loose; /* the value depends on the order of a floating-point sum */
    model_value value;
    const model_choice *others; /* further legal values */
} model_cell;

typedef struct {
    model_type type;
    const model_axis *rows, *cols;
    model_cell *cells;
} model_matrix;

/* Places of an axis, in any order and perhaps repeated. NULL stands for all of them. */
typedef struct {
    const int *places;
    const model_axis *axis; /* of the list itself */
} model_list;

/* How T is written to C. */
typedef struct {
    const model_matrix *mask;
    bool structural, complement, replace;
    const model_op *accum;
} model_write;

void *model_alloc(size_t count, size_t size); /* zeroed */
void model_reset(void);

extern const model_axis model_unit_axis;

/* The place of an index, or -1. */
int model_place(const model_axis *axis, uint64_t id);

model_matrix *model_new(model_type type, const model_axis *rows, const model_axis *cols);
model_matrix *model_copy(const model_matrix *A);

static inline model_cell *model_at(const model_matrix *A, int i, int j) {
    return &A->cells[(size_t)i * A->cols->places + j];
}

static inline size_t model_cells(const model_matrix *A) {
    return (size_t)A->rows->places * A->cols->places;
}

static inline model_cell model_entry(model_value value) {
    return (model_cell){.present = true, .value = value};
}

void model_add_choice(model_cell *cell, model_value value, model_type type);
bool model_allows(const model_cell *cell, model_value value, model_type type);

/* Whether every entry has just one legal value. */
bool model_is_certain(const model_matrix *A);

/* The sum of terms of op's type, in any order; absent if there are none. */
model_cell model_sum(const model_op *op, const model_value *terms, size_t count);

/* ---- The standard. All but the first two give T. ---- */

/* C<M> = accum(C, T) */
model_matrix *model_write_back(const model_matrix *C, const model_write *write, const model_matrix *T);

/* C<M>(rows, cols) = accum(C(rows, cols), A). Of equal indices the last wins. */
model_matrix *model_assign(const model_matrix *C, const model_write *write, const model_matrix *A,
                           model_list rows, model_list cols);

model_matrix *model_transpose(const model_matrix *A);
model_matrix *model_mxm(const model_op *add, const model_op *multiply, const model_matrix *A,
                        const model_matrix *B);
model_matrix *model_ewise_mult(const model_op *op, const model_matrix *A, const model_matrix *B);
model_matrix *model_ewise_add(const model_op *op, const model_matrix *A, const model_matrix *B);

/* `left` and `right`, here and below, are 1 by 1. */
model_matrix *model_ewise_union(const model_op *op, const model_matrix *A, const model_matrix *left,
                                const model_matrix *B, const model_matrix *right);
model_matrix *model_apply(const model_op *op, const model_matrix *A);
model_matrix *model_apply_index(const model_op *op, const model_matrix *A, const model_matrix *right);
model_matrix *model_select(const model_op *op, const model_matrix *A, const model_matrix *right);
model_matrix *model_extract(const model_matrix *A, model_list rows, model_list cols);
model_matrix *model_reduce_rows(const model_op *op, const model_matrix *A);
model_matrix *model_reduce_all(const model_op *op, const model_matrix *A);
model_matrix *model_kronecker(const model_op *op, const model_matrix *A, const model_matrix *B,
                              const model_axis *rows, const model_axis *cols);

/* The 1 by 1 `constant` at every place. */
model_matrix *model_fill(const model_matrix *constant, const model_axis *rows, const model_axis *cols);

/* The entries of A whose indices the new axes have. */
model_matrix *model_resize(const model_matrix *A, const model_axis *rows, const model_axis *cols);

/* ---- Weft's own operations ---- */

model_matrix *model_argsort(const model_matrix *u, bool descending);
model_matrix *model_gather(const model_matrix *u, const model_matrix *index);

/* Gives the new w. */
model_matrix *model_scatter(const model_matrix *w, const model_op *op, const model_matrix *u,
                            const model_matrix *index);

typedef struct {
    bool drop_diagonal, scale_by_product, scale_by_union;
    const model_matrix *row_scale, *col_scale;
    bool has_min_value;
    double min_value;
    uint64_t top_k;
} model_filter;

model_matrix *model_filter_rows(const model_matrix *T, const model_filter *filter);

/* ---- SuiteSparse's operations ---- */

/* C(rows, cols)<M> = accum(C(rows, cols), A) */
model_matrix *model_subassign(const model_matrix *C, const model_write *write, const model_matrix *A,
                              model_list rows, model_list cols);

/* The first needs a place for every index, and the second for every column. It gives the sorted values, or
 * the columns that they came from. */
model_matrix *model_reshape(const model_matrix *A, bool by_col, const model_axis *rows,
                            const model_axis *cols);
model_matrix *model_sort_rows(const model_op *op, const model_matrix *A, bool origins);

/* An index binary operator on uint64_t. A product sums its results. */
typedef uint64_t (*model_index_binary)(uint64_t x, uint64_t ix, uint64_t jx, uint64_t y, uint64_t iy,
                                       uint64_t jy);
model_matrix *model_ewise_by_position(model_index_binary op, const model_matrix *A, const model_matrix *B,
                                      bool add);
model_matrix *model_mxm_by_position(model_index_binary op, const model_matrix *A, const model_matrix *B);

#endif
