/* The GxB_ operations, from the words of SuiteSparse's user guide. */
#include "tests/model/model.h"

model_matrix *model_subassign(const model_matrix *C, const model_write *write, const model_matrix *A,
                              model_list rows, model_list cols) {
    const model_matrix *region = model_write_back(model_extract(C, rows, cols), write, A);
    return model_assign(C, &(model_write){0}, region, rows, cols);
}

model_matrix *model_reshape(const model_matrix *A, bool by_col, const model_axis *rows,
                            const model_axis *cols) {
    model_matrix *T = model_new(A->type, rows, cols);
    int height = A->rows->places, width = A->cols->places;
    for (int k = 0; k < height * width; k++) {
        if (by_col)
            *model_at(T, k % rows->places, k / rows->places) = *model_at(A, k % height, k / height);
        else
            T->cells[k] = A->cells[k];
    }
    return T;
}

model_matrix *model_sort_rows(const model_op *op, const model_matrix *A, bool origins) {
    model_matrix *T = model_new(origins ? M_INT64 : A->type, A->rows, A->cols);
    for (int i = 0; i < A->rows->places; i++) {
        for (int j = 0; j < A->cols->places; j++) {
            const model_cell *x = model_at(A, i, j);
            int rank = 0;
            for (int other = 0; x->present && other < A->cols->places; other++) {
                const model_cell *y = model_at(A, i, other);
                if (!y->present || model_binary(op, x->value, A->type, y->value, A->type).u) continue;
                rank += other < j || model_binary(op, y->value, A->type, x->value, A->type).u;
            }
            if (x->present) *model_at(T, i, rank) = origins ? model_entry((model_value){.i = j}) : *x;
        }
    }
    return T;
}

static uint64_t term(model_index_binary op, const model_matrix *A, int ia, int ja, const model_matrix *B,
                     int ib, int jb) {
    uint64_t x = model_cast(M_UINT64, model_at(A, ia, ja)->value, A->type).u;
    uint64_t y = model_cast(M_UINT64, model_at(B, ib, jb)->value, B->type).u;
    return op(x, A->rows->ids[ia], A->cols->ids[ja], y, B->rows->ids[ib], B->cols->ids[jb]);
}

model_matrix *model_ewise_by_position(model_index_binary op, const model_matrix *A, const model_matrix *B,
                                      bool add) {
    model_matrix *T = model_new(M_UINT64, A->rows, A->cols);
    for (int i = 0; i < A->rows->places; i++) {
        for (int j = 0; j < A->cols->places; j++) {
            const model_cell *a = model_at(A, i, j), *b = model_at(B, i, j);
            if (a->present && b->present)
                *model_at(T, i, j) = model_entry((model_value){.u = term(op, A, i, j, B, i, j)});
            else if (add && (a->present || b->present))
                *model_at(T, i, j) = model_entry(
                    model_cast(M_UINT64, (a->present ? a : b)->value, (a->present ? A : B)->type));
        }
    }
    return T;
}

model_matrix *model_mxm_by_position(model_index_binary op, const model_matrix *A, const model_matrix *B) {
    model_matrix *T = model_new(M_UINT64, A->rows, B->cols);
    for (int i = 0; i < A->rows->places; i++) {
        for (int j = 0; j < B->cols->places; j++) {
            model_cell *t = model_at(T, i, j);
            for (int k = 0; k < A->cols->places; k++)
                if (model_at(A, i, k)->present && model_at(B, k, j)->present)
                    *t = model_entry((model_value){.u = t->value.u + term(op, A, i, k, B, k, j)});
        }
    }
    return T;
}
