#include "distributed/batches.h"

/* A fetched entry is held in two mails, as a tuple and in a matrix, and lists may be half empty. */
enum { BYTES_PER_ENTRY = 96, LEAST_CAP = 1 << 18 };

/* A row travels as its length, its columns and then any weights. */
static void post_row(wf_list *to, const wf_rows *rows, uint64_t place) {
    uint64_t first = rows->offsets[place], length = wf_row_length(rows, place);
    wf_list_add(to, length);
    wf_list_append(to, rows->cols + first, length);
    if (rows->weights) wf_list_append(to, rows->weights + first, length);
}

static GrB_Info take_rows(wf_entries *entries, wf_mail *mail, const wf_list *wanted) {
    uint64_t *next = mail->sizes, count = (mail->in.count - wanted->count) / (1 + entries->weighted);
    if (!wf_list_reserve(&entries->rows, count) || !wf_list_reserve(&entries->cols, count) ||
        (entries->weighted && !wf_list_reserve(&entries->weights, count)))
        return GrB_OUT_OF_MEMORY;
    memcpy(next, mail->from, mail->group->size * sizeof *next);
    for (uint64_t k = 0; k < wanted->count; k++) {
        uint64_t row = wanted->words[k], *at = &next[wf_owner(mail->group, row)];
        const uint64_t length = mail->in.words[*at], *cols = mail->in.words + *at + 1;
        uint64_t *rows = entries->rows.words + entries->rows.count;
        for (uint64_t e = 0; e < length; e++)
            rows[e] = row;
        entries->rows.count += length;
        wf_list_append(&entries->cols, cols, length);
        if (entries->weighted) wf_list_append(&entries->weights, cols + length, length);
        *at += 1 + length * (1 + entries->weighted);
    }
    return GrB_SUCCESS;
}

/* Adds the wanted rows to `entries`, in their order. */
static GrB_Info fetch(wf_entries *entries, weft_mpi_group *group, const wf_rows *rows,
                      const wf_list *wanted) {
    GrB_Info info;
    wf_mail mail;
    WEFT_TRY(wf_mail_open(&mail, group));
    WEFT_TRY(wf_list_status(wanted));
    for (uint64_t k = 0; k < wanted->count; k++)
        wf_list_add(&mail.to[wf_owner(group, wanted->words[k])], wanted->words[k]);
    WEFT_TRY(wf_mail_exchange(&mail));
    for (int r = 0; r < group->size; r++)
        for (uint64_t k = mail.from[r]; k < mail.from[r + 1]; k++)
            post_row(&mail.to[r], rows, wf_place(group, mail.in.words[k]));
    entries->weighted = rows->weights != NULL;
    WEFT_TRY(wf_mail_exchange(&mail));
    WEFT_TRY(take_rows(entries, &mail, wanted));
done:
    wf_mail_close(&mail);
    return info;
}

/* Gives each rank the work of a block of consecutive left rows: their entries and their multiplications. */
static GrB_Info measure_work(wf_list *block, uint64_t *first, weft_mpi_group *group, const wf_rows *left,
                             const uint64_t *right_lengths) {
    GrB_Info info;
    uint64_t size = wf_place(group, left->nrows) + 1, *work = wf_row_lengths(left);
    wf_list lengths = {0};
    WF_NEED(work);
    WEFT_TRY(wf_look_up_all(&lengths, group, left->cols, left->offsets[left->count], right_lengths));
    for (uint64_t i = 0; i < left->count; i++)
        for (uint64_t k = left->offsets[i]; k < left->offsets[i + 1]; k++)
            work[i] += lengths.words[k];
    *first = size * group->rank;
    for (uint64_t row = *first; row < wf_least(*first + size, left->nrows); row++)
        wf_list_add(block, row);
    WEFT_TRY(wf_list_status(block));
    WEFT_TRY(wf_look_up(group, block->words, block->count, work));
done:
    wf_list_free(&lengths);
    weft_free(work);
    return info;
}

/* The first row of each piece, and then the number of rows. A piece starts where the sum of the work passes a
 * multiple of its share. `block` and `first` are from measure_work. */
