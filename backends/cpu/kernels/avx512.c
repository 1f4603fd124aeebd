/* The kernels for AVX-512 (F, BW, VL and VPOPCNTDQ). Only long, dense loops take 512 bits at a time. Most
 * rows are shorter than that, and on a Zen 4 sixteen masked lanes took up to a quarter longer over them than
 * eight. */
#include "backends/cpu/kernels/kernels.h"
#include "base/memory.h"

#define KERNELS wf_kernels_avx512

/* A Zen 4 gains up to a quarter by sparing or hiding reads of its shared cache, where a Zen 3 loses. */
#define NEAR_BYTES (3 << 19)

#include "backends/cpu/kernels/lanes_avx2.inc"
#include "backends/cpu/kernels/wide_avx512.inc"

#include "backends/cpu/kernels/kernels.inc"
