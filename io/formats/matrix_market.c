/* Reads Matrix Market: coordinate and array, matrices and vectors. */
#include "io/graph/load.h"

#include "base/parallel.h"

enum { BANNER_LINES = 16 };
enum { ARRAY_ZEROS, SKEW_DIAGONALS, UPPER, LOWER }; /* among the tallies */

typedef struct {
    bool vector, array, pattern, whole, imaginary, hermitian, triangular, skew, drop_zeros;
} banner;

const char *wf_find_banner(wf_span sample) {
    const char *line = sample.text, *end = line + sample.size;
    for (int k = 0; k < BANNER_LINES && line < end; line = wf_after_line(line)) {
        const char *at = line;
        wf_span word = wf_next_word(&at);
        k += word.size > 0;
        if (word.size && wf_is_digit(*word.text)) break;
        size_t marks = strspn(word.text, "%\"");
        if (marks && wf_span_starts((wf_span){word.text + marks, word.size - marks}, "MatrixMarket"))
            return line;
    }
    return NULL;
}

static bool is_zero(const banner *b, wf_weight w) {
    return b->whole ? w.whole == 0 : w.real == 0;
}

static bool add_entry(const banner *b, wf_piece *piece, const char *where, uint64_t i, uint64_t j,
                      wf_weight w) {
    if (b->drop_zeros && is_zero(b, w)) return true;
    wf_piece_add(piece, i, j, w);
    piece->tallies[UPPER] += i < j;
    piece->tallies[LOWER] += i > j;
    if (!b->skew) return true;
    if (i == j) {
        piece->tallies[SKEW_DIAGONALS] += !is_zero(b, w);
        return true;
    }
    if (b->whole && w.whole == INT64_MIN)
        return wf_piece_fail(piece, where, "the value's negative is past 64 bits");
    wf_piece_add(piece, j, i, b->whole ? (wf_weight){.whole = -w.whole} : (wf_weight){.real = -w.real});
    return true;
}

static bool holds_no_entry(const char *line) {
    char first = *wf_skip_blanks(line);
    return first == '\n' || first == '%';
}

static void parse_coordinates(wf_reader *reader, wf_piece *piece) {
    const banner *b = reader->state;
    for (const char *at = piece->begin; at < piece->end;) {
        const char *line = at;
        if (holds_no_entry(line)) {
            at = wf_after_line(line);
            continue;
        }
        uint64_t i, j = 0;
        wf_weight w = {0};
        if (!wf_count_record(reader, piece, line) || !wf_read_index(piece, &at, "row", reader->nrows, &i) ||
            (!b->vector && !wf_read_index(piece, &at, "column", reader->ncols, &j)) ||
            (!b->pattern && !wf_read_weight(piece, &at, b->whole, &w)) || !wf_read_line_end(piece, &at) ||
            !add_entry(b, piece, line, i, j, w))
            return;
    }
}

static uint64_t count_values(const wf_piece *piece) {
    uint64_t count = 0;
    for (const char *at = piece->begin; at < piece->end; at = wf_after_line(at))
        if (!holds_no_entry(at)) count += (uint64_t)wf_count_words(at);
    return count;
}

/* An array lists its columns in turn; a triangular one starts each at the diagonal, or below it if skew. */
static uint64_t first_row_of(const banner *b, uint64_t column) {
    return b->triangular ? column + b->skew : 0;
}

static uint64_t values_before(const banner *b, uint64_t nrows, uint64_t column) {
    return b->triangular ? column * (nrows - b->skew) - column * (column - 1) / 2 : column * nrows;
}

