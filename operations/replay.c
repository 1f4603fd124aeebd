/* Runs a saved operation again. It goes through the public calls, which check whatever the folder holds. */
#include "validation/parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/object.h"
#include "matrix/tuples.h"
#include "operations/interchange/serialize.h"
#include "weft_validate.h"

#include <sys/stat.h>

/* ---- Predefined objects by name ---- */

// clang-format off
#define ADDRESS(T, ctype, prefix) &prefix##T,
#define EACH(types, prefix) WEFT_FOR_##types(ADDRESS, prefix)
static const void *const types[] = {EACH(TYPES, GrB_) NULL};
static const void *const unary_ops[] = {
    EACH(TYPES, GrB_IDENTITY_) EACH(TYPES, GrB_ABS_) EACH(TYPES, GrB_AINV_) EACH(TYPES, GrB_MINV_)
    EACH(TYPES, GxB_LNOT_) EACH(TYPES, GxB_ONE_) EACH(INTEGERS, GrB_BNOT_) EACH(FLOATS, GxB_SQRT_)
    EACH(FLOATS, GxB_EXP_) EACH(FLOATS, GxB_LOG_) EACH(FLOATS, GxB_FLOOR_) EACH(FLOATS, GxB_CEIL_) NULL};
static const void *const binary_ops[] = {
    EACH(TYPES, GrB_FIRST_) EACH(TYPES, GrB_SECOND_) EACH(TYPES, GxB_ANY_) EACH(TYPES, GrB_ONEB_)
    EACH(TYPES, GrB_MIN_) EACH(TYPES, GrB_MAX_) EACH(TYPES, GrB_PLUS_) EACH(TYPES, GrB_MINUS_)
    EACH(TYPES, GxB_RMINUS_) EACH(TYPES, GrB_TIMES_) EACH(TYPES, GrB_DIV_) EACH(TYPES, GxB_RDIV_)
    EACH(TYPES, GxB_POW_) EACH(TYPES, GxB_LOR_) EACH(TYPES, GxB_LAND_) EACH(TYPES, GxB_LXOR_) &GrB_LXNOR,
    EACH(INTEGERS, GrB_BOR_) EACH(INTEGERS, GrB_BAND_) EACH(INTEGERS, GrB_BXOR_) EACH(INTEGERS, GrB_BXNOR_)
    EACH(TYPES, GrB_EQ_) EACH(TYPES, GrB_NE_) EACH(TYPES, GrB_GT_) EACH(TYPES, GrB_LT_) EACH(TYPES, GrB_GE_)
    EACH(TYPES, GrB_LE_) EACH(TYPES, GxB_ISEQ_) EACH(TYPES, GxB_ISNE_) EACH(TYPES, GxB_ISGT_)
    EACH(TYPES, GxB_ISLT_) EACH(TYPES, GxB_ISGE_) EACH(TYPES, GxB_ISLE_)
    EACH(INDICES, GxB_FIRSTI_) EACH(INDICES, GxB_FIRSTI1_) EACH(INDICES, GxB_FIRSTJ_)
    EACH(INDICES, GxB_FIRSTJ1_) EACH(INDICES, GxB_SECONDI_) EACH(INDICES, GxB_SECONDI1_)
    EACH(INDICES, GxB_SECONDJ_) EACH(INDICES, GxB_SECONDJ1_) NULL};
static const void *const index_ops[] = {
    EACH(INDICES, GrB_ROWINDEX_) EACH(INDICES, GrB_COLINDEX_) EACH(INDICES, GrB_DIAGINDEX_)
    &GrB_TRIL, &GrB_TRIU, &GrB_DIAG, &GrB_OFFDIAG, &GrB_COLLE, &GrB_COLGT, &GrB_ROWLE, &GrB_ROWGT,
    EACH(TYPES, GrB_VALUEEQ_) EACH(TYPES, GrB_VALUENE_) EACH(TYPES, GrB_VALUEGT_) EACH(TYPES, GrB_VALUELT_)
    EACH(TYPES, GrB_VALUEGE_) EACH(TYPES, GrB_VALUELE_) NULL};

