/* The bytes of an input, with any compression and archive taken off. */
#ifndef WF_FILE_H
#define WF_FILE_H

#include "io/source/bytes.h"
#include "io/source/span.h"
#include "weft_io.h"

#define WF_PEEK_SIZE 512

/* One of a stack: the file at the bottom, and above it each decompressor or archive member. Failures here
 * give the cause alone; callers add the file's name. */
typedef struct wf_layer wf_layer;
struct wf_layer {
    GrB_Info (*pull)(wf_layer *layer, char *to, size_t room, size_t *got); /* *got is 0 only at the end */
    void (*release)(wf_layer *layer);
    wf_layer *lower;
    char head[WF_PEEK_SIZE]; /* the first bytes, read ahead */
    size_t head_size, head_used;
};

/* The bottom layer: a descriptor, or memory. */
typedef struct {
    wf_layer layer;
    int fd;
    bool owns_fd;
    const char *memory;
    bool seekable;
    int64_t start, end, offset; /* for a seekable one; a pipe counts only its offset */
    bool exhausted;             /* a pipe or a terminal has given its end */
} wf_origin;

/* Do not move an open file: its layers point into it. */
typedef struct {
    wf_origin origin;
    wf_layer *top;
    char *path;       /* NULL for memory and standard input */
    char *member;     /* the archive member being read, or NULL */
    bool arrays;      /* it is an .npz archive, which stands at the first of its members */
    wf_bytes name;    /* for messages */
    wf_bytes packing; /* ", gzip, tar" */
    wf_span hint;     /* the innermost name, less any extension that names a compression */
} wf_file;

/* `input` is a path, "-" or "ARCHIVE:MEMBER". Close the file even if opening fails. */
GrB_Info wf_file_open(wf_file *file, const char *input);
GrB_Info wf_file_open_memory(wf_file *file, const void *bytes, size_t size, const char *name);
void wf_file_close(wf_file *file);

/* Whether the input is standard input or a pipe, of which only one reader may take bytes. */
bool wf_is_read_once(const char *input);

/* Reads until `room` is full or the layer ends. *got is set on failure too. */
GrB_Info wf_layer_read(wf_layer *layer, void *to, size_t room, size_t *got);

static inline wf_span wf_file_head(const wf_file *file) {
    return (wf_span){file->top->head, file->top->head_size};
}

/* Whether the bytes are read as they lie, so that their number is known and the origin can be moved. */
static inline bool wf_file_is_plain(const wf_file *file) {
    return file->top == &file->origin.layer && file->origin.seekable;
}

/* The share of the file that has been read, or -1 if its size is unknown. */
double wf_file_progress(const wf_file *file);

/* Puts the file's name before the text of a failure that lacks it. */
GrB_Info wf_with_name(wf_file *file, GrB_Info info);

/* Fails with WEFT_IO_ERROR and the text "WHAT: the cause in errno", which is kept. */
GrB_Info wf_system_failure(const char *what);

/* Writes all of it, or leaves the cause in errno. */
bool wf_write_all(int fd, const void *bytes, size_t size);

/* A nameless file under TMPDIR. */
GrB_Info wf_open_scratch_file(int *fd);

/* ---- unpack.c ---- */

/* These put a layer on top of the file. wf_file_close releases it even if they fail. */
GrB_Info wf_push_gzip(wf_file *file);
GrB_Info wf_push_decompressor(wf_file *file, int filter); /* libarchive's code for it */
GrB_Info wf_push_archive(wf_file *file, bool zip);

/* Moves the archive on top to its next regular file. *name is borrowed, and NULL after the last. */
GrB_Info wf_next_member(wf_file *file, const char **name);

/* ---- members.c ---- */

/* Finds the member that `wanted` names, or the archive's one graph if that is NULL, and sets file->member.
 * *reached tells whether the archive stands at it; if not, it must be opened again. */
GrB_Info wf_choose_member(wf_file *file, const char *wanted, bool *reached);

#endif
