/* Reading an input in shares, and dealing its edges to the owners of their sources. */
#include <inttypes.h>

#include "distributed/matrix.h"

enum { ENTRIES_AT_ONCE = 1 << 20 };

/* What rank 0 has learnt of the input, as words that can be sent. */
typedef struct {
    uint64_t format, weighted, symmetric, bipartite, sized, nrows, ncols, promised, least, repeats;
    uint64_t listed_twice, named_by_root, first[2];
} shape;

typedef struct {
    uint64_t records, listed, loops_dropped;
    uint64_t triangles[2]; /* the weighted edges below the diagonal, and above it */
    uint64_t balance;      /* the hashes of the edges above the diagonal, less those below */
} tally;

typedef struct {
    weft_mpi_matrix *A;
    shape shape;
    tally tally;
    const char *input;
    bool drop_loops, begun;
    wf_mail mail;
    wf_entries entries;
    wf_set ids[2]; /* those seen here, of an input that is not sized */
} loading;

static bool is_range(uint64_t *first, const weft_names *names) {
    GrB_Index count = weft_names_count(names);
    if (weft_names_are_labels(names)) return false;
    *first = count ? weft_names_id(names, 0) : 0;
    return count == 0 || weft_names_id(names, count - 1) - *first == count - 1;
}

static GrB_Info share_shape(shape *s, const weft_mpi_matrix *A, const weft_edge_info *e) {
    if (A->group->rank == 0) {
        *s = (shape){.format = e->format,
                     .weighted = e->weighted,
                     .symmetric = e->symmetric,
                     .bipartite = e->bipartite,
                     .sized = e->sized,
                     .nrows = e->nrows,
                     .ncols = e->ncols,
                     .promised = e->promised_records,
                     .least = e->least_records,
                     .repeats = e->repeats,
                     .listed_twice = e->listed_twice};
        if (e->sized && !(is_range(&s->first[0], e->row_names) && is_range(&s->first[1], e->col_names))) {
            s->named_by_root = true;
            s->first[0] = s->first[1] = 0;
        }
    }
    GrB_Info info = weft_mpi_agree(A->group, GrB_SUCCESS);
    if (info == GrB_SUCCESS) MPI_Bcast(s, sizeof *s / sizeof(uint64_t), MPI_UINT64_T, 0, A->group->comm);
    return info;
}

/* Until they are numbered, ids are dealt by a hash, since they may all be multiples of the ranks. */
static wf_list *box_for(loading *l, uint64_t source) {
    return &l->mail.to[wf_owner(l->A->group, l->shape.sized ? source : wf_scatter(source) >> 32)];
}

static void post_edge(loading *l, uint64_t u, uint64_t v, const double *weight) {
    if (weight && l->shape.symmetric && u != v) {
        uint64_t hash = wf_scatter(wf_scatter(wf_scatter(u + v) + wf_least(u, v)) + wf_word_of_real(*weight));
        l->tally.balance += u < v ? hash : 0 - hash;
        l->tally.triangles[u < v]++;
    }
    wf_entry_post(box_for(l, u), u, v, weight);
    if (l->shape.symmetric && u != v) wf_entry_post(box_for(l, v), v, u, weight);
}

static void post_batch(loading *l, const weft_edge_batch *batch) {
    l->tally.records += batch->records;
    l->tally.listed += batch->count;
    if (l->shape.format == WEFT_FORMAT_GENERATOR) { /* which has dropped its own loops */
        l->tally.listed += batch->records - batch->count;
        l->tally.loops_dropped += batch->records - batch->count;
    }
    for (uint64_t k = 0; k < batch->count; k++) {
        uint64_t u = batch->sources[k], v = batch->targets[k];
        if (u == v && l->drop_loops) {
            l->tally.loops_dropped++;
            if (!l->shape.sized) wf_set_add(&l->ids[0], u);
            continue;
        }
        post_edge(l, u, v, l->shape.weighted ? &batch->weights[k] : NULL);
        /* As one more repeat, so that only the sum is rounded. */
        if (batch->remainders && batch->remainders[k] != 0 && l->shape.repeats == WEFT_REPEATS_SUM)
            post_edge(l, u, v, &batch->remainders[k]);
    }
    for (uint64_t k = 0; k < batch->vertex_count && !l->shape.sized; k++)
        wf_set_add(&l->ids[0], batch->vertices[k]);
}

