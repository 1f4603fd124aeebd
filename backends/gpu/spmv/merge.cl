/* z = A u by merge path (Merrill and Garland, 2016), for a whole matrix and sums of up to 8 bytes.
 *
 * The items of work are A's entries in order, with one more after each row for its end. Each team takes an
 * equal span of them, whatever the rows' lengths. It reads a tile of terms side by side, and then each lane
 * adds up a run of them. A row that crosses from one span to the next is completed by a second launch, so no
 * sum needs an atomic, and the order of its terms is the same in every run. */

#define MERGE_RUN 7 /* odd, so that the lanes' runs start in different banks of shared memory */
#define MERGE_TILE (WF_LANES * MERGE_RUN)

/* What a span leaves for the second launch: the earlier row that ends in it or NONE, its part of that row's
 * sum, and its part of the sum that is open at its end. A part is a total, and whether there is one. */
enum { CUT_ROW, CUT_HEAD, CUT_TAIL = 3, CUT_WORDS = 5 };

#define MERGE_PARAMETERS \
    u64 span, u64 spans, MXV_PARAMETERS, INPUT(u8) old_val, u32 old_format, OUTPUT(u64) cuts

/* The number of rows that end within the first `items` items. It is from `low` to `high`. */
WF_FUNCTION u64 rows_ended(INPUT(u64) ptr, u64 low, u64 high, u64 items) {
    while (low < high) {
        u64 middle = (low + high + 1) / 2;
        if (ptr[middle] + middle <= items)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

FOLDED void save_part(OUTPUT(u64) words, partial part) {
    words[0] = part.total.word[0], words[1] = part.present;
}

FOLDED partial add_part(partial sum, INPUT(u64) words) {
    return words[1] ? add_term(ADD, sum, value_of(words[0])) : sum;
}

FOLDED partial part_in_lane(wf_team team, partial part, u32 lane) {
    partial other;
    other.total = value_of(wf_team_broadcast64(team, part.total.word[0], lane));
    other.present = wf_team_ballot(team, part.present) >> lane & 1;
    return other;
}

/* Adds to each lane's open sum those of the lanes below it, back to the last in which a row ended. */
FOLDED partial carry_across_lanes(wf_team team, partial sum, bool ended_a_row) {
    u64 upto = ((u64)2 << wf_lane()) - 1, ended = wf_team_ballot(team, ended_a_row) & upto;
    u64 same_row = wf_team_ballot(team, sum.present) & upto;
    if (ended) same_row &= ~(u64)0 << (63 - wf_leading_zeros64(ended));
    for (u32 step = 1; step < WF_LANES; step *= 2) {
        u64 below = wf_team_broadcast64(team, sum.total.word[0], (wf_lane() - step) % WF_LANES);
        if (same_row & upto >> step & ~(upto >> 2 * step)) sum = add_term(ADD, sum, value_of(below));
    }
    return sum;
}

/* The multiply is not positional. */
WF_TEAM_KERNEL pull_merged(u64 rows, INPUT(u32) u_bits, MERGE_PARAMETERS) {
    WF_TEAM(team);
    WF_TEAM_SHARED(u64, terms, MERGE_TILE);
    WF_TEAM_SHARED(u8, has_term, MERGE_TILE);
    u32 lane = wf_lane(), lane_below = (lane - 1) % WF_LANES;
    EACH_BY_TEAM(s, spans) {
        u64 last = lesser((s + 1) * span, rows + ptr[rows]), row = rows_ended(ptr, 0, rows, s * span);
        u64 cut_row = ptr[row] + row < s * span && ptr[row + 1] + row < last ? row : NONE;
        partial carry = no_terms();
        for (u64 item = s * span; item < last; item += MERGE_TILE) {
            u64 mine = lesser(item + lane * MERGE_RUN, last), my_end = lesser(mine + MERGE_RUN, last);
            u32 ended = (u32)rows_ended(ptr, row, lesser(row + MERGE_TILE, rows), my_end);
            u64 first_row = wf_team_broadcast32(team, ended, lane_below), base = item - row;
            if (lane == 0) first_row = row;
            row = wf_team_broadcast32(team, ended, WF_LANES - 1);
            for (u64 p = base + lane; p < lesser(item + MERGE_TILE, last) - row; p += WF_LANES) {
                u32 k = col[p];
                has_term[p - base] = has_bit(u_bits, k);
                if (has_bit(u_bits, k)) terms[p - base] = TERM(p, k, 0).word[0];
            }
            wf_team_barrier();
            partial sum = lane == 0 ? carry : no_terms(), first_sum = no_terms();
            for (u64 i = first_row, p = mine - i;; i++) {
                for (u64 end = i < ended ? ptr[i + 1] : my_end - i; p < end; p++)
                    if (has_term[p - base]) sum = add_term(ADD, sum, value_of(terms[p - base]));
                if (i == ended) break;
                if (i == first_row)
                    first_sum = sum;
                else
                    FINISH_ROW(i, sum);
                sum = no_terms();
            }
            wf_team_barrier();
            sum = carry_across_lanes(team, sum, first_row < ended);
            partial before = part_in_lane(team, sum, lane_below);
            carry = part_in_lane(team, sum, WF_LANES - 1);
            if (lane > 0 && before.present) first_sum = add_term(ADD, first_sum, before.total);
            if (first_row < ended && first_row == cut_row)
                save_part(cuts + s * CUT_WORDS + CUT_HEAD, first_sum);
            if (first_row < ended && first_row != cut_row) FINISH_ROW(first_row, first_sum);
        }
        if (lane == 0)
            cuts[s * CUT_WORDS + CUT_ROW] = cut_row, save_part(cuts + s * CUT_WORDS + CUT_TAIL, carry);
    }
}

/* A team for each span, which completes the earlier row that ends in it. */
WF_TEAM_KERNEL pull_cut_rows(MERGE_PARAMETERS) {
    WF_TEAM(team);
    WF_TEAM_SHARED(value, slots, WF_LANES);
    EACH_BY_TEAM(s, spans) {
        u64 i = cuts[s * CUT_WORDS + CUT_ROW];
        partial share = no_terms();
        for (u64 earlier = (i == NONE ? s : (ptr[i] + i) / span) + wf_lane(); earlier < s;
             earlier += WF_LANES)
            share = add_part(share, cuts + earlier * CUT_WORDS + CUT_TAIL);
        partial sum = gather_shares(team, slots, ADD, 0, no_terms(), share);
        if (i != NONE && wf_lane() == 0) FINISH_ROW(i, add_part(sum, cuts + s * CUT_WORDS + CUT_HEAD));
    }
}
