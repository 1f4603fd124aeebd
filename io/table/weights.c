/* Chooses the column of weights, and reads a weight as spreadsheets spell it. */
#include "io/table/layout.h"

bool wf_parse_cell(const wf_table *table, wf_span cell, double *weight, const char **fault) {
    if (table->decimal != ',' && wf_parse_real(cell, weight)) return true;
    double by_comma;
    bool point = table->decimal != ',' && wf_parse_local_real(cell, '.', weight);
    bool comma = table->decimal != '.' && wf_parse_local_real(cell, ',', &by_comma);
    *fault = "has a comma that may mark decimals or thousands; --decimal settles it";
    if (point && comma && *weight != by_comma) return false;
    if (comma) *weight = by_comma;
    if (point || comma) return true;
    *fault = !wf_is_numeric(cell)     ? "is not a number"
             : table->decimal == ','  ? "does not have the decimal comma of the others"
             : wf_span_has(cell, ',') ? "does not have the decimal point of the others"
                                      : "is too large for a double";
    return false;
}

static bool has_attribute_weights(const wf_layout *l, int64_t column) {
    for (int r = l->first; l->table->separator == ' ' && r < l->sample.count; r++) {
        wf_span cell = wf_text_at(&l->sample, r, column);
        if (wf_span_starts(cell, "{") && wf_attribute_weight(cell).size) return true;
    }
    return false;
}

typedef enum { NO_WEIGHTS, TIMES, NUMBERS, HEADED, CERTAIN } likeness;

static likeness likeness_to_weights(const wf_layout *l, int64_t column) {
    const wf_profile *p = &l->profiles[column];
    const int64_t *ends = l->table->columns;
    if (column == ends[WF_SOURCE] || column == ends[WF_TARGET]) return NO_WEIGHTS;
    if (l->konect || l->reader->companion) return column == 2 && p->numbers ? CERTAIN : NO_WEIGHTS;
    if (wf_span_among(wf_heading(l, column), "weight weights") || has_attribute_weights(l, column))
        return CERTAIN;
    if (p->meaning == WF_MEANS_WEIGHT) return HEADED;
    if (p->meaning != WF_MEANS_NOTHING || p->text || !p->quantities || (p->serial && column == 0))
        return NO_WEIGHTS;
    return p->times ? TIMES : NUMBERS;
}

GrB_Info wf_choose_weights(wf_layout *l) {
    wf_table *table = l->table;
    likeness best = NO_WEIGHTS;
    int64_t column = -1, rival = -1;
    for (int64_t c = 0; c < l->judged; c++) {
        likeness found = likeness_to_weights(l, c);
        if (found == best && rival < 0) rival = c;
        if (found <= best) continue;
        best = found;
        column = c;
        rival = -1;
    }
    l->reader->weights_ignored = l->reader->options.ignore_weights && best > TIMES && !l->reader->deletions;
    if (best == NO_WEIGHTS || (l->reader->options.ignore_weights && !l->reader->deletions))
        return GrB_SUCCESS;
    long long source = table->columns[WF_SOURCE] + 1, target = table->columns[WF_TARGET] + 1;
    if (rival >= 0 && best != TIMES)
        return WF_REFUSE(l,
                         "columns %lld and %lld may each hold the weights; choose as with --columns "
                         "%lld,%lld,%lld, or read none with --columns %lld,%lld",
                         (long long)column + 1, (long long)rival + 1, source, target, (long long)rival + 1,
                         source, target);
    if (best == TIMES ||
        (best == NUMBERS && !l->profiles[column].fractions && column < WF_MIN(source, target) - 1))
        return WF_REFUSE(l,
                         "column %lld may hold %s rather than weights; --columns %lld,%lld leaves it out, "
                         "and --columns %lld,%lld,%lld takes it",
                         (long long)column + 1, best == TIMES ? "times" : "ids", source, target, source,
                         target, (long long)column + 1);
    table->columns[WF_WEIGHT] = column;
    table->attributes = has_attribute_weights(l, column);
    return GrB_SUCCESS;
}
