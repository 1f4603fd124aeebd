#include "io/source/text.h"

#include "base/parallel.h"
#include "io/source/number.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

enum { RAW_SIZE = 1 << 16, LONGEST_CHARACTER = 16 };

int64_t wf_count_lines(const char *begin, const char *end) {
    int64_t lines = 0;
    for (; end - begin >= 240; begin += 240) { /* byte-sized sums vectorise best */
        unsigned char some = 0;
        for (int k = 0; k < 240; k++)
            some += begin[k] == '\n';
        lines += some;
    }
    for (; begin < end; begin++)
        lines += *begin == '\n';
    return lines;
}

/* The lines between two offsets are counted only when a message needs them. Their ends are not settled, so
 * each carriage return counts, but for up to two before a newline. */
static int64_t skipped_lines(const wf_text *text) {
    wf_origin origin = text->file.origin;
    int64_t lines = 0, returns = 0;
    char block[4096];
    origin.end = origin.start;
    origin.offset = origin.start - text->skipped;
    for (size_t got = text->skipped > 0; got;) {
        if (wf_layer_read(&origin.layer, block, sizeof block, &got) != GrB_SUCCESS) break;
        for (size_t k = 0; k < got; k++) {
            lines += block[k] == '\n' ? 1 - WF_MIN(returns, 2) : block[k] == '\r';
            returns = block[k] == '\r' ? returns + 1 : 0;
        }
    }
    return lines;
}

int64_t wf_text_line_of(const wf_text *text, const char *where) {
    int64_t line = where ? text->line + wf_count_lines(text->at, where) : WF_MAX(text->line - 1, 1);
    return line + skipped_lines(text);
}

