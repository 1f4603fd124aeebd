/* concat and split. Each halves the grid of tiles until one is left, and moves the halves by assign or by
 * extract, so that an entry moves log2(tiles) times. */
#include "base/memory.h"
#include "operations/extensions/parts.h"
#include "operations/objects/hints.h"

typedef struct {
    const char *name;
    GrB_Type type;
    GrB_Index across;     /* the tiles in a row of the grid */
    GrB_Index *starts[2]; /* where each row, and each column, of tiles starts; and the end */
    wf_object **tiles;
} grid;

/* Tiles first to end - 1, down and across. */
typedef struct {
    GrB_Index first[2], end[2];
} block;

static bool is_one_tile(block b) {
    return b.end[0] - b.first[0] == 1 && b.end[1] - b.first[1] == 1;
}

static wf_shape shape_of(const grid *g, block b) {
    return (wf_shape){g->starts[0][b.end[0]] - g->starts[0][b.first[0]],
                      g->starts[1][b.end[1]] - g->starts[1][b.first[1]]};
}

/* One half of a block, and its region there, which points into the struct. */
typedef struct {
    block block;
    GrB_Index range[2];
    wf_region region;
} half;

static void halve(half *h, const grid *g, block b, bool second) {
    int axis = b.end[0] - b.first[0] == 1;
    h->block = b;
    (second ? h->block.first : h->block.end)[axis] = (b.first[axis] + b.end[axis]) / 2;
    const GrB_Index *starts = g->starts[axis];
    h->range[GxB_BEGIN] = starts[h->block.first[axis]] - starts[b.first[axis]];
    h->range[GxB_END] = starts[h->block.end[axis]] - starts[b.first[axis]] - 1;
    h->region = axis ? (wf_region){GrB_ALL, UINT64_MAX, h->range, GxB_RANGE}
                     : (wf_region){h->range, GxB_RANGE, GrB_ALL, UINT64_MAX};
}

