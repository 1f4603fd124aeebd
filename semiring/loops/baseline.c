/* The loops for any processor. */
#define TABLES wf_loops_baseline
#include "semiring/loops/tables.inc"
