/* The jobs on Intel's oneMKL, through its inspector-executor sparse BLAS with 32-bit indices. The library
 * that WEFT_BENCH_MKL names is loaded at run time, so building this needs nothing of MKL's. */
#include "bench/peers/peer.h"

#include <dlfcn.h>
#include <math.h>
#include <omp.h>
#include <string.h>

enum { ZERO_BASED = 0, AS_IS = 10, TRANSPOSED = 11, GENERAL = 20 }; /* as its ABI numbers them */
enum { EXPECTED_CALLS = 100000 };                                   /* enough to repay any analysis */

typedef void *handle;

typedef struct {
    int kind, triangle, diagonal;
} shape;

static const shape general = {.kind = GENERAL};

static struct {
    void (*version)(char *text, int size);
    int (*wrap_single)(handle *A, int base, int nrows, int ncols, int *starts, int *ends, int *cols, float *);
    int (*wrap_double)(handle *A, int base, int nrows, int ncols, int *starts, int *ends, int *cols,
                       double *);
    int (*unwrap)(handle A, int *base, int *nrows, int *ncols, int **starts, int **ends, int **cols,
                  double **);
    int (*expect_products)(handle A, int operation, shape, int calls);
    int (*optimize)(handle A);
    int (*mv_single)(int operation, float alpha, handle A, shape, const float *u, float beta, float *w);
    int (*mv_double)(int operation, double alpha, handle A, shape, const double *u, double beta, double *w);
    int (*multiply)(int operation, handle A, handle B, handle *C);
    int (*syrk)(int operation, handle A, handle *C);
    int (*sort)(handle A);
    int (*destroy)(handle A);
} mkl;

#define MKL(function, ...) succeed(mkl.function(__VA_ARGS__), #function)

static void succeed(int status, const char *step) {
    if (status != 0) die("MKL's step \"%s\" failed with status %d", step, status);
}

static void load_library(const char *path) {
    const struct {
        const char *name;
        void *slot;
    } functions[] = {{"MKL_Get_Version_String", (void *)&mkl.version},
                     {"mkl_sparse_s_create_csr", (void *)&mkl.wrap_single},
                     {"mkl_sparse_d_create_csr", (void *)&mkl.wrap_double},
                     {"mkl_sparse_d_export_csr", (void *)&mkl.unwrap},
                     {"mkl_sparse_set_mv_hint", (void *)&mkl.expect_products},
                     {"mkl_sparse_optimize", (void *)&mkl.optimize},
                     {"mkl_sparse_s_mv", (void *)&mkl.mv_single},
                     {"mkl_sparse_d_mv", (void *)&mkl.mv_double},
                     {"mkl_sparse_spmm", (void *)&mkl.multiply},
                     {"mkl_sparse_syrk", (void *)&mkl.syrk},
                     {"mkl_sparse_order", (void *)&mkl.sort},
                     {"mkl_sparse_destroy", (void *)&mkl.destroy}};
    /* By default it runs on this program's OpenMP, and on all the threads that were asked for. */
    setenv("MKL_THREADING_LAYER", "GNU", 0);
    setenv("MKL_DYNAMIC", "FALSE", 0);
    setenv("MKL_INTERFACE_LAYER", "LP64", 1);
    void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    if (!library) die("%s", dlerror());
    for (size_t k = 0; k < COUNT_OF(functions); k++) {
        void *address = dlsym(library, functions[k].name);
        if (!address) die("%s is not MKL's libmkl_rt: it lacks %s", path, functions[k].name);
        memcpy(functions[k].slot, (void *)&address, sizeof address);
    }
    char text[256] = "";
    mkl.version(text, sizeof text - 1);
    const char *number = text + strcspn(text, "0123456789");
    printf("label MKL %.*s\n", (int)strspn(number, "0123456789."), number);
    printf("note %d threads\n", omp_get_max_threads());
}

/* ---- Operands. MKL borrows the arrays. ---- */

typedef struct {
    bool single;
    csr input;
    int *offsets;
    void *values, *u, *w;
    handle A, C;
} operands;

static void *new_reals(const operands *o, size_t count) {
    enum { CACHE_LINE = 64 };
    size_t bytes = count * (o->single ? sizeof(float) : sizeof(double));
    void *reals = aligned_alloc(CACHE_LINE, (bytes / CACHE_LINE + 1) * CACHE_LINE);
    if (!reals) die("out of memory");
    return reals;
}

static void set_real(const operands *o, void *reals, size_t k, double value) {
    if (o->single)
        ((float *)reals)[k] = (float)value;
    else
        ((double *)reals)[k] = value;
}

