/* A range is written out as a list. One that dwarfs the entries, as of a hypersparse matrix, is thinned
 * instead to the items that entries touch, so that time and memory still follow the entries. */
#include "operations/extensions/ranges.h"

#include "base/memory.h"
#include "base/sort.h"
#include "matrix/reindex.h"
#include "operations/extensions/parts.h"
#include "operations/objects/collection.h"

/* One of a region's two lists. */
typedef struct {
    bool is_range, backwards;
    GrB_Index begin, step, length;

    const GrB_Index *list; /* what the standard's call is given */
    GrB_Index count;
    GrB_Index *written; /* the list, if it was written here */
    GrB_Index *kept;    /* if the range was thinned: the ascending places in it of the list's items */
} axis;

static GrB_Index item(const axis *a, GrB_Index place) {
    return a->backwards ? a->begin - place * a->step : a->begin + place * a->step;
}

static GrB_Info read_axis(axis *a, const GrB_Index *list, GrB_Index count, GrB_Index dimension) {
    *a = (axis){.list = list, .count = count, .length = list == GrB_ALL ? dimension : count};
    if (!wf_is_range(list, count)) return GrB_SUCCESS;
    WF_NEED_POINTER(list, "the range");
    GrB_Index begin = list[GxB_BEGIN], end = list[GxB_END], step = count == GxB_RANGE ? 1 : list[GxB_INC];
    *a = (axis){.is_range = true, .backwards = count == GxB_BACKWARDS, .begin = begin, .step = step};
    /* Signed, since programs write an empty range as 0 to -1. */
    if (step == 0 || (a->backwards ? (int64_t)begin < (int64_t)end : (int64_t)end < (int64_t)begin))
        return GrB_SUCCESS;
    GrB_Index steps = (a->backwards ? begin - end : end - begin) / step;
    if (begin >= dimension || item(a, steps) >= dimension)
        return weft_fail(GrB_INDEX_OUT_OF_BOUNDS,
                         "the range from %" PRId64 " to %" PRId64 " does not lie below %" PRIu64,
                         (int64_t)begin, (int64_t)end, dimension);
    a->length = steps + 1;
    if (a->length == dimension && !a->backwards)
        *a = (axis){.list = GrB_ALL, .count = dimension, .length = dimension};
    return GrB_SUCCESS;
}

static GrB_Info read_axes(axis axes[2], const wf_region *r, wf_shape whole) {
    WF_RETURN_IF_FAILED(read_axis(&axes[0], r->rows, r->nrows, whole.nrows));
    return read_axis(&axes[1], r->cols, r->ncols, whole.ncols);
}

GrB_Info wf_region_shape(wf_shape *shape, const wf_region *r, wf_shape whole) {
    axis axes[2] = {0};
    WF_RETURN_IF_FAILED(read_axes(axes, r, whole));
    *shape = (wf_shape){axes[0].length, axes[1].length};
    return GrB_SUCCESS;
}

/* An object whose entries may touch a range: by their indices, or, `by_place`, by their places in it. */
typedef struct {
    wf_object *object;
    bool transposed, by_place;
} toucher;

static GrB_Info keep_touched(axis *a, bool columns, toucher t) {
    GrB_Info info;
    wf_store *s = NULL;
    wf_id_set set = {0};
    GrB_Index *kept = NULL;
    WEFT_TRY(wf_pin_sorted(&s, t.object, false));
    WEFT_TRY(wf_id_set_add_axis(&set, s, columns != t.transposed));
    WF_TRY_ALLOC(kept = wf_resize(a->kept, a->count + (size_t)set.count, sizeof *kept));
    a->kept = kept;
    for (int64_t k = 0; k < set.count; k++) {
        /* An index on the wrong side of the start wraps to a distance that no range has. */
        GrB_Index distance = a->backwards ? a->begin - set.ids[k] : set.ids[k] - a->begin;
        GrB_Index place = t.by_place ? set.ids[k] : distance / a->step;
        if (t.by_place || (distance <= GrB_INDEX_MAX && distance % a->step == 0 && place < a->length))
            kept[a->count++] = place;
    }
    int64_t count = (int64_t)a->count;
    WEFT_TRY(wf_sort_unique_u64(kept, &count));
    a->count = (GrB_Index)count;
done:
    wf_free(set.ids);
    wf_store_release(s);
    return info;
}

/* Writes the lists of the ranges. With no touchers, every item matters. */
static GrB_Info write_axes(axis axes[2], const toucher *touchers, int count) {
    GrB_Index entries = 0, nvals = 0;
    for (int t = 0; t < count; t++, entries += nvals)
        WF_RETURN_IF_FAILED(wf_count(&nvals, touchers[t].object));
    for (axis *a = axes; a < axes + 2; a++) {
        if (!a->is_range) continue;
        bool thinned = count > 0 && wf_axis_dwarfs(a->length, (int64_t)entries);
        a->count = thinned ? 0 : a->length;
        for (int t = 0; thinned && t < count; t++)
            WF_RETURN_IF_FAILED(keep_touched(a, a != axes, touchers[t]));
        if (a->count > WF_MAX_PLAIN)
            return weft_fail(GrB_OUT_OF_MEMORY, "a range of %" PRIu64 " indices is too long to fill",
                             a->count);
        a->list = a->written = wf_alloc(a->count, sizeof *a->written);
        if (!a->written) return GrB_OUT_OF_MEMORY;
        for (GrB_Index k = 0; k < a->count; k++)
            a->written[k] = item(a, a->kept ? a->kept[k] : k);
    }
    return GrB_SUCCESS;
}

