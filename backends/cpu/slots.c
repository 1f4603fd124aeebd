#include "backends/cpu/slots.h"

#define CACHED_COLS 65536 /* a table over this many columns is as quick as any hash table */

/* At most a quarter full while it is small, so that a probe seldom needs a second step. */
static int hash_bits_for(int64_t bound) {
    return wf_bits_for((uint64_t)bound + 1) + (bound < CACHED_COLS ? 2 : 1);
}

static bool prefers_table(GrB_Index ncols, int64_t bound) {
    return ncols <= CACHED_COLS || ncols / 16 <= (GrB_Index)bound;
}

static bool has_table(GrB_Index ncols, int64_t longest, int64_t work) {
    return prefers_table(ncols, longest) && ncols / 64 <= (GrB_Index)WF_MAX(work, longest);
}

static size_t hash_size(GrB_Index ncols, int64_t longest, int64_t work) {
    if (has_table(ncols, longest, work))
        longest = ncols <= CACHED_COLS ? 0 : WF_MIN(longest, (int64_t)ncols / 16);
    return longest ? (size_t)1 << (hash_bits_for(longest) + (longest >= CACHED_COLS)) : 0;
}

uint64_t wf_slots_bytes(GrB_Index ncols, int64_t longest, int64_t work) {
    return 4 * (uint64_t)longest + 4 * ncols * has_table(ncols, longest, work) +
           8 * hash_size(ncols, longest, work);
}

GrB_Info wf_slots_open(wf_slots *s, GrB_Index ncols, int64_t longest, int64_t work) {
    longest = WF_MAX(longest, 1);
    *s = (wf_slots){.ncols = ncols, .cols = wf_alloc((size_t)longest + WF_SPILL, sizeof *s->cols)};
    size_t size = hash_size(ncols, longest, work);
    if (has_table(ncols, longest, work) && !(s->table = wf_alloc_zero(ncols, sizeof *s->table)))
        return GrB_OUT_OF_MEMORY;
    if (size && !(s->hash = wf_alloc(size, sizeof *s->hash))) return GrB_OUT_OF_MEMORY;
    return s->cols ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

void wf_slots_close(wf_slots *s) {
    wf_free(s->cols);
    wf_free_zeroed(s->table);
    wf_free(s->hash);
    *s = (wf_slots){0};
}

void wf_slots_start(wf_slots *s, int64_t bound) {
    s->count = 0;
    s->hash_bits = s->table && prefers_table(s->ncols, bound) ? 0 : hash_bits_for(bound);
    if (s->hash_bits) memset(s->hash, 0, sizeof *s->hash << s->hash_bits);
}

void wf_slots_end(wf_slots *s) {
    for (int64_t k = 0; !s->hash_bits && k < s->count; k++)
        s->table[s->cols[k]] = 0;
}

/* Where column j is, or belongs. */
static inline uint64_t *probe(uint64_t *hash, int bits, uint32_t j) {
    uint64_t at = j * UINT64_C(0x9e3779b97f4a7c15) >> (64 - bits);
    while ((hash[at] != 0) & (hash[at] >> 32 != j))
        at = (at + 1) & ((UINT64_C(1) << bits) - 1);
    return hash + at;
}

/* Whether a column is new cannot be predicted, so neither loop branches on it. */
void wf_slots_add(wf_slots *s, uint32_t *restrict slots, const uint32_t *restrict cols, int64_t n) {
    uint32_t count = (uint32_t)s->count, *restrict listed = s->cols, *restrict table = s->table;
    uint64_t *hash = s->hash;
    int bits = s->hash_bits;
    for (int64_t t = 0; !bits && t < n; t++) {
        uint32_t slot = table[cols[t]], fresh = slot == 0;
        listed[count] = cols[t];
        count += fresh;
        table[cols[t]] = slot |= count & -fresh;
        slots[t] = slot - 1;
    }
    for (int64_t t = 0; bits && t < n; t++) {
        uint64_t *at = probe(hash, bits, cols[t]);
        uint32_t slot = (uint32_t)*at, fresh = slot == 0;
        listed[count] = cols[t];
        count += fresh;
        slot |= count & -fresh;
        *at = (uint64_t)cols[t] << 32 | slot;
        slots[t] = slot - 1;
    }
    s->count = count;
}

void wf_slots_find(const wf_slots *s, uint32_t *restrict slots, const uint32_t *restrict cols, int64_t n) {
    for (int64_t t = 0; !s->hash_bits && t < n; t++)
        slots[t] = s->table[cols[t]] - 1;
    for (int64_t t = 0; s->hash_bits && t < n; t++)
        slots[t] = (uint32_t)*probe(s->hash, s->hash_bits, cols[t]) - 1;
}

void wf_slots_add_row(wf_slots *s, const wf_store *matrix, int64_t i) {
    uint32_t unused[WF_BLOCK];
    for (int64_t p = matrix->ptr[i]; p < matrix->ptr[i + 1]; p += WF_BLOCK)
        wf_slots_add(s, unused, matrix->col + p, WF_MIN(WF_BLOCK, matrix->ptr[i + 1] - p));
}
