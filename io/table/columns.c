/* Chooses a table's columns from its headings and first rows, and says where that is in doubt. */
#include "io/table/layout.h"

#include "base/parallel.h"

enum { MAX_SEARCHED_COLUMNS = 64 };

/* What the sampled edges hold in a column. */
typedef struct {
    int filled, numeric, fractions;
} contents;

static contents contents_of(const wf_layout *l, int64_t column) {
    contents found = {0};
    for (int r = l->first; r < l->sample.count; r++) {
        uint64_t id;
        wf_cell cell = wf_cell_at(&l->sample, r, column);
        bool numeric = wf_is_numeric(cell.span);
        found.filled += cell.span.size > 0;
        found.numeric += numeric;
        found.fractions +=
            numeric && !wf_cell_id(cell, &id) && (wf_span_has(cell.span, '.') || wf_span_has(cell.span, ','));
    }
    return found;
}

static wf_meaning meaning_at(const wf_layout *l, int64_t column) {
    return wf_meaning_of(wf_heading(l, column));
}

static const char *header_line(const wf_layout *l) {
    return l->sample.rows[l->header].start;
}

static bool has_direction(const wf_layout *l) {
    return !l->reader->options.undirected;
}

/* The first column from `column` on that has no role yet and is not empty, or -1. */
static int64_t next_free_column(const wf_layout *l, int64_t column) {
    const int64_t *taken = l->table->columns;
    for (; column < WF_MIN(l->table->width, MAX_SEARCHED_COLUMNS); column++) {
        if (column == taken[WF_SOURCE] || column == taken[WF_TARGET] || column == taken[WF_WEIGHT]) continue;
        /* A first column without a heading holds the row numbers of pandas or R. */
        if (l->header >= 0 ? wf_heading(l, column).size > 0 : contents_of(l, column).filled > 0)
            return column;
    }
    return -1;
}

/* The same, but passes over a heading such as "id" or "time" if one such as "user" follows. */
static int64_t next_name_column(const wf_layout *l, int64_t from) {
    int64_t first = next_free_column(l, from), column = first;
    while (column >= 0 && meaning_at(l, column) == WF_MEANS_OTHER)
        column = next_free_column(l, column + 1);
    bool has_target = column >= 0 && (from > 0 || meaning_at(l, column + 1) == WF_MEANS_NAME);
    return has_target && meaning_at(l, column) == WF_MEANS_NAME ? column : first;
}

/* ---- The two ends ---- */

static void take_ends_by_position(wf_layout *l) {
    int64_t *columns = l->table->columns;
    if (l->table->width < 3) columns[WF_WEIGHT] = -1;
    columns[WF_SOURCE] = columns[WF_TARGET] = -1;
    columns[WF_SOURCE] = next_name_column(l, 0);
    columns[WF_TARGET] = next_name_column(l, columns[WF_SOURCE] + 1);
    if (columns[WF_TARGET] >= 0) return;
    columns[WF_SOURCE] = 0;
    columns[WF_TARGET] = 1;
    columns[WF_WEIGHT] = -1;
}

/* Finds headings such as "u" and "v", the source first. One of them must be an end by its position too, so
 * that "user,item,start,end" keeps its first two. */
static wf_pairing find_pair(const wf_layout *l, int64_t pair[2]) {
    const int64_t *ends = l->table->columns, searched = WF_MIN(l->table->width, MAX_SEARCHED_COLUMNS);
    for (int end = WF_SOURCE; end <= WF_TARGET; end++)
        for (int64_t k = -1; k < searched; k++)
            for (int side = 0; side < 2; side++) {
                pair[side] = ends[end];
                pair[!side] = k < 0 ? ends[!end] : k;
                wf_pairing pairing = wf_pairing_of(wf_heading(l, pair[0]), wf_heading(l, pair[1]));
                if (pairing != WF_UNPAIRED) return pairing;
            }
    return WF_UNPAIRED;
}

static void warn_of_direction(const wf_layout *l) {
    const int64_t *ends = l->table->columns;
    if (!has_direction(l)) return;
    wf_warn(l->reader, header_line(l), "edges are read as going from %s to %s; --columns settles it",
            wf_quote(wf_heading(l, ends[WF_SOURCE])).text, wf_quote(wf_heading(l, ends[WF_TARGET])).text);
}

