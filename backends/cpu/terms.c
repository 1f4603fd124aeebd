#include "backends/cpu/terms.h"

bool wf_product_reads_left(const wf_product *p) {
    return p->flipped ? wf_reads_y(p->multiply) : wf_reads_x(p->multiply);
}

bool wf_product_reads_right(const wf_product *p) {
    return p->flipped ? wf_reads_x(p->multiply) : wf_reads_y(p->multiply);
}

static GrB_Type left_type(const wf_product *p) {
    return p->flipped ? p->multiply->ytype : p->multiply->xtype;
}

static GrB_Type right_type(const wf_product *p) {
    return p->flipped ? p->multiply->xtype : p->multiply->ytype;
}

static void multiply(const wf_product *p, void *z, const void *left, int left_step, const void *right,
                     int right_step, int64_t n) {
    if (p->flipped)
        wf_apply_binary(p->multiply, z, right, right_step, left, left_step, (size_t)n);
    else
        wf_apply_binary(p->multiply, z, left, left_step, right, right_step, (size_t)n);
}

static bool follows_output(const wf_product *p) {
    return p->multiply->code == WF_OP_FIRSTI || p->multiply->code == WF_OP_SECONDJ;
}

void wf_product_begin(wf_product *p, const wf_job *job) {
    p->job = job;
    p->step = NULL;
    p->kernels = wf_cpu_kernels_in_use();
    p->flipped = job->kind == WF_JOB_MXV;
    p->add = job->product.semiring->add->op;
    p->multiply = job->product.semiring->multiply;
    p->type = p->add->ztype;
    p->left = NULL;
    p->hot = NULL;
    p->rises = p->padded = false;
    const wf_store *left = p->flipped ? job->B : job->A, *right = p->flipped ? job->A : job->B;
    bool left_varies = wf_product_reads_left(p) && !left->iso,
         right_varies = wf_product_reads_right(p) && !right->iso;
    if (wf_is_positional(p->multiply)) {
        p->terms = follows_output(p) ? WF_TERMS_COUNT : WF_TERMS_INDEX;
    } else if (right_varies || job->generic_only) {
        p->terms = WF_TERMS_BOTH;
    } else if (left_varies) {
        p->terms = WF_TERMS_LEFT;
    } else {
        wf_buffer x, y;
        p->terms = wf_is_idempotent(p->add) ? WF_TERMS_PATTERN : WF_TERMS_COUNT;
        multiply(p, &p->term, wf_product_reads_left(p) ? wf_cpu_read_run(&x, left_type(p), left, 0, 1) : NULL,
                 0, wf_product_reads_right(p) ? wf_cpu_read_run(&y, right_type(p), right, 0, 1) : NULL, 0, 1);
    }
    p->sum_size = p->terms == WF_TERMS_PATTERN ? 0
                  : p->terms == WF_TERMS_COUNT ? sizeof(uint32_t)
                                               : p->type->size;
    if (p->terms > WF_TERMS_COUNT)
        wf_monoid_seed(job->product.semiring->add, &p->seed);
    else
        memset(&p->seed, 0, sizeof(uint32_t));
}

bool wf_product_takes_first_hit(const wf_product *p) {
    if (p->job->generic_only) return false;
    return p->terms == WF_TERMS_PATTERN ||
           (p->add->code == WF_OP_ANY && (p->terms == WF_TERMS_INDEX || p->terms == WF_TERMS_LEFT));
}

const wf_hot_semiring *wf_find_hot(GrB_BinaryOp add, wf_opcode multiply) {
    GrB_Type_Code type = add->ztype->code;
    if (add->code == WF_OP_PLUS && (type == GrB_INT32_CODE || type == GrB_INT64_CODE))
        type = type == GrB_INT32_CODE ? GrB_UINT32_CODE : GrB_UINT64_CODE;
    for (const wf_hot_semiring *hot = wf_cpu_kernels_in_use()->hot; hot->scatter; hot++)
        if (hot->type == type && hot->add == add->code && hot->multiply == multiply) return hot;
    return NULL;
}

static bool term_is_left_value(const wf_product *p) {
    return p->multiply->code == (p->flipped ? WF_OP_SECOND : WF_OP_FIRST);
}

