/* Plain serial versions of the jobs that the standard has no call for. They share no kernel with the CPU
 * back end, which they serve to check. */
#include "backends/suitesparse/library.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/tuples.h"

/* A store's entries in row-major order. */
typedef struct {
    int64_t count;
    GrB_Index *rows, *cols;
    char *values;
    GrB_Type type;
} entries;

/* Free the entries whether or not this succeeds. */
static GrB_Info read_entries(entries *e, wf_store *s, GrB_Type type) {
    WF_RETURN_IF_FAILED(wf_store_count(s, &e->count));
    e->type = type;
    e->rows = wf_alloc(e->count, sizeof *e->rows);
    e->cols = wf_alloc(e->count, sizeof *e->cols);
    e->values = wf_alloc(e->count, type->size);
    if (!e->rows || !e->cols || !e->values) return GrB_OUT_OF_MEMORY;
    return wf_store_tuples(s, e->rows, e->cols, e->values, type);
}

static void free_entries(entries *e) {
    wf_free(e->rows);
    wf_free(e->cols);
    wf_free(e->values);
}

/* The job's T, from its first `count` entries. */
static GrB_Info build(wf_store **T, const wf_job *job, const GrB_Index *positions, const void *values,
                      GrB_Type type, int64_t count) {
    wf_tuple_run run = {NULL, positions, values, count};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = type, .dup = wf_op_of(job).binary};
    return wf_store_build(T, type, 1, job->ncols, &tuples);
}

/* A negative index wraps to one that is too large. */
static GrB_Info read_indices(entries *e, wf_store *index, GrB_Index bound, GrB_Info refusal) {
    WF_RETURN_IF_FAILED(read_entries(e, index, GrB_UINT64));
    const GrB_Index *values = (const GrB_Index *)e->values;
    for (int64_t k = 0; k < e->count; k++)
        if (values[k] >= bound)
            return weft_fail(refusal,
                             "the index at position %" PRIu64 " is %" PRId64 ", not from 0 to %" PRId64,
                             e->cols[k], (int64_t)values[k], (int64_t)bound - 1);
    return GrB_SUCCESS;
}

GrB_Info wf_plain_permutation(GrB_Index **list, const wf_job *job) {
    GrB_Info info;
    entries p = {0};
    uint64_t *seen = NULL;
    WEFT_TRY(read_indices(&p, job->B, job->ncols, GrB_INVALID_VALUE));
    WF_TRY_ALLOC(seen = wf_alloc_zero(wf_words(job->ncols), sizeof *seen));
    const GrB_Index *values = (const GrB_Index *)p.values;
    for (int64_t k = 0; k < p.count; k++) {
        if (wf_bit(seen, values[k]))
            WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "the permutation holds %" PRIu64 " twice", values[k]));
        wf_set_bit(seen, values[k]);
    }
    *list = wf_retain(values);
done:
    wf_free(seen);
    free_entries(&p);
    return info;
}

/* Gather reads u at the index's value and writes at its position; scatter does the reverse. */
static GrB_Info move_by_index(wf_store **T, const wf_job *job) {
    GrB_Info info;
    bool gathers = job->kind == WF_JOB_GATHER;
    GrB_Type type = gathers ? job->A->type : job->op.binary->ztype;
    entries index = {0};
    wf_store *u = NULL;
    char *values = NULL;
    WEFT_TRY(read_indices(&index, job->B, gathers ? job->A->ncols : job->ncols, GrB_INDEX_OUT_OF_BOUNDS));
    WEFT_TRY(wf_store_as_sorted(&u, job->A));
    WF_TRY_ALLOC(values = wf_alloc(index.count, type->size));
    GrB_Index *from = gathers ? (GrB_Index *)index.values : index.cols;
    GrB_Index *to = gathers ? index.cols : (GrB_Index *)index.values;
    int64_t count = 0;
    for (int64_t k = 0; k < index.count; k++) {
        int64_t place = wf_store_find(u, 0, from[k]);
        if (place < 0) continue;
        wf_cast(values + count * type->size, type, wf_store_value(u, place), u->type, 1);
        to[count++] = to[k];
    }
    WEFT_TRY(build(T, job, to, values, type, count));
done:
    wf_free(values);
    wf_store_release(u);
    free_entries(&index);
    return info;
}

