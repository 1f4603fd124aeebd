/* The loops for AVX2. They serve under AVX-512 too. */
#define TABLES wf_loops_avx2
#include "semiring/loops/tables.inc"
