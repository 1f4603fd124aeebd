/* What the forms of a masked product would read, summed over a sample of entries. */

#define PAIR_READS 5 /* to find the two lists of a dot product, */
#define TERM_READS 8 /* and a multiplication's entries and its row of the mask, searches aside */

WF_FUNCTION u64 search_reads(u64 length) {
    return 64 - wf_leading_zeros64(length);
}

/* Follows masked_dot's choice of method. */
WF_FUNCTION u64 dot_reads(u64 a, u64 b) {
    u64 shorter = lesser(a, b);
    if (shorter == 0) return 0;
    if (a + b <= LANE_PAIR) return a + b;
    if (shorter > LANE_LIST && a <= HASH_KEYS && b <= HASH_SKEW * a) return 2 * b;
    return shorter * (1 + search_reads(a + b - shorter));
}

/* Of A B by rows. */
WF_KERNEL sample_rows(u64 samples, u64 nrows, INPUT(u64) m_ptr, INPUT(u64) a_ptr, INPUT(u32) a_col,
                      INPUT(u64) b_ptr, OUTPUT(u64) reads) {
    EACH(s, samples) {
        u64 p = sampled_entry(s, samples, a_ptr[nrows]), i = owner_of(a_ptr, 0, nrows, p);
        u64 terms = b_ptr[a_col[p] + 1] - b_ptr[a_col[p]];
        wf_atomic_add64(reads, PAIR_READS + terms * (TERM_READS + search_reads(m_ptr[i + 1] - m_ptr[i])));
    }
}

/* Of A B' by dot products: reads[0] without bit rows. For each w below `widths`, reads[1 + 2 w] is with 2^w
 * words of the lowest columns, and the next with as many of the highest, which end at `last`. */
WF_KERNEL sample_dots(u64 samples, u64 nrows, INPUT(u64) m_ptr, INPUT(u32) m_col, INPUT(u64) a_ptr,
                      INPUT(u32) a_col, INPUT(u64) b_ptr, INPUT(u32) b_col, u32 widths, u32 last,
                      OUTPUT(u64) reads) {
    EACH(t, samples * (1 + 2 * widths)) {
        u64 s = t % samples, e = sampled_entry(s, samples, m_ptr[nrows]), i = owner_of(m_ptr, 0, nrows, e),
            j = m_col[e];
        u32 a = (u32)a_ptr[i], a_length = (u32)(a_ptr[i + 1] - a);
        u32 b = (u32)b_ptr[j], b_length = (u32)(b_ptr[j + 1] - b);
        u64 finding = PAIR_READS + search_reads(nrows);
        if (t < samples) {
            wf_atomic_add64(reads, finding + dot_reads(a_length, b_length));
            continue;
        }
        u32 k = (u32)(t / samples) - 1;
        u64 x = head_of(a_col, a, a_length, 1U << k / 2, k % 2 * last);
        u64 y = head_of(b_col, b, b_length, 1U << k / 2, k % 2 * last);
        u64 words = lesser(HEAD_WORDS(x), HEAD_WORDS(y));
        u64 steps = lesser(words, lesser(HEAD_ENTRIES(x), HEAD_ENTRIES(y)));
        u64 tails = dot_reads(a_length - HEAD_ENTRIES(x), b_length - HEAD_ENTRIES(y));
        wf_atomic_add64(reads + 1 + k, finding + 2 * (1 + steps) + tails);
    }
}

/* The lengths of a transpose's rows. `counts` starts clear. */
WF_KERNEL count_columns(u64 n, INPUT(u32) col, OUTPUT(u64) counts) {
    EACH(p, n)
        wf_atomic_add64(counts + col[p], 1);
}
