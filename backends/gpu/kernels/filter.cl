/* The row filter of a streamed product. */

enum { SCALE_NONE, SCALE_PRODUCT, SCALE_UNION, SCALE_COSINE };

/* As wf_cosine in backends/filter.h. */
WF_FUNCTION real cosine_of(real t, real r, real c, real slack) {
    real product = r * c, root = sqrt(product), inverse = 1 / root, q = t * inverse;
    real root_error = (fma(-root, root, product) + fma(r, c, -product)) / 2 * inverse;
    q += (fma(-q, root, t) - q * root_error) * inverse;
    return product == 0 ? 0 : q >= 1 - slack ? 1 : q <= slack - 1 ? -1 : q;
}

WF_FUNCTION bool row_holds(INPUT(u64) ptr, INPUT(u32) col, u64 i, u64 j) {
    u64 low = ptr[i], high = ptr[i + 1];
    while (low < high) {
        u64 middle = (low + high) / 2;
        if (col[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low < ptr[i + 1] && col[low] == j;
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
            if (mask_ptr && kept) kept = !row_holds(mask_ptr, mask_col, i, j);
            real t = scaling || has_minimum ? real_of(load_word(val, format, p, T_FP64)) : 0;
            if (scaling) {
                real r = real_of(row_scale[i]), c = real_of(col_scale[j]);
                real divisor = scaling == SCALE_PRODUCT ? r * c : r + c - t;
                real slack = term_starts ? (real)(term_starts[i + 1] - term_starts[i] + 1) / (real)((u64)1 << 52) : 0;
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

/* Marks the k best of each row's candidates in `keep`, which starts clear. A team finds the k-th key a byte
 * at a time, and then takes all that are better, and the leftmost that tie with it. */
WF_TEAM_KERNEL top_k(u64 nrows, INPUT(u64) ptr, INPUT(u8) val, u32 format, INPUT(u32) candidates, u32 k,
                     OUTPUT(u32) keep) {
    WF_TEAM(team);
    WF_TEAM_SHARED(u32, seen, DIGITS);
    EACH_BY_TEAM(i, nrows) {
        u64 start = ptr[i], end = ptr[i + 1], bar = end - start > k ? 0 : ~(u64)0;
        u32 wanted = k, tied = 0;
        for (u32 shift = end - start > k ? 64 : 0; shift > 0;) {
            shift -= 8;
            for (u32 d = wf_lane(); d < DIGITS; d += WF_LANES)
                seen[d] = 0;
            wf_team_barrier();
            for (u64 p = start + wf_lane(); p < end; p += WF_LANES) {
                u64 key = rank_key(val, format, p);
                if (has_bit(candidates, p) && (key ^ bar) >> shift < DIGITS)
                    wf_atomic_add32(seen + (key >> shift) % DIGITS, 1);
            }
            wf_team_barrier();
            u32 digit = 0;
            for (; digit < DIGITS - 1 && seen[digit] < wanted; digit++)
                wanted -= seen[digit];
            bar |= (u64)digit << shift;
            wf_team_barrier();
        }
        for (u64 base = start; base < end; base += WF_LANES) {
            u64 p = base + wf_lane();
            bool candidate = p < end && has_bit(candidates, p);
            u64 key = candidate ? rank_key(val, format, p) : 0;
            u32 ties = wf_team_ballot(team, candidate && key == bar);
            if (candidate &&
                (key < bar || (key == bar && tied + wf_popcount32(ties & ((1U << wf_lane()) - 1)) < wanted)))
                claim_bit(keep, p);
            tied += wf_popcount32(ties);
        }
    }
}