static void warn_of_choice(const wf_layout *l) {
    const int64_t *ends = l->table->columns;
    wf_warn(l->reader, NULL, "columns %lld and %lld of %lld are read as the edges; --columns chooses others",
            (long long)ends[WF_SOURCE] + 1, (long long)ends[WF_TARGET] + 1, (long long)l->table->width);
}

/* Moves the ends to a pair of headings; false if there is none. */
static bool take_paired_ends(wf_layout *l) {
    int64_t pair[2], *ends = l->table->columns;
    wf_pairing pairing = find_pair(l, pair);
    if (pairing == WF_UNPAIRED) return false;
    for (int end = WF_SOURCE; end <= WF_TARGET; end++) {
        bool displaced = ends[end] != pair[0] && ends[end] != pair[1];
        if (displaced && meaning_at(l, ends[end]) < WF_MEANS_OTHER) { /* as in "user,item1,item2" */
            warn_of_choice(l);
            return true;
        }
    }
    bool backward = pair[0] > pair[1];
    bool as_written = backward && (pairing == WF_PAIRED_BY_HABIT || pairing == WF_PAIRED_EITHER_WAY);
    ends[WF_SOURCE] = pair[as_written];
    ends[WF_TARGET] = pair[!as_written];
    if (pairing == WF_PAIRED_EITHER_WAY || (backward && pairing != WF_PAIRED_BY_WORDS)) warn_of_direction(l);
    return true;
}

static bool expects_a_partner(wf_span heading) {
    wf_meaning meaning = wf_meaning_of(heading);
    return meaning <= WF_MEANS_TARGET || wf_span_among(heading, "u v") ||
           (meaning == WF_MEANS_NAME && (wf_span_ends(heading, "1") || wf_span_ends(heading, "2")));
}

/* Why an end may be the weights of a table that has lost a column; NULL if nothing suggests it. */
static const char *likeness_to_weights(const wf_layout *l, int end) {
    const int64_t *ends = l->table->columns;
    wf_meaning meaning = meaning_at(l, ends[end]);
    contents held = contents_of(l, ends[end]);
    if (meaning == WF_MEANS_WEIGHT) return "is headed like weights";
    if (held.numeric < held.filled) return NULL;
    if (held.fractions && l->reader->format != WEFT_FORMAT_LABELS && !l->own_edge_list)
        return "has fractions like weights";
    bool unmatched = meaning == WF_MEANS_NOTHING && expects_a_partner(wf_heading(l, ends[!end]));
    return unmatched && l->table->width == 2 ? "its heading does not match the other's" : NULL;
}

/* Only a header such as "to,weight" leaves no doubt, and is refused. */
static GrB_Info report_lost_column(const wf_layout *l, int end, const char *likeness) {
    const int64_t *ends = l->table->columns;
    wf_span own = wf_heading(l, ends[end]), other = wf_heading(l, ends[!end]);
    wf_meaning partner = wf_meaning_of(other);
    contents held = contents_of(l, ends[end]);
    if (held.numeric == held.filled && wf_span_among(own, "weight weights") && partner <= WF_MEANS_TARGET)
        return wf_text_fail(&l->reader->text, header_line(l),
                            "the header has %s and %s, but the column of %s is missing; if these two are "
                            "the edges, give --columns %lld,%lld",
                            wf_quote(other).text, wf_quote(own).text,
                            partner == WF_MEANS_SOURCE ? "targets" : "sources",
                            (long long)ends[WF_SOURCE] + 1, (long long)ends[WF_TARGET] + 1);
    wf_warn(
        l->reader, NULL,
        "column %lld is read as vertices, but %s; is a column missing or out of place? --columns settles it",
        (long long)ends[end] + 1, likeness);
    return GrB_SUCCESS;
}

