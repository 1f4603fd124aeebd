/* Builds a matrix in little more memory than it takes itself.
 *
 * Dealing the pile straight into the matrix's buckets would hold the whole of both. So each slab is dealt
 * into a block of its own, which has the first bucket last, and is then freed. The sort fetches a bucket from
 * all the blocks, and after each stage of buckets their ends are given back. Entries keep their order
 * throughout, so repeats merge as in any build. */
#include "io/graph/pile.h"

#include "base/bits.h"
#include "base/parallel.h"
#include "matrix/buckets.h"

/* An entry is a key of 4 to 6 bytes, with its row within the bucket above its column; and then its value. */
typedef struct {
    char *entries;
    int64_t *ends; /* bucket b lies from ends[b + 1] to ends[b] */
} block;

typedef struct {
    wf_buckets buckets;
    bool mirror;
    int column_bits;
    size_t key_size, value_size;
    block *blocks;
    int64_t block_count;

    const wf_slab *slab;  /* the one at hand, for the last block */
    int64_t tasks, *next; /* [task][bucket]: counts, and then where the next entry goes */
} staging;

static void count_share(void *context, int64_t task, int thread) {
    (void)thread;
    const staging s = *(staging *)context;
    const wf_slab slab = *s.slab;
    int64_t *counts = s.next + task * s.buckets.count, end = wf_split(slab.ends[0].count, task + 1, s.tasks);
    memset(counts, 0, (size_t)s.buckets.count * sizeof *counts);
    for (int64_t k = wf_split(slab.ends[0].count, task, s.tasks); k < end; k++) {
        uint64_t i = wf_id_at(&slab.ends[0], k), j = wf_id_at(&slab.ends[1], k);
        counts[i >> s.buckets.shift]++;
        if (s.mirror && i != j) counts[j >> s.buckets.shift]++;
    }
}

/* A key moves as two words of 4 bytes that overlap, since the bytes after it may be another task's. */
static inline void put_entry(const staging *s, char *entries, int64_t *next, uint64_t i, uint64_t j,
                             const void *value) {
    char *to = wf_at(entries, next[i >> s->buckets.shift]++, s->key_size + s->value_size);
    uint64_t key = (i & ((UINT64_C(1) << s->buckets.shift) - 1)) << s->column_bits | j;
    memcpy(to, &key, 4);
    if (s->key_size > 4)
        memcpy(to + s->key_size - 4, &(uint32_t){(uint32_t)(key >> 8 * (s->key_size - 4))}, 4);
    if (value) wf_move(to + s->key_size, 0, value, 0, s->value_size);
}

static void deal_share(void *context, int64_t task, int thread) {
    (void)thread;
    const staging s = *(staging *)context;
    const wf_slab slab = *s.slab;
    char *entries = s.blocks[s.block_count - 1].entries;
    int64_t *next = s.next + task * s.buckets.count, end = wf_split(slab.ends[0].count, task + 1, s.tasks);
    for (int64_t k = wf_split(slab.ends[0].count, task, s.tasks); k < end; k++) {
        uint64_t i = wf_id_at(&slab.ends[0], k), j = wf_id_at(&slab.ends[1], k);
        const void *value = s.value_size ? wf_at(slab.values, k, s.value_size) : NULL;
        put_entry(&s, entries, next, i, j, value);
        if (s.mirror && i != j) put_entry(&s, entries, next, j, i, value);
    }
}

