/* Union-find over the entries of a matrix, as in ECL-CC (Jaiganesh and Burtscher, 2018).
 * A parent is never above its child. Values are kept as keys that order
 * as unsigned numbers. */

#define KEY_SIGN ((u64)1 << 63)

/* Halves the path on its way. Threads may race in that, since any ancestor will do as a parent. */
WF_FUNCTION u32 root_of(OUTPUT(u32) parent, u32 v) {
    for (;;) {
        u32 above = wf_atomic_load32(parent + v), next = wf_atomic_load32(parent + above);
        if (next == above) return above;
        wf_atomic_min32(parent + v, next);
        v = next;
    }
}

/* A row's first entry makes a link that needs no atomic. */
WF_KERNEL start_sets(u64 n, INPUT(u64) ptr, INPUT(u32) col, INPUT(u8) d, u32 d_format, OUTPUT(u32) parent,
                     OUTPUT(u64) keys) {
    EACH(v, n) {
        parent[v] = (u32)(ptr[v] < ptr[v + 1] ? lesser(col[ptr[v]], v) : v);
        keys[v] = load_word(d, d_format, v, T_INT64) ^ KEY_SIGN;
    }
}

/* A thread for each entry. A failed exchange means that another thread has linked that root. */
WF_KERNEL join_sets(u64 nvals, u64 n, INPUT(u64) ptr, INPUT(u32) col, u32 symmetric, OUTPUT(u32) parent) {
    EACH(p, nvals) {
        u32 a = (u32)owner_of(ptr, 0, n, p), b = col[p];
        if (b < a ? p == ptr[a] : symmetric) continue; /* start_sets, or the mirror entry, has it */
        while ((a = root_of(parent, a)) != (b = root_of(parent, b))) {
            u32 high = a > b ? a : b;
            if (wf_atomic_cas32(parent + high, high, a > b ? b : a) == high) break;
        }
    }
}

/* The root's own value is tried first, so that a large set's threads seldom meet at its key. */
WF_KERNEL lower_roots(u64 n, INPUT(u8) d, u32 d_format, OUTPUT(u32) parent, OUTPUT(u64) keys) {
    EACH(v, n) {
        u32 root = root_of(parent, (u32)v);
        u64 key = load_word(d, d_format, v, T_INT64) ^ KEY_SIGN;
        wf_atomic_min32(parent + v, root);
        if (key < (load_word(d, d_format, root, T_INT64) ^ KEY_SIGN)) wf_atomic_min64(keys + root, key);
    }
}

WF_KERNEL copy_roots(u64 n, INPUT(u32) parent, INPUT(u64) keys, OUTPUT(u8) z, u32 z_format) {
    EACH(v, n) {
        store_bytes(z, SIZE_IN(z_format), v, keys[parent[v]] ^ KEY_SIGN);
    }
}