static GrB_Info cut_pieces(wf_list *starts, weft_mpi_group *group, const wf_batching *how,
                           const wf_list *block, uint64_t first, uint64_t budget) {
    GrB_Info info;
    uint64_t total = 0, before, p = group->size;
    for (uint64_t k = 0; k < block->count; k++)
        total += block->words[k];
    WEFT_TRY(wf_sum_before(group, &before, total));
    WEFT_TRY(wf_combine(group, &total, 1, MPI_SUM));
    uint64_t pieces = how->in_order ? total / budget + 1 : 1;
    if (how->pieces > pieces) pieces = wf_least(how->pieces, total + 1);
    uint64_t share = total / ((pieces + p - 1) / p * p) + 1;
    if (group->rank == 0) wf_list_add(starts, 0);
    for (uint64_t k = 0; k < block->count; before += block->words[k++])
        if ((before + block->words[k]) / share > before / share) wf_list_add(starts, first + k + 1);
    if (group->rank == group->size - 1) wf_list_add(starts, how->left->nrows);
    WEFT_TRY(wf_join_lists(group, starts));
done:
    return info;
}

typedef struct {
    wf_entries left; /* row after row */
    wf_list lengths; /* for each entry, that of the right row it names */
    uint64_t next;
} piece;

/* This rank's piece in the round that starts with piece number `round`. Past the last, it is empty. */
static GrB_Info fetch_piece(piece *p, weft_mpi_group *group, const wf_rows *left, const wf_list *starts,
                            uint64_t round, const uint64_t *right_lengths) {
    GrB_Info info;
    wf_list wanted = {0};
    uint64_t last = starts->count - 1, mine = wf_least(round + group->rank, last);
    for (uint64_t row = starts->words[mine]; row < starts->words[wf_least(mine + 1, last)]; row++)
        wf_list_add(&wanted, row);
    WEFT_TRY(fetch(&p->left, group, left, &wanted));
    WEFT_TRY(wf_look_up_all(&p->lengths, group, p->left.cols.words, p->left.cols.count, right_lengths));
done:
    wf_list_free(&wanted);
    return info;
}

static wf_list slice(const wf_list *list, uint64_t first, uint64_t end) {
    return list->words ? (wf_list){.words = list->words + first, .count = end - first} : (wf_list){0};
}

/* Passes the piece's next rows until the distinct right rows that they name fill the room. */
static void fill_room(wf_set *wanted, piece *p, uint64_t room) {
    const uint64_t *rows = p->left.rows.words;
    uint64_t k = p->next;
    for (uint64_t fetched = 0; k < p->lengths.count && (fetched < room || rows[k] == rows[k - 1]); k++) {
        uint64_t known = wanted->keys.count;
        if (wf_set_add(wanted, p->left.cols.words[k]) == known) fetched += p->lengths.words[k];
    }
    p->next = k;
}

static GrB_Info run_batch(piece *p, weft_mpi_group *group, const wf_batching *how, uint64_t room,
                          double progress) {
    GrB_Info info;
    wf_batch batch = {.progress = progress};
    wf_set wanted = {0};
    wf_entries right = {0};
    const uint64_t first = p->next;
    fill_room(&wanted, p, room);
    const uint64_t k = p->next;
    wf_entries left = {slice(&p->left.rows, first, k), slice(&p->left.cols, first, k),
                       slice(&p->left.weights, first, k), p->left.weighted};
    wf_list_sort(&wanted.keys); /* which spoils the set, and spares the build its sort */
    WEFT_TRY(fetch(&right, group, how->right, &wanted.keys));
    WEFT_TRY(wf_entries_build(&batch.Right, how->right->nrows, how->right->ncols, &right, GrB_FIRST_FP64));
    wf_entries_discard(&right);
    WEFT_TRY(wf_entries_build(&batch.Left, how->left->nrows, how->left->ncols, &left, GrB_FIRST_FP64));
    WEFT_TRY(how->run(&batch, how->context));
done:
    wf_set_free(&wanted);
    wf_entries_discard(&right);
    GrB_free(&batch.Left);
    GrB_free(&batch.Right);
    return info;
}

static void free_piece(piece *p) {
    wf_entries_discard(&p->left);
    wf_list_free(&p->lengths);
    p->next = 0;
}