typedef struct {
    const wf_store *u;
    atomic_bool *differs;
} position_check;

static void compare_with_positions(const void *context, const wf_entries *e) {
    const position_check *c = context;
    if (*c->differs) return;
    wf_buffer buffer;
    const double *values = wf_cpu_read_entries(&buffer, GrB_FP64, c->u, e);
    bool differs = false;
    for (int64_t k = 0; k < e->n; k++)
        differs |= values[k] != e->cols[k];
    if (differs) *c->differs = true;
}

/* Programs without positional operators find parents by MIN_FIRST over a vector that holds its positions. */
void wf_product_check_rising(wf_product *p, const wf_store *u) {
    if (p->add->code != WF_OP_MIN || p->job->generic_only || p->job->inner_ids) return;
    atomic_bool differs = p->terms != WF_TERMS_LEFT || !term_is_left_value(p) || u->type != p->type;
    if (!differs) wf_cpu_visit(u, WF_BLOCK, true, compare_with_positions, &(position_check){u, &differs});
    p->rises = p->terms == WF_TERMS_INDEX || !differs;
}

static GrB_Info multiply_left(wf_product *p, wf_store *left) {
    if (term_is_left_value(p)) return wf_store_as_type(&p->left, left, p->type);
    wf_buffer value;
    wf_constant right = {&value, right_type(p)};
    if (wf_product_reads_right(p)) right.value = wf_cpu_read_run(&value, right.type, p->right, 0, 1);
    wf_job bound = {WF_JOB_APPLY, .op.binary = p->multiply};
    *(p->flipped ? &bound.op.left : &bound.op.right) = right;
    return wf_cpu_apply(&p->left, &bound, left);
}

GrB_Info wf_product_open(wf_product *p, wf_store *left, const wf_store *right, int64_t work) {
    p->right = right;
    bool repays = (left->layout == WF_BITMAP ? left->nvals + wf_words(left->ncols) : left->nvals) <= work;
    if (p->terms == WF_TERMS_LEFT && (repays || (term_is_left_value(p) && left->type == p->type))) {
        p->hot = wf_find_hot(p->add, WF_OP_FIRST);
        return multiply_left(p, left);
    }
    if (p->terms == WF_TERMS_LEFT && !wf_product_takes_first_hit(p)) p->terms = WF_TERMS_BOTH;
    if (p->terms == WF_TERMS_LEFT) return multiply_left(p, left);
    bool usable = p->terms == WF_TERMS_BOTH && !p->job->generic_only && right->type == p->type &&
                  !right->iso && p->multiply->code != WF_OP_FIRST &&
                  (repays || (left->type == p->type && !left->iso));
    if (usable) p->hot = wf_find_hot(p->add, p->multiply->code);
    if (!p->hot) return wf_store_same(&p->left, left);
    wf_store *cast = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_type(&cast, left, p->type));
    GrB_Info info = wf_store_as_valued(&p->left, cast);
    wf_store_release(cast);
    return info;
}

typedef struct {
    const wf_product *product;
    wf_store *full;
} padding;

/* Returns the entries that equal the seed. */
static int64_t pad_words(void *context, int64_t first, int64_t end) {
    const padding *job = context;
    const wf_store *left = job->product->left;
    const void *seed = &job->product->seed;
    int64_t seeds = 0;
    WF_BY_SIZE(
        left->type->size, for (int64_t w = first; w < end; w++) {
            void *to = wf_at(job->full->val, 64 * w, SIZE), *from = wf_at(left->val, 64 * w, SIZE);
            wf_repeat(to, seed, WF_MIN(64, (int64_t)left->ncols - 64 * w), SIZE);
            for (uint64_t word = left->bits[w]; word; word &= word - 1) {
                wf_move(to, wf_lowest_bit(word), from, wf_lowest_bit(word), SIZE);
                seeds += memcmp(wf_at(from, wf_lowest_bit(word), SIZE), seed, SIZE) == 0;
            }
        });
    return seeds;
}

