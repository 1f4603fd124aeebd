/* Scans, sorts and bitmaps. */

#define SCAN_RUN 8     /* the consecutive numbers that one lane takes */
#define SCAN_SPAN 2048 /* and one team */

/* Works on numbers, or on the counts of a bitmap's words. With `totals` it gives the sum of each span.
 * Otherwise it writes the n + 1 running sums, each span's from its offset on; sums may be `numbers`. */
WF_TEAM_KERNEL scan(u64 n, INPUT(u64) numbers, INPUT(u32) bits, OUTPUT(u64) totals, INPUT(u64) offsets,
                    OUTPUT(u64) sums) {
    WF_TEAM(team);
    EACH_BY_TEAM(span, n / SCAN_SPAN + 1) {
        u64 carry = offsets ? offsets[span] : 0, end = lesser((span + 1) * SCAN_SPAN, n + 1);
        for (u64 base = span * SCAN_SPAN; base < end; base += WF_LANES * SCAN_RUN) {
            u64 first = base + wf_lane() * SCAN_RUN, terms[SCAN_RUN], mine = 0, all;
            for (u32 k = 0; k < SCAN_RUN; k++) {
                terms[k] = first + k >= n ? 0 : bits ? wf_popcount32(bits[first + k]) : numbers[first + k];
                mine += terms[k];
            }
            u64 sum = carry + wf_team_scan64(team, mine, &all);
            for (u32 k = 0; k < SCAN_RUN; k++) {
                if (!totals && first + k <= n) sums[first + k] = sum;
                sum += terms[k];
            }
            carry += all;
        }
        if (totals && wf_lane() == 0) totals[span] = carry;
    }
}

/* ---- One pass of a stable radix sort, on the byte at `shift`. Each team takes a tile of the keys. ---- */

#define DIGITS 256

WF_TEAM_KERNEL sort_count(u64 n, u64 tile, u64 tiles, u32 shift, INPUT(u64) keys, OUTPUT(u64) counts) {
    WF_TEAM_SHARED(u32, seen, DIGITS);
    EACH_BY_TEAM(t, tiles) {
        for (u32 d = wf_lane(); d < DIGITS; d += WF_LANES)
            seen[d] = 0;
        wf_team_barrier();
        for (u64 p = t * tile + wf_lane(); p < lesser((t + 1) * tile, n); p += WF_LANES)
            wf_atomic_add32(seen + (keys[p] >> shift) % DIGITS, 1);
        wf_team_barrier();
        for (u32 d = wf_lane(); d < DIGITS; d += WF_LANES)
            counts[d * tiles + t] = seen[d];
    }
}

/* The lanes that hold the same digit find each other in `peers`, and take consecutive places. */
WF_TEAM_KERNEL sort_move(u64 n, u64 tile, u64 tiles, u32 shift, INPUT(u64) keys, INPUT(u32) tags,
                         INPUT(u64) starts, OUTPUT(u64) new_keys, OUTPUT(u32) new_tags) {
    WF_TEAM_SHARED(u32, next, DIGITS);
    WF_TEAM_SHARED(u32, peers, DIGITS);
    u32 me = 1U << wf_lane();
    EACH_BY_TEAM(t, tiles) {
        for (u32 d = wf_lane(); d < DIGITS; d += WF_LANES)
            next[d] = (u32)starts[d * tiles + t], peers[d] = 0;
        wf_team_barrier();
        for (u64 base = t * tile; base < lesser((t + 1) * tile, n); base += WF_LANES) {
            u64 p = base + wf_lane(), key = p < n ? keys[p] : 0;
            u32 digit = (key >> shift) % DIGITS;
            if (p < n) wf_atomic_or32(peers + digit, me);
            wf_team_barrier();
            u32 same = peers[digit], before = wf_popcount32(same & (me - 1)), place = next[digit] + before;
            wf_team_barrier();
            if (p < n) {
                new_keys[place] = key;
                if (tags) new_tags[place] = tags[p];
                if (before == 0) next[digit] += wf_popcount32(same), peers[digit] = 0;
            }
            wf_team_barrier();
        }
    }
}

WF_KERNEL value_keys(u64 n, INPUT(u8) val, u32 format, u32 descending, OUTPUT(u64) keys) {
    u32 type = TYPE_IN(format);
    EACH(p, n)
        keys[p] = order_key(type, load_word(val, format, p, type), descending);
}

/* ---- Bitmaps ---- */

/* Any function of three bitmaps: bit 4a + 2b + c of `table` is its value. */
WF_KERNEL logic(u64 n, u32 table, INPUT(u32) a_bits, INPUT(u32) b_bits, INPUT(u32) c_bits, OUTPUT(u32) bits) {
    EACH(w, words_for(n)) {
        u32 a = word_of(a_bits, w), b = word_of(b_bits, w), c = word_of(c_bits, w), result = 0;
        for (u32 row = 0; row < 8; row++)
            if (table >> row & 1) result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
        bits[w] = result & word_span(w, n);
    }
}

/* The positions in `where` whose values cast to true. */
WF_TEAM_KERNEL truth(u64 n, INPUT(u32) where, INPUT(u8) val, u32 format, OUTPUT(u32) bits) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        u32 word = wf_team_ballot(team, p < n && has_bit(where, p) && load_word(val, format, p, T_BOOL));
        if (wf_lane() == 0) bits[w] = word;
    }
}

/* Adds up a vector's entries, the entries in those rows of a matrix if `ptr` is given, and the positions that
 * a mask admits: all that the next choice between push and pull needs. */
