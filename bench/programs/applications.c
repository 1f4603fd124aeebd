/* Whole applications, as a user of the standard writes them. */
#include "bench/programs/common.h"

/* ---- Searches ---- */

/* The specification's BFS: a dense-or-sparse level vector is the complemented value mask. */
static double bfs_from(GrB_Matrix A, int searches) {
    GrB_Index n = order(A);
    double sum = 0;
    for (int s = 0; s < searches; s++) {
        start();
        GrB_Vector level = vector(GrB_INT32, n), q = vector(GrB_BOOL, n);
        OK(GrB_Vector_setElement(q, true, below(n)));
        bool more = true;
        for (int32_t depth = 1; more; depth++) {
            OK(GrB_assign(level, q, NULL, depth, GrB_ALL, n, NULL));
            OK(GrB_vxm(q, level, NULL, GrB_LOR_LAND_SEMIRING_BOOL, q, A, GrB_DESC_RC));
            OK(GrB_reduce(&more, NULL, GrB_LOR_MONOID_BOOL, q, NULL));
        }
        FINISH(level);
        stop();
        sum += vector_sum(level);
        GrB_free(&level), GrB_free(&q);
    }
    return sum;
}
static double bfs_kron(int scale) {
    return bfs_from(kronecker_graph(GrB_BOOL, scale, 1), 32);
}
static double bfs_grid(int side) {
    return bfs_from(grid_graph(GrB_BOOL, side, 1), 6);
}

/* 64 searches at once, one in each row. */
static double batch_bfs(GrB_Matrix A) {
    GrB_Index n = order(A), k = 64;
    GrB_Matrix level = matrix(GrB_INT32, k, n), Q = matrix(GrB_BOOL, k, n);
    for (GrB_Index s = 0; s < k; s++)
        OK(GrB_Matrix_setElement(Q, true, s, below(n)));
    start();
    for (int32_t depth = 1; entries(Q); depth++) {
        OK(GrB_assign(level, Q, NULL, depth, GrB_ALL, k, GrB_ALL, n, GrB_DESC_S));
        OK(GrB_mxm(Q, level, NULL, GrB_LOR_LAND_SEMIRING_BOOL, Q, A, GrB_DESC_RSC));
    }
    FINISH(level);
    stop();
    return matrix_sum(level);
}
static double msbfs_kron(int scale) {
    return batch_bfs(kronecker_graph(GrB_BOOL, scale, 1));
}
static double msbfs_grid(int side) {
    return batch_bfs(grid_graph(GrB_BOOL, side, 1));
}

/* Delta-stepping with a near set and a far pile. */
static double delta_stepping(int side) {
    GrB_Matrix A = grid_graph(GrB_FP64, side, 100);
    GrB_Index n = order(A);
    GrB_Vector d = filled(GrB_FP64, n, INFINITY), pile = vector(GrB_FP64, n), near = vector(GrB_FP64, n);
    GrB_Vector offer = vector(GrB_FP64, n), better = vector(GrB_BOOL, n);
    start();
    OK(GrB_Vector_setElement(d, 0.0, 0));
    OK(GrB_Vector_setElement(pile, 0.0, 0));
    for (double bound = 200; members(pile);) {
        OK(GrB_select(near, NULL, NULL, GrB_VALUELT_FP64, pile, bound, NULL));
        if (!members(near)) {
            bound += 200;
            continue;
        }
        OK(GrB_select(pile, NULL, NULL, GrB_VALUEGE_FP64, pile, bound, NULL));
        OK(GrB_vxm(offer, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, near, A, NULL));
        OK(GrB_eWiseMult(better, NULL, NULL, GrB_LT_FP64, offer, d, NULL));
        OK(GrB_assign(d, better, NULL, offer, GrB_ALL, n, NULL));
        OK(GrB_assign(pile, better, NULL, offer, GrB_ALL, n, NULL));
    }
    FINISH(d);
    stop();
    return vector_sum(d);
}

/* ---- Cohesion ---- */

