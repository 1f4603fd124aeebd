/* Gives the ids that occur their indices, in ascending order. */
#include "io/graph/pile.h"

#include "base/bits.h"
#include "base/parallel.h"
#include "matrix/dictionary.h"

/* Ids count as close while a table over them exceeds their occurrences by at most SMALL_TABLE. */
enum { SMALL_TABLE = 1 << 12, LEAST_BATCH = 1 << 20, RECENT_BITS = 16, MAX_PARTS = 256 };

typedef struct {
    wf_id_array *arrays;
    int64_t array_count, occurrences;
    const wf_id_array *array; /* the one at hand */
    uint64_t *ids;            /* distinct and sorted */
    int64_t count;
    /* A close id's rank is word_ranks[id / 64] + steps[id]. Bytes stay in cache where whole ranks would not.
     */
    uint32_t *word_ranks;
    uint8_t *steps;
    wf_directory directory; /* for scattered ids */
} ranking;

static void for_all_ids(ranking *r, int64_t cost, wf_range_body body) {
    for (r->array = r->arrays; r->array < r->arrays + r->array_count; r->array++)
        wf_run_range(r->array->count, cost, body, r);
}

static GrB_Info check_count(int64_t count) {
    if ((uint64_t)count <= WF_MAX_PLAIN) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "there are more than 2^31 - 1 distinct ids");
}

/* ---- Ids that lie close together ---- */

/* Each thread marks ids in bits of its own, which stay in its cache where a table would not. */
typedef struct {
    const ranking *ranking;
    uint64_t *marks; /* by thread; and then, in the first thread's, those of all */
    int64_t words, tasks;
    int threads;
    int64_t starts[MAX_PARTS + 1]; /* the marked ids of each task, and then those before it */
} marking;

static void mark_ids(void *context, int64_t task, int thread) {
    const marking *m = context;
    uint64_t *marks = m->marks + thread * m->words;
    for (int64_t a = 0; a < m->ranking->array_count; a++) {
        const wf_id_array array = m->ranking->arrays[a];
        int64_t first = wf_split(array.count, task, m->tasks),
                end = wf_split(array.count, task + 1, m->tasks);
        for (int64_t k = first; k < end; k++)
            wf_set_bit(marks, wf_id_at(&array, k));
    }
}

static void unite_marks(void *context, int64_t task, int thread) {
    (void)thread;
    marking *m = context;
    int64_t count = 0, end = wf_split(m->words, task + 1, m->tasks);
    for (int64_t w = wf_split(m->words, task, m->tasks); w < end; w++) {
        for (int other = 1; other < m->threads; other++)
            m->marks[w] |= m->marks[other * m->words + w];
        count += wf_popcount(m->marks[w]);
    }
    m->starts[task] = count;
}

static void number_marked(void *context, int64_t task, int thread) {
    (void)thread;
    const marking *m = context;
    const ranking r = *m->ranking;
    int64_t rank = m->starts[task], end = wf_split(m->words, task + 1, m->tasks);
    for (int64_t w = wf_split(m->words, task, m->tasks); w < end; w++) {
        r.word_ranks[w] = (uint32_t)rank;
        uint8_t step = 0;
        for (uint64_t word = m->marks[w]; word; word &= word - 1) {
            uint64_t id = r.ids[rank++] = (uint64_t)(64 * w + wf_lowest_bit(word));
            r.steps[id] = step++;
        }
    }
}

static int64_t rank_by_table(void *context, int64_t first, int64_t end) {
    const ranking r = *(ranking *)context;
    const wf_id_array array = *r.array;
    for (int64_t k = first; k < end; k++) {
        uint64_t id = wf_id_at(&array, k);
        wf_set_id(&array, k, r.word_ranks[id / 64] + r.steps[id]);
    }
    return 0;
}

