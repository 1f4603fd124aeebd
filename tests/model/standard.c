/* The operations of the standard, cell by cell. */
#include "tests/model/model.h"

#define FOR_EACH_PLACE(A, i, j)                 \
    for (int i = 0; i < (A)->rows->places; i++) \
        for (int j = 0; j < (A)->cols->places; j++)

/* ---- Write-back ---- */

static model_value written(model_type to, const model_cell *old, const model_op *accum, model_value t,
                           model_type from) {
    if (!accum || !old->present) return model_cast(to, t, from);
    return model_cast(to, model_binary(accum, old->value, to, t, from), accum->z);
}

/* One cell of Z = accum(C, T), with the outcome of each legal value of T. */
static model_cell accumulate(model_type to, const model_cell *old, const model_op *accum, const model_cell *t,
                             model_type from) {
    if (!t->present) return accum ? *old : *t;
    model_cell z = model_entry(written(to, old, accum, t->value, from));
    z.loose = t->loose;
    for (const model_choice *c = &(model_choice){t->value, t->others}; c; c = c->next) {
        model_add_choice(&z, written(to, old, accum, c->value, from), to);
        /* MIN, MAX and sums may give either zero, which a division then tells apart. */
        if (model_is_float(from) && c->value.f == 0)
            model_add_choice(&z, written(to, old, accum, (model_value){.f = -c->value.f}, from), to);
        for (int signs = 1; model_is_complex(from) && signs < 4; signs++) {
            model_value v = c->value;
            v = model_complex(from, v.f == 0 && signs & 1 ? -v.f : v.f,
                              v.imaginary == 0 && signs & 2 ? -v.imaginary : v.imaginary);
            model_add_choice(&z, written(to, old, accum, v, from), to);
        }
    }
    return z;
}

static bool admits(const model_write *write, int i, int j) {
    if (!write->mask) return !write->complement;
    const model_cell *m = model_at(write->mask, i, j);
    bool set = m->present && (write->structural || model_cast(M_BOOL, m->value, write->mask->type).u);
    return set != write->complement;
}

/* Z, changed to C where the mask rejects, or to nothing under replace. */
static model_matrix *under_mask(model_matrix *Z, const model_matrix *C, const model_write *write) {
    FOR_EACH_PLACE(C, i, j) {
        if (!admits(write, i, j)) *model_at(Z, i, j) = write->replace ? (model_cell){0} : *model_at(C, i, j);
    }
    return Z;
}

model_matrix *model_write_back(const model_matrix *C, const model_write *write, const model_matrix *T) {
    model_matrix *Z = model_new(C->type, C->rows, C->cols);
    for (size_t p = 0; p < model_cells(C); p++)
        Z->cells[p] = accumulate(C->type, &C->cells[p], write->accum, &T->cells[p], T->type);
    return under_mask(Z, C, write);
}

static int listed(model_list list, int k) {
    return list.places ? list.places[k] : k;
}

model_matrix *model_assign(const model_matrix *C, const model_write *write, const model_matrix *A,
                           model_list rows, model_list cols) {
    model_matrix *Z = model_copy(C);
    FOR_EACH_PLACE(A, r, c) {
        int i = listed(rows, r), j = listed(cols, c);
        *model_at(Z, i, j) = accumulate(C->type, model_at(C, i, j), write->accum, model_at(A, r, c), A->type);
    }
    return under_mask(Z, C, write);
}

/* ---- Moving entries ---- */

model_matrix *model_transpose(const model_matrix *A) {
    model_matrix *T = model_new(A->type, A->cols, A->rows);
    FOR_EACH_PLACE(A, i, j) {
        *model_at(T, j, i) = *model_at(A, i, j);
    }
    return T;
}

model_matrix *model_extract(const model_matrix *A, model_list rows, model_list cols) {
    model_matrix *T = model_new(A->type, rows.axis, cols.axis);
    FOR_EACH_PLACE(T, i, j) {
        *model_at(T, i, j) = *model_at(A, listed(rows, i), listed(cols, j));
    }
    return T;
}

model_matrix *model_fill(const model_matrix *constant, const model_axis *rows, const model_axis *cols) {
    model_matrix *T = model_new(constant->type, rows, cols);
    for (size_t p = 0; p < model_cells(T); p++)
        T->cells[p] = constant->cells[0];
    return T;
}

model_matrix *model_resize(const model_matrix *A, const model_axis *rows, const model_axis *cols) {
    model_matrix *T = model_new(A->type, rows, cols);
    FOR_EACH_PLACE(T, i, j) {
        int r = model_place(A->rows, rows->ids[i]), c = model_place(A->cols, cols->ids[j]);
        if (r >= 0 && c >= 0) *model_at(T, i, j) = *model_at(A, r, c);
    }
    return T;
}

/* ---- Entry by entry ---- */

model_matrix *model_ewise_mult(const model_op *op, const model_matrix *A, const model_matrix *B) {
    model_matrix *T = model_new(op->z, A->rows, A->cols);
    for (size_t p = 0; p < model_cells(T); p++)
        if (A->cells[p].present && B->cells[p].present)
            T->cells[p] =
                model_entry(model_binary(op, A->cells[p].value, A->type, B->cells[p].value, B->type));
    return T;
}

