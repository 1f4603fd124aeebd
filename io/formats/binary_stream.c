#include "io/formats/binary_stream.h"

#include "matrix/object.h"

#include <math.h>
#include <unistd.h>

/* What one pass learns of the entries. */
typedef struct {
    int64_t count, nans; /* these leave out the loops that are dropped */
    wf_stored_entry first_nan, last;
    bool begun, unordered, any_false;
    uint64_t digest;
    uint64_t balance; /* the hashes above the diagonal less those below, so 0 for a symmetric matrix */
} survey;

struct wf_binary_stream {
    wf_reader *reader;
    wf_walk walk;
    uint64_t key; /* random, so that no file can be made to balance */
    survey whole, passed;
    GrB_Info failure;
};

static bool is_nan(GrB_Type type, uint64_t value) {
    union {
        uint64_t bits;
        double fp64;
        float fp32;
    } as = {value};
    return (type == GrB_FP64 && isnan(as.fp64)) || (type == GrB_FP32 && isnan(as.fp32));
}

static void note(survey *seen, const wf_binary_stream *s, const wf_stored_entry *e) {
    const bool below = e->col < e->row;
    uint64_t place = wf_mix(wf_mix(s->key ^ (below ? e->col : e->row)) ^ (below ? e->row : e->col));
    uint64_t hash = s->walk.header.flags & SYMMETRIC_VALUES ? wf_mix(place ^ e->value) : place;
    if (e->row != e->col) seen->balance += below ? -hash : hash;
    seen->digest = wf_mix(seen->digest ^ place ^ below) + e->value;
    seen->unordered |=
        seen->begun && (e->row == seen->last.row ? e->col <= seen->last.col : e->row < seen->last.row);
    seen->any_false |= e->value == 0;
    seen->last = *e;
    seen->begun = true;
}

static GrB_Info next_kept(wf_stored_entry *e, survey *seen, wf_binary_stream *s) {
    do {
        GrB_Info info = wf_walk_next(e, &s->walk);
        if (info != GrB_SUCCESS) return info;
        note(seen, s, e);
    } while (e->row == e->col && wf_reader_drops_loops(s->reader));
    if (is_nan(s->walk.sections.type, e->value) && seen->nans++ == 0) seen->first_nan = *e;
    seen->count++;
    return GrB_SUCCESS;
}

static GrB_Info survey_file(wf_binary_stream *s) {
    const wf_serial_header *h = &s->walk.header;
    wf_stored_entry e = {0};
    GrB_Info info = wf_walk_rewind(&s->walk);
    while (info == GrB_SUCCESS && !s->whole.unordered)
        info = next_kept(&e, &s->whole, s);
    WF_RETURN_IF_FAILED(info);
    if (s->whole.unordered) return GrB_NO_VALUE;
    if (h->flags & SYMMETRIC_PATTERN && (h->nrows != h->ncols || s->whole.balance != 0))
        return wf_damaged("the matrix is marked symmetric, and is not");
    return wf_walk_rewind(&s->walk);
}

static GrB_Info describe(const wf_binary_stream *s, weft_names *names[2]) {
    wf_reader *reader = s->reader;
    const wf_stored_entry *e = &s->whole.first_nan;
    wf_bytes_printf(&reader->description, "Weft binary, version %d", WF_BINARY_VERSION);
    if (reader->type && s->whole.nans)
        wf_warn(reader, NULL, WF_NAN_WARNING,
                wf_spell_edge(names[0], names[reader->bipartite], e->row, e->col).text,
                (long long)s->whole.nans);
    WF_RETURN_IF_FAILED(wf_bytes_status(&reader->description));
    return wf_bytes_status(&reader->warnings);
}

static GrB_Info start(wf_binary_stream *s, weft_names *names[2]) {
    wf_reader *reader = s->reader;
    wf_walk *walk = &s->walk;
    WF_RETURN_IF_FAILED(wf_read_head(&walk->sections, names));
    WF_RETURN_IF_FAILED(wf_walk_open(walk));
    const bool marked = !reader->bipartite && walk->header.flags & SYMMETRIC_PATTERN;
    if (reader->options.undirected && !marked) return GrB_NO_VALUE;
    GrB_Info info = survey_file(s);
    if (info != GrB_SUCCESS) return info;
    bool pattern = !walk->chunked && walk->sections.type == GrB_BOOL && !s->whole.any_false;
    reader->type = pattern || reader->options.ignore_weights ? NULL : walk->sections.type;
    reader->symmetric = marked && (walk->header.flags & SYMMETRIC_VALUES || !reader->type);
    return reader->options.undirected && !reader->symmetric ? GrB_NO_VALUE : describe(s, names);
}

GrB_Info wf_binary_stream_open(wf_binary_stream **stream, weft_names *names[2], wf_reader *reader) {
    wf_file *file = &reader->text.file;
    const int64_t offset = file->origin.offset;
    uint64_t key;
    if (!wf_file_is_plain(file) || getentropy(&key, sizeof key) != 0) return GrB_NO_VALUE;
    wf_binary_stream *s = wf_alloc_zero(1, sizeof *s);
    if (!s) return GrB_OUT_OF_MEMORY;
    s->reader = reader;
    s->key = key;
    s->walk.sections = (wf_binary){.reader = reader, .file = file};
    GrB_Info info = start(s, names);
    if (info == GrB_SUCCESS) {
        *stream = s;
        return info;
    }
    wf_binary_stream_close(s);
    weft_names_free(&names[0]);
    weft_names_free(&names[1]);
    file->origin.offset = offset;
    return wf_with_name(&reader->text.file, info);
}

void wf_binary_stream_close(wf_binary_stream *s) {
    if (s) wf_walk_free(&s->walk);
    wf_free(s);
}

int64_t wf_binary_stream_count(const wf_binary_stream *s) {
    return s->whole.count;
}

static GrB_Info next_unchanged(wf_stored_entry *entry, wf_binary_stream *s) {
    wf_stored_entry extra = {0};
    GrB_Info info = next_kept(entry, &s->passed, s);
    if (info < GrB_SUCCESS || (info == GrB_SUCCESS && s->passed.count < s->whole.count)) return info;
    if (info == GrB_SUCCESS) {
        info = next_kept(&extra, &s->passed, s);
        if (info < GrB_SUCCESS) return info;
        if (info == GrB_NO_VALUE && s->passed.digest == s->whole.digest) return GrB_SUCCESS;
    }
    return weft_fail(GrB_INVALID_VALUE, "the file changed while it was being read");
}

GrB_Info wf_binary_stream_next(wf_stored_entry *entry, wf_binary_stream *s) {
    GrB_Info info =
        s->failure ? weft_fail(s->failure, "reading has already failed") : next_unchanged(entry, s);
    if (info != GrB_SUCCESS) s->failure = wf_with_name(&s->reader->text.file, info);
    return info;
}
