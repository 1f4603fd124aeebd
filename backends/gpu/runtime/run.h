/* A run is one thread's turn on one device: it holds the device's lock, owns the buffers that it makes, and
 * remembers its first failure. After that every call on it does nothing, and gives NULL, 0 or an empty
 * matrix. So the back end reads as straight-line code with one clean-up, wf_gpu_end. */
#ifndef WF_GPU_RUN_H
#define WF_GPU_RUN_H

#include "backends/gpu/runtime/texts.h"
#include "backends/gpu/runtime/tuning.h"
#include "backends/plan.h"

#include <pthread.h>

#define WF_GPU_GROUP 256
#define WF_GPU_CORE_KERNELS 80
#define WF_GPU_MAX_HELD 160

typedef struct wf_resident wf_resident;
typedef enum { WF_GPU_UNTESTED, WF_GPU_TRUSTED, WF_GPU_FAULTY } wf_gpu_trust;

/* An element-wise step, as runtime/chain.cl describes it. */
#define WF_GPU_LINK_BUFFERS 4
typedef struct {
    bool is_sum;
    uint64_t how, constant;
    wf_buffer *buffers[WF_GPU_LINK_BUFFERS]; /* where, z, x and y */
    const void *maker;                       /* its run, until that ends */
} wf_gpu_link;

/* The steps over n positions that have yet to be launched. It has a reference to each of their buffers. */
#define WF_GPU_LINKS 6
typedef struct {
    int64_t n;
    uint64_t groups;
    int count;
    wf_gpu_link links[WF_GPU_LINKS];
} wf_gpu_chain;

/* What the back end keeps for a device, for as long as the process lasts. */
typedef struct wf_gpu {
    wf_device *device;
    bool (*evict)(struct wf_gpu *gpu); /* frees some store's copy, or tells that there is none to free */
    const char *_Atomic forced;        /* the variant that the self-test wants, or NULL */
    const char *_Atomic spoiled;       /* for tests: the kernel, as the trace names it, that is to be wrong */
    wf_gpu_tuning tuning;
    pthread_mutex_t trust_lock; /* held during the self-test */
    _Atomic int64_t shortages;  /* the runs that ended for lack of memory */
    pthread_mutex_t lock;       /* recursive; guards all that follows but `trust` */
    _Atomic wf_gpu_trust trust;
    int depth;     /* of the runs that are open */
    uint64_t turn; /* counts the outermost ones */
    wf_resident *oldest, *newest;
    wf_gpu_chain chain;
    struct {
        const char *name;
        wf_kernel *kernel;
    } core[WF_GPU_CORE_KERNELS];
} wf_gpu;

typedef struct {
    wf_gpu *gpu;
    GrB_Info info;      /* GrB_SUCCESS, WF_DECLINED or an error */
    const char *note;   /* why it declined */
    const char *kernel; /* the method, for the trace */
    bool by_bitmaps;    /* the job's output is a vector or a dense matrix, and is handled by position */
    bool transient;     /* leaves no copies on the device */
    bool defers;        /* may leave steps in the chain, for it uses buffers only through a run's calls */
    bool committed;     /* has changed an input, so the job cannot be run again */
    int block_parts;    /* 0, or an operand goes by blocks of at most 1 / block_parts of the free room */
    wf_buffer *paths;   /* where kernels note their paths; NULL unless they are watched */
    int held_count;
    wf_buffer *held[WF_GPU_MAX_HELD];
} wf_gpu_run;

/* The first launches the chain. The second is for a run that defers, and may add to it. */
void wf_gpu_begin(wf_gpu_run *run, wf_gpu *gpu);
void wf_gpu_begin_deferring(wf_gpu_run *run, wf_gpu *gpu);
GrB_Info wf_gpu_end(wf_gpu_run *run);

static inline bool wf_gpu_ok(const wf_gpu_run *run) {
    return run->info == GrB_SUCCESS;
}

/* Records the outcome of another call, and tells whether the run is still good. */
bool wf_gpu_check(wf_gpu_run *run, GrB_Info info);
void wf_gpu_decline(wf_gpu_run *run, const char *note);

/* The error text on one line, for the trace; and why a run did not succeed. Both last until the thread's next
 * call of either. */
const char *wf_gpu_error_note(void);
const char *wf_gpu_excuse(const wf_gpu_run *run);

/* Adds to a report the bytes that this thread has moved since `before`. */
void wf_gpu_report_traffic(wf_report *report, weft_device_counters before);

/* ---- Buffers ---- */

/* Evicts other stores' copies if there is no room. */
wf_buffer *wf_gpu_new(wf_gpu_run *run, uint64_t count, uint64_t size);
wf_buffer *wf_gpu_zeros(wf_gpu_run *run, uint64_t count, uint64_t size);
wf_buffer *wf_gpu_upload(wf_gpu_run *run, const void *host, uint64_t count, uint64_t size);
void wf_gpu_download(wf_gpu_run *run, void *host, wf_buffer *from, uint64_t count, uint64_t size);

/* For what a job can do without: this evicts nothing, and a lack of room gives NULL but is no failure. Such
 * buffers should together take no more than wf_gpu_optional_bytes. */
wf_buffer *wf_gpu_new_if_room(wf_gpu_run *run, uint64_t count, uint64_t size);
wf_buffer *wf_gpu_zeros_if_room(wf_gpu_run *run, uint64_t count, uint64_t size);
uint64_t wf_gpu_optional_bytes(const wf_gpu_run *run);

