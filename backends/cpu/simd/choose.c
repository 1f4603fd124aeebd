#include "backends/cpu/simd/kernels.h"

#include "base/settings.h"

#ifdef __x86_64__
uint64_t wf_set_bit_lists[256];

__attribute__((constructor)) static void list_set_bits(void) {
    for (int byte = 0; byte < 256; byte++)
        for (int bit = 7; bit >= 0; bit--)
            if (byte >> bit & 1) wf_set_bit_lists[byte] = wf_set_bit_lists[byte] << 8 | (uint64_t)bit;
}
#endif

const wf_cpu_kernels *wf_cpu_kernels_in_use(void) {
#ifdef __x86_64__
    if (wf_settings.isa == WF_ISA_AVX512) return &wf_kernels_avx512;
    if (wf_settings.isa == WF_ISA_AVX2) return &wf_kernels_avx2;
#endif
    return &wf_kernels_baseline;
}
