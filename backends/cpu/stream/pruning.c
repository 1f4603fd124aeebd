/* Finding the entries of A B that reach a threshold t, by prefix filtering with norms (as in Bayardo, Ma and
 * Srikant's all-pairs search, and Anastasiu and Karypis's L2AP).
 *
 * Call an inner index k a feature, and order the features from the commonest in B to the rarest. For a row a
 * of A and a column b of B, let a[..k] and b[..k] be their parts up to feature k. By Cauchy and Schwarz, all
 * their terms up to k sum to at most |a[..k]| |b[..k]|. So if the terms with |a[..k]| |b[..k]| < s t are
 * skipped, for a share s, they sum to less than s t together, and the others must sum to more than (1 - s) t.
 * The skipped terms are those of the common features, which are nearly all of the work. The few columns that
 * pass get an exact dot product.
 *
 * Each row of B is kept in order of falling |b[..k]|, so that the terms to form are at its start. Under top_k
 * the rare features go first, and the best columns so far raise t for the others. */
#include "backends/cpu/stream/pruning.h"

#include "backends/cpu/cpu.h"
#include "backends/cpu/spgemm/symmetric.h"
#include "base/sort.h"

#define SKIPPED_SHARE 0.5 /* a larger one forms fewer terms, and more dot products */
#define LEVELS 255        /* norms are rounded up to so many parts of the largest */
#define WEIGHT_UNITS 65535
#define SUM_UNITS \
    60000 /* a partial sum of 16 bits has so many for the largest possible, and room for rounding up */
#define LONGEST_ROW 4096 /* of A; MARGIN covers the rounding of so many terms in single precision */
#define MARGIN 1e-3
#define SHORT_LIST 16   /* a row of B that is not worth ordering */
#define MOST_LEADERS 64 /* the largest top_k that raises the threshold */
#define DOT_COST 48     /* in multiplications, for reaching a column */

/* An entry of B. Its magnitude, and the norm of its column up to it, are rounded up. */
typedef struct {
    uint32_t col;
    uint16_t weight, level;
} posting;

typedef struct {
    uint16_t *partial; /* by column; zero between rows */
    void *dense;       /* the row of A, by feature; likewise */
    uint64_t *order;   /* its entries by rank, and as much room to sort them */
    double *norms;     /* by rank: |a[..k]| */
    int64_t *taken;    /* by rank: how many postings have been added */
    char apart[64];
} workspace;

struct wf_pruning {
    const wf_plan *plan;
    const wf_row_filter *filter;
    wf_store *A, *B, *BT; /* with a value of the product's type for each entry */
    uint32_t *rank;       /* of each feature; 0 is the commonest */
    posting *postings;    /* by B's offsets */
    double *col_factor;   /* scales each column as the filter does, and so that the largest norm is below 1 */
    uint8_t *levels;      /* while building: in B's order */
    double threshold;     /* scaled likewise, less the margin */
    workspace *spaces;
    int threads;
};

static double magnitude(const wf_store *s, int64_t p) {
    return fabs(s->type == GrB_FP32 ? ((const float *)s->val)[p] : ((const double *)s->val)[p]);
}

/* What the filter multiplies the values of a row or a column by. A cosine with no norm is 0. */
static double factor_of(const wf_pruning *u, const double *scales, int64_t k) {
    return u->filter->scaling == WEFT_SCALE_NONE ? 1 : scales[k] == 0 ? 0 : 1 / sqrt(scales[k]);
}

/* ---- Building the postings ---- */

static int64_t measure_columns(void *context, int64_t first, int64_t end) {
    const wf_pruning *u = context;
    for (int64_t j = first; j < end; j++) {
        double sum = 0, factor = factor_of(u, u->filter->col_scale, j);
        for (int64_t p = u->BT->ptr[j]; p < u->BT->ptr[j + 1]; p++)
            sum += (magnitude(u->BT, p) * factor) * (magnitude(u->BT, p) * factor);
        u->col_factor[j] = sum;
    }
    return 0;
}

