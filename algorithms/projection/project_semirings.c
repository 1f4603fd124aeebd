/* Semirings by name, for the command and for Python. */
#include "algorithms/common/graph.h"

#include <strings.h>

// clang-format off
#define FORMS(add, multiply) \
    {&GxB_##add##_##multiply##_INT64, &GxB_##add##_##multiply##_FP32, &GxB_##add##_##multiply##_FP64}
#define NAMED(add, multiply) {#add "_" #multiply, FORMS(add, multiply)}
#define WITH_SUM(add)                                                                             \
    NAMED(add, TIMES), NAMED(add, PLUS), NAMED(add, MINUS), NAMED(add, DIV), NAMED(add, MIN),     \
    NAMED(add, MAX), NAMED(add, FIRST), NAMED(add, SECOND), NAMED(add, PAIR), NAMED(add, LAND)

static const struct {
    const char *name;
    const GrB_Semiring *forms[3];
} semirings[] = {WITH_SUM(PLUS), WITH_SUM(TIMES), WITH_SUM(MIN), WITH_SUM(MAX), WITH_SUM(ANY),
                 {"lor_land", FORMS(MAX, LAND)}, {"or_and", FORMS(MAX, LAND)}};
// clang-format on

GrB_Info weft_semiring_parse(GrB_Semiring *semiring, const char *name, GrB_Type type) {
    if (!semiring || !name) return wf_require(NULL, semiring ? "name" : "semiring");
    if (type != GrB_INT64 && type != GrB_FP32 && type != GrB_FP64)
        return weft_fail(GrB_DOMAIN_MISMATCH, "a named semiring is over GrB_INT64, GrB_FP32 or GrB_FP64");
    for (size_t k = 0; k < sizeof semirings / sizeof *semirings; k++) {
        if (strcasecmp(name, semirings[k].name) != 0) continue;
        *semiring = *semirings[k].forms[type == GrB_INT64 ? 0 : type == GrB_FP32 ? 1 : 2];
        return GrB_SUCCESS;
    }
    return weft_fail(
        GrB_INVALID_VALUE,
        "\"%s\" is not a semiring: use lor_land, or SUM_PRODUCT with a sum of plus, times, min, max "
        "or any, and a product of times, plus, minus, div, min, max, first, second, pair or land",
        name);
}
