/* Matrices and vectors on a device, and the primitives that jobs are made of.
 * A wf_gpu_matrix is a plain value: a run or a resident owns its buffers. They never change once it is
 * made, except where a job overwrites the values or bits of an output vector that nothing else shares. */
#ifndef WF_GPU_MATRIX_H
#define WF_GPU_MATRIX_H

#include "backends/gpu/runtime/program.h"

/* Kernels number a matrix's entries in 32 bits. */
#define WF_GPU_MAX_ENTRIES ((int64_t)UINT32_MAX - 1)
#define WF_GPU_MATRIX_BUFFERS 5

/* The sums that the kernel `tally` writes, in its order. */
enum { WF_TALLY_ENTRIES, WF_TALLY_EDGES, WF_TALLY_ADMITTED, WF_TALLY_SUMS };

typedef struct {
    GrB_Type type;
    int64_t nrows, ncols;
    int64_t nvals; /* -1 if a bitmap has not been counted */
    int64_t first; /* a block's first row, in the matrix that it was cut from */
    wf_layout layout;
    bool iso, unsorted;
    union {
        struct {
            wf_buffer *ptr, *col, *val, *bits;
            wf_buffer
                *tally; /* the sums of the kernel `tally`, if the product that made this vector ran it */
        };
        wf_buffer *buffers[WF_GPU_MATRIX_BUFFERS];
    };
    /* From the tally, once it is read: the entries in the rows that this vector names, and the positions that
     * the product's mask admitted. */
    bool has_outlook;
    int64_t edges, admitted;
} wf_gpu_matrix;

/* The length of `val`, unless that is iso. A bitmap or full matrix is kept flat, as one row of all its
 * positions, so whatever serves vectors serves it too. */
static inline int64_t wf_gpu_places(const wf_gpu_matrix *m) {
    return m->layout == WF_CSR ? m->nvals : m->nrows * m->ncols;
}

/* Whether a CSR matrix has every entry, in order, so that the one at (i, j) is number i ncols + j. */
static inline bool wf_gpu_is_complete(wf_gpu_matrix m) {
    return m.layout == WF_CSR && !m.unsorted && m.nvals > 0 && m.nvals / m.ncols == m.nrows;
}

/* Whether two CSR matrices are known to have one pattern. */
static inline bool wf_gpu_same_pattern(wf_gpu_matrix a, wf_gpu_matrix b) {
    return (a.ptr == b.ptr && a.col == b.col) ||
           (wf_gpu_is_complete(a) && wf_gpu_is_complete(b) && a.nrows == b.nrows && a.ncols == b.ncols);
}

/* A bitmap's length in the kernels' 32-bit words. */
static inline uint64_t wf_gpu_words(int64_t n) {
    return 2 * (uint64_t)wf_words((uint64_t)n);
}

#define WF_VALUES(m) WF_BUFFER((m).val), WF_U32(wf_gpu_format((m).type, (m).iso))
#define WF_PATTERN(m) WF_BUFFER((m).ptr), WF_BUFFER((m).col)

/* Releases all that the run took since `mark`, but for m, and gives m. */
static inline wf_gpu_matrix wf_gpu_keep(wf_gpu_run *run, int mark, wf_gpu_matrix m) {
    wf_gpu_release(run, mark, m.buffers, WF_GPU_MATRIX_BUFFERS);
    return m;
}

/* Whether so many entries cost less as a list than passes over a bitmap of n positions do. */
static inline bool wf_gpu_is_little(const wf_gpu_run *run, double work, int64_t n) {
    return n >= run->gpu->tuning.list_length && work * (double)run->gpu->tuning.list_share <= (double)n;
}

/* ---- Arrays ---- */

/* A group's share of n items: whole batches, and so many that the groups can all run at once. */
#define WF_GPU_BATCH 2048 /* as in scan.cl and sort.cl */
static inline int64_t wf_gpu_span(const wf_gpu_run *run, int64_t n) {
    return (n / run->gpu->tuning.resident_groups / WF_GPU_BATCH + 1) * WF_GPU_BATCH;
}

