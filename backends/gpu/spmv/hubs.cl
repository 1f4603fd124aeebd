/* The table of each row's hubs, which common.cl describes. */

/* Keeps the HUBS greatest keys, falling. */
WF_FUNCTION void keep_greatest(u64 *best, u64 key) {
    for (u32 h = 0; h < HUBS; h++) {
        u64 loser = lesser(best[h], key);
        best[h] = best[h] < key ? key : best[h];
        key = loser;
    }
}

/* Weight << 32 | ~j, which is never 0. A square matrix's row stands in for the column of the same number. */
WF_FUNCTION u64 hub_key(INPUT(u64) ptr, u32 square, u32 j) {
    return (square ? ptr[j + 1] - ptr[j] : 0) << 32 | ~j;
}

/* A team takes 32 rows: each lane its own if that is short, and then all lanes share each long one. */
WF_TEAM_KERNEL find_hubs(u64 rows, u32 square, INPUT(u64) ptr, INPUT(u32) col, OUTPUT(u32) hubs) {
    WF_TEAM(team);
    WF_TEAM_SHARED(u64, finalists, (HUBS * WF_LANES));
    EACH_BY_TEAM(w, (rows + 31) / 32) {
        u64 i = w * 32 + wf_lane(), start = i < rows ? ptr[i] : 0, length = i < rows ? ptr[i + 1] - start : 0;
        u64 best[HUBS] = {0};
        for (u64 k = 0; length <= WF_LANES && k < length; k++)
            keep_greatest(best, hub_key(ptr, square, col[start + k]));
        for (u32 long_rows = wf_team_ballot(team, length > WF_LANES); long_rows; long_rows &= long_rows - 1) {
            u32 owner = wf_trailing_zeros32(long_rows);
            u64 row = w * 32 + owner, share[HUBS] = {0};
            for (u64 p = ptr[row] + wf_lane(); p < ptr[row + 1]; p += WF_LANES)
                keep_greatest(share, hub_key(ptr, square, col[p]));
            for (u32 h = 0; h < HUBS; h++)
                finalists[h * WF_LANES + wf_lane()] = share[h];
            wf_team_barrier();
            for (u32 k = 0; wf_lane() == owner && k < HUBS * WF_LANES; k++)
                keep_greatest(best, finalists[k]);
            wf_team_barrier();
        }
        for (u32 h = 0; h < HUBS; h++)
            if (h < length) hubs[h * rows + i] = ~(u32)best[h] | (h + 1 == length ? LAST_ENTRY : 0);
        u32 nonempty = wf_team_ballot(team, length > 0);
        if (wf_lane() == 0) hubs[HUBS * rows + w] = nonempty;
    }
}
