/* What a push needs to know of its frontier, and what the next choice between push and pull needs. */

/* The entries in row k of a block of rows from `first` on. */
WF_FUNCTION u64 row_length(INPUT(u64) ptr, u64 first, u64 rows, u64 k) {
    return k - first < rows ? ptr[k - first + 1] - ptr[k - first] : 0;
}

/* Lists the places of a vector's `count` entries, in any order. The entries of the r-th one's row are
 * numbered from work[r], and work[count] is their total. The vector is a list if it has `col`, and otherwise
 * a bitmap of n positions. It takes no scan: one atomic sum on `taken`, which starts clear, gives a team both
 * its places in the list and its numbers. */
WF_TEAM_KERNEL list_frontier(u64 n, u64 count, INPUT(u32) bits, INPUT(u32) col, INPUT(u64) ptr, u64 first,
                             u64 rows, OUTPUT(u64) taken, OUTPUT(u32) list, OUTPUT(u64) work) {
    WF_TEAM(team);
    const u64 one_entry = (u64)1 << 32;
    u64 items = col ? count : words_for(n);
    EACH_BY_TEAM(step, parts_of(items, WF_LANES)) {
        u64 item = step * WF_LANES + wf_lane(), base = col ? item : item * 32, mine = 0, all;
        u32 word = item >= items ? 0 : col ? 1 : word_of(bits, item) & word_span(item, n);
        for (u32 rest = word; rest; rest &= rest - 1)
            mine +=
                one_entry + row_length(ptr, first, rows, col ? col[item] : base + wf_trailing_zeros32(rest));
        u64 next = wf_team_scan64(team, mine, &all);
        next += wf_team_broadcast64(team, wf_lane() == 0 && all ? wf_atomic_add64(taken, all) : 0, 0);
        for (u32 rest = word; rest; rest &= rest - 1) {
            u64 place = base + wf_trailing_zeros32(rest), r = next >> 32;
            list[r] = (u32)place;
            work[r] = (u32)next;
            next += one_entry + row_length(ptr, first, rows, col ? col[item] : place);
            if (r + 1 == count) work[count] = (u32)next;
        }
    }
}

/* What take_news adds up. The first two are the offsets of the list that it makes. */
enum { NEWS_START, NEWS_GOING_ON, NEWS_EDGES, NEWS_TERMS, NEWS_TAKEN };

/* Reads the result of a product: a hash table of `items` slots if it has `keys`, or else a bitmap of `items`
 * words. Each of the following is done only if its array is given: c_val, c_bits  a search's vector takes the
 * entries levels         so does this one, as the number `step` marks          the bits of the entries that
 * do not go on are set, and the others cleared. Without `test`, all go on and all are set. With it, those go
 * on for which that index operator holds with `limit` new_bits       gets those that go on, from a bitmap
 *   col, new_val   get them from a table, in any order
 *   ptr            the entries in their rows of this matrix are counted
 *   work           word `count` of it, the push's number of terms, is passed on
 * `sums` starts clear. */
WF_TEAM_KERNEL take_news(u64 items, INPUT(u32) keys, INPUT(u32) bits, INPUT(u8) val, u32 format,
                         OUTPUT(u8) c_val, OUTPUT(u32) c_bits, OUTPUT(u32) levels, u32 step,
                         OUTPUT(u32) marks, u32 test, u64 limit, OUTPUT(u32) new_bits, OUTPUT(u32) col,
                         OUTPUT(u8) new_val, INPUT(u64) ptr, INPUT(u64) work, u64 count, OUTPUT(u64) sums) {
    WF_TEAM(team);
    u64 taken = 0, edges = 0;
    EACH_BY_TEAM(turn, parts_of(items, WF_LANES)) {
        u64 item = turn * WF_LANES + wf_lane();
        u32 key = keys && item < items ? keys[item] : NONE, going_on = 0, all;
        u32 word = key != NONE ? 1U << key % 32 : !keys && item < items ? bits[item] : 0;
        u64 w = keys ? key / 32 : item;
        for (u32 rest = word; rest; rest &= rest - 1) {
            u64 i = w * 32 + wf_trailing_zeros32(rest), p = IS_ISO(format) ? 0 : keys ? item : i;
            if (c_val) copy_value(c_val, i, val, p, SIZE_IN(format));
            if (levels) levels[i] = step;
            if (test && !compare(CODE_OF(test) - OP_VALUEEQ, X_TYPE_OF(test),
                                 load_word(val, format, p, X_TYPE_OF(test)), limit))
                continue;
            going_on |= 1U << i % 32;
            if (ptr) edges += ptr[i + 1] - ptr[i];
        }
        taken += wf_popcount32(word);
        if (word && c_bits) wf_atomic_or32(c_bits + w, word);
        if (word && marks) wf_atomic_or32(marks + w, test ? word & ~going_on : word);
        if (going_on && test) wf_atomic_and32(marks + w, ~going_on);
        if (new_bits && item < items) new_bits[item] = going_on;
        u64 place = wf_team_scan32(team, wf_popcount32(going_on), &all);
        place += wf_team_broadcast64(
            team, wf_lane() == 0 && all ? wf_atomic_add64(sums + NEWS_GOING_ON, all) : 0, 0);
        if (col && going_on) col[place] = key;
        if (new_val && going_on) copy_value(new_val, place, val, item, SIZE_IN(format));
        if (work && item == 0) sums[NEWS_TERMS] = work[count];
    }
    u64 both = wf_team_sum64(team, taken << 32 | edges);
    if (wf_lane() == 0 && both) {
        wf_atomic_add64(sums + NEWS_TAKEN, both >> 32);
        wf_atomic_add64(sums + NEWS_EDGES, both & NONE);
    }
}
