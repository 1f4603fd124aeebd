/* Files that appear whole or not at all. */
#include "io/write/output.h"

#include "base/settings.h"
#include "io/graph/reader.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

enum { BLOCK_SIZE = 1 << 18, NAME_ATTEMPTS = 100, MAX_LINKS = 40 };

GrB_Info wf_output_note(weft_output *output, GrB_Info info) {
    if (info < GrB_SUCCESS && !output->failure) {
        output->failure = info;
        output->failure_errno = errno;
        snprintf(output->failure_text, sizeof output->failure_text, "%.400s: %.600s",
                 wf_bytes_text(&output->name), weft_last_error());
    }
    if (!output->failure) return GrB_SUCCESS;
    weft_fail(output->failure, "%s", output->failure_text);
    errno = output->failure_errno;
    return output->failure;
}

/* ---- Bytes ---- */

static GrB_Info compressor_failure(const weft_output *output) {
    errno = archive_errno(output->compressor);
    if (errno > 0) return wf_system_failure("cannot write");
    const char *cause = archive_error_string(output->compressor);
    errno = 0;
    return weft_fail(WEFT_IO_ERROR, "cannot compress: %s", cause ? cause : "no cause given");
}

static GrB_Info send_zstd(weft_output *output, const void *bytes, size_t size, ZSTD_EndDirective end) {
    char block[1 << 15];
    ZSTD_inBuffer in = {bytes, size, 0};
    for (size_t left = 1; end == ZSTD_e_end ? left > 0 : in.pos < in.size;) {
        ZSTD_outBuffer out = {block, sizeof block, 0};
        left = ZSTD_compressStream2(output->zstd, &out, &in, end);
        errno = 0;
        if (ZSTD_isError(left))
            return weft_fail(WEFT_IO_ERROR, "cannot compress: %s", ZSTD_getErrorName(left));
        if (!wf_write_all(output->fd, block, out.pos)) return wf_system_failure("cannot write");
    }
    return GrB_SUCCESS;
}

static GrB_Info send_bytes(weft_output *output, const void *bytes, size_t size) {
    if (size == 0) return GrB_SUCCESS;
    if (output->spool >= 0)
        return wf_write_all(output->spool, bytes, size) ? GrB_SUCCESS
                                                        : wf_system_failure("cannot write under TMPDIR");
    if (output->zstd) return send_zstd(output, bytes, size, ZSTD_e_continue);
    if (!output->compressor)
        return wf_write_all(output->fd, bytes, size) ? GrB_SUCCESS : wf_system_failure("cannot write");
    for (size_t at = 0; at < size; at += BLOCK_SIZE)
        if (archive_write_data(output->compressor, (const char *)bytes + at,
                               size - at < BLOCK_SIZE ? size - at : BLOCK_SIZE) < 0)
            return compressor_failure(output);
    return GrB_SUCCESS;
}

static GrB_Info flush(weft_output *output) {
    size_t size = output->pending.size;
    output->pending.size = 0;
    WF_RETURN_IF_FAILED(wf_output_note(output, wf_bytes_status(&output->pending)));
    return wf_output_note(output, send_bytes(output, output->pending.data, size));
}

GrB_Info wf_output_drain(weft_output *output) {
    bool due = output->pending.size >= BLOCK_SIZE || output->pending.failed || output->failure;
    return due ? flush(output) : GrB_SUCCESS;
}

GrB_Info weft_output_bytes(weft_output *output, const void *bytes, size_t size) {
    if (!output || (size && !bytes)) return weft_fail(GrB_NULL_POINTER, "the output or its bytes are NULL");
    if (size < BLOCK_SIZE / 4) {
        wf_bytes_add(&output->pending, bytes, size);
        return wf_output_drain(output);
    }
    WF_RETURN_IF_FAILED(flush(output));
    return wf_output_note(output, send_bytes(output, bytes, size));
}

GrB_Info wf_output_reserve_start(weft_output *output, size_t size) {
    WF_RETURN_IF_FAILED(flush(output));
    if (output->compressor || output->zstd || !output->target.size || lseek(output->fd, 0, SEEK_CUR) != 0)
        return wf_open_scratch_file(&output->spool);
    return lseek(output->fd, (off_t)size, SEEK_SET) < 0 ? wf_system_failure("cannot write") : GrB_SUCCESS;
}

