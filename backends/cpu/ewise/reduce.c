/* Sums of rows and of whole stores. They start from the first term, so they need no identity. */
#include "backends/cpu/ewise/ewise.h"

/* The parts that a sum is cut into depend on its length alone, so any number of threads rounds alike. */
#define PART_PLACES 16384

/* Adds n values to *sum, which is set only if *started. */
static void add_values(void *sum, bool *started, GrB_BinaryOp op, const void *values, int64_t n) {
    if (n == 0) return;
    if (!*started) wf_move(sum, 0, values, 0, op->ztype->size);
    if (n > !*started) wf_fold(op, sum, wf_at(values, !*started, op->ztype->size), (size_t)(n - !*started));
    *started = true;
}

static void add_run(void *sum, bool *started, GrB_BinaryOp op, const wf_store *A, int64_t first,
                    int64_t end) {
    wf_buffer buffer;
    int64_t length = A->type == op->ztype ? end - first : WF_BLOCK;
    for (; first < end; first += length) {
        int64_t n = WF_MIN(length, end - first);
        add_values(sum, started, op, wf_cpu_read_run(&buffer, op->ztype, A, first, n), n);
    }
}

static void add_bits(void *sum, bool *started, GrB_BinaryOp op, const wf_store *A, int64_t w, int64_t end) {
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    uint32_t positions[WF_BLOCK + WF_SPILL];
    int64_t places[WF_BLOCK], length = wf_block_length(op->ztype->size);
    wf_buffer buffer;
    bool compresses = A->type == op->ztype && A->type->size == sizeof(uint32_t) &&
                      (GrB_Index)A->nvals > wf_positions(A) / 8;
    for (int64_t words; compresses && w < end; w += words) {
        words = WF_MIN(end - w, (int64_t)(sizeof buffer / sizeof(uint32_t) / 64));
        int64_t n = kernels->count_bits(NULL, A->bits + w, words);
        kernels->compress(&buffer, wf_store_value(A, 64 * w), sizeof(uint32_t), A->bits + w, n);
        add_values(sum, started, op, &buffer, n);
    }
    while (w < end) {
        int64_t n = kernels->list_bits(positions, WF_BLOCK, A->bits, &w, end);
        for (int64_t k = 0; k < n; k++)
            places[k] = positions[k];
        for (int64_t done = 0; done < n; done += length) {
            int64_t part = WF_MIN(length, n - done);
            add_values(sum, started, op, wf_cpu_read_places(&buffer, op->ztype, A, places + done, part),
                       part);
        }
    }
}

typedef struct {
    GrB_BinaryOp op;
    const wf_store *A;
    void *sums;
    bool *started;
    uint64_t *bits;
    wf_mask rows; /* a dense pattern of those that are wanted, or none */
} reduction;

static int64_t place_count(const wf_store *A) {
    return A->layout == WF_BITMAP ? (int64_t)wf_positions(A) : A->nvals;
}

static void sum_part(void *context, int64_t part, int thread) {
    (void)thread;
    const reduction *r = context;
    void *sum = wf_at(r->sums, part, r->op->ztype->size);
    int64_t first = part * PART_PLACES, end = WF_MIN(first + PART_PLACES, place_count(r->A));
    if (r->A->bits)
        add_bits(sum, &r->started[part], r->op, r->A, first / 64, wf_words((uint64_t)end));
    else
        add_run(sum, &r->started[part], r->op, r->A, first, end);
}

bool wf_cpu_sum_at_once(void *sum, GrB_BinaryOp op, const wf_store *A) {
    bool started = false;
    wf_buffer buffer;
    if (A->nvals == 0 || (!A->iso && place_count(A) > PART_PLACES)) return false;
    if (A->iso)
        wf_fold_copies(op, sum, wf_cpu_read_run(&buffer, op->ztype, A, 0, 1), (uint64_t)A->nvals);
    else
        sum_part(&(reduction){.op = op, .A = A, .sums = sum, .started = &started}, 0, 0);
    return true;
}

