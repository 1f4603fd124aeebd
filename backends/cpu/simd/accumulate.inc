/* Dense accumulators: filling one with counts, and emptying one in column order. */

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

static int64_t list_rows(uint32_t *restrict cols, uint32_t *restrict counts, uint8_t *restrict marks,
                         const wf_store *restrict matrix, const uint32_t *ks, int64_t n, int64_t known) {
    const uint32_t *restrict col = matrix->col;
    fetching how = known > n ? fetching_for(matrix) : FETCH_NOTHING;
    int64_t count = 0;
    for (int64_t t = 0; t < n; t++) {
        prefetch_rows(how, matrix, ks, t, known, 0);
        for (int64_t p = matrix->ptr[ks[t]], end = matrix->ptr[ks[t] + 1]; p < end; p++) {
            uint32_t j = col[p];
            if (!marks[j]) cols[count++] = j;
            marks[j] = 1;
            if (counts) counts[j]++;
        }
    }
    return count;
}

#ifndef HAS_DRAIN_COUNTS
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
#endif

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
