/* Validation: each operation is repeated on a reference and compared. Include weft.h rather than this part.
 *
 * The first difference is reported on standard error. The operation still succeeds with its own result, and
 * the program goes on. A line of counts is written at GrB_finalize, or at exit. */
#ifndef WEFT_VALIDATE_H
#define WEFT_VALIDATE_H

#include "GraphBLAS.h"

#ifdef __cplusplus
extern "C" {
#endif

/* WEFT_VALIDATE: "off" (or "0"), "suitesparse", "cpu" for the CPU's generic kernels, or "auto" (or "1"),
 * which is SuiteSparse when it is there and is not the back end being checked. An unknown name is
 * GrB_INVALID_VALUE, and a reference that cannot be had is GrB_NOT_IMPLEMENTED. */
GrB_Info weft_set_validation(const char *reference);
const char *weft_get_validation(void);

/* WEFT_VALIDATE_SAVE: a folder, made if need be, in which the first operation that differs is saved with its
 * operands, as a new folder that the report names. NULL saves nothing. */
GrB_Info weft_set_validation_folder(const char *path);

/* A streamed product counts as one operation. */
typedef struct {
    uint64_t checked;     /* compared with the reference */
    uint64_t differences; /* those of them that differed */
    uint64_t unchecked;   /* the reference ran the same kernel, could not run, or could not tell */
} weft_validation_counts;

/* The counts since GrB_init or the last reset. After a reset, the next difference is again the first. */
weft_validation_counts weft_get_validation_counts(void);
void weft_reset_validation(void);

/* The k-th name among the operations that went unchecked, and how often it did; NULL past the last. */
const char *weft_unchecked_operation(uint64_t *count, int k);

/* Runs a saved operation on the current back end and validates it, with "auto" if validation is off. The
 * outcome is reported and counted as any other. A folder that is missing or damaged is an error, and so is an
 * operation with a user-defined type or operator. */
GrB_Info weft_replay(const char *folder);

#ifdef __cplusplus
}
#endif
#endif