/* Word `index` of an array of 64-bit words. This waits for the device. */
uint64_t wf_gpu_read(wf_gpu_run *run, wf_buffer *from, uint64_t index);

/* Takes the run's one reference to a buffer, unless it has it; and gives that up. Both accept NULL. */
void wf_gpu_hold(wf_gpu_run *run, wf_buffer *buffer);
void wf_gpu_drop(wf_gpu_run *run, wf_buffer *buffer);

/* Gives up the buffers taken since held_count was `mark`, except the `count` that are listed. */
void wf_gpu_release(wf_gpu_run *run, int mark, wf_buffer *const *kept, int count);

/* The bytes of the budget that this run does not hold. */
uint64_t wf_gpu_spare(const wf_gpu_run *run);

/* ---- Launches ---- */

/* The text of a program that is specialised for some operators. NULL stands for the core program, which has
 * the kernels that need no specialising. It points into itself, so it cannot be copied. */
typedef struct {
    char head[2048], tail[2048];
    const char *texts[40];
    int count;
} wf_gpu_program;

/* The most teams and groups that one launch gets: enough to fill the device. Kernels loop over the rest. */
uint64_t wf_gpu_max_teams(const wf_gpu_run *run);
uint64_t wf_gpu_max_groups(const wf_gpu_run *run);

/* A kernel of the core program, or NULL. */
wf_kernel *wf_gpu_core_kernel(wf_gpu_run *run, const char *name);

/* Compiles the core program and `count` semirings' side by side, under CUDA. A failure shows when one is
 * needed. */
void wf_gpu_compile(wf_gpu *gpu, const GrB_Semiring *semirings, int count);

void wf_gpu_launch(wf_gpu_run *run, const wf_gpu_program *program, const char *name, bool by_teams,
                   uint64_t units, const wf_argument *arguments, int count);

/* Launch a kernel that has work for n threads, groups or teams. */
#define WF_THREADS(run, program, name, n, ...) \
    WF_GROUPS(run, program, name, ((uint64_t)(n) + WF_GPU_GROUP - 1) / WF_GPU_GROUP, __VA_ARGS__)
#define WF_GROUPS(run, program, name, n, ...) \
    wf_gpu_launch(run, program, name, false, n, WF_ARGUMENTS(__VA_ARGS__))
#define WF_TEAMS(run, program, name, n, ...) \
    wf_gpu_launch(run, program, name, true, n, WF_ARGUMENTS(__VA_ARGS__))

/* ---- The chain ----
 * Element-wise steps on vectors wait, from one job to the next, so that several take one launch. Any other
 * launch, and any read, comes after them. */

/* The step must not overwrite what a waiting one uses. */
void wf_gpu_add_link(wf_gpu_run *run, int64_t n, wf_gpu_link link);

/* The workspace of a sum of n positions. Its first word is the result's bitmap. */
wf_buffer *wf_gpu_new_sum_room(wf_gpu_run *run, int64_t n);

/* Launches the chain. If that fails the steps go on waiting, since earlier jobs' results depend on them. */
void wf_gpu_flush(wf_gpu_run *run);

/* For the end of a run: takes back its steps if it has failed. */
void wf_gpu_settle_links(wf_gpu_run *run);

/* Forgets the steps, when nothing is left that could read their results. The caller holds the lock. */
void wf_gpu_drop_chain(wf_gpu *gpu);

/* ---- Planners ---- */

/* Chooses a variant, names it in the run, and runs it. Variants leave their results in `facts`. */
void wf_gpu_plan(wf_gpu_run *run, const wf_planner *planner, void *facts);

/* ---- Watching, for the self-test and the tests ---- */

/* The bins that work is sorted into. Those before WF_PATH_TEAM_HASH match runtime/common.cl. */
typedef enum {
    WF_PATH_DOT_MERGE,
    WF_PATH_DOT_SEARCH,
    WF_PATH_DOT_TEAM_HASH,
    WF_PATH_DOT_TEAM_SEARCH,
    WF_PATH_PULL_LANE,
    WF_PATH_PULL_TEAM,
    WF_PATH_REDUCE_LANE,
    WF_PATH_REDUCE_TEAM,
    WF_PATH_SUM_SHARED,
    WF_PATH_SUM_GLOBAL,
    WF_PATH_PULL_SLICES,
    WF_PATH_BITS_AND,
    WF_PATH_BITS_PROBE,
    WF_PATH_DOT_INDEX,
    WF_PATH_DOT_TEAM_INDEX,
    WF_PATH_SPLIT_TILES,
    WF_PATH_SPLIT_SLICES,
    WF_PATH_SPLIT_DIRECT,
    WF_PATH_TEAM_HASH,
    WF_PATH_GROUP_HASH,
    WF_PATH_SHARED_DENSE,
    WF_PATH_GLOBAL_DENSE,
    WF_PATH_SPLIT,
    WF_PATHS
} wf_gpu_path;

typedef struct {
    uint32_t paths; /* one bit for each wf_gpu_path */
    int kernel_count;
    struct {
        const char *name;
        uint64_t launches;
        bool on_several_groups, at_the_cap; /* some launch had so much work */
    } kernels[2 * WF_GPU_CORE_KERNELS];
} wf_gpu_census;

/* From now on all runs add what they do to the census, at the cost of a wait each. NULL ends that. Gives the
 * census that was in use. */
wf_gpu_census *wf_gpu_watch(wf_gpu_census *census);
void wf_gpu_note_paths(uint32_t paths);

/* The argument through which a kernel notes its paths. */
wf_buffer *wf_gpu_paths(wf_gpu_run *run);

#endif
