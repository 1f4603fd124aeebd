/* The terms that make up an entry of a sum, and the values that they allow. Validation asks for them only
 * where two results disagree, to tell a choice or a rounding from a fault. */
#include "validation/parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sort.h"
#include "matrix/tuples.h"

#include <float.h>

GrB_BinaryOp wf_sum_operator(const wf_job *job) {
    bool reduces = job->kind == WF_JOB_REDUCE_ROWS || job->kind == WF_JOB_REDUCE_ALL ||
                   job->kind == WF_JOB_MXM_REDUCE || job->kind == WF_JOB_SCATTER;
    return reduces                       ? wf_op_of(job).binary
           : wf_product_of(job).semiring ? wf_product_of(job).semiring->add->op
                                         : NULL;
}

/* By way of tuples, so that it costs only the entries and leaves nothing in the operand's caches. */
static GrB_Info sorted_form(wf_store **out, wf_store *s, bool transposed) {
    if (!transposed) return wf_store_as_sorted(out, s);
    GrB_Info info;
    int64_t count = 0;
    GrB_Index *rows = NULL, *cols = NULL;
    void *values = NULL;
    WEFT_TRY(wf_store_count(s, &count));
    WF_TRY_ALLOC(rows = wf_alloc(count, sizeof *rows));
    WF_TRY_ALLOC(cols = wf_alloc(count, sizeof *cols));
    WF_TRY_ALLOC(values = wf_alloc(count, s->type->size));
    WEFT_TRY(wf_store_tuples(s, rows, cols, values, s->type));
    wf_tuples swapped = {.runs = &(wf_tuple_run){cols, rows, values, count}, .run_count = 1, .type = s->type};
    WEFT_TRY(wf_store_build(out, s->type, s->ncols, s->nrows, &swapped));
done:
    wf_free(rows);
    wf_free(cols);
    wf_free(values);
    return info;
}

/* A times a vector is taken as that vector times A's transpose, with the multiply flipped. */
GrB_Info wf_terms_open(wf_terms *t, const wf_job *job) {
    *t = (wf_terms){.job = job, .type = wf_sum_operator(job)->ztype, .flipped = job->kind == WF_JOB_MXV};
    t->right_by_column = t->flipped ? !job->transpose_a : job->transpose_b;
    wf_store *left = t->flipped ? job->B : job->A, *right = t->flipped ? job->A : job->B;
    WF_RETURN_IF_FAILED(sorted_form(&t->left, left, !t->flipped && job->transpose_a));
    return right ? wf_store_as_sorted(&t->right, right) : GrB_SUCCESS;
}

void wf_terms_close(wf_terms *t) {
    wf_store_release(t->left);
    wf_store_release(t->right);
    wf_free(t->starts);
    wf_free(t->values);
}

/* ---- Walking the operands, once to count and once to write ---- */

typedef struct {
    int64_t first, end;
} span;

static span row_of(const wf_store *s, GrB_Index i) {
    int64_t r = wf_store_find_row(s, i);
    return r < 0 ? (span){0, 0} : (span){s->ptr[r], s->ptr[r + 1]};
}

typedef struct {
    wf_terms *terms;
    GrB_Index row;
    const GrB_Index *cols;
    int64_t count;
} query;

/* Which of the columns asked for is j, or -1. */
static int64_t asked(const query *q, GrB_Index j) {
    int64_t c = wf_lower_bound_u64(q->cols, q->count, j);
    return c < q->count && q->cols[c] == j ? c : -1;
}

/* Where the next term of column c goes; NULL while counting. */
static void *next_term(const query *q, int64_t c) {
    wf_terms *t = q->terms;
    int64_t place = t->starts[c + 1]++;
    return t->values ? t->values + place * t->type->size : NULL;
}

static void add_entry(const query *q, int64_t c, const wf_store *s, int64_t p) {
    void *term = next_term(q, c);
    if (term) wf_cast(term, q->terms->type, wf_store_value(s, p), s->type, 1);
}

static GrB_Index position(const query *q, int64_t c, GrB_Index k) {
    const wf_job *job = q->terms->job;
    GrB_Index i = q->terms->flipped ? q->cols[c] : q->row, j = q->terms->flipped ? 0 : q->cols[c];
    switch (job->product.semiring->multiply->code) {
    case WF_OP_FIRSTI: return job->row_ids ? job->row_ids[i] : i;
    case WF_OP_SECONDJ: return job->col_ids ? job->col_ids[j] : j;
    default: return job->inner_ids ? job->inner_ids[k] : k;
    }
}

