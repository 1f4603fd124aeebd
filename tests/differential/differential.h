/* Seeded random sequences of operations, run through the public API on a chosen back end and compared with
 * the dense model or with validation's reference. Link weft_differential.
 *
 * A failure prints the case and its number. WEFT_TEST_SEED=number runs that case alone, printing each step
 * and its operands as it goes. WEFT_TEST_CASES=count sets the number of cases in every small run; a medium
 * run gets a twentieth of them, and a large one a two-hundredth. */
#ifndef DIFFERENTIAL_H
#define DIFFERENTIAL_H

#include "weft.h"

typedef enum {
    DF_SMALL,  /* up to 12 rows and columns in use; dimensions from 0 to 2^60 */
    DF_MEDIUM, /* up to 160 in use */
    DF_LARGE /* up to 70,000, skewed or dense, at the default grain. Too large for the model: set `reference`
              */
} df_scale;

// clang-format off
typedef enum {
    DF_MXM, DF_MXV, DF_VXM, DF_MXM_REDUCE, DF_EWISE, DF_APPLY, DF_SELECT, DF_TRANSPOSE, DF_EXTRACT, DF_ASSIGN,
    DF_ASSIGN_CONSTANT, DF_REDUCE, DF_KRONECKER, DF_PERMUTE, DF_ARGSORT, DF_GATHER, DF_SCATTER, DF_STREAM,
    DF_TRIANGLES, DF_TRAVERSAL, /* the calls of a triangle count and of a search, as algorithms make them */
    DF_RELAX, DF_SEARCH, DF_EDIT, DF_BUILD, DF_RESHAPE, DF_COPY, DF_OPERATIONS
} df_operation;
// clang-format on

typedef struct {
    const char *backend;   /* for weft_set_backend. An operation that another one runs is a failure */
    const char *reference; /* for weft_set_validation, or NULL. A difference is a failure */
    uint32_t seed;         /* give each run in a program its own */
    uint64_t cases;        /* of about five operations each */
    df_scale scale;
    uint32_t operations; /* bit 1 << df_operation for each kind to draw; 0 means all */
    bool extensions;     /* also the GxB_ operations, as half of the steps. They need the model */

    /* These keep down the number of kernels that a device must compile. */
    bool hot_semirings; /* only the common semirings, monoids and operators */
    bool hot_types;     /* only bool, int64 and double, and few casts */

    bool host_operators;   /* also user-defined types and operators, and those that call the maths library */
    bool complex_types;    /* also complex values and their arithmetic */
    bool source_operators; /* also user-defined types and operators that come with their source */

    /* Both may be NULL. The first excuses an operation that another back end ran; the second sees them all.
     */
    bool (*may_decline)(const weft_trace_event *event, void *context);
    void (*observe)(const weft_trace_event *event, void *context);
    void *context;
} df_options;

/* Whether every case passed; it stops at the first that does not. Call it after GrB_init, from one thread.
 * It keeps the threads and instruction set that it finds, and puts back each setting that it changes. */
bool df_run(const df_options *options);

/* Whether WEFT_TEST_SEED is set, so that most runs do nothing. */
bool df_replaying(void);

#endif
