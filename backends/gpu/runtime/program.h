/* The programs that operators need. Each function declines the run if a device cannot do the operator. */
#ifndef WF_GPU_PROGRAM_H
#define WF_GPU_PROGRAM_H

#include "backends/gpu/runtime/run.h"

/* The largest value that kernels compute with, in bytes. They move values of any size. */
#define WF_GPU_MAX_VALUE 128

typedef enum { WF_ROLE_UNARY, WF_ROLE_BINARY, WF_ROLE_INDEX, WF_ROLE_SUM } wf_gpu_role;

typedef struct {
    wf_gpu_role role;
    wf_opcode code;
    GrB_Type ztype, xtype, ytype;
    wf_source source;
} wf_gpu_operator;

static inline wf_gpu_operator wf_gpu_binary(GrB_BinaryOp op, wf_gpu_role role) {
    return (wf_gpu_operator){role, op->code, op->ztype, op->xtype, op->ytype, op->source};
}

/* How kernels are told of an array of values; an absent one has no type. */
static inline uint32_t wf_gpu_format(GrB_Type type, bool iso) {
    return type ? (uint32_t)type->code | (uint32_t)iso << 24 | (uint32_t)type->size << 8 : 0;
}

/* How kernels are told of an operator. Each field has a byte, since Oclgrind takes the wrong case of a switch
 * that its compiler has narrowed to less than one. */
static inline uint32_t wf_gpu_operator_word(wf_gpu_operator op) {
    return (uint32_t)op.code | (uint32_t)op.xtype->code << 8 | (uint32_t)op.ytype->code << 16 |
           (uint32_t)op.ztype->code << 24;
}

/* The program with op's element-wise kernels: `storage` for a user's, and otherwise the core program. */
const wf_gpu_program *wf_gpu_operator_program(wf_gpu_run *run, wf_gpu_program *storage, wf_gpu_operator op);

/* The program with a semiring's products. NULL asks for the one that forms only patterns. */
void wf_gpu_semiring_program(wf_gpu_run *run, wf_gpu_program *program, GrB_Semiring semiring);

/* Declines a type that the device would not compute with exactly. */
void wf_gpu_check_type(wf_gpu_run *run, GrB_Type type);

#endif
