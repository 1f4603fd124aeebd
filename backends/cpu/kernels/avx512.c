/* The kernels for AVX-512 (F, BW, VL and VPOPCNTDQ). Only long, dense loops take 512 bits at a time. Most
 * rows are shorter than that, and on a Zen 4 sixteen masked lanes took up to a quarter longer over them than
 * eight. */
#include "backends/cpu/kernels/kernels.h"
#include "base/memory.h"

#define KERNELS wf_kernels_avx512

#include "backends/cpu/kernels/lanes_avx2.inc"
#include "backends/cpu/kernels/wide_avx512.inc"

#include "backends/cpu/kernels/kernels.inc"
