/* Cuts a reader's next stretch of input into pieces, and runs the format over them. */
#include "io/graph/pile.h"

#include "base/parallel.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { RECORDS_PER_PIECE = 1 << 14 };

bool wf_piece_fail(wf_piece *piece, const char *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(piece->cause, sizeof piece->cause, format, arguments);
    va_end(arguments);
    piece->failure = GrB_INVALID_VALUE;
    piece->failed_at = where;
    return false;
}

wf_number wf_number_of(wf_span text, double real) {
    wf_number number = {real, 0, real == floor(real)};
    if (fabs(real) >= 0x1p53)
        number.is_whole = wf_parse_signed(text, &number.whole);
    else if (number.is_whole)
        number.whole = (int64_t)real;
    return number;
}

bool wf_take_weight(const wf_reader *reader, wf_piece *piece, wf_number number, wf_weight *weight) {
    if (reader->type == GrB_INT64) {
        weight->whole = number.whole;
        return number.is_whole || wf_piece_revise(piece, WF_AS_REALS);
    }
    weight->real = number.real;
    return fabs(number.real) < 0x1p53 || !number.is_whole || !reader->type || reader->reals ||
           wf_piece_revise(piece, WF_AS_INTEGERS);
}

static void retype(wf_reader *reader, wf_revision revision) {
    bool whole = revision == WF_AS_INTEGERS;
    if (reader->pile) whole &= wf_pile_retype(reader->pile, whole ? GrB_INT64 : GrB_FP64);
    reader->reals = !whole;
    reader->type = whole ? GrB_INT64 : GrB_FP64;
}

GrB_Info wf_take_edge(wf_reader *reader, uint64_t source, uint64_t target, wf_number number) {
    wf_weight weight;
    for (wf_piece piece; !wf_take_weight(reader, &piece, number, &weight);)
        retype(reader, piece.revision);
    return wf_pile_add(reader->pile, source, target, &weight);
}

/* A piece's arrays share one block, which `sources` owns. A sized input lists no vertices. */
static GrB_Info make_room(const wf_reader *reader, wf_piece *piece, int64_t edges) {
    if (piece->sources && edges <= piece->capacity) return GrB_SUCCESS;
    edges += edges / 8;
    wf_free(piece->sources);
    piece->capacity = 0;
    piece->sources =
        wf_alloc((size_t)edges, (size_t)(2 + !reader->sized + !!reader->type) * sizeof(uint64_t));
    if (!piece->sources) return GrB_OUT_OF_MEMORY;
    piece->targets = piece->sources + edges;
    piece->vertices = piece->targets + edges;
    piece->weights = reader->type ? (wf_weight *)(piece->vertices + (reader->sized ? 0 : edges)) : NULL;
    piece->capacity = edges;
    return GrB_SUCCESS;
}

static void drop_loops(wf_piece *piece, bool keep_vertices) {
    int64_t kept = 0;
    for (int64_t k = 0; k < piece->count; k++) {
        if (piece->sources[k] == piece->targets[k]) {
            if (keep_vertices) piece->vertices[piece->vertex_count++] = piece->sources[k];
            continue;
        }
        piece->sources[kept] = piece->sources[k];
        piece->targets[kept] = piece->targets[k];
        if (piece->weights) piece->weights[kept] = piece->weights[k];
        kept++;
    }
    piece->count = kept;
}

static void parse_text(wf_reader *reader, wf_piece *piece) {
    const char *end = piece->end;
    piece->records = 0;
    piece->lines = wf_count_lines(piece->begin, end);
    if (make_room(reader, piece, reader->lists ? end - piece->begin : 2 * piece->lines) != GrB_SUCCESS) {
        wf_piece_fail(piece, piece->begin, "%s", weft_last_error());
        piece->failure = GrB_OUT_OF_MEMORY;
        return;
    }
    reader->parse(reader, piece);
    piece->lines -= wf_count_lines(piece->end, end);
}

