/* cuSPARSE's first-use check. It tests what GraphBLAS needs and NVIDIA does not promise: that stored zeros
 * and sums that cancel stay entries, that rows come out sorted, and that a transpose moves values bit for
 * bit. */
#include "backends/gpu/cusparse/calls.h"
#include "backends/gpu/cusparse/cusparse.h"
#include "base/memory.h"

#include <string.h>

enum { N = 32 };

typedef struct {
    bool has[N][N];
    double value[N][N];
} dense;

/* Copies of such a block down the diagonal, in CSR. There are enough for the size of a real job, since
 * cuSPARSE chooses its kernels by size. */
typedef struct {
    int64_t n, nvals, *ptr;
    uint32_t *col;
    unsigned char *val;
} packed;

#define SAMPLE_ENTRIES 200 /* at least */

static int64_t copies(void) {
    return wf_cusparse_least_work / SAMPLE_ENTRIES + 1;
}

typedef void (*encoder)(void *to, double value, GrB_Type type);

static void as_number(void *to, double value, GrB_Type type) {
    wf_cast(to, type, &value, GrB_FP64, 1);
}

/* Small integers, read as floats, are denormals and NaNs, which arithmetic would change. */
static void as_integer(void *to, double value, GrB_Type type) {
    wf_cast(to, type->size == sizeof(int32_t) ? GrB_INT32 : GrB_INT64, &value, GrB_FP64, 1);
}

/* Values from -2 to 2, so that all sums are exact. Every seventh row is empty. */
static void make_sample(dense *m) {
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            m->has[i][j] = i % 7 != 3 && (5 * i + 3 * j + i * j) % 11 < 3;
            m->value[i][j] = m->has[i][j] ? (i + 2 * j) % 5 - 2 : 0;
        }
}

/* Has no `ptr` after a failure. One block holds all three arrays, and `ptr` is the one to free. */
static packed new_packed(wf_gpu_run *run, int64_t nvals) {
    packed p = {N * copies(), nvals, NULL, NULL, NULL};
    p.ptr = wf_gpu_ok(run) ? wf_alloc_zero((size_t)(p.n + 1 + 2 * nvals), sizeof *p.ptr) : NULL;
    if (!p.ptr) {
        wf_gpu_check(run, GrB_OUT_OF_MEMORY);
        return p;
    }
    p.val = (unsigned char *)(p.ptr + p.n + 1);
    p.col = (uint32_t *)(p.ptr + p.n + 1 + nvals);
    return p;
}

static packed pack(wf_gpu_run *run, const dense *m, GrB_Type type, encoder encode) {
    int64_t count = 0;
    for (int k = 0; k < N * N; k++)
        count += m->has[k / N][k % N];
    packed p = new_packed(run, count * copies());
    count = 0;
    for (int64_t i = 0; p.ptr && i < p.n; p.ptr[++i] = count)
        for (int j = 0; j < N; j++)
            if (m->has[i % N][j]) {
                encode(p.val + count * type->size, m->value[i % N][j], type);
                p.col[count++] = (uint32_t)(i / N * N + j);
            }
    return p;
}

static wf_gpu_matrix upload(wf_gpu_run *run, const dense *m, GrB_Type type, encoder encode) {
    packed p = pack(run, m, type, encode);
    wf_gpu_matrix made = {.type = type, .nrows = p.n, .ncols = p.n, .nvals = p.nvals, .layout = WF_CSR};
    made.ptr = wf_gpu_upload(run, p.ptr, p.n + 1, sizeof *p.ptr);
    made.col = wf_gpu_upload(run, p.col, made.nvals, sizeof *p.col);
    made.val = wf_gpu_upload(run, p.val, made.nvals, type->size);
    wf_free(p.ptr);
    return made;
}

static void require(wf_gpu_run *run, bool right, const char *job) {
    if (wf_gpu_ok(run) && !right)
        wf_gpu_check(run, weft_fail(GrB_INVALID_VALUE, "cuSPARSE gave a wrong %s of known matrices", job));
}

/* Gives up `count` values' signs of zero, which depend on the order of a sum. */
static void unsign_zeros(unsigned char *values, int64_t count, GrB_Type type) {
    for (int64_t k = 0; k < count; k++) {
        double value;
        wf_cast(&value, GrB_FP64, values + k * type->size, type, 1);
        if (value == 0) memset(values + k * type->size, 0, type->size);
    }
}