static void parse_array(wf_reader *reader, wf_piece *piece) {
    const banner *b = reader->state;
    /* A binary search for the column of the piece's first value. */
    uint64_t j = 0;
    for (uint64_t step = WF_MAX_DIMENSION; step; step /= 2)
        if (j + step < reader->ncols && values_before(b, reader->nrows, j + step) <= piece->first_record)
            j += step;
    uint64_t i = first_row_of(b, j) + piece->first_record - values_before(b, reader->nrows, j);
    for (const char *at = piece->begin; at < piece->end; at = wf_after_line(at)) {
        if (holds_no_entry(at)) continue;
        while (*wf_skip_blanks(at) != '\n') {
            wf_weight w;
            if (!wf_count_record(reader, piece, at) || !wf_read_weight(piece, &at, b->whole, &w) ||
                !add_entry(b, piece, at, i, j, w))
                return;
            piece->tallies[ARRAY_ZEROS] += !b->drop_zeros && is_zero(b, w);
            if (++i == reader->nrows) i = first_row_of(b, ++j);
        }
    }
}

static GrB_Info note_oddities(wf_reader *reader) {
    const banner *b = reader->state;
    reader->both_triangles = b->triangular && reader->tallies[UPPER] && reader->tallies[LOWER];
    if (reader->tallies[SKEW_DIAGONALS])
        wf_warn(reader, NULL,
                "a skew-symmetric matrix should have a zero diagonal; this one is kept as written");
    if (reader->tallies[ARRAY_ZEROS])
        wf_warn(reader, NULL, "an array stores every position, so its %llu zeros are entries too",
                (unsigned long long)reader->tallies[ARRAY_ZEROS]);
    return GrB_SUCCESS;
}

/* ---- Complex values are wider than a piece's weights, and are read on one thread ---- */

typedef struct {
    wf_reader *reader;
    wf_piece line;
    uint64_t place[2]; /* the row and column of an array's next value */
} complex_reading;

static GrB_Info add_complex_entry(void *context, const char *at) {
    complex_reading *c = context;
    wf_reader *reader = c->reader;
    wf_piece *line = &c->line;
    uint64_t *place = c->place;
    const banner *b = reader->state;
    uint64_t i = place[0], j = place[1];
    wf_weight parts[2];
    if (!wf_count_record(reader, line, at) ||
        (!b->array && !wf_read_index(line, &at, "row", reader->nrows, &i)) ||
        (!b->array && !b->vector && !wf_read_index(line, &at, "column", reader->ncols, &j)) ||
        !wf_read_weight(line, &at, false, &parts[0]) || !wf_read_weight(line, &at, false, &parts[1]) ||
        !wf_read_line_end(line, &at))
        return weft_fail(GrB_INVALID_VALUE, "%s", line->cause);
    if (b->array && ++place[0] == reader->nrows) place[0] = first_row_of(b, ++place[1]);
    if (b->drop_zeros && parts[0].real == 0 && parts[1].real == 0) return GrB_SUCCESS;
    reader->tallies[UPPER] += i < j;
    reader->tallies[LOWER] += i > j;
    WF_RETURN_IF_FAILED(wf_pile_add(reader->pile, i, j, parts));
    if (!b->triangular || reader->symmetric || i == j) return GrB_SUCCESS;
    if (b->skew) parts[0].real = -parts[0].real;
    parts[1].real = -parts[1].real;
    return wf_pile_add(reader->pile, j, i, parts);
}

static GrB_Info load_complex(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    complex_reading c = {reader, .place = {first_row_of(reader->state, 0), 0}};
    WF_RETURN_IF_FAILED(wf_read_lines(reader, "%", add_complex_entry, &c));
    reader->records = c.line.records;
    WF_RETURN_IF_FAILED(wf_reader_finish(reader));
    return wf_name_vertices(loading);
}

