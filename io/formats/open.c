/* Opens a reader on the right format. */
#include "io/graph/reader.h"

#include "base/parallel.h"
#include "io/formats/binary.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

/* A piece's text, and the most that its text and its edges usually take together. */
enum { PIECE_SIZE = 1 << 17, PIECE_FOOTPRINT = 8 * PIECE_SIZE, MAX_PIECES = 128 };

void wf_warn(wf_reader *reader, const char *where, const char *format, ...) {
    char doubt[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(doubt, sizeof doubt, format, arguments);
    va_end(arguments);
    wf_bytes_printf(&reader->warnings, "%s", wf_bytes_text(&reader->text.file.name));
    if (where) wf_bytes_printf(&reader->warnings, ":%lld", (long long)wf_text_line_of(&reader->text, where));
    wf_bytes_printf(&reader->warnings, ": %s\n", doubt);
}

static GrB_Info check_options(const weft_load_options *o) {
    if ((unsigned)o->format >= WF_FORMATS || (unsigned)o->repeats > WEFT_REPEATS_LAST ||
        (unsigned)o->header > WEFT_HEADER_ABSENT)
        return weft_fail(GrB_INVALID_VALUE, "the format, repeats or header option is out of range");
    if (!strchr(",;\t| :", o->separator))
        return weft_fail(GrB_INVALID_VALUE,
                         "the separator must be a comma, a semicolon, a tab, a bar, a space or colons");
    if (!strchr(".,", o->decimal)) return weft_fail(GrB_INVALID_VALUE, "the decimal mark must be . or ,");
    if (o->directed && o->undirected)
        return weft_fail(GrB_INVALID_VALUE, "the options directed and undirected contradict each other");
    for (size_t k = 0; k < sizeof o->reserved / sizeof *o->reserved; k++)
        if (o->reserved[k] || o->reserved_flags[k % sizeof o->reserved_flags])
            return weft_fail(GrB_NOT_IMPLEMENTED, "a load option is newer than this library");
    return GrB_SUCCESS;
}

static GrB_Info new_reader(wf_reader **out, const weft_load_options *options) {
    wf_reader *reader = *out = wf_alloc_zero(1, sizeof *reader);
    if (!reader) return GrB_OUT_OF_MEMORY;
    if (options) reader->options = *options;
    reader->promised = WF_NO_PROMISE;
    reader->max_pieces = WF_MIN(8 * WF_MAX(wf_settings.threads, 1), MAX_PIECES);
    if (wf_settings.memory)
        reader->max_pieces = WF_MIN(reader->max_pieces, (int64_t)(wf_settings.memory / PIECE_FOOTPRINT) + 1);
    reader->pieces = wf_alloc_zero((size_t)reader->max_pieces, sizeof *reader->pieces);
    return reader->pieces ? check_options(&reader->options) : GrB_OUT_OF_MEMORY;
}

static GrB_Info start_text(wf_reader *reader) {
    return wf_text_start(&reader->text, reader->options.encoding, (size_t)reader->max_pieces * PIECE_SIZE);
}

/* Opens the other file of a Graphalytics pair, NAME.v and NAME.e; GrB_NO_VALUE if there is none. */
static GrB_Info open_sibling(wf_reader **sibling, const wf_reader *reader, const char *own, char other) {
    const wf_file *file = &reader->text.file;
    if (!file->path || !wf_span_equal(wf_extension(file->hint), wf_span_of(own))) return GrB_NO_VALUE;
    GrB_Info info;
    wf_bytes input = {0};
    wf_bytes_add(&input, file->path, strlen(file->path));
    if (file->member) wf_bytes_printf(&input, ":%s", file->member);
    WEFT_TRY(wf_bytes_status(&input));
    input.data[wf_without_compression((wf_span){input.data, input.size}).size - 1] = other;
    WEFT_TRY(new_reader(sibling, &reader->options));
    info = wf_file_open(&(*sibling)->text.file, wf_bytes_text(&input));
    bool absent = file->member ? info == GrB_INVALID_VALUE : info == WEFT_IO_ERROR && errno == ENOENT;
    if (absent) {
        wf_reader_close(sibling);
        info = GrB_NO_VALUE;
    }
done:
    wf_bytes_free(&input);
    return info;
}

/* Whichever file of a pair was named, makes the edges the reader and the vertices its companion. */
static GrB_Info pair_graphalytics(wf_reader **reader) {
    wf_reader *edges = NULL;
    GrB_Info info = open_sibling(&edges, *reader, "v", 'e');
    if (edges) {
        edges->companion = *reader;
        *reader = edges;
    } else if (info == GrB_NO_VALUE) {
        info = open_sibling(&(*reader)->companion, *reader, "e", 'v');
    }
    if (info != GrB_SUCCESS || !(*reader)->companion) return info;
    WF_RETURN_IF_FAILED(start_text((*reader)->companion));
    return wf_open_vertex_list((*reader)->companion);
}

static GrB_Info open_format(wf_reader *reader) {
    switch (reader->format) {
    case WEFT_FORMAT_MATRIX_MARKET: return wf_open_matrix_market(reader);
    case WEFT_FORMAT_DIMACS: return wf_open_dimacs(reader);
    case WEFT_FORMAT_METIS: return wf_open_metis(reader);
    case WEFT_FORMAT_ADJACENCY: return wf_open_adjacency(reader);
    case WEFT_FORMAT_PAJEK: return wf_open_pajek(reader);
    case WEFT_FORMAT_GRAPHML:
    case WEFT_FORMAT_GEXF: return wf_open_xml(reader);
    default: return wf_open_table(reader);
    }
}

static GrB_Info open_text(wf_reader *reader) {
    wf_text *text = &reader->text;
    WF_RETURN_IF_FAILED(start_text(reader));
    if (text->at == text->end && !reader->companion) return wf_text_fail(text, NULL, "the file is empty");
    reader->format = reader->options.format;
    if (reader->format == WEFT_FORMAT_AUTO) WF_RETURN_IF_FAILED(wf_detect_format(reader));
    weft_format format = reader->format;
    bool xml = format == WEFT_FORMAT_GRAPHML || format == WEFT_FORMAT_GEXF;
    bool lists =
        format == WEFT_FORMAT_METIS || format == WEFT_FORMAT_ADJACENCY || format == WEFT_FORMAT_PAJEK;
    if (!xml && !lists) text->max_line = WF_MAX_LINE;
    reader->bipartite = reader->options.bipartite && !reader->options.undirected;
    WF_RETURN_IF_FAILED(open_format(reader));
    if (reader->options.columns && (reader->sized || lists || reader->format == WEFT_FORMAT_MATRIX))
        wf_warn(reader, NULL, "--columns does not apply to the %s format", weft_format_name(reader->format));
    if (reader->sized || reader->labelled || reader->load) wf_reader_close(&reader->companion);
    if (reader->companion) wf_bytes_printf(&reader->description, ", vertices from the .v file");
    if (text->encoding) wf_bytes_printf(&reader->description, ", %s", text->encoding);
    wf_bytes_printf(&reader->description, "%s", wf_bytes_text(&text->file.packing));
    return GrB_SUCCESS;
}

GrB_Info wf_check_complex(const wf_reader *reader) {
    const weft_load_options *options = &reader->options;
    bool ordered = options->repeats == WEFT_REPEATS_MIN || options->repeats == WEFT_REPEATS_MAX;
    if (options->ignore_weights || (options->complex_values && !ordered)) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "the values are complex, and real weights are needed here");
}

