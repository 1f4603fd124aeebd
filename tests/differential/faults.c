#include "tests/differential/faults.h"

#include "backends/cpu/simd/kernels.h"
#include "backends/run.h"
#include "backends/search.h"
#include "base/memory.h"
#include "matrix/object.h"
#include "validation/validate.h"

#include <unistd.h>

fault_kind fault;
double fault_value, fault_imaginary;
const char *fault_kernel;
int seen_kind;
uint64_t seen_hash;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
__typeof__(wf_cpu_kernels_in_use) __real_wf_cpu_kernels_in_use, __wrap_wf_cpu_kernels_in_use;
__typeof__(wf_run_on) __real_wf_run_on, __wrap_wf_run_on;
__typeof__(wf_object_write) __real_wf_object_write, __wrap_wf_object_write;
__typeof__(wf_run_search) __real_wf_run_search, __wrap_wf_run_search;
__typeof__(wf_validate_stream_begin) __real_wf_validate_stream_begin, __wrap_wf_validate_stream_begin;
// NOLINTEND(bugprone-reserved-identifier)

/* ---- A kernel ---- */

static wf_hot_semiring sound;

static void wrong_dot(void *sums, bool *found, const wf_store *matrix, const wf_store *u,
                      const uint32_t *rows, int64_t n) {
    sound.dot(sums, found, matrix, u, rows, n);
    if (n > 0) *(double *)sums += 1;
}

const wf_cpu_kernels *__wrap_wf_cpu_kernels_in_use(void) {
    static wf_cpu_kernels table;
    static wf_hot_semiring hot[2];
    if (fault != WRONG_KERNEL) return __real_wf_cpu_kernels_in_use();
    table = *__real_wf_cpu_kernels_in_use();
    for (const wf_hot_semiring *h = table.hot; h->scatter; h++)
        if (h->add == WF_OP_PLUS && h->multiply == WF_OP_TIMES && h->type == GrB_FP64_CODE)
            hot[0] = sound = *h;
    hot[0].dot = wrong_dot;
    table.hot = hot;
    return &table;
}

/* ---- Results ---- */

static bool is_exact(GrB_BinaryOp op) {
    return !op || (op->code != WF_OP_ANY && op->ztype != GrB_FP32 && op->ztype != GrB_FP64);
}

static bool has_one_answer(const wf_job *job) {
    GrB_Semiring semiring = wf_product_of(job).semiring;
    return is_exact(wf_op_of(job).binary) && is_exact(job->accum) &&
           (!semiring || is_exact(semiring->add->op));
}

static bool strikes(const wf_job *job, GrB_Type type, int64_t entries) {
    if (fault < SET_VALUE || entries == 0) return false;
    bool exact = has_one_answer(job) && type->code < GrB_FP32_CODE && type->code != GrB_UDT_CODE;
    if (fault != SPOIL_KERNEL) return fault == SET_VALUE || exact;
    if (!job->report->kernel || strcmp(job->report->kernel, fault_kernel) != 0) return false;
    fault = exact ? FLIP_BIT : DROP_ENTRY;
    return true;
}

/* Spoils the last of the entries that `offsets` spans. */
static void strike(int64_t *offsets, int64_t nrows, char *values, GrB_Type type) {
    int64_t entries = offsets[nrows];
    char *last = values + (entries - 1) * type->size;
    if (fault == SET_VALUE) wf_cast(last, type, (double[]){fault_value, fault_imaginary}, GxB_FC64, 1);
    if (fault == FLIP_BIT) *last ^= 1;
    for (int64_t r = nrows; fault == DROP_ENTRY && offsets[r] == entries; r--)
        offsets[r]--;
    fault = NO_FAULT;
}

