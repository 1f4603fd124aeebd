#include "io/source/span.h"

#include <stdio.h>

bool wf_span_alike(wf_span a, wf_span b) {
    if (a.size != b.size) return false;
    for (size_t k = 0; k < a.size; k++)
        if (wf_lower(a.text[k]) != wf_lower(b.text[k])) return false;
    return true;
}

bool wf_span_among(wf_span span, const char *words) {
    while (*words) {
        size_t size = strcspn(words, " ");
        if (wf_span_alike(span, (wf_span){words, size})) return true;
        words += size + (words[size] == ' ');
    }
    return false;
}

bool wf_span_starts(wf_span span, const char *prefix) {
    wf_span part = wf_span_of(prefix);
    return span.size >= part.size && wf_span_alike((wf_span){span.text, part.size}, part);
}

bool wf_span_ends(wf_span span, const char *suffix) {
    wf_span part = wf_span_of(suffix);
    return span.size >= part.size &&
           wf_span_alike((wf_span){span.text + span.size - part.size, part.size}, part);
}

wf_span wf_base_name(wf_span path) {
    size_t start = path.size;
    while (start > 0 && path.text[start - 1] != '/')
        start--;
    return (wf_span){path.text + start, path.size - start};
}

wf_span wf_extension(wf_span path) {
    wf_span name = wf_base_name(path);
    size_t start = name.size;
    while (start > 0 && name.text[start - 1] != '.')
        start--;
    if (start == 0) start = name.size;
    return (wf_span){name.text + start, name.size - start};
}

wf_span wf_without_compression(wf_span path) {
    wf_span extension = wf_extension(path);
    if (wf_span_among(extension, "gz bz2 xz zst lz4")) path.size -= extension.size + 1;
    return path;
}

size_t wf_utf8_length(wf_span span) {
    const unsigned char *c = (const unsigned char *)span.text;
    if (c[0] < 0x80) return 1;
    size_t length = c[0] < 0xE0 ? 2 : c[0] < 0xF0 ? 3 : 4;
    if (c[0] < 0xC2 || c[0] > 0xF4 || length > span.size) return 0;
    /* The second byte's range rules out overlong forms, surrogates and codes past U+10FFFF. */
    int low = c[0] == 0xE0 ? 0xA0 : c[0] == 0xF0 ? 0x90 : 0x80;
    int high = c[0] == 0xED ? 0x9F : c[0] == 0xF4 ? 0x8F : 0xBF;
    if (c[1] < low || c[1] > high) return 0;
    for (size_t k = 2; k < length; k++)
        if ((c[k] & 0xC0) != 0x80) return 0;
    return length;
}

bool wf_is_utf8(wf_span span) {
    for (size_t at = 0, length; at < span.size; at += length) {
        length = wf_utf8_length((wf_span){span.text + at, span.size - at});
        if (!length) return false;
    }
    return true;
}

wf_quoted wf_quote(wf_span span) {
    wf_quoted quoted = {"\""};
    size_t at = 0, size = 1;
    while (at < span.size && size < sizeof quoted.text - 12) {
        const unsigned char *c = (const unsigned char *)span.text + at;
        size_t length = wf_utf8_length((wf_span){span.text + at, span.size - at});
        bool control = c[0] < 0x20 || c[0] == 0x7F || (length == 2 && c[0] == 0xC2 && c[1] <= 0xA0);
        if (!length || control) {
            size += (size_t)snprintf(quoted.text + size, 5, "\\x%02X", c[0]);
            at++;
        } else {
            memcpy(quoted.text + size, c, length);
            size += length;
            at += length;
        }
    }
    snprintf(quoted.text + size, 5, "%s\"", at < span.size ? "..." : "");
    return quoted;
}
