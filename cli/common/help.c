/* The text of --help and --version. */
#include <string.h>

#include "cli/common/options.h"
#include "cli/common/text.h"

enum { HELP_COLUMN = 26, LINE_WIDTH = 80 };

/* Continues a line that has reached `column`, breaking it between words. */
static void print_wrapped(FILE *stream, const char *text, int column) {
    int indent = column;
    for (; *text; text += strspn(text, " ")) {
        int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > LINE_WIDTH)
            column = fprintf(stream, "\n%*s", indent, "") - 1;
        column += fprintf(stream, "%s%.*s", column > indent ? " " : "", length, text);
        text += length;
    }
    fputc('\n', stream);
}

static void print_option(FILE *stream, const cli_option *option) {
    const char *name = option->name;
    bool has_letter = strcmp(name, "output") == 0 || strcmp(name, "quiet") == 0 || strcmp(name, "help") == 0;
    int width = has_letter ? fprintf(stream, "  -%c, --%s", *name, name) : fprintf(stream, "  --%s", name);
    if (option->value)
        width += fprintf(stream, strcmp(name, "validate") == 0 ? "[=%s]" : " %s", option->value);
    if (width + 2 > HELP_COLUMN) {
        fputc('\n', stream);
        width = 0;
    }
    fprintf(stream, "%*s", HELP_COLUMN - width, "");
    print_wrapped(stream, option->help, HELP_COLUMN);
}

static void print_shared_options(FILE *stream) {
    const char *group = NULL;
    for (const cli_option *option = cli_option_table; option->name; option++) {
        if (!option->group) continue;
        if (option->group != group) fprintf(stream, "\n%s:\n", option->group);
        group = option->group;
        print_option(stream, option);
    }
}

static void print_examples(FILE *stream, const cli_program *program, const cli_command *command, int most) {
    for (const char *line = command->examples; *line && most-- > 0;) {
        int length = (int)strcspn(line, "\n");
        fprintf(stream, "  %s %s%s%.*s\n", program->name, command->name, length ? " " : "", length, line);
        line += length + (line[length] == '\n');
    }
}

static const char *operands(const cli_command *command) {
    if (command && command->input == CLI_INPUT_NONE) return "";
    return command && command->two_inputs ? " A B" : " INPUT";
}

static void print_command_help(FILE *stream, const cli_program *program, const cli_command *command) {
    fprintf(stream, "Usage: %s %s%s [options]\n\n%s.\n%s\n\nExamples:\n", program->name, command->name,
            operands(command), command->purpose, command->details);
    print_examples(stream, program, command, INT32_MAX);
    if (command->options) fprintf(stream, "\nOptions of %s:\n", command->name);
    for (const cli_option *option = cli_option_table; option->name; option++) {
        cli_option shown = *option;
        if (command->methods && strcmp(option->name, "method") == 0) shown.value = command->methods;
        if (cli_owns(command, option)) print_option(stream, &shown);
    }
    print_shared_options(stream);
}

static void print_program_help(FILE *stream, const cli_program *program) {
    fprintf(stream, "Usage: %s COMMAND INPUT [options]\n\n%s.\n\nCommands:\n", program->name,
            program->purpose);
    for (const cli_command *const *command = program->commands; *command; command++)
        fprintf(stream, "  %-13s%s\n", (*command)->name, (*command)->purpose);
    fputs("\nINPUT is a file (compressed or not), ARCHIVE:MEMBER, - for standard input, or a\n"
          "generator: rmat:SCALE, uniform:SCALE, grid:SIDE or ratings:ROWSxCOLS:DRAWS.\n\nExamples:\n",
          stream);
    for (int i = 0; i < 3 && program->commands[i]; i++)
        print_examples(stream, program, program->commands[i], 1);
    print_shared_options(stream);
    fprintf(stream,
            "\nExit status: 0 success, 1 bad input or a failed run, 2 wrong usage,\n"
            "3 --validate found a difference.\n\n'%s COMMAND --help' shows a command's own options.\n",
            program->name);
}

void cli_print_help(FILE *stream, const cli_options *options) {
    if (!options->help)
        fprintf(stream, "%s %s\n", options->program->name, weft_version());
    else if (options->command)
        print_command_help(stream, options->program, options->command);
    else
        print_program_help(stream, options->program);
}

void cli_print_usage_error(const cli_options *options) {
    const char *program = options->program->name;
    const cli_command *command = options->command;
    cli_print_message(program, "", weft_last_error());
    fprintf(stderr, "Usage: %s %s%s [options]\nTry '%s%s%s --help'.\n", program,
            command ? command->name : "COMMAND", operands(command), program, command ? " " : "",
            command ? command->name : "");
}
