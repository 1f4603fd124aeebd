/* The numbers by which a search knows a rank's normal vertices, and the far ends of its nn edges. */
#include "distributed/search.h"

/* Sets the word of each place at which an edge starts or ends, on whichever rank that edge is. */
static GrB_Info mark_ends(uint64_t *marks, const weft_mpi_search *s, const wf_list edges[WF_SUBGRAPHS]) {
    GrB_Info info;
    wf_mail mail;
    WEFT_TRY(wf_mail_open(&mail, s->group));
    for (uint64_t k = 0; k < s->far_ends.count; k++)
        wf_list_add(&mail.to[wf_owner(s->group, s->far_ends.words[k])],
                    wf_place(s->group, s->far_ends.words[k]));
    WEFT_TRY(wf_mail_exchange(&mail));
    for (uint64_t k = 0; k < mail.in.count; k++)
        marks[mail.in.words[k]] = 1;
    for (int kind = WF_DN; kind < WF_SUBGRAPHS; kind++)
        for (uint64_t k = 0; k < edges[kind].count; k++)
            marks[kind == WF_DN ? edges[kind].words[k] & UINT32_MAX : edges[kind].words[k] >> 32] = 1;
done:
    wf_mail_close(&mail);
    return info;
}

/* By place, the first delegate that has an edge to the vertex, or WF_NONE. Hubs are numbered first, so it is
 * the likeliest to be visited early. NULL without memory. */
static uint64_t *find_guards(const weft_mpi_search *s, const wf_list *dn) {
    uint64_t *guards = weft_malloc(s->own, sizeof *guards);
    if (!guards) return NULL;
    memset(guards, -1, s->own * sizeof *guards);
    for (uint64_t k = 0; k < dn->count; k++)
        guards[dn->words[k] & UINT32_MAX] = wf_least(guards[dn->words[k] & UINT32_MAX], dn->words[k] >> 32);
    return guards;
}

/* Vertices whose guards are alike are mostly found in one level. The classes are few, so that each still
 * walks the places in order. */
enum { CLASSES = 33 };
static int class_of(uint64_t guard) {
    return (64 - __builtin_clzll(guard | 1)) / 2;
}

/* Turns the marks into numbers, class by class. */
static GrB_Info assign_slots(weft_mpi_search *s, uint64_t *marks, const uint64_t *guards) {
    const uint64_t delegates = s->info.delegates;
    uint64_t next[CLASSES + 1] = {0};
    for (uint64_t place = 0; place < s->own; place++)
        next[class_of(guards[place]) + 1] += marks[place];
    for (int k = 0; k < CLASSES; k++)
        next[k + 1] += next[k];
    s->normals = next[CLASSES];
    s->slots = weft_malloc(s->own, sizeof *s->slots);
    s->places = weft_malloc(s->normals, sizeof *s->places);
    if (!s->slots || !s->places) return GrB_OUT_OF_MEMORY;
    for (uint64_t place = 0; place < s->own; place++) {
        uint64_t number = marks[place] ? next[class_of(guards[place])]++ : s->normals;
        if (marks[place]) s->places[number] = (uint32_t)place;
        marks[place] = number;
        s->slots[place] = (uint32_t)(delegates + number);
    }
    for (uint64_t k = 0; k < delegates; k++)
        if (s->owners[k] == (uint32_t)s->group->rank)
            s->slots[wf_place(s->group, s->names.words[k])] = (uint32_t)k;
    return GrB_SUCCESS;
}

/* Sorts the far ends, so that both a sender and a receiver walk their arrays in order. `columns` gets the new
 * position of each. */
static GrB_Info sort_far_ends(wf_list *columns, weft_mpi_search *s, const uint64_t *numbers) {
    GrB_Info info;
    wf_list *ends = &s->far_ends;
    WEFT_TRY(wf_look_up_all(columns, s->group, ends->words, ends->count, numbers));
    for (uint64_t k = 0; k < columns->count; k++)
        ends->words[k] = columns->words[k] = wf_pair(wf_owner(s->group, ends->words[k]), columns->words[k]);
    wf_list_sort(ends);
    for (uint64_t k = 0; k < columns->count; k++)
        columns->words[k] = wf_list_below(ends, columns->words[k]);
done:
    return info;
}

/* NULL leaves the rows or the columns as they are. */
static void renumber(wf_list *edges, const uint64_t *rows, const uint64_t *cols) {
    for (uint64_t k = 0; k < edges->count; k++) {
        uint64_t row = edges->words[k] >> 32, col = edges->words[k] & UINT32_MAX;
        edges->words[k] = wf_pair(rows ? rows[row] : row, cols ? cols[col] : col);
    }
}

GrB_Info wf_number_normals(weft_mpi_search *s, wf_list edges[WF_PARTS]) {
    GrB_Info info;
    wf_list columns = {0}, guards = {0};
    uint64_t *numbers = wf_zeros(s->own, sizeof *numbers), *own_guards = find_guards(s, &edges[WF_DN]);
    WF_NEED(numbers && own_guards);
    WEFT_TRY(mark_ends(numbers, s, edges));
    WEFT_TRY(assign_slots(s, numbers, own_guards));
    WEFT_TRY(wf_look_up_all(&guards, s->group, s->far_ends.words, s->far_ends.count, own_guards));
    WEFT_TRY(sort_far_ends(&columns, s, numbers));
    for (uint64_t k = 0; k < guards.count; k++)
        if (guards.words[k] != WF_NONE)
            wf_list_add(&edges[WF_GUARDS], wf_pair(guards.words[k], columns.words[k]));
    WEFT_TRY(wf_list_status(&edges[WF_GUARDS]));
    renumber(&edges[WF_DN], NULL, numbers);
    renumber(&edges[WF_ND], numbers, NULL);
    renumber(&edges[WF_NN], numbers, columns.words);
done:
    wf_list_free(&columns);
    wf_list_free(&guards);
    weft_free(numbers);
    weft_free(own_guards);
    return info;
}
