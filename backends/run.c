#include "backends/run.h"

#include "backends/align.h"
#include "base/error.h"
#include "base/memory.h"
#include "matrix/reindex.h"

#include <inttypes.h>

/* ---- Jobs whose T and C have different indices in use: T first, and then the write-back ---- */

/* A plain store of just the rows and columns of s that hold entries. axes[] describes it once transposed. */
static GrB_Info squeeze(wf_store **t, wf_space axes[2], wf_store *s, bool transposed) {
    WF_RETURN_IF_FAILED(wf_reindex_begin(t, s));
    WF_RETURN_IF_FAILED(wf_reindex_tightly(*t, false));
    WF_RETURN_IF_FAILED(wf_reindex_tightly(*t, true));
    axes[transposed] = (wf_space){s->nrows, wf_retain((*t)->row_ids), (*t)->row_id_count};
    axes[!transposed] = (wf_space){s->ncols, wf_retain((*t)->col_ids), (*t)->col_id_count};
    wf_reindex_strip(*t);
    return GrB_SUCCESS;
}

static GrB_Info multiply_spaces(wf_space *out, const wf_space *a, const wf_space *b) {
    *out = (wf_space){.length = a->length * b->length, .count = a->count * b->count};
    if ((GrB_Index)out->count > WF_MAX_PLAIN)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the result would use %" PRId64 " rows or columns, and the limit is 2^31 - 1",
                         out->count);
    out->ids = wf_alloc(out->count, sizeof *out->ids);
    if (!out->ids) return GrB_OUT_OF_MEMORY;
    for (int64_t i = 0; i < a->count; i++)
        for (int64_t k = 0; k < b->count; k++)
            out->ids[i * b->count + k] = a->ids[i] * b->length + b->ids[k];
    return GrB_SUCCESS;
}

static GrB_Info kronecker_product(const wf_backend *backend, wf_store **T, wf_job part) {
    GrB_Info info;
    wf_store *A = NULL, *B = NULL;
    wf_space a[2] = {0}, b[2] = {0}, t[2] = {0};
    WEFT_TRY(squeeze(&A, a, part.A, part.transpose_a));
    WEFT_TRY(squeeze(&B, b, part.B, part.transpose_b));
    WEFT_TRY(multiply_spaces(&t[0], &a[0], &b[0]));
    WEFT_TRY(multiply_spaces(&t[1], &a[1], &b[1]));
    part.A = A;
    part.B = B;
    part.type = part.op.binary->ztype;
    part.nrows = t[0].count;
    part.ncols = t[1].count;
    WEFT_TRY(backend->run(T, &part));
    if (info == GrB_SUCCESS) WEFT_TRY(wf_restore_shape(T, &t[0], &t[1]));
done:
    wf_store_release(A);
    wf_store_release(B);
    for (int axis = 0; axis < 2; axis++) {
        wf_free(a[axis].ids);
        wf_free(b[axis].ids);
        wf_free(t[axis].ids);
    }
    return info;
}

static GrB_Info sorted_positions(const wf_backend *backend, wf_store **T, wf_job part) {
    GrB_Info info;
    wf_store *u = NULL, *order = NULL, *list = NULL;
    GrB_Index *positions = NULL, length = part.ncols;
    WEFT_TRY(wf_reindex_begin(&u, part.A));
    positions = wf_retain(u->col_ids);
    wf_reindex_strip(u);
    part.A = u;
    part.type = GrB_INT64;
    part.ncols = u->ncols;
    WEFT_TRY(backend->run(&order, &part));
    if (info == WF_DECLINED) goto done;
    WEFT_TRY(wf_store_as_csr(&list, order));
    WF_TRY_ALLOC(*T = wf_store_like(list, GrB_INT64, false));
    for (int64_t p = 0; p < list->nvals; p++)
        ((GrB_Index *)(*T)->val)[p] = positions[*(const int64_t *)wf_store_value(list, p)];
    (*T)->ncols = length;
    WEFT_TRY(wf_reindex_settle(*T));
done:
    wf_store_release(u);
    wf_store_release(order);
    wf_store_release(list);
    wf_free(positions);
    return info;
}