/* ---- Reading the folder. The keys come in three runs: objects, operands and numbers. ---- */

typedef enum {
    TYPE, ACCUM, ADD, MULTIPLY, BINARY, UNARY, INDEX_OP,
    OUTPUT, MASK, FIRST, SECOND, LEFT, RIGHT, ROWS, COLS, MIN_VALUE, ROW_SCALE, COL_SCALE, BOUND, LIMIT,
    KIND, NROWS, NCOLS, VECTOR, STRUCTURE, COMPLEMENT, REPLACE, TRANSPOSE_A, TRANSPOSE_B, DESCENDING,
    DIRECTION, MEMORY, NUM_CHUNKS, DROP_DIAGONAL, SCALING, TOP_K, MIN_COUNT, UPPER, PATTERN_ONLY, LEVELS, END, KEYS
} key;

static const char *const key_names[KEYS] = {
    "type", "accum", "add", "multiply", "binary", "unary", "index_op",
    "C", "mask", "A", "B", "left", "right", "rows", "cols", "min_value", "row_scale", "col_scale", "bound", "limit",
    "kind", "nrows", "ncols", "vector", "structure", "complement", "replace", "transpose_a", "transpose_b",
    "descending", "direction", "memory", "num_chunks", "drop_diagonal", "scaling", "top_k", "min_count", "upper", "pattern_only", "levels", "end"};
// clang-format on

typedef struct {
    const char *folder;
    void *handles[KIND]; /* predefined objects, then matrices of the replay's own */
    uint64_t numbers[KEYS];
    GrB_Semiring semiring;
    GrB_Descriptor desc;
    GrB_Index *lists[2];
} replay;

static GrB_Info damaged(const char *what) {
    return weft_fail(GrB_INVALID_VALUE, "the saved operation is damaged at \"%s\"", what);
}

static GrB_Info open_part(FILE **file, uint64_t *size, const replay *r, const char *name,
                          const char *extension) {
    char path[PATH_MAX];
    struct stat status;
    errno = ENAMETOOLONG;
    if (snprintf(path, sizeof path, "%s/%s.%s", r->folder, name, extension) >= PATH_MAX ||
        stat(path, &status) != 0)
        return weft_fail(GrB_INVALID_VALUE, "%s.%s: %s", name, extension, strerror(errno));
    *size = status.st_size;
    *file = S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    return *file ? GrB_SUCCESS
                 : weft_fail(GrB_INVALID_VALUE, "%s.%s is no file that can be read", name, extension);
}

static GrB_Info read_bytes(void *bytes, size_t size, void *file) {
    if (size == 0 || fread(bytes, 1, size, file) == size) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_OBJECT, "an operand cannot be read");
}

static GrB_Info read_operand(replay *r, key k, const char *form) {
    GrB_Info info;
    FILE *file = NULL;
    uint64_t size = 0;
    GrB_Matrix A = NULL;
    wf_store *dense = NULL;
    WEFT_TRY(open_part(&file, &size, r, key_names[k], "weft"));
    WEFT_TRY(wf_deserialize_counting(&A, &(int64_t){0}, NULL, read_bytes, file, size));
    r->handles[k] = A;
    wf_store *s = WF_OBJECT(A)->store;
    if (strcmp(form, "prepared") == 0) WEFT_TRY(weft_matrix_prepare(A));
    if (strcmp(form, "dense") != 0 || s->nrows != 1 || !wf_store_is_plain(s)) goto done;
    WEFT_TRY(wf_store_as_dense(&dense, s));
    wf_object_replace(WF_OBJECT(A), dense);
done:
    if (file) fclose(file);
    return info;
}

