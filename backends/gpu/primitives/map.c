/* Applying operators to values, and summing them. */
#include "backends/gpu/primitives/matrix.h"

#include <string.h>

static bool is_built_in(GrB_Type type) {
    return type->code >= GrB_BOOL_CODE && type->code <= GrB_FP64_CODE;
}

/* The word `how` of runtime/chain.cl. An operand with no array counts as having the operator's type. */
static uint64_t link_word(wf_gpu_operator op, GrB_Type z, wf_gpu_operand x, wf_gpu_operand y) {
    GrB_Type x_type = x.val ? x.type : op.xtype, y_type = y.val ? y.type : op.ytype;
    bool is_plain = (op.code == WF_OP_PLUS || op.code == WF_OP_MINUS || op.code == WF_OP_TIMES ||
                     op.code == WF_OP_DIV || op.code == WF_OP_ABS) &&
                    op.ztype == z && x_type == z && y_type == z;
    uint64_t flags = (x.val && x.iso) | (y.val && y.iso) << 1 | (is_plain && z == GrB_FP32) << 2 |
                     (is_plain && z == GrB_FP64) << 3;
    return wf_gpu_operator_word(op) | (uint64_t)z->code << 32 | (uint64_t)x_type->code << 40 |
           (uint64_t)y_type->code << 48 | flags << 56;
}

/* A link has one bitmap, and reads its operands by position. */
static bool fits_link(wf_gpu_operand x, wf_buffer **where) {
    if (!*where) *where = x.bits;
    return !x.from && (!x.bits || x.bits == *where) && (!x.val || is_built_in(x.type));
}

bool wf_gpu_chain_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, wf_gpu_operator op,
                      wf_gpu_operand x, wf_gpu_operand y) {
    if (!wf_gpu_ok(run) || z.layout == WF_CSR || z.iso || op.code == WF_OP_USER || !is_built_in(z.type) ||
        !fits_link(x, &where) || !fits_link(y, &where))
        return false;
    wf_gpu_link link = {.how = link_word(op, z.type, x, y), .buffers = {where, z.val, x.val, y.val}};
    wf_gpu_operand bound = x.constant ? x : y;
    if (bound.constant) memcpy(&link.constant, bound.constant, bound.type->size);
    wf_gpu_add_link(run, wf_gpu_places(&z), link);
    return true;
}

static wf_gpu_operand on_device(wf_gpu_run *run, wf_gpu_operand x) {
    return x.constant ? wf_gpu_constant(run, (wf_constant){x.constant, x.type}) : x;
}

static void launch_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, wf_gpu_operator op,
                       wf_gpu_operand x, wf_gpu_operand y, const wf_gpu_operand *fills) {
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, op);
    if (!fills && wf_gpu_chain_map(run, z, where, op, x, y)) return;
    x = on_device(run, x);
    y = on_device(run, y);
    int64_t n = wf_gpu_places_to_write(z, &where, &x, &y);
    WF_THREADS(run, program, "map", n, WF_U64(n), WF_BUFFER(where), WF_U32(wf_gpu_operator_word(op)),
               WF_VALUES(z), WF_OPERAND(x), WF_OPERAND(y), WF_BUFFER(fills ? fills[0].val : NULL),
               WF_U32(fills ? wf_gpu_format(fills[0].type, true) : 0), WF_BUFFER(fills ? fills[1].val : NULL),
               WF_U32(fills ? wf_gpu_format(fills[1].type, true) : 0));
}

void wf_gpu_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, GrB_BinaryOp op, wf_gpu_operand x,
                wf_gpu_operand y, const wf_gpu_operand *fills) {
    if (!wf_gpu_ok(run)) return;
    if (!wf_reads_x(op)) x.constant = x.val = NULL;
    if (!wf_reads_y(op)) y.constant = y.val = NULL;
    launch_map(run, z, where, wf_gpu_binary(op, WF_ROLE_BINARY), x, y, fills);
}

