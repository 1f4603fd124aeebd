/* Validation's settings, counts and reports, and the check of one job. */
#include "validation/parts.h"

#include "backends/run.h"
#include "backends/suitesparse/suitesparse.h"
#include "base/error.h"
#include "base/memory.h"
#include "weft_validate.h"

#include <pthread.h>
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

/* The operations that went unchecked, by name. The names are literals. */
enum { MOST_NAMES = 64 };
static struct {
    pthread_mutex_t lock;
    const char *names[MOST_NAMES];
    uint64_t counts[MOST_NAMES];
} unchecked = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* ---- Counts ---- */

static void name_unchecked(const char *name) {
    pthread_mutex_lock(&unchecked.lock);
    int k = 0;
    while (k < MOST_NAMES - 1 && unchecked.counts[k] && strcmp(unchecked.names[k], name) != 0)
        k++;
    unchecked.names[k] = k < MOST_NAMES - 1 ? name : "others";
    unchecked.counts[k]++;
    pthread_mutex_unlock(&unchecked.lock);
}

const char *weft_unchecked_operation(uint64_t *count, int k) {
    if (k < 0 || k >= MOST_NAMES) return NULL;
    pthread_mutex_lock(&unchecked.lock);
    const char *name = unchecked.counts[k] ? unchecked.names[k] : NULL;
    if (count) *count = unchecked.counts[k];
    pthread_mutex_unlock(&unchecked.lock);
    return name;
}

weft_validation_counts weft_get_validation_counts(void) {
    return (weft_validation_counts){tally.checked, tally.differences,
                                    tally.same_kernel + tally.failed + tally.undecided};
}

void weft_reset_validation(void) {
    tally.checked = tally.differences = tally.same_kernel = tally.failed = tally.undecided = 0;
    tally.by_suitesparse = tally.by_cpu = tally.summarised = false;
    memset(unchecked.counts, 0, sizeof unchecked.counts);
}

static const char *name_of(bool suitesparse, char room[64]) {
    snprintf(room, 64, "SuiteSparse %s", wf_suitesparse_version());
    return suitesparse ? room : "the CPU's generic kernels";
}

static void summarise(void) {
    weft_validation_counts n = weft_get_validation_counts();
    if ((current == OFF && n.checked + n.unchecked == 0) || atomic_exchange(&tally.summarised, true)) return;
    char room[64], against[128] = "", why[192] = "";
    if (tally.by_suitesparse || tally.by_cpu)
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
    uint64_t count = 0;
    const char *name;
    for (int k = 0; (name = weft_unchecked_operation(&count, k)); k++)
        fprintf(stderr, "%s%s %" PRIu64, k ? ", " : "weft: validation: unchecked: ", name, count);
    if (n.unchecked) fputc('\n', stderr);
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

bool wf_has_no_other_kernel(const wf_job *job, const char *ran, const wf_report *again) {
    const wf_backend *reference = wf_reference_for(ran);
    if (strcmp(reference->name, ran) != 0) return false;
    return reference != &wf_cpu_backend || strstr(kernel_of(job), "generic") ||
           (again && again->kernel && strcmp(kernel_of(job), again->kernel) == 0);
}

wf_job wf_reference_job(const wf_job *job, wf_report *report) {
    wf_job again = *job;
    again.report = report;
    again.in_place = false;
    again.spare = NULL;
    again.generic_only = true;
    if (wf_is_product(job->kind)) again.product.direction = WEFT_DIRECTION_AUTO;
    return again;
}

GrB_Info wf_run_reference(wf_store **result, bool *same_kernel, const wf_job *job, const char *ran) {
    if (same_kernel && (*same_kernel = wf_has_no_other_kernel(job, ran, NULL))) return GrB_SUCCESS;
    wf_report report = {0};
    wf_job again = wf_reference_job(job, &report);
    WF_RETURN_IF_FAILED(wf_run_on(wf_reference_for(ran), result, &again));
    if (same_kernel) *same_kernel = wf_has_no_other_kernel(job, ran, &report);
    return GrB_SUCCESS;
}

/* ---- Reports ---- */

static const char *label(const wf_handle *handle) {
    return handle->name && *handle->name ? handle->name : "a user's operator";
}

static void print_algebra(const wf_job *job) {
    GrB_Semiring semiring = wf_product_of(job).semiring;
    if (semiring)
        fprintf(stderr, "  semiring:  %s, %s\n", label(&semiring->add->op->handle),
                label(&semiring->multiply->handle));
    wf_job_op op = wf_op_of(job);
    const void *handle = op.binary ? (void *)op.binary : op.unary ? (void *)op.unary : op.index;
    if (handle) fprintf(stderr, "  operator:  %s\n", label(handle));
    if (job->accum) fprintf(stderr, "  accum:     %s\n", label(&job->accum->handle));
    if (job->mask)
        fprintf(stderr, "  mask:      %s%s%s\n", job->mask_structural ? "structure" : "value",
                job->mask_complement ? ", complemented" : "", job->replace ? ", replace" : "");
}

static void report(const wf_job *job, const wf_stream *stream, const char *ran, const wf_finding *finding) {
    char room[64], *folder = NULL;
    bool plain = job->kind == WF_NO_JOB;
    GrB_Info saved = !save_folder ? GrB_NO_VALUE
                     : plain      ? weft_fail(GrB_NO_VALUE, "this call cannot be replayed")
                                  : wf_save_job(&folder, save_folder, job, stream);
    flockfile(stderr);
    fprintf(stderr, "weft: validation: %s differs from %s\n", job->name,
            plain ? "a plain loop" : name_of(wf_reference_for(ran) == &wf_suitesparse_backend, room));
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
    if (count != &tally.checked) name_unchecked(job->name);
    if (count == &tally.checked && job->kind != WF_NO_JOB)
        *(wf_reference_for(ran) == &wf_cpu_backend ? &tally.by_cpu : &tally.by_suitesparse) = true;
    if (differs && tally.differences++ == 0) report(job, stream, ran, finding);
}

bool wf_validation_is_on(void) {
    return current != OFF;
}
