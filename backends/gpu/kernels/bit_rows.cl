/* Packing the heads of rows into the bit rows that common.cl describes. */

/* Words past a row's last bit are left unwritten: nothing reads them. */
WF_KERNEL pack_heads(u64 nrows, INPUT(u64) ptr, INPUT(u32) col, u32 width, u32 last, OUTPUT(u64) table) {
    EACH(i, nrows) {
        OUTPUT(u64) row = table + i * (1 + width);
        u32 start = (u32)ptr[i], length = (u32)(ptr[i + 1] - start), entries = 0, w = 0;
        u64 word = 0;
        for (; entries < length; entries++) {
            u32 bit = head_bit(col, start, length, last, entries);
            if (bit / 64 >= width) break;
            for (; w < bit / 64; word = 0)
                row[1 + w++] = word;
            word |= (u64)1 << (bit % 64);
        }
        if (entries) row[1 + w++] = word;
        row[0] = (u64)w << 32 | entries;
    }
}
