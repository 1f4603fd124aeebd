/* Loading the input as a command wants it, and saying how it was understood. */
#include <string.h>

#include "cli/common/job.h"

static bool show_progress(const char *stage, double fraction, void *context) {
    (void)context;
    cli_progress(stage, fraction);
    return true;
}

static bool ignores_weights(const cli_options *options) {
    int weight = options->weight;
    if (options->command->input == CLI_INPUT_PATTERN) return !options->weighted;
    return options->command->input == CLI_INPUT_SIMPLE || options->unweighted ||
           weight == WEFT_WEIGHT_COUNT || weight == WEFT_WEIGHT_NEWMAN || weight == WEFT_WEIGHT_JACCARD;
}

weft_load_options cli_load_options(const cli_options *options) {
    cli_input input = options->command->input;
    weft_header header = options->no_header ? WEFT_HEADER_ABSENT : WEFT_HEADER_AUTO;
    /* Only what the user asks for overrides a file that says that its columns are two sets. */
    bool two_sets =
        input == CLI_INPUT_BIPARTITE || (input == CLI_INPUT_SIMPLE && options->command->takes_two_sets);
    weft_load_options how = {
        .undirected = options->undirected || input == CLI_INPUT_SIMPLE,
        .bipartite = options->bipartite || (two_sets && !options->undirected),
        .ignore_weights = ignores_weights(options),
        .drop_loops = input == CLI_INPUT_SIMPLE,
        .generate_weights = input == CLI_INPUT_LENGTHS || options->weighted,
        .repeats = input == CLI_INPUT_LENGTHS ? WEFT_REPEATS_MIN : WEFT_REPEATS_SUM,
        .format = options->format,
        .header = options->header ? WEFT_HEADER_PRESENT : header,
        .columns = options->columns,
        .encoding = options->encoding,
        .separator = options->separator,
        .decimal = options->decimal,
        .seed = options->seed,
        .progress = show_progress,
        .directed = options->directed,
        .partial = options->partial,
        .complex_values = input == CLI_INPUT_AS_WRITTEN,
        .drop_zeros = input < CLI_INPUT_BIPARTITE,
    };
    if (options->command->adjust_load) options->command->adjust_load(options, &how);
    how.directed &= !how.undirected || options->undirected; /* the simple graph has no directions */
    return how;
}

static void say_shape(cli_report *report, const weft_input_report *input, GrB_Index nrows, GrB_Index ncols) {
    const char *weights = input->weighted ? ", weighted" : "";
    cli_words edges = cli_things(input->edges, "edge", "edges");
    if (input->bipartite)
        cli_say(report, "graph", "%s, %s, %s%s", cli_things(nrows, "row", "rows").text,
                cli_things(ncols, "column", "columns").text, edges.text, weights);
    else
        cli_say(report, "graph", "%s, %s, %s%s", cli_things(nrows, "vertex", "vertices").text, edges.text,
                input->symmetric ? "undirected" : "directed", weights);
    if (input->repeats_merged || input->loops_dropped)
        cli_say(report, "", "from %s: %s merged, %s dropped",
                cli_things(input->records, "record", "records").text,
                cli_things(input->repeats_merged, "repeat", "repeats").text,
                cli_things(input->loops_dropped, "loop", "loops").text);
}

void cli_report_input(cli_job *job, const weft_input_report *input, GrB_Index nrows, GrB_Index ncols) {
    cli_report *report = &job->report;
    const char *name = job->options->input;
    cli_say(report, "input", "%s: %s", strcmp(name, "-") == 0 ? "standard input" : name, input->description);
    say_shape(report, input, nrows, ncols);

    cli_put(report, "input",
            json_pack("{so ss so sb sb so so so}", "name", cli_json_text(name), "format",
                      weft_format_name(input->format), "description", cli_json_text(input->description),
                      "undirected", input->symmetric, "weighted", input->weighted, "records",
                      cli_json_count(input->records), "repeats_merged", cli_json_count(input->repeats_merged),
                      "loops_dropped", cli_json_count(input->loops_dropped)));
    cli_put(report, "vertices", cli_json_count(input->bipartite ? nrows + ncols : nrows));
    cli_put(report, "edges", cli_json_count(input->edges));
    if (input->bipartite) {
        cli_put(report, "rows", cli_json_count(nrows));
        cli_put(report, "columns", cli_json_count(ncols));
    }
    cli_pass_on_warnings(job, input);
}

void cli_pass_on_warnings(cli_job *job, const weft_input_report *input) {
    for (const char *line = input->warnings; line && *line; line += strspn(line, "\n")) {
        int length = (int)strcspn(line, "\n");
        cli_warn(job, "%.*s", length, line);
        line += length;
    }
}

GrB_Info cli_load(cli_job *job) {
    GrB_Info info;
    GrB_Index nrows, ncols;
    const cli_options *options = job->options;
    weft_load_options how = cli_load_options(options);
    double began = cli_now();
    WEFT_TRY(weft_graph_load(&job->graph, options->input, &how));
    job->seconds.load = cli_now() - began;
    WEFT_TRY(GrB_Matrix_nrows(&nrows, job->graph->matrix));
    WEFT_TRY(GrB_Matrix_ncols(&ncols, job->graph->matrix));
    cli_report_input(job, &job->graph->report, nrows, ncols);
    if (job->graph->report.bipartite && options->command->input < CLI_INPUT_BIPARTITE &&
        !options->command->takes_two_sets)
        info = weft_fail(GrB_DIMENSION_MISMATCH,
                         "%s: %s needs one set of vertices, but this input has %s and %s; try project",
                         options->input, options->command->name, cli_things(nrows, "row", "rows").text,
                         cli_things(ncols, "column", "columns").text);
done:
    return info;
}
