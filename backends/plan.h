/* Choosing a kernel. An operation gathers its facts, and its planner takes the cheapest variant that applies.
 * A test, or WEFT_KERNELS, can force any variant or switch it off. */
#ifndef WF_PLAN_H
#define WF_PLAN_H

#include "backends/job.h"

#include <math.h>

/* The three functions get the operation's own struct of facts. The first two change nothing. */
typedef struct {
    const char *name;
    /* Whether it would give the right result. NULL: always. */
    bool (*applies)(const void *facts);
    /* In simple steps, or INFINITY where it is not worth having. NULL: it beats every later variant. */
    double (*cost)(const void *facts);
    GrB_Info (*run)(wf_store **out, void *facts);
} wf_variant;

/* Some variant applies to every job. Of equal costs, the earlier wins. */
typedef struct {
    const wf_variant *variants;
    int count;
} wf_planner;

#define WF_PLANNER(table) \
    { (table), (int)(sizeof(table) / sizeof *(table)) }

const wf_variant *wf_choose_variant(const wf_planner *planner, const void *facts);

/* Chooses a variant, names it in the report and runs it. The variant may then give a more exact name. */
static inline GrB_Info wf_run_planned(wf_store **out, const wf_planner *planner, void *facts,
                                      wf_report *report) {
    const wf_variant *variant = wf_choose_variant(planner, facts);
    report->kernel = variant->name;
    return variant->run(out, facts);
}

#endif