static GrB_Info read_banner(wf_reader *reader, banner *b) {
    static const char *const choices[] = {"matrix vector", "coordinate array",
                                          "real double integer unsigned-integer pattern complex",
                                          "general symmetric skew-symmetric hermitian"};
    wf_text *text = &reader->text;
    const char *at = wf_find_banner(wf_text_sample(text));
    if (!at)
        return wf_text_fail(
            text, text->at,
            "the %%%%MatrixMarket banner is missing; for a plain edge list, give --format edges");
    wf_text_consume(text, at);
    wf_span words[4], first = wf_next_word(&at);
    wf_bytes_printf(&reader->description, "Matrix Market");
    for (int k = 0; k < 4; k++) {
        words[k] = wf_next_word(&at);
        if (!wf_span_among(words[k], choices[k]))
            return wf_text_fail(text, at, "the banner has %s where one of these belongs, after a space: %s",
                                wf_quote(words[k].size || k ? words[k] : first).text, choices[k]);
        if (k) wf_bytes_printf(&reader->description, "%s", k == 1 ? ", " : " ");
        for (size_t c = 0; k && c < words[k].size; c++)
            wf_bytes_put(&reader->description, wf_lower(words[k].text[c]));
    }
    *b = (banner){.vector = wf_span_among(words[0], "vector"),
                  .array = wf_span_among(words[1], "array"),
                  .pattern = wf_span_among(words[2], "pattern"),
                  .whole = wf_span_ends(words[2], "integer"),
                  .triangular = !wf_span_among(words[3], "general"),
                  .skew = wf_span_among(words[3], "skew-symmetric")};
    b->imaginary = wf_span_among(words[2], "complex");
    b->hermitian = wf_span_among(words[3], "hermitian");
    if (b->imaginary) WF_RETURN_IF_FAILED(wf_text_place(text, at, wf_check_complex(reader)));
    if (b->array && b->pattern) return wf_text_fail(text, at, "an array cannot be a pattern");
    wf_text_consume(text, wf_after_line(at));
    return GrB_SUCCESS;
}

static GrB_Info read_sizes(wf_reader *reader, const banner *b) {
    wf_text *text = &reader->text;
    WF_RETURN_IF_FAILED(wf_text_skip(text, "%"));
    if (text->at == text->end) return wf_text_fail(text, NULL, "the file ends before its size line");
    uint64_t sizes[3] = {0};
    int expected = 3 - b->vector - b->array;
    if (wf_read_numbers(text->at, sizes, 3) != expected)
        return wf_text_fail(text, text->at,
                            "the size line should be whole numbers with spaces between: rows%s%s",
                            b->vector ? "" : " columns", b->array ? "" : " entries");
    uint64_t nrows = sizes[0], ncols = b->vector ? 1 : sizes[1], records = sizes[expected - 1];
    if (b->triangular && nrows != ncols)
        return wf_text_fail(text, text->at, "a symmetric matrix must be square");
    if (b->array) {
        bool too_many = __builtin_mul_overflow(nrows, ncols, &records);
        records = too_many ? UINT64_MAX : values_before(b, nrows, ncols);
    }
    /* A field takes at least a digit and a blank. */
    return wf_accept_sizes(reader, nrows, ncols, records, b->array ? 2 : 2 * (3 - b->vector - b->pattern));
}

GrB_Info wf_open_matrix_market(wf_reader *reader) {
    banner *b = reader->state = wf_alloc_zero(1, sizeof *b);
    if (!b) return GrB_OUT_OF_MEMORY;
    reader->record = "entries";
    WF_RETURN_IF_FAILED(read_banner(reader, b));
    WF_RETURN_IF_FAILED(read_sizes(reader, b));
    b->drop_zeros = b->array && (reader->options.drop_zeros || reader->options.ignore_weights);
    if (!b->array && reader->options.directed) b->triangular = b->skew = false;
    /* Where signs cannot matter, one triangle serves. */
    if (!b->array && (b->pattern || reader->options.ignore_weights)) b->skew = false;
    reader->symmetric =
        b->triangular && !b->skew && !(b->imaginary && b->hermitian && !reader->options.ignore_weights);
    reader->type = b->pattern ? NULL : b->imaginary ? GxB_FC64 : b->whole ? GrB_INT64 : GrB_FP64;
    reader->divisible = !b->array && !b->imaginary;
    reader->load = b->imaginary ? load_complex : NULL;
    reader->lists = b->array;
    reader->parse = b->array ? parse_array : parse_coordinates;
    reader->count = b->array ? count_values : NULL;
    reader->finish = note_oddities;
    return GrB_SUCCESS;
}
