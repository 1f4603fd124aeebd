/* Reads GraphML and GEXF through expat. Both list nodes and edges as elements, declare their attributes
 * first, and let each edge override the graph's direction. A vertex is named by its id, and nested graphs are
 * flattened. No entity may be declared, so nothing outside the file is read, and no text can multiply. */
#include "io/graph/load.h"
#include "io/table/table.h"

#include "base/parallel.h"

#include <expat.h>

enum { MAX_DEPTH = 256, MAX_WEIGHT_TEXT = 1024, STEP = 1 << 20 };

typedef struct {
    wf_loading *loading;
    wf_reader *reader;
    XML_Parser parser;
    GrB_Info failure;
    int64_t failed_line;
    bool gexf, weighted, in_edge_attributes;
    int depth, graphs;
    bool undirected[MAX_DEPTH + 1]; /* the default within the open element at each depth */

    wf_span wanted; /* the attribute that the columns option names */
    wf_bytes key;   /* the id of the attribute that holds the weights */
    int key_rank;   /* how surely it does */
    bool key_tied;
    int key_depth, edge_depth, text_depth; /* of those elements while they are open, and otherwise 0 */
    wf_bytes text;
    wf_number fallback, weight;
    uint64_t ends[2];
    bool both_ways;
} document;

/* The value of an attribute; its text is NULL if there is none. */
static wf_span attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (!strcmp(attributes[0], name)) return wf_span_of(attributes[1]);
    return (wf_span){NULL, 0};
}

static GrB_Info number_vertex(document *d, const char **attributes, const char *name, uint64_t *number) {
    wf_span id = attribute(attributes, name);
    if (!id.text) return weft_fail(GrB_INVALID_VALUE, "the element has no attribute \"%s\"", name);
    return wf_dictionary_add(d->reader->dictionaries, id, number);
}

static GrB_Info read_weight(document *d, wf_span text, wf_number *weight) {
    double real = 1;
    d->weighted = true;
    while (text.size && (wf_is_blank(*text.text) || *text.text == '\n'))
        text = (wf_span){text.text + 1, text.size - 1};
    while (text.size && (wf_is_blank(text.text[text.size - 1]) || text.text[text.size - 1] == '\n'))
        text.size--;
    if (d->reader->type && !wf_parse_real(text, &real))
        return weft_fail(GrB_INVALID_VALUE,
                         "the weight %s is not a number; to read no weights, give --columns source,target",
                         wf_quote(text).text);
    *weight = wf_number_of(text, real);
    return GrB_SUCCESS;
}

/* Notes an attribute of edges that is named like weights. "weight" itself beats "length" or "cost". */
static GrB_Info declare_attribute(document *d, wf_span id, wf_span name) {
    int rank = d->wanted.text ? d->wanted.size && wf_span_alike(name, d->wanted)
                              : wf_span_among(name, "weight") + (wf_meaning_of(name) == WF_MEANS_WEIGHT);
    if (rank == 0 || rank < d->key_rank) return GrB_SUCCESS;
    /* NetworkX declares a name once for each type that its values have. */
    bool same = rank == d->key_rank && (rank == 2 || d->wanted.text);
    d->key_tied = rank == d->key_rank && !same;
    if (!same) d->key.size = 0;
    if (!same) d->fallback = WF_UNIT_WEIGHT;
    d->key_rank = rank;
    d->key_depth = d->depth;
    if (d->key.size + id.size > MAX_WEIGHT_TEXT)
        return weft_fail(GrB_INVALID_VALUE, "the weights' keys are too long");
    wf_bytes_add(&d->key, id.text, id.size);
    wf_bytes_put(&d->key, '\0');
    return wf_bytes_status(&d->key);
}

static bool is_weight_key(const document *d, wf_span id) {
    for (size_t at = 0; id.text && at < d->key.size; at += strlen(d->key.data + at) + 1)
        if (wf_span_equal(id, wf_span_of(d->key.data + at))) return true;
    return false;
}

static GrB_Info begin_edge(document *d, const char **attributes) {
    wf_span kind = attribute(attributes, d->gexf ? "type" : "directed"),
            weight = attribute(attributes, "weight");
    if (d->reader->type && d->key_tied)
        return weft_fail(
            GrB_INVALID_VALUE,
            "several attributes may hold the weights; name one as in --columns source,target,NAME");
    d->edge_depth = d->depth;
    d->both_ways = wf_span_among(kind, "false 0 undirected mutual") ||
                   (d->undirected[d->depth] && !wf_span_among(kind, "true 1 directed"));
    d->weight = d->fallback;
    WF_RETURN_IF_FAILED(number_vertex(d, attributes, "source", &d->ends[0]));
    WF_RETURN_IF_FAILED(number_vertex(d, attributes, "target", &d->ends[1]));
    if (!weight.text || (d->wanted.text && !wf_span_among(d->wanted, "weight"))) return GrB_SUCCESS;
    return read_weight(d, weight, &d->weight);
}

