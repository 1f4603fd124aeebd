/* Between bits and lists, and dropping the entries that a test rejects. */

static int64_t list_bits(uint32_t *positions, int64_t capacity, const uint64_t *bits, int64_t *word,
                         int64_t end) {
    int64_t n = 0, w = *word;
    for (; w < end; w++) {
        while (!bits[w] && w + 8 < end &&
               !(bits[w + 1] | bits[w + 2] | bits[w + 3] | bits[w + 4] | bits[w + 5] | bits[w + 6] |
                 bits[w + 7]))
            w += 8;
        if (!bits[w]) continue;
        int count = wf_popcount(bits[w]);
        if (n + count > capacity) break;
        list_word(positions + n, bits[w], (uint32_t)(64 * w));
        n += count;
    }
    *word = w;
    return n;
}

static int64_t count_bits(int64_t *each, const uint64_t *words, int64_t n) {
    int64_t total = 0;
    for (int64_t w = 0; w < n; w++) {
        int count = wf_popcount(words[w]);
        if (each) each[w] = count;
        total += count;
    }
    return total;
}

static void rank(int64_t *to, const int64_t *places, int64_t n, const uint64_t *keep, const int64_t *ranks) {
    for (int64_t k = 0; k < n; k++) {
        uint64_t p = (uint64_t)places[k];
        to[k] = ranks[p / 64] + wf_popcount(keep[p / 64] & ((UINT64_C(1) << p % 64) - 1));
    }
}

static void compress(void *to, const void *from, size_t size, const uint64_t *keep, int64_t count) {
    int64_t n = 0, w = 0;
    /* With more than a word's entries still to come, a whole word can be read and spilt. */
    for (; size == sizeof(uint32_t) && count - n >= 64 + LANES; w++)
        for (int k = 0; keep[w] && k < 64; k += LANES) {
            unsigned mask = keep[w] >> k & ALL_LANES;
            lanes_compress((uint32_t *)to + n, lanes_load((const uint32_t *)from + 64 * w + k, LANES), mask);
            n += wf_popcount(mask);
        }
    WF_BY_SIZE(
        size, for (; n < count; w++) {
            for (uint64_t word = keep[w]; word; word &= word - 1)
                wf_move(to, n++, from, 64 * w + wf_lowest_bit(word), SIZE);
        });
}

static void pack_flags(uint64_t *words, const bool *flags, int64_t n) {
    int64_t k = 0;
    for (; k + 64 <= n; k += 64)
        words[k / 64] = bytes_to_bits((const uint8_t *)flags + k);
    for (; k < n; k++)
        words[k / 64] |= (uint64_t)flags[k] << k % 64;
}

/* Byte b of the product keeps bit b of the eight, which adding 127 carries to its top. */
static void test_bits(uint64_t *words, const uint64_t *bits, const uint32_t *positions, int64_t n,
                      bool opposite) {
    for (int64_t first = 0; first < n; first += 64) {
        uint64_t word = 0;
        for (int64_t k = first; k < WF_MIN(first + 64, n); k += LANES)
            word |= (uint64_t)lanes_test(bits, lanes_load(positions + k, n - k), n - k) << k % 64;
        words[first / 64] = opposite ? ~word & wf_word_span(first / 64, (uint64_t)n) : word;
    }
}

static void spread_flags(bool *restrict flags, const uint64_t *restrict words, int64_t word_count) {
    const uint64_t ones = UINT64_C(0x0101010101010101), own_bits = UINT64_C(0x8040201008040201);
    for (int64_t k = 0; k < 8 * word_count; k++) {
        uint64_t eight = ((((const uint8_t *)words)[k] * ones & own_bits) + 127 * ones) >> 7 & ones;
        memcpy(flags + 8 * k, &eight, sizeof eight);
    }
}

static void test_band(bool *restrict kept, const uint32_t *rows, const uint32_t *cols, int64_t n,
                      wf_band band) {
    uint32_t low = (uint32_t)band.low, span = (uint32_t)band.high - low;
    uint8_t *restrict flags = (uint8_t *)kept, outside = band.outside;
    for (int64_t k = 0; k < n; k++)
        flags[k] = (uint8_t)(cols[k] - rows[k] - low <= span) ^ outside;
}

static inline unsigned lanes_in_band(lanes x, int64_t n, int64_t row, wf_band band) {
    uint32_t low = (uint32_t)row + (uint32_t)band.low, span = (uint32_t)band.high - (uint32_t)band.low;
    return (lanes_within(x, low, span) ^ -(unsigned)band.outside) & low_lanes(n);
}

static int64_t count_in_band(const wf_store *A, int64_t first, int64_t end, wf_band band) {
    const int64_t *ptr = A->ptr;
    const uint32_t *col = A->col;
    int64_t count = 0;
    for (int64_t i = first; i < end; i++) {
        int64_t p = ptr[i];
        do
            count += wf_popcount(lanes_in_band(lanes_load(col + p, ptr[i + 1] - p), ptr[i + 1] - p, i, band));
        while ((p += LANES) < ptr[i + 1]);
    }
    return count;
}

static int64_t copy_in_band(uint32_t *restrict to, int64_t *restrict ends, const wf_store *A, int64_t first,
                            int64_t end, wf_band band) {
    const int64_t *restrict ptr = A->ptr;
    const uint32_t *col = A->col;
    int64_t count = 0;
    band.outside = false;
    for (int64_t i = first; i < end; ends[i++ - first] = count) {
        int64_t p = ptr[i], row_end = ptr[i + 1];
        do {
            lanes x = lanes_load(col + p, row_end - p);
            unsigned mask = lanes_in_band(x, row_end - p, i, band);
            lanes_compress(to + count, x, mask);
            count += wf_popcount(mask);
        } while (__builtin_expect((p += LANES) < row_end, false));
    }
    return count;
}

static int64_t relabel(uint32_t *col, void *val, const wf_store *A, int64_t p, int64_t n,
                       const uint32_t *target, uint32_t row, wf_band band) {
    uint32_t low = row + (uint32_t)band.low, span = (uint32_t)band.high - (uint32_t)band.low;
    unsigned flip = band.outside ? ALL_LANES : 0;
    int64_t kept = 0;
    bool far = wf_labels_miss_cache(A);
    for (int64_t k = 0; k < n; k += LANES) {
        for (int64_t ahead = k + WF_TERMS_AHEAD; far && ahead < WF_MIN(k + WF_TERMS_AHEAD + LANES, n);
             ahead++)
            __builtin_prefetch(target + A->col[p + ahead]);
        lanes x = lanes_look_up(target, lanes_load(A->col + p + k, n - k), n - k);
        unsigned mask = (lanes_within(x, low, span) ^ flip) & lanes_within(x, 0, INT32_MAX);
        lanes_compress(col + kept, x, mask);
        int64_t place = kept;
        kept += wf_popcount(mask);
        for (; val && mask; mask &= mask - 1)
            wf_move(val, place++, A->val, p + k + wf_lowest_bit(mask), A->type->size);
    }
    return kept;
}
