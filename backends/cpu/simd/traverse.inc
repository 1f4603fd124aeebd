/* The steps of push and pull that look at patterns only. */

/* Adds the rows from ks[*next] on to n pairs, while each fits one store. Returns the new number of pairs. */
static inline int64_t expand_short(wf_pairs *restrict pairs, int64_t n, int64_t room, const wf_walk *walk,
                                   int64_t *next, bool fetches) {
    const wf_store *matrix = walk->matrix;
    const int64_t *restrict ptr = matrix->ptr;
    const uint32_t *restrict col = matrix->col, *restrict ks = walk->ks;
    bool wants_left = pairs->wants_left;
    int64_t t = *next;
    for (int64_t end = walk->end; t < end; t++) {
        int64_t p = ptr[ks[t]], length = ptr[ks[t] + 1] - p;
        if (length > LANES || n + length > room) break;
        if (fetches) prefetch_rows(FETCH_START, matrix, ks, t, end, 0);
        lanes_store(pairs->cols + n, lanes_load(col + p, length));
        if (wants_left) lanes_store(pairs->left + n, lanes_from((uint32_t)t, 0));
        n += length;
    }
    *next = t;
    return n;
}

static bool expand(wf_pairs *restrict pairs, wf_walk *restrict walk) {
    const wf_store *matrix = walk->matrix;
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col, *ks = walk->ks;
    int64_t n = 0, room = WF_MIN(WF_BLOCK, walk->limit), t = walk->next, end = walk->end, skip = walk->skip;
    bool wants_left = pairs->wants_left, wants_right = pairs->wants_right;
    fetching how = fetching_for(matrix);
    bool short_rows = !wants_right && has_short_rows(matrix);
    for (; t < end && n < room; t++, skip = 0) {
        if (short_rows && !skip) n = expand_short(pairs, n, room, walk, &t, how != FETCH_NOTHING);
        if (t == end || n == room) break;
        prefetch_rows(how, matrix, ks, t, end, 0);
        int64_t p = ptr[ks[t]] + skip, length = ptr[ks[t] + 1] - p, take = WF_MIN(length, room - n);
        for (int64_t k = 0; k < take; k += LANES) {
            lanes_store(pairs->cols + n + k, lanes_load(col + p + k, take - k));
            if (wants_left) lanes_store(pairs->left + n + k, lanes_from((uint32_t)t, 0));
            for (int lane = 0; wants_right && lane < LANES; lane++)
                pairs->right[n + k + lane] = p + k + lane;
        }
        n += take;
        if (take < length) {
            skip += take;
            break;
        }
    }
    walk->next = t;
    walk->skip = skip;
    walk->limit -= n;
    pairs->n = n;
    return n > 0;
}

static bool expand_hits(wf_pairs *restrict pairs, wf_walk *restrict walk, const uint64_t *restrict bits) {
    const wf_store *matrix = walk->matrix;
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col, *ks = walk->ks;
    uint32_t offsets[WF_BLOCK + WF_SPILL];
    int64_t n = 0, t = walk->next, k = walk->skip;
    fetching how = fetching_for(matrix);
    for (; t < walk->end; t++, k = 0) {
        prefetch_rows(how, matrix, ks, t, walk->end, 0);
        int64_t p = ptr[ks[t]], length = ptr[ks[t] + 1] - p;
        for (; k < length && n <= WF_BLOCK - LANES; k += LANES) {
            lanes cols = lanes_load(col + p + k, length - k);
            unsigned mask = lanes_test(bits, cols, length - k);
            lanes_compress(pairs->cols + n, cols, mask);
            lanes_compress(offsets + n, lanes_from((uint32_t)k, 1), mask);
            lanes_store(pairs->left + n, lanes_from((uint32_t)t, 0));
            n += wf_popcount(mask);
        }
        if (k < length) break;
    }
    for (int64_t h = 0; pairs->wants_right && h < n; h++)
        pairs->right[h] = ptr[ks[pairs->left[h]]] + offsets[h];
    walk->next = t;
    walk->skip = k;
    pairs->n = n;
    return n > 0;
}

static void admit(wf_pairs *pairs, const uint64_t *bits, bool wanted) {
    int64_t kept = 0, n = pairs->n;
    unsigned flip = wanted ? 0 : ALL_LANES;
    for (int64_t t = 0; t < n; t += LANES) {
        lanes cols = lanes_load(pairs->cols + t, n - t);
        unsigned mask = (lanes_test(bits, cols, n - t) ^ flip) & low_lanes(n - t);
        lanes_compress(pairs->cols + kept, cols, mask);
        if (pairs->wants_left) lanes_compress(pairs->left + kept, lanes_load(pairs->left + t, n - t), mask);
        for (int64_t lane = 0, at = kept; pairs->wants_right && lane < LANES; at += mask >> lane++ & 1)
            pairs->right[at] = pairs->right[t + lane];
        kept += wf_popcount(mask);
    }
    pairs->n = kept;
}

