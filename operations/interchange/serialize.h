/* backends/serial.h, for a program's matrices. */
#ifndef WF_SERIALIZE_H
#define WF_SERIALIZE_H

#include "backends/serial.h"

/* Writes the bytes of GrB_Matrix_serialize. GrB_Matrix_serializeSize gives their exact number. */
GrB_Info wf_serialize(GrB_Matrix A, wf_byte_sink write, void *context);

/* Reads them, and counts the entries on the diagonal. */
GrB_Info wf_deserialize_counting(GrB_Matrix *A, int64_t *loops, GrB_Type type, wf_byte_source read,
                                 void *context, uint64_t size);

#endif
