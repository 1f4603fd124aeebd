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

/* Numbers labels in the order in which they come. All zeros is empty. */
typedef struct {
    wf_bytes labels, starts;
    uint64_t *slots; /* the high half of a label's hash, and its number + 1 */
    uint64_t count, capacity;
} wf_dictionary;

GrB_Info wf_dictionary_add(wf_dictionary *dictionary, wf_span label, uint64_t *number);

/* The labels so far, by number, for wf_label; valid until the next is added. */
weft_names wf_dictionary_view(const wf_dictionary *dictionary);

/* Reads every label again as Windows-1252. No label can be added afterwards. */
GrB_Info wf_dictionary_recode(wf_dictionary *dictionary);

/* The labels in order; (*indices)[number] is where each went. The caller frees both. */
GrB_Info wf_dictionary_sort(const wf_dictionary *dictionary, weft_names **names, uint32_t **indices);

void wf_dictionary_free(wf_dictionary *dictionary);

#endif