WF_TEAM_KERNEL tally(u64 n, INPUT(u32) bits, INPUT(u64) ptr, INPUT(u32) mask, u32 complement,
                     OUTPUT(u64) sums) {
    WF_TEAM(team);
    u64 entries = 0, edges = 0, admitted = 0;
    for (u64 w = wf_team_id() * WF_LANES + wf_lane(); w < words_for(n); w += wf_team_count() * WF_LANES) {
        entries += wf_popcount32(bits[w]);
        admitted += wf_popcount32((complement ? ~word_of(mask, w) : word_of(mask, w)) & word_span(w, n));
        for (u32 rest = ptr ? bits[w] : 0; rest; rest &= rest - 1) {
            u64 i = w * 32 + wf_trailing_zeros32(rest);
            edges += ptr[i + 1] - ptr[i];
        }
    }
    u64 counts = wf_team_sum64(team, entries | admitted << 32);
    edges = wf_team_sum64(team, edges);
    if (wf_lane() == 0) {
        wf_atomic_add64(sums, counts & NONE);
        wf_atomic_add64(sums + 1, edges);
        wf_atomic_add64(sums + 2, counts >> 32);
    }
}

/* A list of entries into a bitmap, and their values to their positions. `bits` or `val` may be NULL. */
WF_KERNEL spread(u64 n, INPUT(u32) col, INPUT(u8) val, u32 format, OUTPUT(u32) bits, OUTPUT(u8) new_val) {
    EACH(p, n) {
        if (bits) claim_bit(bits, col[p]);
        if (val) copy_value(new_val, col[p], val, IS_ISO(format) ? 0 : p, SIZE_IN(format));
    }
}

/* Lists the entries of a push's hash table, in any order. `sums` starts clear, and gets 0, their number, the
 * entries in those rows of a matrix if `ptr` is given, and the push's terms. */
WF_KERNEL list_table(u64 slots, INPUT(u32) keys, INPUT(u8) val, u32 format, INPUT(u64) work, u64 count,
                     INPUT(u64) ptr, OUTPUT(u32) col, OUTPUT(u8) new_val, OUTPUT(u64) sums) {
    EACH(slot, slots) {
        u32 i = keys[slot];
        if (slot == 0) sums[3] = work[count];
        if (i == NONE) continue;
        u64 p = wf_atomic_add64(sums + 1, 1);
        col[p] = i;
        if (!IS_ISO(format)) copy_value(new_val, p, val, slot, SIZE_IN(format));
        if (ptr) wf_atomic_add64(sums + 2, ptr[(u64)i + 1] - ptr[i]);
    }
}

/* Lists a vector's positions, each with the length of that row in a block of rows from `first` on. */
WF_KERNEL list_frontier(u64 n, INPUT(u32) bits, INPUT(u64) ranks, INPUT(u64) ptr, u64 first, u64 rows,
                        OUTPUT(u32) list, OUTPUT(u64) lengths) {
    EACH(w, words_for(n)) {
        u64 r = bits ? ranks[w] : w * 32;
        for (u32 rest = word_of(bits, w) & word_span(w, n); rest; rest &= rest - 1, r++) {
            u64 k = w * 32 + wf_trailing_zeros32(rest), i = k - first;
            list[r] = (u32)k;
            lengths[r] = i < rows ? ptr[i + 1] - ptr[i] : 0;
        }
    }
}

/* ---- Values as indices. A bad one sets *fault. ---- */

/* from(k) = index(k); `bits` tells where that exists and is among `targets`. */
WF_TEAM_KERNEL locate(u64 n, INPUT(u32) where, INPUT(u8) index, u32 format, u64 limit, INPUT(u32) targets,
                      OUTPUT(u32) from, OUTPUT(u32) bits, OUTPUT(u64) fault) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 k = w * 32 + wf_lane();
        bool present = k < n && has_bit(where, k);
        u64 target = present ? load_word(index, format, k, TYPE_IN(format)) : 0;
        if (present && target >= limit) wf_atomic_exchange64(fault, 1), present = false;
        if (k < n) from[k] = present ? (u32)target : NONE;
        u32 word = wf_team_ballot(team, present && has_bit(targets, target));
        if (wf_lane() == 0) bits[w] = word;
    }
}

/* The inverse of a permutation. `seen` starts clear. */
WF_KERNEL invert(u64 n, INPUT(u8) index, u32 format, OUTPUT(u32) seen, OUTPUT(u64) inverse,
                 OUTPUT(u64) fault) {
    EACH(k, n) {
        u64 target = load_word(index, format, k, TYPE_IN(format));
        if (target < n && claim_bit(seen, target))
            inverse[target] = k;
        else
            wf_atomic_exchange64(fault, 1);
    }
}

/* ---- Moving values ---- */

/* z = y where that exists, or else x, cast to z's type. */
WF_KERNEL move(u64 n, INPUT(u32) where, OUTPUT(u8) z, u32 z_format, OPERAND(x), OPERAND(y)) {
    EACH(p, n) {
        if (!has_bit(where, p)) continue;
        u32 place = y_val ? PLACE_IN(y, p) : NONE, format = place != NONE ? y_format : x_format;
        INPUT(u8) val = place != NONE ? y_val : x_val;
        if (place == NONE) place = PLACE_IN(x, p);
        if (place == NONE) continue;
        if (TYPE_IN(format) == TYPE_IN(z_format))
            copy_value(z, p, val, IS_ISO(format) ? 0 : place, SIZE_IN(format));
        else
            store_bytes(z, SIZE_IN(z_format), p, load_word(val, format, place, TYPE_IN(z_format)));
    }
}
