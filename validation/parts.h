/* What the files of validation share. */
#ifndef WF_VALIDATE_PARTS_H
#define WF_VALIDATE_PARTS_H

#include "validation/validate.h"

#include <complex.h>

typedef enum { WF_AGREES, WF_UNDECIDED, WF_DIFFERS } wf_verdict;

/* The outcome of a comparison, and where it first failed. */
typedef struct {
    wf_verdict verdict;
    GrB_Index row, col;
    char got[WF_VALUE_TEXT_SIZE], expected[WF_VALUE_TEXT_SIZE];
} wf_finding;

/* Keeps the worse of the finding and this one. A NULL value is a missing entry. */
void wf_finding_note(wf_finding *finding, wf_verdict verdict, GrB_Index row, GrB_Index col, const void *got,
                     const void *expected, GrB_Type type);

/* ---- The reference and the counts (validate.c) ---- */

/* The reference for a job that the back end called `ran` took; NULL while validation is off. */
const wf_backend *wf_reference_for(const char *ran);

/* The same job for the reference: it changes no operand, and takes no specialised kernel. */
wf_job wf_reference_job(const wf_job *job, wf_report *report);

/* Whether the reference would only repeat the kernel in job->report. `again`, unless NULL, is its report. */
bool wf_has_no_other_kernel(const wf_job *job, const char *ran, const wf_report *again);

/* Runs a job there, leaving its operands as they are. *same_kernel, unless NULL, tells whether that was the
 * kernel in job->report over again; then there may be no result. */
GrB_Info wf_run_reference(wf_store **result, bool *same_kernel, const wf_job *job, const char *ran);

/* The kind of a call that was checked against a plain loop, and that cannot be saved. */
#define WF_NO_JOB WF_JOB_KINDS

/* Counts an operation, and reports it if it is the first that differs. `stream` is NULL but for a stream. */
void wf_validate_conclude(const wf_job *job, const wf_stream *stream, const char *ran, GrB_Info info,
                          bool same_kernel, const wf_finding *finding);

/* A copy that shares no array with s, or NULL for NULL. It stays in s's cache until s is written, and so
 * serves later jobs. */
GrB_Info wf_snapshot(wf_store **out, wf_store *s);

/* The job over such copies; release it whatever the outcome. It fails if no reference could run the job. */
GrB_Info wf_copy_job(wf_job *copy, const wf_job *job);
void wf_release_job(wf_job *copy);

/* ---- The terms of sums (terms.c) ---- */

/* The operator that sums a job's terms, or NULL if it has no sums. */
GrB_BinaryOp wf_sum_operator(const wf_job *job);

typedef struct {
    const wf_job *job;
    GrB_Type type;
    wf_store *left, *right; /* sorted; `left` is by the rows of T */
    bool right_by_column, flipped;
    int64_t *starts; /* the terms of the c-th column asked for are starts[c] to starts[c + 1] - 1 */
    char *values;
} wf_terms;

/* For any job with sums but MXM_REDUCE. Close the terms whether or not this succeeds. */
GrB_Info wf_terms_open(wf_terms *terms, const wf_job *job);

/* Finds the terms of T(row, cols[c]) for ascending columns, in time about that of forming the row. */
GrB_Info wf_terms_find(wf_terms *terms, GrB_Index row, const GrB_Index *cols, int64_t count);
void wf_terms_close(wf_terms *terms);

/* The values that a sum may take, in whatever order it is added. */
typedef struct {
    double low, high;
    bool unbounded; /* some order overflows or underflows */
} wf_range;

/* That of the real part (0) or the imaginary part (1), for n >= 1 terms of a built-in type. `extra` is the
 * magnitude of one more term that may join the sum. */
wf_range wf_sum_range(GrB_BinaryOp op, const void *terms, int64_t n, double extra, int part);

/* ---- Comparing (compare.c) ---- */

/* Real or complex. */
static inline bool wf_is_float(GrB_Type type) {
    return type == GrB_FP32 || type == GrB_FP64 || wf_is_complex(type);
}

static inline bool wf_order_matters(GrB_BinaryOp sum) {
    return sum && (sum->code == WF_OP_ANY || wf_is_float(sum->ztype));
}

/* A value's real part (0) or imaginary part (1). */
static inline double wf_part_of(const void *value, GrB_Type type, int part) {
    double parts[2];
    wf_cast(parts, GxB_FC64, value, type, 1);
    return parts[part];
}

static inline double wf_as_double(const void *value, GrB_Type type) {
    return wf_part_of(value, type, 0);
}

static inline double complex wf_as_complex(const void *value, GrB_Type type) {
    return GxB_CMPLX(wf_part_of(value, type, 0), wf_part_of(value, type, 1));
}

/* The operator's code. Complex arithmetic has none of its own, and gets that of the real operator. */
wf_opcode wf_meaning(GrB_BinaryOp op);

/* Equal, where all NaNs are, and both zeros. */
bool wf_same_value(const void *x, const void *y, GrB_Type type);

/* Compares a job's result with the reference's. */
GrB_Info wf_compare_results(wf_finding *finding, const wf_job *job, const char *ran, wf_store *got,
                            wf_store *expected);

/* ---- Saving (save.c) ---- */

/* Saves a job in a new folder within `parent`, and gives that folder's path, from wf_alloc. */
GrB_Info wf_save_job(char **folder, const char *parent, const wf_job *job, const wf_stream *stream);

#define WF_SAVED_FORMAT "weft-operation 1"
#define WF_SAVED_USER_DEFINED "user-defined"

/* The word for each kind of job in a saved operation, and last for a stream. */
#define WF_SAVED_STREAM WF_JOB_KINDS
extern const char *const wf_saved_kinds[WF_SAVED_STREAM + 1];

#endif
