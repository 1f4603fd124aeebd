/* Compares a result with the reference's. Patterns must be equal. Values that are not must be explained, by
 * the rounding of one operator or by the terms of their sum. */
#include "validation/parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/tuples.h"

#include <float.h>

/* What a maths library or a device may lose in one operator. OpenCL allows pow 16, besides the host's own. */
#define ULPS 4
#define POW_ULPS 17

void wf_finding_note(wf_finding *f, wf_verdict verdict, GrB_Index row, GrB_Index col, const void *got,
                     const void *expected, GrB_Type type) {
    if (verdict <= f->verdict) return;
    *f = (wf_finding){verdict, row, col, "no entry", "no entry"};
    if (got) wf_value_text(f->got, got, type);
    if (expected) wf_value_text(f->expected, expected, type);
}

static bool is_same_number(double x, double y) {
    return x == y || (isnan(x) && isnan(y));
}

bool wf_same_value(const void *x, const void *y, GrB_Type type) {
    if (memcmp(x, y, type->size) == 0) return true;
    return wf_is_float(type) && is_same_number(wf_part_of(x, type, 0), wf_part_of(y, type, 0)) &&
           is_same_number(wf_part_of(x, type, 1), wf_part_of(y, type, 1));
}

/* Whether one of the operators that make the job's values gives this kind of type. */
static bool computes(const wf_job *job, GrB_Type_Code code) {
    GrB_Semiring semiring = wf_product_of(job).semiring;
    wf_job_op op = wf_op_of(job);
    GrB_Type made[] = {job->accum ? job->accum->ztype : NULL, op.binary ? op.binary->ztype : NULL,
                       op.unary ? op.unary->ztype : NULL, semiring ? semiring->multiply->ztype : NULL,
                       op.index && job->kind == WF_JOB_APPLY ? op.index->ztype : NULL};
    for (size_t k = 0; k < sizeof made / sizeof *made; k++)
        if (made[k] && made[k]->code == code) return true;
    return false;
}

/* Two values at one column that the terms of their sum must explain. */
typedef struct {
    const void *got, *expected;
} suspect;

typedef struct {
    const wf_job *job;
    const char *ran;
    wf_finding *finding;
    GrB_BinaryOp sum;     /* NULL unless the order of a sum can matter */
    double epsilon;       /* of the narrowest floating-point operator; 0 if there is none */
    wf_store *old, *mask; /* sorted; NULL until a value differs, or if the job has none */
    wf_terms terms;
    suspect *suspects; /* of the current row */
    GrB_Index *cols;
    int64_t count, capacity;
} comparison;

/* ---- Explaining a value ---- */

/* The output's old value, if it is accumulated. */
static const void *old_value(const comparison *c, GrB_Index i, GrB_Index j) {
    int64_t place = c->old && c->job->accum ? wf_store_find(c->old, i, j) : -1;
    return place < 0 ? NULL : wf_store_value(c->old, place);
}

static bool mask_admits(const comparison *c, GrB_Index i, GrB_Index j) {
    if (!c->mask) return true;
    int64_t place = wf_store_find(c->mask, i, j);
    bool set = place >= 0;
    if (set && !c->job->mask_structural)
        wf_cast(&set, GrB_BOOL, wf_store_value(c->mask, place), c->mask->type, 1);
    return set != c->job->mask_complement;
}

/* What the output gets if the sum is t. All types are built in. */
static void write_back(void *out, const comparison *c, const void *old, const void *t) {
    GrB_BinaryOp accum = c->job->accum;
    max_align_t x, y, z;
    if (old) {
        wf_cast(&x, accum->xtype, old, c->job->type, 1);
        wf_cast(&y, accum->ytype, t, c->sum->ztype, 1);
        wf_apply_binary(accum, &z, &x, 1, &y, 1, 1);
    }
    wf_cast(out, c->job->type, old ? &z : t, old ? accum->ztype : c->sum->ztype, 1);
}

/* The output follows each part of the sum monotonically on each side of zero, so its own parts lie between
 * the outcomes of the ranges' ends and of the zeros. A user's accumulator need not. */
