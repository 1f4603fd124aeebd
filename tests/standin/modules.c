/* The stand-in driver: modules and launches. */
#include "tests/standin/core.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_PARAMETERS = 64, MAX_BLOCK = 1024, NAME_SIZE = 128 };

struct CUfunc_st {
    wf_cu_context context;
    const standin_kernel *kernel;
    char name[NAME_SIZE];
    wf_cu_function next;
};

struct CUmod_st {
    wf_cu_context context;
    void *library;
    wf_cu_function functions;
    wf_cu_module next;
};

static wf_cu_module modules;

/* Fills in the X's of `path`. */
static void write_new_file(char *path, const void *bytes, size_t size) {
    int file = mkstemp(path);
    REQUIRE(file >= 0 && write(file, bytes, size) == (ssize_t)size && close(file) == 0, "cannot write %s",
            path);
}

static void save_source(const char *source) {
    const char *folder = getenv("STANDIN_SOURCES");
    char path[PATH_MAX];
    if (!folder) return;
    snprintf(path, sizeof path, "%s/program-XXXXXX", folder);
    write_new_file(path, source, strlen(source));
}

static bool is_tegra(int architecture) {
    return architecture == 87 || architecture == 101;
}

/* Machine code also runs on later minor versions, but not from or to a Tegra. */
static bool runs_here(const standin_image *image) {
    int made_for = image->architecture;
    if (made_for >= standin_architecture) return made_for == standin_architecture;
    return image->is_ptx || (made_for / 10 == standin_architecture / 10 && !is_tegra(made_for) &&
                             !is_tegra(standin_architecture));
}

wf_cu_status cuModuleLoadData(wf_cu_module *module, const void *data) {
    ENTER(NEEDS_CONTEXT);
    const standin_image *image = data;
    if (strncmp(image->magic, STANDIN_IMAGE_MAGIC, sizeof image->magic) != 0)
        return WF_CUDA_ERROR_INVALID_IMAGE;
    if (!runs_here(image)) return WF_CUDA_ERROR_NO_BINARY_FOR_GPU;

    const char *object = (const char *)(image + 1);
    char path[PATH_MAX];
    standin_temporary(path, sizeof path, "module");
    write_new_file(path, object, image->object_size);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    unlink(path);
    REQUIRE(library, "%s", dlerror());
    save_source(object + image->object_size);
    *module = standin_new(1, sizeof **module);
    **module = (struct CUmod_st){.context = standin_context(), .library = library, .next = modules};
    modules = *module;
    return 0;
}

wf_cu_status cuModuleGetFunction(wf_cu_function *function, wf_cu_module module, const char *name) {
    ENTER(NEEDS_CONTEXT);
    REQUIRE(module && module->context == standin_context(), "the module is not of this context");
    char symbol[2 * NAME_SIZE];
    snprintf(symbol, sizeof symbol, "standin_kernel_%s", name);
    const standin_kernel *kernel = dlsym(module->library, symbol);
    if (!kernel) return WF_CUDA_ERROR_NOT_FOUND;
    *function = standin_new(1, sizeof **function);
    **function = (struct CUfunc_st){.context = module->context, .kernel = kernel, .next = module->functions};
    snprintf((*function)->name, NAME_SIZE, "%s", name);
    module->functions = *function;
    return 0;
}

typedef struct {
    wf_cu_function function;
    unsigned blocks, threads;
    unsigned long long arguments[MAX_PARAMETERS];
} launch_work;

/* Only here does a device pointer become one that can be read. */
static void run_launch(wf_cu_context context, const void *data) {
    launch_work launch = *(const launch_work *)data;
    const char *name = launch.function->name;
    const standin_kernel *kernel = launch.function->kernel;
    for (int k = 0; kernel->parameters[k] != STANDIN_NO_MORE; k++)
        if (kernel->parameters[k] == STANDIN_POINTER && launch.arguments[k])
            launch.arguments[k] = (uintptr_t)standin_resolve(name, context, launch.arguments[k], 0);
    standin_run_grid(name, kernel, launch.blocks, launch.threads, launch.arguments);
}

wf_cu_status cuLaunchKernel(wf_cu_function function, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                            unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                            wf_cu_stream stream, void **parameters, void **extra) {
    ENTER(NEEDS_CONTEXT);
    REQUIRE(function && function->context == standin_context(), "the function is not of this context");
    REQUIRE(grid_x > 0 && grid_x <= INT32_MAX && block_x > 0 && block_x <= MAX_BLOCK, "%s: %u blocks of %u",
            function->name, grid_x, block_x);
    REQUIRE(grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1 && shared_bytes == 0 && !extra,
            "only plain launches in one dimension are known here");
    launch_work launch = {function, grid_x, block_x, {0}};
    int k = 0;
    for (const unsigned char *size = function->kernel->parameters; *size != STANDIN_NO_MORE; size++, k++) {
        /* The driver cannot count the arguments, but Weft ends their list with NULL. */
        REQUIRE(k < MAX_PARAMETERS && parameters[k], "%s: too few arguments", function->name);
        memcpy(&launch.arguments[k], parameters[k], *size == STANDIN_POINTER ? sizeof(void *) : *size);
    }
    REQUIRE(!parameters[k], "%s: too many arguments", function->name);
    standin_enqueue(__func__, stream, run_launch, &launch, sizeof launch, NULL);
    return 0;
}
