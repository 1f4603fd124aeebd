#include "backends/gpu/cusparse/calls.h"

#include "backends/gpu/cusparse/api.h"
#include "device/cuda.h"

#include <inttypes.h>

static const wf_gpu_program offsets_program = {.texts = {wf_text_offsets}, .count = 1};

static wf_cusparse_functions sp;
static bool installed;

/* Each is used under its device's lock, and lasts as long as the process. */
static wf_sp_handle handles[WEFT_MAX_DEVICES];

static void load_library(void) {
    static const char *const names[] = {WF_CUSPARSE_FUNCTIONS(WF_NAME_FUNCTION) NULL};
    installed = wf_load_library(&sp, names, "libcusparse.so.12", true, NULL, 0) != NULL;
}

bool wf_cusparse_is_installed(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_library);
    return installed;
}

static void finish_call(wf_gpu_run *run, const char *name, wf_cu_status status) {
    bool short_of_room =
        status == WF_CUSPARSE_STATUS_ALLOC_FAILED || status == WF_CUSPARSE_STATUS_INSUFFICIENT_RESOURCES;
    wf_device_leave_work(run->gpu->device, GrB_SUCCESS);
    if (status == 0) return;
    /* cuSPARSE has no word for a lost device, but a wait has. */
    if (wf_gpu_check(run, wf_device_wait(run->gpu->device)))
        wf_gpu_check(run, weft_fail(short_of_room ? GrB_OUT_OF_MEMORY : GrB_INVALID_VALUE,
                                    "%s gave status %u", name, status));
}

