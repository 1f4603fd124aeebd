/* Adding bit rows column by column, with carry-save adders. The sums are bit-sliced: plane l holds the bits
 * of weight 2^l, so one operation serves a whole vector register of columns. */

#define CROWDED_WORDS (WF_MAX_CROWDED / 64)
#define MAX_PLANES 32

typedef struct {
    uint64_t sums[MAX_PLANES][CROWDED_WORDS];
    uint64_t waiting[MAX_PLANES][CROWDED_WORDS]; /* a carry of that weight, until a second one comes */
} planes;

/* *low + a + b = the new *low + 2 * the result */
static inline uint64_t full_add(uint64_t *low, uint64_t a, uint64_t b) {
    uint64_t odd = *low ^ a, carry = (*low & a) | (odd & b);
    *low = odd ^ b;
    return carry;
}

static void add_eight(planes *restrict p, uint64_t *restrict carry, const uint64_t *const rows[8],
                      int64_t words) {
    const uint64_t *r0 = rows[0], *r1 = rows[1], *r2 = rows[2], *r3 = rows[3];
    const uint64_t *r4 = rows[4], *r5 = rows[5], *r6 = rows[6], *r7 = rows[7];
#pragma omp simd
    for (int64_t w = 0; w < words; w++) {
        uint64_t twos_a = full_add(&p->sums[0][w], r0[w], r1[w]),
                 twos_b = full_add(&p->sums[0][w], r2[w], r3[w]);
        uint64_t twos_c = full_add(&p->sums[0][w], r4[w], r5[w]),
                 twos_d = full_add(&p->sums[0][w], r6[w], r7[w]);
        uint64_t fours_a = full_add(&p->sums[1][w], twos_a, twos_b),
                 fours_b = full_add(&p->sums[1][w], twos_c, twos_d);
        carry[w] = full_add(&p->sums[2][w], fours_a, fours_b);
    }
}

/* Carries merge in pairs, as in a binary counter of the `groups` of eight added so far. */
static void add_group(planes *restrict p, const uint64_t *const rows[8], int64_t groups, int64_t words) {
    uint64_t carry[CROWDED_WORDS];
    int level = 3;
    add_eight(p, carry, rows, words);
    for (; groups & 1; groups >>= 1, level++)
        for (int64_t w = 0; w < words; w++)
            carry[w] = full_add(&p->sums[level][w], p->waiting[level][w], carry[w]);
    memcpy(p->waiting[level], carry, (size_t)words * sizeof *carry);
}

/* Adds the carries that still wait after so many groups. `zeros` stands in for the others. */
static void add_waiting(planes *restrict p, int levels, int64_t groups, const uint64_t *zeros,
                        int64_t words) {
    uint64_t carry[CROWDED_WORDS] = {0};
    for (int level = 3; level < levels; level++, groups >>= 1) {
        const uint64_t *waiting = groups & 1 ? p->waiting[level] : zeros;
#pragma omp simd
        for (int64_t w = 0; w < words; w++)
            carry[w] = full_add(&p->sums[level][w], waiting[w], carry[w]);
    }
}

/* Exchanges the bits of `high` that `mask` names with those of `low` that lie `shift` above them. */
static inline void swap_bits(uint64_t *low, uint64_t *high, int shift, uint64_t mask) {
    uint64_t differ = (*low >> shift ^ *high) & mask;
    *high ^= differ;
    *low ^= differ << shift;
}

/* Transposes each 8 by 8 block of eight planes. Byte i of plane k is then the sum for bit 8 i + k. */
static void planes_to_bytes(uint64_t eight[restrict 8][CROWDED_WORDS], int64_t words) {
    static const uint64_t masks[3] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
    for (int stage = 0, apart = 1; stage < 3; stage++, apart *= 2)
        for (int k = 0; k < 8; k = (k + apart + 1) & ~apart) /* each k without the bit `apart` */
#pragma omp simd
            for (int64_t w = 0; w < words; w++)
                swap_bits(&eight[k][w], &eight[k + apart][w], apart, masks[stage]);
}

static inline void read_planes(uint32_t *restrict counts, planes *restrict p, int level,
                               const wf_crowded *matrix) {
    const uint32_t *columns = matrix->columns;
    planes_to_bytes(p->sums + level, matrix->words);
    for (int64_t i = 0, bytes = 8 * matrix->words; i < bytes; i++)
#pragma GCC unroll 8
        for (int k = 0; k < 8; k++)
            counts[columns[8 * i + k]] += (uint32_t)((const uint8_t *)p->sums[level + k])[i] << level;
}

static void add_bit_rows(uint32_t *counts, const wf_crowded *matrix, const uint32_t *ks, int64_t n) {
    int64_t words = matrix->words, groups = 0;
    int levels = wf_bits_for((uint64_t)n + 1), held = 0;
    const uint64_t *rows[8];
    planes p;
    for (int level = 0; level < (levels + 7) / 8 * 8; level++)
        memset(p.sums[level], 0, (size_t)words * sizeof(uint64_t));
    for (int64_t t = 0; t < n || held > 0; t++) {
        const uint64_t *soon = matrix->bits + words * matrix->bit_row[ks[WF_MIN(t + 8, n - 1)]];
        for (int64_t w = 0; w < words; w += 8)
            __builtin_prefetch(soon + w);
        uint32_t number = t < n ? matrix->bit_row[ks[t]] : 0;
        rows[held] = matrix->bits + words * number;
        held += number != 0 || t >= n;
        if (held < 8) continue;
        add_group(&p, rows, groups++, words);
        held = 0;
    }
    if (groups == 0) return;
    add_waiting(&p, levels, groups, matrix->bits, words);
    for (int level = 0; level < levels; level += 8)
        read_planes(counts, &p, level, matrix);
}

static void count_split_rows(uint32_t *counts, const wf_crowded *matrix, const uint32_t *ks, int64_t n) {
    add_bit_rows(counts, matrix, ks, n);
    if (matrix->rest_size == sizeof(uint16_t))
        count_columns(counts, matrix->rest_ptr, matrix->rest, sizeof(uint16_t), ks, n);
    else
        count_columns(counts, matrix->rest_ptr, matrix->rest, sizeof(uint32_t), ks, n);
}