static GrB_Info begin_reading(loading *l, const weft_edge_info *e) {
    const shape *s = &l->shape;
    GrB_Info info = share_shape(&l->shape, l->A, e);
    if (info < GrB_SUCCESS) return info;
    if (wf_share(l->A->group, s->nrows > s->ncols ? s->nrows : s->ncols) >= INT32_MAX)
        return weft_fail(GrB_NOT_IMPLEMENTED, "%s: a rank would own 2^31 vertices or more; use more ranks",
                         l->input);
    l->A->naming[0].first = s->first[0];
    l->A->naming[1].first = s->first[1];
    l->entries.weighted = s->weighted;
    l->drop_loops &= !s->bipartite;
    l->begun = true;
    return GrB_SUCCESS;
}

/* One round of all ranks. `batch` is NULL on a rank that has no more, and `reading` tells if any had one. */
static GrB_Info deal_batch(uint64_t *reading, loading *l, const weft_edge_batch *batch) {
    if (batch) post_batch(l, batch);
    *reading = batch != NULL;
    GrB_Info info = wf_entries_exchange(&l->entries, &l->mail);
    return info < GrB_SUCCESS ? info : wf_combine(l->A->group, reading, 1, MPI_MAX);
}

/* Rank 0's sink for a labelled table. The other ranks meet its rounds in read_batches. */
static GrB_Info deal_labelled(const weft_edge_info *e, const weft_edge_batch *batch, void *context) {
    loading *l = context;
    uint64_t reading;
    return l->begun ? deal_batch(&reading, l, batch) : begin_reading(l, e);
}

static GrB_Info read_batches(loading *l, const weft_load_options *options) {
    GrB_Info info;
    weft_mpi_matrix *A = l->A;
    weft_mpi_group *group = A->group;
    if (group->rank == 0) WEFT_TRY(weft_labelled_stream(&A->labelled, deal_labelled, l, l->input, options));
    bool ended = A->labelled != NULL;
    if (!ended) {
        WEFT_TRY(weft_edges_open(&A->reader, l->input, options, group->rank, group->size));
        WEFT_TRY(begin_reading(l, weft_edges_info(A->reader)));
    }
    for (uint64_t reading = 1; reading;) {
        const weft_edge_batch *batch = NULL;
        if (!ended) {
            WEFT_TRY(weft_edges_next(&batch, A->reader));
            ended = info == GrB_NO_VALUE;
        }
        WEFT_TRY(deal_batch(&reading, l, ended ? NULL : batch));
    }
    WEFT_TRY(wf_combine(group, (uint64_t *)&l->tally, sizeof l->tally / sizeof(uint64_t), MPI_SUM));
    if (l->tally.records < l->shape.least)
        info = weft_fail(GrB_INVALID_VALUE,
                         "%s: the file is cut off: %" PRIu64 " edges promised, %" PRIu64
                         " found; if that is on purpose, give --partial",
                         l->input, l->shape.least, l->tally.records);
    if (l->shape.promised != UINT64_MAX && l->shape.promised != l->tally.records)
        info = weft_fail(GrB_INVALID_VALUE,
                         "%s: the header promises %" PRIu64 " entries, but there are %" PRIu64, l->input,
                         l->shape.promised, l->tally.records);
done:
    return info;
}

/* If every edge came with its equal mirror, the graph was written twice, and adding would double its weights.
 */
