/* The thresholds of the GPU back end, filled from a device's own facts. None has been timed on a GPU: they
 * are ratios of counted work, and rates from data sheets. `weft devices` prints them. */
#ifndef WF_GPU_TUNING_H
#define WF_GPU_TUNING_H

#include "device/device.h"

// clang-format off
#define WF_GPU_TUNING(X) \
    /* Filling the device */ \
    X(resident_groups)  /* that it holds at once */ \
    X(most_groups)      /* in one launch: more than that, so that uneven groups even out */ \
    X(most_teams) \
    /* SpMV. Costs are in entries that a pull reads */ \
    X(push_cost)        /* of a pushed entry, which takes a search and an atomic */ \
    X(transpose_cost)   /* of an entry */ \
    X(merge_launch)     /* the cost of merge path's second launch */ \
    X(list_length)      /* a shorter vector is always a bitmap */ \
    X(list_share)       /* a list has at most one position in this many */ \
    /* SpGEMM */ \
    X(long_row)         /* groups share a row with more multiplications; 0 makes them share every row */ \
    X(least_part)       /* the multiplications that a group's part of such a row should have at least */ \
    X(least_dots)       /* fewer cannot repay the launches and the wait that bit rows take */ \
    X(least_sampled)    /* nor can operands with fewer entries repay a choice between rows and dots */ \
    X(chunk_bytes)      /* of a stream's result, formed at once */ \
    X(slice_bytes)      /* and copied to the host at once */ \
    X(least_sorted)     /* fewer entries are built, or transposed for a stream, on the host */ \
    X(join_window)      /* the candidates that a join tries at once */ \
    /* The choice that `auto` makes. A step is the work on one entry, or one multiplication */ \
    X(core_steps_per_us) \
    X(device_steps_per_us) \
    X(bus_bytes_per_us) \
    X(job_us)           /* the launches and the wait of a small job */ \
    X(opening_us)       /* loading the driver and the cached programs, and making a context */ \
    X(compile_us)       /* a semiring's program */ \
    X(selftest_us)      /* compiling and running the self-test */
// clang-format on

typedef struct {
#define WF_GPU_FIELD(name) int64_t name;
    WF_GPU_TUNING(WF_GPU_FIELD)
#undef WF_GPU_FIELD
} wf_gpu_tuning;

/* Without facts, it is for a GPU of middling size. */
wf_gpu_tuning wf_gpu_tune(const wf_device_facts *facts);

#endif
