/* Growing lists of 64-bit words, and sets of them. Adding never fails: a lack of memory is remembered. */
#ifndef WF_LISTS_H
#define WF_LISTS_H

#include <string.h>

#include "weft.h"

#define WF_NONE UINT64_MAX

/* Leaves by the label `done` if an allocation gave NULL. */
#define WF_NEED(pointer)              \
    do {                              \
        if (!(pointer)) {             \
            info = GrB_OUT_OF_MEMORY; \
            goto done;                \
        }                             \
    } while (0)

/* As weft_malloc, but cleared. */
void *wf_zeros(size_t count, size_t size);

static inline uint64_t wf_least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* Two numbers below 2^32 as one word. */
static inline uint64_t wf_pair(uint64_t high, uint64_t low) {
    return high << 32 | low;
}

static inline uint64_t wf_word_of_real(double real) {
    uint64_t word;
    memcpy(&word, &real, sizeof word);
    return word;
}

static inline double wf_real_of_word(uint64_t word) {
    double real;
    memcpy(&real, &word, sizeof real);
    return real;
}

/* All zeros is an empty list. */
typedef struct {
    uint64_t *words, count, capacity;
    bool failed;
} wf_list;

/* Makes room for `more` words, and tells whether there is. */
bool wf_list_reserve(wf_list *list, uint64_t more);
void wf_list_free(wf_list *list);
void wf_list_sort(wf_list *list);

static inline void wf_list_add(wf_list *list, uint64_t word) {
    if (list->count < list->capacity || wf_list_reserve(list, 1)) list->words[list->count++] = word;
}

void wf_list_append(wf_list *list, const void *words, uint64_t count);

/* Hands the words over, and leaves the list empty. */
static inline wf_list wf_list_take(wf_list *list) {
    wf_list taken = *list;
    *list = (wf_list){0};
    return taken;
}

static inline GrB_Info wf_list_status(const wf_list *list) {
    return list->failed ? GrB_OUT_OF_MEMORY : GrB_SUCCESS;
}

/* The number of words of an ascending list that are below `word`. */
uint64_t wf_list_below(const wf_list *list, uint64_t word);

/* Numbers fewer than 2^31 distinct words in the order of their coming. All zeros is an empty set. */
typedef struct {
    wf_list keys;
    uint32_t *slots; /* a key's number plus 1, or 0 */
    int bits;
} wf_set;

static inline uint64_t wf_scatter(uint64_t word) {
    return (word ^ word >> 32) * 0x9E3779B97F4A7C15;
}

/* The key's number, or WF_NONE. */
uint64_t wf_set_find(const wf_set *set, uint64_t key);

/* The key's number, new or old; 0 once keys.failed is set. */
uint64_t wf_set_add(wf_set *set, uint64_t key);
void wf_set_free(wf_set *set);

#endif
