/* The crowded columns of a counting product's right operand. Each row of B has them as a word for each lane,
 * in the order of the columns. */

/* weights[j] counts the sampled entries of A whose rows of B have column j. It starts clear. */
WF_TEAM_KERNEL weigh_columns(u64 samples, u64 n, INPUT(u32) a_col, INPUT(u64) b_ptr, INPUT(u32) b_col,
                             OUTPUT(u32) weights) {
    EACH_BY_TEAM(s, samples) {
        u64 k = a_col[sampled_entry(s, samples, n)];
        for (u64 q = b_ptr[k] + wf_lane(); q < b_ptr[k + 1]; q += WF_LANES)
            wf_atomic_add32(weights + b_col[q], 1);
    }
}

/* How many columns have each weight but 0. `columns` starts clear. */
WF_KERNEL tally_weights(u64 n, INPUT(u32) weights, OUTPUT(u32) columns) {
    EACH(j, n)
        if (weights[j]) wf_atomic_add32(columns + weights[j], 1);
}

/* Marks the columns above a weight, and any `ties` of those that have it. Both outputs start clear. */
WF_KERNEL mark_heaviest(u64 n, INPUT(u32) weights, u32 weight, u32 ties, OUTPUT(u32) tied,
                        OUTPUT(u32) marks) {
    EACH(j, n)
        if (weights[j] > weight || (ties && weights[j] == weight && wf_atomic_add32(tied, 1) < ties))
            claim_bit(marks, j);
}

/* Sets the bits of B's entries in the marked columns, and marks its other entries. `bits` starts clear. */
WF_TEAM_KERNEL split_columns(u64 n, u64 nrows, INPUT(u64) ptr, INPUT(u32) col, INPUT(u32) marks,
                             INPUT(u64) ranks, OUTPUT(u32) bits, OUTPUT(u32) others) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 q = w * 32 + wf_lane();
        bool crowded = q < n && has_bit(marks, col[q]);
        if (crowded) claim_bit(bits + owner_of(ptr, 0, nrows, q) * WF_LANES, rank_of(marks, ranks, col[q]));
        u32 word = wf_team_ballot(team, q < n && !crowded);
        if (wf_lane() == 0) others[w] = word;
    }
}

/* The entries that each row of A B has in those columns. */
WF_TEAM_KERNEL count_crowded(u64 nrows, INPUT(u64) a_ptr, INPUT(u32) a_col, INPUT(u32) bits,
                             OUTPUT(u64) lengths) {
    WF_TEAM(team);
    EACH_BY_TEAM(i, nrows) {
        u32 any = 0;
        for (u64 p = a_ptr[i], end = a_ptr[i + 1]; p < end; p++)
            any |= bits[(u64)a_col[p] * WF_LANES + wf_lane()];
        u32 length = wf_team_sum32(team, wf_popcount32(any));
        if (wf_lane() == 0) lengths[i] = length;
    }
}
