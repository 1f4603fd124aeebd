/* The thresholds by which the CPU's planners choose. Costs are in simple steps: one is an entry that a pull
 * walks. A share of n means one position in n. `weft devices` prints them, and WEFT_TUNING sets them. */
#ifndef WF_CPU_TUNING_H
#define WF_CPU_TUNING_H

#include <stdint.h>

/* X(name, default). The defaults of 0 come from the machine; see tuning.c. */
#define WF_CPU_THRESHOLDS(X)                                                                                 \
    X(core_cache_bytes, 0)    /* the second-level cache of one core */                                       \
    X(shared_cache_bytes, 0)  /* the last-level cache */                                                     \
    X(cached_bytes, 0)        /* scattered reads of a larger array often miss, and are fetched ahead */      \
    X(near_bytes, 0)          /* the same for the vector of a pull */                                        \
    X(dense_share, 96)        /* a row of a product with more terms takes a dense accumulator */             \
    X(ranking_steps, 64)      /* for each term that joins a sum, which may go into sorting a new row */      \
    X(scaled_share, 16)       /* a product that picks fewer rows is not worth a pass that scales them all */ \
    X(lopsided_ratio, 32)     /* a row this many times as long as its partner is searched */                 \
    X(sorted_reuse, 1024)     /* a masked product that reads each entry this often sorts the rows first */   \
    X(guessed_margin, 16)     /* by which a form must win if its cost is a guess */                          \
    X(counting_gain, 4)       /* of probing bits over looking up slots */                                    \
    X(halving_probes, 16)     /* for each entry, from which a symmetric masked count is halved */            \
    X(packing_probes, 24)     /* for each entry, from which a masked count packs its rows as bits */         \
    X(transpose_cost, 6)      /* of an entry */                                                              \
    X(row_cost, 4)            /* of opening a row */                                                         \
    X(push_cost, 6)           /* of a pushed entry, which is written at random */                            \
    X(dense_push_cost, 2)     /* the same into an accumulator that the cache holds */                        \
    X(first_hit_push_cost, 8) /* the same beside a pull that only tests bits, several at a time */           \
    X(thin_share, 32)         /* a product's result with fewer entries is kept as a list */                  \
    X(rising_share, 1024)     /* a vector with fewer entries is not checked for holding its own positions */ \
    X(listed_pull_share, 256) /* a first-hit pull under a listed mask with more entries uses a bitmap */     \
    X(padded_share, 10)       /* a pull whose vector meets more of the entries reads all its values */       \
    X(uncached_padded_share, 2) /* the same for a vector that is far larger than cached_bytes */             \
    X(banding_products, 12)     /* pulls of a whole matrix that repay a copy of it by diagonals */           \
    X(narrow_share, 16)         /* a step of a search with more edges than this may be better as a pull */   \
    X(narrow_edges, 65536)      /* that a thread of a closure walks before the threads share out anew */     \
    X(flagged_share, 32)        /* a search that has claimed more goes from atomic bits to plain bytes */    \
    X(mirroring_cost, 1)   /* of a position of a symmetric product, for its pattern and its mirror image */  \
    X(pruning_cost, 64)    /* of an entry of B, in making the lists that let a stream skip terms */          \
    X(sharing_share, 32)   /* a relaxation that improves more shares the values of its bound */              \
    X(galloping_ratio, 16) /* a merge searches a row this many times longer than its partner */              \
    X(sparser_mask_ratio, 4)   /* a mask this many times sparser than an operand is applied first */         \
    X(dense_merge_share, 32)   /* two sparse vectors with more entries are merged as bitmaps */              \
    X(tested_share, 16)        /* a select tests every position of a bitmap that has more entries */         \
    X(searched_row_length, 12) /* a band is found by search in rows of this mean length */                   \
    X(indexed_share, 64)       /* an extract of more entries makes a table over the source's columns */      \
    X(scattered_share, 256)    /* a scatter of more entries goes to a bitmap */

typedef struct {
#define X(name, value) int64_t name;
    WF_CPU_THRESHOLDS(X)
#undef X
} wf_cpu_thresholds;

extern wf_cpu_thresholds wf_cpu_tuning;

#endif
