/* Builds a large matrix in little more memory than it takes itself.
 *
 * One build would hold the whole pile beside the whole matrix. So the rows are cut into stages with about
 * equal shares of the entries, and each slab is packed into a block that is sorted by stage, with the first
 * stage last. Stage by stage, the ends of the blocks are then built, appended to the matrix, and given back.
 * Entries keep their order throughout, so repeats merge as in one build. */
#include "io/graph/pile.h"

#include "base/parallel.h"
#include "base/values.h"

enum { STAGES = 24, BINS = 4096, SAMPLE_STEP = 61, MAX_TASKS = 64 };

/* An entry is its row within its stage, above its column, in key_size bytes; and then its value. */
typedef struct {
    char *entries;
    int64_t starts[STAGES], counts[STAGES];
    int64_t place; /* of its share among the tuples of the stage at hand */
} block;

typedef struct {
    wf_pile *pile;
    bool mirror;
    int bin_shift, column_bits;
    size_t key_size, value_size;
    uint8_t stage_of[BINS];
    uint64_t first_rows[STAGES + 1];
    block *blocks;

    int64_t slab, tasks, next[MAX_TASKS][STAGES]; /* counts, and then where each task's next entry goes */
    int stage;
    uint32_t *rows, *cols;
    char *values;
} staging;

static void cut_rows(staging *s, GrB_Index nrows, GrB_Index ncols) {
    int64_t sampled[BINS] = {0}, total = 1, before = 0;
    uint64_t tallest = 0;
    while ((nrows - 1) >> s->bin_shift >= BINS)
        s->bin_shift++;
    for (const wf_slab *slab = s->pile->slabs; slab < s->pile->slabs + s->pile->slab_count; slab++)
        for (int end = 0; end <= s->mirror; end++)
            for (int64_t k = 0; k < slab->ends[end].count; k += SAMPLE_STEP, total++)
                sampled[wf_id_at(&slab->ends[end], k) >> s->bin_shift]++;
    for (int bin = 0; bin < BINS; before += sampled[bin++]) {
        s->stage_of[bin] = (uint8_t)(before * STAGES / total);
        for (int later = s->stage_of[bin] + 1; later <= STAGES; later++)
            s->first_rows[later] = WF_MIN((uint64_t)(bin + 1) << s->bin_shift, nrows);
    }
    for (int stage = 0; stage < STAGES; stage++)
        tallest = WF_MAX(tallest, s->first_rows[stage + 1] - s->first_rows[stage]);
    while ((ncols - 1) >> s->column_bits)
        s->column_bits++;
    for (s->key_size = 4;
         s->key_size < 8 && (tallest << s->column_bits) - 1 >= UINT64_C(1) << 8 * s->key_size;)
        s->key_size++;
}

/* Counts a task's share of a slab. */
static void count_share(void *context, int64_t task, int thread) {
    (void)thread;
    staging *s = context;
    const wf_slab slab = s->pile->slabs[s->slab];
    const int shift = s->bin_shift;
    int64_t counts[STAGES] = {0}, end = wf_split(slab.ends[0].count, task + 1, s->tasks);
    for (int64_t k = wf_split(slab.ends[0].count, task, s->tasks); k < end; k++) {
        uint64_t i = wf_id_at(&slab.ends[0], k), j = s->mirror ? wf_id_at(&slab.ends[1], k) : i;
        counts[s->stage_of[i >> shift]]++;
        if (i != j) counts[s->stage_of[j >> shift]]++;
    }
    memcpy(s->next[task], counts, sizeof counts);
}

/* A key of 4 to 8 bytes moves as two words of 4 that overlap. */
static inline char *put_entry(char *to, uint64_t key, size_t key_size, const char *value, size_t value_size) {
    memcpy(to, &(uint32_t){(uint32_t)key}, 4);
    memcpy(to + key_size - 4, &(uint32_t){(uint32_t)(key >> 8 * (key_size - 4))}, 4);
    if (value_size) wf_move(to + key_size, 0, value, 0, value_size);
    return to + key_size + value_size;
}

