/* Checks a streamed product chunk by chunk, before the sink sees it. The reference forms the same rows with
 * no filter, within the same budget, and each row of the chunk must be one that the filter may leave. */
#include "validation/parts.h"

#include "backends/filter.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "chunking/chunking.h"

/* What an entry takes in the reference's result and in its copies. */
#define BYTES_PER_ENTRY 48
/* However small the budget, the reference may form this many entries at a time. */
#define SMALLEST_BATCH 4096

struct wf_stream_validation {
    const wf_job *job;
    const char *ran;
    wf_stream stream; /* as the caller gave it */
    wf_job copy; /* over copies of the operands, so that the reference uses no cache that the run has built */
    wf_plan plan;
    int64_t next_row;
    wf_terms terms;
    GrB_Info info;
    bool same_kernel;
    wf_finding finding;
};

/* An entry of the unfiltered row. */
typedef struct {
    GrB_Index col;
    const void *value, *got; /* the reference's, and the chunk's if it has one */
    double key;              /* the value as the filter sees it */
    wf_range range;          /* of the keys that it may have */
    bool barred;             /* by its position or its count */
    bool explained;          /* got is a value that it may have */
} candidate;

typedef struct {
    wf_stream_validation *v;
    GrB_Index row;
    candidate *entries;
    int64_t count;
} row_check;

static GrB_Index true_index(const GrB_Index *ids, GrB_Index index) {
    return ids ? ids[index] : index;
}

static bool is_scaled(const row_check *r) {
    return r->v->stream.filter.scaling != WEFT_SCALE_NONE;
}

/* Whether the scaling divides by zero for some sum in the range. */
static bool has_pole(const row_check *r, GrB_Index j, wf_range sums) {
    const wf_row_filter *f = &r->v->stream.filter;
    if (f->scaling != WEFT_SCALE_UNION || !(sums.low < sums.high)) return false;
    double both = f->row_scale[r->row] + f->col_scale[j];
    return (both - sums.low) * (both - sums.high) <= 0;
}

static double key_of(const row_check *r, GrB_Index j, double t) {
    const wf_row_filter *f = &r->v->stream.filter;
    if (!is_scaled(r)) return t;
    return wf_scaled(f->scaling, t, f->row_scale[r->row], f->col_scale[j],
                     wf_cosine_slack(&r->v->plan.job, (int64_t)r->row));
}

static double key_of_got(const row_check *r, const candidate *e) {
    return wf_as_double(e->got, wf_stream_type(r->v->job, &r->v->stream));
}

/* Whether the chunk's value is what the sum t becomes. */
static bool comes_from(const row_check *r, const candidate *e, const void *t) {
    GrB_Type type = r->v->job->type;
    if (!is_scaled(r)) return wf_same_value(e->got, t, type);
    double key = key_of(r, e->col, wf_as_double(t, type));
    return wf_same_value(e->got, &key, GrB_FP64);
}

/* Takes each entry to have just the reference's value. */
static void assume_exact(row_check *r) {
    GrB_Type type = r->v->job->type;
    for (candidate *e = r->entries; e < r->entries + r->count; e++) {
        e->key = type->code == GrB_UDT_CODE ? 0 : key_of(r, e->col, wf_as_double(e->value, type));
        e->range = (wf_range){e->key, e->key, false};
        e->explained = e->got && comes_from(r, e, e->value);
    }
}

/* Whether the sum is the same in any order: it has one term, or adds whole numbers that the type holds
 * exactly. */
static bool has_one_sum(GrB_BinaryOp add, const char *terms, int64_t n) {
    if (n == 1) return true;
    double total = 0;
    for (int64_t k = 0; k < n && add->code == WF_OP_PLUS; k++) {
        double term = wf_as_double(terms + k * add->ztype->size, add->ztype);
        total += term == floor(term) ? fabs(term) : INFINITY;
    }
    return add->code == WF_OP_PLUS && total < (add->ztype == GrB_FP32 ? 0x1p24 : 0x1p53);
}

static bool lies_in(double x, wf_range range) {
    return isnan(x) ? isnan(range.low) : x >= range.low && x <= range.high;
}

static void allow_terms(const row_check *r, candidate *e, const char *terms, int64_t n) {
    GrB_BinaryOp add = r->v->job->product.semiring->add->op;
    wf_range sums = wf_sum_range(add, terms, n, 0, 0), imaginary = wf_sum_range(add, terms, n, 0, 1);
    double a = key_of(r, e->col, sums.low), b = key_of(r, e->col, sums.high);
    bool has_nan = isnan(a) || isnan(b);
    for (int64_t k = 0; k < n && add->code == WF_OP_ANY; k++) {
        e->explained |= e->got && comes_from(r, e, terms + k * add->ztype->size);
        has_nan |= isnan(wf_as_double(terms + k * add->ztype->size, add->ztype));
    }
    e->range = (wf_range){fmin(a, b), fmax(a, b),
                          sums.unbounded || imaginary.unbounded || has_pole(r, e->col, sums) || has_nan};
    if (e->got && add->code != WF_OP_ANY) {
        double got = key_of_got(r, e);
        e->explained |= ((got >= e->range.low && got <= e->range.high) || (isnan(got) && has_nan)) &&
                        (is_scaled(r) || lies_in(wf_part_of(e->got, add->ztype, 1), imaginary));
    }
    /* Rounding then cannot excuse an entry that is missing at the threshold, or at a tie. */
    if (!e->range.unbounded && has_one_sum(add, terms, n)) e->range.low = e->range.high = e->key;
}