static GrB_Info rank_close_ids(ranking *r, uint64_t bound) {
    GrB_Info info = GrB_SUCCESS;
    marking m = {r, .words = wf_words(bound + 1) + 8}; /* a spare cache line keeps threads apart */
    /* All threads' bits take at most about a byte for each occurrence. */
    m.threads = (int)WF_MIN(wf_threads_for(r->occurrences), 1 + r->occurrences / 8 / m.words);
    m.tasks = WF_MIN(wf_tasks_for(m.threads), MAX_PARTS);
    WF_TRY_ALLOC(m.marks = wf_alloc_zero((size_t)(m.threads * m.words), sizeof *m.marks));
    wf_run_tasks(m.threads, m.tasks, mark_ids, &m);
    wf_run_tasks(m.threads, m.tasks, unite_marks, &m);
    WEFT_TRY(check_count(r->count = wf_prefix_sum(m.starts, m.tasks)));
    WF_TRY_ALLOC(r->ids = wf_alloc((size_t)r->count, sizeof *r->ids));
    WF_TRY_ALLOC(r->word_ranks = wf_alloc((size_t)m.words, sizeof *r->word_ranks));
    WF_TRY_ALLOC(r->steps = wf_alloc(bound + 1, sizeof *r->steps));
    wf_run_tasks(m.threads, m.tasks, number_marked, &m);
    if (r->ids[r->count - 1] + 1 != (uint64_t)r->count) for_all_ids(r, 1, rank_by_table);
done:
    wf_free(m.marks);
    return info;
}

/* ---- Scattered ids ---- */

/* Sorts in batches, so that memory follows the distinct ids. A small cache drops most repeats beforehand. */
static GrB_Info list_distinct_ids(ranking *r) {
    GrB_Info info;
    int64_t capacity = 0;
    int bits = WF_MIN(wf_bits_for((uint64_t)r->occurrences) + 1, RECENT_BITS);
    uint64_t *recent = wf_alloc_zero((size_t)1 << bits, sizeof *recent);
    WF_TRY_ALLOC(recent);
    for (const wf_id_array *array = r->arrays; array < r->arrays + r->array_count; array++)
        for (int64_t k = 0; k < array->count; k++) {
            uint64_t id = wf_id_at(array, k),
                     *slot = &recent[id * UINT64_C(0x9E3779B97F4A7C15) >> (64 - bits)];
            if (id && *slot == id) continue;
            if (r->count == capacity) {
                if (r->count) WEFT_TRY(wf_sort_unique_u64(r->ids, &r->count));
                capacity = WF_MIN(4 * r->count + LEAST_BATCH, r->occurrences);
                uint64_t *ids = wf_resize(r->ids, (size_t)capacity, sizeof *ids);
                WF_TRY_ALLOC(ids);
                r->ids = ids;
            }
            r->ids[r->count++] = *slot = id;
        }
    WEFT_TRY(wf_sort_unique_u64(r->ids, &r->count));
    r->ids = wf_shrink(r->ids, (size_t)r->count, sizeof *r->ids);
    info = check_count(r->count);
done:
    wf_free(recent);
    return info;
}

static int64_t rank_by_search(void *context, int64_t first, int64_t end) {
    const ranking r = *(ranking *)context;
    for (int64_t k = first; k < end; k++)
        wf_set_id(r.array, k, wf_directory_find(&r.directory, wf_id_at(r.array, k)));
    return 0;
}

static GrB_Info rank_scattered_ids(ranking *r) {
    WF_RETURN_IF_FAILED(list_distinct_ids(r));
    r->directory = wf_directory_of((wf_id_set){r->ids, r->count}, r->occurrences);
    for_all_ids(r, 16, rank_by_search);
    return GrB_SUCCESS;
}

GrB_Info wf_pile_rank_ids(wf_pile *pile, int end, weft_names **names) {
    GrB_Info info;
    ranking r = {.arrays = wf_alloc(2 * (size_t)pile->slab_count + 1, sizeof *r.arrays)};
    WF_TRY_ALLOC(r.arrays);
    if (end != 1)
        r.arrays[r.array_count++] = (wf_id_array){pile->vertices.data, (int64_t)(pile->vertices.size / 8), 8};
    for (int64_t s = 0; s < pile->slab_count; s++)
        for (int e = 0; e < 2; e++)
            if (end == e || end == WF_BOTH_ENDS) r.arrays[r.array_count++] = pile->slabs[s].ends[e];
    for (int64_t a = 0; a < r.array_count; a++)
        r.occurrences += r.arrays[a].count;
    bool close = pile->id_bits <= (uint64_t)r.occurrences + SMALL_TABLE;
    if (r.occurrences) WEFT_TRY(close ? rank_close_ids(&r, pile->id_bits) : rank_scattered_ids(&r));
    info = wf_names_take_ids(names, wf_retain(r.ids), (GrB_Index)r.count);
done:
    wf_free(r.arrays);
    wf_free(r.ids);
    wf_free(r.word_ranks);
    wf_free(r.steps);
    wf_free(r.directory.starts);
    return info;
}
