/* Writes .weft files. */
#include "io/formats/binary.h"
#include "io/graph/pile.h"
#include "io/write/output.h"

#include "base/parallel.h"
#include "matrix/object.h"
#include "operations/interchange/serialize.h"

#include <xxhash.h>

enum { CHUNK_ENTRIES = 1 << 17 };

static GrB_Info write_section(weft_output *output, wf_section_kind kind, const void *payload, size_t size) {
    wf_section section = {kind, size, XXH3_64bits_withSeed(payload, size, kind)};
    WF_RETURN_IF_FAILED(weft_output_bytes(output, &section, sizeof section));
    return weft_output_bytes(output, payload, size);
}

static GrB_Info write_names(weft_output *output, const weft_names *names) {
    if (names && names->labels)
        return write_section(output, WF_SECTION_LABELS, names->labels, names->starts[names->count]);
    if (names && names->ids)
        return write_section(output, WF_SECTION_IDS, names->ids, names->count * sizeof *names->ids);
    uint64_t first = weft_names_id(names, 0);
    return write_section(output, WF_SECTION_RANGE, &first, sizeof first);
}

GrB_Info wf_begin_binary(weft_output *output) {
    const wf_matrix_output *m = &output->matrix;
    bool shared = m->row_names == m->col_names && m->nrows == m->ncols;
    wf_description description = {WF_BINARY_VERSION, m->nrows, m->ncols, shared ? 1 : 2,
                                  m->streamed && m->type ? m->type->code : 0};
    WF_RETURN_IF_FAILED(weft_output_bytes(output, WF_MAGIC, WF_MAGIC_SIZE));
    WF_RETURN_IF_FAILED(write_section(output, WF_SECTION_DESCRIPTION, &description, sizeof description));
    WF_RETURN_IF_FAILED(write_names(output, m->row_names));
    return shared ? GrB_SUCCESS : write_names(output, m->col_names);
}

static GrB_Info write_bytes(const void *bytes, size_t size, void *output) {
    return weft_output_bytes(output, bytes, size);
}

GrB_Info wf_write_binary_matrix(weft_output *output, wf_store *store) {
    GrB_Info info;
    wf_object *object = NULL;
    wf_section section = {.kind = WF_SECTION_MATRIX};
    WEFT_TRY(wf_object_new(&object, store));
    output->matrix.entries = (uint64_t)store->nvals;
    WEFT_TRY(GrB_Matrix_serializeSize(&section.size, (GrB_Matrix)object));
    WEFT_TRY(weft_output_bytes(output, &section, sizeof section));
    info = wf_serialize((GrB_Matrix)object, write_bytes, output);
done:
    if (object) wf_object_free(object);
    return info;
}

GrB_Info wf_write_binary_chunk(weft_output *output, const weft_chunk *chunk) {
    GrB_Info info = GrB_SUCCESS;
    wf_matrix_output *m = &output->matrix;
    size_t index_size = wf_index_size(m->nrows, m->ncols),
           entry_size = 2 * index_size + (m->type ? m->type->size : 0);
    uint64_t *payload = wf_alloc(sizeof *payload + WF_MIN(chunk->nvals, CHUNK_ENTRIES) * entry_size, 1);
    WF_TRY_ALLOC(payload);
    for (int64_t first = 0, r = 0; first < (int64_t)chunk->nvals; first += CHUNK_ENTRIES) {
        int64_t count = WF_MIN((int64_t)chunk->nvals - first, CHUNK_ENTRIES);
        wf_id_array indices = {payload + 1, 2 * count, index_size};
        payload[0] = (uint64_t)count;
        for (int64_t k = 0; k < count; k++) {
            while (chunk->offsets[r + 1] <= first + k)
                r++;
            wf_set_id(&indices, k, weft_chunk_row(chunk, (uint64_t)r));
            wf_set_id(&indices, count + k, weft_chunk_col(chunk, first + k));
        }
        if (m->type)
            wf_cast((char *)indices.ids + (size_t)indices.count * index_size, m->type,
                    (const char *)chunk->values + (size_t)first * chunk->type->size, chunk->type,
                    (size_t)count);
        WEFT_TRY(
            write_section(output, WF_SECTION_CHUNK, payload, sizeof *payload + (size_t)count * entry_size));
        m->entries += (uint64_t)count;
    }
done:
    wf_free(payload);
    return info;
}

GrB_Info wf_end_binary(weft_output *output) {
    return write_section(output, WF_SECTION_END, &output->matrix.entries, sizeof output->matrix.entries);
}
