/* The command line: programs, their commands, and every option. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdio.h>

#include "weft.h"

enum { CLI_EXIT_SUCCESS, CLI_EXIT_FAILURE, CLI_EXIT_USAGE, CLI_EXIT_DIFFERENCE };

/* How a command wants its input. Those after PATH are loaded; from BIPARTITE on they may be rectangular. */
typedef enum {
    CLI_INPUT_NONE,
    CLI_INPUT_PATH,       /* a path that the command reads itself */
    CLI_INPUT_SIMPLE,     /* the simple undirected graph */
    CLI_INPUT_PATTERN,    /* directed as written, with weights only under --weighted */
    CLI_INPUT_LENGTHS,    /* weighted, with the lightest of repeated edges */
    CLI_INPUT_BIPARTITE,  /* rows and columns as separate sets */
    CLI_INPUT_AS_WRITTEN, /* everything that the file holds */
} cli_input;

enum { CLI_MAX_OPTIONS = 96 };

typedef struct cli_job cli_job;
typedef struct cli_options cli_options;

typedef struct {
    const char *name, *purpose;
    const char *details;  /* paragraphs for its help */
    const char *examples; /* lines, each without the program's name and the command's */
    const char *options;  /* the names of its own options, split by spaces */
    const char *methods;  /* the choices of --method, unless they are the ways to count triangles */
    const char *required; /* the option it cannot do without, or NULL */
    cli_input input;
    bool two_inputs;     /* the command loads both itself */
    bool takes_two_sets; /* of vertices, whatever `input` says */
    bool tests_devices;  /* so it may choose one that has not passed the self-test */
    void (*adjust_load)(const cli_options *options, weft_load_options *how); /* or NULL */
    GrB_Info (*run)(cli_job *job);
} cli_command;

typedef struct {
    const char *name, *purpose;
    const cli_command *const *commands; /* ends with NULL */
} cli_program;

typedef struct {
    int count, numbers[WEFT_MAX_DEVICES];
} cli_devices;

/* An option that was not given is zero or NULL, unless noted. Strings are borrowed from argv. */
struct cli_options {
    const cli_program *program;
    const cli_command *command; /* NULL only with help or version */
    const char *input, *second_input, *output;
    bool help, version, json, quiet, trace;
    bool given[CLI_MAX_OPTIONS]; /* for each row of cli_option_table */

    const char *backend, *validate;
    uint64_t threads, memory, device_memory;
    cli_devices devices;
    uint64_t trials, seed; /* both 1 by default */

    bool partial, directed, undirected, bipartite, header, no_header, unweighted, weighted;
    weft_format format, output_format;
    const char *columns, *encoding;
    char separator, decimal;

    const char *method_name;
    int method;    /* its place among the command's methods */
    int direction; /* a weft_direction */
    int weight;    /* a weft_weighting */
    int onto_rows;
    bool nonblocking, unique, gather, parts; /* of weft-mpi */
    bool list, no_diagonal, estimate, upper, transpose_a, transpose_b;
    const char *semiring, *mask, *exclude;
    const char *source, *pattern, *labels, *pattern_labels, *plot;
    uint64_t top_k, min_count, num_chunks, iterations, sources, threshold;
    bool strong, all, normalized;
    const char *target, *personalize;
    uint64_t depth, max_iterations;
    uint64_t top; /* 5 by default */
    uint64_t k;   /* of truss; 3 by default */
    double min_weight, delta, damping, tolerance, resolution;
};

typedef struct cli_option cli_option;

struct cli_option {
    const char *name;
    const char *value; /* as help shows it, "a|b|c" for a choice; NULL for a flag */
    const char *group; /* its heading in help if every command takes it, else NULL */
    const char *help;
    /* Stores the value, or returns what was expected instead. */
    const char *(*read)(void *field, const char *text, const cli_option *option);
    size_t offset; /* of its field in cli_options */
    uint64_t least, most;
};

/* Ends with a NULL name. */
extern const cli_option cli_option_table[];

/* On wrong usage, returns GrB_INVALID_VALUE with the message in weft_last_error(). Prints nothing. */
GrB_Info cli_parse(cli_options *options, const cli_program *program, int argc, char **argv);

/* Stores the place of `text` in "a|b|c", from 0. False if it is not there. */
bool cli_find_choice(int *place, const char *choices, const char *text);

/* Fails if -o or --plot would write over a file that the command reads, under whatever name. */
GrB_Info cli_check_outputs(const cli_options *options);

/* Whether the option of that name was on the command line. */
bool cli_given(const cli_options *options, const char *name);

/* Whether the command lists the option as its own. */
bool cli_owns(const cli_command *command, const cli_option *option);
bool cli_takes(const cli_command *command, const char *name);

/* The version, the command's help or the program's, as the options ask. */
void cli_print_help(FILE *stream, const cli_options *options);

/* The error of cli_parse and where to find help, on standard error. */
void cli_print_usage_error(const cli_options *options);

#endif
