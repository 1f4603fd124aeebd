#include "distributed/delivery.h"

enum { PARCEL = 1 << 16, WORDS_PER_ENTRY = 3, PARCEL_TAG = 1 };

/* The entries as they travel, and as a chunk. */
struct wf_parcel {
    uint64_t words[PARCEL * WORDS_PER_ENTRY], rows[PARCEL], cols[PARCEL], values[PARCEL];
    int64_t offsets[PARCEL + 1];
    uint32_t positions[PARCEL];
};

GrB_Info wf_delivery_open(wf_delivery *d) {
    return (d->parcel = weft_malloc(1, sizeof *d->parcel)) ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info hand_over(const wf_delivery *d, weft_chunk chunk) {
    chunk.progress = d->progress;
    GrB_Info info = d->sink(&chunk, d->context);
    return info > GrB_SUCCESS ? weft_fail(WEFT_CANCELLED, "the sink stopped the projection") : info;
}

static GrB_Info open_parcel(wf_delivery *d, uint64_t entries) {
    struct wf_parcel *p = d->parcel;
    uint64_t nrows = 0;
    for (uint64_t k = 0; k < entries; k++) {
        const uint64_t *entry = d->parcel->words + WORDS_PER_ENTRY * k;
        if (nrows == 0 || p->rows[nrows - 1] != entry[0]) {
            p->rows[nrows] = entry[0];
            p->offsets[nrows++] = (int64_t)k;
        }
        p->positions[k] = (uint32_t)k;
        p->cols[k] = entry[1];
        p->values[k] = entry[2];
    }
    p->offsets[nrows] = (int64_t)entries;
    return hand_over(d, (weft_chunk){nrows, entries, p->offsets, p->positions, p->values,
                                     d->real ? GrB_FP64 : GrB_UINT64, 0, p->rows, p->cols, 0});
}

static GrB_Info dispatch(wf_delivery *d) {
    uint64_t entries = d->filled;
    d->filled = 0;
    if (entries == 0) return GrB_SUCCESS;
    if (!d->ordered || d->group->rank == 0) return open_parcel(d, entries);
    MPI_Ssend(d->parcel->words, (int)entries * WORDS_PER_ENTRY, MPI_UINT64_T, 0, PARCEL_TAG, d->group->comm);
    return GrB_SUCCESS;
}

static uint64_t name_of(const wf_delivery *d, GrB_Index index) {
    return d->indices ? d->names[wf_set_find(d->indices, index)] : index;
}

GrB_Info wf_deliver(const weft_chunk *chunk, void *delivery) {
    GrB_Info info = GrB_SUCCESS;
    wf_delivery *d = delivery;
    if (!d->indices && (!d->ordered || d->group->rank == 0)) return hand_over(d, *chunk);
    for (uint64_t r = 0; r < chunk->nrows; r++) {
        int64_t first = chunk->offsets[r], end = chunk->offsets[r + 1];
        if (first == end) continue;
        uint64_t row = name_of(d, weft_chunk_row(chunk, r));
        if (d->filled + (uint64_t)(end - first) > PARCEL) WEFT_TRY(dispatch(d));
        for (int64_t k = first; k < end; k++) {
            if (d->filled == PARCEL) WEFT_TRY(dispatch(d));
            uint64_t *entry = d->parcel->words + WORDS_PER_ENTRY * d->filled++;
            entry[0] = row;
            entry[1] = name_of(d, weft_chunk_col(chunk, k));
            if (chunk->type == GrB_UINT32)
                entry[2] = ((const uint32_t *)chunk->values)[k];
            else
                memcpy(&entry[2], (const char *)chunk->values + k * sizeof *entry, sizeof *entry);
        }
    }
done:
    return info;
}

GrB_Info wf_delivery_end(wf_delivery *d, GrB_Info outcome) {
    const weft_mpi_group *group = d->group;
    if (outcome >= GrB_SUCCESS) outcome = dispatch(d);
    if (!d->ordered) return outcome;
    if (group->rank > 0) MPI_Send(d->parcel->words, 0, MPI_UINT64_T, 0, PARCEL_TAG, group->comm);
    for (int r = 1; r < group->size && group->rank == 0;) {
        int words;
        MPI_Status status;
        MPI_Recv(d->parcel->words, PARCEL * WORDS_PER_ENTRY, MPI_UINT64_T, r, PARCEL_TAG, group->comm,
                 &status);
        MPI_Get_count(&status, MPI_UINT64_T, &words);
        if (words == 0)
            r++;
        else if (outcome >= GrB_SUCCESS)
            outcome = open_parcel(d, words / WORDS_PER_ENTRY);
    }
    return outcome;
}
