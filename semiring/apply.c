/* Applies operators to arrays: picks a built-in operator's loop, or calls a user's function. */
#include "semiring/loops.h"

#include "base/bits.h"
#include "base/values.h"
#include "semiring/invoke.h"

static const wf_loops *loops_of(GrB_Type type) {
    return wf_loops_in_use()->operators[wf_is_complex(type) ? GrB_UDT_CODE : type->code];
}

static void fill_with_one(void *z, GrB_Type type, size_t n) {
    static const bool one = true;
    wf_cast(z, type, &one, GrB_BOOL, 1);
    wf_fill_copies(z, z, type->size, n);
}

static void copy_operand(void *z, GrB_Type type, const void *x, int step, size_t n) {
    if (step)
        wf_cast(z, type, x, type, n);
    else
        wf_fill_copies(z, x, type->size, n);
}

void wf_apply_unary(GrB_UnaryOp op, void *z, const void *x, size_t n) {
    if (n == 0) return;
    switch (op->code) {
    case WF_OP_USER: wf_invoke_unary(op, z, x, n); break;
    case WF_OP_IDENTITY: copy_operand(z, op->ztype, x, 1, n); break;
    case WF_OP_ONE: fill_with_one(z, op->ztype, n); break;
    default: loops_of(op->xtype)->unary[op->code](z, x, n);
    }
}

/* The operator that gives the same result from swapped operands, for those that have no loop of their own. */
static const wf_opcode mirror_of[WF_OP_FIRSTI] = {
    [WF_OP_RMINUS] = WF_OP_MINUS, [WF_OP_RDIV] = WF_OP_DIV,  [WF_OP_GT] = WF_OP_LT,
    [WF_OP_GE] = WF_OP_LE,        [WF_OP_ISGT] = WF_OP_ISLT, [WF_OP_ISGE] = WF_OP_ISLE};

static inline void run_binary_loop(wf_opcode code, GrB_Type ztype, GrB_Type xtype, void *z, const void *x,
                                   int xstep, const void *y, int ystep, size_t n) {
    const wf_binary_loop *loops = loops_of(xtype)->binary;
    size_t distinct = xstep || ystep ? n : 1;
    if (loops[code])
        loops[code](z, x, xstep, y, ystep, distinct);
    else
        loops[mirror_of[code]](z, y, ystep, x, xstep, distinct);
    if (distinct < n) wf_fill_copies(z, z, ztype->size, n);
}

void wf_apply_binary(GrB_BinaryOp op, void *z, const void *x, int xstep, const void *y, int ystep, size_t n) {
    if (n == 0) return;
    switch (op->code) {
    case WF_OP_USER: wf_invoke_binary(op, z, x, xstep, y, ystep, n); break;
    case WF_OP_FIRST: copy_operand(z, op->ztype, x, xstep, n); break;
    case WF_OP_SECOND:
    case WF_OP_ANY: copy_operand(z, op->ztype, y, ystep, n); break;
    case WF_OP_PAIR: fill_with_one(z, op->ztype, n); break;
    default: run_binary_loop(op->code, op->ztype, op->xtype, z, x, xstep, y, ystep, n);
    }
}

/* ---- Index-unary operators ---- */

#define FOR_EACH_ENTRY(ctype, formula) \
    for (size_t k = 0; k < n; k++)     \
    ((ctype *)z)[k] = (ctype)(formula)

/* Unsigned arithmetic wraps, and leaves the bits of the signed result. */
#define DEFINE_SHIFTED_INDEX(name, ctype)                                                                  \
    static void name(wf_opcode code, void *z, const GrB_Index *i, const GrB_Index *j, ctype s, size_t n) { \
        const GrB_Index *index = code == WF_OP_ROWINDEX ? i : j;                                           \
        if (code == WF_OP_DIAGINDEX)                                                                       \
            FOR_EACH_ENTRY(ctype, j[k] - i[k] + s);                                                        \
        else                                                                                               \
            FOR_EACH_ENTRY(ctype, index[k] + s);                                                           \
    }
DEFINE_SHIFTED_INDEX(shifted_index32, uint32_t)
DEFINE_SHIFTED_INDEX(shifted_index64, uint64_t)

/* Indices are below 2^60, so j - i cannot overflow where i + s might. */
static void test_position(wf_opcode code, void *z, const int64_t *i, const int64_t *j, int64_t s, size_t n) {
    switch (code) {
    case WF_OP_TRIL: FOR_EACH_ENTRY(bool, j[k] - i[k] <= s); break;
    case WF_OP_TRIU: FOR_EACH_ENTRY(bool, j[k] - i[k] >= s); break;
    case WF_OP_DIAG: FOR_EACH_ENTRY(bool, j[k] - i[k] == s); break;
    case WF_OP_OFFDIAG: FOR_EACH_ENTRY(bool, j[k] - i[k] != s); break;
    case WF_OP_COLLE: FOR_EACH_ENTRY(bool, j[k] <= s); break;
    case WF_OP_COLGT: FOR_EACH_ENTRY(bool, j[k] > s); break;
    case WF_OP_ROWLE: FOR_EACH_ENTRY(bool, i[k] <= s); break;
    default: FOR_EACH_ENTRY(bool, i[k] > s);
    }
}

_Static_assert(WF_OP_VALUELE - WF_OP_VALUEEQ == WF_OP_LE - WF_OP_EQ, "the comparisons are listed alike");