/* The product of the entries at `left` and `right`, if both exist. */
static void add_product(const query *q, int64_t c, GrB_Index k, int64_t left, int64_t right) {
    const wf_terms *t = q->terms;
    void *term = c < 0 || left < 0 || right < 0 ? NULL : next_term(q, c);
    if (!term) return;
    GrB_BinaryOp op = wf_product_of(t->job).semiring->multiply;
    if (wf_is_positional(op)) {
        GrB_Index index = position(q, c, k) + op->offset;
        wf_cast(term, op->ztype, &index, GrB_UINT64, 1);
        return;
    }
    const wf_store *a = t->flipped ? t->right : t->left, *b = t->flipped ? t->left : t->right;
    const void *x = wf_store_value(a, t->flipped ? right : left),
               *y = wf_store_value(b, t->flipped ? left : right);
    max_align_t cast_x, cast_y;
    if (wf_reads_x(op) && a->type != op->xtype) {
        wf_cast(&cast_x, op->xtype, x, a->type, 1);
        x = &cast_x;
    }
    if (wf_reads_y(op) && b->type != op->ytype) {
        wf_cast(&cast_y, op->ytype, y, b->type, 1);
        y = &cast_y;
    }
    wf_apply_binary(op, term, x, 1, y, 1, 1);
}

/* In both walks the shorter list is searched for in the longer. */
static void walk_by_columns(const query *q) {
    const wf_store *left = q->terms->left, *right = q->terms->right;
    span row = row_of(left, q->row);
    for (int64_t c = 0; c < q->count; c++) {
        span col = row_of(right, q->cols[c]);
        if (row.end - row.first < col.end - col.first)
            for (int64_t p = row.first; p < row.end; p++) {
                GrB_Index k = wf_true_col(left, p);
                add_product(q, c, k, p, wf_store_find(right, q->cols[c], k));
            }
        else
            for (int64_t p = col.first; p < col.end; p++) {
                GrB_Index k = wf_true_col(right, p);
                add_product(q, c, k, wf_store_find(left, q->row, k), p);
            }
    }
}

static void walk_by_rows(const query *q) {
    const wf_store *left = q->terms->left, *right = q->terms->right;
    span row = row_of(left, q->row);
    for (int64_t p = row.first; p < row.end; p++) {
        GrB_Index k = wf_true_col(left, p);
        span reached = row_of(right, k);
        if (q->count < reached.end - reached.first)
            for (int64_t c = 0; c < q->count; c++)
                add_product(q, c, k, p, wf_store_find(right, k, q->cols[c]));
        else
            for (int64_t r = reached.first; r < reached.end; r++)
                add_product(q, asked(q, wf_true_col(right, r)), k, p, r);
    }
}

static void walk_scatter(const query *q) {
    const wf_store *u = q->terms->left, *index = q->terms->right;
    for (int64_t p = 0; p < index->nvals; p++) {
        GrB_Index target;
        wf_cast(&target, GrB_UINT64, wf_store_value(index, p), index->type, 1);
        int64_t c = asked(q, target), place = c < 0 ? -1 : wf_store_find(u, 0, wf_true_col(index, p));
        if (place >= 0) add_entry(q, c, u, place);
    }
}

static void walk(const query *q) {
    const wf_terms *t = q->terms;
    if (wf_product_of(t->job).semiring) {
        (t->right_by_column ? walk_by_columns : walk_by_rows)(q);
    } else if (t->job->kind == WF_JOB_SCATTER) {
        walk_scatter(q);
    } else {
        for (int64_t c = 0; c < q->count; c++) {
            span s =
                t->job->kind == WF_JOB_REDUCE_ALL ? (span){0, t->left->nvals} : row_of(t->left, q->cols[c]);
            for (int64_t p = s.first; p < s.end; p++)
                add_entry(q, c, t->left, p);
        }
    }
}

GrB_Info wf_terms_find(wf_terms *t, GrB_Index row, const GrB_Index *cols, int64_t count) {
    wf_free(t->starts);
    wf_free(t->values);
    t->values = NULL;
    t->starts = wf_alloc_zero(count + 1, sizeof *t->starts);
    if (!t->starts) return GrB_OUT_OF_MEMORY;
    query q = {t, row, cols, count};
    walk(&q);
    /* Each column's count becomes its start, one place on; writing moves that to its end. */
    int64_t total = 0;
    for (int64_t c = 1; c <= count; c++) {
        int64_t terms = t->starts[c];
        t->starts[c] = total;
        total += terms;
    }
    t->values = wf_alloc(total, t->type->size);
    if (!t->values) return GrB_OUT_OF_MEMORY;
    walk(&q);
    return GrB_SUCCESS;
}

