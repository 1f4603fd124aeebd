/* Entries into rows. */
#include <math.h>

#include "distributed/matrix.h"

void wf_entries_discard(wf_entries *entries) {
    wf_list_free(&entries->rows);
    wf_list_free(&entries->cols);
    wf_list_free(&entries->weights);
}

GrB_Info wf_entries_exchange(wf_entries *entries, wf_mail *mail) {
    GrB_Info info;
    WEFT_TRY(wf_mail_exchange(mail));
    uint64_t width = 2 + entries->weighted, count = mail->in.count / width;
    WF_NEED(wf_list_reserve(&entries->rows, count) && wf_list_reserve(&entries->cols, count));
    WF_NEED(!entries->weighted || wf_list_reserve(&entries->weights, count));
    for (const uint64_t *entry = mail->in.words; count-- > 0; entry += width) {
        wf_list_add(&entries->rows, entry[0]);
        wf_list_add(&entries->cols, entry[1]);
        if (entries->weighted) wf_list_add(&entries->weights, entry[2]);
    }
done:
    return info;
}

GrB_Info wf_entries_build(GrB_Matrix *M, GrB_Index nrows, GrB_Index ncols, const wf_entries *entries,
                          GrB_BinaryOp merge) {
    GrB_Info info;
    GrB_Scalar yes = NULL;
    const uint64_t *rows = entries->rows.words, *cols = entries->cols.words, count = entries->rows.count;
    WF_NEED(!entries->rows.failed && !entries->cols.failed && !entries->weights.failed);
    WEFT_TRY(GrB_Matrix_new(M, entries->weighted ? GrB_FP64 : GrB_BOOL, nrows, ncols));
    if (count == 0) goto done;
    if (entries->weighted) {
        WEFT_TRY(GrB_Matrix_build_FP64(*M, rows, cols, (const void *)entries->weights.words, count, merge));
    } else {
        WEFT_TRY(GrB_Scalar_new(&yes, GrB_BOOL));
        WEFT_TRY(GrB_Scalar_setElement_BOOL(yes, true));
        WEFT_TRY(GxB_Matrix_build_Scalar(*M, rows, cols, yes, count));
    }
done:
    GrB_free(&yes);
    return info;
}

/* The multiples of 2^32 in a weight that may be a 64-bit integer; 0 for any other. */
static double high_part(uint64_t word) {
    double weight = wf_real_of_word(word);
    return fabs(weight) <= 0x1p64 ? trunc(weight / 0x1p32) * 0x1p32 : 0;
}

/* Adds the repeats of large integers as one process does, exactly and with one rounding at the end: the high
 * parts and the rest are summed apart, and neither sum can pass what a double holds. Spoils the weights. */
static GrB_Info add_exactly(GrB_Matrix *M, GrB_Index nrows, GrB_Index ncols, wf_entries *entries) {
    GrB_Info info;
    GrB_Matrix High = NULL;
    wf_entries high = {entries->rows, entries->cols, .weighted = true};
    uint64_t *weights = entries->weights.words;
    bool large = false;
    for (uint64_t k = 0; k < entries->weights.count; k++)
        large |= high_part(weights[k]) != 0;
    for (uint64_t k = 0; large && k < entries->weights.count; k++) {
        wf_list_add(&high.weights, wf_word_of_real(high_part(weights[k])));
        weights[k] = wf_word_of_real(wf_real_of_word(weights[k]) - high_part(weights[k]));
    }
    WEFT_TRY(wf_entries_build(M, nrows, ncols, entries, GrB_PLUS_FP64));
    if (!large) goto done;
    WEFT_TRY(wf_entries_build(&High, nrows, ncols, &high, GrB_PLUS_FP64));
    WEFT_TRY(GrB_Matrix_eWiseAdd_BinaryOp(*M, NULL, NULL, GrB_PLUS_FP64, *M, High, NULL));
done:
    GrB_free(&High);
    wf_list_free(&high.weights);
    return info;
}

GrB_Info wf_rows_build(wf_rows *rows, const weft_mpi_group *group, GrB_Index nrows, GrB_Index ncols,
                       wf_entries *entries, GrB_BinaryOp merge) {
    GrB_Info info;
    GrB_Matrix M = NULL;
    GrB_Index count;
    uint64_t *places = NULL;
    *rows = (wf_rows){.nrows = nrows, .ncols = ncols, .count = wf_share(group, nrows)};
    for (uint64_t k = 0; k < entries->rows.count; k++)
        entries->rows.words[k] = wf_place(group, entries->rows.words[k]);
    WEFT_TRY(merge == GrB_PLUS_FP64 ? add_exactly(&M, rows->count, ncols, entries)
                                    : wf_entries_build(&M, rows->count, ncols, entries, merge));
    wf_entries_discard(entries);
    WEFT_TRY(GrB_Matrix_nvals(&count, M));
    WF_NEED(rows->offsets = wf_zeros(rows->count + 1, sizeof *rows->offsets));
    WF_NEED(rows->cols = weft_malloc(count, sizeof *rows->cols));
    WF_NEED(places = weft_malloc(count, sizeof *places));
    if (entries->weighted) WF_NEED(rows->weights = weft_malloc(count, sizeof *rows->weights));
    WEFT_TRY(GrB_Matrix_extractTuples_FP64(places, rows->cols, rows->weights, &count, M));
    for (uint64_t k = 0; k < count; k++)
        rows->offsets[places[k] + 1]++;
    for (uint64_t i = 0; i < rows->count; i++)
        rows->offsets[i + 1] += rows->offsets[i];
done:
    GrB_free(&M);
    weft_free(places);
    return info;
}

GrB_Info wf_rows_transpose(wf_rows *transpose, weft_mpi_group *group, const wf_rows *rows) {
    GrB_Info info;
    wf_mail mail;
    wf_entries entries = {.weighted = rows->weights != NULL};
    WEFT_TRY(wf_mail_open(&mail, group));
    for (uint64_t i = 0; i < rows->count; i++)
        for (uint64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            wf_entry_post(&mail.to[wf_owner(group, rows->cols[k])], rows->cols[k],
                          wf_vertex(group, group->rank, i), rows->weights ? &rows->weights[k] : NULL);
    WEFT_TRY(wf_entries_exchange(&entries, &mail));
    wf_mail_close(&mail);
    WEFT_TRY(wf_rows_build(transpose, group, rows->ncols, rows->nrows, &entries, GrB_FIRST_FP64));
done:
    wf_mail_close(&mail);
    wf_entries_discard(&entries);
    return info;
}

uint64_t *wf_row_lengths(const wf_rows *rows) {
    uint64_t *lengths = weft_malloc(rows->count, sizeof *lengths);
    for (uint64_t i = 0; lengths && i < rows->count; i++)
        lengths[i] = wf_row_length(rows, i);
    return lengths;
}

void wf_rows_free(wf_rows *rows) {
    weft_free(rows->offsets);
    weft_free(rows->cols);
    weft_free(rows->weights);
    *rows = (wf_rows){0};
}
