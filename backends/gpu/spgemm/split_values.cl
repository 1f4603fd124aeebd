/* The values of the long rows of A B. split.cl says how groups share them. A tile is a run of the row's own
 * entries, so it has no idle accumulators however sparse the row is, and `index` gives a term's place in it.
 */

#define SPLIT_SUMS (SPLIT_BYTES / (SUM_SIZE > 4 ? 8 : 4))

/* c_val starts as `seed`. */
WF_KERNEL sum_split(SPLIT_PARAMETERS, INPUT(u64) index, INPUT(u64) c_ptr, INPUT(u32) c_col, u64 a_first,
                    FACTOR_PARAMETERS, u64 seed, OUTPUT(u8) c_val, OUTPUT(u32) paths) {
    WF_SHARED u64 sums[SUM_WORDS(SPLIT_SUMS)];
    WF_SHARED piece_list pieces;
    EACH_BY_GROUP(part, parts[count]) {
        u64 r = owner_of(parts, 0, count, part), i = lists[list_start + r], start = c_ptr[i];
        u32 length = (u32)(c_ptr[i + 1] - start);
        row_cut cut = cut_row(a_ptr, work, i, length, SPLIT_SUMS, share);
        u32 tile = (u32)((part - parts[r]) % cut.tiles), slice = (u32)((part - parts[r]) / cut.tiles);
        u32 first = (u32)((u64)length * tile / cut.tiles), next = (u32)((u64)length * (tile + 1) / cut.tiles);
        u32 low = tile ? c_col[start + first] : 0, high = next < length ? c_col[start + next] : NONE;
        u32 held = cut.direct ? 0 : next - first;
        INPUT(u64) row = index + r * words;
        for (u32 k = wf_local_id(); k < held; k += GROUP)
            set_shared(sums, k, seed);
        u64 end = slice_start(a_ptr, work, i, slice + 1, cut.slices);
        for (u64 base = slice_start(a_ptr, work, i, slice, cut.slices); base < end; base += GROUP) {
            piece x;
            list_pieces(&pieces, a_col, b_ptr, b_col, base, end, low, high);
            EACH_IN_PIECES(x, &pieces) {
                u32 j = b_col[x.q], bit = 1U << (j % 32);
                u64 word = row[j / 32], p = base + x.owner;
                if (!(word & bit)) continue; /* the mask has it */
                u32 place = (u32)(word >> 32) + wf_popcount32(word & (bit - 1));
                value t = term(FACTORS, p, x.q, a_first + i, a_col[p], j);
                if (cut.direct)
                    add_to_global(c_val, start + place, t);
                else
                    add_to_shared((WF_LOCAL u8 *)sums, place - first, t);
            }
        }
        wf_group_barrier();
        /* Narrow sums share their atomic words with those of other tiles. */
        for (u32 k = wf_local_id(); k < held; k += GROUP) {
            u64 sum = wrap(SUM_TYPE, get_shared(sums, k));
            if (cut.slices == 1 && SUM_SIZE >= 4)
                store_bytes(c_val, SUM_SIZE, start + first + k, sum);
            else if (sum != wrap(SUM_TYPE, seed))
                add_to_global(c_val, start + first + k, value_of(sum));
        }
        if (wf_local_id() == 0)
            note_paths(paths, (cut.tiles > 1 ? PATH_SPLIT_TILES : 0) |
                                  (cut.slices > 1 ? PATH_SPLIT_SLICES : 0) |
                                  (cut.direct ? PATH_SPLIT_DIRECT : 0));
        wf_group_barrier();
    }
}
