#include "base/pages.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

#define PAGE ((size_t)1 << 16) /* a multiple of every system's page size */
#define HUGE_PAGE ((size_t)1 << 21)
#define MAX_LEAD 4096
#define KEPT_SLOTS 256

static struct {
    pthread_mutex_t lock;
    wf_mapping kept[KEPT_SLOTS]; /* oldest first */
    int count;
    size_t kept_bytes, live_bytes, peak_bytes, default_cap;
    unsigned serial;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void lock_pool(void) {
    pthread_mutex_lock(&pool.lock);
}

static void unlock_pool(void) {
    pthread_mutex_unlock(&pool.lock);
}

/* A child must not start with the lock held by a thread that it lacks. */
__attribute__((constructor)) static void hold_lock_over_forks(void) {
    pthread_atfork(lock_pool, unlock_pool, unlock_pool);
}

static size_t length_for(size_t bytes) {
    size_t unit = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : PAGE;
    return (bytes + MAX_LEAD + unit - 1) / unit * unit;
}

static wf_mapping remove_kept(int slot) {
    wf_mapping mapping = pool.kept[slot];
    pool.count--;
    memmove(pool.kept + slot, pool.kept + slot + 1, (size_t)(pool.count - slot) * sizeof mapping);
    pool.kept_bytes -= mapping.length;
    return mapping;
}

/* Lets go of the lock meanwhile, as the call is slow and interrupts every thread. */
static void unmap_oldest(void) {
    wf_mapping oldest = remove_kept(0);
    pthread_mutex_unlock(&pool.lock);
    munmap(oldest.start, oldest.length);
    pthread_mutex_lock(&pool.lock);
}

/* Kept mappings may raise the footprint only a little above what the live ones have already reached. */
static void note_live(size_t length) {
    pool.live_bytes += length;
    pool.peak_bytes = WF_MAX(pool.peak_bytes, pool.live_bytes);
    size_t allowed = pool.peak_bytes + pool.peak_bytes / 16 + 16 * HUGE_PAGE;
    while (pool.count > 0 && pool.live_bytes + pool.kept_bytes > allowed)
        unmap_oldest();
}

/* The tightest fit, newest first. Zeroed mappings are saved for those who want zeros. */
static int best_kept(size_t length, size_t bytes, bool want_zeros) {
    int best = -1;
    for (int slot = pool.count - 1; slot >= 0; slot--) {
        const wf_mapping *m = &pool.kept[slot];
        if (m->length < length || m->length / 2 > length || (m->zeros > 0 && !want_zeros)) continue;
        if (m->zeros >= bytes) return slot;
        if (best < 0 || m->length < pool.kept[best].length) best = slot;
    }
    return best;
}

/* The longest kept mapping of huge pages that is too short. A result that grows from call to call, or has
 * room for a bound, then needs fresh pages only for its growth. */
static int best_to_grow(size_t length) {
    int best = -1;
    for (int slot = 0; slot < pool.count; slot++) {
        const wf_mapping *m = &pool.kept[slot];
        if (m->length < HUGE_PAGE || m->length >= length || m->zeros > 0) continue;
        if (best < 0 || m->length > pool.kept[best].length) best = slot;
    }
    return best;
}

static char *map_aligned(size_t length) {
    size_t extra = length >= HUGE_PAGE ? HUGE_PAGE : 0;
    char *start = mmap(NULL, length + extra, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) return NULL;
    if (extra == 0) return start;
    size_t before = -(uintptr_t)start % HUGE_PAGE;
    if (before > 0) munmap(start, before);
    munmap(start + before + length, extra - before);
    madvise(start + before, length, MADV_HUGEPAGE);
    return start + before;
}

wf_mapping wf_pages_take(size_t bytes, bool want_zeros) {
    wf_mapping mapping = {.length = length_for(bytes), .zeros = bytes};
    pthread_mutex_lock(&pool.lock);
    int slot = best_kept(mapping.length, bytes, want_zeros);
    if (slot < 0 && !want_zeros) slot = best_to_grow(mapping.length);
    if (slot >= 0) {
        mapping = remove_kept(slot);
    } else {
        mapping.lead = 64 + pool.serial++ * 320 % (MAX_LEAD - 64);
        mapping.lead -= mapping.lead % 64;
        for (;; unmap_oldest()) {
            pthread_mutex_unlock(&pool.lock);
            mapping.start = map_aligned(mapping.length);
            pthread_mutex_lock(&pool.lock);
            if (mapping.start || pool.count == 0) break;
        }
    }
    if (mapping.start) note_live(mapping.length);
    pthread_mutex_unlock(&pool.lock);
    if (!mapping.start || mapping.length >= length_for(bytes) || wf_pages_resize(&mapping, bytes))
        return mapping;
    wf_pages_give(mapping);
    wf_pages_trim();
    return wf_pages_take(bytes, want_zeros);
}

void wf_pages_give(wf_mapping mapping) {
    pthread_mutex_lock(&pool.lock);
    if (!pool.default_cap) pool.default_cap = wf_memory_available("") / 8 + 1;
    size_t cap = wf_settings.memory ? wf_settings.memory / 4 : pool.default_cap;
    pool.live_bytes -= mapping.length;
    cap = WF_MAX(cap,
                 pool.live_bytes / 2); /* or a loop over a large graph would map its vectors at each step */
    bool keep = mapping.length <= cap;
    if (keep) {
        while (pool.count == KEPT_SLOTS || pool.kept_bytes + mapping.length > cap)
            unmap_oldest();
        pool.kept[pool.count++] = mapping;
        pool.kept_bytes += mapping.length;
    }
    pthread_mutex_unlock(&pool.lock);
    if (!keep) munmap(mapping.start, mapping.length);
}

bool wf_pages_resize(wf_mapping *mapping, size_t bytes) {
    size_t length = length_for(bytes);
    if (length == mapping->length) return true;
    char *start = mremap(mapping->start, mapping->length, length, MREMAP_MAYMOVE);
    if (start == MAP_FAILED) return false;
    if (length >= HUGE_PAGE) madvise(start, length, MADV_HUGEPAGE);
    pthread_mutex_lock(&pool.lock);
    pool.live_bytes -= mapping->length;
    note_live(length);
    pthread_mutex_unlock(&pool.lock);
    mapping->start = start;
    mapping->length = length;
    return true;
}

void wf_pages_trim(void) {
    pthread_mutex_lock(&pool.lock);
    while (pool.count > 0)
        unmap_oldest();
    pool.peak_bytes = pool.live_bytes;
    pthread_mutex_unlock(&pool.lock);
}