static GrB_Info read_object(replay *r, key k, const char *name) {
    if (strcmp(name, WF_SAVED_USER_DEFINED) == 0)
        return weft_fail(GrB_INVALID_VALUE, "its %s is user-defined, and only the program has its code",
                         key_names[k]);
    const void *const *address = k == TYPE       ? types
                                 : k == UNARY    ? unary_ops
                                 : k == INDEX_OP ? index_ops
                                                 : binary_ops;
    for (; *address; address++) {
        memcpy(&r->handles[k], *address, sizeof(void *));
        if (strcmp(((const wf_handle *)r->handles[k])->name, name) == 0) return GrB_SUCCESS;
    }
    r->handles[k] = wf_function_named(name, k == TYPE       ? WF_TYPE_HANDLE
                                            : k == UNARY    ? WF_UNARY_HANDLE
                                            : k == INDEX_OP ? WF_INDEX_HANDLE
                                                            : WF_BINARY_HANDLE);
    return r->handles[k] ? GrB_SUCCESS : damaged(name);
}

static GrB_Info read_setting(replay *r, const char *name, const char *value) {
    key k = 0;
    while (k < KEYS && strcmp(key_names[k], name) != 0)
        k++;
    if (k == KEYS || (k < KIND && r->handles[k])) return damaged(name);
    if (k < KIND) return (k < OUTPUT ? read_object : read_operand)(r, k, value);
    if (k == KIND) {
        for (r->numbers[k] = 0; r->numbers[k] <= WF_SAVED_STREAM; r->numbers[k]++)
            if (strcmp(wf_saved_kinds[r->numbers[k]], value) == 0) return GrB_SUCCESS;
        return damaged(value);
    }
    char *end = NULL;
    r->numbers[k] = strtoull(value, &end, 10);
    return *end ? damaged(value) : GrB_SUCCESS;
}

static GrB_Info read_folder(replay *r) {
    GrB_Info info;
    FILE *file = NULL;
    uint64_t size = 0;
    char name[32], value[64];
    WEFT_TRY(open_part(&file, &size, r, "operation", "txt"));
    if (!fgets(value, sizeof value, file) || strcmp(value, WF_SAVED_FORMAT "\n") != 0)
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "operation.txt does not start with \"" WF_SAVED_FORMAT "\""));
    while (fscanf(file, "%31s %63s", name, value) == 2)
        WEFT_TRY(read_setting(r, name, value));
    if (!r->numbers[END]) info = weft_fail(GrB_INVALID_VALUE, "operation.txt is cut off");
done:
    if (file) fclose(file);
    return info;
}

/* ---- Making the call. A vector or a scalar is the same object as a matrix of one row. ---- */

#define BIT(k) (1U << (k))

/* The operands that the call will take as vectors or scalars, whose shape the handle's type promises. */
static GrB_Info check_shapes(const replay *r) {
    uint64_t kind = r->numbers[KIND];
    bool reduces = kind == WF_JOB_REDUCE_ALL || kind == WF_JOB_MXM_REDUCE;
    bool indexed = kind == WF_JOB_ARGSORT || kind == WF_JOB_GATHER || kind == WF_JOB_SCATTER;
    bool from_left = kind == WF_JOB_VXM || kind == WF_JOB_CONNECTED_MIN || wf_is_search((wf_job_kind)kind);
    bool by_position = r->numbers[VECTOR] && (kind == WF_JOB_APPLY || kind == WF_JOB_SELECT);
    unsigned scalars = BIT(LEFT) | BIT(RIGHT) | BIT(MIN_VALUE) | BIT(LIMIT) | (reduces ? BIT(OUTPUT) : 0);
    unsigned vectors = scalars | BIT(ROWS) | BIT(COLS) | BIT(ROW_SCALE) | BIT(COL_SCALE) | BIT(BOUND);
    if (kind == WF_JOB_MXV || from_left || kind == WF_JOB_REDUCE_ROWS || indexed || by_position)
        vectors |= BIT(OUTPUT) | BIT(MASK);
    if (from_left || indexed || by_position) vectors |= BIT(FIRST);
    if (kind == WF_JOB_MXV || kind == WF_JOB_PERMUTE || indexed) vectors |= BIT(SECOND);
    for (key k = OUTPUT; k < KIND; k++) {
        const wf_object *o = r->handles[k];
        if (o && ((vectors & BIT(k) && o->nrows != 1) || (scalars & BIT(k) && o->ncols != 1)))
            return damaged(key_names[k]);
    }
    return GrB_SUCCESS;
}