GrB_Info wf_output_fill_start(weft_output *output, const char *bytes, size_t size) {
    WF_RETURN_IF_FAILED(flush(output));
    int spool = output->spool;
    if (spool < 0 && lseek(output->fd, 0, SEEK_SET) < 0) return wf_system_failure("cannot write");
    output->spool = -1;
    GrB_Info info = send_bytes(output, bytes, size);
    if (spool < 0) return info;
    char *block = wf_bytes_room(&output->pending, BLOCK_SIZE);
    WEFT_TRY(info);
    WF_TRY_ALLOC(block);
    for (off_t at = 0;;) {
        ssize_t got = pread(spool, block, BLOCK_SIZE, at);
        WEFT_TRY(got < 0 ? wf_system_failure("cannot read under TMPDIR")
                         : send_bytes(output, block, (size_t)got));
        if (got == 0) break;
        at += got;
    }
done:
    close(spool);
    return info;
}

/* ---- Opening ---- */

static GrB_Info format_by_name(weft_format *format, const char *path) {
    wf_span extension = wf_extension(wf_without_compression(wf_span_of(path)));
    *format = wf_span_among(extension, "csv")            ? WEFT_FORMAT_CSV
              : wf_span_among(extension, "mtx mm")       ? WEFT_FORMAT_MATRIX_MARKET
              : wf_span_among(extension, "npz")          ? WEFT_FORMAT_NPZ
              : wf_span_among(extension, "weft")         ? WEFT_FORMAT_WEFT
              : wf_span_among(extension, "el wel edges") ? WEFT_FORMAT_EDGES
                                                         : WEFT_FORMAT_TSV;
    if (!wf_span_among(
            extension,
            "graph metis gr dimacs adj adjlist graphml gexf gml net paj pajek dot gv gdf sif g6 rb hb "
            "parquet feather arrow orc avro h5 hdf5 npy mat pkl pickle rds sqlite db xlsx xls ods "
            "json jsonl ndjson xml yaml html pdf png svg jpg jpeg gif zip tar tgz 7z"))
        return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE,
                     "%s: a .%.*s file cannot be written; use .tsv, .csv, .edges, .mtx, .npz or .weft", path,
                     (int)extension.size, extension.text);
}

static void descriptor_path(char path[WEFT_NUMBER_SIZE], int fd) {
    snprintf(path, WEFT_NUMBER_SIZE, "/proc/self/fd/%d", fd);
}

