#include "backends/plan.h"

#include "base/settings.h"

#include <string.h>

typedef enum { FREE, FORCED, BARRED } steering;

/* wf_settings.kernels lists names between commas. A minus sign before a name bars it. */
static steering steering_of(const char *name) {
    size_t length = strlen(name);
    for (const char *at = wf_settings.kernels; *at; at += *at == ',') {
        bool barred = *at == '-';
        at += barred;
        size_t listed = strcspn(at, ",");
        if (listed == length && memcmp(at, name, length) == 0) return barred ? BARRED : FORCED;
        at += listed;
    }
    return FREE;
}

const wf_variant *wf_choose_variant(const wf_planner *planner, const void *facts) {
    const wf_variant *best = NULL, *barred = NULL;
    double least = INFINITY;
    for (const wf_variant *v = planner->variants; v < planner->variants + planner->count; v++) {
        steering steered = wf_settings.kernels ? steering_of(v->name) : FREE;
        if ((least == 0 && steered != FORCED) || (v->applies && !v->applies(facts))) continue;
        if (steered == FORCED) return v;
        if (steered == BARRED) {
            barred = v;
            continue;
        }
        double cost = v->cost ? v->cost(facts) : 0;
        if (best && cost >= least) continue;
        best = v;
        least = cost;
    }
    return best ? best : barred;
}
