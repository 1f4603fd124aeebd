/* The fields and size lines that Matrix Market, DIMACS and METIS share. */
#include "io/graph/reader.h"

static const char *separator_advice(wf_span word) {
    bool other = wf_span_has(word, ',') || wf_span_has(word, ';');
    return other ? "; this format takes spaces between fields, and a point in decimals" : "";
}

bool wf_read_index_slowly(wf_piece *piece, const char **at, const char *what, uint64_t limit,
                          uint64_t *index) {
    wf_span word = wf_next_word(at);
    if (!word.size) return wf_piece_fail(piece, *at, "the line ends before its %s", what);
    if (wf_parse_unsigned(word, index) && --*index < limit) return true;
    return wf_piece_fail(piece, *at, "the %s %s is not a whole number from 1 to %llu%s", what,
                         wf_quote(word).text, (unsigned long long)limit, separator_advice(word));
}

bool wf_read_weight(wf_piece *piece, const char **at, bool whole, wf_weight *weight) {
    wf_span word = wf_next_word(at);
    if (whole ? wf_parse_signed(word, &weight->whole) : wf_parse_real(word, &weight->real)) return true;
    if (!word.size) return wf_piece_fail(piece, *at, "the line ends before its value");
    const char *fault = whole              ? "not a 64-bit integer"
                        : wf_is_real(word) ? "too large for a double"
                                           : "not a number";
    return wf_piece_fail(piece, *at, "the value %s is %s%s", wf_quote(word).text, fault,
                         separator_advice(word));
}

bool wf_read_line_end(wf_piece *piece, const char **at) {
    wf_span word = wf_next_word(at);
    if (word.size) return wf_piece_fail(piece, *at, "%s is one field too many", wf_quote(word).text);
    ++*at;
    return true;
}

bool wf_count_record(const wf_reader *reader, wf_piece *piece, const char *where) {
    if (piece->first_record + piece->records++ < reader->promised) return true;
    return wf_piece_fail(piece, where, "there are more than the %llu %s promised",
                         (unsigned long long)reader->promised, reader->record);
}

int wf_read_numbers(const char *at, uint64_t *numbers, int most) {
    for (int count = 0;; count++) {
        wf_span word = wf_next_word(&at);
        if (!word.size) return count;
        if (count == most || !wf_parse_digits(word, &numbers[count])) return -1;
    }
}

GrB_Info wf_accept_sizes(wf_reader *reader, GrB_Index nrows, GrB_Index ncols, uint64_t records,
                         int record_size) {
    wf_text *text = &reader->text;
    if (nrows > WF_MAX_DIMENSION || ncols > WF_MAX_DIMENSION || records > WF_MAX_DIMENSION)
        return wf_text_fail(text, text->at, "a declared size is past the limit of 2^60");
    /* A file that fits the window is soon read, and then the message can say how much was found. */
    int64_t remaining = text->ended || wf_reader_allows_cut(reader) ? -1 : wf_text_remaining(text);
    if (remaining >= 0 && records > (uint64_t)remaining / (uint64_t)record_size)
        return wf_text_fail(
            text, text->at, "the file is cut off: %llu %s promised, which %lld bytes cannot hold%s",
            (unsigned long long)records, reader->record, (long long)remaining,
            reader->format == WEFT_FORMAT_METIS ? "" : "; if that is on purpose, give --partial");
    reader->sized = true;
    reader->first_name = 1;
    reader->nrows = nrows;
    reader->ncols = ncols;
    reader->bipartite = nrows != ncols;
    reader->promised = records;
    wf_text_consume(text, wf_after_line(text->at));
    return GrB_SUCCESS;
}
