/* The entries that wf_load would give for a .weft file, in row order, without holding them. Opening reads and
 * checks the whole file, and the entries then come from a further pass. */
#ifndef WF_BINARY_STREAM_H
#define WF_BINARY_STREAM_H

#include "io/formats/binary_walk.h"

typedef struct wf_binary_stream wf_binary_stream;

/* Fills in the reader as wf_load does, and borrows it. The caller frees the names, of which the second is
 * NULL if the columns share the rows'. GrB_NO_VALUE leaves the reader ready for wf_load: the file is not
 * plain, or its entries must be sorted or merged. */
GrB_Info wf_binary_stream_open(wf_binary_stream **stream, weft_names *names[2], wf_reader *reader);
void wf_binary_stream_close(wf_binary_stream *stream);

/* Counts both triangles of a symmetric matrix. */
int64_t wf_binary_stream_count(const wf_binary_stream *stream);

/* Call it that many times. The value has the reader's type, if any. If the file has changed since it was
 * opened, it fails by the last entry. A failure is final. */
GrB_Info wf_binary_stream_next(wf_stored_entry *entry, wf_binary_stream *stream);

#endif
