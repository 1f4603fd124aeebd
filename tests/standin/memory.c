/* The stand-in driver: memory, copies and fills. */
#include "tests/standin/core.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { JUNK = 0xCD, ALIGNMENT = 256 };

typedef struct {
    wf_cu_address address;
    uint64_t size;
    wf_cu_context context; /* NULL once freed */
    char *mapping, *bytes;
    size_t mapped;
} allocation;

typedef struct pinned {
    struct pinned *next;
    size_t size;
    char *bytes;
} pinned;

/* In order of address. Addresses lie where no process maps memory, and are never used twice. */
static allocation *allocations;
static size_t allocation_count, allocation_room;
static wf_cu_address next_address = 0x00F0000000000000;
static pinned *pinned_blocks;

static uint64_t round_up(uint64_t bytes, uint64_t step) {
    return (bytes + step - 1) / step * step;
}

static allocation *find(const char *call, wf_cu_context context, wf_cu_address address) {
    size_t low = 0, high = allocation_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (allocations[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    allocation *found = low > 0 ? &allocations[low - 1] : NULL;
    if (!found || address - found->address > found->size)
        standin_abort(call, "%#llx is not device memory", address);
    if (!found->context) standin_abort(call, "%#llx was freed", address);
    if (found->context != context) standin_abort(call, "%#llx belongs to another context", address);
    return found;
}

void *standin_resolve(const char *call, wf_cu_context context, wf_cu_address address, uint64_t bytes) {
    const allocation *found = find(call, context, address);
    uint64_t offset = address - found->address;
    if (bytes > found->size - offset)
        standin_abort(call, "the range at %#llx overruns its allocation", address);
    return found->bytes + offset;
}

/* The bytes end against a page that faults, and another comes before them. So they are aligned for any type
 * whose size divides theirs. */
static bool map(allocation *made) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), inner = round_up(made->size, page);
    made->mapped = inner + 2 * page;
    made->mapping = mmap(NULL, made->mapped, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (made->mapping == MAP_FAILED) return false;
    REQUIRE(mprotect(made->mapping + page, inner, PROT_READ | PROT_WRITE) == 0, "the host is out of memory");
    memset(made->mapping + page, JUNK, inner);
    made->bytes = made->mapping + page + inner - round_up(made->size, sizeof(uint32_t));
    return true;
}

wf_cu_status cuMemAlloc_v2(wf_cu_address *address, size_t size) {
    ENTER(NEEDS_CONTEXT);
    REQUIRE(size > 0, "a size of zero");
    allocation made = {.address = next_address, .size = size, .context = standin_context()};
    if (size > made.context->free_bytes || !map(&made)) return WF_CUDA_ERROR_OUT_OF_MEMORY;
    if (allocation_count == allocation_room) {
        allocation_room = 2 * allocation_room + 64;
        allocation *larger = realloc(allocations, allocation_room * sizeof *larger);
        REQUIRE(larger, "the host is out of memory");
        allocations = larger;
    }
    allocations[allocation_count++] = made;
    next_address += round_up(size, ALIGNMENT) + ALIGNMENT;
    made.context->free_bytes -= size;
    standin_objects++;
    *address = made.address;
    return 0;
}

/* It does not wait: queued work that uses the memory aborts when its turn comes. */
wf_cu_status cuMemFree_v2(wf_cu_address address) {
    ENTER(NEEDS_CONTEXT);
    allocation *found = find(__func__, standin_context(), address);
    REQUIRE(found->address == address, "%#llx is not the start of an allocation", address);
    munmap(found->mapping, found->mapped);
    found->context->free_bytes += found->size;
    found->context = NULL;
    standin_objects--;
    return 0;
}

wf_cu_status cuMemHostAlloc(void **host, size_t size, unsigned flags) {
    ENTER(NEEDS_CONTEXT);
    REQUIRE(size > 0 && flags == 0, "a size of zero, or flags that are not known here");
    char *bytes = malloc(size);
    if (!bytes) return WF_CUDA_ERROR_OUT_OF_MEMORY;
    pinned *made = standin_new(1, sizeof *made);
    *made = (pinned){pinned_blocks, size, memset(bytes, JUNK, size)};
    pinned_blocks = made;
    standin_objects++;
    *host = bytes;
    return 0;
}

wf_cu_status cuMemFreeHost(void *host) {
    ENTER(NEEDS_CONTEXT);
    pinned **link = &pinned_blocks;
    while (*link && (*link)->bytes != host)
        link = &(*link)->next;
    pinned *found = *link;
    REQUIRE(found, "%p is not from cuMemHostAlloc", host);
    REQUIRE(!standin_host_range_is_queued(host, found->size), "a queued copy still uses %p", host);
    *link = found->next;
    free(found->bytes);
    free(found);
    standin_objects--;
    return 0;
}

/* Each side is a device address or, if that is 0, host memory. */
typedef struct {
    const char *call;
    wf_cu_address to, from;
    void *to_host;
    const void *from_host;
    size_t size;
} copy_work;

static void run_copy(wf_cu_context context, const void *data) {
    const copy_work *copy = data;
    memcpy(copy->to_host ? copy->to_host : standin_resolve(copy->call, context, copy->to, copy->size),
           copy->from_host ? copy->from_host : standin_resolve(copy->call, context, copy->from, copy->size),
           copy->size);
}

static wf_cu_status queue_copy(wf_cu_stream stream, copy_work copy) {
    if (!copy.to_host) standin_resolve(copy.call, standin_context(), copy.to, copy.size);
    if (!copy.from_host) standin_resolve(copy.call, standin_context(), copy.from, copy.size);
    standin_enqueue(copy.call, stream, run_copy, &copy, sizeof copy,
                    copy.to_host ? copy.to_host : copy.from_host);
    return 0;
}

wf_cu_status cuMemcpyHtoDAsync_v2(wf_cu_address to, const void *host, size_t size, wf_cu_stream stream) {
    ENTER(NEEDS_CONTEXT);
    return queue_copy(stream, (copy_work){.call = __func__, .to = to, .from_host = host, .size = size});
}

wf_cu_status cuMemcpyDtoHAsync_v2(void *host, wf_cu_address from, size_t size, wf_cu_stream stream) {
    ENTER(NEEDS_CONTEXT);
    return queue_copy(stream, (copy_work){.call = __func__, .to_host = host, .from = from, .size = size});
}

wf_cu_status cuMemcpyDtoDAsync_v2(wf_cu_address to, wf_cu_address from, size_t size, wf_cu_stream stream) {
    ENTER(NEEDS_CONTEXT);
    REQUIRE(to + size <= from || from + size <= to, "the ranges overlap");
    return queue_copy(stream, (copy_work){.call = __func__, .to = to, .from = from, .size = size});
}

typedef struct {
    const char *call;
    wf_cu_address to;
    uint32_t value;
    size_t size, count;
} fill_work;

static void run_fill(wf_cu_context context, const void *data) {
    const fill_work *fill = data;
    char *to = standin_resolve(fill->call, context, fill->to, fill->size * fill->count);
    for (size_t k = 0; k < fill->count; k++)
        memcpy(to + k * fill->size, &fill->value, fill->size);
}

static wf_cu_status queue_fill(wf_cu_stream stream, fill_work fill) {
    if (fill.to % fill.size != 0) standin_abort(fill.call, "%#llx is not aligned", fill.to);
    standin_resolve(fill.call, standin_context(), fill.to, fill.size * fill.count);
    standin_enqueue(fill.call, stream, run_fill, &fill, sizeof fill, NULL);
    return 0;
}

#define DEFINE_FILL(name, type)                                                           \
    wf_cu_status name(wf_cu_address to, type value, size_t count, wf_cu_stream stream) {  \
        ENTER(NEEDS_CONTEXT);                                                             \
        return queue_fill(stream, (fill_work){__func__, to, value, sizeof value, count}); \
    }
DEFINE_FILL(cuMemsetD8Async, unsigned char)
DEFINE_FILL(cuMemsetD16Async, unsigned short)
DEFINE_FILL(cuMemsetD32Async, unsigned)
