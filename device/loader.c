#include "device/loader.h"

#include <dlfcn.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where a prefix may have the library: as a toolkit or conda installs it, and as pip does. CUDA 12's wheels
 * give each library a folder of its own under nvidia/. */
#define IN_PREFIX "{lib64,lib,lib/python3*/{site,dist}-packages/nvidia/*/lib}"

/* The first match of `pattern`/`soname` that opens, under the first `length` characters of `root`. */
static void *open_under(const char *root, size_t length, const char *pattern, const char *soname) {
    char path[PATH_MAX];
    size_t used = 0;
    if (length == 0 || *root != '/' || length >= PATH_MAX / 2) return NULL;
    for (size_t k = 0; k < length; k++) {
        if (strchr("*?[]{}\\", root[k])) path[used++] = '\\';
        path[used++] = root[k];
    }
    if ((size_t)snprintf(path + used, PATH_MAX - used, "/%s/%s", pattern, soname) >= PATH_MAX - used)
        return NULL;
    glob_t found;
    void *library = NULL;
    if (glob(path, GLOB_BRACE, NULL, &found) != 0) return NULL;
    for (size_t k = 0; !library && k < found.gl_pathc; k++)
        library = dlopen(found.gl_pathv[k], RTLD_LAZY | RTLD_LOCAL);
    globfree(&found);
    return library;
}

static void *open_under_variable(const char *variable, const char *pattern, const char *soname) {
    void *library = NULL;
    for (const char *root = secure_getenv(variable); !library && root && *root; root += *root == ':') {
        size_t length = strcspn(root, ":");
        library = open_under(root, length, pattern, soname);
        root += length;
    }
    return library;
}

/* A Weft that pip installed has NVIDIA's wheels beside its own package. */
static void *open_beside_weft(const char *soname) {
    static const char anchor = 0;
    Dl_info self;
    const char *slash = dladdr(&anchor, &self) && self.dli_fname ? strrchr(self.dli_fname, '/') : NULL;
    return slash ? open_under(self.dli_fname, (size_t)(slash - self.dli_fname), "{..,../..}/nvidia/*/lib",
                              soname)
                 : NULL;
}

/* What the user has chosen comes first, then the system's toolkit, and then whatever can be found. */
static void *open_in_toolkit(const char *soname) {
    static const char *const chosen[] = {"CUDA_HOME", "CUDA_PATH", "CONDA_PREFIX", "VIRTUAL_ENV"};
    static const char *const usual[] = {"/usr/local/cuda", "/opt/cuda", "/usr/local"};
    void *library = NULL;
    for (size_t k = 0; !library && k < sizeof chosen / sizeof *chosen; k++)
        library = open_under_variable(chosen[k], IN_PREFIX, soname);
    if (!library) library = open_beside_weft(soname);
    for (size_t k = 0; !library && k < sizeof usual / sizeof *usual; k++)
        library = open_under(usual[k], strlen(usual[k]), IN_PREFIX, soname);
    if (!library) library = open_under_variable("HOME", ".local/" IN_PREFIX, soname);
    return library ? library : open_under_variable("PATH", "../" IN_PREFIX, soname);
}

void *wf_load_library(void *table, const char *const *names, const char *soname, bool in_toolkit, char *why,
                      size_t why_size) {
    void *library = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
    if (!library) {
        snprintf(why, why_size, "%s", dlerror());
        if (in_toolkit) library = open_in_toolkit(soname);
        if (!library) return NULL;
    }
    for (size_t k = 0; names[k]; k++) {
        void *function = dlsym(library, names[k]);
        if (!function) {
            snprintf(why, why_size, "%s is too old: it lacks %s", soname, names[k]);
            return NULL;
        }
        memcpy((char *)table + k * sizeof function, &function, sizeof function);
    }
    return library;
}