/* Like all else on a run, it does nothing after a failure. */
#define CALL(run, function, ...)                                                               \
    do {                                                                                       \
        if (wf_gpu_ok(run) && wf_gpu_check(run, wf_device_enter_for_work((run)->gpu->device))) \
            finish_call(run, #function, sp.function(__VA_ARGS__));                             \
    } while (0)

#define DESTROY(run, function, descriptor)                                 \
    do {                                                                   \
        if ((descriptor) && wf_device_enter_to_free((run)->gpu->device)) { \
            sp.function(descriptor);                                       \
            wf_device_leave((run)->gpu->device, GrB_SUCCESS);              \
        }                                                                  \
    } while (0)

static wf_sp_handle handle_of(wf_gpu_run *run) {
    wf_sp_handle *kept = &handles[wf_device_about(run->gpu->device)->number], handle = *kept;
    if (!handle) CALL(run, cusparseCreate, &handle);
    if (wf_gpu_ok(run)) *kept = handle;
    CALL(run, cusparseSetStream, handle, wf_cuda_stream(run->gpu->device, WF_QUEUE_COMPUTE));
    return handle;
}

static unsigned data_type(GrB_Type type) {
    return type->size == sizeof(double) ? WF_CUDA_R_64F : WF_CUDA_R_32F;
}

static const void *one(GrB_Type type) {
    static const float single = 1;
    static const double wide = 1;
    return type->size == sizeof wide ? (const void *)&wide : &single;
}

static const double zero; /* of either type */

static wf_buffer *narrow_offsets(wf_gpu_run *run, wf_gpu_matrix m) {
    wf_buffer *narrow = wf_gpu_new(run, m.nrows + 1, sizeof(int32_t));
    WF_THREADS(run, &offsets_program, "narrow_offsets", m.nrows + 1, WF_U64(m.nrows + 1), WF_BUFFER(m.ptr),
               WF_BUFFER(narrow));
    return narrow;
}

static wf_buffer *widen_offsets(wf_gpu_run *run, wf_buffer *narrow, int64_t nrows) {
    wf_buffer *wide = wf_gpu_new(run, nrows + 1, sizeof(int64_t));
    WF_THREADS(run, &offsets_program, "widen_offsets", nrows + 1, WF_U64(nrows + 1), WF_BUFFER(narrow),
               WF_BUFFER(wide));
    return wide;
}

static wf_sp_matrix describe_matrix(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *offsets) {
    wf_sp_matrix described = NULL;
    CALL(run, cusparseCreateCsr, &described, m.nrows, m.ncols, m.nvals, wf_cuda_pointer(offsets),
         wf_cuda_pointer(m.col), wf_cuda_pointer(m.val), WF_CUSPARSE_INDEX_32I, WF_CUSPARSE_INDEX_32I,
         WF_CUSPARSE_INDEX_BASE_ZERO, data_type(m.type));
    return described;
}

/* ---- C = A B ---- */

typedef struct {
    wf_sp_handle handle;
    GrB_Type type;
    unsigned algorithm;
    float fraction; /* of the multiplications that the third algorithm takes at a time */
    wf_sp_matrix A, B, C;
    wf_sp_plan plan;
} spgemm;

#define SPGEMM(s)                                                                                          \
    (s)->handle, WF_CUSPARSE_OPERATION_NON_TRANSPOSE, WF_CUSPARSE_OPERATION_NON_TRANSPOSE, one((s)->type), \
        (s)->A, (s)->B, &zero, (s)->C, data_type((s)->type), (s)->algorithm, (s)->plan

/* Each step is called once for the size of its workspace, and again with it. The run keeps the first and the
 * last workspace, which the copy needs. */
static void compute_product(wf_gpu_run *run, const spgemm *s) {
    size_t first_size = 0, last_size = 0;
    CALL(run, cusparseSpGEMM_workEstimation, SPGEMM(s), &first_size, NULL);
    wf_buffer *first = wf_gpu_new(run, first_size, 1);
    CALL(run, cusparseSpGEMM_workEstimation, SPGEMM(s), &first_size, wf_cuda_pointer(first));
    if (s->algorithm == WF_CUSPARSE_SPGEMM_ALG1) {
        CALL(run, cusparseSpGEMM_compute, SPGEMM(s), &last_size, NULL);
    } else {
        size_t size = 0;
        CALL(run, cusparseSpGEMM_estimateMemory, SPGEMM(s), s->fraction, &size, NULL, NULL);
        wf_buffer *passing = wf_gpu_new(run, size, 1);
        CALL(run, cusparseSpGEMM_estimateMemory, SPGEMM(s), s->fraction, &size, wf_cuda_pointer(passing),
             &last_size);
        wf_gpu_drop(run, passing);
    }
    wf_buffer *last = wf_gpu_new(run, last_size, 1);
    CALL(run, cusparseSpGEMM_compute, SPGEMM(s), &last_size, wf_cuda_pointer(last));
}

wf_gpu_matrix wf_cusparse_call_spgemm(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix B, int method) {
    static const spgemm methods[WF_CUSPARSE_METHODS] = {
        {.algorithm = WF_CUSPARSE_SPGEMM_ALG1},
        {.algorithm = WF_CUSPARSE_SPGEMM_ALG2, .fraction = 1},
        {.algorithm = WF_CUSPARSE_SPGEMM_ALG3, .fraction = 0.2F},
        {.algorithm = WF_CUSPARSE_SPGEMM_ALG3, .fraction = 0.02F}};
    int mark = run->held_count;
    wf_gpu_matrix C = {
        .type = A.type, .nrows = A.nrows, .ncols = B.ncols, .first = A.first, .layout = WF_CSR};
    wf_buffer *offsets = wf_gpu_zeros(run, C.nrows + 1, sizeof(int32_t));
    spgemm s = methods[method];
    s.handle = handle_of(run);
    s.type = A.type;
    s.A = describe_matrix(run, A, narrow_offsets(run, A));
    s.B = describe_matrix(run, B, narrow_offsets(run, B));
    s.C = describe_matrix(run, C, offsets);
    CALL(run, cusparseSpGEMM_createDescr, &s.plan);
    compute_product(run, &s);

    int64_t nrows, ncols;
    CALL(run, cusparseSpMatGetSize, s.C, &nrows, &ncols, &C.nvals);
    /* Callers bring only products that have a multiplication, and so an entry. */
    if (wf_gpu_ok(run) && (C.nvals <= 0 || C.nvals > INT32_MAX))
        wf_gpu_check(run,
                     weft_fail(GrB_INVALID_VALUE, "cuSPARSE gave a product of %" PRId64 " entries", C.nvals));
    C.col = wf_gpu_new(run, C.nvals, sizeof(int32_t));
    C.val = wf_gpu_zeros(run, C.nvals, C.type->size); /* lest 0 times an old NaN get in */
    CALL(run, cusparseCsrSetPointers, s.C, wf_cuda_pointer(offsets), wf_cuda_pointer(C.col),
         wf_cuda_pointer(C.val));
    CALL(run, cusparseSpGEMM_copy, SPGEMM(&s));
    C.ptr = widen_offsets(run, offsets, C.nrows);

    DESTROY(run, cusparseSpGEMM_destroyDescr, s.plan);
    DESTROY(run, cusparseDestroySpMat, s.A);
    DESTROY(run, cusparseDestroySpMat, s.B);
    DESTROY(run, cusparseDestroySpMat, s.C);
    return wf_gpu_keep(run, mark, C);
}

/* ---- z = A u ---- */

wf_gpu_matrix wf_cusparse_call_spmv(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix u) {
    int mark = run->held_count;
    uint64_t words = wf_gpu_words(A.nrows);
    wf_buffer *offsets = narrow_offsets(run, A);
    wf_gpu_matrix z = wf_gpu_new_bitmap(run, A.type, A.nrows);
    z.iso = false;
    z.val = wf_gpu_zeros(run, A.nrows, A.type->size);
    WF_TEAMS(run, &offsets_program, "mark_filled_rows", words, WF_U64(words), WF_U64(A.nrows),
             WF_BUFFER(offsets), WF_BUFFER(z.bits));

    wf_sp_handle handle = handle_of(run);
    wf_sp_matrix matrix = describe_matrix(run, A, offsets);
    wf_sp_vector x = NULL, y = NULL;
    size_t size = 0;
    CALL(run, cusparseCreateDnVec, &x, A.ncols, wf_cuda_pointer(u.val), data_type(A.type));
    CALL(run, cusparseCreateDnVec, &y, A.nrows, wf_cuda_pointer(z.val), data_type(A.type));
    /* The second algorithm is the one whose sums repeat from run to run. */
#define SPMV                                                                                          \
    handle, WF_CUSPARSE_OPERATION_NON_TRANSPOSE, one(A.type), matrix, x, &zero, y, data_type(A.type), \
        WF_CUSPARSE_SPMV_CSR_ALG2
    CALL(run, cusparseSpMV_bufferSize, SPMV, &size);
    wf_buffer *workspace = wf_gpu_new(run, size, 1);
    CALL(run, cusparseSpMV, SPMV, wf_cuda_pointer(workspace));

    DESTROY(run, cusparseDestroyDnVec, x);
    DESTROY(run, cusparseDestroyDnVec, y);
    DESTROY(run, cusparseDestroySpMat, matrix);
    return wf_gpu_keep(run, mark, z);
}

/* ---- T = A' ---- */

wf_gpu_matrix wf_cusparse_call_csr2csc(wf_gpu_run *run, wf_gpu_matrix A) {
    int mark = run->held_count;
    wf_gpu_matrix T = {
        .type = A.type, .nrows = A.ncols, .ncols = A.nrows, .nvals = A.nvals, .layout = WF_CSR, .iso = A.iso};
    wf_buffer *offsets = narrow_offsets(run, A), *new_offsets = wf_gpu_new(run, T.nrows + 1, sizeof(int32_t));
    T.col = wf_gpu_new(run, T.nvals, sizeof(int32_t));
    /* Values are only moved, so any type of the right size passes as a float. A pattern gets arrays of values
     * too, as nothing says that they may be NULL. */
    GrB_Type moved = A.iso ? GrB_FP32 : A.type;
    wf_buffer *from = A.iso ? A.col : A.val, *to = wf_gpu_new(run, T.nvals, moved->size);
    T.val = A.iso ? A.val : to;

    wf_sp_handle handle = handle_of(run);
    size_t size = 0;
#define CSR2CSC                                                                                            \
    handle, (int)A.nrows, (int)A.ncols, (int)A.nvals, wf_cuda_pointer(from), wf_cuda_pointer(offsets),     \
        wf_cuda_pointer(A.col), wf_cuda_pointer(to), wf_cuda_pointer(new_offsets), wf_cuda_pointer(T.col), \
        data_type(moved), A.iso ? WF_CUSPARSE_ACTION_SYMBOLIC : WF_CUSPARSE_ACTION_NUMERIC,                \
        WF_CUSPARSE_INDEX_BASE_ZERO, WF_CUSPARSE_CSR2CSC_ALG1
    CALL(run, cusparseCsr2cscEx2_bufferSize, CSR2CSC, &size);
    wf_buffer *workspace = wf_gpu_new(run, size, 1);
    CALL(run, cusparseCsr2cscEx2, CSR2CSC, wf_cuda_pointer(workspace));
    T.ptr = widen_offsets(run, new_offsets, T.nrows);
    return wf_gpu_keep(run, mark, T);
}