model_matrix *model_ewise_add(const model_op *op, const model_matrix *A, const model_matrix *B) {
    model_matrix *T = model_ewise_mult(op, A, B);
    for (size_t p = 0; p < model_cells(T); p++) {
        if (A->cells[p].present == B->cells[p].present) continue;
        const model_matrix *lone = A->cells[p].present ? A : B;
        T->cells[p] = model_entry(model_cast(op->z, lone->cells[p].value, lone->type));
    }
    return T;
}

model_matrix *model_ewise_union(const model_op *op, const model_matrix *A, const model_matrix *left,
                                const model_matrix *B, const model_matrix *right) {
    model_matrix *T = model_ewise_mult(op, A, B);
    for (size_t p = 0; p < model_cells(T); p++) {
        const model_cell *a = &A->cells[p], *b = &B->cells[p];
        if (a->present && !b->present)
            T->cells[p] = model_entry(model_binary(op, a->value, A->type, right->cells->value, right->type));
        if (b->present && !a->present)
            T->cells[p] = model_entry(model_binary(op, left->cells->value, left->type, b->value, B->type));
    }
    return T;
}

model_matrix *model_apply(const model_op *op, const model_matrix *A) {
    model_matrix *T = model_new(op->z, A->rows, A->cols);
    for (size_t p = 0; p < model_cells(T); p++)
        if (A->cells[p].present) T->cells[p] = model_entry(model_unary(op, A->cells[p].value, A->type));
    return T;
}

model_matrix *model_apply_index(const model_op *op, const model_matrix *A, const model_matrix *right) {
    model_matrix *T = model_new(op->z, A->rows, A->cols);
    FOR_EACH_PLACE(A, i, j) {
        const model_cell *a = model_at(A, i, j);
        if (!a->present) continue;
        *model_at(T, i, j) = model_entry(model_index(op, a->value, A->type, A->rows->ids[i], A->cols->ids[j],
                                                     right->cells->value, right->type));
    }
    return T;
}

model_matrix *model_select(const model_op *op, const model_matrix *A, const model_matrix *right) {
    model_write kept = {.mask = model_apply_index(op, A, right), .replace = true};
    return under_mask(model_copy(A), A, &kept);
}

model_matrix *model_kronecker(const model_op *op, const model_matrix *A, const model_matrix *B,
                              const model_axis *rows, const model_axis *cols) {
    model_matrix *T = model_new(op->z, rows, cols);
    int height = B->rows->places, width = B->cols->places;
    FOR_EACH_PLACE(T, i, j) {
        const model_cell *a = model_at(A, i / height, j / width), *b = model_at(B, i % height, j % width);
        if (a->present && b->present)
            *model_at(T, i, j) = model_entry(model_binary(op, a->value, A->type, b->value, B->type));
    }
    return T;
}

/* ---- Sums ---- */

model_matrix *model_mxm(const model_op *add, const model_op *multiply, const model_matrix *A,
                        const model_matrix *B) {
    model_matrix *T = model_new(add->z, A->rows, B->cols);
    model_value *terms = model_alloc(A->cols->places, sizeof *terms);
    FOR_EACH_PLACE(T, i, j) {
        size_t count = 0;
        for (int k = 0; k < A->cols->places; k++) {
            const model_cell *a = model_at(A, i, k), *b = model_at(B, k, j);
            if (!a->present || !b->present) continue;
            const uint64_t ikj[3] = {A->rows->ids[i], A->cols->ids[k], B->cols->ids[j]};
            terms[count++] = model_multiply(multiply, a->value, A->type, b->value, B->type, ikj);
        }
        *model_at(T, i, j) = model_sum(add, terms, count);
    }
    return T;
}

static model_cell sum_of_cells(const model_op *op, const model_cell *cells, size_t n, model_type type) {
    model_value *terms = model_alloc(n, sizeof *terms);
    size_t count = 0;
    bool uncertain = false;
    for (size_t p = 0; p < n; p++) {
        if (!cells[p].present) continue;
        terms[count++] = model_cast(op->z, cells[p].value, type);
        uncertain |= cells[p].loose || cells[p].others;
    }
    model_cell sum = model_sum(op, terms, count);
    sum.loose |= uncertain;
    return sum;
}

model_matrix *model_reduce_rows(const model_op *op, const model_matrix *A) {
    model_matrix *T = model_new(op->z, A->rows, &model_unit_axis);
    for (int i = 0; i < A->rows->places; i++)
        T->cells[i] = sum_of_cells(op, model_at(A, i, 0), A->cols->places, A->type);
    return T;
}

model_matrix *model_reduce_all(const model_op *op, const model_matrix *A) {
    model_matrix *T = model_new(op->z, &model_unit_axis, &model_unit_axis);
    T->cells[0] = sum_of_cells(op, A->cells, model_cells(A), A->type);
    return T;
}
