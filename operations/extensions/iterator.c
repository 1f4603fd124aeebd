/* Iterators. Each walks a sorted store, whose rows are the matrix's lines: its rows, or its columns. */
#include "base/memory.h"
#include "base/sort.h"
#include "operations/call/checks.h"
#include "operations/objects/collection.h"
#include "operations/objects/hints.h"

/* What a struct GB_Iterator_opaque holds. */
typedef struct __attribute__((may_alias)) {
    uintptr_t seal;  /* see is_allocated */
    wf_store *store; /* NULL until attached */
    bool by_column, hypersparse, bitmap;
    GrB_Index line;     /* the store's nrows when exhausted */
    int64_t next_row;   /* the first stored row past `line` */
    int64_t entry, end; /* what is left of the line */
} cursor;

_Static_assert(sizeof(cursor) <= sizeof(struct GB_Iterator_opaque), "a program's own struct has the room");

#define CURSOR(iterator) ((cursor *)(iterator))

static uintptr_t seal_of(const cursor *c) {
    return (uintptr_t)c ^ (uintptr_t)UINT64_C(0x9e3779b97f4a7c15);
}

/* One from GxB_Iterator_new keeps a reference to its store, so later writes do not disturb it. One that a
 * program has declared or copied is never freed, so it borrows the store from the matrix or its caches. */
static bool is_allocated(const cursor *c) {
    return c->seal == seal_of(c);
}

GrB_Info GxB_Iterator_new(GxB_Iterator *iterator) {
    if (!iterator) return WF_CONCLUDE(NULL, wf_handle_check(NULL, "the place for the iterator"));
    *iterator = wf_alloc_zero(1, sizeof **iterator);
    if (*iterator) CURSOR(*iterator)->seal = seal_of(CURSOR(*iterator));
    return WF_CONCLUDE(NULL, *iterator ? GrB_SUCCESS : GrB_OUT_OF_MEMORY);
}

GrB_Info GxB_Iterator_free(GxB_Iterator *iterator) {
    if (!iterator || !*iterator) return GrB_SUCCESS;
    wf_store_release(CURSOR(*iterator)->store);
    *(volatile uintptr_t *)&CURSOR(*iterator)->seal = 0; /* the memory may become a program's own struct */
    wf_free(*iterator);
    *iterator = NULL;
    return GrB_SUCCESS;
}

/* A is the object itself, never its twin: a vector's one row is the column that it has as a matrix. */
static GrB_Info attach(cursor *c, wf_object *A, GxB_Format_Value format, GrB_Descriptor desc) {
    WF_NEED_POINTER(c, "the iterator");
    WF_NEED_HANDLE(A, "the object");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    bool by_column = format == GxB_NO_FORMAT ? wf_is_by_column(A) : format == GxB_BY_COL;
    int layout = 0;
    wf_store *sorted = NULL;
    WF_RETURN_IF_FAILED(wf_observed_layout(&layout, A));
    WF_RETURN_IF_FAILED(wf_pin_sorted(&sorted, A, by_column != A->is_vector));
    wf_store_release(is_allocated(c) ? c->store : sorted);
    *c = (cursor){is_allocated(c) ? c->seal : 0, sorted, by_column, .hypersparse = layout == GxB_HYPERSPARSE,
                  .bitmap = layout == GxB_BITMAP};
    return GrB_SUCCESS;
}

#define DEFINE_ATTACH(name, Kind, format)                                                 \
    GrB_Info name##_attach(GxB_Iterator iterator, Kind A, GrB_Descriptor desc) {          \
        return WF_CONCLUDE(NULL, attach(CURSOR(iterator), (wf_object *)A, format, desc)); \
    }
DEFINE_ATTACH(GxB_rowIterator, GrB_Matrix, GxB_BY_ROW)
DEFINE_ATTACH(GxB_colIterator, GrB_Matrix, GxB_BY_COL)
DEFINE_ATTACH(GxB_Matrix_Iterator, GrB_Matrix, GxB_NO_FORMAT)
DEFINE_ATTACH(GxB_Vector_Iterator, GrB_Vector, GxB_BY_COL)

static bool is_attached(const cursor *c) {
    return c && c->store;
}

static GrB_Info refuse_unattached(void) {
    return weft_fail(GrB_UNINITIALIZED_OBJECT, "the iterator is not attached to a matrix");
}