/* Cuts the pieces again wherever a batch would end, so that each is one batch. */
static GrB_Info cut_at_batches(wf_list *starts, weft_mpi_group *group, const wf_rows *left,
                               const uint64_t *right_lengths, uint64_t room) {
    GrB_Info info;
    piece p = {0};
    wf_list cuts = {0};
    for (uint64_t round = 0; round + 1 < starts->count; round += group->size) {
        WEFT_TRY(fetch_piece(&p, group, left, starts, round, right_lengths));
        while (p.next < p.lengths.count) {
            wf_set wanted = {0};
            if (p.next > 0) wf_list_add(&cuts, p.left.rows.words[p.next]);
            fill_room(&wanted, &p, room);
            cuts.failed |= wanted.keys.failed;
            wf_set_free(&wanted);
        }
        free_piece(&p);
    }
    WEFT_TRY(wf_list_status(&cuts));
    WEFT_TRY(wf_join_lists(group, &cuts));
    wf_list_append(starts, cuts.words, cuts.count);
    WEFT_TRY(wf_list_status(starts));
    wf_list_sort(starts);
done:
    free_piece(&p);
    wf_list_free(&cuts);
    return info;
}

/* The entries that a batch may fetch however generous the budget, which would otherwise bring every rank the
 * whole matrix; UINT64_MAX for no cap. A small matrix is not worth cutting up. Rows are never split, so a cap
 * near the needs of the heaviest would save no memory, and only fetch the same rows again and again. */
static GrB_Info choose_cap(uint64_t *cap, weft_mpi_group *group, const wf_batching *how,
                           const wf_list *work) {
    GrB_Info info;
    uint64_t entries = how->right->offsets[how->right->count], least = LEAST_CAP;
    for (uint64_t k = 0; k < work->count; k++)
        if (2 * work->words[k] > least) least = 2 * work->words[k];
    WEFT_TRY(wf_combine(group, &entries, 1, MPI_SUM));
    WEFT_TRY(wf_combine(group, &least, 1, MPI_MAX));
    *cap = (entries / group->size + 1) * how->shares;
    if (*cap < least) *cap = least;
    if (*cap >= entries) *cap = UINT64_MAX;
done:
    return info;
}

/* The pieces, and the entries that a batch within one may fetch. */
static GrB_Info plan(wf_list *starts, uint64_t *room, weft_mpi_group *group, const wf_batching *how,
                     const uint64_t *right_lengths) {
    GrB_Info info;
    wf_list work = {0};
    uint64_t first = 0, cap = UINT64_MAX;
    uint64_t budget = (how->memory ? how->memory : weft_get_memory()) / BYTES_PER_ENTRY + 1;
    WEFT_TRY(wf_combine(group, &budget, 1, MPI_MIN));
    WEFT_TRY(measure_work(&work, &first, group, how->left, right_lengths));
    WEFT_TRY(choose_cap(&cap, group, how, &work));
    WEFT_TRY(cut_pieces(starts, group, how, &work, first, budget));
    if (how->in_order && cap < budget) WEFT_TRY(cut_at_batches(starts, group, how->left, right_lengths, cap));
    *room = how->in_order ? UINT64_MAX : wf_least(budget, cap);
done:
    wf_list_free(&work);
    return info;
}

GrB_Info wf_run_batches(weft_mpi_group *group, const wf_batching *how) {
    GrB_Info info;
    piece p = {0};
    wf_list starts = {0};
    uint64_t *right_lengths = wf_row_lengths(how->right);
    uint64_t room = 0;
    WF_NEED(right_lengths);
    WEFT_TRY(plan(&starts, &room, group, how, right_lengths));
    for (uint64_t round = 0; round + 1 < starts.count; round += group->size) {
        WEFT_TRY(fetch_piece(&p, group, how->left, &starts, round, right_lengths));
        for (uint64_t more = 1; more;) {
            WEFT_TRY(run_batch(&p, group, how, room, (double)round / (double)(starts.count - 1)));
            more = p.next < p.lengths.count;
            WEFT_TRY(wf_combine(group, &more, 1, MPI_MAX));
        }
        free_piece(&p);
    }
done:
    free_piece(&p);
    wf_list_free(&starts);
    weft_free(right_lengths);
    return info;
}
