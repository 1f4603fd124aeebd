/* A hot semiring's products with a matrix that is kept by diagonals. Part of hot.inc. */

#ifdef MULTIPLY
#define BANDED_TERM(x, lane) MULTIPLY(x, values[lane])
#else
#define BANDED_TERM(x, lane) (x)
#endif

static int64_t HOT_NAME(dot_slices_, HOT)(void *out, uint64_t *restrict found, int64_t place,
                                          const wf_diagonals *d, int64_t first, int64_t count,
                                          const void *vector) {
    typedef __typeof__(__builtin_choose_expr(sizeof(T) == 4, (uint32_t)0, (uint64_t)0)) word;
    const union {
        T value;
        word bits;
    } seed = {SEED};
    int64_t s = 0;
    for (; s < count && d->starts[first + s] < d->starts[first + s + 1]; s++) {
        T sums[WF_SLICE];
        uint64_t any = 0;
        for (int lane = 0; lane < WF_SLICE; lane++)
            sums[lane] = SEED;
        for (int64_t k = d->starts[first + s], end = d->starts[first + s + 1]; k < end; k++) {
            const T *restrict x = (const T *)vector + d->runs[k].first;
            const T *restrict values = (const T *)d->values + (VALUE_SIZE ? k * WF_SLICE : 0);
            word lanes = d->runs[k].lanes;
            any |= lanes;
            for (int line = 0; line < (int)(WF_SLICE * VALUE_SIZE); line += 64)
                __builtin_prefetch((const char *)values + line + 2048);
            for (int lane = 0; lane < WF_SLICE; lane++) { /* a lane without an entry adds the seed */
                union {
                    T value;
                    word bits;
                } term = {BANDED_TERM(x[lane], lane)};
                word absent = (lanes >> (word)lane & 1) - 1;
                term.bits ^= (term.bits ^ seed.bits) & absent;
                sums[lane] = ADD(sums[lane], term.value);
            }
        }
        memcpy((T *)out + s * WF_SLICE, sums, sizeof sums);
        found[(place + s) * WF_SLICE / 64] |= any << (place + s) * WF_SLICE % 64;
    }
    return s;
}

#undef BANDED_TERM