static GrB_Info begin_graph(document *d, const char **attributes) {
    wf_span kind = attribute(attributes, d->gexf ? "defaultedgetype" : "edgedefault");
    if (d->depth == 2 && d->graphs++)
        return weft_fail(GrB_INVALID_VALUE, "the file holds more than one graph");
    if (kind.text || d->depth == 2) d->undirected[d->depth] = !wf_span_among(kind, "directed");
    if (wf_span_among(attribute(attributes, "mode"), "dynamic") && d->depth == 2)
        wf_bytes_printf(&d->reader->description, ", the edges of all times");
    return GrB_SUCCESS;
}

static GrB_Info begin(document *d, wf_span name, const char **attributes) {
    uint64_t number;
    if (++d->depth > MAX_DEPTH)
        return weft_fail(GrB_INVALID_VALUE, "elements are nested deeper than the limit of %d", MAX_DEPTH);
    d->undirected[d->depth] = d->undirected[d->depth - 1];
    if (d->depth == 1 && !wf_span_ends(name, d->gexf ? "gexf" : "graphml"))
        return weft_fail(GrB_INVALID_VALUE, "the root element is %s, not \"%s\"", wf_quote(name).text,
                         d->gexf ? "gexf" : "graphml");
    if (d->edge_depth) {
        wf_span key = attribute(attributes, d->gexf ? "for" : "key");
        if (!key.text) key = attribute(attributes, "id"); /* as GEXF 1.0 has it */
        if (wf_span_among(name, "node edge"))
            return weft_fail(GrB_NOT_IMPLEMENTED, "a graph within an edge is not supported");
        if (!is_weight_key(d, key) && !(d->gexf && !d->wanted.text && wf_span_among(key, "weight")))
            return GrB_SUCCESS;
        if (wf_span_among(name, "data")) d->text_depth = d->depth;
        return wf_span_among(name, "attvalue") ? read_weight(d, attribute(attributes, "value"), &d->weight)
                                               : GrB_SUCCESS;
    }
    if (wf_span_among(name, "node")) return number_vertex(d, attributes, "id", &number);
    if (wf_span_among(name, "edge")) return begin_edge(d, attributes);
    if (wf_span_among(name, "graph")) return begin_graph(d, attributes);
    if (wf_span_among(name, "hyperedge"))
        return weft_fail(GrB_NOT_IMPLEMENTED, "hyperedges are not supported");
    if (wf_span_among(name, "default") && d->key_depth) d->text_depth = d->depth;
    if (wf_span_among(name, "attributes"))
        d->in_edge_attributes = wf_span_among(attribute(attributes, "class"), "edge");
    wf_span domain = attribute(attributes, "for"), id = attribute(attributes, "id"),
            title = attribute(attributes, d->gexf ? "title" : "attr.name");
    bool declares = d->gexf
                        ? wf_span_among(name, "attribute") && d->in_edge_attributes
                        : wf_span_among(name, "key") && (!domain.text || wf_span_among(domain, "edge all"));
    return declares ? declare_attribute(d, id, title.text ? title : id) : GrB_SUCCESS;
}

static GrB_Info end(document *d) {
    int depth = d->depth--;
    if (depth == d->key_depth) d->key_depth = 0;
    if (depth == d->text_depth) {
        wf_span text = {d->text.data, d->text.size};
        d->text.size = d->text_depth = 0;
        WF_RETURN_IF_FAILED(wf_bytes_status(&d->text));
        return read_weight(d, text, d->edge_depth ? &d->weight : &d->fallback);
    }
    if (depth != d->edge_depth) return GrB_SUCCESS;
    d->edge_depth = 0;
    return wf_add_mixed_edge(d->loading, d->ends[0], d->ends[1], d->weight, d->both_ways);
}

/* ---- expat's handlers, which may still be called after the parser is stopped ---- */

static void note(document *d, GrB_Info info) {
    if (info == GrB_SUCCESS) return;
    d->failure = info;
    d->failed_line = (int64_t)XML_GetCurrentLineNumber(d->parser);
    XML_StopParser(d->parser, XML_FALSE);
}

/* The format's own elements have the same prefix as the root, which is usually none. */
static wf_span without_root_prefix(document *d, wf_span name) {
    wf_bytes *prefix = &d->reader->scratch;
    const char *colon = memchr(name.text, ':', name.size);
    wf_span own = {name.text, colon ? (size_t)(colon + 1 - name.text) : 0};
    if (d->depth == 0) wf_bytes_add(prefix, own.text, own.size);
    return wf_span_equal(own, (wf_span){prefix->data, prefix->size})
               ? (wf_span){name.text + own.size, name.size - own.size}
               : name;
}

static void on_start(void *context, const char *name, const char **attributes) {
    document *d = context;
    if (!d->failure) note(d, begin(d, without_root_prefix(d, wf_span_of(name)), attributes));
}

static void on_end(void *context, const char *name) {
    (void)name;
    document *d = context;
    if (!d->failure) note(d, end(d));
}

