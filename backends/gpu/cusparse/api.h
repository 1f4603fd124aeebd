/* The part of cuSPARSE 12 that Weft calls, so that it builds without the toolkit. A test compares it with the
 * real header. */
#ifndef WF_CUSPARSE_API_H
#define WF_CUSPARSE_API_H

#include "device/cuda_api.h"

#include <stdint.h>

typedef struct cusparseContext *wf_sp_handle;
typedef struct cusparseSpMatDescr *wf_sp_matrix;
typedef const struct cusparseSpMatDescr *wf_sp_const_matrix;
typedef struct cusparseDnVecDescr *wf_sp_vector;
typedef const struct cusparseDnVecDescr *wf_sp_const_vector;
typedef struct cusparseSpGEMMDescr *wf_sp_plan;

// clang-format off
#define WF_SP_SPGEMM wf_sp_handle, unsigned, unsigned, const void *, wf_sp_const_matrix, wf_sp_const_matrix, \
                     const void *, wf_sp_matrix, unsigned, unsigned, wf_sp_plan
#define WF_SP_SPMV wf_sp_handle, unsigned, const void *, wf_sp_const_matrix, wf_sp_const_vector, const void *, \
                   wf_sp_vector, unsigned, unsigned
#define WF_SP_CSR2CSC wf_sp_handle, int, int, int, const void *, const int *, const int *, void *, int *, int *, \
                      unsigned, unsigned, unsigned, unsigned

#define WF_CUSPARSE_FUNCTIONS(X) \
    X(wf_cu_status, cusparseCreate, (wf_sp_handle *)) \
    X(wf_cu_status, cusparseSetStream, (wf_sp_handle, wf_cu_stream)) \
    X(wf_cu_status, cusparseCreateCsr, (wf_sp_matrix *, int64_t, int64_t, int64_t, void *, void *, void *, \
                                        unsigned, unsigned, unsigned, unsigned)) \
    X(wf_cu_status, cusparseDestroySpMat, (wf_sp_const_matrix)) \
    X(wf_cu_status, cusparseSpMatGetSize, (wf_sp_const_matrix, int64_t *, int64_t *, int64_t *)) \
    X(wf_cu_status, cusparseCsrSetPointers, (wf_sp_matrix, void *, void *, void *)) \
    X(wf_cu_status, cusparseCreateDnVec, (wf_sp_vector *, int64_t, void *, unsigned)) \
    X(wf_cu_status, cusparseDestroyDnVec, (wf_sp_const_vector)) \
    X(wf_cu_status, cusparseSpGEMM_createDescr, (wf_sp_plan *)) \
    X(wf_cu_status, cusparseSpGEMM_destroyDescr, (wf_sp_plan)) \
    X(wf_cu_status, cusparseSpGEMM_workEstimation, (WF_SP_SPGEMM, size_t *, void *)) \
    X(wf_cu_status, cusparseSpGEMM_estimateMemory, (WF_SP_SPGEMM, float, size_t *, void *, size_t *)) \
    X(wf_cu_status, cusparseSpGEMM_compute, (WF_SP_SPGEMM, size_t *, void *)) \
    X(wf_cu_status, cusparseSpGEMM_copy, (WF_SP_SPGEMM)) \
    X(wf_cu_status, cusparseSpMV_bufferSize, (WF_SP_SPMV, size_t *)) \
    X(wf_cu_status, cusparseSpMV, (WF_SP_SPMV, void *)) \
    X(wf_cu_status, cusparseCsr2cscEx2_bufferSize, (WF_SP_CSR2CSC, size_t *)) \
    X(wf_cu_status, cusparseCsr2cscEx2, (WF_SP_CSR2CSC, void *))

#define WF_CUSPARSE_CONSTANTS(X) \
    X(CUSPARSE_STATUS_ALLOC_FAILED, 2) \
    X(CUSPARSE_STATUS_EXECUTION_FAILED, 6) \
    X(CUSPARSE_STATUS_INSUFFICIENT_RESOURCES, 11) \
    X(CUSPARSE_OPERATION_NON_TRANSPOSE, 0) \
    X(CUSPARSE_INDEX_32I, 2) \
    X(CUSPARSE_INDEX_BASE_ZERO, 0) \
    X(CUSPARSE_ACTION_SYMBOLIC, 0) \
    X(CUSPARSE_ACTION_NUMERIC, 1) \
    X(CUSPARSE_CSR2CSC_ALG1, 1) \
    X(CUSPARSE_SPMV_CSR_ALG2, 3) \
    X(CUSPARSE_SPGEMM_ALG1, 3) \
    X(CUSPARSE_SPGEMM_ALG2, 4) \
    X(CUSPARSE_SPGEMM_ALG3, 5) \
    X(CUDA_R_32F, 0) \
    X(CUDA_R_64F, 1)
// clang-format on

enum { WF_CUSPARSE_CONSTANTS(WF_DECLARE_CONSTANT) };

typedef struct {
    WF_CUSPARSE_FUNCTIONS(WF_DECLARE_FUNCTION)
} wf_cusparse_functions;

#endif
