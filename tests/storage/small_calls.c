/* Calls that touch a few entries of a large object. Each gives what the whole job gives, leaves the large
 * store where it is, changes nothing if an allocation fails, and may share its inputs with other threads. */
#include "tests/storage/storage.h"

#include "base/memory.h"
#include "matrix/object.h"

#include <pthread.h>
#include <stdlib.h>

enum { FEW = 4, PLACES = 3000, DEGREE = 4 };

#define RING GrB_PLUS_TIMES_SEMIRING_FP64
#define PLUS GrB_PLUS_FP64

/* A is large and has pending edits. The others are small. */
typedef struct {
    GrB_Index n, rows[FEW], cols[FEW];
    GrB_Matrix A, B, block;
    GrB_Vector few, short_vector, w;
} world;

static world make_world(GrB_Index n) {
    world x = {.n = n};
    GrB_Index step = n / PLACES, rows[PLACES * DEGREE], cols[PLACES * DEGREE];
    double values[PLACES * DEGREE];
    uint64_t seed = 1;
    for (int k = 0; k < PLACES * DEGREE; k++) {
        rows[k] = (GrB_Index)(k / DEGREE) * step;
        cols[k] = k % DEGREE ? random_below(&seed, PLACES) * step : rows[k];
        values[k] = 1 + k % 7;
    }
    OK(GrB_Matrix_new(&x.A, GrB_FP64, n, n));
    OK(GrB_Matrix_new(&x.B, GrB_FP64, n, n));
    OK(GrB_Matrix_new(&x.block, GrB_FP64, FEW, FEW));
    OK(GrB_Vector_new(&x.few, GrB_FP64, n));
    OK(GrB_Vector_new(&x.w, GrB_FP64, n));
    OK(GrB_Vector_new(&x.short_vector, GrB_FP64, FEW));
    OK(GrB_Matrix_build(x.A, rows, cols, values, PLACES * DEGREE, PLUS));
    for (int k = 0; k < FEW; k++) {
        x.rows[k] = (GrB_Index)(700 * (FEW - k)) * step;
        x.cols[k] = k % 2 ? x.rows[k] : (GrB_Index)(5 + k) * step;
        OK(GrB_Matrix_setElement(x.B, k + 1.0, x.rows[k], x.cols[k]));
        OK(GrB_Matrix_setElement(x.block, k + 1.0, k, k / 2));
        OK(GrB_Vector_setElement(x.few, k + 1.0, x.rows[k]));
        OK(GrB_Vector_setElement(x.short_vector, k + 1.0, k / 2));
    }
    OK(GrB_Matrix_setElement(x.A, 9.0, x.rows[0], x.cols[0]));
    OK(GrB_Matrix_removeElement(x.A, x.rows[1], x.rows[1]));
    OK(GrB_Matrix_setElement(x.A, 8.0, x.rows[2], x.rows[0]));
    return x;
}

static void free_world(world *x) {
    GrB_free(&x->A), GrB_free(&x->B), GrB_free(&x->block);
    GrB_free(&x->few), GrB_free(&x->short_vector), GrB_free(&x->w);
}

enum { CALLS = 30 };

