/* Checks the calls that are no jobs (building, moving or converting entries, joins) against plain loops on
 * one thread. */
#include "validation/parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/object.h"

#include <inttypes.h>
#include <stdlib.h>

static void conclude(const char *name, const char *kernel, GrB_Info info, const wf_finding *finding) {
    wf_job call = {WF_NO_JOB, name, .report = &(wf_report){.kernel = kernel}};
    wf_validate_conclude(&call, NULL, wf_cpu_backend.name, info, false, finding);
}

/* ---- Results that a loop lists entry by entry ---- */

typedef struct {
    GrB_Index row, col;
    const void *value;
    int64_t number; /* in the input */
} tuple;

typedef struct {
    _Alignas(max_align_t) char bytes[WF_MAX_TYPE_SIZE];
} room;

struct wf_listing {
    tuple *tuples; /* NULL while counting */
    int64_t count;
    wf_finding finding;
};

void wf_expect_entry(wf_listing *l, GrB_Index row, GrB_Index col, const void *value) {
    if (l->tuples) l->tuples[l->count] = (tuple){row, col, value, l->count};
    l->count++;
}

void wf_expect_order(wf_listing *l, GrB_Index row, GrB_Index col, bool in_order) {
    if (!in_order && l->finding.verdict != WF_DIFFERS)
        l->finding = (wf_finding){WF_DIFFERS, row, col, "out of order", "in order"};
}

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

/* A sorted copy, which leaves no cache of s's behind but the snapshot. */
static GrB_Info copy_sorted(wf_store **out, wf_store *s) {
    wf_store *copy = NULL;
    WF_RETURN_IF_FAILED(wf_snapshot(&copy, s));
    GrB_Info info = wf_store_as_sorted(out, copy);
    wf_store_release(copy);
    return info;
}

static void compare_with_listing(wf_listing *l, const wf_store *got, GrB_Type type, GrB_BinaryOp dup) {
    wf_finding *finding = &l->finding;
    int64_t expected = 0;
    qsort(l->tuples, (size_t)l->count, sizeof *l->tuples, by_position);
    for (const tuple *t = l->tuples, *end = t + l->count, *next; t < end; t = next, expected++) {
        room sum, value;
        GrB_Type sum_type;
        next = fold(&sum, &sum_type, t, end, type, dup);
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
}

void wf_validate_entries(const char *name, wf_store *result, wf_expectation expected) {
    if (!wf_validation_is_on()) return;
    GrB_Info info;
    wf_listing listing = {0};
    wf_store *got = NULL;
    wf_memory_bypass(true);
    WEFT_TRY(copy_sorted(&got, result));
    expected.list(&listing, expected.context);
    WF_TRY_ALLOC(listing.tuples = wf_alloc((size_t)listing.count, sizeof *listing.tuples));
    listing.count = 0;
    expected.list(&listing, expected.context);
    compare_with_listing(&listing, got, expected.type, expected.dup);
done:
    conclude(name, name, info, &listing.finding);
    wf_memory_bypass(false);
    wf_free(listing.tuples);
    wf_store_release(got);
}

static GrB_Index index_at(const GrB_Index *indices, int64_t k) {
    return indices ? indices[k] : 0;
}

static void list_tuples(wf_listing *listing, const void *context) {
    const wf_tuples *given = context;
    for (const wf_tuple_run *run = given->runs; run < given->runs + given->run_count; run++)
        for (int64_t k = 0; k < run->count; k++) {
            GrB_Index i = index_at(run->rows, k), j = index_at(run->cols, k);
            const void *value =
                given->iso_value ? given->iso_value : (const char *)run->values + k * given->type->size;
            wf_expect_entry(listing, i, j, value);
        }
}

void wf_validate_build(const char *name, wf_store *result, const wf_tuples *given) {
    wf_validate_entries(
        name, result,
        (wf_expectation){list_tuples, given, given->type, given->iso_value ? NULL : given->dup});
}

typedef struct {
    wf_store *A;
    wf_move_function move;
    const void *context;
} moving;

static void list_moved(wf_listing *listing, const void *context) {
    const moving *m = context;
    for (int64_t r = 0; r < wf_stored_rows(m->A); r++)
        for (int64_t p = m->A->ptr[r]; p < m->A->ptr[r + 1]; p++) {
            GrB_Index i = wf_true_row(m->A, r), j = wf_true_col(m->A, p);
            if (m->move(&i, &j, m->context)) wf_expect_entry(listing, i, j, wf_store_value(m->A, p));
        }
}

void wf_validate_move(const char *name, wf_store *result, wf_store *input, wf_move_function move,
                      const void *context) {
    if (!wf_validation_is_on()) return;
    moving m = {NULL, move, context};
    wf_memory_bypass(true);
    GrB_Info info = copy_sorted(&m.A, input);
    wf_memory_bypass(false);
    if (info == GrB_SUCCESS)
        wf_validate_entries(name, result, (wf_expectation){list_moved, &m, input->type, NULL});
    else
        conclude(name, name, info, &(wf_finding){0});
    wf_store_release(m.A);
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
        int64_t r = wf_store_find_row(link, b->x[j]);
        if (r < 0) return;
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

static GrB_Info copy_object(wf_store **out, wf_object *object) {
    if (!object) return GrB_SUCCESS;
    wf_store *held = NULL;
    WF_RETURN_IF_FAILED(wf_object_pin(&held, object));
    GrB_Info info = copy_sorted(out, held);
    wf_store_release(held);
    return info;
}

void wf_validate_join(const char *kernel, const weft_join_step *steps, int width, GrB_Index n,
                      wf_join_digest got) {
    if (!wf_validation_is_on()) return;
    GrB_Info info = GrB_SUCCESS;
    wf_finding finding = {.verdict = WF_AGREES};
    backtracking b = {steps, width, .most = got.stopped ? got.count : UINT64_MAX};
    wf_memory_bypass(true);
    for (int k = 0; k < width; k++) {
        WEFT_TRY(copy_object(&b.domains[k], WF_OBJECT(steps[k].domain)));
        for (int j = 0; j < k; j++)
            WEFT_TRY(copy_object(&b.links[k][j], WF_OBJECT(steps[k].link[j])));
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
    wf_memory_bypass(false);
    for (int k = 0; k < width; k++) {
        wf_store_release(b.domains[k]);
        for (int j = 0; j < k; j++)
            wf_store_release(b.links[k][j]);
    }
}
