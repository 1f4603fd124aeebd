/* A'A or A A' over PLUS_TIMES, by forming one triangle and mirroring it, as the BLAS's syrk does for a dense
 * matrix.
 *
 * The pattern comes first, from the kernel that counts, which takes hub columns as bits and is several times
 * as fast as one that multiplies. Gustavson's method then needs no marks, and for row i it walks each row of
 * the right operand only as far as column i. The walks are short and scattered, so their lengths are
 * found beforehand and their entries fetched ahead. Terms are added in the same order as in a whole row, so
 * the result is the same to the last bit. */
#include "backends/cpu/spgemm/symmetric.h"

#include "backends/cpu/row_builder.h"
#include "backends/cpu/spgemm/gustavson.h"
#include "backends/cpu/spgemm/multiplication.h"
#include "backends/stream.h"
#include "base/sort.h"

#define ROWS_AHEAD 16
#define STEP 8 /* entries: a cache line of doubles */
#define STEPS_AHEAD 48
#define MIRRORED_AHEAD 48

typedef struct {
    const wf_store *left, *right; /* sorted, with values of the product's type */
    int64_t *products;            /* running sums of the whole rows' terms */
    uint32_t *lengths; /* for the left entry (i, k): the entries of the right row k up to column i */
    wf_store *T;
    int64_t tasks;
    uint64_t *spaces; /* for each thread, a word for each column: first counts, then sums, and last cursors */
    size_t space_length;
    const wf_row_product *counting;
} halving;

bool wf_multiplies_own_transpose(const void *facts) {
    const wf_multiplication *m = facts;
    const wf_product *p = &m->product;
    const wf_job *job = p->job;
    return job->kind == WF_JOB_MXM && job->A == job->B && job->transpose_a != job->transpose_b &&
           !m->given->store && !job->generic_only && !job->A->iso && p->add->code == WF_OP_PLUS &&
           p->multiply->code == WF_OP_TIMES && p->multiply->xtype == p->type &&
           p->type->code >= GrB_INT32_CODE && p->type->code <= GrB_FP64_CODE &&
           job->ncols <= weft_get_memory() / 4 / sizeof(uint64_t) / (uint64_t)wf_threads_at_hand();
}

static uint64_t *space_of(const halving *h, int thread) {
    return h->spaces + (size_t)thread * h->space_length;
}

/* ---- The pattern ---- */

static bool form_pattern(void *context, int thread, int64_t first, int64_t end, wf_rows_out out) {
    const halving *h = context;
    bool sorted = false; /* rows are sorted anyway; this spares checking */
    for (int64_t i = first, n = 0; i < end; i++)
        out.ends[i - first] = n +=
            wf_row_product_form(h->counting, thread, i, out.col + n, space_of(h, thread), &sorted);
    return true;
}

static GrB_Info find_pattern(wf_store **pattern, halving *h, const wf_job *job, wf_store *left,
                             const int64_t *bounds, int threads) {
    GrB_Info info;
    wf_job counts = wf_counting_job(*job);
    wf_product product;
    wf_row_product rows = {.product = &product,
                           .sorted = true,
                           .products = h->products,
                           .ncols = job->ncols,
                           .threads = threads};
    wf_product_begin(&product, &counts);
    WEFT_TRY(wf_product_open(&product, left, h->right, h->products[job->nrows]));
    WEFT_TRY(wf_row_product_open(&rows, weft_get_memory() / 4));
    h->counting = &rows;
    WEFT_TRY(wf_cpu_build_rows(pattern, &(wf_rows){.type = GrB_BOOL,
                                                   .nrows = job->nrows,
                                                   .ncols = job->ncols,
                                                   .iso_value = &(bool){true},
                                                   .bounds = bounds,
                                                   .work = h->products,
                                                   .threads = rows.threads,
                                                   .form = form_pattern,
                                                   .context = h}));
done:
    h->counting = NULL;
    wf_row_product_close(&rows);
    wf_product_close(&product);
    return info;
}

