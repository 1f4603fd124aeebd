/* Visits, closures and connected sets, against plain loops over a list of edges. */
#include "tests/differential/case.h"

#include <math.h>
#include <string.h>

enum { UNREACHED = 1000000 };

/* A graph on an axis's places, with weights from 0 to 9. */
typedef struct {
    const model_axis *axis;
    int edges, *from, *to, *weight;
    df_object *A;
} graph;

static graph draw_edges(const model_axis *axis, model_type type, bool symmetric) {
    int n = axis->places, most = n * (1 + df_below(3));
    graph g = {axis,
               0,
               model_alloc(2 * (size_t)most, sizeof(int)),
               model_alloc(2 * (size_t)most, sizeof(int)),
               model_alloc(2 * (size_t)most, sizeof(int)),
               NULL};
    df_tuples tuples = {.type = type};
    bool equal = df_chance(20);
    /* Each round gives a vertex one edge, of a length that no other round uses. */
    for (int round = 0; round < most / n; round++)
        for (int v = 0; v < n; v++) {
            int w = v + 1 + round + 3 * (df_chance(60) ? 0 : df_below(n)), weight = equal ? 1 : df_below(10);
            if (w >= n || df_chance(15)) continue;
            for (int way = 0, ways = symmetric ? 2 : 1, back = df_chance(30); way < ways; way++, g.edges++) {
                g.from[g.edges] = way == back ? v : w;
                g.to[g.edges] = way == back ? w : v;
                g.weight[g.edges] = weight;
                df_append(&tuples, axis->ids[g.from[g.edges]], axis->ids[g.to[g.edges]],
                          model_integer(type, weight));
            }
        }
    g.A = df_create(DF_MATRIX, axis, axis, &tuples);
    return g;
}

/* A vector with the values that are not negative. */
static df_object *vector_of(model_type type, const model_axis *axis, const int *values) {
    df_tuples tuples = {.type = type};
    for (int v = 0; v < axis->places; v++)
        if (values[v] >= 0) df_append(&tuples, axis->ids[v], 0, model_integer(type, values[v]));
    return df_create(DF_VECTOR, axis, UNIT, &tuples);
}

static void expect(df_object *object, const int *values) {
    if (df_modelled()) df_expect(object, vector_of(object->type, object->rows, values)->model);
}

static int *filled(int n, int value) {
    int *values = model_alloc((size_t)n, sizeof *values);
    for (int v = 0; v < n; v++)
        values[v] = value;
    return values;
}

/* One level, or all of them. Over PLUS_PAIR a vertex gets the number of its parents. */
static void visit(const model_axis *axis, bool closure) {
    int n = axis->places, source = df_below(n), steps = 0;
    bool counts = df_chance(30);
    model_type type = counts ? M_INT64 : M_BOOL;
    graph g = draw_edges(axis, M_INT64, df_chance(50));
    if (df_chance(40)) df_ok(weft_matrix_prepare(g.A->matrix));
    df_semiring s = df_semiring_of(df_binary(counts ? M_PLUS : M_ANY, type), df_binary(M_PAIR, type));
    int *level = filled(n, -1), *seen = filled(n, -1), *start = filled(n, -1), *last = filled(n, -1);
    start[source] = 1;
    for (int v = 0, barred = df_below(40); v < n; v++)
        if (df_chance(barred)) seen[v] = 1;
    df_object *q = vector_of(M_BOOL, axis, start), *visited = vector_of(type, axis, seen);
    df_object *passed = df_chance(60) ? df_empty(DF_VECTOR, M_INT32, axis, UNIT) : NULL;
    uint64_t made = 0;
    df_say("%s(%s, %s, %s, %s)", closure ? "visit_levels" : "visit", q->name, visited->name, s.name,
           g.A->name);
    df_ok(closure ? weft_vxm_visit_levels(q->vector, visited->vector, passed ? passed->vector : NULL, &made,
                                          s.handle, g.A->matrix)
                  : weft_vxm_visit(q->vector, visited->vector, s.handle, q->vector, g.A->matrix));
    if (!df_modelled()) return;
    for (bool found = true; found && (closure || steps == 0); steps++) {
        found = false;
        for (int e = 0; e < g.edges; e++) {
            int w = g.to[e];
            bool in_frontier = steps == 0 ? g.from[e] == source : level[g.from[e]] == steps;
            if (!in_frontier || (seen[w] >= 0 && level[w] != steps + 1)) continue;
            seen[w] = counts && seen[w] > 0 ? seen[w] + 1 : 1;
            level[w] = steps + 1;
            last[w] = closure ? -1 : 1;
            found = true;
        }
    }
    if (closure && made != (uint64_t)steps) df_fail("%" PRIu64 " steps were made, and not %d", made, steps);
    expect(q, last);
    expect(visited, seen);
    if (closure && passed) expect(passed, level);
}

