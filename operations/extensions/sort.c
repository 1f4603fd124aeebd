/* sort. All the values are put in order at once, and then dealt back to their rows. By a built-in < or > that
 * order is one argsort, which a device can run. Any other takes a merge sort. */
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"
#include "operations/extensions/parts.h"
#include "operations/objects/collection.h"
#include "validation/validate.h"

typedef struct {
    GrB_BinaryOp op;
    const wf_store *keys; /* the input, in the operator's type */
    int64_t *order, *spare;
} sorting;

static bool precedes(const sorting *s, int64_t p, int64_t q) {
    bool answer = false;
    wf_apply_binary(s->op, &answer, wf_store_value(s->keys, p), 1, wf_store_value(s->keys, q), 1, 1);
    return answer;
}

static void merge_runs(const sorting *s, int64_t first, int64_t middle, int64_t end) {
    for (int64_t a = first, b = middle, to = first; to < end; to++) {
        bool takes_second = a == middle || (b < end && precedes(s, s->order[b], s->order[a]));
        s->spare[to] = s->order[takes_second ? b++ : a++];
    }
    memcpy(s->order + first, s->spare + first, (size_t)(end - first) * sizeof *s->order);
}

static int64_t merge_sort_rows(void *context, int64_t first_row, int64_t end_row) {
    const sorting *s = context;
    for (int64_t r = first_row; r < end_row; r++) {
        int64_t first = s->keys->ptr[r], end = s->keys->ptr[r + 1];
        for (int64_t p = first; p < end; p++)
            s->order[p] = p;
        for (int64_t run = 1; run < end - first; run *= 2)
            for (int64_t p = first; p + run < end; p += 2 * run)
                merge_runs(s, p, p + run, WF_MIN(p + 2 * run, end));
    }
    return 0;
}

static GrB_Info order_by_argsort(const sorting *s) {
    GrB_Info info;
    const wf_store *keys = s->keys;
    GrB_Index n = (GrB_Index)keys->nvals;
    wf_object *values = NULL, *ranked = NULL;
    int64_t *next = wf_alloc_copy(keys->ptr, (size_t)wf_stored_rows(keys), sizeof *next);
    uint32_t *row_of = wf_alloc(n, sizeof *row_of);
    WF_TRY_ALLOC(next && row_of);
    WEFT_TRY(wf_object_new(&values, wf_full_list(keys->type, n, keys->val)));
    WEFT_TRY(wf_new_object(&ranked, GrB_INT64, (wf_shape){1, n}));
    values->is_vector = ranked->is_vector = true;
    WEFT_TRY(weft_vector_argsort((GrB_Vector)ranked, (GrB_Vector)values, s->op->code == WF_OP_GT));
    WEFT_TRY(wf_extract_tuples(NULL, NULL, s->spare, GrB_INT64, &n, ranked));
    for (int64_t r = 0; r < wf_stored_rows(keys); r++)
        for (int64_t p = keys->ptr[r]; p < keys->ptr[r + 1]; p++)
            row_of[p] = (uint32_t)r;
    for (GrB_Index k = 0; k < n; k++)
        s->order[next[row_of[s->spare[k]]]++] = s->spare[k];
done:
    wf_object_free(values);
    wf_object_free(ranked);
    wf_free(row_of);
    wf_free(next);
    return info;
}

/* For validation: each row still has its own entries, none strictly precedes the one before it, and equal
 * values keep their order unless the operator says otherwise. */
static void list_in_order(wf_listing *listing, const void *context) {
    const sorting *s = context;
    const wf_store *keys = s->keys;
    for (int64_t r = 0; r < wf_stored_rows(keys); r++)
        for (int64_t p = keys->ptr[r]; p < keys->ptr[r + 1]; p++) {
            int64_t here = s->order[p], before = p > keys->ptr[r] ? s->order[p - 1] : -1;
            const void *value = wf_store_value(keys, here);
            GrB_Index i = wf_true_row(keys, r), j = wf_true_col(keys, here);
            wf_expect_entry(listing, i, j, value);
            if (before < 0 || precedes(s, before, here)) continue;
            bool tied = memcmp(value, wf_store_value(keys, before), keys->type->size) == 0;
            wf_expect_order(listing, i, j, tied ? before < here : !precedes(s, here, before));
        }
}

/* order[p] = the place in A of the entry that goes to place p. */
static GrB_Info find_order(int64_t *order, wf_store *A, GrB_BinaryOp op) {
    GrB_Info info;
    wf_store *keys = NULL;
    sorting s = {.op = op, .order = order, .spare = wf_alloc((size_t)A->nvals, sizeof *order)};
    WF_TRY_ALLOC(s.spare);
    WEFT_TRY(wf_store_as_type(&keys, A, op->xtype));
    s.keys = keys;
    bool is_plain = (op->code == WF_OP_LT || op->code == WF_OP_GT) && !keys->iso;
    if (is_plain && A->nvals > 1 && A->nvals <= (int64_t)WF_MAX_PLAIN)
        WEFT_TRY(order_by_argsort(&s));
    else
        wf_run_rows(keys->ptr, wf_stored_rows(keys), merge_sort_rows, &s);
    wf_validate_entries("sort", keys, (wf_expectation){list_in_order, &s, keys->type, NULL});
done:
    wf_store_release(keys);
    wf_free(s.spare);
    return info;
}

