/* Copies and conversions of arrays. */
#include "semiring/loops.h"

static GrB_Type part_type(GrB_Type type) {
    return type == GxB_FC32 ? GrB_FP32 : type == GxB_FC64 ? GrB_FP64 : type;
}

static wf_unary_loop real_cast(GrB_Type ztype, GrB_Type xtype) {
    return wf_loops_in_use()->casts[part_type(xtype)->code][part_type(ztype)->code];
}

/* A complex value is an array of its two parts. */
static void cast_complex(char *z, GrB_Type ztype, const char *x, GrB_Type xtype, size_t n) {
    wf_unary_loop cast = real_cast(ztype, xtype);
    if (wf_is_complex(ztype) && wf_is_complex(xtype)) {
        cast(z, x, 2 * n);
        return;
    }
    for (size_t k = 0; k < n; k++, z += ztype->size, x += xtype->size) {
        bool parts[2];
        if (ztype == GrB_BOOL) {
            cast(parts, x, 2);
            *(bool *)z = parts[0] || parts[1];
            continue;
        }
        cast(z, x, 1);
        if (wf_is_complex(ztype)) memset(z + ztype->size / 2, 0, ztype->size / 2);
    }
}

void wf_cast(void *z, GrB_Type ztype, const void *x, GrB_Type xtype, size_t n) {
    if (wf_is_complex(ztype) || wf_is_complex(xtype))
        cast_complex(z, ztype, x, xtype, n);
    else if (ztype != xtype || (n == 1 && xtype->code != GrB_UDT_CODE))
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
