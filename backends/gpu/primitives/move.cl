/* Filling, moving and casting values. */

WF_KERNEL fill(u64 n, u64 word, OUTPUT(u64) z) {
    EACH(p, n)
        z[p] = word;
}

/* z = y where that exists, or else x, cast to z's type. */
WF_KERNEL move(u64 n, INPUT(u32) where, OUTPUT(u8) z, u32 z_format, OPERAND(x), OPERAND(y)) {
    EACH(p, n) {
        if (!has_bit(where, p)) continue;
        u32 place = y_val ? PLACE_IN(y, p) : NONE, format = place != NONE ? y_format : x_format;
        INPUT(u8) val = place != NONE ? y_val : x_val;
        if (place == NONE) place = PLACE_IN(x, p);
        if (place == NONE) continue;
        if (TYPE_IN(format) == TYPE_IN(z_format))
            copy_value(z, p, val, IS_ISO(format) ? 0 : place, SIZE_IN(format));
        else
            store_bytes(z, SIZE_IN(z_format), p, load_word(val, format, place, TYPE_IN(z_format)));
    }
}