static inline void keep_flagged(wf_pairs *restrict pairs, const uint32_t *restrict flags) {
    int64_t kept = 0, n = pairs->n;
    bool wants_left = pairs->wants_left;
    for (int64_t t = 0; t < n; t += LANES) {
        unsigned mask = lanes_within(lanes_load(flags + t, n - t), 1, 0) & low_lanes(n - t);
        lanes_compress(pairs->cols + kept, lanes_load(pairs->cols + t, n - t), mask);
        if (wants_left) lanes_compress(pairs->left + kept, lanes_load(pairs->left + t, n - t), mask);
        kept += wf_popcount(mask);
    }
    pairs->n = kept;
}

/* Outcomes are flagged in place and listed later: a store whose address hung on one would stall the next
 * test. Shared bits are read first, which leaves few of them to set with atomics. */
static void claim(wf_pairs *restrict pairs, uint64_t *restrict bits, bool shared) {
    const uint32_t *cols = pairs->cols;
    uint32_t open[WF_BLOCK + WF_SPILL];
    if (pairs->n <= 0) return;
    for (int64_t t = 0, n = pairs->n; !shared && t < n; t++) {
        uint64_t word = bits[cols[t] / 64];
        open[t] = ~word >> cols[t] % 64 & 1;
        bits[cols[t] / 64] = word | UINT64_C(1) << cols[t] % 64;
    }
    for (int64_t t = 0, n = pairs->n; shared && t < n; t++)
        open[t] = ~__atomic_load_n(&bits[cols[t] / 64], __ATOMIC_RELAXED) >> cols[t] % 64 & 1;
    keep_flagged(pairs, open);
    if (!shared) return;
    for (int64_t t = 0, n = pairs->n; t < n; t++) {
        uint64_t bit = UINT64_C(1) << cols[t] % 64;
        open[t] = !(__atomic_fetch_or(&bits[cols[t] / 64], bit, __ATOMIC_RELAXED) & bit);
    }
    keep_flagged(pairs, open);
}

static void claim_flags(wf_pairs *restrict pairs, bool *flags) {
    const uint32_t *cols = pairs->cols;
    uint32_t open[WF_BLOCK + WF_SPILL];
    if (pairs->n <= 0) return;
    for (int64_t t = 0, n = pairs->n; t < n; t++) {
        bool *flag = flags + cols[t];
        open[t] = !__atomic_load_n(flag, __ATOMIC_RELAXED);
        __atomic_store_n(flag, true, __ATOMIC_RELAXED);
    }
    keep_flagged(pairs, open);
}

static void count_hits(uint32_t *counts, const wf_store *matrix, const uint64_t *bits, const uint32_t *rows,
                       int64_t n) {
    const int64_t *ptr = matrix->ptr;
    for (int64_t t = 0; !bits && t < n; t++)
        counts[t] = (uint32_t)(ptr[rows[t] + 1] - ptr[rows[t]]);
    for (int64_t t = 0; bits && t < n; t++)
        counts[t] = (uint32_t)count_set(bits, matrix->col + ptr[rows[t]], ptr[rows[t] + 1] - ptr[rows[t]]);
}

/* Results stay at their rows' places, so nothing is listed or compressed; vector gathers were slower. */
static void try_hubs(uint32_t *restrict hits, uint64_t *restrict found, uint64_t *restrict open,
                     int64_t words, const uint64_t *restrict bits, const uint32_t *restrict hubs) {
    for (int64_t w = 0; w < words; w++, hits += 64, hubs += 64) {
        uint64_t hit = 0, last = 0;
        for (int line = 0; line < 4 && open[w]; line++)
            __builtin_prefetch(hubs + WF_PULL_ROWS + 16 * line);
        for (uint64_t word = open[w]; word; word &= word - 1) {
            int r = wf_lowest_bit(word);
            uint32_t hub = hits[r] = hubs[r] & ~WF_LAST_ENTRY;
            hit |= (uint64_t)wf_bit(bits, hub) << r;
            last |= (uint64_t)(hubs[r] / WF_LAST_ENTRY) << r;
        }
        found[w] |= hit;
        open[w] &= ~(hit | last);
    }
}

static void first_hits(uint32_t *hits, uint64_t *found, const uint32_t *open, int64_t n,
                       const wf_store *matrix, const uint64_t *bits) {
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col;
    for (int64_t t = 0, fetched = 0; t < n; t++) {
        if (t + 32 < n) __builtin_prefetch(ptr + open[t + 32]);
        for (; fetched < WF_MIN(t + 16, n); fetched++) { /* the first lanes may straddle two lines */
            __builtin_prefetch(col + ptr[open[fetched]]);
            __builtin_prefetch(col + ptr[open[fetched]] + LANES);
        }
        int64_t p = ptr[open[t]], end = ptr[open[t] + 1];
        if (p == end) continue;
        unsigned mask = lanes_test(bits, lanes_load(col + p, end - p), end - p);
        while (!mask && p + LANES < end) {
            p += LANES;
            mask = lanes_test(bits, lanes_load(col + p, end - p), end - p);
        }
        uint32_t r = open[t] % WF_PULL_ROWS;
        hits[r] = col[p + (mask ? wf_lowest_bit(mask) : 0)];
        found[r / 64] |= (uint64_t)(mask != 0) << r % 64;
    }
}
