/* These jobs leave a bad index to the CPU, which words the error. */
#include "backends/gpu/index/index.h"

static void check_indices(wf_gpu_run *run, wf_buffer *fault) {
    if (wf_gpu_read(run, fault, 0)) wf_gpu_decline(run, "an index is out of range or repeated");
}

/* Entry (i,j) goes to (q(i), q(j)), where q inverts p. The selection comes first, so that less is sorted. */
static wf_gpu_matrix permute(wf_gpu_run *run, const wf_job *job) {
    int64_t count = 0, n = (int64_t)job->A->nrows;
    wf_gpu_check(run, wf_store_count(job->B, &count));
    if (count != n) wf_gpu_decline(run, "the permutation is not full");
    wf_gpu_matrix p = wf_gpu_load(run, job->B, WF_AS_DENSE);
    wf_buffer *seen = wf_gpu_zeros(run, wf_gpu_words(n), sizeof(uint32_t));
    wf_buffer *q = wf_gpu_new(run, n, sizeof(uint64_t)), *fault = wf_gpu_zeros(run, 1, sizeof(uint64_t));
    WF_THREADS(run, NULL, "invert", n, WF_U64(n), WF_VALUES(p), WF_BUFFER(seen), WF_BUFFER(q),
               WF_BUFFER(fault));
    check_indices(run, fault);
    wf_gpu_matrix A = wf_gpu_load(run, job->A, WF_AS_CSR);
    wf_gpu_labels labels = {.rows = q, .cols = q};
    wf_buffer *kept =
        job->op.index ? wf_gpu_map_index(run, GrB_BOOL, job->op.index, A, labels, job->op.right).val : NULL;
    return wf_gpu_relabel(run, A, q, kept);
}

/* Only the bits in which the keys differ are sorted. Degrees, say, need two passes and not eight. */
static wf_gpu_matrix argsort(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix u = wf_gpu_load(run, job->A, WF_AS_IT_IS | WF_AS_SORTED);
    if (u.bits && u.nvals != u.ncols) u = wf_gpu_as_csr(run, u);
    wf_buffer *keys = wf_gpu_new(run, u.nvals, sizeof(uint64_t)),
              *varying = wf_gpu_zeros(run, 1, sizeof(uint64_t));
    wf_buffer *positions = wf_gpu_new(run, u.nvals, sizeof(uint32_t));
    WF_THREADS(run, NULL, "value_keys", u.nvals, WF_U64(u.nvals), WF_BUFFER(u.col), WF_VALUES(u),
               WF_U32(job->descending), WF_BUFFER(keys), WF_BUFFER(positions), WF_BUFFER(varying));
    uint64_t bits = wf_gpu_read(run, varying, 0);
    if (bits) wf_gpu_sort(run, &keys, &positions, u.nvals, __builtin_ctzll(bits), 64 - __builtin_clzll(bits));

    wf_gpu_matrix p = {.nrows = 1, .ncols = (int64_t)job->ncols, .layout = WF_FULL};
    if (u.nvals < p.ncols) {
        p = wf_gpu_new_bitmap(run, GrB_INT64, p.ncols);
        WF_THREADS(run, NULL, "logic", wf_gpu_words(u.nvals), WF_U64(u.nvals), WF_U32(WF_BITS_A),
                   WF_BUFFER(NULL), WF_BUFFER(NULL), WF_BUFFER(NULL), WF_BUFFER(p.bits));
    }
    p.nvals = u.nvals;
    if (!p.bits && (job->type == GrB_INT32 || job->type == GrB_UINT32) && !job->accum) {
        p.type = job->type;
        p.val = positions;
        return p;
    }
    p = wf_gpu_like(run, p, job->accum ? GrB_INT64 : job->type, false);
    wf_gpu_move(run, p, p.bits, (wf_gpu_operand){.type = GrB_UINT32, .val = positions}, WF_NO_OPERAND);
    return p;
}

