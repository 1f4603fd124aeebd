/* Compares the runs of each row, and prints the tables. */
#include "bench/driver/bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Contenders stop PageRank at different points within its tolerance, and GAP sums in single precision. */
#define ESTIMATE_TOLERANCE 0.02

/* Contenders add in different orders, some in single precision. */
#define CHECKSUM_TOLERANCE 1e-5

const char *string_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double number_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static bool is_weft(const json_t *run) {
    return strcmp(string_at(run, "family"), "Weft") == 0;
}

static bool was_timed(const json_t *run) {
    return number_at(run, "seconds") > 0;
}

/* ---- Judging ---- */

/* Records the keys that both runs have, and the first difference among them. */
static void compare(json_t *row, const json_t *a, const json_t *b, const char *group, double tolerance) {
    const char *key;
    json_t *mine;
    json_object_foreach(json_object_get(a, group), key, mine) {
        const json_t *theirs = json_object_get(json_object_get(b, group), key);
        if (!theirs || json_object_get(row, "difference")) continue;
        double x = json_number_value(mine), y = json_number_value(theirs);
        bool agree = json_is_number(mine) && json_is_number(theirs) && fabs(x - y) <= tolerance * fabs(x);
        json_object_set_new(row, "agree", json_boolean(agree));
        if (!agree)
            json_object_set_new(row, "difference",
                                json_sprintf("%s is %.17g for %s and %.17g for %s", key, x,
                                             string_at(a, "contender"), y, string_at(b, "contender")));
    }
}

/* Each family of peers is represented by its fastest run. */
static json_t *ratios_for(const json_t *ours, const json_t *runs) {
    json_t *ratios = json_object(), *run;
    size_t k;
    json_array_foreach(runs, k, run) {
        if (is_weft(run) || !was_timed(run)) continue;
        const char *family = string_at(run, "family");
        double ratio = number_at(run, "seconds") / number_at(ours, "seconds");
        if (!json_object_get(ratios, family) || ratio < number_at(ratios, family))
            json_object_set_new(ratios, family, json_real(ratio));
    }
    return ratios;
}

void judge_row(json_t *row) {
    const json_t *runs = json_object_get(row, "runs");
    json_t *run;
    size_t k;
    json_object_set_new(row, "agree", json_null());
    json_array_foreach(runs, k, run) {
        if (!was_timed(run)) continue;
        if (is_weft(run)) json_object_set_new(run, "ratios", ratios_for(run, runs));
        for (size_t earlier = 0; earlier < k; earlier++) {
            const json_t *other = json_array_get(runs, earlier);
            if (!was_timed(other)) continue;
            compare(row, other, run, "answers", 0);
            compare(row, other, run, "checksums", CHECKSUM_TOLERANCE);
            compare(row, other, run, "estimates", ESTIMATE_TOLERANCE);
        }
    }
}

int status_of(const json_t *rows) {
    int status = EXIT_SUCCESS;
    json_t *row, *run;
    size_t r, k;
    json_array_foreach(rows, r, row) {
        if (json_is_false(json_object_get(row, "agree"))) return EXIT_DISAGREEMENT;
        json_array_foreach(json_object_get(row, "runs"), k, run) {
            if (json_object_get(run, "error")) status = EXIT_FAILURE;
        }
    }
    return status;
}

/* ---- Printing ---- */

static const char *duration(const json_t *run, const char *key) {
    double seconds = number_at(run, key);
    if (!json_object_get(run, key)) return "";
    /* From 999.5 on, three digits would print as 1e+03. */
    if (seconds >= 0.9995) return text_of("%.2f s", seconds);
    if (seconds >= 0.9995e-3) return text_of("%.3g ms", seconds * 1e3);
    return text_of("%.3g us", seconds * 1e6);
}

static const char *ratios_text(const json_t *run) {
    const char *text = "", *family;
    json_t *ratio;
    json_object_foreach(json_object_get(run, "ratios"), family, ratio) {
        text = text_of("%s  %.2fx %s", text, json_number_value(ratio), family);
    }
    return text;
}

static void print_run(const json_t *run) {
    printf("  %-22s", string_at(run, "contender"));
    if (!was_timed(run)) {
        const char *skipped = string_at(run, "skipped");
        printf(" %s: %s\n", *skipped ? "skipped" : "FAILED", *skipped ? skipped : string_at(run, "error"));
        return;
    }
    printf("%10s%7zu%10s%10s%7.0f MB%s", duration(run, "seconds"),
           json_array_size(json_object_get(run, "trials")), duration(run, "first_seconds"),
           duration(run, "prepare_seconds"), number_at(run, "peak_bytes") / 1e6, ratios_text(run));
    if (number_at(run, "bytes_per_second") > 0)
        printf("  reads %.1f GB/s", number_at(run, "bytes_per_second") / 1e9);
    if (json_object_get(run, "gain")) printf("  gain %.2f", number_at(run, "gain"));
    if (json_object_get(run, "copies_gain")) printf(" (copies %.2f)", number_at(run, "copies_gain"));
    printf(*string_at(run, "note") ? "  (%s)\n" : "%s\n", string_at(run, "note"));
}

