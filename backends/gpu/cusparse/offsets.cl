/* cuSPARSE wants row offsets as wide as columns, and has no notion of a missing entry in a vector. */

WF_KERNEL narrow_offsets(u64 n, WF_GLOBAL const u64 *wide, WF_GLOBAL u32 *narrow) {
    for (u64 i = wf_thread_id(); i < n; i += wf_thread_count())
        narrow[i] = (u32)wide[i];
}

WF_KERNEL widen_offsets(u64 n, WF_GLOBAL const u32 *narrow, WF_GLOBAL u64 *wide) {
    for (u64 i = wf_thread_id(); i < n; i += wf_thread_count())
        wide[i] = narrow[i];
}

WF_TEAM_KERNEL mark_filled_rows(u64 words, u64 rows, WF_GLOBAL const u32 *offsets, WF_GLOBAL u32 *bits) {
    WF_TEAM(team);
    for (u64 w = wf_team_id(); w < words; w += wf_team_count()) {
        u64 i = w * WF_LANES + wf_lane();
        u32 filled = wf_team_ballot(team, i < rows && offsets[i] < offsets[i + 1]);
        if (wf_lane() == 0) bits[w] = filled;
    }
}
