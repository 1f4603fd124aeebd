/* The command selftest. */
#include <string.h>

#include "cli/commands.h"
#include "cli/common/projection.h"

typedef struct {
    cli_job *job;
    uint64_t passed, failed;
} score;

static void record(const weft_selftest_result *result, void *context) {
    score *total = context;
    cli_report *report = &total->job->report;
    *(result->passed ? &total->passed : &total->failed) += 1;
    cli_say(report, result->device, "%-6s %s%s%s", result->passed ? "ok" : "FAILED", result->check,
            *result->detail ? ": " : "", result->detail);
    cli_append(report, "checks",
               json_pack("{ss ss sb so sf}", "device", result->device, "check", result->check, "passed",
                         result->passed, "detail", cli_json_text(result->detail), "seconds",
                         result->seconds));
}

/* A ring of this many vertices, each also joined to a hub, has answers that are known by formula. */
enum { SPOKES = 1000 };

static GrB_Info load_wheel(weft_graph **wheel) {
    char text[SPOKES * 24];
    size_t size = 0;
    for (int v = 0; v < SPOKES; v++)
        size += snprintf(text + size, sizeof text - size, "%d %d\n%d %d\n", v, (v + 1) % SPOKES, v, SPOKES);
    return weft_graph_parse(wheel, text, size, "wheel", &(weft_load_options){.undirected = true});
}

static GrB_Info count_triangles(uint64_t *count, GrB_Matrix A) {
    return weft_triangle_count(count, A, WEFT_TRIANGLES_AUTO);
}

static GrB_Info tally(const weft_chunk *chunk, void *context) {
    return cli_tally_chunk(context, chunk);
}

static GrB_Info sum_projection(uint64_t *sum, GrB_Matrix A) {
    cli_tally total = {0};
    GrB_Info info = weft_project_stream(tally, &total, A, &(weft_project_options){.num_chunks = 3});
    *sum = total.whole_sum;
    return info;
}

static GrB_Info sum_levels(uint64_t *sum, GrB_Matrix A) {
    GrB_Vector level = NULL;
    GrB_Info info = weft_bfs(&level, NULL, A, 0, NULL);
    if (info == GrB_SUCCESS) info = GrB_Vector_reduce_UINT64(sum, NULL, GrB_PLUS_MONOID_UINT64, level, NULL);
    GrB_free(&level);
    return info;
}

static GrB_Info check_main_jobs(score *total, const char *backend) {
    static const struct {
        const char *name;
        GrB_Info (*compute)(uint64_t *answer, GrB_Matrix A);
        uint64_t answer;
    } checks[] = {
        {"triangles of a wheel", count_triangles, SPOKES},
        {"projection of a wheel", sum_projection, SPOKES * (SPOKES + 9)}, /* the sum of squared degrees */
        {"search of a wheel", sum_levels, 3 + 2 * (SPOKES - 3)},
    };
    weft_graph *wheel = NULL;
    GrB_Info info = load_wheel(&wheel);
    for (size_t c = 0; c < sizeof checks / sizeof *checks && info == GrB_SUCCESS; c++) {
        uint64_t answer = 0;
        double began = cli_now();
        bool ran = checks[c].compute(&answer, wheel->matrix) == GrB_SUCCESS,
             right = ran && answer == checks[c].answer;
        if (ran && !right)
            weft_fail(GrB_PANIC, "got %s instead of %s", cli_count(answer).text,
                      cli_count(checks[c].answer).text);
        record(&(weft_selftest_result){backend, checks[c].name, right, right ? "" : weft_last_error(),
                                       cli_now() - began},
               total);
    }
    weft_graph_free(&wheel);
    return info;
}

static GrB_Info run_selftest(cli_job *job) {
    GrB_Info info;
    score total = {.job = job};
    const char *chosen = weft_get_backend();
    bool all = strcmp(chosen, "auto") == 0;
    cli_begin_trial(job);
    WEFT_TRY(check_main_jobs(&total, all ? "cpu" : chosen));
    for (int b = 0; b < CLI_DEVICE_BACKENDS; b++) {
        int failures;
        if (!all && strcmp(chosen, cli_device_backends[b]) != 0) continue;
        info = weft_selftest(&failures, cli_device_backends[b], record, &total);
        if (info == GrB_NOT_IMPLEMENTED && all) {
            cli_say(&job->report, cli_device_backends[b], "skipped: %s", weft_last_error());
            cli_append(&job->report, "skipped", json_string(cli_device_backends[b]));
            info = GrB_SUCCESS;
        }
        WEFT_TRY(info);
    }
    cli_end_trial(job);
    cli_say_count(&job->report, "passed", total.passed);
    cli_say_count(&job->report, "failed", total.failed);
    job->failed_checks = total.failed > 0;
done:
    return info;
}

const cli_command cli_selftest = {
    .name = "selftest",
    .purpose = "Check that this machine's back ends give right answers",
    .details = "Runs the main jobs on a graph with known answers, then every device kernel against\n"
               "the CPU. --backend and --devices narrow it. The status is 1 if a check fails.",
    .examples = "\n--backend cuda --devices 1",
    .input = CLI_INPUT_NONE,
    .tests_devices = true,
    .run = run_selftest,
};
