/* What the comments above a table say about it: SNAP's, KONECT's and Weft's own. */
#include "io/table/layout.h"

enum { KEPT_COMMENTS = 1 << 16 };

static const char *body_of(const char *comment) {
    return comment + strspn(comment, "#% \t");
}

/* The next run of letters or of digits, in which commas may group thousands; empty at the line's end. */
static wf_span next_term(const char **at) {
    while (**at != '\n' && !wf_is_digit(**at) && !wf_is_letter(**at))
        ++*at;
    const char *start = *at;
    while (wf_is_digit(*start) ? wf_is_digit(**at) || (**at == ',' && strspn(*at + 1, "0123456789") == 3)
                               : wf_is_letter(**at))
        ++*at;
    return (wf_span){start, (size_t)(*at - start)};
}

/* The M of "Nodes: N Edges: M" or of "Edges: M", in any case and spacing; or 0. */
static uint64_t stated_edges(const char *at) {
    wf_span term = next_term(&at);
    for (bool sizes = wf_span_among(term, "edges"); term.size; term = next_term(&at)) {
        double count;
        sizes |= wf_span_among(term, "nodes vertices");
        if (sizes && wf_span_among(term, "edges") && strchr(":=", *wf_skip_blanks(at)))
            return wf_parse_local_real(next_term(&at), '.', &count) && count < 0x1p53 ? (uint64_t)count : 0;
    }
    return 0;
}

/* What the comments have said so far. */
typedef struct {
    bool after_kind; /* the last was KONECT's first */
    bool directed, undirected;
} statements;

static void read_direction(wf_layout *l, statements *said, const char *at) {
    for (wf_span before = {0}, term; (term = next_term(&at)).size; before = term) {
        l->table->counts_pairs |= wf_span_among(term, "undirected unordered");
        if (!wf_span_among(term, "directed undirected")) continue;
        const char *rest = at;
        bool denied = wf_span_among(before, "not non") ||
                      (strchr(":=", *wf_skip_blanks(at)) && wf_span_among(next_term(&rest), "false no 0"));
        /* The first word on the matter stands, as in "Undirected graph, made from a directed one". */
        if (said->directed || said->undirected) continue;
        said->undirected = wf_span_among(term, "undirected") != denied;
        said->directed = !said->undirected;
    }
}

/* KONECT starts with "% sym unweighted" or the like, and then "% EDGES ROWS COLUMNS". */
static void read_konect(wf_layout *l, statements *said, const char *body) {
    wf_reader *reader = l->reader;
    uint64_t sizes[3];
    const char *at = body;
    wf_span first = wf_next_word(&at);
    if (said->after_kind ? wf_parse_digits(first, sizes)
                         : wf_read_numbers(body, sizes, 3) == 3 && sizes[1] == sizes[2])
        reader->stated = sizes[0];
    said->after_kind = wf_span_among(first, "bip sym asym");
    if (!said->after_kind) return;
    l->konect = true;
    said->undirected = wf_span_among(first, "sym");
    said->directed = !said->undirected;
    reader->bipartite |= wf_span_among(first, "bip");
    reader->deletions = wf_span_among(wf_next_word(&at), "dynamic");
}

/* Whatever the separator turns out to be: "#tag,x" may be an edge. */
static bool is_comment(const wf_layout *l, const char *line) {
    for (const char *separator = ",;\t| "; *separator; separator++)
        if (!wf_is_comment(line, *separator, l->table->tags))
            return strchr("#%", *line) && stated_edges(line) > 0;
    return true;
}

GrB_Info wf_read_preamble(wf_layout *l) {
    wf_text *text = &l->reader->text;
    for (statements said = {0};; wf_text_consume(text, wf_after_line(text->at))) {
        l->undirected = said.undirected;
        WF_RETURN_IF_FAILED(wf_text_skip(text, ""));
        if (text->at == text->end) break;
        const char *line = wf_skip_blanks(text->at), *hint = line + (*line == '"');
        if (wf_span_starts((wf_span){hint, (size_t)(text->end - hint)}, "sep=") && hint[4] &&
            strchr(",;\t|", hint[4])) {
            if (!l->table->separator) l->table->separator = hint[4];
            continue;
        }
        if (!is_comment(l, line)) break;
        size_t size = (size_t)(wf_after_line(line) - line), own = strlen("# source target");
        if (l->comments.size + size < KEPT_COMMENTS) wf_bytes_add(&l->comments, line, size);
        if (stated_edges(line)) l->reader->stated = stated_edges(line);
        if (*line == '%') read_konect(l, &said, body_of(line));
        read_direction(l, &said, line);
        l->own_edge_list =
            !strncmp(line, "# source target", own) && (line[own] == '\n' || wf_is_blank(line[own]));
    }
    wf_bytes_text(&l->comments);
    return wf_bytes_status(&l->comments);
}

/* Whether a comment names the columns, as "# FromNodeId ToNodeId" does. Prose has other words, or more. */
static bool has_headings(const wf_layout *l, const wf_row *row) {
    bool all_known = wf_column_meaning(row, WF_MEANS_NOTHING) < 0;
    bool ends = wf_column_meaning(row, WF_MEANS_SOURCE) >= 0 && wf_column_meaning(row, WF_MEANS_TARGET) >= 0;
    if (row->cells != l->sample.width) return ends && all_known;
    wf_span first = wf_cell_of(row, 0).span, second = wf_cell_of(row, 1).span;
    return ends || (all_known && row->cells > 2) || wf_pairing_of(first, second) ||
           wf_pairing_of(second, first) == WF_PAIRED_BY_WORDS;
}

/* Whether a comment such as "#rain cat" is as wide as the edges, and has a name like theirs. */
static bool may_be_edge(const wf_layout *l, const char *line) {
    wf_row row = wf_split_row(line, wf_after_line(line), ' ', &(bool){false});
    if (wf_is_comment(line, ' ', true) || (l->rows && row.cells != l->sample.width)) return false;
    wf_span own[2] = {wf_cell_of(&row, 0).span, wf_cell_of(&row, 1).span};
    bool like = *own[1].text == *line || (!l->rows && row.cells < 4);
    for (int k = 4 * l->first; k < 4 * l->sample.count; k++) {
        wf_span name = wf_text_at(&l->sample, k / 4, k / 2 % 2);
        like |= wf_span_equal(own[k % 2], name) && !wf_is_numeric(name);
    }
    return like;
}

GrB_Info wf_review_comments(wf_layout *l, bool columns_chosen) {
    const char *first = wf_bytes_text(&l->comments), *end = first + l->comments.size;
    for (const char *line = first; line < end; line = wf_after_line(line)) {
        const char *body = body_of(line), *after = wf_after_line(body),
                   *mark = body + strcspn(body, ",;|\t\n");
        wf_row row = wf_split_row(body, after, *mark && *mark != '\n' ? *mark : ' ', &(bool){false});
        if (has_headings(l, &row)) {
            if (l->header < 0) l->headings = row;
        } else if (l->table->may_have_tags && may_be_edge(l, line)) {
            return wf_text_fail(&l->reader->text, NULL, WF_TAG_DOUBT, wf_quote_line(line).text);
        }
    }
    if (l->header >= 0 || !l->headings.cells) return GrB_SUCCESS;
    l->table->possible_header = false;
    if (columns_chosen || !l->rows || l->headings.cells <= l->sample.width) return GrB_SUCCESS;
    return WF_REFUSE(l,
                     "a comment names %lld columns, but the lines have %lld; if the first two are the edges, "
                     "give --columns 1,2",
                     (long long)l->headings.cells, (long long)l->sample.width);
}