/* Widens each entry to all that its terms allow. */
static GrB_Info allow_any_order(row_check *r) {
    GrB_Info info;
    wf_terms *terms = &r->v->terms;
    GrB_Index *cols = NULL;
    if (!terms->job) WEFT_TRY(wf_terms_open(terms, &r->v->plan.job));
    WF_TRY_ALLOC(cols = wf_alloc(r->count, sizeof *cols));
    for (int64_t k = 0; k < r->count; k++)
        cols[k] = r->entries[k].col;
    WEFT_TRY(wf_terms_find(terms, r->row, cols, r->count));
    for (int64_t k = 0; k < r->count; k++) {
        int64_t first = terms->starts[k], n = terms->starts[k + 1] - first;
        if (n) allow_terms(r, &r->entries[k], terms->values + first * terms->type->size, n);
    }
done:
    wf_free(cols);
    return info;
}

/* Whether top-k puts the key a, at column i, behind the key b, at column j. */
static bool ranks_behind(double a, GrB_Index i, double b, GrB_Index j) {
    if (!isnan(a) != !isnan(b)) return isnan(a);
    return a < b || (!(a > b) && i > j);
}

static void note(wf_finding *finding, const row_check *r, wf_verdict verdict, const candidate *e,
                 bool expected) {
    const wf_job *job = r->v->job;
    wf_finding_note(finding, verdict, true_index(job->row_ids, r->row), true_index(job->col_ids, e->col),
                    e->got,
                    !expected      ? NULL
                    : is_scaled(r) ? &e->key
                                   : e->value,
                    wf_stream_type(job, &r->v->stream));
}

static wf_finding judge(const row_check *r) {
    const wf_job *job = r->v->job;
    const wf_row_filter *f = &r->v->stream.filter;
    wf_finding finding = {.verdict = WF_AGREES};
    const candidate *weakest = NULL, *end = r->entries + r->count;
    uint64_t kept = 0;
    for (const candidate *e = r->entries; e < end && f->top_k; e++) {
        if (!e->got) continue;
        kept++;
        if (!weakest || ranks_behind(key_of_got(r, e), e->col, key_of_got(r, weakest), weakest->col))
            weakest = e;
    }
    for (const candidate *e = r->entries; e < end; e++) {
        double key = e->got && f->has_min_value ? key_of_got(r, e) : e->range.low;
        bool dropped = e->barred || (f->has_min_value && !(key >= f->min_value));
        wf_verdict doubt = e->range.unbounded || job->type->code == GrB_UDT_CODE ? WF_UNDECIDED : WF_DIFFERS;
        if (e->got && (dropped || (e == weakest && kept > f->top_k)))
            note(&finding, r, WF_DIFFERS, e, false);
        else if (e->got && !e->explained)
            note(&finding, r, doubt, e, true);
        else if (!e->got && !dropped &&
                 !(weakest && kept >= f->top_k &&
                   ranks_behind(key, e->col, key_of_got(r, weakest), weakest->col)))
            note(&finding, r,
                 e->range.unbounded && (f->top_k || f->has_min_value) ? WF_UNDECIDED : WF_DIFFERS, e, true);
    }
    return finding;
}

static bool is_barred(const row_check *r, uint32_t col, const uint32_t *count) {
    const wf_job *job = &r->v->plan.job;
    const wf_row_filter *f = &r->v->stream.filter;
    GrB_Index i = true_index(job->row_ids, r->row), j = true_index(job->col_ids, col);
    if ((f->drop_diagonal && i == j) || (f->upper && i > j) || (count && *count < f->min_count)) return true;
    if (!job->mask) return false;
    int64_t first = job->mask->ptr[r->row], length = job->mask->ptr[r->row + 1] - first;
    int64_t place = wf_lower_bound_u32(job->mask->col + first, length, col);
    return (place < length && job->mask->col[first + place] == col) == job->mask_complement;
}