static wf_verdict judge_by_range(const comparison *c, const void *got, const void *old,
                                 const wf_range sum[2]) {
    GrB_Type type = c->job->type;
    double least[2] = {NAN, NAN}, greatest[2] = {NAN, NAN};
    for (int k = 0; k < 16; k++) {
        double probe[2];
        for (int part = 0, which = k; part < 2; part++, which /= 4) {
            bool spans_zero = sum[part].low <= 0 && sum[part].high >= 0;
            probe[part] = (double[]){sum[part].low, sum[part].high, 0.0, -0.0}[which % (spans_zero ? 4 : 2)];
        }
        max_align_t t, out;
        wf_cast(&t, c->sum->ztype, probe, GxB_FC64, 1);
        write_back(&out, c, old, &t);
        if (wf_same_value(&out, got, type)) return WF_AGREES;
        for (int part = 0; part < 2; part++) {
            least[part] = fmin(least[part], wf_part_of(&out, type, part));
            greatest[part] = fmax(greatest[part], wf_part_of(&out, type, part));
        }
    }
    /* A long integer loses bits as a double, so only a float may lie at an end. */
    int within = 0;
    for (int part = 0; part < 2; part++) {
        double x = wf_part_of(got, type, part);
        within +=
            (x > least[part] && x < greatest[part]) ||
            ((part == 1 || wf_is_float(type)) && (is_same_number(x, least[part]) || x == greatest[part]));
    }
    if (within == 2) return WF_AGREES;
    wf_opcode accum = old ? wf_meaning(c->job->accum) : WF_OP_SECOND;
    bool monotonic =
        !old || (accum >= WF_OP_FIRST && accum <= WF_OP_POW && wf_is_float(c->job->accum->ztype));
    bool rounds = sum[0].low < sum[0].high || sum[1].low < sum[1].high;
    return sum[0].unbounded || sum[1].unbounded || (!monotonic && rounds) ? WF_UNDECIDED : WF_DIFFERS;
}

/* A kernel may start a sum from the old value, when the accumulator is the monoid's operator. */
static wf_verdict judge_sum(const comparison *c, const void *got, const void *old, const void *terms,
                            int64_t n, wf_range slack) {
    wf_range sum[2];
    for (int part = 0; part < 2; part++) {
        double joining = old && c->job->accum == c->sum ? fabs(wf_part_of(old, c->job->type, part)) : 0;
        sum[part] = wf_sum_range(c->sum, terms, n, joining, part);
        sum[part] = (wf_range){sum[part].low + slack.low, sum[part].high + slack.high,
                               sum[part].unbounded || slack.unbounded};
    }
    return judge_by_range(c, got, old, sum);
}

static wf_verdict judge_by_terms(const comparison *c, const void *got, const void *old, const char *terms,
                                 int64_t n) {
    if (n == 0) return WF_DIFFERS;
    if (c->sum->code != WF_OP_ANY) return judge_sum(c, got, old, terms, n, (wf_range){0});
    for (int64_t k = 0; k < n; k++) {
        max_align_t out;
        write_back(&out, c, old, terms + k * c->sum->ztype->size);
        if (wf_same_value(&out, got, c->job->type)) return WF_AGREES;
    }
    return WF_DIFFERS;
}

/* ---- A fused reduction is a sum of sums ---- */

/* Of the ranges that the product's entries may take. */
typedef struct {
    double total, largest;
    bool unbounded;
} range_widths;

static GrB_Info measure_inner_sums(range_widths *widths, const wf_job *product, wf_store *P) {
    GrB_Info info;
    wf_terms terms = {0};
    GrB_Index *cols = NULL;
    GrB_BinaryOp add = product->product.semiring->add->op;
    WEFT_TRY(wf_terms_open(&terms, product));
    WF_TRY_ALLOC(cols = wf_alloc(P->nvals, sizeof *cols));
    WEFT_TRY(wf_store_tuples(P, NULL, cols, NULL, P->type));
    for (int64_t r = 0; r < wf_stored_rows(P); r++) {
        int64_t count = P->ptr[r + 1] - P->ptr[r];
        if (count) WEFT_TRY(wf_terms_find(&terms, wf_true_row(P, r), cols + P->ptr[r], count));
        for (int64_t k = 0; k < 2 * count; k++) {
            int64_t first = terms.starts[k / 2], n = terms.starts[k / 2 + 1] - first;
            wf_range range = n ? wf_sum_range(add, terms.values + first * add->ztype->size, n, 0, k % 2 != 0)
                               : (wf_range){0};
            double width = is_same_number(range.low, range.high) ? 0 : range.high - range.low;
            widths->unbounded |= range.unbounded || isnan(width);
            widths->largest = fmax(widths->largest, width);
            widths->total += width;
        }
    }
done:
    wf_terms_close(&terms);
    wf_free(cols);
    return info;
}

