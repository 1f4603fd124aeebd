/* The library's allocator. Every block counts its owners, so that stores can share arrays. A caller's array
 * can be adopted, and is then a block like any other. */
#ifndef WF_MEMORY_H
#define WF_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__SANITIZE_ADDRESS__)
#define WF_ADDRESS_SANITIZER 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define WF_ADDRESS_SANITIZER 1
#endif
#endif

/* A vector load may run up to 64 bytes past the end of a block, except under AddressSanitizer. */

/* NULL, with the error text set, if count * size overflows or cannot be had. A count of zero is legal.
 * Pages are taken from the system when first touched, so a generous bound costs little. */
void *wf_alloc(size_t count, size_t size);
void *wf_alloc_zero(size_t count, size_t size);
void *wf_alloc_copy(const void *source, size_t count, size_t size);
char *wf_copy_string(const char *text);

/* As wf_alloc, for a caller that can do without the block. NULL while a test injects failures. */
void *wf_alloc_if_possible(size_t count, size_t size);

/* As realloc, for a block with one owner (or NULL). On failure the old block stands. */
void *wf_resize(void *block, size_t count, size_t size);

/* Gives back the room past count * size where that is worth it. Never fails. */
void *wf_shrink(void *block, size_t count, size_t size);

/* Adds an owner, and drops one. Both accept NULL. */
void *wf_retain(const void *block);
void wf_free(const void *block);

/* Whether a block must be copied before it is written: it has another owner, or is lent for reading only. */
bool wf_is_shared(const void *block);

/* A caller's array, and the terms on which the library holds it. */
typedef struct {
    void *data;   /* aligned for its items */
    size_t bytes; /* all of its room, which may be more than is in use */
    void *owner;
    void (*release)(void *owner); /* called once, on any thread, when the library is done with it; or NULL */
    bool writable;                /* it is handed over. Otherwise it is borrowed, and nobody may change it */
    bool padded;                  /* 64 bytes past its end may be read */
} wf_array;

/* Makes the array a block with one owner. The block is array->data itself, unless the array is empty, or is
 * not padded and ends within 64 bytes of a page's end: then it is a copy, which holds the array until it is
 * freed. On failure the result is NULL, and the array is still the caller's. */
void *wf_adopt(const wf_array *array);

/* Undoes wf_adopt, for a caller that fails later: drops the owner that it made, and cancels `release`. */
void wf_disown(void *block);

/* Whether the block is an array that was handed over, and has one owner. If so, describes it in *array. To
 * give it back, retain it, drop the store that holds it, and call wf_disown. */
bool wf_is_handed_over(const void *block, wf_array *array);

/* Frees a block from wf_alloc_zero that is all zeros again, so that the next one costs no clearing. */
void wf_free_zeroed(const void *block);

/* Routes all allocation through the caller's functions. Call it while no block is live. NULL restores the
 * C library's. */
void wf_memory_use(void *(*allocate)(size_t), void (*release)(void *));

/* Begins or ends a stretch in which this thread passes those functions by. Stretches nest. */
void wf_memory_bypass(bool begin);

/* Returns the freed blocks that were kept for reuse to the system. */
void wf_memory_trim(void);

/* For tests: the blocks now live, and a failure of the allocation after `successes` more (-1: none).
 * Blocks are counted from the first call of either function. */
int64_t wf_memory_live_blocks(void);
void wf_memory_fail_after(int64_t successes);

/* The bytes this process could still get, cgroup limits included. `root` is "" but in tests. */
uint64_t wf_memory_available(const char *root);

/* A recent such figure, as asking the system costs more than a small operation. It is the older the less of
 * it is `wanted`. */
uint64_t wf_memory_lately_available(uint64_t wanted);

#endif