static GrB_Info run_aligned(const wf_backend *backend, wf_store **result, const wf_job *job) {
    wf_alignment alignment;
    GrB_Info info = wf_align(&alignment, job);
    if (info == GrB_SUCCESS) info = backend->run(result, &alignment.job);
    if (info == GrB_SUCCESS) info = wf_alignment_restore(&alignment, result);
    wf_alignment_free(&alignment);
    return info;
}

static GrB_Info run_in_two_steps(const wf_backend *backend, wf_store **result, const wf_job *job) {
    GrB_Info info;
    wf_store *T = NULL;
    wf_job part = *job;
    part.C = part.spare = NULL;
    part.accum = NULL;
    part.in_place = part.replace = false;
    if (job->kind == WF_JOB_KRONECKER || job->kind == WF_JOB_ARGSORT) {
        part.mask = NULL;
        part.mask_complement = part.mask_structural = false;
        info = (job->kind == WF_JOB_KRONECKER ? kronecker_product : sorted_positions)(backend, &T, part);
    } else {
        part.type = (wf_is_product(job->kind) ? job->product.semiring->add->op : job->op.binary)->ztype;
        info = run_aligned(backend, &T, &part);
    }
    if (info == GrB_SUCCESS) {
        wf_report unused = {0};
        wf_job write_back = *job;
        write_back.kind = WF_JOB_COPY;
        write_back.A = T;
        write_back.B = NULL;
        write_back.transpose_a = write_back.transpose_b = false;
        write_back.report = &unused;
        info = run_aligned(backend, result, &write_back);
    }
    wf_store_release(T);
    return info;
}

static GrB_Info run_in_its_layouts(const wf_backend *backend, wf_store **result, const wf_job *job) {
    if (backend->takes_dictionaries || wf_is_aligned(job)) return backend->run(result, job);
    if (job->kind == WF_JOB_KRONECKER || job->kind == WF_JOB_ARGSORT ||
        (job->C && job->kind != WF_JOB_MXM_REDUCE && wf_leader_of(job)))
        return run_in_two_steps(backend, result, job);
    return run_aligned(backend, result, job);
}

/* ---- Layouts ---- */

static bool needs_csr(const wf_backend *backend, const wf_job *job, const wf_store *s, wf_role role) {
    return s && wf_store_is_dense_matrix(s) && !(backend->takes_dense && backend->takes_dense(job, role));
}

static GrB_Info run_converted(const wf_backend *backend, wf_store **result, const wf_job *given) {
    GrB_Info info;
    wf_job job = *given;
    wf_store *converted[WF_ROLES] = {NULL}, **slots[WF_ROLES] = {&job.C, &job.mask, &job.A, &job.B};
    for (wf_role role = 0; role < WF_ROLES; role++) {
        if (!needs_csr(backend, given, *slots[role], role)) continue;
        WEFT_TRY(wf_store_as_csr(&converted[role], *slots[role]));
        *slots[role] = converted[role];
    }
    job.in_place = job.in_place && job.C == given->C;
    if (needs_csr(backend, given, job.spare, WF_ROLE_OUTPUT)) job.spare = NULL;
    WEFT_TRY(run_in_its_layouts(backend, result, &job));
done:
    for (int role = 0; role < WF_ROLES; role++)
        wf_store_release(converted[role]);
    return info;
}

GrB_Info wf_run_on(const wf_backend *backend, wf_store **result, const wf_job *job) {
    bool converts = needs_csr(backend, job, job->C ? job->C : job->spare, WF_ROLE_OUTPUT) ||
                    needs_csr(backend, job, job->mask, WF_ROLE_MASK) ||
                    needs_csr(backend, job, job->A, WF_ROLE_A) || needs_csr(backend, job, job->B, WF_ROLE_B);
    return (converts ? run_converted : run_in_its_layouts)(backend, result, job);
}
