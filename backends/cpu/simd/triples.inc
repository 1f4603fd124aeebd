/* Counting the columns that pairs of rows share: one row is marked in a bitmap, and its partners probe it. */

#define TRIPLES_AHEAD 8     /* partners, for prefetching */
#define PACKED_AHEAD 3      /* packed rows, which are fetched whole */
#define PACKED_FETCHED 2048 /* words of one; the hardware follows a longer row by itself */

static int64_t count_by_search(const uint32_t *sorted, int64_t length, const uint32_t *cols, int64_t n) {
    int64_t count = 0;
    for (int64_t k = 0; k < n; k++) {
        int64_t at = wf_lower_bound_u32(sorted, length, cols[k]);
        count += at < length && sorted[at] == cols[k];
    }
    return count;
}

static inline int64_t probe_plain(const wf_triples *t, const uint64_t *marks, const uint32_t *marked,
                                  int64_t n, int64_t p, int64_t last) {
    const wf_store *probed = t->probed;
    const uint32_t *js = t->driver->col;
    __builtin_prefetch(probed->ptr + js[WF_MIN(p + 2 * TRIPLES_AHEAD, last)]);
    const uint32_t *soon = probed->col + probed->ptr[js[WF_MIN(p + TRIPLES_AHEAD, last)]];
    __builtin_prefetch(soon);
    __builtin_prefetch(soon + 16);
    int64_t first = probed->ptr[js[p]], length = probed->ptr[js[p] + 1] - first;
    if (length > wf_longest_walked(n) && !probed->unsorted)
        return count_by_search(probed->col + first, length, marked, n);
    return count_set(marks, probed->col + first, length);
}

static inline void set_marks(uint64_t *marks, const uint32_t *cols, int64_t n) {
    for (int64_t k = 0; k < n; k++)
        wf_set_bit(marks, cols[k]);
}

static inline void clear_marks(uint64_t *marks, const uint32_t *cols, int64_t n) {
    for (int64_t k = 0; k < n; k++)
        marks[cols[k] / 64] = 0;
}

static int64_t count_by_marks(const wf_triples *triples, uint64_t *marks, int64_t first, int64_t end) {
    const wf_triples t = *triples;
    const int64_t *driver = t.driver->ptr;
    int64_t total = 0, last = driver[end] - 1;
    for (int64_t i = first; i < end; i++) {
        if (driver[i] == driver[i + 1]) continue;
        const uint32_t *marked = t.marked->col + t.marked->ptr[i];
        int64_t n = t.marked->ptr[i + 1] - t.marked->ptr[i];
        set_marks(marks, marked, n);
        for (int64_t p = driver[i], row_end = driver[i + 1]; p < row_end; p++) {
            int64_t count = probe_plain(&t, marks, marked, n, p, last);
            if (t.counts) t.counts[p] = (uint32_t)count;
            total += count;
        }
        clear_marks(marks, marked, n);
    }
    return total;
}

static inline void prefetch_packed(const wf_triples *t, uint32_t j) {
    wf_packed_row row = t->packed[j];
    const uint32_t *data = t->packed_data + row.offset;
    uint32_t words = WF_MIN(row.blocks * (WF_PACKED_BLOCK / 32) + row.tail, PACKED_FETCHED);
    for (uint32_t k = 0; k < words; k += 64)
        for (int line = 0; line < 4; line++)
            __builtin_prefetch(data + k + 16 * line, 0, 2);
}

static inline int64_t probe_packed(const wf_triples *t, const uint64_t *marks, const uint32_t *marked,
                                   int64_t n, uint32_t j) {
    wf_packed_row row = t->packed[j];
    const uint32_t *bits = t->packed_data + row.offset;
    uint32_t low = wf_first_packed_column(row, t->packed_end);
    /* A short marked row is better looked up in the partner's bits than all of them intersected. */
    int64_t count = n < 2 * (int64_t)row.blocks
                        ? count_set_within(bits, marked, n, low, row.blocks * WF_PACKED_BLOCK)
                        : count_common(marks + low / 64, bits, row.blocks);
    const uint32_t *tail = bits + row.blocks * (WF_PACKED_BLOCK / 32);
    bool searches = row.tail > wf_longest_walked(n) && !t->probed->unsorted;
    return count + (searches ? count_by_search(tail, row.tail, marked, n) : count_set(marks, tail, row.tail));
}

