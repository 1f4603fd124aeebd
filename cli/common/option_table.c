/* Every option: its name, its help, and how its value is read. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/options.h"

static const char *read_flag(void *field, const char *text, const cli_option *option) {
    (void)text, (void)option;
    *(bool *)field = true;
    return NULL;
}

static const char *read_text(void *field, const char *text, const cli_option *option) {
    (void)option;
    *(const char **)field = text;
    return *text ? NULL : "a value";
}

bool cli_find_choice(int *place, const char *choices, const char *text) {
    for (int k = 0; *choices; k++) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(text) && strncmp(choices, text, length) == 0) {
            *place = k;
            return true;
        }
        choices += length + (choices[length] == '|');
    }
    return false;
}

/* Stores the place of the text among the choices, counted from the option's `least`. */
static const char *read_choice(void *field, const char *text, const cli_option *option) {
    if (!cli_find_choice(field, option->value, text)) return option->value;
    *(int *)field += (int)option->least;
    return NULL;
}

/* Keeps the text itself. Only --validate may come without one. */
static const char *read_choice_text(void *field, const char *text, const cli_option *option) {
    int place;
    *(const char **)field = text ? text : "auto";
    return text ? read_choice(&place, text, option) : NULL;
}

static const char *read_whole(void *field, const char *text, const cli_option *option) {
    static char expected[80];
    char *end;
    errno = 0;
    uint64_t value = strtoull(text, &end, 10);
    *(uint64_t *)field = value;
    bool fits = !errno && (!option->most || value <= option->most);
    if (isdigit((unsigned char)*text) && !*end && fits && value >= option->least) return NULL;
    if (option->most || errno)
        snprintf(expected, sizeof expected, "a whole number from %" PRIu64 " to %" PRIu64, option->least,
                 option->most ? option->most : UINT64_MAX);
    else
        snprintf(expected, sizeof expected, "a whole number of at least %" PRIu64, option->least);
    return expected;
}

static const char *read_real(void *field, const char *text, const cli_option *option) {
    (void)option;
    char *end;
    double value = strtod(text, &end);
    *(double *)field = value;
    return end != text && !*end && !isnan(value) ? NULL : "a number";
}

static const char *read_positive(void *field, const char *text, const cli_option *option) {
    return !read_real(field, text, option) && *(double *)field > 0 ? NULL : "a number above 0";
}

static const char *read_finite(void *field, const char *text, const cli_option *option) {
    const double *value = field;
    return !read_real(field, text, option) && *value >= 0 && isfinite(*value) ? NULL
                                                                              : "a number of at least 0";
}

static const char *read_fraction(void *field, const char *text, const cli_option *option) {
    const double *value = field;
    return !read_real(field, text, option) && *value >= 0 && *value <= 1 ? NULL : "a number from 0 to 1";
}

static const char *read_size(void *field, const char *text, const cli_option *option) {
    (void)option;
    return weft_parse_size(field, text) == GrB_SUCCESS ? NULL : "a size such as 256M or 1.5G";
}

static const char *read_format(void *field, const char *text, const cli_option *option) {
    (void)option;
    if (weft_format_parse(field, text) == GrB_SUCCESS) return NULL;
    return "auto|mtx|edges|csv|tsv|weft|metis|dimacs|adjacency|labels|matrix|npz|graphml|gexf|pajek";
}

static const char *read_output_format(void *field, const char *text, const cli_option *option) {
    int place;
    return read_choice(&place, text, option) ? option->value : read_format(field, text, option);
}

static const char *read_separator(void *field, const char *text, const cli_option *option) {
    static const char marks[] = ",;\t |:"; /* in the order of the option's choices */
    int place;
    if (strlen(text) == 1 && *text != ':' && strchr(marks, *text))
        *(char *)field = *text;
    else if (strcmp(text, "::") == 0)
        *(char *)field = ':';
    else if (strcmp(text, "\\t") == 0)
        *(char *)field = '\t';
    else if (!read_choice(&place, text, option))
        *(char *)field = marks[place];
    else
        return option->value;
    return NULL;
}

static const char *read_decimal(void *field, const char *text, const cli_option *option) {
    int place = strcmp(text, ",") == 0;
    if (!place && strcmp(text, ".") != 0 && read_choice(&place, text, option)) return option->value;
    *(char *)field = ".,"[place];
    return NULL;
}

