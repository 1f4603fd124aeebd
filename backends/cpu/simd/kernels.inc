/* Every kernel, written once over the including file's lane operations. */
#include "base/parallel.h"
#include "base/sort.h"
#include "base/values.h"

#include <math.h>

#define ALL_LANES ((1U << LANES) - 1)

static inline unsigned low_lanes(int64_t n) {
    return (1U << WF_MIN(n, LANES)) - 1;
}

#include "backends/cpu/simd/prefetch.inc"

#include "backends/cpu/simd/accumulate.inc"
#include "backends/cpu/simd/bit_rows.inc"
#include "backends/cpu/simd/compact.inc"
#include "backends/cpu/simd/hot_list.inc"
#include "backends/cpu/simd/traverse.inc"
#include "backends/cpu/simd/triples.inc"

const wf_cpu_kernels KERNELS = {
    .list_bits = list_bits,
    .count_bits = count_bits,
    .rank = rank,
    .compress = compress,
    .pack_flags = pack_flags,
    .test_bits = test_bits,
    .spread_flags = spread_flags,
    .test_band = test_band,
    .count_in_band = count_in_band,
    .copy_in_band = copy_in_band,
    .relabel = relabel,
    .expand = expand,
    .expand_hits = expand_hits,
    .admit = admit,
    .claim = claim,
    .claim_flags = claim_flags,
    .count_rows = count_rows,
    .list_rows = list_rows,
    .count_split_rows = count_split_rows,
    .drain_counts = drain_counts,
    .drain_marks = drain_marks,
    .count_hits = count_hits,
    .try_hubs = try_hubs,
    .first_hits = first_hits,
    .count_triples = count_triples,
    .hot = hot_semirings,
};