/* Turns n numbers into their n + 1 running sums, in place. */
void wf_gpu_scan(wf_gpu_run *run, wf_buffer *numbers, int64_t n);

/* The number of set bits before each word of a bitmap of n positions, and then their total. */
wf_buffer *wf_gpu_ranks(wf_gpu_run *run, wf_buffer *bits, int64_t n);

/* Sorts 64-bit keys stably on bits [low, high), with their 32-bit tags if *tags is not NULL. Both arrays are
 * overwritten, and may be replaced. */
void wf_gpu_sort(wf_gpu_run *run, wf_buffer **keys, wf_buffer **tags, int64_t n, int low, int high);

/* Sets n values of 1, 2, 4 or 8 bytes to the low bytes of `word`. */
void wf_gpu_fill(wf_gpu_run *run, wf_buffer *array, uint64_t word, size_t size, int64_t n);

/* A function of three bitmaps, where NULL is all ones. Write its table as an expression of these. */
enum { WF_BITS_A = 0xf0, WF_BITS_B = 0xcc, WF_BITS_C = 0xaa };
wf_buffer *wf_gpu_logic(wf_gpu_run *run, int64_t n, int table, wf_buffer *a, wf_buffer *b, wf_buffer *c);

/* The places of m's entries whose values cast to true. */
wf_buffer *wf_gpu_truth(wf_gpu_run *run, wf_gpu_matrix m);

/* ---- Values ---- */

/* The value for place p is val[from[p]], or val[p] without `from`. It exists where `bits` and `from` say. */
typedef struct {
    GrB_Type type;
    bool iso;
    wf_buffer *val, *from, *bits;
    const void *constant; /* for wf_gpu_map only: a value on the host, in place of `val` */
} wf_gpu_operand;

#define WF_OPERAND(x) WF_VALUES(x), WF_BUFFER((x).from), WF_BUFFER((x).bits)
#define WF_NO_OPERAND ((wf_gpu_operand){0})

static inline wf_gpu_operand wf_gpu_operand_of(wf_gpu_matrix m, wf_buffer *from) {
    return (wf_gpu_operand){
        .type = m.type, .iso = m.iso, .val = m.val, .from = from, .bits = from ? NULL : m.bits};
}

/* The number of values to write. An iso result's one value is formed whether or not it has any entry. */
static inline int64_t wf_gpu_places_to_write(wf_gpu_matrix z, wf_buffer **where, wf_gpu_operand *x,
                                             wf_gpu_operand *y) {
    if (!z.iso) return wf_gpu_places(&z);
    *where = x->from = x->bits = y->from = y->bits = NULL;
    return 1;
}

/* Makes z = op(x, y) a link of the chain, if it can be one: on a bitmap or full vector, with built-in types.
 */
bool wf_gpu_chain_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, wf_gpu_operator op,
                      wf_gpu_operand x, wf_gpu_operand y);

/* No operand if there is no constant. */
wf_gpu_operand wf_gpu_constant(wf_gpu_run *run, wf_constant constant);

/* The value 1 of a built-in type, for wf_gpu_with_values. */
wf_gpu_matrix wf_gpu_one(wf_gpu_run *run, GrB_Type type);

/* m's pattern with new, unwritten values. */
wf_gpu_matrix wf_gpu_like(wf_gpu_run *run, wf_gpu_matrix m, GrB_Type type, bool iso);

/* Sets z's values in `where` to y's where those exist, and otherwise to x's, cast. */
void wf_gpu_move(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, wf_gpu_operand x, wf_gpu_operand y);

/* Gives `pattern` the values of `source` at the places in `from`. */
wf_gpu_matrix wf_gpu_with_values(wf_gpu_run *run, wf_gpu_matrix pattern, wf_gpu_matrix source,
                                 wf_buffer *from);

/* The same entries with values of `type`; and with one for each entry. */
wf_gpu_matrix wf_gpu_cast(wf_gpu_run *run, wf_gpu_matrix m, GrB_Type type);
wf_gpu_matrix wf_gpu_valued(wf_gpu_run *run, wf_gpu_matrix m);

/* The same entries in an array of values that the run may overwrite. */
wf_gpu_matrix wf_gpu_own_values(wf_gpu_run *run, wf_gpu_matrix m);

