/* Sums over many searches, which run side by side where each is too narrow to use all threads. */
#include "algorithms/common/graph.h"

enum {
    MOST_AT_ONCE = 256,
    TURNS = 4 /* searches of a round for each thread, so that short ones make up for long */
};

typedef struct {
    const wf_searches *searches;
    GrB_Index n, first;
    GrB_Vector parts[MOST_AT_ONCE];
} search_round;

static GrB_Info run_search(void *context, uint64_t k) {
    search_round *r = context;
    GrB_Info info = GrB_Vector_new(&r->parts[k], GrB_FP64, r->n);
    return info < GrB_SUCCESS ? info : r->searches->search(r->parts[k], r->first + k, r->searches->context);
}

GrB_Info wf_add_searches(GrB_Vector sum, const wf_searches *s) {
    GrB_Info info;
    search_round r = {.searches = s, .first = s->first};
    double fit =
        fmin((double)weft_get_memory() / s->bytes_each, s->most_at_once ? (double)s->most_at_once : INFINITY);
    double wanted = weft_get_threads() > 1 ? TURNS * (double)weft_get_threads() : 1;
    const GrB_Index at_once = (GrB_Index)fmax(1, fmin(fit, fmin(wanted, MOST_AT_ONCE)));
    WEFT_TRY(GrB_Vector_size(&r.n, sum));
    for (GrB_Index count; r.first < s->end; r.first += count) {
        WEFT_TRY(
            wf_tell_progress(s->progress, s->progress_context, s->stage, (double)r.first / (double)s->end));
        count = s->end - r.first < at_once ? s->end - r.first : at_once;
        WEFT_TRY(weft_run_tasks(run_search, &r, count));
        for (GrB_Index k = 0; k < count; k++) {
            WEFT_TRY(GrB_assign(sum, NULL, GrB_PLUS_FP64, r.parts[k], GrB_ALL, r.n, NULL));
            GrB_free(&r.parts[k]);
        }
    }
done:
    for (GrB_Index k = 0; k < at_once; k++)
        GrB_free(&r.parts[k]);
    return info;
}
