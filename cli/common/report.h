/* The summary of a run, gathered both as readable lines and as a JSON object.
 * Adding to it never fails: a lack of memory is remembered, and comes out of cli_report_text. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include <jansson.h>

#include "cli/common/text.h"
#include "weft.h"

typedef struct {
    json_t *object;
    FILE *lines;
    char *text;
    size_t size;
    bool failed;
} cli_report;

/* The report must not move while it is open. Closing one that is all zeros is harmless. */
GrB_Info cli_report_open(cli_report *report);
void cli_report_close(cli_report *report);

/* A readable line under a short label, which may be empty. */
void cli_say(cli_report *report, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Sets a key of the JSON object, or appends to the array under it. Both take over the value. */
void cli_put(cli_report *report, const char *key, json_t *value);
void cli_append(cli_report *report, const char *key, json_t *value);

/* A count as both a key and a line. */
void cli_say_count(cli_report *report, const char *key, uint64_t count);

json_t *cli_json_count(uint64_t count);  /* a real from 2^63 up */
json_t *cli_json_real(double value);     /* null unless finite */
json_t *cli_json_text(const char *text); /* bytes that are not UTF-8 become '?' */
json_t *cli_json_name(const weft_names *names,
                      GrB_Index index); /* a string for a label, a number for an id */

/* The finished summary in either form, owned by the report. Nothing may be added afterwards. */
GrB_Info cli_report_text(const char **text, cli_report *report, bool json);

#endif
