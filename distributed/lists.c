#include "distributed/lists.h"

#include <stdlib.h>

void *wf_zeros(size_t count, size_t size) {
    void *block = weft_malloc(count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

bool wf_list_reserve(wf_list *list, uint64_t more) {
    if (list->failed) return false;
    if (list->words && more <= list->capacity - list->count) return true;
    uint64_t capacity = list->count + (more > list->count ? more : list->count) + 16;
    uint64_t *words = weft_malloc(capacity, sizeof *words);
    list->failed = !words;
    if (!words) return false;
    if (list->words) memcpy(words, list->words, list->count * sizeof *words);
    weft_free(list->words);
    list->words = words;
    list->capacity = capacity;
    return true;
}

void wf_list_append(wf_list *list, const void *words, uint64_t count) {
    if (!wf_list_reserve(list, count) || count == 0) return;
    memcpy(list->words + list->count, words, count * sizeof *list->words);
    list->count += count;
}

void wf_list_free(wf_list *list) {
    weft_free(list->words);
    *list = (wf_list){0};
}

static int compare_words(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

void wf_list_sort(wf_list *list) {
    if (list->count) qsort(list->words, list->count, sizeof *list->words, compare_words);
}

uint64_t wf_list_below(const wf_list *list, uint64_t word) {
    uint64_t low = 0, high = list->count;
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        if (list->words[middle] < word)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static uint32_t *slot_of(const wf_set *set, uint64_t key) {
    uint64_t at = wf_scatter(key) >> (64 - set->bits), last = (UINT64_C(1) << set->bits) - 1;
    while (set->slots[at] && set->keys.words[set->slots[at] - 1] != key)
        at = (at + 1) & last;
    return &set->slots[at];
}

uint64_t wf_set_find(const wf_set *set, uint64_t key) {
    return set->slots ? (uint64_t)*slot_of(set, key) - 1 : WF_NONE;
}

static bool widen(wf_set *set) {
    if (set->keys.count >= INT32_MAX) {
        weft_fail(GrB_OUT_OF_MEMORY, "a rank would refer to 2^31 vertices or more; use more ranks");
        return false;
    }
    if (set->slots && 2 * set->keys.count < UINT64_C(1) << set->bits) return true;
    weft_free(set->slots);
    set->bits = set->bits ? set->bits + 1 : 6;
    set->slots = wf_zeros((size_t)1 << set->bits, sizeof *set->slots);
    for (uint64_t k = 0; set->slots && k < set->keys.count; k++)
        *slot_of(set, set->keys.words[k]) = (uint32_t)k + 1;
    return set->slots;
}

uint64_t wf_set_add(wf_set *set, uint64_t key) {
    if (!wf_list_reserve(&set->keys, 1) || !widen(set)) {
        set->keys.failed = true;
        return 0;
    }
    uint32_t *slot = slot_of(set, key);
    if (!*slot) {
        wf_list_add(&set->keys, key);
        *slot = (uint32_t)set->keys.count;
    }
    return *slot - 1;
}

void wf_set_free(wf_set *set) {
    wf_list_free(&set->keys);
    weft_free(set->slots);
    *set = (wf_set){0};
}
