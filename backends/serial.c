#include "backends/serial.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/reindex.h"
#include "matrix/symmetry.h"
#include "matrix/tuples.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The serialized format is little-endian, and is copied as it lies in memory"
#endif

#define MAGIC "WEFT-GrB"
enum { FORMAT_VERSION = 1 };

typedef wf_serial_header header;

uint64_t wf_serial_measure(uint64_t bytes[ARRAYS], const header *h) {
    uint64_t rows = h->flags & ROW_IDS ? h->row_id_count : h->nrows;
    uint64_t counts[ARRAYS] = {h->row_id_count, h->col_id_count, rows + 1, h->nvals,
                               h->flags & ISO ? 1 : h->nvals};
    uint64_t sizes[ARRAYS] = {8, 8, 8, 4, h->type_size};
    uint64_t total = sizeof *h + sizeof(uint64_t);
    for (int k = 0; k < ARRAYS; k++)
        if (__builtin_mul_overflow(counts[k], sizes[k], &bytes[k]) ||
            __builtin_add_overflow(total, bytes[k], &total))
            return UINT64_MAX;
    return total;
}

static void list_arrays(void *arrays[ARRAYS], const wf_store *s) {
    void *listed[ARRAYS] = {s->row_ids, s->col_ids, s->ptr, s->col, s->val};
    memcpy(arrays, listed, sizeof listed);
}

static uint64_t checksum(const header *h, const wf_store *s) {
    void *arrays[ARRAYS];
    uint64_t bytes[ARRAYS] = {0};
    list_arrays(arrays, s);
    wf_serial_measure(bytes, h);
    XXH64_state_t state;
    XXH64_reset(&state, 0);
    XXH64_update(&state, h, sizeof *h);
    for (int k = 0; k < ARRAYS; k++)
        if (bytes[k]) XXH64_update(&state, arrays[k], bytes[k]);
    return XXH64_digest(&state);
}

/* ---- Writing ---- */

static header describe(const wf_store *s) {
    wf_symmetry symmetry = s->symmetry;
    header h = {.version = FORMAT_VERSION,
                .type_code = s->type->code,
                .type_size = (uint32_t)s->type->size,
                .nrows = s->nrows,
                .ncols = s->ncols,
                .nvals = s->nvals,
                .row_id_count = s->row_ids ? s->row_id_count : 0,
                .col_id_count = s->col_ids ? s->col_id_count : 0};
    memcpy(h.magic, MAGIC, sizeof h.magic);
    h.flags = (s->iso && s->nvals > 0 ? ISO : 0) | (s->row_ids ? ROW_IDS : 0) | (s->col_ids ? COL_IDS : 0);
    if (symmetry >= WF_SYMMETRIC_PATTERN)
        h.flags |= SYMMETRIC_PATTERN | (symmetry == WF_SYMMETRIC ? SYMMETRIC_VALUES : 0);
    return h;
}

uint64_t wf_serial_size(const wf_store *sorted) {
    header h = describe(sorted);
    uint64_t bytes[ARRAYS];
    return wf_serial_measure(bytes, &h);
}

GrB_Info wf_serial_write(wf_store *store, wf_byte_sink write, void *context) {
    GrB_Info info;
    wf_store *s = NULL;
    void *arrays[ARRAYS];
    uint64_t bytes[ARRAYS] = {0};
    WEFT_TRY(wf_store_as_sorted(&s, store));
    header h = describe(s);
    wf_serial_measure(bytes, &h);
    list_arrays(arrays, s);
    WEFT_TRY(write(&h, sizeof h, context));
    for (int k = 0; k < ARRAYS; k++)
        if (bytes[k]) WEFT_TRY(write(arrays[k], bytes[k], context));
    uint64_t sum = checksum(&h, s);
    WEFT_TRY(write(&sum, sizeof sum, context));
done:
    wf_store_release(s);
    return info;
}

/* ---- Reading. A checksum shows accidents only, so the structure is checked as well. ---- */

static GrB_Info damaged(const char *why) {
    weft_fail(GrB_INVALID_OBJECT, "the serialized matrix is damaged: %s", why);
    return GrB_INVALID_OBJECT;
}

