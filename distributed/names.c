/* Between the input's ids and indices, with no rank holding all of either. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "distributed/matrix.h"

enum { SAMPLES_PER_RANK = 64 };

/* The ids that part the ranks' ranges, from a sample. */
static GrB_Info choose_splitters(wf_list *splitters, weft_mpi_group *group, const wf_list *ids) {
    GrB_Info info;
    wf_list sample = {0};
    uint64_t count = wf_least(ids->count, SAMPLES_PER_RANK), p = group->size;
    for (uint64_t k = 0; k < count; k++)
        wf_list_add(&sample, ids->words[k * ids->count / count]);
    WEFT_TRY(wf_join_lists(group, &sample));
    wf_list_sort(&sample);
    for (uint64_t r = 1; r < p && sample.count; r++)
        wf_list_add(splitters, sample.words[r * sample.count / p]);
    info = wf_list_status(splitters);
done:
    wf_list_free(&sample);
    return info;
}

static GrB_Info sort_distinct(wf_list *sorted, const wf_list *words) {
    wf_list_append(sorted, words->words, words->count);
    if (sorted->failed) return GrB_OUT_OF_MEMORY;
    wf_list_sort(sorted);
    sorted->count = 0;
    for (uint64_t k = 0; k < words->count; k++)
        if (k == 0 || sorted->words[k] != sorted->words[sorted->count - 1])
            sorted->words[sorted->count++] = sorted->words[k];
    return GrB_SUCCESS;
}

GrB_Info wf_number_ids(wf_list *numbers, GrB_Index *count, wf_naming *naming, weft_mpi_group *group,
                       const wf_set *ids) {
    GrB_Info info;
    wf_mail mail;
    wf_list splitters = {0}, range = {0};
    const wf_list *keys = &ids->keys;
    uint64_t first;
    WEFT_TRY(wf_mail_open(&mail, group));
    WEFT_TRY(wf_list_status(keys));
    WEFT_TRY(choose_splitters(&splitters, group, keys));
    for (uint64_t k = 0; k < keys->count; k++)
        wf_list_add(&mail.to[wf_list_below(&splitters, keys->words[k])], keys->words[k]);
    WEFT_TRY(wf_mail_exchange(&mail));
    WEFT_TRY(sort_distinct(&range, &mail.in));
    *count = range.count;
    WEFT_TRY(wf_sum_before(group, &first, range.count));
    WEFT_TRY(wf_combine(group, count, 1, MPI_SUM));

    for (int r = 0; r < group->size; r++)
        for (uint64_t k = mail.from[r]; k < mail.from[r + 1]; k++)
            wf_list_add(&mail.to[r], first + wf_list_below(&range, mail.in.words[k]));
    WEFT_TRY(wf_mail_exchange(&mail));
    memcpy(mail.sizes, mail.from, group->size * sizeof *mail.from);
    for (uint64_t k = 0; k < keys->count; k++)
        wf_list_add(numbers, mail.in.words[mail.sizes[wf_list_below(&splitters, keys->words[k])]++]);
    WEFT_TRY(wf_list_status(numbers));

    /* The ranges ascend with the ranks, so each owner gets its ids in the order of their places. */
    for (uint64_t k = 0; k < range.count; k++)
        wf_list_add(&mail.to[wf_owner(group, first + k)], range.words[k]);
    WEFT_TRY(wf_mail_exchange(&mail));
    naming->ids = mail.in.words;
    mail.in = (wf_list){0};
done:
    wf_mail_close(&mail);
    wf_list_free(&splitters);
    wf_list_free(&range);
    return info;
}

/* The row of that name if this rank knows it, else WF_NONE. */
static uint64_t find_here(const weft_mpi_matrix *A, const char *name) {
    GrB_Index row;
    if (A->info.named_by_root)
        return A->info.row_names && weft_names_find(&row, A->info.row_names, name) == GrB_SUCCESS ? row
                                                                                                  : WF_NONE;
    char *end;
    errno = 0;
    uint64_t id = strtoull(name, &end, 10);
    const wf_naming *naming = &A->naming[0];
    if (!isdigit((unsigned char)*name) || *end || errno) return WF_NONE;
    if (!naming->ids) return id - naming->first < A->info.nrows ? id - naming->first : WF_NONE;
    uint64_t place = wf_list_below(&(wf_list){.words = naming->ids, .count = A->rows.count}, id);
    bool found = place < A->rows.count && naming->ids[place] == id;
    return found ? wf_vertex(A->group, A->group->rank, place) : WF_NONE;
}

GrB_Info weft_mpi_find(GrB_Index *row, const weft_mpi_matrix *A, const char *name) {
    if (!A) return wf_missing("the matrix");
    if (!row || !name) return weft_mpi_agree(A->group, wf_missing("the row or its name"));
    uint64_t after = find_here(A, name) + 1;
    GrB_Info info = wf_combine(A->group, &after, 1, MPI_MAX);
    if (after == 0 && info == GrB_SUCCESS) info = weft_fail(GrB_INVALID_INDEX, "'%s' is not a vertex", name);
    if (info == GrB_SUCCESS) *row = after - 1;
    return weft_mpi_agree(A->group, info);
}

GrB_Info weft_mpi_name(uint64_t *indices, uint64_t count, const weft_mpi_matrix *A, bool columns) {
    if (!A) return wf_missing("the matrix");
    if (count && !indices) return weft_mpi_agree(A->group, wf_missing("the array of indices"));
    const wf_naming *naming = &A->naming[columns && A->info.report.bipartite];
    for (uint64_t k = 0; k < count; k++)
        if (indices[k] != WF_NONE && indices[k] >= (columns ? A->info.ncols : A->info.nrows))
            return weft_mpi_agree(A->group, weft_fail(GrB_INVALID_INDEX, "an index to name is out of range"));
    if (naming->ids) return weft_mpi_agree(A->group, wf_look_up(A->group, indices, count, naming->ids));
    for (uint64_t k = 0; k < count; k++)
        if (indices[k] != WF_NONE) indices[k] += naming->first;
    return weft_mpi_agree(A->group, GrB_SUCCESS);
}