static void relax_within(const model_axis *axis) {
    static const model_type types[] = {M_FP64, M_INT64, M_INT32, M_FP32};
    model_type type = df_config->hot_semirings || df_config->hot_types ? M_FP64 : DF_PICK(types);
    int n = axis->places, source = df_below(n), *before = filled(n, UNREACHED), *start = filled(n, -1);
    graph g = draw_edges(axis, type, df_chance(50));
    for (int v = 0, absent = df_chance(25) ? 20 : 0; v < n; v++)
        before[v] = df_chance(absent) ? -1 : df_chance(20) ? df_below(40) : UNREACHED;
    start[source] = df_below(5);
    double limit = df_chance(25) ? INFINITY : df_below(60) / 2.0;
    df_semiring s = df_semiring_of(df_binary(M_MIN, type), df_binary(M_PLUS, type));
    df_object *q = vector_of(type, axis, start), *d = vector_of(type, axis, before);
    df_say("relax_within(%s, %s, %s, %s, %g)", q->name, d->name, s.name, g.A->name, limit);
    df_ok(weft_vxm_relax_within(q->vector, d->vector, s.handle, q->vector, g.A->matrix, limit));
    if (!df_modelled()) return;
    int *after = filled(n, 0), *beyond = filled(n, -1);
    memcpy(after, before, (size_t)n * sizeof *after);
    for (bool changed = true; changed;) {
        changed = false;
        for (int e = 0; e < g.edges; e++) {
            int v = g.from[e], best = v == source ? start[v] : UNREACHED;
            if (after[v] < before[v] && after[v] <= limit && after[v] < best) best = after[v];
            if (best + g.weight[e] >= after[g.to[e]]) continue;
            after[g.to[e]] = best + g.weight[e];
            changed = true;
        }
    }
    for (int v = 0; v < n; v++)
        if (after[v] < before[v] && after[v] > limit) beyond[v] = after[v];
    expect(d, after);
    expect(q, beyond);
}

static void connected_min(void) {
    const model_axis *axis = df_draw_plain_axis();
    if (axis->places == 0) return;
    model_type type = df_config->hot_types || df_chance(50) ? M_INT64 : M_INT32;
    int n = axis->places, *least = filled(n, 0);
    bool symmetric = df_chance(60), known = false;
    graph g = draw_edges(axis, M_INT64, symmetric);
    if (symmetric) df_ok(weft_matrix_is_symmetric(&known, g.A->matrix));
    for (int v = 0, rising = df_chance(40); v < n; v++)
        least[v] = rising ? v : df_below(100);
    df_object *u = vector_of(type, axis, least),
              *w = df_chance(50) ? u : df_empty(DF_VECTOR, type, axis, UNIT);
    df_say("%s = connected_min(%s, %s)", w->name, u->name, g.A->name);
    df_ok(weft_connected_min(w->vector, u->vector, g.A->matrix));
    for (bool changed = df_modelled(); changed;) {
        changed = false;
        for (int e = 0; e < g.edges; e++) {
            int *a = &least[g.from[e]], *b = &least[g.to[e]];
            changed |= *a != *b;
            *a = *b = *a < *b ? *a : *b;
        }
    }
    expect(w, least);
}

void df_step_search(void) {
    const model_axis *axis = df_draw_axis();
    int kind = df_below(4);
    if (axis->places == 0 || axis->places > 2000) return; /* a reference takes long over many levels */
    if (kind < 2)
        visit(axis, kind == 1);
    else if (kind == 2)
        relax_within(axis);
    else
        connected_min();
}
