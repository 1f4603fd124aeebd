/* The inner loops, compiled once for each instruction set. They are serial, and own no memory. */
#ifndef WF_KERNELS_H
#define WF_KERNELS_H

#include "backends/cpu/tuning.h"
#include "base/parallel.h"
#include "matrix/store.h"

/* Work is handed over in blocks that stay in the first-level cache. */
#define WF_BLOCK 256

/* A kernel that writes a list may write this many items past its end. */
#define WF_SPILL 16

/* Scattered reads of an array that the cache does not hold are fetched this many terms ahead. */
#define WF_TERMS_AHEAD 64

/* Whether a table with a label for each of A's columns is such an array. */
static inline bool wf_labels_miss_cache(const wf_store *A) {
    return A->ncols * sizeof(uint32_t) > (GrB_Index)wf_cpu_tuning.cached_bytes;
}

#define WF_NOWHERE UINT32_MAX

/* The entries with low <= j - i <= high, or all the others. */
typedef struct {
    int32_t low, high;
    bool outside;
} wf_band;

#define WF_WHOLE_BAND ((wf_band){-INT32_MAX, INT32_MAX, false})

/* A block of multiplications: the left operand's place left_base + left[t] meets the right one's right[t],
 * in column cols[t]. The two lists of places are filled only if wanted. */
typedef struct {
    int64_t n, left_base;
    bool wants_left, wants_right;
    uint32_t cols[WF_BLOCK + WF_SPILL], left[WF_BLOCK + WF_SPILL];
    int64_t right[WF_BLOCK + WF_SPILL];
} wf_pairs;

/* A walk over the rows ks[next..end) of a matrix: `skip` entries into the first, and at most `limit` entries
 * long. A hot semiring's loops stop only at the limit, so for them the rows must hold that many. */
typedef struct {
    const wf_store *matrix;
    const uint32_t *ks;
    int64_t next, end, skip, limit;
} wf_walk;

/* A row whose first or last `blocks` runs of 256 columns are bits, followed by a list of its `tail` other
 * columns. */
typedef struct {
    int64_t offset;
    uint32_t blocks, tail;
} wf_packed_row;

#define WF_PACKED_BLOCK 256

static inline uint32_t wf_first_packed_column(wf_packed_row row, uint32_t end) {
    return end ? (end - row.blocks) * WF_PACKED_BLOCK : 0;
}

/* The sum over the entries (i, j) of `driver` of |marked(i, :) and probed(j, :)|. */
typedef struct {
    const wf_store *driver, *marked, *probed;
    const wf_packed_row *packed; /* probed's rows, or NULL */
    const uint32_t *packed_data;
    uint32_t packed_end; /* 0 if their bits start at column 0; else the block where they end */
    uint32_t *counts;    /* gets each term, if not NULL */
    bool needs_two;      /* a driver's row of one entry is known to have no term */
} wf_triples;

/* The longest sorted row that is walked to meet one of n entries. A longer one is searched for each of them.
 */
static inline int64_t wf_longest_walked(int64_t n) {
    return wf_cpu_tuning.lopsided_ratio * (n + 2);
}

static inline bool wf_triples_are_short(const wf_triples *t) {
    return !t->packed && (GrB_Index)t->probed->nvals <= 3 * t->probed->nrows;
}

/* A matrix whose most used columns are kept as bit rows, which a counting product adds 256 at a time. */
#define WF_MAX_CROWDED 4096

typedef struct {
    int64_t words;     /* of a bit row; a multiple of 4 */
    uint32_t *columns; /* the column that each bit stands for; 0 for a bit that is never set */
    uint32_t *bit_row; /* by row: its number in `bits`. Number 0 is all zeros */
    uint64_t *bits;
    int64_t *rest_ptr; /* the entries that no bit stands for, by row */
    void *rest;        /* their columns; in 16 bits where those do, as reading them waits on memory */
    size_t rest_size;
} wf_crowded;

/* A row's hubs are its likeliest columns, best first: hub h of row i is hubs[h * nrows + i]. WF_LAST_ENTRY is
 * set in the one after which the row has no more. */
#define WF_HUBS 4
#define WF_LAST_ENTRY (UINT32_C(1) << 31)

/* Spares a relaxation most of its reads of the bound: a term that is not below `limit` cannot lower a
 * position whose bound is at most that. */
typedef struct {
    const uint64_t *low; /* a bit for each such position; NULL if there is no screen */
    uint64_t limit;      /* holds a value of the semiring's type */
} wf_screen;

/* The most terms that a relaxation lists at once. */
#define WF_RELAXED_BLOCK (2 * WF_BLOCK)

/* The rows of a matrix with every entry are taken as runs of values, if they are at least this long. */
#define WF_SHORTEST_RUN 8