GrB_Info wf_cpu_reduce_all(wf_store **out, GrB_BinaryOp op, wf_store *A) {
    if (A->nvals == 0) return wf_cpu_empty(out, op->ztype, 1, 1);
    GrB_Info info = GrB_SUCCESS;
    int64_t parts = (place_count(A) + PART_PLACES - 1) / PART_PLACES;
    bool started = false;
    reduction r = {.op = op, .A = A};
    wf_store *T = wf_store_new_dense(op->ztype, 1, WF_FULL, true);
    WF_TRY_ALLOC(T);
    if (!wf_cpu_sum_at_once(T->val, op, A)) {
        r.sums = wf_alloc((size_t)parts, op->ztype->size);
        r.started = wf_alloc_zero((size_t)parts, sizeof *r.started);
        WF_TRY_ALLOC(r.sums && r.started);
        wf_run_tasks(wf_threads_for(A->bits ? 4 * A->nvals + wf_words(wf_positions(A)) : A->nvals / 4), parts,
                     sum_part, &r);
        for (int64_t part = 0; part < parts; part++)
            add_values(T->val, &started, op, wf_at(r.sums, part, op->ztype->size), r.started[part]);
    }
    *out = wf_store_retain(T);
done:
    wf_free(r.started);
    wf_free(r.sums);
    wf_store_release(T);
    return info;
}

/* Sums the rows of a list or a full store that start in [first, end), rounded to whole words of the result's
 * bitmap. */
static int64_t sum_rows(void *context, int64_t first, int64_t end) {
    const reduction *r = context;
    const wf_store *A = r->A;
    wf_buffer buffer;
    const void *iso = A->iso && A->nvals > 0 ? wf_cpu_read_run(&buffer, r->op->ztype, A, 0, 1) : NULL;
    size_t size = r->op->ztype->size;
    int64_t nvals = 0;
    end = WF_MIN((int64_t)A->nrows, 64 * wf_words((uint64_t)end));
    for (int64_t base = 64 * wf_words((uint64_t)first); base < end; base += 64) {
        int64_t starts[65];
        for (int64_t k = 0; !A->ptr && k <= 64; k++)
            starts[k] = (base + k) * (int64_t)A->ncols;
        const int64_t *ptr = A->ptr ? A->ptr + base : starts;
        void *sums = wf_at(r->sums, base, size);
        uint64_t word = 0;
        for (int64_t k = 0; k < WF_MIN(64, end - base); k++)
            word |= (uint64_t)(ptr[k] < ptr[k + 1]) << k;
        if (r->rows.store)
            word &= wf_word_of(r->rows.store, base / 64) ^ (r->rows.complement ? ~UINT64_C(0) : 0);
        r->bits[base / 64] = word;
        nvals += wf_popcount(word);
        if (!iso && A->type == r->op->ztype) {
            wf_fold_runs(r->op, sums, A->val, ptr, word);
            continue;
        }
        for (; word; word &= word - 1) {
            int k = wf_lowest_bit(word);
            if (iso)
                wf_fold_copies(r->op, wf_at(sums, k, size), iso, (uint64_t)(ptr[k + 1] - ptr[k]));
            else
                add_run(wf_at(sums, k, size), &(bool){false}, r->op, A, ptr[k], ptr[k + 1]);
        }
    }
    return nvals;
}

GrB_Info wf_cpu_reduce_rows(wf_store **out, const wf_job *job, wf_mask *mask) {
    GrB_Info info;
    wf_store *A = NULL, *T;
    reduction r = {.op = job->op.binary, .rows.complement = mask->complement};
    WEFT_TRY(job->A->layout == WF_FULL ? wf_cpu_operand(&A, job->A, job->transpose_a, false)
                                       : wf_store_oriented(&A, job->A, job->transpose_a, false));
    WEFT_TRY(wf_cpu_mask_to_pattern(mask));
    if (mask->store)
        WEFT_TRY(wf_is_dense(mask->store) ? wf_store_same(&r.rows.store, mask->store)
                                          : wf_cpu_pattern_bitmap(&r.rows.store, mask->store));
    WF_TRY_ALLOC(T = wf_store_new_dense(r.op->ztype, A->nrows, WF_BITMAP, false));
    r.A = A;
    r.sums = T->val;
    r.bits = T->bits;
    int64_t nrows = (int64_t)A->nrows;
    wf_store_set_count(T, A->ptr ? wf_run_rows(A->ptr, nrows, sum_rows, &r)
                                 : wf_run_range(nrows, 1 + (int64_t)A->ncols, sum_rows, &r));
    *out = T;
done:
    wf_store_release(r.rows.store);
    wf_store_release(A);
    return info;
}