/* Gives the file a fresh hidden name beside its target, creating it unless it is open already. */
static GrB_Info name_temporary(weft_output *output) {
    wf_span target = {output->target.data, output->target.size};
    char link[WEFT_NUMBER_SIZE];
    descriptor_path(link, output->fd);
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        uint64_t tag = wf_mix((uint64_t)(wf_seconds() * 1e9) ^ (uint64_t)getpid() << 32 ^ (uint64_t)attempt);
        wf_bytes_add(&output->temporary, target.text, target.size - wf_base_name(target).size);
        wf_bytes_printf(&output->temporary, ".weft-%016llx", (unsigned long long)tag);
        const char *path = wf_bytes_text(&output->temporary);
        if (output->temporary.failed)
            errno = ENOMEM;
        else if (output->fd >= 0
                     ? linkat(AT_FDCWD, link, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0
                     : (output->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0)
            return GrB_SUCCESS;
        output->temporary.size = 0;
        if (errno != EEXIST) break;
    }
    return wf_system_failure("cannot create");
}

/* Follows symbolic links, also to a file that does not exist yet; false with the cause in errno. */
static bool follow_links(char resolved[PATH_MAX], const char *path) {
    char next[PATH_MAX];
    ssize_t size = snprintf(next, sizeof next, "%s", path);
    size_t folder = 0;
    for (int links = 0; size >= 0; links++) {
        errno = links > MAX_LINKS ? ELOOP : ENAMETOOLONG;
        if (size && *next == '/') folder = 0;
        if (links > MAX_LINKS || folder + (size_t)size >= PATH_MAX) return false;
        memcpy(resolved + folder, next, (size_t)size);
        resolved[folder + (size_t)size] = '\0';
        folder = (size_t)(wf_base_name(wf_span_of(resolved)).text - resolved);
        /* The system may forbid following another user's link, which reading it would get round. */
        if (access(resolved, F_OK) != 0 && errno == EACCES) return false;
        size = readlink(resolved, next, sizeof next);
    }
    return true;
}

static GrB_Info open_temporary(weft_output *output, const char *path, const struct stat *earlier) {
    char resolved[PATH_MAX], link[WEFT_NUMBER_SIZE];
    if (earlier && access(path, W_OK) != 0) return wf_system_failure("cannot replace");
    if (!follow_links(resolved, path)) return wf_system_failure("cannot create");
    wf_span target = wf_span_of(resolved);
    size_t folder = target.size - wf_base_name(target).size;
    errno = ENOENT;
    if (folder == target.size) return wf_system_failure("cannot create");
    wf_bytes_add(&output->target, target.text, target.size);
    WF_RETURN_IF_FAILED(wf_bytes_status(&output->target));

    snprintf(resolved, sizeof resolved, "%.*s.", (int)folder, output->target.data);
    output->fd = open(resolved, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
    descriptor_path(link, output->fd);
    if (output->fd >= 0 && access(link, F_OK) != 0) { /* it could never be given a name */
        close(output->fd);
        output->fd = -1;
    }
    if (output->fd < 0) WF_RETURN_IF_FAILED(name_temporary(output));
    if (!earlier) return GrB_SUCCESS;
    /* Only root may give a file away, and some file systems have no owners or modes. */
    bool same_group = fchown(output->fd, earlier->st_uid, earlier->st_gid) == 0 ||
                      fchown(output->fd, (uid_t)-1, earlier->st_gid) == 0;
    mode_t mode = earlier->st_mode & 0777;
    (void)fchmod(output->fd, same_group ? mode : mode & (0707 | mode << 3)); /* a new group gains no rights */
    return GrB_SUCCESS;
}

static GrB_Info open_descriptor(weft_output *output, const char *path) {
    struct stat earlier;
    if (!strcmp(path, "-")) {
        output->fd = STDOUT_FILENO;
        return fflush(stdout) == 0 ? GrB_SUCCESS : wf_system_failure("cannot write");
    }
    output->owns_fd = true;
    bool exists = stat(path, &earlier) == 0;
    wf_span name = wf_span_of(path);
    bool inherited = wf_span_starts(name, "/dev/std") || wf_span_starts(name, "/dev/fd/") ||
                     wf_span_starts(name, "/proc/self/fd/");
    if (!exists || (S_ISREG(earlier.st_mode) && !inherited))
        return open_temporary(output, path, exists ? &earlier : NULL);
    output->fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return output->fd < 0 ? wf_system_failure("cannot open") : GrB_SUCCESS;
}

static GrB_Info start_compressor(weft_output *output, wf_span extension) {
    int filter = wf_span_among(extension, "gz")    ? ARCHIVE_FILTER_GZIP
                 : wf_span_among(extension, "bz2") ? ARCHIVE_FILTER_BZIP2
                 : wf_span_among(extension, "xz")  ? ARCHIVE_FILTER_XZ
                 : wf_span_among(extension, "lz4") ? ARCHIVE_FILTER_LZ4
                                                   : ARCHIVE_FILTER_NONE;
    if (wf_span_among(extension, "zst")) {
        if (!(output->zstd = ZSTD_createCCtx())) return weft_fail(GrB_OUT_OF_MEMORY, "out of memory");
        ZSTD_CCtx_setParameter(output->zstd, ZSTD_c_checksumFlag, 1);
    }
    if (filter == ARCHIVE_FILTER_NONE) return GrB_SUCCESS;
    struct archive *archive = output->compressor = archive_write_new();
    struct archive_entry *entry = archive ? archive_entry_new() : NULL;
    if (!entry) return weft_fail(GrB_OUT_OF_MEMORY, "out of memory");
    archive_entry_set_filetype(entry, AE_IFREG);
    bool started = archive_write_add_filter(archive, filter) == ARCHIVE_OK &&
                   archive_write_set_format_raw(archive) == ARCHIVE_OK &&
                   archive_write_set_bytes_in_last_block(archive, 1) == ARCHIVE_OK &&
                   archive_write_open_fd(archive, output->fd) == ARCHIVE_OK &&
                   archive_write_header(archive, entry) == ARCHIVE_OK;
    archive_entry_free(entry);
    return started ? GrB_SUCCESS : compressor_failure(output);
}

GrB_Info weft_output_open(weft_output **out, const char *path, weft_format format) {
    if (!out || !path) return weft_fail(GrB_NULL_POINTER, "the output or its path is NULL");
    if (format == WEFT_FORMAT_AUTO) WF_RETURN_IF_FAILED(format_by_name(&format, path));
    if ((unsigned)format > WEFT_FORMAT_WEFT && format != WEFT_FORMAT_NPZ)
        return weft_fail(GrB_INVALID_VALUE,
                         "%s: the %s format cannot be written; use tsv, csv, mtx, edges, npz or weft", path,
                         weft_format_name(format));
    weft_output *output = wf_alloc(1, sizeof *output);
    if (!output) return GrB_OUT_OF_MEMORY;
    GrB_Info info;
    *output = (weft_output){.format = format, .fd = -1, .spool = -1};
    wf_bytes_printf(&output->name, "%s", strcmp(path, "-") ? path : "standard output");
    WEFT_TRY(wf_output_note(output, open_descriptor(output, path)));
    WEFT_TRY(wf_output_note(output, start_compressor(output, wf_extension(wf_span_of(path)))));
    *out = output;
    output = NULL;
done:
    weft_output_discard(&output);
    return info;
}

weft_format weft_output_format(const weft_output *output) {
    return output ? output->format : WEFT_FORMAT_AUTO;
}

const char *weft_output_temporary_path(const weft_output *output) {
    return output && output->temporary.size ? output->temporary.data : NULL;
}

/* ---- Closing ---- */

static GrB_Info publish(weft_output *output) {
    if (output->matrix.begun) WF_RETURN_IF_FAILED(wf_end_matrix(output));
    WF_RETURN_IF_FAILED(flush(output));
    if (output->compressor && archive_write_close(output->compressor) != ARCHIVE_OK)
        return compressor_failure(output);
    if (output->zstd) WF_RETURN_IF_FAILED(send_zstd(output, "", 0, ZSTD_e_end));
    if (!output->target.size) return GrB_SUCCESS;
    /* A full disk may show only now, and after a crash the name must not lead to missing data. */
    if (fdatasync(output->fd) != 0 && errno != EINVAL) return wf_system_failure("cannot write");
    if (!output->temporary.size) WF_RETURN_IF_FAILED(name_temporary(output));
    if (rename(wf_bytes_text(&output->temporary), wf_bytes_text(&output->target)) != 0)
        return wf_system_failure("cannot replace");
    output->temporary.size = 0;
    return GrB_SUCCESS;
}

GrB_Info weft_output_commit(weft_output **output) {
    if (!output || !*output) return weft_fail(GrB_NULL_POINTER, "the output is NULL");
    GrB_Info info = wf_output_note(*output, (*output)->failure ? GrB_SUCCESS : publish(*output));
    weft_output_discard(output);
    return info;
}

void weft_output_discard(weft_output **out) {
    if (!out || !*out) return;
    weft_output *output = *out;
    int cause = errno;
    if (output->compressor) archive_write_free(output->compressor);
    wf_free_npz(output->npz);
    ZSTD_freeCCtx(output->zstd);
    if (output->temporary.size) unlink(output->temporary.data);
    if (output->owns_fd && output->fd >= 0) close(output->fd);
    if (output->spool >= 0) close(output->spool);
    wf_bytes_free(&output->name);
    wf_bytes_free(&output->target);
    wf_bytes_free(&output->temporary);
    wf_bytes_free(&output->pending);
    for (int k = 0; k < WF_MAX_SLICES; k++) {
        wf_bytes_free(&output->slices[k].text);
        wf_bytes_free(&output->slices[k].row);
    }
    wf_free(output);
    *out = NULL;
    errno = cause;
}
