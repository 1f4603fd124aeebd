/* From a checked call to its output: viewing the operands, finding whether the call is small, and
 * dispatching. */
#include "operations/call/dispatch.h"
#include "operations/call/operands.h"
#include "operations/objects/collection.h"
#include "validation/validate.h"

#define FEW_IN_A_UNION \
    8 /* an operand with under one entry for this many of the output's is added to it in place */

static bool old_entries_matter(const wf_job *job, bool masked) {
    if (job->accum) return true;
    if (job->kind == WF_JOB_MXM_REDUCE) return false;
    return (masked && !job->replace) ||
           (job->kind == WF_JOB_ASSIGN && (job->region.rows.list || job->region.cols.list));
}

static GrB_Info open_operand(wf_operand *o, wf_object *object) {
    o->object = object;
    return object ? wf_object_view(&o->view, object) : GrB_SUCCESS;
}

static void close_operand(wf_operand *o) {
    wf_store_release(o->view.store);
    *o = (wf_operand){0};
}

/* Close the operands whether or not this succeeds. */
static GrB_Info open_operands(wf_operands *o, const wf_call *call, wf_job *job, wf_object *A, wf_object *B) {
    *o = (wf_operands){.job = job};
    job->replace = job->replace && call->mask;
    job->transpose_a = job->transpose_a && A;
    job->transpose_b = job->transpose_b && B;
    WF_RETURN_IF_FAILED(open_operand(&o->mask, call->mask));
    WF_RETURN_IF_FAILED(open_operand(&o->A, A));
    WF_RETURN_IF_FAILED(open_operand(&o->B, B));
    return open_operand(&o->C, old_entries_matter(job, call->mask) ? call->C : NULL);
}

static void close_operands(wf_operands *o) {
    wf_store_release(o->C.view.store);
    wf_store_release(o->mask.view.store);
    wf_store_release(o->A.view.store);
    wf_store_release(o->B.view.store);
}

/* ---- One job ---- */

static GrB_Info take_store(wf_store **slot, wf_operand *o) {
    if (o->view.pending) WF_RETURN_IF_FAILED(wf_operand_settle(o));
    *slot = o->view.store;
    return GrB_SUCCESS;
}

/* The right to write the output's store is the job's if only the output and the job's operands refer to it. A
 * writer is alone, so it needs no lock. */
static void grant_writing(wf_job *job, const wf_object *output) {
    wf_store *s = output->store;
    int as_operand = (job->mask == s) + (job->A == s) + (job->B == s);
    if (!wf_store_may_write(s, 1 + (job->C == s) + as_operand)) return;
    job->in_place = job->C == s && s->nvals != 0;
    if (!job->C && job->mask != s && !output->edits) job->spare = s;
}

static GrB_Info run_job(wf_store **result, wf_operands *o, const wf_object *output) {
    wf_job *job = o->job;
    WF_RETURN_IF_FAILED(take_store(&job->mask, &o->mask));
    WF_RETURN_IF_FAILED(take_store(&job->A, &o->A));
    WF_RETURN_IF_FAILED(take_store(&job->B, &o->B));
    WF_RETURN_IF_FAILED(take_store(&job->C, &o->C));
    if (output) grant_writing(job, output);
    if (job->C && job->C->nvals == 0) job->C = NULL;
    return (o->narrowed ? wf_dispatch_part : wf_dispatch)(result, job);
}

static GrB_Info run_whole(wf_operands *o, wf_object *output) {
    wf_store *result = NULL;
    WF_RETURN_IF_FAILED(run_job(&result, o, output));
    wf_object_replace(output, result);
    return GrB_SUCCESS;
}

/* ---- Small calls ---- */

static GrB_Type result_type(const wf_operands *o) {
    const wf_job *job = o->job;
    if (wf_is_product(job->kind)) return job->product.semiring->add->op->ztype;
    wf_job_op op = wf_op_of(job);
    if (job->kind == WF_JOB_SELECT || (!op.binary && !op.unary && !op.index)) return o->A.view.store->type;
    return op.unary ? op.unary->ztype : op.index ? op.index->ztype : op.binary->ztype;
}