/* Room for so many entries, and for the last key to be read as 8 bytes. */
static GrB_Info size_block(const staging *s, block *b, int64_t count) {
    char *entries = wf_resize(b->entries, (size_t)count + 1, s->key_size + s->value_size);
    if (entries) b->entries = entries;
    return entries ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info deal_slab(staging *s, int threads) {
    const int64_t buckets = s->buckets.count;
    block *b = &s->blocks[s->block_count++];
    if (!(b->ends = wf_alloc((size_t)buckets + 1, sizeof *b->ends))) return GrB_OUT_OF_MEMORY;
    s->tasks = threads == 1 ? 1 : 2 * threads;
    wf_run_tasks(threads, s->tasks, count_share, s);
    int64_t place = b->ends[buckets] = 0;
    for (int64_t bucket = buckets; bucket-- > 0;) {
        for (int64_t task = 0; task < s->tasks; task++) {
            int64_t *next = &s->next[task * buckets + bucket];
            place += *next;
            *next = place - *next;
        }
        b->ends[bucket] = place;
        s->buckets.next[bucket] += place - b->ends[bucket + 1];
    }
    WF_RETURN_IF_FAILED(size_block(s, b, place));
    wf_run_tasks(threads, s->tasks, deal_share, s);
    return GrB_SUCCESS;
}

static void fetch_bucket(void *context, int64_t bucket, uint16_t *row_low, uint32_t *cols, void *values) {
    const staging s = *(staging *)context;
    const size_t size = s.key_size + s.value_size;
    const uint64_t rows = (UINT64_C(1) << s.buckets.shift) - 1, columns = (UINT64_C(1) << s.column_bits) - 1;
    int64_t k = 0;
    for (const block *b = s.blocks; b < s.blocks + s.block_count; b++) {
        const char *from = wf_at(b->entries, b->ends[bucket + 1], size);
        for (const char *end = wf_at(b->entries, b->ends[bucket], size); from < end; from += size, k++) {
            uint64_t key;
            memcpy(&key, from, sizeof key);
            row_low[k] = (uint16_t)(key >> s.column_bits & rows);
            cols[k] = (uint32_t)(key & columns);
            if (s.value_size) wf_move(values, k, from + s.key_size, 0, s.value_size);
        }
    }
}

static GrB_Info release_buckets(void *context, int64_t end) {
    const staging *s = context;
    for (block *b = s->blocks; b < s->blocks + s->block_count; b++)
        WF_RETURN_IF_FAILED(size_block(s, b, b->ends[end]));
    return GrB_SUCCESS;
}

GrB_Info wf_build_in_stages(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                            GrB_BinaryOp dup) {
    GrB_Info info;
    staging s = {
        .mirror = mirror, .column_bits = wf_bits_for(ncols), .value_size = pile->type ? pile->type->size : 0};
    const int threads = wf_threads_for(4 * pile->total);
    WEFT_TRY(wf_buckets_open(&s.buckets, nrows, pile->total << s.mirror, 1));
    s.key_size = (size_t)WF_MAX(4, (s.buckets.shift + s.column_bits + 7) / 8);
    WF_TRY_ALLOC(s.blocks = wf_alloc_zero((size_t)pile->slab_count, sizeof *s.blocks));
    WF_TRY_ALLOC(s.next = wf_alloc((size_t)(2 * s.buckets.count * threads), sizeof *s.next));
    for (wf_slab *slab = pile->slabs; slab < pile->slabs + pile->slab_count; slab++) {
        s.slab = slab;
        WEFT_TRY(deal_slab(&s, WF_MIN(threads, wf_threads_for(4 * slab->ends[0].count))));
        wf_slab_free(slab);
        if (wf_pile_is_large(pile)) wf_memory_trim(); /* no block would fit its pages */
    }
    WEFT_TRY(wf_buckets_place(&s.buckets, pile->type ? pile->type : GrB_BOOL, nrows, ncols, !pile->type));
    wf_store *store = s.buckets.store;
    if (!pile->type) *(bool *)store->val = true;
    s.buckets.source = &(wf_bucket_source){fetch_bucket, release_buckets, &s};
    uint32_t repeat[2];
    WEFT_TRY(wf_buckets_sort_entries(&s.buckets, dup, repeat));
    wf_store_detect_iso(store);
    *out = wf_store_retain(store);
done:
    for (int64_t k = 0; k < s.block_count; k++) {
        wf_free(s.blocks[k].entries);
        wf_free(s.blocks[k].ends);
    }
    wf_free(s.blocks);
    wf_free(s.next);
    wf_buckets_close(&s.buckets);
    return info;
}
