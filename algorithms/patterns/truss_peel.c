/* Peeling edges by their support, a set of them at a time (Kabir and Madduri, 2017). Edges are numbered, and
 * Id(u,w) holds the numbers. With a row for each removed edge (u,v), where u has the lesser degree,
 *
 *     X = Id(u,:);  Y<X> = Id(v,:)
 *
 * gives the other two sides of its triangles. So a round costs the degrees of the lesser ends, and no pass
 * over the graph. */
#include "algorithms/patterns/truss.h"

enum { STAYS, GOES, GONE };

enum { ID_BITS = 32, BYTES_PER_ENTRY = 64, MOST_ENTRIES = 1 << 20, MOST_ROWS = 1 << 16 };

typedef struct {
    GrB_Index n, m;
    GrB_Index *u, *v; /* the ends of each edge */
    uint8_t *state;
    GrB_Matrix Id;                      /* symmetric; it may still hold edges that are gone */
    GrB_Index *degree;                  /* in Id */
    GrB_Index held, gone;               /* the edges in Id, and those of them that are gone */
    GrB_Index *rows, *lesser, *greater; /* MOST_ROWS each, for one chunk */
    GrB_Scalar shift;
    wf_list removed;
} edges;

/* Builds Id from the edges that are not gone. */
static GrB_Info index_edges(edges *e) {
    GrB_Info info;
    GrB_Index count = 0, left = e->held - e->gone, *u = weft_malloc(left, 3 * sizeof *u);
    if (!u) return GrB_OUT_OF_MEMORY;
    GrB_Index *v = u + left, *id = v + left;
    memset(e->degree, 0, e->n * sizeof *e->degree);
    for (GrB_Index k = 0; k < e->m; k++) {
        if (e->state[k] == GONE) continue;
        e->degree[u[count] = e->u[k]]++;
        e->degree[v[count] = e->v[k]]++;
        id[count++] = k;
    }
    e->held = count;
    e->gone = 0;
    WEFT_TRY(GrB_Matrix_clear(e->Id));
    WEFT_TRY(GrB_Matrix_build_UINT64(e->Id, u, v, id, count, NULL));
    WEFT_TRY(GrB_eWiseAdd(e->Id, NULL, NULL, GrB_MIN_UINT64, e->Id, e->Id, GrB_DESC_T1));
done:
    weft_free(u);
    return info;
}

/* Sides(r,w) = the two numbers Id(lesser[r], w) and Id(greater[r], w) in one word, where both exist. */
static GrB_Info find_triangles(GrB_Matrix *Sides, const edges *e, GrB_Index count) {
    GrB_Info info;
    GrB_Matrix X = NULL, Pick = NULL;
    WEFT_TRY(GrB_Matrix_new(&X, GrB_UINT64, count, e->n));
    WEFT_TRY(GrB_Matrix_new(&Pick, GrB_UINT64, count, e->n));
    WEFT_TRY(GrB_Matrix_new(Sides, GrB_UINT64, count, e->n));
    WEFT_TRY(GrB_extract(X, NULL, NULL, e->Id, e->lesser, count, GrB_ALL, e->n, NULL));
    WEFT_TRY(GxB_Matrix_build_Scalar(Pick, e->rows, e->greater, e->shift, count));
    WEFT_TRY(GrB_mxm(*Sides, X, NULL, GrB_PLUS_TIMES_SEMIRING_UINT64, Pick, e->Id, GrB_DESC_S));
    WEFT_TRY(GrB_eWiseMult(*Sides, NULL, NULL, GrB_PLUS_UINT64, *Sides, X, NULL));
done:
    GrB_free(&X);
    GrB_free(&Pick);
    return info;
}

/* loss += 1 for each side that stays, in each triangle that the chunk's edges break. Where two sides go at
 * once, the one with the smaller number answers for the triangle. */
