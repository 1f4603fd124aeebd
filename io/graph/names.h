/* The names of indices, and the dictionary that gathers labels while a file is read. */
#ifndef WF_NAMES_H
#define WF_NAMES_H

#include "io/source/bytes.h"
#include "io/source/span.h"
#include "weft_io.h"

#define WF_MAX_LABEL 65535

/* A range if it has neither ids nor labels. */
struct weft_names {
    GrB_Index count;
    uint64_t first;
    uint64_t *ids;
    char *labels;     /* one after another, each ended by a NUL */
    uint64_t *starts; /* count + 1 offsets into labels */
};

static inline wf_span wf_label(const weft_names *names, GrB_Index index) {
    return (wf_span){names->labels + names->starts[index],
                     names->starts[index + 1] - names->starts[index] - 1};
}

/* The order of labels: plain numbers by value, then the rest by their bytes. */
int wf_compare_labels(wf_span a, wf_span b);

/* Both check the order, and take the array, which is from wf_alloc, even if they fail. */
GrB_Info wf_names_take_ids(weft_names **names, uint64_t *ids, GrB_Index count);
GrB_Info wf_names_take_labels(weft_names **names, char *labels, size_t size, GrB_Index count);

/* An edge for a message: "a" -> "b". */
typedef struct {
    char text[2 * sizeof(wf_quoted) + 4];
} wf_edge_text;
wf_edge_text wf_spell_edge(const weft_names *rows, const weft_names *cols, GrB_Index i, GrB_Index j);

/* Numbers labels in the order in which they come. All zeros is empty. */
typedef struct {
    wf_bytes labels, starts;
    uint64_t *slots; /* the high half of a label's hash, and its number + 1 */
    uint64_t count, capacity;
} wf_dictionary;

/* Refuses a label that is empty, too long or not UTF-8. */
GrB_Info wf_dictionary_add(wf_dictionary *dictionary, wf_span label, uint64_t *number);

/* The labels so far, by number, for wf_label; valid until the next is added. */
weft_names wf_dictionary_view(const wf_dictionary *dictionary);

/* The labels in order; (*indices)[number] is where each went. The caller frees both. */
GrB_Info wf_dictionary_sort(const wf_dictionary *dictionary, weft_names **names, uint32_t **indices);

void wf_dictionary_free(wf_dictionary *dictionary);

#endif