static void parse_piece(void *context, int64_t task, int thread) {
    (void)thread;
    wf_reader *reader = context;
    wf_piece *piece = &reader->pieces[task];
    piece->count = piece->vertex_count = 0;
    piece->failure = GrB_SUCCESS;
    piece->revision = WF_UNREVISED;
    memset(piece->tallies, 0, sizeof piece->tallies);
    if (piece->begin)
        parse_text(reader, piece);
    else
        reader->parse(reader, piece);

    uint64_t bits = 0, others = 0;
    for (int64_t k = 0; k < piece->count; k++) {
        uint64_t difference = piece->sources[k] ^ piece->targets[k];
        bits |= piece->sources[k] | piece->targets[k];
        others += (difference | (0 - difference)) >> 63; /* SSE2 has no 64-bit comparison */
    }
    piece->id_bits = bits;
    piece->loops = reader->bipartite ? 0 : (uint64_t)piece->count - others;
    if (piece->loops && wf_reader_drops_loops(reader)) drop_loops(piece, !reader->sized);
}

static void count_piece(void *context, int64_t task, int thread) {
    (void)thread;
    wf_reader *reader = context;
    reader->pieces[task].records = reader->count(&reader->pieces[task]);
}

static void run_pieces(wf_reader *reader, int64_t count, wf_task_body body) {
    wf_run_tasks((int)WF_MIN(count, wf_settings.threads), count, body, reader);
}

static void add_totals(wf_reader *reader, const wf_piece *piece) {
    reader->records += piece->records;
    reader->loops += piece->loops;
    for (size_t t = 0; t < sizeof piece->tallies / sizeof *piece->tallies; t++)
        reader->tallies[t] += piece->tallies[t];
}

static GrB_Info generate_batch(wf_reader *reader, int64_t *count) {
    uint64_t next = reader->first_record + reader->records;
    for (*count = 0; *count < reader->max_pieces && next < reader->end_record; ++*count) {
        wf_piece *piece = &reader->pieces[*count];
        piece->first_record = next;
        piece->records = WF_MIN(reader->end_record - next, RECORDS_PER_PIECE);
        next += piece->records;
        WF_RETURN_IF_FAILED(make_room(reader, piece, (int64_t)piece->records));
    }
    if (*count == 0) return GrB_NO_VALUE;
    run_pieces(reader, *count, parse_piece);
    for (int64_t p = 0; p < *count; p++)
        add_totals(reader, &reader->pieces[p]);
    return GrB_SUCCESS;
}

static void cut_window(wf_reader *reader, int64_t *count) {
    const char *begin = reader->text.at, *end = reader->text.end, *at = begin;
    int64_t size = end - begin;
    bool serial = reader->labelled || (reader->quotes && wf_holds_byte(begin, '"', (size_t)size));
    int64_t parts = serial ? 1 : WF_MIN(size / (4 * wf_settings.grain) + 1, reader->max_pieces);
    *count = 0;
    for (int64_t part = 1; at < end; part++) {
        wf_piece *piece = &reader->pieces[(*count)++];
        const char *last = WF_MAX(begin + wf_split(size, part, parts) - 1, at);
        piece->begin = at;
        piece->end = at = (const char *)memchr(last, '\n', (size_t)(end - last)) + 1;
        piece->first_record = reader->records;
    }
    if (!reader->count) return;
    run_pieces(reader, *count, count_piece);
    for (int64_t p = 1; p < *count; p++)
        reader->pieces[p].first_record = reader->pieces[p - 1].first_record + reader->pieces[p - 1].records;
}

/* Changes how the file is read, and the edges so far to match. The error text holds the cause. */
static GrB_Info revise(wf_reader *reader, wf_revision revision) {
    wf_pile *pile = reader->pile;
    if (revision == WF_AS_INTEGERS || revision == WF_AS_REALS) {
        retype(reader, revision);
        return GrB_SUCCESS;
    }
    if (!pile)
        return weft_fail(GrB_INVALID_VALUE, "%s; %s", weft_last_error(),
                         revision == WF_AS_LABELS ? "if the names are text, give --format labels"
                                                  : "give --directed or --undirected");
    if (revision == WF_AS_LABELS) {
        wf_bytes_printf(&reader->warnings, "%s, so all names are read as text\n", weft_last_error());
        reader->labelled = true;
        return wf_pile_spell_ids(pile, reader->dictionaries, reader->bipartite);
    }
    reader->symmetric = false;
    return wf_pile_mirror(pile, NULL);
}

