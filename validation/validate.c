/* Validation's settings, counts and reports, and the check of one job. */
#include "validation/parts.h"

#include "backends/align.h"
#include "backends/suitesparse/suitesparse.h"
#include "base/error.h"
#include "base/memory.h"
#include "matrix/tuples.h"
#include "weft_validate.h"

#include <strings.h>

typedef enum { OFF, AUTO, SUITESPARSE, CPU, MODES } mode;
static const char *const mode_names[MODES] = {"off", "auto", "suitesparse", "cpu"};

static mode current;
static bool has_suitesparse;
static char *save_folder;

static struct {
    _Atomic uint64_t checked, differences, same_kernel, failed, undecided;
    atomic_bool by_suitesparse, by_cpu, summarised;
} tally;

/* ---- Counts ---- */

weft_validation_counts weft_get_validation_counts(void) {
    return (weft_validation_counts){tally.checked, tally.differences,
                                    tally.same_kernel + tally.failed + tally.undecided};
}

void weft_reset_validation(void) {
    tally.checked = tally.differences = tally.same_kernel = tally.failed = tally.undecided = 0;
    tally.by_suitesparse = tally.by_cpu = tally.summarised = false;
}

static const char *name_of(bool suitesparse, char room[64]) {
    snprintf(room, 64, "SuiteSparse %s", wf_suitesparse_version());
    return suitesparse ? room : "the CPU's generic kernels";
}

static void summarise(void) {
    weft_validation_counts n = weft_get_validation_counts();
    if ((current == OFF && n.checked + n.unchecked == 0) || atomic_exchange(&tally.summarised, true)) return;
    char room[64], against[128] = "", why[192] = "";
    if (n.checked)
        snprintf(against, sizeof against, " against %s%s", name_of(tally.by_suitesparse, room),
                 tally.by_suitesparse && tally.by_cpu ? " and the CPU's generic kernels" : "");
    if (n.unchecked)
        snprintf(why, sizeof why,
                 " (%" PRIu64 " had no other kernel, %" PRIu64 " failed on the reference, %" PRIu64
                 " undecided)",
                 (uint64_t)tally.same_kernel, (uint64_t)tally.failed, (uint64_t)tally.undecided);
    fprintf(stderr,
            "weft: validation: %" PRIu64 " operations checked%s, %" PRIu64 " differed, %" PRIu64
            " unchecked%s\n",
            n.checked, against, n.differences, n.unchecked, why);
}

/* ---- Settings ---- */

static mode mode_named(const char *name) {
    static const struct {
        const char *word;
        mode meaning;
    } words[] = {{"off", OFF}, {"0", OFF},   {"no", OFF},   {"false", OFF}, {"auto", AUTO},
                 {"1", AUTO},  {"on", AUTO}, {"yes", AUTO}, {"true", AUTO}, {"suitesparse", SUITESPARSE},
                 {"cpu", CPU}};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strcasecmp(name, words[k].word) == 0) return words[k].meaning;
    return MODES;
}

GrB_Info weft_set_validation(const char *reference) {
    static bool summary_at_exit;
    if (!reference) return weft_fail(GrB_NULL_POINTER, "the reference's name is NULL");
    mode wanted = mode_named(reference);
    if (wanted == MODES)
        return weft_fail(GrB_INVALID_VALUE, "\"%s\" is not a reference: use off, auto, suitesparse or cpu",
                         reference);
    if (wanted == AUTO || wanted == SUITESPARSE) {
        GrB_Info info = wf_suitesparse_open();
        const char *named = getenv("WEFT_SUITESPARSE");
        if (info < GrB_SUCCESS && (wanted == SUITESPARSE || (named && *named))) return info;
        has_suitesparse = info == GrB_SUCCESS;
    }
    if (wanted != OFF && !summary_at_exit) summary_at_exit = atexit(summarise) == 0;
    current = wanted;
    return GrB_SUCCESS;
}

const char *weft_get_validation(void) {
    return mode_names[current];
}

GrB_Info weft_set_validation_folder(const char *path) {
    char *copy = path && *path ? wf_copy_string(path) : NULL;
    if (path && *path && !copy) return GrB_OUT_OF_MEMORY;
    wf_free(save_folder);
    save_folder = copy;
    return GrB_SUCCESS;
}

GrB_Info wf_validate_init(void) {
    weft_reset_validation();
    const char *name = getenv("WEFT_VALIDATE");
    GrB_Info info = weft_set_validation(name && *name ? name : "off");
    if (info < GrB_SUCCESS) return weft_fail(info, "WEFT_VALIDATE: %s", weft_last_error());
    return weft_set_validation_folder(getenv("WEFT_VALIDATE_SAVE"));
}

