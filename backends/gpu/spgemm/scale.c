/* A product with a diagonal matrix, in one pass over the other operand. */
#include "backends/gpu/spgemm/spgemm.h"

/* Only a square matrix with no more entries than rows costs a look, and a wait for its answer. */
bool wf_gpu_is_diagonal(wf_gpu_run *run, wf_gpu_matrix D) {
    if (D.nrows != D.ncols || D.nvals == 0 || D.nvals > D.nrows) return false;
    wf_buffer *flag = wf_gpu_zeros(run, 1, sizeof(uint64_t));
    WF_THREADS(run, NULL, "find_off_diagonal", D.nvals, WF_U64(D.nvals), WF_PATTERN(D), WF_BUFFER(flag));
    bool diagonal = wf_gpu_read(run, flag, 0) == 0;
    wf_gpu_drop(run, flag);
    return diagonal;
}

wf_gpu_matrix wf_gpu_scale(wf_gpu_run *run, GrB_BinaryOp multiply, wf_gpu_matrix A, wf_gpu_matrix B,
                           bool of_rows) {
    int mark = run->held_count;
    wf_gpu_matrix X = of_rows ? B : A, D = of_rows ? A : B;
    wf_buffer *from = wf_gpu_new(run, X.nvals, sizeof(uint32_t)),
              *kept = wf_gpu_new(run, wf_gpu_words(X.nvals), sizeof(uint32_t));
    WF_TEAMS(run, NULL, "look_up_diagonal", wf_gpu_words(X.nvals), WF_U64(X.nvals), WF_U64(X.nrows),
             WF_PATTERN(X), WF_BUFFER(D.ptr), WF_U32(of_rows), WF_BUFFER(from), WF_BUFFER(kept));
    wf_gpu_operand entry = wf_gpu_operand_of(X, NULL), factor = wf_gpu_operand_of(D, from),
                   x = of_rows ? factor : entry, y = of_rows ? entry : factor;
    wf_gpu_matrix T = wf_gpu_like(run, X, multiply->ztype,
                                  (x.iso || !wf_reads_x(multiply)) && (y.iso || !wf_reads_y(multiply)));
    wf_gpu_map(run, T, kept, multiply, x, y, NULL);
    return wf_gpu_keep(run, mark, D.nvals == D.nrows ? T : wf_gpu_marked(run, T, kept));
}
