#include "io/source/file.h"

#include "base/parallel.h"

#include <archive.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LAYERS = 4, SLICE_SIZE = 1 << 18 };

GrB_Info wf_system_failure(const char *what) {
    int cause = errno;
    char text[128];
    weft_fail(WEFT_IO_ERROR, "%s: %s", what, strerror_r(cause, text, sizeof text));
    errno = cause;
    return WEFT_IO_ERROR;
}

bool wf_write_all(int fd, const void *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        ssize_t count = write(fd, (const char *)bytes + at, size - at);
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) at += (size_t)count;
    }
    return true;
}

GrB_Info wf_open_scratch_file(int *fd) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/weft-XXXXXX", folder && *folder ? folder : "/tmp");
    *fd = mkostemp(path, O_CLOEXEC);
    if (*fd < 0) return wf_system_failure("cannot make a scratch file under TMPDIR");
    unlink(path);
    return GrB_SUCCESS;
}

/* ---- The origin ---- */

typedef struct {
    const wf_origin *origin;
    char *to;
    int64_t size;
    atomic_int error; /* an errno, or -1 for an early end */
} sliced_read;

static void read_slice(void *context, int64_t slice, int thread) {
    (void)thread;
    sliced_read *job = context;
    int64_t at = slice * SLICE_SIZE, end = WF_MIN(at + SLICE_SIZE, job->size);
    while (at < end) {
        ssize_t count = pread(job->origin->fd, job->to + at, (size_t)(end - at), job->origin->offset + at);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) {
            job->error = count ? errno : -1;
            return;
        }
        at += count;
    }
}

static GrB_Info pull_seekable(wf_origin *origin, char *to, size_t room, size_t *got) {
    sliced_read job = {origin, to, WF_MIN((int64_t)room, WF_MAX(origin->end - origin->offset, 0)), 0};
    int64_t slices = (job.size + SLICE_SIZE - 1) / SLICE_SIZE;
    if (job.size == 0) return GrB_SUCCESS;
    if (origin->memory)
        memcpy(to, origin->memory + origin->offset, (size_t)job.size);
    else
        wf_run_tasks((int)WF_MIN(slices, wf_settings.threads), slices, read_slice, &job);
    if (job.error < 0) return weft_fail(GrB_INVALID_VALUE, "the file shrank while it was being read");
    errno = job.error;
    if (job.error) return wf_system_failure("cannot read");
    *got = (size_t)job.size;
    origin->offset += job.size;
    return GrB_SUCCESS;
}

static GrB_Info pull_origin(wf_layer *layer, char *to, size_t room, size_t *got) {
    wf_origin *origin = (wf_origin *)layer;
    if (origin->seekable) return pull_seekable(origin, to, room, got);
    ssize_t count = origin->exhausted ? 0 : read(origin->fd, to, room);
    while (count < 0 && errno == EINTR)
        count = read(origin->fd, to, room);
    if (count < 0) return wf_system_failure("cannot read");
    *got = (size_t)count;
    origin->offset += count;
    if (count == 0) origin->exhausted = true; /* a terminal would wait for a second end */
    return GrB_SUCCESS;
}

static GrB_Info use_descriptor(wf_origin *origin, int fd, bool owned) {
    struct stat status;
    *origin = (wf_origin){.layer.pull = pull_origin, .fd = fd, .owns_fd = owned};
    if (fstat(fd, &status) != 0) return wf_system_failure("cannot read");
    origin->seekable = S_ISREG(status.st_mode) && status.st_size > 0;
    if (!origin->seekable) return GrB_SUCCESS;
    origin->start = origin->offset = owned ? 0 : lseek(fd, 0, SEEK_CUR);
    origin->end = status.st_size;
    return GrB_SUCCESS;
}

double wf_file_progress(const wf_file *file) {
    const wf_origin *origin = &file->origin;
    if (!origin->seekable) return -1;
    if (origin->offset >= origin->end) return 1;
    return (double)(origin->offset - origin->start) / (double)(origin->end - origin->start);
}

/* ---- The stack ---- */

