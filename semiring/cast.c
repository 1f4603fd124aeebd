/* Copies and conversions of arrays. */
#include "semiring/loops.h"

void wf_cast(void *z, GrB_Type ztype, const void *x, GrB_Type xtype, size_t n) {
    if (ztype != xtype || (n == 1 && xtype->code != GrB_UDT_CODE))
        wf_loops_in_use()->casts[xtype->code][ztype->code](z, x, n);
    else if (n > 0 && z != x)
        memmove(z, x, n * ztype->size);
}

/* With a constant size, each copy compiles to one store. */
static inline void repeat_word(char *z, const void *value, size_t size, size_t n) {
    uint64_t word;
    memcpy(&word, value, size);
    for (size_t k = 0; k < n; k++)
        memcpy(z + k * size, &word, size);
}

void wf_fill_copies(void *z, const void *value, size_t size, size_t n) {
    if (n == 0) return;
    switch (size) {
    case 1: memset(z, *(const unsigned char *)value, n); break;
    case 2: repeat_word(z, value, 2, n); break;
    case 4: repeat_word(z, value, 4, n); break;
    case 8: repeat_word(z, value, 8, n); break;
    default:
        for (size_t k = 0; k < n; k++)
            memmove((char *)z + k * size, value, size);
    }
}
