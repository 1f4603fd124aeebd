/* Choosing the delegates, and the edge distributor: section III of Pan, Pearce and Owens. */
#include "distributed/search.h"

/* Over all ranks, the vertices of a degree above the threshold and the edges that leave them. */
static GrB_Info count_above(uint64_t sums[2], const weft_mpi_matrix *A, uint64_t threshold) {
    sums[0] = sums[1] = 0;
    for (uint64_t i = 0; i < A->rows.count; i++) {
        uint64_t degree = wf_row_length(&A->rows, i);
        sums[0] += degree > threshold;
        sums[1] += degree > threshold ? degree : 0;
    }
    return wf_combine(A->group, sums, 2, MPI_SUM);
}

/* The highest threshold at which nine in ten edges leave a delegate, so that about 1 in 100 is nn;
 * or the lowest that gives at most min(4n/p, n/8) delegates, if that is higher. */
static GrB_Info choose_threshold(uint64_t *threshold, const weft_mpi_matrix *A) {
    GrB_Info info;
    uint64_t n = A->info.nrows, most = wf_least(4 * n / A->group->size, n / 8), low = 0, high = n;
    uint64_t all[2], here[2], next[2];
    WEFT_TRY(count_above(all, A, 0));
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        WEFT_TRY(count_above(here, A, middle));
        WEFT_TRY(count_above(next, A, middle + 1));
        if (here[0] > most || (next[1] > 0 && 10 * next[1] >= 9 * all[1]))
            low = middle + 1;
        else
            high = middle;
    }
    *threshold = low;
done:
    return info;
}

/* By powers of two only, so that each class still walks its owners' arrays in order. */
static int by_falling_degree(const void *left, const void *right) {
    const uint64_t *a = left, *b = right;
    int classes = __builtin_clzll(a[1] | 1) - __builtin_clzll(b[1] | 1);
    return classes ? classes : (a[0] > b[0]) - (a[0] < b[0]);
}

/* `known` gets each delegate's vertex and degree. Hubs are numbered first: they are most vertices' parents,
 * so a pull tries them first and finds them together in cache. */
static GrB_Info name_delegates(wf_set *delegates, wf_list *known, weft_mpi_search *s, const wf_rows *rows) {
    for (uint64_t i = 0; i < rows->count; i++) {
        if (wf_row_length(rows, i) <= s->info.threshold) continue;
        wf_list_add(known, wf_vertex(s->group, s->group->rank, i));
        wf_list_add(known, wf_row_length(rows, i));
    }
    GrB_Info info = wf_join_lists(s->group, known);
    if (info == GrB_SUCCESS && known->count)
        qsort(known->words, known->count / 2, 2 * sizeof *known->words, by_falling_degree);
    for (uint64_t k = 0; k < known->count && info == GrB_SUCCESS; k += 2)
        wf_set_add(delegates, known->words[k]);
    s->info.delegates = delegates->keys.count;
    return info < GrB_SUCCESS ? info : wf_list_status(&delegates->keys);
}

/* An edge goes to the owner of its normal end, or else of the end of lower degree. */
static void deal_edges(const weft_mpi_search *s, wf_mail mail[WF_SUBGRAPHS], wf_set *far_ends,
                       const wf_rows *rows, const wf_set *delegates, const uint64_t *known) {
    const weft_mpi_group *group = s->group;
    for (uint64_t i = 0; i < rows->count; i++) {
        uint64_t u = wf_vertex(group, group->rank, i), from = wf_set_find(delegates, u);
        for (uint64_t k = rows->offsets[i]; k < rows->offsets[i + 1]; k++) {
            uint64_t v = rows->cols[k], to = wf_set_find(delegates, v);
            if (from == WF_NONE && to == WF_NONE) {
                wf_list_add(&mail[WF_NN].to[group->rank], wf_pair(i, wf_set_add(far_ends, v)));
            } else if (from == WF_NONE) {
                wf_list_add(&mail[WF_ND].to[group->rank], wf_pair(i, to));
            } else if (to == WF_NONE) {
                wf_list_add(&mail[WF_DN].to[wf_owner(group, v)], wf_pair(from, wf_place(group, v)));
            } else {
                uint64_t a = known[2 * from + 1], b = known[2 * to + 1];
                uint64_t lesser = a == b ? wf_least(u, v) : a < b ? u : v;
                wf_list_add(&mail[WF_DD].to[wf_owner(group, lesser)], wf_pair(from, to));
            }
        }
    }
}

