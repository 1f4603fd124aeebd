/* What the products share. The prelude defines MULTIPLY and ADD as operators, SUM_FORMAT, READS_X, READS_Y
 * and POSITIONAL, and TERMINAL if some sum is final. */

#define SUM_TYPE Z_TYPE_OF(ADD)
#define SUM_SIZE SIZE_IN(SUM_FORMAT)

/* The values of both operands. A positional multiply gives index `position` % 4 of (i, k, j, 0), through
 * `ids` if there are any, plus `position` / 4. */
#define FACTOR_PARAMETERS \
    INPUT(u8) x_val, u32 x_format, INPUT(u8) y_val, u32 y_format, INPUT(u64) ids, u32 position
#define FACTORS x_val, x_format, y_val, y_format, ids, position

/* The term x(i,k) y(k,j), whose values are at px and py. */
FOLDED value term(FACTOR_PARAMETERS, u64 px, u64 py, u64 i, u64 k, u64 j) {
    if (POSITIONAL) {
        u64 index = position % 4 == 0 ? i : position % 4 == 1 ? k : position % 4 == 2 ? j : 0;
        return value_of(wrap(SUM_TYPE, (ids ? ids[index] : index) + position / 4));
    }
    return operate(MULTIPLY, READS_X ? load(x_val, x_format, px, X_TYPE_OF(MULTIPLY)) : value_of(0),
                   READS_Y ? load(y_val, y_format, py, Y_TYPE_OF(MULTIPLY)) : value_of(0));
}

#ifdef TERMINAL
#define CAN_FINISH 1
#else
#define CAN_FINISH (CODE_OF(ADD) == OP_ANY)
#endif

/* Whether no further term can change the sum. */
FOLDED bool is_final(partial sum) {
#ifdef TERMINAL
    return sum.present && sum.total.word[0] == wrap(SUM_TYPE, TERMINAL);
#else
    return sum.present && CAN_FINISH;
#endif
}

/* Adds `count` equal terms by doubling, which serves any monoid. */
FOLDED partial add_copies(partial sum, value copies, u32 count) {
    for (; count; count /= 2, copies = add(ADD, copies, copies))
        if (count % 2) sum = add_term(ADD, sum, copies);
    return sum;
}

/* Compare-and-swap retries grow with the square of the threads that meet at a hub's sum. */
#ifdef wf_atomic_add_double
#define ADDS_DOUBLES (SUM_TYPE == T_FP64 && CODE_OF(ADD) == OP_PLUS)
#else
#define ADDS_DOUBLES false
#define wf_atomic_add_double(p, x)
#endif

/* A term of at least 2^-100 is too large for a denormal to change its sum, and cannot leave one. */
#ifdef wf_atomic_add_float
#define ADDS_FLOAT(x) (SUM_TYPE == T_FP32 && CODE_OF(ADD) == OP_PLUS && ((x) >> 23 & 255) >= 27)
#else
#define ADDS_FLOAT(x) false
#define wf_atomic_add_float(p, x)
#endif

/* Adds a term to entry p of an array that other threads add to. The sum fits an atomic word: one that is
 * narrower is changed within the 32 bits around it. */
#define DEFINE_ADD_ATOMICALLY(name, SPACE)                                                    \
    FOLDED void name(SPACE u8 *sums, u64 p, value term) {                                     \
        u32 code = SUM_TYPE == T_USER || IS_FLOAT(SUM_TYPE) ? (u32)OP_USER : CODE_OF(ADD);    \
        u64 x = term.word[0];                                                                 \
        SPACE u64 *wide = (SPACE u64 *)sums + (SUM_SIZE == 8 ? p : 0);                        \
        SPACE u32 *cell = (SPACE u32 *)sums + p * SUM_SIZE / 4;                               \
        if (SUM_SIZE == 8 && code == OP_PLUS) {                                               \
            wf_atomic_add64(wide, x);                                                         \
        } else if (ADDS_DOUBLES) {                                                            \
            wf_atomic_add_double(wide, x);                                                    \
        } else if (ADDS_FLOAT(x)) {                                                           \
            wf_atomic_add_float(cell, x);                                                     \
        } else if (SUM_TYPE == T_INT32 && code == OP_MAX) {                                   \
            wf_atomic_max32((SPACE i32 *)cell, (i32)x);                                       \
        } else if (SUM_TYPE == T_UINT32 && code == OP_MAX) {                                  \
            wf_atomic_max32(cell, (u32)x);                                                    \
        } else if (SUM_SIZE == 4 && code == OP_PLUS) {                                        \
            wf_atomic_add32(cell, x);                                                         \
        } else if (SUM_TYPE == T_INT32 && code == OP_MIN) {                                   \
            wf_atomic_min32((SPACE i32 *)cell, (i32)x);                                       \
        } else if (SUM_TYPE == T_UINT32 && code == OP_MIN) {                                  \
            wf_atomic_min32(cell, (u32)x);                                                    \
        } else {                                                                              \
            u32 shift = SUM_SIZE < 4 ? p * SUM_SIZE % 4 * 8 : 0;                              \
            u64 field = ~(u64)0 >> (64 - 8 * lesser(SUM_SIZE, 8)) << shift;                   \
            u64 old = SUM_SIZE == 8 ? wf_atomic_load64(wide) : wf_atomic_load32(cell);        \
            for (;;) {                                                                        \
                value sum = add(ADD, value_of(wrap(SUM_TYPE, (old & field) >> shift)), term); \
                u64 changed = (old & ~field) | (sum.word[0] << shift & field);                \
                if (changed == old) break;                                                    \
                u64 seen = SUM_SIZE == 8 ? wf_atomic_cas64(wide, old, changed)                \
                                         : wf_atomic_cas32(cell, old, changed);               \
                if (seen == old) break;                                                       \
                old = seen;                                                                   \
            }                                                                                 \
        }                                                                                     \
    }
DEFINE_ADD_ATOMICALLY(add_to_global, WF_GLOBAL)
DEFINE_ADD_ATOMICALLY(add_to_shared, WF_LOCAL)
