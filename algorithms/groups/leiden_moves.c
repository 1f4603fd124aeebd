/* Moving nodes between groups, a random batch at a time. With P(v,c) present where v lies in group c, the
 * product
 *
 *     K = W(batch,:) P
 *
 * gives the weight from each node to each group beside it. A node v of degree k goes to the group with the
 * greatest K(v,c) - resolution k size(c) / 2m, where size(c) sums the degrees of c's other nodes. K is
 * streamed, and the sizes follow each move at once, so that a batch does not rush into one group. */
#include "algorithms/groups/leiden.h"

typedef struct {
    wf_nodes *g;
    wf_list group;           /* of every node */
    const GrB_Index *within; /* for a refinement, each node's community; else NULL */
    double *degree, *size;
    GrB_Index *members;       /* of each group */
    GrB_Index *batch, *moved; /* nodes */
    GrB_Index groups, moves;
    double gain; /* of this sweep, times m */
} mover;

/* In a refinement, a group is named after its first node. Only a node that is alone moves, and within its
 * community. So a group that a node finds beside it is either still there or empty, and every group is
 * connected. */
static bool may_move(const mover *m, GrB_Index v) {
    return !m->within || m->members[m->group.value[v]] == 1;
}

static void move_node(mover *m, GrB_Index v, const weft_chunk *K, uint64_t row) {
    const double *weight = K->values, k = m->degree[v], price = m->g->resolution * k / m->g->total;
    const GrB_Index own = m->group.value[v];
    double stay = -price * (m->size[own] - k), best = -INFINITY;
    GrB_Index target = own;
    for (int64_t p = K->offsets[row]; p < K->offsets[row + 1]; p++) {
        GrB_Index c = weft_chunk_col(K, p);
        if (c == own) stay += weight[p];
        if (c == own || weight[p] <= best) continue;
        double score = weight[p] - price * m->size[c];
        if (score <= best || m->members[c] == 0 || (m->within && m->within[c] != m->within[v])) continue;
        best = score;
        target = c;
    }
    if (best <= stay) return;
    m->gain += best - stay;
    m->group.value[v] = target;
    m->size[own] -= k;
    m->size[target] += k;
    m->members[own]--;
    m->members[target]++;
    m->moved[m->moves++] = v;
}

static GrB_Info move_chunk(const weft_chunk *K, void *context) {
    mover *m = context;
    for (uint64_t row = 0; row < K->nrows; row++) {
        GrB_Index v = m->batch[weft_chunk_row(K, row)];
        if (may_move(m, v)) move_node(m, v, K, row);
    }
    return GrB_SUCCESS;
}

static GrB_Info move_batch(mover *m, GrB_Index count) {
    const wf_nodes *g = m->g;
    GrB_Info info;
    GrB_Matrix Rows = NULL, P = NULL;
    GrB_Type type;
    WEFT_TRY(wf_tell_progress(g->options->progress, g->options->progress_context, "communities", -1));
    WEFT_TRY(GxB_Matrix_type(&type, g->W));
    WEFT_TRY(GrB_Matrix_new(&Rows, type, count, g->n));
    WEFT_TRY(GrB_extract(Rows, NULL, NULL, g->W, m->batch, count, GrB_ALL, g->n, NULL));
    WEFT_TRY(wf_build_pattern(&P, g->n, m->groups, m->group.at, m->group.value, g->n));
    WEFT_TRY(weft_mxm_stream(move_chunk, m, GxB_PLUS_FIRST_FP64, Rows, P, NULL, NULL));
done:
    GrB_free(&Rows);
    GrB_free(&P);
    return info;
}

/* Nodes of one batch do not see each other's moves in K, so more batches do better. But each builds P anew.
 */
enum { FEWEST_BATCHES = 4, MOST_BATCHES = 16, SMALL_GRAPH = 1 << 16 };

/* Numbers the groups from 0, so that the rows of K are short and dense. Vertices without an edge meet no
 * other, and all get 0. */
static void renumber_groups(mover *m) {
    GrB_Index *number = memset(m->members, 0, m->groups * sizeof *number), *group = m->group.value;
    m->groups = 0;
    for (GrB_Index v = 0; v < m->g->n; v++) {
        if (m->degree[v] > 0 && !number[group[v]]) number[group[v]] = ++m->groups;
        group[v] = m->degree[v] > 0 ? number[group[v]] - 1 : 0;
    }
}

static void measure_groups(mover *m) {
    memset(m->size, 0, m->groups * sizeof *m->size);
    memset(m->members, 0, m->groups * sizeof *m->members);
    for (GrB_Index v = 0; v < m->g->n; v++) {
        m->size[m->group.value[v]] += m->degree[v];
        m->members[m->group.value[v]] += m->degree[v] > 0;
    }
}