/* ---- The values. Sums start at -0, which leaves any first term as it is. ---- */

/* Walks the same entries as the loop that adds terms, STEPS_AHEAD before it, and starts to load them. */
typedef struct {
    int64_t p, q, end; /* the left operand's next entry, and what remains of the last one's row */
} scout;

static inline __attribute__((always_inline)) void fetch_next(scout *s, const halving *h, size_t size) {
    if (s->q >= s->end) {
        if (s->p == h->left->nvals) return;
        if (s->p + ROWS_AHEAD < h->left->nvals)
            __builtin_prefetch(h->right->ptr + h->left->col[s->p + ROWS_AHEAD]);
        s->q = h->right->ptr[h->left->col[s->p]];
        s->end = s->q + h->lengths[s->p++] + STEP;
    }
    __builtin_prefetch(h->right->col + s->q);
    __builtin_prefetch(wf_at(h->right->val, s->q, size));
    s->q += STEP;
}

#define DEFINE_LOWER_ROWS(name, V, seed)                                                       \
    static void name(const halving *h, V *restrict sums, int64_t first, int64_t end) {         \
        const wf_store *left = h->left, *right = h->right, *T = h->T;                          \
        scout ahead = {left->ptr[first], 0, 0};                                                \
        for (int k = 0; k < STEPS_AHEAD; k++)                                                  \
            fetch_next(&ahead, h, sizeof(V));                                                  \
        for (int64_t i = first; i < end; i++) {                                                \
            int64_t stop = T->ptr[i];                                                          \
            for (; stop < T->ptr[i + 1] && T->col[stop] <= i; stop++)                          \
                sums[T->col[stop]] = seed;                                                     \
            for (int64_t p = left->ptr[i]; p < left->ptr[i + 1]; p++) {                        \
                const uint32_t *restrict col = right->col + right->ptr[left->col[p]];          \
                const V *restrict values = (const V *)right->val + right->ptr[left->col[p]];   \
                V x = ((const V *)left->val)[p];                                               \
                int64_t q = 0, length = h->lengths[p];                                         \
                for (; q + STEP <= length; q += STEP) {                                        \
                    fetch_next(&ahead, h, sizeof(V));                                          \
                    _Pragma("GCC unroll 8") for (int t = 0; t < STEP; t++) sums[col[q + t]] += \
                        x * values[q + t];                                                     \
                }                                                                              \
                fetch_next(&ahead, h, sizeof(V));                                              \
                if (q < length) fetch_next(&ahead, h, sizeof(V));                              \
                for (; q < length; q++)                                                        \
                    sums[col[q]] += x * values[q];                                             \
            }                                                                                  \
            for (int64_t p = T->ptr[i]; p < stop; p++)                                         \
                ((V *)T->val)[p] = sums[T->col[p]];                                            \
        }                                                                                      \
    }
DEFINE_LOWER_ROWS(lower_rows_fp64, double, -0.0)
DEFINE_LOWER_ROWS(lower_rows_fp32, float, -0.0F)
DEFINE_LOWER_ROWS(lower_rows_64, uint64_t, 0)
DEFINE_LOWER_ROWS(lower_rows_32, uint32_t, 0)

static void form_lower_rows(void *context, int64_t task, int thread) {
    const halving *h = context;
    GrB_Type type = h->T->type;
    int64_t n = (int64_t)h->T->nrows, first = wf_split_rows(h->products, n, task, h->tasks);
    int64_t end = wf_split_rows(h->products, n, task + 1, h->tasks);
    void *sums = space_of(h, thread);
    if (type == GrB_FP64)
        lower_rows_fp64(h, sums, first, end);
    else if (type == GrB_FP32)
        lower_rows_fp32(h, sums, first, end);
    else if (type->size == sizeof(uint64_t))
        lower_rows_64(h, sums, first, end);
    else
        lower_rows_32(h, sums, first, end);
}