static GrB_Info reduce(wf_store **T, const wf_job *job) {
    GrB_Info info;
    entries e = {0};
    WEFT_TRY(read_entries(&e, job->A, job->op.binary->ztype));
    if (job->kind == WF_JOB_REDUCE_ALL) memset(e.rows, 0, e.count * sizeof *e.rows);
    WEFT_TRY(build(T, job, job->transpose_a ? e.cols : e.rows, e.values, e.type, e.count));
done:
    free_entries(&e);
    return info;
}

typedef struct {
    GrB_Index position;
    long double key; /* exact for every 64-bit integer, and negated for a descending order */
} ranked;

static int compare_ranked(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    if (!isnan(a->key) != !isnan(b->key)) return isnan(a->key) ? 1 : -1;
    if (a->key < b->key || a->key > b->key) return a->key < b->key ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

static GrB_Info argsort(wf_store **T, const wf_job *job) {
    GrB_Info info;
    entries e = {0};
    ranked *order = NULL;
    GrB_Type type = job->A->type == GrB_INT64 || job->A->type == GrB_UINT64 ? job->A->type : GrB_FP64;
    WEFT_TRY(read_entries(&e, job->A, type));
    WF_TRY_ALLOC(order = wf_alloc(e.count, sizeof *order));
    for (int64_t k = 0; k < e.count; k++) {
        long double key = type == GrB_INT64    ? (long double)((const int64_t *)e.values)[k]
                          : type == GrB_UINT64 ? (long double)((const uint64_t *)e.values)[k]
                                               : (long double)((const double *)e.values)[k];
        order[k] = (ranked){e.cols[k], job->descending ? -key : key};
    }
    qsort(order, e.count, sizeof *order, compare_ranked);
    for (int64_t k = 0; k < e.count; k++) {
        e.rows[k] = k;
        e.cols[k] = order[k].position;
    }
    WEFT_TRY(build(T, job, e.rows, e.cols, GrB_INT64, e.count));
done:
    wf_free(order);
    free_entries(&e);
    return info;
}

GrB_Info wf_plain_compute(wf_store **T, const wf_job *job) {
    if (job->kind == WF_JOB_ARGSORT) return argsort(T, job);
    if (job->kind == WF_JOB_GATHER || job->kind == WF_JOB_SCATTER) return move_by_index(T, job);
    return reduce(T, job);
}

GrB_Info wf_plain_positions(wf_store **out, const wf_job *job) {
    GrB_BinaryOp op = job->product.semiring->multiply;
    bool first = wf_positions_go_in_first(job);
    const GrB_Index *ids = op->code == WF_OP_FIRSTI    ? job->row_ids
                           : op->code == WF_OP_SECONDJ ? job->col_ids
                                                       : job->inner_ids;
    bool transposed = first ? job->transpose_a : job->transpose_b || job->kind == WF_JOB_MXV;
    bool by_row = (first ? op->code == WF_OP_FIRSTI : op->code != WF_OP_SECONDJ) != transposed;
    GrB_Info info;
    wf_store *s = NULL;
    WEFT_TRY(wf_store_as_csr(&s, first ? job->A : job->B));
    WF_TRY_ALLOC(*out = wf_store_like(s, op->ztype, false));
    if (!ids) ids = by_row ? s->row_ids : s->col_ids;
    for (int64_t r = 0; r < wf_stored_rows(s); r++) {
        for (int64_t p = s->ptr[r]; p < s->ptr[r + 1]; p++) {
            GrB_Index place = by_row ? (GrB_Index)r : s->col[p],
                      position = (ids ? ids[place] : place) + op->offset;
            wf_cast(wf_store_value(*out, p), op->ztype, &position, GrB_UINT64, 1);
        }
    }
done:
    wf_store_release(s);
    return info;
}
