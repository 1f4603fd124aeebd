/* Extending a table of tuples by one place. A tuple's candidates are its shortest linked row, up to its
 * limit. They are numbered through the whole table, and a thread takes one, so the work is even whatever the
 * degrees. */

/* Link j is the matrix whose row tuple[j] the new index must be in, if `linked` has bit j. */
#define JOIN_LINK(j) INPUT(u64) ptr##j, INPUT(u32) col##j
#define OF_PLACE(name, j) \
    (j == 0   ? name##0   \
     : j == 1 ? name##1   \
     : j == 2 ? name##2   \
     : j == 3 ? name##3   \
     : j == 4 ? name##4   \
     : j == 5 ? name##5   \
              : name##6)
#define JOIN_PARAMETERS                                                                           \
    u64 count, u32 place, INPUT(u32) tuples, u32 linked, u32 differs, JOIN_LINK(0), JOIN_LINK(1), \
        JOIN_LINK(2), JOIN_LINK(3), JOIN_LINK(4), JOIN_LINK(5), JOIN_LINK(6)

WF_FUNCTION bool is_in_row(INPUT(u32) col, u64 start, u64 end, u32 x) {
    u64 p = lower_bound(col, start, end, x);
    return p < end && col[p] == x;
}

/* Whether x is at one of a set of the tuple's places. */
WF_FUNCTION bool is_at(INPUT(u32) tuple, u32 places, u32 x) {
    bool found = false;
    for (; places; places &= places - 1)
        found |= tuple[wf_trailing_zeros32(places)] == x;
    return found;
}

/* Gives each tuple's number of candidates, and the link that has them. With no link they are all n indices.
 * If `exact`, there is one link, and the candidates that `differs` bars are not counted. */
WF_KERNEL count_candidates(JOIN_PARAMETERS, u32 n, u32 below, u32 exact, OUTPUT(u64) lengths,
                           OUTPUT(u8) sources) {
    EACH(t, count) {
        INPUT(u32) tuple = tuples + t * place;
        u32 limit = n, source = 0;
        for (u32 rest = below; rest; rest &= rest - 1)
            limit = (u32)lesser(limit, tuple[wf_trailing_zeros32(rest)]);
        u64 shortest = linked ? ~(u64)0 : n;
        for (u32 rest = linked; rest; rest &= rest - 1) {
            u32 j = wf_trailing_zeros32(rest);
            u64 start = OF_PLACE(ptr, j)[tuple[j]], end = OF_PLACE(ptr, j)[tuple[j] + 1];
            if (below) end = lower_bound(OF_PLACE(col, j), start, end, limit);
            u64 length = end - start;
            for (u32 barred = exact ? differs : 0; barred; barred &= barred - 1) {
                u32 x = tuple[wf_trailing_zeros32(barred)];
                length -=
                    !is_at(tuple, barred & (barred - 1), x) && is_in_row(OF_PLACE(col, j), start, end, x);
            }
            if (length < shortest) shortest = length, source = j;
        }
        lengths[t] = shortest;
        sources[t] = (u8)source;
    }
}

/* Tries n candidates from number `first` on. Notes each one's tuple and index, and marks those that pass. */
WF_TEAM_KERNEL try_candidates(JOIN_PARAMETERS, INPUT(u64) starts, INPUT(u8) sources, INPUT(u32) domain,
                              u64 first, u64 n, OUTPUT(u32) owners, OUTPUT(u32) indices, OUTPUT(u32) passed) {
    WF_TEAM(team);
    EACH_BY_TEAM(w, words_for(n)) {
        u64 c = w * 32 + wf_lane();
        bool passes = c < n;
        if (passes) {
            u64 t = owner_of(starts, 0, count, first + c), offset = first + c - starts[t];
            INPUT(u32) tuple = tuples + t * place;
            u32 source = sources[t];
            u32 x =
                linked ? OF_PLACE(col, source)[OF_PLACE(ptr, source)[tuple[source]] + offset] : (u32)offset;
            passes = has_bit(domain, x) && !is_at(tuple, differs, x);
            for (u32 rest = linked & ~(1U << source); passes && rest; rest &= rest - 1) {
                u32 j = wf_trailing_zeros32(rest);
                passes = is_in_row(OF_PLACE(col, j), OF_PLACE(ptr, j)[tuple[j]],
                                   OF_PLACE(ptr, j)[tuple[j] + 1], x);
            }
            if (passes && owners) owners[c] = (u32)t, indices[c] = x;
        }
        u32 word = wf_team_ballot(team, passes);
        if (wf_lane() == 0) passed[w] = word;
    }
}

WF_KERNEL extend_tuples(u64 n, u32 place, INPUT(u32) tuples, INPUT(u32) owners, INPUT(u32) indices,
                        INPUT(u32) passed, INPUT(u64) ranks, OUTPUT(u32) longer) {
    EACH(c, n) {
        if (!has_bit(passed, c)) continue;
        OUTPUT(u32) to = longer + rank_of(passed, ranks, c) * (place + 1);
        for (u32 j = 0; j < place; j++)
            to[j] = tuples[(u64)owners[c] * place + j];
        to[place] = indices[c];
    }
}
