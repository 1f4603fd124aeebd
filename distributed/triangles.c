/* Counting triangles. In the forward graph L, whose edges lead to the end of higher degree, a triangle
 * appears once, as the entries (i,k), (i,j) and (k,j). */
#include "distributed/batches.h"

typedef struct {
    weft_mpi_group *group;
    GrB_Index n;
    GrB_Descriptor push, pull; /* for Left Right and Left Right', under Left's structure */
    bool pulls;
    uint64_t count, *per_vertex;
    wf_mail mail;
} counting;

static GrB_Info orient(wf_rows *forward, weft_mpi_group *group, const wf_rows *rows) {
    GrB_Info info;
    uint64_t entries = rows->offsets[rows->count], kept = 0, *degree = wf_row_lengths(rows);
    *forward = (wf_rows){.nrows = rows->nrows, .ncols = rows->ncols, .count = rows->count};
    forward->offsets = wf_zeros(rows->count + 1, sizeof *forward->offsets);
    uint64_t *cols = forward->cols = weft_malloc(entries, sizeof *cols);
    WF_NEED(degree && cols && forward->offsets);
    memcpy(cols, rows->cols, entries * sizeof *cols);
    WEFT_TRY(wf_look_up(group, cols, entries, degree)); /* each is overwritten only once it has been read */
    for (uint64_t i = 0; i < rows->count; forward->offsets[++i] = kept)
        for (uint64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++)
            if (cols[k] == degree[i] ? rows->cols[k] > wf_vertex(group, group->rank, i) : cols[k] > degree[i])
                cols[kept++] = rows->cols[k];
done:
    weft_free(degree);
    return info;
}

/* Posts each count in T to the owner of its column and, if `rows`, to that of its row. */
static GrB_Info post_sums(counting *c, GrB_Matrix T, bool rows) {
    GrB_Info info;
    GrB_Vector sums = NULL;
    GrB_Index count, *vertices = NULL;
    WEFT_TRY(GrB_Vector_new(&sums, GrB_INT64, c->n));
    WEFT_TRY(GrB_Matrix_reduce_Monoid(sums, NULL, NULL, GrB_PLUS_MONOID_INT64, T, GrB_DESC_T0));
    if (rows) WEFT_TRY(GrB_Matrix_reduce_Monoid(sums, NULL, GrB_PLUS_INT64, GrB_PLUS_MONOID_INT64, T, NULL));
    WEFT_TRY(GrB_Vector_nvals(&count, sums));
    WF_NEED(vertices = weft_malloc(count, 2 * sizeof *vertices));
    uint64_t *values = vertices + count;
    WEFT_TRY(GrB_Vector_extractTuples_UINT64(vertices, values, &count, sums));
    for (GrB_Index k = 0; k < count; k++)
        wf_entry_post(&c->mail.to[wf_owner(c->group, vertices[k])], vertices[k], values[k], NULL);
done:
    GrB_free(&sums);
    weft_free(vertices);
    return info;
}

static GrB_Info credit_corners(const wf_batch *batch, void *context) {
    GrB_Info info;
    counting *c = context;
    GrB_Matrix T = NULL;
    WEFT_TRY(GrB_Matrix_new(&T, GrB_INT64, c->n, c->n));
    WEFT_TRY(GrB_mxm(T, batch->Left, NULL, GxB_PLUS_PAIR_INT64, batch->Left, batch->Right, c->push));
    WEFT_TRY(post_sums(c, T, true)); /* i and j */
    WEFT_TRY(GrB_Matrix_clear(T));
    WEFT_TRY(GrB_mxm(T, batch->Left, NULL, GxB_PLUS_PAIR_INT64, batch->Left, batch->Right, c->pull));
    WEFT_TRY(post_sums(c, T, false)); /* k */
    WEFT_TRY(wf_mail_exchange(&c->mail));
    for (uint64_t k = 0; k < c->mail.in.count; k += 2) {
        c->per_vertex[wf_place(c->group, c->mail.in.words[k])] += c->mail.in.words[k + 1];
        c->count += c->mail.in.words[k + 1];
    }
done:
    GrB_free(&T);
    return info;
}

static GrB_Info count_batch(const wf_batch *batch, void *context) {
    GrB_Info info;
    counting *c = context;
    GrB_Scalar sum = NULL;
    uint64_t count = 0; /* an empty sum leaves it so */
    WEFT_TRY(GrB_Scalar_new(&sum, GrB_INT64));
    WEFT_TRY(weft_mxm_reduce(sum, NULL, GrB_PLUS_MONOID_INT64, batch->Left, GxB_PLUS_PAIR_INT64, batch->Left,
                             batch->Right, c->pulls ? c->pull : c->push));
    WEFT_TRY(GrB_Scalar_extractElement_UINT64(&count, sum));
    c->count += count;
done:
    GrB_free(&sum);
    return info;
}

static GrB_Info steer(GrB_Descriptor *desc, weft_direction direction) {
    GrB_Info info;
    WEFT_TRY(GrB_Descriptor_new(desc));
    WEFT_TRY(GrB_Descriptor_set(*desc, GrB_MASK, GrB_STRUCTURE));
    if (direction == WEFT_DIRECTION_PULL) WEFT_TRY(GrB_Descriptor_set(*desc, GrB_INP1, GrB_TRAN));
    WEFT_TRY(weft_descriptor_set_direction(*desc, direction));
done:
    return info;
}

GrB_Info weft_mpi_triangle_count(uint64_t *count, uint64_t *per_vertex, const weft_mpi_matrix *A,
                                 weft_triangle_method method) {
    if (!A) return wf_missing("the matrix");
    if (!count) return weft_mpi_agree(A->group, wf_missing("the count"));
    GrB_Info info;
    wf_rows forward = {0};
    counting c = {.group = A->group,
                  .n = A->info.nrows,
                  .pulls = method != WEFT_TRIANGLES_MATRIX,
                  .per_vertex = per_vertex};
    if (!A->info.report.symmetric)
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "triangles need a matrix that was loaded as undirected"));
    if (method != WEFT_TRIANGLES_AUTO && method != WEFT_TRIANGLES_MATRIX &&
        method != WEFT_TRIANGLES_INTERSECT)
        WEFT_TRY(weft_fail(GrB_NOT_IMPLEMENTED, "across ranks, the methods are matrix and intersect"));
    if (per_vertex) memset(per_vertex, 0, A->rows.count * sizeof *per_vertex);
    WEFT_TRY(wf_mail_open(&c.mail, A->group));
    WEFT_TRY(steer(&c.push, WEFT_DIRECTION_PUSH));
    WEFT_TRY(steer(&c.pull, WEFT_DIRECTION_PULL));
    WEFT_TRY(orient(&forward, A->group, &A->rows));
    wf_batching how = {&forward, &forward, .run = per_vertex ? credit_corners : count_batch, .context = &c,
                       .shares = 1};
    WEFT_TRY(wf_run_batches(A->group, &how));
    WEFT_TRY(wf_combine(A->group, &c.count, 1, MPI_SUM));
    *count = per_vertex ? c.count / 3 : c.count;
done:
    wf_rows_free(&forward);
    wf_mail_close(&c.mail);
    GrB_free(&c.push);
    GrB_free(&c.pull);
    return weft_mpi_agree(A->group, info);
}
