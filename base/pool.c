#include "base/pool.h"

#include "base/parallel.h"

#include <errno.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/resource.h>

#define QUIET_TURNS 1024  /* of a wait, before it starts to yield its core */
#define SPIN_SECONDS 2e-3 /* covers the gaps between the calls of a loop; waking a thread takes far less */

/* The caller moves a helper to OFFERED, back to IDLE, to AWAITED and to CLOSED. The helper makes the rest. */
enum { IDLE, ASLEEP, OFFERED, WORKING, AWAITED, CLOSED };

typedef struct pool pool;

typedef struct {
    _Alignas(64) atomic_int state;
    int number;
    pool *pool;
    sem_t wake;
    pthread_t thread;
} helper;

/* Pools outlive GrB_finalize on other threads, so they do not come from the caller's allocator. */
struct pool {
    void (*work)(void *context, int thread);
    void *context;
    sem_t finished;
    int count;
    bool full; /* a helper could not be started */
    helper *helpers[WEFT_MAX_THREADS];
};

static _Thread_local pool *own_pool;
static _Thread_local bool in_team;
static pthread_key_t pool_key; /* closes the pool of a thread that exits */
static bool has_key, never_spins;
static int cores;

int wf_threads_at_hand(void) {
    if (in_team || omp_get_active_level() >= omp_get_max_active_levels()) return 1;
    const int *own = wf_context_threads;
    return own && *own > 0 ? WF_MIN(*own, WEFT_MAX_THREADS) : wf_settings.threads;
}

bool wf_spin_once(wf_spin *spin) {
    if (spin->turns++ < QUIET_TURNS && !never_spins) {
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
        return false;
    }
    if (spin->since == 0) spin->since = wf_seconds();
    sched_yield();
    return never_spins || wf_seconds() - spin->since > SPIN_SECONDS;
}

static bool change(helper *h, int from, int to) {
    return atomic_compare_exchange_strong(&h->state, &from, to);
}

static void await(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR)
        continue;
}

/* Helpers beyond the cores sleep at once, since their spinning would hold up those that work. */
static void *help(void *argument) {
    helper *h = argument;
    in_team = true;
    for (wf_spin spin = {0};;) {
        int state = atomic_load_explicit(&h->state, memory_order_acquire);
        if (state == CLOSED) return NULL;
        if (state == OFFERED && change(h, OFFERED, WORKING)) {
            h->pool->work(h->pool->context, h->number);
            if (atomic_exchange(&h->state, IDLE) == AWAITED) sem_post(&h->pool->finished);
            spin = (wf_spin){0};
        } else if ((h->number >= cores || wf_spin_once(&spin)) && change(h, IDLE, ASLEEP)) {
            await(&h->wake);
            spin = (wf_spin){0};
        }
    }
}

static void tell(helper *h, int state) {
    if (atomic_exchange(&h->state, state) == ASLEEP) sem_post(&h->wake);
}

/* ---- Starting and ending helpers ---- */

static void free_pool(pool *p) {
    for (int k = 0; k < p->count; k++) {
        sem_destroy(&p->helpers[k]->wake);
        free(p->helpers[k]);
    }
    sem_destroy(&p->finished);
    free(p);
    own_pool = NULL;
    pthread_setspecific(pool_key, NULL);
}

static void close_pool(void *argument) {
    pool *p = argument;
    for (int k = 0; k < p->count; k++)
        tell(p->helpers[k], CLOSED);
    for (int k = 0; k < p->count; k++)
        pthread_join(p->helpers[k]->thread, NULL);
    free_pool(p);
}

void wf_close_pool(void) {
    if (own_pool && !in_team) close_pool(own_pool);
}

/* A child has none of its parent's threads, and starts its own. */
static void forget_pool(void) {
    if (own_pool && !in_team) free_pool(own_pool);
}

