/* A store holds the entries of a matrix, a vector (one row) or a scalar (1 by 1).
 *
 * Stores are reference-counted and, once shared, never change: a job pins the ones it reads. Only a sole
 * owner writes in place, after wf_store_begin_write. What operations learn is attached in cache slots. */
#ifndef WF_STORE_H
#define WF_STORE_H

#include "base/bits.h"
#include "semiring/semiring.h"

#include <stdatomic.h>

/* The longest axis that 32-bit indices serve. */
#define WF_MAX_PLAIN ((GrB_Index)INT32_MAX)

/* Bitmap and full stores are called dense. They are plain and have at most WF_MAX_PLAIN positions, and entry
 * (i, j) has the position i ncols + j. A sparse store with a dictionary is hypersparse. */
typedef enum {
    WF_CSR,    /* ptr, col, val. With one row this is a vector's index list */
    WF_BITMAP, /* bits, and val by position. Bits past the last position are 0; absent values are undefined */
    WF_FULL    /* val by position */
} wf_layout;

typedef enum {
    WF_CACHE_TRANSPOSE,
    WF_CACHE_THIN_TRANSPOSE,
    WF_CACHE_SORTED,
    WF_CACHE_OTHER_LAYOUT,
    WF_CACHE_COMPACT,
    WF_CACHE_CPU_HUBS,
    WF_CACHE_CPU_NONEMPTY,
    WF_CACHE_CPU_DIAGONALS,
    WF_CACHE_DEVICE,
    WF_CACHE_REFERENCE,
    WF_CACHE_SNAPSHOT, /* validation's own copy */
    WF_CACHE_SLOTS
} wf_cache_slot;

typedef struct wf_store wf_store;

/* The first member of whatever a slot holds. */
typedef struct wf_cache {
    void (*release)(struct wf_cache *cache);
    /* For the device slot of a store that is not on the host; else NULL. Both must be thread-safe, and do
     * nothing when their work is already done. `count` sets nvals. `fetch` sets the layout, iso, unsorted,
     * nvals and the host arrays, and then on_host. */
    GrB_Info (*count)(struct wf_cache *cache, wf_store *store);
    GrB_Info (*fetch)(struct wf_cache *cache, wf_store *store);
} wf_cache;

typedef enum {
    WF_SYMMETRY_UNKNOWN,
    WF_ASYMMETRIC,
    WF_SYMMETRIC_PATTERN, /* and the values are not known to be */
    WF_SYMMETRIC
} wf_symmetry;

/* Whether op(x, y) = op(y, x), so that A op A' is symmetric. MIN and MAX may give a zero of either sign. */
static inline bool wf_is_commutative(GrB_BinaryOp op) {
    wf_opcode c = op->code;
    return c == WF_OP_MIN || c == WF_OP_MAX || c == WF_OP_PLUS || c == WF_OP_TIMES || c == WF_OP_PAIR ||
           c == WF_OP_LOR || c == WF_OP_LAND;
}

/* Where all entries lie, off the diagonal. */
typedef enum { WF_SIDE_UNKNOWN, WF_BELOW, WF_ABOVE } wf_side;

struct wf_store {
    wf_cache as_cache; /* so that one store can sit in another's slot */
    GrB_Type type;
    GrB_Index nrows, ncols;
    _Atomic int64_t nvals; /* -1 while only a device knows; see wf_store_count */
    atomic_bool on_host;   /* if not, the fields from layout to bits mean nothing; see wf_store_fetch */

    wf_layout layout;
    bool iso;      /* val holds one value, that of every entry */
    bool unsorted; /* columns may be out of order within a row; they never repeat */
    wf_side side;  /* known from how the store was made */
    int64_t *ptr;  /* arrays come from wf_alloc and may be shared with other stores */
    uint32_t *col;
    void *val;
    uint64_t *bits;

    /* Sorted dictionaries, for CSR on the host: stored row r is row row_ids[r], and stored column c is
     * column col_ids[c]. They may name unused indices. Columns have one exactly if ncols > WF_MAX_PLAIN.
     * Rows have one if nrows > WF_MAX_PLAIN, and may have one when nrows dwarfs the entries. A store with
     * neither is plain, and kernels see only plain stores. */
    GrB_Index *row_ids, *col_ids;
    int64_t row_id_count, col_id_count;

    _Atomic wf_symmetry symmetry;
    atomic_bool symmetry_learnt;     /* by looking, rather than known from how the store was made */
    atomic_bool stands_for_prepared; /* of a snapshot: the store that it copies has its table of hubs */
    _Atomic(wf_cache *) caches[WF_CACHE_SLOTS];
    _Atomic int64_t forgone[WF_CACHE_SLOTS]; /* the work that each missing cache would have saved so far */
    atomic_int references;
};

/* Whether an axis is so long that an array over it would dwarf the entries. A short one never does. */
static inline bool wf_axis_dwarfs(GrB_Index length, int64_t entries) {
    return length > WF_MAX_PLAIN || (length > 4096 && length / 32 > (uint64_t)entries);
}

static inline bool wf_store_is_plain(const wf_store *s) {
    return !s->row_ids && !s->col_ids;
}

