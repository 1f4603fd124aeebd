/* What the tests of io/ share. They run in a scratch folder, so file names are bare. */
#ifndef TEST_IO_SUPPORT_H
#define TEST_IO_SUPPORT_H

#include "io/source/bytes.h"
#include "weft.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define OK(call)                                                                 \
    do {                                                                         \
        if ((call) != GrB_SUCCESS) fail_msg("%s: %s", #call, weft_last_error()); \
    } while (0)

/* `expected` is the graph as `spell` gives it, or "!" and a part of the error's text. */
typedef struct {
    const char *name, *text, *expected;
    weft_load_options options;
    const char *warning; /* a part of the warnings; NULL if there must be none */
} reading;

#define ROW(file, content, result, ...) \
    { .name = file, .text = content, .expected = result, __VA_ARGS__ }

/* Checks each, whole and cut into tiny pieces for several threads, and tries each option that an error
 * suggests. */
void check_readings(const reading *readings, size_t count);

/* "3x3 a>b=1.5 b>c", in row order. The text lasts until the next call. */
const char *spell(const weft_graph *graph);

/* A hash of the matrix and the names. */
uint64_t fingerprint(const weft_graph *graph);

weft_graph *load(const char *input, weft_load_options options);
weft_graph *parse(const char *text, weft_load_options options);
void expect_graph(const char *input, weft_load_options options, const char *expected);
void expect_error(GrB_Info info, const char *part);

void write_file(const char *path, const void *bytes, size_t size);
wf_bytes read_file(const char *path);
void expect_file(const char *path, const char *text);

/* Checks that the parts of an input together hold the edges of the loaded graph. */
void check_parts(const char *input, weft_load_options options, int parts, bool divided);

uint64_t next_random(uint64_t *state);

int test_numbers(void), test_formats(void), test_tables(void), test_meanings(void), test_documents(void),
    test_packing(void), test_large(void), test_generators(void), test_writers(void), test_binary(void),
    test_streaming(void), test_public_data(void);

#endif
