/* Narrowing: a large operand is replaced by a hypersparse store of the entries that the result depends on. So
 * a small operand beside it is not expanded to its rows, a mask limits the work, and its edits stay pending.
 */
#include "base/memory.h"
#include "matrix/reindex.h"
#include "operations/call/dispatch.h"
#include "operations/call/operands.h"

#define TRACED_FROM 65536 /* a merge into fewer entries counts as part of the call that needs it */

void wf_trace_edits(const char *operation, const char *kernel, double start) {
    if (!wf_settings.trace) return;
    wf_trace(
        &(weft_trace_event){operation, wf_cpu_backend.name, kernel, "", "", .seconds = wf_seconds() - start});
}

GrB_Info wf_operand_settle(wf_operand *o) {
    if (!o->view.pending) return GrB_SUCCESS;
    wf_store *merged = NULL;
    double start = wf_seconds();
    WF_RETURN_IF_FAILED(wf_object_pin_any(&merged, o->object));
    if (o->view.store->nvals >= TRACED_FROM) wf_trace_edits("pending edits", "merge", start);
    wf_store_release(o->view.store);
    o->view = (wf_view){merged, false, merged->nvals};
    return GrB_SUCCESS;
}

static bool is_few_beside(int64_t entries, const wf_operand *large) {
    return large->object && large->view.store->on_host && wf_is_few(entries, wf_operand_burden(large));
}

static GrB_Info add_positions(wf_entry_list *positions, wf_operand *o, bool transposed) {
    WF_RETURN_IF_FAILED(wf_operand_settle(o));
    WF_RETURN_IF_FAILED(wf_entries_add_store(positions, o->view.store));
    if (transposed) wf_entries_transpose(positions);
    return GrB_SUCCESS;
}

/* Ends a read of some of an operand's entries, whose outcome is `info`. */
static GrB_Info take_part(GrB_Info info, wf_operands *all, wf_operand *o, wf_entry_list *part) {
    wf_store *store = NULL;
    if (info == GrB_SUCCESS) info = wf_entries_to_store(&store, part, o->object->nrows, o->object->ncols);
    wf_entries_free(part);
    if (info != GrB_SUCCESS) return info == GrB_NO_VALUE ? GrB_SUCCESS : info;
    wf_store_release(o->view.store);
    *o = (wf_operand){.view = {store, false, store->nvals}};
    all->narrowed = true;
    return GrB_SUCCESS;
}

static GrB_Info keep_positions(wf_operands *all, wf_operand *o, wf_entry_list positions, bool transposed) {
    if (!is_few_beside(positions.count, o)) return GrB_SUCCESS;
    wf_entry_list part = {.type = o->object->type};
    if (transposed) wf_entries_transpose(&positions);
    return take_part(wf_object_read_at(&part, o->object, &positions), all, o, &part);
}

static GrB_Info keep_lines(wf_operands *all, wf_operand *o, bool columns, const GrB_Index *list,
                           int64_t count) {
    if (!is_few_beside(count, o)) return GrB_SUCCESS;
    wf_id_set lines = {0};
    wf_entry_list part = {.type = o->object->type};
    GrB_Info info = wf_id_set_add(&lines, list, count);
    if (info == GrB_SUCCESS)
        info = wf_object_read_lines(&part, o->object, columns, lines, wf_most_few(wf_operand_burden(o)));
    wf_free(lines.ids);
    return take_part(info, all, o, &part);
}

/* Keeps the rows or columns of `o` that are the rows or columns in which `guide` has entries. */
static GrB_Info keep_lines_of(wf_operands *all, wf_operand *o, bool columns, wf_operand *guide,
                              bool its_columns) {
    if (!is_few_beside(guide->view.entries, o)) return GrB_SUCCESS;
    wf_entry_list at = {0};
    GrB_Info info = add_positions(&at, guide, its_columns);
    if (info == GrB_SUCCESS) info = keep_lines(all, o, columns, at.rows, at.count);
    wf_entries_free(&at);
    return info;
}

/* ---- Operations whose every entry comes from one entry of each operand ---- */

static GrB_Info keep_intersection(wf_operands *o, wf_operand *large, wf_operand *small) {
    if (!is_few_beside(small->view.entries, large)) return GrB_SUCCESS;
    wf_entry_list at = {0};
    GrB_Info info = add_positions(&at, small, o->job->transpose_a != o->job->transpose_b);
    if (info == GrB_SUCCESS) info = keep_positions(o, large, at, false);
    wf_entries_free(&at);
    return info;
}

