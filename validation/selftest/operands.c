/* Seeded operands whose shapes send a job down each of a device's paths. */
#include "validation/selftest/operands.h"

static uint32_t scramble(uint32_t x) {
    x = (x ^ x >> 15) * 0x2c1b3c6dU;
    x = (x ^ x >> 12) * 0x297a2d39U;
    return x ^ x >> 15;
}

/* Wide rows are longer, so that some rows of a product outgrow shared memory. */
static int64_t skewed_length(int64_t i, int64_t nrows, int64_t ncols) {
    if (ncols == LONG_SIDE && (i < 2 || i == SIDE - 1)) return LONG_SIDE - i;
    if (ncols == SPLIT_COLUMNS) return i % 4000 == 0 ? 6000 : 1;
    if (nrows == SPLIT_ROWS) return i == 0 ? HUB_SIDE / 2 : 5 * i;
    if (nrows == HUB_SIDE) return i % 4;
    return (i % 64 == 0 ? 100 : i % 32 == 1 ? 40 : i % 7) * (ncols == WIDE ? 4 : 1);
}

/* Each entry lies at a random place in its own share of the row. Values are below `limit`. */
static wf_store *random_store(GrB_Type type, int64_t nrows, int64_t ncols, int64_t vector_entries,
                              uint32_t limit, uint32_t seed) {
    int64_t nvals = vector_entries;
    for (int64_t i = 0; nrows > 1 && i < nrows; i++)
        nvals += skewed_length(i, nrows, ncols);
    wf_store *s = wf_store_new_csr(type, nrows, ncols, nvals, false);
    for (int64_t i = 0, p = 0; s && i < nrows; i++) {
        int64_t length = nrows > 1 ? skewed_length(i, nrows, ncols) : vector_entries;
        for (int64_t k = 0; k < length; k++, p++) {
            int64_t low = k * ncols / length, high = (k + 1) * ncols / length;
            uint32_t random = scramble((uint32_t)p * 8 + seed), value = scramble(random) % limit;
            s->col[p] = (uint32_t)(low + random % (high - low));
            wf_cast(wf_store_value(s, p), type, &value, GrB_UINT32, 1);
        }
        s->ptr[i + 1] = p;
    }
    return s;
}

/* The first row of SPLIT_LEFT names only short rows of SPLIT_RIGHT. The others name all of its long ones. */
static void aim_at_long_rows(wf_store *left) {
    for (int64_t p = 0; p < left->ptr[1]; p++)
        left->col[p] |= 1;
    for (int64_t i = 1; i < SPLIT_ROWS; i++)
        for (int64_t k = 0; k < 5; k++)
            left->col[left->ptr[i] + k * i] = (uint32_t)(4000 * k);
}

static wf_store *diagonal_with_gaps(void) {
    wf_store *s = wf_store_new_csr(GrB_INT32, SIDE, SIDE, SIDE - SIDE / 4, false);
    for (int32_t i = 0, p = 0; s && i < SIDE; s->ptr[++i] = p) {
        if (i % 4 == 3) continue;
        s->col[p] = (uint32_t)i;
        ((int32_t *)s->val)[p++] = i % 11;
    }
    return s;
}

/* One row in four has a single entry among the hubs, in their last word. */
static wf_store *with_hubs(bool high) {
    enum { HUBS = 192, CROWDED = HUBS / 3, TAIL = 4 };
    wf_store *s =
        wf_store_new_csr(GrB_BOOL, SIDE, HUB_SIDE, SIDE / 4 * (3 * CROWDED + 1) + SIDE * TAIL, true);
    for (uint32_t i = 0, p = 0; s && i < SIDE; s->ptr[++i] = p) {
        uint32_t head = i % 4 == 3 ? 1 : CROWDED, length = head + TAIL;
        for (uint32_t k = 0; k < length; k++) {
            uint32_t j = k < head ? HUBS - 3 * (head - k) : (k - head + 1) * (HUB_SIDE / TAIL) - 3;
            j += scramble(p + k) % 3;
            s->col[p + (high ? length - 1 - k : k)] = high ? HUB_SIDE - 1 - j : j;
        }
        p += length;
    }
    if (s) *(bool *)s->val = true;
    return s;
}

static wf_store *complete(GrB_Type type, uint32_t nrows, uint32_t ncols) {
    wf_store *s = wf_store_new_csr(type, nrows, ncols, (int64_t)nrows * ncols, false);
    for (uint32_t i = 0, p = 0; s && i < nrows; s->ptr[++i] = p)
        for (uint32_t j = 0; j < ncols; j++, p++) {
            s->col[p] = j;
            wf_cast(wf_store_value(s, p), type, &(uint32_t){scramble(p + nrows) % 5}, GrB_UINT32, 1);
        }
    return s;
}

static wf_store *dense_with_gaps(GrB_Type type) {
    wf_store *s = wf_store_new_dense_matrix(type, SIDE, NARROW, WF_BITMAP, false);
    for (uint32_t p = 0; s && p < SIDE * NARROW; p++) {
        uint32_t value = scramble(p) % 7;
        wf_cast(wf_store_value(s, p), type, &value, GrB_UINT32, 1);
        if (value > 1) wf_set_bit(s->bits, p), s->nvals++;
    }
    return s;
}

