/* A call's operands before they become a job's: objects, whose edits may be pending. A call that touches
 * little of a large operand takes just that part (narrow.c), and writes few entries one by one
 * (few_writes.c). */
#ifndef WF_OPERANDS_H
#define WF_OPERANDS_H

#include "base/parallel.h"
#include "operations/call/call.h"

typedef struct {
    wf_object *object; /* NULL if there is no such operand, or once view.store is only a part of it */
    wf_view view;
} wf_operand;

typedef struct {
    wf_job *job;
    wf_operand C, mask, A, B; /* C is there only if its old entries matter */
    bool narrowed;            /* the jobs that run are no longer the one that the call describes */
} wf_operands;

/* Tells the trace, if it is on, of work that no back end does. */
void wf_trace_edits(const char *operation, const char *kernel, double start);

/* Merges the operand's pending edits, so that view.store has its entries. */
GrB_Info wf_operand_settle(wf_operand *o);

/* What a job may spend on the operand, however little of it the call touches. The kernels for a vector that
 * may be a bitmap spend next to nothing, and those for a dense matrix need an offset for each row. */
static inline int64_t wf_operand_burden(const wf_operand *o) {
    const wf_store *s = o->view.store;
    if (!o->object || !s->on_host) return 0;
    int64_t offsets = (int64_t)s->nrows + 2 * wf_edit_costs.least_weight;
    if (s->layout != WF_CSR) return s->nrows == 1 ? 0 : WF_MIN(offsets, wf_store_weight(s));
    return s->nrows == 1 && !wf_store_room_would_dwarf(s, s->nvals) ? 0 : o->view.entries + wf_stored_rows(s);
}

/* The most entries that the mask admits, or -1 if there is no such limit. */
static inline int64_t wf_admitted(const wf_operands *o) {
    return o->mask.view.store && !o->job->mask_complement ? o->mask.view.entries : -1;
}

/* Cuts A, B and C down to what the result depends on, where that is little of them. */
GrB_Info wf_narrow_operands(wf_operands *o);

/* About how many entries T has without the mask, or -1 if that is unknown. */
int64_t wf_estimate_result(const wf_operands *o);

/* Cuts the mask down to the positions of C and A. */
GrB_Info wf_narrow_mask(wf_operands *o);

/* Does an assign or a copy that has no `replace` as edits of C. Gives GrB_NO_VALUE, and changes nothing, if
 * they would not be few. */
GrB_Info wf_write_few(wf_operands *o);

#endif
