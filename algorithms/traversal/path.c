/* The path to one vertex, from the parents that a search has found. */
#include "algorithms/common/graph.h"

#include <inttypes.h>

/* Moves *v to its parent. GrB_NO_VALUE if it is the source. */
static GrB_Info step_back(GrB_Index *v, GrB_Vector parent) {
    GrB_Index child = *v;
    GrB_Info info = GrB_Vector_extractElement(v, parent, child);
    if (info == GrB_NO_VALUE)
        return weft_fail(GrB_INVALID_VALUE, "vertex %" PRIu64 " is a parent, but has none", child);
    return info == GrB_SUCCESS && *v == child ? GrB_NO_VALUE : info;
}

GrB_Info weft_path(GrB_Vector *path, GrB_Vector parent, GrB_Index target) {
    GrB_Info info;
    GrB_Vector vertices = NULL;
    GrB_Index n, reached, length = 0, v;
    WEFT_TRY(wf_require(path, "path"));
    WEFT_TRY(GrB_Vector_size(&n, parent));
    WEFT_TRY(GrB_Vector_nvals(&reached, parent));
    WEFT_TRY(GrB_Vector_extractElement(&v, parent, target));
    for (v = target; info == GrB_SUCCESS; length++) {
        if (length == reached) return weft_fail(GrB_INVALID_VALUE, "the parents form a cycle");
        WEFT_TRY(step_back(&v, parent));
    }
    if (length == 0) return GrB_NO_VALUE;
    WEFT_TRY(wf_constant_vector(&vertices, wf_ids_for(n).type, length, 0));
    for (v = target; length-- > 0;) {
        WEFT_TRY(GrB_Vector_setElement(vertices, v, length));
        WEFT_TRY(step_back(&v, parent));
    }
    WEFT_TRY(GrB_wait(vertices, GrB_MATERIALIZE));
    WF_GIVE(path, vertices);
done:
    GrB_free(&vertices);
    return info;
}
