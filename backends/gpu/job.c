/* One job on one device, from start to end, with its retries. */
#include "backends/gpu/closure/closure.h"
#include "backends/gpu/devices.h"
#include "backends/gpu/ewise/ewise.h"
#include "backends/gpu/index/index.h"
#include "backends/gpu/spgemm/spgemm.h"
#include "backends/gpu/spmv/spmv.h"
#include "backends/search.h"
#include "base/settings.h"

#define MOST_BLOCK_PARTS 16 /* the last retry's blocks take one part in this many of the free room */
#define LONG_VECTOR ((GrB_Index)1 << 20) /* up to this length a bitmap is cheap, however empty */

void wf_gpu_check_job(wf_gpu_run *run, const wf_job *job) {
    const wf_store *stores[] = {job->A, job->B, job->mask_structural ? NULL : job->mask};
    for (size_t k = 0; k < sizeof stores / sizeof *stores; k++)
        if (stores[k]) wf_gpu_check_type(run, stores[k]->type);
    wf_gpu_check_type(run, job->type);
    wf_constant constant = job->kind == WF_JOB_ASSIGN ? job->region.value : wf_op_of(job).left;
    if (constant.value) wf_gpu_check_type(run, constant.type);
    if (job->generic_only) wf_gpu_decline(run, "devices have no generic kernels");
}

/* Whether a store is a list that a bitmap would dwarf. Only the host holds such vectors. */
static bool is_thin(const wf_store *s) {
    return s && s->nrows == 1 && s->ncols > LONG_VECTOR && s->on_host && s->layout == WF_CSR &&
           wf_axis_dwarfs(s->ncols, s->nvals);
}

static bool is_entrywise(wf_job_kind kind) {
    return kind == WF_JOB_EWISE_ADD || kind == WF_JOB_EWISE_MULT || kind == WF_JOB_APPLY ||
           kind == WF_JOB_SELECT || kind == WF_JOB_COPY || kind == WF_JOB_EXTRACT || kind == WF_JOB_ASSIGN;
}

static bool goes_by_lists(const wf_job *job) {
    return job->kind == WF_JOB_EXTRACT ||
           (job->kind == WF_JOB_ASSIGN && (job->A || job->region.rows.list || job->region.cols.list));
}

/* Whether a job on matrices has a dense result, as far as its operands' layouts tell. */
static bool gives_dense_matrix(const wf_gpu_run *run, const wf_job *job) {
    if (!wf_gpu_may_be_flat(job) || goes_by_lists(job)) return false;
    if (job->kind == WF_JOB_MXM) return wf_gpu_is_spmm(run, job);
    if (!is_entrywise(job->kind)) return false;
    if (wf_gpu_is_dense(run, job->C) && !job->replace) return true;
    if (job->mask && !job->mask_complement && !wf_gpu_is_dense(run, job->mask)) return false;
    bool a = !job->transpose_a && wf_gpu_is_dense(run, job->A);
    bool b = !job->transpose_b && wf_gpu_is_dense(run, job->B);
    return job->kind == WF_JOB_ASSIGN || (job->kind == WF_JOB_EWISE_MULT ? a && b : a || b);
}

/* An element-wise job on thin vectors alone stays in lists, unless it fills its output. */
static bool goes_by_bitmaps(const wf_gpu_run *run, const wf_job *job) {
    const wf_store *stores[] = {job->A, job->B, job->mask, job->C};
    if (job->nrows != 1) return gives_dense_matrix(run, job);
    if (!is_entrywise(job->kind)) return true;
    if (job->kind == WF_JOB_ASSIGN && (!job->mask || job->mask_complement)) return true;
    for (size_t k = 0; k < sizeof stores / sizeof *stores; k++)
        if (stores[k] && !is_thin(stores[k])) return true;
    return false;
}

static bool indexes_thin_vectors(const wf_job *job) {
    if (goes_by_lists(job))
        return is_thin(job->A) || is_thin(job->C) || is_thin(job->mask) ||
               (!job->C && job->ncols > LONG_VECTOR &&
                wf_axis_dwarfs(job->ncols, (int64_t)job->region.cols.count));
    if (job->kind != WF_JOB_ARGSORT && job->kind != WF_JOB_GATHER && job->kind != WF_JOB_SCATTER)
        return false;
    bool spreads_out = job->ncols > LONG_VECTOR && wf_axis_dwarfs(job->ncols, (int64_t)job->A->ncols);
    return is_thin(job->A) || is_thin(job->B) || (job->kind == WF_JOB_SCATTER && spreads_out);
}

static wf_gpu_result form_result(wf_gpu_run *run, const wf_job *job) {
    if (job->kind == WF_JOB_KRONECKER) wf_gpu_decline(run, "Kronecker products run on the CPU");
    if (indexes_thin_vectors(job))
        wf_gpu_decline(run, "indexing a long vector with few entries runs on the CPU");
    if (!wf_gpu_ok(run)) return (wf_gpu_result){0};
    if (goes_by_lists(job)) return wf_gpu_by_lists(run, job);
    switch (job->kind) {
    case WF_JOB_MXM: return wf_gpu_mxm(run, job);
    case WF_JOB_MXV:
    case WF_JOB_VXM: return wf_gpu_mxv(run, job);
    case WF_JOB_MXM_REDUCE: return wf_gpu_mxm_reduce(run, job);
    case WF_JOB_CONNECTED_MIN: return wf_gpu_connected_min(run, job);
    case WF_JOB_PERMUTE:
    case WF_JOB_ARGSORT:
    case WF_JOB_GATHER:
    case WF_JOB_SCATTER: return wf_gpu_indexed(run, job);
    default: return wf_gpu_elementwise(run, job);
    }
}

