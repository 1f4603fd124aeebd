/* extract: a submatrix, a subvector or a column. */
#include "base/memory.h"
#include "operations/extensions/parts.h"
#include "operations/extensions/ranges.h"

GrB_Info wf_extract(const wf_call *call, wf_object *A, bool transposed, const wf_region *r) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_EXTRACT));
    WF_NEED_HANDLE(A, "the input");
    if (wf_region_has_range(r)) return wf_extract_by_ranges(call, A, transposed, r);
    GrB_Info info;
    GrB_Index *row_prefix = NULL, *col_prefix = NULL;
    wf_indices *rows = &job.region.rows, *cols = &job.region.cols;
    wf_shape source = wf_shape_of(A, transposed);
    job.transpose_a = transposed;
    job.vector = call->vector && r->rows == GrB_ALL && !transposed;
    WEFT_TRY(wf_read_indices(rows, r->rows, r->nrows, source.nrows, "the row list"));
    WEFT_TRY(wf_read_indices(cols, r->cols, r->ncols, source.ncols,
                             call->vector ? "the index list" : "the column list"));
    WEFT_TRY(wf_read_prefix(rows, &row_prefix, r->nrows, job.nrows));
    WEFT_TRY(wf_read_prefix(cols, &col_prefix, r->ncols, job.ncols));
    if (!rows->list && !cols->list) job.kind = WF_JOB_COPY;
    WEFT_TRY(wf_call_finish(call, &job, A->type, (wf_shape){rows->count, cols->count}, A, NULL));
done:
    wf_free(row_prefix);
    wf_free(col_prefix);
    return info;
}

static GrB_Info extract(const wf_call *call, wf_object *A, const GrB_Index *rows, GrB_Index nrows,
                        const GrB_Index *cols, GrB_Index ncols) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    return wf_extract(call, A, wf_transposes(call), &(wf_region){rows, nrows, cols, ncols});
}

/* A vector is stored as a row, so A(rows, j) is row j of the transpose. */
static GrB_Info extract_column(const wf_call *call, wf_object *A, const GrB_Index *rows, GrB_Index nrows,
                               GrB_Index j) {
    WF_RETURN_IF_FAILED(wf_check_call(call));
    WF_NEED_HANDLE(A, "the input");
    bool transposed = !wf_descriptor_or_default(call->desc)->transpose0;
    WF_RETURN_IF_FAILED(wf_check_index(j, wf_shape_of(A, transposed).nrows, "the column"));
    return wf_extract(call, A, transposed, &(wf_region){&j, 1, rows, nrows});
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