/* The store of `output` in which each of A's rows (its columns, if `transposed`) starts with its `values`. */
static GrB_Info place_at_front(wf_store **out, const wf_object *output, const wf_store *A, bool transposed,
                               const void *values, GrB_Type type) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Index *lines = wf_alloc((size_t)A->nvals, sizeof *lines),
              *ranks = wf_alloc((size_t)A->nvals, sizeof *ranks);
    WF_TRY_ALLOC(lines && ranks);
    for (int64_t r = 0; r < wf_stored_rows(A); r++) {
        for (int64_t p = A->ptr[r]; p < A->ptr[r + 1]; p++) {
            lines[p] = wf_true_row(A, r);
            ranks[p] = (GrB_Index)(p - A->ptr[r]);
        }
    }
    wf_tuple_run run = {transposed ? ranks : lines, transposed ? lines : ranks, values, A->nvals};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = type};
    WEFT_TRY(wf_store_build(out, output->type, output->nrows, output->ncols, &tuples));
    wf_validate_build("sort", *out, &tuples);
done:
    wf_free(lines);
    wf_free(ranks);
    return info;
}

static GrB_Info check_sort(bool vector, const wf_object *C, const wf_object *P, GrB_BinaryOp op,
                           const wf_object *A) {
    WF_NEED_POINTER(C || P, "each output");
    WF_ALLOW_HANDLE(C, "the output");
    WF_ALLOW_HANDLE(P, "the permutation");
    WF_NEED_HANDLE(A, "the input");
    WF_RETURN_IF_FAILED(wf_check_binary(op, "the operator", false));
    if (op->source.only) return wf_refuse_source_only(&op->source);
    if (op->ztype != GrB_BOOL || op->xtype != op->ytype)
        return weft_fail(GrB_DOMAIN_MISMATCH, "the operator must take two values of one type to bool");
    WF_NEED_CAST(op->xtype, "the operator's input", A->type, "the input");
    if ((C && C->type != A->type) || (P && P->type != GrB_INT64 && P->type != GrB_UINT64))
        return weft_fail(GrB_DOMAIN_MISMATCH,
                         "the output must have the input's type, and the permutation 64-bit integers");
    if (C) WF_NEED_SHAPE(vector, "the output", wf_shape_of(C, false), "the input", wf_shape_of(A, false));
    if (P)
        WF_NEED_SHAPE(vector, "the permutation", wf_shape_of(P, false), "the input", wf_shape_of(A, false));
    return C == P ? weft_fail(GrB_INVALID_VALUE, "the two outputs are one object") : GrB_SUCCESS;
}

static GrB_Info sort(bool vector, wf_object *C, wf_object *P, GrB_BinaryOp op, wf_object *A,
                     GrB_Descriptor desc) {
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_RETURN_IF_FAILED(check_sort(vector, C, P, op, A));
    GrB_Info info;
    bool transposed = !vector && wf_descriptor_or_default(desc)->transpose0;
    wf_store *s = NULL, *sorted = NULL, *permutation = NULL;
    int64_t *order = NULL;
    void *values = NULL;
    WEFT_TRY(wf_pin_sorted(&s, A, transposed));
    WF_TRY_ALLOC(order = wf_alloc((size_t)s->nvals, sizeof *order));
    WEFT_TRY(find_order(order, s, op));
    if (C) {
        WF_TRY_ALLOC(values = wf_alloc((size_t)s->nvals, s->type->size));
        if (s->iso)
            wf_fill(values, s->val, s->type->size, s->nvals);
        else
            wf_gather(values, s->val, order, s->nvals, s->type->size);
        WEFT_TRY(place_at_front(&sorted, C, s, transposed, values, s->type));
    }
    for (int64_t p = 0; P && p < s->nvals; p++)
        order[p] = (int64_t)wf_true_col(s, order[p]);
    if (P) WEFT_TRY(place_at_front(&permutation, P, s, transposed, order, GrB_INT64));
    if (C) wf_object_replace(C, wf_store_retain(sorted));
    if (P) wf_object_replace(P, wf_store_retain(permutation));
done:
    wf_store_release(sorted);
    wf_store_release(permutation);
    wf_store_release(s);
    wf_free(values);
    wf_free(order);
    return info;
}

GrB_Info GxB_Vector_sort(GrB_Vector w, GrB_Vector p, GrB_BinaryOp op, GrB_Vector u, GrB_Descriptor desc) {
    GrB_Info info = WF_CONCLUDE(p, sort(true, WF_OBJECT(w), WF_OBJECT(p), op, WF_OBJECT(u), desc));
    return WF_CONCLUDE(w, info);
}

GrB_Info GxB_Matrix_sort(GrB_Matrix C, GrB_Matrix P, GrB_BinaryOp op, GrB_Matrix A, GrB_Descriptor desc) {
    GrB_Info info = WF_CONCLUDE(P, sort(false, WF_OBJECT(C), WF_OBJECT(P), op, WF_OBJECT(A), desc));
    return WF_CONCLUDE(C, info);
}
