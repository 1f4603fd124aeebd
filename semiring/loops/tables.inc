/* All loops, for one instruction set. The includer defines TABLES, their name. */
#include "base/bits.h"
#include "semiring/loops.h"

#include "semiring/loops/casts.inc"
#include "semiring/loops/operators.inc"

#define OPERATORS(T, ...) [GrB_##T##_CODE] = &loops_##T,
#define CAST(Z, ztype, X) [GrB_##Z##_CODE] = cast_##X##_to_##Z,
#define FROM(X) [GrB_##X##_CODE] = {WEFT_FOR_TYPES(CAST, X)}

const wf_loop_tables TABLES = {.operators = {[GrB_UDT_CODE] = &no_loops, WEFT_FOR_TYPES(OPERATORS, )},
                               .casts = {FROM(BOOL), FROM(INT8), FROM(UINT8), FROM(INT16), FROM(UINT16),
                                         FROM(INT32), FROM(UINT32), FROM(INT64), FROM(UINT64), FROM(FP32),
                                         FROM(FP64)}};
