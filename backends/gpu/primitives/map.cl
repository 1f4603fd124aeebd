/* The kernels that apply one operator: built in and named at run time, or a user's and compiled in. */

/* z = op(x, y) where both exist. An operand that op ignores has no array, and a fill stands in for a missing
 * entry. z may be x. */
WF_KERNEL map(u64 n, INPUT(u32) where, u32 op, OUTPUT(u8) z, u32 z_format, OPERAND(x), OPERAND(y),
              INPUT(u8) x_fill, u32 x_fill_format, INPUT(u8) y_fill, u32 y_fill_format) {
    EACH(p, n) {
        if (!has_bit(where, p)) continue;
        u32 px = PLACE_IN(x, p), py = PLACE_IN(y, p);
        if ((px == NONE && !x_fill) || (py == NONE && !y_fill)) continue;
        value x = value_of(0), y = value_of(0);
        if (x_val)
            x = load(px == NONE ? x_fill : x_val, px == NONE ? x_fill_format : x_format, px, X_TYPE_OF(op));
        if (y_val)
            y = load(py == NONE ? y_fill : y_val, py == NONE ? y_fill_format : y_format, py, Y_TYPE_OF(op));
        store(z, z_format, p, Z_TYPE_OF(op), operate(op, x, y));
    }
}

/* z = op(x, i, j, thunk) over CSR or, without `ptr`, over the positions of rows of that width. */
WF_KERNEL map_index(u64 n, INPUT(u32) where, u64 nrows, u32 width, INPUT(u64) ptr, INPUT(u32) col,
                    INPUT(u64) row_ids, INPUT(u64) col_ids, u32 is_vector, u32 op, OUTPUT(u8) z, u32 z_format,
                    INPUT(u8) x_val, u32 x_format, INPUT(u8) thunk, u32 thunk_format) {
    value y = load(thunk, thunk_format, 0, Y_TYPE_OF(op));
    EACH(p, n) {
        if (!has_bit(where, p)) continue;
        u64 i = ptr ? owner_of(ptr, 0, nrows, p) : (u32)p / width, j = ptr ? col[p] : p - i * width;
        if (row_ids) i = row_ids[i];
        if (col_ids) j = col_ids[j];
        value x = x_val ? load(x_val, x_format, p, X_TYPE_OF(op)) : value_of(0);
        store(z, z_format, p, Z_TYPE_OF(op), operate_at(op, x, is_vector ? j : i, is_vector ? 0 : j, y));
    }
}

#define SUM_SLOTS 64 /* so that even the largest values fit shared memory */

/* Each of `groups` groups sums its share of the values into one entry of z, whose bits start clear. The
 * threads' sums are added into the slots a quarter of the group at a time, and then those are halved. */
WF_KERNEL reduce_all(u64 n, INPUT(u32) where, u64 groups, u32 op, INPUT(u8) val, u32 format, OUTPUT(u8) z,
                     u32 z_format, OUTPUT(u32) z_bits) {
    WF_SHARED partial slots[SUM_SLOTS];
    u32 me = wf_local_id();
    EACH_BY_GROUP(g, groups) {
        partial sum = no_terms();
        for (u64 p = g * GROUP + me; p < n; p += groups * GROUP)
            if (has_bit(where, p)) sum = add_term(op, sum, load(val, format, p, Z_TYPE_OF(op)));
        for (u32 left = GROUP, leaving; left > 1; left -= leaving) {
            leaving = (u32)lesser(left / 2, SUM_SLOTS);
            if (me >= left - leaving && me < left) slots[me - (left - leaving)] = sum;
            wf_group_barrier();
            if (me < leaving && slots[me].present) sum = add_term(op, sum, slots[me].total);
            wf_group_barrier();
        }
        if (me == 0 && sum.present) {
            store(z, z_format, g, Z_TYPE_OF(op), sum.total);
            claim_bit(z_bits, g);
        }
    }
}

#define ORDERED_TERMS 128 /* a floating-point sum of so many goes from left to right, as on the CPU */

/* A team takes 32 rows: each lane sums its own if that is short, and then all lanes share each long one. */
WF_TEAM_KERNEL reduce_rows(u64 nrows, INPUT(u64) ptr, u32 op, INPUT(u8) val, u32 format, OUTPUT(u8) z,
                           u32 z_format, OUTPUT(u32) z_bits, OUTPUT(u32) paths) {
    WF_TEAM(team);
    WF_TEAM_SHARED(value, slots, WF_LANES);
    EACH_BY_TEAM(w, words_for(nrows)) {
        u64 i = w * 32 + wf_lane(), start = i < nrows ? ptr[i] : 0, end = i < nrows ? ptr[i + 1] : 0;
        bool is_long = end - start > (IS_FLOAT(Z_TYPE_OF(op)) ? ORDERED_TERMS : WF_LANES);
        partial sum = no_terms();
        for (u64 p = start; p < end && !is_long; p++)
            sum = add_term(op, sum, load(val, format, p, Z_TYPE_OF(op)));
        for (u32 rows = wf_team_ballot(team, is_long); rows; rows &= rows - 1) {
            u32 owner = wf_trailing_zeros32(rows);
            partial share = no_terms();
            for (u64 p = ptr[w * 32 + owner] + wf_lane(); p < ptr[w * 32 + owner + 1]; p += WF_LANES)
                share = add_term(op, share, load(val, format, p, Z_TYPE_OF(op)));
            sum = gather_shares(team, slots, op, owner, sum, share);
        }
        if (sum.present) store(z, z_format, i, Z_TYPE_OF(op), sum.total);
        note_paths(paths, is_long ? PATH_REDUCE_TEAM : sum.present ? PATH_REDUCE_LANE : 0);
        u32 word = wf_team_ballot(team, sum.present);
        if (wf_lane() == 0) z_bits[w] = word;
    }
}
