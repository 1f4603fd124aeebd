/* What all of the GPU back end's programs share: loops, bitmaps and searches. */

/* A driver may otherwise give a kernel so many registers that a group of 256 does not fit. */
#ifdef __OPENCL_VERSION__
#undef WF_KERNEL
#define WF_KERNEL WF_FULL_KERNEL
#endif

#define INPUT(type) WF_GLOBAL const type *
#define OUTPUT(type) WF_GLOBAL type *
#define EACH(p, n) for (u64 p = wf_thread_id(); p < (n); p += wf_thread_count())
#define EACH_BY_GROUP(g, n) for (u64 g = wf_group_id(); g < (n); g += wf_group_count())
#define EACH_BY_TEAM(t, n) for (u64 t = wf_team_id(); t < (n); t += wf_team_count())

/* For helpers whose switches vanish once their arguments are known. */
#define FOLDED WF_FUNCTION __attribute__((always_inline))

#define GROUP 256        /* the threads of every group */
#define NONE 0xffffffffU /* no entry's number, and no column */

/* The paths that a kernel chooses by itself. They match wf_gpu_path, and are noted only if the host asks. */
enum {
    PATH_DOT_MERGE = 1 << 0,
    PATH_DOT_SEARCH = 1 << 1,
    PATH_DOT_TEAM_HASH = 1 << 2,
    PATH_DOT_TEAM_SEARCH = 1 << 3,
    PATH_PULL_LANE = 1 << 4,
    PATH_PULL_TEAM = 1 << 5,
    PATH_REDUCE_LANE = 1 << 6,
    PATH_REDUCE_TEAM = 1 << 7,
    PATH_SUM_SHARED = 1 << 8,
    PATH_SUM_GLOBAL = 1 << 9,
    PATH_PULL_SLICES = 1 << 10,
    PATH_BITS_AND = 1 << 11,
    PATH_BITS_PROBE = 1 << 12,
    PATH_DOT_INDEX = 1 << 13,
    PATH_DOT_TEAM_INDEX = 1 << 14,
    PATH_SPLIT_TILES = 1 << 15,
    PATH_SPLIT_SLICES = 1 << 16,
    PATH_SPLIT_DIRECT = 1 << 17
};

WF_FUNCTION void note_paths(OUTPUT(u32) paths, u32 taken) {
    if (paths && taken) wf_atomic_or32(paths, taken);
}

WF_FUNCTION u64 lesser(u64 x, u64 y) {
    return x < y ? x : y;
}

WF_FUNCTION u64 parts_of(u64 n, u64 size) {
    return (n + size - 1) / size;
}

/* The sum of x over the group's threads before this one, and over them all. All threads call it together. */
#define SCAN_ROOM (GROUP + GROUP / 16)
#ifdef WF_SUBGROUP
WF_FUNCTION u64 group_scan(WF_LOCAL u64 *room, u64 x, u64 *total) {
    u32 mine = wf_local_id() / WF_LANES;
    u64 ours, before = wf_team_scan64(WF_SUBGROUP, x, &ours), all = 0;
    if (wf_lane() == 0) room[mine] = ours;
    wf_group_barrier();
    for (u32 other = 0; other < GROUP / WF_LANES; other++) {
        before += room[other] * (other < mine);
        all += room[other];
    }
    wf_group_barrier();
    *total = all;
    return before;
}
#else
WF_FUNCTION u64 group_scan(WF_LOCAL u64 *room, u64 x, u64 *total) {
    u32 me = wf_local_id();
    u64 before = 0, all = 0;
    room[me] = x;
    wf_group_barrier();
    for (u32 other = me / 16 * 16; other < me; other++)
        before += room[other];
    if (me % 16 == 15) room[GROUP + me / 16] = before + x;
    wf_group_barrier();
    for (u32 run = 0; run < GROUP / 16; run++) {
        before += run < me / 16 ? room[GROUP + run] : 0;
        all += room[GROUP + run];
    }
    wf_group_barrier();
    *total = all;
    return before;
}
#endif

/* ---- Bitmaps. They fill whole 64-bit words, as on the host, and NULL stands for all ones. ---- */

WF_FUNCTION u64 words_for(u64 n) {
    return (n + 63) / 64 * 2;
}

/* The bits of word w that stand for positions below n. */
WF_FUNCTION u32 word_span(u64 w, u64 n) {
    return w < n / 32 ? ~0U : w == n / 32 ? (1U << (n % 32)) - 1 : 0U;
}

WF_FUNCTION u32 word_of(INPUT(u32) bits, u64 w) {
    return bits ? bits[w] : ~0U;
}