/* Gives each active node one turn. */
static GrB_Info sweep(mover *m, GrB_Vector active) {
    GrB_Info info;
    GrB_Index entries;
    wf_list nodes = {0};
    const uint64_t seed = wf_random(m->g->draws++, 0);
    WEFT_TRY(GrB_Matrix_nvals(&entries, m->g->W));
    WEFT_TRY(wf_list_entries(&nodes, active));
    double repaid = ((double)entries / 8 + SMALL_GRAPH) / (double)m->g->n;
    const uint64_t batches = (uint64_t)fmin(fmax(repaid, FEWEST_BATCHES), MOST_BATCHES);
    for (GrB_Index k = 0; k < nodes.count; k++)
        nodes.value[k] = wf_random(seed, k) % batches;
    if (!m->within) renumber_groups(m);
    measure_groups(m);
    m->gain = 0;
    m->moves = 0;
    for (uint64_t b = 0; b < batches; b++) {
        GrB_Index count = 0;
        for (GrB_Index k = 0; k < nodes.count; k++)
            if (nodes.value[k] == b && may_move(m, nodes.at[k])) m->batch[count++] = nodes.at[k];
        if (count > 0) WEFT_TRY(move_batch(m, count));
    }
done:
    weft_free(nodes.at);
    return info;
}

static GrB_Info open_mover(mover *m, GrB_Vector group) {
    GrB_Info info;
    GrB_Index n = m->g->n;
    m->degree = weft_malloc(n, 2 * sizeof *m->degree);
    m->members = weft_malloc(n, 3 * sizeof *m->members);
    if (!m->degree || !m->members) return GrB_OUT_OF_MEMORY;
    m->size = m->degree + n;
    m->batch = m->members + n;
    m->moved = m->batch + n;
    m->groups = n;
    WEFT_TRY(wf_list_entries(&m->group, group));
    WEFT_TRY(GrB_Vector_extractTuples_FP64(NULL, m->degree, &n, m->g->degree));
done:
    return info;
}

/* Unless the moves failed, puts their result in `group`. */
static GrB_Info close_mover(mover *m, GrB_Vector group, GrB_Info info) {
    WEFT_TRY(info);
    WEFT_TRY(GrB_Vector_clear(group));
    WEFT_TRY(GrB_Vector_build_UINT64(group, m->group.at, m->group.value, m->group.count, NULL));
done:
    weft_free(m->group.at);
    weft_free(m->degree);
    weft_free(m->members);
    return info;
}

/* Both are for an effort of 1. */
#define LEAST_GAIN 2e-3 /* in modularity, of a sweep that is worth another */
enum { MOST_SWEEPS = 3 };

GrB_Info wf_move_nodes(GrB_Vector community, wf_nodes *g) {
    GrB_Info info;
    GrB_Vector active = NULL;
    GrB_Descriptor push = NULL; /* W does not live long enough to repay a transpose */
    mover m = {.g = g};
    WEFT_TRY(wf_steering(&push, 0, WEFT_DIRECTION_PUSH));
    WEFT_TRY(open_mover(&m, community));
    WEFT_TRY(wf_line_counts(&active, g->W, NULL));
    for (int sweeps = 1;; sweeps++) {
        WEFT_TRY(sweep(&m, active));
        if (2 * m.gain / g->total < LEAST_GAIN / g->effort || sweeps == MOST_SWEEPS * g->effort) break;
        WEFT_TRY(GrB_Vector_clear(active));
        WEFT_TRY(GrB_assign(active, NULL, NULL, 1, m.moved, m.moves, NULL));
        WEFT_TRY(GrB_vxm(active, NULL, NULL, GxB_ANY_PAIR_BOOL, active, g->W, push)); /* their neighbours */
    }
done:
    GrB_free(&active);
    GrB_free(&push);
    return close_mover(&m, community, info);
}

GrB_Info wf_refine(GrB_Vector *part, wf_nodes *g, GrB_Vector community) {
    GrB_Info info;
    GrB_Vector active = NULL;
    wf_list communities = {0};
    mover m = {.g = g};
    WEFT_TRY(wf_list_entries(&communities, community));
    m.within = communities.value;
    WEFT_TRY(wf_position_vector(part, g->n));
    WEFT_TRY(open_mover(&m, *part));
    WEFT_TRY(wf_line_counts(&active, g->W, NULL));
    WEFT_TRY(sweep(&m, active));
done:
    GrB_free(&active);
    weft_free(communities.at);
    return close_mover(&m, *part, info);
}
