/* The hot semirings. Signed PLUS wraps, so it runs the unsigned kernels. The rest use the generic kernel. */

#define HOT_JOIN(a, b) a##b
#define HOT_NAME(prefix, name) HOT_JOIN(prefix, name)
#define SUM(x, y) ((x) + (y))
#define WRAPPING_SUM(x, y) ((T)((uint64_t)(x) + (uint64_t)(y)))
#define PRODUCT(x, y) ((x) * (y))
/* Only the rare NaN term takes a branch; the rest is one instruction. */
#define REAL_MIN(x, y) (isnan(y) ? (x) : (x) < (y) ? (x) : (y))
#define REAL_MAX(x, y) (isnan(y) ? (x) : (x) > (y) ? (x) : (y))

#define WIDE_STRIP 16 /* sums that complete.inc keeps in registers */

/* Entries of some rows: their columns, their rows' places in a list, and their own places in those rows. */
typedef struct {
    uint32_t cols[WF_BLOCK + WF_SPILL], rows[WF_BLOCK + WF_SPILL], offsets[WF_BLOCK + WF_SPILL];
} row_hits;

#define HOT plus_first_fp32
#define T float
#define SEED (-0.0)
#define ADD SUM
#include "backends/cpu/simd/hot.inc"

#define HOT plus_times_fp32
#define T float
#define SEED (-0.0)
#define ADD SUM
#define MULTIPLY PRODUCT
#include "backends/cpu/simd/hot.inc"

#define HOT min_plus_fp32
#define IS_MIN
#define T float
#define SEED NAN
#define ADD REAL_MIN
#define MULTIPLY SUM
#include "backends/cpu/simd/hot.inc"

#define HOT plus_first_fp64
#define T double
#define SEED (-0.0)
#define ADD SUM
#include "backends/cpu/simd/hot.inc"

#define HOT plus_times_fp64
#define T double
#define SEED (-0.0)
#define ADD SUM
#define MULTIPLY PRODUCT
#include "backends/cpu/simd/hot.inc"

#define HOT min_plus_fp64
#define IS_MIN
#define T double
#define SEED NAN
#define ADD REAL_MIN
#define MULTIPLY SUM
#include "backends/cpu/simd/hot.inc"

#define HOT min_first_fp64
#define T double
#define SEED NAN
#define ADD REAL_MIN
#include "backends/cpu/simd/hot.inc"

#define HOT plus_first_uint64
#define T uint64_t
#define SEED 0
#define ADD SUM
#include "backends/cpu/simd/hot.inc"

#define HOT plus_times_uint64
#define T uint64_t
#define SEED 0
#define ADD SUM
#define MULTIPLY PRODUCT
#include "backends/cpu/simd/hot.inc"

#define HOT plus_times_uint32
#define T uint32_t
#define SEED 0
#define ADD SUM
#define MULTIPLY PRODUCT
#include "backends/cpu/simd/hot.inc"

#define HOT min_first_int32
#define T int32_t
#define SEED INT32_MAX
#define ADD WF_MIN
#include "backends/cpu/simd/hot.inc"

#define HOT min_first_uint32
#define T uint32_t
#define SEED UINT32_MAX
#define ADD WF_MIN
#include "backends/cpu/simd/hot.inc"

#define HOT min_first_int64
#define T int64_t
#define SEED INT64_MAX
#define ADD WF_MIN
#include "backends/cpu/simd/hot.inc"

#define HOT min_first_uint64
#define T uint64_t
#define SEED UINT64_MAX
#define ADD WF_MIN
#include "backends/cpu/simd/hot.inc"

#define HOT max_first_uint64
#define T uint64_t
#define SEED 0
#define ADD WF_MAX
#include "backends/cpu/simd/hot.inc"

#define HOT max_first_int32
#define T int32_t
#define SEED INT32_MIN
#define ADD WF_MAX
#include "backends/cpu/simd/hot.inc"

#define HOT max_first_int64
#define T int64_t
#define SEED INT64_MIN
#define ADD WF_MAX
#include "backends/cpu/simd/hot.inc"

#define HOT max_first_fp32
#define T float
#define SEED NAN
#define ADD REAL_MAX
#include "backends/cpu/simd/hot.inc"