/* A sum of reals is -0 only if all its terms are, and an extreme of integers is one of its terms. */
GrB_Info wf_product_pad_left(wf_product *p) {
    bool real = p->type == GrB_FP32 || p->type == GrB_FP64;
    if (!p->hot || p->terms != WF_TERMS_LEFT || !p->left->bits || real != (p->add->code == WF_OP_PLUS))
        return GrB_SUCCESS;
    padding job = {p, wf_store_new_dense(p->type, p->left->ncols, WF_FULL, false)};
    if (!job.full) return GrB_OUT_OF_MEMORY;
    p->padded = wf_run_range(wf_words(p->left->ncols), 64, pad_words, &job) == 0;
    if (p->padded) wf_store_swap(&p->left, wf_store_retain(job.full));
    wf_store_release(job.full);
    return GrB_SUCCESS;
}

void wf_product_close(wf_product *p) {
    wf_store_swap(&p->left, NULL);
}

void wf_product_start_pairs(const wf_product *p, wf_pairs *pairs, int64_t left_base) {
    pairs->n = 0;
    pairs->left_base = left_base;
    pairs->wants_left = p->terms > WF_TERMS_COUNT;
    pairs->wants_right = p->terms == WF_TERMS_BOTH && wf_product_reads_right(p) && !p->right->iso;
}

/* z[t] = the true index of indices[t], plus the operator's offset. */
static void index_terms(const wf_product *p, void *z, const uint32_t *indices, const GrB_Index *ids,
                        int64_t n) {
    uint32_t offset = (uint32_t)p->multiply->offset;
    if (p->type->size == sizeof(uint32_t) && !ids) {
        for (int64_t t = 0; t < n; t++)
            ((uint32_t *)z)[t] = indices[t] + offset;
        return;
    }
    for (int64_t t = 0; t < n; t++) {
        uint64_t index = (ids ? ids[indices[t]] : indices[t]) + offset;
        if (p->type->size == sizeof index)
            ((uint64_t *)z)[t] = index;
        else
            ((uint32_t *)z)[t] = (uint32_t)index;
    }
}

void wf_product_index_terms(const wf_product *p, void *z, const uint32_t *ks, int64_t n) {
    index_terms(p, z, ks, p->job->inner_ids, n);
}

static const void *read_left(const wf_product *p, wf_buffer *buffer, const uint32_t *places, int64_t base,
                             int64_t n) {
    const wf_store *left = p->left;
    GrB_Type type = left_type(p);
    if (left->iso) return wf_cpu_read_run(buffer, type, left, 0, 1);
    uint64_t raw[2 * WF_BLOCK]; /* only built-in types cast */
    wf_gather32(type == left->type ? (void *)buffer : raw, wf_store_value(left, base), places, n,
                left->type->size);
    if (type != left->type) wf_cast(buffer, type, raw, left->type, (size_t)n);
    return buffer;
}

/* Pair t has the left place base + left[t], and the right place right[t] or, if that is NULL, first + t. */
static void form_terms(const wf_product *p, void *z, const uint32_t *left, int64_t base, const int64_t *right,
                       int64_t first, int64_t n) {
    if (p->terms == WF_TERMS_LEFT) {
        wf_gather32(z, wf_store_value(p->left, base), left, n, p->type->size);
    } else if (p->terms == WF_TERMS_INDEX) {
        uint32_t ks[WF_BLOCK];
        if (!wf_is_dense(p->left)) wf_gather32(ks, p->left->col + base, left, n, sizeof *ks);
        wf_product_index_terms(p, z, wf_is_dense(p->left) ? left : ks, n);
    } else {
        wf_buffer xs, ys;
        int64_t length = wf_product_block_length(p);
        for (int64_t done = 0; done < n; done += length) {
            int64_t part = WF_MIN(length, n - done);
            const void *x = NULL, *y = NULL;
            if (wf_product_reads_left(p)) x = read_left(p, &xs, left + done, base, part);
            if (wf_product_reads_right(p))
                y = right ? wf_cpu_read_places(&ys, right_type(p), p->right, right + done, part)
                          : wf_cpu_read_run(&ys, right_type(p), p->right, first + done, part);
            multiply(p, wf_at(z, done, p->type->size), x, !p->left->iso, y, !p->right->iso, part);
        }
    }
}