static void print_title(const json_t *row) {
    printf("\n%s", string_at(row, "job"));
    if (*string_at(row, "input"))
        printf(" on %s (%.0f rows, %.0f entries)", string_at(row, "input"), number_at(row, "rows"),
               number_at(row, "entries"));
    printf(", %.0f thread%s\n", number_at(row, "threads"), number_at(row, "threads") == 1 ? "" : "s");
}

static void print_verdict(const json_t *row) {
    const json_t *agree = json_object_get(row, "agree");
    const json_t *first = json_array_get(json_object_get(row, "runs"), 0);
    const char *const groups[] = {"answers", "checksums", "estimates"}, *answers = "", *key;
    json_t *value;
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        json_object_foreach(json_object_get(first, groups[g]), key, value) {
            answers = text_of("%s%s %s %.15g", answers, *answers ? "," : "", key, json_number_value(value));
        }
    }
    if (json_is_false(agree))
        printf("  ANSWERS DIFFER: %s\n", string_at(row, "difference"));
    else if (*answers)
        printf("  %s:%s\n", json_is_true(agree) ? "answers agree" : "not compared", answers);
}

static void print_whole(const json_t *row) {
    json_t *run;
    size_t k;
    print_title(row);
    printf("  %-22s%10s%7s%10s%10s%10s\n", "", "median", "trials", "first", "prepare", "peak");
    json_array_foreach(json_object_get(row, "runs"), k, run) {
        print_run(run);
    }
    print_verdict(row);
}

static bool continues_table(const json_t *row, const json_t *head) {
    return strcmp(string_at(row, "job"), string_at(head, "job")) == 0 &&
           strcmp(string_at(row, "part"), string_at(head, "part")) != 0;
}

static void print_summary(const json_t *ratios) {
    double logarithms = 0, least = INFINITY;
    json_t *ratio;
    size_t k;
    json_array_foreach(ratios, k, ratio) {
        logarithms += log(json_number_value(ratio));
        least = fmin(least, json_number_value(ratio));
    }
    printf("  geometric mean %.2fx, median %.2fx, lowest %.2fx\n",
           exp(logarithms / (double)json_array_size(ratios)), median_of(ratios), least);
}

/* A table with a line for each part of a job and a column for each run. The ratio is of the first run. */
static size_t print_parts(const json_t *rows, size_t start) {
    const json_t *head = json_array_get(rows, start);
    json_t *run;
    size_t k, end = start, agreed = 0;
    json_t *ratios = json_array();
    print_title(head);
    printf("  %-30s", "");
    json_array_foreach(json_object_get(head, "runs"), k, run) {
        printf("%20s", string_at(run, "contender"));
    }
    puts("   ratio");
    for (const json_t *row = head; *string_at(row, "part"); row = json_array_get(rows, ++end)) {
        if (end > start && !continues_table(row, head)) break;
        const json_t *runs = json_object_get(row, "runs");
        printf("  %-30s", string_at(row, "part"));
        json_array_foreach(runs, k, run) {
            printf("%20s", duration(run, "seconds"));
        }
        double ratio = number_at(json_object_get(json_array_get(runs, 0), "ratios"), "SuiteSparse");
        if (ratio > 0) {
            printf("%7.2fx", ratio);
            json_array_append_new(ratios, json_real(ratio));
        }
        putchar('\n');
        agreed += json_is_true(json_object_get(row, "agree"));
        if (json_is_false(json_object_get(row, "agree"))) print_verdict(row);
    }
    if (json_array_size(ratios)) print_summary(ratios);
    json_decref(ratios);
    printf("  answers agree in %zu of %zu rows\n", agreed, end - start);
    return end;
}

void print_rows(const json_t *rows) {
    for (size_t r = 0; r < json_array_size(rows);) {
        if (*string_at(json_array_get(rows, r), "part"))
            r = print_parts(rows, r);
        else
            print_whole(json_array_get(rows, r++));
    }
}

void print_machine(const json_t *machine) {
    printf("%s, %.0f cores, %.1f GB. A ratio is a peer's best median time over Weft's.\n",
           string_at(machine, "processor"), number_at(machine, "cores"),
           number_at(machine, "memory_bytes") / 1e9);
}
