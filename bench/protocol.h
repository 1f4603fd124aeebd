/* What weft-bench and its workers agree on.
 *
 * A worker is run as `WORKER JOB STEM TRIALS SLOW [VARIANT]`, and writes lines of these forms:
 *   row NAME             starts a measurement; only a job with several needs it
 *   label TEXT           the contender's name and version
 *   note TEXT            how it ran
 *   first SECONDS        the first run, which warms up
 *   prepare SECONDS      work that the trials share
 *   time SECONDS         one trial
 *   cpu SECONDS          its processor time on all threads, from a standard program
 *   alone SECONDS        the same trial on one thread, from Weft's worker with the variant "gain"
 *   copies SECONDS       with the variant "copies", also: one-thread copies of it, run at once on all
 *                        threads. This is their mean time, over their number
 *   peak BYTES           of memory, before the answers are worked out
 *   rate BYTES           a second
 *   answer KEY NUMBER    to be matched exactly
 *   checksum KEY NUMBER  to be matched but for rounding
 *   estimate KEY NUMBER  to be matched roughly
 * If the first run takes over SLOW seconds and does not depend on a source, it is the only trial.
 * WEFT_BENCH_ONLY, unless empty, lists the standard programs or small calls to run, between commas.
 *
 * `weft-bench-weft prepare STEM FORM INPUT SEED` writes an input's files, whose names are STEM and a suffix.
 * A .sg file is GAP's serialized graph, in the machine's byte order: a zero byte, the 64-bit counts of
 * entries and of rows, the 64-bit row offsets and the 32-bit columns. In a .wsg file a 32-bit weight follows
 * each column. Both end with the 64-bit count of columns, which GAP does not read. */
#ifndef BENCH_PROTOCOL_H
#define BENCH_PROTOCOL_H

#include <stdbool.h>

#define EXIT_SKIPPED 77 /* the contender is not installed */

#define SG_HEADER_BYTES 17
#define BETWEENNESS_SOURCES 4
#define PAGERANK_DAMPING 0.85
#define PAGERANK_TOLERANCE 1e-4
#define PAGERANK_MAX_ITERATIONS 1000
#define SINGLE_OPERAND_PERIOD 7 /* in single precision u(j) = 1 + j mod this; in double, 1 + j */

/* The job "similar" compares the first two fifths of the rows with the rest. sparse_peer.py repeats these. */
#define SIMILAR_TOP_K 5
#define SIMILAR_THRESHOLD 0.5

typedef enum {
    FORM_GRAPH,           /* the simple undirected graph */
    FORM_WEIGHTED,        /* that, with whole weights from 1 to 255 */
    FORM_TEXT,            /* that, as an edge list */
    FORM_MATRIX,          /* the input's pattern as a bipartite graph */
    FORM_WEIGHTED_MATRIX, /* that, with whole weights from 1 to 255 */
    FORM_NONE
} input_form;

static inline bool is_bipartite(input_form form) {
    return form == FORM_MATRIX || form == FORM_WEIGHTED_MATRIX;
}

static inline bool is_weighted(input_form form) {
    return form == FORM_WEIGHTED || form == FORM_WEIGHTED_MATRIX;
}

/* The form that the others of its kind are made from. */
static inline input_form base_of(input_form form) {
    return form == FORM_NONE ? form : is_bipartite(form) ? FORM_MATRIX : FORM_GRAPH;
}

static inline const char *weft_suffix(input_form form) {
    static const char *const suffixes[] = {".weft",        ".weighted.weft",        ".el",
                                           ".matrix.weft", ".weighted-matrix.weft", ""};
    return suffixes[form];
}

/* The peers' file is written last, so a form is complete once it exists. */
static inline const char *peer_suffix(input_form form) {
    static const char *const suffixes[] = {".sg", ".wsg", ".el", ".matrix.sg", ".matrix.wsg", ""};
    return suffixes[form];
}

#endif
