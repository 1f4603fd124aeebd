/* Values of any type in registers and in arrays, and operators on them, a user's included. */

#ifndef VALUE_WORDS
#define VALUE_WORDS 1
#endif

typedef struct {
    u64 word[VALUE_WORDS];
} value;

/* An array's format, from wf_gpu_format. */
#define TYPE_IN(format) ((format)&255)
#define IS_ISO(format) ((format) >> 24 & 1)
#define SIZE_IN(format) ((u32)(u16)((format) >> 8))

/* An operator, from wf_gpu_operator. */
#define CODE_OF(op) ((op)&255)
#define X_TYPE_OF(op) ((op) >> 8 & 255)
#define Y_TYPE_OF(op) ((op) >> 16 & 255)
#define Z_TYPE_OF(op) ((op) >> 24)

FOLDED value value_of(u64 word) {
    value v;
    for (u32 w = 0; w < VALUE_WORDS; w++)
        v.word[w] = w ? 0 : word;
    return v;
}

FOLDED u64 load_bytes(INPUT(u8) array, u32 size, u64 p) {
    return size == 8   ? ((INPUT(u64))array)[p]
           : size == 4 ? ((INPUT(u32))array)[p]
           : size == 2 ? ((INPUT(u16))array)[p]
                       : array[p];
}

FOLDED void store_bytes(OUTPUT(u8) array, u32 size, u64 p, u64 word) {
    if (size == 8)
        ((OUTPUT(u64))array)[p] = word;
    else if (size == 4)
        ((OUTPUT(u32))array)[p] = (u32)word;
    else if (size == 2)
        ((OUTPUT(u16))array)[p] = (u16)word;
    else
        array[p] = (u8)word;
}

/* The widest piece that a value of `size` bytes can be moved in. */
FOLDED u32 piece_of(u32 size) {
    return size % 8 == 0 ? 8 : size & (0 - size);
}

/* Moves a value without looking at it. */
WF_FUNCTION void copy_value(OUTPUT(u8) to, u64 q, INPUT(u8) from, u64 p, u32 size) {
    u32 piece = piece_of(size), pieces = size / piece;
    for (u32 k = 0; k < pieces; k++)
        store_bytes(to, piece, q * pieces + k, load_bytes(from, piece, p * pieces + k));
}

/* Entry p of an array of a built-in type, cast to `type`. */
FOLDED u64 load_word(INPUT(u8) array, u32 format, u64 p, u32 type) {
    if (IS_ISO(format)) p = 0;
    if (TYPE_IN(format) == type) return wrap(type, load_bytes(array, SIZE_OF(type), p));
    return convert(type, TYPE_IN(format), wrap(TYPE_IN(format), load_bytes(array, SIZE_IN(format), p)));
}

FOLDED value load(INPUT(u8) array, u32 format, u64 p, u32 type) {
#ifdef WITH_USER_TYPES
    if (type == T_USER) {
        value v = value_of(0);
        u32 piece = piece_of(SIZE_IN(format)), pieces = SIZE_IN(format) / piece;
        u64 first = IS_ISO(format) ? 0 : p * pieces;
        for (u32 k = 0; k < pieces; k++)
            v.word[k * piece / 8] |= load_bytes(array, piece, first + k) << (k * piece % 8 * 8);
        return v;
    }
#endif
    return value_of(load_word(array, format, p, type));
}

/* Stores a value of `type`, cast to the array's. */
FOLDED void store(OUTPUT(u8) array, u32 format, u64 p, u32 type, value v) {
#ifdef WITH_USER_TYPES
    if (type == T_USER) {
        u32 piece = piece_of(SIZE_IN(format)), pieces = SIZE_IN(format) / piece;
        for (u32 k = 0; k < pieces; k++)
            store_bytes(array, piece, p * pieces + k, v.word[k * piece / 8] >> (k * piece % 8 * 8));
        return;
    }
#endif
    store_bytes(array, SIZE_IN(format), p, convert(TYPE_IN(format), type, v.word[0]));
}

/* An operand's value for place p is at from[p], or at p without `from`. NONE or a clear bit means none. */
#define OPERAND(x) INPUT(u8) x##_val, u32 x##_format, INPUT(u32) x##_from, INPUT(u32) x##_bits
#define PLACE_IN(x, p) (!has_bit(x##_bits, p) ? NONE : x##_from ? x##_from[p] : (u32)(p))

/* Returns what a user's function makes of x and y, which it sees in its own C types. */
#define RETURN_FROM_USER(op, Z, X, Y, call)               \
    union {                                               \
        value any;                                        \
        Z typed;                                          \
    } z_;                                                 \
    union {                                               \
        value any;                                        \
        X typed;                                          \
    } x_;                                                 \
    union {                                               \
        value any;                                        \
        Y typed;                                          \
    } y_;                                                 \
    z_.any = value_of(0), x_.any = x, y_.any = y;         \
    call;                                                 \
    z_.any.word[0] = wrap(Z_TYPE_OF(op), z_.any.word[0]); \
    return z_.any

/* The program's main operator: a unary, binary or index operator, or a semiring's multiply. */
FOLDED value operate(u32 op, value x, value y) {
#if defined(USER_UNARY)
    RETURN_FROM_USER(op, USER_Z, USER_X, USER_X, USER_UNARY(&z_.typed, &x_.typed));
#elif defined(USER_BINARY)
    RETURN_FROM_USER(op, USER_Z, USER_X, USER_Y, USER_BINARY(&z_.typed, &x_.typed, &y_.typed));
#else
    return value_of(CODE_OF(op) < OP_FIRST ? unary(CODE_OF(op), X_TYPE_OF(op), x.word[0])
                                           : binary(CODE_OF(op), X_TYPE_OF(op), x.word[0], y.word[0]));
#endif
}

FOLDED value operate_at(u32 op, value x, u64 i, u64 j, value y) {
#ifdef USER_INDEX
    RETURN_FROM_USER(op, USER_Z, USER_X, USER_Y, USER_INDEX(&z_.typed, &x_.typed, i, j, &y_.typed));
#else
    return value_of(index_unary(CODE_OF(op), Y_TYPE_OF(op), x.word[0], (i64)i, (i64)j, y.word[0]));
#endif
}

/* The operator that sums. */
FOLDED value add(u32 op, value x, value y) {
#ifdef USER_ADD
    RETURN_FROM_USER(op, USER_SUM, USER_SUM, USER_SUM, USER_ADD(&z_.typed, &x_.typed, &y_.typed));
#else
    return value_of(associative(CODE_OF(op), Z_TYPE_OF(op), x.word[0], y.word[0]));
#endif
}

/* A sum that may have no term yet. Presence is never a special value. */
typedef struct {
    value total;
    bool present;
} partial;

FOLDED partial no_terms(void) {
    partial sum;
    sum.total = value_of(0), sum.present = false;
    return sum;
}

FOLDED partial add_term(u32 op, partial sum, value term) {
    sum.total = sum.present ? add(op, sum.total, term) : term;
    sum.present = true;
    return sum;
}

/* In lane `owner`, adds every lane's share to `sum`. `slots` has one value for each lane. */
FOLDED partial gather_shares(wf_team team, WF_LOCAL value *slots, u32 op, u32 owner, partial sum,
                             partial share) {
    slots[wf_lane()] = share.total;
    u32 lanes = wf_team_ballot(team, share.present);
    wf_team_barrier();
    for (lanes = wf_lane() == owner ? lanes : 0; lanes; lanes &= lanes - 1)
        sum = add_term(op, sum, slots[wf_trailing_zeros32(lanes)]);
    wf_team_barrier();
    return sum;
}
