#include "backends/gpu/runtime/texts.h"

#include <stddef.h>

#define SHARED(X) X(common) X(operators) X(value) X(split)
// clang-format off
#define CORE(X) \
    X(chain) X(scan) X(sort) X(bitmaps) X(move) X(patterns) X(map) X(indexed) X(regions) X(frontier) X(hubs) \
    X(symbolic) X(split_pattern) X(scale) X(filter) X(bit_rows) X(costs) X(sets) X(buckets) X(tuples) X(join)
// clang-format on
#define SEMIRING(X) X(semiring) X(terms) X(push) X(pull) X(merge) X(dot) X(numeric) X(split_values)

#define DECLARE(name) extern const char wf_text_##name[];
SHARED(DECLARE)
CORE(DECLARE)
SEMIRING(DECLARE)

#define LIST(name) wf_text_##name,
const char wf_gpu_core_head[] = "#define WITH_LIBM\n";
const char *const wf_gpu_shared_texts[] = {SHARED(LIST) NULL};
const char *const wf_gpu_core_texts[] = {SHARED(LIST) CORE(LIST) NULL};
const char *const wf_gpu_semiring_texts[] = {SEMIRING(LIST) NULL};
const char *const wf_gpu_all_texts[] = {SHARED(LIST) CORE(LIST) SEMIRING(LIST) wf_text_user, wf_text_offsets,
                                        NULL};
