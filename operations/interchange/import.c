/* Import and export, which copy. In COO, indptr holds the rows and indices the columns. */
#include "matrix/tuples.h"
#include "operations/call/checks.h"
#include "operations/interchange/arrays.h"
#include "operations/objects/collection.h"
#include "validation/validate.h"

static GrB_Info check_format(GrB_Format format) {
    if ((unsigned)format <= GrB_COO_FORMAT) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "%d is not a format", (int)format);
}

static GrB_Info check_same_type(GrB_Type of_values, GrB_Type of_matrix) {
    WF_RETURN_IF_FAILED(wf_resolve_type(&of_values, of_matrix, "the matrix"));
    if (of_values == of_matrix) return GrB_SUCCESS;
    return weft_fail(GrB_DOMAIN_MISMATCH,
                     "the values are %s and the matrix is %s, and this call does not cast",
                     wf_type_label(of_values), wf_type_label(of_matrix));
}

static GrB_Info from_coordinates(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                 const wf_arrays *a) {
    const wf_items *rows = &a->parts[WF_OFFSETS], *cols = &a->parts[WF_INDICES],
                   *values = &a->parts[WF_VALUES];
    if (rows->count != values->count || cols->count != values->count || values->count > GxB_INDEX_MAX)
        return weft_fail(GrB_INVALID_VALUE,
                         "there are %" PRIu64 " rows, %" PRIu64 " columns and %" PRIu64 " values",
                         rows->count, cols->count, values->count);
    wf_tuple_run run = {rows->data, cols->data, values->data, (int64_t)values->count};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = type};
    WF_RETURN_IF_FAILED(wf_store_build(out, type, nrows, ncols, &tuples));
    wf_validate_build("import", *out, &tuples);
    return GrB_SUCCESS;
}

static GrB_Info import(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols, wf_arrays a,
                       GrB_Type value_type, GrB_Format format) {
    WF_NEED_POINTER(A, "the place for the new object");
    *A = NULL;
    WF_RETURN_IF_FAILED(wf_check_new(type, nrows, ncols));
    WF_NEED_POINTER(a.parts[WF_OFFSETS].data || a.parts[WF_OFFSETS].count == 0, "indptr");
    WF_NEED_POINTER(a.parts[WF_INDICES].data || a.parts[WF_INDICES].count == 0, "the array of indices");
    WF_NEED_POINTER(a.parts[WF_VALUES].data || a.parts[WF_VALUES].count == 0, "the array of values");
    WF_RETURN_IF_FAILED(check_format(format));
    WF_RETURN_IF_FAILED(check_same_type(value_type, type));
    wf_store *store = NULL;
    a.by_column = format == GrB_CSC_FORMAT;
    WF_RETURN_IF_FAILED(format == GrB_COO_FORMAT ? from_coordinates(&store, type, nrows, ncols, &a)
                                                 : wf_store_from_arrays(&store, type, nrows, ncols, &a));
    return wf_new_matrix(A, store);
}

static GrB_Info export_size(GrB_Index *nindptr, GrB_Index *nindices, GrB_Index *nvalues, GrB_Format format,
                            wf_object *A) {
    WF_NEED_HANDLE(A, "the matrix");
    WF_NEED_POINTER(nindptr && nindices && nvalues, "one of the three sizes");
    WF_RETURN_IF_FAILED(check_format(format));
    WF_RETURN_IF_FAILED(wf_count(nvalues, A));
    *nindices = *nvalues;
    *nindptr = format == GrB_COO_FORMAT ? *nvalues : (format == GrB_CSR_FORMAT ? A->nrows : A->ncols) + 1;
    return GrB_SUCCESS;
}

static void validate_export(wf_object *A, wf_tuple_run run, GrB_Format format) {
    wf_store *s = NULL;
    if (!wf_validation_is_on() || wf_object_pin_any(&s, A) != GrB_SUCCESS) return;
    wf_arrays a = {
        GxB_SPARSE, format == GrB_CSC_FORMAT,
        .parts = {
            [WF_OFFSETS] = {.data = run.rows}, [WF_INDICES] = {.data = run.cols}, {.data = run.values}}};
    if (format == GrB_COO_FORMAT)
        wf_validate_build("export", s, &(wf_tuples){.runs = &run, .run_count = 1, .type = A->type});
    else
        wf_validate_arrays("export", s, &a, true);
    wf_store_release(s);
}