GrB_Info wf_layer_read(wf_layer *layer, void *to, size_t room, size_t *got) {
    *got = WF_MIN(room, layer->head_size - layer->head_used);
    if (*got) memcpy(to, layer->head + layer->head_used, *got);
    layer->head_used += *got;
    while (*got < room) {
        size_t more = 0;
        GrB_Info info = layer->pull(layer, (char *)to + *got, room - *got, &more);
        *got += more;
        if (info < GrB_SUCCESS || !more) return info;
    }
    return GrB_SUCCESS;
}

static GrB_Info read_head(wf_file *file) {
    wf_layer *top = file->top;
    size_t got;
    top->head_size = top->head_used = 0;
    WF_RETURN_IF_FAILED(wf_layer_read(top, top->head, sizeof top->head, &got));
    top->head_size = got;
    if (wf_file_is_plain(file)) { /* step back instead, so that the offset is always the true one */
        top->head_used = got;
        file->origin.offset -= (int64_t)got;
    }
    return GrB_SUCCESS;
}

static void drop_layers(wf_file *file) {
    while (file->top && file->top->lower) {
        wf_layer *layer = file->top;
        file->top = layer->lower;
        layer->release(layer);
        wf_free(layer);
    }
}

/* Choosing a member takes two passes, which a pipe does not allow: copies the archive to a scratch file. */
static GrB_Info make_seekable(wf_file *file) {
    GrB_Info info;
    int fd = -1;
    char *block = wf_alloc(SLICE_SIZE, 1);
    WF_TRY_ALLOC(block);
    WEFT_TRY(wf_open_scratch_file(&fd));
    for (size_t got = 1; got;) {
        WEFT_TRY(wf_layer_read(file->top, block, SLICE_SIZE, &got));
        if (!wf_write_all(fd, block, got)) WEFT_TRY(wf_system_failure("cannot copy the archive to TMPDIR"));
    }
    drop_layers(file);
    if (file->origin.owns_fd) close(file->origin.fd);
    info = use_descriptor(&file->origin, fd, true);
    fd = -1;
done:
    if (fd >= 0) close(fd);
    wf_free(block);
    return info;
}

enum { TAR = 100, ZIP }; /* past the codes of libarchive's filters */

typedef struct {
    const char *name, *magic;
    size_t offset, size;
    int kind;
} packing;

static const packing *packing_of(wf_span head) {
    static const packing packings[] = {
        {"gzip", "\x1F\x8B", 0, 2, ARCHIVE_FILTER_GZIP},
        {"bzip2", "1AY&SY", 4, 6, ARCHIVE_FILTER_BZIP2}, /* a block's mark, since text may start with "BZh" */
        {"xz", "\xFD\x37zXZ", 0, 6, ARCHIVE_FILTER_XZ},
        {"zstd", "\x28\xB5\x2F\xFD", 0, 4, ARCHIVE_FILTER_ZSTD},
        {"zstd", "\x50\x2A\x4D\x18", 0, 4, ARCHIVE_FILTER_ZSTD}, /* a skippable frame */
        {"lz4", "\x04\x22\x4D\x18", 0, 4, ARCHIVE_FILTER_LZ4},
        {"zip", "PK\x03\x04", 0, 4, ZIP},
        {"tar", "ustar", 257, 6, TAR},
        {"tar", "ustar  ", 257, 8, TAR},
    };
    for (const packing *p = packings; p < packings + sizeof packings / sizeof *packings; p++)
        if (head.size >= p->offset + p->size && !memcmp(head.text + p->offset, p->magic, p->size)) return p;
    return NULL;
}

/* Adds layers until the content shows. Sets *again if it must start over, knowing more. */
static GrB_Info add_layers(wf_file *file, const char *wanted, bool *again) {
    bool in_archive = false;
    for (int depth = 0;; depth++) {
        WF_RETURN_IF_FAILED(read_head(file));
        const packing *p = packing_of(wf_file_head(file));
        if (!p) break;
        if (depth == MAX_LAYERS || (in_archive && p->kind >= TAR))
            return weft_fail(GrB_INVALID_VALUE, "it is packed in too many layers; unpack the outer ones");
        wf_bytes_printf(&file->packing, ", %s", p->name);
        if (p->kind < TAR) {
            WF_RETURN_IF_FAILED(p->kind == ARCHIVE_FILTER_GZIP ? wf_push_gzip(file)
                                                               : wf_push_decompressor(file, p->kind));
            continue;
        }
        *again = true;
        if (!file->origin.seekable) return make_seekable(file);
        WF_RETURN_IF_FAILED(wf_push_archive(file, p->kind == ZIP));
        WF_RETURN_IF_FAILED(wf_choose_member(file, wanted, &in_archive));
        if (!in_archive) return GrB_SUCCESS;
        *again = false;
        if (file->arrays) return GrB_SUCCESS;
    }
    if (wanted && !in_archive)
        return weft_fail(GrB_INVALID_VALUE, "it is no archive, so it has no member %s",
                         wf_quote(wf_span_of(wanted)).text);
    return GrB_SUCCESS;
}

