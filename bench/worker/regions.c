/* Times the library's parallel regions, by standing in for the call that starts one in gcc's OpenMP runtime.
 * Under another compiler nothing calls it, and no serial share is reported. */
#include "bench/worker/worker.h"

#include <dlfcn.h>
#include <omp.h>

typedef void region_starter(void (*body)(void *), void *data, unsigned threads, unsigned flags);
region_starter GOMP_parallel;

void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
    static region_starter *start_region;
    if (!start_region) *(void **)&start_region = dlsym(RTLD_NEXT, "GOMP_parallel");
    if (!start_region) die("the OpenMP runtime has no GOMP_parallel");
    bool counts = threads != 1 && omp_get_level() == 0;
    double start = now();
    start_region(body, data, threads, flags);
    if (counts) parallel_seconds += now() - start;
}