static GrB_Info make_call(int call, const world *x) {
    GrB_Matrix A = x->A, B = x->B, block = x->block;
    GrB_Vector few = x->few, w = x->w;
    const GrB_Index n = x->n, *rows = x->rows, *cols = x->cols, i = rows[0];
    GrB_Index nvals;
    switch (call) {
    case 0: return GrB_Matrix_nvals(&nvals, A);
    case 1: return GrB_Row_assign(A, NULL, NULL, few, i, GrB_ALL, n, NULL);
    case 2: return GrB_Col_assign(A, NULL, NULL, few, GrB_ALL, n, i, NULL);
    case 3: return GrB_Col_assign(A, NULL, PLUS, x->short_vector, rows, FEW, i, NULL);
    case 4: return GrB_Row_assign(A, few, NULL, few, i, GrB_ALL, n, GrB_DESC_RS);
    case 5: return GrB_assign(A, NULL, NULL, block, rows, FEW, rows, FEW, NULL);
    case 6: return GrB_assign(A, B, PLUS, block, rows, FEW, cols, FEW, GrB_DESC_SCT0);
    case 7: return GrB_assign(A, A, NULL, 2.0, rows, FEW, cols, FEW, GrB_DESC_S);
    case 8: return GrB_assign(A, B, NULL, 2.0, GrB_ALL, n, GrB_ALL, n, NULL);
    case 9: return GrB_assign(A, NULL, PLUS, B, GrB_ALL, n, GrB_ALL, n, NULL);
    case 10: return GrB_eWiseAdd(A, NULL, NULL, GrB_MINUS_FP64, A, B, NULL);
    case 11: return GrB_apply(A, B, NULL, GrB_AINV_FP64, A, NULL);
    case 12: return GrB_mxm(A, NULL, PLUS, RING, B, A, NULL);
    case 13: return GrB_eWiseMult(B, NULL, NULL, PLUS, A, B, GrB_DESC_T0);
    case 14: return GrB_eWiseAdd(B, B, NULL, PLUS, A, A, GrB_DESC_ST1);
    case 15: return GrB_select(B, B, NULL, GrB_VALUEGT_FP64, A, 2.0, GrB_DESC_RS);
    case 16: return GrB_apply(B, A, NULL, GrB_IDENTITY_FP64, B, GrB_DESC_RSC);
    case 17: return GrB_mxm(B, NULL, NULL, RING, A, B, NULL);
    case 18: return GrB_mxm(B, B, NULL, RING, A, A, GrB_DESC_S);
    case 19: return GrB_mxm(B, B, NULL, RING, A, A, GrB_DESC_ST1);
    case 20: return GrB_mxm(B, A, NULL, RING, B, A, GrB_DESC_RSC);
    case 21: return GrB_transpose(B, B, NULL, A, NULL);
    case 22: return GrB_vxm(w, NULL, NULL, RING, few, A, NULL);
    case 23: return GrB_mxv(w, NULL, NULL, RING, A, few, NULL);
    case 24: return GrB_mxv(w, few, NULL, RING, A, few, NULL);
    case 25: return GrB_reduce(w, few, NULL, GrB_PLUS_MONOID_FP64, A, NULL);
    case 26: return GrB_Col_extract(w, NULL, NULL, A, GrB_ALL, n, i, NULL);
    case 27: return GrB_extract(block, NULL, NULL, A, rows, FEW, rows, FEW, NULL);
    case 28: return GrB_Matrix_removeElement(A, i, i);
    default: return GrB_Matrix_resize(A, n + 1, n + 2);
    }
}

/* Each value, weighted by its position. It leaves edits pending. */
static uint64_t checksum(wf_object *object) {
    wf_store *store = NULL;
    wf_entry_list entries = {.type = GrB_INT64};
    int64_t nvals = 0;
    OK(wf_object_snapshot(&store, object));
    OK(wf_entries_add_store(&entries, store));
    OK(wf_object_count(&nvals, object));
    assert_int_equal(nvals, entries.count);
    uint64_t sum = store->nrows + 3 * store->ncols;
    for (int64_t k = 0; k < entries.count; k++)
        sum =
            (sum * 31 + entries.rows[k]) * 37 + entries.cols[k] * 41 + ((const uint64_t *)entries.values)[k];
    wf_entries_free(&entries);
    wf_store_release(store);
    return sum;
}

static uint64_t checksum_of_outputs(const world *x) {
    return checksum(WF_OBJECT(x->A)) + 3 * checksum(WF_OBJECT(x->B)) + 5 * checksum(WF_OBJECT(x->block)) +
           7 * checksum(WF_OBJECT(x->w));
}

static const GrB_Index sizes[] = {PLACES, 1 << 27, (GrB_Index)1 << 40};

static uint64_t by_whole_jobs(int call, GrB_Index n) {
    wf_edit_tuning usual = wf_edit_costs;
    wf_edit_costs.least_weight = WF_NEVER_FEW;
    world x = make_world(n);
    OK(make_call(call, &x));
    wf_edit_costs = usual;
    uint64_t sum = checksum_of_outputs(&x);
    free_world(&x);
    return sum;
}

