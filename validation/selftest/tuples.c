/* The checks of building and of joins. */
#include "backends/gpu/tuples/tuples.h"
#include "base/error.h"
#include "base/memory.h"
#include "validation/selftest/checks.h"

GrB_Info wf_check_build(wf_store **result, wf_gpu *gpu, const wf_job *job) {
    GrB_Info info = GrB_SUCCESS;
    wf_store *A = job->A;
    int64_t n = 2 * A->nvals;
    GrB_Index *rows = wf_alloc(n, sizeof *rows), *cols = wf_alloc(n, sizeof *cols);
    int16_t *values = wf_alloc(n, sizeof *values);
    WF_TRY_ALLOC(rows && cols ? values : NULL);
    WEFT_TRY(wf_store_tuples(A, cols, rows, values, GrB_INT16));
    WEFT_TRY(wf_store_tuples(A, rows + A->nvals, cols + A->nvals, values + A->nvals, GrB_INT16));
    wf_tuples tuples = {&(wf_tuple_run){rows, cols, values, n}, 1, .type = GrB_INT16, .dup = GrB_PLUS_INT16};
    if (!gpu)
        info = wf_store_build(result, GrB_INT16, A->nrows, A->ncols, &tuples);
    else if (!(*result = wf_gpu_build(gpu, job->report, GrB_INT16, A->nrows, A->ncols, &tuples)))
        info = weft_fail(GrB_PANIC, "the device did not do it");
done:
    wf_free(rows);
    wf_free(cols);
    wf_free(values);
    return info;
}

/* The result has the tuples' number, and a hash of them in their order. */
enum { WIDTH = 3, TABLE = 256 };

typedef struct {
    uint64_t *digest;
    uint32_t table[TABLE * WIDTH];
} listing;

static GrB_Info take_tuples(int64_t count, double progress, void *context) {
    (void)progress;
    listing *l = context;
    l->digest[0] += (uint64_t)count;
    for (int64_t p = 0; p < count * WIDTH; p++)
        l->digest[1] = l->digest[1] * 1000003 + l->table[p];
    return GrB_SUCCESS;
}

static void join_plainly(listing *l, const wf_store *A, const wf_store *domain) {
    for (uint32_t i = 0; i < A->nrows; i++)
        for (int64_t p = A->ptr[i]; p < A->ptr[i + 1] && A->col[p] < i; p++)
            for (int64_t q = A->ptr[A->col[p]]; q < A->ptr[A->col[p] + 1]; q++) {
                uint32_t k = A->col[q];
                if (k == i || wf_store_find(A, i, k) < 0 || wf_store_find(domain, 0, k) < 0) continue;
                l->table[0] = i, l->table[1] = A->col[p], l->table[2] = k;
                take_tuples(1, 0, l);
            }
}

GrB_Info wf_check_join(wf_store **result, wf_gpu *gpu, const wf_job *job) {
    wf_store *A = job->A;
    const wf_join_stage stages[WIDTH] = {
        {0},
        {.place = 1, .link_count = 1, .links = {{0, NULL, A}}, .below = 1},
        {.place = 2, .link_count = 2, .links = {{0, NULL, A}, {1, NULL, A}}, .domain = job->B, .differs = 1}};
    if (!(*result = wf_store_new_dense(GrB_UINT64, 2, WF_FULL, false))) return GrB_OUT_OF_MEMORY;
    listing l = {.digest = (*result)->val};
    l.digest[0] = l.digest[1] = 0;
    wf_gpu_join join = {stages, WIDTH, (int64_t)A->nrows, l.table, TABLE, take_tuples, &l, job->report};
    if (gpu) return wf_gpu_walk(gpu, &join);
    join_plainly(&l, A, job->B);
    return l.digest[0] ? GrB_SUCCESS : weft_fail(GrB_PANIC, "the check has no tuples to compare");
}