wf_gpu_matrix wf_gpu_map_unary(wf_gpu_run *run, GrB_UnaryOp op, wf_gpu_matrix m) {
    if (op->code == WF_OP_IDENTITY) return wf_gpu_cast(run, m, op->ztype);
    if (op->code == WF_OP_ONE) return wf_gpu_with_values(run, m, wf_gpu_one(run, op->ztype), NULL);
    wf_gpu_operand x = wf_gpu_operand_of(m, NULL);
    wf_gpu_matrix z = wf_gpu_like(run, m, op->ztype, m.iso);
    wf_gpu_operator unary = {WF_ROLE_UNARY, op->code, op->ztype, op->xtype, op->xtype, op->source};
    launch_map(run, z, z.bits, unary, x, WF_NO_OPERAND, NULL);
    return z;
}

wf_gpu_matrix wf_gpu_map_index(wf_gpu_run *run, GrB_Type type, GrB_IndexUnaryOp op, wf_gpu_matrix m,
                               wf_gpu_labels labels, wf_constant thunk) {
    wf_gpu_operator index = {WF_ROLE_INDEX, op->code,  op->ztype, op->xtype ? op->xtype : GrB_BOOL,
                             op->ytype,     op->source};
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, index);
    wf_gpu_operand y = wf_gpu_constant(run, thunk);
    wf_gpu_matrix z = wf_gpu_like(run, m, type, false);
    int64_t n = wf_gpu_places(&m);
    if (!op->xtype) m.val = NULL;
    WF_THREADS(run, program, "map_index", n, WF_U64(n), WF_BUFFER(m.bits), WF_U64(m.nrows),
               WF_U32(labels.width), WF_PATTERN(m), WF_BUFFER(labels.rows), WF_BUFFER(labels.cols),
               WF_U32(labels.vector), WF_U32(wf_gpu_operator_word(index)), WF_VALUES(z), WF_VALUES(m),
               WF_VALUES(y));
    return z;
}

wf_gpu_matrix wf_gpu_reduce_rows(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix m) {
    wf_gpu_operator sum = wf_gpu_binary(op, WF_ROLE_SUM);
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, sum);
    wf_gpu_matrix z = wf_gpu_like(run, wf_gpu_new_bitmap(run, op->ztype, m.nrows), op->ztype, false);
    wf_buffer *paths = wf_gpu_paths(run);
    WF_TEAMS(run, program, "reduce_rows", wf_gpu_words(m.nrows), WF_U64(m.nrows), WF_BUFFER(m.ptr),
             WF_U32(wf_gpu_operator_word(sum)), WF_VALUES(m), WF_VALUES(z), WF_BUFFER(z.bits),
             WF_BUFFER(paths));
    return z;
}

static wf_gpu_matrix chain_sum(wf_gpu_run *run, wf_gpu_operator sum, wf_gpu_matrix m) {
    int64_t n = wf_gpu_places(&m);
    wf_gpu_matrix z = {.nrows = 1, .ncols = 1, .nvals = -1, .layout = WF_BITMAP};
    z.bits = wf_gpu_new_sum_room(run, n);
    z = wf_gpu_like(run, z, sum.ztype, false);
    uint64_t how = link_word(sum, z.type, wf_gpu_operand_of(m, NULL), WF_NO_OPERAND);
    wf_gpu_add_link(run, n, (wf_gpu_link){true, how, .buffers = {m.bits, z.val, m.val, z.bits}});
    return z;
}

wf_gpu_matrix wf_gpu_reduce_all(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix m) {
    int mark = run->held_count;
    wf_gpu_operator sum = wf_gpu_binary(op, WF_ROLE_SUM);
    wf_gpu_program storage;
    const wf_gpu_program *program = wf_gpu_operator_program(run, &storage, sum);
    if (!program && m.layout != WF_CSR && wf_gpu_ok(run)) return chain_sum(run, sum, m);
    do {
        int64_t n = wf_gpu_places(&m), groups = n / wf_gpu_span(run, n) + 1;
        wf_gpu_matrix z = wf_gpu_like(run, wf_gpu_new_bitmap(run, op->ztype, groups), op->ztype, false);
        WF_GROUPS(run, program, "reduce_all", groups, WF_U64(n), WF_BUFFER(m.bits), WF_U64(groups),
                  WF_U32(wf_gpu_operator_word(sum)), WF_VALUES(m), WF_VALUES(z), WF_BUFFER(z.bits));
        m = z;
    } while (m.ncols > 1);
    return wf_gpu_keep(run, mark, m);
}
