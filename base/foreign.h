/* The register of arrays that came from a caller. They have no header before them, so their owners are
 * counted here, by address. Only memory.c uses this. */
#ifndef WF_FOREIGN_H
#define WF_FOREIGN_H

#include "base/memory.h"

#include <stdatomic.h>

extern _Atomic int64_t wf_foreign_count;

/* Registers the array with one owner, under the address `block`: its own, or that of a copy, which is freed
 * with it. False if there is no memory for that. */
bool wf_foreign_add(void *block, const wf_array *array);

typedef enum {
    WF_FOREIGN_DESCRIBE,
    WF_FOREIGN_RETAIN,
    WF_FOREIGN_RELEASE,
    WF_FOREIGN_FORGET
} wf_foreign_action;

bool wf_foreign_find(const void *block, wf_foreign_action action, wf_array *array);

/* Whether `block` is a caller's array. If so, does the action and describes it in *array, which may be NULL.
 * An array with several owners is described as not writable. FORGET drops an owner, and cancels the
 * latest loan's release function. */
static inline bool wf_foreign(const void *block, wf_foreign_action action, wf_array *array) {
    return atomic_load_explicit(&wf_foreign_count, memory_order_relaxed) > 0 &&
           wf_foreign_find(block, action, array);
}

#endif
