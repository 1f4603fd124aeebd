/* What the comments above a table say about it: SNAP's, KONECT's and Weft's own. */
#include "io/table/layout.h"

static const char *body_of(const char *comment) {
    return comment + strspn(comment, "#% \t");
}

/* The count that starts `text`, in which commas may group the thousands; or 0. */
static uint64_t leading_count(const char *text) {
    char digits[WEFT_NUMBER_SIZE];
    size_t size = 0;
    uint64_t count;
    for (; size < sizeof digits && wf_is_digit(*text); text++) {
        digits[size++] = *text;
        text += text[1] == ',' && strspn(text + 2, "0123456789") == 3;
    }
    return wf_parse_digits((wf_span){digits, size}, &count) ? count : 0;
}

/* The M of "Nodes: N Edges: M" or of "Edges: M", in any case and spacing; or 0. */
static uint64_t stated_edges(const char *line) {
    const char *body = body_of(line);
    wf_span comment = {body, (size_t)(wf_after_line(body) - body)};
    bool sizes = wf_span_starts(comment, "edges");
    uint64_t edges = 0;
    for (wf_span rest = comment; rest.size; rest.text++, rest.size--) {
        sizes |= wf_span_starts(rest, "nodes") || wf_span_starts(rest, "vertices");
        if (edges || !wf_span_starts(rest, "edges")) continue;
        const char *after = wf_skip_blanks(rest.text + strlen("edges"));
        if (*after == ':' || *after == '=') edges = leading_count(wf_skip_blanks(after + 1));
    }
    return sizes ? edges : 0;
}

/* KONECT's "% sym unweighted"; false for any other comment. */
static bool read_konect_kind(wf_reader *reader, const char *line, const char *at) {
    wf_span kind = wf_next_word(&at);
    if (wf_span_among(kind, "bip") && !reader->bipartite)
        wf_warn(reader, line,
                "the file says that its columns are separate sets, but equal ids are read as one vertex");
    if (wf_span_among(kind, "sym") && !reader->options.undirected)
        wf_warn(reader, line, "the file says that it is undirected; --undirected reads it so");
    return wf_span_among(kind, "bip sym asym");
}

/* The M of KONECT's "% M ROWS COLUMNS", or 0. Without the kind above it, only "% M N N" is sure enough. */
static uint64_t konect_edges(const char *at, bool after_kind) {
    uint64_t sizes[3];
    if (after_kind) return wf_parse_digits(wf_next_word(&at), sizes) ? sizes[0] : 0;
    return wf_read_numbers(at, sizes, 3) == 3 && sizes[1] == sizes[2] ? sizes[0] : 0;
}

static void read_comment_header(wf_layout *l, const char *at) {
    wf_comment_header found = {.columns = {-1, -1, -1}};
    for (wf_span word; (word = wf_next_word(&at)).size; found.count++) {
        wf_meaning meaning = wf_meaning_of(word);
        if (meaning == WF_MEANS_NOTHING || meaning == WF_MEANS_NAME) return; /* prose, perhaps */
        if (meaning <= WF_MEANS_WEIGHT) found.columns[meaning] = found.count;
    }
    if (found.columns[WF_SOURCE] >= 0 && found.columns[WF_TARGET] >= 0) l->commented = found;
}

/* `after_kind` tells whether the last comment was KONECT's first, and is set for the next. */
static void read_comment(wf_layout *l, const char *line, bool *after_kind) {
    const char *body = body_of(line);
    uint64_t edges = stated_edges(line);
    if (!edges && *line == '%') edges = konect_edges(body, *after_kind);
    if (edges) l->table->expected_records = edges;
    *after_kind = *line == '%' && read_konect_kind(l->reader, line, body);
    read_comment_header(l, body);
    size_t own = strlen("# source target");
    l->own_edge_list =
        !strncmp(line, "# source target", own) && (line[own] == '\n' || wf_is_blank(line[own]));
}

/* Whatever the separator turns out to be: "#tag,x" may be an edge. */
static bool is_comment(const char *line) {
    for (const char *separator = ",;\t|"; *separator; separator++)
        if (!wf_is_comment(line, *separator)) return (*line == '#' || *line == '%') && stated_edges(line) > 0;
    return true;
}

GrB_Info wf_read_preamble(wf_layout *l) {
    wf_text *text = &l->reader->text;
    for (bool after_kind = false;; wf_text_consume(text, wf_after_line(text->at))) {
        WF_RETURN_IF_FAILED(wf_text_skip(text, ""));
        if (text->at == text->end) return GrB_SUCCESS;
        const char *line = wf_skip_blanks(text->at), *hint = line + (*line == '"');
        if (wf_span_starts((wf_span){hint, (size_t)(text->end - hint)}, "sep=") && hint[4] &&
            strchr(",;\t|", hint[4])) {
            if (!l->table->separator) l->table->separator = hint[4];
            continue;
        }
        if (!is_comment(line)) return GrB_SUCCESS;
        read_comment(l, line, &after_kind);
    }
}

void wf_check_comment_header(const wf_layout *l) {
    const int64_t *named = l->commented.columns, *read = l->table->columns;
    if (!l->commented.count || l->header >= 0 || l->first == l->sample.count) return;
    bool same = named[WF_SOURCE] == read[WF_SOURCE] && named[WF_TARGET] == read[WF_TARGET];
    bool reversed = named[WF_SOURCE] == read[WF_TARGET] && named[WF_TARGET] == read[WF_SOURCE];
    if (l->commented.count > l->table->width)
        wf_warn(l->reader, NULL, "a comment names %lld columns, but the lines have %lld; is one missing?",
                (long long)l->commented.count, (long long)l->table->width);
    else if (!same && !(reversed && l->reader->options.undirected))
        wf_warn(l->reader, NULL,
                "a comment puts the sources in column %lld and the targets in column %lld, but they are read "
                "from %lld and %lld; --columns settles it",
                (long long)named[WF_SOURCE] + 1, (long long)named[WF_TARGET] + 1,
                (long long)read[WF_SOURCE] + 1, (long long)read[WF_TARGET] + 1);
}
