#include "base/values.h"

void wf_gather(void *restrict to, const void *restrict from, const int64_t *places, int64_t n, size_t size) {
    WF_BY_SIZE(size, for (int64_t k = 0; k < n; k++) wf_move(to, k, from, places[k], SIZE));
}

void wf_gather32(void *restrict to, const void *restrict from, const uint32_t *places, int64_t n,
                 size_t size) {
    WF_BY_SIZE(size, for (int64_t k = 0; k < n; k++) wf_move(to, k, from, places[k], SIZE));
}

void wf_scatter32(void *restrict to, const uint32_t *places, const void *restrict from, int step, int64_t n,
                  size_t size) {
    WF_BY_SIZE(size, for (int64_t k = 0; k < n; k++) wf_move(to, places[k], from, k * step, SIZE));
}

void wf_repeat(void *restrict to, const void *restrict value, int64_t n, size_t size) {
    WF_BY_SIZE(size, for (int64_t k = 0; k < n; k++) wf_move(to, k, value, 0, SIZE));
}

void wf_scatter_racing(void *to, const uint32_t *places, const void *from, int step, int64_t n, size_t size) {
    for (int64_t k = 0; size == sizeof(uint32_t) && k < n; k++) {
        uint32_t value;
        wf_move(&value, 0, from, k * step, sizeof value);
        __atomic_store_n((uint32_t *)to + places[k], value, __ATOMIC_RELAXED);
    }
    for (int64_t k = 0; size == sizeof(uint64_t) && k < n; k++) {
        uint64_t value;
        wf_move(&value, 0, from, k * step, sizeof value);
        __atomic_store_n((uint64_t *)to + places[k], value, __ATOMIC_RELAXED);
    }
}

void wf_choose(void *to, const bool *flags, const void *yes, const void *no, int step, int64_t n,
               size_t size) {
    WF_BY_SIZE(size, {
        const size_t bytes = SIZE < sizeof(uint64_t) ? SIZE : sizeof(uint64_t);
        for (int64_t k = 0; k < n; k++) {
            uint64_t x = 0, y = 0;
            memcpy(&x, wf_at(yes, k, bytes), bytes);
            memcpy(&y, wf_at(no, k * step, bytes), bytes);
            y ^= (x ^ y) & -(uint64_t)flags[k];
            memcpy(wf_at(to, k, bytes), &y, bytes);
        }
    });
}
