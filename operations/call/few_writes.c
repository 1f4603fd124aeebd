/* C<M>(rows, cols) = accum(C(rows, cols), A) as edits of C, where it changes few entries. The changes come
 * from the mask's entries, or else from A's and from those of C that A leaves uncovered. Everything is read
 * before anything is written, so the operands may be C itself. */
#include "base/memory.h"
#include "operations/call/operands.h"

/* One side of the region. */
typedef struct {
    wf_indices given;
    wf_id_set sorted; /* its distinct indices; borrowed if they were given in order */
    int64_t *places;  /* where each of those last stands in the list; NULL if they were given in order */
} axis;

typedef struct {
    wf_operands *operands;
    const wf_job *job;
    axis rows, cols;
    wf_entry_list set, removed;
    bool deletes; /* an entry of C goes where A has none */
} changes;

static GrB_Info open_axis(axis *a, wf_indices given) {
    *a = (axis){given, {(GrB_Index *)given.list, (int64_t)given.count}, NULL};
    GrB_Index k = 1;
    while (given.list && k < given.count && given.list[k - 1] < given.list[k])
        k++;
    if (!given.list || k >= given.count) return GrB_SUCCESS;
    a->sorted = (wf_id_set){0};
    if (!(a->places = wf_alloc(given.count, sizeof *a->places))) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_id_set_add(&a->sorted, given.list, (int64_t)given.count));
    for (k = 0; k < given.count; k++)
        a->places[wf_lower_bound_u64(a->sorted.ids, a->sorted.count, given.list[k])] = (int64_t)k;
    return GrB_SUCCESS;
}

static void close_axis(axis *a) {
    if (a->places) wf_free(a->sorted.ids);
    wf_free(a->places);
}

/* The row or column of A that goes to this index of C, or -1. */
static int64_t source_of(const axis *a, GrB_Index index) {
    if (!a->given.list) return (int64_t)index;
    int64_t at = wf_lower_bound_u64(a->sorted.ids, a->sorted.count, index);
    return at == a->sorted.count || a->sorted.ids[at] != index ? -1 : a->places ? a->places[at] : at;
}

/* Turns an index of A into one of C. False if a later item of the list has the same. */
static bool move_to_target(const axis *a, GrB_Index *index) {
    GrB_Index from = *index;
    if (a->given.list) *index = a->given.list[from];
    return !a->places || source_of(a, *index) == (int64_t)from;
}

static GrB_Info test_mask(bool *admits, const changes *c, GrB_Index i, GrB_Index j) {
    wf_object *mask = c->operands->mask.object;
    *admits = true;
    if (!mask) return GrB_SUCCESS;
    GrB_Info info = wf_object_get(mask, i, j, c->job->mask_structural ? NULL : admits, GrB_BOOL);
    *admits = (info == GrB_SUCCESS && *admits) != c->job->mask_complement;
    return info < GrB_SUCCESS ? info : GrB_SUCCESS;
}

/* Decides what becomes of one position of C. Unless it `may_set`, A's entries are someone else's to add. */
static GrB_Info visit(changes *c, GrB_Index i, GrB_Index j, bool may_set) {
    int64_t row = source_of(&c->rows, i), col = source_of(&c->cols, j);
    bool admits = false;
    if (row >= 0 && col >= 0) WF_RETURN_IF_FAILED(test_mask(&admits, c, i, j));
    if (!admits) return GrB_SUCCESS;
    wf_object *A = c->operands->A.object;
    if (!A) return wf_entries_append(&c->set, i, j, c->job->region.value.value);
    wf_value_room value;
    bool flip = c->job->transpose_a;
    GrB_Info info =
        wf_object_get(A, (GrB_Index)(flip ? col : row), (GrB_Index)(flip ? row : col), &value, A->type);
    if (info == GrB_SUCCESS) return may_set ? wf_entries_append(&c->set, i, j, &value) : info;
    if (info == GrB_NO_VALUE && c->deletes) info = wf_object_get(c->operands->C.object, i, j, NULL, NULL);
    if (info == GrB_SUCCESS) return wf_entries_append(&c->removed, i, j, NULL);
    return info == GrB_NO_VALUE ? GrB_SUCCESS : info;
}

/* Ends a listing of positions, whose outcome is `info`, by visiting them. */
static GrB_Info visit_listed(GrB_Info info, changes *c, wf_entry_list *positions, bool may_set) {
    for (int64_t k = 0; info == GrB_SUCCESS && k < positions->count; k++)
        info = visit(c, positions->rows[k], positions->cols[k], may_set);
    wf_entries_free(positions);
    return info;
}

