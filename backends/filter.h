/* The row filter of a streamed product, on the host. */
#ifndef WF_FILTER_H
#define WF_FILTER_H

#include "backends/stream.h"

static inline bool wf_filter_compares(const wf_row_filter *filter) {
    return filter->scaling != WEFT_SCALE_NONE || filter->has_min_value || filter->top_k;
}

/* The doubles of scratch that wf_filter_row needs for rows of up to `longest` entries. */
static inline size_t wf_filter_scratch(const wf_row_filter *filter, int64_t longest) {
    size_t heap = filter->top_k < (uint64_t)longest ? filter->top_k : 0;
    return wf_filter_compares(filter) ? (size_t)longest + heap : 0;
}

/* A row of a product, with ascending columns. */
typedef struct {
    int64_t index, length;
    uint32_t *col;
    void *val;              /* of the job's type, with room for doubles if the filter scales */
    const uint32_t *counts; /* each entry's number of terms, if the filter has a min_count above 1 */
} wf_row;

/* Filters a row of a planned job in place, by a complemented mask too, and returns how many entries stay. */
int64_t wf_filter_row(const wf_job *job, const wf_row_filter *filter, wf_row row, double *scratch);

/* How far rounding may take a cosine in row i of a planned job from 1, if it is truly 1. */
static inline double wf_cosine_slack(const wf_job *job, int64_t i) {
    bool rounds = job->type == GrB_FP64 || job->type == GrB_FP32;
    return rounds ? (double)(job->A->ptr[i + 1] - job->A->ptr[i] + 1) * 0x1p-52 : 0;
}

/* t / sqrt(r c), rounded once: the errors of the product, the root and the quotient are found by fused
 * multiply-adds and added back. Cosines that are equal as real numbers are then equal as doubles. */
static inline __attribute__((always_inline)) double wf_cosine(double t, double r, double c, double slack) {
    double product = r * c, root = sqrt(product), inverse = 1 / root, q = t * inverse;
    double root_error = (fma(-root, root, product) + fma(r, c, -product)) * 0.5 * inverse;
    q += (fma(-q, root, t) - q * root_error) * inverse;
    double sign = copysign(1, q), clamped = isgreaterequal(fabs(q), 1 - slack) ? sign : q;
    return product == 0 ? 0 : clamped;
}

/* What the sum t becomes under a scaling other than NONE. */
static inline double wf_scaled(weft_scaling scaling, double t, double r, double c, double slack) {
    if (scaling == WEFT_SCALE_COSINE) return wf_cosine(t, r, c, slack);
    double divisor = scaling == WEFT_SCALE_PRODUCT ? r * c : r + c - t;
    return divisor == 0 ? 0 : t / divisor;
}

#endif
