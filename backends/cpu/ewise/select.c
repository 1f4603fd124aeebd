/* select: the entries that pass an index operator's test. */
#include "backends/cpu/ewise/ewise.h"

typedef struct {
    const wf_job *job;
    wf_store *A;
    uint64_t *keep;
    bool banded; /* the operator keeps the diagonals of `band` */
    wf_band band;
} selection;

static void test_band(const void *context, const wf_entries *e) {
    const selection *s = context;
    bool kept[WF_BLOCK];
    wf_cpu_kernels_in_use()->test_band(kept, e->rows, e->cols, e->n, s->band);
    wf_cpu_mark_kept(s->keep, e, kept);
}

static void evaluate_to_flags(bool *kept, const wf_job *job, const wf_store *A, const wf_entries *e) {
    uint64_t z[WF_BLOCK]; /* the operator's result casts to bool, so it is built in */
    bool direct = job->op.index->ztype == GrB_BOOL;
    wf_cpu_evaluate(direct ? (void *)kept : z, job, A, e);
    if (!direct) wf_cast(kept, GrB_BOOL, z, job->op.index->ztype, (size_t)e->n);
}

static void test_operator(const void *context, const wf_entries *e) {
    const selection *s = context;
    bool kept[WF_BLOCK];
    evaluate_to_flags(kept, s->job, s->A, e);
    wf_cpu_mark_kept(s->keep, e, kept);
}

static bool reads_only_values(const wf_job *job) {
    return job->op.index->code >= WF_OP_VALUEEQ;
}

static GrB_Info test_entries(wf_store **out, void *facts) {
    selection *s = facts;
    GrB_Type xtype = s->job->op.index->xtype;
    if ((s->keep = wf_cpu_new_keep(s->A)))
        wf_cpu_visit(s->A, wf_block_length(xtype ? xtype->size : 1), !reads_only_values(s->job),
                     s->banded ? test_band : test_operator, s);
    return wf_cpu_keep(out, s->A, s->keep);
}

/* ---- A well-filled bitmap is quicker tested at every position than picked through ---- */

/* An absent value is any bits, which only a bool may not be. */
static bool may_test_positions(const void *facts) {
    const selection *s = facts;
    return s->A->bits && reads_only_values(s->job) && s->job->op.index->xtype == s->A->type &&
           s->A->type != GrB_BOOL;
}

static double positions_cost(const void *facts) {
    const wf_store *A = ((const selection *)facts)->A;
    return A->nvals > (int64_t)wf_positions(A) / wf_cpu_tuning.tested_share ? 0 : INFINITY;
}

static int64_t test_positions(void *context, int64_t first_word, int64_t end_word) {
    const selection *s = context;
    int64_t end = WF_MIN(64 * end_word, (int64_t)wf_positions(s->A));
    wf_entries e;
    e.listed = false;
    for (e.first = 64 * first_word; e.first < end; e.first += WF_BLOCK) {
        e.n = WF_MIN(WF_BLOCK, end - e.first);
        test_operator(s, &e);
    }
    for (int64_t w = first_word; w < end_word; w++)
        s->keep[w] &= s->A->bits[w];
    return 0;
}

static GrB_Info test_all_positions(wf_store **out, void *facts) {
    selection *s = facts;
    if ((s->keep = wf_cpu_new_keep(s->A))) wf_run_range(wf_words(wf_positions(s->A)), 16, test_positions, s);
    return wf_cpu_keep(out, s->A, s->keep);
}

/* ---- A band of a list, such as a triangle, needs no bit for each entry ---- */

static bool has_runs(const void *facts) {
    const selection *s = facts;
    return s->banded && !s->band.outside && !wf_is_dense(s->A) && !s->A->unsorted;
}

static double runs_cost(const void *facts) {
    const wf_store *A = ((const selection *)facts)->A;
    return A->nvals >= wf_cpu_tuning.searched_row_length * (int64_t)A->nrows ? 0 : INFINITY;
}

static GrB_Info copy_runs(wf_store **out, void *facts) {
    const selection *s = facts;
    return wf_cpu_select_runs(out, s->A, s->band);
}

static bool is_banded_pattern(const void *facts) {
    const selection *s = facts;
    return s->banded && !s->band.outside && !wf_is_dense(s->A) && s->A->iso;
}

static GrB_Info test_rows(wf_store **out, void *facts) {
    const selection *s = facts;
    return wf_cpu_select_by_rows(out, s->A, s->band);
}

static const wf_variant variants[] = {
    {"select by rows", is_banded_pattern, NULL, test_rows},
    {"select runs", has_runs, runs_cost, copy_runs},
    {"select by position", may_test_positions, positions_cost, test_all_positions},
    {"select", NULL, NULL, test_entries}};

GrB_Info wf_cpu_select_reported(wf_store **out, const wf_job *job, wf_store *A, wf_report *report) {
    bool by_value = reads_only_values(job), kept;
    if (A->nvals == 0) return wf_store_same(out, A);
    if (by_value && A->iso) {
        evaluate_to_flags(&kept, job, A, &(wf_entries){.n = 1});
        return kept ? wf_store_same(out, A) : wf_cpu_empty(out, A->type, A->nrows, A->ncols);
    }
    selection s = {.job = job, .A = A};
    s.banded = wf_cpu_band_of(&s.band, job);
    WF_RETURN_IF_FAILED(wf_run_planned(out, &(wf_planner)WF_PLANNER(variants), &s, report));
    bool off_diagonal = s.band.outside && s.band.low == 0;
    if (*out != A && A->symmetry >= WF_SYMMETRIC_PATTERN &&
        (off_diagonal || (by_value && A->symmetry == WF_SYMMETRIC)))
        (*out)->symmetry = A->symmetry;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_select(wf_store **out, const wf_job *job, wf_store *A) {
    return wf_cpu_select_reported(out, job, A, &(wf_report){0});
}
