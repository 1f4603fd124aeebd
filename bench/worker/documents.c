/* The jobs on a matrix of documents by terms whose peers are Python packages: finding similar documents, and
 * writing a projection as CSV. */
#include "bench/worker/worker.h"
#include "weft.h"

/* ---- Similar documents ---- */

static GrB_Matrix rows_between(GrB_Matrix A, GrB_Index first, GrB_Index end) {
    GrB_Index ncols, range[] = {first, end - 1};
    GrB_Matrix rows;
    OK(GrB_Matrix_ncols(&ncols, A));
    OK(GrB_Matrix_new(&rows, GrB_FP64, end - first, ncols));
    OK(GrB_extract(rows, NULL, NULL, A, range, GxB_RANGE, GrB_ALL, ncols, NULL));
    OK(GrB_wait(rows, GrB_MATERIALIZE));
    return rows;
}

/* A term weighs 1 + ln(documents / those that hold it), and each row is scaled to unit length. A keeps the
 * first two fifths of the rows, and B gets the rest. */
void weigh_terms(trial_state *s) {
    GrB_Index ncols, entries;
    if (s->n < 3) die("similar documents need at least three rows");
    OK(GrB_Matrix_ncols(&ncols, s->A));
    OK(GrB_Matrix_nvals(&entries, s->A));
    GrB_Index *rows = allocate(entries, sizeof *rows), *cols = allocate(entries, sizeof *cols);
    double *weights = allocate(entries, sizeof *weights), *holders = allocate(ncols, sizeof *holders);
    double *squares = allocate(s->n, sizeof *squares);
    OK(GrB_Matrix_extractTuples(rows, cols, weights, &entries, s->A));
    for (GrB_Index k = 0; k < entries; k++)
        holders[cols[k]]++;
    for (GrB_Index k = 0; k < entries; k++) {
        weights[k] = 1 + log((double)s->n / holders[cols[k]]);
        squares[rows[k]] += weights[k] * weights[k];
    }
    for (GrB_Index k = 0; k < entries; k++)
        weights[k] /= sqrt(squares[rows[k]]);
    GrB_Matrix all;
    OK(GrB_Matrix_new(&all, GrB_FP64, s->n, ncols));
    OK(GrB_Matrix_build(all, rows, cols, weights, entries, GrB_FIRST_FP64));
    GrB_free(&s->A);
    s->A = rows_between(all, 0, s->n * 2 / 5);
    s->B = rows_between(all, s->n * 2 / 5, s->n);
    GrB_free(&all);
    free(rows);
    free(cols);
    free(weights);
    free(holders);
    free(squares);
}

void find_similar(trial_state *s) {
    weft_stream_options options = {
        .filter = {.has_min_value = true, .min_value = SIMILAR_THRESHOLD, .top_k = SIMILAR_TOP_K}};
    GrB_Index nrows;
    OK(GrB_Matrix_nrows(&nrows, s->A));
    OK(GrB_Matrix_new(&s->matrix, GrB_FP64, nrows, s->n - nrows));
    OK(weft_mxm_filter(s->matrix, GrB_PLUS_TIMES_SEMIRING_FP64, s->A, s->B, &options, GrB_DESC_T1));
    OK(GrB_wait(s->matrix, GrB_MATERIALIZE));
}

/* Rounding may put a pair on either side of the threshold, so even the count is only a checksum. */
void answer_similar(trial_state *s) {
    GrB_Index entries;
    OK(GrB_Matrix_nvals(&entries, s->matrix));
    printf("checksum entries %" PRIu64 "\nchecksum sum %.17g\n", entries, sum_of_matrix(s->matrix));
}

/* ---- A projection as CSV ---- */

void keep_projection(trial_state *s) {
    OK(weft_project(&s->B, s->A, NULL));
    OK(GrB_wait(s->B, GrB_MATERIALIZE));
}

void write_csv(trial_state *s) {
    weft_output *output;
    OK(weft_output_open(&output, path_of(s->request->stem, ".csv"), WEFT_FORMAT_CSV));
    OK(weft_output_matrix(output, s->B, &(weft_write_options){.no_header = true}));
    OK(weft_output_commit(&output));
}

/* The file's length and the sum of its bytes. It is large, so it is not kept. */
void answer_csv(trial_state *s) {
    const char *path = path_of(s->request->stem, ".csv");
    FILE *file = fopen(path, "rb");
    if (!file) die("%s: %s", path, strerror(errno));
    uint64_t length = 0, sum = 0;
    for (int byte; (byte = getc_unlocked(file)) != EOF; length++)
        sum += (uint64_t)byte;
    fclose(file);
    remove(path);
    print_answer("bytes", (double)length);
    print_answer("sum", (double)sum);
}
