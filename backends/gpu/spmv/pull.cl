/* z = A u by rows: a dot product for each row that the mask admits. It suits sums that can finish early, and
 * masks that admit few rows. */

/* Adds the term of entry p to row i's sum, if u has the other factor. */
FOLDED partial pull_term(INPUT(u32) u_bits, FACTOR_PARAMETERS, u32 u_is_x, u64 p, u32 k, u64 i, partial sum) {
    return has_bit(u_bits, k) ? add_term(ADD, sum, TERM(p, k, i)) : sum;
}
#define PULL_TERM(sum, p, start, i) pull_term(u_bits, FACTORS, u_is_x, p, COLUMN(p, start), i, sum)

#define PULL_HEAD 8     /* the entries of a long row that its lane tries first, if a sum can finish early */
#define PULL_STRIDE 128 /* the entries that a team reads between two looks at whether it has finished */
#define PULL_SLICE 2048 /* the entries of a very long row that one team takes; as in pull.c */

/* Appends row i's slices to a list, which is their number and then the row and first entry of each. */
WF_FUNCTION void list_slices(OUTPUT(u32) slices, u64 i, u64 start, u64 end) {
    u64 s = wf_atomic_add32(slices, (end - start + PULL_SLICE - 1) / PULL_SLICE);
    for (; start < end; start += PULL_SLICE, s++)
        slices[1 + 2 * s] = (u32)i, slices[2 + 2 * s] = (u32)start;
}

/* A team takes the 32 rows of one word of z's bits: each
 * lane its own if that is short, and then all lanes share each long one. Each of these may be NULL, and is
 * only for a whole matrix:
 *   hubs      are tried before a row is opened. ADD is ANY, and terms do not depend on the matrix's entry
 *   old_val   is a full vector that the sums are added to. z is then full too, and has no bits
 *   slices    gets the rows of more than two slices, whose sums start as `seed` and are left to pull_slices
 */
WF_TEAM_KERNEL pull(u64 rows, INPUT(u32) u_bits, MXV_PARAMETERS, INPUT(u32) hubs, INPUT(u8) old_val,
                    u32 old_format, OUTPUT(u32) slices, u64 seed, OUTPUT(u32) paths) {
    WF_TEAM(team);
    WF_TEAM_SHARED(value, slots, WF_LANES);
    EACH_BY_TEAM(step, (first + rows + 31) / 32 - first / 32) {
        u64 w = first / 32 + step, i = w * 32 + wf_lane();
        bool wanted = i - first < rows && has_bit(mask, i) != (complement != 0);
        partial sum = no_terms();
        if (CODE_OF(ADD) == OP_ANY && hubs) {
            wanted = wanted && has_bit(hubs + HUBS * rows, i);
            for (u32 h = 0; wanted && h < HUBS; h++) {
                u32 hub = hubs[h * rows + i], k = hub & ~LAST_ENTRY;
                if (has_bit(u_bits, k)) sum = add_term(ADD, sum, TERM(0, k, i));
                wanted = !sum.present && !(hub & LAST_ENTRY);
            }
        }
        u64 start = wanted ? ptr[i - first] : 0, end = wanted ? ptr[i - first + 1] : 0;
        bool sliced = slices && end - start > 2 * PULL_SLICE;
        if (sliced) list_slices(slices, i, start, end), end = start;
        u64 head = CAN_FINISH ? PULL_HEAD : 0, stop = end - start <= WF_LANES ? end : start + head;
        for (u64 p = start; p < stop && !is_final(sum); p++)
            sum = PULL_TERM(sum, p, start, i);
        bool unfinished = stop < end && !is_final(sum);
        for (u32 long_rows = wf_team_ballot(team, unfinished); long_rows; long_rows &= long_rows - 1) {
            u32 owner = wf_trailing_zeros32(long_rows);
            u64 row = w * 32 + owner, row_start = ptr[row - first], row_end = ptr[row - first + 1];
            u64 base = row_start + head;
            partial share = no_terms();
            do {
                u64 limit = CAN_FINISH ? lesser(base + PULL_STRIDE, row_end) : row_end;
                for (u64 p = base + wf_lane(); p < limit; p += WF_LANES)
                    share = PULL_TERM(share, p, row_start, row);
                base = limit;
            } while (CAN_FINISH && !wf_team_ballot(team, base == row_end || is_final(share)));
            sum = gather_shares(team, slots, ADD, owner, sum, share);
        }
        sum.present = sum.present && WITHIN_BOUND(i, sum.total);
        if (old_val && i < rows) sum = add_to_old(old_val, old_format, i, sum);
        if ((sum.present || sliced) && z_val)
            store(z_val, SUM_FORMAT, i, SUM_TYPE, sum.present ? sum.total : value_of(seed));
        note_paths(paths, unfinished ? PATH_PULL_TEAM : start < end ? PATH_PULL_LANE : 0);
        u32 word = wf_team_ballot(team, sum.present);
        if (wf_lane() == 0 && z_bits) z_bits[w] |= word;
    }
}

/* Adds the slices that `pull` listed to z, with a team and one atomic sum for each. */
WF_TEAM_KERNEL pull_slices(INPUT(u32) slices, INPUT(u32) u_bits, MXV_PARAMETERS, OUTPUT(u32) paths) {
    WF_TEAM(team);
    WF_TEAM_SHARED(value, slots, WF_LANES);
    EACH_BY_TEAM(s, slices[0]) {
        u64 i = slices[1 + 2 * s], start = slices[2 + 2 * s], end = lesser(start + PULL_SLICE, ptr[i + 1]);
        partial share = no_terms();
        for (u64 p = start + wf_lane(); p < end; p += WF_LANES)
            share = PULL_TERM(share, p, ptr[i], i);
        partial sum = gather_shares(team, slots, ADD, 0, no_terms(), share);
        if (sum.present && WITHIN_BOUND(i, sum.total)) {
            if (z_bits) claim_bit(z_bits, i);
            add_to_global(z_val, i, sum.total);
            note_paths(paths, PATH_PULL_SLICES);
        }
    }
}

/* z = A u, where u has every entry and all terms are equal. A row's length says how many it has. */
WF_KERNEL pull_lengths(u64 rows, MXV_PARAMETERS, INPUT(u8) old_val, u32 old_format) {
    EACH(i, rows)
        FINISH_ROW(i, add_copies(no_terms(), TERM(0, 0, 0), (u32)(ptr[i + 1] - ptr[i])));
}
