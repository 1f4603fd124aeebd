/* Communication that cannot hang on a failure.
 *
 * Every exchange starts with weft_mpi_agree, and every public call ends with it. A rank that fails goes
 * straight to its end, where it meets whichever agreement the others come to next. */
#ifndef WF_GROUP_H
#define WF_GROUP_H

#include "distributed/lists.h"
#include "weft_mpi.h"

struct weft_mpi_group {
    MPI_Comm comm;
    int rank, size, node_place, node_size;
    int *relay;     /* for each rank, the one of this node that gathers what goes there */
    uint64_t limit; /* the most words in one message */
    uint64_t bytes_sent;
    GrB_Info failure;
    char message[1024];
};

static inline int wf_owner(const weft_mpi_group *group, uint64_t vertex) {
    return (int)(vertex % (uint64_t)group->size);
}

static inline uint64_t wf_place(const weft_mpi_group *group, uint64_t vertex) {
    return vertex / (uint64_t)group->size;
}

static inline uint64_t wf_vertex(const weft_mpi_group *group, int rank, uint64_t place) {
    return place * (uint64_t)group->size + (uint64_t)rank;
}

/* How many of n vertices this rank owns. */
static inline uint64_t wf_share(const weft_mpi_group *group, uint64_t n) {
    return wf_place(group, n) + (group->rank < wf_owner(group, n));
}

/* Reduces a few words over all ranks, in place. */
GrB_Info wf_combine(weft_mpi_group *group, uint64_t *words, int count, MPI_Op op);

/* *before = the sum of the earlier ranks' values. */
GrB_Info wf_sum_before(weft_mpi_group *group, uint64_t *before, uint64_t value);

/* Replaces every rank's list by all of them, joined in the order of the ranks. */
GrB_Info wf_join_lists(weft_mpi_group *group, wf_list *list);

/* Words from every rank to every rank. It may be used again and again. */
typedef struct {
    weft_mpi_group *group;
    wf_list *to;     /* for each rank; an exchange empties them */
    wf_list in;      /* what the last exchange brought */
    uint64_t *from;  /* rank r's words are in.words[from[r]] to in.words[from[r + 1] - 1] */
    uint64_t *sizes; /* for each rank; between exchanges, callers borrow it for cursors into `in` */
    MPI_Request *requests;
    int pending;
} wf_mail;

/* Closing waits for an exchange that has begun. It is harmless on all zeros, and after a failed opening. */
GrB_Info wf_mail_open(wf_mail *mail, weft_mpi_group *group);
void wf_mail_close(wf_mail *mail);

/* An exchange, and its two halves. Between them the mail must be left alone. */
GrB_Info wf_mail_exchange(wf_mail *mail);
GrB_Info wf_mail_begin(wf_mail *mail);
void wf_mail_end(wf_mail *mail);

/* Replaces each vertex, WF_NONE aside, by the word that its owner has for it in `own`. */
GrB_Info wf_look_up(weft_mpi_group *group, uint64_t *vertices, uint64_t count, const uint64_t *own);

/* The same into an empty list, which the caller frees even after a failure. A NULL `own` is a lack of memory.
 */
GrB_Info wf_look_up_all(wf_list *words, weft_mpi_group *group, const uint64_t *vertices, uint64_t count,
                        const uint64_t *own);

#endif
