/* Extends tuples on any back end. With S(t, x) present where tuple t holds x at a link's place, row t of
 * S Link is that link's row. So a product expands, and a masked product intersects. */
#include "backends/join.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <string.h>

typedef struct {
    wf_join_stage *stage;
    int64_t first, end;
    GrB_Index *rows, *cols; /* room for the chunk's tuples, and for its slots */
    GrB_Matrix S, C;
    GrB_Scalar present;
} chunk;

/* Sets S for one link: over all tuples, or over those that have their shortest row there. */
static GrB_Info select_rows(chunk *c, const wf_join_link *link, bool where_shortest) {
    GrB_Index count = 0;
    for (int64_t t = c->first; t < c->end; t++) {
        const uint32_t *tuple = wf_join_tuple(c->stage, t);
        if (where_shortest && wf_join_shortest(c->stage, tuple) != link) continue;
        c->rows[count] = (GrB_Index)(t - c->first);
        c->cols[count++] = tuple[link->place];
    }
    WF_RETURN_IF_FAILED(GrB_Matrix_clear(c->S));
    return GxB_Matrix_build_Scalar(c->S, c->rows, c->cols, c->present, count);
}

/* Moves the rows of C into the slots, less what the stage's other conditions reject. */
static GrB_Info collect(chunk *c, GrB_Index room) {
    wf_join_stage *stage = c->stage;
    GrB_Index count = room, p = 0;
    WF_RETURN_IF_FAILED(GrB_Matrix_extractTuples_BOOL(c->rows, c->cols, NULL, &count, c->C));
    for (int64_t t = c->first; t < c->end; t++) {
        const uint32_t *tuple = wf_join_tuple(stage, t);
        uint32_t *out = stage->slots + (stage->start[t] - stage->start[c->first]);
        uint32_t limit = wf_join_limit(stage, tuple);
        int64_t found = 0;
        for (; p < count && c->rows[p] == (GrB_Index)(t - c->first); p++)
            if (c->cols[p] < limit) out[found++] = (uint32_t)c->cols[p];
        stage->found[t] = (uint32_t)wf_join_screen(stage, tuple, out, found);
    }
    return GrB_SUCCESS;
}

GrB_Info wf_join_by_products(wf_join_stage *stage, int64_t first, int64_t end, GrB_Index n) {
    GrB_Info info;
    size_t room = (size_t)WF_MAX(end - first, stage->start[end] - stage->start[first]);
    const wf_join_link *links = stage->links, *links_end = links + stage->link_count;
    chunk c = {.stage = stage, .first = first, .end = end};
    WF_TRY_ALLOC(c.rows = wf_alloc(room, sizeof *c.rows));
    WF_TRY_ALLOC(c.cols = wf_alloc(room, sizeof *c.cols));
    WEFT_TRY(GrB_Scalar_new(&c.present, GrB_BOOL));
    WEFT_TRY(GrB_Scalar_setElement_BOOL(c.present, true));
    WEFT_TRY(GrB_Matrix_new(&c.S, GrB_BOOL, end - first, n));
    WEFT_TRY(GrB_Matrix_new(&c.C, GrB_BOOL, end - first, n));
    for (const wf_join_link *link = links; link < links_end; link++) { /* C += S Link */
        WEFT_TRY(select_rows(&c, link, true));
        WEFT_TRY(GrB_mxm(c.C, NULL, GrB_LOR, GxB_ANY_PAIR_BOOL, c.S, link->matrix, NULL));
    }
    for (const wf_join_link *link = links; link < links_end && stage->link_count > 1;
         link++) { /* C<C> = S Link */
        WEFT_TRY(select_rows(&c, link, false));
        WEFT_TRY(GrB_mxm(c.C, c.C, NULL, GxB_ANY_PAIR_BOOL, c.S, link->matrix, GrB_DESC_RS));
    }
    WEFT_TRY(collect(&c, room));
done:
    wf_free(c.rows);
    wf_free(c.cols);
    GrB_free(&c.present);
    GrB_free(&c.S);
    GrB_free(&c.C);
    return info;
}