/* It wraps around for a store that is too large to be dense. */
static inline GrB_Index wf_positions(const wf_store *s) {
    return s->nrows * s->ncols;
}

static inline bool wf_store_may_be_dense(const wf_store *s) {
    return s->nrows <= WF_MAX_PLAIN && s->ncols <= WF_MAX_PLAIN && wf_positions(s) - 1 < WF_MAX_PLAIN;
}

static inline bool wf_store_is_dense_matrix(const wf_store *s) {
    return s->nrows != 1 && s->on_host && s->layout != WF_CSR;
}

/* Whether a store on the host has every entry, in order. A plain one's dimensions cannot overflow. */
static inline bool wf_store_is_complete(const wf_store *s) {
    return wf_store_is_plain(s) && !s->unsorted && (GrB_Index)s->nvals == s->nrows * s->ncols;
}

/* The rows that ptr covers, and the bound on the values in col. */
static inline int64_t wf_stored_rows(const wf_store *s) {
    return s->row_ids ? s->row_id_count : (int64_t)s->nrows;
}

static inline int64_t wf_stored_cols(const wf_store *s) {
    return s->col_ids ? s->col_id_count : (int64_t)s->ncols;
}

/* The work of a pass over a store. It asks nothing of a device. */
static inline int64_t wf_store_weight(const wf_store *s) {
    if (!s->on_host) return (int64_t)(s->nrows + s->ncols);
    return s->layout == WF_CSR ? s->nvals + wf_stored_rows(s) : (int64_t)wf_positions(s);
}

/* The value at place p of val: an entry's number in CSR, its position otherwise. */
static inline void *wf_store_value(const wf_store *s, int64_t p) {
    return (char *)s->val + (s->iso ? 0 : (size_t)p * s->type->size);
}

/* Which of a dense store's positions 64 w to 64 w + 63 hold entries. */
static inline uint64_t wf_word_of(const wf_store *s, int64_t w) {
    return s->bits ? s->bits[w] : wf_word_span(w, wf_positions(s));
}

/* ---- Lifetime. Constructors give one reference, or NULL with the error text set. ---- */

/* On the host, in CSR, with no arrays and no entries: the caller fills it in. */
wf_store *wf_store_shell(GrB_Type type, GrB_Index nrows, GrB_Index ncols);

/* No entries, in O(1) memory for any dimensions; it has dictionaries where those need them. */
wf_store *wf_store_empty(GrB_Type type, GrB_Index nrows, GrB_Index ncols);

/* Plain CSR with room for `nvals` entries. Only ptr[0] is written. */
wf_store *wf_store_new_csr(GrB_Type type, GrB_Index nrows, GrB_Index ncols, int64_t nvals, bool iso);

/* A bitmap with no entries, or full; the second has one row. The values are unwritten. */
wf_store *wf_store_new_dense_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, wf_layout layout,
                                    bool iso);
wf_store *wf_store_new_dense(GrB_Type type, GrB_Index n, wf_layout layout, bool iso);

/* A bitmap whose bits are unwritten too, for threads that write them all. */
wf_store *wf_store_new_unwritten_bitmap(GrB_Type type, GrB_Index n, bool iso);

/* A store of `type` that shares a host store's pattern and dictionaries. The values are unwritten. */
wf_store *wf_store_like(const wf_store *pattern, GrB_Type type, bool iso);

/* A second store over all of a host store's arrays, without its caches. */
wf_store *wf_store_alias(const wf_store *s);

/* Both accept NULL. */
wf_store *wf_store_retain(wf_store *s);
void wf_store_release(wf_store *s);

static inline GrB_Info wf_store_same(wf_store **out, wf_store *s) {
    *out = wf_store_retain(s);
    return GrB_SUCCESS;
}

/* Puts `next` in *held, dropping the reference that was there. */
static inline void wf_store_swap(wf_store **held, wf_store *next) {
    wf_store_release(*held);
    *held = next;
}

/* ---- Host and device ---- */

GrB_Info wf_store_count(wf_store *s, int64_t *nvals);

/* Makes the host arrays valid. Accepts NULL. */
GrB_Info wf_store_fetch(wf_store *s);

/* ---- Writing in place ---- */

/* Whether a caller that holds `held` references is the store's sole owner, and so has the right to write it.
 */
static inline bool wf_store_may_write(const wf_store *s, int held) {
    return atomic_load_explicit(&s->references, memory_order_acquire) == held;
}

/* For a sole owner: whether the store has a value for each entry, on the host and in an array that may be
 * written. It drops a cached form that shares the array. */
bool wf_store_owns_values(wf_store *s);

/* For a sole owner about to write on the host: fetches, unshares the arrays and drops every cache.
 * On failure the entries are as they were. */
GrB_Info wf_store_begin_write(wf_store *s);

/* The same before only the values change, if they are on the host and not shared. The pattern may stay
 * shared. */
void wf_store_begin_overwrite(wf_store *s);

/* For a sole owner, after wf_store_begin_write: stores a value for each entry in place of an iso one. */
GrB_Info wf_store_expand_values(wf_store *s);