/* (L L) masked by L, or with `dots` (L L') masked by L. */
static double triangles(int dots) {
    GrB_Matrix A = kronecker_graph(GrB_INT64, 17, 1);
    GrB_Index n = order(A);
    GrB_Matrix L = matrix(GrB_INT64, n, n), C = matrix(GrB_INT64, n, n);
    int64_t count;
    start();
    OK(GrB_select(L, NULL, NULL, GrB_TRIL, A, -1, NULL));
    OK(GrB_mxm(C, L, NULL, semiring(GrB_PLUS_MONOID_INT64, GrB_ONEB_INT64), L, L,
               dots ? GrB_DESC_ST1 : GrB_DESC_S));
    OK(GrB_reduce(&count, NULL, GrB_PLUS_MONOID_INT64, C, NULL));
    stop();
    return count;
}

static double k_truss(int scale) {
    GrB_Matrix C = kronecker_graph(GrB_INT64, scale, 1);
    GrB_Semiring count = semiring(GrB_PLUS_MONOID_INT64, GrB_ONEB_INT64);
    start();
    for (GrB_Index before = 0; before != entries(C);) {
        before = entries(C);
        OK(GrB_mxm(C, C, NULL, count, C, C, GrB_DESC_RST1));
        OK(GrB_select(C, NULL, NULL, GrB_VALUEGE_INT64, C, (int64_t)8, NULL));
    }
    stop();
    return matrix_sum(C);
}

/* Every vertex's core number, by peeling. */
static double k_core(int scale) {
    GrB_Matrix A = kronecker_graph(GrB_INT64, scale, 1);
    GrB_Index n = order(A);
    GrB_Vector degree = vector(GrB_INT64, n), core = vector(GrB_INT64, n), q = vector(GrB_INT64, n);
    GrB_Semiring count = semiring(GrB_PLUS_MONOID_INT64, GrB_ONEB_INT64);
    start();
    OK(GrB_reduce(degree, NULL, NULL, GrB_PLUS_MONOID_INT64, A, NULL));
    for (int64_t k = 1; members(degree);) {
        OK(GrB_select(q, NULL, NULL, GrB_VALUELE_INT64, degree, k, NULL));
        if (!members(q)) {
            k++;
            continue;
        }
        OK(GrB_assign(core, q, NULL, k, GrB_ALL, n, GrB_DESC_S));
        OK(GrB_select(degree, NULL, NULL, GrB_VALUEGT_INT64, degree, k, NULL));
        OK(GrB_vxm(degree, degree, GrB_MINUS_INT64, count, q, A, GrB_DESC_S));
    }
    FINISH(core);
    stop();
    return vector_sum(core);
}

/* ---- Numerical work ---- */

static double pagerank(int scale) {
    GrB_Matrix A = kronecker_graph(GrB_FP64, scale, 9);
    GrB_Index n = order(A);
    GrB_Vector r = filled(GrB_FP64, n, 1.0 / n), out = vector(GrB_FP64, n), w = vector(GrB_FP64, n);
    start();
    OK(GrB_reduce(out, NULL, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
    for (int round = 0; round < 50; round++) {
        OK(GrB_eWiseMult(w, NULL, NULL, GrB_DIV_FP64, r, out, NULL));
        OK(GrB_apply(w, NULL, NULL, GrB_TIMES_FP64, w, 0.85, NULL));
        OK(GrB_assign(r, NULL, NULL, 0.15 / n, GrB_ALL, n, NULL));
        OK(GrB_vxm(r, NULL, GrB_PLUS_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, w, A, NULL));
    }
    FINISH(r);
    stop();
    return vector_sum(r);
}

/* Smoothed aggregation on 3 x 3 x 3 blocks: P = A T, and the coarse operator P' A P. */
static double galerkin(int side) {
    GrB_Matrix A = stencil(side, 27);
    GrB_Index n = order(A), c = side / 3, m = c * c * c;
    tuples t = reserve(n);
    for (GrB_Index v = 0; v < n; v++)
        put(&t, v, (v / side / side / 3 * c + v / side % side / 3) * c + v % side / 3, 1 + uniform());
    GrB_Matrix T = assemble(t, GrB_FP64, n, m), P = matrix(GrB_FP64, n, m), AP = matrix(GrB_FP64, n, m);
    GrB_Matrix coarse = matrix(GrB_FP64, m, m);
    start();
    OK(GrB_mxm(P, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, T, NULL));
    OK(GrB_mxm(AP, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, P, NULL));
    OK(GrB_mxm(coarse, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, P, AP, GrB_DESC_T0));
    FINISH(coarse);
    stop();
    return matrix_sum(coarse);
}

static double dot(GrB_Vector scratch, GrB_Vector u, GrB_Vector v) {
    double sum;
    OK(GrB_eWiseMult(scratch, NULL, NULL, GrB_TIMES_FP64, u, v, NULL));
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, scratch, NULL));
    return sum;
}

