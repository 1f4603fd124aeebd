/* z = u A by scattering the rows of A that u names. */

/* Finds output i's slot in a hash table that has room, and tells whether this thread took it. */
WF_FUNCTION bool claim_slot(OUTPUT(u32) keys, u32 bits, u32 i, u64 *slot) {
    for (*slot = first_slot(i, bits);; *slot = (*slot + 1) & ((1U << bits) - 1)) {
        u32 old = wf_atomic_cas32(keys + *slot, NONE, i);
        if (old == NONE || old == i) return old == NONE;
    }
}

/* Scatters the frontier's rows, with a thread for each of their entries, as list_frontier numbered them. A
 * group takes a run of those, so a thread searches the whole frontier only once. u is a list if it has u_col.
 * z_val starts as the monoid's seed, but under ANY the first to claim an output writes it. With `keys`, z is
 * a hash table of 2^key_bits slots, which is left empty if the terms could fill more than half. */
WF_KERNEL push(u64 count, INPUT(u32) list, INPUT(u64) work, INPUT(u32) u_col, OUTPUT(u32) keys, u32 key_bits,
               MXV_PARAMETERS) {
    if (keys && 2 * work[count] > (u64)1 << key_bits) return;
    u64 span = parts_of(work[count], wf_thread_count()) * GROUP, t = wf_group_id() * span + wf_local_id();
    u64 end = lesser((wf_group_id() + 1) * span, work[count]);
    for (u64 r = t < end ? owner_of(work, 0, count, t) : 0; t < end; t += GROUP) {
        r = next_owner(work, r, count, t);
        u64 q = list[r], k = u_col ? u_col[q] : q, start = ptr[k - first];
        u64 p = start + (t - work[r]), i = COLUMN(p, start);
        if (has_bit(mask, i) == (complement != 0)) continue;
        u64 place = i;
        value x = CODE_OF(ADD) == OP_ANY ? value_of(0) : TERM_AT(p, q, k, i);
        if (!WITHIN_BOUND(i, x)) continue;
        bool is_first = keys ? claim_slot(keys, key_bits, (u32)i, &place) : claim_contested_bit(z_bits, i);
        if (CODE_OF(ADD) != OP_ANY)
            add_to_global(z_val, place, x);
        else if (is_first && z_val)
            store(z_val, SUM_FORMAT, place, SUM_TYPE, TERM_AT(p, q, k, i));
    }
}
