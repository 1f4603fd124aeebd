/* Process-wide settings. The weft_set_* calls write them; the choice of back end lives in operations/. */
#ifndef WF_SETTINGS_H
#define WF_SETTINGS_H

#include "weft_runtime.h"

typedef enum { WF_ISA_BASELINE, WF_ISA_AVX2, WF_ISA_AVX512 } wf_isa;

typedef struct {
    int threads;   /* at least 1 */
    int64_t grain; /* the least work worth a thread; tests lower it to reach the parallel paths */
    wf_isa isa;
    uint64_t memory, device_memory; /* 0: automatic */
    int devices[WEFT_MAX_DEVICES];
    int device_count;    /* 0: all */
    const char *kernels; /* WEFT_KERNELS: the variants to force or to bar (see backends/plan.h), or NULL */
    weft_trace_function trace;
    void *trace_context;
} wf_settings_values;

extern wf_settings_values wf_settings;

/* The thread count of the GxB_Context that this thread has engaged, or NULL. One below 1 means the process's.
 */
extern _Thread_local const int *wf_context_threads;

/* WEFT_CANCELLED if the flag of weft_watch_cancel is set. */
GrB_Info wf_check_cancel(void);

/* Sets the defaults, then reads the environment. A bad value is an error that names the variable. */
GrB_Info wf_settings_init(void);

/* weft_get_memory, for a caller that takes at most `wanted` bytes of it. */
uint64_t wf_budget_for(uint64_t wanted);

/* Reads an on-or-off environment variable: unset, "", "0", "off", "no" and "false" are off. */
bool wf_environment_flag(const char *name);

/* Seconds on a steady clock. */
double wf_seconds(void);

#endif