static void pack_share(void *context, int64_t task, int thread) {
    (void)thread;
    const staging *s = context;
    const wf_slab slab = s->pile->slabs[s->slab];
    const size_t key_size = s->key_size, value_size = s->value_size;
    const int shift = s->bin_shift, bits = s->column_bits, mirror = s->mirror;
    char *next[STAGES];
    for (int stage = 0; stage < STAGES; stage++)
        next[stage] = s->blocks[s->slab].entries + (size_t)s->next[task][stage] * (key_size + value_size);
    int64_t end = wf_split(slab.ends[0].count, task + 1, s->tasks);
    for (int64_t k = wf_split(slab.ends[0].count, task, s->tasks); k < end; k++) {
        uint64_t i = wf_id_at(&slab.ends[0], k), j = wf_id_at(&slab.ends[1], k);
        const char *value = value_size ? (const char *)slab.values + (size_t)k * value_size : NULL;
        int stage = s->stage_of[i >> shift];
        next[stage] =
            put_entry(next[stage], (i - s->first_rows[stage]) << bits | j, key_size, value, value_size);
        if (!mirror || i == j) continue;
        stage = s->stage_of[j >> shift];
        next[stage] =
            put_entry(next[stage], (j - s->first_rows[stage]) << bits | i, key_size, value, value_size);
    }
}

static GrB_Info pack_slab(staging *s) {
    block *b = &s->blocks[s->slab];
    int64_t total = 0;
    int threads = WF_MIN(wf_threads_for(4 * s->pile->slabs[s->slab].ends[0].count), MAX_TASKS);
    s->tasks = WF_MIN(4 * threads, MAX_TASKS);
    wf_run_tasks(threads, s->tasks, count_share, s);
    for (int stage = STAGES; stage-- > 0;) {
        b->starts[stage] = total;
        for (int64_t task = 0; task < s->tasks; task++) {
            total += s->next[task][stage];
            s->next[task][stage] = total - s->next[task][stage];
        }
        b->counts[stage] = total - b->starts[stage];
    }
    if (!(b->entries = wf_alloc((size_t)total, s->key_size + s->value_size))) return GrB_OUT_OF_MEMORY;
    wf_run_tasks(threads, s->tasks, pack_share, s);
    wf_slab_free(&s->pile->slabs[s->slab]);
    wf_memory_trim(); /* no block would fit its pages */
    return GrB_SUCCESS;
}

static void unpack(void *context, int64_t task, int thread) {
    (void)thread;
    const staging *s = context;
    const block *b = &s->blocks[task];
    const size_t key_size = s->key_size, value_size = s->value_size;
    const int bits = s->column_bits;
    const char *from = b->entries + (size_t)b->starts[s->stage] * (key_size + value_size);
    uint32_t *restrict rows = s->rows, *restrict cols = s->cols, low, high;
    for (int64_t k = b->place, end = k + b->counts[s->stage]; k < end; k++, from += key_size + value_size) {
        memcpy(&low, from, 4);
        memcpy(&high, from + key_size - 4, 4);
        uint64_t key = low | (uint64_t)high << 8 * (key_size - 4);
        rows[k] = (uint32_t)(key >> bits);
        cols[k] = (uint32_t)(key & ((UINT64_C(1) << bits) - 1));
        if (value_size) wf_move(s->values, k, from + key_size, 0, value_size);
    }
}

