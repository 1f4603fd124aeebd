/* weft_vxm_relax_all by Delta*-stepping (Dong, Gu, Sun and Zhang, 2021). Vertices whose distance has fallen
 * wait in a pile, and each step relaxes those within delta of its nearest. */
#include "operations/delta_stepping.h"

#include "base/error.h"
#include "operations/call/checks.h"

#include <math.h>

/* The operators of the type that distances are summed in. */
typedef struct {
    GrB_Type type;
    double unreached;
    GrB_Semiring min_plus;
    GrB_Monoid least;
    GrB_IndexUnaryOp at_most;
} lengths;

/* The vertices that a step needs to repay its calls: those of about 16,000 edges. A sparse graph needs far
 * fewer, as its steps go on from their own results. */
static GrB_Index least_to_repay(GrB_Index edges, GrB_Index n) {
    double degree = fmax(1, (double)edges / (double)n);
    return (GrB_Index)fmin(16384 / degree, 16 * degree);
}

/* After a step of so many vertices, the pile's nearest is likely at that step's bound, and is not looked for.
 */
static bool is_crowded(GrB_Index taken, GrB_Index n) {
    return taken >= 4096 + n / 512;
}

/* In a dense graph, finishing a wide bucket at once would relax many edges twice. The next step does better.
 */
static bool is_wide(GrB_Index taken, GrB_Index degree) {
    return degree >= 8 && taken * degree >= 4096;
}

#define MOST_UNCHECKED 64 /* crowded steps between two looks at the nearest distance */

/* Goes on from `near`, the entries of d that have fallen, and leaves it empty. But if the nearest distance
 * ever falls, some weight is negative and buckets are of no use: `near` is then all that is still to be done.
 * The pile is only a pattern, so that a step passes over no values but d's. */
static GrB_Info go_by_buckets(GrB_Vector near, GrB_Vector d, GrB_Matrix A, double delta, const lengths *t) {
    GrB_Info info;
    GrB_Vector pile = NULL;
    GrB_Index n = WF_OBJECT(d)->ncols, waiting, taken = 0, unchecked = 0, edges;
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    WEFT_TRY(GrB_Vector_nvals(&waiting, near));
    const GrB_Index least = least_to_repay(edges, n);
    GrB_Index improved = waiting;
    WEFT_TRY(GrB_Vector_new(&pile, GrB_BOOL, n));
    WEFT_TRY(GrB_assign(pile, near, NULL, true, GrB_ALL, n, GrB_DESC_S));
    for (double width = delta, bound = 0, nearest = -INFINITY; waiting > 0;) {
        /* near<pile> = d, unless the pile is just what the last step has left in near */
        if (improved < waiting) WEFT_TRY(GrB_assign(near, pile, NULL, d, GrB_ALL, n, GrB_DESC_RS));
        if (!is_crowded(taken, n) || ++unchecked % MOST_UNCHECKED == 0) {
            WEFT_TRY(GrB_reduce(&bound, NULL, t->least, near, NULL));
            if (bound < nearest) break;
            nearest = bound;
        }
        bound = fmin(bound + width, t->unreached);
        WEFT_TRY(GrB_select(near, NULL, NULL, t->at_most, near, bound, NULL));
        WEFT_TRY(GrB_Vector_nvals(&taken, near));
        const bool followed = taken == improved;
        WEFT_TRY(GrB_assign(pile, near, NULL, pile, GrB_ALL, n, GrB_DESC_RSC)); /* pile<!near> = pile */

        /* near = what beats d in near A */
        WEFT_TRY(is_wide(taken, edges / n) ? weft_vxm_relax(near, d, t->min_plus, near, A)
                                           : weft_vxm_relax_within(near, d, t->min_plus, near, A, bound));
        WEFT_TRY(GrB_assign(pile, near, NULL, true, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(GrB_Vector_nvals(&improved, near));
        WEFT_TRY(GrB_Vector_nvals(&waiting, pile));
        /* Steps widen while they change little of the pile that they pass over, or are small and hold some of
         * it back. So the width stays near the pile's spread. But a small step that took just what the last
         * one found keeps its width, since what it holds back may lie beyond one very heavy edge. */
        const bool small = improved < least && improved < waiting;
        if (improved < waiting / 16 || (small && !followed))
            width *= 2;
        else if (!small)
            width = fmax(delta, width / 2);
    }
done:
    GrB_free(&pile);
    return info;
}

GrB_Info wf_delta_stepping(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A,
                           double delta) {
    const lengths types[] = {
        {GrB_INT32, INT32_MAX, GrB_MIN_PLUS_SEMIRING_INT32, GrB_MIN_MONOID_INT32, GrB_VALUELE_INT32},
        {GrB_FP64, INFINITY, GrB_MIN_PLUS_SEMIRING_FP64, GrB_MIN_MONOID_FP64, GrB_VALUELE_FP64}};
    GrB_Index left = 0;
    WF_RETURN_IF_FAILED(weft_vxm_relax(q, d, semiring, u, A));
    for (size_t k = 0; k < sizeof types / sizeof *types; k++)
        if (semiring == types[k].min_plus) WF_RETURN_IF_FAILED(go_by_buckets(q, d, A, delta, &types[k]));
    WF_RETURN_IF_FAILED(GrB_Vector_nvals(&left, q));
    return left ? weft_vxm_relax_within(q, d, semiring, q, A, wf_no_limit(semiring)) : GrB_SUCCESS;
}
