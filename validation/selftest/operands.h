/* The operands of weft_selftest. All values are whole numbers so small that every sum is exact in any order.
 */
#ifndef WF_SELFTEST_OPERANDS_H
#define WF_SELFTEST_OPERANDS_H

#include "matrix/store.h"

#define SIDE 768     /* rows for three groups */
#define FEW_ROWS 130 /* for products in which a whole group takes each row */
#define NARROW 11
#define LONG_SIDE 4500 /* more than two of a pull's slices */
#define HUB_SIDE 20000 /* more columns than a bit row can hold */
#define SPLIT_ROWS 5
#define SPLIT_COLUMNS 200000 /* more than a tile's bitmap holds */
#define WIDE 5000000         /* more columns than a group's shared bitmap can even summarise word by word */

typedef enum {
    NOTHING,
    SQUARE,       /* SIDE by SIDE, with rows of every class of length */
    OTHER_SQUARE, /* the same with other entries, and another type */
    BAND,         /* FEW_ROWS by SIDE */
    BROAD,        /* SIDE by WIDE */
    SPARSE,       /* a vector of SIDE positions, whose values are positions */
    OTHER_SPARSE,
    SINGLE,      /* a vector with one entry */
    SHUFFLE,     /* a permutation */
    FULL,        /* a vector with every entry */
    LIMITS,      /* a vector with gaps, whose values are like the sums of two others */
    LONG_ROWS,   /* SIDE rows, of which a pull cuts three into slices */
    LONG_FACTOR, /* a vector to multiply those by */
    SPLIT_LEFT,  /* SPLIT_ROWS by HUB_SIDE, whose product with the next has rows that are split in each way */
    SPLIT_RIGHT, /* HUB_SIDE by SPLIT_COLUMNS, with a few long rows and one entry in each of the others */
    DIAGONAL,    /* with gaps */
    LOW_HUBS,    /* SIDE rows, most of which crowd the lowest of their many columns */
    HIGH_HUBS,   /* and the highest */
    FEW,         /* a vector that names a few of their rows */
    SHORT_LIST,  /* a vector as long as those rows, with few entries */
    LONG_SPARSE, /* one with many */
    VISITED,     /* one that is true at a few positions */
    DISTANCES,   /* one with every entry */
    LONG_FULL,   /* and another, of real numbers */
    SCATTERED,   /* a square matrix of that side, with up to three entries in a row */
    TALL,        /* SIDE by NARROW, with every entry */
    FLAT,        /* NARROW by SIDE, likewise */
    DENSE,       /* SIDE by NARROW, as a bitmap */
    LINKS,       /* SIDE by SIDE and symmetric, with connected sets of many sizes */
    OPERANDS
} wf_selftest_operand;

/* Makes all but NOTHING, the same each time. The caller releases them, even after GrB_OUT_OF_MEMORY. */
GrB_Info wf_selftest_operands(wf_store *s[OPERANDS], GrB_Type real);

/* Sets about one value in 16 to 1 and the rest to 0, in a CSR store that has a value for each entry. */
void wf_selftest_mark_few(wf_store *s);

#endif
