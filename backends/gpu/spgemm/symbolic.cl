/* The pattern of A B. Each kernel takes a list of rows, and runs twice: without `c_col` it writes their
 * lengths to c_ptr, and with it their sorted columns. With m_ptr, the entries of that sorted mask are left
 * out. */

#define DENSE_WORDS 4096 /* a group's shared bitmap */

/* These match the host's row_bin. */
enum { BIN_TEAM_HASH, BIN_GROUP_HASH, BIN_SHARED_DENSE, BIN_GLOBAL_DENSE, BIN_SPLIT };

/* Appends each row that has any work to the list of its bin. The lists are nrows apart. A row with more than
 * `long_row` multiplications is split, while there is room for `most_split`. sizes[BIN_SPLIT] counts the
 * others too, and the word after it adds up their multiplications. */
WF_KERNEL bin_rows(u64 nrows, u64 ncols, INPUT(u64) a_ptr, INPUT(u64) work, u64 long_row, u64 most_split,
                   OUTPUT(u32) lists, OUTPUT(u64) sizes) {
    EACH(i, nrows) {
        u64 products = work[a_ptr[i + 1]] - work[a_ptr[i]], words = words_for(ncols);
        if (products == 0) continue;
        u64 place = products > long_row ? wf_atomic_add64(sizes + BIN_SPLIT, 1) : most_split;
        u32 bin = place < most_split                              ? BIN_SPLIT
                  : products <= TEAM_PRODUCTS                     ? BIN_TEAM_HASH
                  : words <= DENSE_WORDS && words <= 2 * products ? BIN_SHARED_DENSE
                  : products <= GROUP_PRODUCTS                    ? BIN_GROUP_HASH
                                                                  : BIN_GLOBAL_DENSE;
        if (bin == BIN_SPLIT)
            wf_atomic_add64(sizes + BIN_SPLIT + 1, products);
        else
            place = wf_atomic_add64(sizes + bin, 1);
        lists[bin * nrows + place] = (u32)i;
    }
}

#define PATTERN_PARAMETERS                                                                               \
    u64 count, INPUT(u32) lists, u64 list_start, PRODUCT_PARAMETERS, INPUT(u64) m_ptr, INPUT(u32) m_col, \
        OUTPUT(u64) c_ptr, OUTPUT(u32) c_col

WF_FUNCTION bool is_excluded(INPUT(u64) m_ptr, INPUT(u32) m_col, u64 i, u32 j) {
    if (!m_ptr) return false;
    u64 e = lower_bound(m_col, m_ptr[i], m_ptr[i + 1], j);
    return e < m_ptr[i + 1] && m_col[e] == j;
}

/* So few columns are sorted by counting the smaller ones. */
WF_TEAM_KERNEL pattern_team_hash(PATTERN_PARAMETERS) {
    WF_TEAM_SHARED(u32, table, 2 * TEAM_PRODUCTS);
    WF_TEAM_SHARED(u32, found, TEAM_PRODUCTS);
    WF_TEAM_SHARED(u32, length, 1);
    EACH_BY_TEAM(r, count) {
        u64 i = lists[list_start + r];
        u32 bits = table_bits((u32)(work[a_ptr[i + 1]] - work[a_ptr[i]]));
        for (u32 slot = wf_lane(); slot < 1U << bits; slot += WF_LANES)
            table[slot] = NONE;
        if (wf_lane() == 0) length[0] = 0;
        wf_team_barrier();
        EACH_PRODUCT(p, q, i, wf_lane(), WF_LANES) {
            if (insert_key(table, bits, b_col[q]) != NONE && !is_excluded(m_ptr, m_col, i, b_col[q]))
                found[wf_atomic_add32(length, 1)] = b_col[q];
        }
        wf_team_barrier();
        if (!c_col && wf_lane() == 0) c_ptr[i] = length[0];
        for (u32 k = wf_lane(); c_col && k < length[0]; k += WF_LANES) {
            u32 smaller = 0;
            for (u32 other = 0; other < length[0]; other++)
                smaller += found[other] < found[k];
            c_col[c_ptr[i] + smaller] = found[k];
        }
        wf_team_barrier();
    }
}

/* One step of a bitonic sort: orders the pairs that are `gap` apart, in runs of `run`. */
WF_FUNCTION void order_pairs(WF_LOCAL u32 *keys, u32 size, u32 run, u32 gap) {
    for (u32 pair = wf_local_id(); pair < size / 2; pair += GROUP) {
        u32 low = 2 * pair - (pair & (gap - 1)), x = keys[low], y = keys[low + gap];
        if ((x > y) == ((low & run) == 0)) keys[low] = y, keys[low + gap] = x;
    }
}

