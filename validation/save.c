/* Saves a job as a folder: operation.txt, with a line "key value" for each setting, and a serialized matrix
 * for each operand. docs/validation.md gives the format. */
#include "validation/parts.h"

#include "backends/serial.h"
#include "base/error.h"
#include "base/memory.h"
#include "matrix/object.h"
#include "matrix/tuples.h"

#include <sys/stat.h>

const char *const wf_saved_kinds[WF_SAVED_STREAM + 1] = {
    [WF_JOB_MXM] = "mxm",
    [WF_JOB_MXV] = "mxv",
    [WF_JOB_VXM] = "vxm",
    [WF_JOB_MXM_REDUCE] = "mxm_reduce",
    [WF_JOB_EWISE_ADD] = "ewise_add",
    [WF_JOB_EWISE_MULT] = "ewise_mult",
    [WF_JOB_APPLY] = "apply",
    [WF_JOB_SELECT] = "select",
    [WF_JOB_COPY] = "copy",
    [WF_JOB_EXTRACT] = "extract",
    [WF_JOB_ASSIGN] = "assign",
    [WF_JOB_REDUCE_ROWS] = "reduce_rows",
    [WF_JOB_REDUCE_ALL] = "reduce_all",
    [WF_JOB_KRONECKER] = "kronecker",
    [WF_JOB_PERMUTE] = "permute_select",
    [WF_JOB_ARGSORT] = "argsort",
    [WF_JOB_GATHER] = "gather",
    [WF_JOB_SCATTER] = "scatter_reduce",
    [WF_JOB_CONNECTED_MIN] = "connected_min",
    [WF_JOB_VISIT] = "visit",
    [WF_JOB_RELAX] = "relax",
    [WF_JOB_VISIT_CLOSURE] = "visit_closure",
    [WF_JOB_RELAX_CLOSURE] = "relax_closure",
    [WF_SAVED_STREAM] = "stream",
};

typedef struct {
    const char *folder;
    FILE *settings;
} saver;

static GrB_Info cannot_write(const char *path) {
    return weft_fail(GrB_INVALID_VALUE, "%s: %s", path, strerror(errno));
}

static GrB_Info create(FILE **file, const char *folder, const char *name, const char *extension) {
    char path[PATH_MAX];
    errno = ENAMETOOLONG;
    *file = snprintf(path, sizeof path, "%s/%s.%s", folder, name, extension) < PATH_MAX ? fopen(path, "wbx")
                                                                                        : NULL;
    return *file ? GrB_SUCCESS : cannot_write(folder);
}

static GrB_Info write_bytes(const void *bytes, size_t size, void *file) {
    return size == 0 || fwrite(bytes, 1, size, file) == size ? GrB_SUCCESS : cannot_write("an operand");
}

/* The line also keeps what serializing loses: the layout, and whether the matrix had been prepared. */
static GrB_Info save_store(saver *to, const char *name, wf_store *s) {
    if (!s) return GrB_SUCCESS;
    GrB_Info info;
    FILE *file = NULL;
    WEFT_TRY(wf_store_fetch(s));
    fprintf(to->settings, "%s %s\n", name,
            s->layout != WF_CSR                                              ? "dense"
            : wf_store_cache(s, WF_CACHE_CPU_HUBS) || s->stands_for_prepared ? "prepared"
                                                                             : "sparse");
    WEFT_TRY(create(&file, to->folder, name, "weft"));
    WEFT_TRY(wf_serial_write(s, write_bytes, file));
done:
    if (file && fclose(file) != 0 && info == GrB_SUCCESS) info = cannot_write(to->folder);
    return info;
}

/* An axis that alignment has compacted gets its true indices back, in the longest dimension there is. */
static GrB_Info save_unaligned(saver *to, const char *name, wf_store *aligned, const GrB_Index *row_ids,
                               const GrB_Index *col_ids) {
    if (!aligned || (!row_ids && !col_ids)) return save_store(to, name, aligned);
    GrB_Info info;
    wf_store *list = NULL, *s = NULL;
    WEFT_TRY(wf_store_as_csr(&list, aligned));
    WF_TRY_ALLOC(s = wf_store_alias(list));
    s->symmetry = WF_SYMMETRY_UNKNOWN;
    if (row_ids) {
        WF_TRY_ALLOC(s->row_ids = wf_alloc_copy(row_ids, s->nrows, sizeof *row_ids));
        s->row_id_count = (int64_t)s->nrows;
        s->nrows = GrB_INDEX_MAX + 1;
    }
    if (col_ids) {
        WF_TRY_ALLOC(s->col_ids = wf_alloc_copy(col_ids, s->ncols, sizeof *col_ids));
        s->col_id_count = (int64_t)s->ncols;
        s->ncols = GrB_INDEX_MAX + 1;
    }
    WEFT_TRY(save_store(to, name, s));
done:
    wf_store_release(list);
    wf_store_release(s);
    return info;
}

/* As a matrix of one row. */
static GrB_Info save_array(saver *to, const char *name, const void *values, GrB_Type type, GrB_Index count,
                           const GrB_Index *ids) {
    if (!values) return GrB_SUCCESS;
    wf_store *s = wf_store_new_dense(type, count, WF_FULL, false);
    if (!s) return GrB_OUT_OF_MEMORY;
    memcpy(s->val, values, count * type->size);
    GrB_Info info = save_unaligned(to, name, s, NULL, ids);
    wf_store_release(s);
    return info;
}