/* False if the norms are too large or too small to square, or not numbers. */
static bool scale_columns(wf_pruning *u) {
    int64_t ncols = (int64_t)u->B->ncols;
    double largest = 0;
    wf_run_rows(u->BT->ptr, ncols, measure_columns, u);
    for (int64_t j = 0; j < ncols; j++) {
        if (!isfinite(u->col_factor[j])) return false;
        largest = fmax(largest, u->col_factor[j]);
    }
    if (largest < 0x1p-400) return false;
    largest = sqrt(largest) * (1 + MARGIN);
    for (int64_t j = 0; j < ncols; j++)
        u->col_factor[j] = factor_of(u, u->filter->col_scale, j) / largest;
    u->threshold = u->filter->min_value * (1 - MARGIN) / largest;
    return true;
}

/* Ranks the features, and gives each entry of B the level of its column's norm up to it. */
static GrB_Info rank_features(wf_pruning *u) {
    GrB_Info info;
    const wf_store *B = u->B;
    uint64_t *order = wf_alloc(B->nrows, sizeof *order);
    double *squares = wf_alloc_zero(B->ncols, sizeof *squares);
    WF_TRY_ALLOC(order && squares);
    for (uint64_t k = 0; k < B->nrows; k++)
        order[k] = (B->ncols - (uint64_t)(B->ptr[k + 1] - B->ptr[k])) << 32 | k;
    WEFT_TRY(wf_sort_u64(order, NULL, (int64_t)B->nrows));
    for (uint32_t r = 0; r < B->nrows; r++) {
        uint32_t k = (uint32_t)order[r];
        u->rank[k] = r;
        for (int64_t p = B->ptr[k]; p < B->ptr[k + 1]; p++) {
            double x = magnitude(B, p) * u->col_factor[B->col[p]];
            u->levels[p] = (uint8_t)(sqrt(squares[B->col[p]] += x * x) * LEVELS + 1);
        }
    }
done:
    wf_free(order);
    wf_free(squares);
    return info;
}

/* A counting sort of each row by falling level. A short row is left as it is, at the top level. */
static int64_t order_postings(void *context, int64_t first, int64_t end) {
    const wf_pruning *u = context;
    const wf_store *B = u->B;
    for (int64_t k = first; k < end; k++) {
        int64_t starts[LEVELS + 1];
        bool sorts = B->ptr[k + 1] - B->ptr[k] > SHORT_LIST;
        if (sorts) {
            memset(starts, 0, sizeof starts);
            for (int64_t p = B->ptr[k]; p < B->ptr[k + 1]; p++)
                starts[LEVELS - u->levels[p]]++;
            wf_counts_to_starts(starts, LEVELS + 1, B->ptr[k]);
        }
        for (int64_t p = B->ptr[k]; p < B->ptr[k + 1]; p++) {
            uint16_t weight = (uint16_t)(magnitude(B, p) * u->col_factor[B->col[p]] * WEIGHT_UNITS + 1);
            u->postings[sorts ? starts[LEVELS - u->levels[p]]++ : p] =
                (posting){B->col[p], weight, sorts ? u->levels[p] : LEVELS};
        }
    }
    return 0;
}

/* ---- Forming a row ---- */