/* At most three passes: one copies a piped archive, one chooses its member, and one goes to that. */
static GrB_Info unpack(wf_file *file, const char *wanted) {
    file->top = &file->origin.layer;
    for (int pass = 0; pass < 3; pass++) {
        bool again = false;
        WF_RETURN_IF_FAILED(add_layers(file, wanted, &again));
        if (!again) break;
        if (pass == 2) return weft_fail(GrB_INVALID_VALUE, "the archive changed while it was being read");
        drop_layers(file);
        file->origin.offset = file->origin.start;
        file->packing.size = 0;
    }
    if (file->member && !file->arrays) {
        wf_quoted quoted = wf_quote(wf_span_of(file->member));
        wf_bytes_printf(&file->name, ":%.*s", (int)strlen(quoted.text) - 2, quoted.text + 1);
    }
    WF_RETURN_IF_FAILED(wf_bytes_status(&file->name));
    file->hint = wf_without_compression(wf_span_of(file->member ? file->member : wf_bytes_text(&file->name)));
    return wf_bytes_status(&file->packing);
}

GrB_Info wf_with_name(wf_file *file, GrB_Info info) {
    if (info >= GrB_SUCCESS) return info;
    const char *name = wf_bytes_text(&file->name), *text = weft_last_error();
    int cause = errno;
    if (strncmp(text, name, file->name.size) != 0 || text[file->name.size] != ':')
        weft_fail(info, "%s: %s", name, text);
    errno = cause;
    return info;
}

/* Cuts "ARCHIVE:MEMBER" at the first colon that follows an existing file, and gives the member. */
static const char *split_member(char *path) {
    if (access(path, F_OK) == 0) return NULL;
    for (char *colon = strchr(path, ':'); colon; colon = strchr(colon + 1, ':')) {
        *colon = '\0';
        if (!strcmp(path, "-") || access(path, F_OK) == 0) return colon + 1;
        *colon = ':';
    }
    return NULL;
}

bool wf_is_read_once(const char *input) {
    struct stat status;
    if (stat(input, &status) == 0 && strcmp(input, "-") != 0) return !S_ISREG(status.st_mode);
    return input[0] == '-' && (input[1] == '\0' || input[1] == ':');
}

GrB_Info wf_file_open(wf_file *file, const char *input) {
    GrB_Info info;
    *file = (wf_file){0};
    char *path = wf_copy_string(input);
    WF_TRY_ALLOC(path);
    const char *wanted = split_member(path);
    if (!strcmp(path, "-")) {
        wf_bytes_printf(&file->name, "standard input");
        WEFT_TRY(use_descriptor(&file->origin, STDIN_FILENO, false));
    } else {
        wf_bytes_add(&file->name, path, strlen(path));
        file->path = wf_retain(path);
        int fd = open(path, O_RDONLY | O_CLOEXEC);
        WEFT_TRY(fd < 0 ? wf_system_failure("cannot open") : use_descriptor(&file->origin, fd, true));
    }
    info = unpack(file, wanted);
done:
    wf_free(path);
    return wf_with_name(file, info);
}

GrB_Info wf_file_open_memory(wf_file *file, const void *bytes, size_t size, const char *name) {
    *file = (wf_file){
        .origin = {.layer.pull = pull_origin, .memory = bytes, .seekable = true, .end = (int64_t)size}};
    wf_bytes_add(&file->name, name, strlen(name));
    return wf_with_name(file, unpack(file, NULL));
}

void wf_file_close(wf_file *file) {
    drop_layers(file);
    if (file->origin.owns_fd) close(file->origin.fd);
    wf_free(file->path);
    wf_free(file->member);
    wf_bytes_free(&file->name);
    wf_bytes_free(&file->packing);
    *file = (wf_file){0};
}
