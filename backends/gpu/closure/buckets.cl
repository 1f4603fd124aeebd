/* The pile of buckets.c: a bitmap of the vertices whose distance has fallen since their edges were relaxed.
 * Distances are compared as order keys. */

/* What the two kernels add up, from zeros. The nearest key is kept inverted, so that it is a maximum too. */
enum { PILE_NEAREST, PILE_FARTHEST, PILE_EDGES, BUCKET_ENTRIES, BUCKET_EDGES };

FOLDED u64 distance_key(INPUT(u8) d, u32 format, u64 i) {
    return order_key(TYPE_IN(format), load_word(d, format, i, TYPE_IN(format)), false);
}

WF_FUNCTION u64 greatest_in_team(wf_team team, u64 x) {
    for (u32 step = 1; step < WF_LANES; step *= 2) {
        u64 other = wf_team_broadcast64(team, x, wf_lane() ^ step);
        x = other > x ? other : x;
    }
    return x;
}

/* d takes the distances that a push has lowered, and the pile is measured. */
WF_TEAM_KERNEL survey_pile(u64 words, INPUT(u32) pile, INPUT(u8) lowered, u32 format, INPUT(u64) ptr,
                           OUTPUT(u8) d, OUTPUT(u64) sums) {
    WF_TEAM(team);
    u64 nearest = ~(u64)0, farthest = 0, edges = 0;
    for (u64 w = wf_team_id() * WF_LANES + wf_lane(); w < words; w += wf_team_count() * WF_LANES)
        for (u32 rest = pile[w]; rest; rest &= rest - 1) {
            u64 i = w * 32 + wf_trailing_zeros32(rest), key = distance_key(lowered, format, i);
            copy_value(d, i, lowered, i, SIZE_IN(format));
            nearest = lesser(nearest, key);
            farthest = key > farthest ? key : farthest;
            edges += ptr[i + 1] - ptr[i];
        }
    u64 inverted = greatest_in_team(team, ~nearest);
    farthest = greatest_in_team(team, farthest);
    edges = wf_team_sum64(team, edges);
    if (wf_lane() == 0 && (inverted || farthest)) {
        wf_atomic_max64(sums + PILE_NEAREST, inverted);
        wf_atomic_max64(sums + PILE_FARTHEST, farthest);
        wf_atomic_add64(sums + PILE_EDGES, edges);
    }
}

/* Moves the next bucket from the pile. That is all of a pile with fewer than `enough` edges, and otherwise
 * the nearest part of its range: the share that would have so many if they lay evenly, over 2^narrowing. */
WF_TEAM_KERNEL take_bucket(u64 words, OUTPUT(u32) pile, INPUT(u8) d, u32 format, INPUT(u64) ptr, u64 enough,
                           u32 narrowing, OUTPUT(u32) bucket, OUTPUT(u64) sums) {
    WF_TEAM(team);
    u64 nearest = ~sums[PILE_NEAREST], surplus = sums[PILE_EDGES] / enough, taken = 0, edges = 0;
    u32 halvings = surplus ? (u32)lesser(64 - wf_leading_zeros64(surplus) + narrowing, 63) : 0;
    u64 bound = nearest + ((sums[PILE_FARTHEST] - nearest) >> halvings);
    for (u64 w = wf_team_id() * WF_LANES + wf_lane(); w < words; w += wf_team_count() * WF_LANES) {
        u32 within = 0;
        for (u32 rest = pile[w]; rest; rest &= rest - 1) {
            u64 i = w * 32 + wf_trailing_zeros32(rest);
            if (distance_key(d, format, i) > bound) continue;
            within |= 1U << i % 32;
            edges += ptr[i + 1] - ptr[i];
        }
        bucket[w] = within;
        if (within) pile[w] &= ~within;
        taken += wf_popcount32(within);
    }
    u64 both = wf_team_sum64(team, taken << 32 | edges);
    if (wf_lane() == 0 && both) {
        wf_atomic_add64(sums + BUCKET_ENTRIES, both >> 32);
        wf_atomic_add64(sums + BUCKET_EDGES, both & NONE);
    }
}
