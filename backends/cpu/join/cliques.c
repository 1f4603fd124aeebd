/* Counting a join in which one matrix links every place to all earlier ones, as for cliques. The neighbours
 * of the first index are numbered, and their rows among themselves become a small matrix of bits. Each
 * further place is then an AND of two rows, and the last is a population count. */
#include "backends/join.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <string.h>

typedef struct {
    const wf_join_link *link;
    int width;
    int64_t n, longest, tasks;
    size_t bytes; /* of one thread's workspace */
    char *workspace;
    _Atomic uint64_t count;
} clique_job;

/* The neighbours of one vertex. */
typedef struct {
    int64_t words;    /* of a row */
    uint64_t *rows;   /* and after them, one for each place */
    uint32_t *used;   /* a row's words up to its last bit; in a triangular matrix, about half */
    uint32_t *number; /* of each vertex, from 1; 0 for those that are no neighbours */
    uint32_t *hits;
} neighborhood;

static wf_join_row row_of(const clique_job *job, uint32_t v) {
    return wf_join_row_of(job->link, &v);
}

static void fill_rows(neighborhood *h, const clique_job *job, wf_join_row near) {
    h->words = wf_words(near.length);
    memset(h->rows, 0, (size_t)(near.length * h->words) * sizeof *h->rows);
    for (int64_t a = 0; a < near.length; a++)
        h->number[near.cols[a]] = (uint32_t)a + 1;
    for (int64_t a = 0; a < near.length; a++) {
        const wf_join_row row = row_of(job, near.cols[a]);
        int64_t found = 0;
        for (int64_t p = 0; p < row.length; p++) { /* without a branch, since hits fall at random */
            h->hits[found] = h->number[row.cols[p]];
            found += h->hits[found] != 0;
        }
        for (int64_t k = 0; k < found; k++)
            wf_set_bit(h->rows + a * h->words, h->hits[k] - 1);
        h->used[a] = found ? (uint32_t)wf_words(h->hits[found - 1]) : 0;
    }
    for (int64_t a = 0; a < near.length; a++)
        h->number[near.cols[a]] = 0;
}

/* The ways to fill two more places from the set. */
__attribute__((always_inline)) static inline uint64_t count_pairs(const neighborhood *h, const uint64_t *set,
                                                                  int64_t words) {
    uint64_t count = 0;
    for (int64_t w = 0; w < words; w++)
        for (uint64_t rest = set[w]; rest; rest &= rest - 1) {
            const int64_t a = 64 * w + wf_lowest_bit(rest), used = WF_MIN(words, h->used[a]);
            const uint64_t *row = h->rows + a * h->words;
            for (int64_t k = 0; k < used; k++)
                count += (uint64_t)__builtin_popcountll(set[k] & row[k]);
        }
    return count;
}

#ifdef __x86_64__
__attribute__((target("popcnt")))
#endif
static uint64_t
count_pairs_by_instruction(const neighborhood *h, const uint64_t *set, int64_t words) {
    return count_pairs(h, set, words);
}

/* The ways to fill `places` more places from the set, for 2 or more. `spare` has a row for each. */
static uint64_t count_in(const neighborhood *h, const uint64_t *set, int64_t words, int places,
                         uint64_t *spare) {
    if (places == 2)
        return wf_settings.isa > WF_ISA_BASELINE ? count_pairs_by_instruction(h, set, words)
                                                 : count_pairs(h, set, words);
    uint64_t count = 0;
    for (int64_t w = 0; w < words; w++)
        for (uint64_t rest = set[w]; rest; rest &= rest - 1) {
            const int64_t a = 64 * w + wf_lowest_bit(rest), used = WF_MIN(words, h->used[a]);
            for (int64_t k = 0; k < used; k++)
                spare[k] = set[k] & h->rows[a * h->words + k];
            count += count_in(h, spare, used, places - 1, spare + h->words);
        }
    return count;
}

static int64_t words_of_rows(int64_t longest) {
    return (longest + WEFT_MAX_JOIN) * wf_words(longest);
}

/* A task takes every so many vertices, since the costly ones lie together. */
static void count_part(void *context, int64_t task, int thread) {
    clique_job *job = context;
    neighborhood h = {.rows = (uint64_t *)(job->workspace + thread * job->bytes)};
    h.used = (uint32_t *)(h.rows + words_of_rows(job->longest));
    h.hits = h.used + job->longest;
    h.number = h.hits + job->longest + 1;
    uint64_t count = 0;
    for (int64_t first = 16 * task; first < job->n; first += 16 * job->tasks)
        for (int64_t v = first; v < WF_MIN(first + 16, job->n); v++) {
            const wf_join_row near = row_of(job, (uint32_t)v);
            fill_rows(&h, job, near);
            for (int64_t a = 0; a < near.length; a++)
                count += count_in(&h, h.rows + a * h.words, h.used[a], job->width - 2,
                                  h.rows + near.length * h.words);
        }
    job->count += count;
}

static bool links_all_by_one_matrix(const wf_join_stage *stages, int width) {
    for (int k = 0; k < width; k++) {
        if (stages[k].link_count != k || stages[k].domain || stages[k].below || stages[k].differs)
            return false;
        for (int j = 0; j < k; j++)
            if (stages[k].links[j].matrix != stages[1].links[0].matrix) return false;
    }
    return true;
}

static clique_job measure(const wf_join_stage *stages, int width, GrB_Index n) {
    clique_job job = {.link = stages[1].links, .width = width, .n = (int64_t)n};
    for (GrB_Index v = 0; v < n; v++)
        job.longest = WF_MAX(job.longest, row_of(&job, (uint32_t)v).length);
    job.bytes = 8 * (size_t)(words_of_rows(job.longest) + job.longest + job.n / 2 + 8);
    return job;
}

bool wf_join_is_of_cliques(const wf_join_stage *stages, int width, GrB_Index n) {
    return width >= 4 && links_all_by_one_matrix(stages, width) &&
           measure(stages, width, n).bytes <= weft_get_memory() / 2;
}

GrB_Info wf_join_count_cliques(uint64_t *count, const wf_join_stage *stages, int width, GrB_Index n,
                               int threads) {
    clique_job job = measure(stages, width, n);
    threads = (int)WF_MIN((uint64_t)WF_MIN(threads, wf_threads_for(WF_MISS_COST * job.link->rows->nvals)),
                          WF_MAX(1, weft_get_memory() / 2 / job.bytes));
    job.workspace = wf_alloc_zero(threads, job.bytes);
    if (!job.workspace) return GrB_OUT_OF_MEMORY;
    job.tasks = wf_tasks_for(threads);
    wf_run_tasks(threads, job.tasks, count_part, &job);
    wf_free(job.workspace);
    *count = job.count;
    return GrB_SUCCESS;
}
