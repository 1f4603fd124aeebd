/* The .weft format, which docs/files.md specifies. After the magic come sections, each a wf_section and then
 * `size` bytes: the description, one or two sets of names, the matrix or any number of chunks, and the end.
 */
#ifndef WF_BINARY_H
#define WF_BINARY_H

#include "io/source/file.h"

#define WF_MAGIC "\x89WEFT\r\n\x1A"
enum { WF_MAGIC_SIZE = 8, WF_BINARY_VERSION = 1 };

typedef enum {
    WF_SECTION_DESCRIPTION = 1, /* wf_description */
    WF_SECTION_RANGE,           /* the first name */
    WF_SECTION_IDS,             /* an id for each index */
    WF_SECTION_LABELS,          /* a label and a NUL for each index */
    WF_SECTION_MATRIX,          /* as GrB_Matrix_serialize gives it, with a checksum of its own */
    WF_SECTION_CHUNK,           /* the number of entries, then their rows, their columns and their values */
    WF_SECTION_END              /* the number of entries in all */
} wf_section_kind;

typedef struct {
    uint64_t kind, size;
    uint64_t checksum; /* XXH3 of the bytes, seeded with the kind; 0 for the matrix */
} wf_section;

typedef struct {
    uint64_t version, nrows, ncols;
    uint64_t name_sets; /* 1 if the columns share the rows' names, or 2 */
    uint64_t type;      /* of the chunks' values: a GrB_Type_Code, or 0 if they have none */
} wf_description;

/* The bytes of a row or a column in a chunk. */
static inline size_t wf_index_size(GrB_Index nrows, GrB_Index ncols) {
    return nrows > UINT32_MAX || ncols > UINT32_MAX ? 8 : 4;
}

/* The first bytes suffice, so that a file mangled as text is reported as damaged. */
static inline bool wf_looks_binary(const wf_file *file) {
    return wf_span_starts(wf_file_head(file), "\x89WEFT");
}

#endif
