#include "io/table/cells.h"

#include "io/source/number.h"

static bool is_padding(char c, char separator) {
    return wf_is_blank(c) && (c != separator || c == ' ');
}

/* Drops blanks from both ends, and the invisible characters that pasting and joining files leave. */
static wf_span trim(wf_span span) {
    static const char *const invisible[] = {"\xC2\xA0", "\xEF\xBB\xBF", "\xE2\x80\x8B"};
    for (size_t before = SIZE_MAX; span.size && span.size < before;) {
        before = span.size;
        if (wf_is_blank(span.text[0])) span = (wf_span){span.text + 1, span.size - 1};
        if (span.size && wf_is_blank(span.text[span.size - 1])) span.size--;
        if (!span.size || !((span.text[0] | span.text[span.size - 1]) & 0x80)) continue;
        for (size_t k = 0; k < sizeof invisible / sizeof *invisible; k++) {
            size_t size = strlen(invisible[k]);
            if (wf_span_starts(span, invisible[k])) span = (wf_span){span.text + size, span.size - size};
            if (wf_span_ends(span, invisible[k])) span.size -= size;
        }
    }
    return span;
}

static bool ends_cell(const char *at, char separator) {
    return *at == '\n' || (*at == separator && (separator != ':' || at[1] == ':')) ||
           (separator == ' ' && wf_is_blank(*at));
}

/* Where a quoted cell's separator is; NULL if it is not one, as in: "Weird Al" Yankovic. */
static const char *take_quoted(wf_cursor *cursor, const char *open, wf_cell *cell) {
    const char *close = open + 1;
    while ((close = memchr(close, '"', (size_t)(cursor->end - close))) && close[1] == '"')
        close += 2;
    cursor->open_quote = !close;
    if (!close) return NULL;
    const char *after = close + 1;
    while (cursor->separator != ' ' && is_padding(*after, cursor->separator))
        after++;
    *cell = (wf_cell){{open + 1, (size_t)(close - open - 1)}, true};
    return ends_cell(after, cursor->separator) ? after : NULL;
}

bool wf_next_cell(wf_cursor *cursor, wf_cell *cell) {
    if (cursor->done) return false;
    const char separator = cursor->separator, *start = cursor->at;
    while (is_padding(*start, separator))
        start++;
    bool later_word = separator == ' ' && cursor->count >= 2;
    if (separator == ' ' && (*start == '\n' || (later_word && *start == '#'))) {
        cursor->at = wf_after_line(start);
        cursor->done = true;
        return false;
    }
    const char *end = *start == '"' ? take_quoted(cursor, start, cell) : NULL;
    if (!end) {
        char stop = (char)(later_word && *start == '{' ? '\n' : separator);
        for (end = start; !ends_cell(end, stop);)
            end++;
        *cell = (wf_cell){trim((wf_span){start, (size_t)(end - start)}), false};
    }
    cursor->done = *end == '\n' || cursor->open_quote;
    cursor->at = cursor->open_quote ? wf_after_line(end) : end + 1 + (*end == ':');
    cursor->count++;
    return true;
}

/* What a spreadsheet leaves of a failed formula. Its row is damaged, and must not pass for a comment. */
static bool is_sheet_error(const char *text) {
    if (*text != '#') return false;
    wf_span word = {text, strcspn(text, " \t,;|\r\n")};
    return wf_span_among(word, "#n/a #ref! #div/0! #value! #name? #num! #null! #spill! #calc!");
}

bool wf_is_numeric(wf_span span) {
    double value;
    return wf_is_real(span) || wf_parse_local_real(span, '.', &value) ||
           wf_parse_local_real(span, ',', &value);
}

bool wf_cell_id(wf_cell cell, uint64_t *id) {
    wf_span span = cell.span;
    if (wf_is_plain_number(span)) return wf_parse_digits(span, id);
    /* pandas writes "7.0", and NumPy "7.000000000000000000e+00". Other spellings may be codes, such as "1E5",
     * or have lost digits, such as "1.2e+11". */
    if (cell.quoted || span.size < 3 || !wf_is_digit(span.text[0])) return false;
    bool pandas = wf_span_ends(span, ".0") && wf_is_plain_number((wf_span){span.text, span.size - 2});
    bool numpy = span.size > 20 && span.text[1] == '.' && wf_span_has(span, '+');
    return (pandas || numpy) && wf_parse_unsigned(span, id);
}

bool wf_is_missing(wf_span span) {
    return !span.size || wf_span_among(span, "na n/a nan null none - ?") || is_sheet_error(span.text);
}

