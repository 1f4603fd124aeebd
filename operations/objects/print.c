/* Collections and descriptors as text, for people to read. */
#include "operations/call/call.h"
#include "operations/objects/collection.h"

enum { SHORT_ENTRIES = 30 };

typedef enum { SCALAR, VECTOR, MATRIX } collection_kind;

static void print_heading(FILE *file, const char *name, collection_kind kind, const wf_store *s) {
    fprintf(file, "%s: %s ", name, wf_type_label(s->type));
    if (kind == SCALAR) fprintf(file, "scalar");
    if (kind == VECTOR) fprintf(file, "vector of size %" PRIu64, s->ncols);
    if (kind == MATRIX) fprintf(file, "matrix, %" PRIu64 " by %" PRIu64, s->nrows, s->ncols);
    fprintf(file, ", %" PRId64 " %s\n", (int64_t)s->nvals, s->nvals == 1 ? "entry" : "entries");
}

static void print_entries(FILE *file, collection_kind kind, const wf_store *s, int64_t most) {
    char text[WF_VALUE_TEXT_SIZE];
    GrB_Index base = wf_printing.from_one;
    for (int64_t r = 0; r < wf_stored_rows(s) && s->ptr[r] < most; r++) {
        for (int64_t p = s->ptr[r]; p < s->ptr[r + 1] && p < most; p++) {
            wf_value_text(text, wf_store_value(s, p), s->type);
            fprintf(file, "  ");
            if (kind == VECTOR) fprintf(file, "(%" PRIu64 ") ", wf_true_col(s, p) + base);
            if (kind == MATRIX)
                fprintf(file, "(%" PRIu64 ", %" PRIu64 ") ", wf_true_row(s, r) + base,
                        wf_true_col(s, p) + base);
            fprintf(file, "%s\n", text);
        }
    }
    if (s->nvals > most) fprintf(file, "  and %" PRId64 " more\n", s->nvals - most);
}

static GrB_Info print_collection(wf_object *object, collection_kind kind, const char *name, int level,
                                 FILE *given) {
    WF_NEED_HANDLE(object, "the object");
    if (level <= GxB_SILENT) return GrB_SUCCESS;
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(wf_pin_sorted(&s, object, false));
    FILE *file = wf_start_printing(given);
    print_heading(file, name ? name : "", kind, s);
    bool complete = level == GxB_COMPLETE || level >= GxB_COMPLETE_VERBOSE;
    if (level > GxB_SUMMARY) print_entries(file, kind, s, complete ? s->nvals : SHORT_ENTRIES);
    wf_store_release(s);
    return wf_finish_printing(file, given);
}

static GrB_Info print_descriptor(GrB_Descriptor desc, const char *name, int level, FILE *given) {
    static const char *const directions[] = {"", ", push", ", pull"};
    WF_ALLOW_HANDLE(desc, "the descriptor");
    if (level <= GxB_SILENT) return GrB_SUCCESS;
    FILE *file = wf_start_printing(given);
    const struct weft_descriptor *d = wf_descriptor_or_default(desc);
    fprintf(file, "%s: descriptor%s%s%s%s%s%s\n", name ? name : "", d->replace ? ", replace" : "",
            d->structure ? ", structural mask" : "", d->complement ? ", complemented mask" : "",
            d->transpose0 ? ", first input transposed" : "", d->transpose1 ? ", second input transposed" : "",
            directions[d->direction]);
    return wf_finish_printing(file, given);
}

GrB_Info GxB_Scalar_fprint(GrB_Scalar s, const char *name, int level, FILE *file) {
    return WF_CONCLUDE(NULL, print_collection(WF_OBJECT(s), SCALAR, name, level, file));
}

GrB_Info GxB_Vector_fprint(GrB_Vector v, const char *name, int level, FILE *file) {
    return WF_CONCLUDE(NULL, print_collection(WF_OBJECT(v), VECTOR, name, level, file));
}

GrB_Info GxB_Matrix_fprint(GrB_Matrix A, const char *name, int level, FILE *file) {
    return WF_CONCLUDE(NULL, print_collection(WF_OBJECT(A), MATRIX, name, level, file));
}

GrB_Info GxB_Descriptor_fprint(GrB_Descriptor desc, const char *name, int level, FILE *file) {
    return WF_CONCLUDE(NULL, print_descriptor(desc, name, level, file));
}