static double conjugate_gradients(int side) {
    GrB_Matrix A = stencil(side, 7);
    GrB_Index n = order(A);
    GrB_Vector x = filled(GrB_FP64, n, 0), r = filled(GrB_FP64, n, 1), p = filled(GrB_FP64, n, 1);
    GrB_Vector Ap = vector(GrB_FP64, n), scratch = vector(GrB_FP64, n);
    start();
    double norm = dot(scratch, r, r);
    for (int round = 0; round < 100; round++) {
        OK(GrB_mxv(Ap, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, p, NULL));
        double step = norm / dot(scratch, p, Ap), before = norm;
        OK(GrB_apply(x, NULL, GrB_PLUS_FP64, GrB_TIMES_FP64, step, p, NULL));
        OK(GrB_apply(r, NULL, GrB_MINUS_FP64, GrB_TIMES_FP64, step, Ap, NULL));
        norm = dot(scratch, r, r);
        OK(GrB_apply(p, NULL, NULL, GrB_TIMES_FP64, norm / before, p, NULL));
        OK(GrB_eWiseAdd(p, NULL, NULL, GrB_PLUS_FP64, p, r, NULL));
    }
    FINISH(x);
    stop();
    return vector_sum(x);
}

/* Sums the neighbours' features. With `into_zeros` the product accumulates into a full output. */
static double spmm(int width, bool into_zeros) {
    GrB_Matrix A = kronecker_graph(GrB_FP32, 17, 9);
    GrB_Index n = order(A);
    GrB_Matrix X = dense_matrix(GrB_FP32, n, width), Y = matrix(GrB_FP32, n, width);
    start();
    for (int round = 0; round < (width < 8 ? 16 : 256 / width); round++) {
        if (into_zeros) OK(GrB_assign(Y, NULL, NULL, 0.0f, GrB_ALL, n, GrB_ALL, width, NULL));
        OK(GrB_mxm(Y, NULL, into_zeros ? GrB_PLUS_FP32 : NULL, GrB_PLUS_TIMES_SEMIRING_FP32, A, X, NULL));
        FINISH(Y);
    }
    stop();
    return matrix_sum(Y);
}
static double spmm_plain(int width) {
    return spmm(width, false);
}
static double spmm_accumulated(int width) {
    return spmm(width, true);
}

/* Two layers of a graph convolution: H = max(A (H W), 0). */
static double convolution(int width) {
    GrB_Matrix A = random_matrix(GrB_FP32, 100000, 100000, 10, 3);
    GrB_Matrix H = dense_matrix(GrB_FP32, 100000, width), W = dense_matrix(GrB_FP32, width, width);
    start();
    for (int layer = 0; layer < 2; layer++) {
        OK(GrB_mxm(H, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP32, H, W, NULL));
        OK(GrB_mxm(H, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP32, A, H, NULL));
        OK(GrB_apply(H, NULL, NULL, GrB_MAX_FP32, H, 0.0f, NULL));
    }
    FINISH(H);
    stop();
    return matrix_sum(H);
}

/* ---- Path queries ---- */

