/* The masked product: for each entry (i,j) of the mask, the dot product of A(i,:) and B(j,:), both sorted. */

/* Two lists, as ranges of A's and B's entries, and their true rows. */
typedef struct {
    u32 a, a_length, b, b_length, i, j;
} list_pair;

FOLDED partial merge_lists(INPUT(u32) a_col, INPUT(u32) b_col, FACTOR_PARAMETERS, list_pair pair,
                           partial sum) {
    u32 p = pair.a, q = pair.b;
    while (p < pair.a + pair.a_length && q < pair.b + pair.b_length && !is_final(sum)) {
        u32 ka = a_col[p], kb = b_col[q];
        if (ka == kb) sum = add_term(ADD, sum, term(FACTORS, p, q, pair.i, ka, pair.j));
        p += ka <= kb;
        q += kb <= ka;
    }
    return sum;
}

/* Looks up every `step`-th entry of the shorter list, from the `skip`-th on, in the longer. */
FOLDED partial search_lists(INPUT(u32) a_col, INPUT(u32) b_col, FACTOR_PARAMETERS, list_pair pair, u32 skip,
                            u32 step, partial sum) {
    bool a_leads = pair.a_length <= pair.b_length;
    INPUT(u32) few = a_leads ? a_col : b_col;
    INPUT(u32) many = a_leads ? b_col : a_col;
    u64 p = a_leads ? pair.a : pair.b, p_end = p + (a_leads ? pair.a_length : pair.b_length);
    u64 q = a_leads ? pair.b : pair.a, q_end = q + (a_leads ? pair.b_length : pair.a_length);
    for (p += skip; p < p_end && !is_final(sum); p += step) {
        q = lower_bound(many, q, q_end, few[p]);
        if (q < q_end && many[q] == few[p])
            sum = add_term(ADD, sum, term(FACTORS, a_leads ? p : q, a_leads ? q : p, pair.i, few[p], pair.j));
    }
    return sum;
}

/* The same where the longer list has all `inner` columns, so that each lies at its own place. */
FOLDED partial index_lists(INPUT(u32) a_col, INPUT(u32) b_col, FACTOR_PARAMETERS, list_pair pair, u32 inner,
                           u32 skip, u32 step, partial sum) {
    bool a_leads = pair.a_length <= pair.b_length;
    u32 length = a_leads ? pair.a_length : pair.b_length;
    for (u32 t = skip; t < length && !is_final(sum); t += step) {
        u32 k = length == inner ? t : a_leads ? a_col[pair.a + t] : b_col[pair.b + t];
        sum = add_term(
            ADD, sum,
            term(FACTORS, pair.a + (a_leads ? t : k), pair.b + (a_leads ? k : t), pair.i, k, pair.j));
    }
    return sum;
}

WF_FUNCTION bool has_complete_list(list_pair pair, u32 inner) {
    return pair.a_length == inner || pair.b_length == inner;
}

/* Looks up this lane's share of B's list in the table of A's. */
FOLDED partial probe_table(WF_LOCAL const u32 *table, WF_LOCAL const u16 *places, INPUT(u32) b_col,
                           FACTOR_PARAMETERS, list_pair pair, partial sum) {
    u32 bits = table_bits(pair.a_length);
    for (u64 q = (u64)pair.b + wf_lane(); q < pair.b + pair.b_length && !is_final(sum); q += WF_LANES) {
        u32 k = b_col[q], slot = first_slot(k, bits);
        while (table[slot] != k && table[slot] != NONE)
            slot = (slot + 1) & ((1U << bits) - 1);
        if (table[slot] == k)
            sum =
                add_term(ADD, sum, term(FACTORS, READS_X ? pair.a + places[slot] : 0, q, pair.i, k, pair.j));
    }
    return sum;
}

