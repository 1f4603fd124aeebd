/* A stable radix sort, from the lowest digit up (Merrill and Grimshaw, 2011). A pass takes the byte at
 * `shift` and has two launches, in which a group takes one tile of the keys and thread d looks after digit d.
 * The counts are kept for each tile and for each bundle of tiles, so that a group finds its places without a
 * scan. */

#define DIGITS 256
#define SORT_BUNDLE 32 /* tiles */
#define SORT_RUN 8     /* the most keys that a thread takes from a batch */
#define SORT_BATCH (GROUP * SORT_RUN)
#define SUBGROUPS (GROUP / WF_LANES)

/* The pass's counts for bundles start clear, at bundles[first_bundle]. */
WF_KERNEL sort_count(u64 n, u64 tile, u32 shift, INPUT(u64) keys, OUTPUT(u32) counts, OUTPUT(u32) bundles,
                     u64 first_bundle) {
    WF_SHARED u32 seen[DIGITS];
    u32 d = wf_local_id();
    EACH_BY_GROUP(t, parts_of(n, tile)) {
        seen[d] = 0;
        wf_group_barrier();
        for (u64 p = t * tile + d; p < lesser((t + 1) * tile, n); p += GROUP)
            wf_atomic_add32(seen + (keys[p] >> shift) % DIGITS, 1);
        wf_group_barrier();
        counts[t * DIGITS + d] = seen[d];
        wf_atomic_add32(bundles + (first_bundle + t / SORT_BUNDLE) * DIGITS + d, seen[d]);
    }
}

/* A batch is first put in order in shared memory, so that neighbouring threads store neighbouring keys. In
 * that, the threads of a subgroup that hold the same digit find each other in `peers`, and take consecutive
 * places. */
WF_KERNEL sort_move(u64 n, u64 tile, u32 shift, INPUT(u64) keys, INPUT(u32) tags, INPUT(u32) counts,
                    INPUT(u32) bundles, u64 first_bundle, OUTPUT(u64) new_keys, OUTPUT(u32) new_tags) {
    WF_SHARED u64 room[SCAN_ROOM];
    WF_SHARED u32 peers[SUBGROUPS * DIGITS];
    WF_SHARED u16 seen[SUBGROUPS * DIGITS];
    WF_SHARED u16 order[SORT_BATCH];
    WF_SHARED u32 offsets[DIGITS]; /* from a key's place in the ordered batch to its place in the output */
    u32 d = wf_local_id(), own = d / WF_LANES * DIGITS, me = 1U << d % WF_LANES;
    u32 run = (u32)lesser(tile / GROUP, SORT_RUN), first_mine = d / WF_LANES * WF_LANES * run + d % WF_LANES;
    u64 tiles = parts_of(n, tile), unused;
    EACH_BY_GROUP(t, tiles) {
        u32 next = 0, everywhere = 0;
        for (u64 b = 0; b < parts_of(tiles, SORT_BUNDLE); b++) {
            u32 count = bundles[(first_bundle + b) * DIGITS + d];
            everywhere += count;
            next += b < t / SORT_BUNDLE ? count : 0;
        }
        for (u64 earlier = t / SORT_BUNDLE * SORT_BUNDLE; earlier < t; earlier++)
            next += counts[earlier * DIGITS + d];
        next += (u32)group_scan(room, everywhere, &unused);
        for (u64 base = t * tile; base < lesser((t + 1) * tile, n); base += SORT_BATCH) {
            u32 size = (u32)lesser(n - base, run * GROUP);
            u32 held[SORT_RUN]; /* digit << 16 | place among its like */
            for (u32 s = 0; s < SUBGROUPS; s++)
                peers[s * DIGITS + d] = 0, seen[s * DIGITS + d] = 0;
            wf_group_barrier();
            for (u32 r = 0; r < SORT_RUN && r < run; r++) {
                u32 k = first_mine + r * WF_LANES, digit = k < size ? (keys[base + k] >> shift) % DIGITS : 0;
                if (k < size) wf_atomic_or32(peers + own + digit, me);
                wf_subgroup_barrier();
                u32 same = peers[own + digit], before = wf_popcount32(same & (me - 1));
                held[r] = digit << 16 | (seen[own + digit] + before);
                wf_subgroup_barrier();
                if (k < size && before == 0) seen[own + digit] += wf_popcount32(same), peers[own + digit] = 0;
                wf_subgroup_barrier();
            }
            wf_group_barrier();
            u32 count = 0;
            for (u32 s = 0; s < SUBGROUPS; s++)
                count += seen[s * DIGITS + d];
            u32 place = (u32)group_scan(room, count, &unused);
            offsets[d] = next - place;
            next += count;
            for (u32 s = 0; s < SUBGROUPS; s++) {
                u32 here = seen[s * DIGITS + d];
                seen[s * DIGITS + d] = (u16)place;
                place += here;
            }
            wf_group_barrier();
            for (u32 r = 0; r < SORT_RUN && r < run; r++)
                if (first_mine + r * WF_LANES < size)
                    order[seen[own + (held[r] >> 16)] + (held[r] & 0xffff)] =
                        (u16)(first_mine + r * WF_LANES);
            wf_group_barrier();
            for (u32 k = d; k < size; k += GROUP) {
                u64 p = base + order[k], key = keys[p];
                u32 to = offsets[(key >> shift) % DIGITS] + k;
                new_keys[to] = key;
                if (tags) new_tags[to] = tags[p];
            }
            wf_group_barrier();
        }
    }
}

/* Keys that sort as the values do, tagged with their positions. `varying` starts clear, and gets the bits in
 * which the keys differ. */
WF_KERNEL value_keys(u64 n, INPUT(u32) col, INPUT(u8) val, u32 format, u32 descending, OUTPUT(u64) keys,
                     OUTPUT(u32) tags, OUTPUT(u32) varying) {
    u32 type = TYPE_IN(format);
    u64 first = order_key(type, load_word(val, format, 0, type), descending), differing = 0;
    EACH(p, n) {
        u64 key = order_key(type, load_word(val, format, p, type), descending);
        keys[p] = key;
        tags[p] = col ? col[p] : (u32)p;
        differing |= key ^ first;
    }
    for (u32 w = 0; w < 2; w++, differing >>= 32)
        if ((u32)differing & ~wf_peek32(varying + w)) wf_atomic_or32(varying + w, differing);
}