static void on_text(void *context, const char *text, int size) {
    document *d = context;
    if (d->failure || !d->text_depth) return;
    if (d->text.size + (size_t)size <= MAX_WEIGHT_TEXT)
        wf_bytes_add(&d->text, text, (size_t)size);
    else
        note(d,
             weft_fail(GrB_INVALID_VALUE, "a weight is longer than the limit of %d bytes", MAX_WEIGHT_TEXT));
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset) {
    (void)name, (void)system, (void)public;
    if (has_subset)
        note(
            context,
            weft_fail(GrB_INVALID_VALUE,
                      "the file makes declarations of its own, such as entities, which Weft does not allow"));
}

static GrB_Info parse(document *d) {
    wf_text *text = &d->reader->text;
    int64_t parsed = 0, reached = 0;
    for (bool last = false; !last;) {
        if (text->at == text->end) WF_RETURN_IF_FAILED(wf_text_fill(text));
        int64_t size = WF_MIN(text->end - text->at, STEP);
        last = size == 0;
        if (XML_Parse(d->parser, text->at, (int)size, last) != XML_STATUS_OK) {
            enum XML_Error error = XML_GetErrorCode(d->parser);
            if (!d->failure)
                note(d,
                     weft_fail(error == XML_ERROR_NO_MEMORY ? GrB_OUT_OF_MEMORY : GrB_INVALID_VALUE,
                               "the XML is %s (%s)", last ? "cut off" : "malformed", XML_ErrorString(error)));
            return weft_fail(d->failure, "%s:%lld: %s", wf_bytes_text(&text->file.name),
                             (long long)d->failed_line, weft_last_error());
        }
        /* expat holds an unfinished token, and scans it again at each step. */
        parsed += size;
        reached = WF_MAX(reached, (int64_t)XML_GetCurrentByteIndex(d->parser));
        if (parsed - reached > (int64_t)WF_MAX_LINE)
            return wf_text_fail(text, NULL, "a tag or comment is longer than the limit of %zu MiB",
                                WF_MAX_LINE >> 20);
        wf_text_consume(text, text->at + size);
        WF_RETURN_IF_FAILED(wf_report_reading(d->reader));
    }
    return GrB_SUCCESS;
}

static GrB_Info load_xml(wf_loading *loading) {
    GrB_Info info;
    wf_reader *reader = loading->reader;
    document d = {loading, reader, .gexf = reader->format == WEFT_FORMAT_GEXF, .fallback = WF_UNIT_WEIGHT};
    const char *columns = reader->options.columns, *third = columns ? strchr(columns, ',') : NULL;
    if (third) third = strchr(third + 1, ',');
    if (columns) d.wanted = wf_span_of(third ? third + 1 : "");
    /* Text that has been converted no longer has the encoding that it declares. */
    WF_TRY_ALLOC(d.parser = XML_ParserCreate(reader->text.encoding ? "UTF-8" : NULL));
    XML_SetUserData(d.parser, &d);
    XML_SetElementHandler(d.parser, on_start, on_end);
    XML_SetCharacterDataHandler(d.parser, on_text);
    XML_SetStartDoctypeDeclHandler(d.parser, on_doctype);
    WEFT_TRY(parse(&d));
    if (d.wanted.size && !d.weighted && loading->pile.total)
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "no edge has the attribute %s", wf_quote(d.wanted).text));
    WEFT_TRY(wf_name_vertices(loading));
    info = wf_end_mixed_edges(loading, d.weighted);
done:
    if (d.parser) XML_ParserFree(d.parser);
    wf_bytes_free(&d.key);
    wf_bytes_free(&d.text);
    return info;
}

GrB_Info wf_open_xml(wf_reader *reader) {
    reader->labelled = true;
    reader->bipartite = false;
    reader->type = GrB_FP64;
    reader->load = load_xml;
    wf_bytes_printf(&reader->description, "%s", reader->format == WEFT_FORMAT_GEXF ? "GEXF" : "GraphML");
    return GrB_SUCCESS;
}

weft_format wf_xml_format(wf_span sample) {
    if (!wf_span_starts(wf_past_comments(sample), "<")) return WEFT_FORMAT_AUTO;
    const char *end = sample.text + sample.size;
    for (const char *at = sample.text; at && (at = memchr(at, '<', (size_t)(end - at)));
         at = at ? at + 1 : NULL) {
        wf_span name = {at + 1, strcspn(at + 1, " \t\r\n>/")};
        if (wf_span_starts(name, "!--")) at = memmem(at, (size_t)(end - at), "-->", 3);
        if (wf_span_starts(name, "!") || wf_span_starts(name, "?")) continue;
        return wf_span_ends(name, "graphml") ? WEFT_FORMAT_GRAPHML
               : wf_span_ends(name, "gexf")  ? WEFT_FORMAT_GEXF
                                             : WEFT_FORMAT_AUTO;
    }
    return WEFT_FORMAT_AUTO;
}