static void compare(wf_gpu_run *run, wf_gpu_matrix m, const dense *expected, encoder encode,
                    const char *job) {
    packed want = pack(run, expected, m.type, encode), got = new_packed(run, want.nvals);
    require(run, m.nvals == want.nvals, job);
    wf_gpu_download(run, got.ptr, m.ptr, got.n + 1, sizeof *got.ptr);
    wf_gpu_download(run, got.col, m.col, m.nvals, sizeof *got.col);
    if (!m.iso) wf_gpu_download(run, got.val, m.val, m.nvals, m.type->size);
    if (wf_gpu_ok(run) && got.ptr && want.ptr) {
        if (m.iso) memcpy(got.val, want.val, m.nvals * m.type->size);
        if (encode == as_number) unsign_zeros(got.val, m.nvals, m.type);
        require(run, memcmp(got.ptr, want.ptr, (got.n + 1 + 2 * got.nvals) * sizeof *got.ptr) == 0, job);
    }
    wf_free(want.ptr);
    wf_free(got.ptr);
}

static void check_products(wf_gpu_run *run, wf_gpu_matrix A, const dense *a) {
    dense square = {0};
    for (int i = 0; i < N; i++)
        for (int k = 0; k < N; k++)
            for (int j = 0; j < N; j++) {
                square.has[i][j] |= a->has[i][k] && a->has[k][j];
                square.value[i][j] += a->value[i][k] * a->value[k][j];
            }
    for (int method = 0; method < WF_CUSPARSE_METHODS; method++) {
        int mark = run->held_count;
        compare(run, wf_cusparse_call_spgemm(run, A, A, method), &square, as_number, "product");
        wf_gpu_release(run, mark, NULL, 0);
    }
}

static void check_mxv(wf_gpu_run *run, wf_gpu_matrix A, const dense *a) {
    unsigned char x[N * sizeof(double)], want[sizeof x];
    uint32_t want_bits = 0;
    for (int i = 0; i < N; i++) {
        double sum = 0;
        for (int j = 0; j < N; j++) {
            sum += a->value[i][j] * (j - 9);
            want_bits |= (uint32_t)a->has[i][j] << i;
        }
        as_number(x + i * A.type->size, i - 9, A.type);
        as_number(want + i * A.type->size, sum, A.type);
    }
    uint64_t size = A.type->size;
    unsigned char *all = wf_alloc(A.nrows, size + 1);
    if (!all) {
        wf_gpu_check(run, GrB_OUT_OF_MEMORY);
        return;
    }
    unsigned char *bits = all + A.nrows * size;
    for (int64_t c = 0; c < copies(); c++)
        memcpy(all + c * N * size, x, N * size);
    wf_gpu_matrix z =
        wf_cusparse_call_spmv(run, A, (wf_gpu_matrix){.val = wf_gpu_upload(run, all, A.nrows, size)});
    wf_gpu_download(run, all, z.val, A.nrows, size);
    wf_gpu_download(run, bits, z.bits, copies(), sizeof want_bits);
    unsign_zeros(all, A.nrows, A.type);
    for (int64_t c = 0; c < copies() && wf_gpu_ok(run); c++)
        require(run,
                memcmp(bits + c * sizeof want_bits, &want_bits, sizeof want_bits) == 0 &&
                    memcmp(all + c * N * size, want, N * size) == 0,
                "vector product");
    wf_free(all);
}

static void check_transposes(wf_gpu_run *run, GrB_Type type, const dense *a) {
    dense flipped;
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            flipped.has[j][i] = a->has[i][j];
            flipped.value[j][i] = a->value[i][j];
        }
    wf_gpu_matrix A = upload(run, a, type, as_integer);
    compare(run, wf_cusparse_call_csr2csc(run, A), &flipped, as_integer, "transpose");
    A.iso = true;
    compare(run, wf_cusparse_call_csr2csc(run, A), &flipped, as_integer, "transpose");
}

GrB_Info wf_cusparse_check(wf_gpu *gpu) {
    if (wf_device_about(gpu->device)->api != WF_API_CUDA || !weft_get_cusparse() ||
        !wf_cusparse_is_installed())
        return WF_DECLINED;
    const GrB_Type types[] = {GrB_FP32, GrB_FP64};
    dense sample;
    make_sample(&sample);
    wf_gpu_run run;
    wf_gpu_begin(&run, gpu);
    for (size_t t = 0; t < sizeof types / sizeof *types; t++) {
        wf_gpu_matrix A = upload(&run, &sample, types[t], as_number);
        check_products(&run, A, &sample);
        check_mxv(&run, A, &sample);
        check_transposes(&run, types[t], &sample);
        wf_gpu_release(&run, 0, NULL, 0);
    }
    return wf_gpu_end(&run);
}
