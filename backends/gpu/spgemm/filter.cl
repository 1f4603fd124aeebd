/* The row filter of a streamed product. */

enum { SCALE_NONE, SCALE_PRODUCT, SCALE_UNION, SCALE_COSINE };

/* As wf_cosine in backends/filter.h. */
WF_FUNCTION real cosine_of(real t, real r, real c, real slack) {
    real product = r * c, root = sqrt(product), inverse = 1 / root, q = t * inverse;
    real root_error = (fma(-root, root, product) + fma(r, c, -product)) / 2 * inverse;
    q += (fma(-q, root, t) - q * root_error) * inverse;
    return product == 0 ? 0 : q >= 1 - slack ? 1 : q <= slack - 1 ? -1 : q;
}

/* Scales the entries of a block of rows from `first` on, and marks those that pass. The mask, if any, is
 * complemented. `term_starts` bounds the terms in each row's sums, if those are rounded. */
WF_TEAM_KERNEL filter_entries(u64 n, u64 nrows, u64 first, INPUT(u64) ptr, INPUT(u32) col, INPUT(u8) val,
                              u32 format, INPUT(u64) mask_ptr, INPUT(u32) mask_col, INPUT(u8) counts,
                              u32 count_format, u64 min_count, u32 upper, u32 drop_diagonal,
                              INPUT(u64) row_ids, INPUT(u64) col_ids, u32 scaling, INPUT(u64) row_scale,
                              INPUT(u64) col_scale, INPUT(u64) term_starts, u32 has_minimum, u64 minimum,
                              OUTPUT(u64) scaled, OUTPUT(u32) keep) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        bool kept = p < n;
        if (kept) {
            u64 i = owner_of(ptr, 0, nrows, p), j = col[p];
            u64 true_i = row_ids ? row_ids[i] : first + i, true_j = col_ids ? col_ids[j] : j;
            if ((drop_diagonal && true_i == true_j) || (upper && true_i > true_j)) kept = false;
            if (min_count && load_word(counts, count_format, p, T_UINT64) < min_count) kept = false;
            if (mask_ptr && kept) kept = !is_excluded(mask_ptr, mask_col, i, (u32)j);
            real t = scaling || has_minimum ? real_of(load_word(val, format, p, T_FP64)) : 0;
            if (scaling) {
                real r = real_of(row_scale[i]), c = real_of(col_scale[j]);
                real divisor = scaling == SCALE_PRODUCT ? r * c : r + c - t;
                real slack =
                    term_starts ? (real)(term_starts[i + 1] - term_starts[i] + 1) / (real)((u64)1 << 52) : 0;
                t = scaling == SCALE_COSINE ? cosine_of(t, r, c, slack) : divisor == 0 ? 0 : t / divisor;
                scaled[p] = real_word(t);
            }
            if (has_minimum && !(t >= real_of(minimum))) kept = false;
        }
        u32 word = wf_team_ballot(team, kept);
        if (wf_lane() == 0) keep[w] = word;
    }
}

WF_FUNCTION u64 rank_key(INPUT(u8) val, u32 format, u64 p) {
    return order_key(T_FP64, load_word(val, format, p, T_FP64), true);
}

/* Counts the next digit of the candidates whose keys start as `bar` does. A thread holds back a run of equal
 * digits, since the first digits of doubles are nearly all the same. */
WF_FUNCTION void count_digits(WF_LOCAL u32 *seen, INPUT(u8) val, u32 format, INPUT(u32) candidates, u64 start,
                              u64 end, u64 bar, u32 shift) {
    u32 last = 0, run = 0;
    for (u64 p = start + wf_local_id(); p < end; p += GROUP) {
        u64 key = rank_key(val, format, p);
        if (!has_bit(candidates, p) || (key ^ bar) >> shift >= DIGITS) continue;
        u32 digit = (key >> shift) % DIGITS;
        if (digit != last && run) wf_atomic_add32(seen + last, run), run = 0;
        last = digit, run++;
    }
    if (run) wf_atomic_add32(seen + last, run);
}

/* Marks the k best of each row's candidates in `keep`, which starts clear. By radix selection, a group finds
 * the k-th key a byte at a time. Then it takes all that are better, and the leftmost `ties` that equal it. */
WF_KERNEL top_k(u64 nrows, INPUT(u64) ptr, INPUT(u8) val, u32 format, INPUT(u32) candidates, u32 k,
                OUTPUT(u32) keep) {
    WF_SHARED u64 room[SCAN_ROOM];
    WF_SHARED u32 seen[DIGITS];
    WF_SHARED u32 found[3]; /* the digit of the k-th key, the keys before that digit, and those with it */
    u32 me = wf_local_id();
    EACH_BY_GROUP(i, nrows) {
        u64 start = ptr[i], end = ptr[i + 1], bar = end - start > k ? 0 : ~(u64)0, ties = k, all;
        for (u32 bytes = end - start > k ? 8 : 0; bytes > 0;) {
            u32 shift = 8 * --bytes;
            seen[me] = 0;
            wf_group_barrier();
            count_digits(seen, val, format, candidates, start, end, bar, shift);
            wf_group_barrier();
            u64 before = group_scan(room, seen[me], &all);
            if (before < ties && (ties <= before + seen[me] || me == DIGITS - 1))
                found[0] = me, found[1] = (u32)before, found[2] = seen[me];
            wf_group_barrier();
            ties -= found[1];
            bar |= (u64)found[0] << shift;
            if (found[2] <= ties)
                bar |= ((u64)1 << shift) - 1, bytes = 0; /* all with these digits are wanted */
        }
        for (u64 base = start, tied = 0; base < end; base += GROUP * SCAN_RUN) {
            u64 first = base + me * SCAN_RUN, last = lesser(first + SCAN_RUN, end), mine = 0;
            for (u64 p = first; p < last; p++)
                mine += has_bit(candidates, p) && rank_key(val, format, p) == bar;
            u64 before = tied + group_scan(room, mine, &all);
            for (u64 p = first; p < last; p++) {
                u64 key = rank_key(val, format, p);
                if (has_bit(candidates, p) && (key < bar || (key == bar && before++ < ties)))
                    claim_bit(keep, p);
            }
            tied += all;
        }
    }
}