static void halve_if_written_twice(loading *l) {
    const wf_entries *e = &l->entries;
    if (!l->shape.weighted || !l->shape.symmetric || l->shape.repeats != WEFT_REPEATS_SUM || l->tally.balance)
        return;
    for (uint64_t k = 0; k < e->rows.count; k++)
        if (e->rows.words[k] != e->cols.words[k])
            e->weights.words[k] = wf_word_of_real(wf_real_of_word(e->weights.words[k]) / 2);
}

/* Replaces ids by indices, and deals the entries again. */
static GrB_Info number_entries(loading *l) {
    GrB_Info info;
    weft_mpi_group *group = l->A->group;
    wf_list numbers[2] = {{0}};
    wf_entries old = l->entries;
    int second = (int)l->shape.bipartite;
    uint64_t *rows = old.rows.words, *cols = old.cols.words, most = old.rows.count;
    l->entries = (wf_entries){.weighted = old.weighted};
    for (uint64_t k = 0; k < old.rows.count; k++) {
        rows[k] = wf_set_add(&l->ids[0], rows[k]);
        cols[k] = wf_set_add(&l->ids[second], cols[k]);
    }
    WEFT_TRY(wf_number_ids(&numbers[0], &l->shape.nrows, &l->A->naming[0], group, &l->ids[0]));
    l->shape.ncols = l->shape.nrows;
    if (second) WEFT_TRY(wf_number_ids(&numbers[1], &l->shape.ncols, &l->A->naming[1], group, &l->ids[1]));
    WEFT_TRY(wf_combine(group, &most, 1, MPI_MAX));
    for (uint64_t first = 0; first < most; first += ENTRIES_AT_ONCE) {
        for (uint64_t k = first; k < wf_least(first + ENTRIES_AT_ONCE, old.rows.count); k++) {
            uint64_t row = numbers[0].words[rows[k]];
            double weight = old.weighted ? wf_real_of_word(old.weights.words[k]) : 0;
            wf_entry_post(&l->mail.to[wf_owner(group, row)], row, numbers[second].words[cols[k]],
                          old.weighted ? &weight : NULL);
        }
        WEFT_TRY(wf_entries_exchange(&l->entries, &l->mail));
    }
done:
    wf_entries_discard(&old);
    wf_list_free(&numbers[0]);
    wf_list_free(&numbers[1]);
    return info;
}

/* The input's texts and names, from whichever of the two owns them. Other fields may be unset. */
static weft_edge_info account_of(const weft_mpi_matrix *A) {
    const weft_graph *g = A->labelled;
    if (!g) return *weft_edges_info(A->reader);
    return (weft_edge_info){.description = g->report.description,
                            .warnings = g->report.warnings,
                            .row_names = g->row_names,
                            .col_names = g->col_names};
}

static GrB_Info describe(weft_mpi_matrix *A, const loading *l) {
    const shape *s = &l->shape;
    const weft_edge_info account = account_of(A), *e = &account;
    const wf_rows *rows = &A->rows;
    uint64_t sums[2] = {rows->offsets[rows->count], 0}; /* entries and loops */
    for (uint64_t i = 0; i < rows->count && !s->bipartite; i++)
        for (uint64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            sums[1] += rows->cols[k] == wf_vertex(A->group, A->group->rank, i);
    GrB_Info info = wf_combine(A->group, sums, 2, MPI_SUM);
    uint64_t edges = s->symmetric ? (sums[0] + sums[1]) / 2 : sums[0];
    uint64_t records = s->format == WEFT_FORMAT_METIS ? (l->tally.listed + 1) / 2 : l->tally.listed;
    records = records < edges + l->tally.loops_dropped ? edges + l->tally.loops_dropped : records;
    A->info =
        (weft_mpi_matrix_info){.nrows = s->nrows,
                               .ncols = s->ncols,
                               .report = {(weft_format)s->format, e->description, e->warnings, s->weighted,
                                          s->symmetric, s->bipartite, records, edges, sums[1],
                                          l->tally.loops_dropped, records - edges - l->tally.loops_dropped},
                               .own_rows = rows->count,
                               .offsets = rows->offsets,
                               .named_by_root = s->named_by_root,
                               .row_names = s->named_by_root ? e->row_names : NULL,
                               .col_names = s->named_by_root ? e->col_names : NULL};
    return info;
}

/* Refuses, as one process does, a list whose weights would be doubled because it is nearly written twice. */
static GrB_Info check_mirrors(const loading *l, bool asked_undirected) {
    const weft_input_report *r = &l->A->info.report;
    bool banner = r->format == WEFT_FORMAT_MATRIX_MARKET && !asked_undirected && l->tally.triangles[0] &&
                  l->tally.triangles[1];
    bool doubled =
        banner ? r->repeats_merged > 0 : l->shape.listed_twice && 4 * r->repeats_merged >= r->records;
    if (!doubled || !l->tally.balance || l->shape.repeats != WEFT_REPEATS_SUM) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE,
                     "%s: edges are listed twice, but not all with an equal mirror; --directed reads them as "
                     "they are listed",
                     l->input);
}

