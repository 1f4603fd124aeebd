/* Counters of small patterns in plain C and OpenMP, each written for its one pattern. They number the
 * vertices by ascending degree, on the clock, so that no vertex has many later neighbours. */
#include "bench/peers/peer.h"

#include <omp.h>
#include <string.h>

enum { WORD_BITS = 64, VERTICES_A_TASK = 16 };

/* ---- Ordering ---- */

static int32_t degree_of(const csr *G, int32_t v) {
    return (int32_t)(G->offsets[v + 1] - G->offsets[v]);
}

/* A counting sort: order[r] is the vertex of rank r. */
static void rank_by_degree(int32_t *order, int32_t *rank, const csr *G) {
    int32_t n = G->nrows, *place = allocate((size_t)n + 1, sizeof *place);
    for (int32_t v = 0; v < n; v++)
        place[degree_of(G, v) + 1]++;
    for (int32_t d = 0; d < n; d++)
        place[d + 1] += place[d];
    for (int32_t v = 0; v < n; v++) {
        rank[v] = place[degree_of(G, v)]++;
        order[rank[v]] = v;
    }
    free(place);
}

/* Cuts the ranks into runs that have about as many entries each. */
static int32_t *cut_ranks(const csr *G, const int32_t *order, int parts) {
    int32_t *bounds = allocate((size_t)parts + 1, sizeof *bounds), r = 0;
    int64_t entries = 0;
    for (int p = 1; p <= parts; p++) {
        while (r < G->nrows && entries < G->offsets[G->nrows] * p / parts)
            entries += degree_of(G, order[r++]);
        bounds[p] = r;
    }
    return bounds;
}

/* G by rank, or with `later_only` each vertex's later neighbours. It is formed as a transpose, so that its
 * rows come out sorted. */
static csr in_degree_order(const csr *G, bool later_only) {
    int32_t n = G->nrows, *order = allocate(n, sizeof *order), *rank = allocate(n, sizeof *rank);
    rank_by_degree(order, rank, G);
    int parts = omp_get_max_threads();
    int32_t *bounds = cut_ranks(G, order, parts);
    int64_t *cursors = allocate((size_t)parts * n, sizeof *cursors);
    csr H = {n, n, allocate((size_t)n + 1, sizeof *H.offsets), allocate(G->offsets[n], sizeof *H.cols), NULL};
    for (int writing = 0; writing < 2; writing++) {
#pragma omp parallel for
        for (int p = 0; p < parts; p++) {
            int64_t *cursor = cursors + (size_t)p * n;
            for (int32_t r = bounds[p]; r < bounds[p + 1]; r++) {
                for (int64_t k = G->offsets[order[r]], end = G->offsets[order[r] + 1]; k < end; k++) {
                    int32_t row = rank[G->cols[k]];
                    bool kept = !later_only || row < r;
                    if (writing && kept) H.cols[cursor[row]] = r;
                    cursor[row] += kept;
                }
            }
        }
        for (int32_t row = 0; row < n && !writing; row++) {
            int64_t at = H.offsets[row];
            for (int p = 0; p < parts; p++) {
                int64_t count = cursors[(size_t)p * n + row];
                cursors[(size_t)p * n + row] = at;
                at += count;
            }
            H.offsets[row + 1] = at;
        }
    }
    free(order);
    free(rank);
    free(bounds);
    free(cursors);
    return H;
}

/* ---- Cliques: those that start at v are the smaller cliques among its later neighbours ---- */

static inline int32_t words_for(int32_t bits) {
    return (bits + WORD_BITS - 1) / WORD_BITS;
}

/* Row i of `bits` gets the later neighbours that v shares with its i-th. `place` is all zeros, and is left
 * so.
 */
