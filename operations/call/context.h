/* The state between GrB_init and GrB_finalize. */
#ifndef WF_CONTEXT_H
#define WF_CONTEXT_H

#include "GraphBLAS.h"

/* GrB_PANIC if GrB_init has never succeeded. */
GrB_Info wf_check_started(void);

/* The mode that GrB_init was given. All run alike. */
GrB_Mode wf_mode(void);

typedef struct {
    void *(*allocate)(size_t);
    void *(*allocate_zeroed)(size_t, size_t); /* these two may be NULL */
    void *(*resize)(void *, size_t);
    void (*release)(void *);
} wf_allocator;

/* What owns the arrays that pack takes and unpack gives. */
const wf_allocator *wf_caller_allocator(void);

/* Such an array, of at least one byte; or NULL, with the error text set. */
void *wf_allocate_for_caller(size_t bytes);

#endif
