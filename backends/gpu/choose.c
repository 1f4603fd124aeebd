/* Each cost of using a device is paid once what it would have saved so far covers it: starting the driver,
 * the self-test, compiling a semiring, uploading an operand, and fetching one back. So a process takes at
 * most about twice as long as with the best choices in hindsight, as far as the estimates hold. */
#include "backends/gpu/choose.h"

#include "backends/gpu/devices.h"
#include "backends/gpu/operands/resident.h"
#include "base/settings.h"

#include <stdio.h>
#include <string.h>

#define MOVABLE (INT64_C(1) << 16) /* fewer values cost no more to move than a launch */
#define ENTRY_BYTES 8
#define SORT_STEPS 10 /* for each entry that is sorted or transposed */
#define SAMPLES 64
#define SAMPLED_FROM 4096 /* the samples would cost a product of fewer entries more than its terms do */
#define LEAST_EDIT_SHARE 64

/* ---- One job ---- */

/* The values that moving a store would move. It waits for no count. */
static int64_t size_of(const wf_store *s) {
    if (!s) return 0;
    int64_t nvals = s->nvals;
    return nvals >= 0 ? nvals : (int64_t)wf_positions(s);
}

/* The mean length of the row in which an entry lies. In a skewed graph that is far above the mean degree. */
static double row_length_by_entry(const wf_store *s) {
    if (!s->on_host || s->layout != WF_CSR || s->nvals == 0) return (double)size_of(s) / (double)s->nrows;
    double sum = 0;
    for (int64_t k = 0, row = 0; k < SAMPLES; k++) {
        int64_t p = (int64_t)((double)s->nvals * ((double)k + 0.5) / SAMPLES);
        for (int64_t end = wf_stored_rows(s); end - row > 1;) {
            int64_t middle = row + (end - row) / 2;
            *(s->ptr[middle] <= p ? &row : &end) = middle;
        }
        sum += (double)(s->ptr[row + 1] - s->ptr[row]);
    }
    return sum / SAMPLES;
}

static double product_steps(const wf_job *job) {
    const wf_store *B = job->B;
    bool by_mean = (job->transpose_b && B->nrows != B->ncols) || size_of(job->A) < SAMPLED_FROM;
    double length = by_mean ? (double)size_of(B) / (double)(job->transpose_b ? B->ncols : B->nrows)
                            : row_length_by_entry(B);
    double terms = (double)size_of(job->A) * length;
    if (!job->mask || job->mask_complement) return terms;
    return fmin(terms, (double)size_of(job->mask) * length) /
           4; /* most terms miss the mask, at little cost */
}

static double edges_named(const wf_store *vector, const wf_store *matrix) {
    return (double)size_of(matrix) * (double)size_of(vector) / ((double)vector->ncols + 1);
}

static double extracted(const wf_job *job) {
    if (job->vector && job->A->nrows == 1) return (double)job->ncols;
    GrB_Index rows = job->transpose_a ? job->A->ncols : job->A->nrows;
    return job->transpose_a ? -1 : (double)size_of(job->A) * (double)job->nrows / ((double)rows + 1);
}

/* A device makes the whole output anew, where the CPU edits it. */
static double assigned(const wf_job *job) {
    double old = (double)size_of(job->C);
    double given =
        job->A ? (double)size_of(job->A) : (double)job->region.rows.count * (double)job->region.cols.count;
    return given * LEAST_EDIT_SHARE < old ? -1 : given + old;
}

