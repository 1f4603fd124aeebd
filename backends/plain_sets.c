/* The least value of each connected set, by the textbook union-find. It is the reference for the back ends'
 * own kernels, and shares nothing with them. */
#include "backends/search.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/tuples.h"

static GrB_Index root_of(GrB_Index *parent, GrB_Index v) {
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

GrB_Info wf_plain_connected_min(wf_store **out, const wf_job *job) {
    GrB_Info info;
    GrB_Index n = job->ncols, *parent = wf_alloc(n, sizeof *parent);
    int64_t *values = wf_alloc(n, sizeof *values);
    wf_store *graph = NULL, *T = wf_store_new_dense(job->type, n, WF_FULL, false);
    WF_TRY_ALLOC(parent && values && T);
    WEFT_TRY(wf_store_tuples(job->A, NULL, parent, values, GrB_INT64)); /* A is full, so parent[v] = v */
    WEFT_TRY(wf_store_as_csr(&graph, job->B));
    for (int64_t r = 0; r < wf_stored_rows(graph); r++)
        for (int64_t p = graph->ptr[r]; p < graph->ptr[r + 1]; p++) {
            GrB_Index a = root_of(parent, wf_true_row(graph, r)), b = root_of(parent, wf_true_col(graph, p));
            if (values[a] <= values[b]) /* a root has the least value of its set */
                parent[b] = a;
            else
                parent[a] = b;
        }
    for (GrB_Index v = 0; v < n; v++)
        wf_cast(wf_store_value(T, (int64_t)v), job->type, &values[root_of(parent, v)], GrB_INT64, 1);
    *out = wf_store_retain(T);
done:
    wf_store_release(T);
    wf_store_release(graph);
    wf_free(values);
    wf_free(parent);
    return info;
}