/* Each vertex points to one a little before it, and some to a second one. */
static GrB_Matrix hierarchy(int n, int reach) {
    tuples t = reserve(2 * (size_t)n);
    for (int v = 1; v < n; v++)
        for (int k = below(8) ? 1 : 2; k; k--)
            if (v % 1000) put(&t, v, v - 1 - below(v % 1000 < reach ? v % 1000 : reach), 1);
    return assemble(t, GrB_BOOL, n, n);
}

/* Semi-naive transitive closure. */
static double closure(int n) {
    GrB_Matrix A = hierarchy(n, 60), C, fresh;
    start();
    OK(GrB_Matrix_dup(&C, A));
    OK(GrB_Matrix_dup(&fresh, A));
    while (entries(fresh)) {
        OK(GrB_mxm(fresh, C, NULL, GrB_LOR_LAND_SEMIRING_BOOL, fresh, A, GrB_DESC_RSC));
        OK(GrB_eWiseAdd(C, NULL, NULL, GrB_LOR, C, fresh, NULL));
    }
    FINISH(C);
    stop();
    return matrix_sum(C);
}

/* ---- A graph database ---- */

/* The number of vertices two hops from v, by one-row products, over A and any `added` edges. */
static GrB_Index two_hops(GrB_Matrix Q, GrB_Matrix A, GrB_Matrix added, GrB_Index v) {
    OK(GrB_Matrix_clear(Q));
    OK(GrB_Matrix_setElement(Q, true, 0, v));
    for (int hop = 0; hop < 2; hop++) {
        GrB_Matrix recent = NULL;
        if (added) {
            recent = matrix(GrB_BOOL, 1, order(A));
            OK(GrB_mxm(recent, NULL, NULL, GrB_LOR_LAND_SEMIRING_BOOL, Q, added, NULL));
        }
        OK(GrB_mxm(Q, NULL, NULL, GrB_LOR_LAND_SEMIRING_BOOL, Q, A, NULL));
        if (added) OK(GrB_eWiseAdd(Q, NULL, NULL, GrB_LOR, Q, recent, NULL));
        GrB_free(&recent);
    }
    return entries(Q);
}

enum { READ_ONLY, DIRECT_WRITES, DELTA_WRITES };

/* Two-hop queries. Between them an edge comes and one goes: in the graph itself, or in a small second matrix.
 */
static double database(int mode) {
    GrB_Index n = 1 << 20;
    GrB_Matrix A = random_matrix(GrB_BOOL, n, n, 8, 1), Q = matrix(GrB_BOOL, 1, n);
    GrB_Matrix added = mode == DELTA_WRITES ? matrix(GrB_BOOL, n, n) : NULL;
    int queries = mode == READ_ONLY ? 100000 : mode == DELTA_WRITES ? 5000 : 20;
    double sum = 0;
    start();
    for (int k = 0; k < queries; k++) {
        if (mode != READ_ONLY) OK(GrB_Matrix_setElement(added ? added : A, true, mix(k) % n, mix(~k) % n));
        if (mode != READ_ONLY && k % 2)
            OK(GrB_Matrix_removeElement(added ? added : A, mix(k / 2) % n, mix(~(k / 2)) % n));
        sum += two_hops(Q, A, added, mix(k) % n);
    }
    stop();
    return sum;
}

/* Batches of 10,000 edges are added to a large graph, whose size is read after each. */
static double ingest(int batches) {
    GrB_Index n = 1 << 20;
    GrB_Matrix A = random_matrix(GrB_FP64, n, n, 8, 9);
    double sum = 0;
    for (int b = 0; b < batches; b++) {
        tuples t = reserve(10000);
        while (t.n < 10000) {
            GrB_Index i = below(n), j = below(n);
            put(&t, i, j, 1);
        }
        GrB_Matrix batch = assemble(t, GrB_FP64, n, n);
        start();
        OK(GrB_assign(A, NULL, GrB_PLUS_FP64, batch, GrB_ALL, n, GrB_ALL, n, NULL));
        sum += entries(A);
        stop();
        GrB_free(&batch);
    }
    return sum + matrix_sum(A);
}

