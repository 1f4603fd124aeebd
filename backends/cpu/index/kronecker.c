/* T(ia mb + ib, ja nb + jb) = A(ia, ja) op B(ib, jb), for B of mb rows and nb columns. */
#include "backends/cpu/index/index.h"

typedef struct {
    wf_combiner c;
    wf_store *T;
} kronecker;

static int64_t offset_rows(void *context, int64_t first, int64_t end) {
    const kronecker *k = context;
    const wf_store *A = k->c.A, *B = k->c.B;
    for (int64_t i = first; i < end; i++) {
        int64_t ia = i / (int64_t)B->nrows, ib = i % (int64_t)B->nrows;
        k->T->ptr[i + 1] = A->ptr[ia] * B->nvals + (A->ptr[ia + 1] - A->ptr[ia]) * B->ptr[ib + 1];
    }
    return 0;
}

static int64_t fill_rows(void *context, int64_t first, int64_t end) {
    const kronecker *k = context;
    const wf_store *A = k->c.A, *B = k->c.B;
    wf_store *T = k->T;
    int64_t a[WF_BLOCK], b[WF_BLOCK], n = 0, p = T->ptr[first];
    for (int64_t i = first; i < end; i++) {
        int64_t ia = i / (int64_t)B->nrows, ib = i % (int64_t)B->nrows;
        for (int64_t pa = A->ptr[ia]; pa < A->ptr[ia + 1] && p < T->ptr[i + 1]; pa++)
            for (int64_t pb = B->ptr[ib]; pb < B->ptr[ib + 1]; pb++) {
                T->col[p++] = (uint32_t)(A->col[pa] * B->ncols + B->col[pb]);
                a[n] = pa;
                b[n++] = pb;
                if (n < WF_BLOCK && p < T->ptr[end]) continue;
                if (!T->iso) wf_cpu_combine(wf_store_value(T, p - n), &k->c, a, b, n);
                n = 0;
            }
    }
    return 0;
}

GrB_Info wf_cpu_kronecker(wf_store **out, const wf_job *job) {
    GrB_Info info;
    wf_store *A = NULL, *B = NULL;
    WEFT_TRY(wf_store_oriented(&A, job->A, job->transpose_a, false));
    WEFT_TRY(wf_store_oriented(&B, job->B, job->transpose_b, false));
    kronecker k = {.c = {.op = job->op.binary, .type = job->op.binary->ztype, .A = A, .B = B}};
    wf_buffer value;
    bool iso = wf_cpu_combines_to_iso(&value, &k.c, false);
    /* The entries are at most nrows ncols, which is below 2^62. */
    WF_TRY_ALLOC(k.T = wf_store_new_csr(k.c.type, job->nrows, job->ncols, A->nvals * B->nvals, iso));
    if (iso) memcpy(k.T->val, &value, k.c.type->size);
    k.T->unsorted = A->unsorted || B->unsorted;
    wf_run_range((int64_t)job->nrows, 4, offset_rows, &k);
    wf_run_rows(k.T->ptr, (int64_t)job->nrows, fill_rows, &k);
    *out = k.T;
done:
    wf_store_release(B);
    wf_store_release(A);
    return info;
}
