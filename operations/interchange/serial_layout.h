/* How a serialized matrix lies, for those who read its arrays in place. */
#ifndef WF_SERIAL_LAYOUT_H
#define WF_SERIAL_LAYOUT_H

#include "GraphBLAS.h"

#include <stdbool.h>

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

#endif