/* Sets z's values in `where` to op(x, y) where both exist. `fills` is NULL, or two constants that stand in.
 */
void wf_gpu_map(wf_gpu_run *run, wf_gpu_matrix z, wf_buffer *where, GrB_BinaryOp op, wf_gpu_operand x,
                wf_gpu_operand y, const wf_gpu_operand *fills);

wf_gpu_matrix wf_gpu_map_unary(wf_gpu_run *run, GrB_UnaryOp op, wf_gpu_matrix m);

/* The indices that an index operator sees: 64-bit arrays, or NULL for the index itself. */
typedef struct {
    wf_buffer *rows, *cols;
    bool vector;
    int64_t width; /* of a flat matrix's rows */
} wf_gpu_labels;

/* op at each of m's entries, cast to `type`. */
wf_gpu_matrix wf_gpu_map_index(wf_gpu_run *run, GrB_Type type, GrB_IndexUnaryOp op, wf_gpu_matrix m,
                               wf_gpu_labels labels, wf_constant thunk);

/* The vector of the sums of a CSR matrix's rows, and the 1 by 1 sum of any matrix. */
wf_gpu_matrix wf_gpu_reduce_rows(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix m);
wf_gpu_matrix wf_gpu_reduce_all(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix m);

/* ---- Patterns. Two operands are both sorted CSR, or both a bitmap or full. ---- */

/* Room for a matrix's columns. More than WF_GPU_MAX_ENTRIES are a lack of memory, so that a job is split. */
wf_buffer *wf_gpu_new_columns(wf_gpu_run *run, int64_t nvals);

/* A vector with no entries and no values. */
wf_gpu_matrix wf_gpu_new_bitmap(wf_gpu_run *run, GrB_Type type, int64_t n);

/* As a bitmap or full, which is flat; and as CSR. */
wf_gpu_matrix wf_gpu_as_dense(wf_gpu_run *run, wf_gpu_matrix m);
wf_gpu_matrix wf_gpu_as_csr(wf_gpu_run *run, wf_gpu_matrix m);

/* The entries at the marked places, which all hold entries. */
wf_gpu_matrix wf_gpu_marked(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *marks);

/* The entries of a CSR matrix that `other` also has, or with `complement` lacks. */
wf_gpu_matrix wf_gpu_within(wf_gpu_run *run, wf_gpu_matrix m, wf_gpu_matrix other, bool complement);

/* The number of the first multiplication of each of A's entries, and then their total. */
wf_buffer *wf_gpu_count_work(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix B);

/* These give a CSR matrix with sorted rows: m itself; its transpose; or a square m with each index i renamed
 * labels[i], and only the entries whose byte in `kept` is true, unless that is NULL. */
wf_gpu_matrix wf_gpu_sorted(wf_gpu_run *run, wf_gpu_matrix m);
wf_gpu_matrix wf_gpu_transpose_by_sorting(wf_gpu_run *run, wf_gpu_matrix m);
wf_gpu_matrix wf_gpu_relabel(wf_gpu_run *run, wf_gpu_matrix m, wf_buffer *labels, wf_buffer *kept);

/* The bits that the indices below n need. */
static inline int wf_gpu_index_bits(int64_t n) {
    return n <= 1 ? 0 : 64 - __builtin_clzll((uint64_t)n - 1);
}

/* The pattern of `nvals` sorted keys, each a row above the bits of a column. */
wf_gpu_matrix wf_gpu_pattern_of_keys(wf_gpu_run *run, wf_buffer *keys, int64_t nrows, int64_t ncols,
                                     int64_t nvals);

/* The union, with values of `type`: op(a, b) where both exist, or b if op is NULL. */
wf_gpu_matrix wf_gpu_union(wf_gpu_run *run, GrB_Type type, GrB_BinaryOp op, wf_gpu_matrix a, wf_gpu_matrix b,
                           const wf_gpu_operand *fills);
wf_gpu_matrix wf_gpu_intersection(wf_gpu_run *run, GrB_BinaryOp op, wf_gpu_matrix a, wf_gpu_matrix b);

#endif