static GrB_Info load(loading *l, const weft_load_options *options) {
    GrB_Info info;
    weft_mpi_matrix *A = l->A;
    const shape *s = &l->shape;
    if (options && options->repeats >= WEFT_REPEATS_FIRST)
        return weft_fail(GrB_NOT_IMPLEMENTED, "across ranks, repeats are merged by sum, minimum or maximum");
    WEFT_TRY(wf_mail_open(&l->mail, A->group));
    weft_load_options reading = options ? *options : (weft_load_options){0};
    reading.drop_loops = false; /* they are dropped here, where they can be counted */
    l->drop_loops = options && options->drop_loops;
    WEFT_TRY(read_batches(l, &reading));
    halve_if_written_twice(l);
    if (!s->sized) WEFT_TRY(number_entries(l));
    wf_mail_close(&l->mail);
    GrB_BinaryOp merge = s->repeats == WEFT_REPEATS_SUM   ? GrB_PLUS_FP64
                         : s->repeats == WEFT_REPEATS_MAX ? GrB_MAX_FP64
                                                          : GrB_MIN_FP64;
    WEFT_TRY(wf_rows_build(&A->rows, A->group, s->nrows, s->ncols, &l->entries, merge));
    WEFT_TRY(describe(A, l));
    WEFT_TRY(check_mirrors(l, reading.undirected));
done:
    return info;
}

GrB_Info weft_mpi_matrix_load(weft_mpi_matrix **A, weft_mpi_group *group, const char *input,
                              const weft_load_options *options) {
    if (!group || !A) return weft_mpi_agree(group, wf_missing("the matrix"));
    loading l = {.A = wf_zeros(1, sizeof *l.A), .input = input};
    if (l.A) l.A->group = group;
    GrB_Info info = weft_mpi_agree(group, l.A ? load(&l, options) : GrB_OUT_OF_MEMORY);
    wf_mail_close(&l.mail);
    wf_entries_discard(&l.entries);
    wf_set_free(&l.ids[0]);
    wf_set_free(&l.ids[1]);
    if (info == GrB_SUCCESS)
        *A = l.A;
    else
        weft_mpi_matrix_free(&l.A);
    return info;
}

const weft_mpi_matrix_info *weft_mpi_matrix_describe(const weft_mpi_matrix *A) {
    return A ? &A->info : NULL;
}

void weft_mpi_matrix_free(weft_mpi_matrix **A) {
    if (!A || !*A) return;
    wf_rows_free(&(*A)->rows);
    weft_free((*A)->naming[0].ids);
    weft_free((*A)->naming[1].ids);
    weft_edges_close(&(*A)->reader);
    weft_graph_free(&(*A)->labelled);
    weft_free(*A);
    *A = NULL;
}