/* Takes the pieces in order, so that the failure reported is the file's first. GrB_NO_VALUE asks for the
 * batch to be read again. */
static GrB_Info accept_pieces(wf_reader *reader, int64_t count) {
    uint64_t records = reader->records;
    for (int64_t p = 0; p < count; p++) {
        wf_piece *piece = &reader->pieces[p];
        if (!reader->count && records + piece->records > reader->promised) {
            piece->first_record = records; /* now it can tell which line is one too many */
            parse_piece(reader, p, 0);
        }
        records += piece->records;
        if (piece->failure) wf_text_fail(&reader->text, piece->failed_at, "%s", piece->cause);
        if (piece->revision) {
            WF_RETURN_IF_FAILED(revise(reader, piece->revision));
            return GrB_NO_VALUE;
        }
        WF_RETURN_IF_FAILED(piece->failure);
    }
    for (int64_t p = 0; p < count; p++) {
        add_totals(reader, &reader->pieces[p]);
        reader->text.line += reader->pieces[p].lines;
        reader->text.at = reader->pieces[p].end;
    }
    return GrB_SUCCESS;
}

GrB_Info wf_reader_finish(wf_reader *reader) {
    if (reader->finished || reader->divided) return GrB_NO_VALUE;
    reader->finished = true;
    uint64_t least = reader->promised == WF_NO_PROMISE ? reader->stated : reader->promised;
    if (reader->records < least && !wf_reader_allows_cut(reader))
        return wf_text_fail(&reader->text, NULL, "the file is cut off: %llu %s promised, %llu found%s",
                            (unsigned long long)least, reader->record, (unsigned long long)reader->records,
                            reader->format == WEFT_FORMAT_METIS ? ""
                                                                : "; if that is on purpose, give --partial");
    if (reader->finish) WF_RETURN_IF_FAILED(reader->finish(reader));
    return GrB_NO_VALUE;
}

static GrB_Info parse_batch(wf_reader *reader, int64_t *count) {
    wf_text *text = &reader->text;
    bool first_batch = !reader->pieces->begin;
    if (!first_batch || text->at == text->end) WF_RETURN_IF_FAILED(wf_text_fill(text));
    if (text->at == text->end) return wf_reader_finish(reader);
    for (;;) {
        cut_window(reader, count);
        run_pieces(reader, *count, parse_piece);
        GrB_Info info = accept_pieces(reader, *count);
        if (info != GrB_NO_VALUE) return info;
    }
}

GrB_Info wf_reader_next(wf_reader *reader, const wf_piece **pieces, int64_t *count) {
    if (reader->companion) {
        GrB_Info info = parse_batch(reader->companion, count);
        *pieces = reader->companion->pieces;
        if (info != GrB_NO_VALUE) return info;
        wf_reader_close(&reader->companion);
    }
    *pieces = reader->pieces;
    return reader->format == WEFT_FORMAT_GENERATOR ? generate_batch(reader, count)
                                                   : parse_batch(reader, count);
}

GrB_Info wf_reader_divide(wf_reader *reader, int part, int parts) {
    if (parts == 1) return GrB_SUCCESS;
    if (reader->format == WEFT_FORMAT_GENERATOR) {
        int64_t total = (int64_t)reader->end_record;
        reader->first_record = (uint64_t)wf_split(total, part, parts);
        reader->end_record = (uint64_t)wf_split(total, part + 1, parts);
        reader->divided = true;
        return GrB_SUCCESS;
    }
    reader->divided = reader->divisible && !reader->labelled && reader->text.file.path &&
                      wf_text_remaining(&reader->text) >= 0;
    if (!reader->divided) return GrB_SUCCESS;
    if (part > 0) wf_reader_close(&reader->companion);
    return wf_text_divide(&reader->text, part, parts);
}

double wf_reader_progress(const wf_reader *reader) {
    if (reader->format != WEFT_FORMAT_GENERATOR) return wf_file_progress(&reader->text.file);
    uint64_t total = reader->end_record - reader->first_record;
    return total ? (double)reader->records / (double)total : 1;
}