/* Computes T by itself, as the new object *T, and turns the job into the copy that writes it back. */
static GrB_Info compute_apart(wf_object **T, wf_operands *o, bool masked) {
    wf_job *job = o->job, part = *job;
    wf_operands inputs = {&part, .A = o->A, .B = o->B, .narrowed = true};
    part.type = result_type(o);
    part.accum = NULL;
    part.replace = part.mask_complement = false;
    part.mask_structural &= masked;
    if (masked) inputs.mask = o->mask;
    wf_store *result = NULL;
    GrB_Info info = run_job(&result, &inputs, NULL);
    if (masked) o->mask = inputs.mask;
    close_operand(&inputs.A);
    close_operand(&inputs.B);
    o->A = o->B = (wf_operand){0};
    WF_RETURN_IF_FAILED(info);
    WF_RETURN_IF_FAILED(wf_object_new(T, result));
    job->kind = WF_JOB_COPY;
    job->transpose_a = job->transpose_b = false;
    job->product = (wf_job_product){0};
    return open_operand(&o->A, *T);
}

static bool computes_apart(wf_job_kind kind) {
    return kind == WF_JOB_MXM || kind == WF_JOB_MXV || kind == WF_JOB_VXM || kind == WF_JOB_EWISE_ADD ||
           kind == WF_JOB_EWISE_MULT || kind == WF_JOB_APPLY || kind == WF_JOB_SELECT ||
           kind == WF_JOB_REDUCE_ROWS || kind == WF_JOB_KRONECKER || kind == WF_JOB_EXTRACT;
}

static bool may_edit(const wf_operands *o) {
    return o->C.object && o->C.view.store->on_host && !o->job->replace && !wf_is_source_only(o->job->accum);
}

/* A small T is computed apart from a large output, which it then edits; or apart from a large mask, of which
 * the write-back then needs little. */
static GrB_Info run_small(wf_operands *o, wf_object *output) {
    GrB_Info info = GrB_NO_VALUE;
    wf_object *T = NULL;
    const wf_job *job = o->job;
    if (may_edit(o) && (job->kind == WF_JOB_ASSIGN || job->kind == WF_JOB_COPY)) WEFT_TRY(wf_write_few(o));
    o->narrowed = info == GrB_SUCCESS;
    if (info == GrB_SUCCESS) goto done;

    WEFT_TRY(wf_narrow_operands(o));
    int64_t entries = wf_estimate_result(o), old = o->C.view.entries;
    int64_t burden = may_edit(o) ? wf_operand_burden(&o->C) : -1;
    bool few_admitted = wf_is_few(wf_admitted(o), burden);
    bool edits = computes_apart(job->kind) && (few_admitted || (job->accum && wf_is_few(entries, burden)));
    bool narrows_mask = o->mask.object && entries >= 0 && old >= 0 && o->mask.view.store->on_host &&
                        o->mask.view.store->layout == WF_CSR &&
                        wf_is_few(entries + old, wf_operand_burden(&o->mask));
    if (computes_apart(job->kind) && (edits || narrows_mask)) {
        o->narrowed = true;
        WEFT_TRY(compute_apart(&T, o, few_admitted));
    }
    if (edits) WEFT_TRY(wf_write_few(o));
    if (edits && info == GrB_SUCCESS) goto done;
    if (narrows_mask) WEFT_TRY(wf_narrow_mask(o));
    WEFT_TRY(run_whole(o, output));
done:
    wf_object_free(T);
    return info;
}

