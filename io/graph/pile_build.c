/* From a pile of edges to a store. */
#include "io/graph/pile.h"

#include "base/values.h"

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

/* For dimensions that dwarf the entries, and so need dictionaries. It leaves the pile as it is. */
static GrB_Info build_at_once(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                              GrB_BinaryOp dup) {
    GrB_Info info;
    const size_t most = (size_t)pile->total << mirror, size = pile->type ? pile->type->size : 0;
    GrB_Index *rows = wf_alloc(most, sizeof *rows), *cols = wf_alloc(most, sizeof *cols);
    void *values = wf_alloc(most, size);
    wf_tuple_run run = {rows, cols, values, 0};
    WF_TRY_ALLOC(rows && cols && values);
    for (const wf_slab *slab = pile->slabs; slab && slab < pile->slabs + pile->slab_count; slab++)
        for (int64_t k = 0; k < slab->ends[0].count; k++)
            for (int end = 0; end <= mirror; end++) {
                rows[run.count] = wf_id_at(&slab->ends[end], k);
                cols[run.count] = wf_id_at(&slab->ends[!end], k);
                if (size) wf_move(values, run.count, slab->values, k, size);
                run.count += !end || rows[run.count] != cols[run.count];
            }
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = size ? pile->type : GrB_BOOL, .dup = dup};
    tuples.iso_value = size ? NULL : &(bool){true};
    info = wf_store_build(out, dup ? dup->ztype : tuples.type, nrows, ncols, &tuples);
done:
    wf_free(rows);
    wf_free(cols);
    wf_free(values);
    return info;
}

GrB_Info wf_pile_sum_as_reals(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror) {
    return build_at_once(out, pile, nrows, ncols, mirror, GrB_PLUS_FP64);
}

GrB_Info wf_pile_build(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                       weft_repeats repeats) {
    const bool large = wf_pile_is_large(pile);
    bool staged = pile->total && !wf_axis_dwarfs(nrows, pile->total) && !wf_axis_dwarfs(ncols, pile->total);
    GrB_Info info = (staged ? wf_build_in_stages : build_at_once)(out, pile, nrows, ncols, mirror,
                                                                  operator_for(repeats, pile->type));
    if (info == GrB_SUCCESS && mirror) (*out)->symmetry = WF_SYMMETRIC;
    wf_pile_free(pile);
    if (large) wf_memory_trim();
    return info;
}
