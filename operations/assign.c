/* assign: a matrix, a vector or a constant into a region of the output. */
#include "operations/assign.h"

#include "base/memory.h"
#include "operations/extensions/ranges.h"

#include <string.h>

static GrB_Info open_assign(const wf_call *call, wf_job *job, const wf_region *r) {
    WF_RETURN_IF_FAILED(wf_call_open(call, job, WF_JOB_ASSIGN));
    WF_RETURN_IF_FAILED(wf_read_indices(&job->region.rows, r->rows, r->nrows, job->nrows, "the row list"));
    return wf_read_indices(&job->region.cols, r->cols, r->ncols, job->ncols,
                           call->vector ? "the index list" : "the column list");
}

static GrB_Info run_from_object(const wf_call *call, wf_job *job, wf_object *A) {
    wf_shape target = {job->region.rows.count, job->region.cols.count};
    WF_RETURN_IF_FAILED(wf_call_check_result(call, job, A->type, wf_shape_of(call->C, false)));
    WF_NEED_SHAPE(call->vector, "the input", wf_shape_of(A, job->transpose_a), "the region", target);
    if (!job->region.rows.list && !job->region.cols.list) job->kind = WF_JOB_COPY;
    return wf_call_run(call, job, A, NULL);
}

GrB_Info wf_assign_object(const wf_call *call, wf_object *A, const wf_region *r) {
    if (wf_region_has_range(r)) return wf_assign_by_ranges(call, A, NULL, r);
    wf_job job;
    WF_NEED_HANDLE(A, "the input");
    WF_RETURN_IF_FAILED(open_assign(call, &job, r));
    GrB_Info info;
    GrB_Index *row_prefix = NULL, *col_prefix = NULL;
    wf_shape source = wf_shape_of(A, job.transpose_a);
    WEFT_TRY(wf_read_prefix(&job.region.rows, &row_prefix, r->nrows, source.nrows));
    WEFT_TRY(wf_read_prefix(&job.region.cols, &col_prefix, r->ncols, source.ncols));
    WEFT_TRY(run_from_object(call, &job, A));
done:
    wf_free(row_prefix);
    wf_free(col_prefix);
    return info;
}

/* ---- Constants ---- */

/* An empty scalar stands for an input with no entries. */
static GrB_Info assign_absence(const wf_call *call, wf_job *job) {
    wf_object *nothing = NULL;
    WF_RETURN_IF_FAILED(
        wf_object_new(&nothing, wf_store_empty(job->type, job->region.rows.count, job->region.cols.count)));
    job->region.value = (wf_constant){0};
    GrB_Info info = run_from_object(call, job, nothing);
    wf_object_free(nothing);
    return info;
}

/* Whether the constant reaches the output unharmed by way of the accumulator's input type. */
static bool survives_accumulator(const wf_job *job) {
    GrB_Type via = job->accum->ytype;
    if (via == job->type || via == job->region.value.type) return true;
    max_align_t direct, middle, indirect;
    wf_cast(&direct, job->type, job->region.value.value, job->region.value.type, 1);
    wf_cast(&middle, via, job->region.value.value, job->region.value.type, 1);
    wf_cast(&indirect, job->type, &middle, via, 1);
    return memcmp(&direct, &indirect, job->type->size) == 0;
}

/* Where the output has no entry it takes the constant itself, and not the accumulator's cast of it. A job
 * holds one cast, so the admitted part of the region is filled first, and then accumulated. */
static GrB_Info accumulate_filled_region(const wf_call *call, wf_job *job) {
    GrB_Info info;
    wf_call filling = *call;
    wf_job fill = *job;
    filling.C = NULL;
    WEFT_TRY(wf_object_new(&filling.C, wf_store_empty(job->region.value.type, job->nrows, job->ncols)));
    fill.type = job->region.value.type;
    fill.accum = NULL;
    WEFT_TRY(wf_call_run(&filling, &fill, NULL, NULL));
    job->kind = WF_JOB_COPY;
    job->region.value = (wf_constant){0};
    job->region.rows = job->region.cols = (wf_indices){0};
    WEFT_TRY(wf_call_run(call, job, filling.C, NULL));
done:
    wf_object_free(filling.C);
    return info;
}

static bool is_one_entry(const wf_call *call, const wf_job *job) {
    return !call->mask && !job->mask_complement && job->region.rows.count == 1 &&
           job->region.cols.count == 1 && job->region.cols.list;
}

/* Programs count into a matrix by loops of this, so it is an edit like setElement, and not a pass. */
static GrB_Info assign_one_entry(wf_object *C, const wf_job *job) {
    GrB_Index i = job->region.rows.list ? job->region.rows.list[0] : 0, j = job->region.cols.list[0];
    GrB_BinaryOp accum = job->accum;
    wf_value_room old;
    GrB_Info info = accum ? wf_object_get(C, i, j, &old, accum->xtype) : GrB_NO_VALUE;
    if (info < GrB_SUCCESS) return info;
    if (info != GrB_SUCCESS) return wf_object_set(C, i, j, job->region.value.value, job->region.value.type);
    wf_value_room operand, sum;
    wf_cast(&operand, accum->ytype, job->region.value.value, job->region.value.type, 1);
    wf_apply_binary(accum, &sum, &old, 1, &operand, 1, 1);
    return wf_object_set(C, i, j, &sum, accum->ztype);
}