/* Gives each rank its edges, as pairs of a row and a column, and the tables of delegates and far ends. */
static GrB_Info distribute(wf_list edges[WF_SUBGRAPHS], weft_mpi_search *s, const wf_rows *rows) {
    GrB_Info info;
    wf_mail mail[WF_SUBGRAPHS] = {{0}};
    wf_list known = {0};
    wf_set delegates = {0}, far_ends = {0};
    WEFT_TRY(name_delegates(&delegates, &known, s, rows));
    for (int kind = 0; kind < WF_SUBGRAPHS; kind++)
        WEFT_TRY(wf_mail_open(&mail[kind], s->group));
    deal_edges(s, mail, &far_ends, rows, &delegates, known.words);
    s->far_ends = wf_list_take(&far_ends.keys);
    s->names = wf_list_take(&delegates.keys);
    WEFT_TRY(wf_list_status(&s->far_ends));
    WF_NEED(s->owners = weft_malloc(s->names.count, sizeof *s->owners));
    for (uint64_t k = 0; k < s->names.count; k++)
        s->owners[k] = (uint32_t)wf_owner(s->group, s->names.words[k]);
    for (int kind = 0; kind < WF_SUBGRAPHS; kind++) {
        WEFT_TRY(wf_mail_exchange(&mail[kind]));
        edges[kind] = wf_list_take(&mail[kind].in);
        wf_mail_close(&mail[kind]);
    }
done:
    for (int kind = 0; kind < WF_SUBGRAPHS; kind++)
        wf_mail_close(&mail[kind]);
    wf_list_free(&known);
    wf_set_free(&delegates);
    wf_set_free(&far_ends);
    return info;
}