static void a_small_call_leaves_the_large_store_where_it_is(void **state) {
    (void)state;
    for (int size = 0; size < 3; size++)
        for (int call = 0; call < CALLS; call++) {
            world x = make_world(sizes[size]);
            wf_store *before = wf_store_retain(WF_OBJECT(x.A)->store);
            OK(make_call(call, &x));
            if (WF_OBJECT(x.A)->store != before)
                fail_msg("call %d at size %d rewrote the matrix", call, size);
            if (checksum_of_outputs(&x) != by_whole_jobs(call, sizes[size]))
                fail_msg("call %d at size %d differs from the whole job", call, size);
            wf_store_release(before);
            free_world(&x);
        }
}

static void a_small_call_that_fails_changes_nothing(void **state) {
    (void)state;
    int64_t live = wf_memory_live_blocks();
    for (int call = 0; call < CALLS; call++) {
        world x = make_world(sizes[call % 3]);
        uint64_t before = checksum_of_outputs(&x);
        GrB_Info info = GrB_OUT_OF_MEMORY;
        for (int successes = 0; info != GrB_SUCCESS; successes++) {
            wf_memory_fail_after(successes);
            info = make_call(call, &x);
            wf_memory_fail_after(-1);
            if (info != GrB_SUCCESS && (info != GrB_OUT_OF_MEMORY || checksum_of_outputs(&x) != before))
                fail_msg("call %d gave %d after %d allocations, or changed its output", call, info,
                         successes);
        }
        assert_int_equal(checksum_of_outputs(&x), by_whole_jobs(call, x.n));
        free_world(&x);
    }
    assert_int_equal(wf_memory_live_blocks(), live);
}

typedef struct {
    const world *x;
    double sum;
    int failures;
} reader;

/* So many reads that one of the threads merges the edits while the others read through them. */
static void *read_often(void *context) {
    reader *r = context;
    GrB_Vector w = NULL;
    GrB_Index nvals = 0;
    r->failures += GrB_Vector_new(&w, GrB_FP64, r->x->n) != GrB_SUCCESS;
    for (int round = 0; round < 40; round++) {
        double value = 0;
        r->failures += GrB_Matrix_nvals(&nvals, r->x->A) != GrB_SUCCESS;
        r->failures +=
            GrB_Matrix_extractElement(&value, r->x->A, r->x->rows[0], r->x->cols[0]) != GrB_SUCCESS;
        r->failures +=
            GrB_vxm(w, NULL, NULL, RING, r->x->few, r->x->A, round % 2 ? GrB_DESC_T1 : NULL) != GrB_SUCCESS;
        r->failures += GrB_reduce(&r->sum, PLUS, GrB_PLUS_MONOID_FP64, w, NULL) != GrB_SUCCESS;
        r->sum += value + (double)nvals;
    }
    GrB_free(&w);
    return NULL;
}

static void threads_read_through_the_edits_until_they_are_merged(void **state) {
    (void)state;
    enum { THREADS = 4 };
    world x = make_world(PLACES), alone = make_world(PLACES);
    reader readers[THREADS], expected = {.x = &alone};
    pthread_t threads[THREADS];
    OK(GrB_wait(alone.A, GrB_MATERIALIZE));
    read_often(&expected);
    for (int t = 0; t < THREADS; t++) {
        readers[t] = (reader){.x = &x};
        assert_int_equal(pthread_create(&threads[t], NULL, read_often, &readers[t]), 0);
    }
    for (int t = 0; t < THREADS; t++) {
        pthread_join(threads[t], NULL);
        assert_true(readers[t].failures == 0 && readers[t].sum == expected.sum);
    }
    assert_null(WF_OBJECT(x.A)->edits);
    free_world(&x);
    free_world(&alone);
}

static void a_small_call_is_validated(void **state) {
    (void)state;
    world x = make_world(PLACES);
    OK(weft_set_validation("cpu"));
    weft_reset_validation();
    OK(make_call(5, &x));
    weft_validation_counts counts = weft_get_validation_counts();
    OK(weft_set_validation("off"));
    assert_true(counts.checked == 1 && counts.differences == 0);
    free_world(&x);
}

int run_small_call_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_small_call_leaves_the_large_store_where_it_is),
                                       cmocka_unit_test(a_small_call_that_fails_changes_nothing),
                                       cmocka_unit_test(threads_read_through_the_edits_until_they_are_merged),
                                       cmocka_unit_test(a_small_call_is_validated)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