/* ---- Ranges ---- */

wf_opcode wf_meaning(GrB_BinaryOp op) {
    return op == GxB_PLUS_FC32 || op == GxB_PLUS_FC64       ? WF_OP_PLUS
           : op == GxB_MINUS_FC32 || op == GxB_MINUS_FC64   ? WF_OP_MINUS
           : op == GxB_RMINUS_FC32 || op == GxB_RMINUS_FC64 ? WF_OP_RMINUS
           : op == GxB_TIMES_FC32 || op == GxB_TIMES_FC64   ? WF_OP_TIMES
                                                            : op->code;
}

/* Any order of n additions or multiplications errs by at most about (n - 1) eps / 2 of the terms' total
 * magnitude, or of their product. The range is twice as wide, which also covers a fused multiply-add. */
static wf_range range_around(long double centre, long double scale, int64_t n, GrB_Type type,
                             long double most, long double least) {
    bool single = type == GrB_FP32 || type == GxB_FC32;
    long double slack = isfinite(centre) ? (n + 1) * (single ? FLT_EPSILON : DBL_EPSILON) * scale : 0;
    bool unbounded = most > (single ? FLT_MAX : DBL_MAX) || least < (single ? FLT_MIN : DBL_MIN);
    return (wf_range){(double)(centre - slack), (double)(centre + slack), unbounded};
}

/* A complex multiplication errs by up to sqrt(5) eps / 2 of the modulus (Brent, Percival and Zimmermann,
 * 2007), and what it makes of an infinity depends on the order. */
static wf_range product_range(GrB_Type type, const char *terms, int64_t n, int part) {
    long double complex product = 1;
    long double growth = 1, decay = 1;
    bool is_complex = wf_is_complex(type);
    for (int64_t k = 0; k < n; k++) {
        double complex x = wf_as_complex(terms + k * type->size, type);
        double size = cabs(x);
        product = is_complex ? product * x : creall(product) * creal(x);
        if (isfinite(size) ? size != 0 : is_complex)
            *(size < 1 ? &decay : &growth) *= isnan(size) ? INFINITY : size;
    }
    return range_around(part ? cimagl(product) : creall(product), (is_complex ? 3 : 1) * cabsl(product), n,
                        type, growth, decay);
}

wf_range wf_sum_range(GrB_BinaryOp op, const void *terms, int64_t n, double extra, int part) {
    GrB_Type type = op->ztype;
    wf_opcode code = wf_meaning(op);
    if (part == 1 && !wf_is_complex(type)) return (wf_range){0};
    if (code == WF_OP_TIMES && wf_is_float(type)) return product_range(type, terms, n, part);
    long double sum = 0, magnitude = isfinite(extra) ? extra : 0;
    double least = NAN, greatest = NAN;
    for (int64_t k = 0; k < n; k++) {
        double x = wf_part_of((const char *)terms + k * type->size, type, part);
        least = fmin(least, x);
        greatest = fmax(greatest, x);
        sum += x;
        if (isfinite(x)) magnitude += fabs(x);
    }
    if (code == WF_OP_ANY) return (wf_range){least, greatest, false};

    max_align_t folded;
    memcpy(&folded, terms, type->size);
    wf_fold(op, &folded, (const char *)terms + type->size, n - 1);
    double in_order = wf_part_of(&folded, type, part);
    if (!wf_is_float(type)) return (wf_range){in_order, in_order, false};
    /* MIN and MAX pass over NaN, so a sum of NaNs may stay at the identity. */
    if (code == WF_OP_MIN) return (wf_range){least, isnan(least) ? INFINITY : least, false};
    if (code == WF_OP_MAX) return (wf_range){isnan(greatest) ? -INFINITY : greatest, greatest, false};
    if (code == WF_OP_PLUS) return range_around(sum, fmaxl(magnitude, fabsl(sum)), n, type, magnitude, 1);
    return range_around(in_order, fmaxl(magnitude, cabs(wf_as_complex(&folded, type))), n, type, magnitude,
                        1);
}
