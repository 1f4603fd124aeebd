#ifndef WF_DESCRIPTOR_H
#define WF_DESCRIPTOR_H

#include "base/handle.h"
#include "weft_operations.h"

struct weft_descriptor {
    wf_handle handle;
    bool replace, structure, complement, transpose0, transpose1;
    weft_direction direction;
    int compression;
    int lists[3]; /* how a vector stands for a list of rows, of columns and of values */

    /* These only read back. */
    int method_hint, sort_hint, import_hint, threads_hint;
    double chunk_hint;
};

#endif
