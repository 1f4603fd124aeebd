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
 * Each row of B is kept in order of falling |b[..k]|, so that the terms to form are at its start. */
#include "backends/cpu/stream/pruning.h"

#include "backends/cpu/cpu.h"
#include "base/sort.h"

#define SKIPPED_SHARE 0.6 /* a larger one forms fewer terms, and more dot products */
#define LEVELS 255        /* norms are rounded up to so many parts of the largest */
#define WEIGHT_UNITS 65535
#define LONGEST_ROW 4096 /* of A; MARGIN covers the rounding of so many terms in single precision */
#define MARGIN 1e-3
#define SHORT_LIST 16 /* a row of B that is not worth ordering */
#define DOT_COST 48   /* in multiplications, for reaching a column */

/* An entry of B. Its magnitude, and the norm of its column up to it, are rounded up. */
typedef struct {
    uint32_t col;
    uint16_t weight, level;
} posting;

typedef struct {
    float *partial;  /* by column; zero between rows */
    void *dense;     /* the row of A, by feature; likewise */
    uint64_t *order; /* its entries by rank, and as much room to sort them */
    int64_t *taken;  /* how many postings each of them takes */
    char apart[64];
} workspace;

struct wf_pruning {
    const wf_plan *plan;
    const wf_row_filter *filter;
    wf_store *A, *B, *BT; /* with a value of the product's type for each entry */
    uint32_t *rank;       /* of each feature; 0 is the commonest */
    posting *postings;    /* by B's offsets */
    double *col_factor;   /* while building: what takes each column's values to WEIGHT_UNITS at most */
    uint8_t *levels;      /* while building: in B's order */
    double threshold;     /* in units of the largest norm of a column, less the margin */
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

/* Chooses the postings of each entry of row i, and returns their number; or -1 if the row cannot be pruned.
 * `factor` takes the row's values to units of the threshold. */
static int64_t choose_postings(const wf_pruning *u, const workspace *w, int64_t i, double factor) {
    const wf_store *A = u->A;
    int64_t first = A->ptr[i], n = A->ptr[i + 1] - first, total = 0;
    double squares = 0;
    if (n > LONGEST_ROW) return -1;
    for (int64_t t = 0; t < n; t++)
        w->order[t] = (uint64_t)u->rank[A->col[first + t]] << 32 | (uint64_t)t;
    wf_sort_by_high_half(w->order, w->order + n, n);
    for (int64_t r = 0; r < n; r++) {
        uint32_t t = (uint32_t)w->order[r];
        double x = magnitude(A, first + t) * factor;
        squares += x * x;
        total += w->taken[t] = postings_from(u, A->col[first + t], SKIPPED_SHARE * LEVELS / sqrt(squares));
    }
    return squares < 1e12 ? total : -1;
}

/* Lists the columns whose partial sums pass, each as it does so. */
static int64_t find_candidates(const wf_pruning *u, const workspace *w, int64_t i, double factor,
                               uint32_t *col) {
    const wf_store *A = u->A;
    const float enough = 1 - SKIPPED_SHARE;
    float *restrict partial = w->partial;
    int64_t first = A->ptr[i], n = A->ptr[i + 1] - first, count = 0;
    for (int64_t t = 0; t < n; t++) {
        const posting *list = u->postings + u->B->ptr[A->col[first + t]];
        float x = (float)(magnitude(A, first + t) * factor / WEIGHT_UNITS);
        for (const posting *p = list, *end = list + w->taken[t]; p < end; p++) {
            float sum = partial[p->col] + x * (float)p->weight;
            if (__builtin_expect(sum >= enough, 0)) {
                col[count++] = p->col;
                sum = -INFINITY;
            }
            partial[p->col] = sum;
        }
    }
    for (int64_t t = 0; t < n; t++) {
        const posting *list = u->postings + u->B->ptr[A->col[first + t]];
        for (const posting *p = list, *end = list + w->taken[t]; p < end; p++)
            partial[p->col] = 0;
    }
    return count;
}

/* Terms are added in the order of the features, as they are in a whole row; the zeros in between change
 * nothing. */
#define DEFINE_DOTS(name, T)                                                                             \
    static void name(const wf_pruning *u, T *dense, int64_t i, const uint32_t *col, T *val, int64_t n) { \
        const wf_store *A = u->A, *BT = u->BT;                                                           \
        const T *left = A->val, *right = BT->val;                                                        \
        for (int64_t p = A->ptr[i]; p < A->ptr[i + 1]; p++)                                              \
            dense[A->col[p]] = left[p];                                                                  \
        for (int64_t c = 0; c < n; c++) {                                                                \
            if (c + 8 < n) {                                                                             \
                __builtin_prefetch(BT->col + BT->ptr[col[c + 8]]);                                       \
                __builtin_prefetch(right + BT->ptr[col[c + 8]]);                                         \
                __builtin_prefetch(right + BT->ptr[col[c + 8] + 1] - 1);                                 \
            }                                                                                            \
            T sum = 0;                                                                                   \
            for (int64_t p = BT->ptr[col[c]], end = BT->ptr[col[c] + 1]; p < end; p++)                   \
                sum += dense[BT->col[p]] * right[p];                                                     \
            val[c] = sum;                                                                                \
        }                                                                                                \
        for (int64_t p = A->ptr[i]; p < A->ptr[i + 1]; p++)                                              \
            dense[A->col[p]] = 0;                                                                        \
    }
DEFINE_DOTS(dots_fp32, float)
DEFINE_DOTS(dots_fp64, double)

int64_t wf_pruned_row(const wf_pruning *u, int thread, int64_t i, uint32_t *col, void *val) {
    const workspace *w = &u->spaces[thread];
    double factor = factor_of(u, u->filter->row_scale, i) / u->threshold;
    int64_t products = u->plan->products[i + 1] - u->plan->products[i],
            terms = choose_postings(u, w, i, factor);
    if (terms < 0 || terms > products / 2) return -1;
    int64_t n = find_candidates(u, w, i, factor, col), cost = 0;
    for (int64_t c = 0; c < n; c++)
        cost += DOT_COST + u->BT->ptr[col[c] + 1] - u->BT->ptr[col[c]];
    if (cost > 4 * products) return -1;
    wf_sort_u32(col, val, n);
    if (u->A->type == GrB_FP32)
        dots_fp32(u, w->dense, i, col, val, n);
    else
        dots_fp64(u, w->dense, i, col, val, n);
    return n;
}

/* ---- Opening ---- */

bool wf_pruning_applies(const wf_job *job, const wf_row_filter *filter) {
    GrB_Semiring semiring = job->product.semiring;
    return filter->has_min_value && filter->min_value > 0 && filter->min_count <= 1 && !job->generic_only &&
           (filter->scaling == WEFT_SCALE_NONE || filter->scaling == WEFT_SCALE_COSINE) &&
           (job->type == GrB_FP32 || job->type == GrB_FP64) && semiring->add->op->code == WF_OP_PLUS &&
           semiring->multiply->code == WF_OP_TIMES;
}

static GrB_Info take_operand(wf_store **out, wf_store *s, GrB_Type type, bool transpose) {
    GrB_Info info;
    wf_store *oriented = NULL, *sorted = NULL, *typed = NULL;
    WEFT_TRY(wf_store_oriented(&oriented, s, transpose, false));
    WEFT_TRY(wf_store_as_sorted(&sorted, oriented));
    WEFT_TRY(wf_store_as_type(&typed, sorted, type));
    WEFT_TRY(wf_store_as_valued(out, typed));
done:
    wf_store_release(oriented);
    wf_store_release(sorted);
    wf_store_release(typed);
    return info;
}

uint64_t wf_pruning_bytes(const wf_job *job, int threads) {
    uint64_t features = job->B->nrows, entries = (uint64_t)job->B->nvals, size = job->type->size;
    uint64_t copies = (job->A->iso || job->A->type != job->type ? (uint64_t)job->A->nvals : 0) +
                      (job->B->iso || job->B->type != job->type ? 2 * entries : 0);
    uint64_t own = job->ncols * sizeof(float) + features * size + LONGEST_ROW * 3 * sizeof(uint64_t);
    return entries * (sizeof(posting) + 1) + features * 20 + job->ncols * 16 + copies * size +
           own * (uint64_t)threads;
}

static GrB_Info open_spaces(wf_pruning *u) {
    if (!(u->spaces = wf_alloc_zero((size_t)u->threads, sizeof *u->spaces))) return GrB_OUT_OF_MEMORY;
    for (workspace *w = u->spaces; w < u->spaces + u->threads; w++) {
        w->partial = wf_alloc_zero(u->B->ncols, sizeof *w->partial);
        w->dense = wf_alloc_zero(u->B->nrows, u->B->type->size);
        w->order = wf_alloc(2 * LONGEST_ROW, sizeof *w->order);
        w->taken = wf_alloc(LONGEST_ROW, sizeof *w->taken);
        if (!w->partial || !w->dense || !w->order || !w->taken) return GrB_OUT_OF_MEMORY;
    }
    return GrB_SUCCESS;
}

GrB_Info wf_pruning_new(wf_pruning **pruning, const wf_plan *plan, const wf_row_filter *filter, int threads) {
    const wf_job *job = &plan->job;
    GrB_Info info;
    wf_pruning *u = wf_alloc(1, sizeof *u);
    if (!u) return GrB_OUT_OF_MEMORY;
    *u = (wf_pruning){.plan = plan, .filter = filter, .threads = threads};
    WEFT_TRY(take_operand(&u->A, job->A, job->type, false));
    WEFT_TRY(take_operand(&u->B, job->B, job->type, false));
    WEFT_TRY(take_operand(&u->BT, plan->given->B, job->type, !plan->given->transpose_b));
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
