/* Sorting and searching of integer keys. */
#ifndef WF_SORT_H
#define WF_SORT_H

#include "weft_runtime.h"

/* Sorts keys[0..n) ascending and stably, in parallel. `payload` (or NULL) moves with them. */
GrB_Info wf_sort_u64(uint64_t *keys, int64_t *payload, int64_t n);

/* Sorts keys[0..n), drops repeats and leaves the new length in *n. */
GrB_Info wf_sort_unique_u64(uint64_t *keys, int64_t *n);

/* Keys, with a payload or NULL, and as much spare room again. */
typedef struct {
    uint64_t *keys, *spare_keys;
    int64_t *payload, *spare_payload;
} wf_sort_arrays;

/* A serial, stable sort by bits [low, high) of the keys, which have none above. It may swap the arrays with
 * their spares. */
void wf_sort_bits(wf_sort_arrays *arrays, int64_t n, int low, int high);

/* Serial sorts for one row. `scratch` has room for n items. The second orders by the high 32 bits, stably. */
void wf_sort_u32(uint32_t *keys, uint32_t *scratch, int64_t n);
void wf_sort_by_high_half(uint64_t *items, uint64_t *scratch, int64_t n);

/* Copies a row of distinct columns in ascending order, with its values of `size` bytes unless that is 0.
 * `scratch` has room for 2 n items. */
void wf_sort_row(uint32_t *col, void *val, const uint32_t *from_col, const void *from_val, size_t size,
                 int64_t n, uint64_t *scratch);

/* The longest row that is sorted by ranking; and for such a row, order[k] = the place of its k-th column. */
#define WF_MOST_RANKED 256
int64_t wf_longest_ranked(void);
void wf_order_row(uint32_t order[WF_MOST_RANKED], const uint32_t *col, int64_t n);

/* The first place in sorted keys[0..n) whose key is not below `key`. */
#define WF_DEFINE_LOWER_BOUND(name, T)                            \
    static inline int64_t name(const T *keys, int64_t n, T key) { \
        int64_t low = 0;                                          \
        for (; n > 1; n -= n / 2)                                 \
            low += keys[low + n / 2 - 1] < key ? n / 2 : 0;       \
        return low + (n == 1 && keys[low] < key);                 \
    }
WF_DEFINE_LOWER_BOUND(wf_lower_bound_u32, uint32_t)
WF_DEFINE_LOWER_BOUND(wf_lower_bound_u64, uint64_t)
WF_DEFINE_LOWER_BOUND(wf_lower_bound_i64, int64_t)

#endif
