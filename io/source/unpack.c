/* The layers that decompress and that open archives. libarchive does all but gzip, whose checksum it does not
 * verify; zlib does that. */
#include "io/source/file.h"

#include "base/parallel.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>
#include <zlib.h>

enum { BLOCK_SIZE = 1 << 16 };

static void *push_layer(wf_file *file, size_t size, wf_layer calls) {
    wf_layer *layer = wf_alloc_zero(1, size);
    if (!layer) return NULL;
    *layer = calls;
    layer->lower = file->top;
    file->top = layer;
    return layer;
}

/* ---- gzip ---- */

typedef struct {
    wf_layer layer;
    z_stream stream;
    bool between_members;
    unsigned char block[BLOCK_SIZE];
} gzip_layer;

static GrB_Info pull_gzip(wf_layer *layer, char *to, size_t room, size_t *got) {
    gzip_layer *gzip = (gzip_layer *)layer;
    z_stream *stream = &gzip->stream;
    stream->next_out = (unsigned char *)to;
    stream->avail_out = (unsigned)WF_MIN(room, 1U << 30);
    while (*got == 0) {
        if (stream->avail_in == 0) {
            size_t size;
            WF_RETURN_IF_FAILED(wf_layer_read(layer->lower, gzip->block, BLOCK_SIZE, &size));
            if (size == 0 && gzip->between_members) break;
            stream->next_in = gzip->block;
            stream->avail_in = (unsigned)size;
        }
        if (gzip->between_members && *stream->next_in == 0) { /* padding, as tapes and tar leave it */
            stream->next_in++;
            stream->avail_in--;
            continue;
        }
        int status = inflate(stream, Z_NO_FLUSH);
        *got = (size_t)((char *)stream->next_out - to);
        gzip->between_members = status == Z_STREAM_END;
        if (status == Z_STREAM_END) status = inflateReset(stream);
        if (status == Z_MEM_ERROR) return weft_fail(GrB_OUT_OF_MEMORY, "out of memory");
        if (status == Z_BUF_ERROR) return weft_fail(GrB_INVALID_VALUE, "the gzip data is cut off");
        if (status != Z_OK)
            return weft_fail(GrB_INVALID_VALUE, "the gzip data is damaged (%s)",
                             stream->msg ? stream->msg : "no cause given");
    }
    return GrB_SUCCESS;
}

static void release_gzip(wf_layer *layer) {
    inflateEnd(&((gzip_layer *)layer)->stream);
}

GrB_Info wf_push_gzip(wf_file *file) {
    gzip_layer *gzip = push_layer(file, sizeof *gzip, (wf_layer){.pull = pull_gzip, .release = release_gzip});
    /* Adding 16 makes zlib expect gzip's header and checksum. */
    if (gzip && inflateInit2(&gzip->stream, 16 + MAX_WBITS) == Z_OK) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "out of memory");
}

/* ---- libarchive ---- */

typedef struct {
    wf_layer layer;
    struct archive *archive;
    GrB_Info lower_failure;
    bool verifies_lower; /* a compressor's checksum lies past the member's end */
    char block[BLOCK_SIZE];
} archive_layer;

static GrB_Info archive_failure(const archive_layer *layer) {
    if (layer->lower_failure) return layer->lower_failure;
    const char *cause = archive_error_string(layer->archive);
    return weft_fail(GrB_INVALID_VALUE, "the packed data is cut off, damaged or encrypted (%s)",
                     wf_quote(wf_span_of(cause ? cause : "no cause given")).text);
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **block) {
    (void)archive;
    archive_layer *layer = context;
    size_t got;
    *block = layer->block;
    layer->lower_failure = wf_layer_read(layer->layer.lower, layer->block, BLOCK_SIZE, &got);
    return layer->lower_failure ? ARCHIVE_FATAL : (la_ssize_t)got;
}

