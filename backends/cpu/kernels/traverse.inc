/* The steps of push and pull that look at patterns only. */

static bool expand(wf_pairs *restrict pairs, wf_walk *restrict walk) {
    const wf_store *matrix = walk->matrix;
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col, *ks = walk->ks;
    int64_t n = 0, room = WF_MIN(WF_BLOCK, walk->limit), t = walk->next, end = walk->end, skip = walk->skip;
    bool wants_left = pairs->wants_left, wants_right = pairs->wants_right;
    for (; t < end && n < room; t++, skip = 0) {
        prefetch_rows(matrix, ks, t, end);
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

static void count_hits(uint32_t *counts, const wf_store *matrix, const uint64_t *bits, const uint32_t *rows,
                       int64_t n) {
    const int64_t *ptr = matrix->ptr;
    for (int64_t t = 0; !bits && t < n; t++)
        counts[t] = (uint32_t)(ptr[rows[t] + 1] - ptr[rows[t]]);
    for (int64_t t = 0; bits && t < n; t++)
        counts[t] = (uint32_t)count_set(bits, matrix->col + ptr[rows[t]], ptr[rows[t] + 1] - ptr[rows[t]]);
}

/* Tries one hub of each open row, LANES rows at a time, and returns the hits. Rows that miss stay open. */
static int64_t try_hubs(uint32_t *rows, uint32_t *hits, uint32_t *open, int64_t *n, const uint64_t *bits,
                        const uint32_t *hubs) {
    int64_t found = 0, missed = 0, total = *n;
    for (int64_t t = 0; t < total; t += LANES) {
        lanes row = lanes_load(open + t, total - t), flagged = lanes_look_up(hubs, row, total - t);
        lanes hub = lanes_and(flagged, ~WF_LAST_ENTRY);
        unsigned hit = lanes_test(bits, hub, total - t), miss = ~hit & lanes_within(flagged, 0, INT32_MAX);
        lanes_compress(rows + found, row, hit);
        lanes_compress(hits + found, hub, hit);
        lanes_compress(open + missed, row, miss);
        found += wf_popcount(hit);
        missed += wf_popcount(miss);
    }
    *n = missed;
    return found;
}

static int64_t first_hits(uint32_t *rows, uint32_t *hits, int64_t n, const wf_store *matrix,
                          const uint64_t *bits, const uint32_t *hubs) {
    uint32_t open[WF_PULL_ROWS + WF_SPILL];
    int64_t found = 0;
    memcpy(open, rows, (size_t)n * sizeof *rows);
    for (int h = 0; hubs && h < WF_HUBS; h++)
        found += try_hubs(rows + found, hits + found, open, &n, bits, hubs + h * matrix->nrows);
    const int64_t *ptr = matrix->ptr;
    const uint32_t *col = matrix->col;
    for (int64_t t = 0; t < n; t++) {
        prefetch_rows(matrix, open, t, n);
        int64_t p = ptr[open[t]], end = ptr[open[t] + 1];
        if (p == end) continue;
        unsigned mask = lanes_test(bits, lanes_load(col + p, end - p), end - p);
        while (!mask && p + LANES < end) {
            p += LANES;
            mask = lanes_test(bits, lanes_load(col + p, end - p), end - p);
        }
        rows[found] = open[t];
        hits[found] = col[p + (mask ? wf_lowest_bit(mask) : 0)];
        found += mask != 0;
    }
    return found;
}
