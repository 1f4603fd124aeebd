/* What the planner of matrix products shares with its kernels. */
#ifndef WF_CPU_MULTIPLICATION_H
#define WF_CPU_MULTIPLICATION_H

#include "backends/cpu/spgemm/spgemm.h"
#include "backends/cpu/terms.h"

/* A mask that is not complemented allows two forms. By rows, each row of A walks the rows of B that it names.
 * By dots, each row of the mask walks the rows of B' that it names. */
typedef enum { WF_BY_ROWS, WF_BY_DOTS } wf_form;

typedef struct {
    wf_product product;
    wf_mask *given;  /* a pattern */
    double costs[2]; /* by form */
    bool selects;    /* there is a mask, and it is not complemented */

    /* These are set once a form is open. */
    wf_form form;
    wf_store *left, *right, *mask; /* in CSR; `right` is B' for dots */
    int64_t work;
} wf_multiplication;

GrB_Info wf_open_form(wf_multiplication *m, wf_form form);

/* The kernels. Each takes a wf_multiplication, and gives the product under the mask, or its sum. */
GrB_Info wf_multiply_by_rows(wf_store **out, void *facts);
GrB_Info wf_multiply_by_dots(wf_store **out, void *facts);

/* Where terms are only counted, under a mask that selects. The second gives only the sum. */
GrB_Info wf_count_by_dots(wf_store **out, void *facts);
GrB_Info wf_count_by_rows(wf_store **out, void *facts);

#endif