static GrB_Info check_positional_ends(wf_layout *l) {
    const int64_t *ends = l->table->columns;
    for (int end = WF_TARGET; end >= WF_SOURCE; end--) {
        const char *likeness = likeness_to_weights(l, end);
        if (likeness) return report_lost_column(l, end, likeness);
    }
    wf_meaning source = meaning_at(l, ends[WF_SOURCE]), target = meaning_at(l, ends[WF_TARGET]);
    bool odd_heading = source == WF_MEANS_OTHER || target == WF_MEANS_OTHER;
    bool named_end = source <= WF_MEANS_TARGET || target <= WF_MEANS_TARGET;
    bool passed_over = l->header >= 0 && !named_end &&
                       (wf_column_meaning(&l->sample, l->header, WF_MEANS_SOURCE) >= 0 ||
                        wf_column_meaning(&l->sample, l->header, WF_MEANS_TARGET) >= 0);
    bool more = next_free_column(l, 0) >= 0;
    /* Two columns after the target are usual, as for a weight and a time. More put the choice in doubt. */
    if (passed_over || (odd_heading && (more || named_end)) || next_free_column(l, ends[WF_TARGET] + 3) >= 0)
        warn_of_choice(l);
    else if (source == WF_MEANS_TARGET || target == WF_MEANS_SOURCE)
        warn_of_direction(l);
    return GrB_SUCCESS;
}

/* ---- The weights ---- */

static void guess_later_weights(wf_layout *l, int64_t column) {
    wf_table *table = l->table;
    const char *line = l->sample.rows[l->first].start;
    wf_span example = wf_cell_at(&l->sample, l->first, column).span;
    contents held = contents_of(l, column);
    if (table->separator == ' ' && wf_span_starts(example, "{")) {
        for (int r = l->first; r < l->sample.count; r++)
            table->attributes |= wf_attribute_weight(wf_cell_at(&l->sample, r, column).span).size > 0;
        if (table->attributes) table->columns[WF_WEIGHT] = column;
    } else if (held.numeric && 2 * held.numeric >= held.filled && meaning_at(l, column) != WF_MEANS_OTHER) {
        table->columns[WF_WEIGHT] = column;
    } else if (!held.filled && meaning_at(l, column) != WF_MEANS_OTHER) {
        wf_warn(l->reader, line, "column %lld is empty, so the edges have no weights", (long long)column + 1);
    } else if (meaning_at(l, column) != WF_MEANS_OTHER) {
        wf_warn(l->reader, line,
                "column %lld holds text such as %s, so the edges have no weights; --columns chooses others",
                (long long)column + 1, wf_quote(example).text);
    }
}

/* Numbers before the ends are as often a row's own number as its weight, so only "w" is taken. */
static void guess_earlier_weights(wf_layout *l, int64_t last_end) {
    int64_t *columns = l->table->columns;
    for (int64_t c = next_free_column(l, 0); c >= 0 && c < last_end; c = next_free_column(l, c + 1)) {
        contents held = contents_of(l, c);
        if (!held.numeric || held.numeric < held.filled || meaning_at(l, c) != WF_MEANS_NOTHING) continue;
        if (wf_span_among(wf_heading(l, c), "w"))
            columns[WF_WEIGHT] = c;
        else
            wf_warn(l->reader, header_line(l),
                    "the numbers under %s are not read; if they are weights, give --columns %lld,%lld,%lld",
                    wf_quote(wf_heading(l, c)).text, (long long)columns[WF_SOURCE] + 1,
                    (long long)columns[WF_TARGET] + 1, (long long)c + 1);
        return;
    }
}

static void guess_weights(wf_layout *l) {
    const int64_t *columns = l->table->columns;
    int64_t last_end = WF_MAX(columns[WF_SOURCE], columns[WF_TARGET]),
            next = next_free_column(l, last_end + 1);
    if (l->first == l->sample.count) return;
    if (next >= 0) guess_later_weights(l, next);
    if (columns[WF_WEIGHT] < 0 && l->header >= 0) guess_earlier_weights(l, last_end);
}

GrB_Info wf_guess_columns(wf_layout *l) {
    int64_t *columns = l->table->columns;
    for (int role = 0; l->header >= 0 && role < WF_ROLES; role++)
        columns[role] = wf_column_meaning(&l->sample, l->header, (wf_meaning)role);
    if (columns[WF_SOURCE] < 0 || columns[WF_TARGET] < 0) {
        take_ends_by_position(l);
        if (l->header < 0 || !take_paired_ends(l)) WF_RETURN_IF_FAILED(check_positional_ends(l));
    }
    if (columns[WF_WEIGHT] < 0 && !l->reader->options.ignore_weights) guess_weights(l);
    return GrB_SUCCESS;
}