/* A small call is compared with the whole job that it stands for. */
static GrB_Info run_small_and_validate(wf_operands *o, wf_object *output) {
    GrB_Info info = GrB_SUCCESS;
    wf_job whole = *o->job;
    wf_validation validation = {0};
    whole.report = &(wf_report){.kernel = "edits and narrowed operands"};
    wf_store *result = NULL, **stores[] = {&whole.C, &whole.mask, &whole.A, &whole.B};
    wf_object *objects[] = {o->C.object, o->mask.object, o->A.object, o->B.object};
    for (int k = 0; k < 4 && info == GrB_SUCCESS; k++)
        if (objects[k]) info = wf_object_snapshot(stores[k], objects[k]);
    if (info == GrB_SUCCESS) wf_validate_begin(&validation, &whole);
    for (int k = 0; k < 4; k++)
        wf_store_release(
            *stores[k]); /* validation has its own copies, and these would bar writing in place */
    WF_RETURN_IF_FAILED(info);
    info = run_small(o, output);
    bool compares = info == GrB_SUCCESS && o->narrowed;
    if (compares && wf_object_snapshot(&result, output) < GrB_SUCCESS) validation.complete = false;
    wf_validate_end(&validation, wf_cpu_backend.name,
                    compares ? &(wf_search_result){.updated = result} : NULL);
    wf_store_release(result);
    return info;
}

static bool may_be_small(const wf_operands *o) {
    int64_t burden = WF_MAX(WF_MAX(wf_operand_burden(&o->C), wf_operand_burden(&o->mask)),
                            WF_MAX(wf_operand_burden(&o->A), wf_operand_burden(&o->B)));
    return wf_most_few(burden) >= 0 && wf_dispatch_prefers_cpu();
}

/* C = C + B, for a B with few entries, is the accumulation C += B. */
static void turn_union_to_update(wf_operands *o, wf_object *output) {
    wf_job *job = o->job;
    GrB_BinaryOp op = job->op.binary;
    bool second = o->B.object == output && wf_is_commutative(op);
    wf_operand *self = second ? &o->B : &o->A, *other = second ? &o->A : &o->B;
    bool transposed = second ? job->transpose_a : job->transpose_b;
    if (self->object != output || (second ? job->transpose_b : job->transpose_a) || o->mask.object ||
        job->accum || job->op.left.value || op->ztype != job->type ||
        !wf_castable(op->ytype, other->object->type) || !self->view.store->on_host ||
        other->view.entries < 0 || !wf_dispatch_prefers_cpu() ||
        self->view.entries < WF_MAX(wf_edit_costs.least_weight, FEW_IN_A_UNION * other->view.entries))
        return;
    *o = (wf_operands){job, .C = *self, .A = *other};
    job->kind = WF_JOB_COPY;
    job->accum = op;
    job->op = (wf_job_op){0};
    job->transpose_a = transposed;
    job->transpose_b = false;
}

/* ---- The ways in ---- */

/* The complement of no mask admits nothing. A fused reduction then sums an empty product. */
static GrB_Info admit_nothing(wf_object *C, const wf_job *job) {
    if (job->kind == WF_JOB_MXM_REDUCE ? job->accum != NULL : !job->replace) return GrB_SUCCESS;
    return wf_clear(C);
}

GrB_Info wf_call_run(const wf_call *call, wf_job *job, wf_object *A, wf_object *B) {
    if (!call->mask && job->mask_complement) return admit_nothing(call->C, job);
    GrB_Info info;
    wf_operands o;
    WEFT_TRY(open_operands(&o, call, job, A, B));
    if (job->kind == WF_JOB_EWISE_ADD) turn_union_to_update(&o, call->C);
    WEFT_TRY(!may_be_small(&o)       ? run_whole(&o, call->C)
             : wf_validation_is_on() ? run_small_and_validate(&o, call->C)
                                     : run_small(&o, call->C));
done:
    close_operands(&o);
    return info;
}

GrB_Info wf_call_finish(const wf_call *call, wf_job *job, GrB_Type type, wf_shape shape, wf_object *A,
                        wf_object *B) {
    WF_RETURN_IF_FAILED(wf_call_check_result(call, job, type, shape));
    return wf_call_run(call, job, A, B);
}
