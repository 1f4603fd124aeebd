/* A counting product with no mask, whose terms crowd into a few columns. Those become bit rows, which a team
 * adds up 1,024 columns at a time, and the other columns go by SpGEMM. */
#include "backends/gpu/product.h"

#define COLUMNS (32 * WF_TEAM_LANES)
#define SAMPLES 512
#define RAREST 32     /* a column gets a bit only if over one sampled row in this many has it */
#define WIDEST 8      /* columns for each of A's entries; a sample passes over them all */
#define TERM_COST 16  /* in words read, over SpGEMM's three passes */
#define SPLIT_COST 16 /* of an entry of B */
#define MERGE_COST 24 /* of an entry of the product */

/* The heaviest columns: all above `weight`, and `ties` of those that have it. */
typedef struct {
    uint32_t weight, ties;
    int64_t count;
    double terms, other_terms; /* that the product has in them, and elsewhere */
} crowd;

static crowd find_crowd(wf_gpu_run *run, wf_buffer *weights, wf_gpu_matrix A, wf_gpu_matrix B) {
    uint32_t with_weight[SAMPLES + 1] = {0};
    wf_buffer *tally = wf_gpu_zeros(run, SAMPLES + 1, sizeof *with_weight);
    WF_TEAMS(run, NULL, "weigh_columns", SAMPLES, WF_U64(SAMPLES), WF_U64(A.nvals), WF_BUFFER(A.col),
             WF_PATTERN(B), WF_BUFFER(weights));
    WF_THREADS(run, NULL, "tally_weights", B.ncols, WF_U64(B.ncols), WF_BUFFER(weights), WF_BUFFER(tally));
    wf_gpu_download(run, with_weight, tally, SAMPLES + 1, sizeof *with_weight);
    crowd c = {0};
    for (uint32_t weight = SAMPLES; weight > 0; weight--) {
        uint32_t room = weight > SAMPLES / RAREST ? (uint32_t)(COLUMNS - c.count) : 0;
        uint32_t taken = with_weight[weight] < room ? with_weight[weight] : room;
        double terms = (double)weight * (double)A.nvals / SAMPLES;
        if (taken) {
            c.weight = weight;
            c.ties = taken;
        }
        c.count += taken;
        c.terms += terms * taken;
        c.other_terms += terms * (with_weight[weight] - taken);
    }
    return c;
}

/* Entries are bounded by terms and by places, and the bound stands in for their number. */
static double most_entries(double terms, int64_t rows, int64_t columns) {
    double places = (double)rows * (double)columns;
    return terms < places ? terms : places;
}

static bool repays(crowd c, wf_gpu_matrix A, wf_gpu_matrix B) {
    double words = WF_TEAM_LANES * (double)(2 * (A.nvals + A.nrows) + B.nrows);
    double entries =
        most_entries(c.terms, A.nrows, c.count) + most_entries(c.other_terms, A.nrows, B.ncols - c.count);
    return TERM_COST * c.terms > words + SPLIT_COST * (double)B.nvals + MERGE_COST * entries;
}

/* The crowd's columns, as the pattern of a vector. */
static wf_gpu_matrix mark_crowd(wf_gpu_run *run, crowd c, wf_buffer *weights, int64_t n) {
    wf_gpu_matrix marks = wf_gpu_new_bitmap(run, GrB_BOOL, n);
    wf_buffer *tied = wf_gpu_zeros(run, 1, sizeof(uint32_t));
    WF_THREADS(run, NULL, "mark_heaviest", n, WF_U64(n), WF_BUFFER(weights), WF_U32(c.weight), WF_U32(c.ties),
               WF_BUFFER(tied), WF_BUFFER(marks.bits));
    marks.nvals = c.count;
    marks.iso = true;
    return marks;
}

