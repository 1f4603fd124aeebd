#include "base/foreign.h"

#include <pthread.h>

#define BUCKET_BITS 14

/* An address that is lent again while it is still on loan has one count, and a list of loans that end
 * together. */
typedef struct loan {
    void *block;
    wf_array array;
    int64_t owners;
    struct loan *_Atomic next; /* in its bucket */
    struct loan *again;
} loan;

_Atomic int64_t wf_foreign_count;
static loan *_Atomic buckets[1 << BUCKET_BITS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_loans(void) {
    pthread_mutex_lock(&lock);
}

static void unlock_loans(void) {
    pthread_mutex_unlock(&lock);
}

/* A child must not start with the lock held by a thread that it lacks. */
__attribute__((constructor)) static void hold_lock_over_forks(void) {
    pthread_atfork(lock_loans, unlock_loans, unlock_loans);
}

static loan *_Atomic *bucket_of(const void *block) {
    return &buckets[(uint64_t)(uintptr_t)block * UINT64_C(0x9e3779b97f4a7c15) >> (64 - BUCKET_BITS)];
}

/* The link to the address's loan, or the empty link that ends its bucket. */
static loan *_Atomic *link_to(const void *block) {
    loan *_Atomic *link = bucket_of(block);
    while (*link && (*link)->block != block)
        link = &(*link)->next;
    return link;
}

bool wf_foreign_add(void *block, const wf_array *array) {
    loan *added = wf_alloc(1, sizeof *added);
    if (!added) return false;
    *added = (loan){.block = block, .array = *array, .owners = 1};
    pthread_mutex_lock(&lock);
    loan *_Atomic *link = link_to(block), *first = *link;
    if (first) {
        added->again = first->again;
        first->again = added;
        first->owners++;
        if (array->bytes > first->array.bytes) first->array.bytes = array->bytes;
    } else {
        *link = added;
        wf_foreign_count++;
    }
    pthread_mutex_unlock(&lock);
    return true;
}

/* The release functions run without the lock, as they may free other arrays. */
static void end_loans(loan *l) {
    for (loan *next; l; l = next) {
        next = l->again;
        if (l->array.release) l->array.release(l->array.owner);
        if (l->block != l->array.data) wf_free(l->block);
        wf_free(l);
    }
}

bool wf_foreign_find(const void *block, wf_foreign_action action, wf_array *array) {
    if (!atomic_load_explicit(bucket_of(block), memory_order_relaxed)) return false;
    pthread_mutex_lock(&lock);
    loan *_Atomic *link = link_to(block), *found = *link, *ended = NULL;
    if (found && array) {
        *array = found->array;
        array->writable &= found->owners == 1 && !found->again;
    }
    if (found && action == WF_FOREIGN_FORGET) (found->again ? found->again : found)->array.release = NULL;
    if (found && action != WF_FOREIGN_DESCRIBE) found->owners += action == WF_FOREIGN_RETAIN ? 1 : -1;
    if (found && found->owners == 0) {
        ended = found;
        *link = found->next;
        wf_foreign_count--;
    }
    pthread_mutex_unlock(&lock);
    bool is_foreign = found;
    end_loans(ended);
    return is_foreign;
}