static GrB_Info count_degrees(wf_subgraph *part, const wf_list *rows) {
    part->degree = wf_zeros(part->nrows, sizeof *part->degree);
    part->sources = 0;
    for (uint64_t k = 0; part->degree && k < rows->count; k++)
        part->sources += part->degree[rows->words[k]]++ == 0;
    return part->degree ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info mark_targets(wf_subgraph *part, const wf_list *cols) {
    part->is_target = wf_zeros(part->ncols, sizeof *part->is_target);
    part->targets = 0;
    for (uint64_t k = 0; part->is_target && k < cols->count; k++) {
        part->targets += !part->is_target[cols->words[k]];
        part->is_target[cols->words[k]] = true;
    }
    return part->is_target ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info build_subgraph(weft_mpi_search *s, int kind, wf_list *edges) {
    GrB_Info info;
    wf_subgraph *part = &s->parts[kind];
    wf_entries entries = {.cols = wf_list_take(edges)};
    uint64_t d = s->info.delegates;
    part->sources = part->nrows = wf_starts_at_normals(kind) ? s->normals : d;
    part->targets = part->ncols = kind >= WF_NN ? s->far_ends.count : kind == WF_DN ? s->normals : d;
    part->entries = entries.cols.count;
    WF_NEED(wf_list_reserve(&entries.rows, part->entries));
    for (uint64_t k = 0; k < part->entries; k++) {
        wf_list_add(&entries.rows, entries.cols.words[k] >> 32);
        entries.cols.words[k] &= UINT32_MAX;
    }
    if (kind == WF_DD || kind == WF_DN) WEFT_TRY(count_degrees(part, &entries.rows));
    if (kind == WF_DD || kind == WF_ND) WEFT_TRY(mark_targets(part, &entries.cols));
    WEFT_TRY(wf_entries_build(&part->edges, part->nrows, part->ncols, &entries, NULL));
    wf_entries_discard(&entries);
    if (part->entries) WEFT_TRY(weft_matrix_prepare(part->edges));
    /* A stored row has a 64-bit offset, and an entry a 32-bit column. */
    s->info.bytes += 8 * (part->nrows + 1) + 4 * part->entries;
    s->info.bytes += (part->degree ? 4 * d : 0) + (part->is_target ? d : 0);
done:
    wf_entries_discard(&entries);
    return info;
}

static GrB_Info allocate_results(weft_mpi_search *s) {
    GrB_Info info;
    uint64_t slots = s->info.delegates + s->normals + 1;
    /* No product has more entries. */
    uint64_t longest = slots > s->far_ends.count ? slots : s->far_ends.count;
    WF_NEED(s->level = weft_malloc(s->own, sizeof *s->level));
    WF_NEED(s->parent = wf_zeros(s->own, sizeof *s->parent));
    WF_NEED(s->found = wf_zeros(longest, sizeof *s->found));
    WF_NEED(s->found_via = wf_zeros(longest, sizeof *s->found_via));
    WF_NEED(s->vias = wf_zeros(slots, sizeof *s->vias));
    WF_NEED(s->levels = wf_zeros(s->info.delegates + 1, sizeof *s->levels));
    /* The via of the unreached and the isolated comes after the delegates, with a level and a name of its
     * own. */
    s->vias[slots - 1] = (int32_t)s->info.delegates;
    s->levels[s->info.delegates] = -2;
    wf_list_add(&s->names, 0);
    WEFT_TRY(wf_list_status(&s->names));
    WEFT_TRY(wf_mail_open(&s->mail, s->group));
    WEFT_TRY(wf_mail_open(&s->parents, s->group));
done:
    return info;
}

GrB_Info weft_mpi_search_new(weft_mpi_search **search, const weft_mpi_matrix *A,
                             const weft_mpi_search_options *options) {
    if (!A) return wf_missing("the matrix");
    if (!search) return weft_mpi_agree(A->group, wf_missing("the search"));
    GrB_Info info;
    wf_list edges[WF_PARTS] = {{0}};
    weft_mpi_search *s = wf_zeros(1, sizeof *s);
    WF_NEED(s);
    if (A->info.report.bipartite)
        WEFT_TRY(weft_fail(GrB_DIMENSION_MISMATCH, "a search needs one set of vertices"));
    *s = (weft_mpi_search){.group = A->group, .n = A->info.nrows, .own = A->rows.count};
    if (options && options->has_threshold)
        s->info.threshold = options->threshold;
    else
        WEFT_TRY(choose_threshold(&s->info.threshold, A));
    WEFT_TRY(distribute(edges, s, &A->rows));
    WEFT_TRY(wf_number_normals(s, edges));
    for (int kind = 0; kind < WF_PARTS; kind++)
        WEFT_TRY(build_subgraph(s, kind, &edges[kind]));
    s->info.bytes += 12 * s->info.delegates + 4 * (s->own + s->normals); /* names, owners, slots and places */
    s->info.bytes += 8 * s->far_ends.count;
    s->info.dd = s->parts[WF_DD].entries;
    s->info.dn = s->parts[WF_DN].entries;
    s->info.nd = s->parts[WF_ND].entries;
    s->info.nn = s->parts[WF_NN].entries;
    WEFT_TRY(allocate_results(s));
done:
    for (int kind = 0; kind < WF_PARTS; kind++)
        wf_list_free(&edges[kind]);
    info = weft_mpi_agree(A->group, info);
    if (info == GrB_SUCCESS)
        *search = s;
    else
        weft_mpi_search_free(&s);
    return info;
}

const weft_mpi_search_info *weft_mpi_search_describe(const weft_mpi_search *search) {
    return search ? &search->info : NULL;
}

void weft_mpi_search_free(weft_mpi_search **search) {
    if (!search || !*search) return;
    weft_mpi_search *s = *search;
    for (wf_subgraph *part = s->parts; part < s->parts + WF_PARTS; part++) {
        GrB_free(&part->edges);
        weft_free(part->degree);
        weft_free(part->is_target);
    }
    wf_mail_close(&s->mail);
    wf_mail_close(&s->parents);
    wf_list_free(&s->adopted.children);
    wf_list_free(&s->adopted.parents);
    wf_list_free(&s->offers.children);
    wf_list_free(&s->offers.parents);
    wf_list_free(&s->names);
    weft_free(s->slots);
    weft_free(s->places);
    weft_free(s->owners);
    weft_free(s->levels);
    weft_free(s->vias);
    wf_list_free(&s->far_ends);
    weft_free(s->level);
    weft_free(s->parent);
    weft_free(s->found);
    weft_free(s->found_via);
    weft_free(s);
    *search = NULL;
}