static GrB_Info visit_region(changes *c, bool may_set) {
    const wf_id_set rows = c->rows.sorted, cols = c->cols.sorted;
    for (int64_t r = 0; r < rows.count && cols.count > 0; r++)
        for (int64_t k = 0; k < cols.count; k++)
            WF_RETURN_IF_FAILED(visit(c, rows.ids ? rows.ids[r] : (GrB_Index)r,
                                      cols.ids ? cols.ids[k] : (GrB_Index)k, may_set));
    return GrB_SUCCESS;
}

static GrB_Info follow_mask(changes *c) {
    wf_entry_list positions = {0};
    WF_RETURN_IF_FAILED(wf_operand_settle(&c->operands->mask));
    return visit_listed(wf_entries_add_store(&positions, c->operands->mask.view.store), c, &positions, true);
}

/* Finds C's entries in the region by trying each of its cells, or by reading its rows or columns. */
static GrB_Info find_uncovered(changes *c, double cells, int64_t most) {
    wf_operand *C = &c->operands->C;
    bool by_rows = c->rows.given.list;
    if (cells <= (double)most && (!by_rows || cells <= 16 * (double)c->rows.sorted.count))
        return visit_region(c, false);
    if (!by_rows && !c->cols.given.list) return GrB_NO_VALUE;
    wf_entry_list present = {0};
    GrB_Info info =
        wf_object_read_lines(&present, C->object, !by_rows, (by_rows ? c->rows : c->cols).sorted, most);
    info = visit_listed(info, c, &present, false);
    return info == GrB_NO_VALUE && cells <= (double)most ? visit_region(c, false) : info;
}

static GrB_Info follow_source(changes *c, double cells, int64_t most) {
    wf_entry_list *set = &c->set;
    WF_RETURN_IF_FAILED(wf_operand_settle(&c->operands->A));
    WF_RETURN_IF_FAILED(wf_entries_add_store(set, c->operands->A.view.store));
    if (c->job->transpose_a) wf_entries_transpose(set);
    int64_t count = set->count;
    set->count = 0;
    for (int64_t k = 0; k < count; k++) {
        GrB_Index i = set->rows[k], j = set->cols[k];
        bool admits = false;
        if (move_to_target(&c->rows, &i) && move_to_target(&c->cols, &j))
            WF_RETURN_IF_FAILED(test_mask(&admits, c, i, j));
        if (admits) wf_entries_put(set, set->count++, i, j, wf_entry_value(set, k));
    }
    return c->deletes && (double)count < cells ? find_uncovered(c, cells, most) : GrB_SUCCESS;
}

GrB_Info wf_write_few(wf_operands *o) {
    const wf_job *job = o->job;
    wf_job_region region = job->kind == WF_JOB_ASSIGN
                               ? job->region
                               : (wf_job_region){.rows.count = job->nrows, .cols.count = job->ncols};
    int64_t most = wf_most_few(wf_operand_burden(&o->C));
    double cells = (double)region.rows.count * (double)region.cols.count;
    double given = o->A.object ? (double)o->A.view.entries : cells, admitted = (double)wf_admitted(o);
    bool few_given = given >= 0 && given <= (double)most,
         few_admitted = admitted >= 0 && admitted <= (double)most;
    if (!few_given && !few_admitted) return GrB_NO_VALUE;

    GrB_Info info;
    double start = wf_settings.trace ? wf_seconds() : 0;
    changes c = {o, job, .set.type = o->A.object ? o->A.object->type : region.value.type,
                 .deletes = o->A.object && !job->accum};
    WEFT_TRY(open_axis(&c.rows, region.rows));
    WEFT_TRY(open_axis(&c.cols, region.cols));
    if (few_admitted && (!few_given || admitted < (c.deletes ? cells : given)))
        WEFT_TRY(follow_mask(&c));
    else
        WEFT_TRY(o->A.object ? follow_source(&c, cells, most) : visit_region(&c, true));
    if (info == GrB_NO_VALUE) goto done;
    /* The views would keep C's store from being written in place. */
    wf_operand *views[] = {&o->C, &o->mask, &o->A};
    for (int k = 0; k < 3; k++)
        wf_store_swap(&views[k]->view.store, NULL);
    WEFT_TRY(wf_object_write(o->C.object, &c.removed, &c.set, job->accum));
    wf_trace_edits(job->name, "edits", start);
done:
    wf_entries_free(&c.set);
    wf_entries_free(&c.removed);
    close_axis(&c.rows);
    close_axis(&c.cols);
    return info;
}
