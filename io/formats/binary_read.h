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
    GrB_Type type;              /* of the values; NULL for chunks that have none */
    uint64_t consumed, entries; /* so far */
    uint64_t count, left;       /* the entries of the present chunk, and those to come */
    bool unread;                /* the present section has yet to be taken as a chunk */
} wf_binary;

typedef struct {
    uint64_t row, col;
    uint64_t value; /* its bytes, and then zeros */
} wf_stored_entry;

/* Fails with GrB_INVALID_VALUE. */
GrB_Info wf_damaged(const char *fault);

/* A wf_byte_source whose context is a wf_binary. */
GrB_Info wf_read_exactly(void *to, size_t size, void *context);

/* Reads a section and, unless it is the matrix, its payload, which it checks. */
GrB_Info wf_next_section(wf_binary *b);

/* Reads the description and the names, of which the second stay NULL if the columns share the rows'. */
GrB_Info wf_read_head(wf_binary *b, weft_names *names[2]);

/* GrB_NO_VALUE if the present section rightly ends the file. */
GrB_Info wf_check_end(wf_binary *b);

/* An entry that is in range; after the last, what wf_check_end says. */
GrB_Info wf_next_in_chunks(wf_stored_entry *entry, wf_binary *b);

#endif