static GrB_Info make_descriptor(replay *r) {
    const uint64_t *n = r->numbers;
    bool first = n[TRANSPOSE_A], second = n[TRANSPOSE_B];
    if (n[KIND] == WF_JOB_COPY) first = !first; /* it is made as GrB_transpose */
    if (n[KIND] == WF_JOB_APPLY) second = first;
    WF_RETURN_IF_FAILED(GrB_Descriptor_new(&r->desc));
    if (n[REPLACE]) WF_RETURN_IF_FAILED(GrB_Descriptor_set(r->desc, GrB_OUTP, GrB_REPLACE));
    if (n[STRUCTURE]) WF_RETURN_IF_FAILED(GrB_Descriptor_set(r->desc, GrB_MASK, GrB_STRUCTURE));
    if (n[COMPLEMENT]) WF_RETURN_IF_FAILED(GrB_Descriptor_set(r->desc, GrB_MASK, GrB_COMP));
    if (first) WF_RETURN_IF_FAILED(GrB_Descriptor_set(r->desc, GrB_INP0, GrB_TRAN));
    if (second) WF_RETURN_IF_FAILED(GrB_Descriptor_set(r->desc, GrB_INP1, GrB_TRAN));
    return weft_descriptor_set_direction(r->desc, (weft_direction)n[DIRECTION]);
}

static GrB_Info call_by_lists(replay *r) {
    void **h = r->handles;
    GrB_Index counts[2] = {0, 0};
    const GrB_Index *lists[2] = {GrB_ALL, GrB_ALL};
    for (int k = 0; k < 2; k++) {
        if (!h[ROWS + k]) continue;
        WF_RETURN_IF_FAILED(GrB_Vector_nvals(&counts[k], h[ROWS + k]));
        if (!(lists[k] = r->lists[k] = wf_alloc(counts[k], sizeof **lists))) return GrB_OUT_OF_MEMORY;
        WF_RETURN_IF_FAILED(GrB_Vector_extractTuples_UINT64(NULL, r->lists[k], &counts[k], h[ROWS + k]));
    }
#define BY_LISTS(function, source) \
    function(h[OUTPUT], h[MASK], h[ACCUM], source, lists[0], counts[0], lists[1], counts[1], r->desc)
    if (r->numbers[KIND] == WF_JOB_EXTRACT) return BY_LISTS(GrB_Matrix_extract, h[FIRST]);
    return h[FIRST] ? BY_LISTS(GrB_Matrix_assign, h[FIRST]) : BY_LISTS(GrB_Matrix_assign_Scalar, h[LEFT]);
}

static GrB_Info discard_chunk(const weft_chunk *chunk, void *context) {
    (void)chunk;
    (void)context;
    return GrB_SUCCESS;
}

static GrB_Info call_stream(const replay *r) {
    void *const *h = r->handles;
    const uint64_t *n = r->numbers;
    weft_stream_options options = {{n[DROP_DIAGONAL], (weft_scaling)n[SCALING], h[ROW_SCALE], h[COL_SCALE],
                                    h[MIN_VALUE], 0, n[TOP_K], n[MIN_COUNT], n[UPPER]},
                                   n[MEMORY],
                                   n[NUM_CHUNKS],
                                   h[MASK]};
    if (h[MIN_VALUE])
        WF_RETURN_IF_FAILED(GrB_Scalar_extractElement_FP64(&options.filter.min_value, h[MIN_VALUE]));
    return weft_mxm_stream(discard_chunk, NULL, r->semiring, h[FIRST], h[SECOND], &options, r->desc);
}

