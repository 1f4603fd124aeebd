/* What the two files of the stand-in for cuSPARSE share. */
#ifndef STANDIN_CUSPARSE_H
#define STANDIN_CUSPARSE_H

#include "backends/gpu/cusparse/api.h"
#include "tests/standin/core.h"

WF_CUSPARSE_FUNCTIONS(STANDIN_PROTOTYPE)

struct cusparseContext {
    wf_cu_context context;
    wf_cu_stream stream;
    wf_sp_handle next;
};

/* Its pointers are the device's, until standin_open_matrix gives a copy with the host's. */
struct cusparseSpMatDescr {
    int64_t rows, cols, entries;
    int *offsets, *columns;
    void *values;
    unsigned type;
};
typedef struct cusparseSpMatDescr standin_matrix;

extern standin_honesty standin_cusparse_honesty;

/* ENTER, for a call on a handle. cuSPARSE tells of a ruined context in its own words. */
#define ENTER_WITH(handle)                                                                                  \
    __attribute__((cleanup(standin_leave))) wf_cu_status refusal = standin_enter(__func__, NEEDS_CONTEXT);  \
    if (refusal) return refusal == STANDIN_ILLEGAL_ADDRESS ? WF_CUSPARSE_STATUS_EXECUTION_FAILED : refusal; \
    REQUIRE((handle) && (handle)->context == standin_context(), "the handle is not of the current context")

static inline size_t standin_type_size(unsigned type) {
    return type == WF_CUDA_R_64F ? sizeof(double) : sizeof(float);
}

static inline double standin_get(const void *values, int64_t k, unsigned type) {
    return type == WF_CUDA_R_64F ? ((const double *)values)[k] : ((const float *)values)[k];
}

static inline void standin_put(void *values, int64_t k, unsigned type, double value) {
    if (type == WF_CUDA_R_64F)
        ((double *)values)[k] = value;
    else
        ((float *)values)[k] = (float)value;
}

/* Device memory that is aligned to 16 bytes. */
void *standin_open_array(wf_cu_context context, const void *pointer, int64_t count, size_t size);

/* With `filled`, also checks that it is sorted CSR, and not tiny. */
standin_matrix standin_open_matrix(wf_cu_context context, standin_matrix matrix, bool filled);

/* Only 1 and 0, on the host. */
void standin_check_scalars(const void *alpha, const void *beta, unsigned type);

#endif
