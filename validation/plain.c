/* Checks the calls that are no jobs (building, moving entries, joins) against plain loops on one thread. */
#include "validation/parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sort.h"
#include "matrix/object.h"

#include <inttypes.h>
#include <stdlib.h>

static void conclude(const char *name, const char *kernel, GrB_Info info, const wf_finding *finding) {
    wf_job call = {WF_NO_JOB, name, .report = &(wf_report){.kernel = kernel}};
    wf_validate_conclude(&call, NULL, wf_cpu_backend.name, info, false, finding);
}

void wf_validate_unchecked(const char *name) {
    wf_job call = {WF_NO_JOB, name, .report = &(wf_report){0}};
    if (wf_validation_is_on())
        wf_validate_conclude(&call, NULL, wf_cpu_backend.name, GrB_SUCCESS, true, &(wf_finding){0});
}

/* ---- Building ---- */

typedef struct {
    GrB_Index row, col;
    const void *value;
    int64_t number; /* in the input */
} tuple;

typedef struct {
    _Alignas(max_align_t) char bytes[WF_MAX_TYPE_SIZE];
} room;

static int by_position(const void *x, const void *y) {
    const tuple *a = x, *b = y;
    if (a->row != b->row) return a->row < b->row ? -1 : 1;
    return a->col != b->col ? (a->col < b->col ? -1 : 1) : (a->number > b->number) - (a->number < b->number);
}

/* Folds the run of equal positions that starts at t, and returns its end. */
static const tuple *fold(room *sum, GrB_Type *sum_type, const tuple *t, const tuple *end, GrB_Type type,
                         GrB_BinaryOp dup) {
    room next, before;
    const tuple *first = t;
    wf_cast(sum, *sum_type = dup ? dup->ztype : type, t->value, type, 1);
    while (++t < end && t->row == first->row && t->col == first->col) {
        if (!dup) continue;
        memcpy(&before, sum, dup->ztype->size);
        wf_cast(&next, dup->ztype, t->value, type, 1);
        wf_apply_binary(dup, sum, &before, 1, &next, 1, 1);
    }
    return t;
}

static GrB_Info compare_with_tuples(wf_finding *finding, wf_store *result, tuple *tuples, int64_t count,
                                    GrB_Type type, GrB_BinaryOp dup) {
    GrB_Info info;
    wf_store *copy = NULL, *got = NULL;
    int64_t expected = 0;
    WEFT_TRY(wf_snapshot(&copy, result));
    WEFT_TRY(wf_store_as_sorted(&got, copy));
    qsort(tuples, (size_t)count, sizeof *tuples, by_position);
    for (const tuple *t = tuples, *next; t < tuples + count; t = next, expected++) {
        room sum, value;
        GrB_Type sum_type;
        next = fold(&sum, &sum_type, t, tuples + count, type, dup);
        wf_cast(&value, got->type, &sum, sum_type, 1);
        int64_t place = wf_store_find(got, t->row, t->col);
        const void *found = place < 0 ? NULL : wf_store_value(got, place);
        bool chosen = dup && next - t > 1 && (dup->code == WF_OP_ANY || dup->ztype->code == GrB_UDT_CODE);
        if (!found || !wf_same_value(found, &value, got->type))
            wf_finding_note(finding, found && chosen ? WF_UNDECIDED : WF_DIFFERS, t->row, t->col, found,
                            &value, got->type);
    }
    if (got->nvals != expected)
        wf_finding_note(finding, WF_DIFFERS, 0, 0, &(int64_t){got->nvals}, &expected, GrB_INT64);
done:
    wf_store_release(got);
    wf_store_release(copy);
    return info;
}

static GrB_Index index_at(const void *indices, int64_t k, bool narrow) {
    return !indices ? 0 : narrow ? ((const uint32_t *)indices)[k] : ((const GrB_Index *)indices)[k];
}

void wf_validate_build(const char *name, wf_store *result, const wf_tuples *given) {
    if (!wf_validation_is_on()) return;
    const wf_tuple_run *runs = given->runs, *end = runs + given->run_count;
    wf_finding finding = {.verdict = WF_AGREES};
    int64_t count = 0;
    for (const wf_tuple_run *run = runs; run < end; run++)
        count += run->count;
    tuple *tuples = wf_alloc((size_t)count, (1 + (size_t)given->mirror) * sizeof *tuples);
    count = 0;
    for (const wf_tuple_run *run = runs; tuples && run < end; run++)
        for (int64_t k = 0; k < run->count; k++) {
            tuple t = {index_at(run->rows, k, given->narrow), index_at(run->cols, k, given->narrow),
                       given->iso_value ? given->iso_value
                                        : (const char *)run->values + k * given->type->size,
                       count};
            tuples[count++] = t;
            if (given->mirror && t.row != t.col) tuples[count++] = (tuple){t.col, t.row, t.value, t.number};
        }
    GrB_Info info = tuples ? compare_with_tuples(&finding, result, tuples, count, given->type,
                                                 given->iso_value ? NULL : given->dup)
                           : GrB_OUT_OF_MEMORY;
    wf_free(tuples);
    conclude(name, "build", info, &finding);
}