static wf_verdict judge_sum_of_sums(const comparison *c, const void *got, const void *sums, int64_t n,
                                    range_widths widths) {
    const void *old = old_value(c, 0, 0);
    wf_opcode code = wf_meaning(c->sum);
    wf_verdict as_given = wf_order_matters(c->sum) ? judge_by_terms(c, got, old, sums, n) : WF_DIFFERS;
    if (as_given == WF_AGREES || (widths.total == 0 && !widths.unbounded)) return as_given;
    if (!wf_is_float(c->sum->ztype) || code == WF_OP_TIMES || code == WF_OP_USER) return WF_UNDECIDED;
    double slack = code == WF_OP_PLUS ? widths.total : widths.largest;
    return judge_sum(c, got, old, sums, n, (wf_range){-slack, slack, widths.unbounded});
}

static GrB_Info judge_fused(wf_verdict *verdict, const comparison *c, const void *got) {
    GrB_Info info;
    wf_job product = *c->job;
    product.kind = WF_JOB_MXM;
    product.type = product.product.semiring->add->op->ztype;
    product.nrows = product.transpose_a ? product.A->ncols : product.A->nrows;
    product.ncols = product.transpose_b ? product.B->nrows : product.B->ncols;
    product.C = NULL;
    product.accum = NULL;
    wf_store *result = NULL, *P = NULL;
    void *sums = NULL;
    range_widths widths = {0};
    WEFT_TRY(wf_run_reference(&result, NULL, &product, c->ran));
    WEFT_TRY(wf_store_as_sorted(&P, result));
    WF_TRY_ALLOC(sums = wf_alloc(P->nvals, c->sum->ztype->size));
    WEFT_TRY(wf_store_tuples(P, NULL, NULL, sums, c->sum->ztype));
    WEFT_TRY(measure_inner_sums(&widths, &product, P));
    *verdict = P->nvals ? judge_sum_of_sums(c, got, sums, P->nvals, widths) : WF_DIFFERS;
done:
    wf_store_release(result);
    wf_store_release(P);
    wf_free(sums);
    return info;
}

/* ---- Walking the two results ---- */

static GrB_Info judge_suspects(comparison *c, GrB_Index i) {
    if (c->count == 0) return GrB_SUCCESS;
    bool fused = c->job->kind == WF_JOB_MXM_REDUCE;
    if (!fused && !c->terms.job) WF_RETURN_IF_FAILED(wf_terms_open(&c->terms, c->job));
    if (!fused) WF_RETURN_IF_FAILED(wf_terms_find(&c->terms, i, c->cols, c->count));
    for (int64_t k = 0; k < c->count; k++) {
        const suspect *s = &c->suspects[k];
        const int64_t *starts = c->terms.starts;
        wf_verdict verdict = WF_DIFFERS;
        if (fused)
            WF_RETURN_IF_FAILED(judge_fused(&verdict, c, s->got));
        else
            verdict =
                judge_by_terms(c, s->got, old_value(c, i, c->cols[k]),
                               c->terms.values + starts[k] * c->terms.type->size, starts[k + 1] - starts[k]);
        wf_finding_note(c->finding, verdict, i, c->cols[k], s->got, s->expected, c->job->type);
    }
    c->count = 0;
    return GrB_SUCCESS;
}

static GrB_Info add_suspect(comparison *c, GrB_Index j, suspect s) {
    if (c->count == c->capacity) {
        int64_t capacity = 2 * c->capacity + 64;
        suspect *suspects = wf_resize(c->suspects, capacity, sizeof *suspects);
        if (suspects) c->suspects = suspects;
        GrB_Index *cols = suspects ? wf_resize(c->cols, capacity, sizeof *cols) : NULL;
        if (!cols) return GrB_OUT_OF_MEMORY;
        c->cols = cols;
        c->capacity = capacity;
    }
    c->suspects[c->count] = s;
    c->cols[c->count++] = j;
    return GrB_SUCCESS;
}

static int ulps_of(const wf_job *job) {
    GrB_BinaryOp ops[] = {wf_op_of(job).binary, job->accum,
                          wf_product_of(job).semiring ? wf_product_of(job).semiring->multiply : NULL};
    for (int k = 0; k < 3; k++)
        if (ops[k] && ops[k]->code == WF_OP_POW) return POW_ULPS;
    return ULPS;
}

static bool is_within_ulps(const comparison *c, suspect s, const void *old) {
    GrB_Type type = c->job->type;
    if (!wf_is_float(type) || c->epsilon == 0) return false;
    double complex got = wf_as_complex(s.got, type), expected = wf_as_complex(s.expected, type);
    bool adds = old && wf_meaning(c->job->accum) == WF_OP_PLUS;
    bool single = type == GrB_FP32 || type == GxB_FC32 || c->epsilon == FLT_EPSILON;
    /* Below the least normal number, a unit in the last place shrinks no further. */
    double scale =
        fmax(fmax(cabs(expected), adds ? cabs(wf_as_complex(old, type)) : 0), single ? FLT_MIN : DBL_MIN);
    return isfinite(scale) &&
           cabs(got - expected) <= ulps_of(c->job) * (single ? FLT_EPSILON : DBL_EPSILON) * scale;
}

