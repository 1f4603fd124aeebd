/* Reads the command line, and says what was wrong with it. */
#include "cli/common/options.h"

#include <ctype.h>
#include <fnmatch.h>
#include <getopt.h>
#include <string.h>

enum { FIRST_OPTION_CODE = 256, POSITIONAL = 1, MAX_WORDS = 5, LONGEST_WORD = 40 };

/* ---- Suggestions ---- */

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps that turn one word into the other. */
static int edit_distance(const char *a, int m, const char *b, int n) {
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            d[i][j] = i + j;
            if (i == 0 || j == 0) continue;
            int replaced = d[i - 1][j - 1] + (tolower((unsigned char)a[i - 1]) != b[j - 1]);
            d[i][j] = smaller(replaced, smaller(d[i - 1][j], d[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

typedef struct {
    const char *typed;
    int distance;
    char best[LONGEST_WORD + 1]; /* empty while nothing is close */
} suggestion;

static void consider(suggestion *s, const char *name, int length) {
    int typed = (int)strcspn(s->typed, "=");
    if (typed > LONGEST_WORD || length > LONGEST_WORD) return;
    int distance = edit_distance(s->typed, typed, name, length), shared = smaller(typed, length);
    /* Close is about one edit in three letters, or one word of at least three letters starting the other. */
    bool close = distance <= (typed + 2) / 3 || (shared >= 3 && strncmp(s->typed, name, shared) == 0);
    if (!close || (*s->best && distance >= s->distance)) return;
    s->distance = distance;
    snprintf(s->best, sizeof s->best, "%.*s", length, name);
}

/* Adds the suggestion to the error text. */
static GrB_Info suggest(const suggestion *s, const char *prefix) {
    if (!*s->best) return GrB_INVALID_VALUE;
    return weft_fail(GrB_INVALID_VALUE, "%s; did you mean '%s%s'?", weft_last_error(), prefix, s->best);
}

static GrB_Info unknown_option(const char *word) {
    suggestion s = {.typed = word + strspn(word, "-")};
    for (const cli_option *option = cli_option_table; option->name; option++)
        consider(&s, option->name, (int)strlen(option->name));
    weft_fail(GrB_INVALID_VALUE, "unknown option '%s'", word);
    return suggest(&s, "--");
}

static GrB_Info bad_value(const cli_option *option, const char *text, const char *expected) {
    suggestion s = {.typed = text};
    for (const char *choice = expected; strchr(expected, '|') && *choice;) {
        size_t length = strcspn(choice, "|");
        consider(&s, choice, (int)length);
        choice += length + (choice[length] == '|');
    }
    weft_fail(GrB_INVALID_VALUE, "--%s takes %s, not '%s'", option->name, expected, text);
    return suggest(&s, "");
}

/* ---- Options ---- */

static const cli_option *find_option(const char *name) {
    const cli_option *option = cli_option_table;
    while (option->name && strcmp(option->name, name) != 0)
        option++;
    return option;
}

bool cli_given(const cli_options *options, const char *name) {
    return options->given[find_option(name) - cli_option_table];
}

bool cli_owns(const cli_command *command, const cli_option *option) {
    for (const char *word = command->options; word && *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (length == strlen(option->name) && strncmp(word, option->name, length) == 0) return true;
        word += length;
    }
    return false;
}

bool cli_takes(const cli_command *command, const char *name) {
    return cli_owns(command, find_option(name));
}

static GrB_Info set_option(cli_options *options, const cli_option *option, const char *text) {
    options->given[option - cli_option_table] = true;
    const char *expected = option->read((char *)options + option->offset, text, option);
    return expected ? bad_value(option, text, expected) : GrB_SUCCESS;
}

static const cli_option *option_of_code(int code) {
    if (code >= FIRST_OPTION_CODE) return &cli_option_table[code - FIRST_OPTION_CODE];
    return find_option(code == 'o' ? "output" : code == 'q' ? "quiet" : "help");
}

static GrB_Info handle_code(cli_options *options, int code, const char *word) {
    if (code == ':') return weft_fail(GrB_INVALID_VALUE, "%s needs a value", word);
    if (code == '?' && optopt >= FIRST_OPTION_CODE)
        return weft_fail(GrB_INVALID_VALUE, "--%s takes no value", option_of_code(optopt)->name);
    if (code == '?') return unknown_option(word);
    return set_option(options, option_of_code(code), optarg);
}

/* Sets the options, and collects the first few other words. */
static GrB_Info scan(cli_options *options, const char *words[MAX_WORDS], int argc, char **argv) {
    struct option known[CLI_MAX_OPTIONS] = {{0}};
    for (int i = 0; cli_option_table[i].name; i++) {
        const cli_option *option = &cli_option_table[i];
        int value = option == find_option("validate") ? optional_argument : required_argument;
        known[i] =
            (struct option){option->name, option->value ? value : no_argument, NULL, FIRST_OPTION_CODE + i};
    }
    int count = 0;
    for (;;) {
        const char *word = argv[optind];
        int code = getopt_long(argc, argv, "-:ho:q", known, NULL);
        if (code == -1) break;
        if (code != POSITIONAL && handle_code(options, code, word) != GrB_SUCCESS) return GrB_INVALID_VALUE;
        if (code == POSITIONAL && count < MAX_WORDS) words[count++] = optarg;
    }
    while (optind < argc && count < MAX_WORDS)
        words[count++] = argv[optind++];
    return GrB_SUCCESS;
}

/* ---- Commands ---- */

static GrB_Info find_command(cli_options *options, const char *name) {
    suggestion s = {.typed = name};
    for (const cli_command *const *command = options->program->commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0) {
            options->command = *command;
            return GrB_SUCCESS;
        }
        consider(&s, (*command)->name, (int)strlen((*command)->name));
    }
    weft_fail(GrB_INVALID_VALUE, "unknown command '%s'", name);
    return suggest(&s, "");
}

static GrB_Info take_operands(cli_options *options, const cli_command *command, const char *const *words) {
    if (command->input != CLI_INPUT_NONE) {
        options->input = *words++;
        if (!options->input)
            return weft_fail(GrB_INVALID_VALUE, "%s needs an input: a file, - or a generator such as rmat:16",
                             command->name);
    }
    if (command->two_inputs) {
        options->second_input = *words++;
        if (!options->second_input) return weft_fail(GrB_INVALID_VALUE, "%s needs two inputs", command->name);
    }
    /* A command that must write also takes the file as its second word. */
    if (*words && !options->output && command->required && strcmp(command->required, "output") == 0 &&
        set_option(options, find_option("output"), *words++) != GrB_SUCCESS)
        return GrB_INVALID_VALUE;
    return *words ? weft_fail(GrB_INVALID_VALUE, "unexpected argument '%s'", *words) : GrB_SUCCESS;
}

/* Whether the file's extension, before any of a compression, matches one of these patterns. */
static bool has_extension(const char *path, const char *patterns) {
    char pattern[160];
    snprintf(pattern, sizeof pattern, "*.@(%s)?(.@(gz|bz2|xz|zst|lz4))", patterns);
    return path && fnmatch(pattern, basename(path), FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

/* The library holds a table or a matrix to its file's name. This does so for a picture and a summary. */
static GrB_Info check_names(const cli_options *options, const cli_command *command) {
    if (has_extension(options->plot, "??|???|????") && !has_extension(options->plot, "svg"))
        return weft_fail(GrB_INVALID_VALUE, "--plot draws SVG, so name the file .svg rather than '%s'",
                         options->plot);
    if (command->input <= CLI_INPUT_PATH &&
        has_extension(options->output, "csv|mtx|npz|weft|parquet|xlsx|xml|yaml|html|pdf|png|svg"))
        return weft_fail(GrB_INVALID_VALUE,
                         "%s writes its summary, so name the file .txt or .json rather than '%s'",
                         command->name, options->output);
    return GrB_SUCCESS;
}

static GrB_Info check_combination(const cli_options *options, const cli_command *command) {
    for (const cli_option *option = cli_option_table; option->name; option++)
        if (options->given[option - cli_option_table] && !option->group && !cli_owns(command, option))
            return weft_fail(GrB_INVALID_VALUE, "%s does not take --%s", command->name, option->name);
    if (command->required && !cli_given(options, command->required))
        return weft_fail(GrB_INVALID_VALUE, "%s needs --%s %s", command->name, command->required,
                         find_option(command->required)->value);
    static const char *const rivals[][2] = {{"header", "no-header"},     {"directed", "undirected"},
                                            {"bipartite", "undirected"}, {"bipartite", "strong"},
                                            {"upper", "top-k"},          {"all", "k"},
                                            {"source", "personalize"},   {"iterations", "max-iterations"},
                                            {"iterations", "resolution"}};
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++)
        if (cli_given(options, rivals[i][0]) && cli_given(options, rivals[i][1]))
            return weft_fail(GrB_INVALID_VALUE, "--%s and --%s contradict each other", rivals[i][0],
                             rivals[i][1]);
    const char *method = options->method_name ? options->method_name : "";
    if (strcmp(method, "leiden") == 0 && options->iterations)
        return weft_fail(GrB_INVALID_VALUE, "--iterations is for --method propagation");
    if (strcmp(method, "propagation") == 0 && cli_given(options, "resolution"))
        return weft_fail(GrB_INVALID_VALUE, "--resolution is for --method leiden");
    if (!options->labels != !options->pattern_labels)
        return weft_fail(GrB_INVALID_VALUE, "--labels and --pattern-labels go together");
    GrB_Info info = cli_check_outputs(options);
    return info == GrB_SUCCESS ? check_names(options, command) : info;
}

GrB_Info cli_parse(cli_options *options, const cli_program *program, int argc, char **argv) {
    *options = (cli_options){.program = program, .trials = 1, .seed = 1, .k = 3, .top = 5};
    const char *words[MAX_WORDS + 1] = {0}, **next = words;
    GrB_Info scanned = scan(options, words, argc, argv);
    if (*next && strcmp(*next, "help") == 0) {
        options->help = true;
        next++;
    }
    if (*next && find_command(options, *next++) != GrB_SUCCESS) return GrB_INVALID_VALUE;
    if (scanned != GrB_SUCCESS || options->help || options->version) return scanned;

    const cli_command *command = options->command;
    if (!command) return weft_fail(GrB_INVALID_VALUE, "no command was given");
    if (take_operands(options, command, next) != GrB_SUCCESS) return GrB_INVALID_VALUE;
    const cli_option *method = find_option("method");
    const char *methods = command->methods ? command->methods : method->value;
    if (options->method_name && cli_owns(command, method) &&
        !cli_find_choice(&options->method, methods, options->method_name))
        return bad_value(method, options->method_name, methods);
    options->json |= command->input <= CLI_INPUT_PATH && has_extension(options->output, "json");
    if (options->list && !options->output && !options->json) options->output = "-";
    return check_combination(options, command);
}
