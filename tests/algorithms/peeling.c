/* Core numbers and truss numbers, against removals made one at a time. */
#include "tests/algorithms/support.h"

static void check_cores(const table *g, GrB_Matrix A) {
    double expected[MAX_N];
    bool gone[MAX_N] = {false};
    GrB_Vector core;
    for (int k = 0, left = g->n; left > 0;) {
        int before = left;
        EACH (v, g->n) {
            int degree = 0;
            EACH (u, g->n)
                degree += joined(g, u, v) && !gone[u];
            if (gone[v] || degree > k) continue;
            gone[v] = true;
            expected[v] = k;
            left--;
        }
        k += left == before;
    }
    OK(weft_cores(&core, A));
    expect_vector(&core, expected, g->n);
}

static void cores(void **state) {
    (void)state;
    for_each_graph(check_cores);
}

static int support_in(const table *g, int u, int v) {
    int count = 0;
    EACH (w, g->n)
        count += joined(g, u, w) && joined(g, v, w);
    return count;
}

/* Removes the edges that are not in the k-truss, and numbers them k - 1. Returns whether any edge stays. */
static bool cut_to_truss(table *rest, table *numbers, int k) {
    bool any = false;
    for (bool changed = true; changed;) {
        changed = any = false;
        EACH (u, rest->n)
            EACH (v, u) {
                if (!joined(rest, u, v)) continue;
                any = true;
                if (support_in(rest, u, v) >= k - 2) continue;
                rest->at[u][v] = rest->at[v][u] = ABSENT;
                numbers->at[u][v] = numbers->at[v][u] = k - 1;
                changed = true;
            }
    }
    return any;
}

static void check_trusses(const table *g, GrB_Matrix A) {
    static table rest, numbers, support;
    GrB_Matrix T;
    rest = *g;
    clear_table(&numbers, g->n, g->n);
    for (int k = 3, any = true; any; k++) {
        any = cut_to_truss(&rest, &numbers, k);
        clear_table(&support, g->n, g->n);
        EACH (u, g->n)
            EACH (v, g->n)
                if (joined(&rest, u, v)) support.at[u][v] = support_in(&rest, u, v);
        OK(weft_truss(&T, A, k));
        expect_matrix(&T, &support);
    }
    OK(weft_truss_numbers(&T, A));
    expect_matrix(&T, &numbers);
}

static void truss_numbers(void **state) {
    (void)state;
    for_each_graph(check_trusses);
}

/* The tube unravels from its ends, a few edges in each round, up to a clique that stays. */
static void a_tube_unravels_within_a_small_budget(void **state) {
    (void)state;
    static table g;
    clear_table(&g, MAX_N, MAX_N);
    EACH (v, MAX_N) {
        int beside = v / 4 * 4 + (v + 1) % 4;
        g.at[v][beside] = 1;
        if (v + 4 < MAX_N) g.at[v][v + 4] = g.at[v][beside + 4] = 1;
        for (int u = 40; u < v && v < 46; u++)
            g.at[u][v] = 1;
    }
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    OK(weft_set_memory(4096));
    check_trusses(&g, A);
    GrB_free(&A);
}

const struct CMUnitTest peeling_tests[] = {cmocka_unit_test(cores),
                                           cmocka_unit_test(truss_numbers),
                                           cmocka_unit_test(a_tube_unravels_within_a_small_budget),
                                           {0}};