static void free_axes(axis axes[2]) {
    for (int k = 0; k < 2; k++) {
        wf_free(axes[k].written);
        wf_free(axes[k].kept);
    }
}

static wf_region listed(const axis axes[2]) {
    return (wf_region){axes[0].list, axes[0].count, axes[1].list, axes[1].count};
}

/* Where the thinned lists lie in the whole region. */
static wf_region kept_part(const axis a[2]) {
    return (wf_region){a[0].kept ? a[0].kept : GrB_ALL, a[0].kept ? a[0].count : a[0].length,
                       a[1].kept ? a[1].kept : GrB_ALL, a[1].kept ? a[1].count : a[1].length};
}

GrB_Info wf_extract_by_ranges(const wf_call *call, wf_object *A, bool transposed, const wf_region *r) {
    GrB_Info info;
    axis axes[2] = {0};
    wf_object *thin = NULL, *T = NULL;
    WEFT_TRY(read_axes(axes, r, wf_shape_of(A, transposed)));
    WEFT_TRY(write_axes(axes, &(toucher){A, transposed, false}, 1));
    wf_region lists = listed(axes), part = kept_part(axes);
    if (!axes[0].kept && !axes[1].kept) {
        WEFT_TRY(wf_extract(call, A, transposed, &lists));
        goto done;
    }
    wf_shape shape = {axes[0].length, axes[1].length};
    if (shape.nrows != call->C->nrows || shape.ncols != call->C->ncols)
        WEFT_TRY(
            wf_refuse_shapes(call->vector, "the output", wf_shape_of(call->C, false), "the result", shape));
    WEFT_TRY(wf_new_object(&thin, A->type, (wf_shape){part.nrows, part.ncols}));
    WEFT_TRY(wf_extract(WF_STEP(call, thin, NULL), A, transposed, &lists));
    WEFT_TRY(wf_new_object(&T, A->type, shape));
    WEFT_TRY(wf_assign_object(WF_STEP(call, T, NULL), thin, &part));
    WEFT_TRY(wf_assign_object(WF_UNTRANSPOSED(call), T, WF_WHOLE));
done:
    wf_object_free(thin);
    wf_object_free(T);
    free_axes(axes);
    return info;
}

static GrB_Info assign_object(const wf_call *call, wf_object *A, axis axes[2]) {
    WF_NEED_HANDLE(A, "the input");
    bool transposed = wf_transposes(call);
    wf_shape shape = {axes[0].length, axes[1].length}, source = wf_shape_of(A, transposed);
    WF_NEED_SHAPE(call->vector, "the input", source, "the region", shape);
    WF_RETURN_IF_FAILED(write_axes(axes, (toucher[]){{call->C, false, false}, {A, transposed, true}}, 2));
    wf_region lists = listed(axes), part = kept_part(axes);
    if (!axes[0].kept && !axes[1].kept) return wf_assign_object(call, A, &lists);
    GrB_Info info;
    wf_object *thin = NULL;
    WEFT_TRY(wf_new_object(&thin, A->type, (wf_shape){part.nrows, part.ncols}));
    WEFT_TRY(wf_extract(WF_STEP(call, thin, NULL), A, transposed, &part));
    WEFT_TRY(wf_assign_object(WF_UNTRANSPOSED(call), thin, &lists));
done:
    wf_object_free(thin);
    return info;
}

/* An empty scalar changes only the output's entries, and a constant under a mask only the mask's. */
static GrB_Info assign_constant(const wf_call *call, const wf_argument *constant, axis axes[2]) {
    GrB_Index nvals = 1;
    if (constant->is_scalar) WF_RETURN_IF_FAILED(GrB_Scalar_nvals(&nvals, constant->scalar));
    bool complement = wf_descriptor_or_default(call->desc)->complement;
    toucher touched = {.object = nvals == 0 || !call->mask ? call->C : call->mask};
    WF_RETURN_IF_FAILED(write_axes(axes, &touched, nvals == 0 || !call->mask == complement));
    wf_region lists = listed(axes);
    return wf_assign_constant(call, constant, &lists);
}

GrB_Info wf_assign_by_ranges(const wf_call *call, wf_object *A, const wf_argument *constant,
                             const wf_region *r) {
    axis axes[2] = {0};
    WF_RETURN_IF_FAILED(wf_check_call(call));
    WF_RETURN_IF_FAILED(read_axes(axes, r, wf_shape_of(call->C, false)));
    GrB_Info info = constant ? assign_constant(call, constant, axes) : assign_object(call, A, axes);
    free_axes(axes);
    return info;
}
