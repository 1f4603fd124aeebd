/* weft_vector_argsort: the positions of a vector's entries in the order of their values, by a radix sort. */
#include "backends/cpu/index/index.h"

#include "base/sort.h"

#include <math.h>

typedef struct {
    const wf_store *u;
    const wf_job *job;
    uint64_t *keys;
    int64_t *positions;
} key_maker;

/* Keys whose unsigned order is the wanted one. */
static void make_keys(const void *context, const wf_entries *e) {
    const key_maker *m = context;
    const uint64_t sign = UINT64_C(1) << 63, flip = m->job->descending ? ~UINT64_C(0) : 0;
    GrB_Type type = m->u->type;
    bool real = type == GrB_FP32 || type == GrB_FP64;
    wf_buffer buffer;
    const void *x = wf_cpu_read_entries(&buffer,
                                        real                 ? GrB_FP64
                                        : type == GrB_UINT64 ? type
                                                             : GrB_INT64,
                                        m->u, e);
    for (int64_t k = 0; k < e->n; k++) {
        int64_t at = m->u->iso ? 0 : k;
        uint64_t key;
        if (real) {
            double value = ((const double *)x)[at] + 0.0; /* -0 becomes +0 */
            memcpy(&key, &value, sizeof key);
            key = isnan(value) ? UINT64_MAX : (key & sign ? ~key : key | sign) ^ flip;
        } else {
            key = ((const uint64_t *)x)[at] ^ (type == GrB_UINT64 ? 0 : sign) ^ flip;
        }
        m->keys[e->first + k] = key;
        m->positions[e->first + k] = m->job->col_ids ? (int64_t)m->job->col_ids[e->cols[k]] : e->cols[k];
    }
}

GrB_Info wf_cpu_argsort(wf_store **out, const wf_job *job) {
    GrB_Info info;
    wf_store *u = NULL, *T = NULL;
    key_maker m = {.job = job};
    WEFT_TRY(job->A->layout == WF_FULL ? wf_store_same(&u, job->A) : wf_store_as_sorted(&u, job->A));
    int64_t n = u->nvals;
    bool full = (GrB_Index)n == job->ncols;
    T = full ? wf_store_new_dense(GrB_INT64, job->ncols, WF_FULL, false)
             : wf_store_new_csr(GrB_INT64, 1, job->ncols, n, false);
    m.keys = wf_alloc((size_t)n, sizeof *m.keys);
    WF_TRY_ALLOC(T && m.keys);
    m.u = u;
    m.positions = T->val;
    wf_cpu_visit(u, WF_BLOCK, true, make_keys, &m);
    WEFT_TRY(wf_sort_u64(m.keys, m.positions, n));
    for (int64_t r = 0; !full && r < n; r++)
        T->col[r] = (uint32_t)r;
    if (!full) T->ptr[1] = n;
    *out = wf_store_retain(T);
done:
    wf_free(m.keys);
    wf_store_release(T);
    wf_store_release(u);
    return info;
}
