/* Which jobs go to cuSPARSE, and what happens when it fails. */
#include "backends/gpu/cusparse/cusparse.h"

#include "backends/gpu/cusparse/calls.h"
#include "base/settings.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Several releases mishandle dimensions near 0, and counts near 2^31. */
#define LEAST_DIMENSION 16
#define MOST_ITEMS (INT64_C(1) << 30)

#define FIRST_METHOD_BYTES 32 /* a guess at its workspace for each multiplication */

int64_t wf_cusparse_least_work = 1 << 16;

static atomic_int switched_on = -1;          /* not yet decided */
static wf_gpu_trust trust[WEFT_MAX_DEVICES]; /* each under its device's lock */
static atomic_int pauses[WEFT_MAX_DEVICES];

void weft_set_cusparse(bool enabled) {
    switched_on = enabled;
}

bool weft_get_cusparse(void) {
    if (switched_on < 0) {
        const char *text = getenv("WEFT_CUSPARSE");
        int by_default = !text || !*text || wf_environment_flag("WEFT_CUSPARSE");
        /* Another thread may just have set it. */
        atomic_compare_exchange_strong(&switched_on, &(int){-1}, by_default);
    }
    return switched_on;
}

void wf_cusparse_pause(const wf_gpu *gpu, bool pause) {
    const wf_device_facts *facts = wf_device_about(gpu->device);
    if (facts->api == WF_API_CUDA) pauses[facts->number] += pause ? 1 : -1;
}

static wf_gpu_trust *trust_of(const wf_gpu_run *run) {
    return &trust[wf_device_about(run->gpu->device)->number];
}

static bool might_serve(const wf_gpu_run *run) {
    const wf_device_facts *facts = wf_device_about(run->gpu->device);
    return wf_gpu_ok(run) && facts->api == WF_API_CUDA && weft_get_cusparse() && !pauses[facts->number] &&
           *trust_of(run) != WF_GPU_FAULTY;
}

/* A lack of memory settles nothing, so the next use checks again. */
static bool is_trusted(wf_gpu_run *run) {
    wf_gpu_trust *known = trust_of(run);
    if (*known == WF_GPU_UNTESTED) {
        GrB_Info info = wf_cusparse_check(run->gpu);
        if (info == GrB_PANIC)
            wf_gpu_check(run, info);
        else if (info != GrB_OUT_OF_MEMORY)
            *known = info == GrB_SUCCESS ? WF_GPU_TRUSTED : WF_GPU_FAULTY;
    }
    return *known == WF_GPU_TRUSTED;
}

static bool suits(wf_gpu_matrix m) {
    return m.layout == WF_CSR && !m.unsorted && m.nvals > 0 && m.nvals <= MOST_ITEMS &&
           m.nrows >= LEAST_DIMENSION && m.ncols >= LEAST_DIMENSION && m.nrows <= MOST_ITEMS &&
           m.ncols <= MOST_ITEMS;
}

/* The type of a floating-point plus-times semiring, and NULL for any other. */
static GrB_Type arithmetic_of(GrB_Semiring semiring) {
    GrB_Type type = semiring->multiply->ztype;
    bool plus_times = semiring->add->op->code == WF_OP_PLUS && semiring->multiply->code == WF_OP_TIMES;
    return plus_times && (type == GrB_FP32 || type == GrB_FP64) ? type : NULL;
}

bool wf_cusparse_may_multiply(const wf_gpu_run *run, GrB_Semiring semiring) {
    return arithmetic_of(semiring) && might_serve(run);
}

/* Each attempt is a run of its own, so that its failure does not spoil the caller's. This ends it, and hands
 * over what it made. */
static GrB_Info end_attempt(wf_gpu_run *run, wf_gpu_matrix *result, wf_gpu_run *attempt, wf_gpu_matrix made) {
    if (wf_gpu_ok(attempt)) {
        for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
            wf_gpu_hold(run, made.buffers[k]);
        *result = made;
    }
    GrB_Info info = wf_gpu_end(attempt);
    if (info == GrB_PANIC) wf_gpu_check(run, info);
    return info;
}

static wf_gpu_matrix with_values_of(wf_gpu_run *run, wf_gpu_matrix m, GrB_Type type) {
    return wf_gpu_valued(run, wf_gpu_cast(run, m, type));
}

bool wf_cusparse_multiply(wf_gpu_run *run, wf_gpu_matrix *C, GrB_Semiring semiring, wf_gpu_matrix A,
                          wf_gpu_matrix B, wf_buffer *work) {
    GrB_Type type = arithmetic_of(semiring);
    if (!type || !suits(A) || !suits(B) || !might_serve(run)) return false;
    /* Each call may copy all of B, which a thin chunk of A would not repay. */
    int64_t products = (int64_t)wf_gpu_read(run, work, A.nvals);
    if (products < wf_cusparse_least_work || products < B.nvals || products > WF_CUSPARSE_MOST_PRODUCTS ||
        !is_trusted(run))
        return false;
    GrB_Info info = GrB_OUT_OF_MEMORY;
    /* The first method is the fastest, but its workspace grows with the multiplications. */
    int first = (uint64_t)products > wf_gpu_optional_bytes(run) / FIRST_METHOD_BYTES;
    for (int method = first; method < WF_CUSPARSE_METHODS && info == GrB_OUT_OF_MEMORY; method++) {
        wf_gpu_run attempt;
        wf_gpu_begin(&attempt, run->gpu);
        wf_gpu_matrix x = with_values_of(&attempt, A, type), y = with_values_of(&attempt, B, type);
        info = end_attempt(run, C, &attempt, wf_cusparse_call_spgemm(&attempt, x, y, method));
    }
    return info == GrB_SUCCESS;
}

/* A missing entry of u cannot stand as a zero, which would turn a stored infinity into NaN. Casting A or
 * spreading its one value would cost more than the product. */
bool wf_cusparse_mxv(wf_gpu_run *run, wf_gpu_matrix *z, GrB_Semiring semiring, wf_gpu_matrix A,
                     wf_gpu_matrix u) {
    if (!suits(A) || A.type != arithmetic_of(semiring) || A.iso || (u.bits && u.nvals != u.ncols) ||
        A.nvals < wf_cusparse_least_work || !might_serve(run) || !is_trusted(run))
        return false;
    wf_gpu_run attempt;
    wf_gpu_begin(&attempt, run->gpu);
    wf_gpu_matrix x = with_values_of(&attempt, u, A.type);
    return end_attempt(run, z, &attempt, wf_cusparse_call_spmv(&attempt, A, x)) == GrB_SUCCESS;
}

bool wf_cusparse_transpose(wf_gpu_run *run, wf_gpu_matrix *T, wf_gpu_matrix A) {
    if (!might_serve(run) || !suits(A) || A.nvals < wf_cusparse_least_work ||
        !(A.iso || A.type->size == sizeof(float) || A.type->size == sizeof(double)) || !is_trusted(run))
        return false;
    wf_gpu_run attempt;
    wf_gpu_begin(&attempt, run->gpu);
    return end_attempt(run, T, &attempt, wf_cusparse_call_csr2csc(&attempt, A)) == GrB_SUCCESS;
}
