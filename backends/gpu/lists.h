/* Little work on a long vector, at no cost in the vector's length. */
#ifndef WF_GPU_LISTS_H
#define WF_GPU_LISTS_H

#include "backends/gpu/jobs.h"

/* Whether so many entries cost less as a list than passes over a bitmap of n positions do. */
bool wf_gpu_is_little(double work, int64_t n);

/* An empty hash table for pushing at least `terms` terms into a vector of n positions. Its places are its
 * slots, a power of two, of which half may be used. It has keys in `col`, and no values yet. */
wf_gpu_matrix wf_gpu_new_table(wf_gpu_run *run, int64_t n, int64_t terms);

/* Replaces a table by the unsorted list of its entries, with their outlook on the rows of `ptr` unless that
 * is NULL. False if the push left the table empty because its terms, work[count], were too many. It waits
 * once. */
bool wf_gpu_list_table(wf_gpu_run *run, wf_gpu_matrix *table, wf_buffer *work, int64_t count, wf_buffer *ptr);

/* Tells whether the job assigns under a mask that is a short list, to an output that is empty or may be
 * overwritten. If so it does the whole job, and gives the output's new entries. */
bool wf_gpu_assign_list(wf_gpu_run *run, wf_gpu_matrix *output, const wf_job *job);

#endif
