#include "cli/common/report.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static GrB_Info out_of_memory(void) {
    return weft_fail(GrB_OUT_OF_MEMORY, "out of memory for the summary");
}

GrB_Info cli_report_open(cli_report *report) {
    *report = (cli_report){.object = json_object()};
    report->lines = open_memstream(&report->text, &report->size);
    return report->object && report->lines ? GrB_SUCCESS : out_of_memory();
}

void cli_report_close(cli_report *report) {
    if (report->lines) fclose(report->lines);
    free(report->text);
    json_decref(report->object);
    *report = (cli_report){0};
}

void cli_say(cli_report *report, const char *label, const char *format, ...) {
    char *line;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    if (length < 0) {
        report->failed = true;
        return;
    }
    fprintf(report->lines, "%-12s ", label);
    cli_print_text(report->lines, line, length);
    fputc('\n', report->lines);
    free(line);
}

void cli_put(cli_report *report, const char *key, json_t *value) {
    if (json_object_set_new(report->object, key, value) != 0) report->failed = true;
}

void cli_append(cli_report *report, const char *key, json_t *value) {
    if (!json_object_get(report->object, key)) cli_put(report, key, json_array());
    if (json_array_append_new(json_object_get(report->object, key), value) != 0) report->failed = true;
}

void cli_say_count(cli_report *report, const char *key, uint64_t count) {
    cli_put(report, key, cli_json_count(count));
    cli_say(report, key, "%s", cli_count(count).text);
}

json_t *cli_json_count(uint64_t count) {
    return count <= INT64_MAX ? json_integer((json_int_t)count) : json_real((double)count);
}

json_t *cli_json_real(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *cli_json_text(const char *text) {
    char *copy = strdup(text);
    if (!copy) return NULL;
    for (char *next = copy; *next; next += cli_character_length(next))
        if (!cli_character_length(next)) *next = '?';
    json_t *string = json_string(copy);
    free(copy);
    return string;
}

json_t *cli_json_name(const weft_names *names, GrB_Index index) {
    char buffer[WEFT_NUMBER_SIZE];
    if (!names) return cli_json_count(index);
    /* An id that JSON's integers cannot hold stays exact as a string. */
    if (weft_names_are_labels(names) || weft_names_id(names, index) > INT64_MAX)
        return cli_json_text(weft_names_get(names, index, buffer));
    return cli_json_count(weft_names_id(names, index));
}

GrB_Info cli_report_text(const char **text, cli_report *report, bool json) {
    if (json) {
        rewind(report->lines);
        if (json_dumpf(report->object, report->lines, 0) != 0) report->failed = true;
        fputc('\n', report->lines);
    }
    fputc('\0', report->lines);
    if (fflush(report->lines) != 0 || ferror(report->lines) || report->failed) return out_of_memory();
    *text = report->text;
    return GrB_SUCCESS;
}