/* Pairs the reference's next row with the chunk's, which may be NULL, and judges them. */
static GrB_Info check_row(row_check *r, wf_slice *slice, const weft_chunk *chunk) {
    const wf_store *rows = slice->values;
    wf_stream_validation *v = r->v;
    bool held = chunk && r->row >= chunk->first_row;
    int64_t p = held ? chunk->offsets[r->row - chunk->first_row] : 0;
    int64_t end = held ? chunk->offsets[r->row - chunk->first_row + 1] : 0;
    r->count = 0;
    int64_t first, length = wf_slice_next_row(slice, (int64_t)r->row, &first);
    for (int64_t q = first; q < first + length; q++) {
        bool paired = p < end && chunk->cols[p] == rows->col[q];
        const void *got = paired ? (const char *)chunk->values + p++ * chunk->type->size : NULL;
        r->entries[r->count++] = (candidate){
            .col = rows->col[q],
            .value = wf_store_value(rows, q),
            .got = got,
            .barred = is_barred(r, rows->col[q], slice->counts ? wf_store_value(slice->counts, q) : NULL)};
    }
    if (p < end) {
        candidate stray = {.col = chunk->cols[p], .got = (const char *)chunk->values + p * chunk->type->size};
        if (stray.col >= v->job->ncols) stray.col = 0;
        note(&v->finding, r, WF_DIFFERS, &stray, false);
        return GrB_SUCCESS;
    }
    assume_exact(r);
    wf_finding finding = judge(r);
    if (finding.verdict != WF_AGREES && wf_order_matters(v->job->product.semiring->add->op)) {
        WF_RETURN_IF_FAILED(allow_any_order(r));
        finding = judge(r);
    }
    if (finding.verdict > v->finding.verdict) v->finding = finding;
    return GrB_SUCCESS;
}

/* The trace names the kernel of the values, so only that one is compared with the reference's. */
static GrB_Info run_reference(wf_store **result, const wf_job *job, void *context) {
    wf_stream_validation *v = context;
    bool values = job->product.semiring == v->job->product.semiring;
    WF_RETURN_IF_FAILED(wf_run_reference(result, values ? &v->same_kernel : NULL, job, v->ran));
    if (v->same_kernel) wf_store_swap(result, NULL);
    return GrB_SUCCESS;
}

static GrB_Info check_rows(wf_stream_validation *v, int64_t first, int64_t end, const weft_chunk *chunk) {
    GrB_Info info;
    wf_slice slice;
    row_check r = {.v = v};
    WEFT_TRY(wf_slice_form(&slice, &v->plan, &v->stream.filter, first, end, run_reference, v));
    if (!slice.values) goto done;
    int64_t longest = 0;
    for (int64_t i = 0; i < wf_stored_rows(slice.values); i++)
        longest = WF_MAX(longest, slice.values->ptr[i + 1] - slice.values->ptr[i]);
    WF_TRY_ALLOC(r.entries = wf_alloc(longest, sizeof *r.entries));
    for (r.row = first; r.row < (GrB_Index)end && v->finding.verdict != WF_DIFFERS; r.row++)
        WEFT_TRY(check_row(&r, &slice, chunk));
done:
    wf_free(r.entries);
    wf_slice_close(&slice);
    return info;
}

/* Checks the rows up to `end`; those before the chunk must be empty. It stops for good at a difference. */
static void check_up_to(wf_stream_validation *v, int64_t end, const weft_chunk *chunk) {
    int64_t most = (int64_t)WF_MAX(v->stream.memory / BYTES_PER_ENTRY, SMALLEST_BATCH);
    wf_memory_bypass(true);
    while (v->next_row < end && v->info == GrB_SUCCESS && !v->same_kernel &&
           v->finding.verdict != WF_DIFFERS) {
        int64_t first = v->next_row++;
        while (v->next_row < end && v->plan.bounds[v->next_row + 1] - v->plan.bounds[first] <= most)
            v->next_row++;
        v->info = check_rows(v, first, v->next_row, chunk);
    }
    wf_memory_bypass(false);
}

static GrB_Info check_chunk(const weft_chunk *chunk, void *context) {
    wf_stream_validation *v = context;
    check_up_to(v, (int64_t)(chunk->first_row + chunk->nrows), chunk);
    return v->stream.sink(chunk, v->stream.context);
}

static wf_stream_validation *begin(const wf_job *job, wf_stream *stream, const char *ran) {
    wf_stream_validation *v = wf_alloc_zero(1, sizeof *v);
    if (!v) {
        wf_validate_conclude(job, stream, ran, GrB_OUT_OF_MEMORY, false, &(wf_finding){.verdict = WF_AGREES});
        return NULL;
    }
    *v = (wf_stream_validation){.job = job, .ran = ran, .stream = *stream};
    v->info = wf_copy_job(&v->copy, job);
    if (v->info == GrB_SUCCESS) v->info = wf_plan_open(&v->plan, &v->copy, 0);
    stream->sink = check_chunk;
    stream->context = v;
    return v;
}

wf_stream_validation *wf_validate_stream_begin(const wf_job *job, wf_stream *stream, const char *ran) {
    if (!wf_validation_is_on()) return NULL;
    wf_memory_bypass(true);
    wf_stream_validation *v = begin(job, stream, ran);
    wf_memory_bypass(false);
    return v;
}

void wf_validate_stream_end(wf_stream_validation *v, GrB_Info info) {
    if (!v) return;
    if (info == GrB_SUCCESS) check_up_to(v, (int64_t)v->job->nrows, NULL);
    if (info == GrB_SUCCESS || v->next_row > 0)
        wf_validate_conclude(v->job, &v->stream, v->ran, v->info, v->same_kernel, &v->finding);
    wf_terms_close(&v->terms);
    wf_plan_free(&v->plan);
    wf_release_job(&v->copy);
    wf_free(v);
}