WF_FUNCTION bool has_bit(INPUT(u32) bits, u64 p) {
    return word_of(bits, p / 32) >> (p % 32) & 1;
}

/* Tells whether this thread was the one that set the bit. */
WF_FUNCTION bool claim_bit(OUTPUT(u32) bits, u64 p) {
    u32 bit = 1U << (p % 32);
    return !(wf_atomic_or32(bits + p / 32, bit) & bit);
}

/* The same where many threads want one bit, so that most need no atomic. */
WF_FUNCTION bool claim_contested_bit(OUTPUT(u32) bits, u64 p) {
    return !(wf_peek32(bits + p / 32) >> (p % 32) & 1) && claim_bit(bits, p);
}

/* The number of bits below p, given the number below each word. */
WF_FUNCTION u64 rank_of(INPUT(u32) bits, INPUT(u64) ranks, u64 p) {
    return ranks[p / 32] + (p % 32 ? wf_popcount32(bits[p / 32] & ((1U << (p % 32)) - 1)) : 0);
}

/* ---- A matrix's hubs. Word h * rows + i is the column of row i with the h-th most entries, so that
 * neighbouring lanes read neighbouring words. A bitmap of the rows that have entries follows. ---- */

#define HUBS 4
#define LAST_ENTRY 0x80000000U /* marks a hub after which its row has nothing more */

/* ---- Bit rows. A row's head is its entries in a run of 64 * width columns: the lowest if `last` is 0, and
 * otherwise those that end at it. Bits count from that end. Each row has 1 + width words: the first gives the
 * head's entries and the words that they reach, and those follow. ---- */

#define HEAD_ENTRIES(first_word) ((u32)(first_word))
#define HEAD_WORDS(first_word) ((u32)((first_word) >> 32))

/* The bit of a sorted list's h-th entry from that end. */
WF_FUNCTION u32 head_bit(INPUT(u32) col, u32 start, u32 length, u32 last, u32 h) {
    return last ? last - col[start + length - 1 - h] : col[start + h];
}

/* ---- Dot products ---- */

#define LANE_PAIR 64  /* one lane merges two lists that have this many entries between them, */
#define LANE_LIST 4   /* and looks this many up in a list of any length */
#define HASH_KEYS 512 /* a team hashes a row of A up to this length, */
#define HASH_SKEW 8   /* unless B's is so many times longer that searching it is cheaper */

/* ---- Searches ---- */

/* The last r in [low, high) with starts[r] <= p: the row of an entry, or the owner of a unit of work. */
WF_FUNCTION u64 owner_of(INPUT(u64) starts, u64 low, u64 high, u64 p) {
    while (high - low > 1) {
        u64 middle = (low + high) / 2;
        if (starts[middle] <= p)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* The same for a p that has moved on from `low`'s, in time that follows the distance. */
WF_FUNCTION u64 next_owner(INPUT(u64) starts, u64 low, u64 high, u64 p) {
    u64 reach = 1;
    for (; low + reach < high && starts[low + reach] <= p; reach *= 2)
        low += reach;
    return owner_of(starts, low, lesser(low + reach, high), p);
}

/* The first p in [low, high) with col[p] >= j, or high. */
WF_FUNCTION u64 lower_bound(INPUT(u32) col, u64 low, u64 high, u32 j) {
    while (low < high) {
        u64 middle = (low + high) / 2;
        if (col[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Fibonacci hashing into a table of 2^bits slots. */
WF_FUNCTION u32 first_slot(u32 key, u32 bits) {
    return key * 2654435769U >> (32 - bits);
}

/* One of n entries from each of `samples` equal shares, scattered so that no period of the matrix shows. */
WF_FUNCTION u64 sampled_entry(u64 s, u64 samples, u64 n) {
    return (s * n + (u64)first_slot((u32)s, 32) * n / ((u64)1 << 32)) / samples;
}

/* Adds a key to a shared table that has room. Gives its slot, or NONE if it was there already. */
WF_FUNCTION u32 insert_key(WF_LOCAL u32 *table, u32 bits, u32 key) {
    for (u32 slot = first_slot(key, bits);; slot = (slot + 1) & ((1U << bits) - 1)) {
        u32 old = wf_atomic_cas32(table + slot, NONE, key);
        if (old == NONE) return slot;
        if (old == key) return NONE;
    }
}

/* The bits of a table that `keys` keys leave at least half empty. */
WF_FUNCTION u32 table_bits(u32 keys) {
    return keys <= 16 ? 5 : 33 - wf_leading_zeros32(keys - 1);
}
