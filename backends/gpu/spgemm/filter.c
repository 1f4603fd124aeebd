/* The row filter of a streamed product. */
#include "backends/gpu/spgemm/spgemm.h"

#include "backends/filter.h"

#include <string.h>

static wf_buffer *best_of_rows(wf_gpu_run *run, wf_gpu_matrix block, wf_buffer *candidates, uint64_t k) {
    wf_buffer *keep = wf_gpu_zeros(run, wf_gpu_words(block.nvals), sizeof(uint32_t));
    WF_GROUPS(run, NULL, "top_k", block.nrows, WF_U64(block.nrows), WF_BUFFER(block.ptr), WF_VALUES(block),
              WF_BUFFER(candidates), WF_U32(k), WF_BUFFER(keep));
    return keep;
}

wf_gpu_matrix wf_gpu_filter_rows(wf_gpu_run *run, const wf_job *job, const wf_row_filter *filter,
                                 wf_gpu_matrix block, wf_gpu_matrix counts, wf_buffer *col_ids,
                                 wf_buffer *col_scale) {
    int mark = run->held_count;
    bool scales = filter->scaling != WEFT_SCALE_NONE, drops = filter->drop_diagonal || filter->upper ||
                                                              filter->has_min_value ||
                                                              filter->min_count > 1 || job->mask;
    bool ranks = filter->top_k > 0 && filter->top_k < (uint64_t)block.ncols;
    if (scales || ranks || filter->has_min_value) wf_gpu_check_type(run, GrB_FP64);
    wf_buffer *keep = NULL;
    if (scales || drops) {
        uint64_t minimum;
        memcpy(&minimum, &filter->min_value, sizeof minimum);
        wf_gpu_matrix scaled = scales ? wf_gpu_like(run, block, GrB_FP64, false) : block;
        wf_buffer *row_ids = wf_gpu_ids(run, job->row_ids, block.first, block.nrows);
        wf_buffer *row_scale =
            scales ? wf_gpu_upload(run, filter->row_scale + block.first, block.nrows, sizeof(double)) : NULL;
        bool rounds = filter->scaling == WEFT_SCALE_COSINE && wf_cosine_slack(job, block.first) > 0;
        wf_buffer *term_starts =
            rounds ? wf_gpu_upload(run, job->A->ptr + block.first, block.nrows + 1, sizeof(int64_t)) : NULL;
        wf_gpu_matrix mask = job->mask
                                 ? wf_gpu_load_rows(run, job->mask, block.first, block.first + block.nrows)
                                 : (wf_gpu_matrix){0};
        uint64_t min_count = filter->min_count > 1 ? filter->min_count : 0;
        keep = wf_gpu_new(run, wf_gpu_words(block.nvals), sizeof(uint32_t));
        WF_TEAMS(run, NULL, "filter_entries", wf_gpu_words(block.nvals), WF_U64(block.nvals),
                 WF_U64(block.nrows), WF_U64(block.first), WF_PATTERN(block), WF_VALUES(block),
                 WF_PATTERN(mask), WF_VALUES(min_count ? counts : block), WF_U64(min_count),
                 WF_U32(filter->upper), WF_U32(filter->drop_diagonal), WF_BUFFER(row_ids), WF_BUFFER(col_ids),
                 WF_U32(filter->scaling), WF_BUFFER(row_scale), WF_BUFFER(col_scale), WF_BUFFER(term_starts),
                 WF_U32(filter->has_min_value), WF_U64(minimum), WF_BUFFER(scales ? scaled.val : NULL),
                 WF_BUFFER(keep));
        block = scaled;
    }
    if (ranks) keep = best_of_rows(run, block, keep, filter->top_k);
    if (drops || ranks) block = wf_gpu_marked(run, block, keep);
    return wf_gpu_keep(run, mark, wf_gpu_valued(run, block));
}
