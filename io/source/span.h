/* Pieces of borrowed text, and the tests on them that the locale must not touch. */
#ifndef WF_SPAN_H
#define WF_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *text;
    size_t size;
} wf_span;

static inline wf_span wf_span_of(const char *text) {
    return (wf_span){text, strlen(text)};
}

static inline bool wf_span_equal(wf_span a, wf_span b) {
    return a.size == b.size && (!a.size || !memcmp(a.text, b.text, a.size));
}

static inline bool wf_span_has(wf_span span, char c) {
    return span.size && memchr(span.text, c, span.size);
}

static inline bool wf_is_digit(char c) {
    return (unsigned char)(c - '0') < 10;
}

static inline char wf_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline bool wf_is_letter(char c) {
    return (unsigned char)(wf_lower(c) - 'a') < 26;
}

/* What comes before the first digit. */
static inline wf_span wf_span_stem(wf_span span) {
    size_t size = 0;
    while (size < span.size && !wf_is_digit(span.text[size]))
        size++;
    return (wf_span){span.text, size};
}

static inline bool wf_is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\r';
}

/* The next four walk within a line, which must end in a newline. */
static inline const char *wf_skip_blanks(const char *at) {
    while (wf_is_blank(*at))
        at++;
    return at;
}

static inline const char *wf_after_line(const char *at) {
    while (*at != '\n')
        at++;
    return at + 1;
}

/* The next run of characters that are not blank; empty at the line's end. */
static inline wf_span wf_next_word(const char **at) {
    const char *start = wf_skip_blanks(*at), *end = start;
    while (*end != '\n' && !wf_is_blank(*end))
        end++;
    *at = end;
    return (wf_span){start, (size_t)(end - start)};
}

static inline int64_t wf_count_words(const char *at) {
    int64_t words = 0;
    while (wf_next_word(&at).size)
        words++;
    return words;
}

/* These ignore the case of ASCII letters. `words` is a list with one space between its items. */
bool wf_span_alike(wf_span a, wf_span b);
bool wf_span_among(wf_span span, const char *words);
bool wf_span_starts(wf_span span, const char *prefix);
bool wf_span_ends(wf_span span, const char *suffix);

/* What follows a path's last slash; what follows the last dot of that, or nothing; and the path less an
 * extension that names a compression. */
wf_span wf_base_name(wf_span path);
wf_span wf_extension(wf_span path);
wf_span wf_without_compression(wf_span path);

/* The length of the UTF-8 character that starts a span of at least one byte, or 0 if it is malformed. */
size_t wf_utf8_length(wf_span span);
bool wf_is_utf8(wf_span span);

/* A user's text made fit for a message: in quotes, cut short, and with unprintable bytes escaped.
 * Use it as wf_quote(span).text, within one expression. */
typedef struct {
    char text[96];
} wf_quoted;
wf_quoted wf_quote(wf_span span);

static inline wf_quoted wf_quote_line(const char *line) {
    return wf_quote((wf_span){line, strcspn(line, "\r\n")});
}

#endif
