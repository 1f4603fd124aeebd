/* What a program has said of an object's storage. Weft chooses layouts itself, but answers as if it had
 * obeyed wherever a program can tell: in options, iterators, containers and the order of extractTuples. */
#ifndef WF_HINTS_H
#define WF_HINTS_H

#include "matrix/object.h"

/* The arrays that a format may have. */
typedef enum { WF_OFFSETS, WF_LINES, WF_PRESENT, WF_INDICES, WF_VALUES, WF_PARTS } wf_part;

typedef struct wf_hints {
    int sparsity_control, hyper_hash, integer_bits[3];
    double hyper_switch;
    double bitmap_switch; /* negative for the library's */

    GrB_Index room[WF_PARTS]; /* the bytes of the arrays that were packed, which unpack gives back */
} wf_hints;

/* What an object has until one of its hints is set. The library's options are kept here. */
extern wf_hints wf_default_hints;
extern int wf_default_orientation;
extern double wf_bitmap_switches[GxB_NBITMAP_SWITCH];

static inline const wf_hints *wf_hints_of(const wf_object *object) {
    return object->hints ? object->hints : &wf_default_hints;
}

/* The object's own hints, to change; NULL if there is no memory for them. */
wf_hints *wf_own_hints(wf_object *object);

static inline bool wf_is_by_column(const wf_object *object) {
    return object->is_vector || object->orientation_hint == GrB_COLMAJOR;
}

/* The object's GxB_SPARSITY_STATUS. */
GrB_Info wf_observed_layout(int *layout, wf_object *object);

/* Gives a new object the name and the hints of another. */
GrB_Info wf_copy_hints(wf_object *to, const wf_object *from);

/* For GrB_init and GrB_finalize: returns the library's options to their defaults. */
void wf_reset_options(void);

#endif
