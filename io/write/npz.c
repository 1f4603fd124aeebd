/* Writes SciPy's .npz, as CSR or, where the rows dwarf the entries, as COO. An array's header holds its
 * length, so the three arrays wait in scratch files until the last chunk has come. */
#include "io/formats/npy.h"
#include "io/write/output.h"

#include "base/parallel.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum { BLOCK = 1 << 12, HEADER_SIZE = 128 };
enum { ROWS, COLUMNS, VALUES, ARRAYS }; /* ROWS holds CSR's offsets, or COO's rows */

struct wf_npz {
    bool coordinates;
    uint64_t rows_begun;
    int files[ARRAYS];
    uint64_t counts[ARRAYS];
    size_t sizes[ARRAYS]; /* of an item */
    char blocks[ARRAYS][BLOCK * sizeof(GxB_FC64_t)];
};

GrB_Info wf_begin_npz(weft_output *output, uint64_t entries) {
    const wf_matrix_output *m = &output->matrix;
    wf_npz *z = output->npz = wf_alloc_zero(1, sizeof *z);
    if (!z) return GrB_OUT_OF_MEMORY;
    z->coordinates = m->streamed ? m->nrows > INT32_MAX : wf_axis_dwarfs(m->nrows, (int64_t)entries);
    z->sizes[ROWS] = sizeof(int64_t);
    z->sizes[COLUMNS] = WF_MAX(m->nrows, m->ncols) > INT32_MAX ? sizeof(int64_t) : sizeof(int32_t);
    z->sizes[VALUES] = m->type ? m->type->size : 1;
    z->files[ROWS] = z->files[COLUMNS] = z->files[VALUES] = -1;
    for (int k = 0; k < ARRAYS; k++)
        WF_RETURN_IF_FAILED(wf_open_scratch_file(&z->files[k]));
    return GrB_SUCCESS;
}

void wf_free_npz(wf_npz *z) {
    for (int k = 0; z && k < ARRAYS; k++)
        if (z->files[k] >= 0) close(z->files[k]);
    wf_free(z);
}

static GrB_Info spill(wf_npz *z, int array, size_t count) {
    return wf_write_all(z->files[array], z->blocks[array], count * z->sizes[array])
               ? GrB_SUCCESS
               : wf_system_failure("cannot write under TMPDIR");
}

/* Takes the item's low bytes. */
static inline GrB_Info put(wf_npz *z, int array, uint64_t item) {
    memcpy(z->blocks[array] + z->counts[array] % BLOCK * z->sizes[array], &item, sizeof item);
    return ++z->counts[array] % BLOCK ? GrB_SUCCESS : spill(z, array, BLOCK);
}

static GrB_Info begin_rows_to(wf_npz *z, uint64_t row) {
    for (; !z->coordinates && z->rows_begun <= row; z->rows_begun++)
        WF_RETURN_IF_FAILED(put(z, ROWS, z->counts[COLUMNS]));
    return GrB_SUCCESS;
}

GrB_Info wf_write_npz_chunk(weft_output *output, const weft_chunk *chunk, size_t value_step) {
    wf_npz *z = output->npz;
    GrB_Type type = output->matrix.type;
    for (uint64_t r = 0; r < chunk->nrows; r++) {
        uint64_t row = weft_chunk_row(chunk, r);
        if (chunk->offsets[r] == chunk->offsets[r + 1]) continue;
        if (row + 1 < z->rows_begun) return weft_fail(GrB_INVALID_VALUE, "the chunks are not in row order");
        WF_RETURN_IF_FAILED(begin_rows_to(z, row));
        for (int64_t p = chunk->offsets[r]; p < chunk->offsets[r + 1]; p++) {
            uint64_t value[2] = {!type, 0};
            if (type)
                wf_cast(value, type, (const char *)chunk->values + (size_t)p * value_step, chunk->type, 1);
            if (z->coordinates) WF_RETURN_IF_FAILED(put(z, ROWS, row));
            WF_RETURN_IF_FAILED(put(z, COLUMNS, weft_chunk_col(chunk, p)));
            if (z->sizes[VALUES] == sizeof value)
                memcpy(z->blocks[VALUES] + z->counts[VALUES] % BLOCK * sizeof value, value, sizeof value);
            WF_RETURN_IF_FAILED(put(z, VALUES, value[0]));
        }
    }
    return GrB_SUCCESS;
}

/* ---- The archive ---- */

/* The output keeps any failure for the commit. libarchive is not told, since it would leak its buffer. */
static la_ssize_t pass_on(struct archive *zip, void *output, const void *bytes, size_t size) {
    (void)zip;
    weft_output_bytes(output, bytes, size);
    return (la_ssize_t)size;
}