/* T(i,j) = T(j,i) for j > i. As i rises, the places that it reads in row j follow one another. */
static void mirror_rows(void *context, int64_t task, int thread) {
    const halving *h = context;
    const wf_store *T = h->T;
    const int64_t *ptr = T->ptr;
    const uint32_t *col = T->col;
    int64_t n = (int64_t)T->nrows, first = wf_split_rows(ptr, n, task, h->tasks);
    int64_t end = wf_split_rows(ptr, n, task + 1, h->tasks), *cursor = (int64_t *)space_of(h, thread);
    for (int64_t j = first; first < end && j < n; j++)
        cursor[j] = ptr[j] + wf_lower_bound_u32(col + ptr[j], ptr[j + 1] - ptr[j], (uint32_t)first);
    char *val = T->val;
    WF_BY_SIZE(
        T->type->size, for (int64_t i = first; i < end; i++) {
            for (int64_t p = cursor[i] + (cursor[i] < ptr[i + 1]), stop = ptr[i + 1]; p < stop; p++) {
                if (p + MIRRORED_AHEAD < stop)
                    __builtin_prefetch(wf_at(val, cursor[col[p + MIRRORED_AHEAD]], SIZE));
                memcpy(wf_at(val, p, SIZE), wf_at(val, cursor[col[p]]++, SIZE), SIZE);
            }
        });
}

GrB_Info wf_typed_operand(wf_store **out, wf_store *s, bool transpose, GrB_Type type) {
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

static GrB_Info measure_walks(halving *h) {
    uint32_t *seen = wf_alloc_zero(h->right->nrows, sizeof *seen);
    h->lengths = wf_alloc((size_t)h->left->nvals, sizeof *h->lengths);
    for (int64_t p = 0; seen && h->lengths && p < h->left->nvals; p++)
        h->lengths[p] = ++seen[h->left->col[p]];
    bool measured = seen && h->lengths;
    wf_free(seen);
    return measured ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_multiply_by_symmetry(wf_store **out, void *facts) {
    GrB_Info info;
    const wf_product *p = &((wf_multiplication *)facts)->product;
    const wf_job *job = p->job;
    wf_store *left = NULL, *right = NULL, *pattern = NULL;
    halving h = {.products = wf_alloc(job->nrows + 1, sizeof *h.products),
                 .space_length = (job->ncols + WF_SPILL + 63) / 64 * 64};
    int64_t *bounds = wf_alloc(job->nrows + 1, sizeof *bounds);
    WF_TRY_ALLOC(h.products && bounds);
    WEFT_TRY(wf_typed_operand(&left, job->A, job->transpose_a, p->type));
    WEFT_TRY(wf_typed_operand(&right, job->B, job->transpose_b, p->type));
    h.left = left;
    h.right = right;
    wf_cpu_count_products(h.products, bounds, left, right);
    int threads = wf_threads_for(h.products[job->nrows]);
    WF_TRY_ALLOC(h.spaces = wf_alloc(h.space_length, (size_t)threads * sizeof *h.spaces));
    WEFT_TRY(find_pattern(&pattern, &h, job, left, bounds, threads));
    WF_TRY_ALLOC(h.T = wf_store_like(pattern, p->type, false));
    WEFT_TRY(measure_walks(&h));
    h.tasks = wf_tasks_for(threads);
    wf_run_tasks(threads, h.tasks, form_lower_rows, &h);
    wf_run_tasks(threads, h.tasks, mirror_rows, &h);
    h.T->symmetry = WF_SYMMETRIC;
    *out = h.T;
done:
    wf_store_release(left);
    wf_store_release(right);
    wf_store_release(pattern);
    wf_free(h.products);
    wf_free(h.spaces);
    wf_free(h.lengths);
    wf_free(bounds);
    return info;
}
