/* C<M>(rows, cols) = accum(C(rows, cols), A). The source is moved to C's coordinates, and then written back
 * like any other result. An assign of few entries does not come here: see operations/call/few_writes.c. */
#include "backends/cpu/index/index.h"

#include "base/sort.h"

/* The distinct indices of a list, ascending, each with the last place where it stands. */
typedef struct {
    GrB_Index *indices; /* NULL for the whole dimension */
    int64_t *places, count;
    uint64_t *bits; /* the same indices, unless they are few for the dimension */
} region_axis;

static GrB_Info open_axis(region_axis *axis, wf_indices list, GrB_Index length) {
    axis->count = (int64_t)(list.list ? list.count : length);
    if (!list.list) return GrB_SUCCESS;
    axis->indices = wf_alloc_copy(list.list, list.count, sizeof *axis->indices);
    axis->places = wf_alloc(list.count, sizeof *axis->places);
    if (!axis->indices || !axis->places) return GrB_OUT_OF_MEMORY;
    for (int64_t k = 0; k < axis->count; k++)
        axis->places[k] = k;
    WF_RETURN_IF_FAILED(wf_sort_u64(axis->indices, axis->places, axis->count));
    int64_t kept = 0;
    for (int64_t k = 0; k < axis->count; k++) {
        if (k + 1 < axis->count && axis->indices[k + 1] == axis->indices[k]) continue;
        axis->indices[kept] = axis->indices[k];
        axis->places[kept++] = axis->places[k];
    }
    axis->count = kept;
    if ((GrB_Index)kept == length) { /* a permutation */
        wf_free(axis->indices);
        axis->indices = NULL;
    }
    if (!axis->indices || wf_words(length) > 16 * kept) return GrB_SUCCESS;
    if (!(axis->bits = wf_alloc_zero((size_t)wf_words(length), sizeof *axis->bits))) return GrB_OUT_OF_MEMORY;
    for (int64_t k = 0; k < kept; k++)
        wf_set_bit(axis->bits, axis->indices[k]);
    return GrB_SUCCESS;
}

static void close_axis(region_axis *axis) {
    wf_free(axis->indices);
    wf_free(axis->places);
    wf_free(axis->bits);
}

static bool axis_has(const region_axis *axis, GrB_Index index) {
    if (!axis->indices) return true;
    if (axis->bits) return wf_bit(axis->bits, index);
    int64_t at = wf_lower_bound_u64(axis->indices, axis->count, index);
    return at < axis->count && axis->indices[at] == index;
}

typedef struct {
    region_axis rows, cols;
    uint64_t *keep;
    bool inside;
} region;

static bool covers_output(const region *r) {
    return !r->rows.indices && !r->cols.indices;
}

static void test_region(const void *context, const wf_entries *e) {
    const region *r = context;
    bool kept[WF_BLOCK], in_rows = false;
    for (int64_t k = 0; k < e->n; k++) {
        if (k == 0 || e->rows[k] != e->rows[k - 1]) in_rows = axis_has(&r->rows, e->rows[k]);
        kept[k] = (in_rows && axis_has(&r->cols, e->cols[k])) == r->inside;
    }
    wf_cpu_mark_kept(r->keep, e, kept);
}

/* X's entries inside the region, or outside it. */
static GrB_Info cut_region(wf_store **out, wf_store *X, region r, bool inside) {
    if (inside && covers_output(&r)) return wf_store_same(out, X);
    r.inside = inside;
    r.keep = wf_cpu_new_keep(X);
    if (r.keep) wf_cpu_visit(X, WF_BLOCK, true, test_region, &r);
    return wf_cpu_keep(out, X, r.keep);
}

/* Turns the store of a region's distinct rows and columns, which the caller alone holds, into one of C's
 * shape. */
static GrB_Info spread(wf_store **out, wf_store *compact, const region *r, const wf_job *job) {
    if (covers_output(r)) return wf_store_same(out, compact);
    GrB_Info info;
    wf_store *csr = NULL, *T = NULL;
    WEFT_TRY(wf_store_as_csr(&csr, compact));
    WF_TRY_ALLOC(T = wf_store_new_csr(csr->type, job->nrows, job->ncols, csr->nvals, true));
    T->iso = csr->iso;
    T->unsorted = csr->unsorted;
    wf_free(T->val);
    T->val = wf_retain(csr->val);
    for (int64_t i = 0, k = 0; i < (int64_t)job->nrows; i++) {
        k += k < r->rows.count && (!r->rows.indices || r->rows.indices[k] == (GrB_Index)i);
        T->ptr[i + 1] = csr->ptr[k];
    }
    int64_t nvals = csr->nvals;
    for (int64_t p = 0; p < nvals; p++)
        T->col[p] = r->cols.indices ? (uint32_t)r->cols.indices[csr->col[p]] : csr->col[p];
    *out = wf_store_retain(T);
done:
    wf_store_release(T);
    wf_store_release(csr);
    return info;
}

static GrB_Info constant_over(wf_store **out, wf_constant value, const region *r, const wf_job *job) {
    wf_store *compact = NULL;
    WF_RETURN_IF_FAILED(wf_cpu_constant(&compact, value, (GrB_Index)r->rows.count, (GrB_Index)r->cols.count));
    GrB_Info info = spread(out, compact, r, job);
    wf_store_release(compact);
    return info;
}

