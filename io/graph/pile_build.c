/* From a pile of edges to a store. */
#include "io/graph/pile.h"

static GrB_BinaryOp operator_for(weft_repeats repeats, GrB_Type type) {
#define OPERATORS(T)                                                              \
    {                                                                             \
        GrB_##T, {                                                                \
            GrB_PLUS_##T, GrB_MIN_##T, GrB_MAX_##T, GrB_FIRST_##T, GrB_SECOND_##T \
        }                                                                         \
    }
    const struct {
        GrB_Type type;
        GrB_BinaryOp by_repeats[WEFT_REPEATS_LAST + 1];
    } operators[] = {OPERATORS(BOOL),   OPERATORS(INT8),  OPERATORS(UINT8),  OPERATORS(INT16),
                     OPERATORS(UINT16), OPERATORS(INT32), OPERATORS(UINT32), OPERATORS(INT64),
                     OPERATORS(UINT64), OPERATORS(FP32),  OPERATORS(FP64)};
#undef OPERATORS
    for (size_t k = 0; k < sizeof operators / sizeof *operators; k++)
        if (operators[k].type == type) return operators[k].by_repeats[repeats];
    if (type != GxB_FC32 && type != GxB_FC64) return NULL;
    if (repeats == WEFT_REPEATS_SUM) return type == GxB_FC32 ? GxB_PLUS_FC32 : GxB_PLUS_FC64;
    if (repeats == WEFT_REPEATS_FIRST) return type == GxB_FC32 ? GxB_FIRST_FC32 : GxB_FIRST_FC64;
    return type == GxB_FC32 ? GxB_SECOND_FC32 : GxB_SECOND_FC64;
}

static GrB_Info build_at_once(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols,
                              wf_tuples tuples) {
    GrB_Info info;
    wf_tuple_run *runs = wf_alloc((size_t)pile->slab_count, sizeof *runs);
    WF_TRY_ALLOC(runs);
    for (int64_t s = 0; s < pile->slab_count; s++) {
        wf_id_array *ends = pile->slabs[s].ends;
        for (int e = 0; e < 2; e++)
            WEFT_TRY(wf_resize_ids(&ends[e], pile->wide ? 8 : 4));
        runs[s] = (wf_tuple_run){ends[0].ids, ends[1].ids, pile->slabs[s].values, ends[0].count};
    }
    tuples.runs = runs;
    tuples.run_count = pile->slab_count;
    info = wf_store_build(out, tuples.dup ? tuples.dup->ztype : tuples.type, nrows, ncols, &tuples);
done:
    wf_free(runs);
    return info;
}

GrB_Info wf_pile_sum_as_reals(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror) {
    wf_tuples tuples = {.narrow = !pile->wide, .type = pile->type, .dup = GrB_PLUS_FP64, .mirror = mirror};
    return build_at_once(out, pile, nrows, ncols, tuples);
}

GrB_Info wf_pile_build(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                       weft_repeats repeats) {
    const bool present = true, large = wf_pile_is_large(pile);
    wf_tuples tuples = {.narrow = !pile->wide,
                        .type = pile->type ? pile->type : GrB_BOOL,
                        .iso_value = pile->type ? NULL : &present,
                        .dup = operator_for(repeats, pile->type),
                        .mirror = mirror};
    bool staged = pile->total && !wf_axis_dwarfs(nrows, pile->total) && !wf_axis_dwarfs(ncols, pile->total);
    GrB_Info info = (staged ? wf_build_in_stages : build_at_once)(out, pile, nrows, ncols, tuples);
    wf_pile_free(pile);
    if (large) wf_memory_trim();
    return info;
}
