/* The loops of the built-in operators and casts, compiled from loops/ for each instruction set. A binary
 * loop needs n >= 1. */
#ifndef WF_LOOPS_H
#define WF_LOOPS_H

#include "base/settings.h"
#include "semiring/semiring.h"

#define WF_TYPE_CODES (GrB_FP64_CODE + 1)

typedef void (*wf_unary_loop)(void *z, const void *x, size_t n);
/* At least one step is 1. */
typedef void (*wf_binary_loop)(void *z, const void *x, int xstep, const void *y, int ystep, size_t n);
typedef void (*wf_runs_loop)(void *z, const void *x, const int64_t *starts, uint64_t runs);
typedef void (*wf_scatter_loop)(void *z, const uint32_t *slots, const void *x, size_t n);

/* Indexed by opcode. Operators that only copy have no loop, nor have those that mirror another, as GT does
 * LT. Folds exist for the operators of monoids. */
typedef struct {
    wf_unary_loop unary[WF_OP_FIRST];
    wf_binary_loop binary[WF_OP_FIRSTI];
    wf_unary_loop fold[WF_OP_EQ];
    wf_runs_loop runs[WF_OP_EQ];
    wf_scatter_loop scatter[WF_OP_EQ];
} wf_loops;

typedef struct {
    const wf_loops *operators[WF_TYPE_CODES];          /* by the code of the operands' type */
    wf_unary_loop casts[WF_TYPE_CODES][WF_TYPE_CODES]; /* [from][to] */
} wf_loop_tables;

extern const wf_loop_tables wf_loops_baseline, wf_loops_avx2;

static inline const wf_loop_tables *wf_loops_in_use(void) {
#ifdef __x86_64__
    if (wf_settings.isa >= WF_ISA_AVX2) return &wf_loops_avx2;
#endif
    return &wf_loops_baseline;
}

/* Truncates x to an integer from low to high. A high of 64 bits rounds up as a double, hence the >=. */
#define WF_SATURATE(ctype, x, low, high)     \
    ((x) != (x)              ? (ctype)0      \
     : (x) <= (double)(low)  ? (ctype)(low)  \
     : (x) >= (double)(high) ? (ctype)(high) \
                             : (ctype)(x))

#endif
