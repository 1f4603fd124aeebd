/* Dense accumulators: filling one with counts, and emptying one in column order. */

/* Starts loading the rows that a loop over ks[t..n) will soon need: first the offsets, later the columns. */
static inline void prefetch_rows(const wf_store *matrix, const uint32_t *ks, int64_t t, int64_t n) {
    if (t + 16 < n) __builtin_prefetch(matrix->ptr + ks[t + 16]);
    if (t + 8 < n) __builtin_prefetch(matrix->col + matrix->ptr[ks[t + 8]]);
}

/* The hardware's own prefetching stops at each small page. */
static inline void prefetch_stream(const uint32_t *col) {
    __builtin_prefetch(col + 256, 0, 0);
    __builtin_prefetch(col + 272, 0, 0);
}

/* The same for the values, if `size` is not 0, and for all of a row up to ROW_AHEAD entries. */
#define ROW_AHEAD 128
static inline void prefetch_whole_rows(const wf_store *matrix, const uint32_t *ks, int64_t t, int64_t n,
                                       size_t size) {
    if (t + 16 < n) __builtin_prefetch(matrix->ptr + ks[t + 16]);
    if (t + 6 >= n) return;
    int64_t p = matrix->ptr[ks[t + 6]], end = WF_MIN(matrix->ptr[ks[t + 6] + 1], p + ROW_AHEAD);
    do {
        __builtin_prefetch(matrix->col + p);
        if (size) __builtin_prefetch(wf_at(matrix->val, p, size));
    } while ((p += 16) < end);
}

/* A loop over a row of a few entries mispredicts its end. So runs of short rows have loops of their own. */
#define SHORT_ROW 6
#define SHORT_RUN (SHORT_ROW * WF_BLOCK)

/* Scattered reads of a larger array often miss the shared cache, so they are fetched some terms ahead. */
#define CACHED_BYTES (6 << 20)
#define TERMS_AHEAD 64

static inline void list_word(uint32_t *positions, uint64_t word, uint32_t base) {
    if (wf_popcount(word) <= 4) { /* fixed steps, as a loop would mispredict */
        for (int k = 0; k < 4; k++, word &= word - 1)
            positions[k] = base + (uint32_t)wf_lowest_bit(word | UINT64_C(1) << 63);
        return;
    }
    for (uint32_t k = 0; k < 64; k += LANES) {
        unsigned mask = word >> k & ALL_LANES;
        lanes_compress(positions, lanes_from(base + k, 1), mask);
        positions += wf_popcount(mask);
    }
}

/* The columns take `size` bytes: 2 or 4. */
static inline __attribute__((always_inline)) void count_columns(uint32_t *restrict counts, const int64_t *ptr,
                                                                const void *restrict col, const size_t size,
                                                                const uint32_t *ks, int64_t n) {
    for (int64_t t = 0; t < n; t++) {
        if (t + 16 < n) __builtin_prefetch(ptr + ks[t + 16]);
        for (int line = 0; line < 4 && t + 6 < n; line++)
            __builtin_prefetch((const char *)wf_at(col, ptr[ks[t + 6]], size) + 64 * line);
        int64_t p = ptr[ks[t]], end = ptr[ks[t] + 1];
#pragma GCC unroll 4
        for (; p < end; p++)
            counts[size == sizeof(uint16_t) ? ((const uint16_t *)col)[p] : ((const uint32_t *)col)[p]]++;
    }
}

static void count_rows(uint32_t *counts, const wf_store *matrix, const uint32_t *ks, int64_t n) {
    count_columns(counts, matrix->ptr, matrix->col, sizeof *matrix->col, ks, n);
}

static int64_t drain_counts(uint32_t *cols, uint32_t *values, uint32_t *counts, int64_t n) {
    int64_t found = 0;
    for (int64_t j = 0; j < n; j += LANES) {
        lanes x = lanes_load(counts + j, LANES);
        unsigned mask = lanes_within(x, 0, 0) ^ ALL_LANES;
        lanes_compress(cols + found, lanes_from((uint32_t)j, 1), mask);
        lanes_compress(values + found, x, mask);
        lanes_store(counts + j, lanes_from(0, 0));
        found += wf_popcount(mask);
    }
    return found;
}

static int64_t drain_marks(uint32_t *cols, uint8_t *marks, int64_t n) {
    int64_t found = 0;
    for (int64_t j = 0; j < n; j += 64) {
        uint64_t word = bytes_to_bits(marks + j);
        if (!word) continue;
        memset(marks + j, 0, 64);
        list_word(cols + found, word, (uint32_t)j);
        found += wf_popcount(word);
    }
    return found;
}