/* A trace that people read should show the kernels' time, and not that of queueing them. */
static void wait_for_trace(wf_gpu_run *run) {
    if (wf_settings.trace != weft_print_trace) return;
    wf_gpu_flush(run);
    if (wf_gpu_ok(run)) wf_gpu_check(run, wf_device_finish(run->gpu->device));
}

static void make_output(wf_gpu_run *run, wf_search_result *result, const wf_job *job) {
    run->by_bitmaps = goes_by_bitmaps(run, job);
    wf_store *s = result->updated = wf_gpu_new_store(run, job->type, job->nrows, job->ncols);
    wf_gpu_result formed = form_result(run, job);
    wf_gpu_keep(run, 0, formed.T);
    run->defers = run->by_bitmaps;
    wf_gpu_matrix entries = wf_gpu_spoil(run, wf_gpu_write_back(run, job, formed));
    wait_for_trace(run);
    if (!wf_gpu_ok(run)) return;
    wf_gpu_fill_store(s, entries);
    if (wf_job_mirrors(job) && !job->mask && !job->C) s->symmetry = WF_SYMMETRIC_PATTERN;
    /* Alignment takes a store that is only on a device to be as large as its dimensions. A list that
     * stands in for a bitmap may be taken so. A matrix fetched later comes as CSR, which would dwarf one
     * value. */
    bool is_thin_list = !run->by_bitmaps && entries.layout == WF_CSR && job->ncols > LONG_VECTOR &&
                        wf_axis_dwarfs(job->ncols, entries.nvals + entries.nrows);
    if (is_thin_list || (job->nrows != 1 && entries.layout == WF_FULL && entries.iso))
        wf_gpu_fetch_new_store(run, s);
}

static void make_search_outputs(wf_gpu_run *run, wf_search_result *result, const wf_job *job,
                                bool may_give_up) {
    result->updated = wf_gpu_new_store(run, job->type, 1, job->ncols);
    result->frontier = wf_gpu_new_store(run, job->product.pattern_only ? GrB_BOOL : job->type, 1, job->ncols);
    if (job->product.wants_levels) result->levels = wf_gpu_new_store(run, GrB_INT32, 1, job->ncols);
    if (!wf_gpu_ok(run)) return;
    wf_gpu_search_result found = wf_gpu_search(run, job, may_give_up);
    found.updated = wf_gpu_spoil(run, found.updated);
    wait_for_trace(run);
    if (!wf_gpu_ok(run)) return;
    wf_gpu_fill_store(result->updated, found.updated);
    wf_gpu_fill_store(result->frontier, found.frontier);
    if (result->levels) wf_gpu_fill_store(result->levels, found.levels);
    if (job->kind == WF_JOB_VISIT_CLOSURE || job->kind == WF_JOB_RELAX_CLOSURE) result->steps = found.steps;
}

static bool may_join_chain(const wf_job *job) {
    return (is_entrywise(job->kind) || job->kind == WF_JOB_REDUCE_ALL) && !job->transpose_a &&
           !job->transpose_b && !goes_by_lists(job);
}

static bool can_go_by_blocks(const wf_job *job) {
    return wf_is_product(job->kind) && job->kind != WF_JOB_MXM;
}

/* Whatever stops the device, the CPU may still do the job: it is the one to find that an input was lost. */
GrB_Info wf_gpu_run_job(wf_gpu *gpu, wf_search_result *result, const wf_job *job, bool may_give_up) {
    weft_device_counters before = wf_thread_counters();
    wf_gpu_run run;
    for (int parts = 0; parts <= MOST_BLOCK_PARTS; parts = parts ? 2 * parts : 2) {
        (may_join_chain(job) ? wf_gpu_begin_deferring : wf_gpu_begin)(&run, gpu);
        run.block_parts = parts;
        wf_gpu_check_job(&run, job);
        if (wf_is_search(job->kind))
            make_search_outputs(&run, result, job, may_give_up);
        else
            make_output(&run, result, job);
        if (!wf_gpu_ok(&run)) wf_search_release(result);
        if (wf_gpu_end(&run) != GrB_OUT_OF_MEMORY || run.committed || !can_go_by_blocks(job)) break;
    }
    wf_device_shrink(gpu->device);
    wf_gpu_report_traffic(job->report, before);
    if (wf_gpu_ok(&run)) {
        job->report->kernel = run.kernel;
        job->report->device = wf_device_about(gpu->device)->label;
        return GrB_SUCCESS;
    }
    if (run.info == WEFT_CANCELLED) return run.info;
    if (run.committed) return weft_fail(GrB_PANIC, "the output was partly written: %s", wf_gpu_excuse(&run));
    job->report->note = wf_gpu_excuse(&run);
    return WF_DECLINED;
}
