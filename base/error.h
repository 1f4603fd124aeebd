/* Failure paths inside the library. The text goes through weft_fail. */
#ifndef WF_ERROR_H
#define WF_ERROR_H

#include "weft_runtime.h"

#define WF_MESSAGE_BYTES 2048

/* Leaves by the label `done` with GrB_OUT_OF_MEMORY if an allocation gave NULL. */
#define WF_TRY_ALLOC(pointer)         \
    do {                              \
        if (!(pointer)) {             \
            info = GrB_OUT_OF_MEMORY; \
            goto done;                \
        }                             \
    } while (0)

/* Returns at once if a call failed; for functions that own nothing. */
#define WF_RETURN_IF_FAILED(call)                  \
    do {                                           \
        GrB_Info failure = (call);                 \
        if (failure < GrB_SUCCESS) return failure; \
    } while (0)

#endif
