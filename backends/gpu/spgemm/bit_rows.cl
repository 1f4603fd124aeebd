/* Packing the heads of rows into the bit rows that runtime/common.cl describes. */

/* The first word of the bit row with `width` words. */
WF_FUNCTION u64 head_of(INPUT(u32) col, u32 start, u32 length, u32 width, u32 last) {
    u64 end = (u64)start + length;
    u32 entries = !last               ? (u32)(lower_bound(col, start, end, 64 * width) - start)
                  : last < 64 * width ? length
                                      : (u32)(end - lower_bound(col, start, end, last + 1 - 64 * width));
    return entries ? (u64)(head_bit(col, start, length, last, entries - 1) / 64 + 1) << 32 | entries : 0;
}

#define ROW_PACKERS 8 /* threads that share a row's words; as in bit_rows.c */

/* Words past a row's last bit are left unwritten: nothing reads them. */
WF_KERNEL pack_heads(u64 nrows, INPUT(u64) ptr, INPUT(u32) col, u32 width, u32 last, OUTPUT(u64) table) {
    EACH(t, nrows * ROW_PACKERS) {
        u64 i = t / ROW_PACKERS;
        u32 start = (u32)ptr[i], length = (u32)(ptr[i + 1] - start);
        u64 head = head_of(col, start, length, width, last);
        if (t % ROW_PACKERS == 0) table[i * (1 + width)] = head;
        for (u32 w = t % ROW_PACKERS; w < HEAD_WORDS(head); w += ROW_PACKERS) {
            u64 word = 0;
            for (u32 h = HEAD_ENTRIES(head_of(col, start, length, w, last)); h < length; h++) {
                u32 bit = head_bit(col, start, length, last, h);
                if (bit / 64 > w) break;
                word |= (u64)1 << (bit % 64);
            }
            table[i * (1 + width) + 1 + w] = word;
        }
    }
}
