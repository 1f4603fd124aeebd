/* The loops for relaxing, of a hot semiring whose sum is MIN. Part of hot.inc. */

/* As `expand`, but lists only the terms that pass the screen, and starts to fetch their bounds. */
static int64_t HOT_NAME(screen_, HOT)(uint32_t *restrict passed_cols, T *restrict passed_terms,
                                      wf_walk *restrict walk, const void *left, const T *bound,
                                      const wf_screen *screen) {
    uint32_t cols[WF_BLOCK + WF_SPILL], passed[WF_BLOCK + WF_SPILL];
    T terms[WF_BLOCK + WF_SPILL], limit;
    uint8_t below[WF_BLOCK] = {0};
    int64_t n = HOT_NAME(expand_, HOT)(cols, terms, walk, left), count = 0;
    memcpy(&limit, &screen->limit, sizeof limit);
    for (int64_t k = 0; k < n; k++)
        below[k] = terms[k] < limit;
    for (int64_t first = 0; first < n; first += 64) {
        uint64_t word = bytes_to_bits(below + first);
        for (int64_t k = first; k < WF_MIN(n, first + 64); k += LANES, word >>= LANES) {
            unsigned low = lanes_test(screen->low, lanes_load(cols + k, n - k), n - k);
            unsigned mask = (~low | (unsigned)word) & low_lanes(n - k);
            lanes_compress(passed + count, lanes_from((uint32_t)k, 1), mask);
            count += wf_popcount(mask);
        }
    }
    for (int64_t k = 0; k < count; k++) {
        __builtin_prefetch(bound + cols[passed[k]]);
        passed_cols[k] = cols[passed[k]];
        passed_terms[k] = terms[passed[k]];
    }
    return count;
}

static int64_t HOT_NAME(relax_, HOT)(uint32_t *restrict lowered, void *restrict out, wf_walk *restrict walk,
                                     const void *left, void *bound, const wf_screen *screen) {
    uint32_t cols[WF_RELAXED_BLOCK + WF_SPILL];
    T terms[WF_RELAXED_BLOCK + WF_SPILL], olds[WF_RELAXED_BLOCK], *best = bound;
    uint8_t beats[WF_RELAXED_BLOCK];
    int64_t n = screen->low ? 0 : HOT_NAME(expand_, HOT)(cols, terms, walk, left), count = 0;
    while (screen->low && walk->limit > 0 && n + WF_BLOCK <= WF_RELAXED_BLOCK)
        n += HOT_NAME(screen_, HOT)(cols + n, terms + n, walk, left, best, screen);
#pragma GCC unroll 4
    for (int64_t k = 0; k < n; k++) /* a loop of its own, so that its misses overlap */
        __atomic_load(&best[cols[k]], &olds[k], __ATOMIC_RELAXED);
    if (n % 64) memset(beats + n / 64 * 64, 0, 64);
    for (int64_t k = 0; k < n; k++)
        beats[k] = terms[k] < olds[k];
    for (int64_t first = 0; first < n; first += 64)
        for (uint64_t word = bytes_to_bits(beats + first); word; word &= word - 1) {
            int64_t k = first + wf_lowest_bit(word);
            bool won = false;
            while (!won && terms[k] < olds[k])
                won = __atomic_compare_exchange(&best[cols[k]], &olds[k], &terms[k], true, __ATOMIC_RELAXED,
                                                __ATOMIC_RELAXED);
            if (!won) continue;
            lowered[count] = cols[k];
            ((T *)out)[count++] = terms[k];
        }
    return count;
}

/* Each term is written to both lists and counted in at most one, as a branch would mispredict. */
static int64_t HOT_NAME(take_near_, HOT)(uint32_t *restrict near_cols, void *restrict near_terms,
                                         uint32_t *restrict cols, void *restrict terms, int64_t *n,
                                         const void *bound, double limit) {
    int64_t near = 0, far = 0;
    for (int64_t k = 0, count = *n; k < count; k++) {
        T term = ((T *)near_terms)[near] = ((T *)terms)[far] = ((T *)terms)[k], best;
        near_cols[near] = cols[far] = cols[k];
        __atomic_load((const T *)bound + cols[k], &best, __ATOMIC_RELAXED);
        near += (term == best) & ((double)term <= limit);
        far += (term == best) & !((double)term <= limit);
    }
    *n = far;
    return near;
}