/* The saved output is the vector that the search updates. */
static GrB_Info call_search(const replay *r) {
    GrB_Info info;
    void *const *h = r->handles, *u = h[FIRST], *A = h[SECOND];
    const uint64_t *n = r->numbers;
    GrB_Vector q = NULL, levels = NULL;
    GrB_Semiring semiring = r->semiring;
    double limit = 0;
    uint64_t steps = 0;
    if (h[LIMIT]) WEFT_TRY(GrB_Scalar_extractElement_FP64(&limit, h[LIMIT]));
    if (n[LEVELS]) WEFT_TRY(GrB_Vector_new(&levels, GrB_INT32, n[NCOLS]));
    WEFT_TRY(n[KIND] == WF_JOB_VISIT_CLOSURE && u && WF_OBJECT(u)->type == GrB_BOOL
                 ? GrB_Vector_dup(&q, u)
                 : GrB_Vector_new(&q, n[PATTERN_ONLY] ? GrB_BOOL : h[TYPE], n[NCOLS]));
    if (n[KIND] == WF_JOB_VISIT)
        info = weft_vxm_visit(q, h[OUTPUT], semiring, u, A);
    else if (n[KIND] == WF_JOB_RELAX)
        info = weft_vxm_relax(q, h[OUTPUT], semiring, u, A);
    else if (n[KIND] == WF_JOB_RELAX_CLOSURE)
        info = weft_vxm_relax_within(q, h[OUTPUT], semiring, u, A, limit);
    else if (u && WF_OBJECT(u)->type == GrB_BOOL)
        info = weft_vxm_visit_levels(q, h[OUTPUT], levels, &steps, semiring, A);
    else
        info = weft_vxm_reach(q, h[OUTPUT], u, A);
done:
    GrB_free(&q);
    GrB_free(&levels);
    return info;
}