void wf_product_run_terms(const wf_product *p, void *z, int64_t first, int64_t n) {
    form_terms(p, z, p->right->col + first, 0, NULL, first, n);
}

void wf_product_place_terms(const wf_product *p, void *z, int64_t left, int left_step, int64_t right,
                            int64_t n) {
    wf_buffer xs, ys;
    const void *x = NULL, *y = NULL;
    if (wf_product_reads_left(p)) x = wf_cpu_read_run(&xs, left_type(p), p->left, left, left_step ? n : 1);
    if (wf_product_reads_right(p)) y = wf_cpu_read_run(&ys, right_type(p), p->right, right, n);
    multiply(p, z, x, left_step && !p->left->iso, y, !p->right->iso, n);
}

void wf_product_terms(const wf_product *p, void *z, const wf_pairs *pairs, int64_t first, int64_t n) {
    form_terms(p, z, pairs->left + first, pairs->left_base, pairs->right + first, 0, n);
}

void wf_product_add(const wf_product *p, void *sums, const uint32_t *slots, const wf_pairs *pairs) {
    if (p->hot) {
        p->hot->add_pairs(sums, slots, pairs, wf_store_value(p->left, pairs->left_base), p->right);
        return;
    }
    int64_t n = pairs->n;
    for (int64_t t = 0; p->terms == WF_TERMS_COUNT && t < n; t++)
        ((uint32_t *)sums)[slots[t]]++;
    wf_buffer terms;
    for (int64_t done = 0, part; p->terms > WF_TERMS_COUNT && done < n; done += part) {
        part = WF_MIN(wf_block_length(p->type->size), n - done);
        wf_product_terms(p, &terms, pairs, done, part);
        wf_fold_scatter(p->add, sums, slots + done, &terms, (size_t)part);
    }
}

/* Whether a count, cast to the semiring's type, is the sum. */
static bool sums_ones(const wf_product *p) {
    if (p->add->code != WF_OP_PLUS || follows_output(p)) return false;
    double term;
    wf_cast(&term, GrB_FP64, &p->term, p->type, 1);
    return term == 1;
}

bool wf_product_sums_are_values(const wf_product *p) {
    return p->terms != WF_TERMS_COUNT || ((p->type == GrB_INT32 || p->type == GrB_UINT32) && sums_ones(p));
}

void wf_product_finish(const wf_product *p, void *values, const void *sums, int64_t i, const uint32_t *cols,
                       int64_t n) {
    if (p->terms == WF_TERMS_PATTERN || n == 0 || values == sums) return;
    if (p->terms != WF_TERMS_COUNT) {
        memcpy(values, sums, (size_t)n * p->type->size);
        return;
    }
    if (sums_ones(p)) {
        wf_cast(values, p->type, sums, GrB_UINT32, (size_t)n);
        return;
    }
    /* A vector's entries lie along its one row, whichever side of the product it is on. */
    bool by_col = (p->multiply->code == WF_OP_SECONDJ) != p->flipped;
    const GrB_Index *ids = by_col ? p->job->col_ids : p->job->row_ids;
    for (int64_t t = 0; t < n; t++) {
        uint64_t index;
        if (follows_output(p)) index_terms(p, &index, by_col ? cols + t : &(uint32_t){(uint32_t)i}, ids, 1);
        wf_fold_copies(p->add, wf_at(values, t, p->type->size),
                       follows_output(p) ? (const void *)&index : &p->term, ((const uint32_t *)sums)[t]);
    }
}

int64_t wf_cpu_sample_work(const wf_store *driver, const wf_store *matrix, int64_t samples) {
    int64_t nvals = driver->nvals, work = 0;
    samples = WF_MIN(WF_MIN(nvals, 16 + nvals / 8), samples);
    for (int64_t s = 0; s < samples; s++) {
        uint32_t k = driver->col[nvals == samples ? s : wf_split(nvals, 2 * s + 1, 2 * samples)];
        work += matrix->ptr[k + 1] - matrix->ptr[k];
    }
    double scaled = samples ? (double)work / (double)samples * (double)nvals : 0;
    return nvals == samples ? work : (int64_t)WF_MIN(scaled, 0x1p60);
}
