#include "base/memory.h"

#include "base/foreign.h"
#include "base/pages.h"
#include "base/parallel.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Under AddressSanitizer every block comes from malloc at its exact size, so that overruns show. */
#ifdef WF_ADDRESS_SANITIZER
#define SLACK 0
#define MAPPED_FROM SIZE_MAX
#else
#define SLACK 64
#define MAPPED_FROM ((size_t)60 << 10)
#endif
#define SMALLEST_PAGE 4096
#define MAX_BLOCK (SIZE_MAX / 4)

typedef struct {
    _Alignas(16) atomic_int owners;
    bool counted, from_malloc;
    size_t bytes;
    size_t mapped_length, lead; /* 0 unless the block is a mapping */
} block_header;

static void *(*system_allocate)(size_t) = malloc;
static void (*system_release)(void *) = free;

static _Thread_local int bypasses;

static atomic_bool counting;
static _Atomic int64_t live_blocks, successes_left = -1;

static block_header *header_of(const void *block) {
    return (block_header *)block - 1;
}

static wf_mapping mapping_of(const void *block) {
    const block_header *header = header_of(block);
    return (wf_mapping){(char *)block - header->lead, header->mapped_length, header->lead, 0};
}

static void *refuse(size_t count, size_t size) {
    weft_fail(GrB_OUT_OF_MEMORY, "out of memory: cannot allocate %zu items of %zu bytes", count, size);
    return NULL;
}

static bool may_allocate(size_t count, size_t size, size_t *bytes) {
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > MAX_BLOCK) return false;
    return atomic_load_explicit(&successes_left, memory_order_relaxed) < 0 ||
           atomic_fetch_sub(&successes_left, 1) != 0;
}

static void *allocate(size_t count, size_t size, bool zero) {
    size_t bytes;
    if (!may_allocate(count, size, &bytes)) return refuse(count, size);
    wf_mapping mapping = {0};
    block_header *header;
    bool from_malloc = system_allocate == malloc || bypasses > 0;
    if (bytes >= MAPPED_FROM && from_malloc) {
        mapping = wf_pages_take(bytes + SLACK, zero);
        header = mapping.start ? header_of(mapping.start + mapping.lead) : NULL;
    } else {
        header = (from_malloc ? malloc : system_allocate)(sizeof *header + bytes + SLACK);
    }
    if (!header) return refuse(count, size);
    atomic_init(&header->owners, 1);
    header->counted = atomic_load_explicit(&counting, memory_order_relaxed);
    header->from_malloc = from_malloc;
    header->bytes = bytes;
    header->mapped_length = mapping.length;
    header->lead = mapping.lead;
    if (header->counted) live_blocks++;
    if (zero && mapping.zeros < bytes) wf_fill(header + 1, "", 1, (int64_t)bytes);
    return header + 1;
}

void *wf_alloc(size_t count, size_t size) {
    return allocate(count, size, false);
}

void *wf_alloc_zero(size_t count, size_t size) {
    return allocate(count, size, true);
}

/* A test's injected failure is meant for an allocation that matters. */
void *wf_alloc_if_possible(size_t count, size_t size) {
    return atomic_load_explicit(&successes_left, memory_order_relaxed) >= 0 ? NULL : wf_alloc(count, size);
}

void *wf_alloc_copy(const void *source, size_t count, size_t size) {
    void *block = wf_alloc(count, size);
    if (block) wf_copy_bytes(block, source, count * size);
    return block;
}

char *wf_copy_string(const char *text) {
    return wf_alloc_copy(text, strlen(text) + 1, 1);
}

static void *remap(void *block, size_t bytes) {
    wf_mapping mapping = mapping_of(block);
    if (!wf_pages_resize(&mapping, bytes + SLACK)) return NULL;
    block = mapping.start + mapping.lead;
    header_of(block)->mapped_length = mapping.length;
    header_of(block)->bytes = bytes;
    return block;
}

void *wf_resize(void *block, size_t count, size_t size) {
    wf_array foreign;
    bool is_foreign = block && wf_foreign(block, WF_FOREIGN_DESCRIBE, &foreign);
    if (block && !is_foreign && header_of(block)->mapped_length) {
        size_t bytes;
        void *moved = may_allocate(count, size, &bytes) ? remap(block, bytes) : NULL;
        return moved ? moved : refuse(count, size);
    }
    void *moved = wf_alloc(count, size);
    if (moved && block) {
        memcpy(moved, block, WF_MIN(count * size, is_foreign ? foreign.bytes : header_of(block)->bytes));
        wf_free(block);
    }
    return moved;
}