bool wf_is_comment(const char *line, char separator, bool tags) {
    while (is_padding(*line, separator))
        line++;
    if ((*line != '#' && *line != '%') || is_sheet_error(line)) return false;
    if ((separator == ' ' && !tags) || wf_is_blank(line[1]) || line[1] == *line) return true;
    if (separator == ' ') return wf_count_words(line) < 2;
    return !memchr(line, separator, (size_t)(wf_after_line(line) - line));
}

wf_span wf_attribute_weight(wf_span attributes) {
    static const char key[] = "'weight':";
    const char *at = memmem(attributes.text, attributes.size, key, strlen(key));
    const char *end = attributes.text + attributes.size;
    if (!at) return (wf_span){end, 0};
    const char *start = at += strlen(key);
    for (; at < end && !strchr(",})", *at); at++)
        if (*at == '(') start = at + 1; /* np.float64(2.5) */
    return trim((wf_span){start, (size_t)(at - start)});
}

/* Whether a spreadsheet could run it, or it would pass for such a text after its guard, an apostrophe. */
static bool needs_guard(wf_span label) {
    size_t at = 0;
    while (at < label.size && (label.text[at] == '\'' || label.text[at] == ' '))
        at++;
    return at < label.size && label.text[at] && strchr("=+-@\t\r\n", label.text[at]) && !wf_is_real(label);
}

void wf_add_label(wf_bytes *to, wf_cell cell, char separator, bool backslashes) {
    wf_span span = cell.span;
    if (span.size && *span.text == '\'' && (separator == ',' || separator == ';')) {
        wf_span rest = {span.text + 1, span.size - 1};
        if (needs_guard(rest)) span = rest;
    }
    char *out = wf_bytes_room(to, span.size);
    if (!out) return;
    for (size_t k = 0; k < span.size; k++) {
        char c = span.text[k], next = (char)(k + 1 < span.size ? span.text[k + 1] : '\0');
        if (c == '\r') continue; /* only ever part of a line's end */
        k += cell.quoted && c == '"';
        if (backslashes && c == '\\' && next && strchr("tnr\\", next)) {
            c = (char)(next == 't' ? '\t' : next == '\\' ? '\\' : '\n');
            k++;
        }
        *out++ = c;
    }
    to->size = (size_t)(out - to->data);
}

static bool needs_quotes(wf_span label, weft_format format) {
    const char *special = format == WEFT_FORMAT_TSV   ? ""
                          : format == WEFT_FORMAT_CSV ? ",;|\"\t\r\n"
                                                      : " ,;|\"\t\r\n";
    uint64_t id;
    if (!label.size) return format == WEFT_FORMAT_EDGES;
    if (strchr("\"#%{", label.text[0]) || trim(label).size != label.size) return true;
    for (size_t k = 0; *special && k < label.size; k++)
        if (strchr(special, label.text[k])) return true;
    /* Bare, "1.0" would be read as the id 1. */
    return !wf_is_plain_number(label) && wf_parse_unsigned(label, &id);
}

void wf_add_cell(wf_bytes *to, wf_span label, weft_format format) {
    char *out = wf_bytes_room(to, 2 * label.size + 3);
    if (!out) return;
    /* Most labels start with a letter, and have nothing that any format treats specially. */
    bool plain = label.size && wf_is_letter(*label.text) && label.text[label.size - 1] > ' ';
    for (size_t k = 0; k < label.size; k++) {
        unsigned char c = (unsigned char)(out[k] = label.text[k]);
        plain &= (c > ',' || (c == ' ' && format != WEFT_FORMAT_EDGES)) & (c != ';') & (c != '|') &
                 (c != '\\') & (c < 0x80);
    }
    to->size += plain ? label.size : 0;
    if (plain) return;
    bool quoted = needs_quotes(label, format);
    if (quoted) *out++ = '"';
    if (format == WEFT_FORMAT_CSV && needs_guard(label)) *out++ = '\'';
    for (size_t k = 0; k < label.size; k++) {
        char c = label.text[k];
        if (quoted && c == '"') *out++ = '"';
        if (format == WEFT_FORMAT_TSV && (c == '\t' || c == '\n' || c == '\r' || c == '\\')) {
            *out++ = '\\';
            c = (char)(c == '\t' ? 't' : c == '\n' ? 'n' : c == '\r' ? 'r' : c);
        }
        *out++ = c;
    }
    if (quoted) *out++ = '"';
    to->size = (size_t)(out - to->data);
}
