#include "io/graph/names.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "io/source/number.h"

#include <stdio.h>

int wf_compare_labels(wf_span a, wf_span b) {
    bool a_number = wf_is_plain_number(a), b_number = wf_is_plain_number(b);
    if (a_number != b_number) return a_number ? -1 : 1;
    int by_size = (a.size > b.size) - (a.size < b.size);
    if (a_number && by_size) return by_size;
    int by_bytes = memcmp(a.text, b.text, WF_MIN(a.size, b.size));
    return by_bytes ? by_bytes : by_size;
}

GrB_Info weft_names_from_range(weft_names **names, uint64_t first, GrB_Index count) {
    if (!names) return weft_fail(GrB_NULL_POINTER, "names is NULL");
    if (count && first > UINT64_MAX - (count - 1))
        return weft_fail(GrB_INVALID_VALUE, "the range of names passes 2^64");
    weft_names *made = wf_alloc(1, sizeof *made);
    if (!made) return GrB_OUT_OF_MEMORY;
    *made = (weft_names){.count = count, .first = first};
    *names = made;
    return GrB_SUCCESS;
}

static int64_t count_descents(void *context, int64_t first, int64_t end) {
    const uint64_t *ids = context;
    int64_t descents = 0;
    for (int64_t k = WF_MAX(first, 1); k < end; k++)
        descents += ids[k - 1] >= ids[k];
    return descents;
}

GrB_Info wf_names_take_ids(weft_names **names, uint64_t *ids, GrB_Index count) {
    GrB_Info info;
    if (wf_run_range((int64_t)count, 1, count_descents, ids) > 0)
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "the ids do not ascend"));
    WEFT_TRY(weft_names_from_range(names, count ? ids[0] : 0, count));
    if (count && ids[count - 1] - ids[0] != count - 1) (*names)->ids = wf_retain(ids);
done:
    wf_free(ids);
    return info;
}

GrB_Info weft_names_from_ids(weft_names **names, const uint64_t *ids, GrB_Index count) {
    if (!names || (count && !ids)) return weft_fail(GrB_NULL_POINTER, "names or ids is NULL");
    if (count == 0) return weft_names_from_range(names, 0, 0);
    uint64_t *copy = wf_alloc_copy(ids, count, sizeof *ids);
    return copy ? wf_names_take_ids(names, copy, count) : GrB_OUT_OF_MEMORY;
}

static bool index_labels(weft_names *names, size_t size) {
    names->starts[0] = 0;
    for (GrB_Index k = 0; k < names->count; k++) {
        const char *end = memchr(names->labels + names->starts[k], '\0', size - names->starts[k]);
        if (!end) return false;
        names->starts[k + 1] = (uint64_t)(end - names->labels) + 1;
        wf_span label = wf_label(names, k);
        if (!label.size || !wf_is_utf8(label)) return false;
        if (k && wf_compare_labels(wf_label(names, k - 1), label) >= 0) return false;
    }
    return names->starts[names->count] == size;
}

GrB_Info wf_names_take_labels(weft_names **names, char *labels, size_t size, GrB_Index count) {
    GrB_Info info = GrB_SUCCESS;
    weft_names made = {.count = count, .labels = labels};
    if (count <= size) WF_TRY_ALLOC(made.starts = wf_alloc(count + 1, sizeof *made.starts));
    if (!made.starts || !index_labels(&made, size))
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "the labels are not distinct UTF-8 texts in order"));
    WF_TRY_ALLOC(*names = wf_alloc_copy(&made, 1, sizeof made));
    made = (weft_names){0};
done:
    wf_free(made.labels);
    wf_free(made.starts);
    return info;
}

void weft_names_free(weft_names **names) {
    if (!names || !*names) return;
    wf_free((*names)->ids);
    wf_free((*names)->labels);
    wf_free((*names)->starts);
    wf_free(*names);
    *names = NULL;
}

GrB_Index weft_names_count(const weft_names *names) {
    return names ? names->count : 0;
}

bool weft_names_are_labels(const weft_names *names) {
    return names && names->labels;
}

uint64_t weft_names_id(const weft_names *names, GrB_Index index) {
    if (!names) return index;
    return names->ids ? names->ids[index] : names->first + index;
}

const char *weft_names_get(const weft_names *names, GrB_Index index, char buffer[WEFT_NUMBER_SIZE]) {
    if (weft_names_are_labels(names)) return wf_label(names, index).text;
    wf_spell_unsigned(buffer, weft_names_id(names, index));
    return buffer;
}

wf_edge_text wf_spell_edge(const weft_names *rows, const weft_names *cols, GrB_Index i, GrB_Index j) {
    wf_edge_text edge;
    char buffers[2][WEFT_NUMBER_SIZE];
    snprintf(edge.text, sizeof edge.text, "%s -> %s",
             wf_quote(wf_span_of(weft_names_get(rows, i, buffers[0]))).text,
             wf_quote(wf_span_of(weft_names_get(cols, j, buffers[1]))).text);
    return edge;
}

static bool find_label(GrB_Index *index, const weft_names *names, wf_span label) {
    for (GrB_Index low = 0, high = names->count; low < high;) {
        *index = low + (high - low) / 2;
        int order = wf_compare_labels(wf_label(names, *index), label);
        if (order == 0) return true;
        if (order < 0)
            low = *index + 1;
        else
            high = *index;
    }
    return false;
}

static bool find_id(GrB_Index *index, const weft_names *names, wf_span name) {
    uint64_t id;
    if (!wf_parse_digits(name, &id)) return false;
    if (names && names->ids)
        *index = (GrB_Index)wf_lower_bound_u64(names->ids, (int64_t)names->count, id);
    else
        *index = id - (names ? names->first : 0);
    return !names || (*index < names->count && weft_names_id(names, *index) == id);
}

GrB_Info weft_names_find(GrB_Index *index, const weft_names *names, const char *name) {
    if (!index || !name) return weft_fail(GrB_NULL_POINTER, "index or name is NULL");
    GrB_Index found;
    wf_span span = wf_span_of(name);
    if (weft_names_are_labels(names) ? find_label(&found, names, span) : find_id(&found, names, span)) {
        *index = found;
        return GrB_SUCCESS;
    }
    if (!weft_names_count(names))
        return weft_fail(GrB_INVALID_INDEX, "there is no vertex %s", wf_quote(span).text);
    char first[WEFT_NUMBER_SIZE], last[WEFT_NUMBER_SIZE];
    return weft_fail(GrB_INVALID_INDEX, "there is no vertex %s; the names run from %s to %s%s",
                     wf_quote(span).text, wf_quote(wf_span_of(weft_names_get(names, 0, first))).text,
                     wf_quote(wf_span_of(weft_names_get(names, names->count - 1, last))).text,
                     names->ids ? ", with gaps" : "");
}
