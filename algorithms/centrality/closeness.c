/* Harmonic closeness. In a shallow graph, 64 searches run as one: each vertex holds a word, with a bit for
 * each target that it reaches in so many hops (Then and others, "The More the Merrier", 2014).
 *
 *     q = (A bor.second q) & ~seen;  seen |= q;  closeness += bits(q) / hops
 *
 * In a deep graph few searches meet at a vertex in the same level, so each vertex gets a plain search of its
 * own. */
#include "algorithms/common/graph.h"

enum { WORD = 64, DEEPEST_BATCH = 100, BYTES_PER_VERTEX = 64 };

typedef struct {
    GrB_Matrix A;
    GrB_Index n;
    wf_list ends; /* the vertices that have an edge: in, for batches, and out, for plain searches */
    GrB_Semiring bor_second;
    GrB_BinaryOp bits_over;
} closeness_job;

/* z = the bits of x, over y. The same text serves the host and devices. */
#define BITS_OVER                                                                          \
    void bits_over(double *z, const uint64_t *x, const double *y) {                        \
        uint64_t bits = *x - (*x >> 1 & 0x5555555555555555UL);                             \
        bits = (bits & 0x3333333333333333UL) + (bits >> 2 & 0x3333333333333333UL);         \
        bits = ((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0fUL) * 0x0101010101010101UL >> 56; \
        *z = (double)bits / *y;                                                            \
    }
#define QUOTE(...) #__VA_ARGS__
#define TEXT_OF(...) QUOTE(__VA_ARGS__)

static BITS_OVER

    static void
    call_bits_over(void *z, const void *x, const void *y) {
    bits_over(z, x, y);
}

/* part(v) = the sum of 1 / hops from v to the targets of that batch. */
static GrB_Info search_batch(GrB_Vector part, GrB_Index batch, void *context) {
    const closeness_job *c = context;
    GrB_Info info;
    GrB_Vector q = NULL, unseen = NULL;
    GrB_Index first = batch * WORD, frontier = c->ends.count - first < WORD ? c->ends.count - first : WORD;
    uint64_t bits[WORD];
    for (int k = 0; k < WORD; k++)
        bits[k] = UINT64_C(1) << k;
    WEFT_TRY(GrB_Vector_new(&q, GrB_UINT64, c->n));
    WEFT_TRY(GrB_Vector_build_UINT64(q, c->ends.at + first, bits, frontier, NULL));
    WEFT_TRY(GrB_Vector_new(&unseen, GrB_UINT64, c->n));
    WEFT_TRY(GrB_Vector_assign_UINT64(unseen, NULL, NULL, UINT64_MAX, GrB_ALL, c->n, NULL));
    WEFT_TRY(GrB_assign(part, NULL, NULL, 0.0, GrB_ALL, c->n, NULL));
    for (uint64_t hops = 1; frontier > 0; hops++) {
        WEFT_TRY(GrB_assign(unseen, NULL, GrB_BXOR_UINT64, q, GrB_ALL, c->n, NULL));
        WEFT_TRY(GrB_mxv(q, NULL, NULL, c->bor_second, c->A, q, NULL));
        WEFT_TRY(GrB_eWiseMult(q, NULL, NULL, GrB_BAND_UINT64, q, unseen, NULL));
        WEFT_TRY(GrB_select(q, NULL, NULL, GrB_VALUENE_UINT64, q, 0, NULL));
        WEFT_TRY(GrB_apply(part, NULL, GrB_PLUS_FP64, c->bits_over, q, (double)hops, NULL));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
    }
done:
    GrB_free(&q);
    GrB_free(&unseen);
    return info;
}

/* part(v) = the sum of 1 / hops from v, for the k-th vertex alone. */
static GrB_Info search_alone(GrB_Vector part, GrB_Index k, void *context) {
    const closeness_job *c = context;
    GrB_Info info;
    GrB_Vector level = NULL;
    double sum = 0;
    WEFT_TRY(weft_bfs(&level, NULL, c->A, c->ends.at[k], NULL));
    WEFT_TRY(GrB_Vector_removeElement(level, c->ends.at[k]));
    WEFT_TRY(GrB_apply(part, NULL, NULL, GrB_MINV_FP64, level, NULL));
    WEFT_TRY(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, part, NULL));
    WEFT_TRY(GrB_Vector_clear(part));
    WEFT_TRY(GrB_Vector_setElement(part, sum, c->ends.at[k]));
done:
    GrB_free(&level);
    return info;
}

/* Judges by the search from a hub. Batches also waste their vectors where that reaches next to nothing. */
static GrB_Info suits_batches(bool *batched, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Vector level = NULL;
    GrB_Index hub, reached;
    uint64_t depth;
    WEFT_TRY(wf_pick_hub(&hub, A));
    WEFT_TRY(weft_bfs_depth(&depth, &level, NULL, A, hub, NULL));
    WEFT_TRY(GrB_Vector_nvals(&reached, level));
    *batched = depth <= DEEPEST_BATCH && reached > n / 1024;
done:
    GrB_free(&level);
    return info;
}

GrB_Info weft_closeness(GrB_Vector *closeness, GrB_Matrix A, const weft_closeness_options *options) {
    const weft_closeness_options o = options ? *options : (weft_closeness_options){0};
    GrB_Info info;
    GrB_Vector sum = NULL, degree = NULL;
    closeness_job c = {.A = A};
    bool batched = false;
    WEFT_TRY(wf_require(closeness, "closeness"));
    WEFT_TRY(wf_count_vertices(&c.n, A));
    WEFT_TRY(wf_constant_vector(&sum, GrB_FP64, c.n, 0));
    if (c.n > 0) WEFT_TRY(suits_batches(&batched, A, c.n));
    WEFT_TRY(wf_line_counts(&degree, A, batched ? GrB_DESC_T0 : NULL));
    WEFT_TRY(wf_list_entries(&c.ends, degree));
    WEFT_TRY(GrB_Semiring_new(&c.bor_second, GxB_BOR_UINT64_MONOID, GrB_SECOND_UINT64));
    WEFT_TRY(GxB_BinaryOp_new(&c.bits_over, call_bits_over, GrB_FP64, GrB_UINT64, GrB_FP64, "bits_over",
                              TEXT_OF(BITS_OVER)));
    WEFT_TRY(
        wf_add_searches(sum, &(wf_searches){.search = batched ? search_batch : search_alone,
                                            .context = &c,
                                            .end = batched ? (c.ends.count + WORD - 1) / WORD : c.ends.count,
                                            .bytes_each = BYTES_PER_VERTEX * ((double)c.n + 1),
                                            .stage = "closeness",
                                            .progress = o.progress,
                                            .progress_context = o.progress_context}));
    WEFT_TRY(GrB_apply(sum, NULL, NULL, GrB_DIV_FP64, sum, fmax(1, (double)c.n - 1), NULL));
    WF_GIVE(closeness, sum);
done:
    GrB_free(&sum);
    GrB_free(&degree);
    GrB_free(&c.bor_second);
    GrB_free(&c.bits_over);
    weft_free(c.ends.at);
    return info;
}