/* How many of a feature's postings have at least this level. */
static int64_t postings_from(const wf_pruning *u, uint32_t k, double level) {
    const posting *list = u->postings + u->B->ptr[k];
    int64_t low = 0, high = u->B->ptr[k + 1] - u->B->ptr[k];
    if (high == 0 || list[0].level < level) return 0;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (list[middle].level >= level)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* One row on its way. Values are scaled so that its norm is 1. */
typedef struct {
    const wf_pruning *u;
    const workspace *w;
    int64_t first, length;     /* its entries in A */
    double row_factor, factor; /* what the filter multiplies it by; and that over its norm */
    double threshold;
    int64_t leaders; /* this many columns above a value put the top_k above it; 0 if no number does */
    uint32_t *col;   /* the candidates */
    int64_t count;
} search;

static int64_t entry_of_rank(const search *s, int64_t r) {
    return s->first + (uint32_t)s->w->order[r];
}

static int64_t postings_to_add(const search *s, int64_t r) {
    return postings_from(s->u, s->u->A->col[entry_of_rank(s, r)],
                         SKIPPED_SHARE * s->threshold * LEVELS / s->w->norms[r]);
}

/* Orders and scales the row, and returns the most terms that it will form; or -1 if its norm is out of range.
 */
static int64_t begin_search(search *s) {
    const wf_store *A = s->u->A;
    const workspace *w = s->w;
    double squares = 0;
    for (int64_t t = 0; t < s->length; t++)
        w->order[t] = (uint64_t)s->u->rank[A->col[s->first + t]] << 32 | (uint64_t)t;
    wf_sort_by_high_half(w->order, w->order + s->length, s->length);
    for (int64_t r = 0; r < s->length; r++) {
        double x = magnitude(A, entry_of_rank(s, r)) * s->row_factor;
        w->norms[r] = squares += x * x;
    }
    if (!(squares >= 0x1p-400 && isfinite(squares))) return -1;
    s->factor = s->row_factor / sqrt(squares);
    s->threshold = s->u->threshold / sqrt(squares);
    int64_t terms = 0;
    for (int64_t r = 0; r < s->length; r++) {
        w->norms[r] = sqrt(w->norms[r] / squares);
        terms += w->taken[r] = postings_to_add(s, r);
    }
    return terms;
}

/* Adds the terms of one feature, rounded up, and lists each column as its sum reaches `enough`. */
static void add_terms(search *s, int64_t r, uint32_t enough) {
    int64_t entry = entry_of_rank(s, r), count = s->count;
    const posting *list = s->u->postings + s->u->B->ptr[s->u->A->col[entry]];
    uint32_t x = (uint32_t)(magnitude(s->u->A, entry) * s->factor * SUM_UNITS * 65536 / WEIGHT_UNITS + 1);
    uint16_t *restrict partial = s->w->partial;
    uint32_t *restrict col = s->col;
    for (const posting *p = list, *end = list + s->w->taken[r]; p < end; p++) {
        uint32_t j = p->col, term = (x * p->weight >> 16) + 1, sum = partial[j] + term;
        partial[j] = (uint16_t)sum;
        if (__builtin_expect(sum - enough < term, 0)) col[count++] = j;
    }
    s->count = count;
}

static void clear_sums(const search *s, int64_t terms) {
    const wf_store *B = s->u->B;
    uint16_t *restrict partial = s->w->partial;
    if ((uint64_t)terms > B->ncols / 64) {
        memset(partial, 0, B->ncols * sizeof *partial);
        return;
    }
    for (int64_t r = 0; r < s->length; r++) {
        const posting *list = s->u->postings + B->ptr[s->u->A->col[entry_of_rank(s, r)]];
        for (const posting *p = list, *end = list + s->w->taken[r]; p < end; p++)
            partial[p->col] = 0;
    }
}

/* Terms are added in the order of the features, as they are in a whole row; the zeros in between change
 * nothing. */
#define DEFINE_DOTS(name, T)                                                                       \
    static void name(const wf_store *BT, const T *dense, const uint32_t *col, T *val, int64_t n) { \
        const T *right = BT->val;                                                                  \
        for (int64_t c = 0; c < n; c++) {                                                          \
            if (c + 8 < n) {                                                                       \
                int64_t first = BT->ptr[col[c + 8]], last = BT->ptr[col[c + 8] + 1] - 1;           \
                __builtin_prefetch(BT->col + first);                                               \
                __builtin_prefetch(BT->col + last);                                                \
                __builtin_prefetch(right + first);                                                 \
                __builtin_prefetch(right + (first + last) / 2);                                    \
                __builtin_prefetch(right + last);                                                  \
            }                                                                                      \
            T sum = 0;                                                                             \
            for (int64_t p = BT->ptr[col[c]], end = BT->ptr[col[c] + 1]; p < end; p++)             \
                sum += dense[BT->col[p]] * right[p];                                               \
            val[c] = sum;                                                                          \
        }                                                                                          \
    }
DEFINE_DOTS(dots_fp32, float)
DEFINE_DOTS(dots_fp64, double)

static void form_dots(const search *s, const uint32_t *col, void *val, int64_t n) {
    if (s->u->A->type == GrB_FP32)
        dots_fp32(s->u->BT, s->w->dense, col, val, n);
    else
        dots_fp64(s->u->BT, s->w->dense, col, val, n);
}

/* Raises the threshold to the least exact value among the candidates with the largest partial sums. */
static void raise_threshold(search *s) {
    if (s->leaders == 0 || s->count < s->leaders) return;
    const uint16_t *partial = s->w->partial;
    uint32_t leaders[MOST_LEADERS] = {0};
    int64_t held = 0;
    for (int64_t c = 0; c < s->count; c++) {
        uint32_t j = s->col[c];
        if (held == s->leaders && partial[j] <= partial[leaders[held - 1]]) continue;
        int64_t at = held < s->leaders ? held++ : held - 1;
        for (; at > 0 && partial[leaders[at - 1]] < partial[j]; at--)
            leaders[at] = leaders[at - 1];
        leaders[at] = j;
    }
    double sums[MOST_LEADERS], values[MOST_LEADERS], least = INFINITY;
    form_dots(s, leaders, sums, held);
    wf_cast(values, GrB_FP64, sums, s->u->A->type, (size_t)held);
    for (int64_t c = 0; c < held; c++) {
        double factor = s->factor * s->u->col_factor[leaders[c]], value = values[c] * factor;
        /* A cosine is cut off at 1, where larger values would only tie. */
        if (s->u->filter->scaling)
            value = fmin(value, s->u->threshold / s->u->filter->min_value * s->factor / s->row_factor);
        least = isfinite(value) ? fmin(least, value) : 0;
    }
    s->threshold = fmax(s->threshold, least * (1 - MARGIN));
}

/* Leaves the columns that may reach the threshold in s->col. */
static void find_candidates(search *s, int64_t most_terms) {
    const workspace *w = s->w;
    double first_threshold = s->threshold;
    uint32_t enough = (uint32_t)fmin(fmax((1 - SKIPPED_SHARE) * s->threshold * SUM_UNITS, 1), UINT16_MAX);
    int64_t terms = 0, next_raise = most_terms / 16;
    for (int64_t r = s->length - 1; r >= 0; r--) {
        if (w->taken[r] == 0) continue;
        if (terms + w->taken[r] > next_raise) {
            raise_threshold(s);
            next_raise = 2 * (terms + w->taken[r]);
        }
        if (s->threshold > first_threshold) w->taken[r] = postings_to_add(s, r);
        add_terms(s, r, enough);
        terms += w->taken[r];
    }
    double skipped = SKIPPED_SHARE * s->threshold;
    raise_threshold(s);
    uint32_t least = (uint32_t)fmin((s->threshold - skipped) * SUM_UNITS, UINT16_MAX);
    int64_t kept = 0;
    for (int64_t c = 0; c < s->count; c++) {
        s->col[kept] = s->col[c];
        kept += w->partial[s->col[c]] >= least;
    }
    s->count = kept;
    clear_sums(s, terms);
}

/* The diagonal and a mask may take away some of the best columns. */
static int64_t leaders_of(const wf_pruning *u, int64_t i) {
    const wf_store *mask = u->plan->job.mask;
    if (!u->filter->top_k || u->filter->top_k > MOST_LEADERS || u->filter->upper) return 0;
    int64_t leaders =
        (int64_t)u->filter->top_k + u->filter->drop_diagonal + (mask ? mask->ptr[i + 1] - mask->ptr[i] : 0);
    return leaders <= MOST_LEADERS ? leaders : 0;
}

int64_t wf_pruned_row(const wf_pruning *u, int thread, int64_t i, uint32_t *col, void *val) {
    const wf_store *A = u->A;
    search s = {u,
                &u->spaces[thread],
                A->ptr[i],
                A->ptr[i + 1] - A->ptr[i],
                .leaders = leaders_of(u, i),
                .col = col,
                .row_factor = factor_of(u, u->filter->row_scale, i)};
    int64_t products = u->plan->products[i + 1] - u->plan->products[i];
    int64_t terms = s.length <= LONGEST_ROW ? begin_search(&s) : -1;
    if (terms < 0 || terms > products - products / 4) return -1;
    const double zero = 0;
    size_t size = A->type->size;
    wf_scatter32(s.w->dense, A->col + s.first, wf_store_value(A, s.first), 1, s.length, size);
    find_candidates(&s, terms);
    int64_t cost = 0;
    for (int64_t c = 0; c < s.count; c++)
        cost += DOT_COST + u->BT->ptr[col[c] + 1] - u->BT->ptr[col[c]];
    bool repays = cost <= 2 * products;
    if (repays) {
        wf_sort_u32(col, val, s.count);
        form_dots(&s, col, val, s.count);
    }
    wf_scatter32(s.w->dense, A->col + s.first, &zero, 0, s.length, size);
    return repays ? s.count : -1;
}

/* ---- Opening ---- */

bool wf_pruning_applies(const wf_job *job, const wf_row_filter *filter) {
    GrB_Semiring semiring = job->product.semiring;
    return filter->has_min_value && filter->min_value > 0 && filter->min_count <= 1 && !job->generic_only &&
           (filter->scaling == WEFT_SCALE_NONE || filter->scaling == WEFT_SCALE_COSINE) &&
           (job->type == GrB_FP32 || job->type == GrB_FP64) && semiring->add->op->code == WF_OP_PLUS &&
           semiring->multiply->code == WF_OP_TIMES;
}

uint64_t wf_pruning_bytes(const wf_job *job, int threads) {
    uint64_t features = job->B->nrows, entries = (uint64_t)job->B->nvals, size = job->type->size;
    uint64_t copies = (job->A->iso || job->A->type != job->type ? (uint64_t)job->A->nvals : 0) +
                      (job->B->iso || job->B->type != job->type ? 2 * entries : 0);
    uint64_t own = job->ncols * sizeof(uint16_t) + features * size + LONGEST_ROW * 4 * sizeof(uint64_t);
    return entries * (sizeof(posting) + 1) + features * 20 + job->ncols * 16 + copies * size +
           own * (uint64_t)threads;
}

static GrB_Info open_spaces(wf_pruning *u) {
    if (!(u->spaces = wf_alloc_zero((size_t)u->threads, sizeof *u->spaces))) return GrB_OUT_OF_MEMORY;
    for (workspace *w = u->spaces; w < u->spaces + u->threads; w++) {
        w->partial = wf_alloc_zero(u->B->ncols, sizeof *w->partial);
        w->dense = wf_alloc_zero(u->B->nrows, u->B->type->size);
        w->order = wf_alloc(2 * LONGEST_ROW, sizeof *w->order);
        w->norms = wf_alloc(LONGEST_ROW, sizeof *w->norms);
        w->taken = wf_alloc(LONGEST_ROW, sizeof *w->taken);
        if (!w->partial || !w->dense || !w->order || !w->norms || !w->taken) return GrB_OUT_OF_MEMORY;
    }
    return GrB_SUCCESS;
}

GrB_Info wf_pruning_new(wf_pruning **pruning, const wf_plan *plan, const wf_row_filter *filter, int threads) {
    const wf_job *job = &plan->job;
    GrB_Info info;
    wf_pruning *u = wf_alloc(1, sizeof *u);
    if (!u) return GrB_OUT_OF_MEMORY;
    *u = (wf_pruning){.plan = plan, .filter = filter, .threads = threads};
    WEFT_TRY(wf_typed_operand(&u->A, job->A, false, job->type));
    WEFT_TRY(wf_typed_operand(&u->B, job->B, false, job->type));
    WEFT_TRY(wf_typed_operand(&u->BT, plan->given->B, !plan->given->transpose_b, job->type));
    WF_TRY_ALLOC(u->col_factor = wf_alloc(job->ncols, sizeof *u->col_factor));
    if (!scale_columns(u)) goto done;
    WF_TRY_ALLOC(u->rank = wf_alloc(u->B->nrows, sizeof *u->rank));
    WF_TRY_ALLOC(u->levels = wf_alloc((size_t)u->B->nvals, sizeof *u->levels));
    WF_TRY_ALLOC(u->postings = wf_alloc((size_t)u->B->nvals, sizeof *u->postings));
    WEFT_TRY(rank_features(u));
    wf_run_rows(u->B->ptr, (int64_t)u->B->nrows, order_postings, u);
    WEFT_TRY(open_spaces(u));
    *pruning = u;
    u = NULL;
done:
    wf_pruning_free(u);
    return info;
}

void wf_pruning_free(wf_pruning *u) {
    if (!u) return;
    for (int t = 0; u->spaces && t < u->threads; t++) {
        wf_free(u->spaces[t].partial);
        wf_free(u->spaces[t].dense);
        wf_free(u->spaces[t].order);
        wf_free(u->spaces[t].norms);
        wf_free(u->spaces[t].taken);
    }
    wf_store_release(u->A);
    wf_store_release(u->B);
    wf_store_release(u->BT);
    wf_free(u->spaces);
    wf_free(u->rank);
    wf_free(u->postings);
    wf_free(u->col_factor);
    wf_free(u->levels);
    wf_free(u);
}
