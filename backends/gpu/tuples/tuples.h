/* Work on lists of tuples, which is no job: building a matrix, and joins. */
#ifndef WF_GPU_TUPLES_H
#define WF_GPU_TUPLES_H

#include "backends/gpu/gpu.h"
#include "backends/join.h"
#include "matrix/tuples.h"

/* wf_store_build of one run of 64-bit indices, as a store on the device. NULL if the device does not do it,
 * as for few tuples, or any that are in error. */
wf_store *wf_gpu_build(struct wf_gpu *gpu, wf_report *report, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                       const wf_tuples *tuples);

typedef struct {
    const wf_join_stage *stages; /* only their conditions are read */
    int width;
    int64_t n;
    uint32_t *table; /* room on the host for `capacity` tuples, or NULL to count them */
    int64_t capacity;
    /* Told of each run of tuples, in lexicographic order, while no device is held. Any answer but GrB_SUCCESS
     * ends the walk, and is its result. */
    GrB_Info (*deliver)(int64_t count, double progress, void *context);
    void *context;
    wf_report *report;
} wf_gpu_join;

/* If the device stops short, the report gets a note in place of the device's name. */
GrB_Info wf_gpu_walk(struct wf_gpu *gpu, const wf_gpu_join *join);

#endif
