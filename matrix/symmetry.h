/* Testing a matrix for symmetry in one pass, without its transpose. Each entry is hashed under random keys,
 * alike with its mirror image. The hashes above the diagonal less those below it, its balance, come to 0 for
 * a symmetric matrix, and for another with a chance of about 2^-64. */
#ifndef WF_SYMMETRY_H
#define WF_SYMMETRY_H

#include "matrix/store.h"

typedef struct {
    uint64_t keys[3];
    size_t value_size; /* 0 to weigh the pattern alone */
    _Atomic uint64_t balance;
    _Atomic int64_t loops; /* entries on the diagonal */
} wf_mirror_sum;

/* Draws the keys. False if the system has no random bytes. */
bool wf_mirror_sum_open(wf_mirror_sum *sum, size_t value_size);

/* Adds the stored rows from first to end - 1 of a sorted CSR store. Threads may share a sum. */
void wf_mirror_sum_add(wf_mirror_sum *sum, const wf_store *s, int64_t first, int64_t end);

/* Settles s->symmetry if it is unknown and s is square, plain, sorted CSR on the host. */
void wf_store_test_symmetry(wf_store *s);

#endif
