/* Choosing a screen for a wide relaxing push. A large bound misses the cache, where a bit for each position
 * does not; and most of a search's terms lie above most of its bound. */
#include "backends/cpu/spmv/spmv.h"

#define SAMPLED_ROWS 32
#define ROW_SAMPLES 8
#define SAMPLES (SAMPLED_ROWS * ROW_SAMPLES)
#define TEST_SHARE 0.25   /* of a miss, which testing a term's bit costs */
#define BYTES_PER_MISS 64 /* of the bound, which a pass reads in the time of one */

/* Some of the push's terms, and what each has to beat. */
typedef struct {
    int64_t n;
    uint32_t cols[SAMPLES];
    double terms[SAMPLES], bounds[SAMPLES];
} sample;

static void take_sample(sample *s, const wf_product *p, const wf_frontier *f, const wf_store *bound) {
    const wf_store *list = f->list, *matrix = f->matrix;
    uint32_t cols[ROW_SAMPLES + WF_SPILL];
    uint64_t values[ROW_SAMPLES + WF_SPILL];
    s->n = 0;
    for (int64_t r = 0; r < SAMPLED_ROWS; r++) {
        int64_t t = wf_split(list->nvals, r, SAMPLED_ROWS), k = list->col[t];
        int64_t length = matrix->ptr[k + 1] - matrix->ptr[k], n = WF_MIN(length, ROW_SAMPLES);
        wf_walk walk = {matrix, list->col, t, t + 1, wf_split(length - n, r, SAMPLED_ROWS), n};
        p->hot->expand(cols, values, &walk, p->left->val);
        memcpy(s->cols + s->n, cols, (size_t)n * sizeof *cols);
        wf_cast(s->terms + s->n, GrB_FP64, values, p->type, (size_t)n);
        wf_gather32(values, bound->val, cols, n, p->type->size);
        wf_cast(s->bounds + s->n, GrB_FP64, values, p->type, (size_t)n);
        s->n += n;
    }
}

/* The share of the sample that the best of some limits stops; that limit is the bound's value at *col. */
static double best_limit(uint32_t *col, const sample *s) {
    int64_t most = 0;
    for (int64_t c = 0; c < s->n; c += 4) {
        int64_t stopped = 0;
        for (int64_t k = 0; k < s->n; k++)
            stopped += (s->bounds[k] <= s->bounds[c]) & (s->bounds[c] <= s->terms[k]);
        if (stopped > most) *col = s->cols[c];
        most = WF_MAX(most, stopped);
    }
    return (double)most / (double)WF_MAX(s->n, 1);
}

static GrB_IndexUnaryOp at_most(GrB_Type type) {
    return type == GrB_INT32   ? GrB_VALUELE_INT32
           : type == GrB_INT64 ? GrB_VALUELE_INT64
           : type == GrB_FP32  ? GrB_VALUELE_FP32
                               : GrB_VALUELE_FP64;
}

GrB_Info wf_cpu_open_screen(wf_screen *screen, const wf_product *p, const wf_frontier *f, wf_store *bound) {
    double bytes = (double)bound->ncols * (double)p->type->size, pass = bytes / BYTES_PER_MISS;
    if (bytes <= (double)wf_cpu_tuning.near_bytes || (double)f->total < pass) return GrB_SUCCESS;
    sample s;
    uint32_t col = 0;
    take_sample(&s, p, f, bound);
    if ((best_limit(&col, &s) - TEST_SHARE) * (double)f->total < pass) return GrB_SUCCESS;
    memcpy(&screen->limit, wf_store_value(bound, col), p->type->size);
    wf_store *low = NULL;
    wf_job test = {WF_JOB_SELECT, .op.index = at_most(p->type), .op.right = {&screen->limit, p->type}};
    WF_RETURN_IF_FAILED(wf_cpu_select(&low, &test, bound));
    screen->low = wf_retain(low->bits);
    wf_store_release(low);
    return GrB_SUCCESS;
}