static void fill_bit_matrix(uint64_t *restrict bits, const csr *H, int32_t v, int32_t *restrict place,
                            int32_t *restrict found) {
    const int32_t *later = H->cols + H->offsets[v];
    int32_t d = degree_of(H, v), width = words_for(d);
    memset(bits, 0, (size_t)d * width * sizeof *bits);
    for (int32_t i = 0; i < d; i++)
        place[later[i]] = i + 1;
    for (int32_t i = 0; i + 1 < d; i++) {
        int32_t count = 0;
        for (int64_t k = H->offsets[later[i]], end = H->offsets[later[i] + 1]; k < end; k++) {
            found[count] = place[H->cols[k]];
            count += found[count] != 0;
        }
        uint64_t *row = bits + (size_t)i * width, word = 0;
        for (uint32_t k = 0, at = 0; k < (uint32_t)count; k++) {
            uint32_t j = found[k] - 1;
            word = (j / WORD_BITS == at ? word : 0) | UINT64_C(1) << j % WORD_BITS;
            row[at = j / WORD_BITS] = word;
        }
    }
    for (int32_t i = 0; i < d; i++)
        place[later[i]] = 0;
}

#define INLINED static inline __attribute__((always_inline))

/* The edges within a set. The matrix is upper triangular, so a row has nothing in the words before its own.
 */
INLINED uint64_t edges_within(const uint64_t *set, const uint64_t *bits, int32_t width) {
    uint64_t count = 0;
#pragma GCC unroll 4
    for (int32_t w = 0; w < width; w++) {
        for (uint64_t left = set[w]; left; left &= left - 1) {
            const uint64_t *row = bits + ((size_t)w * WORD_BITS + __builtin_ctzll(left)) * width;
            for (int32_t x = w; x < width; x++)
                count += __builtin_popcountll(set[x] & row[x]);
        }
    }
    return count;
}

/* The cliques of `size` - 1 vertices in a bit matrix of order d, for a size of 4 or 5. */
INLINED uint64_t cliques_within(const uint64_t *bits, int32_t d, int32_t width, int size,
                                uint64_t *restrict common) {
    uint64_t count = 0;
    for (const uint64_t *first = bits; first < bits + (size_t)d * width; first += width) {
        if (size == 4) count += edges_within(first, bits, width);
        for (int32_t w = 0; w < width && size == 5; w++) {
            for (uint64_t left = first[w]; left; left &= left - 1) {
                const uint64_t *second = bits + ((size_t)w * WORD_BITS + __builtin_ctzll(left)) * width;
                for (int32_t x = 0; x < width; x++)
                    common[x] = first[x] & second[x];
                count += edges_within(common, bits, width);
            }
        }
    }
    return count;
}

static uint64_t cliques(const csr *G, int size) {
    csr H = in_degree_order(G, true);
    int32_t most = 0;
    for (int32_t v = 0; v < H.nrows; v++)
        if (degree_of(&H, v) > most) most = degree_of(&H, v);
    uint64_t count = 0;
#pragma omp parallel reduction(+ : count)
    {
        int32_t *place = allocate(H.nrows, sizeof *place), *found = allocate((size_t)most + 1, sizeof *found);
        uint64_t *bits = allocate((size_t)most * words_for(most), sizeof *bits);
        uint64_t *common = allocate(words_for(most), sizeof *common);
#pragma omp for schedule(dynamic, VERTICES_A_TASK)
        for (int32_t v = 0; v < H.nrows; v++) {
            int32_t d = degree_of(&H, v);
            if (d < size - 1) continue;
            fill_bit_matrix(bits, &H, v, place, found);
            switch (words_for(d)) { /* constant widths unroll */
            case 1: count += cliques_within(bits, d, 1, size, common); break;
            case 2: count += cliques_within(bits, d, 2, size, common); break;
            case 3: count += cliques_within(bits, d, 3, size, common); break;
            case 4: count += cliques_within(bits, d, 4, size, common); break;
            default: count += cliques_within(bits, d, words_for(d), size, common);
            }
        }
        free(place);
        free(found);
        free(bits);
        free(common);
    }
    free_csr(&H);
    return count;
}

static uint64_t four_cliques(const csr *G) {
    return cliques(G, 4);
}

static uint64_t five_cliques(const csr *G) {
    return cliques(G, 5);
}

