/* Products within a memory budget, filtered row by row. Include weft.h rather than this part. */
#ifndef WEFT_STREAM_H
#define WEFT_STREAM_H

#include "GraphBLAS.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    uint64_t products;         /* the multiplications, exactly */
    uint64_t max_entries;      /* a bound on the result's entries */
    uint64_t max_bytes;        /* a bound on the bytes that keeping it would take */
    uint64_t expected_entries; /* an estimate, from the patterns of a sample of rows */
    uint64_t expected_bytes;
} weft_product_cost;

/* Costs A B without multiplying. desc may transpose the inputs. */
GrB_Info weft_mxm_cost(weft_product_cost *cost, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B,
                       GrB_Descriptor desc);

typedef enum {
    WEFT_SCALE_NONE,
    WEFT_SCALE_PRODUCT, /* t / (r(i) c(j)) */
    WEFT_SCALE_UNION,   /* t / (r(i) + c(j) - t), as in Jaccard similarity */
    /* t / sqrt(r(i) c(j)) for squared norms, rounded once. It is 1 or -1 if it passes that, or if only the
     * rounding of t could have kept it from that. */
    WEFT_SCALE_COSINE
} weft_scaling;

/* What becomes of each row of a product as it is formed. Entries are dropped by position and by min_count,
 * then scaled, and then dropped by min_value and by top_k. Those three need a built-in type, and compare
 * values as doubles. All zeros does nothing. */
typedef struct {
    bool drop_diagonal;
    weft_scaling scaling;            /* any but NONE makes the values GrB_FP64; x / 0 gives 0 */
    GrB_Vector row_scale, col_scale; /* r and c; a missing entry counts as 0 */
    bool has_min_value;
    double min_value;   /* keeps values >= this */
    uint64_t top_k;     /* keeps the k largest of a row, ties to the smaller column, NaN last; 0 keeps all */
    uint64_t min_count; /* keeps sums of at least this many terms */
    bool upper;         /* keeps the entries (i, j) with i <= j */
} weft_row_filter;

/* Consecutive whole rows of a product, borrowed until the sink returns. Row r of the chunk holds the entries
 * offsets[r] to offsets[r + 1] - 1, in ascending column order; offsets[0] is 0. Rows that no chunk holds
 * are empty. Read indices with weft_chunk_row and weft_chunk_col. */
typedef struct {
    uint64_t nrows, nvals;
    const int64_t *offsets;
    const uint32_t *cols;
    const void *values; /* nvals values of `type` */
    GrB_Type type;
    GrB_Index first_row;
    const GrB_Index *row_ids, *col_ids; /* NULL unless a dimension dwarfs the entries */
    double progress;                    /* the share of the work that is done, with this chunk */
} weft_chunk;

static inline GrB_Index weft_chunk_row(const weft_chunk *chunk, uint64_t r) {
    return chunk->row_ids ? chunk->row_ids[chunk->first_row + r] : chunk->first_row + r;
}

static inline GrB_Index weft_chunk_col(const weft_chunk *chunk, int64_t entry) {
    return chunk->col_ids ? chunk->col_ids[chunk->cols[entry]] : chunk->cols[entry];
}

/* Returns GrB_SUCCESS to go on. Anything else ends the run and is returned to its caller: by convention
 * WEFT_STOP when the sink has seen enough, and an error code when it failed. */
typedef GrB_Info (*weft_chunk_sink)(const weft_chunk *chunk, void *context);
#define WEFT_STOP GrB_NO_VALUE

/* All zeros gives the defaults. */
typedef struct {
    weft_row_filter filter;
    uint64_t memory;     /* the budget in bytes; 0 means weft_get_memory() */
    uint64_t num_chunks; /* cut into this many chunks, or more if the budget demands it; 0 lets Weft choose */
    GrB_Matrix mask;     /* or NULL. It acts before the filter, and the descriptor reads it as for GrB_mxm */
} weft_stream_options;

/* Forms A B in chunks that fit the budget and hands them to the sink, in row order, on the caller's thread.
 * options may be NULL, and desc may transpose the inputs. A budget too small for the largest row is
 * GrB_OUT_OF_MEMORY, before any chunk, with a text that gives the size needed. */
GrB_Info weft_mxm_stream(weft_chunk_sink sink, void *context, GrB_Semiring semiring, GrB_Matrix A,
                         GrB_Matrix B, const weft_stream_options *options, GrB_Descriptor desc);

/* C = the rows that weft_mxm_stream would hand over. Dropped entries are never stored. */
GrB_Info weft_mxm_filter(GrB_Matrix C, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B,
                         const weft_stream_options *options, GrB_Descriptor desc);

#ifdef __cplusplus
}
#endif
#endif
