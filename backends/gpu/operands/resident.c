#include "backends/gpu/operands/resident.h"

#include "backends/gpu/cusparse/cusparse.h"
#include "base/memory.h"

#include <string.h>

struct wf_resident {
    wf_cache cache;
    wf_gpu *gpu;
    wf_store *store;
    wf_gpu_matrix form, transposed; /* each has no type while it is absent */
    wf_gpu_hub_cache hubs[2];       /* of each of those */
    wf_gpu_matrix rows;             /* in CSR, if the form is a flat matrix */
    uint64_t turn;                  /* when it was last used */
    atomic_bool is_deep;
    wf_resident *older, *newer;
};

static wf_resident *resident_of(wf_store *s) {
    return (wf_resident *)wf_store_cache(s, WF_CACHE_DEVICE);
}

static void remember(wf_gpu_matrix *slot, wf_gpu_matrix m) {
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_buffer_retain(m.buffers[k]);
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_buffer_free(slot->buffers[k]);
    *slot = m;
}

static wf_gpu_matrix borrow(wf_gpu_run *run, wf_gpu_matrix m) {
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_gpu_hold(run, m.buffers[k]);
    return m;
}

static void unlink_resident(wf_resident *r) {
    if (!r->older && r->gpu->oldest != r) return;
    *(r->older ? &r->older->newer : &r->gpu->oldest) = r->newer;
    *(r->newer ? &r->newer->older : &r->gpu->newest) = r->older;
    r->older = r->newer = NULL;
}

static void touch(wf_resident *r) {
    unlink_resident(r);
    r->older = r->gpu->newest;
    *(r->older ? &r->older->newer : &r->gpu->oldest) = r;
    r->gpu->newest = r;
    r->turn = r->gpu->turn;
}

static void vacate(wf_resident *r) {
    unlink_resident(r);
    remember(&r->form, (wf_gpu_matrix){0});
    remember(&r->transposed, (wf_gpu_matrix){0});
    remember(&r->rows, (wf_gpu_matrix){0});
    for (int side = 0; side < 2; side++) {
        wf_buffer_free(r->hubs[side].table);
        r->hubs[side] = (wf_gpu_hub_cache){0};
    }
}

static void release_resident(wf_cache *cache) {
    wf_resident *r = (wf_resident *)cache;
    pthread_mutex_lock(&r->gpu->lock);
    vacate(r);
    if (r->gpu->depth == 0 && !r->gpu->oldest) wf_gpu_drop_chain(r->gpu);
    if (r->gpu->depth == 0) wf_device_shrink(r->gpu->device);
    pthread_mutex_unlock(&r->gpu->lock);
    wf_free(r);
}

/* The store's entries in CSR, from any form of them. */
static wf_gpu_matrix rows_of(wf_gpu_run *run, const wf_store *s, wf_gpu_matrix m) {
    m.nrows = (int64_t)s->nrows;
    m.ncols = (int64_t)s->ncols;
    return wf_gpu_as_csr(run, m);
}

/* ---- To the host ---- */

enum { PTR, COL, BITS, VAL, PARTS };
#define MOST_TOGETHER 4 /* stores that one wait fetches */

/* Allocates the host's array for a part. A NULL buffer gives none. */
static wf_download_part describe_part(wf_gpu_run *run, wf_buffer *from, uint64_t count, size_t size) {
    void *host = from && wf_gpu_ok(run) ? wf_alloc(count, size) : NULL;
    if (from && !host) wf_gpu_check(run, GrB_OUT_OF_MEMORY);
    return (wf_download_part){host, from, 0, from ? count * size : 0};
}

static void describe_parts(wf_gpu_run *run, wf_download_part *parts, wf_gpu_matrix m) {
    bool csr = m.layout == WF_CSR;
    parts[PTR] = describe_part(run, csr ? m.ptr : NULL, m.nrows + 1, sizeof(int64_t));
    parts[COL] = describe_part(run, csr ? m.col : NULL, m.nvals, sizeof(uint32_t));
    parts[BITS] = describe_part(run, m.bits, wf_words(wf_gpu_places(&m)), sizeof(uint64_t));
    parts[VAL] = describe_part(run, m.val, m.iso ? 1 : wf_gpu_places(&m), m.type->size);
}

/* If that fails, it frees the host's arrays. */
static bool download_parts(wf_gpu_run *run, const wf_download_part *parts, size_t count) {
    wf_gpu_flush(run);
    if (wf_gpu_ok(run)) wf_gpu_check(run, wf_download_parts(parts, (int)count));
    for (size_t k = 0; k < count && !wf_gpu_ok(run); k++)
        wf_free(parts[k].host);
    return wf_gpu_ok(run);
}

