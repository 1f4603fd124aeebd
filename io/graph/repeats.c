/* Builds the matrix of a pile, so that adding up repeated edges neither doubles a weight nor wraps it. */
#include "io/graph/load.h"

#include "base/parallel.h"
#include "base/values.h"

#include <float.h>
#include <math.h>

enum { BLOCK = 512 };

typedef struct {
    const wf_slab *slab;
    size_t size;
} weighing;

#define BALANCE_MASK ((UINT64_C(1) << 48) - 1) /* leaves room to add up the threads' shares */

static int64_t weigh(void *context, int64_t first, int64_t end) {
    const weighing *job = context;
    uint64_t balance = 0;
    for (int64_t k = first; k < end; k++) {
        uint64_t value[2] = {0, 0};
        if (job->size) wf_move(value, 0, job->slab->values, k, job->size);
        balance += wf_asymmetry(wf_id_at(&job->slab->ends[0], k), wf_id_at(&job->slab->ends[1], k),
                                value[0] + wf_mix(value[1]));
    }
    return (int64_t)(balance & BALANCE_MASK);
}

/* Whether every edge has its equal mirror, so that the list is an undirected graph written twice. */
static bool is_written_twice(const wf_pile *pile) {
    uint64_t balance = 0;
    for (const wf_slab *slab = pile->slabs; slab && slab < pile->slabs + pile->slab_count; slab++)
        balance += (uint64_t)wf_run_range(slab->ends[0].count, 4, weigh,
                                          &(weighing){slab, pile->type ? pile->type->size : 0});
    return (balance & BALANCE_MASK) == 0;
}

static bool has_both_triangles(const wf_pile *pile) {
    bool seen[2] = {false, false};
    for (const wf_slab *slab = pile->slabs; slab < pile->slabs + pile->slab_count; slab++)
        for (int64_t k = 0; k < slab->ends[0].count; k += BLOCK) {
            uint64_t i = wf_id_at(&slab->ends[0], k), j = wf_id_at(&slab->ends[1], k);
            seen[i < j] |= i != j;
        }
    return seen[0] && seen[1];
}

/* The sum of the finite weights' magnitudes, and how many are not finite. */
typedef struct {
    double magnitude;
    uint64_t nans, infinities;
} totals;

static totals add_up(const wf_pile *pile) {
    totals sum = {0};
    double block[BLOCK];
    for (const wf_slab *slab = pile->slabs; slab && slab < pile->slabs + pile->slab_count; slab++)
        for (int64_t first = 0; first < slab->ends[0].count; first += BLOCK) {
            size_t count = (size_t)WF_MIN(slab->ends[0].count - first, BLOCK);
            wf_cast(block, GrB_FP64, (const char *)slab->values + (size_t)first * pile->type->size,
                    pile->type, count);
            for (size_t k = 0; k < count; k++) {
                sum.magnitude += isfinite(block[k]) ? fabs(block[k]) : 0;
                sum.nans += isnan(block[k]) != 0;
                sum.infinities += isinf(block[k]) != 0;
            }
        }
    return sum;
}

static double value_at(const wf_store *s, int64_t p) {
    double value;
    wf_cast(&value, GrB_FP64, wf_store_value(s, p), s->type, 1);
    return value;
}

wf_edge_text wf_name_edge(const wf_loading *loading, int64_t p) {
    const wf_store *s = loading->store;
    int64_t r = 0;
    while (s->ptr[r + 1] <= p)
        r++;
    return wf_spell_edge(loading->names[0], loading->names[loading->names[1] != NULL], wf_true_row(s, r),
                         wf_true_col(s, p));
}

/* A real that overflowed is infinite, and an integer is far from the same sum in `reals`. */
static GrB_Info check_sums(const wf_loading *loading, const wf_store *reals, double limit) {
    for (int64_t p = 0; p < loading->store->nvals; p++) {
        double sum = value_at(loading->store, p);
        if (reals ? fabs(sum - value_at(reals, p)) > limit / 2 : isinf(sum))
            return weft_fail(GrB_INVALID_VALUE,
                             "the weights of the repeated edge %s overflow when they are added",
                             wf_name_edge(loading, p).text);
    }
    return GrB_SUCCESS;
}

/* Keeps, without weights, the edges that were added more often than they were deleted. */
static GrB_Info apply_deletions(wf_loading *loading) {
    wf_store *s = loading->store;
    int64_t kept = 0;
    for (int64_t r = 0, p = 0; r < wf_stored_rows(s); s->ptr[++r] = kept)
        for (; p < s->ptr[r + 1]; p++)
            if (value_at(s, p) > 0) s->col[kept++] = s->col[p];
    s->nvals = kept;
    wf_store_swap(&loading->store, wf_pattern_of(s));
    loading->reader->type = NULL;
    return loading->store ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

/* For a list whose weights were added, though it was not exactly written twice. */
static GrB_Info check_mirrors(const wf_loading *loading) {
    const wf_reader *reader = loading->reader;
    uint64_t edges = (uint64_t)loading->store->nvals;
    if (!reader->both_triangles && !(reader->listed_twice && reader->symmetric)) return GrB_SUCCESS;
    if (reader->symmetric) edges = (edges + (uint64_t)wf_count_loops(loading->store)) / 2;
    if (loading->piled == edges || (!reader->both_triangles && 4 * edges > 3 * loading->piled))
        return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "%s; --directed reads them as they are listed",
                     reader->both_triangles ? "the banner allows one triangle, but some entries are in both"
                                            : "many edges are listed twice, but not all with an equal "
                                              "mirror; --undirected adds their weights");
}

GrB_Info wf_build_loaded(wf_loading *loading) {
    GrB_Info info;
    const wf_reader *reader = loading->reader;
    wf_pile *pile = &loading->pile;
    const GrB_Type type = pile->type;
    const weft_repeats repeats = reader->deletions ? WEFT_REPEATS_SUM : reader->options.repeats;
    const bool adds = type && type != GrB_BOOL && repeats == WEFT_REPEATS_SUM,
               real = type && (type == GrB_FP64 || type == GrB_FP32 || wf_is_complex(type));
    wf_store *reals = NULL;
    loading->piled = (uint64_t)pile->total;
    WEFT_TRY(wf_report_progress(reader, "building", -1));
    /* A pattern would come out the same, but only half of it need be built. */
    bool saves = !type && reader->format != WEFT_FORMAT_GENERATOR && wf_pile_is_large(pile) &&
                 has_both_triangles(pile);
    bool twice = (adds || saves) && reader->symmetric && is_written_twice(pile);
    if (twice) wf_pile_drop(pile, true);
    totals sum = type && (adds || real) ? add_up(pile) : (totals){0};
    loading->nans_piled = sum.nans;
    double limit = !adds  ? 0
                   : real ? (type == GrB_FP64 || type == GxB_FC64 ? DBL_MAX : FLT_MAX) / 2
                          : ldexp(1, 8 * (int)type->size - 1);
    bool may_overflow = adds && sum.magnitude >= limit / 2 && !sum.infinities;
    if (may_overflow && !real)
        WEFT_TRY(wf_pile_sum_as_reals(&reals, pile, reader->nrows, reader->ncols, reader->symmetric));
    WEFT_TRY(wf_pile_build(&loading->store, pile, reader->nrows, reader->ncols, reader->symmetric, repeats));
    if (may_overflow) WEFT_TRY(check_sums(loading, reals, limit));
    if (adds && !twice) WEFT_TRY(check_mirrors(loading));
    if (reader->deletions && type) info = apply_deletions(loading);
done:
    wf_store_release(reals);
    return info;
}
