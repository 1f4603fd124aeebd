/* Whole applications that reshape their matrices as they go: by diagonal scaling, index lists, rebuilding and
 * contraction. The standard has no argmin, so they pack an index into the low bits of a value. */
#include "bench/programs/common.h"

enum { INDEX_BITS = 18 }; /* no graph here has more vertices */
#define INDEX_RANGE (INT64_C(1) << INDEX_BITS)

/* ---- Common steps ---- */

static GrB_Matrix diagonal(GrB_Vector v) {
    GrB_Matrix D;
    OK(GrB_Matrix_diag(&D, v, 0));
    return D;
}

static GrB_Index *identity(GrB_Index n) {
    GrB_Index *list = array(n, sizeof *list);
    for (GrB_Index v = 0; v < n; v++)
        list[v] = v;
    return list;
}

/* packed(i,j) = A(i,j) 2^INDEX_BITS + j */
static void pack_columns(GrB_Matrix packed, GrB_Matrix A) {
    OK(GrB_apply(packed, NULL, NULL, GrB_TIMES_INT64, A, INDEX_RANGE, NULL));
    OK(GrB_apply(packed, NULL, GrB_PLUS_INT64, GrB_COLINDEX_INT64, A, (int64_t)0, NULL));
}

/* to[v] = the index that is packed in best(v), where that has an entry. */
static void unpack_indices(GrB_Index *to, GrB_Vector best) {
    GrB_Index count = members(best), *at = array(count, sizeof *at), *packed = array(count, sizeof *packed);
    OK(GrB_Vector_extractTuples(at, packed, &count, best));
    for (GrB_Index k = 0; k < count; k++)
        to[at[k]] = packed[k] % INDEX_RANGE;
    free(at), free(packed);
}

/* P(v, group[v]) = 1 */
static GrB_Matrix membership(const GrB_Index *group, GrB_Index n, GrB_Index groups) {
    GrB_Index *rows = identity(n);
    int64_t *ones = array(n, sizeof *ones);
    for (GrB_Index v = 0; v < n; v++)
        ones[v] = 1;
    GrB_Matrix P = matrix(GrB_INT64, n, groups);
    OK(GrB_Matrix_build(P, rows, group, ones, n, GrB_FIRST_INT64));
    free(rows), free(ones);
    return P;
}

/* P' A P without its diagonal, where the monoid merges parallel edges. Frees A. */
static GrB_Matrix contract(GrB_Matrix A, const GrB_Index *group, GrB_Index groups, GrB_Monoid merge) {
    GrB_Index n = order(A);
    GrB_Semiring ring = semiring(merge, GrB_TIMES_INT64);
    GrB_Matrix P = membership(group, n, groups), AP = matrix(GrB_INT64, n, groups);
    GrB_Matrix C = matrix(GrB_INT64, groups, groups);
    OK(GrB_mxm(AP, NULL, NULL, ring, A, P, NULL));
    OK(GrB_mxm(C, NULL, NULL, ring, P, AP, GrB_DESC_T0));
    OK(GrB_select(C, NULL, NULL, GrB_OFFDIAG, C, (int64_t)0, NULL));
    GrB_free(&A), GrB_free(&P), GrB_free(&AP), GrB_free(&ring);
    return C;
}

/* Groups of 50 vertices, scattered over the ids. One edge in eight leaves its group. */
static GrB_Matrix planted_groups(GrB_Type type, int scale) {
    GrB_Index n = (GrB_Index)1 << scale;
    tuples t = reserve(17 * n);
    for (GrB_Index v = 0; v < n; v++) {
        put(&t, v, v, 1);
        for (int k = 0; k < 8; k++) {
            GrB_Index u = k ? v / 50 * 50 + below(50) : below(n);
            put_both(&t, v * 0x9e3779b1u % n, u * 0x9e3779b1u % n, 1);
        }
    }
    return assemble(t, type, n, n);
}

