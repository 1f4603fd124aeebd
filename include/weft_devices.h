/* GPUs and other devices. Include weft.h rather than this part of it. */
#ifndef WEFT_DEVICES_H
#define WEFT_DEVICES_H

#include "weft_runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A device that a driver reports. The strings are never NULL, and last as long as the process. */
typedef struct {
    const char *backend; /* "cuda" or "opencl" */
    int number;          /* within its back end, as weft_set_devices takes it */
    const char *name;
    const char *driver;  /* versions, for people to read */
    const char *problem; /* why Weft cannot use it, or "" */
    bool is_cpu;         /* the "auto" back end never picks such a device */
    bool has_fp64;
    int compute_units;
    uint64_t memory, max_buffer; /* bytes */
} weft_device_info;

/* The number of devices that the driver of "cuda" or "opencl" reports, whatever weft_set_devices says. If
 * that is 0, *missing says why, and otherwise it is ""; `missing` may be NULL. The first call loads the
 * driver. Any other name is GrB_INVALID_VALUE. */
GrB_Info weft_device_count(int *count, const char **missing, const char *backend);

/* Describes one of them. GrB_INVALID_INDEX if there is no such number. */
GrB_Info weft_device_describe(weft_device_info *info, const char *backend, int number);

/* What the cache says of the self-test on that device, with this driver, compiler and version of Weft:
 * "passed", "failed" or "not run". NULL if there is no such device. */
const char *weft_device_verdict(const char *backend, int number);

/* The name and the value of the k-th threshold by which that device's kernels are chosen; NULL past the last.
 * The names may change with each release. */
const char *weft_device_threshold(int64_t *value, const char *backend, int number, int k);

/* Gives the devices' idle memory back to their drivers, so that other libraries can have it. Weft keeps some
 * between jobs, to spare the next one its allocations. The copies of objects stay; see weft_matrix_forget. */
GrB_Info weft_trim_devices(void);

/* Sums over all devices and threads, since the process began or the last reset. */
typedef struct {
    uint64_t bytes_to_device, bytes_from_device;
    uint64_t launches;
    uint64_t waits;             /* times the host waited for a device */
    uint64_t allocations;       /* buffers taken from a driver, rather than reused */
    uint64_t programs_compiled; /* from source */
    uint64_t programs_loaded;   /* from the disk cache */
    uint64_t peak_bytes;        /* the most held on any one device */
} weft_device_counters;

GrB_Info weft_get_device_counters(weft_device_counters *counters);
void weft_reset_device_counters(void);

/* WEFT_CUSPARSE: whether the CUDA back end hands cuSPARSE the jobs it is made for. On by default; when it is
 * off, missing or fails its first-use check, Weft's own kernels do them. */
void weft_set_cusparse(bool enabled);
bool weft_get_cusparse(void);

/* One check of weft_selftest. The strings are borrowed and never NULL. */
typedef struct {
    const char *device; /* "cuda:0" */
    const char *check;
    bool passed;
    const char *detail; /* what went wrong, or "" */
    double seconds;
} weft_selftest_result;

typedef void (*weft_selftest_function)(const weft_selftest_result *result, void *context);

/* Runs every kernel on each device of "cuda" or "opencl" that weft_set_devices admits, and compares with the
 * CPU. Calls `report`, which may be NULL, after each check, and counts those that did not pass in *failures.
 * GrB_NOT_IMPLEMENTED, saying what is missing, if there is no device. The verdict is kept in the cache: no
 * other job runs on a device until it has passed, and a device's first use runs this if need be. */
GrB_Info weft_selftest(int *failures, const char *backend, weft_selftest_function report, void *context);

#ifdef __cplusplus
}
#endif
#endif