GrB_Info wf_serial_check_header(const header *h) {
    if (memcmp(h->magic, MAGIC, sizeof h->magic) != 0)
        return weft_fail(GrB_INVALID_OBJECT, "the bytes are not a matrix that Weft serialized");
    if (h->version != FORMAT_VERSION)
        return weft_fail(GrB_INVALID_OBJECT,
                         "the matrix has format version %" PRIu32 ", and this Weft reads version %d",
                         h->version, FORMAT_VERSION);
    if (h->flags & ~KNOWN_FLAGS) return damaged("it has an unknown flag");
    GrB_Type builtin = wf_type_of_code(h->type_code);
    bool users = h->type_code == GrB_UDT_CODE && h->type_size > 0 && h->type_size <= WF_MAX_TYPE_SIZE;
    if (builtin ? h->type_size != builtin->size : !users) return damaged("its type is unknown");
    if (h->nrows > GxB_INDEX_MAX || h->ncols > GxB_INDEX_MAX) return damaged("a dimension is past 2^60");
    if (h->row_id_count > (h->flags & ROW_IDS ? WF_MAX_PLAIN : 0) ||
        h->col_id_count > (h->flags & COL_IDS ? WF_MAX_PLAIN : 0))
        return damaged("a dictionary has the wrong length");
    if ((!(h->flags & ROW_IDS) && h->nrows > WF_MAX_PLAIN) ||
        (!(h->flags & COL_IDS) && h->ncols > WF_MAX_PLAIN))
        return damaged("a dictionary is missing");
    return GrB_SUCCESS;
}

static GrB_Info choose_type(GrB_Type *type, const header *h) {
    if (!*type) *type = wf_type_of_code(h->type_code);
    if (*type && (*type)->code == h->type_code && (*type)->size == h->type_size) return GrB_SUCCESS;
    if (h->type_code == GrB_UDT_CODE) {
        weft_fail(GrB_DOMAIN_MISMATCH, "the matrix needs a user-defined type of %" PRIu32 " bytes",
                  h->type_size);
    } else {
        weft_fail(GrB_DOMAIN_MISMATCH, "the matrix has the type %s",
                  wf_type_label(wf_type_of_code(h->type_code)));
    }
    return GrB_DOMAIN_MISMATCH;
}

bool wf_is_dictionary(const GrB_Index *ids, int64_t count, GrB_Index length) {
    for (int64_t k = 0; k < count; k++)
        if (ids[k] >= length || (k > 0 && ids[k - 1] >= ids[k])) return false;
    return true;
}

/* What is wrong with the arrays that the others are reached through, or NULL. */
static const char *fault_in_frame(const wf_store *s) {
    if (!wf_is_dictionary(s->row_ids, s->row_id_count, s->nrows) ||
        !wf_is_dictionary(s->col_ids, s->col_id_count, s->ncols))
        return "a dictionary is out of order or out of range";
    int64_t rows = wf_stored_rows(s);
    if (s->ptr[0] != 0 || s->ptr[rows] != s->nvals) return "its offsets do not span its entries";
    for (int64_t r = 0; r < rows; r++)
        if (s->ptr[r] > s->ptr[r + 1]) return "its offsets are out of order";
    return NULL;
}

/* The entries are audited in blocks that stay in the cache from one check to the next. */
enum { AUDIT_BLOCK = 1 << 15 };

typedef struct {
    const header *header;
    const wf_store *store; /* its type is not set yet */
    int64_t blocks;
    bool symmetric;
    uint64_t checksum;
    wf_mirror_sum mirrors;
    _Atomic bool bad_column, bad_truth;
} audit;

/* Descents are counted over all the rows at once, which vectorises; those between rows are then forgiven. */
bool wf_columns_ascend(const wf_store *s, int64_t first, int64_t end) {
    const uint32_t *col = s->col;
    const int64_t begin = s->ptr[first], stop = s->ptr[end], limit = wf_stored_cols(s);
    int64_t faults = 0;
    for (int64_t p = begin + 1; p < stop; p++)
        faults += col[p] <= col[p - 1];
    for (int64_t r = first; r < end; r++) {
        int64_t next = s->ptr[r + 1];
        if (s->ptr[r] == next) continue;
        faults += col[next - 1] >= limit;
        faults -= next < stop && col[next] <= col[next - 1];
    }
    return faults == 0;
}

static bool are_truths(const unsigned char *bytes, int64_t first, int64_t end) {
    unsigned char bits = 0;
    for (int64_t p = first; p < end; p++)
        bits |= bytes[p];
    return bits <= 1;
}

static int64_t count_loops(const wf_store *s, int64_t first, int64_t end) {
    int64_t loops = 0;
    for (int64_t r = first; r < end; r++) {
        GrB_Index i = wf_true_row(s, r);
        int64_t p = s->ptr[r];
        for (int64_t size = s->ptr[r + 1] - p; size > 1; size -= size / 2)
            p += wf_true_col(s, p + size / 2) <= i ? size / 2 : 0;
        loops += p < s->ptr[r + 1] && wf_true_col(s, p) == i;
    }
    return loops;
}

static void audit_block(audit *a, int64_t first, int64_t end) {
    const wf_store *s = a->store;
    const header *h = a->header;
    if (h->type_code == GrB_BOOL_CODE &&
        !are_truths(s->val, s->iso ? 0 : s->ptr[first], s->iso ? 1 : s->ptr[end]))
        a->bad_truth = true;
    if (!wf_columns_ascend(s, first, end))
        a->bad_column = true;
    else if (a->symmetric)
        wf_mirror_sum_add(&a->mirrors, s, first, end);
    else
        a->mirrors.loops += count_loops(s, first, end);
}