/* Fills `bits` with B's entries in the marked columns, and gives the others. */
static wf_gpu_matrix split(wf_gpu_run *run, wf_buffer *bits, wf_gpu_matrix B, wf_gpu_matrix marks) {
    int mark = run->held_count;
    wf_buffer *ranks = wf_gpu_ranks(run, marks.bits, B.ncols);
    wf_buffer *others = wf_gpu_new(run, wf_gpu_words(B.nvals), sizeof(uint32_t));
    WF_TEAMS(run, NULL, "split_columns", wf_gpu_words(B.nvals), WF_U64(B.nvals), WF_U64(B.nrows),
             WF_PATTERN(B), WF_BUFFER(marks.bits), WF_BUFFER(ranks), WF_BUFFER(bits), WF_BUFFER(others));
    return wf_gpu_keep(run, mark, wf_gpu_marked(run, B, others));
}

static wf_gpu_matrix add_bit_rows(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B,
                                  wf_buffer *bits, wf_buffer *columns) {
    wf_gpu_matrix C = {.nrows = A.nrows, .ncols = B.ncols, .layout = WF_CSR};
    C.ptr = wf_gpu_new(run, A.nrows + 1, sizeof(int64_t));
    WF_TEAMS(run, NULL, "count_crowded", A.nrows, WF_U64(A.nrows), WF_PATTERN(A), WF_BUFFER(bits),
             WF_BUFFER(C.ptr));
    wf_gpu_scan(run, C.ptr, A.nrows);
    C.nvals = (int64_t)wf_gpu_read(run, C.ptr, A.nrows);
    C.col = wf_gpu_new_columns(run, C.nvals);
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    C = wf_gpu_product_values(run, &product, C, A, B, false);
    WF_TEAMS(run, &product.program, "sum_crowded", A.nrows, WF_U64(A.nrows), WF_PATTERN(A), WF_BUFFER(bits),
             WF_BUFFER(columns), WF_FACTORS(&product, A, B), WF_PATTERN(C), WF_BUFFER(C.val));
    return C;
}

/* Gives a matrix with no `ptr` if bit rows would not repay, or have no room. */
static wf_gpu_matrix multiply(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B) {
    wf_buffer *weights = wf_gpu_zeros(run, B.ncols, sizeof(uint32_t));
    crowd c = find_crowd(run, weights, A, B);
    wf_buffer *bits = repays(c, A, B) ? wf_gpu_zeros_if_room(run, B.nrows, COLUMNS / 8) : NULL;
    if (!bits) return (wf_gpu_matrix){0};
    wf_gpu_matrix marks = mark_crowd(run, c, weights, B.ncols), rest = split(run, bits, B, marks);
    wf_gpu_matrix C = add_bit_rows(run, job, A, B, bits, wf_gpu_as_csr(run, marks).col);
    wf_gpu_drop(run, bits);
    if (rest.nvals > 0)
        C = wf_gpu_union(run, C.type, NULL, wf_gpu_multiply_outside(run, job, (wf_gpu_matrix){0}, A, rest), C,
                         NULL);
    C.first = A.first;
    return C;
}

bool wf_gpu_count_crowded(wf_gpu_run *run, wf_gpu_matrix *T, const wf_job *job, wf_gpu_matrix A,
                          wf_gpu_matrix B) {
    if (!wf_gpu_ok(run) || !wf_gpu_counts(job->product.semiring, A.iso, B.iso)) return false;
    if (A.nvals < SAMPLES || B.nvals == 0 || B.ncols > WIDEST * A.nvals) return false;
    int mark = run->held_count;
    *T = multiply(run, job, A, B);
    /* The two parts and their union take more room than SpGEMM alone, which may yet fit. */
    if (run->info == GrB_OUT_OF_MEMORY) {
        run->info = GrB_SUCCESS;
        *T = (wf_gpu_matrix){0};
    }
    if (T->ptr) run->kernel = "spgemm with bit rows";
    wf_gpu_keep(run, mark, *T);
    return T->ptr;
}