/* The columns that two heads share: a word at a time, unless one head has fewer entries than that takes. */
WF_FUNCTION u32 count_heads(INPUT(u64) x, INPUT(u64) y, u64 x_head, u64 y_head, INPUT(u32) a_col,
                            INPUT(u32) b_col, u32 last, list_pair pair, u32 *taken) {
    bool a_leads = HEAD_ENTRIES(x_head) <= HEAD_ENTRIES(y_head);
    u32 words = (u32)lesser(HEAD_WORDS(x_head), HEAD_WORDS(y_head)), count = 0;
    u32 entries = HEAD_ENTRIES(a_leads ? x_head : y_head);
    if (words) *taken |= words <= entries ? PATH_BITS_AND : PATH_BITS_PROBE;
    if (words <= entries) {
        for (u32 w = 0; w < words; w++)
            count += wf_popcount64(x[w] & y[w]);
        return count;
    }
    for (u32 h = 0; h < entries; h++) {
        u32 bit = a_leads ? head_bit(a_col, pair.a, pair.a_length, last, h)
                          : head_bit(b_col, pair.b, pair.b_length, last, h);
        if (bit / 64 >= words) break;
        count += (a_leads ? y : x)[bit / 64] >> (bit % 64) & 1;
    }
    return count;
}

/* Counts what the pair's bit rows x and y share, and leaves it the tails of its lists. */
WF_FUNCTION u32 take_heads(INPUT(u64) x, INPUT(u64) y, INPUT(u32) a_col, INPUT(u32) b_col, u32 last,
                           list_pair *pair, u32 *taken) {
    u64 x_head = x[0], y_head = y[0];
    u32 count = count_heads(x + 1, y + 1, x_head, y_head, a_col, b_col, last, *pair, taken);
    if (!last) pair->a += HEAD_ENTRIES(x_head), pair->b += HEAD_ENTRIES(y_head);
    pair->a_length -= HEAD_ENTRIES(x_head), pair->b_length -= HEAD_ENTRIES(y_head);
    return count;
}

#define DOT_RUN \
    8 /* the most consecutive words of the mask that a team takes, so that a row's table serves again */

/* A team takes 32 entries of the mask at a time. Each lane does its own pair of lists if that is short, and
 * then all lanes share each long one, keeping A's table while the row lasts. With bit rows all terms are
 * equal, and the lists are only the rows' tails.
 *
 * The mask and A are blocks of rows from a_first on, and B one of b_rows rows from b_first on. z has a place
 * for each entry of the mask; if `fused`, one for each lane of `teams` teams, with the sum of all it met. */