WF_KERNEL pattern_group_hash(PATTERN_PARAMETERS) {
    WF_SHARED u32 table[2 * GROUP_PRODUCTS];
    WF_SHARED u32 found[GROUP_PRODUCTS];
    WF_SHARED u32 length[1];
    for (u64 r = wf_group_id(); r < count; r += wf_group_count()) {
        u64 i = lists[list_start + r];
        u32 bits = table_bits((u32)(work[a_ptr[i + 1]] - work[a_ptr[i]]));
        for (u32 slot = wf_local_id(); slot < 1U << bits; slot += GROUP)
            table[slot] = NONE;
        for (u32 k = wf_local_id(); k < 1U << (bits - 1); k += GROUP)
            found[k] = NONE;
        if (wf_local_id() == 0) length[0] = 0;
        wf_group_barrier();
        EACH_PRODUCT(p, q, i, wf_local_id(), GROUP) {
            if (insert_key(table, bits, b_col[q]) != NONE && !is_excluded(m_ptr, m_col, i, b_col[q]))
                found[wf_atomic_add32(length, 1)] = b_col[q];
        }
        wf_group_barrier();
        u32 size = c_col ? 1U << (table_bits(length[0]) - 1) : 2;
        for (u32 run = 2, gap = 1; run <= size; run *= gap == 1 ? 2 : 1, gap = gap == 1 ? run / 2 : gap / 2) {
            order_pairs(found, size, run, gap);
            wf_group_barrier();
        }
        if (!c_col && wf_local_id() == 0) c_ptr[i] = length[0];
        for (u32 k = wf_local_id(); c_col && k < length[0]; k += GROUP)
            c_col[c_ptr[i] + k] = found[k];
        wf_group_barrier();
    }
}

/* Counts the columns under word w of the shared bitmap. Given `out`, it also writes them there; given
 * `clear`, it clears the global words that it reads. */
WF_FUNCTION u32 read_columns(u32 word, u32 w, OUTPUT(u32) fine, u32 fineness, OUTPUT(u32) out, bool clear) {
    if (!fine && !out) return wf_popcount32(word);
    u32 count = 0;
    for (; word; word &= word - 1) {
        u32 mark = w * 32 + wf_trailing_zeros32(word);
        if (!fine) out[count++] = mark;
        for (u32 f = mark * fineness; fine && f < (mark + 1) * fineness; f++) {
            for (u32 rest = fine[f]; rest; rest &= rest - 1, count++)
                if (out) out[count] = f * 32 + wf_trailing_zeros32(rest);
            if (clear) fine[f] = 0;
        }
    }
    return count;
}

/* Marks columns in a shared bitmap. If they are too many for it, each group has one in `scratch`, which
 * starts and ends clear, and a shared bit tells that some of `fineness` words there are in use. */
WF_KERNEL pattern_dense(PATTERN_PARAMETERS, u32 words, OUTPUT(u32) scratch, u32 fineness) {
    WF_SHARED u32 marks[DENSE_WORDS];
    WF_SHARED u64 room[SCAN_ROOM];
    OUTPUT(u32) fine = scratch ? scratch + wf_group_id() * words * 32 * fineness : scratch;
    u32 me = wf_local_id(), span = (words + GROUP - 1) / GROUP;
    u32 first = me * span, end = (u32)lesser(first + span, words);
    for (u64 r = wf_group_id(); r < count; r += wf_group_count()) {
        u64 i = lists[list_start + r];
        for (u32 w = me; w < words; w += GROUP)
            marks[w] = 0;
        wf_group_barrier();
        EACH_PRODUCT(p, q, i, me, GROUP) {
            u32 j = b_col[q], mark = fine ? j / 32 / fineness : j;
            if (!fine || claim_bit(fine, j)) wf_atomic_or32(marks + mark / 32, 1U << (mark % 32));
        }
        wf_group_barrier();
        for (u64 e = m_ptr ? m_ptr[i] + me : 0; m_ptr && e < m_ptr[i + 1]; e += GROUP) {
            u32 w = m_col[e] / 32, others = ~(1U << (m_col[e] % 32));
            if (fine)
                wf_atomic_and32(fine + w, others);
            else
                wf_atomic_and32(marks + w, others);
        }
        wf_group_barrier();
        u64 mine = 0, length;
        for (u32 w = first; w < end; w++)
            mine += read_columns(marks[w], w, fine, fineness, NULL, !c_col);
        u64 before = group_scan(room, mine, &length);
        if (!c_col && me == 0) c_ptr[i] = length;
        for (u32 w = first; c_col && w < end; w++)
            before += read_columns(marks[w], w, fine, fineness, c_col + c_ptr[i] + before, true);
        wf_group_barrier();
    }
}

/* ---- Where B has every entry, a row of the product has all `width` or none. ---- */

WF_KERNEL complete_lengths(u64 nrows, u64 width, INPUT(u64) a_ptr, OUTPUT(u64) lengths) {
    EACH(i, nrows)
        lengths[i] = a_ptr[i] < a_ptr[i + 1] ? width : 0;
}

WF_KERNEL complete_columns(u64 n, u64 width, OUTPUT(u32) c_col) {
    EACH(e, n)
        c_col[e] = (u32)e % (u32)width;
}