/* Turns positions of the result into those that an operand has to be read at. */
static void trace_back(wf_entry_list *at, const wf_job *job, wf_shape block, bool second) {
    const wf_job_region region = wf_region_of(job);
    for (int64_t k = 0; k < at->count; k++) {
        GrB_Index *i = &at->rows[k], *j = &at->cols[k];
        if (region.rows.list) *i = region.rows.list[*i];
        if (region.cols.list) *j = region.cols.list[*j];
        if (job->kind != WF_JOB_KRONECKER) continue;
        *i = second ? *i % block.nrows : *i / block.nrows;
        *j = second ? *j % block.ncols : *j / block.ncols;
    }
}

static GrB_Info keep_admitted(wf_operands *o, wf_operand *large, bool transposed, wf_shape block) {
    if (!is_few_beside(wf_admitted(o), large)) return GrB_SUCCESS;
    wf_entry_list at = {0};
    GrB_Info info = add_positions(&at, &o->mask, false);
    if (large != &o->C) trace_back(&at, o->job, block, large == &o->B);
    if (info == GrB_SUCCESS) info = keep_positions(o, large, at, transposed);
    wf_entries_free(&at);
    return info;
}

static GrB_Info narrow_to_mask(wf_operands *o) {
    wf_shape block = o->B.object ? wf_shape_of(o->B.object, o->job->transpose_b) : (wf_shape){1, 1};
    WF_RETURN_IF_FAILED(keep_admitted(o, &o->A, o->job->transpose_a, block));
    return keep_admitted(o, &o->B, o->job->transpose_b, block);
}

/* ---- Operations that read rows or columns ---- */

/* The kernels read just the rows that they need of a CSR store, but would first merge or convert these. */
static bool needs_preparing(const wf_operand *o) {
    wf_store *s = o->view.store;
    return o->view.pending || (wf_store_is_dense_matrix(s) && !wf_store_cache(s, WF_CACHE_OTHER_LAYOUT));
}

static GrB_Info narrow_extraction(wf_operands *o) {
    const wf_job *job = o->job;
    WF_RETURN_IF_FAILED(narrow_to_mask(o));
    if (!needs_preparing(&o->A) && wf_store_is_plain(o->A.view.store)) return GrB_SUCCESS;
    wf_indices rows = job->transpose_a ? job->region.cols : job->region.rows,
               cols = job->transpose_a ? job->region.rows : job->region.cols;
    if (rows.list) WF_RETURN_IF_FAILED(keep_lines(o, &o->A, false, rows.list, (int64_t)rows.count));
    bool by_columns = cols.list && (!rows.list || o->A.view.store->nrows == 1);
    return by_columns ? keep_lines(o, &o->A, true, cols.list, (int64_t)cols.count) : GrB_SUCCESS;
}

/* A product as left times right, where a vector is always the left operand. */
typedef struct {
    wf_operand *left, *right;
    bool left_transposed, right_transposed;
} product;

static product product_of(const wf_operands *operands) {
    wf_operands *o = (wf_operands *)operands;
    const wf_job *job = o->job;
    if (job->kind == WF_JOB_MXV) return (product){&o->B, &o->A, false, !job->transpose_a};
    return (product){&o->A, &o->B, job->transpose_a, job->transpose_b};
}

/* A hypersparse matrix is compacted for products once narrowing it has cost as much. */
static bool awaits_compacting(const wf_operand *o) {
    wf_store *s = o->view.store;
    return o->object && wf_store_needs_compacting(s) && !wf_store_cache(s, WF_CACHE_COMPACT) &&
           !wf_store_cache_has_paid(s, WF_CACHE_COMPACT, wf_edit_costs.least_weight, wf_store_weight(s));
}

