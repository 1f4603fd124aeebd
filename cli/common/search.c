#include "cli/common/search.h"

#include <inttypes.h>

/* The finaliser of SplitMix64: a bijection, so that no two vertices draw the same lot. */
static uint64_t mix(uint64_t x) {
    x += 0x9E3779B97F4A7C15;
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
    return x ^ (x >> 31);
}

uint64_t cli_lot(uint64_t seed, uint64_t trial, GrB_Index vertex) {
    return mix(mix(mix(seed) + trial) + vertex);
}

GrB_Info cli_find_vertex(GrB_Index *vertex, const char *role, const char *name, const char *input,
                         const weft_names *names) {
    char first[WEFT_NUMBER_SIZE], last[WEFT_NUMBER_SIZE];
    GrB_Index count = weft_names_count(names);
    if (count == 0) return weft_fail(GrB_INVALID_INDEX, "%s: there is no vertex to start from", input);
    if (weft_names_find(vertex, names, name) == GrB_SUCCESS) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_INDEX, "%s: the %s '%s' is not a vertex; the names run from %s to %s", input,
                     role, name, weft_names_get(names, 0, first), weft_names_get(names, count - 1, last));
}

GrB_Info cli_find_source(GrB_Index *source, const cli_options *options, const weft_names *names) {
    return cli_find_vertex(source, "source", options->source, options->input, names);
}

void cli_report_reach(cli_job *job, const weft_names *names, GrB_Index source, uint64_t reached) {
    char buffer[WEFT_NUMBER_SIZE];
    const char *choice = job->options->trials > 1 ? " (random, in the last trial)" : " (random)";
    cli_put(&job->report, "source", cli_json_name(names, source));
    cli_say(&job->report, "source", "%s%s", weft_names_get(names, source, buffer),
            job->options->source ? "" : choice);
    cli_say_count(&job->report, "reached", reached);
}

void cli_report_bfs(cli_job *job, uint64_t depth, double traversed) {
    double gteps = job->seconds.run > 0 ? traversed / job->seconds.run * 1e-9 : 0;
    cli_say_count(&job->report, "depth", depth);
    cli_put(&job->report, "gteps", cli_json_real(gteps));
    cli_say(&job->report, "rate", "%.3g GTEPS", gteps);
}

void cli_trace_level(uint64_t level, const char *direction, uint64_t frontier, double seconds,
                     const char *where) {
    fprintf(stderr, "level %-4" PRIu64 " %s  frontier %-11" PRIu64 " %9.3f ms  %s\n", level, direction,
            frontier, seconds * 1e3, where);
}