void wf_validate_finalize(void) {
    summarise();
    current = OFF;
    weft_set_validation_folder(NULL);
}

/* ---- The reference ---- */

const wf_backend *wf_reference_for(const char *ran) {
    if (current == OFF) return NULL;
    bool other = has_suitesparse && strcmp(ran, wf_suitesparse_backend.name) != 0;
    return current == SUITESPARSE || (current == AUTO && other) ? &wf_suitesparse_backend : &wf_cpu_backend;
}

static const char *kernel_of(const wf_job *job) {
    return job->report->kernel ? job->report->kernel : "";
}

GrB_Info wf_run_reference(wf_store **result, bool *same_kernel, const wf_job *job, const char *ran) {
    const wf_backend *reference = wf_reference_for(ran);
    bool itself = same_kernel && strcmp(reference->name, ran) == 0;
    if (same_kernel)
        *same_kernel = itself && (reference != &wf_cpu_backend || strstr(kernel_of(job), "generic"));
    if (same_kernel && *same_kernel) return GrB_SUCCESS;
    wf_report report = {0};
    wf_job again = *job;
    again.report = &report;
    again.in_place = false;
    again.spare = NULL;
    again.generic_only = true;
    again.bound = again.visit = NULL;
    again.direction = WEFT_DIRECTION_AUTO;
    WF_RETURN_IF_FAILED(wf_run_on(reference, result, &again));
    if (itself) *same_kernel = strcmp(kernel_of(job), kernel_of(&again)) == 0;
    return GrB_SUCCESS;
}

/* ---- Reports ---- */

static const char *label(const wf_handle *handle) {
    return handle->name && *handle->name ? handle->name : "a user's operator";
}

static void print_algebra(const wf_job *job) {
    if (job->semiring)
        fprintf(stderr, "  semiring:  %s, %s\n", label(&job->semiring->add->op->handle),
                label(&job->semiring->multiply->handle));
    const wf_handle *op = job->binary     ? &job->binary->handle
                          : job->unary    ? &job->unary->handle
                          : job->index_op ? &job->index_op->handle
                                          : NULL;
    if (op) fprintf(stderr, "  operator:  %s\n", label(op));
    if (job->accum) fprintf(stderr, "  accum:     %s\n", label(&job->accum->handle));
    if (job->mask)
        fprintf(stderr, "  mask:      %s%s%s\n", job->mask_structural ? "structure" : "value",
                job->mask_complement ? ", complemented" : "", job->replace ? ", replace" : "");
}

static void report(const wf_job *job, const wf_stream *stream, const char *ran, const wf_finding *finding) {
    char room[64], *folder = NULL;
    GrB_Info saved = save_folder ? wf_save_job(&folder, save_folder, job, stream) : GrB_NO_VALUE;
    flockfile(stderr);
    fprintf(stderr, "weft: validation: %s differs from %s\n", job->name,
            name_of(wf_reference_for(ran) == &wf_suitesparse_backend, room));
    print_algebra(job);
    const char *device = job->report->device ? job->report->device : "";
    fprintf(stderr, "  kernel:    %s, on %s%s%s\n", kernel_of(job), ran, *device ? ": " : "", device);
    if (job->vector)
        fprintf(stderr, "  position:  %" PRIu64 "\n", finding->col);
    else
        fprintf(stderr, "  position:  (%" PRIu64 ", %" PRIu64 ")\n", finding->row, finding->col);
    fprintf(stderr, "  result:    %s\n  reference: %s\n", finding->got, finding->expected);
    if (saved == GrB_SUCCESS)
        fprintf(stderr, "  saved in:  %s\n", folder);
    else
        fprintf(stderr, "  not saved: %s\n",
                save_folder ? weft_last_error() : "WEFT_VALIDATE_SAVE names no folder");
    funlockfile(stderr);
    wf_free(folder);
}

void wf_validate_conclude(const wf_job *job, const wf_stream *stream, const char *ran, GrB_Info info,
                          bool same_kernel, const wf_finding *finding) {
    bool differs = finding->verdict == WF_DIFFERS;
    _Atomic uint64_t *count = differs                            ? &tally.checked
                              : same_kernel                      ? &tally.same_kernel
                              : info < GrB_SUCCESS               ? &tally.failed
                              : finding->verdict == WF_UNDECIDED ? &tally.undecided
                                                                 : &tally.checked;
    ++*count;
    if (count == &tally.checked)
        *(wf_reference_for(ran) == &wf_cpu_backend ? &tally.by_cpu : &tally.by_suitesparse) = true;
    if (differs && tally.differences++ == 0) report(job, stream, ran, finding);
}

