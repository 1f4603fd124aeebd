/* The values of A B, once its pattern is known. A is a block of rows from a_first on, c_val starts as the
 * monoid's seed, and the sum fits an atomic word. A term whose column a mask has kept out of the pattern is
 * not formed. */

#define SUM_PARAMETERS                                                                                   \
    u64 count, INPUT(u32) lists, u64 list_start, PRODUCT_PARAMETERS, INPUT(u64) c_ptr, INPUT(u32) c_col, \
        u64 a_first, FACTOR_PARAMETERS, OUTPUT(u8) c_val

/* Shared room for n sums. */
#define SUM_WORDS(n) (SUM_SIZE <= 8 ? (n)*SUM_SIZE / 8 : 1)

/* The last of n sorted shared columns that is at most j. */
WF_FUNCTION u32 place_of(WF_LOCAL const u32 *columns, u32 n, u32 j) {
    u32 low = 0;
    for (; n > 1; n -= n / 2)
        if (columns[low + n / 2] <= j) low += n / 2;
    return low;
}

FOLDED void set_shared(WF_LOCAL u64 *sums, u32 k, u64 word) {
    if (SUM_SIZE == 8) sums[k] = word;
    if (SUM_SIZE == 4) ((WF_LOCAL u32 *)sums)[k] = (u32)word;
    for (u32 b = 0; SUM_SIZE < 4 && b < SUM_SIZE; b++)
        ((WF_LOCAL u8 *)sums)[k * SUM_SIZE + b] = (u8)(word >> 8 * b);
}

FOLDED u64 get_shared(WF_LOCAL const u64 *sums, u32 k) {
    if (SUM_SIZE >= 8) return sums[k];
    u32 word = ((WF_LOCAL const u32 *)sums)[k * SUM_SIZE / 4] >> (k * SUM_SIZE % 4 * 8);
    return word & ~0U >> (32 - 8 * lesser(SUM_SIZE, 4));
}

/* Floating-point terms are added in the order of A's entries, so that sums round as the CPU's do, and alike
 * in every run. Programs that break ties between sums, as clusterings do, count on that. */
#define ORDER_MATTERS (IS_FLOAT(SUM_TYPE) && (CODE_OF(ADD) == OP_PLUS || CODE_OF(ADD) == OP_TIMES))

/* One multiplication for each thread, as EACH_PRODUCT deals them, but all threads go round together. */
typedef struct {
    u64 next, end;   /* the multiplications that are left */
    u64 first, last; /* the entries of A that the batch spans, if the order matters */
    u64 p, q;        /* this thread's factors; one that is not busy repeats the row's last */
    bool busy;
} batch;

FOLDED batch no_batch(INPUT(u64) a_ptr, INPUT(u64) work, u64 i) {
    batch b = {work[a_ptr[i]], work[a_ptr[i + 1]], a_ptr[i], a_ptr[i], a_ptr[i], 0, false};
    return b;
}

FOLDED batch next_batch(batch b, PRODUCT_PARAMETERS, u64 i, u32 thread, u32 threads) {
    u64 t = lesser(b.next + thread, b.end - 1);
    b.busy = b.next + thread < b.end;
    b.p = next_owner(work, b.p, a_ptr[i + 1], t);
    b.q = b_ptr[a_col[b.p]] + (t - work[b.p]);
    b.next = lesser(b.next + threads, b.end);
    b.first = b.last;
    if (ORDER_MATTERS) b.last = next_owner(work, b.last, a_ptr[i + 1], b.next - 1);
    return b;
}

/* The terms of one entry of A fall in distinct columns, so they share a turn. */
#define ADD_IN_TURN(b, wanted, barrier, addition)                                \
    for (u64 turn = (b).first; turn <= (b).last; turn++) {                       \
        if ((b).busy && (wanted) && (!ORDER_MATTERS || turn == (b).p)) addition; \
        if (ORDER_MATTERS) barrier();                                            \
    }

WF_TEAM_KERNEL sum_by_team(SUM_PARAMETERS) {
    WF_TEAM_SHARED(u32, columns, TEAM_PRODUCTS);
    WF_TEAM_SHARED(u64, sums, SUM_WORDS(TEAM_PRODUCTS));
    EACH_BY_TEAM(r, count) {
        u64 i = lists[list_start + r], start = c_ptr[i];
        u32 length = (u32)(c_ptr[i + 1] - start);
        for (u32 k = wf_lane(); k < length; k += WF_LANES) {
            columns[k] = c_col[start + k];
            set_shared(sums, k, load_bytes(c_val, SUM_SIZE, start + k));
        }
        wf_team_barrier();
        for (batch b = no_batch(a_ptr, work, i); length && b.next < b.end;) {
            b = next_batch(b, a_ptr, a_col, b_ptr, b_col, work, i, wf_lane(), WF_LANES);
            u32 j = b_col[b.q], k = place_of(columns, length, j);
            bool wanted = columns[k] == j;
            value t = wanted ? term(FACTORS, b.p, b.q, a_first + i, a_col[b.p], j) : value_of(0);
            ADD_IN_TURN(b, wanted, wf_team_barrier, add_to_shared((WF_LOCAL u8 *)sums, k, t))
        }
        wf_team_barrier();
        for (u32 k = wf_lane(); k < length; k += WF_LANES)
            store_bytes(c_val, SUM_SIZE, start + k, get_shared(sums, k));
        wf_team_barrier();
    }
}

/* A row that fits is summed in shared memory. A longer one is summed in place, and shared memory holds every
 * `stride`-th of its columns, to start the search from. Narrow sums of two rows may share an atomic word, so
 * the two kinds of row take a launch each. */