/* The CPU's work on a job, in steps. It is negative if the job is not for a device. */
static double steps_of(const wf_job *job) {
    double a = (double)size_of(job->A), b = (double)size_of(job->B);
    double searched = b / 8; /* a search that pulls its widest levels reads few of the edges */
    bool by_mask = job->mask && !job->mask_complement && !job->replace && !job->transpose_a;
    if (wf_searches_all(job) && wf_gpu_is_deep(job->B)) return -1;
    switch (job->kind) {
    case WF_JOB_MXM:
    case WF_JOB_MXM_REDUCE: return product_steps(job);
    case WF_JOB_MXV: return edges_named(job->B, job->A);
    case WF_JOB_VXM:
    case WF_JOB_RELAX: return edges_named(job->A, job->B);
    case WF_JOB_RELAX_CLOSURE: return wf_searches_all(job) ? b : edges_named(job->A, job->B);
    case WF_JOB_VISIT: return fmin(edges_named(job->A, job->B), searched);
    case WF_JOB_VISIT_CLOSURE: return searched;
    case WF_JOB_PERMUTE:
    case WF_JOB_ARGSORT: return SORT_STEPS * a;
    case WF_JOB_KRONECKER: return -1;
    case WF_JOB_EXTRACT: return extracted(job);
    case WF_JOB_ASSIGN:
        if (job->A || job->region.rows.list || job->region.cols.list) return assigned(job);
        return (double)(by_mask ? size_of(job->mask) : (int64_t)job->ncols);
    case WF_JOB_COPY: return by_mask ? (double)size_of(job->mask) : job->transpose_a ? SORT_STEPS * a : a;
    default: return a + b;
    }
}

/* How many small jobs' launches and waits it has. */
static double launches_of(const wf_job *job) {
    bool many = job->kind == WF_JOB_MXM || job->kind == WF_JOB_MXM_REDUCE || job->kind == WF_JOB_PERMUTE ||
                wf_searches_all(job);
    return many ? 8 : 1;
}

double wf_gpu_saving(const wf_job *job, const wf_gpu_tuning *t) {
    static _Thread_local double
        lost; /* by this thread's latest small jobs, to leave their operands on the device */
    wf_store *stores[] = {job->A, job->B, job->mask, job->C}, *largest_absent = NULL;
    double upload = 0, fetch = 0, steps = steps_of(job);
    for (size_t k = 0; k < sizeof stores / sizeof *stores; k++) {
        wf_store *s = stores[k];
        bool repeated = (k > 0 && s == stores[0]) || (k > 1 && s == stores[1]) || (k > 2 && s == stores[2]);
        if (size_of(s) < MOVABLE || repeated || (s->on_host && wf_store_cache(s, WF_CACHE_DEVICE))) continue;
        *(s->on_host ? &upload : &fetch) += ENTRY_BYTES * (double)size_of(s) / (double)t->bus_bytes_per_us;
        if (s->on_host && size_of(s) > size_of(largest_absent)) largest_absent = s;
    }
    double saving = steps / (double)t->core_steps_per_us / wf_settings.threads -
                    steps / (double)t->device_steps_per_us - launches_of(job) * (double)t->job_us;
    if (steps < 0) return -1;
    if (saving >= upload) {
        lost = 0;
        return saving - upload;
    }
    if (fetch > 0) {
        lost = lost + upload - saving < fetch ? lost + upload - saving : 0;
        return lost > 0 ? 0 : -1;
    }
    /* An operand that one pass would read is as soon read on the host as uploaded. A product's may come
     * again. */
    bool has_paid =
        saving > 0 && wf_is_product(job->kind) &&
        wf_store_cache_has_paid(largest_absent, WF_CACHE_DEVICE, (int64_t)saving, (int64_t)upload);
    return has_paid ? saving : -1;
}

/* ---- Starting up ---- */

enum { SEMIRINGS = 64, NAME_SIZE = 160 };

static struct {
    pthread_mutex_t lock;
    atomic_bool is_hopeless;
    double credit;     /* the microseconds saved or forgone, less those spent on starting */
    double remembered; /* the part of that which the cache knows of */
    wf_device *device; /* the one to try */
    atomic_bool is_open;
    wf_gpu_tuning tuning;
    char why[400];
    char semirings[SEMIRINGS][NAME_SIZE]; /* that have paid for their programs */
    int semiring_count;
} start = {.lock = PTHREAD_MUTEX_INITIALIZER};

static const char *give_up(void) {
    snprintf(start.why, sizeof start.why, "%s", weft_last_error());
    start.is_hopeless = true;
    return start.why;
}