/* Appends a stage's rows, and leaves their lengths in whole->ptr. */
static void append(wf_store *whole, uint64_t first_row, const wf_store *part) {
    for (int64_t r = 0; r < wf_stored_rows(part); r++)
        whole->ptr[first_row + (part->row_ids ? part->row_ids[r] : (uint64_t)r)] =
            part->ptr[r + 1] - part->ptr[r];
    uint32_t *cols = whole->col + whole->nvals;
    wf_copy_bytes(cols, part->col, (size_t)part->nvals * sizeof *cols);
    for (int64_t p = 0; part->col_ids && p < part->nvals; p++)
        cols[p] = (uint32_t)part->col_ids[cols[p]];
    if (part->iso)
        wf_fill(wf_store_value(whole, whole->nvals), part->val, part->type->size,
                whole->iso ? 1 : part->nvals);
    else
        wf_copy_bytes(wf_store_value(whole, whole->nvals), part->val, (size_t)part->nvals * part->type->size);
    whole->nvals += part->nvals;
}

static GrB_Info build_stage(staging *s, wf_store *whole, wf_tuples tuples) {
    GrB_Info info = GrB_SUCCESS;
    wf_store *built = NULL, *part = NULL;
    const int64_t blocks = s->pile->slab_count;
    int64_t count = 0;
    for (block *b = s->blocks; b < s->blocks + blocks; count += b++->counts[s->stage])
        b->place = count;
    if (count == 0) return GrB_SUCCESS;
    s->rows = wf_alloc((size_t)count, sizeof *s->rows);
    s->cols = wf_alloc((size_t)count, sizeof *s->cols);
    s->values = wf_alloc((size_t)count, s->value_size);
    WF_TRY_ALLOC(s->rows && s->cols && s->values);
    wf_run_tasks((int)WF_MIN(wf_threads_for(count), blocks), blocks, unpack, s);
    for (block *b = s->blocks; b < s->blocks + blocks; b++) {
        char *rest = wf_resize(b->entries, (size_t)b->starts[s->stage], s->key_size + s->value_size);
        WF_TRY_ALLOC(rest);
        b->entries = rest;
    }
    tuples.runs = &(wf_tuple_run){s->rows, s->cols, s->values, count};
    tuples.run_count = 1;
    tuples.mirror = false;
    WEFT_TRY(wf_store_build(&built, tuples.type, s->first_rows[s->stage + 1] - s->first_rows[s->stage],
                            whole->ncols, &tuples));
    WEFT_TRY(wf_store_as_sorted(&part, built));
    append(whole, s->first_rows[s->stage], part);
done:
    wf_store_release(built);
    wf_store_release(part);
    wf_free(s->rows);
    wf_free(s->cols);
    wf_free(s->values);
    return info;
}

GrB_Info wf_build_in_stages(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols,
                            wf_tuples tuples) {
    GrB_Info info;
    wf_store *whole = NULL;
    staging s = {pile, tuples.mirror, .value_size = pile->type ? pile->type->size : 0};
    WF_TRY_ALLOC(s.blocks = wf_alloc_zero((size_t)pile->slab_count, sizeof *s.blocks));
    cut_rows(&s, nrows, ncols);
    for (; s.slab < pile->slab_count; s.slab++)
        WEFT_TRY(pack_slab(&s));
    WF_TRY_ALLOC(whole = wf_store_new_csr(tuples.type, nrows, ncols, pile->total << s.mirror, !pile->type));
    whole->nvals = 0;
    wf_fill(whole->ptr, &(int64_t){0}, sizeof *whole->ptr, (int64_t)nrows);
    for (; s.stage < STAGES; s.stage++)
        WEFT_TRY(build_stage(&s, whole, tuples));
    wf_prefix_sum(whole->ptr, (int64_t)nrows);
    whole->col = wf_shrink(whole->col, (size_t)whole->nvals, sizeof *whole->col);
    if (pile->type) whole->val = wf_shrink(whole->val, (size_t)whole->nvals, s.value_size);
    wf_store_detect_iso(whole);
    if (s.mirror) whole->symmetry = WF_SYMMETRIC;
    *out = wf_store_retain(whole);
    info = GrB_SUCCESS;
done:
    for (int64_t k = 0; s.blocks && k < pile->slab_count; k++)
        wf_free(s.blocks[k].entries);
    wf_free(s.blocks);
    wf_store_release(whole);
    return info;
}