static GrB_Info zipped(struct archive *zip, bool done) {
    if (done) return GrB_SUCCESS;
    const char *cause = archive_error_string(zip);
    errno = 0;
    return weft_fail(WEFT_IO_ERROR, "cannot write the archive: %s", cause ? cause : "no cause given");
}

/* Starts an array of `count` items; or a scalar, if `count` is negative. */
static GrB_Info begin_array(struct archive *zip, const char *name, char kind, size_t size, int64_t count) {
    char header[HEADER_SIZE + 1] = WF_NPY_MAGIC "\1\0", shape[WEFT_NUMBER_SIZE] = "", dictionary[HEADER_SIZE];
    if (count >= 0) snprintf(shape, sizeof shape, "%lld,", (long long)count);
    snprintf(dictionary, sizeof dictionary, "{'descr': '%c%c%d', 'fortran_order': False, 'shape': (%s), }",
             size == 1 || kind == 'S' ? '|' : '<', kind, (int)size, shape);
    header[8] = HEADER_SIZE - 10;
    snprintf(header + 10, HEADER_SIZE - 9, "%-*.*s\n", HEADER_SIZE - 11, HEADER_SIZE - 11, dictionary);
    struct archive_entry *entry = archive_entry_new();
    if (!entry) return weft_fail(GrB_OUT_OF_MEMORY, "out of memory");
    archive_entry_set_pathname(entry, name);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_size(entry, HEADER_SIZE + (int64_t)size * (count < 0 ? 1 : count));
    bool done =
        archive_write_header(zip, entry) == ARCHIVE_OK && archive_write_data(zip, header, HEADER_SIZE) >= 0;
    archive_entry_free(entry);
    return zipped(zip, done);
}

/* Copies an array from its scratch file, keeping the low `size` bytes of each item. */
static GrB_Info copy_array(struct archive *zip, wf_npz *z, int array, const char *name, char kind,
                           size_t size) {
    char *block = z->blocks[array];
    const size_t stored = z->sizes[array];
    WF_RETURN_IF_FAILED(spill(z, array, z->counts[array] % BLOCK));
    WF_RETURN_IF_FAILED(begin_array(zip, name, kind, size, (int64_t)z->counts[array]));
    for (uint64_t first = 0; first < z->counts[array]; first += BLOCK) {
        size_t count = WF_MIN(z->counts[array] - first, BLOCK);
        if (pread(z->files[array], block, count * stored, (off_t)(first * stored)) !=
            (ssize_t)(count * stored))
            return wf_system_failure("cannot read under TMPDIR");
        for (size_t k = 1; size < stored && k < count; k++)
            memcpy(block + k * size, block + k * stored, size);
        WF_RETURN_IF_FAILED(zipped(zip, archive_write_data(zip, block, count * size) >= 0));
    }
    return GrB_SUCCESS;
}

GrB_Info wf_end_npz(weft_output *output) {
    GrB_Info info;
    const wf_matrix_output *m = &output->matrix;
    wf_npz *z = output->npz;
    const uint64_t shape[2] = {m->nrows, m->ncols};
    struct archive *zip = archive_write_new();
    WF_TRY_ALLOC(zip);
    WEFT_TRY(begin_rows_to(z, m->nrows));
    WEFT_TRY(zipped(zip, archive_write_set_format_zip(zip) == ARCHIVE_OK &&
                             archive_write_zip_set_compression_store(zip) == ARCHIVE_OK &&
                             archive_write_set_bytes_in_last_block(zip, 1) == ARCHIVE_OK &&
                             archive_write_open(zip, output, NULL, pass_on, NULL) == ARCHIVE_OK));
    WEFT_TRY(begin_array(zip, "format.npy", 'S', 3, -1));
    WEFT_TRY(zipped(zip, archive_write_data(zip, z->coordinates ? "coo" : "csr", 3) >= 0));
    WEFT_TRY(begin_array(zip, "shape.npy", 'i', sizeof *shape, 2));
    WEFT_TRY(zipped(zip, archive_write_data(zip, shape, sizeof shape) >= 0));
    WEFT_TRY(copy_array(zip, z, ROWS, z->coordinates ? "row.npy" : "indptr.npy", 'i',
                        z->counts[COLUMNS] > INT32_MAX ? sizeof(int64_t) : z->sizes[COLUMNS]));
    WEFT_TRY(copy_array(zip, z, COLUMNS, z->coordinates ? "col.npy" : "indices.npy", 'i', z->sizes[COLUMNS]));
    WEFT_TRY(
        copy_array(zip, z, VALUES, "data.npy", wf_npy_kind(m->type ? m->type : GrB_BOOL), z->sizes[VALUES]));
    info = zipped(zip, archive_write_close(zip) == ARCHIVE_OK);
done:
    if (zip) archive_write_free(zip);
    return info;
}