static void save_name(saver *to, const char *key, const void *object) {
    const wf_handle *handle = object;
    if (handle) fprintf(to->settings, "%s %s\n", key, handle->builtin ? handle->name : WF_SAVED_USER_DEFINED);
}

static void save_number(saver *to, const char *key, uint64_t number) {
    if (number) fprintf(to->settings, "%s %" PRIu64 "\n", key, number);
}

static void save_settings(saver *to, const wf_job *job) {
    wf_job_product product = wf_product_of(job);
    wf_job_op op = wf_op_of(job);
    save_name(to, "type", job->type);
    save_name(to, "accum", job->accum);
    save_name(to, "add", product.semiring ? product.semiring->add->op : NULL);
    save_name(to, "multiply", product.semiring ? product.semiring->multiply : NULL);
    save_name(to, "binary", op.binary);
    save_name(to, "unary", op.unary);
    save_name(to, "index_op", op.index);
    save_number(to, "nrows", job->nrows);
    save_number(to, "ncols", job->ncols);
    save_number(to, "vector", job->vector);
    save_number(to, "structure", job->mask_structural);
    save_number(to, "complement", job->mask_complement);
    save_number(to, "replace", job->replace);
    save_number(to, "transpose_a", job->transpose_a);
    save_number(to, "transpose_b", job->transpose_b);
    save_number(to, "descending", job->kind == WF_JOB_ARGSORT && job->descending);
    save_number(to, "pattern_only", product.pattern_only);
    save_number(to, "levels", product.wants_levels);
    save_number(to, "direction", product.direction);
}

static GrB_Info save_operands(saver *to, const wf_job *job) {
    wf_job_op op = wf_op_of(job);
    wf_job_region region = wf_region_of(job);
    const GrB_Index *a[] = {job->row_ids, job->inner_ids}, *b[] = {job->inner_ids, job->col_ids};
    WF_RETURN_IF_FAILED(save_store(to, "C", job->C));
    WF_RETURN_IF_FAILED(save_unaligned(to, "mask", job->mask, job->row_ids, job->col_ids));
    if (job->kind == WF_JOB_RELAX_CLOSURE)
        WF_RETURN_IF_FAILED(save_array(to, "limit", &job->product.limit, GrB_FP64, 1, NULL));
    wf_constant left = job->kind == WF_JOB_ASSIGN ? job->region.value : op.left;
    WF_RETURN_IF_FAILED(save_unaligned(to, "A", job->A, a[job->transpose_a], a[!job->transpose_a]));
    WF_RETURN_IF_FAILED(save_unaligned(to, "B", job->B, b[job->transpose_b], b[!job->transpose_b]));
    WF_RETURN_IF_FAILED(save_array(to, "left", left.value, left.type, 1, NULL));
    WF_RETURN_IF_FAILED(save_array(to, "right", op.right.value, op.right.type, 1, NULL));
    WF_RETURN_IF_FAILED(save_array(to, "rows", region.rows.list, GrB_UINT64, region.rows.count, NULL));
    return save_array(to, "cols", region.cols.list, GrB_UINT64, region.cols.count, NULL);
}

static GrB_Info save_stream(saver *to, const wf_job *job, const wf_stream *stream) {
    const wf_row_filter *f = &stream->filter;
    save_number(to, "memory", stream->memory);
    save_number(to, "num_chunks", stream->num_chunks);
    save_number(to, "drop_diagonal", f->drop_diagonal);
    save_number(to, "scaling", f->scaling);
    save_number(to, "top_k", f->top_k);
    save_number(to, "min_count", f->min_count);
    save_number(to, "upper", f->upper);
    if (f->has_min_value) WF_RETURN_IF_FAILED(save_array(to, "min_value", &f->min_value, GrB_FP64, 1, NULL));
    WF_RETURN_IF_FAILED(save_array(to, "row_scale", f->row_scale, GrB_FP64, job->nrows, job->row_ids));
    return save_array(to, "col_scale", f->col_scale, GrB_FP64, job->ncols, job->col_ids);
}

GrB_Info wf_save_job(char **folder, const char *parent, const wf_job *job, const wf_stream *stream) {
    static const char pattern[] = "/operation-XXXXXX";
    GrB_Info info;
    saver to = {0};
    size_t size = strlen(parent) + sizeof pattern;
    char *path = NULL;
    WF_TRY_ALLOC(to.folder = path = wf_alloc(size, 1));
    snprintf(path, size, "%s%s", parent, pattern);
    if ((mkdir(parent, 0777) != 0 && errno != EEXIST) || !mkdtemp(path)) WEFT_TRY(cannot_write(parent));
    WEFT_TRY(create(&to.settings, path, "operation", "txt"));
    fprintf(to.settings, WF_SAVED_FORMAT "\nkind %s\n", wf_saved_kinds[stream ? WF_SAVED_STREAM : job->kind]);
    save_settings(&to, job);
    WEFT_TRY(save_operands(&to, job));
    if (stream) WEFT_TRY(save_stream(&to, job, stream));
    fputs("end 1\n", to.settings);
done:
    if (to.settings && fclose(to.settings) != 0 && info == GrB_SUCCESS) info = cannot_write(path);
    *folder = info == GrB_SUCCESS ? wf_retain(path) : NULL;
    wf_free(path);
    return info;
}