static void open_operands(operands *o, const char *stem, input_form form) {
    csr in = o->input = read_csr(stem, form);
    int64_t entries = in.offsets[in.nrows];
    if (entries > INT32_MAX) die("MKL is given at most %d entries", INT32_MAX);
    o->offsets = allocate((size_t)in.nrows + 1, sizeof *o->offsets);
    o->values = new_reals(o, entries);
    for (int64_t i = 0; i <= in.nrows; i++)
        o->offsets[i] = (int)in.offsets[i];
    for (int64_t k = 0; k < entries; k++)
        set_real(o, o->values, k, in.weights[k]);
    free(o->input.weights);
    o->input.weights = NULL;
    if (o->single)
        MKL(wrap_single, &o->A, ZERO_BASED, in.nrows, in.ncols, o->offsets, o->offsets + 1, in.cols,
            o->values);
    else
        MKL(wrap_double, &o->A, ZERO_BASED, in.nrows, in.ncols, o->offsets, o->offsets + 1, in.cols,
            o->values);
}

static void drop_product(void *state) {
    operands *o = state;
    if (o->C) MKL(destroy, o->C);
    o->C = NULL;
}

static void close_operands(operands *o) {
    drop_product(o);
    MKL(destroy, o->A);
    free_csr(&o->input);
    free(o->offsets);
    free(o->values);
    free(o->u);
    free(o->w);
}

/* ---- The jobs ---- */

static void spmv(void *state) {
    operands *o = state;
    if (o->single)
        MKL(mv_single, AS_IS, 1, o->A, general, o->u, 0, o->w);
    else
        MKL(mv_double, AS_IS, 1, o->A, general, o->u, 0, o->w);
}

static void time_spmv(const worker_request *request, operands *o) {
    int32_t n = o->input.nrows;
    o->u = new_reals(o, n);
    o->w = new_reals(o, n);
    for (int32_t j = 0; j < n; j++) {
        set_real(o, o->u, j, 1 + (o->single ? j % SINGLE_OPERAND_PERIOD : j));
        set_real(o, o->w, j, 0);
    }
    double start = now(), sum = 0, largest = 0;
    MKL(expect_products, o->A, AS_IS, general, EXPECTED_CALLS);
    MKL(optimize, o->A);
    printf("prepare %.9g\n", now() - start);
    time_trials(request, spmv, NULL, o);
    for (int32_t i = 0; i < n; i++) {
        double value = o->single ? ((float *)o->w)[i] : ((double *)o->w)[i];
        sum += value;
        largest = fmax(largest, value);
    }
    if (o->single)
        print_single_sum(sum, largest);
    else
        print_answer("sum", sum);
}

static void square_sorted(void *state) {
    operands *o = state;
    MKL(multiply, AS_IS, o->A, o->A, &o->C);
    MKL(sort, o->C);
}

/* Only the upper triangle of A'A, and not sorted, both of which favour MKL. */
static void project(void *state) {
    operands *o = state;
    MKL(syrk, TRANSPOSED, o->A, &o->C);
}

/* With `half`, an entry off the diagonal also stands for its mirror. */
static void answer_product(handle C, bool half) {
    int base, nrows, ncols, *starts, *ends, *cols;
    double *values, entries = 0, sum = 0;
    MKL(unwrap, C, &base, &nrows, &ncols, &starts, &ends, &cols, &values);
    for (int i = 0; i < nrows; i++) {
        for (int k = starts[i]; k < ends[i]; k++) {
            int copies = half && cols[k] != i ? 2 : 1;
            entries += copies;
            sum += copies * values[k];
        }
    }
    print_answer("entries", entries);
    print_answer("sum", sum);
}

int main(int argc, char **argv) {
    worker_request request = parse_request(argc, argv);
    const char *path = getenv("WEFT_BENCH_MKL");
    if (!path || !*path) return EXIT_SKIPPED;
    load_library(path);
    bool projects = strcmp(request.job, "project-weighted") == 0;
    operands o = {.single = strcmp(request.job, "spmv-fp32") == 0};
    open_operands(&o, request.stem, projects ? FORM_WEIGHTED_MATRIX : FORM_WEIGHTED);
    if (o.single || strcmp(request.job, "spmv") == 0) {
        time_spmv(&request, &o);
    } else if (projects || strcmp(request.job, "spgemm") == 0) {
        time_trials(&request, projects ? project : square_sorted, drop_product, &o);
        answer_product(o.C, projects);
    } else {
        die("there is no job %s", request.job);
    }
    close_operands(&o);
    return EXIT_SUCCESS;
}
