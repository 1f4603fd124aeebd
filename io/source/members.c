/* Which member of an archive holds the graph. */
#include "io/source/file.h"

enum { MAX_LISTED = 12 };

typedef enum { UNLIKELY, POSSIBLE, LIKELY, CERTAIN } likelihood;

/* The SuiteSparse collection keeps NAME/NAME.mtx beside NAME/NAME_coord.mtx and the like. */
static bool is_named_after_folder(wf_span path) {
    wf_span base = wf_base_name(path);
    if (base.size == path.size || !wf_span_ends(base, ".mtx")) return false;
    wf_span folder = wf_base_name((wf_span){path.text, path.size - base.size - 1});
    return wf_span_equal(folder, (wf_span){base.text, base.size - strlen(".mtx")});
}

static likelihood judge_by_name(wf_span path) {
    path = wf_without_compression(path);
    wf_span base = wf_base_name(path), extension = wf_extension(path);
    if (wf_span_starts(path, "__MACOSX/") || wf_span_starts(base, ".") || wf_span_starts(base, "readme") ||
        wf_span_starts(base, "licen") || wf_span_starts(base, "meta.") ||
        wf_span_among(extension, "v properties md pdf html png jpg json xml"))
        return UNLIKELY;
    if (is_named_after_folder(path)) return CERTAIN;
    bool konect = wf_span_starts(base, "out.");
    if (konect || wf_span_among(extension, "mtx mm csv tsv txt dat data el wel edges edgelist e graph metis "
                                           "gr col clq dimacs weft adj adjlist graphml gexf net paj sif"))
        return LIKELY;
    return POSSIBLE;
}

static likelihood judge_against(wf_span path, wf_span wanted) {
    if (wf_span_equal(path, wanted)) return CERTAIN;
    if (path.size <= wanted.size || path.text[path.size - wanted.size - 1] != '/') return UNLIKELY;
    return memcmp(path.text + path.size - wanted.size, wanted.text, wanted.size) ? UNLIKELY : LIKELY;
}

static GrB_Info remember(wf_file *file, const char *name) {
    wf_free(file->member);
    file->member = wf_copy_string(name);
    return file->member ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info refuse(const char *wanted, likelihood best, int64_t count, const char *list) {
    const char *more = count > MAX_LISTED ? ", ..." : "";
    if (best != UNLIKELY)
        return weft_fail(GrB_INVALID_VALUE, "%lld members could be meant; name one as ARCHIVE:MEMBER: %s%s",
                         (long long)count, list, more);
    return weft_fail(GrB_INVALID_VALUE, "the archive has no member %s; it holds %s%s",
                     wanted ? wf_quote(wf_span_of(wanted)).text : "that looks like a graph",
                     count ? list : "no files", more);
}

GrB_Info wf_choose_member(wf_file *file, const char *wanted, bool *reached) {
    GrB_Info info = GrB_SUCCESS;
    wf_bytes list = {0}; /* the members that are as likely as the best */
    likelihood best = UNLIKELY;
    int64_t count = 0;
    char *chosen = wf_retain(file->member); /* by the pass before */
    if (chosen) wanted = chosen;
    for (const char *name; best != CERTAIN;) {
        WEFT_TRY(wf_next_member(file, &name));
        if (!name) break;
        wf_span path = wf_span_of(name);
        if (!wanted && wf_span_among(path, "xl/workbook.xml META-INF/manifest.xml"))
            WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "it is a spreadsheet workbook; save the sheet as CSV"));
        file->arrays = !wanted && wf_span_ends(path, ".npy") && !wf_span_has(path, '/') && count == 0;
        likelihood found = file->arrays ? CERTAIN
                           : wanted     ? judge_against(path, wf_span_of(wanted))
                                        : judge_by_name(path);
        if (found < best) continue;
        if (found > best) {
            best = found;
            count = 0;
            list.size = 0;
            WEFT_TRY(remember(file, name));
        }
        if (++count <= MAX_LISTED) wf_bytes_printf(&list, "%s%s", count > 1 ? ", " : "", wf_quote(path).text);
    }
    *reached = best == CERTAIN;
    if (best == UNLIKELY || count > 1) info = refuse(wanted, best, count, wf_bytes_text(&list));
done:
    wf_free(chosen);
    wf_bytes_free(&list);
    return info;
}
