/* Running sums: sums[p] = x[0] + ... + x[p - 1], for p from 0 to n.
 *
 * Reduce, then scan. The first launch adds up each span. In the second, each group adds up the totals of the
 * spans before its own, so no group waits for another, which OpenCL does not allow. */

#define SCAN_RUN 8 /* the consecutive numbers that one thread takes */

/* x is `numbers`, or the counts of a bitmap's words. Without `sums` it writes the totals. `sums` may be
 * `numbers`. */
WF_KERNEL scan(u64 n, u64 span, INPUT(u64) numbers, INPUT(u32) bits, OUTPUT(u64) totals, OUTPUT(u64) sums) {
    WF_SHARED u64 room[SCAN_ROOM];
    EACH_BY_GROUP(s, n / span + 1) {
        u64 carry = 0, end = lesser((s + 1) * span, n + 1);
        for (u64 earlier = wf_local_id(); sums && earlier < s; earlier += GROUP)
            carry += totals[earlier];
        for (u64 p = s * span + wf_local_id(); !sums && p < lesser(end, n); p += GROUP)
            carry += bits ? wf_popcount32(bits[p]) : numbers[p];
        group_scan(room, carry, &carry);
        if (!sums && wf_local_id() == 0) totals[s] = carry;
        for (u64 base = sums ? s * span : end; base < end; base += GROUP * SCAN_RUN) {
            u64 first = base + wf_local_id() * SCAN_RUN, terms[SCAN_RUN], mine = 0, all;
            for (u32 k = 0; k < SCAN_RUN; k++) {
                terms[k] = first + k >= n ? 0 : bits ? wf_popcount32(bits[first + k]) : numbers[first + k];
                mine += terms[k];
            }
            u64 sum = carry + group_scan(room, mine, &all);
            for (u32 k = 0; k < SCAN_RUN; k++) {
                if (first + k <= n) sums[first + k] = sum;
                sum += terms[k];
            }
            carry += all;
        }
    }
}
