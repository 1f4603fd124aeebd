/* Chooses the two columns that hold the ends of the edges. */
#include "io/table/layout.h"

/* The columns that may hold vertices, in order. */
typedef struct {
    int64_t columns[WF_JUDGED_COLUMNS];
    int count;
} candidates;

static GrB_Info take(wf_layout *l, int64_t source, int64_t target) {
    l->table->columns[WF_SOURCE] = source;
    l->table->columns[WF_TARGET] = target;
    return GrB_SUCCESS;
}

/* Gives two readings of the table, which each name a source and a target. */
static GrB_Info refuse(wf_layout *l, const char *doubt, int64_t a, int64_t b, int64_t c, int64_t d) {
    return WF_REFUSE(l,
                     "%s; choose the ends of the edges with --columns %lld,%lld or --columns %lld,%lld, and "
                     "add a third number for weights",
                     doubt, (long long)a + 1, (long long)b + 1, (long long)c + 1, (long long)d + 1);
}

static GrB_Info refuse_direction(wf_layout *l, int64_t first, int64_t second) {
    const weft_load_options *options = &l->reader->options;
    if (options->undirected || l->reader->bipartite || l->undirected) return take(l, first, second);
    return refuse(l, "the headings may put the targets first", second, first, first, second);
}

static bool is_row_number(const wf_layout *l, int64_t column) {
    return l->profiles[column].meaning == WF_MEANS_KEY || (l->profiles[column].serial && l->rows > 2);
}

/* Takes headings such as "u" and "v". One must be an end by its position too, so that "user,item,start,end"
 * keeps its first two. GrB_NO_VALUE if there are none. */
static GrB_Info take_pair(wf_layout *l, const candidates *c) {
    for (int i = 0; i < 2; i++)
        for (int j = i + 1; j < c->count; j++) {
            int64_t a = c->columns[i], b = c->columns[j];
            wf_pairing forward = wf_pairing_of(wf_heading(l, a), wf_heading(l, b)),
                       backward = wf_pairing_of(wf_heading(l, b), wf_heading(l, a));
            if (!forward && !backward) continue;
            if (i == 1 && !is_row_number(l, c->columns[0]))
                return refuse(l, "three columns may hold vertices", forward ? a : b, forward ? b : a,
                              c->columns[0], a);
            if (backward == WF_PAIRED_BY_LETTERS) return refuse_direction(l, a, b);
            return forward ? take(l, a, b) : take(l, b, a);
        }
    return GrB_NO_VALUE;
}

/* Looks past the sampled rows, since a list may well start with a spanning tree. */
static bool goes_on_rising(const wf_layout *l, int64_t column, double last) {
    const wf_span text = wf_text_sample(&l->reader->text);
    const char *end = text.text + text.size;
    double number;
    for (wf_row row = l->sample.rows[l->sample.count - 1]; row.end < end;) {
        row = wf_split_row(row.end, end, row.separator, &(bool){false});
        if (!wf_parse_real(wf_cell_of(&row, column).span, &number)) continue;
        if (number <= last) return false;
        last = number;
    }
    return true;
}

/* Whether the rows may be "NUMBER SOURCE TARGET" as well as "SOURCE TARGET WEIGHT". Row numbers count up from
 * 0 or 1 or, in a long table from which rows were taken, at least rise. So do the sources of a weighted path,
 * which is read as one: there each row leads to the next. */
static bool may_number_rows(const wf_layout *l, int64_t a, int64_t b, int64_t c) {
    enum { LONG_TABLE = 8 };
    const wf_profile *third = &l->profiles[c];
    if (l->rows < 2 || l->reader->options.format == WEFT_FORMAT_EDGES || third->times || !third->filled ||
        third->ones == third->filled)
        return false;
    bool counts = true, path = true, loops = false;
    double number, last = -1;
    for (int r = l->first; r < l->sample.count; r++, last = number) {
        uint64_t id;
        wf_span own = wf_text_at(&l->sample, r, a), second = wf_text_at(&l->sample, r, b);
        wf_cell end = wf_cell_of(&l->sample.rows[r], c);
        bool vertex = third->text ? !wf_span_starts(end.span, "{") : wf_cell_id(end, &id);
        if (!vertex || !wf_parse_real(own, &number) || number <= last) return false;
        counts &= number == last + 1 || (r == l->first && number == 1);
        loops |= wf_span_equal(own, second);
        path &= r + 1 == l->sample.count || wf_span_equal(second, wf_text_at(&l->sample, r + 1, a));
    }
    return (counts || l->rows >= LONG_TABLE) && (loops || (!path && l->rows > 2)) &&
           goes_on_rising(l, a, last);
}