static GrB_Info break_triangles(GrB_Vector loss, const edges *e, const GrB_Index *chunk, GrB_Index count) {
    GrB_Info info;
    GrB_Matrix Sides = NULL;
    GrB_Vector lost = NULL;
    GrB_Index found, losers = 0, *row = NULL;
    WEFT_TRY(find_triangles(&Sides, e, count));
    WEFT_TRY(GrB_Matrix_nvals(&found, Sides));
    row = weft_malloc(found, 4 * sizeof *row);
    WEFT_TRY(row ? GrB_Matrix_extractTuples_UINT64(row, NULL, row + found, &found, Sides)
                 : GrB_OUT_OF_MEMORY);
    GrB_Index *sides = row + found, *loser = sides + found;
    for (GrB_Index t = 0; t < found; t++) {
        GrB_Index own = chunk[row[t]], a = sides[t] >> ID_BITS, b = sides[t] & UINT32_MAX;
        if (e->state[a] == STAYS && (e->state[b] == STAYS || (e->state[b] == GOES && own < b)))
            loser[losers++] = a;
        if (e->state[b] == STAYS && (e->state[a] == STAYS || (e->state[a] == GOES && own < a)))
            loser[losers++] = b;
    }
    int32_t *ones = (int32_t *)row; /* the rows have been read */
    for (GrB_Index k = 0; k < losers; k++)
        ones[k] = 1;
    WEFT_TRY(GrB_Vector_new(&lost, GrB_INT32, e->m));
    WEFT_TRY(GrB_Vector_build_INT32(lost, loser, ones, losers, GrB_PLUS_INT32));
    WEFT_TRY(GrB_assign(loss, NULL, GrB_PLUS_INT32, lost, GrB_ALL, e->m, NULL));
done:
    GrB_free(&Sides);
    GrB_free(&lost);
    weft_free(row);
    return info;
}

/* A wf_loss. It takes the removed edges in chunks that fit the budget. */
static GrB_Info lose_triangles(GrB_Vector loss, GrB_Vector q, GrB_Vector level, void *context) {
    (void)level;
    edges *e = context;
    const double most_entries = fmin((double)weft_get_memory() / BYTES_PER_ENTRY, MOST_ENTRIES);
    GrB_Info info;
    WEFT_TRY(GrB_Vector_clear(loss));
    if (e->gone > e->held / 4) WEFT_TRY(index_edges(e));
    WEFT_TRY(wf_list_entries(&e->removed, q));
    const GrB_Index *removed = e->removed.at, total = e->removed.count;
    for (GrB_Index k = 0; k < total; k++)
        e->state[removed[k]] = GOES;
    for (GrB_Index first = 0, count; first < total; first += count) {
        double entries = 0;
        for (count = 0; first + count < total && count < MOST_ROWS && entries <= most_entries; count++) {
            GrB_Index u = e->u[removed[first + count]], v = e->v[removed[first + count]];
            e->lesser[count] = e->degree[u] < e->degree[v] ? u : v;
            e->greater[count] = u + v - e->lesser[count];
            e->rows[count] = count;
            entries += (double)e->degree[e->lesser[count]];
        }
        WEFT_TRY(break_triangles(loss, e, removed + first, count));
    }
    for (GrB_Index k = 0; k < total; k++)
        e->state[removed[k]] = GONE;
    e->gone += total;
done:
    return info;
}

/* Numbers the edges of S, and gives their support. */
static GrB_Info open_edges(edges *e, GrB_Vector *support, GrB_Matrix S) {
    GrB_Info info;
    GrB_Index *number = weft_malloc(e->m, 2 * sizeof *number);
    e->u = weft_malloc(e->m, 2 * sizeof *e->u);
    e->state = weft_malloc(e->m, sizeof *e->state);
    e->degree = weft_malloc(e->n, sizeof *e->degree);
    e->rows = weft_malloc(MOST_ROWS, 3 * sizeof *e->rows);
    if (!number || !e->u || !e->state || !e->degree || !e->rows) WEFT_TRY(GrB_OUT_OF_MEMORY);
    e->v = e->u + e->m;
    e->lesser = e->rows + MOST_ROWS;
    e->greater = e->lesser + MOST_ROWS;
    e->held = e->m;
    memset(e->state, STAYS, e->m);
    for (GrB_Index k = 0; k < e->m; k++)
        number[k] = k;
    WEFT_TRY(GrB_Matrix_extractTuples_UINT64(e->u, e->v, number + e->m, &e->m, S));
    WEFT_TRY(GrB_Vector_new(support, GrB_INT32, e->m));
    WEFT_TRY(GrB_Vector_build_UINT64(*support, number, number + e->m, e->m, NULL));
    WEFT_TRY(GrB_Scalar_new(&e->shift, GrB_UINT64));
    WEFT_TRY(GrB_Scalar_setElement_UINT64(e->shift, UINT64_C(1) << ID_BITS));
    WEFT_TRY(GrB_Matrix_new(&e->Id, GrB_UINT64, e->n, e->n));
done:
    weft_free(number);
    return info;
}

