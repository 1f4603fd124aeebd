#include "matrix/buckets.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "matrix/gaps.h"

#define ENTRIES_PER_BUCKET 8192 /* few enough to sort in cache */
#define MAX_BUCKET_BITS 10      /* few enough buckets for their ends to stay in cache */
#define MAX_SHIFT 16            /* the bits of row_low */
#define STAGES 12               /* after each of which a source gives room back */
#define NO_REPEAT UINT64_MAX

/* More tasks keep a slow thread from holding up the others, but each needs long stretches of every bucket. */
static int64_t dealing_tasks(int threads, int64_t entries) {
    enum { FEWEST_EACH = 2, MOST_EACH = 16, STRETCH = 256 };
    int64_t each = (entries >> MAX_BUCKET_BITS) / STRETCH / threads;
    return threads == 1 ? 1 : threads * WF_MAX(FEWEST_EACH, WF_MIN(each, MOST_EACH));
}

GrB_Info wf_buckets_open(wf_buckets *b, GrB_Index nrows, int64_t entries, int threads) {
    int64_t tasks = dealing_tasks(threads, entries);
    int64_t per_bucket = WF_MIN(ENTRIES_PER_BUCKET, wf_settings.grain);
    int bucket_bits = WF_MIN(MAX_BUCKET_BITS, wf_bits_for((uint64_t)(entries / per_bucket)));
    int shift = WF_MIN(MAX_SHIFT, WF_MAX(0, wf_bits_for(nrows) - bucket_bits));
    *b = (wf_buckets){
        .shift = shift, .count = (int64_t)((nrows + (1U << shift) - 1) >> shift), .tasks = tasks};
    b->next = wf_alloc_zero((size_t)(tasks * b->count) + 1, sizeof *b->next);
    b->starts = wf_alloc((size_t)b->count + 1, sizeof *b->starts);
    return b->next && b->starts ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_buckets_place(wf_buckets *b, GrB_Type type, GrB_Index nrows, GrB_Index ncols, bool iso) {
    int64_t place = 0;
    for (int64_t bucket = 0; bucket < b->count; bucket++) {
        b->starts[bucket] = place;
        for (int64_t task = 0; task < b->tasks; task++) {
            int64_t *next = wf_buckets_of_task(b, task) + bucket;
            place += *next;
            *next = place - *next;
        }
    }
    b->starts[b->count] = place;
    b->store = wf_store_new_csr(type, nrows, ncols, place, iso);
    b->row_low = wf_alloc((size_t)place, sizeof *b->row_low);
    return b->store && b->row_low ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

void wf_buckets_put_run(const wf_buckets *b, int64_t *next, const uint32_t *rows, const uint32_t *cols,
                        int64_t n) {
    int64_t place = next[rows[0] >> b->shift];
    uint32_t within = (UINT32_C(1) << b->shift) - 1;
    uint16_t *restrict low = b->row_low + place;
    next[rows[0] >> b->shift] += n;
    memcpy(b->store->col + place, cols, (size_t)n * sizeof *cols);
    for (int64_t k = 0; k < n; k++)
        low[k] = (uint16_t)(rows[k] & within);
}

void wf_buckets_close(wf_buckets *b) {
    wf_store_release(b->store);
    wf_free(b->row_low);
    wf_free(b->next);
    wf_free(b->starts);
    *b = (wf_buckets){0};
}

/* A thread's room for one bucket. */
typedef struct {
    char *bytes;
    int64_t capacity;
    uint64_t repeat; /* the first forbidden repeat, as row << 32 | column, or NO_REPEAT */
} workspace;

typedef struct {
    wf_buckets *buckets;
    GrB_BinaryOp dup;
    wf_task_body sort;  /* of one bucket */
    size_t entry_bytes; /* of workspace */
    int64_t first;      /* the stage's first bucket */
    workspace *workspaces;
    atomic_bool failed;
} bucket_sort;

static char *room_for(bucket_sort *job, int thread, int64_t n) {
    workspace *w = &job->workspaces[thread];
    if (!w->bytes || n > w->capacity) {
        wf_free(w->bytes);
        w->capacity = n + n / 4 + 4;
        w->bytes = wf_alloc((size_t)w->capacity, job->entry_bytes);
    }
    if (!w->bytes) job->failed = true;
    return w->bytes;
}

static int64_t rows_in(const wf_buckets *b, int64_t bucket) {
    return WF_MIN(INT64_C(1) << b->shift, (int64_t)b->store->nrows - (bucket << b->shift));
}

static int64_t *row_ends(const wf_buckets *b, int64_t bucket) {
    return b->store->ptr + (bucket << b->shift) + 1;
}

/* Copies a bucket's columns and values as they arrived, and returns its rows. A source puts those after the
 * columns. */
static const uint16_t *fetch(const wf_buckets *b, int64_t bucket, uint32_t *cols, void *values) {
    const wf_store *s = b->store;
    int64_t first = b->starts[bucket], n = b->starts[bucket + 1] - first;
    if (b->source) {
        b->source->fetch(b->source->context, bucket, (uint16_t *)(cols + n), cols, values);
        return (uint16_t *)(cols + n);
    }
    memcpy(cols, s->col + first, (size_t)n * sizeof *cols);
    if (!s->iso) memcpy(values, wf_store_value(s, first), (size_t)n * s->type->size);
    return b->row_low + first;
}

/* A stable counting sort of a bucket by row, in which next[r] runs from row r's start to its end. */
static void place_by_row(const wf_buckets *b, int64_t bucket, int64_t *restrict next, uint32_t *cols) {
    wf_store *s = b->store;
    int64_t first = b->starts[bucket], n = b->starts[bucket + 1] - first, rows = rows_in(b, bucket);
    void *values = cols + n;
    const uint16_t *low = fetch(b, bucket, cols, values);
    memset(next, 0, (size_t)rows * sizeof *next);
    for (int64_t k = 0; k < n; k++)
        next[low[k]]++;
    wf_counts_to_starts(next, rows, first);
    uint32_t *restrict to = s->col;
    if (s->iso) {
        for (int64_t k = 0; k < n; k++)
            to[next[low[k]]++] = cols[k];
        return;
    }
    WF_BY_SIZE(
        s->type->size, for (int64_t k = 0; k < n; k++) {
            int64_t place = next[low[k]]++;
            to[place] = cols[k];
            wf_move(s->val, place, values, k, SIZE);
        });
}

static void sort_bucket_by_row(void *context, int64_t bucket, int thread) {
    bucket_sort *job = context;
    const wf_buckets *b = job->buckets;
    uint32_t *room = (uint32_t *)room_for(job, thread, b->starts[bucket + 1] - b->starts[bucket]);
    if (room) place_by_row(b, bucket, row_ends(b, bucket), room);
}

/* Whether each row's columns rise. It counts all falls and takes off those where a row starts, as a loop
 * within each short row would mispredict. */
static bool rows_rise(const uint32_t *col, int64_t first, const int64_t *ends, int64_t rows) {
    int64_t last = ends[rows - 1] - 1, falls = 0;
    for (int64_t k = first; k < last; k++)
        falls += col[k + 1] <= col[k];
    if (falls >= rows) return false;
    for (int64_t r = 0, start = first; start <= last && ends[r] <= last; start = ends[r++])
        falls -= (ends[r] > start) & (col[ends[r]] <= col[WF_MAX(ends[r] - 1, first)]);
    return falls == 0;
}

/* Leaves the bucket's distinct entries at its start, their number in next[bucket], and where each row ends in
 * ptr. It sorts a row at a time, so the rows of an ordered file need no work, even mirrored. */
static void sort_pattern_bucket(void *context, int64_t bucket, int thread) {
    bucket_sort *job = context;
    const wf_buckets *b = job->buckets;
    int64_t first = b->starts[bucket], *ends = row_ends(b, bucket), p = first;
    uint32_t *room = (uint32_t *)room_for(job, thread, b->starts[bucket + 1] - first), *col = b->store->col;
    if (!room) return;
    place_by_row(b, bucket, ends, room);
    int64_t rows = rows_in(b, bucket);
    b->next[bucket] = ends[rows - 1] - first;
    if (rows_rise(col, first, ends, rows)) return;
    for (int64_t r = 0, start = first; r < rows; r++) {
        int64_t end = ends[r];
        uint32_t disorder = 0;
        for (int64_t k = start + 1; k < end; k++)
            disorder |= col[k] <= col[k - 1];
        if (disorder) wf_sort_u32(col + start, room, end - start);
        if (!disorder && p == start) start = p = end;
        for (uint32_t last = UINT32_MAX; start < end; start++) {
            uint32_t j = col[p] = col[start];
            p += j != last;
            last = j;
        }
        ends[r] = p;
    }
    b->next[bucket] = p - first;
}

/* The same for any store, by one sort of keys that join the row and the column. */
static void sort_bucket_fully(void *context, int64_t bucket, int thread) {
    bucket_sort *job = context;
    const wf_buckets *b = job->buckets;
    wf_store *s = b->store;
    size_t size = s->type->size;
    int64_t first = b->starts[bucket], n = b->starts[bucket + 1] - first;
    uint64_t *keys = (uint64_t *)room_for(job, thread, n);
    if (!keys) return;
    wf_sort_arrays sorted = {.keys = keys, .spare_keys = keys + n};
    int col_bits = wf_bits_for(s->ncols);
    void *values = s->iso ? NULL : keys + 4 * n;
    uint32_t *cols = (uint32_t *)sorted.spare_keys;
    const uint16_t *low = fetch(b, bucket, cols, values);
    for (int64_t k = 0; k < n; k++)
        keys[k] = (uint64_t)low[k] << col_bits | cols[k];
    uint64_t descents = 0;
    for (int64_t k = 1; k < n; k++)
        descents |= keys[k] < keys[k - 1];
    if (values) {
        sorted.payload = (int64_t *)keys + 2 * n;
        sorted.spare_payload = sorted.payload + n;
        for (int64_t k = 0; k < n; k++)
            sorted.payload[k] = k;
    }
    if (descents && b->count == 1 && wf_threads_for(n) > 1) {
        if (wf_sort_u64(sorted.keys, sorted.payload, n) != GrB_SUCCESS) job->failed = true;
    } else if (descents) {
        wf_sort_bits(&sorted, n, 0, col_bits + b->shift);
    }

    int64_t *ends = row_ends(b, bucket), rows = rows_in(b, bucket), p = first;
    memset(ends, 0, (size_t)rows * sizeof *ends);
    for (int64_t k = 0; k < n; k++) {
        uint64_t key = sorted.keys[k], row = key >> col_bits, col = key ^ row << col_bits;
        if (k == 0 || key != sorted.keys[k - 1]) {
            if (values) wf_move(s->val, p, values, sorted.payload[k], size);
            s->col[p++] = (uint32_t)col;
            ends[row] = p;
        } else if (values && !job->dup) {
            uint64_t repeat = (((uint64_t)bucket << b->shift) + row) << 32 | col;
            job->workspaces[thread].repeat = WF_MIN(job->workspaces[thread].repeat, repeat);
        } else if (values && job->dup->code == WF_OP_SECOND) {
            wf_move(s->val, p - 1, values, sorted.payload[k], size);
        } else if (values) {
            void *sum = wf_store_value(s, p - 1);
            wf_apply_binary(job->dup, sum, sum, 1, wf_at(values, sorted.payload[k], size), 1, 1);
        }
    }
    for (int64_t r = 0, end = first; r < rows; r++) /* an empty row ends where the one before it does */
        ends[r] = end = WF_MAX(end, ends[r]);
    b->next[bucket] = p - first;
}

static void sort_in_stage(void *context, int64_t task, int thread) {
    const bucket_sort *job = context;
    job->sort(context, job->first + task, thread);
}

static GrB_Info sort_buckets(bucket_sort *job, uint64_t *repeat) {
    GrB_Info info = GrB_SUCCESS;
    wf_buckets *b = job->buckets;
    int threads = wf_threads_for(4 * b->store->nvals + (int64_t)b->store->nrows);
    job->workspaces = wf_alloc((size_t)threads, sizeof *job->workspaces);
    if (!job->workspaces) return GrB_OUT_OF_MEMORY;
    for (int t = 0; t < threads; t++)
        job->workspaces[t] = (workspace){.repeat = NO_REPEAT};
    for (int stage = b->source ? 1 : STAGES; stage <= STAGES && info == GrB_SUCCESS; stage++) {
        int64_t end = stage == STAGES ? b->count : wf_split_rows(b->starts, b->count, stage, STAGES);
        if (end == job->first) continue;
        wf_run_tasks(threads, end - job->first, sort_in_stage, job);
        job->first = end;
        if (b->source) info = b->source->release(b->source->context, end);
    }
    for (int t = 0; t < threads; t++) {
        *repeat = WF_MIN(*repeat, job->workspaces[t].repeat);
        wf_free(job->workspaces[t].bytes);
    }
    wf_free(job->workspaces);
    return job->failed ? weft_fail(GrB_OUT_OF_MEMORY, "out of memory while sorting entries") : info;
}

GrB_Info wf_buckets_sort_rows(wf_buckets *b) {
    const wf_store *s = b->store;
    bucket_sort job = {.buckets = b,
                       .sort = sort_bucket_by_row,
                       .entry_bytes = sizeof *s->col + (s->iso ? 0 : s->type->size)};
    uint64_t repeat = NO_REPEAT;
    return sort_buckets(&job, &repeat);
}

static int64_t lower_row_ends(void *context, int64_t first, int64_t end) {
    const wf_buckets *b = context;
    for (int64_t bucket = first; bucket < end; bucket++) {
        int64_t *ends = row_ends(b, bucket), drop = b->starts[bucket] - b->next[bucket];
        for (int64_t r = 0, rows = drop ? rows_in(b, bucket) : 0; r < rows; r++)
            ends[r] -= drop;
    }
    return 0;
}

/* Moves each bucket's distinct entries down to next[bucket]. */
static void close_gaps(wf_buckets *b) {
    wf_store *s = b->store;
    size_t size = s->type->size;
    wf_gaps gaps = {b->starts, b->next, b->count, b->row_low,
                    (size_t)b->starts[b->count] * sizeof *b->row_low};
    wf_run_range(b->count, INT64_C(1) << b->shift, lower_row_ends, b);
    wf_close_gaps(s->col, sizeof *s->col, &gaps);
    if (!s->iso) wf_close_gaps(s->val, size, &gaps);
    s->col = wf_shrink(s->col, (size_t)s->nvals, sizeof *s->col);
    if (!s->iso) s->val = wf_shrink(s->val, (size_t)s->nvals, size);
}

GrB_Info wf_buckets_sort_entries(wf_buckets *b, GrB_BinaryOp dup, uint32_t repeat[2]) {
    wf_store *s = b->store;
    bool by_rows = s->iso && s->nrows > 1;
    /* A sort needs each key and each payload twice, and the values are moved from a copy. */
    size_t keys = 2 * sizeof(uint64_t), values = s->iso ? 0 : 2 * sizeof(int64_t) + s->type->size;
    bucket_sort job = {.buckets = b,
                       .dup = dup,
                       .sort = by_rows ? sort_pattern_bucket : sort_bucket_fully,
                       .entry_bytes = by_rows ? sizeof *s->col + sizeof *b->row_low : keys + values};
    uint64_t first_repeat = NO_REPEAT;
    WF_RETURN_IF_FAILED(sort_buckets(&job, &first_repeat));
    if (first_repeat != NO_REPEAT) {
        repeat[0] = (uint32_t)(first_repeat >> 32);
        repeat[1] = (uint32_t)first_repeat;
        return GrB_INVALID_VALUE;
    }
    s->nvals = wf_prefix_sum(b->next, b->count);
    if (s->nvals < b->starts[b->count]) close_gaps(b);
    return GrB_SUCCESS;
}