WF_KERNEL sum_by_group(SUM_PARAMETERS, u32 in_place, OUTPUT(u32) paths) {
    WF_SHARED u32 columns[GROUP_PRODUCTS];
    WF_SHARED u64 sums[SUM_WORDS(GROUP_PRODUCTS)];
    for (u64 r = wf_group_id(); r < count; r += wf_group_count()) {
        u64 i = lists[list_start + r], start = c_ptr[i], end = c_ptr[i + 1];
        u32 stride = (u32)((end - start + GROUP_PRODUCTS - 1) / GROUP_PRODUCTS);
        u32 held = stride && (stride > 1) == (in_place != 0) ? (u32)((end - start + stride - 1) / stride) : 0;
        for (u32 k = wf_local_id(); k < held; k += GROUP) {
            columns[k] = c_col[start + (u64)k * stride];
            if (!in_place) set_shared(sums, k, load_bytes(c_val, SUM_SIZE, start + k));
        }
        wf_group_barrier();
        for (batch b = no_batch(a_ptr, work, i); held && b.next < b.end;) {
            b = next_batch(b, a_ptr, a_col, b_ptr, b_col, work, i, wf_local_id(), GROUP);
            u32 j = b_col[b.q], k = place_of(columns, held, j);
            u64 near = start + (u64)k * stride,
                e = in_place ? lower_bound(c_col, near, lesser(near + stride, end), j) : near;
            bool wanted = in_place ? e < end && c_col[e] == j : columns[k] == j;
            value t = wanted ? term(FACTORS, b.p, b.q, a_first + i, a_col[b.p], j) : value_of(0);
            ADD_IN_TURN(b, wanted, wf_group_barrier,
                        (in_place ? add_to_global(c_val, e, t) : add_to_shared((WF_LOCAL u8 *)sums, k, t)))
        }
        wf_group_barrier();
        for (u32 k = wf_local_id(); !in_place && k < held; k += GROUP)
            store_bytes(c_val, SUM_SIZE, start + k, get_shared(sums, k));
        if (held && wf_local_id() == 0) note_paths(paths, in_place ? PATH_SUM_GLOBAL : PATH_SUM_SHARED);
        wf_group_barrier();
    }
}

#define MASKED_SPAN 1024 /* the consecutive multiplications that a team takes at a time */

/* The masked product by rows: each term looks its column up in the mask's row, and is added there if it is
 * found. `hits` starts clear, and without z_val only it is formed. */
WF_TEAM_KERNEL masked_rows(u64 nrows, PRODUCT_PARAMETERS, INPUT(u64) m_ptr, INPUT(u32) m_col,
                           FACTOR_PARAMETERS, OUTPUT(u8) z_val, OUTPUT(u32) hits) {
    u64 entries = a_ptr[nrows], products = work[entries], p = 0, i = 0;
    EACH_BY_TEAM(span, (products + MASKED_SPAN - 1) / MASKED_SPAN) {
        for (u64 t = span * MASKED_SPAN + wf_lane(); t < lesser((span + 1) * MASKED_SPAN, products);
             t += WF_LANES) {
            p = next_owner(work, p, entries, t);
            i = next_owner(a_ptr, i, nrows, p);
            u64 q = b_ptr[a_col[p]] + (t - work[p]), e = lower_bound(m_col, m_ptr[i], m_ptr[i + 1], b_col[q]);
            if (e == m_ptr[i + 1] || m_col[e] != b_col[q]) continue;
            claim_contested_bit(hits, e);
            if (z_val) add_to_global(z_val, e, term(FACTORS, p, q, i, a_col[p], b_col[q]));
        }
    }
}

#define COMPLETE_SLICE 64

/* A B, where B's values lie by position, in rows of `width`. A thread takes one column, and one slice of A's
 * entries whatever their rows. Neighbours thus read neighbouring values of B, and only a row that meets
 * several slices needs atomic sums. C has `c_ptr` and complete rows, or else is a bitmap that starts clear.
 */
WF_KERNEL sum_complete(u64 threads, u64 nrows, u64 width, INPUT(u64) a_ptr, INPUT(u32) a_col, u64 a_first,
                       INPUT(u32) b_bits, INPUT(u64) c_ptr, FACTOR_PARAMETERS, OUTPUT(u8) c_val,
                       OUTPUT(u32) c_bits) {
    EACH(t, threads) {
        u64 j = t % width, p = t / width * COMPLETE_SLICE, end = lesser(p + COMPLETE_SLICE, a_ptr[nrows]);
        for (u64 i = owner_of(a_ptr, 0, nrows, p); p < end;) {
            i = next_owner(a_ptr, i, nrows, p);
            bool is_whole = p == a_ptr[i] && a_ptr[i + 1] <= end;
            partial sum = no_terms();
            for (u64 row_end = lesser(a_ptr[i + 1], end); p < row_end; p++) {
                u64 q = a_col[p] * width + j;
                if (has_bit(b_bits, q))
                    sum = add_term(ADD, sum, term(FACTORS, p, q, a_first + i, a_col[p], j));
            }
            u64 place = (c_ptr ? c_ptr[i] : i * width) + j;
            if (sum.present && c_bits) claim_bit(c_bits, place);
            if (!sum.present || !c_val) continue;
            if (is_whole && SUM_SIZE >= 4) /* a narrower sum's atomics take in its neighbours */
                store(c_val, SUM_FORMAT, place, SUM_TYPE, sum.total);
            else
                add_to_global(c_val, place, sum.total);
        }
    }
}
