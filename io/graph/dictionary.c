#include "io/graph/names.h"

#include "base/sort.h"
#include "io/source/number.h"

#include <stdlib.h>
#include <xxhash.h>

weft_names wf_dictionary_view(const wf_dictionary *d) {
    return (weft_names){.count = d->count, .labels = d->labels.data, .starts = (uint64_t *)d->starts.data};
}

static GrB_Info widen(wf_dictionary *d) {
    uint64_t capacity = d->capacity ? 2 * d->capacity : 256;
    uint64_t *slots = wf_alloc_zero(capacity, sizeof *slots);
    if (!slots) return GrB_OUT_OF_MEMORY;
    for (uint64_t old = 0; old < d->capacity; old++) {
        uint64_t at = d->slots[old] >> 32;
        if (!d->slots[old]) continue;
        while (slots[at & (capacity - 1)])
            at++;
        slots[at & (capacity - 1)] = d->slots[old];
    }
    wf_free(d->slots);
    d->slots = slots;
    d->capacity = capacity;
    return GrB_SUCCESS;
}

static GrB_Info append(wf_dictionary *d, wf_span label) {
    if (label.size == 0 || label.size > WF_MAX_LABEL)
        return weft_fail(GrB_INVALID_VALUE, "the name %s is empty, or longer than the limit of %d bytes",
                         wf_quote(label).text, WF_MAX_LABEL);
    if (wf_span_has(label, '\0') || !wf_is_utf8(label))
        return weft_fail(GrB_INVALID_VALUE,
                         "the name %s is not UTF-8; give the file's encoding, as in --encoding windows-1252",
                         wf_quote(label).text);
    if (d->count == INT32_MAX) return weft_fail(GrB_OUT_OF_MEMORY, "there are more than 2^31 - 1 labels");
    if (d->count == 0) wf_bytes_add(&d->starts, &(uint64_t){0}, sizeof(uint64_t));
    wf_bytes_add(&d->labels, label.text, label.size);
    wf_bytes_put(&d->labels, '\0');
    wf_bytes_add(&d->starts, &(uint64_t){d->labels.size}, sizeof(uint64_t));
    WF_RETURN_IF_FAILED(wf_bytes_status(&d->labels));
    return wf_bytes_status(&d->starts);
}

GrB_Info wf_dictionary_add(wf_dictionary *d, wf_span label, uint64_t *number) {
    if (2 * d->count >= d->capacity) WF_RETURN_IF_FAILED(widen(d));
    weft_names known = wf_dictionary_view(d);
    uint64_t hash = XXH3_64bits(label.text, label.size) >> 32;
    for (uint64_t at = hash;; at++) {
        uint64_t *slot = &d->slots[at & (d->capacity - 1)];
        if (!*slot) {
            WF_RETURN_IF_FAILED(append(d, label));
            *number = d->count++;
            *slot = hash << 32 | d->count;
            return GrB_SUCCESS;
        }
        *number = (uint32_t)*slot - 1;
        if (*slot >> 32 == hash && wf_span_equal(wf_label(&known, *number), label)) return GrB_SUCCESS;
    }
}

/* A key whose order never contradicts that of the labels, so that only equal keys need comparing. */
static uint64_t sort_key(wf_span label) {
    const uint64_t text_bit = UINT64_C(1) << 63;
    uint64_t key = 0;
    if (wf_is_plain_number(label)) return wf_parse_digits(label, &key) && key < text_bit ? key : text_bit - 1;
    for (size_t k = 0; k < 8; k++)
        key = key << 8 | (k < label.size ? (unsigned char)label.text[k] : 0);
    return text_bit | key >> 1;
}

static int compare_numbers(const void *a, const void *b, void *names) {
    return wf_compare_labels(wf_label(names, *(const uint64_t *)a), wf_label(names, *(const uint64_t *)b));
}

GrB_Info wf_dictionary_sort(const wf_dictionary *d, weft_names **names, uint32_t **indices) {
    GrB_Info info;
    weft_names known = wf_dictionary_view(d);
    int64_t n = (int64_t)d->count;
    uint64_t *keys = wf_alloc(d->count, sizeof *keys);
    int64_t *order = wf_alloc(d->count, sizeof *order);
    char *sorted = wf_alloc(d->labels.size, 1);
    *indices = wf_alloc(d->count, sizeof **indices);
    WF_TRY_ALLOC(keys && order && sorted && *indices);
    for (int64_t k = 0; k < n; k++) {
        keys[k] = sort_key(wf_label(&known, (GrB_Index)k));
        order[k] = k;
    }
    WEFT_TRY(wf_sort_u64(keys, order, n));
    for (int64_t first = 0, end = 0; first < n; first = end) {
        while (end < n && keys[end] == keys[first])
            end++;
        qsort_r(order + first, (size_t)(end - first), sizeof *order, compare_numbers, &known);
    }
    size_t size = 0;
    for (int64_t k = 0; k < n; k++) {
        wf_span label = wf_label(&known, (GrB_Index)order[k]);
        memcpy(sorted + size, label.text, label.size + 1);
        size += label.size + 1;
        (*indices)[order[k]] = (uint32_t)k;
    }
    info = wf_names_take_labels(names, wf_retain(sorted), size, d->count);
done:
    wf_free(keys);
    wf_free(order);
    wf_free(sorted);
    return info;
}

void wf_dictionary_free(wf_dictionary *d) {
    wf_bytes_free(&d->labels);
    wf_bytes_free(&d->starts);
    wf_free(d->slots);
    *d = (wf_dictionary){0};
}
