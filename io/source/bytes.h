/* A growing run of bytes. All zeros is empty. Once an allocation has failed, `failed` stays set and
 * additions do nothing, so that callers check once. */
#ifndef WF_BYTES_H
#define WF_BYTES_H

#include "base/error.h"
#include "base/memory.h"

#include <string.h>

typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} wf_bytes;

bool wf_bytes_grow(wf_bytes *bytes, size_t more);

/* Room for `more` bytes and a NUL after the present ones, or NULL. The caller adds to `size`. */
static inline char *wf_bytes_room(wf_bytes *bytes, size_t more) {
    if (bytes->capacity - bytes->size <= more && !wf_bytes_grow(bytes, more)) return NULL;
    return bytes->data + bytes->size;
}

static inline void wf_bytes_put(wf_bytes *bytes, char c) {
    char *to = wf_bytes_room(bytes, 1);
    if (!to) return;
    *to = c;
    bytes->size++;
}

void wf_bytes_add(wf_bytes *bytes, const void *more, size_t size);
/* Adds at most 1,023 bytes, and drops the rest. */
void wf_bytes_printf(wf_bytes *bytes, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The bytes as a C string, until the next addition. */
const char *wf_bytes_text(wf_bytes *bytes);

static inline GrB_Info wf_bytes_status(const wf_bytes *bytes) {
    return bytes->failed ? weft_fail(GrB_OUT_OF_MEMORY, "out of memory") : GrB_SUCCESS;
}

void wf_bytes_free(wf_bytes *bytes);

#endif