void wf_apply_index(GrB_IndexUnaryOp op, void *z, const void *x, int xstep, const GrB_Index *i,
                    const GrB_Index *j, const void *thunk, size_t n) {
    if (n == 0) return;
    if (op->code == WF_OP_USER) {
        wf_invoke_index(op, z, x, xstep, i, j, thunk, n);
    } else if (op->code >= WF_OP_VALUEEQ) {
        run_binary_loop(op->code - WF_OP_VALUEEQ + WF_OP_EQ, op->ztype, op->xtype, z, x, xstep, thunk, 0, n);
    } else if (op->code >= WF_OP_TRIL) {
        test_position(op->code, z, (const int64_t *)i, (const int64_t *)j, *(const int64_t *)thunk, n);
    } else if (op->ztype->code == GrB_INT32_CODE) {
        shifted_index32(op->code, z, i, j, *(const uint32_t *)thunk, n);
    } else {
        shifted_index64(op->code, z, i, j, *(const uint64_t *)thunk, n);
    }
}

/* ---- Folds ---- */

static bool keeps_last(GrB_BinaryOp op) {
    return op->code == WF_OP_SECOND || op->code == WF_OP_ANY;
}

static inline void fold_one(GrB_BinaryOp op, void *z, const void *x) {
    wf_apply_binary(op, z, z, 1, x, 1, 1);
}

void wf_fold(GrB_BinaryOp op, void *z, const void *x, size_t n) {
    if (n == 0 || op->code == WF_OP_FIRST) return;
    wf_unary_loop loop = op->code < WF_OP_EQ ? loops_of(op->ztype)->fold[op->code] : NULL;
    if (loop) {
        loop(z, x, n);
    } else if (op->code == WF_OP_USER) {
        wf_invoke_fold(op, z, x, n);
    } else {
        for (size_t k = keeps_last(op) ? n - 1 : 0; k < n; k++)
            fold_one(op, z, (const char *)x + k * op->ztype->size);
    }
}

void wf_fold_runs(GrB_BinaryOp op, void *z, const void *x, const int64_t *starts, uint64_t runs) {
    wf_runs_loop loop = op->code < WF_OP_EQ ? loops_of(op->ztype)->runs[op->code] : NULL;
    if (loop) {
        loop(z, x, starts, runs);
        return;
    }
    for (size_t size = op->ztype->size; runs; runs &= runs - 1) {
        int r = wf_lowest_bit(runs);
        wf_move(z, r, x, starts[r], size);
        wf_fold(op, wf_at(z, r, size), wf_at(x, starts[r] + 1, size),
                (size_t)(starts[r + 1] - starts[r] - 1));
    }
}

/* With a constant size, each copy compiles to one store. */
static inline void scatter_copies(char *z, const uint32_t *slots, const char *x, size_t size, size_t n) {
    for (size_t k = 0; k < n; k++)
        memcpy(z + slots[k] * size, x + k * size, size);
}

void wf_fold_scatter(GrB_BinaryOp op, void *z, const uint32_t *slots, const void *x, size_t n) {
    wf_scatter_loop loop = op->code < WF_OP_EQ ? loops_of(op->ztype)->scatter[op->code] : NULL;
    size_t size = op->ztype->size;
    if (loop) {
        loop(z, slots, x, n);
    } else if (op->code == WF_OP_USER) {
        wf_invoke_scatter(op, z, slots, x, n);
    } else if (keeps_last(op)) {
        switch (size) {
        case 1: scatter_copies(z, slots, x, 1, n); break;
        case 4: scatter_copies(z, slots, x, 4, n); break;
        case 8: scatter_copies(z, slots, x, 8, n); break;
        default: scatter_copies(z, slots, x, size, n);
        }
    } else {
        for (size_t k = 0; k < n; k++)
            fold_one(op, (char *)z + slots[k] * size, (const char *)x + k * size);
    }
}

void wf_fold_copies(GrB_BinaryOp op, void *z, const void *x, uint64_t n) {
    _Alignas(64) char term[WF_MAX_TYPE_SIZE], half[WF_MAX_TYPE_SIZE];
    size_t size = op->ztype->size;
    memcpy(term, x, size);
    memcpy(z, term, size);
    if (n < 2 || wf_is_idempotent(op)) return;
    /* Doubling, from the top bit of n down. */
    for (int bit = 62 - __builtin_clzll(n); bit >= 0; bit--) {
        memcpy(half, z, size);
        fold_one(op, z, half);
        if (n >> bit & 1) fold_one(op, z, term);
    }
}

void wf_monoid_seed(GrB_Monoid monoid, void *seed) {
    GrB_Type type = monoid->op->ztype;
    wf_opcode code = monoid->op->code;
    bool is_float = type->code == GrB_FP32_CODE || type->code == GrB_FP64_CODE;
    if (is_float && (code == WF_OP_PLUS || code == WF_OP_MIN || code == WF_OP_MAX)) {
        double value = code == WF_OP_PLUS ? -0.0 : NAN;
        wf_cast(seed, type, &value, GrB_FP64, 1);
        return;
    }
    if (monoid->op == GxB_PLUS_FC32 || monoid->op == GxB_PLUS_FC64) {
        wf_cast(seed, type, (double[]){-0.0, -0.0}, GxB_FC64, 1);
        return;
    }
    /* A user may have paired a built-in operator with a value that is no identity of it. */
    GrB_Monoid predefined = wf_monoid_of(monoid->op);
    memcpy(seed, (predefined ? predefined : monoid)->identity, type->size);
}
