/* Building a matrix: a stable sort of the tuples, and then a fold of each run of repeats. */

#define MOST_REPEATS 4096 /* that one thread folds */

/* `keys` starts as the columns. An index out of range sets *fault. `tags` may be NULL. */
WF_KERNEL tuple_keys(u64 n, INPUT(u64) rows, u64 nrows, u64 ncols, u32 shift, OUTPUT(u64) keys,
                     OUTPUT(u32) tags, OUTPUT(u64) fault) {
    EACH(p, n) {
        if (rows[p] >= nrows || keys[p] >= ncols) wf_atomic_exchange64(fault, 1);
        keys[p] |= rows[p] << shift;
        if (tags) tags[p] = (u32)p;
    }
}

WF_TEAM_KERNEL mark_first_keys(u64 n, INPUT(u64) keys, OUTPUT(u32) bits) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 p = w * 32 + wf_lane();
        u32 word = wf_team_ballot(team, p < n && (p == 0 || keys[p] != keys[p - 1]));
        if (wf_lane() == 0) bits[w] = word;
    }
}

/* Keeps each key once. With `z`, its values are folded in input order, and too many of them set *fault. */
WF_KERNEL fold_repeats(u64 n, INPUT(u64) keys, INPUT(u32) tags, INPUT(u32) firsts, INPUT(u64) ranks, u32 code,
                       INPUT(u8) val, u32 format, OUTPUT(u64) new_keys, OUTPUT(u8) z, OUTPUT(u64) fault) {
    u32 type = TYPE_IN(format);
    EACH(p, n) {
        if (!has_bit(firsts, p)) continue;
        u64 place = rank_of(firsts, ranks, p);
        new_keys[place] = keys[p];
        if (!z) continue;
        u64 sum = load_word(val, format, tags[p], type), q = p + 1;
        for (; code != OP_FIRST && q < lesser(n, p + MOST_REPEATS) && !has_bit(firsts, q); q++)
            sum = associative(code, type, sum, load_word(val, format, tags[q], type));
        if (q == p + MOST_REPEATS) wf_atomic_exchange64(fault, 1);
        store_bytes(z, SIZE_IN(format), place, sum);
    }
}
