/* The pattern of the long rows of A B, by a bitmap for each. split.cl says how groups share them. */

#define SPLIT_WORDS (SPLIT_BYTES / 4)

/* The number of parts of each row: for its values, given c_ptr, and otherwise for its bitmap. */
WF_KERNEL count_parts(u64 count, INPUT(u32) lists, u64 list_start, INPUT(u64) a_ptr, INPUT(u64) work,
                      INPUT(u64) c_ptr, u64 words, u32 room, u64 share, OUTPUT(u64) parts) {
    EACH(r, count) {
        u64 i = lists[list_start + r];
        row_cut cut = cut_row(a_ptr, work, i, c_ptr ? c_ptr[i + 1] - c_ptr[i] : words, room, share);
        parts[r] = (u64)cut.tiles * cut.slices;
    }
}

/* Sets the bits of `index`, which starts clear. */
WF_KERNEL mark_split(SPLIT_PARAMETERS, OUTPUT(u32) index) {
    WF_SHARED u32 marks[SPLIT_WORDS];
    WF_SHARED piece_list pieces;
    EACH_BY_GROUP(part, parts[count]) {
        u64 r = owner_of(parts, 0, count, part), i = lists[list_start + r];
        row_cut cut = cut_row(a_ptr, work, i, words, SPLIT_WORDS, share);
        u32 tile = (u32)((part - parts[r]) % cut.tiles), slice = (u32)((part - parts[r]) / cut.tiles);
        u32 each = (u32)parts_of(words, cut.tiles), first = tile * each;
        u32 held = cut.direct ? 0 : (u32)lesser(each, words - first);
        u32 high = tile + 1 < cut.tiles ? 32 * (first + each) : NONE;
        OUTPUT(u32) row = index + 2 * r * words;
        for (u32 w = wf_local_id(); w < held; w += GROUP)
            marks[w] = 0;
        u64 end = slice_start(a_ptr, work, i, slice + 1, cut.slices);
        for (u64 base = slice_start(a_ptr, work, i, slice, cut.slices); base < end; base += GROUP) {
            piece x;
            list_pieces(&pieces, a_col, b_ptr, b_col, base, end, 32 * first, high);
            EACH_IN_PIECES(x, &pieces) {
                u32 j = b_col[x.q];
                if (cut.direct)
                    claim_contested_bit(row + 2 * (u64)(j / 32), j % 32);
                else
                    wf_atomic_or32(marks + (j / 32 - first), 1U << (j % 32));
            }
        }
        wf_group_barrier();
        for (u32 w = wf_local_id(); w < held; w += GROUP)
            if (marks[w]) wf_atomic_or32(row + 2 * (u64)(first + w), marks[w]);
    }
}

/* Clears the bits of a sorted mask, if there is one. Then it completes `index`, and writes the rows' lengths.
 */
WF_KERNEL rank_split(u64 count, INPUT(u32) lists, u64 list_start, u64 words, INPUT(u64) m_ptr,
                     INPUT(u32) m_col, OUTPUT(u32) index, OUTPUT(u64) lengths) {
    WF_SHARED u64 room[SCAN_ROOM];
    EACH_BY_GROUP(r, count) {
        u64 i = lists[list_start + r], length = 0, all;
        OUTPUT(u32) row = index + 2 * r * words;
        for (u64 e = m_ptr ? m_ptr[i] + wf_local_id() : 0; m_ptr && e < m_ptr[i + 1]; e += GROUP)
            wf_atomic_and32(row + 2 * (u64)(m_col[e] / 32), ~(1U << (m_col[e] % 32)));
        wf_group_barrier();
        for (u64 base = 0; base < words; base += GROUP * SCAN_RUN) {
            u64 first = base + wf_local_id() * SCAN_RUN, end = lesser(first + SCAN_RUN, words), mine = 0;
            for (u64 w = first; w < end; w++)
                mine += wf_popcount32(row[2 * w]);
            u64 before = length + group_scan(room, mine, &all);
            for (u64 w = first; w < end; before += wf_popcount32(row[2 * w]), w++)
                row[2 * w + 1] = (u32)before;
            length += all;
        }
        if (wf_local_id() == 0) lengths[i] = length;
    }
}

WF_KERNEL list_split(u64 count, INPUT(u32) lists, u64 list_start, u64 words, INPUT(u64) index,
                     INPUT(u64) c_ptr, OUTPUT(u32) c_col) {
    EACH(w, count * words) {
        u64 place = c_ptr[lists[list_start + w / words]] + (index[w] >> 32);
        u32 first = (u32)(w % words * 32);
        for (u32 rest = (u32)index[w]; rest; rest &= rest - 1)
            c_col[place++] = first + wf_trailing_zeros32(rest);
    }
}
