/* Values as indices. A bad one sets *fault. */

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

/* z(targets[k]) = op(z(targets[k]), x(k)), for MIN or MAX over 4 or 8 bytes. Few terms change what they meet,
 * and only those are written. */
WF_KERNEL scatter_extremes(u64 n, INPUT(u32) where, INPUT(u32) targets, u32 op, INPUT(u8) x_val, u32 x_format,
                           OUTPUT(u8) z) {
    u32 type = Z_TYPE_OF(op);
    bool is_wide = SIZE_OF(type) == 8;
    EACH(k, n) {
        if (!has_bit(where, k)) continue;
        OUTPUT(u32) cell = (OUTPUT(u32))z + (u64)targets[k] * (is_wide ? 2 : 1);
        OUTPUT(u64) wide = (OUTPUT(u64))z + (is_wide ? targets[k] : 0);
        u64 x = load_word(x_val, x_format, k, type);
        for (u64 old = is_wide ? wf_atomic_load64(wide) : wf_atomic_load32(cell), seen;; old = seen) {
            u64 changed = associative(CODE_OF(op), type, wrap(type, old), x);
            if (changed == wrap(type, old)) break;
            seen = is_wide ? wf_atomic_cas64(wide, old, changed) : wf_atomic_cas32(cell, old, changed);
            if (seen == old) break;
        }
    }
}
