/* Products of a vector u and a block of a matrix's rows, from `first` on. If `u_is_x`, the vector gives the
 * multiply's first argument. z's bits start clear, and without z_val only they are formed. With
 * bound_val, ADD is MIN or MAX, and z gets only the sums that beat that vector's entries. */

#define MXV_PARAMETERS                                                                              \
    INPUT(u64)                                                                                      \
    ptr, INPUT(u32) col, u64 first, INPUT(u32) mask, u32 complement, FACTOR_PARAMETERS, u32 u_is_x, \
        INPUT(u8) bound_val, u32 bound_format, INPUT(u32) bound_bits, OUTPUT(u8) z_val, OUTPUT(u32) z_bits

/* The term of the matrix's entry p and u(k), for output i. u(k) is at place q, which is k but in a list. */
#define TERM_AT(p, q, k, i) term(FACTORS, u_is_x ? (q) : (p), u_is_x ? (p) : (q), i, k, 0)
#define TERM(p, k, i) TERM_AT(p, k, k, i)

/* The column of entry p, whose row begins at `start`. A matrix with every entry comes without `col`. */
#define COLUMN(p, start) (col ? col[p] : (u32)((p) - (start)))

/* A sum beats the bound just if one of its terms does, so any part of it can be tested alone. */
#define WITHIN_BOUND(i, x) within_bound(bound_val, bound_format, bound_bits, i, x)
FOLDED bool within_bound(INPUT(u8) val, u32 format, INPUT(u32) bits, u64 i, value x) {
    if ((CODE_OF(ADD) != OP_MIN && CODE_OF(ADD) != OP_MAX) || !val) return true;
    if (!has_bit(bits, i)) return false;
    u64 bound = load_word(val, format, i, SUM_TYPE);
    return CODE_OF(ADD) == OP_MIN ? is_less(SUM_TYPE, x.word[0], bound) : is_less(SUM_TYPE, bound, x.word[0]);
}

FOLDED partial add_to_old(INPUT(u8) old_val, u32 old_format, u64 i, partial sum) {
    value old = load(old_val, old_format, i, SUM_TYPE);
    sum.total = sum.present ? add(ADD, old, sum.total) : old;
    sum.present = true;
    return sum;
}

/* Gives z the sum of row i, or adds it to the full vector old_val if there is one. */
#define FINISH_ROW(i, sum)                                                                                   \
    finish_row(mask, complement, bound_val, bound_format, bound_bits, old_val, old_format, z_val, z_bits, i, \
               sum)
FOLDED void finish_row(INPUT(u32) mask, u32 complement, INPUT(u8) bound_val, u32 bound_format,
                       INPUT(u32) bound_bits, INPUT(u8) old_val, u32 old_format, OUTPUT(u8) z_val,
                       OUTPUT(u32) z_bits, u64 i, partial sum) {
    sum.present = sum.present && has_bit(mask, i) != (complement != 0) && WITHIN_BOUND(i, sum.total);
    if (old_val) sum = add_to_old(old_val, old_format, i, sum);
    if (sum.present) store(z_val, SUM_FORMAT, i, SUM_TYPE, sum.total);
    if (sum.present && z_bits) claim_bit(z_bits, i);
}
