/* Several element-wise steps over vectors of one length, in one launch. A thread has the same positions in
 * every step, so it reads only what it wrote itself, and finds that in the cache.
 *
 * A link is a map, z = op(x, y) at the positions in `where`; an operand with no array is `fixed`. Or it
 * is a sum of x at those positions into z, and y is its workspace. The maps come first. */

#define CHAIN_RUN 4 /* the positions that a thread takes at once; as in runtime/chain.c */
#define CHAIN_TILE (GROUP * CHAIN_RUN)

#define LINK(k) \
    u64 how##k, u64 fixed##k, INPUT(u32) where##k, OUTPUT(u8) z##k, INPUT(u8) x##k, OUTPUT(u8) y##k
#define OF_LINK(name, k) \
    (k == 0 ? name##0 : k == 1 ? name##1 : k == 2 ? name##2 : k == 3 ? name##3 : k == 4 ? name##4 : name##5)

/* `how` is the operator, then a byte for the type of each of z, x and y, and then these flags. */
enum { X_IS_ISO = 56, Y_IS_ISO, IS_PLAIN_FP32, IS_PLAIN_FP64 };

FOLDED u32 format_in_link(u64 how, u32 array) {
    u32 type = (u8)(how >> (32 + 8 * array)), iso = array ? how >> (X_IS_ISO + array - 1) & 1 : 0;
    return type | SIZE_OF(type) << 8 | iso << 24;
}

/* The commonest maps are plain arithmetic, with one floating-point type throughout. They load a run before
 * they store any of it, so that a thread has enough reads in flight to fill the bus. */
FOLDED u64 arithmetic(u32 code, u32 type, u64 x, u64 y) {
    if (code == OP_ABS) return unary(OP_ABS, type, x);
    RETURN_IF_FLOAT(type, x, y,
                    code == OP_PLUS    ? a + b
                    : code == OP_MINUS ? a - b
                    : code == OP_TIMES ? a * b
                                       : a / b);
    return 0;
}

FOLDED void map_plainly(u32 type, u64 first, u64 how, u64 fixed, OUTPUT(u8) z, INPUT(u8) x, INPUT(u8) y) {
    u64 a[CHAIN_RUN], b[CHAIN_RUN];
    for (u32 r = 0; r < CHAIN_RUN; r++) {
        u64 p = first + r * GROUP;
        a[r] = x ? load_bytes(x, SIZE_OF(type), IS_ISO(format_in_link(how, 1)) ? 0 : p) : fixed;
        b[r] = y ? load_bytes(y, SIZE_OF(type), IS_ISO(format_in_link(how, 2)) ? 0 : p) : fixed;
    }
    for (u32 r = 0; r < CHAIN_RUN; r++)
        store_bytes(z, SIZE_OF(type), first + r * GROUP, arithmetic(CODE_OF((u32)how), type, a[r], b[r]));
}

FOLDED void map_link(u64 n, u64 tile, u64 how, u64 fixed, INPUT(u32) where, OUTPUT(u8) z, INPUT(u8) x,
                     INPUT(u8) y) {
    u64 first = tile * CHAIN_TILE + wf_local_id(), end = lesser((tile + 1) * CHAIN_TILE, n);
    bool whole = !where && end % CHAIN_TILE == 0;
    u32 op = (u32)how;
    if (whole && how >> IS_PLAIN_FP32 & 1) {
        map_plainly(T_FP32, first, how, fixed, z, x, y);
    } else if (whole && how >> IS_PLAIN_FP64 & 1) {
        map_plainly(T_FP64, first, how, fixed, z, x, y);
    } else {
        for (u64 p = first; p < end; p += GROUP) {
            if (!has_bit(where, p)) continue;
            u64 a = x ? load_word(x, format_in_link(how, 1), p, X_TYPE_OF(op)) : wrap(X_TYPE_OF(op), fixed);
            u64 b = y ? load_word(y, format_in_link(how, 2), p, Y_TYPE_OF(op)) : wrap(Y_TYPE_OF(op), fixed);
            store(z, format_in_link(how, 0), p, Z_TYPE_OF(op), operate(op, value_of(a), value_of(b)));
        }
    }
}

/* ---- Sums ---- */

/* A sum's workspace starts clear. It has the result's bitmap, the number of groups that have finished, and
 * two words for each group, with the halves of its share. Each word says by itself that it has been written,
 * so the last group can collect the shares by atomics alone, which is all that OpenCL orders between groups.
 * It adds them in a fixed order. */
enum { SUM_BITS, SUM_FINISHED, SUM_SHARES };
#define SHARE_WRITTEN ((u64)1 << 32)
#define SHARE_PRESENT ((u64)1 << 33)

FOLDED partial add_sums(u32 op, partial x, partial y) {
    u32 code = CODE_OF(op), type = Z_TYPE_OF(op);
    u64 a = x.total.word[0], b = y.total.word[0];
    u64 both = code == OP_PLUS && type == T_INT64  ? associative(OP_PLUS, T_INT64, a, b)
               : code == OP_PLUS && type == T_FP64 ? associative(OP_PLUS, T_FP64, a, b)
                                                   : associative(code, type, a, b);
    x.total.word[0] = !y.present ? a : x.present ? both : b;
    x.present |= y.present;
    return x;
}

/* Gives thread 0 the sum of the first `count` threads' shares. All threads call it together. */
#ifdef WF_SUBGROUP
FOLDED partial sum_of_lanes(u32 op, partial sum, u32 count) {
    u32 lanes = wf_team_ballot(WF_SUBGROUP, sum.present) >> wf_lane();
    for (u32 step = 1; step < count; step *= 2) {
        partial above;
        above.total =
            value_of(wf_team_broadcast64(WF_SUBGROUP, sum.total.word[0], (wf_lane() + step) % WF_LANES));
        above.present = (lanes >> step & ((1U << step) - 1)) != 0;
        sum = add_sums(op, sum, above);
    }
    return sum;
}

FOLDED partial sum_in_group(WF_LOCAL partial *slots, u32 op, partial sum, u32 count) {
    u32 me = wf_local_id(), runs = (u32)parts_of(count, WF_LANES);
    sum = sum_of_lanes(op, sum, (u32)lesser(count, WF_LANES));
    if (wf_lane() == 0) slots[me / WF_LANES] = sum;
    wf_group_barrier();
    return me < WF_LANES ? sum_of_lanes(op, me < runs ? slots[me] : no_terms(), runs) : sum;
}
#else
FOLDED partial sum_in_group(WF_LOCAL partial *slots, u32 op, partial sum, u32 count) {
    u32 me = wf_local_id();
    for (u32 left = count; left > 1; left = (left + 1) / 2) {
        if (me >= (left + 1) / 2 && me < left) slots[me] = sum;
        wf_group_barrier();
        if (me < left / 2) sum = add_sums(op, sum, slots[me + (left + 1) / 2]);
    }
    return sum;
}
#endif

FOLDED partial sum_of_thread(u64 n, u64 how, INPUT(u32) where, INPUT(u8) x) {
    u32 op = (u32)how, format = format_in_link(how, 1);
    bool is_wide = TYPE_IN(format) == Z_TYPE_OF(op) && SIZE_IN(format) == 8 && !IS_ISO(format);
    partial sum = no_terms(), term;
    term.present = true;
    EACH_BY_GROUP(tile, parts_of(n, CHAIN_TILE))
        for (u64 p = tile * CHAIN_TILE + wf_local_id(); p < lesser((tile + 1) * CHAIN_TILE, n); p += GROUP) {
            if (!has_bit(where, p)) continue;
            term.total = value_of(is_wide ? load_bytes(x, 8, p) : load_word(x, format, p, Z_TYPE_OF(op)));
            sum = add_sums(op, sum, term);
        }
    return sum;
}

/* Tells whether this group is the last. It is counted with the words' old values, which are 0, so that the
 * count cannot be made before the share has arrived. */
WF_FUNCTION bool post_share(OUTPUT(u64) room, partial share) {
    u64 flags = SHARE_WRITTEN | (share.present ? SHARE_PRESENT : 0), total = share.total.word[0];
    OUTPUT(u64) mine = room + SUM_SHARES + 2 * wf_group_id();
    u64 old =
        wf_atomic_exchange64(mine, flags | (u32)total) | wf_atomic_exchange64(mine + 1, flags | total >> 32);
    return wf_atomic_add64(room + SUM_FINISHED, 1 + old) == wf_group_count() - 1;
}

/* Its group has posted it already, so this never waits for another group to make progress. */
WF_FUNCTION partial posted_share(OUTPUT(u64) room, u64 group) {
    u64 low, high;
    do {
        low = wf_atomic_load64(room + SUM_SHARES + 2 * group);
        high = wf_atomic_load64(room + SUM_SHARES + 2 * group + 1);
    } while (!(low & high & SHARE_WRITTEN));
    partial share;
    share.total = value_of(high << 32 | (u32)low), share.present = (low & SHARE_PRESENT) != 0;
    return share;
}

WF_KERNEL chain(u64 n, u32 maps, u32 links, LINK(0), LINK(1), LINK(2), LINK(3), LINK(4), LINK(5)) {
    WF_SHARED partial slots[GROUP];
    WF_SHARED u32 shares[1]; /* that this group is to collect */
    u32 me = wf_local_id();
    EACH_BY_GROUP(tile, maps ? parts_of(n, CHAIN_TILE) : 0)
        for (u32 k = 0; k < maps; k++)
            map_link(n, tile, OF_LINK(how, k), OF_LINK(fixed, k), OF_LINK(where, k), OF_LINK(z, k),
                     OF_LINK(x, k), OF_LINK(y, k));
    for (u32 k = maps; k < links; k++) {
        u64 how = OF_LINK(how, k);
        OUTPUT(u64) room = (OUTPUT(u64))OF_LINK(y, k);
        partial sum = sum_of_thread(n, how, OF_LINK(where, k), OF_LINK(x, k));
        sum = sum_in_group(slots, (u32)how, sum, (u32)lesser(n, GROUP));
        if (me == 0) shares[0] = post_share(room, sum) ? (u32)wf_group_count() : 0;
        wf_group_barrier();
        u32 count = shares[0];
        sum = no_terms();
        for (u32 group = me; group < count; group += GROUP)
            sum = add_sums((u32)how, sum, posted_share(room, group));
        sum = sum_in_group(slots, (u32)how, sum, (u32)lesser(count, GROUP));
        if (me == 0 && sum.present) {
            store_bytes(OF_LINK(z, k), SIZE_IN(format_in_link(how, 0)), 0, sum.total.word[0]);
            room[SUM_BITS] = 1;
        }
        wf_group_barrier();
    }
}
