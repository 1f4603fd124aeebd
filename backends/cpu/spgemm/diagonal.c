/* Products with a diagonal matrix, which scale rows or columns and need no accumulator. */
#include "backends/cpu/spgemm/spgemm.h"

static int64_t strays_from_diagonal(void *matrix, int64_t first, int64_t end) {
    const wf_store *s = matrix;
    for (int64_t i = first; i < end; i++) {
        int64_t length = s->ptr[i + 1] - s->ptr[i];
        if (length > 1 || (length == 1 && s->col[s->ptr[i]] != i)) return true;
    }
    return false;
}

bool wf_cpu_is_diagonal(const wf_store *s) {
    if (s->nrows != s->ncols || (GrB_Index)s->nvals > s->nrows || wf_is_dense(s)) return false;
    return !wf_run_range((int64_t)s->nrows, 2, strays_from_diagonal, (void *)s);
}

typedef struct {
    wf_combiner c;
    const wf_store *D;
    bool of_rows;
    uint64_t *keep;
    wf_store *T;
} scaling;

static void test_scaled(const void *context, const wf_entries *e) {
    const scaling *s = context;
    const uint32_t *lines = s->of_rows ? e->rows : e->cols;
    bool kept[WF_BLOCK];
    for (int64_t k = 0; k < e->n; k++)
        kept[k] = s->D->ptr[lines[k] + 1] > s->D->ptr[lines[k]];
    wf_cpu_mark_kept(s->keep, e, kept);
}

static void scale_block(const void *context, const wf_entries *e) {
    const scaling *s = context;
    const uint32_t *lines = s->of_rows ? e->rows : e->cols;
    bool full = (GrB_Index)s->D->nvals == s->D->nrows;
    int64_t entries[WF_BLOCK], factors[WF_BLOCK];
    for (int64_t k = 0; k < e->n; k++) {
        entries[k] = e->first + k;
        factors[k] = full ? lines[k] : s->D->ptr[lines[k]];
    }
    wf_cpu_combine(wf_store_value(s->T, e->first), &s->c, s->of_rows ? factors : entries,
                   s->of_rows ? entries : factors, e->n);
}

GrB_Info wf_cpu_scale(wf_store **out, GrB_BinaryOp multiply, wf_store *A, const wf_store *D, bool of_rows) {
    GrB_Info info;
    wf_store *kept = NULL;
    scaling s = {.D = D, .of_rows = of_rows};
    if ((GrB_Index)D->nvals == D->nrows) {
        kept = wf_store_retain(A);
    } else {
        if ((s.keep = wf_cpu_new_keep(A))) wf_cpu_visit(A, WF_BLOCK, of_rows, test_scaled, &s);
        WEFT_TRY(wf_cpu_keep(&kept, A, s.keep));
    }
    s.c = (wf_combiner){
        .op = multiply, .type = multiply->ztype, .A = of_rows ? D : kept, .B = of_rows ? kept : D};
    wf_buffer value;
    if (wf_cpu_combines_to_iso(&value, &s.c, false)) {
        WEFT_TRY(wf_cpu_constant_on(out, (wf_constant){&value, s.c.type}, kept));
    } else {
        WF_TRY_ALLOC(s.T = wf_store_like(kept, s.c.type, false));
        wf_cpu_visit(kept, WF_BLOCK, of_rows, scale_block, &s);
        *out = s.T;
        info = GrB_SUCCESS;
    }
done:
    wf_store_release(kept);
    return info;
}
