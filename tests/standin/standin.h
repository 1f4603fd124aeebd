/* A stand-in for the NVIDIA driver, NVRTC and cuSPARSE, for tests only: what a test can ask of it.
 *
 * It is stricter than a GPU. Device pointers fault on the host, new memory holds junk, queued work runs only
 * when something waits for it, and a call that breaks a documented rule aborts the process with a message.
 *
 * cuInit reads these variables:
 *   STANDIN_DEVICES        how many there are (1)
 *   STANDIN_VERSION        the driver's CUDA version (13000)
 *   STANDIN_ARCHITECTURE   the devices' compute capability (86)
 *   STANDIN_MEMORY         bytes on each (1 GiB)
 *   STANDIN_MULTIPROCESSORS  on each (2); an H100 has 132
 * If STANDIN_SOURCES names a folder, the source of each program that is loaded is saved there. If
 * STANDIN_DROP names a kernel, each launch of it with several blocks leaves one out.
 *
 * With WEFT_NVRTC_OPTIONS=--count-steps it also models how evenly each launch would fill the device, and adds
 * a line for it to the file that STANDIN_MODEL names: kernel, blocks, then the steps of the longest block, of
 * the whole launch, and of the same work spread evenly. That is a model, and not a timing. */
#ifndef STANDIN_H
#define STANDIN_H

#include <stdbool.h>
#include <stdint.h>

/* This one ruins the context: its queued work is dropped, and every later call in it fails. */
#define STANDIN_ILLEGAL_ADDRESS 700

/* After `successes` more calls whose names start with `prefix`, the next `failures` of them return `status`.
 */
void standin_fail(const char *prefix, int64_t successes, int64_t failures, unsigned status);

/* How many of those failures have happened. */
int64_t standin_failures(void);

/* The calls so far whose names start with `prefix`. */
int64_t standin_calls(const char *prefix);

/* The calling thread's pushed contexts; all live allocations, events and descriptors. */
int standin_context_depth(void);
int64_t standin_live_objects(void);

/* The application takes so much of the first device's memory, or gives it back; and all that is taken of it.
 */
void standin_take_memory(int64_t bytes);
uint64_t standin_memory_taken(void);

/* The application starts or ends the capture of a graph, in the default mode. */
void standin_capture(bool under_way);

/* The modelled steps of the launches since the last call, over those of the same work spread evenly. It is 0
 * unless steps are counted. */
double standin_take_imbalance(void);

/* Ways for cuSPARSE to report success and be wrong. */
typedef enum { STANDIN_HONEST, STANDIN_DROPS_ZEROS, STANDIN_WRITES_ZEROS } standin_honesty;
void standin_set_cusparse_honesty(standin_honesty honesty);

#endif
