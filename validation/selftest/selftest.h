/* The device self-test. weft_selftest runs it on request. */
#ifndef WF_SELFTEST_H
#define WF_SELFTEST_H

/* Has the GPU back end run it at a device's first use, unless the cache has its verdict. */
void wf_selftest_guard_devices(void);

#endif