static const char *read_devices(void *field, const char *text, const cli_option *option) {
    (void)option;
    cli_devices *devices = field;
    devices->count = 0;
    while (isdigit((unsigned char)*text) && devices->count < WEFT_MAX_DEVICES) {
        char *end;
        unsigned long number = strtoul(text, &end, 10);
        if (number >= WEFT_MAX_DEVICES) break;
        devices->numbers[devices->count++] = (int)number;
        if (!*end) return NULL;
        if (*end != ',') break;
        text = end + 1;
    }
    return "device numbers such as 0,1";
}

#define RANGE(reader, field, least, most) read_##reader, offsetof(cli_options, field), least, most
#define INTO(reader, field) RANGE(reader, field, 0, 0)
#define COUNT(field) RANGE(whole, field, 1, 0)

static const char INPUT[] = "Input", OUTPUT[] = "Output", RUNNING[] = "Running";

const cli_option cli_option_table[] = {
    {"method", "auto|matrix|intersect|match", NULL, "the algorithm (default: the first)",
     INTO(text, method_name)},
    {"list", NULL, NULL, "write the triangles themselves", INTO(flag, list)},
    {"onto", "cols|rows", NULL, "form A'A (the default) or AA'", INTO(choice, onto_rows)},
    {"unweighted", NULL, NULL, "ignore the input's weights", INTO(flag, unweighted)},
    {"weighted", NULL, NULL, "use the edges' weights", INTO(flag, weighted)},
    {"weight", "count|product|first|ratio|share|newman|jaccard|cosine", NULL, "how a pair is weighted",
     RANGE(choice, weight, WEFT_WEIGHT_COUNT, 0)},
    {"transpose-a", NULL, NULL, "use the transpose of A", INTO(flag, transpose_a)},
    {"transpose-b", NULL, NULL, "use the transpose of B", INTO(flag, transpose_b)},
    {"semiring", "NAME", NULL, "the sum and the product (plus_times)", INTO(text, semiring)},
    {"mask", "M", NULL, "keep only the pairs that M holds", INTO(text, mask)},
    {"exclude", "M", NULL, "leave out the pairs that M holds", INTO(text, exclude)},
    {"min-weight", "W", NULL, "keep weights of at least W", INTO(real, min_weight)},
    {"min-count", "N", NULL, "keep pairs that share at least N neighbours", COUNT(min_count)},
    {"top-k", "K", NULL, "keep each row's K largest, best first", COUNT(top_k)},
    {"upper", NULL, NULL, "give each pair once", INTO(flag, upper)},
    {"no-diagonal", NULL, NULL, "leave out the pairs (i, i)", INTO(flag, no_diagonal)},
    {"num-chunks", "N", NULL, "cut into N chunks, or more if memory demands", COUNT(num_chunks)},
    {"estimate", NULL, NULL, "give the expected size without multiplying", INTO(flag, estimate)},
    {"source", "V", NULL, "start from this vertex", INTO(text, source)},
    {"target", "V", NULL, "print the path to this vertex", INTO(text, target)},
    {"depth", "D", NULL, "stop at level D", INTO(whole, depth)},
    {"personalize", "FILE", NULL, "restart at these vertices: one on each line, with or without a weight",
     INTO(text, personalize)},
    {"direction", "auto|push|pull", NULL, "the form of each step", INTO(choice, direction)},
    {"threshold", "TH", NULL, "the degree above which all ranks share a vertex", INTO(whole, threshold)},
    {"nonblocking", NULL, NULL, "reduce the delegates' mask while working", INTO(flag, nonblocking)},
    {"unique", NULL, NULL, "send a vertex once in a search", INTO(flag, unique)},
    {"gather", NULL, NULL, "gather vertices within a node before sending", INTO(flag, gather)},
    {"parts", NULL, NULL, "each rank writes its rows to a file of its own", INTO(flag, parts)},
    {"delta", "D", NULL, "the width of a bucket (default: from the weights)", INTO(positive, delta)},
    {"damping", "D", NULL, "the chance of following an edge (0.85)", INTO(fraction, damping)},
    {"tolerance", "T", NULL, "stop at an L1 change below T (1e-8)", INTO(positive, tolerance)},
    {"iterations", "N", NULL, "run N iterations", COUNT(iterations)},
    {"max-iterations", "N", NULL, "fail after N (default: enough for D and T)", COUNT(max_iterations)},
    {"resolution", "R", NULL, "a higher one gives smaller communities (1)", INTO(finite, resolution)},
    {"strong", NULL, NULL, "join only vertices that reach each other", INTO(flag, strong)},
    {"normalized", NULL, NULL, "divide by the number of pairs", INTO(flag, normalized)},
    {"all", NULL, NULL, "give every edge's truss number", INTO(flag, all)},
    {"k", "K", NULL, "keep edges that lie in K - 2 triangles (3)", RANGE(whole, k, 2, 0)},
    {"sources", "N", NULL, "estimate from N random vertices (default: all)", COUNT(sources)},
    {"pattern", "FILE", NULL, "the graph to look for, in any input format", INTO(text, pattern)},
    {"labels", "FILE", NULL, "a vertex and its label on each line", INTO(text, labels)},
    {"pattern-labels", "FILE", NULL, "the same for the pattern's vertices", INTO(text, pattern_labels)},
    {"plot", "FILE.svg", NULL, "draw the sparsity pattern and the degrees", INTO(text, plot)},
    {"bipartite", NULL, NULL, "an edge list's columns are separate sets of names", INTO(flag, bipartite)},

    {"undirected", NULL, INPUT, "each edge also stands for its reverse", INTO(flag, undirected)},
    {"directed", NULL, INPUT, "take edges as written, whatever the file says", INTO(flag, directed)},
    {"format", "NAME", INPUT, "edges, labels, csv, tsv, matrix, adjacency, mtx, metis, pajek, ...",
     INTO(format, format)},
    {"partial", NULL, INPUT, "the file was cut on purpose", INTO(flag, partial)},
    {"header", NULL, INPUT, "the first row names the columns", INTO(flag, header)},
    {"no-header", NULL, INPUT, "the first row is an edge", INTO(flag, no_header)},
    {"columns", "A,B[,W]", INPUT, "source, target and weight, by name or from 1", INTO(text, columns)},
    {"separator", "comma|semicolon|tab|space|bar|colons", INPUT, "what parts the columns",
     INTO(separator, separator)},
    {"decimal", "point|comma", INPUT, "the decimal mark of the weights", INTO(decimal, decimal)},
    {"encoding", "NAME", INPUT, "the text encoding, as iconv names it", INTO(text, encoding)},
    {"seed", "S", INPUT, "for generators and random choices (1)", INTO(whole, seed)},

    {"output", "FILE", OUTPUT, "write the result: TSV, or .csv, .mtx or .weft; - is standard output",
     INTO(text, output)},
    {"output-format", "tsv|csv|edges|mtx|npz|weft", OUTPUT, "in place of the extension",
     INTO(output_format, output_format)},
    {"top", "N", OUTPUT, "the rows of a ranking in the summary (5)", INTO(whole, top)},
    {"json", NULL, OUTPUT, "print the summary as one JSON object", INTO(flag, json)},
    {"quiet", NULL, OUTPUT, "print no readable summary or progress, only warnings", INTO(flag, quiet)},
    {"help", NULL, OUTPUT, "show this help", INTO(flag, help)},
    {"version", NULL, OUTPUT, "show the version", INTO(flag, version)},

    {"backend", "auto|cpu|cuda|opencl|suitesparse", RUNNING, "where to compute", INTO(choice_text, backend)},
    {"threads", "N", RUNNING, "CPU threads (default: all)", RANGE(whole, threads, 1, WEFT_MAX_THREADS)},
    {"memory", "SIZE", RUNNING, "cap host memory beyond the inputs, as in 256M", INTO(size, memory)},
    {"device-memory", "SIZE", RUNNING, "cap all that is held on each device", INTO(size, device_memory)},
    {"devices", "LIST", RUNNING, "the devices to use, as in 0,1", INTO(devices, devices)},
    {"validate", "auto|suitesparse|cpu", RUNNING, "repeat each operation on a reference, and compare",
     INTO(choice_text, validate)},
    {"trace", NULL, RUNNING, "show each step on standard error", INTO(flag, trace)},
    {"trials", "N", RUNNING, "run N times and give the mean time", RANGE(whole, trials, 1, INT64_MAX)},
    {0},
};

_Static_assert(sizeof cli_option_table / sizeof *cli_option_table <= CLI_MAX_OPTIONS,
               "raise CLI_MAX_OPTIONS");