static void set_up(void) {
    const char *policy = getenv("OMP_WAIT_POLICY");
    never_spins = policy && strcasecmp(policy, "passive") == 0;
    cores = omp_get_num_procs();
    has_key = pthread_key_create(&pool_key, close_pool) == 0 && pthread_atfork(NULL, NULL, forget_pool) == 0;
}

/* Under OMP_PROC_BIND the caller is bound to one place, which a new thread would inherit. */
static void choose_place(pthread_attr_t *attributes, int number) {
    int places = omp_get_proc_bind() == omp_proc_bind_false ? 0 : omp_get_num_places(), ids[CPU_SETSIZE];
    if (places == 0) return;
    int stride = omp_get_proc_bind() == omp_proc_bind_spread ? WF_MAX(1, places / wf_settings.threads) : 1;
    int place = (WF_MAX(omp_get_place_num(), 0) + number * stride) % places,
        count = omp_get_place_num_procs(place);
    if (count > CPU_SETSIZE) return;
    cpu_set_t set;
    CPU_ZERO(&set);
    omp_get_place_proc_ids(place, ids);
    for (int k = 0; k < count; k++)
        CPU_SET(ids[k], &set);
    pthread_attr_setaffinity_np(attributes, sizeof set, &set);
}

/* Stacks may take an eighth of a limited address space; the rest is for the matrices. */
static bool has_room_for(const pthread_attr_t *attributes, int helpers) {
    struct rlimit limit;
    size_t stack = 0;
    pthread_attr_getstacksize(attributes, &stack);
    return getrlimit(RLIMIT_AS, &limit) != 0 || (rlim_t)helpers * stack <= limit.rlim_cur / 8;
}

/* The program's signals go to its own threads. */
static bool start(helper *h) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF};
    pthread_attr_t attributes;
    sigset_t blocked, before;
    if (pthread_attr_init(&attributes) != 0) return false;
    choose_place(&attributes, h->number);
    sigfillset(&blocked);
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++)
        sigdelset(&blocked, faults[k]);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    bool started =
        has_room_for(&attributes, h->number) && pthread_create(&h->thread, &attributes, help, h) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

static bool add_helper(pool *p) {
    helper *h = aligned_alloc(_Alignof(helper), sizeof *h);
    if (!h) return false;
    *h = (helper){IDLE, p->count + 1, .pool = p};
    sem_init(&h->wake, 0, 0);
    if (!start(h)) {
        free(h);
        return false;
    }
    p->helpers[p->count++] = h;
    return true;
}

/* The caller's pool, with as many of the wanted helpers as the system allows; or NULL. */
static pool *pool_with(int helpers) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up);
    if (!own_pool && has_key && (own_pool = calloc(1, sizeof *own_pool))) {
        sem_init(&own_pool->finished, 0, 0);
        pthread_setspecific(pool_key, own_pool);
    }
    pool *p = own_pool;
    while (p && p->count < helpers && !p->full)
        p->full = !add_helper(p);
    return p;
}

/* ---- Running a team ---- */

static void dismiss(helper *h) {
    if (change(h, OFFERED, IDLE)) return;
    for (wf_spin spin = {0}; atomic_load_explicit(&h->state, memory_order_acquire) == WORKING;)
        if (wf_spin_once(&spin) && change(h, WORKING, AWAITED)) await(&h->pool->finished);
}

void wf_run_team(int threads, void (*work)(void *context, int thread), void *context) {
    pool *p = threads > 1 && !in_team ? pool_with(threads - 1) : NULL;
    if (!p) {
        work(context, 0);
        return;
    }
    int helpers = WF_MIN(threads - 1, p->count);
    p->work = work;
    p->context = context;
    in_team = true;
    for (int k = 0; k < helpers; k++)
        tell(p->helpers[k], OFFERED);
    work(context, 0);
    for (int k = 0; k < helpers; k++)
        dismiss(p->helpers[k]);
    in_team = false;
}