static uint64_t hash_of(const wf_store *s) {
    uint64_t hash = s->nrows ^ s->ncols << 1;
    for (int64_t r = 0; r < wf_stored_rows(s); r++) {
        for (int64_t p = s->ptr[r]; p < s->ptr[r + 1]; p++) {
            uint64_t value = 0;
            memcpy(&value, wf_store_value(s, p), s->type->size < 8 ? s->type->size : 8);
            hash = (hash * 31 + (s->row_ids ? s->row_ids[r] : (uint64_t)r)) * 31;
            hash = (hash + (s->col_ids ? s->col_ids[s->col[p]] : s->col[p])) * 31 + value;
        }
    }
    return hash;
}

static void spoil(wf_store **result, const wf_job *job) {
    wf_store *sorted = NULL, *own = NULL;
    if (wf_store_as_sorted(&sorted, *result) != GrB_SUCCESS) return;
    seen_kind = job->kind;
    seen_hash = hash_of(sorted);
    if (strikes(job, job->type, sorted->nvals) && (own = wf_store_alias(sorted)) &&
        wf_store_begin_write(own) == GrB_SUCCESS && wf_store_expand_values(own) == GrB_SUCCESS) {
        strike(own->ptr, wf_stored_rows(own), own->val, own->type);
        own->nvals = own->ptr[wf_stored_rows(own)];
        wf_store_release(*result);
        *result = wf_store_retain(own);
    }
    wf_store_release(own);
    wf_store_release(sorted);
}

/* The jobs that a search is made of are left alone. */
static _Thread_local int searching;

GrB_Info __wrap_wf_run_on(const wf_backend *backend, wf_store **result, const wf_job *job) {
    GrB_Info info = __real_wf_run_on(backend, result, job);
    if (info == GrB_SUCCESS && !job->generic_only && !searching) spoil(result, job);
    return info;
}

GrB_Info __wrap_wf_run_search(const wf_backend *backend, wf_search_result *result, const wf_job *job) {
    searching++;
    GrB_Info info = __real_wf_run_search(backend, result, job);
    searching--;
    if (info == GrB_SUCCESS) spoil(&result->updated, job);
    return info;
}

/* A small write goes to no back end. A wrong one loses an entry. */
GrB_Info __wrap_wf_object_write(wf_object *C, const wf_entry_list *removed, const wf_entry_list *entries,
                                GrB_BinaryOp accum) {
    GrB_Info info = __real_wf_object_write(C, removed, entries, accum);
    if (info != GrB_SUCCESS || fault != SPOIL_KERNEL || strcmp(fault_kernel, "edits") != 0 ||
        entries->count == 0)
        return info;
    fault = NO_FAULT;
    return wf_object_remove(C, entries->rows[0], entries->cols[0]);
}

static const wf_job *streamed;
static weft_chunk_sink next_sink;

static GrB_Info spoil_chunk(const weft_chunk *chunk, void *context) {
    weft_chunk spoilt = *chunk;
    if (strikes(streamed, chunk->type, (int64_t)chunk->nvals)) {
        strike((int64_t *)chunk->offsets, (int64_t)chunk->nrows, (char *)chunk->values, chunk->type);
        spoilt.nvals = chunk->offsets[chunk->nrows];
    }
    return next_sink(&spoilt, context);
}

wf_stream_validation *__wrap_wf_validate_stream_begin(const wf_job *job, wf_stream *stream, const char *ran) {
    wf_stream_validation *validation = __real_wf_validate_stream_begin(job, stream, ran);
    seen_kind = STREAM_KIND;
    seen_hash = 0;
    streamed = job;
    next_sink = stream->sink;
    stream->sink = spoil_chunk;
    return validation;
}

/* ---- Standard error ---- */

static FILE *captured;
static int real_stderr;

void begin_capture(void) {
    captured = tmpfile();
    real_stderr = dup(STDERR_FILENO);
    if (!captured || real_stderr < 0 || dup2(fileno(captured), STDERR_FILENO) < 0) abort();
}

const char *end_capture(void) {
    static char text[1 << 16];
    dup2(real_stderr, STDERR_FILENO);
    close(real_stderr);
    rewind(captured);
    text[fread(text, 1, sizeof text - 1, captured)] = '\0';
    fclose(captured);
    return text;
}
