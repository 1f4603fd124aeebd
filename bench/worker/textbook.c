/* Algorithms as a book would give them, in standard calls alone, to be timed beside Weft's built-in ones. */
#include "bench/worker/worker.h"

/* Half the sum of (L U) .* A, with the vertices in the order given. */
void textbook_triangles(trial_state *s) {
    GrB_Matrix L, U, C;
    OK(GrB_Matrix_new(&L, GrB_BOOL, s->n, s->n));
    OK(GrB_Matrix_new(&U, GrB_BOOL, s->n, s->n));
    OK(GrB_Matrix_new(&C, GrB_INT64, s->n, s->n));
    OK(GrB_select(L, NULL, NULL, GrB_TRIL, s->A, -1, NULL));
    OK(GrB_select(U, NULL, NULL, GrB_TRIU, s->A, 1, NULL));
    OK(GrB_mxm(C, s->A, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, L, U, GrB_DESC_S));
    OK(GrB_reduce(&s->count, NULL, GrB_PLUS_MONOID_INT64, C, NULL));
    s->count /= 2;
    GrB_free(&L);
    GrB_free(&U);
    GrB_free(&C);
}

/* Delta-stepping with one pile: each round relaxes the vertices within delta of the nearest. */
void textbook_sssp(trial_state *s) {
    enum { FAR = INT32_MAX / 2, LOW_DEGREE = 8, WIDE_DELTA = 512, NARROW_DELTA = 8 };
    GrB_Index n = s->n, entries;
    GrB_Vector d, pile, near, offer, better;
    GrB_Vector *integers[] = {&d, &pile, &near, &offer};
    OK(GrB_Matrix_nvals(&entries, s->A));
    int32_t delta = entries / n < LOW_DEGREE ? WIDE_DELTA : NARROW_DELTA, nearest;
    for (size_t k = 0; k < COUNT_OF(integers); k++)
        OK(GrB_Vector_new(integers[k], GrB_INT32, n));
    OK(GrB_Vector_new(&better, GrB_BOOL, n));
    OK(GrB_assign(d, NULL, NULL, (int32_t)FAR, GrB_ALL, n, NULL));
    OK(GrB_Vector_setElement(d, 0, s->sources[0]));
    OK(GrB_Vector_setElement(pile, 0, s->sources[0]));
    for (GrB_Index left = 1; left > 0;) {
        OK(GrB_reduce(&nearest, NULL, GrB_MIN_MONOID_INT32, pile, NULL));
        OK(GrB_select(near, NULL, NULL, GrB_VALUELT_INT32, pile, nearest + delta, NULL));
        OK(GrB_select(pile, NULL, NULL, GrB_VALUEGE_INT32, pile, nearest + delta, NULL));
        OK(GrB_vxm(offer, NULL, NULL, GrB_MIN_PLUS_SEMIRING_INT32, near, s->A, NULL));
        OK(GrB_eWiseMult(better, NULL, NULL, GrB_LT_INT32, offer, d, NULL));
        OK(GrB_assign(d, better, NULL, offer, GrB_ALL, n, NULL));
        OK(GrB_assign(pile, better, NULL, offer, GrB_ALL, n, NULL));
        OK(GrB_Vector_nvals(&left, pile));
    }
    OK(GrB_select(d, NULL, NULL, GrB_VALUELT_INT32, d, (int32_t)FAR, NULL));
    s->vector = d;
    GrB_free(&pile);
    GrB_free(&near);
    GrB_free(&offer);
    GrB_free(&better);
}