static void take_parts(wf_store *s, const wf_download_part *parts, wf_gpu_matrix m) {
    uint64_t *bits = parts[BITS].host;
    int64_t nvals = bits ? 0 : m.nvals;
    for (int64_t w = 0; bits && w < wf_words(wf_gpu_places(&m)); w++)
        nvals += wf_popcount(bits[w]);
    s->layout = m.layout;
    if (bits && nvals == wf_gpu_places(&m) && nvals > 0) {
        s->layout = WF_FULL;
        wf_free(bits);
        bits = NULL;
    }
    s->iso = m.iso;
    s->unsorted = m.unsorted;
    s->ptr = parts[PTR].host;
    s->col = parts[COL].host;
    s->val = parts[VAL].host;
    s->bits = bits;
    s->nvals = nvals;
    s->on_host = true;
}

/* Whoever holds a matrix that is on a device has not seen its layout, and expects CSR. */
static void take_flat_matrix(wf_gpu_run *run, wf_store *s, wf_download_part *parts, wf_gpu_matrix m) {
    wf_store *dense = wf_store_shell(s->type, s->nrows, s->ncols), *rows = NULL;
    if (!dense) {
        wf_gpu_check(run, GrB_OUT_OF_MEMORY);
        wf_free(parts[BITS].host);
        wf_free(parts[VAL].host);
        return;
    }
    take_parts(dense, parts, m);
    parts[BITS].host = NULL;
    if (wf_gpu_check(run, wf_store_as_csr(&rows, dense))) {
        parts[PTR].host = wf_retain(rows->ptr);
        parts[COL].host = wf_retain(rows->col);
        parts[VAL].host = wf_retain(rows->val);
        take_parts(s, parts, (wf_gpu_matrix){.nvals = rows->nvals, .layout = WF_CSR, .iso = rows->iso});
    }
    wf_store_release(rows);
    wf_store_release(dense);
}

static bool is_scalar(const wf_store *s) {
    return s->nrows == 1 && s->ncols == 1;
}

/* Takes no device memory, so that eviction can use it. A scalar brings the latest others along, so that a
 * program which makes several sums and then reads them waits once. */
static void download_into(wf_gpu_run *run, wf_store *s, wf_gpu_matrix m) {
    enum { LATEST = 16 };
    wf_store *stores[MOST_TOGETHER] = {s};
    const wf_gpu_matrix *forms[MOST_TOGETHER] = {&m};
    wf_download_part parts[MOST_TOGETHER * PARTS];
    size_t count = 1;
    const wf_resident *r = is_scalar(s) ? run->gpu->newest : NULL;
    for (int k = 0; r && k < LATEST && count < MOST_TOGETHER; r = r->older, k++) {
        if (r->store == s || !is_scalar(r->store) || r->store->on_host || !r->form.type) continue;
        stores[count] = r->store;
        forms[count++] = &r->form;
    }
    for (size_t k = 0; k < count; k++)
        describe_parts(run, parts + k * PARTS, *forms[k]);
    if (!download_parts(run, parts, count * PARTS)) return;
    if (s->nrows != 1 && m.layout != WF_CSR)
        take_flat_matrix(run, s, parts, m);
    else
        for (size_t k = 0; k < count; k++)
            take_parts(stores[k], parts + k * PARTS, *forms[k]);
}

static void count_entries(wf_gpu_run *run, wf_resident *r) {
    wf_gpu_matrix *m = &r->form;
    wf_buffer *tally = m->tally;
    int64_t sums[WF_TALLY_SUMS] = {0};
    if (!tally) {
        tally = wf_gpu_zeros(run, WF_TALLY_SUMS, sizeof *sums);
        WF_TEAMS(run, NULL, "tally", wf_gpu_words(m->ncols) / WF_TEAM_LANES + 1, WF_U64(m->ncols),
                 WF_BUFFER(m->bits), WF_BUFFER(NULL), WF_BUFFER(NULL), WF_U32(false), WF_BUFFER(tally));
    }
    wf_gpu_download(run, sums, tally, WF_TALLY_SUMS, sizeof *sums);
    if (!wf_gpu_ok(run)) return;
    m->has_outlook = m->tally;
    m->edges = sums[WF_TALLY_EDGES];
    m->admitted = sums[WF_TALLY_ADMITTED];
    r->store->nvals = m->nvals = sums[WF_TALLY_ENTRIES];
}

