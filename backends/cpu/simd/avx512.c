/* The kernels for AVX-512 (F, BW, VL and VPOPCNTDQ). The lane operations keep eight lanes: most rows are
 * short, and on a Zen 4 sixteen masked lanes took up to a quarter longer. A few dense loops are written for
 * 512 bits, and the compiler widens plain ones. */
#include "backends/cpu/simd/kernels.h"
#include "base/memory.h"

#define KERNELS wf_kernels_avx512

#include "backends/cpu/simd/lanes_avx2.inc"
#include "backends/cpu/simd/wide_avx512.inc"

#include "backends/cpu/simd/kernels.inc"
