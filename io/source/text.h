/* A file as a moving window of whole lines. Whatever the file's encoding and line ends, the window holds
 * ASCII-compatible text in which every line ends in '\n', perhaps after '\r'. */
#ifndef WF_TEXT_H
#define WF_TEXT_H

#include "io/source/file.h"

#include <iconv.h>

/* The longest line of a table or matrix, and of a format that puts a vertex's neighbours on one line. */
#define WF_MAX_LINE ((size_t)16 << 20)
#define WF_MAX_LIST_LINE ((size_t)1 << 30)

/* Formats are recognised from this much text, so that the window's size never matters. */
#define WF_SAMPLE_SIZE ((size_t)1 << 20)

typedef struct {
    wf_file file;
    const char *at, *end; /* the whole lines not yet consumed; WF_TEXT_PADDING bytes follow */
    int64_t line;         /* the number of the line at `at` */
    bool ended;           /* nothing comes after `end` */
    size_t max_line;
    const char *encoding; /* as marked or given; NULL for UTF-8 without a mark */

    char *buffer;
    size_t capacity, window, filled, settled; /* line ends are settled before `settled` */
    int64_t skipped;                          /* the bytes before this part, whose lines are not counted */
    bool converts;
    iconv_t converter;
    char *raw; /* bytes that await conversion */
    size_t raw_size;
} wf_text;

/* Starts on text->file, which is open, with windows of about `window` bytes. `encoding` may be NULL. */
GrB_Info wf_text_start(wf_text *text, const char *encoding, size_t window);
void wf_text_close(wf_text *text);

/* Adds at least one line to those not yet consumed, unless the text has ended. Moves the window. */
GrB_Info wf_text_fill(wf_text *text);

/* Consumes the lines before `to`. */
void wf_text_consume(wf_text *text, const char *to);

/* Consumes empty lines, and those that start with one of `comments`. Then `at` is `end` only at the end. */
GrB_Info wf_text_skip(wf_text *text, const char *comments);

/* The whole lines among the next WF_SAMPLE_SIZE bytes, and at least one if any is left. */
wf_span wf_text_sample(const wf_text *text);

/* The bytes not yet consumed, or -1 if unknown. */
int64_t wf_text_remaining(const wf_text *text);

/* Keeps only one of `parts` shares of the remaining lines, whose size must be known. */
GrB_Info wf_text_divide(wf_text *text, int part, int parts);

int64_t wf_count_lines(const char *begin, const char *end);

/* The number of the line that holds `where`, a place in the window. */
int64_t wf_text_line_of(const wf_text *text, const char *where);

/* GrB_INVALID_VALUE, with the text "NAME:LINE: cause". A NULL `where` means the last line consumed. */
GrB_Info wf_text_fail(wf_text *text, const char *where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts the name and the line before the text of a failure. */
GrB_Info wf_text_place(wf_text *text, const char *where, GrB_Info info);

#endif