/* If there is an NVIDIA GPU it is the one to use. Its fault is not to be hidden by a slower device. */
static GrB_Info find_device(void) {
    wf_device *devices[WEFT_MAX_DEVICES];
    int count = 0;
    wf_api api = wf_devices_present(WF_API_CUDA) ? WF_API_CUDA : WF_API_OPENCL;
    GrB_Info info = wf_devices_admitted(devices, &count, api, true);
    if (info != GrB_SUCCESS)
        return api == WF_API_CUDA ? info : weft_fail(info, "%s", ""); /* no GPU is no news */
    start.device = devices[0];
    start.tuning = wf_gpu_tune(wf_device_about(start.device));
    return GrB_SUCCESS;
}

/* The self-test is run once for all processes, so their credits add up. */
static bool can_afford_selftest(void) {
    static const char *const subject[] = {"forgone", NULL};
    if (wf_gpu_recall_trust(start.device) != WF_GPU_UNTESTED) return true;
    if (start.credit - start.remembered < (double)start.tuning.opening_us) return false;
    double all = wf_device_recall(start.device, subject) + start.credit - start.remembered;
    wf_device_remember(start.device, subject, all);
    start.remembered = start.credit;
    return fmax(all, start.credit) >= (double)start.tuning.selftest_us;
}

/* A program that an earlier process paid for is in the cache. Past the table's size, all count as paid. */
static bool can_afford_program(GrB_Semiring semiring) {
    if (!semiring || start.semiring_count == SEMIRINGS) return true;
    GrB_BinaryOp add = semiring->add->op, multiply = semiring->multiply;
    char *name = start.semirings[start.semiring_count];
    snprintf(name, NAME_SIZE, "semiring %d %d %d %d %s", add->code, add->ztype->code, multiply->code,
             multiply->xtype->code, multiply->source.text ? multiply->source.name : "");
    for (int k = 0; k < start.semiring_count; k++)
        if (strcmp(start.semirings[k], name) == 0) return true;
    const char *const subject[] = {name, NULL};
    if (wf_device_recall(start.device, subject) == 0) {
        if (start.credit < (double)start.tuning.compile_us) return false;
        start.credit -= (double)start.tuning.compile_us;
        wf_device_remember(start.device, subject, 1);
    }
    start.semiring_count++;
    return true;
}

/* Gives NULL if the device may have the job, and otherwise why not, which may be "". A job that only a device
 * can run need not pay. */
static const char *obstacle_to(const wf_job *job, bool must_pay) {
    if (start.tuning.job_us == 0) start.tuning = wf_gpu_tune(NULL);
    double saving = must_pay ? wf_gpu_saving(job, &start.tuning) : 0;
    if (saving < 0) return "";
    start.credit += saving;
    if (!start.is_open) {
        wf_gpu_list list;
        if (must_pay && start.credit < (double)start.tuning.opening_us) return "";
        if (!start.device && find_device() != GrB_SUCCESS) return give_up();
        if (must_pay && !can_afford_selftest())
            return "the GPU has not had the self-test yet; `weft selftest` runs it now";
        if (wf_gpu_devices(&list, wf_device_about(start.device)->api, WF_GPUS_ONLY | WF_FIRST_ONLY) !=
            GrB_SUCCESS)
            return give_up();
        start.is_open = true;
    }
    return !must_pay || can_afford_program(wf_product_of(job).semiring) ? NULL : "";
}

bool wf_gpu_should_run(wf_api *api, const wf_job *job) {
    bool must_pay = !wf_source_only(job);
    if (start.is_hopeless ||
        (must_pay && size_of(job->A) + size_of(job->B) + size_of(job->mask) + size_of(job->C) < MOVABLE))
        return false;
    /* While one thread starts the device, the others get on with the CPU. */
    if (pthread_mutex_trylock(&start.lock) != 0) {
        if (!start.is_open && must_pay) return false;
        pthread_mutex_lock(&start.lock);
    }
    const char *obstacle = obstacle_to(job, must_pay);
    if (!obstacle) *api = wf_device_about(start.device)->api;
    pthread_mutex_unlock(&start.lock);
    if (obstacle && *obstacle && job->report) job->report->note = obstacle;
    return !obstacle;
}