/* Takes the driver's entries across its rows, so that their partners' packed rows can be fetched ahead. */
static int64_t count_packed(const wf_triples *triples, uint64_t *marks, int64_t first, int64_t end) {
    const wf_triples t = *triples;
    const int64_t *driver = t.driver->ptr;
    const uint32_t *marked = NULL;
    const uint32_t *js = t.driver->col;
    int64_t total = 0, i = first - 1, n = 0;
    for (int64_t p = driver[first], stop = driver[end]; p < stop; p++) {
        __builtin_prefetch(t.packed + js[WF_MIN(p + 2 * TRIPLES_AHEAD, stop - 1)]);
        if (p + PACKED_AHEAD < stop) prefetch_packed(&t, js[p + PACKED_AHEAD]);
        if (driver[i + 1] <= p) {
            clear_marks(marks, marked, n);
            while (driver[++i + 1] <= p)
                continue;
            marked = t.marked->col + t.marked->ptr[i];
            n = t.marked->ptr[i + 1] - t.marked->ptr[i];
            set_marks(marks, marked, n);
        }
        int64_t shared = probe_packed(&t, marks, marked, n, js[p]);
        if (t.counts) t.counts[p] = (uint32_t)shared;
        total += shared;
    }
    clear_marks(marks, marked, n);
    return total;
}

/* Short rows are compared directly, the first few columns without a branch. */
static inline int64_t compare_rows(const wf_triples *t, int64_t i, uint32_t j, int64_t last_probed) {
    const uint32_t *marked = t->marked->col + t->marked->ptr[i], *probed = t->probed->col;
    int64_t n = t->marked->ptr[i + 1] - t->marked->ptr[i], q = t->probed->ptr[j],
            length = t->probed->ptr[j + 1] - q;
    if (length > 64 && !t->probed->unsorted) return count_by_search(probed + q, length, marked, n);
    lanes x = lanes_load(marked, n);
    unsigned shared = 0;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        shared |= lanes_within(x, probed[WF_MIN(q + k, last_probed)] | -(uint32_t)(k >= length), 0);
    for (int64_t k = 3; k < length; k++)
        shared |= lanes_within(x, probed[q + k], 0);
    return wf_popcount(shared & ((1U << n) - 1));
}

static bool are_short(const wf_triples *t, int64_t first, int64_t n) {
    int64_t longest = 0;
    for (int64_t i = first; i < first + n; i++)
        longest |= t->marked->ptr[i + 1] - t->marked->ptr[i];
    return longest < 8 && t->driver->ptr[first + n] - t->driver->ptr[first] <= 3 * n;
}

static int64_t count_short_rows(const wf_triples *t, int64_t first, int64_t n) {
    const int64_t *ptr = t->driver->ptr + first;
    uint8_t rows[WF_BLOCK + 1];
    int64_t count = 0, total = 0, last_probed = t->probed->nvals - 1;
    for (int64_t r = 0; r < n; r++) {
        rows[count] = (uint8_t)r;
        count += ptr[r + 1] - ptr[r] > t->needs_two;
    }
    if (t->counts) memset(t->counts + ptr[0], 0, (size_t)(ptr[n] - ptr[0]) * sizeof *t->counts);
    /* In a triangle, the row that a sorted row's outermost column names lies wholly beyond that row. */
    wf_side side = t->needs_two && !t->driver->unsorted ? t->probed->side : WF_SIDE_UNKNOWN;
    for (int64_t k = 0; k < count; k++)
        for (int64_t p = ptr[rows[k]] + (side == WF_BELOW), end = ptr[rows[k] + 1] - (side == WF_ABOVE);
             p < end; p++) {
            int64_t shared = compare_rows(t, first + rows[k], t->driver->col[p], last_probed);
            if (t->counts) t->counts[p] = (uint32_t)shared;
            total += shared;
        }
    return total;
}

static int64_t count_triples(const wf_triples *triples, uint64_t *marks, int64_t first, int64_t end) {
    const wf_triples t = *triples;
    if (t.packed) return count_packed(&t, marks, first, end);
    if (!wf_triples_are_short(&t)) return count_by_marks(&t, marks, first, end);
    int64_t total = 0;
    for (int64_t n; first < end; first += n) {
        n = WF_MIN(WF_BLOCK, end - first);
        total += are_short(&t, first, n) ? count_short_rows(&t, first, n)
                                         : count_by_marks(&t, marks, first, first + n);
    }
    return total;
}