/* Refuses, for every back end alike, to fill whole dimensions that no memory could hold. */
static GrB_Info check_fill(const wf_call *call, const wf_job *job) {
    const GrB_Index most_entries = (GrB_Index)1 << 44;
    /* The mask's entries bound the work; the complement of no mask admits nothing. */
    bool bounded = call->mask ? !job->mask_complement : job->mask_complement;
    if (bounded || job->region.rows.count == 0 || job->region.cols.count == 0) return GrB_SUCCESS;
    GrB_Index rows = job->region.rows.list ? 1 : job->nrows, cols = job->region.cols.list ? 1 : job->ncols;
    if (rows <= WF_MAX_PLAIN && cols <= WF_MAX_PLAIN && rows * cols <= most_entries) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "a region of %" PRIu64 " by %" PRIu64 " is too large to fill",
                     job->region.rows.count, job->region.cols.count);
}

GrB_Info wf_assign_constant(const wf_call *call, const wf_argument *value, const wf_region *r) {
    if (wf_region_has_range(r)) return wf_assign_by_ranges(call, NULL, value, r);
    wf_job job;
    wf_value_room room;
    WF_RETURN_IF_FAILED(open_assign(call, &job, r));
    WF_RETURN_IF_FAILED(wf_read_argument(&job.region.value, &room, value, job.type, "the output"));
    job.transpose_a = false;
    if (!job.region.value.value) return assign_absence(call, &job);
    WF_RETURN_IF_FAILED(wf_call_check_result(call, &job, job.region.value.type, wf_shape_of(call->C, false)));
    if (is_one_entry(call, &job) && !wf_is_source_only(job.accum)) return assign_one_entry(call->C, &job);
    WF_RETURN_IF_FAILED(check_fill(call, &job));
    /* C<C> = x leaves none of the old values, so the result may hold just the one. */
    job.replace |= call->mask == call->C && job.mask_structural && !job.mask_complement && !job.accum &&
                   !job.region.rows.list && !job.region.cols.list;
    if (job.accum && !survives_accumulator(&job)) return accumulate_filled_region(call, &job);
    wf_cast_constant(&job.region.value, &room, job.accum ? job.accum->ytype : job.type);
    return wf_call_run(call, &job, NULL, NULL);
}

/* ---- One row or column ---- */

/* line = C(index, :), or C(:, index) as a row. */
static GrB_Info take_line(const char *name, wf_object *line, wf_object *C, GrB_Index index, bool column) {
    wf_call call = {.name = name, .C = line};
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(&call, &job, WF_JOB_EXTRACT));
    job.transpose_a = column;
    job.region.rows = (wf_indices){&index, 1};
    job.region.cols = (wf_indices){NULL, line->ncols};
    return wf_call_run(&call, &job, C, NULL);
}

/* C(index, part) = accum(C(index, part), u), or the same for C(part, index). */
static GrB_Info put_line(const wf_call *call, wf_object *u, GrB_Index index, bool column, wf_indices part) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_ASSIGN));
    WF_RETURN_IF_FAILED(wf_check_write(job.type, job.accum, u->type));
    wf_indices one = {&index, 1};
    job.transpose_a = column;
    job.region.rows = column ? part : one;
    job.region.cols = column ? one : part;
    return wf_call_run(call, &job, u, NULL);
}

/* A mask and `replace` act on the one line, so for them it is taken out, assigned to as a vector, and put
 * back. */
static GrB_Info assign_line(const wf_call *call, wf_object *u, GrB_Index index, bool column,
                            const GrB_Index *list, GrB_Index count) {
    WF_NEED_HANDLE(call->C, "the output");
    WF_NEED_HANDLE(u, "the input");
    wf_shape shape = wf_shape_of(call->C, column);
    WF_RETURN_IF_FAILED(wf_check_index(index, shape.nrows, column ? "the column" : "the row"));
    wf_indices part = {NULL, shape.ncols};
    if (!call->mask && !call->desc && u->ncols == (list == GrB_ALL ? shape.ncols : count)) {
        WF_RETURN_IF_FAILED(wf_read_indices(&part, list, count, shape.ncols, "the index list"));
        return put_line(&(wf_call){.name = call->name, .C = call->C, .accum = call->accum}, u, index, column,
                        part);
    }
    GrB_Info info;
    wf_call on_line = *call;
    on_line.C = NULL;
    WEFT_TRY(wf_object_new(&on_line.C, wf_store_empty(call->C->type, 1, shape.ncols)));
    WEFT_TRY(take_line(call->name, on_line.C, call->C, index, column));
    WEFT_TRY(wf_assign_object(&on_line, u, WF_REGION(GrB_ALL, 1, list, count)));
    WEFT_TRY(put_line(&(wf_call){.name = call->name, .C = call->C}, on_line.C, index, column, part));
done:
    wf_object_free(on_line.C);
    return info;
}

/* ---- The public forms ---- */

#define DEFINE_CONSTANT(G, suffix, T, argument) \
    WF_DEFINE_ASSIGNS(G, assign_##suffix, T, T, wf_assign_constant, argument)
#define DEFINE_TYPED(suffix, T, G) DEFINE_CONSTANT(G, suffix, T, WF_VALUE(&x, G##suffix))

WF_DEFINE_ASSIGNS(GrB_, assign, GrB_Vector, GrB_Matrix, wf_assign_object, WF_OBJECT(x))
WF_DEFINE_LINE_ASSIGNS(GrB_, assign, assign_line)
WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_CONSTANT(GrB_, UDT, const void *, WF_VALUE(x, NULL))
DEFINE_CONSTANT(GrB_, Scalar, GrB_Scalar, WF_SCALAR(x))