/* The source at C's coordinates. Of a repeated index, only the last row or column is extracted. */
static GrB_Info moved_source(wf_store **out, const wf_job *job, const region *r) {
    wf_job pick = *job;
    pick.report = &(wf_report){0};
    pick.nrows = (GrB_Index)r->rows.count;
    pick.ncols = (GrB_Index)r->cols.count;
    pick.region.rows = (wf_indices){(const GrB_Index *)r->rows.places, pick.nrows};
    pick.region.cols = (wf_indices){(const GrB_Index *)r->cols.places, pick.ncols};
    wf_store *compact = NULL;
    WF_RETURN_IF_FAILED(wf_cpu_extract(&compact, &pick));
    GrB_Info info = spread(out, compact, r, job);
    wf_store_release(compact);
    return info;
}

/* ---- The planner ---- */

typedef struct {
    const wf_job *job;
    wf_write *write;
    region region;
    wf_store *T; /* the source or the constant, at C's coordinates */
} assignment;

static bool is_constant(const void *facts) {
    return !((const assignment *)facts)->job->A;
}

static bool is_constant_under_mask(const void *facts) {
    const wf_mask *mask = ((const assignment *)facts)->write->mask;
    return is_constant(facts) && mask->store && !mask->complement;
}

/* Whether no hole in the source deletes an entry of C. */
static bool deletes_nothing(const void *facts) {
    const assignment *a = facts;
    return a->write->accum || !a->write->C || a->T->nvals == a->region.rows.count * a->region.cols.count;
}

static bool may_use_region_as_mask(const void *facts) {
    const assignment *a = facts;
    return !is_constant(a) && !deletes_nothing(a) && !a->write->mask->store &&
           (a->job->nrows == 1 || wf_is_dense(a->write->C));
}

static bool overlays_source(const void *facts) {
    return !is_constant(facts) && deletes_nothing(facts);
}

static bool replaces_region(const void *facts) {
    return !is_constant(facts) && !deletes_nothing(facts);
}

static double mask_walk_cost(const void *facts) {
    const assignment *a = facts;
    return covers_output(&a->region) ? 0 : (double)a->write->mask->store->nvals / WF_INDEXED_COST;
}

static double region_cost(const void *facts) {
    const region *r = &((const assignment *)facts)->region;
    return (double)r->rows.count * (double)r->cols.count;
}

static GrB_Info overlay(wf_store **out, void *facts) {
    assignment *a = facts;
    a->write->overlay = !a->write->accum && !(is_constant(a) && covers_output(&a->region));
    return wf_cpu_write_back(out, a->write, a->T);
}

static GrB_Info fill_admitted(wf_store **out, void *facts) {
    GrB_Info info;
    assignment *a = facts;
    wf_store *admitted = NULL;
    a->write->masked = true;
    WEFT_TRY(wf_cpu_mask_to_pattern(a->write->mask));
    WEFT_TRY(cut_region(&admitted, a->write->mask->store, a->region, true));
    WEFT_TRY(wf_cpu_constant_on(&a->T, a->job->region.value, admitted));
    WEFT_TRY(overlay(out, a));
done:
    wf_store_release(admitted);
    return info;
}

static GrB_Info fill_region(wf_store **out, void *facts) {
    assignment *a = facts;
    WF_RETURN_IF_FAILED(constant_over(&a->T, a->job->region.value, &a->region, a->job));
    return overlay(out, a);
}

static GrB_Info use_region_as_mask(wf_store **out, void *facts) {
    const assignment *a = facts;
    wf_mask mask = {0};
    WF_RETURN_IF_FAILED(
        constant_over(&mask.store, (wf_constant){&(bool){true}, GrB_BOOL}, &a->region, a->job));
    wf_write inside = {.C = a->write->C,
                       .type = a->write->type,
                       .in_place = a->write->in_place,
                       .mask = &mask,
                       .masked = true};
    GrB_Info info = wf_cpu_write_back(out, &inside, a->T);
    wf_store_release(mask.store);
    return info;
}

static GrB_Info merge_with_outside(wf_store **out, void *facts) {
    GrB_Info info;
    const assignment *a = facts;
    wf_store *outside = NULL, *Z = NULL;
    WEFT_TRY(cut_region(&outside, a->write->C, a->region, false));
    WEFT_TRY(wf_cpu_merge(&Z, (wf_combiner){.type = a->write->type}, outside, a->T, true));
    WEFT_TRY(wf_cpu_write_back(out, a->write, Z));
done:
    wf_store_release(Z);
    wf_store_release(outside);
    return info;
}

static const wf_variant variants[] = {
    {"assign constant under mask", is_constant_under_mask, mask_walk_cost, fill_admitted},
    {"assign constant", is_constant, region_cost, fill_region},
    {"assign by overlay", overlays_source, NULL, overlay},
    {"assign through region", may_use_region_as_mask, NULL, use_region_as_mask},
    {"assign by merging", replaces_region, NULL, merge_with_outside}};
static const wf_planner planner = WF_PLANNER(variants);

GrB_Info wf_cpu_assign(wf_store **out, const wf_job *job, wf_write *write) {
    GrB_Info info;
    assignment a = {.job = job, .write = write};
    WEFT_TRY(open_axis(&a.region.rows, job->region.rows, job->nrows));
    WEFT_TRY(open_axis(&a.region.cols, job->region.cols, job->ncols));
    if (job->A) WEFT_TRY(moved_source(&a.T, job, &a.region));
    WEFT_TRY(wf_run_planned(out, &planner, &a, job->report));
done:
    wf_store_release(a.T);
    close_axis(&a.region.rows);
    close_axis(&a.region.cols);
    return info;
}