/* Starts to load a row of such a matrix that a loop over ks[t..n) will soon need. The hardware follows a row
 * past its first 256 bytes. Always inlined, since GCC drops a call that only prefetches. */
static inline __attribute__((always_inline)) void
wf_fetch_complete_row(const wf_store *matrix, const uint32_t *ks, int64_t t, int64_t n, size_t size) {
    enum { ROWS_EARLY = 24, FETCHED_BYTES = 256, LINE_BYTES = 64 };
    if (t + ROWS_EARLY >= n) return;
    size_t row_bytes = matrix->ncols * size, bytes = WF_MIN(row_bytes, FETCHED_BYTES);
    const char *row = (const char *)matrix->val + ks[t + ROWS_EARLY] * row_bytes;
    for (size_t at = 0; at < bytes; at += LINE_BYTES)
        __builtin_prefetch(row + at);
    __builtin_prefetch(row + bytes - 1);
}

/* A matrix by diagonals, in slices of WF_SLICE rows. Lane l of a diagonal is the entry of the slice's l-th
 * row in column first + l, if bit l of `lanes` is set. */
#define WF_SLICE 16

typedef struct {
    uint32_t first, lanes;
} wf_diagonal;

typedef struct {
    int64_t *starts; /* by whole slice, in `runs`; a slice with none is not held */
    wf_diagonal *runs;
    void *values; /* WF_SLICE for each diagonal, unless the matrix is iso */
} wf_diagonals;

/* The loops of a hot semiring. A term is the left value, or combines it with the matrix's. */
typedef struct {
    /* For each t below n: sums[j] += left[t] matrix(ks[t], j) over that row, and marks[j] = 1. */
    void (*scatter)(void *sums, uint8_t *marks, const wf_store *matrix, const uint32_t *ks, const void *left,
                    int64_t n);
    /* The same, and lists the columns that had no mark. It returns their number. The rows up to ks[known] may
     * be fetched ahead. */
    int64_t (*scatter_listing)(uint32_t *cols, void *sums, uint8_t *marks, const wf_store *matrix,
                               const uint32_t *ks, const void *left, int64_t n, int64_t known);
    /* sums[slots[t]] += the term of pair t. */
    void (*add_pairs)(void *sums, const uint32_t *slots, const wf_pairs *pairs, const void *left,
                      const wf_store *matrix);
    /* sums[t] = the dense vector u times row rows[t]; found[t] = whether it has a term. */
    void (*dot)(void *sums, bool *found, const wf_store *matrix, const wf_store *u, const uint32_t *rows,
                int64_t n);
    /* The same for up to `count` slices from `first` on, and a full vector. It stops before one that is not
     * held, and returns their number. It sets the bits of `found` from that of slice number `place` on. */
    int64_t (*dot_slices)(void *sums, uint64_t *found, int64_t place, const wf_diagonals *d, int64_t first,
                          int64_t count, const void *vector);
    /* For a matrix with every entry; NULL where a term is the left value. The first gives row i of `left`
     * times the matrix. The second gives sums[t] = the run of values `left` times row rows[t], for t below n;
     * rows up to `known` may be fetched ahead. */
    void (*add_complete)(void *sums, const wf_store *matrix, const wf_store *left, int64_t i);
    void (*dot_complete)(void *sums, const wf_store *matrix, const void *left, const uint32_t *rows,
                         int64_t n, int64_t known);
    /* Lists the terms of the next block of a walk that is not over, and their columns. */
    int64_t (*expand)(uint32_t *cols, void *terms, wf_walk *walk, const void *left);
    /* For MIN, else NULL. Takes more of the walk, atomically lowers bound[j] to each term that is below
     * it, and lists those terms and their columns. */
    int64_t (*relax)(uint32_t *cols, void *terms, wf_walk *walk, const void *left, void *bound,
                     const wf_screen *screen);
    /* Likewise. Of n such terms it drops those that have since been beaten, and moves those up to `limit` to
     * the near lists. It returns their number, and leaves that of the rest in *n. */
    int64_t (*take_near)(uint32_t *near_cols, void *near_terms, uint32_t *cols, void *terms, int64_t *n,
                         const void *bound, double limit);
    wf_opcode add, multiply; /* WF_OP_FIRST: the left value alone */
    GrB_Type_Code type;
} wf_hot_semiring;

