/* A loop for each pair of built-in types. */

#define SATURATING(name, ctype, low, high)          \
    static inline ctype saturate_##name(double x) { \
        return WF_SATURATE(ctype, x, low, high);    \
    }
#define SATURATING_SIGNED(T, ctype, ...) SATURATING(T, ctype, T##_MIN, T##_MAX)
#define SATURATING_UNSIGNED(T, ctype, ...) SATURATING(T, ctype, 0, T##_MAX)
WEFT_FOR_SIGNED(SATURATING_SIGNED, )
WEFT_FOR_UNSIGNED(SATURATING_UNSIGNED, )

// clang-format off
#define CAST_LOOP(Z, ztype, X, xtype, convert)                                             \
    static void cast_##X##_to_##Z(void *z, const void *x, size_t n) {                      \
        for (size_t k = 0; k < n; k++) ((ztype *)z)[k] = convert(((const xtype *)x)[k]);   \
    }
#define AS_IN_C(Z, ztype, X, xtype)   CAST_LOOP(Z, ztype, X, xtype, (ztype))
#define SATURATED(Z, ztype, X, xtype) CAST_LOOP(Z, ztype, X, xtype, saturate_##Z)

#define CASTS_FROM_INTEGER(X, xtype) WEFT_FOR_TYPES(AS_IN_C, X, xtype)
#define CASTS_FROM_FLOAT(X, xtype) \
    WEFT_FOR_BOOL(AS_IN_C, X, xtype) WEFT_FOR_INTEGERS(SATURATED, X, xtype) WEFT_FOR_FLOATS(AS_IN_C, X, xtype)

/* Written out, since a list cannot be expanded inside itself. */
CASTS_FROM_INTEGER(BOOL, bool)
CASTS_FROM_INTEGER(INT8, int8_t)   CASTS_FROM_INTEGER(UINT8, uint8_t)
CASTS_FROM_INTEGER(INT16, int16_t) CASTS_FROM_INTEGER(UINT16, uint16_t)
CASTS_FROM_INTEGER(INT32, int32_t) CASTS_FROM_INTEGER(UINT32, uint32_t)
CASTS_FROM_INTEGER(INT64, int64_t) CASTS_FROM_INTEGER(UINT64, uint64_t)
CASTS_FROM_FLOAT(FP32, float)      CASTS_FROM_FLOAT(FP64, double)
    // clang-format on
