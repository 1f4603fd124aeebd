/* weft_scatter_reduce of least or greatest values into a full vector, as when trees are hooked together.
 * Few values change what they meet, so threads write those with atomics. Their order matters only to the
 * sign of a zero. */
#include "backends/cpu/index/index.h"

#define COPIED_SHARE 8 /* the output is copied, for a value to at least one position in this many */

typedef struct {
    const wf_job *job;
    wf_store *T;
    atomic_bool *beyond;
} folding;

static inline void load_shared(void *value, const void *place, size_t size) {
    if (size == sizeof(uint32_t))
        memcpy(value, &(uint32_t){__atomic_load_n((const uint32_t *)place, __ATOMIC_RELAXED)}, size);
    else
        memcpy(value, &(uint64_t){__atomic_load_n((const uint64_t *)place, __ATOMIC_RELAXED)}, size);
}

typedef union {
    uint32_t narrow;
    uint64_t wide;
} word;

/* Tries to put z for `old`, and on losing to another thread folds z into what that wrote. */
static inline void fold_shared(void *place, const void *old, const void *z, GrB_BinaryOp op, size_t size) {
    word seen, next;
    memcpy(&seen, old, size);
    memcpy(&next, z, size);
    while (size == sizeof(uint32_t)
               ? !__atomic_compare_exchange_n((uint32_t *)place, &seen.narrow, next.narrow, true,
                                              __ATOMIC_RELAXED, __ATOMIC_RELAXED)
               : !__atomic_compare_exchange_n((uint64_t *)place, &seen.wide, next.wide, true,
                                              __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        wf_apply_binary(op, &next, &seen, 0, z, 0, 1);
}

static inline __attribute__((always_inline)) void
fold_values(const folding *f, const int64_t *index, const void *values, int64_t n, const size_t size) {
    GrB_BinaryOp op = f->job->op.binary;
    void *val = f->T->val;
    uint64_t olds[WF_BLOCK], z[WF_BLOCK];
    uint8_t changed[WF_BLOCK];
    int64_t count = 0;
    for (int64_t k = 0; k < n; k++)
        load_shared(wf_at(olds, k, size), wf_at(val, index[k], size), size);
    wf_apply_binary(op, z, olds, 1, values, !f->job->A->iso, (size_t)n);
    for (int64_t k = 0; k < n; k++) {
        changed[count] = (uint8_t)k;
        count += memcmp(wf_at(olds, k, size), wf_at(z, k, size), size) != 0;
    }
    for (const uint8_t *k = changed; k < changed + count; k++)
        fold_shared(wf_at(val, index[*k], size), wf_at(olds, *k, size), wf_at(z, *k, size), op, size);
}

static void fold_block(const void *context, const wf_entries *e) {
    const folding *f = context;
    wf_buffer indices, buffer;
    const int64_t *index = wf_cpu_read_entries(&indices, GrB_INT64, f->job->B, e);
    const void *values = wf_cpu_read_entries(&buffer, f->T->type, f->job->A, e);
    if (wf_cpu_any_beyond((const GrB_Index *)index, e->n, f->T->ncols))
        *f->beyond = true;
    else if (f->T->type->size == sizeof(uint32_t))
        fold_values(f, index, values, e->n, sizeof(uint32_t));
    else
        fold_values(f, index, values, e->n, sizeof(uint64_t));
}

bool wf_cpu_scatters_onto(const wf_job *job) {
    GrB_BinaryOp op = job->op.binary;
    const wf_store *C = job->C, *index = job->B;
    return (op->code == WF_OP_MIN || op->code == WF_OP_MAX) && op->ztype->size >= sizeof(uint32_t) && C &&
           C->layout == WF_FULL && C->type == op->ztype && job->A->layout == WF_FULL &&
           index->layout == WF_FULL && !index->iso && index->ncols >= C->ncols / COPIED_SHARE;
}

GrB_Info wf_cpu_scatter_onto(wf_store **out, const wf_job *job) {
    GrB_Info info;
    atomic_bool beyond = false;
    folding f = {job, wf_store_alias(job->C), &beyond};
    WF_TRY_ALLOC(f.T);
    WEFT_TRY(wf_store_begin_write(f.T));
    WEFT_TRY(wf_store_expand_values(f.T));
    wf_cpu_visit_at_cost(job->B, WF_BLOCK, false, WF_INDEXED_COST, fold_block, &f);
    if (beyond) WEFT_TRY(wf_cpu_refuse_index(job->ncols));
    job->report->kernel = "scatter onto full";
    *out = wf_store_retain(f.T);
done:
    wf_store_release(f.T);
    return info;
}