GrB_Info wf_settle_direction(wf_reader *reader) {
    const weft_load_options *options = &reader->options;
    reader->symmetric = !reader->bipartite && (reader->symmetric || options->undirected);
    if (!reader->bipartite || !options->undirected || options->bipartite) return GrB_SUCCESS;
    return weft_fail(GrB_DIMENSION_MISMATCH,
                     "%s: its rows and columns are separate sets, so it is no undirected graph",
                     wf_bytes_text(&reader->text.file.name));
}

GrB_Info wf_reader_open(wf_reader **out, wf_input input, const weft_load_options *options) {
    WF_RETURN_IF_FAILED(new_reader(out, options));
    wf_reader *reader = *out;
    weft_format asked = reader->options.format;
    if (asked == WEFT_FORMAT_GENERATOR ||
        (!input.in_memory && wf_names_generator(input.name) && access(input.name, F_OK) != 0)) {
        WF_RETURN_IF_FAILED(wf_open_generator(reader, input.name));
    } else {
        wf_file *file = &reader->text.file;
        WF_RETURN_IF_FAILED(input.in_memory ? wf_file_open_memory(file, input.bytes, input.size, input.name)
                                            : wf_file_open(file, input.name));
        if (asked == WEFT_FORMAT_WEFT || (asked == WEFT_FORMAT_AUTO && wf_looks_binary(file))) {
            reader->format = WEFT_FORMAT_WEFT;
            reader->load = wf_read_binary;
            return GrB_SUCCESS;
        }
        if (asked == WEFT_FORMAT_NPZ || file->arrays) {
            reader->format = WEFT_FORMAT_NPZ;
            reader->load = wf_read_npz;
            return GrB_SUCCESS;
        }
        WF_RETURN_IF_FAILED(pair_graphalytics(out));
        WF_RETURN_IF_FAILED(open_text(reader = *out));
    }
    if (reader->options.ignore_weights && !reader->deletions) {
        reader->weights_ignored |= reader->type != NULL;
        reader->type = NULL;
    }
    return wf_settle_direction(reader);
}

void wf_reader_drop_buffers(wf_reader *reader) {
    for (int64_t p = 0; reader->pieces && p < reader->max_pieces; p++) {
        wf_free(reader->pieces[p].sources);
        reader->pieces[p].sources = NULL;
    }
    wf_free(reader->text.buffer);
    reader->text.at = reader->text.end = reader->text.buffer = NULL;
}

static void free_reader(wf_reader *reader) {
    if (!reader) return;
    wf_reader_drop_buffers(reader);
    wf_free(reader->pieces);
    wf_free(reader->state);
    wf_dictionary_free(&reader->dictionaries[0]);
    wf_dictionary_free(&reader->dictionaries[1]);
    wf_bytes_free(&reader->scratch);
    wf_bytes_free(&reader->headings[0]);
    wf_bytes_free(&reader->headings[1]);
    wf_bytes_free(&reader->description);
    wf_bytes_free(&reader->warnings);
    wf_text_close(&reader->text);
    wf_free(reader);
}

void wf_reader_close(wf_reader **reader) {
    int cause = errno;
    if (*reader) free_reader((*reader)->companion);
    free_reader(*reader);
    *reader = NULL;
    errno = cause;
}