typedef struct {
    /* Lists the set bits of whole words from *word on, while they fit, and moves *word past them. */
    int64_t (*list_bits)(uint32_t *positions, int64_t capacity, const uint64_t *bits, int64_t *word,
                         int64_t end);
    /* The bits set in n words; `each`, if not NULL, gets every word's. */
    int64_t (*count_bits)(int64_t *each, const uint64_t *words, int64_t n);
    /* to[k] = the bits of `keep` set before places[k], given that number for each word. */
    void (*rank)(int64_t *to, const int64_t *places, int64_t n, const uint64_t *keep, const int64_t *ranks);
    /* Copies the first `count` items whose bits are set, and writes nothing past them. */
    void (*compress)(void *to, const void *from, size_t size, const uint64_t *keep, int64_t count);
    void (*pack_flags)(uint64_t *words, const bool *flags, int64_t n);
    /* Bit k of `words` = that of `bits` at positions[k], or its opposite; for k below n. */
    void (*test_bits)(uint64_t *words, const uint64_t *bits, const uint32_t *positions, int64_t n,
                      bool opposite);
    void (*spread_flags)(bool *flags, const uint64_t *words, int64_t word_count);
    void (*test_band)(bool *kept, const uint32_t *rows, const uint32_t *cols, int64_t n, wf_band band);
    /* The entries of A's rows [first, end) that lie in the band. The second, for a band that is not
     * `outside`, also lists their columns, with ends[r] of them up to row first + r. Both are quick on short
     * rows. */
    int64_t (*count_in_band)(const wf_store *A, int64_t first, int64_t end, wf_band band);
    int64_t (*copy_in_band)(uint32_t *cols, int64_t *ends, const wf_store *A, int64_t first, int64_t end,
                            wf_band band);
    /* Copies n entries of A from place p, with column j renamed target[j], if that lies in row's band. */
    int64_t (*relabel)(uint32_t *col, void *val, const wf_store *A, int64_t p, int64_t n,
                       const uint32_t *target, uint32_t row, wf_band band);

    /* The next block of a walk, with left[] counted from ks. False once there is none. */
    bool (*expand)(wf_pairs *pairs, wf_walk *walk);
    /* The same for just the entries whose column's bit is set, in a walk without a limit. */
    bool (*expand_hits)(wf_pairs *pairs, wf_walk *walk, const uint64_t *bits);
    /* Keeps the pairs whose column's bit equals `wanted`. */
    void (*admit)(wf_pairs *pairs, const uint64_t *bits, bool wanted);
    /* Sets the bit of each pair's column, and keeps the pairs that found it clear; `right` is not kept. */
    void (*claim)(wf_pairs *pairs, uint64_t *bits, bool shared);
    /* The same with a byte for each bit. Threads that share those may each find one clear. */
    void (*claim_flags)(wf_pairs *pairs, bool *flags);

    /* counts[j] += 1 for every entry of the rows ks[0..n). */
    void (*count_rows)(uint32_t *counts, const wf_store *matrix, const uint32_t *ks, int64_t n);
    /* The same as a hot semiring's scatter_listing, for terms that are counted; `counts` may be NULL. */
    int64_t (*list_rows)(uint32_t *cols, uint32_t *counts, uint8_t *marks, const wf_store *matrix,
                         const uint32_t *ks, int64_t n, int64_t known);
    /* count_rows for a matrix that is split into bit rows and the rest. */
    void (*count_split_rows)(uint32_t *counts, const wf_crowded *matrix, const uint32_t *ks, int64_t n);
    /* Both list the nonzero positions below n in order, and zero them. n is a multiple of 64. */
    int64_t (*drain_counts)(uint32_t *cols, uint32_t *values, uint32_t *counts, int64_t n);
    int64_t (*drain_marks)(uint32_t *cols, uint8_t *marks, int64_t n);

    /* counts[t] = the entries of row rows[t] whose column's bit is set. */
    void (*count_hits)(uint32_t *counts, const wf_store *matrix, const uint64_t *bits, const uint32_t *rows,
                       int64_t n);
    /* These two take a strip of WF_PULL_ROWS rows. Where its r-th row is seen to have such an entry, they set
     * bit r of `found`, and put the column in hits[r]. The first tries one hub of each open row, which is not
     * empty, and closes the rows that need no more looking at. The second finds each listed row's first. */
    void (*try_hubs)(uint32_t *hits, uint64_t *found, uint64_t *open, int64_t words, const uint64_t *bits,
                     const uint32_t *hubs);
    void (*first_hits)(uint32_t *hits, uint64_t *found, const uint32_t *rows, int64_t n,
                       const wf_store *matrix, const uint64_t *bits);

    /* Over rows [first, end). `marks` has a clear bit for each column, rounded up to WF_PACKED_BLOCK. */
    int64_t (*count_triples)(const wf_triples *triples, uint64_t *marks, int64_t first, int64_t end);

    const wf_hot_semiring *hot; /* ends with NULL loops */
} wf_cpu_kernels;

#define WF_PULL_ROWS 1024

extern const wf_cpu_kernels wf_kernels_baseline, wf_kernels_avx2, wf_kernels_avx512;

const wf_cpu_kernels *wf_cpu_kernels_in_use(void);

/* For AVX2: the bytes of entry m list the set bits of m. */
extern uint64_t wf_set_bit_lists[256];

#endif
