#include "backends/cpu/spgemm/hub_columns.h"

#define SAMPLES 2048
#define RAREST 64          /* a column pays for its bit if one walked row in this many has it */
#define PACKING_TERMS 32   /* splitting repays from this many terms for each entry split */
#define ENTRIES_PER_WORD 1 /* a row takes bits if it has this many entries for each of their words */

typedef struct {
    wf_crowded *crowded;
    const wf_store *matrix;
    uint32_t *bit_of; /* by column: how many sampled rows have it; later its bit, or WF_NOWHERE */
} splitter;

/* Returns the entries in the sampled rows. */
static int64_t sample_columns(const splitter *s, const wf_store *left, int64_t samples) {
    const wf_store *matrix = s->matrix;
    int64_t entries = 0;
    for (int64_t t = 0; t < samples; t++) {
        uint32_t k = left->col[wf_split(left->nvals, 2 * t + 1, 2 * samples)];
        for (int64_t p = matrix->ptr[k]; p < matrix->ptr[k + 1]; p++)
            s->bit_of[matrix->col[p]]++;
        entries += matrix->ptr[k + 1] - matrix->ptr[k];
    }
    return entries;
}

/* Gives bits to the most frequent columns, and returns the sampled entries that they hold. */
static int64_t choose_columns(const splitter *s, int64_t samples) {
    int64_t with_count[SAMPLES + 1] = {0}, least = samples + 1, chosen = 0, covered = 0;
    for (GrB_Index j = 0; j < s->matrix->ncols; j++)
        with_count[s->bit_of[j]]++;
    while (least - 1 > samples / RAREST && chosen + with_count[least - 1] <= WF_MAX_CROWDED)
        chosen += with_count[--least];
    int64_t ties = least - 1 > samples / RAREST ? WF_MAX_CROWDED - chosen : 0, bits = 0;
    for (uint32_t j = 0; j < s->matrix->ncols; j++) {
        bool takes = s->bit_of[j] >= least || (s->bit_of[j] == least - 1 && ties-- > 0);
        covered += takes ? s->bit_of[j] : 0;
        s->bit_of[j] = takes ? (uint32_t)bits : WF_NOWHERE;
        if (takes) s->crowded->columns[bits++] = j;
    }
    s->crowded->words = (bits + 255) / 256 * 4;
    return covered;
}

static int64_t measure_rows(void *context, int64_t first, int64_t end) {
    const splitter *s = context;
    const wf_store *matrix = s->matrix;
    for (int64_t k = first; k < end; k++) {
        int64_t crowded = 0;
        for (int64_t p = matrix->ptr[k]; p < matrix->ptr[k + 1]; p++)
            crowded += s->bit_of[matrix->col[p]] != WF_NOWHERE;
        s->crowded->bit_row[k] = crowded >= ENTRIES_PER_WORD * s->crowded->words;
        s->crowded->rest_ptr[k] =
            matrix->ptr[k + 1] - matrix->ptr[k] - (s->crowded->bit_row[k] ? crowded : 0);
    }
    return 0;
}

static int64_t split_rows(void *context, int64_t first, int64_t end) {
    const splitter *s = context;
    const wf_store *matrix = s->matrix;
    const wf_crowded *c = s->crowded;
    for (int64_t k = first; k < end; k++) {
        uint64_t *bits = c->bit_row[k] ? c->bits + c->words * c->bit_row[k] : NULL;
        for (int64_t p = matrix->ptr[k], q = c->rest_ptr[k]; p < matrix->ptr[k + 1]; p++) {
            uint32_t bit = s->bit_of[matrix->col[p]];
            if (bits && bit != WF_NOWHERE)
                wf_set_bit(bits, bit);
            else if (c->rest_size == sizeof(uint16_t))
                ((uint16_t *)c->rest)[q++] = (uint16_t)matrix->col[p];
            else
                ((uint32_t *)c->rest)[q++] = matrix->col[p];
        }
    }
    return 0;
}

static GrB_Info split(splitter *s, uint64_t *room) {
    wf_crowded *c = s->crowded;
    int64_t nrows = (int64_t)s->matrix->nrows, bit_rows = 1;
    c->rest_size = s->matrix->ncols <= UINT16_MAX + 1 ? sizeof(uint16_t) : sizeof(uint32_t);
    c->rest_ptr = wf_alloc((size_t)nrows + 1, sizeof *c->rest_ptr);
    c->bit_row = wf_alloc((size_t)nrows, sizeof *c->bit_row);
    if (!c->rest_ptr || !c->bit_row) return GrB_OUT_OF_MEMORY;
    wf_run_rows(s->matrix->ptr, nrows, measure_rows, s);
    for (int64_t k = 0; k < nrows; k++)
        if (c->bit_row[k]) c->bit_row[k] = (uint32_t)bit_rows++;
    int64_t rest = wf_prefix_sum(c->rest_ptr, nrows);
    uint64_t bytes =
        (uint64_t)(8 * bit_rows * c->words + (int64_t)c->rest_size * rest + 12 * nrows + 4 * WF_MAX_CROWDED);
    if (bytes > *room) return GrB_SUCCESS;
    if (!(c->bits = wf_alloc_zero((size_t)(bit_rows * c->words), sizeof *c->bits))) return GrB_OUT_OF_MEMORY;
    if (!(c->rest = wf_alloc((size_t)rest, c->rest_size))) return GrB_OUT_OF_MEMORY;
    wf_run_rows(s->matrix->ptr, nrows, split_rows, s);
    *room -= bytes;
    return GrB_SUCCESS;
}

GrB_Info wf_crowded_open(wf_crowded *c, uint64_t *room, const wf_store *left, const wf_store *right,
                         int64_t products) {
    *c = (wf_crowded){0};
    uint64_t least_bytes = 4 * (right->ncols + WF_MAX_CROWDED) + 12 * right->nrows;
    if (products / PACKING_TERMS < right->nvals + (int64_t)(right->nrows + right->ncols) ||
        least_bytes > *room)
        return GrB_SUCCESS;
    GrB_Info info = GrB_SUCCESS;
    splitter s = {c, right, wf_alloc_zero(right->ncols, sizeof *s.bit_of)};
    c->columns = wf_alloc_zero(WF_MAX_CROWDED, sizeof *c->columns);
    WF_TRY_ALLOC(s.bit_of && c->columns);
    int64_t samples = WF_MIN(SAMPLES, left->nvals / 16 + 1), entries = sample_columns(&s, left, samples);
    if (choose_columns(&s, samples) > entries / 4) WEFT_TRY(split(&s, room));
done:
    if (!c->rest) wf_crowded_close(c);
    wf_free(s.bit_of);
    return info;
}

void wf_crowded_close(wf_crowded *c) {
    wf_free(c->columns);
    wf_free(c->bit_row);
    wf_free(c->bits);
    wf_free(c->rest_ptr);
    wf_free(c->rest);
    *c = (wf_crowded){0};
}
