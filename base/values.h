/* Moving values whose size is known only at run time. */
#ifndef WF_VALUES_H
#define WF_VALUES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Runs a statement with the constant SIZE equal to `size`, so that its copies compile to single moves. */
#define WF_BY_SIZE(size, ...)           \
    do {                                \
        if ((size) == 8) {              \
            const size_t SIZE = 8;      \
            __VA_ARGS__;                \
        } else if ((size) == 4) {       \
            const size_t SIZE = 4;      \
            __VA_ARGS__;                \
        } else if ((size) == 1) {       \
            const size_t SIZE = 1;      \
            __VA_ARGS__;                \
        } else if ((size) == 16) {      \
            const size_t SIZE = 16;     \
            __VA_ARGS__;                \
        } else {                        \
            const size_t SIZE = (size); \
            __VA_ARGS__;                \
        }                               \
    } while (0)

static inline void *wf_at(const void *values, int64_t place, size_t size) {
    return (char *)values + (size_t)place * size;
}

/* to[t] = from[f] */
static inline void wf_move(void *to, int64_t t, const void *from, int64_t f, size_t size) {
    WF_BY_SIZE(size, memcpy(wf_at(to, t, SIZE), wf_at(from, f, SIZE), SIZE));
}

/* to[k] = from[places[k]], for k below n. */
void wf_gather(void *to, const void *from, const int64_t *places, int64_t n, size_t size);
void wf_gather32(void *to, const void *from, const uint32_t *places, int64_t n, size_t size);

/* to[places[k]] = from[k * step], for k below n. */
void wf_scatter32(void *to, const uint32_t *places, const void *from, int step, int64_t n, size_t size);

/* The same where other threads may write those places too, and any one's value may stay; for these sizes. */
void wf_scatter_racing(void *to, const uint32_t *places, const void *from, int step, int64_t n, size_t size);

static inline bool wf_may_race(size_t size) {
    return size == sizeof(uint32_t) || size == sizeof(uint64_t);
}

/* to[k] = flags[k] ? yes[k] : no[k * step], for k below n and a size of at most 8. `to` may be `no`. */
void wf_choose(void *to, const bool *flags, const void *yes, const void *no, int step, int64_t n,
               size_t size);

/* to[k] = *value, for k below n; serial. */
void wf_repeat(void *to, const void *value, int64_t n, size_t size);

#endif