static la_int64_t seek_archive(struct archive *archive, void *context, la_int64_t offset, int whence) {
    (void)archive;
    wf_origin *origin = (wf_origin *)((wf_layer *)context)->lower;
    int64_t base = whence == SEEK_SET ? origin->start : whence == SEEK_CUR ? origin->offset : origin->end;
    if (offset < origin->start - base || offset > origin->end - base) return ARCHIVE_FATAL;
    origin->offset = base + offset;
    return origin->offset - origin->start;
}

static GrB_Info pull_archive(wf_layer *base, char *to, size_t room, size_t *got) {
    archive_layer *layer = (archive_layer *)base;
    /* Small steps, because libarchive drops what a failing call has already produced. */
    la_ssize_t count = archive_read_data(layer->archive, to, WF_MIN(room, BLOCK_SIZE));
    if (count < 0) return archive_failure(layer);
    *got = (size_t)count;
    for (size_t rest = count == 0 && layer->verifies_lower; rest;)
        WF_RETURN_IF_FAILED(wf_layer_read(base->lower, layer->block, BLOCK_SIZE, &rest));
    return GrB_SUCCESS;
}

static void release_archive(wf_layer *layer) {
    archive_read_free(((archive_layer *)layer)->archive);
}

static archive_layer *push_archive_layer(wf_file *file) {
    archive_layer *layer =
        push_layer(file, sizeof *layer, (wf_layer){.pull = pull_archive, .release = release_archive});
    if (layer) layer->archive = archive_read_new();
    if (layer && layer->archive) return layer;
    weft_fail(GrB_OUT_OF_MEMORY, "out of memory");
    return NULL;
}

static GrB_Info start_archive(archive_layer *layer) {
    archive_read_set_read_callback(layer->archive, feed_archive);
    archive_read_set_callback_data(layer->archive, layer);
    return archive_read_open1(layer->archive) == ARCHIVE_OK ? GrB_SUCCESS : archive_failure(layer);
}

GrB_Info wf_push_decompressor(wf_file *file, int filter) {
    archive_layer *layer = push_archive_layer(file);
    struct archive_entry *entry;
    if (!layer) return GrB_OUT_OF_MEMORY;
    /* For a filter whose library it lacks, libarchive would start an outside program, and says so by a
     * warning. Only the one filter is enabled, so nothing within can start one either. */
    if (archive_read_support_filter_by_code(layer->archive, filter) != ARCHIVE_OK)
        return weft_fail(
            GrB_NOT_IMPLEMENTED,
            "this system's libarchive was built without that compression; unpack the file first");
    archive_read_support_format_raw(layer->archive);
    WF_RETURN_IF_FAILED(start_archive(layer));
    bool recognised = archive_filter_code(layer->archive, 0) != ARCHIVE_FILTER_NONE;
    return recognised && archive_read_next_header(layer->archive, &entry) == ARCHIVE_OK
               ? GrB_SUCCESS
               : archive_failure(layer);
}

GrB_Info wf_push_archive(wf_file *file, bool zip) {
    bool plain = wf_file_is_plain(file);
    archive_layer *layer = push_archive_layer(file);
    if (!layer) return GrB_OUT_OF_MEMORY;
    layer->verifies_lower = !plain && !zip;
    if (zip && plain) archive_read_set_seek_callback(layer->archive, seek_archive);
    if (zip)
        archive_read_support_format_zip(layer->archive);
    else
        archive_read_support_format_tar(layer->archive);
    return start_archive(layer);
}

GrB_Info wf_next_member(wf_file *file, const char **name) {
    archive_layer *layer = (archive_layer *)file->top;
    for (*name = NULL; !*name;) {
        struct archive_entry *entry;
        int status = archive_read_next_header(layer->archive, &entry);
        if (status == ARCHIVE_EOF) break;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) return archive_failure(layer);
        if (archive_entry_filetype(entry) != AE_IFREG) continue;
        *name = archive_entry_pathname(entry);
        if (!*name) *name = archive_entry_pathname_utf8(entry);
        if (!*name) *name = "?"; /* a name that the locale cannot spell */
    }
    return GrB_SUCCESS;
}
