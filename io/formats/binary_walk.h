/* A walk over the entries of a plain .weft file, in the order in which they lie. It holds a window on each
 * array of the matrix and any dictionaries of its indices, or else one chunk. Failures give the cause alone.
 */
#ifndef WF_BINARY_WALK_H
#define WF_BINARY_WALK_H

#include "backends/serial.h"
#include "io/formats/binary_read.h"

enum { WF_WINDOW_SIZE = 1 << 16 };

typedef struct {
    int64_t next, end; /* the part of the file that is still to be read */
    size_t used, size;
    char bytes[WF_WINDOW_SIZE];
} wf_window;

/* Start from zeros, with `sections` just past the names. */
typedef struct {
    wf_binary sections;
    bool chunked;
    wf_serial_header header; /* zeros if chunked */

    int64_t start, array_starts[ARRAYS + 1], after_matrix;
    GrB_Index *ids[2];
    wf_window offsets, columns, values;
    uint64_t run_start, run_end; /* the entries of the present row */
    uint64_t rows_begun, value;
    uint32_t column;
} wf_walk;

/* Checks a matrix's header, checksum and dictionaries. Free the walk even if this fails. */
GrB_Info wf_walk_open(wf_walk *walk);
void wf_walk_free(wf_walk *walk);

/* Goes to the first entry, as every pass must. */
GrB_Info wf_walk_rewind(wf_walk *walk);

/* An entry that is in range and, in a matrix, in order. After the last it checks the end of the file, and
 * returns GrB_NO_VALUE. */
GrB_Info wf_walk_next(wf_stored_entry *entry, wf_walk *walk);

#endif
