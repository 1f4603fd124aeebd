/* Between stores and the arrays of import, export, pack, unpack and containers. */
#ifndef WF_ARRAYS_H
#define WF_ARRAYS_H

#include "operations/objects/hints.h"

typedef struct {
    const void *data;
    GrB_Index count; /* the items that it has room for */
    bool narrow;     /* its integers have 32 bits, and not 64 */
    bool is_block;   /* a store may retain it, and need not copy it */
} wf_items;

/* A matrix in one of the GxB_ layouts. Its lines are its rows or its columns. Indices may be unsorted. */
typedef struct {
    int layout;
    bool by_column, iso;
    GrB_Index listed_lines; /* if hypersparse */
    wf_items parts[WF_PARTS];
} wf_arrays;

static inline bool wf_layout_has(int layout, wf_part part) {
    static const int having[WF_PARTS] = {GxB_HYPERSPARSE | GxB_SPARSE, GxB_HYPERSPARSE, GxB_BITMAP,
                                         GxB_HYPERSPARSE | GxB_SPARSE, GxB_ANY_SPARSITY};
    return having[part] & layout;
}

/* Checks the arrays, and shares or copies them. Short arrays and offsets that fall are GrB_INVALID_VALUE, as
 * are repeated entries unless they are iso. An index out of range is GrB_INDEX_OUT_OF_BOUNDS. */
GrB_Info wf_store_from_arrays(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                              const wf_arrays *arrays);

/* The same for GxB_SPARSE rows, as a plain store. Any index out of order or range is GrB_INVALID_VALUE. */
GrB_Info wf_store_from_sorted_rows(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                   const wf_arrays *arrays);

/* The entries of s, or of its transpose, in a store whose arrays are those of `layout`: sorted CSR without or
 * with a dictionary of rows, or dense. GxB_FULL is GrB_INVALID_VALUE unless every entry is there. */
GrB_Info wf_store_in_layout(wf_store **out, wf_store *s, int layout, bool transposed);

/* The items that one of such a store's arrays has, where every value is written out. */
GrB_Index wf_part_length(const wf_store *s, int layout, wf_part part);

/* Writes a byte for each position of a dense store: 1 if it has an entry, else 0. */
void wf_write_present(int8_t *present, const wf_store *s);

/* Writes the nrows + 1 offsets of a CSR store on the host. */
void wf_write_offsets(GrB_Index *offsets, const wf_store *s);

/* Has validation compare a store with arrays that it was made from, or with `sorted` ones that it gave. */
void wf_validate_arrays(const char *name, wf_store *s, const wf_arrays *arrays, bool sorted);

/* Notes the layout and the orientation in which a program gave the entries that the object now has. */
void wf_note_layout(wf_object *object, int layout, bool by_column);

#endif
