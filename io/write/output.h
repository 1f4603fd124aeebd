/* What the writers share. output.c moves the bytes, table.c forms cells, and the rest form matrices. */
#ifndef WF_OUTPUT_H
#define WF_OUTPUT_H

#include "io/source/file.h"
#include "matrix/store.h"

/* A matrix that is being written. */
typedef struct {
    bool begun;
    bool streamed; /* its entries were not known at the start */
    bool lower_only, upper_only;
    GrB_Type type; /* NULL for a pattern */
    GrB_Index nrows, ncols;
    const weft_names *row_names, *col_names;
    uint64_t entries; /* so far */
} wf_matrix_output;

/* The text that one task forms. */
typedef struct {
    wf_bytes text, row;
    uint64_t entries;
    char padding[64]; /* keeps two tasks off one cache line */
} wf_slice;

enum { WF_MAX_SLICES = 128 };

typedef struct wf_npz wf_npz;

struct weft_output {
    weft_format format;
    wf_bytes name;      /* for messages */
    wf_bytes target;    /* the path to rename to; empty if written directly */
    wf_bytes temporary; /* the name that the file has meanwhile, if any */
    int fd;
    bool owns_fd;
    struct archive *compressor;
    struct ZSTD_CCtx_s *zstd; /* in its place, since libarchive writes no checksum for zstd */
    int spool;                /* holds back the bytes that must follow a header not yet known; or -1 */
    wf_bytes pending;
    bool mid_row;
    wf_matrix_output matrix;
    wf_slice slices[WF_MAX_SLICES];
    wf_npz *npz;
    GrB_Info failure;
    int failure_errno;
    char failure_text[1024];
};

/* Remembers the first failure, and from then on returns that one, with its text and errno. */
GrB_Info wf_output_note(weft_output *output, GrB_Info info);

/* Writes the pending bytes, if there are enough to be worth it. */
GrB_Info wf_output_drain(weft_output *output);

/* Leaves room, at the start of the file, for exactly `size` bytes that wf_output_fill_start gives. */
GrB_Info wf_output_reserve_start(weft_output *output, size_t size);
GrB_Info wf_output_fill_start(weft_output *output, const char *bytes, size_t size);

static inline char wf_separator_of(weft_format format) {
    return (char)(format == WEFT_FORMAT_CSV ? ',' : format == WEFT_FORMAT_TSV ? '\t' : ' ');
}

void wf_add_name(wf_bytes *to, const weft_names *names, GrB_Index index, weft_format format);

/* Writes what follows the last chunk. */
GrB_Info wf_end_matrix(weft_output *output);

/* These follow output->matrix. The store has all the entries; its reference is taken, as by wf_object_new. */
GrB_Info wf_begin_binary(weft_output *output);
GrB_Info wf_write_binary_matrix(weft_output *output, wf_store *store);
GrB_Info wf_write_binary_chunk(weft_output *output, const weft_chunk *chunk);
GrB_Info wf_end_binary(weft_output *output);

/* `entries` is known unless the matrix is streamed. `value_step` is 0 if all entries share one value. */
GrB_Info wf_begin_npz(weft_output *output, uint64_t entries);
GrB_Info wf_write_npz_chunk(weft_output *output, const weft_chunk *chunk, size_t value_step);
GrB_Info wf_end_npz(weft_output *output);
void wf_free_npz(wf_npz *npz);

#endif
