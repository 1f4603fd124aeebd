/* What a heading says of its column. The words are those of graphs and tables, and of no subject. */
#include "io/table/table.h"

enum { LONGEST = 64 };

/* Lower case, letters and digits only, and without a unit in brackets. */
static wf_span squeeze(char to[LONGEST], wf_span heading) {
    size_t size = 0;
    for (size_t k = 0; k < heading.size && size < LONGEST && !strchr("([", heading.text[k]); k++) {
        char c = wf_lower(heading.text[k]);
        if (wf_is_digit(c) || (c >= 'a' && c <= 'z') || c & 0x80) to[size++] = c;
    }
    return (wf_span){to, size};
}

/* Whether the heading's last word is this one, as "id" is of "user_id", "userId" and "userid". */
static bool ends_with_word(wf_span heading, const char *word) {
    if (heading.size <= strlen(word) || !wf_span_ends(heading, word)) return false;
    const char *start = heading.text + heading.size - strlen(word);
    return strchr("_ .-:", start[-1]) || (*start < 'a' && start[-1] >= 'a') ||
           (*heading.text >= 'a' && start - heading.text > 3);
}

wf_meaning wf_meaning_of(wf_span heading) {
    static const char *const words[WF_MEANS_NOTHING] = {
        [WF_MEANS_SOURCE] = "source src from origin sender",
        [WF_MEANS_TARGET] = "target tgt dst dest destination to receiver recipient",
        [WF_MEANS_WEIGHT] = "weight weights wt w value rating cost distance length capacity score strength",
        [WF_MEANS_NAME] = "node vertex name node1 node2 vertex1 vertex2 id1 id2",
        [WF_MEANS_KEY] = "id key",
        [WF_MEANS_ROW] = "unnamed0 unnamed01 index idx rowid rownum rownumber rowname rownames edge",
        [WF_MEANS_TIME] = "timestamp time date datetime year unixtime unixts ts epoch",
        [WF_MEANS_KIND] = "type label"};
    static const char *const suffixes[] = {"id", "name", "node", "vertex"};
    char letters[LONGEST];
    wf_span word = squeeze(letters, heading);
    for (size_t s = 0;; s++) {
        for (int meaning = 0; meaning < WF_MEANS_NOTHING; meaning++)
            if (wf_span_among(word, words[meaning]) && (meaning != WF_MEANS_WEIGHT || s == 0))
                return (wf_meaning)meaning;
        while (s < sizeof suffixes / sizeof *suffixes && !wf_span_ends(word, suffixes[s]))
            s++;
        if (s == sizeof suffixes / sizeof *suffixes) break;
        word.size -= strlen(suffixes[s]);
    }
    if (ends_with_word(heading, "weight") || ends_with_word(heading, "score")) return WF_MEANS_WEIGHT;
    if (ends_with_word(heading, "timestamp") || wf_span_ends(heading, "_date")) return WF_MEANS_TIME;
    return ends_with_word(heading, "id") ? WF_MEANS_NAME : WF_MEANS_NOTHING;
}

/* Whether two words differ only in that each has its mark at the same end. */
static bool differ_by(wf_span a, wf_span b, const char *a_mark, const char *b_mark) {
    if (a.size < strlen(a_mark) || a.size + strlen(b_mark) != b.size + strlen(a_mark)) return false;
    for (size_t leading = 0; leading < 2; leading++) {
        bool (*marked)(wf_span, const char *) = leading ? wf_span_starts : wf_span_ends;
        wf_span stem = {a.text + leading * strlen(a_mark), a.size - strlen(a_mark)};
        if (!marked(a, a_mark) || !marked(b, b_mark) ||
            !wf_span_equal(stem, (wf_span){b.text + leading * strlen(b_mark), stem.size}))
            continue;
        wf_meaning meaning = wf_meaning_of(stem); /* "start_time" and "end_time" are no vertices */
        return meaning != WF_MEANS_WEIGHT && meaning != WF_MEANS_TIME && (stem.size || !wf_is_digit(*a_mark));
    }
    return false;
}

wf_pairing wf_pairing_of(wf_span source, wf_span target) {
    static const char *const marks[][2] = {
        {"from", "to"},     {"source", "target"}, {"source", "destination"},
        {"source", "dest"}, {"source", "sink"},   {"src", "dst"},
        {"src", "dest"},    {"src", "tgt"},       {"origin", "destination"},
        {"origin", "dest"}, {"start", "end"},     {"row", "col"},
        {"row", "column"},  {"first", "second"},  {"1", "2"},
        {"0", "1"},         {"u", "v"},           {"i", "j"},
        {"a", "b"},         {"x", "y"},           {"s", "t"}};
    char letters[2][LONGEST];
    wf_span a = squeeze(letters[0], source), b = squeeze(letters[1], target);
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (differ_by(a, b, marks[k][0], marks[k][1]))
            return marks[k][0][1]              ? WF_PAIRED_BY_WORDS
                   : wf_is_digit(*marks[k][0]) ? WF_PAIRED_BY_DIGITS
                                               : WF_PAIRED_BY_LETTERS;
    return WF_UNPAIRED;
}