WF_TEAM_KERNEL masked_dot(u64 n, u64 teams, u32 fused, u64 nrows, INPUT(u64) m_ptr, INPUT(u32) m_col,
                          INPUT(u64) a_ptr, INPUT(u32) a_col, u64 a_first, INPUT(u64) b_ptr, INPUT(u32) b_col,
                          u64 b_first, u64 b_rows, u32 inner, INPUT(u64) a_bits, INPUT(u64) b_bits, u32 width,
                          u32 last, FACTOR_PARAMETERS, OUTPUT(u8) z_val, OUTPUT(u32) z_bits,
                          OUTPUT(u32) paths) {
    WF_TEAM(team);
    WF_TEAM_SHARED(value, slots, WF_LANES);
    WF_TEAM_SHARED(list_pair, pairs, WF_LANES);
    WF_TEAM_SHARED(u32, table, 2 * HASH_KEYS);
    WF_TEAM_SHARED(u16, places, READS_X ? 2 * HASH_KEYS : 1);
    partial sum = no_terms();
    u32 taken = 0, hashed_row = NONE;
    u64 run = lesser(words_for(n) / teams, DOT_RUN), next;
    for (u64 w = wf_team_id() * run; wf_team_id() < teams && w < words_for(n); w = next) {
        next = (w + 1) % run ? w + 1 : w + 1 + (teams - 1) * run;
        u64 e = w * 32 + wf_lane();
        list_pair mine = {0, 0, 0, 0, 0, 0};
        u32 in_heads = 0;
        if (e < n && m_col[e] - b_first < b_rows) {
            u64 i = owner_of(m_ptr, 0, nrows, e), j = m_col[e] - b_first;
            mine.a = (u32)a_ptr[i], mine.a_length = (u32)(a_ptr[i + 1] - a_ptr[i]),
            mine.i = (u32)(a_first + i);
            mine.b = (u32)b_ptr[j], mine.b_length = (u32)(b_ptr[j + 1] - b_ptr[j]), mine.j = m_col[e];
            if (!POSITIONAL && width)
                in_heads = take_heads(a_bits + i * (1 + width), b_bits + j * (1 + width), a_col, b_col, last,
                                      &mine, &taken);
        }
        if (!fused) sum = no_terms();
        if (in_heads) sum = add_copies(sum, term(FACTORS, 0, 0, 0, 0, 0), in_heads);
        u32 shorter = (u32)lesser(mine.a_length, mine.b_length);
        bool by_index = has_complete_list(mine, inner), is_short = mine.a_length + mine.b_length <= LANE_PAIR;
        bool is_long = by_index ? shorter >= WF_LANES : !is_short && shorter > LANE_LIST;
        if (by_index && !is_long)
            sum = index_lists(a_col, b_col, FACTORS, mine, inner, 0, 1, sum);
        else if (is_short && !is_long)
            sum = merge_lists(a_col, b_col, FACTORS, mine, sum);
        else if (!is_long)
            sum = search_lists(a_col, b_col, FACTORS, mine, 0, 1, sum);
        if (shorter && !is_long)
            taken |= by_index ? PATH_DOT_INDEX : is_short ? PATH_DOT_MERGE : PATH_DOT_SEARCH;
        pairs[wf_lane()] = mine;
        wf_team_barrier();
        for (u32 rest = wf_team_ballot(team, is_long); rest; rest &= rest - 1) {
            u32 owner = wf_trailing_zeros32(rest);
            list_pair pair = pairs[owner];
            bool indexes = has_complete_list(pair, inner);
            bool hashes =
                !indexes && pair.a_length <= HASH_KEYS && pair.b_length <= HASH_SKEW * pair.a_length;
            u32 keys = hashes && pair.i != hashed_row ? pair.a_length : 0;
            for (u32 slot = wf_lane(); keys && slot < 1U << table_bits(keys); slot += WF_LANES)
                table[slot] = NONE;
            wf_team_barrier();
            for (u32 k = wf_lane(); k < keys; k += WF_LANES) {
                u32 slot = insert_key(table, table_bits(keys), a_col[pair.a + k]);
                if (READS_X) places[slot] = (u16)k;
            }
            wf_team_barrier();
            if (hashes) hashed_row = pair.i;
            taken |= indexes ? PATH_DOT_TEAM_INDEX : hashes ? PATH_DOT_TEAM_HASH : PATH_DOT_TEAM_SEARCH;
            partial share = fused ? sum : no_terms();
            share = indexes  ? index_lists(a_col, b_col, FACTORS, pair, inner, wf_lane(), WF_LANES, share)
                    : hashes ? probe_table(table, places, b_col, FACTORS, pair, share)
                             : search_lists(a_col, b_col, FACTORS, pair, wf_lane(), WF_LANES, share);
            if (fused) sum = share, share.present = false;
            sum = gather_shares(team, slots, ADD, owner, sum, share);
        }
        u64 place = fused ? wf_team_id() : w;
        bool writes = !fused || next >= words_for(n);
        if (writes && sum.present && z_val)
            store(z_val, SUM_FORMAT, place * 32 + wf_lane(), SUM_TYPE, sum.total);
        u32 word = wf_team_ballot(team, sum.present);
        if (writes && wf_lane() == 0) z_bits[place] = word;
        wf_team_barrier();
    }
    note_paths(paths, taken);
}