/* The checksum cannot be divided, so it is the first task, and the other threads start on the blocks. */
static void audit_task(void *context, int64_t task, int thread) {
    (void)thread;
    audit *a = context;
    const wf_store *s = a->store;
    if (task == 0)
        a->checksum = checksum(a->header, s);
    else
        audit_block(a, wf_split_rows(s->ptr, wf_stored_rows(s), task - 1, a->blocks),
                    wf_split_rows(s->ptr, wf_stored_rows(s), task, a->blocks));
}

/* Checks the arrays as they were read, and gives the store its type and its symmetry. */
static GrB_Info accept_arrays(wf_store *s, int64_t *loops, const header *h, uint64_t sum, GrB_Type type) {
    audit a = {.header = h, .store = s};
    const char *fault = fault_in_frame(s);
    int64_t work = s->nvals + wf_stored_rows(s);
    a.blocks = fault ? 0 : work / WF_MIN(AUDIT_BLOCK, 4 * wf_settings.grain) + 1;
    /* Without keys the mark cannot be checked, and goes unused. */
    a.symmetric = h->flags & SYMMETRIC_PATTERN &&
                  wf_mirror_sum_open(&a.mirrors, h->flags & SYMMETRIC_VALUES && !s->iso ? h->type_size : 0);
    wf_run_tasks(wf_threads_for(work), a.blocks + 1, audit_task, &a);

    if (a.checksum != sum) return damaged("its checksum is wrong");
    /* The type comes next, so that damage to its fields is not taken for the caller's mistake. */
    WF_RETURN_IF_FAILED(choose_type(&type, h));
    s->type = type;
    if (fault) return damaged(fault);
    if (a.bad_column) return damaged("a column is out of order or out of range");
    if (a.bad_truth) return damaged("a truth value is neither 0 nor 1");
    if (a.symmetric && (s->nrows != s->ncols || a.mirrors.balance != 0))
        return damaged("it is marked symmetric, and is not");
    if (a.symmetric) s->symmetry = h->flags & SYMMETRIC_VALUES ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN;
    *loops = a.mirrors.loops;
    return GrB_SUCCESS;
}

static GrB_Info read_arrays(wf_store *s, const header *h, const uint64_t bytes[ARRAYS], wf_byte_source read,
                            void *context) {
    s->nvals = (int64_t)h->nvals;
    s->iso = h->flags & ISO;
    s->row_id_count = (int64_t)h->row_id_count;
    s->col_id_count = (int64_t)h->col_id_count;
    if (h->flags & ROW_IDS) s->row_ids = wf_alloc(bytes[0], 1);
    if (h->flags & COL_IDS) s->col_ids = wf_alloc(bytes[1], 1);
    s->ptr = wf_alloc(bytes[2], 1);
    s->col = wf_alloc(bytes[3], 1);
    s->val = wf_alloc(bytes[4], 1);
    if ((h->flags & ROW_IDS && !s->row_ids) || (h->flags & COL_IDS && !s->col_ids) || !s->ptr || !s->col ||
        !s->val)
        return GrB_OUT_OF_MEMORY;
    void *arrays[ARRAYS];
    list_arrays(arrays, s);
    for (int k = 0; k < ARRAYS; k++)
        if (bytes[k]) WF_RETURN_IF_FAILED(read(arrays[k], bytes[k], context));
    return GrB_SUCCESS;
}

static GrB_Info cut_off(uint64_t size, uint64_t needed) {
    return weft_fail(GrB_INVALID_OBJECT,
                     "the serialized matrix is cut off: it has %" PRIu64 " of %" PRIu64 " bytes", size,
                     needed);
}

GrB_Info wf_serial_read(wf_store **out, int64_t *loops, GrB_Type type, wf_byte_source read, void *context,
                        uint64_t size) {
    header h;
    uint64_t bytes[ARRAYS] = {0};
    if (size < sizeof h) return cut_off(size, sizeof h);
    WF_RETURN_IF_FAILED(read(&h, sizeof h, context));
    WF_RETURN_IF_FAILED(wf_serial_check_header(&h));
    uint64_t total = wf_serial_measure(bytes, &h);
    if (total > INT64_MAX) return damaged("its size overflows");
    if (total > size) return cut_off(size, total);

    GrB_Info info;
    uint64_t sum = 0;
    wf_store *s = wf_store_shell(GrB_UINT8, h.nrows, h.ncols);
    WF_TRY_ALLOC(s);
    WEFT_TRY(read_arrays(s, &h, bytes, read, context));
    WEFT_TRY(read(&sum, sizeof sum, context));
    WEFT_TRY(accept_arrays(s, loops, &h, sum, type));
    if (!wf_store_is_plain(s)) WEFT_TRY(wf_reindex_settle(s));
    *out = wf_store_retain(s);
done:
    wf_store_release(s);
    return info;
}