static GrB_Info export(GrB_Index *indptr, GrB_Index *indices, void *values, GrB_Type value_type,
                       GrB_Index *sizes[3], GrB_Format format, wf_object *A) {
    static const char *const names[3] = {"indptr", "the array of indices", "the array of values"};
    const void *arrays[3] = {indptr, indices, values};
    GrB_Index needed[3] = {0};
    WF_NEED_HANDLE(A, "the matrix");
    WF_RETURN_IF_FAILED(check_same_type(value_type, A->type));
    WF_RETURN_IF_FAILED(export_size(&needed[0], &needed[1], &needed[2], format, A));
    for (int k = 0; k < 3; k++) {
        WF_NEED_POINTER(sizes[k], "one of the three sizes");
        WF_NEED_POINTER(arrays[k] || needed[k] == 0, names[k]);
        if (*sizes[k] < needed[k])
            return weft_fail(GrB_INSUFFICIENT_SPACE, "%s needs room for %" PRIu64 " items, and has %" PRIu64,
                             names[k], needed[k], *sizes[k]);
    }
    GrB_Info info;
    wf_store *s = NULL;
    WEFT_TRY(wf_pin_sorted(&s, A, format == GrB_CSC_FORMAT));
    WEFT_TRY(wf_store_tuples(s, format == GrB_COO_FORMAT ? indptr : NULL, indices, values, A->type));
    if (format != GrB_COO_FORMAT) wf_write_offsets(indptr, s);
    validate_export(A, (wf_tuple_run){indptr, indices, values, s->nvals}, format);
    for (int k = 0; k < 3; k++)
        *sizes[k] = needed[k];
done:
    wf_store_release(s);
    return info;
}

static GrB_Info export_hint(GrB_Format *format, wf_object *A) {
    WF_NEED_HANDLE(A, "the matrix");
    WF_NEED_POINTER(format, "the place for the answer");
    GrB_Index nvals = 0;
    WF_RETURN_IF_FAILED(wf_count(&nvals, A));
    bool by_column = wf_is_by_column(A);
    *format = wf_axis_dwarfs(by_column ? A->ncols : A->nrows, (int64_t)nvals) ? GrB_COO_FORMAT
              : by_column ? GrB_CSC_FORMAT
                          : GrB_CSR_FORMAT;
    return GrB_SUCCESS;
}

GrB_Info GrB_Matrix_exportHint(GrB_Format *format, GrB_Matrix A) {
    return WF_CONCLUDE(NULL, export_hint(format, WF_OBJECT(A)));
}

GrB_Info GrB_Matrix_exportSize(GrB_Index *nindptr, GrB_Index *nindices, GrB_Index *nvalues, GrB_Format format,
                               GrB_Matrix A) {
    return WF_CONCLUDE(NULL, export_size(nindptr, nindices, nvalues, format, WF_OBJECT(A)));
}

#define DEFINE_VARIANT(G, suffix, T, value_type)                                                             \
    GrB_Info G##Matrix_import_##suffix(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols,       \
                                       const GrB_Index *indptr, const GrB_Index *indices, const T *values,   \
                                       GrB_Index nindptr, GrB_Index nindices, GrB_Index nvalues,             \
                                       GrB_Format format) {                                                  \
        wf_arrays arrays = {GxB_SPARSE, .parts = {[WF_OFFSETS] = {.data = indptr, .count = nindptr},         \
                                                  [WF_INDICES] = {.data = indices, .count = nindices},       \
                                                  {.data = values, .count = nvalues}}};                      \
        return WF_CONCLUDE(NULL, import(A, type, nrows, ncols, arrays, value_type, format));                 \
    }                                                                                                        \
    GrB_Info G##Matrix_export_##suffix(GrB_Index *indptr, GrB_Index *indices, T *values, GrB_Index *nindptr, \
                                       GrB_Index *nindices, GrB_Index *nvalues, GrB_Format format,           \
                                       GrB_Matrix A) {                                                       \
        GrB_Index *sizes[3] = {nindptr, nindices, nvalues};                                                  \
        return WF_CONCLUDE(NULL, export(indptr, indices, values, value_type, sizes, format, WF_OBJECT(A)));  \
    }
#define DEFINE_TYPED(suffix, T, G) DEFINE_VARIANT(G, suffix, T, G##suffix)

WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_VARIANT(GrB_, UDT, void, NULL)