/* S(u,v) = value(the edge's number), where that has an entry. */
static GrB_Info place_values(GrB_Matrix S, GrB_Vector value, edges *e) {
    GrB_Info info;
    wf_list *list = &e->removed;
    WEFT_TRY(wf_list_entries(list, value));
    for (GrB_Index k = 0; k < list->count; k++) {
        e->u[k] = e->u[list->at[k]];
        e->v[k] = e->v[list->at[k]];
    }
    WEFT_TRY(GrB_Matrix_clear(S));
    WEFT_TRY(GrB_Matrix_build_UINT64(S, e->u, e->v, list->value, list->count, NULL));
done:
    return info;
}

static GrB_Info peel_edges(GrB_Matrix S, int64_t last, wf_peel_result wanted) {
    GrB_Info info;
    GrB_Vector support = NULL, level = NULL;
    edges e = {0};
    WEFT_TRY(GrB_Matrix_nrows(&e.n, S));
    WEFT_TRY(GrB_Matrix_nvals(&e.m, S));
    if (e.m == 0) goto done;
    if (e.m > INT32_MAX)
        return weft_fail(GrB_NOT_IMPLEMENTED, "a truss takes fewer than 2^31 edges in triangles");
    WEFT_TRY(open_edges(&e, &support, S));
    WEFT_TRY(index_edges(&e));
    WEFT_TRY(wf_peel(&level, support, last, lose_triangles, &e));
    WEFT_TRY(GrB_assign(support, level, NULL, support, GrB_ALL, e.m, GrB_DESC_RSC));
    WEFT_TRY(place_values(S, wanted == WF_LEVEL_OF_THE_REMOVED ? level : support, &e));
done:
    GrB_free(&support);
    GrB_free(&level);
    GrB_free(&e.Id);
    GrB_free(&e.shift);
    weft_free(e.u);
    weft_free(e.state);
    weft_free(e.degree);
    weft_free(e.rows);
    weft_free(e.removed.at);
    return info;
}

/* Where most vertices have no edge, it works in a graph of the others, so that memory follows the edges. */
GrB_Info wf_peel_edges(GrB_Matrix S, int64_t last, wf_peel_result wanted) {
    GrB_Info info;
    GrB_Matrix Compact = NULL;
    GrB_Vector used = NULL;
    GrB_Index n, m;
    wf_list ends = {0};
    WEFT_TRY(GrB_Matrix_nrows(&n, S));
    WEFT_TRY(GrB_Matrix_nvals(&m, S));
    if (n / 4 <= m || m == 0) return peel_edges(S, last, wanted);
    WEFT_TRY(GrB_Vector_new(&used, GrB_INT64, n));
    WEFT_TRY(GrB_reduce(used, NULL, NULL, GrB_MAX_MONOID_INT64, S, NULL));
    WEFT_TRY(GrB_reduce(used, NULL, GrB_MAX_INT64, GrB_MAX_MONOID_INT64, S, GrB_DESC_T0));
    WEFT_TRY(wf_list_entries(&ends, used));
    WEFT_TRY(GrB_Matrix_new(&Compact, GrB_INT64, ends.count, ends.count));
    WEFT_TRY(GrB_extract(Compact, NULL, NULL, S, ends.at, ends.count, ends.at, ends.count, NULL));
    WEFT_TRY(peel_edges(Compact, last, wanted));
    WEFT_TRY(GrB_assign(S, NULL, NULL, Compact, ends.at, ends.count, ends.at, ends.count, NULL));
done:
    GrB_free(&Compact);
    GrB_free(&used);
    weft_free(ends.at);
    return info;
}