/* Finite-element assembly: 4 x 4 blocks are accumulated into a matrix that already has their entries. */
static double assembly(int elements) {
    GrB_Index side = 300, n = side * side;
    GrB_Matrix K = grid_graph(GrB_FP64, side, 1), local = dense_matrix(GrB_FP64, 4, 4);
    OK(GrB_mxm(K, NULL, GrB_PLUS_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, K, K, NULL));
    FINISH(K);
    start();
    for (int e = 0; e < elements; e++) {
        GrB_Index v = below(n - side) / side * side + e % (side - 1),
                  nodes[] = {v, v + 1, v + side, v + side + 1};
        OK(GrB_assign(K, NULL, GrB_PLUS_FP64, local, nodes, 4, nodes, 4, NULL));
    }
    FINISH(K);
    stop();
    return matrix_sum(K);
}

/* A set of vertices is drained one at a time, `while (nvals)`, and now and then gains one. */
static double worklist(int steps) {
    GrB_Index n = 1 << 18;
    GrB_Vector pending = vector(GrB_BOOL, n);
    for (GrB_Index v = 0; v < n; v += 2)
        OK(GrB_Vector_setElement(pending, true, v));
    FINISH(pending);
    start();
    for (int k = 0; k < steps && members(pending); k++) {
        OK(GrB_Vector_removeElement(pending, 2 * k));
        if (k % 4 == 3) OK(GrB_Vector_setElement(pending, true, below(k)));
    }
    FINISH(pending);
    stop();
    return vector_sum(pending);
}

/* Induced subgraphs of 1,000 vertices, as when sampling mini-batches. */
static double subgraphs(int samples) {
    GrB_Matrix A = kronecker_graph(GrB_FP32, 18, 9), S = matrix(GrB_FP32, 1000, 1000);
    GrB_Index list[1000];
    double sum = 0;
    start();
    for (int s = 0; s < samples; s++) {
        for (int k = 0; k < 1000; k++)
            list[k] = below(order(A));
        OK(GrB_extract(S, NULL, NULL, A, list, 1000, list, 1000, NULL));
        sum += entries(S);
    }
    stop();
    return sum;
}

/* ---- Network traffic: 2^32 by 2^32 ---- */

/* Builds a matrix for each window of 2^17 packets, sums them in a tree, and takes statistics at each level.
 */
static double traffic(int windows) {
    GrB_Index n = (GrB_Index)1 << 32, packets = 1 << 17;
    GrB_Index *from = array(packets, sizeof *from), *to = array(packets, sizeof *to);
    uint64_t *ones = array(packets, sizeof *ones);
    if (windows < 1) die("there is no window");
    GrB_Matrix *W = array(windows, sizeof *W);
    GrB_Vector v = vector(GrB_UINT64, n);
    double sum = 0;
    for (int w = 0; w < windows; w++) {
        for (GrB_Index k = 0; k < packets; k++) {
            from[k] = mix(exp2(24 * uniform())) % n;
            to[k] = mix(~(uint64_t)exp2(22 * uniform())) % n;
            ones[k] = 1;
        }
        start();
        W[w] = matrix(GrB_UINT64, n, n);
        OK(GrB_Matrix_build(W[w], from, to, ones, packets, GrB_PLUS_UINT64));
        stop();
    }
    start();
    for (int step = 1; step < windows; step *= 2) {
        for (int w = 0; w + step < windows; w += 2 * step) {
            OK(GrB_eWiseAdd(W[w], NULL, NULL, GrB_PLUS_UINT64, W[w], W[w + step], NULL));
            GrB_free(&W[w + step]);
        }
        for (int side = 0; side < 2; side++) {
            uint64_t busiest;
            OK(GrB_reduce(v, NULL, NULL, GrB_PLUS_MONOID_UINT64, W[0], side ? GrB_DESC_T0 : NULL));
            OK(GrB_reduce(&busiest, NULL, GrB_MAX_MONOID_UINT64, v, NULL));
            sum += busiest + members(v);
        }
    }
    stop();
    return sum + matrix_sum(W[0]);
}

