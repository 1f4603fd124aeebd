/* Where personalised PageRank restarts: --source, or the file of --personalize. That is a list of vertices,
 * one on each line, or a table of vertices and their weights. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/common/search.h"

/* All of the file, with a NUL after it. It is read once, since it may be a pipe. The caller frees *bytes. */
static GrB_Info read_whole_file(char **bytes, size_t *size, const char *path) {
    char block[BUFSIZ];
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    FILE *copy = file ? open_memstream(bytes, size) : NULL;
    bool good = copy;
    while (good && !feof(file)) {
        size_t count = fread(block, 1, sizeof block, file);
        good = !ferror(file) && fwrite(block, 1, count, copy) == count;
    }
    int cause = errno;
    if (copy && fclose(copy) != 0) good = false;
    if (file && file != stdin) fclose(file);
    if (good) return GrB_SUCCESS;
    weft_fail(WEFT_IO_ERROR, "%s: %s", path, strerror(cause));
    return WEFT_IO_ERROR;
}

/* The line without the blanks and the quotes around it. */
static char *trim(char *line) {
    line += strspn(line, " \t");
    size_t length = strlen(line);
    while (length > 0 && strchr(" \t", line[length - 1]))
        length--;
    size_t quoted = length >= 2 && line[0] == '"' && line[length - 1] == '"';
    line[length - quoted] = '\0';
    return line + quoted;
}

/* restart = 1 at each line's vertex. GrB_NO_VALUE if no line is a vertex, so that this is no list. */
static GrB_Info read_list(GrB_Vector restart, char *text, const char *path, const weft_names *names) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    GrB_Info info = GrB_NO_VALUE;
    const char *stranger = NULL;
    char *rest;
    if (strncmp(text, byte_order_mark, 3) == 0) text += 3;
    bool first = true;
    for (char *line = strtok_r(text, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest)) {
        GrB_Index vertex;
        const char *name = trim(line);
        if (weft_names_find(&vertex, names, name) == GrB_SUCCESS)
            WEFT_TRY(GrB_Vector_setElement_FP64(restart, 1, vertex));
        else if (!*name || *name == '#')
            continue;
        else if (!stranger && !(first && (strcasecmp(name, "vertex") == 0 ||
                                          (!weft_names_are_labels(names) && (*name < '0' || *name > '9')))))
            stranger = name; /* but a heading is none */
        first = false;
    }
    if (info == GrB_SUCCESS && stranger)
        info = weft_fail(GrB_INVALID_INDEX, "%s: '%s' is not a vertex", path, stranger);
done:
    return info;
}

/* With a point or a comma as its decimal mark; NaN if it is no number. */
static double read_weight(const char *text) {
    char copy[64], *end;
    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy) return NAN;
    char *comma = strchr(copy, ',');
    if (comma) *comma = '.';
    double weight = strtod(copy, &end);
    return end > copy && !*end ? weight : NAN;
}

/* The table is read as a graph from vertices to their weights' texts. One row of other words is its heading.
 */
static GrB_Info read_table(GrB_Vector restart, const weft_graph *table, const char *path,
                           const weft_names *names) {
    GrB_Info info;
    cli_positions at = {0};
    bool had_heading = false;
    WEFT_TRY(cli_positions_of(&at, table->matrix));
    for (GrB_Index k = 0; k < at.count; k++) {
        char name_buffer[WEFT_NUMBER_SIZE], weight_buffer[WEFT_NUMBER_SIZE];
        const char *name = weft_names_get(table->row_names, at.rows[k], name_buffer);
        const char *text = weft_names_get(table->col_names, at.cols[k], weight_buffer);
        double weight = read_weight(text);
        GrB_Index vertex;
        if (isnan(weight) && !had_heading && weft_names_find(&vertex, names, name) != GrB_SUCCESS) {
            had_heading = true;
            continue;
        }
        WEFT_TRY(cli_find_vertex(&vertex, "name", name, path, names));
        if (k > 0 && at.rows[k] == at.rows[k - 1])
            WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "%s: the vertex %s has more than one weight", path, name));
        if (!(weight >= 0 && weight < INFINITY))
            WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "%s: the weight of %s is '%s', not a number of 0 or more",
                               path, name, text));
        if (weight > 0) WEFT_TRY(GrB_Vector_setElement_FP64(restart, weight, vertex));
    }
done:
    weft_free(at.rows);
    return info;
}

static GrB_Info read_file(GrB_Vector restart, const char *path, const weft_names *names) {
    const weft_load_options as_pairs = {
        .bipartite = true, .ignore_weights = true, .header = WEFT_HEADER_ABSENT};
    GrB_Info info;
    weft_graph *table = NULL;
    char *bytes = NULL, *text = NULL;
    size_t size = 0;
    WEFT_TRY(read_whole_file(&bytes, &size, path));
    text = strdup(bytes);
    WEFT_TRY(text ? read_list(restart, text, path, names)
                  : weft_fail(GrB_OUT_OF_MEMORY, "%s is too large", path));
    if (info == GrB_SUCCESS) goto done;
    info = weft_graph_parse(&table, bytes, size, path, &as_pairs);
    if (info == GrB_INVALID_VALUE)
        weft_fail(info,
                  "%s: no line is a vertex of the graph, and it is no table of vertices and weights (%s)",
                  path, weft_last_error());
    WEFT_TRY(info);
    WEFT_TRY(read_table(restart, table, path, names));
done:
    weft_graph_free(&table);
    free(bytes);
    free(text);
    return info;
}

GrB_Info cli_read_restart(GrB_Vector *restart, cli_job *job) {
    const cli_options *options = job->options;
    const weft_names *names = job->graph->row_names;
    GrB_Info info;
    GrB_Index source, count;
    if (!options->source && !options->personalize) return GrB_SUCCESS;
    WEFT_TRY(GrB_Vector_new(restart, GrB_FP64, weft_names_count(names)));
    if (options->source) {
        WEFT_TRY(cli_find_source(&source, options, names));
        cli_put(&job->report, "source", cli_json_name(names, source));
        cli_say(&job->report, "source", "%s", options->source);
        return GrB_Vector_setElement_FP64(*restart, 1, source);
    }
    WEFT_TRY(read_file(*restart, options->personalize, names));
    WEFT_TRY(GrB_Vector_nvals(&count, *restart));
    if (count == 0)
        return weft_fail(GrB_INVALID_VALUE, "%s: no vertex has a weight above 0", options->personalize);
    cli_say(&job->report, "restart", "%s: %s", options->personalize,
            cli_things(count, "vertex", "vertices").text);
done:
    return info;
}
