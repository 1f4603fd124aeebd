/* The generators. Draw k is a function of the seed and k alone, and ids are shuffled by a bijection, so any
 * share of the draws can be made anywhere, with no array over the vertices. */
#include "io/graph/reader.h"

#include "base/bits.h"
#include "base/parallel.h"

#include <math.h>

enum { DRAWS_PER_VERTEX = 16, MAX_SCALE = 48, SHUFFLE_ROUNDS = 3, MAX_WEIGHT = 255 };
#define GRID_EDGE_CHANCE 0.65

/* One look-up chooses the quadrants of this many levels of the Kronecker recursion. */
enum { LEVELS = 5, CELLS = 1 << 2 * LEVELS, CHANCE_BITS = 32 - 2 * LEVELS };

typedef struct {
    uint64_t size, mask, keys[SHUFFLE_ROUNDS];
    int shift;
} shuffle;

typedef struct {
    uint64_t draw_key, weight_key, side;
    int scale;
    shuffle rows, cols;
    uint32_t aliases[CELLS]; /* Walker's table: the chance of keeping a cell, then the cell to take instead */
} generator;

/* Output n of the SplitMix64 stream that starts at `key`. */
static inline uint64_t random_at(uint64_t key, uint64_t n) {
    return wf_mix(key + (n + 1) * UINT64_C(0x9E3779B97F4A7C15));
}

/* Strictly between 0 and 1. */
static inline double unit(uint64_t random) {
    return ((double)(int64_t)(random >> 12) + 0.5) * 0x1p-52;
}

static shuffle new_shuffle(uint64_t size, uint64_t key) {
    int bits = wf_bits_for(size);
    shuffle s = {.size = size, .mask = (UINT64_C(1) << bits) - 1, .shift = bits / 2 + 1};
    for (int r = 0; r < SHUFFLE_ROUNDS; r++)
        s.keys[r] = random_at(key, (uint64_t)r);
    return s;
}

/* Each step permutes the numbers under the mask; walking on until one is in range permutes the range. */
static inline uint64_t shuffled(const shuffle *s, uint64_t x) {
    do {
        for (int r = 0; r < SHUFFLE_ROUNDS; r++) {
            x = (x * UINT64_C(0xD1342543DE82EF95) + s->keys[r]) & s->mask;
            x ^= x >> s->shift;
        }
    } while (x >= s->size);
    return x;
}

/* A weight depends only on the two ends, so that repeated draws agree. */
static inline void add_edge(const generator *g, wf_piece *piece, uint64_t u, uint64_t v) {
    wf_weight w = {0};
    if (piece->weights)
        w.whole = 1 + (int64_t)(random_at(random_at(g->weight_key, WF_MIN(u, v)), WF_MAX(u, v)) % MAX_WEIGHT);
    wf_piece_add(piece, u, v, w);
}

/* A cell is LEVELS bits of the row above LEVELS bits of the column. The arithmetic is in integers, so that
 * every machine builds the same table. */
static void build_aliases(generator *g) {
    /* Graph500's chances of the quadrants. A cell's share is scaled so that the mean is 100^LEVELS. */
    static const uint64_t percent[2][2] = {{57, 19}, {19, 5}}, even_share = UINT64_C(10000000000);
    uint64_t shares[CELLS];
    uint32_t stack[CELLS]; /* cells under an even share from the bottom, the others from the top */
    int small = 0, large = CELLS;
    for (uint32_t cell = 0; cell < CELLS; cell++) {
        shares[cell] = CELLS;
        for (int level = 0; level < LEVELS; level++)
            shares[cell] *= percent[cell >> (LEVELS + level) & 1][cell >> level & 1];
        stack[shares[cell] < even_share ? small++ : --large] = cell;
        g->aliases[cell] = cell;
    }
    while (small > 0 && large < CELLS) {
        uint32_t cell = stack[--small], other = stack[large];
        g->aliases[cell] = (uint32_t)((shares[cell] << CHANCE_BITS) / even_share) << 2 * LEVELS | other;
        shares[other] -= even_share - shares[cell];
        if (shares[other] < even_share) stack[small++] = stack[large++];
    }
}

static void draw_rmat(wf_reader *reader, wf_piece *piece) {
    const generator *g = reader->state;
    const int words = (g->scale + 2 * LEVELS - 1) / (2 * LEVELS);
    for (uint64_t k = piece->first_record, end = k + piece->records; k < end; k++) {
        uint64_t u = 0, v = 0;
        for (int word = 0; word < words; word++) {
            uint64_t random = random_at(g->draw_key, k * (uint64_t)words + (uint64_t)word);
            for (int half = 0; half < 2; half++, random >>= 32) {
                uint32_t cell = (uint32_t)random % CELLS, alias = g->aliases[cell];
                uint32_t replace = 0 - (uint32_t)((uint32_t)random / CELLS >= alias / CELLS);
                cell ^= (cell ^ alias % CELLS) & replace; /* a branch here would be unpredictable */
                u = u << LEVELS | cell >> LEVELS;
                v = v << LEVELS | cell % (1 << LEVELS);
            }
        }
        add_edge(g, piece, shuffled(&g->rows, u & g->rows.mask), shuffled(&g->rows, v & g->rows.mask));
    }
}

static void draw_uniform(wf_reader *reader, wf_piece *piece) {
    const generator *g = reader->state;
    for (uint64_t k = piece->first_record, end = k + piece->records; k < end; k++)
        add_edge(g, piece, random_at(g->draw_key, 2 * k) & g->rows.mask,
                 random_at(g->draw_key, 2 * k + 1) & g->rows.mask);
}