/* For the maker of a store: keeps one value if all are equal. */
void wf_store_detect_iso(wf_store *s);

/* ---- Caches ---- */

static inline wf_cache *wf_store_cache(wf_store *s, wf_cache_slot slot) {
    return atomic_load_explicit(&s->caches[slot], memory_order_acquire);
}

/* Validation's copy does not count, so that a validated run takes the same path as any other. */
static inline bool wf_store_has_caches(const wf_store *s) {
    uintptr_t any = 0;
    for (wf_cache_slot slot = 0; slot < WF_CACHE_SLOTS; slot++)
        if (slot != WF_CACHE_SNAPSHOT)
            any |= (uintptr_t)atomic_load_explicit(&s->caches[slot], memory_order_relaxed);
    return any;
}

/* A reference to the store that a slot holds, which `make` first makes if the slot is empty. */
GrB_Info wf_store_cached(wf_store **out, wf_store *s, wf_cache_slot slot,
                         GrB_Info (*make)(wf_store **made, const wf_store *s));

/* Hands `cache` to the store and returns what the slot now holds: if another thread came first, `cache` is
 * released. It stays until the store is freed or written to. */
wf_cache *wf_store_attach(wf_store *s, wf_cache_slot slot, wf_cache *cache);

/* For a sole owner: empties one slot. */
void wf_store_drop_cache(wf_store *s, wf_cache_slot slot);

/* For a sole owner: empties every slot. The store must be on the host. */
void wf_store_drop_caches(wf_store *s);

/* Notes that the slot's cache would have saved `saving`, and tells whether the savings now cover `cost`. */
bool wf_store_cache_has_paid(wf_store *s, wf_cache_slot slot, int64_t saving, int64_t cost);

/* ---- Other forms. Each fetches s and gives a new reference, to s itself if that has the form. ---- */

/* CSR, perhaps unsorted; and CSR with sorted rows. */
GrB_Info wf_store_as_csr(wf_store **out, wf_store *s);
GrB_Info wf_store_as_sorted(wf_store **out, wf_store *s);

/* A bitmap or full, from a store that may be dense. */
GrB_Info wf_store_as_dense(wf_store **out, wf_store *s);

/* The same from a CSR store, as a store of the caller's own that no cache holds. */
GrB_Info wf_store_make_dense(wf_store **out, const wf_store *s);

/* For the sole owner of such a store: makes it dense itself. On failure it is as it was. */
GrB_Info wf_store_turn_dense(wf_store *s);

/* A sorted store that lists every position has its values in their places already. This drops its indices, if
 * the caller holds its only reference and no cache depends on them. */
void wf_store_turn_full_if_complete(wf_store *s);

/* The reverse: writes the indices of every position into a CSR store that has room for them. */
void wf_store_list_every_position(wf_store *s);

/* The positions of the entries of a CSR store that may be dense, in a block to free; or NULL. */
uint32_t *wf_store_list_positions(const wf_store *s);

/* For the sole owner of a dense store: makes a full one a bitmap, so that entries can be removed; and sets
 * the count of one whose bits are written, making it full if it is. */
GrB_Info wf_store_give_bits(wf_store *s);
void wf_store_set_count(wf_store *s, int64_t nvals);

/* Whether a dense store of this type and shape is impossible, or takes too much room for so many entries. */
bool wf_store_room_would_dwarf(const wf_store *s, int64_t entries);

/* Notes that an update of a sparse store has copied so many entries, which a bitmap would have spared. Tells
 * whether such updates have now cost as much as the bitmap does. */
bool wf_store_bitmap_has_paid(wf_store *s, int64_t entries);

/* The same entries with values of `type`; and with a value stored for each entry. */
GrB_Info wf_store_as_type(wf_store **out, wf_store *s, GrB_Type type);
GrB_Info wf_store_as_valued(wf_store **out, wf_store *s);

/* The transpose, in CSR, kept in s's cache; it is s if that is symmetric. With `pattern_only` the values may
 * be those of s. A plain store gives a plain one, at a cost of O(ncols) besides the entries. */
GrB_Info wf_store_transposed(wf_store **out, wf_store *s, bool pattern_only);

/* The same at a cost that follows the entries alone, so that a plain store may give a hypersparse one. */
GrB_Info wf_store_transposed_thinly(wf_store **out, wf_store *s);

/* s in CSR, or its transpose. */
static inline GrB_Info wf_store_oriented(wf_store **out, wf_store *s, bool transpose, bool pattern_only) {
    return transpose ? wf_store_transposed(out, s, pattern_only) : wf_store_as_csr(out, s);
}

/* The transpose of a plain CSR store on the host, sorted, and kept in no cache. */
GrB_Info wf_store_make_transpose(wf_store **out, const wf_store *s);

/* The same from a full store to a full one. */
GrB_Info wf_store_transpose_full(wf_store **out, const wf_store *s);

/* Whether wf_store_transposed would cost nothing. */
bool wf_store_has_transpose(wf_store *s, bool pattern_only);

/* Rows [first, end) of a plain store, as a plain CSR store of their own. */
GrB_Info wf_store_slice(wf_store **out, wf_store *s, int64_t first, int64_t end);

#endif