GrB_Info wf_text_fail(wf_text *text, const char *where, const char *format, ...) {
    char cause[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    weft_fail(GrB_INVALID_VALUE, "%s:%lld: %s", wf_bytes_text(&text->file.name),
              (long long)wf_text_line_of(text, where), cause);
    return GrB_INVALID_VALUE;
}

GrB_Info wf_text_place(wf_text *text, const char *where, GrB_Info info) {
    int cause = errno;
    if (info < GrB_SUCCESS) wf_text_fail(text, where, "%s", weft_last_error());
    errno = cause;
    return info;
}

/* ---- Encodings ---- */

static const char *marked_encoding(wf_span head) {
    static const struct {
        const char *name, *mark;
        size_t size;
    } marks[] = {{"UTF-32LE", "\xFF\xFE\0\0", 4},
                 {"UTF-32BE", "\0\0\xFE\xFF", 4},
                 {"UTF-16LE", "\xFF\xFE", 2},
                 {"UTF-16BE", "\xFE\xFF", 2},
                 {"UTF-8", "\xEF\xBB\xBF", 3}};
    for (size_t m = 0; m < sizeof marks / sizeof *marks; m++)
        if (head.size >= marks[m].size && !memcmp(head.text, marks[m].mark, marks[m].size))
            return marks[m].name;
    return NULL;
}

static GrB_Info read_converted(wf_text *text) {
    while (text->capacity - text->filled >= LONGEST_CHARACTER) {
        size_t got, room = text->capacity - text->filled;
        WF_RETURN_IF_FAILED(
            wf_layer_read(text->file.top, text->raw + text->raw_size, RAW_SIZE - text->raw_size, &got));
        text->raw_size += got;
        text->ended = text->raw_size == 0;
        if (text->ended) break;
        char *in = text->raw, *out = text->buffer + text->filled;
        int cause = iconv(text->converter, &in, &text->raw_size, &out, &room) == (size_t)-1 ? errno : 0;
        text->filled = (size_t)(out - text->buffer);
        memmove(text->raw, in, text->raw_size);
        if (cause == E2BIG) break;
        if (cause == EILSEQ || (cause && !got && in == text->raw))
            return weft_fail(GrB_INVALID_VALUE,
                             "the text is cut off or is not %s; name its encoding with --encoding",
                             text->encoding);
    }
    return GrB_SUCCESS;
}

/* ---- The window ---- */

static GrB_Info read_more(wf_text *text) {
    if (text->converts) return read_converted(text);
    size_t got, room = text->capacity - text->filled;
    GrB_Info info = wf_layer_read(text->file.top, text->buffer + text->filled, room, &got);
    text->filled += got;
    text->ended = got < room;
    return info;
}

/* Turns each carriage return that ends a line by itself into a newline. Those of "\r\n" and "\r\r\n" stay, so
 * the last two bytes wait for the next read. */
static void settle_line_ends(wf_text *text) {
    char *b = text->buffer;
    if (text->ended && text->filled && b[text->filled - 1] == '\x1A')
        b[text->filled - 1] = '\n'; /* DOS's end mark */
    memset(b + text->filled, 0, WF_TEXT_PADDING + 1);
    size_t end = text->ended ? text->filled : WF_MAX(text->filled, text->settled + 2) - 2;
    if (end > text->settled && wf_holds_byte(b + text->settled, '\r', end - text->settled))
        for (size_t k = text->settled; k < end; k++) {
            bool alone = (b[k] == '\r') & (b[k + 1] != '\n') & ((b[k + 1] != '\r') | (b[k + 2] != '\n'));
            b[k] = (char)(alone ? '\n' : b[k]);
        }
    if (text->ended && end && b[end - 1] != '\n') b[end++] = '\n';
    text->settled = end;
}

static GrB_Info set_capacity(wf_text *text, size_t capacity) {
    char *buffer = wf_resize(text->buffer, capacity + WF_TEXT_PADDING + 1, 1);
    if (!buffer) return GrB_OUT_OF_MEMORY;
    text->at = text->end = text->buffer = buffer;
    text->capacity = capacity;
    return GrB_SUCCESS;
}

GrB_Info wf_text_fill(wf_text *text) {
    if (text->ended) return GrB_SUCCESS;
    size_t consumed = (size_t)(text->at - text->buffer), whole = (size_t)(text->end - text->at);
    text->filled -= consumed;
    text->settled -= consumed;
    memmove(text->buffer, text->at, text->filled);
    text->at = text->end = text->buffer;
    for (;;) {
        bool quoted = whole > text->filled / 2; /* only a quote keeps many whole lines from being consumed */
        if (text->filled > text->max_line)
            return wf_text_fail(text, text->at + (quoted ? 0 : whole),
                                "the line is longer than the limit of %zu MiB%s", text->max_line >> 20,
                                quoted ? "; is a quote left open?" : "");
        if (text->filled > text->capacity / 2)
            WF_RETURN_IF_FAILED(
                set_capacity(text, WF_MIN(2 * text->capacity, text->max_line + text->window)));
        GrB_Info info = read_more(text);
        if (info < GrB_SUCCESS) return wf_text_place(text, text->buffer + text->filled, info);
        settle_line_ends(text);
        const char *last = text->settled ? memrchr(text->buffer, '\n', text->settled) : NULL;
        text->end = last ? last + 1 : text->buffer;
        if (text->ended || (size_t)(text->end - text->at) > whole) return GrB_SUCCESS;
    }
}

GrB_Info wf_text_start(wf_text *text, const char *encoding, size_t window) {
    const char *marked = marked_encoding(wf_file_head(&text->file));
    bool any_order = encoding && wf_span_among(wf_span_of(encoding), "utf-16 utf16 utf-32 utf32");
    text->encoding = !encoding || (any_order && marked) ? marked : encoding;
    text->line = 1;
    text->max_line = WF_MAX_LIST_LINE;
    text->window = WF_MAX(window, WF_SAMPLE_SIZE + 4 * LONGEST_CHARACTER);
    if (text->encoding && !wf_span_among(wf_span_of(text->encoding), "utf-8 utf8")) {
        text->converter = iconv_open("UTF-8", text->encoding);
        text->converts = (intptr_t)text->converter != -1;
        if (!text->converts)
            return weft_fail(GrB_INVALID_VALUE, "unknown encoding %s; `iconv -l` lists them",
                             wf_quote(wf_span_of(text->encoding)).text);
        text->raw = wf_alloc(RAW_SIZE, 1);
        if (!text->raw) return GrB_OUT_OF_MEMORY;
    } else if (wf_file_is_plain(&text->file)) {
        text->window = WF_MIN(text->window, (size_t)(text->file.origin.end - text->file.origin.start) + 64);
    }
    WF_RETURN_IF_FAILED(set_capacity(text, text->window));
    WF_RETURN_IF_FAILED(wf_text_fill(text));
    while (wf_span_starts((wf_span){text->at, (size_t)(text->end - text->at)}, "\xEF\xBB\xBF"))
        text->at += 3;
    return GrB_SUCCESS;
}

void wf_text_close(wf_text *text) {
    if (text->converts) iconv_close(text->converter);
    wf_file_close(&text->file);
    wf_free(text->buffer);
    wf_free(text->raw);
}

void wf_text_consume(wf_text *text, const char *to) {
    text->line += wf_count_lines(text->at, to);
    text->at = to;
}

GrB_Info wf_text_skip(wf_text *text, const char *comments) {
    for (;;) {
        if (text->at == text->end) WF_RETURN_IF_FAILED(wf_text_fill(text));
        if (text->at == text->end) return GrB_SUCCESS;
        char first = *wf_skip_blanks(text->at);
        if (first != '\n' && !wf_span_has(wf_span_of(comments), first)) return GrB_SUCCESS;
        wf_text_consume(text, wf_after_line(text->at));
    }
}

wf_span wf_text_sample(const wf_text *text) {
    size_t size = (size_t)(text->end - text->at);
    if (size <= WF_SAMPLE_SIZE) return (wf_span){text->at, size};
    const char *last = memrchr(text->at, '\n', WF_SAMPLE_SIZE);
    return (wf_span){text->at, (size_t)((last ? last + 1 : wf_after_line(text->at)) - text->at)};
}

/* ---- Parts ---- */

int64_t wf_text_remaining(const wf_text *text) {
    if (!wf_file_is_plain(&text->file) || text->converts) return -1;
    const wf_origin *origin = &text->file.origin;
    return origin->end - origin->offset + WF_MAX(text->buffer + text->filled - text->at, 0);
}

/* Moves *offset on to the start of a line: after a newline, or after a carriage return that surely is alone.
 */
static GrB_Info find_line_start(wf_origin origin, int64_t first, int64_t *offset) {
    char block[4096], before = '\0';
    if (*offset <= first) return GrB_SUCCESS;
    origin.offset = --*offset;
    for (size_t got = 1; got;) {
        WF_RETURN_IF_FAILED(wf_layer_read(&origin.layer, block, sizeof block, &got));
        for (size_t k = 0; k < got; before = block[k++], ++*offset)
            if (before == '\n' || (before == '\r' && block[k] != '\r' && block[k] != '\n'))
                return GrB_SUCCESS;
    }
    return GrB_SUCCESS;
}

GrB_Info wf_text_divide(wf_text *text, int part, int parts) {
    wf_origin *origin = &text->file.origin;
    int64_t size = wf_text_remaining(text), first = origin->end - size;
    int64_t begin = first + wf_split(size, part, parts), end = first + wf_split(size, part + 1, parts);
    WF_RETURN_IF_FAILED(find_line_start(*origin, first, &begin));
    WF_RETURN_IF_FAILED(find_line_start(*origin, first, &end));
    origin->start = origin->offset = begin;
    origin->end = end;
    text->skipped = begin - first;
    text->at = text->end = text->buffer;
    text->filled = text->settled = 0;
    text->ended = false;
    return wf_text_fill(text);
}