/* Draws 2u and 2u + 1 decide the edges from u to the right and downwards. */
static void draw_grid(wf_reader *reader, wf_piece *piece) {
    const generator *g = reader->state;
    for (uint64_t k = piece->first_record, end = k + piece->records; k < end; k++) {
        uint64_t u = k / 2, v = k % 2 ? u + g->side : u + 1;
        bool inside = k % 2 ? v < reader->nrows : v % g->side != 0;
        if (inside && unit(random_at(g->draw_key, k)) < GRID_EDGE_CHANCE) add_edge(g, piece, u, v);
    }
}

/* The row at quantile Phi(z) has activity exp(sigma z). Weighting the normal density by that shifts its mean
 * to sigma, so a draw's row is Phi(z) for z from N(sigma, 1). Its column inverts the integral of x^-1.5. */
static void draw_ratings(wf_reader *reader, wf_piece *piece) {
    const generator *g = reader->state;
    const double sigma = 1.15, offset = 60.5; /* rank 1 takes x from 60.5 to 61.5 */
    const double first = 1 / sqrt(offset), last = 1 / sqrt(offset + (double)reader->ncols);
    for (uint64_t k = piece->first_record, end = k + piece->records; k < end; k++) {
        double radius = sqrt(-2 * log(unit(random_at(g->draw_key, 3 * k))));
        double z = sigma + radius * cos(2 * M_PI * unit(random_at(g->draw_key, 3 * k + 1)));
        double root = first + (last - first) * unit(random_at(g->draw_key, 3 * k + 2));
        uint64_t row = (uint64_t)(erfc(z * M_SQRT1_2) / 2 * (double)reader->nrows);
        uint64_t rank = (uint64_t)fmax(1 / (root * root) - offset, 0);
        wf_piece_add(piece, shuffled(&g->rows, WF_MIN(row, reader->nrows - 1)),
                     shuffled(&g->cols, WF_MIN(rank, reader->ncols - 1)), (wf_weight){0});
    }
}

bool wf_names_generator(const char *input) {
    const char *colon = strchr(input, ':');
    return colon && wf_span_among((wf_span){input, (size_t)(colon - input)}, "rmat uniform grid ratings");
}

/* Reads a number from `least` to `most` that is followed by `next`, and passes both. */
static bool take_number(const char **at, char next, uint64_t least, uint64_t most, uint64_t *value) {
    wf_span digits = {*at, strspn(*at, "0123456789")};
    if (wf_lower(digits.text[digits.size]) != next) return false;
    *at += digits.size + 1;
    return wf_parse_digits(digits, value) && *value >= least && *value <= most;
}

/* Gives NULL, or what the argument should have been. */
static const char *read_argument(wf_reader *reader, generator *g, wf_span kind, const char *at) {
    const uint64_t most = UINT64_C(1) << MAX_SCALE;
    uint64_t scale;
    if (wf_span_among(kind, "ratings")) {
        if (!take_number(&at, 'x', 1, most, &reader->nrows) ||
            !take_number(&at, ':', 1, most, &reader->ncols) ||
            !take_number(&at, '\0', 0, most, &reader->end_record))
            return "ratings:ROWSxCOLS:DRAWS, each at most 2^48, as in ratings:1000x500:20000";
        reader->parse = draw_ratings;
    } else if (wf_span_among(kind, "grid")) {
        if (!take_number(&at, '\0', 1, UINT64_C(1) << MAX_SCALE / 2, &g->side))
            return "grid:SIDE, with a side from 1 to 2^24";
        reader->nrows = reader->ncols = g->side * g->side;
        reader->end_record = 2 * reader->nrows;
        reader->parse = draw_grid;
    } else {
        if (!take_number(&at, '\0', 0, MAX_SCALE, &scale))
            return "rmat:SCALE or uniform:SCALE, with a scale from 0 to 48";
        g->scale = (int)scale;
        reader->nrows = reader->ncols = UINT64_C(1) << scale;
        reader->end_record = DRAWS_PER_VERTEX * reader->nrows;
        reader->parse = wf_span_among(kind, "rmat") ? draw_rmat : draw_uniform;
    }
    return NULL;
}

GrB_Info wf_open_generator(wf_reader *reader, const char *input) {
    generator *g = reader->state = wf_alloc_zero(1, sizeof *g);
    if (!g) return GrB_OUT_OF_MEMORY;
    wf_span kind = {input, strcspn(input, ":")};
    const char *expected = wf_names_generator(input) ? read_argument(reader, g, kind, input + kind.size + 1)
                                                     : "rmat:, uniform:, grid: or ratings:";
    if (expected) return weft_fail(GrB_INVALID_VALUE, "%s: expected %s", input, expected);

    uint64_t key = wf_mix(reader->options.seed);
    g->draw_key = random_at(key, 0);
    g->weight_key = random_at(key, 1);
    g->rows = new_shuffle(reader->nrows, random_at(key, 2));
    g->cols = new_shuffle(reader->ncols, random_at(key, 3));
    if (reader->parse == draw_rmat) build_aliases(g);

    reader->format = WEFT_FORMAT_GENERATOR;
    reader->sized = true;
    if (reader->parse == draw_ratings) {
        reader->bipartite = reader->nrows != reader->ncols || !reader->options.undirected;
    } else {
        reader->symmetric = reader->options.drop_loops = true;
        reader->options.repeats = WEFT_REPEATS_FIRST;
        reader->type = reader->options.generate_weights ? GrB_INT32 : NULL;
    }
    wf_bytes_add(&reader->text.file.name, input, strlen(input));
    wf_bytes_printf(&reader->description, "generated, seed %llu", (unsigned long long)reader->options.seed);
    return GrB_SUCCESS;
}
