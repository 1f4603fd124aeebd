/* Products with a diagonal matrix. */

/* Sets a flag, which starts clear, unless every entry lies on the diagonal. */
WF_KERNEL find_off_diagonal(u64 n, INPUT(u64) ptr, INPUT(u32) col, OUTPUT(u32) flag) {
    EACH(p, n)
        if (ptr[col[p]] != p || ptr[col[p] + 1] != p + 1) claim_bit(flag, 0);
}

/* from[p] = the entry of the diagonal matrix D in entry p's row, or else its column; `bits` marks those that
 * have one. */
WF_TEAM_KERNEL look_up_diagonal(u64 n, u64 nrows, INPUT(u64) ptr, INPUT(u32) col, INPUT(u64) d_ptr,
                                u32 by_rows, OUTPUT(u32) from, OUTPUT(u32) bits) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        bool found = false;
        if (p < n) {
            u64 k = by_rows ? owner_of(ptr, 0, nrows, p) : col[p];
            found = d_ptr[k] < d_ptr[k + 1];
            from[p] = found ? (u32)d_ptr[k] : NONE;
        }
        u32 word = wf_team_ballot(team, found);
        if (wf_lane() == 0) bits[w] = word;
    }
}