/* Opens a run on a store's only copy. */
static void visit(wf_gpu_run *run, wf_resident *r) {
    wf_gpu_begin(run, r->gpu);
    if (r->store->on_host) return;
    if (r->form.type)
        touch(r);
    else
        wf_gpu_check(run, weft_fail(GrB_PANIC, "the entries were on a device that has been closed"));
}

/* Without room for anything better, the entries can still be copied as they are. */
static GrB_Info leave(wf_gpu_run *run, wf_resident *r, bool wanted) {
    if (run->info == GrB_OUT_OF_MEMORY) run->info = GrB_SUCCESS;
    if (wanted && wf_gpu_ok(run)) download_into(run, r->store, r->form);
    return wf_gpu_end(run);
}

static GrB_Info count_store(wf_cache *cache, wf_store *s) {
    wf_resident *r = (wf_resident *)cache;
    wf_gpu_run run;
    visit(&run, r);
    if (s->nvals < 0 && !is_scalar(s) && wf_gpu_ok(&run)) count_entries(&run, r);
    return leave(&run, r, s->nvals < 0);
}

/* A long bitmap with few entries comes back as a list, which is less to copy. */
static GrB_Info fetch_store(wf_cache *cache, wf_store *s) {
    enum { SHORT_VECTOR = 1024, SPARSE_SHARE = 16 };
    wf_resident *r = (wf_resident *)cache;
    wf_gpu_run run;
    visit(&run, r);
    if (!s->on_host && r->form.bits && r->form.ncols > SHORT_VECTOR) {
        if (r->form.nvals < 0) count_entries(&run, r);
        if (r->form.nvals < r->form.ncols / SPARSE_SHARE) download_into(&run, s, rows_of(&run, s, r->form));
    }
    return leave(&run, r, !s->on_host);
}

bool wf_gpu_evict(wf_gpu *gpu) {
    wf_resident *r = gpu->oldest;
    while (r && r->turn != gpu->turn && !r->store->on_host) {
        /* Copies that the host also has go first: they cost nothing now. */
        r = r->newer;
    }
    if (!r || r->turn == gpu->turn) r = gpu->oldest;
    if (!r || r->turn == gpu->turn) return false;
    if (!r->store->on_host) {
        wf_gpu_run run;
        wf_gpu_begin(&run, gpu);
        download_into(&run, r->store, r->form);
        if (wf_gpu_end(&run) != GrB_SUCCESS) return false;
    }
    vacate(r);
    return true;
}

void wf_gpu_drop_residents(wf_gpu *gpu) {
    pthread_mutex_lock(&gpu->lock);
    while (gpu->oldest)
        vacate(gpu->oldest);
    wf_gpu_drop_chain(gpu);
    pthread_mutex_unlock(&gpu->lock);
}

/* ---- To the device ---- */

/* The store's resident on this run's device, or NULL if it may not have one there. */
static wf_resident *settle(wf_gpu_run *run, wf_store *s) {
    wf_resident *r = resident_of(s);
    if (!r && !run->transient && wf_gpu_ok(run)) {
        r = wf_alloc(1, sizeof *r);
        if (!wf_gpu_check(run, r ? GrB_SUCCESS : GrB_OUT_OF_MEMORY) || !r) return NULL;
        *r =
            (wf_resident){.cache = {release_resident, count_store, fetch_store}, .gpu = run->gpu, .store = s};
        r = (wf_resident *)wf_store_attach(s, WF_CACHE_DEVICE, &r->cache);
    }
    if (!r || r->gpu != run->gpu) return NULL;
    touch(r);
    return r;
}

uint64_t wf_gpu_row_bytes(const wf_store *s, int64_t first, int64_t end) {
    uint64_t entry = sizeof(uint32_t) + (s->iso ? 0 : s->type->size);
    return (uint64_t)(end - first + 1) * sizeof(int64_t) + (uint64_t)(s->ptr[end] - s->ptr[first]) * entry;
}

