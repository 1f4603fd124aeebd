/* The copies of stores on a device. Each hangs in its store's WF_CACHE_DEVICE slot, and in its device's list
 * from the least to the most recently used. */
#ifndef WF_GPU_RESIDENT_H
#define WF_GPU_RESIDENT_H

#include "backends/gpu/primitives/matrix.h"

/* What a job needs of an operand. Without WF_AS_DENSE it gets CSR. */
enum {
    WF_AS_CSR = 0,
    WF_AS_DENSE = 1,  /* a bitmap or full, and flat */
    WF_AS_SORTED = 2, /* sorted rows, if it is CSR */
    WF_AS_IT_IS = 4,  /* any layout */
    WF_TRANSPOSED = 8,
    WF_PATTERN_ONLY = 16 /* the values need not be the right ones */
};

/* A store's entries on the run's device. Whatever had to be uploaded, sorted or transposed is kept for later.
 */
wf_gpu_matrix wf_gpu_load(wf_gpu_run *run, wf_store *s, int needs);

/* Whether that would find it a bitmap or full. Accepts NULL. */
bool wf_gpu_is_dense(const wf_gpu_run *run, wf_store *s);

/* The entries of the job's mask that count as true, as a bitmap or full if `dense`, or else as sorted CSR. */
wf_gpu_matrix wf_gpu_mask(wf_gpu_run *run, const wf_job *job, bool dense);

/* Uploads `count` of an aligned axis's true indices, from `first` on. NULL if `ids` is. */
wf_buffer *wf_gpu_ids(wf_gpu_run *run, const GrB_Index *ids, int64_t first, int64_t count);

/* A CSR matrix's transpose, with sorted rows. */
wf_gpu_matrix wf_gpu_transpose(wf_gpu_run *run, wf_gpu_matrix m);

/* Rows [first, end) of a CSR store on the host, for this run only. */
wf_gpu_matrix wf_gpu_load_rows(wf_gpu_run *run, const wf_store *s, int64_t first, int64_t end);

/* The bytes that those rows take. */
uint64_t wf_gpu_row_bytes(const wf_store *s, int64_t first, int64_t end);

/* The end of the longest run of rows from `first` that takes at most `bytes`. It has at least one row. */
int64_t wf_gpu_block_end(const wf_store *s, int64_t first, uint64_t bytes);

/* Whether s is its own transpose; and whether loading the transpose would be no dearer than loading s. */
bool wf_gpu_is_symmetric(wf_store *s, bool pattern_only);
bool wf_gpu_has_transpose(wf_gpu_run *run, wf_store *s, bool pattern_only);

/* What wf_gpu_hubs keeps for the rows of a store, or of its transpose. It goes when the store's copy does. */
typedef struct {
    wf_buffer *table; /* or NULL */
    double forgone;   /* the work that it would have saved so far */
} wf_gpu_hub_cache;

/* For a store that this run has loaded. NULL if the device keeps no copy of it. */
wf_gpu_hub_cache *wf_gpu_hub_cache_of(wf_gpu_run *run, wf_store *s, bool transposed);

/* Whether a search of this graph has had so many narrow levels that the CPU does better. */
bool wf_gpu_is_deep(wf_store *graph);
void wf_gpu_note_deep(wf_store *graph);

/* Whether the job's output has a shape that can be a bitmap or full. */
static inline bool wf_gpu_may_be_flat(const wf_job *job) {
    return job->nrows <= WF_MAX_PLAIN && job->ncols <= WF_MAX_PLAIN &&
           job->nrows * job->ncols - 1 < WF_MAX_PLAIN;
}

/* What a job's kernels give. */
typedef struct {
    wf_gpu_matrix T;
    bool masked;  /* T has no entry that the mask rejects */
    bool written; /* T is already the output's new entries */
} wf_gpu_result;

/* Gives m, but with wrong values if a test has asked that of the run's kernel. */
wf_gpu_matrix wf_gpu_spoil(wf_gpu_run *run, wf_gpu_matrix m);

/* A new store with no entries anywhere yet, and the step that gives it m's. That step cannot fail. */
wf_store *wf_gpu_new_store(wf_gpu_run *run, GrB_Type type, GrB_Index nrows, GrB_Index ncols);
void wf_gpu_fill_store(wf_store *s, wf_gpu_matrix m);

/* Gives the host such a store's entries too, in the layout that they have, before anything else has seen it.
 */
void wf_gpu_fetch_new_store(wf_gpu_run *run, wf_store *s);

/* Whether its values or bits, `array`, belong to s alone, and s to the device alone. */
bool wf_gpu_may_overwrite(wf_gpu_run *run, wf_store *s, wf_buffer *array);

/* Frees the least recently used copy that the current run has not loaded, after fetching it if it is the only
 * one. False if there is none. The caller holds the lock. */
bool wf_gpu_evict(wf_gpu *gpu);

/* Frees every copy, fetching none. */
void wf_gpu_drop_residents(wf_gpu *gpu);

#endif