static bool is_on_entry(const cursor *c) {
    return c && c->entry < c->end;
}

static GrB_Info move(cursor *c, GrB_Index line, int64_t next_row, int64_t entry, int64_t end) {
    c->line = line;
    c->next_row = next_row;
    c->entry = entry;
    c->end = end;
    return entry < end ? GrB_SUCCESS : line < c->store->nrows ? GrB_NO_VALUE : GxB_EXHAUSTED;
}

/* ---- By lines ---- */

static GrB_Info seek_stored(cursor *c, GrB_Index k) {
    if (!is_attached(c)) return refuse_unattached();
    const wf_store *s = c->store;
    if (k >= (GrB_Index)wf_stored_rows(s)) return move(c, s->nrows, wf_stored_rows(s), s->nvals, s->nvals);
    int64_t r = (int64_t)k;
    return move(c, wf_true_row(s, r), r + 1, s->ptr[r], s->ptr[r + 1]);
}

/* The stored row that has entry p, looking from row r on; or the end. */
static GrB_Index row_with_entry(const wf_store *s, int64_t r, int64_t p) {
    int64_t rows = wf_stored_rows(s);
    if (r < rows && s->ptr[r + 1] <= p) r += wf_lower_bound_i64(s->ptr + r + 1, rows - r, p + 1);
    return (GrB_Index)r;
}

static GrB_Info seek_line(cursor *c, GrB_Index line) {
    if (!is_attached(c)) return refuse_unattached();
    const wf_store *s = c->store;
    if (line >= s->nrows) return seek_stored(c, UINT64_MAX);
    int64_t r = s->row_ids ? wf_lower_bound_u64(s->row_ids, s->row_id_count, line) : (int64_t)line;
    if (c->hypersparse) return seek_stored(c, row_with_entry(s, r, s->ptr[r]));
    bool stored = r < wf_stored_rows(s) && wf_true_row(s, r) == line;
    return stored ? seek_stored(c, (GrB_Index)r) : move(c, line, r, 0, 0);
}

static GrB_Info next_line(cursor *c) {
    if (!is_attached(c)) return refuse_unattached();
    if (!c->hypersparse) return seek_line(c, c->line + 1);
    return seek_stored(c, row_with_entry(c->store, c->next_row, c->store->ptr[c->next_row]));
}

static GrB_Info next_in_line(cursor *c) {
    if (!is_attached(c)) return refuse_unattached();
    c->entry += is_on_entry(c);
    return is_on_entry(c) ? GrB_SUCCESS : GrB_NO_VALUE;
}

static GrB_Index index_in_line(const cursor *c) {
    return is_on_entry(c) ? wf_true_col(c->store, c->entry) : 0;
}

/* A matrix that is not hypersparse has every line, whichever of them its store lists. */
#define DEFINE_BY_LINES(name, Line, Across)                                                                  \
    GrB_Index name##_kount(GxB_Iterator iterator) {                                                          \
        const cursor *c = CURSOR(iterator);                                                                  \
        return !is_attached(c) ? 0 : c->hypersparse ? (GrB_Index)wf_stored_rows(c->store) : c->store->nrows; \
    }                                                                                                        \
    GrB_Info name##_kseek(GxB_Iterator iterator, GrB_Index k) {                                              \
        cursor *c = CURSOR(iterator);                                                                        \
        return c && c->hypersparse ? seek_stored(c, k) : seek_line(c, k);                                    \
    }                                                                                                        \
    GrB_Info name##_seek##Line(GxB_Iterator iterator, GrB_Index line) {                                      \
        return seek_line(CURSOR(iterator), line);                                                            \
    }                                                                                                        \
    GrB_Info name##_next##Line(GxB_Iterator iterator) {                                                      \
        return next_line(CURSOR(iterator));                                                                  \
    }                                                                                                        \
    GrB_Info name##_next##Across(GxB_Iterator iterator) {                                                    \
        return next_in_line(CURSOR(iterator));                                                               \
    }                                                                                                        \
    GrB_Index name##_get##Line##Index(GxB_Iterator iterator) {                                               \
        return iterator ? CURSOR(iterator)->line : 0;                                                        \
    }                                                                                                        \
    GrB_Index name##_get##Across##Index(GxB_Iterator iterator) {                                             \
        return index_in_line(CURSOR(iterator));                                                              \
    }
