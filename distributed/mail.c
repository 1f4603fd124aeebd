/* Exchanges between all ranks, point to point. */
#include "distributed/group.h"

enum { LOOK_UPS_AT_ONCE = 1 << 18 };

GrB_Info wf_mail_open(wf_mail *mail, weft_mpi_group *group) {
    size_t p = group->size;
    *mail = (wf_mail){.group = group,
                      .to = wf_zeros(p, sizeof *mail->to),
                      .from = wf_zeros(p + 1, sizeof *mail->from),
                      .sizes = wf_zeros(p, sizeof *mail->sizes)};
    return mail->to && mail->from && mail->sizes ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

void wf_mail_close(wf_mail *mail) {
    wf_mail_end(mail);
    for (int r = 0; mail->to && r < mail->group->size; r++)
        wf_list_free(&mail->to[r]);
    wf_list_free(&mail->in);
    weft_free(mail->to);
    weft_free(mail->from);
    weft_free(mail->sizes);
    *mail = (wf_mail){0};
}

static void post(wf_mail *mail, uint64_t *words, uint64_t count, int peer, bool sending) {
    weft_mpi_group *group = mail->group;
    for (uint64_t at = 0; at < count; at += group->limit) {
        int items = (int)wf_least(count - at, group->limit);
        MPI_Request *request = &mail->requests[mail->pending++];
        if (sending)
            MPI_Isend(words + at, items, MPI_UINT64_T, peer, 0, group->comm, request);
        else
            MPI_Irecv(words + at, items, MPI_UINT64_T, peer, 0, group->comm, request);
    }
    if (sending && peer != group->rank) group->bytes_sent += count * sizeof *words;
}

GrB_Info wf_mail_begin(wf_mail *mail) {
    GrB_Info info;
    weft_mpi_group *group = mail->group;
    uint64_t sent = 0;
    for (int r = 0; r < group->size; r++) {
        WEFT_TRY(wf_list_status(&mail->to[r]));
        sent += mail->sizes[r] = mail->to[r].count;
    }
    WEFT_TRY(weft_mpi_agree(group, GrB_SUCCESS));
    MPI_Alltoall(mail->sizes, 1, MPI_UINT64_T, mail->from + 1, 1, MPI_UINT64_T, group->comm);
    for (int r = 0; r < group->size; r++)
        mail->from[r + 1] += mail->from[r];
    uint64_t received = mail->from[group->size];
    mail->in.count = 0;
    WF_NEED(wf_list_reserve(&mail->in, received));
    WF_NEED(mail->requests =
                weft_malloc((sent + received) / group->limit + 2 * (size_t)group->size, sizeof(MPI_Request)));
    WEFT_TRY(weft_mpi_agree(group, GrB_SUCCESS));
    mail->in.count = received;
    for (int r = 0; r < group->size; r++)
        post(mail, mail->in.words + mail->from[r], mail->from[r + 1] - mail->from[r], r, false);
    for (int r = 0; r < group->size; r++) {
        post(mail, mail->to[r].words, mail->to[r].count, r, true);
        mail->to[r].count = 0;
    }
done:
    return info;
}

void wf_mail_end(wf_mail *mail) {
    if (mail->pending) MPI_Waitall(mail->pending, mail->requests, MPI_STATUSES_IGNORE);
    weft_free(mail->requests);
    mail->requests = NULL;
    mail->pending = 0;
}

GrB_Info wf_mail_exchange(wf_mail *mail) {
    GrB_Info info = wf_mail_begin(mail);
    wf_mail_end(mail);
    return info;
}

GrB_Info wf_join_lists(weft_mpi_group *group, wf_list *list) {
    GrB_Info info;
    wf_mail mail;
    WEFT_TRY(wf_mail_open(&mail, group));
    for (int r = 0; r < group->size; r++)
        mail.to[r] = *list;
    info = wf_mail_exchange(&mail);
    memset(mail.to, 0, group->size * sizeof *mail.to); /* they were only borrowed */
    wf_list_free(list);
    *list = mail.in;
    mail.in = (wf_list){0};
done:
    wf_mail_close(&mail);
    return info;
}

GrB_Info wf_look_up(weft_mpi_group *group, uint64_t *vertices, uint64_t count, const uint64_t *own) {
    GrB_Info info;
    wf_mail mail;
    uint64_t most = count;
    WEFT_TRY(wf_mail_open(&mail, group));
    WEFT_TRY(wf_combine(group, &most, 1, MPI_MAX));
    for (uint64_t first = 0; first < most; first += LOOK_UPS_AT_ONCE) {
        uint64_t end = wf_least(first + LOOK_UPS_AT_ONCE, count);
        for (uint64_t k = first; k < end; k++)
            if (vertices[k] != WF_NONE)
                wf_list_add(&mail.to[wf_owner(group, vertices[k])], wf_place(group, vertices[k]));
        WEFT_TRY(wf_mail_exchange(&mail));
        for (int r = 0; r < group->size; r++)
            for (uint64_t k = mail.from[r]; k < mail.from[r + 1]; k++)
                wf_list_add(&mail.to[r], own[mail.in.words[k]]);
        WEFT_TRY(wf_mail_exchange(&mail));
        memcpy(mail.sizes, mail.from, group->size * sizeof *mail.from);
        for (uint64_t k = first; k < end; k++)
            if (vertices[k] != WF_NONE)
                vertices[k] = mail.in.words[mail.sizes[wf_owner(group, vertices[k])]++];
    }
done:
    wf_mail_close(&mail);
    return info;
}

GrB_Info wf_look_up_all(wf_list *words, weft_mpi_group *group, const uint64_t *vertices, uint64_t count,
                        const uint64_t *own) {
    wf_list_append(words, vertices, count);
    return words->failed || !own ? GrB_OUT_OF_MEMORY : wf_look_up(group, words->words, count, own);
}
