/* Extracting and assigning by lists of indices. */

/* Marks a list's indices, and notes the last place of each. Both arrays start clear. */
WF_KERNEL invert_list(u64 count, INPUT(u64) list, OUTPUT(u32) bits, OUTPUT(u32) last) {
    EACH(k, count) {
        claim_contested_bit(bits, list[k]);
        wf_atomic_max32(last + list[k], (u32)k);
    }
}

/* The pattern whose row k has the one entry index(k), if `where` has k. */
WF_KERNEL selection(u64 n, INPUT(u32) where, INPUT(u64) ranks, INPUT(u8) index, u32 format, OUTPUT(u64) ptr,
                    OUTPUT(u32) col) {
    EACH(k, n + 1) {
        u64 place = where ? rank_of(where, ranks, k) : k;
        ptr[k] = place;
        if (k < n && has_bit(where, k)) col[place] = (u32)load_word(index, format, k, TYPE_IN(format));
    }
}

/* The pattern of A B, where no two terms meet: an entry for each term, and the place of its factor in A or B.
 */
WF_KERNEL expand(u64 n, u64 nrows, INPUT(u64) a_ptr, INPUT(u32) a_col, INPUT(u64) b_ptr, INPUT(u32) b_col,
                 INPUT(u64) work, u32 from_a, OUTPUT(u64) ptr, OUTPUT(u32) col, OUTPUT(u32) from) {
    EACH(i, nrows + 1)
        ptr[i] = work[a_ptr[i]];
    EACH(t, n) {
        u64 p = owner_of(work, 0, a_ptr[nrows], t), q = b_ptr[a_col[p]] + t - work[p];
        col[t] = b_col[q];
        if (from) from[t] = (u32)(from_a ? p : q);
    }
}

/* Marks the entries inside the region that the two bitmaps span, or those outside it. */
WF_TEAM_KERNEL cut_region(u64 n, u64 nrows, INPUT(u64) ptr, INPUT(u32) col, INPUT(u32) rows, INPUT(u32) cols,
                          u32 inside, OUTPUT(u32) bits) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        bool within = p < n && has_bit(cols, col[p]) && (!rows || has_bit(rows, owner_of(ptr, 0, nrows, p)));
        u32 word = wf_team_ballot(team, p < n && within == (inside != 0));
        if (wf_lane() == 0) bits[w] = word;
    }
}