void *wf_shrink(void *block, size_t count, size_t size) {
    if (!block || wf_foreign(block, WF_FOREIGN_DESCRIBE, NULL)) return block;
    block_header *header = header_of(block);
    size_t bytes = count * size;
    /* A mapping that is about half used, as by a triangle, stays whole: it can serve the same request again.
     */
    if (header->bytes < 4096 || bytes >= header->bytes / 16 * 7 || wf_is_shared(block)) return block;
    if (header->mapped_length && header->mapped_length > (size_t)1 << 26 && bytes >= MAPPED_FROM) {
        void *moved = remap(block, bytes);
        return moved ? moved : block;
    }
    void *smaller = wf_alloc_if_possible(count, size);
    if (!smaller) return block;
    wf_copy_bytes(smaller, block, bytes);
    wf_free(block);
    return smaller;
}

void *wf_retain(const void *block) {
    if (block && !wf_foreign(block, WF_FOREIGN_RETAIN, NULL))
        atomic_fetch_add_explicit(&header_of(block)->owners, 1, memory_order_relaxed);
    return (void *)block;
}

static bool has_other_owners(const block_header *header) {
    return atomic_load_explicit(&header->owners, memory_order_acquire) > 1;
}

bool wf_is_shared(const void *block) {
    wf_array foreign;
    if (!block) return false;
    return wf_foreign(block, WF_FOREIGN_DESCRIBE, &foreign) ? !foreign.writable
                                                            : has_other_owners(header_of(block));
}

/* A load that stays within the array's last page cannot fault. */
static bool may_read_past(const wf_array *array) {
    uintptr_t last = (uintptr_t)array->data + array->bytes - 1;
    return array->bytes > 0 && (array->padded || last % SMALLEST_PAGE + SLACK < SMALLEST_PAGE);
}

void *wf_adopt(const wf_array *array) {
    void *block = may_read_past(array) ? array->data : wf_alloc(array->bytes, 1);
    if (!block) return NULL;
    bool is_copy = block != array->data;
    if (is_copy && array->bytes > 0) wf_copy_bytes(block, array->data, array->bytes);
    if (wf_foreign_add(block, array)) return block;
    if (is_copy) wf_free(block);
    return NULL;
}

void wf_disown(void *block) {
    if (block) wf_foreign(block, WF_FOREIGN_FORGET, NULL);
}

bool wf_is_handed_over(const void *block, wf_array *array) {
    return block && wf_foreign(block, WF_FOREIGN_DESCRIBE, array) && array->writable && array->data == block;
}

static void release(const void *block, bool zeroed) {
    if (!block || wf_foreign(block, WF_FOREIGN_RELEASE, NULL)) return;
    block_header *header = header_of(block);
    if (has_other_owners(header) && atomic_fetch_sub_explicit(&header->owners, 1, memory_order_acq_rel) > 1)
        return;
    if (header->counted) live_blocks--;
    if (!header->mapped_length) {
        (header->from_malloc ? free : system_release)(header);
        return;
    }
    wf_mapping mapping = mapping_of(block);
    if (zeroed) {
        memset((char *)block + header->bytes, 0, SLACK);
        mapping.zeros = header->bytes + SLACK;
    }
    wf_pages_give(mapping);
}

void wf_free(const void *block) {
    release(block, false);
}

void wf_free_zeroed(const void *block) {
    release(block, true);
}

void wf_memory_use(void *(*allocate_with)(size_t), void (*release_with)(void *)) {
    system_allocate = allocate_with ? allocate_with : malloc;
    system_release = release_with ? release_with : free;
}

void wf_memory_bypass(bool begin) {
    bypasses += begin ? 1 : -1;
}

void wf_memory_trim(void) {
    wf_pages_trim();
}

int64_t wf_memory_live_blocks(void) {
    counting = true;
    return live_blocks;
}

void wf_memory_fail_after(int64_t successes) {
    counting = true;
    successes_left = successes;
}

void *weft_malloc(size_t count, size_t size) {
    return wf_alloc(count, size);
}

void weft_free(void *block) {
    wf_free(block);
}