int64_t wf_gpu_block_end(const wf_store *s, int64_t first, uint64_t bytes) {
    int64_t low = first + 1, high = (int64_t)s->nrows;
    while (low < high) {
        int64_t middle = high - (high - low) / 2;
        if (wf_gpu_row_bytes(s, first, middle) <= bytes &&
            s->ptr[middle] - s->ptr[first] <= WF_GPU_MAX_ENTRIES)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static wf_buffer *upload_offsets(wf_gpu_run *run, const int64_t *ptr, int64_t rows) {
    if (ptr[0] == 0) return wf_gpu_upload(run, ptr, rows + 1, sizeof *ptr);
    int64_t *rebased = wf_alloc(rows + 1, sizeof *rebased);
    if (!rebased) wf_gpu_check(run, GrB_OUT_OF_MEMORY);
    for (int64_t i = 0; rebased && i <= rows; i++)
        rebased[i] = ptr[i] - ptr[0];
    wf_buffer *offsets = wf_gpu_upload(run, rebased, rows + 1, sizeof *rebased);
    wf_free(rebased);
    return offsets;
}

wf_gpu_matrix wf_gpu_load_rows(wf_gpu_run *run, const wf_store *s, int64_t first, int64_t end) {
    int64_t start = s->ptr[first], nvals = s->ptr[end] - start;
    wf_gpu_matrix m = {.type = s->type,
                       .nrows = end - first,
                       .ncols = (int64_t)s->ncols,
                       .nvals = nvals,
                       .first = first,
                       .layout = WF_CSR,
                       .iso = s->iso && nvals > 0,
                       .unsorted = s->unsorted};
    if (nvals > WF_GPU_MAX_ENTRIES)
        wf_gpu_check(run,
                     weft_fail(GrB_OUT_OF_MEMORY, "a matrix has too many entries for one device buffer"));
    m.col = wf_gpu_upload(run, nvals ? s->col + start : NULL, nvals, sizeof *s->col);
    m.val = wf_gpu_upload(run, nvals ? wf_store_value(s, start) : NULL, m.iso ? 1 : nvals, s->type->size);
    m.ptr = upload_offsets(run, s->ptr + first, m.nrows);
    return m;
}

static wf_gpu_matrix upload(wf_gpu_run *run, wf_store *s) {
    wf_gpu_matrix m = {.type = s->type, .nrows = (int64_t)s->nrows, .ncols = (int64_t)s->ncols};
    if (!wf_gpu_ok(run) || !wf_gpu_check(run, wf_store_fetch(s))) return m;
    if (s->layout == WF_CSR) return wf_gpu_load_rows(run, s, 0, m.nrows);
    m.ncols *= m.nrows;
    m.nrows = 1;
    m.layout = s->layout;
    m.nvals = s->nvals;
    m.iso = s->iso || m.nvals == 0;
    if (s->layout == WF_BITMAP) m.bits = wf_gpu_upload(run, s->bits, wf_words(m.ncols), sizeof *s->bits);
    m.val = m.nvals == 0 ? wf_gpu_zeros(run, 1, s->type->size)
                         : wf_gpu_upload(run, s->val, m.iso ? 1 : m.ncols, s->type->size);
    return m;
}

bool wf_gpu_is_symmetric(wf_store *s, bool pattern_only) {
    wf_symmetry symmetry = s->symmetry;
    return symmetry == WF_SYMMETRIC ||
           (symmetry == WF_SYMMETRIC_PATTERN && (pattern_only || (s->on_host && s->iso)));
}

bool wf_gpu_has_transpose(wf_gpu_run *run, wf_store *s, bool pattern_only) {
    wf_resident *r = resident_of(s);
    return wf_gpu_is_symmetric(s, pattern_only) || (r && r->gpu == run->gpu && r->transposed.type);
}

wf_gpu_hub_cache *wf_gpu_hub_cache_of(wf_gpu_run *run, wf_store *s, bool transposed) {
    wf_resident *r = resident_of(s);
    if (!r || r->gpu != run->gpu) return NULL;
    /* One table serves both sides of a symmetric pattern, which may have come to light after it was built. */
    return &r->hubs[wf_gpu_is_symmetric(s, true) ? r->hubs[true].table != NULL : transposed];
}

wf_gpu_matrix wf_gpu_transpose(wf_gpu_run *run, wf_gpu_matrix m) {
    wf_gpu_matrix T;
    return wf_cusparse_transpose(run, &T, m) ? T : wf_gpu_transpose_by_sorting(run, m);
}

static wf_gpu_matrix reshape(wf_gpu_run *run, wf_gpu_matrix m, int needs) {
    if (needs & WF_AS_DENSE) return wf_gpu_as_dense(run, m);
    if (!(needs & WF_AS_IT_IS)) m = wf_gpu_as_csr(run, m);
    return needs & WF_AS_SORTED ? wf_gpu_sorted(run, m) : m;
}

wf_gpu_matrix wf_gpu_load(wf_gpu_run *run, wf_store *s, int needs) {
    int mark = run->held_count;
    bool transposed = needs & WF_TRANSPOSED && !wf_gpu_is_symmetric(s, needs & WF_PATTERN_ONLY);
    wf_resident *r = settle(run, s);
    wf_gpu_matrix *slot = !r ? NULL : transposed ? &r->transposed : &r->form, m;
    if (slot && slot->type)
        m = borrow(run, *slot);
    else if (transposed)
        m = wf_gpu_transpose(run, wf_gpu_load(run, s, WF_AS_CSR));
    else
        m = upload(run, s);
    if (m.nvals < 0) m.nvals = s->nvals;
    /* A vector keeps the form that was last needed. A matrix keeps its own, and its rows besides. */
    if (s->nrows != 1 && m.layout != WF_CSR && !(needs & (WF_AS_DENSE | WF_AS_IT_IS))) {
        if (slot && wf_gpu_ok(run)) remember(slot, m);
        slot = r ? &r->rows : NULL;
        m = slot && slot->type ? borrow(run, *slot) : rows_of(run, s, m);
    }
    bool flattens = m.nrows != 1 && needs & WF_AS_DENSE;
    if (!flattens) m = reshape(run, m, needs);
    if (slot && wf_gpu_ok(run)) remember(slot, m);
    if (flattens) {
        m.iso |= needs & WF_PATTERN_ONLY && m.nvals > 0;
        m = wf_gpu_as_dense(run, m);
    }
    if (m.nvals >= 0 && wf_gpu_ok(run) && s->nvals < 0) s->nvals = m.nvals;
    return wf_gpu_keep(run, mark, m);
}

bool wf_gpu_is_dense(const wf_gpu_run *run, wf_store *s) {
    const wf_resident *r = s ? resident_of(s) : NULL;
    if (r && r->gpu == run->gpu && r->form.type) return r->form.layout != WF_CSR;
    return s && s->on_host && s->layout != WF_CSR;
}

wf_gpu_matrix wf_gpu_mask(wf_gpu_run *run, const wf_job *job, bool dense) {
    int needs = (dense ? WF_AS_DENSE : WF_AS_SORTED) | (job->mask_structural ? WF_PATTERN_ONLY : 0);
    wf_gpu_matrix mask = wf_gpu_load(run, job->mask, needs);
    return job->mask_structural ? mask : wf_gpu_marked(run, mask, wf_gpu_truth(run, mask));
}

wf_buffer *wf_gpu_ids(wf_gpu_run *run, const GrB_Index *ids, int64_t first, int64_t count) {
    return ids ? wf_gpu_upload(run, ids + first, count, sizeof *ids) : NULL;
}

/* ---- Results ---- */

wf_store *wf_gpu_new_store(wf_gpu_run *run, GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    wf_store *s = wf_store_shell(type, nrows, ncols);
    if (!s) {
        wf_gpu_check(run, GrB_OUT_OF_MEMORY);
        return NULL;
    }
    s->on_host = false;
    settle(run, s);
    return s;
}

void wf_gpu_fill_store(wf_store *s, wf_gpu_matrix m) {
    m.first = 0;
    remember(&resident_of(s)->form, m);
    s->nvals = m.nvals;
}

void wf_gpu_fetch_new_store(wf_gpu_run *run, wf_store *s) {
    wf_download_part parts[PARTS];
    wf_gpu_matrix m = resident_of(s)->form;
    describe_parts(run, parts, m);
    if (download_parts(run, parts, PARTS)) take_parts(s, parts, m);
}

wf_gpu_matrix wf_gpu_spoil(wf_gpu_run *run, wf_gpu_matrix m) {
    const char *spoiled = run->gpu->spoiled;
    if (!spoiled || !wf_gpu_ok(run) || strcmp(spoiled, run->kernel) != 0) return m;
    m = wf_gpu_like(run, m, m.type, m.iso);
    wf_gpu_fill(run, m.val, m.type == GrB_BOOL ? 0 : 0x4d, 1,
                (m.iso ? 1 : wf_gpu_places(&m)) * (int64_t)m.type->size);
    return m;
}

bool wf_gpu_is_deep(wf_store *graph) {
    const wf_resident *r = resident_of(graph);
    return r && r->is_deep;
}

void wf_gpu_note_deep(wf_store *graph) {
    wf_resident *r = resident_of(graph);
    if (r) r->is_deep = true;
}

bool wf_gpu_may_overwrite(wf_gpu_run *run, wf_store *s, wf_buffer *array) {
    wf_resident *r = resident_of(s);
    if (s->on_host || !r || r->gpu != run->gpu || (r->form.val != array && r->form.bits != array))
        return false;
    wf_gpu_flush(run); /* a waiting step may use it */
    wf_gpu_drop(run, array);
    bool alone = !wf_buffer_is_shared(array);
    wf_gpu_hold(run, array);
    return alone;
}
