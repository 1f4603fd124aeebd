/* A projection's options, turned into the product that computes it. */
#ifndef WF_PROJECTION_H
#define WF_PROJECTION_H

#include "algorithms/common/graph.h"

/* H = the filtered product of Left and Right under `desc`. */
typedef struct {
    weft_weighting weight; /* AUTO only with the caller's own semiring */
    GrB_Matrix Left, Right;
    bool onto_rows;      /* A A' rather than A' A */
    GrB_Descriptor desc; /* transposes the operand that needs it */
    GrB_Semiring semiring;
    weft_stream_options stream;
    GrB_Type type; /* of H */
    GrB_Index dimension;
    GrB_BinaryOp own_multiply; /* made for this product, or NULL */
    GrB_Semiring own_semiring;
} wf_projection;

/* Fills in a zeroed projection, which the caller then frees whether or not this succeeded. */
GrB_Info wf_projection_plan(wf_projection *p, GrB_Matrix A, const weft_project_options *options);
void wf_projection_free(wf_projection *p);

#endif
