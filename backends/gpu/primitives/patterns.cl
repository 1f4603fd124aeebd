/* Changes of a CSR pattern. A thread takes one entry and finds its row by a search that its neighbours share,
 * so the work is even however skewed the rows are. */

/* Marks the entries of A that B also has, or with `complement` lacks. B's rows are sorted. */
WF_TEAM_KERNEL lookup(u64 n, u64 nrows, INPUT(u64) a_ptr, INPUT(u32) a_col, INPUT(u64) b_ptr,
                      INPUT(u32) b_col, u32 complement, OUTPUT(u32) bits) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        bool marked = false;
        if (p < n) {
            u64 i = owner_of(a_ptr, 0, nrows, p), q = lower_bound(b_col, b_ptr[i], b_ptr[i + 1], a_col[p]);
            marked = (q < b_ptr[i + 1] && b_col[q] == a_col[p]) != (complement != 0);
        }
        u32 word = wf_team_ballot(team, marked);
        if (wf_lane() == 0) bits[w] = word;
    }
}

/* Where each entry lies in a matrix that has all of them. */
WF_KERNEL complete_places(u64 n, u64 nrows, u64 ncols, INPUT(u64) ptr, INPUT(u32) col, OUTPUT(u32) from) {
    EACH(p, n)
        from[p] = (u32)(owner_of(ptr, 0, nrows, p) * ncols + col[p]);
}

/* Keeps the marked entries, and notes where each came from. Without `ptr` they are positions. */
WF_KERNEL compact(u64 n, u64 nrows, u32 ncols, INPUT(u64) ptr, INPUT(u32) col, INPUT(u32) keep,
                  INPUT(u64) ranks, OUTPUT(u64) new_ptr, OUTPUT(u32) new_col, OUTPUT(u32) from) {
    EACH(i, nrows + 1)
        new_ptr[i] = rank_of(keep, ranks, ptr ? ptr[i] : i * ncols);
    EACH(p, n) {
        if (!has_bit(keep, p)) continue;
        u64 place = rank_of(keep, ranks, p);
        new_col[place] = col ? col[p] : (u32)p % ncols;
        if (from) from[place] = (u32)p;
    }
}

/* The union of two sorted patterns. `fresh` marks the entries that only B has: an entry's place is the number
 * of A's entries before it, plus that of the fresh ones. */
WF_KERNEL unite(u64 nrows, INPUT(u64) a_ptr, INPUT(u32) a_col, INPUT(u64) b_ptr, INPUT(u32) b_col,
                INPUT(u32) fresh, INPUT(u64) ranks, OUTPUT(u64) ptr, OUTPUT(u32) col, OUTPUT(u32) from_a,
                OUTPUT(u32) from_b) {
    EACH(i, nrows + 1)
        ptr[i] = a_ptr[i] + rank_of(fresh, ranks, b_ptr[i]);
    EACH(p, a_ptr[nrows]) {
        u64 i = owner_of(a_ptr, 0, nrows, p), q = lower_bound(b_col, b_ptr[i], b_ptr[i + 1], a_col[p]);
        u64 place = p + rank_of(fresh, ranks, q);
        col[place] = a_col[p];
        from_a[place] = (u32)p;
        from_b[place] = q < b_ptr[i + 1] && b_col[q] == a_col[p] ? (u32)q : NONE;
    }
    EACH(q, b_ptr[nrows]) {
        if (!has_bit(fresh, q)) continue;
        u64 i = owner_of(b_ptr, 0, nrows, q);
        u64 place = lower_bound(a_col, a_ptr[i], a_ptr[i + 1], b_col[q]) + rank_of(fresh, ranks, q);
        col[place] = b_col[q];
        from_a[place] = NONE;
        from_b[place] = (u32)q;
    }
}

/* The multiplications that each of A's entries has in A B. */
WF_KERNEL count_work(u64 n, INPUT(u32) a_col, INPUT(u64) b_ptr, OUTPUT(u64) work) {
    EACH(p, n)
        work[p] = b_ptr[a_col[p] + 1] - b_ptr[a_col[p]];
}

/* Each entry's row and column as one key, after any relabelling or transposing. With `kept`, only the entries
 * that it marks get keys, in any order, and *count adds them up. */
WF_KERNEL entry_keys(u64 n, u64 nrows, INPUT(u64) ptr, INPUT(u32) col, INPUT(u64) labels, INPUT(u8) kept,
                     u32 transpose, u32 shift, OUTPUT(u64) count, OUTPUT(u64) keys, OUTPUT(u32) from) {
    WF_SHARED u64 room[SCAN_ROOM];
    WF_SHARED u64 taken[1];
    EACH_BY_GROUP(batch, parts_of(n, GROUP * SCAN_RUN)) {
        u64 first = batch * GROUP * SCAN_RUN + wf_local_id(), end = lesser(first + GROUP * SCAN_RUN, n);
        u64 mine = 0, all;
        for (u64 p = first; kept && p < end; p += GROUP)
            mine += kept[p];
        u64 place = group_scan(room, mine, &all);
        if (wf_local_id() == 0) taken[0] = kept ? wf_atomic_add64(count, all) : 0;
        wf_group_barrier();
        place += taken[0];
        for (u64 p = first, row = first < n ? owner_of(ptr, 0, nrows, first) : 0; p < end; p += GROUP) {
            if (kept && !kept[p]) continue;
            row = next_owner(ptr, row, nrows, p);
            u64 i = labels ? labels[row] : row, j = labels ? labels[col[p]] : col[p], to = kept ? place++ : p;
            keys[to] = transpose ? j << shift | i : i << shift | j;
            if (from) from[to] = (u32)p;
        }
    }
}

/* The pattern that sorted keys stand for. */
WF_KERNEL pattern_of_keys(u64 n, u64 nrows, INPUT(u64) keys, u32 shift, OUTPUT(u64) ptr, OUTPUT(u32) col) {
    EACH(p, n)
        col[p] = (u32)(keys[p] & (((u64)1 << shift) - 1));
    EACH(i, nrows + 1) {
        u64 start = i << shift;
        ptr[i] = n == 0 || keys[0] >= start ? 0 : owner_of(keys, 0, n, start - 1) + 1;
    }
}
