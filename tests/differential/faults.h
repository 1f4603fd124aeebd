/* Faults put into the library from outside, through the linker's --wrap, and the capture of what it prints.
 */
#ifndef DF_FAULTS_H
#define DF_FAULTS_H

#include "backends/job.h"

typedef enum {
    NO_FAULT,
    WRONG_KERNEL, /* the CPU's tuned dot product for plus-times on doubles adds 1 to its first sum */
    SET_VALUE,    /* the last entry of a result, or of a chunk, gets the value `fault_value` */
    FLIP_BIT,     /* it has its lowest bit flipped, where values are exact */
    SPOIL_KERNEL, /* in a result of `fault_kernel`: the same, or else it goes missing */
    DROP_ENTRY    /* it goes missing */
} fault_kind;

/* Results of the reference are never touched. A fault in a result strikes once, and then is NO_FAULT. */
extern fault_kind fault;
extern double fault_value, fault_imaginary;
extern const char *fault_kernel;

/* Of the last job that was not the reference's, or the one that was struck: its kind, and a hash of its
 * true result. A stream counts as the kind after the last. */
#define STREAM_KIND WF_JOB_KINDS
extern int seen_kind;
extern uint64_t seen_hash;

/* Standard error is kept between these two. The text lasts until the next capture. */
void begin_capture(void);
const char *end_capture(void);

#endif