DEFINE_BY_LINES(GxB_rowIterator, Row, Col)
DEFINE_BY_LINES(GxB_colIterator, Col, Row)

/* ---- By entries ---- */

static GrB_Info seek_entry(cursor *c, int64_t from_row, GrB_Index p) {
    if (p >= (GrB_Index)c->store->nvals) return seek_stored(c, UINT64_MAX);
    seek_stored(c, row_with_entry(c->store, from_row, (int64_t)p));
    c->entry = (int64_t)p;
    return GrB_SUCCESS;
}

static GrB_Info next_entry(cursor *c) {
    if (!is_attached(c)) return refuse_unattached();
    c->entry += is_on_entry(c);
    return is_on_entry(c) ? GrB_SUCCESS : seek_entry(c, c->next_row, (GrB_Index)c->store->ptr[c->next_row]);
}

/* A bitmap's entries go by the numbers of their positions. */
static GrB_Index count_places(const cursor *c) {
    return !is_attached(c) ? 0 : c->bitmap ? wf_positions(c->store) : (GrB_Index)c->store->nvals;
}

static GrB_Info seek_place(cursor *c, GrB_Index p) {
    if (!is_attached(c)) return refuse_unattached();
    if (!c->bitmap || p >= count_places(c)) return seek_entry(c, 0, c->bitmap ? UINT64_MAX : p);
    seek_line(c, p / c->store->ncols);
    c->entry +=
        wf_lower_bound_u32(c->store->col + c->entry, c->end - c->entry, (uint32_t)(p % c->store->ncols));
    return is_on_entry(c) ? GrB_SUCCESS : next_entry(c);
}

static GrB_Index place_of(const cursor *c) {
    if (!is_attached(c)) return 0;
    return c->bitmap ? c->line * c->store->ncols + index_in_line(c) : (GrB_Index)c->entry;
}

#define DEFINE_BY_ENTRIES(name)                                \
    GrB_Index name##_getpmax(GxB_Iterator iterator) {          \
        return count_places(CURSOR(iterator));                 \
    }                                                          \
    GrB_Info name##_seek(GxB_Iterator iterator, GrB_Index p) { \
        return seek_place(CURSOR(iterator), p);                \
    }                                                          \
    GrB_Info name##_next(GxB_Iterator iterator) {              \
        return next_entry(CURSOR(iterator));                   \
    }                                                          \
    GrB_Index name##_getp(GxB_Iterator iterator) {             \
        return place_of(CURSOR(iterator));                     \
    }
DEFINE_BY_ENTRIES(GxB_Matrix_Iterator)
DEFINE_BY_ENTRIES(GxB_Vector_Iterator)

void GxB_Matrix_Iterator_getIndex(GxB_Iterator iterator, GrB_Index *row, GrB_Index *col) {
    const cursor *c = CURSOR(iterator);
    if (!c || !row || !col) return;
    *(c->by_column ? col : row) = c->line;
    *(c->by_column ? row : col) = index_in_line(c);
}

GrB_Index GxB_Vector_Iterator_getIndex(GxB_Iterator iterator) {
    return index_in_line(CURSOR(iterator));
}

/* ---- Values ---- */

/* Writes nothing unless the iterator is on an entry that casts. A NULL type is the matrix's own. */
static void read_value(const cursor *c, void *value, GrB_Type type) {
    if (!is_on_entry(c) || !value) return;
    const wf_store *s = c->store;
    if (!type) type = s->type;
    if (wf_castable(type, s->type)) wf_cast(value, type, wf_store_value(s, c->entry), s->type, 1);
}

void GxB_Iterator_get_UDT(GxB_Iterator iterator, void *value) {
    read_value(CURSOR(iterator), value, NULL);
}

#define DEFINE_GET(suffix, T, G)                         \
    T GxB_Iterator_get_##suffix(GxB_Iterator iterator) { \
        T value = 0;                                     \
        read_value(CURSOR(iterator), &value, G##suffix); \
        return value;                                    \
    }

WEFT_FOR_TYPES(DEFINE_GET, GrB_)
WEFT_FOR_COMPLEX(DEFINE_GET, GxB_)
