/* A store as bytes, in pieces, so that a file needs no second copy in memory. docs/graphblas.md gives the
 * format, which carries a version and a checksum. */
#ifndef WF_SERIAL_H
#define WF_SERIAL_H

#include "matrix/store.h"

/* Each moves exactly `size` bytes, or fails with the error text set. */
typedef GrB_Info (*wf_byte_sink)(const void *bytes, size_t size, void *context);
typedef GrB_Info (*wf_byte_source)(void *bytes, size_t size, void *context);

/* Writes any store. The second gives the number of bytes for one in sorted CSR. */
GrB_Info wf_serial_write(wf_store *store, wf_byte_sink write, void *context);
uint64_t wf_serial_size(const wf_store *sorted);

/* Reads them back from a source that has at most `size` bytes, which also bounds what is allocated. It reads
 * no further than the matrix. `type` may be NULL unless it is a user's. Bytes that are damaged, cut off or
 * of a later version give GrB_INVALID_OBJECT. *loops gets the number of entries on the diagonal, which the
 * checks pass anyway. */
GrB_Info wf_serial_read(wf_store **out, int64_t *loops, GrB_Type type, wf_byte_source read, void *context,
                        uint64_t size);

/* ---- How the bytes lie, for those who read the arrays in place ---- */

enum { ISO = 1, ROW_IDS = 2, COL_IDS = 4, SYMMETRIC_PATTERN = 8, SYMMETRIC_VALUES = 16, KNOWN_FLAGS = 31 };

/* The arrays follow, in the order of wf_serial_measure, and then the XXH64 hash of all that came before. */
typedef struct {
    char magic[8];
    uint32_t version, flags, type_code, type_size;
    uint64_t nrows, ncols, nvals, row_id_count, col_id_count;
} wf_serial_header;

_Static_assert(sizeof(wf_serial_header) == 64, "the header has no padding");

enum { ARRAYS = 5 };

/* The bytes of the row and column dictionaries, the offsets, the columns and the values; and of everything.
 * UINT64_MAX stands for a size that overflows. */
uint64_t wf_serial_measure(uint64_t bytes[ARRAYS], const wf_serial_header *h);

/* GrB_INVALID_OBJECT, with the error text set, unless the fields are possible. */
GrB_Info wf_serial_check_header(const wf_serial_header *h);

/* Whether the ids ascend and are below `length`. */
bool wf_is_dictionary(const GrB_Index *ids, int64_t count, GrB_Index length);

/* Whether the columns of stored rows first to end - 1 of a CSR store ascend and are in range. */
bool wf_columns_ascend(const wf_store *s, int64_t first, int64_t end);

#endif