static GrB_Info call(replay *r) {
    void **h = r->handles, *A = h[FIRST], *B = h[SECOND];
    GrB_Monoid monoid = h[BINARY] ? wf_monoid_of(h[BINARY]) : NULL;
    bool vector = r->numbers[VECTOR];
    int64_t thunk = 0;
#define WRITE(function, ...) function(h[OUTPUT], h[MASK], h[ACCUM], __VA_ARGS__, r->desc)
#define BY_POSITION(name)                                        \
    (vector ? WRITE(GrB_Vector_##name, h[INDEX_OP], A, h[RIGHT]) \
            : WRITE(GrB_Matrix_##name, h[INDEX_OP], A, h[RIGHT]))
    switch (r->numbers[KIND]) {
    case WF_JOB_MXM: return WRITE(GrB_mxm, r->semiring, A, B);
    case WF_JOB_MXV: return WRITE(GrB_mxv, r->semiring, A, B);
    case WF_JOB_VXM: /* a folder with a bound holds a relaxation */
        return h[BOUND] ? weft_vxm_relax(h[OUTPUT], h[BOUND], r->semiring, A, B)
                        : WRITE(GrB_vxm, r->semiring, A, B);
    case WF_JOB_MXM_REDUCE:
        return weft_mxm_reduce(h[OUTPUT], h[ACCUM], monoid, h[MASK], r->semiring, A, B, r->desc);
    case WF_JOB_EWISE_ADD:
        return h[LEFT] ? WRITE(GxB_Matrix_eWiseUnion, h[BINARY], A, h[LEFT], B, h[RIGHT])
                       : WRITE(GrB_Matrix_eWiseAdd_BinaryOp, h[BINARY], A, B);
    case WF_JOB_EWISE_MULT: return WRITE(GrB_Matrix_eWiseMult_BinaryOp, h[BINARY], A, B);
    case WF_JOB_APPLY:
        if (h[INDEX_OP]) return BY_POSITION(apply_IndexOp_Scalar);
        if (h[UNARY]) return WRITE(GrB_Matrix_apply, h[UNARY], A);
        return h[LEFT] ? WRITE(GrB_Matrix_apply_BinaryOp1st_Scalar, h[BINARY], h[LEFT], A)
                       : WRITE(GrB_Matrix_apply_BinaryOp2nd_Scalar, h[BINARY], A, h[RIGHT]);
    case WF_JOB_SELECT: return BY_POSITION(select_Scalar);
    case WF_JOB_COPY: return WRITE(GrB_transpose, A);
    case WF_JOB_EXTRACT:
    case WF_JOB_ASSIGN: return call_by_lists(r);
    case WF_JOB_REDUCE_ROWS: return WRITE(GrB_Matrix_reduce_BinaryOp, h[BINARY], A);
    case WF_JOB_REDUCE_ALL: return GrB_Matrix_reduce_BinaryOp_Scalar(h[OUTPUT], h[ACCUM], h[BINARY], A, NULL);
    case WF_JOB_KRONECKER: return WRITE(GrB_Matrix_kronecker_BinaryOp, h[BINARY], A, B);
    case WF_JOB_PERMUTE:
        if (h[RIGHT]) WF_RETURN_IF_FAILED(GrB_Scalar_extractElement_INT64(&thunk, h[RIGHT]));
        return weft_permute_select(h[OUTPUT], h[INDEX_OP], A, B, thunk);
    case WF_JOB_ARGSORT: return weft_vector_argsort(h[OUTPUT], A, r->numbers[DESCENDING]);
    case WF_JOB_GATHER: return weft_gather(h[OUTPUT], A, B);
    case WF_JOB_SCATTER: return weft_scatter_reduce(h[OUTPUT], h[BINARY], A, B);
    case WF_JOB_CONNECTED_MIN: return weft_connected_min(h[OUTPUT], A, B);
    case WF_SAVED_STREAM: return call_stream(r);
    default: return call_search(r);
    }
}

static GrB_Info prepare_and_call(replay *r) {
    void **h = r->handles;
    WF_RETURN_IF_FAILED(read_folder(r));
    if (!h[OUTPUT]) {
        GrB_Matrix C = NULL;
        WF_RETURN_IF_FAILED(GrB_Matrix_new(&C, h[TYPE], r->numbers[NROWS], r->numbers[NCOLS]));
        h[OUTPUT] = C;
    }
    WF_RETURN_IF_FAILED(check_shapes(r));
    if (h[ADD]) WF_RETURN_IF_FAILED(GrB_Semiring_new(&r->semiring, wf_monoid_of(h[ADD]), h[MULTIPLY]));
    WF_RETURN_IF_FAILED(make_descriptor(r));
    bool was_off = strcmp(weft_get_validation(), "off") == 0;
    if (was_off) WF_RETURN_IF_FAILED(weft_set_validation("auto"));
    GrB_Info info = call(r);
    if (was_off) weft_set_validation("off");
    return info;
}

GrB_Info weft_replay(const char *folder) {
    if (!folder) return weft_fail(GrB_NULL_POINTER, "the folder's name is NULL");
    replay r = {.folder = folder};
    GrB_Info info = prepare_and_call(&r);
    if (info < GrB_SUCCESS) weft_fail(info, "%s: %s", folder, weft_last_error());
    for (key k = OUTPUT; k < KIND; k++)
        if (r.handles[k]) wf_object_free(r.handles[k]);
    GrB_Semiring_free(&r.semiring);
    GrB_Descriptor_free(&r.desc);
    wf_free(r.lists[0]);
    wf_free(r.lists[1]);
    return info;
}