/* ---- One job ---- */

bool wf_validation_is_on(void) {
    return current != OFF;
}

static wf_store *keep_old(wf_store *s) {
    return wf_store_fetch(s) == GrB_SUCCESS ? wf_store_alias(s) : NULL;
}

/* The job may write C, or a vector on offer, in place. A second store over their arrays makes it copy them
 * first. */
void wf_validate_begin(wf_validation *v, const wf_job *job) {
    v->active = current != OFF;
    if (!v->active) return;
    v->job = *job;
    v->old_output = NULL;
    wf_offer *offer = job->bound ? job->bound : job->visit;
    v->old_offered = offer ? keep_old(job->bound ? offer->store : job->mask) : NULL;
    if (offer && !v->old_offered) offer->in_place = false;
    if (offer) offer->follows = false; /* only a single step has one right result */
    if (job->visit && v->old_offered) v->job.mask = v->old_offered;
    if (!job->C || !job->in_place) return;
    v->old_output = keep_old(job->C);
    wf_store **operands[] = {&v->job.C, &v->job.mask, &v->job.A, &v->job.B};
    for (int k = 0; k < 4; k++)
        if (*operands[k] == job->C) *operands[k] = v->old_output;
}

/* The job kept only the sums that beat its bound, so the reference's others are dropped too. */
static GrB_Info apply_bound(wf_store **sums, const wf_job *job) {
    GrB_Info info;
    wf_store *list = NULL, *kept = NULL, *bound = job->bound->store;
    WEFT_TRY(wf_store_as_csr(&list, *sums));
    WF_TRY_ALLOC(kept = wf_store_new_csr(job->type, 1, job->ncols, list->nvals, false));
    int64_t count = 0;
    for (int64_t p = 0; p < list->nvals; p++) {
        int64_t place = wf_store_find(bound, 0, list->col[p]);
        if (place < 0 || isnan(wf_as_double(wf_store_value(bound, place), job->type))) continue;
        void *best = wf_store_value(kept, count);
        wf_apply_binary(job->semiring->add->op, best, wf_store_value(list, p), 1,
                        wf_store_value(bound, place), 1, 1);
        if (!wf_same_value(best, wf_store_value(bound, place), job->type)) kept->col[count++] = list->col[p];
    }
    kept->nvals = kept->ptr[1] = count;
    kept->unsorted = list->unsorted;
    wf_store_release(*sums);
    *sums = kept;
done:
    wf_store_release(list);
    return info;
}

static void check_result(const wf_job *job, const char *ran, wf_store *result) {
    wf_store *expected = NULL;
    wf_finding finding = {.verdict = WF_AGREES};
    bool same_kernel = false;
    /* wf_validate_begin could not keep an operand as it was. */
    bool lost = (job->in_place && !job->C) || (job->bound && !job->bound->store);
    GrB_Info info = lost ? GrB_OUT_OF_MEMORY : wf_run_reference(&expected, &same_kernel, job, ran);
    if (info == GrB_SUCCESS && expected && job->bound && job->bound->applied)
        info = apply_bound(&expected, job);
    if (info == GrB_SUCCESS && !same_kernel) info = wf_compare_results(&finding, job, ran, result, expected);
    wf_store_release(expected);
    wf_validate_conclude(job, NULL, ran, info, same_kernel, &finding);
}

/* A vector that the back end has written in place is checked as the assign that this stood for. */
static void check_written(const wf_validation *v, const char *ran, wf_store *result, wf_store *written) {
    wf_job assign = {.kind = WF_JOB_COPY,
                     .name = v->job.name,
                     .type = v->job.type,
                     .nrows = 1,
                     .ncols = v->job.ncols,
                     .C = v->old_offered,
                     .mask = result,
                     .mask_structural = true,
                     .A = result,
                     .vector = true,
                     .report = &(wf_report){.kernel = "copy in place"}};
    check_result(&assign, ran, written);
}

void wf_validate_end(wf_validation *v, const char *ran, wf_store *result) {
    if (!v->active) return;
    const wf_offer *offer = v->job.bound ? v->job.bound : v->job.visit;
    wf_job job = v->job;
    wf_offer old_bound = {.store = v->old_offered, .applied = offer && offer->applied};
    if (job.bound) job.bound = &old_bound;
    if (result) check_result(&job, ran, result);
    if (result && offer && offer->written) check_written(v, ran, result, offer->store);
    wf_store_release(v->old_output);
    wf_store_release(v->old_offered);
}