/* ---- Clustering and similarity ---- */

static void normalize_rows(GrB_Matrix M) {
    GrB_Vector sum = vector(GrB_FP64, order(M));
    OK(GrB_reduce(sum, NULL, NULL, GrB_PLUS_MONOID_FP64, M, NULL));
    OK(GrB_apply(sum, NULL, NULL, GrB_MINV_FP64, sum, NULL));
    GrB_Matrix D = diagonal(sum);
    OK(GrB_mxm(M, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, D, M, NULL));
    GrB_free(&sum), GrB_free(&D);
}

/* Markov clustering: expand, inflate and prune. */
static double markov_clustering(int scale) {
    GrB_Matrix M = planted_groups(GrB_FP64, scale);
    start();
    normalize_rows(M);
    for (int round = 0; round < 6; round++) {
        OK(GrB_mxm(M, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, M, M, NULL));
        OK(GrB_eWiseMult(M, NULL, NULL, GrB_TIMES_FP64, M, M, NULL));
        normalize_rows(M);
        OK(GrB_select(M, NULL, NULL, GrB_VALUEGT_FP64, M, 0.0012345, NULL));
    }
    FINISH(M);
    stop();
    return matrix_sum(M);
}

/* Each vertex takes its neighbours' commonest label: the largest entry in its row of A P. */
static double label_propagation(int scale) {
    GrB_Matrix A = planted_groups(GrB_INT64, scale);
    GrB_Index n = order(A), *label = identity(n);
    GrB_Matrix votes = matrix(GrB_INT64, n, n), packed = matrix(GrB_INT64, n, n);
    GrB_Vector best = vector(GrB_INT64, n);
    start();
    for (int round = 0; round < 6; round++) {
        GrB_Matrix P = membership(label, n, n);
        OK(GrB_mxm(votes, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, A, P, NULL));
        pack_columns(packed, votes);
        OK(GrB_reduce(best, NULL, NULL, GrB_MAX_MONOID_INT64, packed, NULL));
        unpack_indices(label, best);
        GrB_free(&P);
    }
    stop();
    free(label);
    return vector_sum(best);
}

