/* extract: a submatrix, a subvector or a column. */
#include "base/memory.h"
#include "operations/call.h"

/* C = A(rows, cols), where A is transposed if job says so. */
static GrB_Info extract_lists(const wf_call *call, wf_job *job, wf_object *A, const GrB_Index *rows,
                              GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols) {
    GrB_Info info;
    GrB_Index *row_prefix = NULL, *col_prefix = NULL;
    wf_shape source = wf_shape_of(A, job->transpose_a);
    WEFT_TRY(wf_read_indices(&job->region.rows, rows, nrows, source.nrows, "the row list"));
    WEFT_TRY(wf_read_indices(&job->region.cols, cols, ncols, source.ncols,
                             call->vector ? "the index list" : "the column list"));
    WEFT_TRY(wf_read_prefix(&job->region.rows, &row_prefix, nrows, job->nrows));
    WEFT_TRY(wf_read_prefix(&job->region.cols, &col_prefix, ncols, job->ncols));
    if (!job->region.rows.list && !job->region.cols.list) job->kind = WF_JOB_COPY;
    WEFT_TRY(wf_call_finish(call, job, A->type, (wf_shape){job->region.rows.count, job->region.cols.count}, A,
                            NULL));
done:
    wf_free(row_prefix);
    wf_free(col_prefix);
    return info;
}

static GrB_Info extract(const wf_call *call, wf_object *A, const GrB_Index *rows, GrB_Index nrows,
                        const GrB_Index *cols, GrB_Index ncols) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_EXTRACT));
    WF_NEED_HANDLE(A, "the input");
    return extract_lists(call, &job, A, rows, nrows, cols, ncols);
}

/* A vector is stored as a row, so A(rows, j) is row j of the transpose. */
static GrB_Info extract_column(const wf_call *call, wf_object *A, const GrB_Index *rows, GrB_Index nrows,
                               GrB_Index j) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_EXTRACT));
    WF_NEED_HANDLE(A, "the input");
    job.vector = false;
    job.transpose_a = !wf_descriptor_or_default(call->desc)->transpose0;
    WF_RETURN_IF_FAILED(wf_check_index(j, wf_shape_of(A, job.transpose_a).nrows, "the column"));
    return extract_lists(call, &job, A, &j, 1, rows, nrows);
}

GrB_Info GrB_Vector_extract(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,
                            const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, extract, WF_OBJECT(u), GrB_ALL, 1, indices, nindices);
}

GrB_Info GrB_Matrix_extract(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A,
                            const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols,
                            GrB_Descriptor desc) {
    WF_ON_MATRIX(C, Mask, accum, desc, extract, WF_OBJECT(A), rows, nrows, cols, ncols);
}

GrB_Info GrB_Col_extract(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Matrix A,
                         const GrB_Index *rows, GrB_Index nrows, GrB_Index j, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, extract_column, WF_OBJECT(A), rows, nrows, j);
}
