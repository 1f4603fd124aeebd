#include "matrix/symmetry.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "matrix/tuples.h"

#include <unistd.h>

enum { SAMPLES = 32 };

bool wf_mirror_sum_open(wf_mirror_sum *sum, size_t value_size) {
    *sum = (wf_mirror_sum){.value_size = value_size};
    return getentropy(sum->keys, sizeof sum->keys) == 0;
}

static inline uint64_t fold_product(uint64_t a, uint64_t b) {
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t hash_entry(const uint64_t keys[3], GrB_Index low, GrB_Index high, const char *values,
                                  int64_t p, size_t size) {
    uint64_t hash = fold_product(low ^ keys[0], high ^ keys[1]);
    size_t at = 0;
    do {
        uint64_t word = 0;
        if (size) memcpy(&word, values + (size_t)p * size + at, WF_MIN(sizeof word, size - at));
        hash = fold_product(hash ^ word, keys[2]);
    } while ((at += sizeof(uint64_t)) < size);
    return hash;
}

/* Inlined so that the usual dictionary, none, and the usual sizes of a value are constants. */
static inline __attribute__((always_inline)) void add_rows(wf_mirror_sum *sum, const wf_store *s,
                                                           int64_t first, int64_t end,
                                                           const GrB_Index *col_ids, size_t size) {
    const uint32_t *col = s->col;
    uint64_t balance = 0;
    int64_t loops = 0;
    for (int64_t r = first, p = s->ptr[first]; r < end; r++) {
        const int64_t stop = s->ptr[r + 1];
        GrB_Index i = wf_true_row(s, r), j = 0;
        for (; p < stop && (j = col_ids ? col_ids[col[p]] : col[p]) < i; p++)
            balance -= hash_entry(sum->keys, j, i, s->val, p, size);
        bool loop = p < stop && j == i;
        loops += loop;
        for (p += loop; p < stop; p++)
            balance += hash_entry(sum->keys, i, col_ids ? col_ids[col[p]] : col[p], s->val, p, size);
    }
    sum->balance += balance;
    sum->loops += loops;
}

void wf_mirror_sum_add(wf_mirror_sum *sum, const wf_store *s, int64_t first, int64_t end) {
    if (!s->col_ids && sum->value_size == 0)
        add_rows(sum, s, first, end, NULL, 0);
    else if (!s->col_ids && sum->value_size == 4)
        add_rows(sum, s, first, end, NULL, 4);
    else if (!s->col_ids && sum->value_size == 8)
        add_rows(sum, s, first, end, NULL, 8);
    else
        add_rows(sum, s, first, end, s->col_ids, sum->value_size);
}

/* The most that a few entries allow. They rule out nearly every directed graph. */
static wf_symmetry sample_symmetry(const wf_store *s) {
    wf_symmetry most = WF_SYMMETRIC;
    for (int64_t p = 0; p < s->nvals; p += s->nvals / SAMPLES + 1) {
        int64_t i = wf_lower_bound_i64(s->ptr, (int64_t)s->nrows + 1, p + 1) - 1;
        int64_t mirror = wf_store_find(s, s->col[p], (GrB_Index)i);
        if (mirror < 0) return WF_ASYMMETRIC;
        if (memcmp(wf_store_value(s, p), wf_store_value(s, mirror), s->type->size) != 0)
            most = WF_SYMMETRIC_PATTERN;
    }
    return most;
}

typedef struct {
    const wf_store *store;
    wf_mirror_sum sum;
} weighing;

static int64_t weigh_rows(void *context, int64_t first, int64_t end) {
    weighing *w = context;
    wf_mirror_sum_add(&w->sum, w->store, first, end);
    return 0;
}

void wf_store_test_symmetry(wf_store *s) {
    if (s->symmetry != WF_SYMMETRY_UNKNOWN || s->nrows != s->ncols || s->layout != WF_CSR || s->unsorted ||
        !wf_store_is_plain(s))
        return;
    wf_symmetry symmetry = sample_symmetry(s);
    for (weighing w = {.store = s}; symmetry != WF_ASYMMETRIC;) {
        bool with_values = symmetry == WF_SYMMETRIC && !s->iso;
        if (!wf_mirror_sum_open(&w.sum, with_values ? s->type->size : 0)) return;
        wf_run_rows(s->ptr, (int64_t)s->nrows, weigh_rows, &w);
        if (w.sum.balance == 0) break;
        symmetry = with_values ? WF_SYMMETRIC_PATTERN : WF_ASYMMETRIC;
    }
    s->symmetry_learnt = true;
    s->symmetry = symmetry;
}
