#include "operations/call/context.h"

#include "base/memory.h"
#include "base/settings.h"
#include "operations/call/checks.h"
#include "operations/call/dispatch.h"
#include "operations/objects/hints.h"
#include "validation/validate.h"

static const GrB_Index all_indices = 0;
const GrB_Index *GrB_ALL = &all_indices;

static atomic_bool running, ever_started;
static GrB_Mode current_mode;
static wf_allocator caller = {malloc, calloc, realloc, free};

GrB_Info wf_check_started(void) {
    return ever_started ? GrB_SUCCESS : weft_fail(GrB_PANIC, "GrB_init has not been called, or it failed");
}

GrB_Mode wf_mode(void) {
    return current_mode;
}

const wf_allocator *wf_caller_allocator(void) {
    return &caller;
}

void *wf_allocate_for_caller(size_t bytes) {
    void *block = bytes > PTRDIFF_MAX ? NULL : caller.allocate(bytes);
    if (!block) weft_fail(GrB_OUT_OF_MEMORY, "no memory for an array of %zu bytes", bytes);
    return block;
}

static GrB_Info start(GrB_Mode mode, wf_allocator allocator) {
    WF_NEED_POINTER(allocator.allocate, "malloc");
    WF_NEED_POINTER(allocator.release, "free");
    if (mode != GrB_BLOCKING && mode != GrB_NONBLOCKING && mode != GxB_BLOCKING_GPU &&
        mode != GxB_NONBLOCKING_GPU)
        return weft_fail(GrB_INVALID_VALUE, "%d is not a mode", (int)mode);
    if (atomic_exchange(&running, true))
        return weft_fail(GrB_INVALID_VALUE, "the library is already running");
    GrB_Info info;
    wf_reset_options();
    wf_memory_trim();
    wf_memory_use(allocator.allocate, allocator.release);
    caller = allocator;
    WEFT_TRY(wf_settings_init());
    WEFT_TRY(wf_dispatch_init());
    WEFT_TRY(wf_validate_init());
    current_mode = mode;
    ever_started = true;
done:
    if (info < GrB_SUCCESS) running = false;
    return info;
}

GrB_Info GrB_init(GrB_Mode mode) {
    return WF_CONCLUDE(NULL, start(mode, (wf_allocator){malloc, calloc, realloc, free}));
}

GrB_Info GxB_init(GrB_Mode mode, void *(*user_malloc)(size_t), void *(*user_calloc)(size_t, size_t),
                  void *(*user_realloc)(void *, size_t), void (*user_free)(void *)) {
    return WF_CONCLUDE(NULL, start(mode, (wf_allocator){user_malloc, user_calloc, user_realloc, user_free}));
}

GrB_Info GrB_finalize(void) {
    if (!atomic_exchange(&running, false)) return GrB_SUCCESS;
    wf_validate_finalize();
    wf_dispatch_finalize();
    wf_reset_options();
    wf_memory_trim();
    return GrB_SUCCESS;
}

static GrB_Info answer(int *flag, bool value) {
    WF_NEED_POINTER(flag, "the place for the answer");
    *flag = value;
    return GrB_SUCCESS;
}

GrB_Info GxB_initialized(int *flag) {
    return WF_CONCLUDE(NULL, answer(flag, running));
}

GrB_Info GxB_finalized(int *flag) {
    return WF_CONCLUDE(NULL, answer(flag, !running));
}

static GrB_Info get_version(unsigned *version, unsigned *subversion) {
    WF_NEED_POINTER(version, "the version");
    WF_NEED_POINTER(subversion, "the subversion");
    *version = GRB_VERSION;
    *subversion = GRB_SUBVERSION;
    return GrB_SUCCESS;
}

GrB_Info GrB_getVersion(unsigned *version, unsigned *subversion) {
    return WF_CONCLUDE(NULL, get_version(version, subversion));
}