/* ---- A 4-cycle is a pair of wedges v - u - w from its last vertex v to the same w ---- */

/* `wedges` is all zeros, and is left so. */
static uint64_t cycles_ending_at(const csr *H, int32_t v, uint32_t *restrict wedges) {
    enum { CLEARED_FOR_A_WEDGE = 16 }; /* counters that memset clears in the time of visiting one again */
    const int32_t *first = H->cols + H->offsets[v], *end = H->cols + H->offsets[v + 1];
    uint64_t count = 0, steps = 0;
    /* The row of u holds v, which ends each inner loop. */
    for (const int32_t *u = first; u < end && *u < v; u++)
        for (const int32_t *w = H->cols + H->offsets[*u]; *w < v; w++, steps++)
            count += wedges[*w]++;
    if (steps * CLEARED_FOR_A_WEDGE > (uint64_t)v) {
        memset(wedges, 0, v * sizeof *wedges);
        return count;
    }
    for (const int32_t *u = first; u < end && *u < v; u++)
        for (const int32_t *w = H->cols + H->offsets[*u]; *w < v; w++)
            wedges[*w] = 0;
    return count;
}

static uint64_t four_cycles(const csr *G) {
    csr H = in_degree_order(G, false);
    uint64_t count = 0;
#pragma omp parallel reduction(+ : count)
    {
        uint32_t *wedges = allocate(H.nrows, sizeof *wedges);
#pragma omp for schedule(dynamic, VERTICES_A_TASK)
        for (int32_t k = 0; k < H.nrows; k++)
            count += cycles_ending_at(&H, H.nrows - 1 - k, wedges); /* the longest tasks first */
        free(wedges);
    }
    free_csr(&H);
    return count;
}

/* ---- A diamond is a pair of triangles on one edge ---- */

/* Each edge's triangles are counted from its end of lower degree, against marks on the other end's row. */
static uint64_t diamonds(const csr *G) {
    csr H = in_degree_order(G, false);
    const int32_t *cols = H.cols;
    uint64_t count = 0;
#pragma omp parallel reduction(+ : count)
    {
        uint8_t *marks = allocate(H.nrows, sizeof *marks);
#pragma omp for schedule(dynamic, VERTICES_A_TASK)
        for (int32_t task = 0; task < H.nrows; task++) {
            int32_t v = H.nrows - 1 - task; /* the longest tasks first */
            int64_t first = H.offsets[v], last = H.offsets[v + 1];
            for (int64_t e = first; e < last; e++)
                marks[cols[e]] = 1;
            for (int64_t e = first; e < last && cols[e] < v; e++) {
                uint64_t triangles = 0;
#pragma GCC unroll 4
                for (int64_t k = H.offsets[cols[e]]; k < H.offsets[cols[e] + 1]; k++)
                    triangles += marks[cols[k]];
                count += triangles * (triangles - 1) / 2;
            }
            for (int64_t e = first; e < last; e++)
                marks[cols[e]] = 0;
        }
        free(marks);
    }
    free_csr(&H);
    return count;
}

/* ---- The worker ---- */

typedef struct {
    uint64_t (*counter)(const csr *G);
    csr G;
    uint64_t count;
} counting;

static void count_once(void *state) {
    counting *c = state;
    c->count = c->counter(&c->G);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        uint64_t (*counter)(const csr *G);
    } jobs[] = {{"match", four_cliques},
                {"match-5-cliques", five_cliques},
                {"match-4-cycles", four_cycles},
                {"match-diamonds", diamonds}};
    worker_request request = parse_request(argc, argv);
    for (size_t j = 0; j < COUNT_OF(jobs); j++) {
        if (strcmp(jobs[j].name, request.job) != 0) continue;
        counting c = {jobs[j].counter, read_csr(request.stem, FORM_GRAPH), 0};
        time_trials(&request, count_once, NULL, &c);
        print_answer("matches", (double)c.count);
        free_csr(&c.G);
        return EXIT_SUCCESS;
    }
    die("there is no job %s", request.job);
}