/* ---- A user's semiring: the shortest length, and how many paths have it ---- */

typedef struct {
    double length, count;
} paths;

static void paths_add(void *z, const void *x, const void *y) {
    paths a = *(const paths *)x, b = *(const paths *)y;
    *(paths *)z = a.length < b.length ? a : b.length < a.length ? b : (paths){a.length, a.count + b.count};
}
static void paths_join(void *z, const void *x, const void *y) {
    paths a = *(const paths *)x, b = *(const paths *)y;
    *(paths *)z = (paths){a.length + b.length, a.count * b.count};
}
static void paths_of_edge(void *z, const void *x) {
    *(paths *)z = (paths){*(const double *)x, 1};
}
static void paths_score(void *z, const void *x) {
    *(double *)z = ((const paths *)x)->length + ((const paths *)x)->count;
}

/* The square of a matrix of them; or, with `walk`, 20 steps of a vector. */
static double user_semiring(int walk) {
    GrB_Index n = walk ? 1 << 18 : 1 << 16;
    GrB_Type type;
    GrB_BinaryOp add, join;
    GrB_UnaryOp wrap, score;
    GrB_Monoid shortest;
    OK(GrB_Type_new(&type, sizeof(paths)));
    OK(GrB_BinaryOp_new(&add, paths_add, type, type, type));
    OK(GrB_BinaryOp_new(&join, paths_join, type, type, type));
    OK(GrB_UnaryOp_new(&wrap, paths_of_edge, type, GrB_FP64));
    OK(GrB_UnaryOp_new(&score, paths_score, GrB_FP64, type));
    OK(GrB_Monoid_new_UDT(&shortest, add, &(paths){INFINITY, 0}));
    GrB_Semiring ring = semiring(shortest, join);
    GrB_Matrix A = random_matrix(GrB_FP64, n, n, 12, 9), P = matrix(type, n, n);
    GrB_Vector u = filled(GrB_FP64, n, 0), p = vector(type, n);
    OK(GrB_apply(P, NULL, NULL, wrap, A, NULL));
    OK(GrB_apply(p, NULL, NULL, wrap, u, NULL));
    start();
    for (int step = 0; walk && step < 20; step++)
        OK(GrB_vxm(p, NULL, NULL, ring, p, P, NULL));
    if (!walk) OK(GrB_mxm(P, NULL, NULL, ring, P, P, NULL));
    FINISH(P);
    FINISH(p);
    stop();
    OK(GrB_apply(A, NULL, NULL, score, P, NULL));
    OK(GrB_apply(u, NULL, NULL, score, p, NULL));
    return walk ? vector_sum(u) : matrix_sum(A);
}

const program applications[] = {
    {"bfs_kron", bfs_kron, 18},
    {"bfs_grid", bfs_grid, 1000},
    {"msbfs_kron", msbfs_kron, 17},
    {"msbfs_grid", msbfs_grid, 160},
    {"delta_stepping_grid", delta_stepping, 1000},
    {"triangles_saxpy", triangles, 0},
    {"triangles_dot", triangles, 1},
    {"k_truss", k_truss, 14},
    {"k_core", k_core, 18},
    {"pagerank", pagerank, 18},
    {"galerkin", galerkin, 84},
    {"conjugate_gradients", conjugate_gradients, 100},
    {"spmm_4", spmm_plain, 4},
    {"spmm_16", spmm_plain, 16},
    {"spmm_128", spmm_plain, 128},
    {"spmm_16_accumulated", spmm_accumulated, 16},
    {"convolution_64", convolution, 64},
    {"closure", closure, 100000},
    {"database_reads", database, READ_ONLY},
    {"database_writes", database, DIRECT_WRITES},
    {"database_deltas", database, DELTA_WRITES},
    {"ingest", ingest, 20},
    {"assembly", assembly, 500},
    {"worklist", worklist, 1000},
    {"subgraphs", subgraphs, 500},
    {"traffic", traffic, 32},
    {"user_mxm", user_semiring, 0},
    {"user_vxm", user_semiring, 1},
    {NULL, NULL, 0},
};
