/* The jobs, and which peers have them. */
#include "bench/driver/bench.h"

#include <string.h>

#define BOTH (PEER_GAP | PEER_SUITESPARSE)
#define PYTHON (PEER_SCIPY | PEER_CUPY)

const bench_job bench_jobs[] = {
    {"bandwidth", "all,machine", FORM_NONE, WHOLE_GRAPH, 0, NULL},
    {"arithmetic", "all,machine", FORM_NONE, WHOLE_GRAPH, 0, NULL},
    {"programs", "all", FORM_NONE, WHOLE_GRAPH, PEER_SUITESPARSE, NULL},
    {"small-calls", "all", FORM_NONE, WHOLE_GRAPH, PEER_SUITESPARSE, NULL},
    {"triangles", "all,main,gap,devices", FORM_GRAPH, WHOLE_GRAPH, BOTH, NULL},
    {"triangles-matrix", "all,methods,devices", FORM_GRAPH, WHOLE_GRAPH, BOTH, "triangles"},
    {"triangles-intersect", "all,methods,devices", FORM_GRAPH, WHOLE_GRAPH, BOTH, "triangles"},
    {"triangles-match", "all,methods,devices", FORM_GRAPH, WHOLE_GRAPH, BOTH, "triangles"},
    {"triangles-unmasked", "all,devices", FORM_GRAPH, WHOLE_GRAPH, BOTH, "triangles"},
    {"triangles-list", "all", FORM_GRAPH, WHOLE_GRAPH, 0, NULL},
    {"triangles-textbook", "all,textbook", FORM_GRAPH, WHOLE_GRAPH, PEER_BUILT_IN, "triangles"},
    {"bfs", "all,main,gap,devices", FORM_GRAPH, MANY_SEARCHES, BOTH, NULL},
    {"bfs-push", "all", FORM_GRAPH, MANY_SEARCHES, BOTH, "bfs"},
    {"bfs-pull", "all", FORM_GRAPH, MANY_SEARCHES, BOTH, "bfs"},
    {"bfs-many", "all", FORM_GRAPH, FEW_SEARCHES, 0, NULL},
    {"pagerank", "all,gap,devices", FORM_GRAPH, WHOLE_GRAPH, BOTH, NULL},
    {"sssp", "all,gap,devices", FORM_WEIGHTED, FEW_SEARCHES, PEER_GAP, NULL},
    {"sssp-textbook", "all,textbook", FORM_WEIGHTED, FEW_SEARCHES, PEER_BUILT_IN, "sssp"},
    {"betweenness", "all,gap", FORM_GRAPH, FEW_SEARCHES, PEER_GAP, NULL},
    {"components", "all,gap", FORM_GRAPH, WHOLE_GRAPH, PEER_GAP, NULL},
    {"clustering", "all", FORM_GRAPH, WHOLE_GRAPH, 0, NULL},
    {"truss", "all", FORM_GRAPH, WHOLE_GRAPH, 0, NULL},
    {"match", "all,patterns", FORM_GRAPH, WHOLE_GRAPH, PEER_PLAIN, NULL},
    {"match-5-cliques", "all,patterns", FORM_GRAPH, WHOLE_GRAPH, PEER_PLAIN, NULL},
    {"match-4-cycles", "all,patterns", FORM_GRAPH, WHOLE_GRAPH, PEER_PLAIN, NULL},
    {"match-diamonds", "all,patterns", FORM_GRAPH, WHOLE_GRAPH, PEER_PLAIN, NULL},
    {"color", "all", FORM_GRAPH, WHOLE_GRAPH, 0, NULL},
    {"mis", "all", FORM_GRAPH, WHOLE_GRAPH, 0, NULL},
    {"communities", "all", FORM_GRAPH, WHOLE_GRAPH, 0, NULL},
    {"spmv", "all,devices", FORM_WEIGHTED, MANY_SEARCHES, PYTHON | PEER_MKL, NULL},
    {"spmv-fp32", "all", FORM_WEIGHTED, MANY_SEARCHES, PEER_MKL, NULL},
    {"spgemm", "all", FORM_WEIGHTED, FEW_SEARCHES, PYTHON | PEER_MKL, NULL},
    {"load", "all", FORM_TEXT, WHOLE_GRAPH, PEER_GAP, NULL},
    {"operations", "all", FORM_WEIGHTED, WHOLE_GRAPH, PEER_SUITESPARSE, NULL},
    {"project", "all,main,devices", FORM_MATRIX, WHOLE_GRAPH, PYTHON, NULL},
    {"project-kept", "all,main,devices", FORM_MATRIX, WHOLE_GRAPH, PEER_SUITESPARSE, NULL},
    {"project-weighted", "all", FORM_WEIGHTED_MATRIX, WHOLE_GRAPH, PEER_MKL, NULL},
    {"project-csv", "all", FORM_MATRIX, WHOLE_GRAPH, PEER_PYARROW, NULL},
    {"similar", "all", FORM_MATRIX, WHOLE_GRAPH, PEER_TOPN, NULL},
    {"project-top", "all", FORM_MATRIX, WHOLE_GRAPH, 0, NULL},
};

const size_t bench_job_count = COUNT_OF(bench_jobs);

static bool answers_to(const bench_job *job, const char *name) {
    return !strchr(name, ',') && strstr(text_of(",%s,%s,", job->name, job->groups), text_of(",%s,", name));
}

bool job_is_selected(const bench_job *job, const json_t *names) {
    for (size_t k = 0; k < json_array_size(names); k++)
        if (answers_to(job, json_string_value(json_array_get(names, k)))) return true;
    return false;
}

bool is_job_or_group(const char *name) {
    for (size_t j = 0; j < bench_job_count; j++)
        if (answers_to(&bench_jobs[j], name)) return true;
    return false;
}
