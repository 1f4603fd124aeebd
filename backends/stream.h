/* The seam of a streamed product. chunking/ costs it, cuts it into chunks and delivers them; a back end only
 * forms the chunks. The job is an aligned WF_JOB_MXM of the semiring's type, with no C or accum. A mask is
 * structural. */
#ifndef WF_STREAM_H
#define WF_STREAM_H

#include "backends/job.h"
#include "weft_stream.h"

/* A weft_row_filter, with its vectors as arrays over the job's rows and columns. */
typedef struct {
    bool drop_diagonal; /* this and `upper` compare true indices */
    weft_scaling scaling;
    const double *row_scale, *col_scale;
    bool has_min_value;
    double min_value;
    uint64_t top_k, min_count;
    bool upper;
} wf_row_filter;

typedef struct wf_stream {
    wf_row_filter filter;
    uint64_t memory; /* the host budget; never 0 */
    uint64_t num_chunks;
    weft_chunk_sink sink;
    void *context;
} wf_stream;

/* The type of the values that the sink gets. */
static inline GrB_Type wf_stream_type(const wf_job *job, const wf_stream *stream) {
    return stream->filter.scaling == WEFT_SCALE_NONE ? job->type : GrB_FP64;
}

/* Whether the job's mask lists the only entries to form. */
static inline bool wf_job_selects(const wf_job *job) {
    return job->mask && !job->mask_complement;
}

/* The same product, but giving each entry's number of terms, which is below 2^31. */
static inline wf_job wf_counting_job(wf_job job) {
    job.type = GrB_UINT32;
    job.product.semiring = GxB_PLUS_PAIR_UINT32;
    return job;
}

/* A product with the cost of each row, and then its cuts. The running sums have nrows + 1 items. */
typedef struct wf_plan {
    /* The plan pins its operands: CSR on the host, untransposed, and with a sorted mask. Under a mask that
     * selects, B stays as it was given, and the mask's entries stand for the multiplications. */
    wf_job job;
    const wf_job *given; /* the job that the plan was made from */
    int64_t *products;   /* running sums of the rows' multiplications */
    int64_t *bounds;     /* the same for the bound on each row's entries, min(products, ncols) */
    int64_t *kept;       /* the same after top_k */
    int64_t longest;     /* the largest bound on one row */
    int64_t *cuts;       /* chunk c is rows cuts[c] to cuts[c + 1] - 1 */
    int64_t chunks;
} wf_plan;

/* What one chunk may hold. A row that alone passes `bytes` is GrB_OUT_OF_MEMORY; one that alone passes
 * another limit gets a chunk to itself. */
typedef struct {
    uint64_t bytes;       /* bounds entry_bytes * entries + 8 * rows */
    uint64_t usual_bytes; /* unless 0, a smaller size that is better, if the caller has not set num_chunks */
    uint64_t entry_bytes;
    bool after_top_k;    /* a chunk holds only the entries that top_k keeps */
    int64_t products;    /* 0: any number */
    uint64_t num_chunks; /* cut at least this many, if there are that many rows */
} wf_chunk_limits;

/* The bytes of so many entries in so many rows; UINT64_MAX if they pass that. */
static inline uint64_t wf_rows_bytes(uint64_t entries, uint64_t entry_bytes, uint64_t rows) {
    uint64_t bytes;
    bool overflows = __builtin_mul_overflow(entries, entry_bytes, &bytes) ||
                     __builtin_add_overflow(bytes, rows * sizeof(int64_t), &bytes);
    return overflows ? UINT64_MAX : bytes;
}

/* The most rows, and the most entries by the running sums in `bounds`, that any chunk of a cut plan has. */
static inline void wf_largest_chunk(int64_t *rows, int64_t *entries, const wf_plan *plan,
                                    const int64_t *bounds) {
    *rows = *entries = 0;
    for (const int64_t *cut = plan->cuts; cut < plan->cuts + plan->chunks; cut++) {
        if (cut[1] - cut[0] > *rows) *rows = cut[1] - cut[0];
        if (bounds[cut[1]] - bounds[cut[0]] > *entries) *entries = bounds[cut[1]] - bounds[cut[0]];
    }
}

/* Rows [first, end) of the product, filtered, as in a weft_chunk. */
typedef struct {
    int64_t first, end;
    const int64_t *offsets;
    const uint32_t *cols;
    const void *values;
} wf_formed_rows;

typedef GrB_Info (*wf_delivery_function)(const wf_formed_rows *rows, void *context);

/* The first member of a back end's state for one stream. It borrows the plan and the stream. */
typedef struct wf_former {
    wf_chunk_limits limits;
    /* Forms the chunks of the plan, which is now cut, and delivers them, whole or in parts, in order and on
     * the caller's thread. Any answer but GrB_SUCCESS ends the run and is its result. It may decline at any
     * time. */
    GrB_Info (*run)(struct wf_former *self, wf_delivery_function deliver, void *context);
    void (*close)(struct wf_former *self);
} wf_former;

#endif