static GrB_Info open_grid(grid *g, GrB_Index m, GrB_Index n, GrB_Descriptor desc) {
    WF_ALLOW_HANDLE(desc, "the descriptor");
    if (m == 0 || n == 0 || m > WF_MAX_PLAIN || n > WF_MAX_PLAIN) {
        weft_fail(GrB_INVALID_VALUE, "there cannot be %" PRIu64 " by %" PRIu64 " tiles", m, n);
        return GrB_INVALID_VALUE;
    }
    g->across = n;
    g->starts[0] = wf_alloc_zero(m + 1, sizeof **g->starts);
    g->starts[1] = wf_alloc_zero(n + 1, sizeof **g->starts);
    g->tiles = wf_alloc_zero(m * n, sizeof(wf_object *));
    return g->starts[0] && g->starts[1] && g->tiles ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static void close_grid(grid *g) {
    wf_free(g->starts[0]);
    wf_free(g->starts[1]);
    wf_free(g->tiles);
}

/* A sum that overflows sticks at a length that nothing has. */
static void add_length(GrB_Index *starts, GrB_Index k, GrB_Index length) {
    if (__builtin_add_overflow(starts[k], length, &starts[k + 1])) starts[k + 1] = UINT64_MAX;
}

/* ---- concat ---- */

/* NOLINTNEXTLINE(misc-no-recursion): the depth is at most 62 */
static GrB_Info join(wf_object *C, const grid *g, block b) {
    wf_call call = {.name = g->name, .C = C};
    if (is_one_tile(b))
        return wf_assign_object(&call, g->tiles[b.first[0] * g->across + b.first[1]], WF_WHOLE);
    GrB_Info info;
    wf_object *whole = NULL, *part = NULL;
    WEFT_TRY(wf_new_object(&whole, g->type, shape_of(g, b)));
    for (int second = 0; second < 2; second++) {
        half h;
        halve(&h, g, b, second);
        WEFT_TRY(wf_new_object(&part, g->type, shape_of(g, h.block)));
        WEFT_TRY(join(part, g, h.block));
        WEFT_TRY(wf_assign_object(WF_STEP(&call, whole, NULL), part, &h.region));
        wf_object_free(part);
        part = NULL;
    }
    WEFT_TRY(wf_assign_object(&call, whole, WF_WHOLE));
done:
    wf_object_free(part);
    wf_object_free(whole);
    return info;
}

static GrB_Info read_tiles(grid *g, const GrB_Matrix *tiles, GrB_Index m, GrB_Index n) {
    for (GrB_Index i = 0; i < m; i++) {
        for (GrB_Index j = 0; j < n; j++) {
            wf_object *tile = g->tiles[i * n + j] = WF_OBJECT(tiles[i * n + j]);
            WF_NEED_HANDLE(tile, "a tile");
            WF_NEED_CAST(g->type, "the output", tile->type, "a tile");
            if (j == 0) add_length(g->starts[0], i, tile->nrows);
            if (i == 0) add_length(g->starts[1], j, tile->ncols);
            wf_shape place = {g->tiles[i * n]->nrows, g->tiles[j]->ncols};
            WF_NEED_SHAPE(false, "a tile", wf_shape_of(tile, false), "its place", place);
        }
    }
    return GrB_SUCCESS;
}

static GrB_Info check_cover(const grid *g, block all, const wf_object *whole) {
    WF_NEED_SHAPE(false, "the matrix", wf_shape_of(whole, false), "the grid of tiles", shape_of(g, all));
    return GrB_SUCCESS;
}

static GrB_Info concat(const char *name, wf_object *C, const GrB_Matrix *tiles, GrB_Index m, GrB_Index n,
                       GrB_Descriptor desc) {
    WF_NEED_HANDLE(C, "the output");
    WF_NEED_POINTER(tiles, "the array of tiles");
    GrB_Info info;
    grid g = {.name = name, .type = C->type};
    block all = {.end = {m, n}};
    WEFT_TRY(open_grid(&g, m, n, desc));
    WEFT_TRY(read_tiles(&g, tiles, m, n));
    WEFT_TRY(check_cover(&g, all, C));
    WEFT_TRY(join(C, &g, all));
done:
    close_grid(&g);
    return info;
}

GrB_Info GxB_Matrix_concat(GrB_Matrix C, const GrB_Matrix *tiles, GrB_Index m, GrB_Index n,
                           GrB_Descriptor desc) {
    return WF_CONCLUDE(C, concat(__func__, WF_OBJECT(C), tiles, m, n, desc));
}

/* ---- split ---- */

/* Takes the block from the region of A. NOLINTNEXTLINE(misc-no-recursion): the depth is at most 62 */
static GrB_Info cut(const grid *g, block b, wf_object *A, const wf_region *region) {
    GrB_Info info;
    wf_object *part = NULL;
    WEFT_TRY(wf_new_object(&part, g->type, shape_of(g, b)));
    WEFT_TRY(wf_extract(&(wf_call){.name = g->name, .C = part}, A, false, region));
    if (is_one_tile(b)) {
        g->tiles[b.first[0] * g->across + b.first[1]] = part;
        return GrB_SUCCESS;
    }
    for (int second = 0; second < 2; second++) {
        half h;
        halve(&h, g, b, second);
        WEFT_TRY(cut(g, h.block, part, &h.region));
    }
done:
    wf_object_free(part);
    return info;
}

static GrB_Info split(const char *name, GrB_Matrix *tiles, GrB_Index m, GrB_Index n, const GrB_Index *heights,
                      const GrB_Index *widths, wf_object *A, GrB_Descriptor desc) {
    WF_NEED_HANDLE(A, "the input");
    WF_NEED_POINTER(tiles && heights && widths, "one of the arrays");
    GrB_Info info;
    grid g = {.name = name, .type = A->type};
    block all = {.end = {m, n}};
    WEFT_TRY(open_grid(&g, m, n, desc));
    for (GrB_Index i = 0; i < m; i++)
        add_length(g.starts[0], i, heights[i]);
    for (GrB_Index j = 0; j < n; j++)
        add_length(g.starts[1], j, widths[j]);
    WEFT_TRY(check_cover(&g, all, A));
    WEFT_TRY(cut(&g, all, A, WF_WHOLE));
done:
    for (GrB_Index k = 0; g.tiles && k < m * n; k++) {
        if (info < GrB_SUCCESS)
            wf_object_free(g.tiles[k]);
        else
            g.tiles[k]->orientation_hint = A->orientation_hint;
        tiles[k] = info < GrB_SUCCESS ? NULL : (GrB_Matrix)g.tiles[k];
    }
    close_grid(&g);
    return info;
}

GrB_Info GxB_Matrix_split(GrB_Matrix *tiles, GrB_Index m, GrB_Index n, const GrB_Index *tile_nrows,
                          const GrB_Index *tile_ncols, GrB_Matrix A, GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, split(__func__, tiles, m, n, tile_nrows, tile_ncols, WF_OBJECT(A), desc));
}