/* Each edge's common neighbours, over degree(i) + degree(j) less those. */
static double jaccard(int scale) {
    GrB_Matrix A = kronecker_graph(GrB_FP64, scale, 1);
    GrB_Index n = order(A);
    GrB_Matrix both = matrix(GrB_FP64, n, n), either = matrix(GrB_FP64, n, n);
    GrB_Vector degree = vector(GrB_FP64, n);
    start();
    OK(GrB_reduce(degree, NULL, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
    GrB_Matrix D = diagonal(degree);
    OK(GrB_mxm(both, A, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, GrB_DESC_ST1));
    OK(GrB_mxm(either, NULL, NULL, GrB_MAX_FIRST_SEMIRING_FP64, D, both, NULL));
    OK(GrB_mxm(either, NULL, GrB_PLUS_FP64, GrB_MAX_SECOND_SEMIRING_FP64, both, D, NULL));
    OK(GrB_eWiseAdd(either, NULL, NULL, GrB_MINUS_FP64, either, both, NULL));
    OK(GrB_eWiseMult(both, NULL, NULL, GrB_DIV_FP64, both, either, NULL));
    FINISH(both);
    stop();
    return matrix_sum(both);
}

/* ---- Learning ---- */

/* Inference by a sparse network, as in the Graph Challenge: Y = min(max(Y W + bias, 0), 32). */
static double sparse_network(int layers) {
    enum { SAMPLES = 3000, NEURONS = 1024, FAN = 32 };
    GrB_Matrix Y = random_matrix(GrB_FP32, SAMPLES, NEURONS, NEURONS / 8, 1);
    for (int layer = 0; layer < layers; layer++) {
        tuples t = reserve(NEURONS * FAN);
        for (GrB_Index k = 0; k < NEURONS * FAN; k++) {
            GrB_Index j = below(NEURONS);
            put(&t, k / FAN, j, uniform() - 0.5);
        }
        GrB_Matrix W = assemble(t, GrB_FP32, NEURONS, NEURONS);
        start();
        OK(GrB_mxm(Y, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP32, Y, W, NULL));
        OK(GrB_apply(Y, NULL, NULL, GrB_PLUS_FP32, Y, -0.3f, NULL));
        OK(GrB_select(Y, NULL, NULL, GrB_VALUEGT_FP32, Y, 0.0f, NULL));
        OK(GrB_apply(Y, NULL, NULL, GrB_MIN_FP32, Y, 32.0f, NULL));
        FINISH(Y);
        stop();
        GrB_free(&W);
    }
    return matrix_sum(Y);
}

/* Gradient descent on R = U V', whose error is formed only where R has entries. */
static double factorization(int rank) {
    enum { USERS = 50000, ITEMS = 10000 };
    GrB_Matrix R = random_matrix(GrB_FP32, USERS, ITEMS, 30, 5), E = matrix(GrB_FP32, USERS, ITEMS);
    GrB_Matrix U = dense_matrix(GrB_FP32, USERS, rank), V = dense_matrix(GrB_FP32, ITEMS, rank);
    start();
    for (int round = 0; round < 4; round++) {
        OK(GrB_mxm(E, R, NULL, GrB_PLUS_TIMES_SEMIRING_FP32, U, V, GrB_DESC_RST1));
        OK(GrB_eWiseMult(E, NULL, NULL, GrB_MINUS_FP32, R, E, NULL));
        OK(GrB_apply(E, NULL, NULL, GrB_TIMES_FP32, E, 0.0002f, NULL));
        OK(GrB_mxm(U, NULL, GrB_PLUS_FP32, GrB_PLUS_TIMES_SEMIRING_FP32, E, V, NULL));
        OK(GrB_mxm(V, NULL, GrB_PLUS_FP32, GrB_PLUS_TIMES_SEMIRING_FP32, E, U, GrB_DESC_T0));
    }
    FINISH(V);
    stop();
    return matrix_sum(V);
}

/* ---- Symmetry breaking and contraction ---- */

static void priority(void *z, const void *x, GrB_Index i, GrB_Index j, const void *round) {
    (void)x, (void)j;
    *(int64_t *)z = (int64_t)(mix(i + (*(const uint64_t *)round << 32)) >> 1);
}

/* Luby's maximal independent set: a candidate joins when it outranks its neighbours. */
static double luby(int scale) {
    GrB_Matrix A = kronecker_graph(GrB_BOOL, scale, 1);
    GrB_Index n = order(A);
    GrB_IndexUnaryOp rank;
    OK(GrB_IndexUnaryOp_new(&rank, priority, GrB_INT64, GrB_INT64, GrB_UINT64));
    GrB_Vector times = vector(GrB_INT64, n), left = vector(GrB_INT64, n), rival = vector(GrB_INT64, n);
    GrB_Vector wins = vector(GrB_BOOL, n);
    uint64_t round = 0;
    start();
    for (int set = 0; set < 8; set++) {
        OK(GrB_assign(left, NULL, NULL, 0, GrB_ALL, n, NULL));
        while (members(left)) {
            OK(GrB_apply(left, NULL, NULL, rank, left, round++, NULL));
            OK(GrB_assign(rival, left, NULL, -1, GrB_ALL, n, GrB_DESC_RS));
            OK(GrB_mxv(rival, left, GrB_MAX_INT64, GrB_MAX_SECOND_SEMIRING_INT64, A, left, GrB_DESC_S));
            OK(GrB_eWiseMult(wins, NULL, NULL, GrB_GT_INT64, left, rival, NULL));
            OK(GrB_select(wins, NULL, NULL, GrB_VALUEEQ_BOOL, wins, (bool)true, NULL));
            OK(GrB_assign(times, wins, GrB_PLUS_INT64, 1, GrB_ALL, n, GrB_DESC_S));
            OK(GrB_vxm(wins, left, GrB_LOR, GrB_LOR_LAND_SEMIRING_BOOL, wins, A, GrB_DESC_S));
            OK(GrB_apply(left, wins, NULL, GrB_IDENTITY_INT64, left, GrB_DESC_RSC));
        }
    }
    FINISH(times);
    stop();
    return vector_sum(times);
}

/* Follows `parent` to the roots, by pointer jumping. */
static void jump_to_roots(GrB_Index *parent, GrB_Index n) {
    GrB_Index *all = identity(n);
    GrB_Vector up = vector(GrB_UINT64, n), further = vector(GrB_UINT64, n), moved = vector(GrB_BOOL, n);
    OK(GrB_Vector_build(up, all, parent, n, GrB_FIRST_UINT64));
    for (bool any = true; any;) {
        OK(GrB_extract(further, NULL, NULL, up, parent, n, NULL));
        OK(GrB_eWiseMult(moved, NULL, NULL, GrB_NE_UINT64, up, further, NULL));
        OK(GrB_reduce(&any, NULL, GrB_LOR_MONOID_BOOL, moved, NULL));
        OK(GrB_assign(up, NULL, NULL, further, GrB_ALL, n, NULL));
        OK(GrB_Vector_extractTuples(all, parent, &n, up));
    }
    GrB_free(&up), GrB_free(&further), GrB_free(&moved);
    free(all);
}

static void distinct_weight(void *z, const void *x, GrB_Index i, GrB_Index j, const void *unused) {
    (void)unused;
    *(int64_t *)z = (*(const int64_t *)x * INDEX_RANGE + (int64_t)(i < j ? i : j)) * INDEX_RANGE +
                    (int64_t)(i < j ? j : i);
}

/* Boruvka's spanning forest: each tree takes its lightest edge, and the trees are contracted. */
static double boruvka(int side) {
    GrB_Matrix A = grid_graph(GrB_INT64, side, 255);
    GrB_Index n = order(A);
    GrB_Matrix packed = matrix(GrB_INT64, n, n);
    GrB_Vector best = vector(GrB_INT64, n), taken = vector(GrB_INT64, n);
    GrB_IndexUnaryOp break_ties;
    OK(GrB_IndexUnaryOp_new(&break_ties, distinct_weight, GrB_INT64, GrB_INT64, GrB_INT64));
    start();
    OK(GrB_apply(A, NULL, NULL, break_ties, A, (int64_t)0, NULL));
    while (entries(A)) {
        GrB_Index *parent = identity(n);
        pack_columns(packed, A);
        OK(GrB_reduce(best, NULL, NULL, GrB_MIN_MONOID_INT64, packed, NULL));
        unpack_indices(parent, best);
        for (GrB_Index v = 0; v < n; v++) {
            if (parent[v] <= v || parent[parent[v]] != v) continue;
            parent[v] = v; /* of two trees that chose one edge, the first becomes the root */
            OK(GrB_Vector_removeElement(best, v));
        }
        OK(GrB_apply(taken, NULL, GrB_PLUS_INT64, GrB_DIV_INT64, best, INT64_C(1) << 3 * INDEX_BITS, NULL));
        jump_to_roots(parent, n);
        A = contract(A, parent, n, GrB_MIN_MONOID_INT64);
        free(parent);
    }
    FINISH(taken);
    stop();
    return vector_sum(taken);
}

/* Pairs vertices whose heaviest free edges lead to each other. A vertex that stays free is its own mate. */
static GrB_Index *match_heavy_edges(GrB_Matrix A) {
    GrB_Index n = order(A), *mate = identity(n), *paired = array(n, sizeof *paired);
    GrB_Matrix packed = matrix(GrB_INT64, n, n);
    GrB_Vector is_free = filled(GrB_BOOL, n, 1), best = vector(GrB_INT64, n);
    pack_columns(packed, A);
    for (int round = 0; round < 4; round++) {
        GrB_Index *wish = identity(n), count = 0;
        OK(GrB_select(is_free, NULL, NULL, GrB_VALUEEQ_BOOL, is_free, (bool)true, NULL));
        OK(GrB_mxv(best, is_free, NULL, GrB_MAX_FIRST_SEMIRING_INT64, packed, is_free, GrB_DESC_RS));
        unpack_indices(wish, best);
        for (GrB_Index v = 0; v < n; v++)
            if (wish[v] != v && wish[wish[v]] == v) mate[v] = wish[v], paired[count++] = v;
        OK(GrB_assign(is_free, NULL, NULL, (bool)false, paired, count, NULL));
        free(wish);
    }
    GrB_free(&packed), GrB_free(&is_free), GrB_free(&best);
    free(paired);
    return mate;
}

/* The levels of a multilevel partitioner: match, and contract the pairs. */
static double coarsening(int side) {
    GrB_Matrix A = grid_graph(GrB_INT64, side, 255);
    start();
    while (order(A) > 1000) {
        GrB_Index *group = match_heavy_edges(A), groups = 0;
        for (GrB_Index v = 0, n = order(A); v < n; v++)
            group[v] = group[v] < v ? group[group[v]] : groups++;
        A = contract(A, group, groups, GrB_PLUS_MONOID_INT64);
        free(group);
    }
    FINISH(A);
    stop();
    return matrix_sum(A);
}

/* ---- Paths ---- */

/* Bellman-Ford from the vertices that improved. A distance has its parent packed in. */
static double bellman_ford(int scale) {
    GrB_Matrix A = kronecker_graph(GrB_INT64, scale, 255);
    GrB_Index n = order(A);
    GrB_Vector q = vector(GrB_INT64, n), offer = vector(GrB_INT64, n), better = vector(GrB_BOOL, n);
    OK(GrB_apply(A, NULL, NULL, GrB_TIMES_INT64, A, INDEX_RANGE, NULL));
    FINISH(A);
    double sum = 0;
    for (int search = 0; search < 8; search++) {
        GrB_Index source = below(n);
        start();
        GrB_Vector d = filled(GrB_INT64, n, 0x1p40);
        OK(GrB_Vector_setElement(d, 0, source));
        OK(GrB_Vector_setElement(q, 0, source));
        while (members(q)) {
            OK(GrB_apply(q, NULL, GrB_PLUS_INT64, GrB_ROWINDEX_INT64, q, (int64_t)0, NULL));
            OK(GrB_vxm(offer, NULL, NULL, GrB_MIN_PLUS_SEMIRING_INT64, q, A, NULL));
            OK(GrB_eWiseMult(better, NULL, NULL, GrB_LT_INT64, offer, d, NULL));
            OK(GrB_eWiseAdd(d, NULL, NULL, GrB_MIN_INT64, d, offer, NULL));
            OK(GrB_apply(q, better, NULL, GrB_BAND_INT64, offer, -INDEX_RANGE, GrB_DESC_R));
        }
        FINISH(d);
        stop();
        OK(GrB_apply(d, NULL, NULL, GrB_BAND_INT64, d, INDEX_RANGE - 1, NULL));
        sum += vector_sum(d);
        GrB_free(&d);
    }
    return sum;
}

/* Brandes's betweenness for a batch of sources, one in each row. */
static double batch_betweenness(int scale) {
    enum { BATCH = 16, DEEPEST = 64 };
    GrB_Matrix A = kronecker_graph(GrB_FP64, scale, 1), levels[DEEPEST];
    GrB_Index n = order(A);
    GrB_Matrix Q = matrix(GrB_FP64, BATCH, n), paths = matrix(GrB_FP64, BATCH, n);
    GrB_Matrix credit = matrix(GrB_FP64, BATCH, n);
    GrB_Vector centrality = filled(GrB_FP64, n, -BATCH);
    for (GrB_Index s = 0; s < BATCH; s++)
        OK(GrB_Matrix_setElement(Q, 1.0, s, below(n)));
    start();
    int depth = 0;
    for (; entries(Q) && depth < DEEPEST; depth++) {
        OK(GrB_Matrix_dup(&levels[depth], Q));
        OK(GrB_eWiseAdd(paths, NULL, NULL, GrB_PLUS_FP64, paths, Q, NULL));
        OK(GrB_mxm(Q, paths, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, Q, A, GrB_DESC_RSC));
    }
    OK(GrB_assign(credit, NULL, NULL, 1.0, GrB_ALL, BATCH, GrB_ALL, n, NULL));
    while (--depth > 1) {
        OK(GrB_eWiseMult(Q, levels[depth], NULL, GrB_DIV_FP64, credit, paths, GrB_DESC_RS));
        OK(GrB_mxm(Q, levels[depth - 1], NULL, GrB_PLUS_TIMES_SEMIRING_FP64, Q, A, GrB_DESC_RST1));
        OK(GrB_eWiseMult(credit, NULL, GrB_PLUS_FP64, GrB_TIMES_FP64, Q, paths, NULL));
    }
    OK(GrB_reduce(centrality, NULL, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, credit, GrB_DESC_T0));
    FINISH(centrality);
    stop();
    return vector_sum(centrality);
}

/* ---- Rearranging ---- */

/* Relabels a directed graph at random, makes it undirected, and puts the labels back. */
static double permutation(int scale) {
    GrB_Index n = (GrB_Index)1 << scale, *p = identity(n);
    GrB_Matrix A = random_matrix(GrB_FP64, n, n, 8, 9), B = matrix(GrB_FP64, n, n),
               C = matrix(GrB_FP64, n, n);
    for (GrB_Index v = 1; v < n; v++) {
        GrB_Index u = below(v + 1);
        p[v] = p[u], p[u] = v;
    }
    start();
    OK(GrB_extract(B, NULL, NULL, A, p, n, p, n, NULL));
    OK(GrB_transpose(B, NULL, GrB_PLUS_FP64, B, NULL));
    OK(GrB_assign(C, NULL, NULL, B, p, n, p, n, NULL));
    FINISH(C);
    stop();
    free(p);
    return matrix_sum(C);
}

/* A regular path query: a search in the Kronecker product of an automaton with the graph, label by label. */
static double path_query(int scale) {
    enum { STATES = 6, LABELS = 3 };
    GrB_Index n = (GrB_Index)1 << scale;
    GrB_Matrix K = matrix(GrB_BOOL, STATES * n, STATES * n);
    GrB_Vector seen = vector(GrB_BOOL, STATES * n), q = vector(GrB_BOOL, STATES * n);
    for (int label = 0; label < LABELS; label++) {
        GrB_Matrix moves = random_matrix(GrB_BOOL, STATES, STATES, 1, 1);
        GrB_Matrix edges = random_matrix(GrB_BOOL, n, n, 2, 1);
        start();
        OK(GrB_kronecker(K, NULL, GrB_LOR, GrB_LAND, moves, edges, NULL));
        stop();
        GrB_free(&moves), GrB_free(&edges);
    }
    start();
    OK(GrB_Vector_setElement(q, true, 0));
    while (members(q)) {
        OK(GrB_eWiseAdd(seen, NULL, NULL, GrB_LOR, seen, q, NULL));
        OK(GrB_vxm(q, seen, NULL, GrB_LOR_LAND_SEMIRING_BOOL, q, K, GrB_DESC_RSC));
    }
    FINISH(seen);
    stop();
    return vector_sum(seen);
}

/* ---- A user's records on the edges: payments ---- */

typedef struct {
    double amount;
    int32_t first_day, last_day;
} payments;

static void payments_add(void *z, const void *x, const void *y) {
    payments a = *(const payments *)x, b = *(const payments *)y;
    *(payments *)z = (payments){a.amount + b.amount, a.first_day < b.first_day ? a.first_day : b.first_day,
                                a.last_day > b.last_day ? a.last_day : b.last_day};
}
static void payments_since(void *z, const void *x, GrB_Index i, GrB_Index j, const void *day) {
    *(bool *)z = i != j && ((const payments *)x)->last_day >= *(const int32_t *)day;
}
static void payments_a_day(void *z, const void *x) {
    const payments *p = x;
    *(double *)z = p->amount / (1 + p->last_day - p->first_day);
}

/* Each day's payments join a ledger, idle pairs leave it, and each account's turnover is summed. */
static double ledger(int days) {
    enum { ACCOUNTS = 1 << 17, A_DAY = 200000, KEPT_DAYS = 5 };
    GrB_Type type;
    GrB_BinaryOp add;
    GrB_IndexUnaryOp since;
    GrB_UnaryOp a_day;
    GrB_Monoid total;
    OK(GrB_Type_new(&type, sizeof(payments)));
    OK(GrB_BinaryOp_new(&add, payments_add, type, type, type));
    OK(GrB_IndexUnaryOp_new(&since, payments_since, GrB_BOOL, type, GrB_INT32));
    OK(GrB_UnaryOp_new(&a_day, payments_a_day, GrB_FP64, type));
    OK(GrB_Monoid_new_UDT(&total, add, &(payments){0, INT32_MAX, INT32_MIN}));
    GrB_Matrix L = matrix(type, ACCOUNTS, ACCOUNTS), today = matrix(type, ACCOUNTS, ACCOUNTS);
    GrB_Vector account = vector(type, ACCOUNTS), turnover = vector(GrB_FP64, ACCOUNTS);
    GrB_Index *from = array(A_DAY, sizeof *from), *to = array(A_DAY, sizeof *to);
    payments *records = array(A_DAY, sizeof *records);
    for (int32_t day = 0; day < days; day++) {
        for (int k = 0; k < A_DAY; k++) {
            from[k] = below(ACCOUNTS);
            to[k] = mix((uint64_t)exp2(17 * uniform())) % ACCOUNTS;
            records[k] = (payments){(double)below(1000), day, day};
        }
        start();
        OK(GrB_Matrix_clear(today));
        OK(GrB_Matrix_build_UDT(today, from, to, records, A_DAY, add));
        OK(GrB_eWiseAdd(L, NULL, NULL, add, L, today, NULL));
        OK(GrB_select(L, NULL, NULL, since, L, day - KEPT_DAYS, NULL));
        OK(GrB_reduce(account, NULL, NULL, total, L, NULL));
        OK(GrB_reduce(account, NULL, add, total, L, GrB_DESC_T0));
        OK(GrB_apply(turnover, NULL, GrB_PLUS_FP64, a_day, account, NULL));
        FINISH(turnover);
        stop();
    }
    free(from), free(to), free(records);
    return vector_sum(turnover);
}

const program transformations[] = {
    {"markov_clustering", markov_clustering, 13},
    {"label_propagation", label_propagation, 17},
    {"jaccard", jaccard, 15},
    {"sparse_network", sparse_network, 12},
    {"factorization", factorization, 32},
    {"luby", luby, 18},
    {"boruvka", boruvka, 512},
    {"coarsening", coarsening, 512},
    {"bellman_ford", bellman_ford, 17},
    {"batch_betweenness", batch_betweenness, 17},
    {"permutation", permutation, 18},
    {"path_query", path_query, 18},
    {"ledger", ledger, 12},
    {NULL, NULL, 0},
};