/* The positions k where index(k) exists and is among `targets`, with those indices as their values. */
static wf_gpu_matrix locate(wf_gpu_run *run, wf_gpu_matrix index, int64_t limit, wf_buffer *targets,
                            bool in_range) {
    wf_gpu_matrix found =
        wf_gpu_like(run, wf_gpu_new_bitmap(run, GrB_UINT32, index.ncols), GrB_UINT32, false);
    wf_buffer *fault = wf_gpu_zeros(run, 1, sizeof(uint64_t));
    WF_TEAMS(run, NULL, "locate", wf_gpu_words(index.ncols), WF_U64(index.ncols), WF_BUFFER(index.bits),
             WF_VALUES(index), WF_U64(limit), WF_BUFFER(targets), WF_BUFFER(found.val), WF_BUFFER(found.bits),
             WF_BUFFER(fault));
    if (!in_range) check_indices(run, fault);
    return found;
}

wf_gpu_matrix wf_gpu_gather(wf_gpu_run *run, wf_gpu_matrix u, wf_gpu_matrix index, bool in_range) {
    wf_gpu_matrix found = locate(run, index, u.ncols, u.bits, in_range);
    return wf_gpu_with_values(run, found, u, found.val);
}

static wf_gpu_matrix gather(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix u = wf_gpu_load(run, job->A, WF_AS_DENSE);
    return wf_gpu_gather(run, u, wf_gpu_load(run, job->B, WF_AS_DENSE), false);
}

/* Sorts the terms by their targets and sums each target's run, so that it needs no atomics on values. */
static wf_gpu_matrix sum_by_target(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix u, wf_gpu_matrix found) {
    wf_gpu_matrix terms = wf_gpu_as_csr(run, u);
    found.nvals = terms.nvals;
    terms.col = wf_gpu_as_csr(run, found).val;
    terms.ncols = (int64_t)job->ncols;
    terms.unsorted = true; /* and its columns repeat, which the sort and the sum allow */
    return wf_gpu_reduce_rows(run, job->op.binary, wf_gpu_transpose(run, terms));
}

/* The output's old entries if terms can be folded into a copy of them in any order: they are full, and the
 * operator picks one of two values that fit an atomic word. Otherwise no arrays. */
static wf_gpu_matrix load_extremes(wf_gpu_run *run, const wf_job *job) {
    GrB_BinaryOp op = job->op.binary;
    if ((op->code != WF_OP_MIN && op->code != WF_OP_MAX) || op->ztype->size < sizeof(uint32_t) || !job->C ||
        job->C->nvals == 0 || job->type != op->ztype)
        return (wf_gpu_matrix){0};
    wf_gpu_matrix C = wf_gpu_load(run, job->C, WF_AS_DENSE);
    return !C.bits || C.nvals == C.ncols ? C : (wf_gpu_matrix){0};
}

static wf_gpu_result scatter(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix u = wf_gpu_load(run, job->A, WF_AS_DENSE), C = load_extremes(run, job);
    wf_gpu_matrix found =
        locate(run, wf_gpu_load(run, job->B, WF_AS_DENSE), (int64_t)job->ncols, NULL, false);
    wf_buffer *both = wf_gpu_logic(run, u.ncols, WF_BITS_A & WF_BITS_B, u.bits, found.bits, NULL);
    run->kernel = C.val ? "scatter onto full" : "scatter";
    if (!C.val)
        return (wf_gpu_result){
            .T = sum_by_target(run, job, wf_gpu_marked(run, u, both), wf_gpu_marked(run, found, both))};
    wf_gpu_matrix z = wf_gpu_like(run, C, C.type, false);
    wf_gpu_move(run, z, NULL, wf_gpu_operand_of(C, NULL), WF_NO_OPERAND);
    WF_THREADS(run, NULL, "scatter_extremes", u.ncols, WF_U64(u.ncols), WF_BUFFER(both), WF_BUFFER(found.val),
               WF_U32(wf_gpu_operator_word(wf_gpu_binary(job->op.binary, WF_ROLE_SUM))), WF_VALUES(u),
               WF_BUFFER(z.val));
    return (wf_gpu_result){.T = z, .written = true};
}

wf_gpu_result wf_gpu_indexed(wf_gpu_run *run, const wf_job *job) {
    switch (job->kind) {
    case WF_JOB_PERMUTE: run->kernel = "permute"; return (wf_gpu_result){.T = permute(run, job)};
    case WF_JOB_ARGSORT: run->kernel = "radix sort"; return (wf_gpu_result){.T = argsort(run, job)};
    case WF_JOB_GATHER: run->kernel = "gather"; return (wf_gpu_result){.T = gather(run, job)};
    default: return scatter(run, job);
    }
}