void wf_validate_move(const char *name, wf_store *result, wf_store *input, wf_move_function move,
                      const void *context) {
    if (!wf_validation_is_on()) return;
    GrB_Info info;
    wf_finding finding = {.verdict = WF_AGREES};
    wf_store *copy = NULL, *A = NULL;
    tuple *tuples = NULL;
    int64_t count = 0;
    WEFT_TRY(wf_snapshot(&copy, input));
    WEFT_TRY(wf_store_as_csr(&A, copy));
    WF_TRY_ALLOC(tuples = wf_alloc((size_t)A->nvals, sizeof *tuples));
    for (int64_t r = 0; r < wf_stored_rows(A); r++)
        for (int64_t p = A->ptr[r]; p < A->ptr[r + 1]; p++) {
            tuples[count] = (tuple){wf_true_row(A, r), wf_true_col(A, p), wf_store_value(A, p), p};
            count += move(&tuples[count].row, &tuples[count].col, context);
        }
    WEFT_TRY(compare_with_tuples(&finding, result, tuples, count, A->type, NULL));
done:
    conclude(name, "move", info, &finding);
    wf_free(tuples);
    wf_store_release(A);
    wf_store_release(copy);
}

/* ---- Joins, by backtracking ---- */

typedef struct {
    const weft_join_step *steps;
    int width;
    wf_store *links[WEFT_MAX_JOIN][WEFT_MAX_JOIN], *domains[WEFT_MAX_JOIN]; /* sorted copies */
    GrB_Index x[WEFT_MAX_JOIN];
    uint64_t most; /* tuples to find */
    wf_join_digest found;
} backtracking;

void wf_join_digest_add(wf_join_digest *digest, const GrB_Index *indices, uint64_t count) {
    for (uint64_t k = 0; k < count; k++)
        digest->hash = (digest->hash ^ digest->hash >> 29 ^ indices[k]) * UINT64_C(0x9e3779b97f4a7c15) + 1;
}

static bool fits(const backtracking *b, int k) {
    const GrB_Index *x = b->x;
    for (int j = 0; j < k; j++)
        if ((b->steps[k].below >> j & 1 && x[k] >= x[j]) || (b->steps[k].differs >> j & 1 && x[k] == x[j]) ||
            (b->links[k][j] && wf_store_find(b->links[k][j], x[j], x[k]) < 0))
            return false;
    return !b->domains[k] || wf_store_find(b->domains[k], 0, x[k]) >= 0;
}

static void backtrack(backtracking *b, int k, GrB_Index n) {
    if (k == b->width) {
        wf_join_digest_add(&b->found, b->x, (uint64_t)k);
        b->found.count++;
        return;
    }
    const wf_store *source =
        NULL; /* has the shortest of the linked rows; the first place takes every index */
    int64_t first = 0, count = k == 0 ? (int64_t)n : INT64_MAX;
    for (int j = 0; j < k; j++) {
        const wf_store *link = b->links[k][j];
        if (!link) continue;
        int64_t r =
            link->row_ids ? wf_lower_bound_u64(link->row_ids, link->row_id_count, b->x[j]) : (int64_t)b->x[j];
        if (r == wf_stored_rows(link) || wf_true_row(link, r) != b->x[j]) return;
        if (link->ptr[r + 1] - link->ptr[r] >= count) continue;
        count = link->ptr[r + 1] - link->ptr[r];
        first = link->ptr[r];
        source = link;
    }
    for (int64_t c = 0; c < count && b->found.count < b->most; c++) {
        b->x[k] = source ? wf_true_col(source, first + c) : (GrB_Index)c;
        if (fits(b, k)) backtrack(b, k + 1, n);
    }
}

static GrB_Info copy_sorted(wf_store **out, void *handle) {
    if (!handle) return GrB_SUCCESS;
    GrB_Info info;
    wf_store *held = NULL, *copy = NULL;
    WEFT_TRY(wf_object_pin(&held, WF_OBJECT(handle)));
    WEFT_TRY(wf_snapshot(&copy, held));
    WEFT_TRY(wf_store_as_sorted(out, copy));
done:
    wf_store_release(copy);
    wf_store_release(held);
    return info;
}

void wf_validate_join(const char *kernel, const weft_join_step *steps, int width, GrB_Index n,
                      wf_join_digest got) {
    if (!wf_validation_is_on()) return;
    GrB_Info info = GrB_SUCCESS;
    wf_finding finding = {.verdict = WF_AGREES};
    backtracking b = {steps, width, .most = got.stopped ? got.count : UINT64_MAX};
    for (int k = 0; k < width; k++) {
        WEFT_TRY(copy_sorted(&b.domains[k], steps[k].domain));
        for (int j = 0; j < k; j++)
            WEFT_TRY(copy_sorted(&b.links[k][j], steps[k].link[j]));
    }
    backtrack(&b, 0, n);
    if (got.count != b.found.count || (got.listed && got.hash != b.found.hash)) {
        finding.verdict = WF_DIFFERS;
        snprintf(finding.got, sizeof finding.got, "%" PRIu64 "%s tuples", got.count,
                 got.count == b.found.count ? " other" : "");
        snprintf(finding.expected, sizeof finding.expected, "%" PRIu64 " tuples", b.found.count);
    }
done:
    conclude("weft_join", kernel, info, &finding);
    for (int k = 0; k < width; k++) {
        wf_store_release(b.domains[k]);
        for (int j = 0; j < k; j++)
            wf_store_release(b.links[k][j]);
    }
}