static GrB_Info narrow_product(wf_operands *o) {
    product p = product_of(o);
    bool masked = wf_admitted(o) >= 0, matrices = o->job->kind != WF_JOB_MXV && o->job->kind != WF_JOB_VXM;
    /* Aligning a hypersparse matrix would translate all of the left operand, however little the mask admits.
     */
    bool by_mask = needs_preparing(p.right) || wf_store_needs_compacting(p.right->view.store);
    if (masked && matrices) WF_RETURN_IF_FAILED(keep_lines_of(o, p.left, p.left_transposed, &o->mask, false));
    if (masked && p.right_transposed && (matrices || by_mask))
        WF_RETURN_IF_FAILED(keep_lines_of(o, p.right, false, &o->mask, true));
    if (needs_preparing(p.right) || (!p.right_transposed && awaits_compacting(p.right)))
        WF_RETURN_IF_FAILED(keep_lines_of(o, p.right, p.right_transposed, p.left, !p.left_transposed));
    if (masked && !p.right_transposed && by_mask)
        WF_RETURN_IF_FAILED(keep_lines_of(o, p.right, true, &o->mask, true));
    if (!needs_preparing(p.left) && wf_store_is_plain(p.right->view.store)) return GrB_SUCCESS;
    return keep_lines_of(o, p.left, !p.left_transposed, p.right, p.right_transposed);
}

GrB_Info wf_narrow_operands(wf_operands *o) {
    if (o->job->replace)
        WF_RETURN_IF_FAILED(
            o->job->kind == WF_JOB_MXM_REDUCE ? GrB_SUCCESS : keep_admitted(o, &o->C, false, (wf_shape){0}));
    switch (o->job->kind) {
    case WF_JOB_MXM:
    case WF_JOB_MXM_REDUCE:
    case WF_JOB_MXV:
    case WF_JOB_VXM: return narrow_product(o);
    case WF_JOB_EWISE_MULT:
        WF_RETURN_IF_FAILED(narrow_to_mask(o));
        WF_RETURN_IF_FAILED(keep_intersection(o, &o->A, &o->B));
        return keep_intersection(o, &o->B, &o->A);
    case WF_JOB_EWISE_ADD:
    case WF_JOB_APPLY:
    case WF_JOB_SELECT:
    case WF_JOB_COPY:
    case WF_JOB_KRONECKER: return narrow_to_mask(o);
    case WF_JOB_EXTRACT: return narrow_extraction(o);
    case WF_JOB_REDUCE_ROWS:
        return wf_admitted(o) < 0 ? GrB_SUCCESS
                                  : keep_lines_of(o, &o->A, o->job->transpose_a, &o->mask, true);
    default: return GrB_SUCCESS;
    }
}

/* The entries in so many rows or columns of average length. A narrowed operand has only those that count. */
static int64_t entries_in_lines(const wf_operand *o, bool columns, int64_t lines) {
    const wf_store *s = o->view.store;
    if (o->view.entries < 0 || lines < 0) return -1;
    int64_t length = columns && !s->row_ids ? wf_stored_cols(s) : wf_stored_rows(s);
    double entries = (double)lines * (1 + (double)o->view.entries / (double)WF_MAX(length, 1));
    return entries < INT32_MAX ? (int64_t)entries : -1;
}

int64_t wf_estimate_result(const wf_operands *o) {
    const wf_job *job = o->job;
    int64_t a = o->A.view.entries, b = o->B.view.entries;
    switch (job->kind) {
    case WF_JOB_MXM:
    case WF_JOB_MXV:
    case WF_JOB_VXM: {
        product p = product_of(o);
        return entries_in_lines(p.right, p.right_transposed, p.left->view.entries);
    }
    case WF_JOB_EWISE_ADD: return a < 0 || b < 0 ? -1 : a + b;
    case WF_JOB_EWISE_MULT: return WF_MIN(a, b);
    case WF_JOB_APPLY:
    case WF_JOB_SELECT:
    case WF_JOB_COPY:
    case WF_JOB_REDUCE_ROWS: return a;
    case WF_JOB_EXTRACT:
        if (!job->region.rows.list)
            return job->region.cols.count < INT32_MAX && job->nrows == 1 ? (int64_t)job->ncols : a;
        return entries_in_lines(&o->A, job->transpose_a, (int64_t)job->region.rows.count);
    default: return -1;
    }
}

GrB_Info wf_narrow_mask(wf_operands *o) {
    GrB_Info info;
    wf_entry_list at = {0};
    WEFT_TRY(add_positions(&at, &o->A, o->job->transpose_a));
    if (o->C.view.store) WEFT_TRY(add_positions(&at, &o->C, false));
    WEFT_TRY(keep_positions(o, &o->mask, at, false));
done:
    wf_entries_free(&at);
    return info;
}
