#include "io/source/bytes.h"

#include <stdarg.h>
#include <stdio.h>

bool wf_bytes_grow(wf_bytes *bytes, size_t more) {
    if (bytes->failed) return false;
    size_t capacity = bytes->size + bytes->size / 2 + more + 64;
    char *data = more < SIZE_MAX / 4 ? wf_resize(bytes->data, capacity, 1) : NULL;
    bytes->failed = !data;
    if (!data) return false;
    bytes->data = data;
    bytes->capacity = capacity;
    return true;
}

void wf_bytes_add(wf_bytes *bytes, const void *more, size_t size) {
    char *to = size ? wf_bytes_room(bytes, size) : NULL;
    if (!to) return;
    memcpy(to, more, size);
    bytes->size += size;
}

void wf_bytes_printf(wf_bytes *bytes, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    wf_bytes_add(bytes, text, strlen(text));
}

const char *wf_bytes_text(wf_bytes *bytes) {
    if (!bytes->data) return "";
    bytes->data[bytes->size] = '\0';
    return bytes->data;
}

void wf_bytes_free(wf_bytes *bytes) {
    wf_free(bytes->data);
    *bytes = (wf_bytes){0};
}
