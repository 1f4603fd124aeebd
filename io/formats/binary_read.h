/* Reading the sections of a .weft file. Each call fails with the cause alone, without the file's name. */
#ifndef WF_BINARY_READ_H
#define WF_BINARY_READ_H

#include "io/formats/binary.h"
#include "io/graph/load.h"

/* The owner frees `payload`. The calls below need only `reader` and `file` to be set. */
typedef struct {
    wf_loading *loading;
    wf_reader *reader;
    wf_file *file;
    wf_description description;
    wf_section section;
    char *payload;
    uint64_t consumed, entries;
} wf_binary;

/* Fails with GrB_INVALID_VALUE. */
GrB_Info wf_damaged(const char *fault);

/* A wf_byte_source whose context is a wf_binary. */
GrB_Info wf_read_exactly(void *to, size_t size, void *context);

/* Reads a section and, unless it is the matrix, its payload, which it checks. */
GrB_Info wf_next_section(wf_binary *b);

/* The number that starts the payload of a section of this kind. */
GrB_Info wf_first_number(const wf_binary *b, wf_section_kind kind, uint64_t *number);

GrB_Info wf_read_description(wf_binary *b);
GrB_Info wf_read_names(wf_binary *b, GrB_Index count, weft_names **names);

#endif
