/* How much memory the process could still get: the least of the machine's, its cgroups' and its own limits.
 */
#include "base/memory.h"
#include "base/parallel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define FRESH_SECONDS 0.1
#define STALE_SECONDS 2
#define SMALL_SHARE 8
#define UNKNOWN UINT64_MAX
#define PATH_BYTES 4096

static FILE *open_in(const char *folder, const char *name) {
    char path[2 * PATH_BYTES];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && (size_t)length < sizeof path ? fopen(path, "re") : NULL;
}

/* The number after `key` on the first line that starts with it. */
static uint64_t read_number(const char *folder, const char *name, const char *key) {
    FILE *file = open_in(folder, name);
    if (!file) return UNKNOWN;
    uint64_t number = UNKNOWN;
    char line[256];
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0) continue;
        char *end;
        uint64_t value = strtoull(line + strlen(key), &end, 10);
        if (end != line + strlen(key)) number = value;
        break;
    }
    fclose(file);
    return number;
}

typedef struct {
    const char *mount, *limit, *usage, *reclaimable;
} cgroup_files;

static const cgroup_files version1 = {"/sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                      "memory.usage_in_bytes", "total_inactive_file "};
static const cgroup_files version2 = {"/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "};

/* Every ancestor's limit binds too. A container may see only the last few of them. */
static uint64_t cgroup_room(const char *root, const cgroup_files *files, const char *group) {
    char folder[PATH_BYTES];
    int length = snprintf(folder, sizeof folder, "%s%s%s", root, files->mount, group);
    if (length < 0 || (size_t)length >= sizeof folder) return UNKNOWN;
    char *below_mount = folder + strlen(root) + strlen(files->mount);
    uint64_t room = UNKNOWN;
    for (;;) {
        uint64_t limit = read_number(folder, files->limit, "");
        if (limit != UNKNOWN) {
            uint64_t used = read_number(folder, files->usage, "");
            uint64_t cached = read_number(folder, "memory.stat", files->reclaimable);
            if (used == UNKNOWN) used = 0;
            if (cached != UNKNOWN) used -= WF_MIN(used, cached);
            room = WF_MIN(room, limit - WF_MIN(limit, used));
        }
        char *slash = strrchr(below_mount, '/');
        if (!slash) return room;
        *slash = '\0';
    }
}

static uint64_t cgroups_room(const char *root) {
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file) return UNKNOWN;
    uint64_t room = UNKNOWN;
    char line[PATH_BYTES];
    while (fgets(line, sizeof line, file)) { /* number:controllers:path */
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group) continue;
        *group++ = '\0';
        if (*controllers && !strstr(controllers, "memory")) continue;
        uint64_t here = cgroup_room(root, *controllers ? &version1 : &version2, group);
        room = WF_MIN(room, here);
    }
    fclose(file);
    return room;
}

static uint64_t address_space_room(const char *root) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return UNKNOWN;
    uint64_t used_kib = read_number(root, "proc/self/status", "VmSize:");
    uint64_t used = used_kib == UNKNOWN ? 0 : used_kib * 1024;
    return limit.rlim_cur - WF_MIN(limit.rlim_cur, used);
}

uint64_t wf_memory_available(const char *root) {
    uint64_t kib = read_number(root, "proc/meminfo", "MemAvailable:");
    uint64_t machine =
        kib != UNKNOWN ? kib * 1024 : (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t cgroups = cgroups_room(root), address_space = address_space_room(root);
    return WF_MIN(machine, WF_MIN(cgroups, address_space));
}

uint64_t wf_memory_lately_available(uint64_t wanted) {
    static _Atomic uint64_t available;
    static _Atomic double read_at;
    double now = wf_seconds();
    if (!available || now - read_at > (wanted < available / SMALL_SHARE ? STALE_SECONDS : FRESH_SECONDS)) {
        available = wf_memory_available("");
        read_at = now;
    }
    return available;
}
