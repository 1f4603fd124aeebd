/* Between the stand-in driver, in C, and a program that the host's C++ compiler built. */
#ifndef STANDIN_KERNEL_ABI_H
#define STANDIN_KERNEL_ABI_H

/* Change it with this file or host_cuda.hpp, so that cached images are refused. */
#define STANDIN_IMAGE_MAGIC "standin4"

enum { STANDIN_POINTER = 0, STANDIN_NO_MORE = 255 };

/* Where a thread can wait for others. */
enum { STANDIN_SYNC_BLOCK, STANDIN_SYNC_WARP, STANDIN_SHUFFLE, STANDIN_BALLOT };

typedef struct {
    unsigned x;
} standin_index;

typedef struct {
    standin_index thread, block, block_size, grid_size;
    unsigned long long (*meet)(int kind, int line, unsigned mask, unsigned long long value, unsigned lane);
    unsigned long long *steps; /* counts basic blocks, in a program compiled with --count-steps */
} standin_runtime;

/* Exported as standin_kernel_NAME. */
typedef struct {
    const unsigned char *parameters; /* the size of each, or STANDIN_POINTER; then STANDIN_NO_MORE */
    void (*prepare)(const standin_runtime *runtime);
    void (*run)(const unsigned long long *arguments);
} standin_kernel;

#endif
