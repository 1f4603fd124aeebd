#include "semiring/invoke.h"

#include "base/values.h"

typedef struct {
    _Alignas(64) char bytes[WF_MAX_TYPE_SIZE];
} value;

void wf_invoke_unary(GrB_UnaryOp op, void *z, const void *x, size_t n) {
    value result;
    for (int64_t k = 0; k < (int64_t)n; k++) {
        op->user(z == x ? &result : wf_at(z, k, op->ztype->size), wf_at(x, k, op->xtype->size));
        if (z == x) wf_move(z, k, &result, 0, op->ztype->size);
    }
}

/* Backwards, so that a repeated operand may be the output's first item. */
void wf_invoke_binary(GrB_BinaryOp op, void *z, const void *x, int xstep, const void *y, int ystep,
                      size_t n) {
    GxB_binary_function function = op->user;
    size_t size = op->ztype->size, xstride = xstep * op->xtype->size, ystride = ystep * op->ytype->size;
    value result;
    if (z != x && z != y) {
        for (int64_t k = (int64_t)n; k--;)
            function(wf_at(z, k, size), wf_at(x, k, xstride), wf_at(y, k, ystride));
        return;
    }
    WF_BY_SIZE(
        size, for (int64_t k = (int64_t)n; k--;) {
            function(&result, wf_at(x, k, xstride), wf_at(y, k, ystride));
            wf_move(z, k, &result, 0, SIZE);
        });
}

void wf_invoke_index(GrB_IndexUnaryOp op, void *z, const void *x, int xstep, const GrB_Index *i,
                     const GrB_Index *j, const void *thunk, size_t n) {
    size_t size = op->ztype->size, xstride = xstep * op->xtype->size;
    value result;
    for (int64_t k = (int64_t)n; k--;) {
        op->user(z == x ? &result : wf_at(z, k, size), wf_at(x, k, xstride), i[k], j[k], thunk);
        if (z == x) wf_move(z, k, &result, 0, size);
    }
}

/* The sum goes back and forth between z and a second place. */
void wf_invoke_fold(GrB_BinaryOp op, void *z, const void *x, size_t n) {
    GxB_binary_function function = op->user;
    size_t size = op->ztype->size;
    value other;
    int64_t k = 0;
    for (; k + 2 <= (int64_t)n; k += 2) {
        function(&other, z, wf_at(x, k, size));
        function(z, &other, wf_at(x, k + 1, size));
    }
    if (k == (int64_t)n) return;
    function(&other, z, wf_at(x, k, size));
    wf_move(z, 0, &other, 0, size);
}

void wf_invoke_scatter(GrB_BinaryOp op, void *z, const uint32_t *slots, const void *x, size_t n) {
    GxB_binary_function function = op->user;
    value old;
    WF_BY_SIZE(
        op->ztype->size, for (int64_t k = 0; k < (int64_t)n; k++) {
            void *sum = wf_at(z, slots[k], SIZE);
            if (k + 1 < (int64_t)n && slots[k + 1] == slots[k]) /* two terms of one sum need no copy */
                function(&old, sum, wf_at(x, k++, SIZE));
            else
                memcpy(&old, sum, SIZE);
            function(sum, &old, wf_at(x, k, SIZE));
        });
}