#define HOT max_first_fp64
#define T double
#define SEED NAN
#define ADD REAL_MAX
#include "backends/cpu/simd/hot.inc"

#define HOT min_first_fp32
#define T float
#define SEED NAN
#define ADD REAL_MIN
#include "backends/cpu/simd/hot.inc"

#define HOT plus_first_uint32
#define T uint32_t
#define SEED 0
#define ADD SUM
#include "backends/cpu/simd/hot.inc"

#define HOT max_times_fp64
#define T double
#define SEED NAN
#define ADD REAL_MAX
#define MULTIPLY PRODUCT
#include "backends/cpu/simd/hot.inc"

#define HOT min_plus_int32
#define IS_MIN
#define T int32_t
#define SEED INT32_MAX
#define ADD WF_MIN
#define MULTIPLY WRAPPING_SUM
#include "backends/cpu/simd/hot.inc"

#define HOT min_plus_int64
#define IS_MIN
#define T int64_t
#define SEED INT64_MAX
#define ADD WF_MIN
#define MULTIPLY WRAPPING_SUM
#include "backends/cpu/simd/hot.inc"

#define HOT_ROW(hot, sum, product, code)                                                                \
    .scatter = scatter_##hot, .add_pairs = add_##hot, .dot = dot_##hot, .dot_slices = dot_slices_##hot, \
    .scatter_listing = scatter_listing_##hot, .expand = expand_##hot, .add = WF_OP_##sum,               \
    .multiply = WF_OP_##product, .type = GrB_##code##_CODE
#define COMPLETE(hot) .add_complete = add_complete_##hot, .dot_complete = dot_complete_##hot
#define RELAXING(hot) .relax = relax_##hot, .take_near = take_near_##hot

static const wf_hot_semiring hot_semirings[] = {
    {HOT_ROW(plus_first_fp32, PLUS, FIRST, FP32)},
    {HOT_ROW(plus_times_fp32, PLUS, TIMES, FP32), COMPLETE(plus_times_fp32)},
    {HOT_ROW(min_plus_fp32, MIN, PLUS, FP32), COMPLETE(min_plus_fp32), RELAXING(min_plus_fp32)},
    {HOT_ROW(plus_first_fp64, PLUS, FIRST, FP64)},
    {HOT_ROW(plus_times_fp64, PLUS, TIMES, FP64), COMPLETE(plus_times_fp64)},
    {HOT_ROW(min_plus_fp64, MIN, PLUS, FP64), COMPLETE(min_plus_fp64), RELAXING(min_plus_fp64)},
    {HOT_ROW(min_first_fp64, MIN, FIRST, FP64)},
    {HOT_ROW(plus_first_uint64, PLUS, FIRST, UINT64)},
    {HOT_ROW(plus_times_uint64, PLUS, TIMES, UINT64), COMPLETE(plus_times_uint64)},
    {HOT_ROW(plus_times_uint32, PLUS, TIMES, UINT32), COMPLETE(plus_times_uint32)},
    {HOT_ROW(min_first_int32, MIN, FIRST, INT32)},
    {HOT_ROW(min_first_uint32, MIN, FIRST, UINT32)},
    {HOT_ROW(min_first_int64, MIN, FIRST, INT64)},
    {HOT_ROW(min_first_uint64, MIN, FIRST, UINT64)},
    {HOT_ROW(max_first_uint64, MAX, FIRST, UINT64)},
    {HOT_ROW(max_first_int32, MAX, FIRST, INT32)},
    {HOT_ROW(max_first_int64, MAX, FIRST, INT64)},
    {HOT_ROW(max_first_fp32, MAX, FIRST, FP32)},
    {HOT_ROW(max_first_fp64, MAX, FIRST, FP64)},
    {HOT_ROW(min_first_fp32, MIN, FIRST, FP32)},
    {HOT_ROW(plus_first_uint32, PLUS, FIRST, UINT32)},
    {HOT_ROW(max_times_fp64, MAX, TIMES, FP64), COMPLETE(max_times_fp64)},
    {HOT_ROW(min_plus_int32, MIN, PLUS, INT32), COMPLETE(min_plus_int32), RELAXING(min_plus_int32)},
    {HOT_ROW(min_plus_int64, MIN, PLUS, INT64), COMPLETE(min_plus_int64), RELAXING(min_plus_int64)},
    {0},
};
