/* Functions of bitmaps. */

/* Any function of three bitmaps: bit 4a + 2b + c of `table` is its value. */
WF_KERNEL logic(u64 n, u32 table, INPUT(u32) a_bits, INPUT(u32) b_bits, INPUT(u32) c_bits, OUTPUT(u32) bits) {
    EACH(w, words_for(n)) {
        u32 a = word_of(a_bits, w), b = word_of(b_bits, w), c = word_of(c_bits, w), result = 0;
        for (u32 row = 0; row < 8; row++)
            if (table >> row & 1) result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
        bits[w] = result & word_span(w, n);
    }
}

/* The positions in `where` whose values cast to true. */
WF_TEAM_KERNEL truth(u64 n, INPUT(u32) where, INPUT(u8) val, u32 format, OUTPUT(u32) bits) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        u32 word = wf_team_ballot(team, p < n && has_bit(where, p) && load_word(val, format, p, T_BOOL));
        if (wf_lane() == 0) bits[w] = word;
    }
}

/* Adds up a vector's entries, the entries in those rows of a matrix if `ptr` is given, and the positions that
 * a mask admits: all that the next choice between push and pull needs. */
WF_TEAM_KERNEL tally(u64 n, INPUT(u32) bits, INPUT(u64) ptr, INPUT(u32) mask, u32 complement,
                     OUTPUT(u64) sums) {
    WF_TEAM(team);
    u64 entries = 0, edges = 0, admitted = 0;
    for (u64 w = wf_team_id() * WF_LANES + wf_lane(); w < words_for(n); w += wf_team_count() * WF_LANES) {
        entries += wf_popcount32(bits[w]);
        admitted += wf_popcount32((complement ? ~word_of(mask, w) : word_of(mask, w)) & word_span(w, n));
        for (u32 rest = ptr ? bits[w] : 0; rest; rest &= rest - 1) {
            u64 i = w * 32 + wf_trailing_zeros32(rest);
            edges += ptr[i + 1] - ptr[i];
        }
    }
    u64 counts = wf_team_sum64(team, entries | admitted << 32);
    edges = wf_team_sum64(team, edges);
    if (wf_lane() == 0) {
        wf_atomic_add64(sums, counts & NONE);
        wf_atomic_add64(sums + 1, edges);
        wf_atomic_add64(sums + 2, counts >> 32);
    }
}

/* CSR's entries into a bitmap, and their values to their positions. `bits` or `val` may be NULL. */
WF_KERNEL spread(u64 n, u64 nrows, u64 ncols, INPUT(u64) ptr, INPUT(u32) col, INPUT(u8) val, u32 format,
                 OUTPUT(u32) bits, OUTPUT(u8) new_val) {
    EACH(p, n) {
        u64 position = owner_of(ptr, 0, nrows, p) * ncols + col[p];
        if (bits) claim_bit(bits, position);
        if (val) copy_value(new_val, position, val, IS_ISO(format) ? 0 : p, SIZE_IN(format));
    }
}