/* Refuses the first two of three columns if the third may be an end in place of one of them. */
static GrB_Info check_third(wf_layout *l, int64_t a, int64_t b, int64_t c) {
    const wf_profile *first = &l->profiles[a], *second = &l->profiles[b], *third = &l->profiles[c];
    if (first->times && !second->times) return refuse(l, "the first column seems to hold times", b, c, a, b);
    bool counted = l->header < 0
                       ? may_number_rows(l, a, b, c)
                       : first->serial && first->meaning == WF_MEANS_NOTHING &&
                             (l->rows > 2 || wf_span_among(wf_heading(l, a), "n no nr num number row i x #"));
    if (first->meaning == WF_MEANS_KEY || counted)
        return refuse(l, "the first column may number the rows", b, c, a, b);
    bool named = first->meaning <= WF_MEANS_NAME && second->meaning <= WF_MEANS_NAME;
    bool plain = named || (!first->text && !second->text) || wf_columns_share(l, a, b);
    bool like_first = third->text == first->text && !third->fractions;
    if (second->text && like_first && !named && !wf_columns_share(l, a, b) && wf_columns_share(l, a, c))
        return refuse(l, "the middle column may name a relation, as in Cytoscape's SIF", a, c, a, b);
    if (third->meaning > WF_MEANS_NAME && (!third->text || third->times || plain)) return GrB_SUCCESS;
    return refuse(l, "three columns may hold vertices", a, b, b, c);
}

static bool expects_partner(const wf_layout *l, int64_t column) {
    wf_span heading = wf_heading(l, column);
    wf_meaning meaning = l->profiles[column].meaning;
    return meaning <= WF_MEANS_TARGET ||
           (meaning == WF_MEANS_NAME && wf_is_digit(heading.text[heading.size - 1]));
}

/* Refuses an end that is more like the weights or times of a table that has lost a column. */
static GrB_Info check_ends(wf_layout *l, int64_t a, int64_t b) {
    bool as_text = l->reader->options.format == WEFT_FORMAT_LABELS;
    for (int k = 0; k < 2; k++) {
        const wf_profile *end = &l->profiles[k ? b : a], *other = &l->profiles[k ? a : b];
        const char *likeness =
            end->meaning == WF_MEANS_WEIGHT ? "is headed like weights"
            : end->meaning == WF_MEANS_TIME ? "is headed like times"
            : end->fractions && end->numbers == end->filled && !other->fractions && !as_text
                ? "has fractions like weights"
            : l->table->width == 2 && end->meaning == WF_MEANS_NOTHING && !end->text &&
                    expects_partner(l, k ? a : b)
                ? "has a heading unlike the other's"
                : NULL;
        if (likeness)
            return WF_REFUSE(l,
                             "column %lld %s, so a column of vertices is missing or out of place; if not, "
                             "give --columns %lld,%lld",
                             (long long)(k ? b : a) + 1, likeness, (long long)a + 1, (long long)b + 1);
    }
    bool backward = l->profiles[a].meaning == WF_MEANS_TARGET || l->profiles[b].meaning == WF_MEANS_SOURCE;
    return backward ? refuse_direction(l, a, b) : take(l, a, b);
}

static candidates find_candidates(const wf_layout *l, bool any_heading) {
    candidates found = {0};
    for (int64_t c = 0; c < l->judged; c++) {
        const wf_profile *p = &l->profiles[c];
        bool fits =
            p->meaning <= WF_MEANS_KEY ? p->meaning != WF_MEANS_WEIGHT : p->meaning == WF_MEANS_NOTHING;
        bool blank = !wf_heading(l, c).size && !p->filled && !wf_text_at(&l->sample, l->first, c).size;
        if ((fits || any_heading) && !blank) found.columns[found.count++] = c;
    }
    return found;
}

GrB_Info wf_choose_ends(wf_layout *l) {
    int64_t source = wf_column_meaning(&l->headings, WF_MEANS_SOURCE),
            target = wf_column_meaning(&l->headings, WF_MEANS_TARGET);
    if (source >= 0 && target >= 0) return take(l, source + l->shifted, target + l->shifted);
    if (l->konect || !l->rows || l->reader->companion) return take(l, 0, 1);
    if (wf_span_among(wf_extension(l->reader->text.file.hint), "sif") && l->table->width == 3)
        return take(l, 0, 2);
    candidates c = find_candidates(l, false);
    if (c.count < 2) {
        c = find_candidates(l, true);
        return c.count < 2 ? take(l, 0, 1) : check_ends(l, c.columns[0], c.columns[1]);
    }
    GrB_Info info = take_pair(l, &c);
    if (info != GrB_NO_VALUE) return info;
    const int64_t *at = c.columns;
    if (c.count > 2 && l->profiles[at[0]].meaning == WF_MEANS_KEY) {
        const wf_profile *second = &l->profiles[at[1]], *third = &l->profiles[at[2]];
        bool names = (second->meaning <= WF_MEANS_NAME && third->meaning <= WF_MEANS_NAME) ||
                     (second->text && third->text && wf_columns_share(l, at[1], at[2]));
        at += names && !wf_columns_share(l, at[0], at[0]);
    }
    if (at + 2 < c.columns + c.count) WF_RETURN_IF_FAILED(check_third(l, at[0], at[1], at[2]));
    if (c.count > 4 && l->profiles[at[0]].meaning == WF_MEANS_NOTHING && !l->reader->stated &&
        l->sample.agreeing >= l->rows)
        return refuse(l, "nothing tells which of the many columns hold vertices", at[0], at[1], at[1], at[2]);
    return check_ends(l, at[0], at[1]);
}
