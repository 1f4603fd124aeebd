/* Settles the encoding of a file's labels, and points out doubtful ones. Without a byte-order mark, UTF-8 and
 * a code page differ only in the labels, so the choice can wait until all have been seen. */
#include "io/table/table.h"

#include "base/parallel.h"
#include "base/sort.h"

static void remember(wf_reader *reader, wf_example *example, const char *where, wf_span label) {
    if (!example->line) *example = (wf_example){wf_text_line_of(&reader->text, where), wf_quote(label)};
}

void wf_note_label(wf_reader *reader, const char *where, wf_span label) {
    wf_table *table = reader->state;
    char bits = 0;
    for (size_t k = 0; k < label.size; k++)
        bits = (char)(bits | label.text[k]);
    if (bits & 0x80) remember(reader, wf_is_utf8(label) ? &table->utf8 : &table->not_utf8, where, label);
    if (wf_span_has(label, '\n') && wf_span_has(label, table->separator) && !table->backslashes)
        remember(reader, &table->long_quote, where, label);
}

static GrB_Info settle_encoding(wf_reader *reader) {
    const wf_table *table = reader->state;
    const char *name = wf_bytes_text(&reader->text.file.name);
    const wf_example *odd = &table->not_utf8;
    if (table->long_quote.line)
        wf_bytes_printf(&reader->warnings, "%s:%lld: the name %s spans lines; is a quote left open?\n", name,
                        (long long)table->long_quote.line, table->long_quote.label.text);
    if (!odd->line) return GrB_SUCCESS;
    GrB_Info info = reader->text.encoding || table->utf8.line ? GrB_INVALID_VALUE : GrB_SUCCESS;
    for (int k = 0; k < 2 && info == GrB_SUCCESS; k++)
        info = wf_dictionary_recode(&reader->dictionaries[k]);
    if (info == GrB_INVALID_VALUE)
        return weft_fail(info, "%s:%lld: the name %s is not UTF-8%s; give the encoding with --encoding", name,
                         (long long)odd->line, odd->label.text,
                         table->utf8.line ? ", though others are" : "");
    wf_bytes_printf(&reader->description, ", Windows-1252");
    wf_bytes_printf(
        &reader->warnings,
        "%s:%lld: the name %s is not UTF-8, so the file is read as Windows-1252; --encoding settles it\n",
        name, (long long)odd->line, odd->label.text);
    return info;
}

/* Writes one character of a label as its reader would see it: without case, width or a composed accent. */
static size_t fold_character(char *to, const unsigned char *c, size_t length) {
    /* U+00E0 to U+00FF as a letter and a combining mark, U+0300 + (mark - '0'); '?' is U+0327. */
    static const char letters[] = "aaaaaa-ceeeeiiii-nooooo--uuuuy-y",
                      marks[] = "01238:-?01280128-301238--01281-8";
    /* The full-width forms of ASCII, up to U+FF5E. */
    if (length == 3 && c[0] == 0xEF && (c[1] == 0xBC || c[1] == 0xBD) && (c[1] & 1) * 64 + (c[2] & 63) < 95) {
        to[0] = wf_lower((char)(' ' + (c[1] & 1) * 64 + (c[2] & 63)));
        return 1;
    }
    if (length == 2 && c[0] == 0xC3 && c[1] != 0x9F && letters[c[1] & 31] != '-') {
        to[0] = letters[c[1] & 31];
        to[1] = '\xCC';
        to[2] = (char)(marks[c[1] & 31] == '?' ? 0xA7 : 0x80 + marks[c[1] & 31] - '0');
        return 3;
    }
    for (size_t k = 0; k < length; k++)
        to[k] = wf_lower((char)c[k]);
    return length;
}

/* Labels that look alike have one hash. A run of spaces counts as one, and a final full stop as nothing. */
static uint64_t hash_of_look(wf_span label) {
    uint64_t hash = 0;
    bool after_space = true;
    if (wf_span_ends(label, ".")) label.size--;
    for (size_t length; label.size; label = (wf_span){label.text + length, label.size - length}) {
        char folded[4] = " ";
        length = WF_MAX(wf_utf8_length(label), 1);
        bool space = *label.text == ' ' || wf_span_starts(label, "\xC2\xA0");
        size_t size =
            space ? !after_space : fold_character(folded, (const unsigned char *)label.text, length);
        after_space = space;
        for (size_t k = 0; k < size; k++)
            hash = wf_mix(hash + (unsigned char)folded[k]);
    }
    return hash;
}

static GrB_Info warn_of_lookalikes(wf_reader *reader, const wf_dictionary *dictionary) {
    GrB_Info info;
    const weft_names names = wf_dictionary_view(dictionary);
    int64_t n = (int64_t)names.count, alike = 0, example = 0;
    uint64_t *hashes = wf_alloc(names.count, sizeof *hashes);
    int64_t *numbers = wf_alloc(names.count, sizeof *numbers);
    WF_TRY_ALLOC(hashes && numbers);
    for (int64_t k = 0; k < n; k++) {
        hashes[k] = hash_of_look(wf_label(&names, (GrB_Index)k));
        numbers[k] = k;
    }
    WEFT_TRY(wf_sort_u64(hashes, numbers, n));
    for (int64_t k = 1; k < n; k++)
        if (hashes[k] == hashes[k - 1] && alike++ == 0) example = k;
    if (alike)
        wf_warn(reader, NULL, "%s and %s look alike, but are read as two vertices (names like that: %lld)",
                wf_quote(wf_label(&names, (GrB_Index)numbers[example - 1])).text,
                wf_quote(wf_label(&names, (GrB_Index)numbers[example])).text, (long long)alike);
done:
    wf_free(hashes);
    wf_free(numbers);
    return info;
}

GrB_Info wf_finish_labels(wf_reader *reader) {
    WF_RETURN_IF_FAILED(settle_encoding(reader));
    WF_RETURN_IF_FAILED(warn_of_lookalikes(reader, &reader->dictionaries[0]));
    return warn_of_lookalikes(reader, &reader->dictionaries[1]);
}