static GrB_Info weigh_values(comparison *c, GrB_Index i, GrB_Index j, suspect s) {
    const wf_job *job = c->job;
    if (job->C && !c->old) WF_RETURN_IF_FAILED(wf_store_as_sorted(&c->old, job->C));
    if (job->mask && !c->mask && job->kind != WF_JOB_MXM_REDUCE)
        WF_RETURN_IF_FAILED(wf_store_as_sorted(&c->mask, job->mask));
    wf_verdict verdict = WF_DIFFERS;
    if (mask_admits(c, i, j)) {
        const void *old = old_value(c, i, j);
        /* What a user's operator writes in a user's type may differ in its padding, or by rounding. */
        if (job->type->code == GrB_UDT_CODE)
            verdict = computes(job, GrB_UDT_CODE) ? WF_UNDECIDED : WF_DIFFERS;
        else if (is_within_ulps(c, s, old) ||
                 (old && job->accum->code == WF_OP_ANY && wf_same_value(s.got, old, job->type)))
            verdict = WF_AGREES;
        else if (c->sum)
            return add_suspect(c, j, s);
    }
    wf_finding_note(c->finding, verdict, i, j, s.got, s.expected, job->type);
    return GrB_SUCCESS;
}

/* A place in a sorted store. Past the last entry, the row is END. */
#define END UINT64_MAX
typedef struct {
    const wf_store *store;
    int64_t r, p;
    GrB_Index row, col;
} cursor;

static void advance(cursor *at) {
    const wf_store *s = at->store;
    if (++at->p >= s->nvals) {
        at->row = at->col = END;
        return;
    }
    while (s->ptr[at->r + 1] <= at->p)
        at->r++;
    at->row = wf_true_row(s, at->r);
    at->col = wf_true_col(s, at->p);
}

/* The cursor that is behind stands on an entry that the other result lacks. */
static void note_lone_entry(const comparison *c, const cursor *got, const cursor *expected) {
    bool extra = got->row < expected->row || (got->row == expected->row && got->col < expected->col);
    const cursor *at = extra ? got : expected;
    const void *value = wf_store_value(at->store, at->p);
    wf_finding_note(c->finding, WF_DIFFERS, at->row, at->col, extra ? value : NULL, extra ? NULL : value,
                    c->job->type);
}

static GrB_Info walk(comparison *c, const wf_store *got, const wf_store *expected) {
    cursor a = {got, 0, -1, 0, 0}, b = {expected, 0, -1, 0, 0};
    GrB_Type type = c->job->type;
    for (GrB_Index row = 0; c->finding->verdict != WF_DIFFERS; row = a.row) {
        advance(&a);
        advance(&b);
        bool same_place = a.row == b.row && a.col == b.col;
        if (a.row != row || !same_place) WF_RETURN_IF_FAILED(judge_suspects(c, row));
        if (!same_place) note_lone_entry(c, &a, &b);
        if (!same_place || a.row == END) break;
        suspect s = {wf_store_value(got, a.p), wf_store_value(expected, b.p)};
        if (!wf_same_value(s.got, s.expected, type)) WF_RETURN_IF_FAILED(weigh_values(c, a.row, a.col, s));
    }
    return GrB_SUCCESS;
}

GrB_Info wf_compare_results(wf_finding *finding, const wf_job *job, const char *ran, wf_store *got,
                            wf_store *expected) {
    GrB_Info info;
    comparison c = {.job = job, .ran = ran, .finding = finding};
    GrB_BinaryOp sum = wf_sum_operator(job);
    if (wf_order_matters(sum) ||
        (wf_product_of(job).semiring && wf_order_matters(wf_product_of(job).semiring->add->op)))
        c.sum = sum;
    if (computes(job, GrB_FP64_CODE) || computes(job, GxB_FC64_CODE)) c.epsilon = DBL_EPSILON;
    if (computes(job, GrB_FP32_CODE) || computes(job, GxB_FC32_CODE)) c.epsilon = FLT_EPSILON;
    wf_store *a = NULL, *b = NULL;
    WEFT_TRY(wf_store_as_sorted(&a, got));
    WEFT_TRY(wf_store_as_sorted(&b, expected));
    WEFT_TRY(walk(&c, a, b));
done:
    wf_store_release(a);
    wf_store_release(b);
    wf_store_release(c.old);
    wf_store_release(c.mask);
    wf_terms_close(&c.terms);
    wf_free(c.suspects);
    wf_free(c.cols);
    return info;
}