static bool are_linked(uint32_t i, uint32_t j) {
    return scramble(i < j ? i * SIDE + j : j * SIDE + i) % (2 * SIDE / 3) == 0;
}

static wf_store *links(void) {
    int64_t nvals = 0;
    for (uint32_t p = 0; p < SIDE * SIDE; p++)
        nvals += are_linked(p / SIDE, p % SIDE);
    wf_store *s = wf_store_new_csr(GrB_BOOL, SIDE, SIDE, nvals, true);
    if (!s) return NULL;
    for (uint32_t i = 0, p = 0; i < SIDE; s->ptr[++i] = p)
        for (uint32_t j = 0; j < SIDE; j++)
            if (are_linked(i, j)) s->col[p++] = j;
    *(bool *)s->val = true;
    s->symmetry = WF_SYMMETRIC;
    return s;
}

GrB_Info wf_selftest_operands(wf_store *s[OPERANDS], GrB_Type real) {
    s[SQUARE] = random_store(real, SIDE, SIDE, 0, 5, SQUARE);
    s[OTHER_SQUARE] = random_store(GrB_INT16, SIDE, SIDE, 0, 5, OTHER_SQUARE);
    s[BAND] = random_store(real, FEW_ROWS, SIDE, 0, 5, SQUARE);
    s[BROAD] = random_store(real, SIDE, WIDE, 0, 5, BROAD);
    s[SPARSE] = random_store(GrB_INT32, 1, SIDE, SIDE / 4, SIDE, SPARSE);
    s[OTHER_SPARSE] = random_store(GrB_UINT8, 1, SIDE, SIDE / 2, 3, OTHER_SPARSE);
    s[SINGLE] = random_store(GrB_INT64, 1, SIDE, 1, 5, SINGLE);
    s[SHUFFLE] = wf_store_new_dense(GrB_INT64, SIDE, WF_FULL, false);
    s[FULL] = random_store(real, 1, SIDE, SIDE, 9, FULL);
    s[LIMITS] = random_store(GrB_INT16, 1, SIDE, SIDE * 3 / 4, 6, LIMITS);
    s[LONG_ROWS] = random_store(GrB_INT16, SIDE, LONG_SIDE, 0, 1000, LONG_ROWS);
    s[LONG_FACTOR] = random_store(GrB_INT16, 1, LONG_SIDE, LONG_SIDE / 2, 1000, LONG_FACTOR);
    s[SPLIT_LEFT] = random_store(real, SPLIT_ROWS, HUB_SIDE, 0, 5, SPLIT_LEFT);
    s[SPLIT_RIGHT] = random_store(real, HUB_SIDE, SPLIT_COLUMNS, 0, 5, SPLIT_RIGHT);
    s[DIAGONAL] = diagonal_with_gaps();
    s[LOW_HUBS] = with_hubs(false);
    s[HIGH_HUBS] = with_hubs(true);
    s[FEW] = random_store(real, 1, SIDE, 6, 5, FEW);
    s[SHORT_LIST] = random_store(GrB_UINT8, 1, HUB_SIDE, 600, 5, SHORT_LIST);
    s[LONG_SPARSE] = random_store(GrB_INT32, 1, HUB_SIDE, HUB_SIDE / 3, 1000, LONG_SPARSE);
    s[VISITED] = random_store(GrB_BOOL, 1, HUB_SIDE, 2000, 1000, VISITED);
    s[DISTANCES] = random_store(GrB_INT16, 1, HUB_SIDE, HUB_SIDE, 40, DISTANCES);
    s[LONG_FULL] = wf_store_new_dense(real, HUB_SIDE, WF_FULL, false);
    s[SCATTERED] = random_store(GrB_INT16, HUB_SIDE, HUB_SIDE, 0, 5, SCATTERED);
    s[TALL] = complete(real, SIDE, NARROW);
    s[FLAT] = complete(GrB_INT16, NARROW, SIDE);
    s[DENSE] = dense_with_gaps(real);
    s[LINKS] = links();
    for (int k = SQUARE; k < OPERANDS; k++)
        if (!s[k]) return GrB_OUT_OF_MEMORY;
    aim_at_long_rows(s[SPLIT_LEFT]);
    s[SINGLE]->col[0] = 0; /* the longest row */
    for (int64_t k = 0; k < SIDE; k++)
        ((int64_t *)s[SHUFFLE]->val)[k] = k * 77 % SIDE;
    wf_cast(s[LONG_FULL]->val, real, s[DISTANCES]->val, GrB_INT16, HUB_SIDE);
    return GrB_SUCCESS;
}

void wf_selftest_mark_few(wf_store *s) {
    for (int64_t p = 0; p < s->nvals; p++) {
        uint32_t value = scramble((uint32_t)p) % 16 == 0; /* so that long rows stay long without them */
        wf_cast(wf_store_value(s, p), s->type, &value, GrB_UINT32, 1);
    }
}
