/* How several groups share a long row of A B. This serves the kernels for its pattern and for its values.
 *
 * The row is cut two ways. A tile is a range of columns whose accumulators fit a group's shared memory, as in
 * spECK (Parger and others, 2020). A slice is a run of the row's entries of A. A group takes one slice for
 * one tile. B's rows are sorted, so the piece of each that lies in the tile is found by a search. Pieces are
 * dealt out by length, to a thread, a subgroup or the whole group (Merrill, Garland and Grimshaw, 2012). */

/* The multiplications of A B are numbered in order: those of A's entry p start at work[p]. */

#define PRODUCT_PARAMETERS \
    INPUT(u64) a_ptr, INPUT(u32) a_col, INPUT(u64) b_ptr, INPUT(u32) b_col, INPUT(u64) work

/* Deals row i's multiplications to `threads` threads in turn, so that neighbours read neighbouring entries
 * of B however long its rows are. The body sees the entries p of A and q of B. */
#define EACH_PRODUCT(p, q, i, thread, threads)                                                          \
    for (u64 p = a_ptr[i], last_ = a_ptr[i + 1], t_ = work[p] + (thread), end_ = work[last_], q = 0;    \
         t_ < end_ && (p = next_owner(work, p, last_, t_), q = b_ptr[a_col[p]] + (t_ - work[p]), true); \
         t_ += (threads))

#define TEAM_PRODUCTS 128   /* a team takes the rows with at most this many multiplications */
#define GROUP_PRODUCTS 2048 /* and a group's hash table those with at most this many */

#define SPLIT_BYTES 24576  /* of accumulators: eight groups then fit a multiprocessor with 228 KiB */
#define OWN_PIECE 8        /* a thread takes a piece up to this length, */
#define SUBGROUP_PIECE 512 /* and a subgroup one up to this */

typedef struct {
    u32 tiles, slices;
    bool direct; /* it has one tile, and its terms go straight to global memory */
} row_cut;

/* For a row that needs `length` accumulators, of which a tile has `room`. A part should have about `share`
 * multiplications, though a few tiles may have nearly all of them. Each tile searches every row of B, which
 * does not pay if the pieces would be tiny. */
WF_FUNCTION row_cut cut_row(INPUT(u64) a_ptr, INPUT(u64) work, u64 i, u64 length, u32 room, u64 share) {
    u64 entries = a_ptr[i + 1] - a_ptr[i], products = work[a_ptr[i + 1]] - work[a_ptr[i]];
    row_cut cut;
    cut.tiles = (u32)parts_of(length, room);
    cut.direct = cut.tiles > 1 && 2 * entries * cut.tiles > products;
    if (cut.direct) cut.tiles = 1;
    cut.slices = cut.tiles ? (u32)parts_of(products / lesser(cut.tiles, 4) + 4 * entries, share) : 0;
    return cut;
}

/* The first entry of a slice; `slices` gives the row's end. */
WF_FUNCTION u64 slice_start(INPUT(u64) a_ptr, INPUT(u64) work, u64 i, u32 slice, u32 slices) {
    u64 start = a_ptr[i], end = a_ptr[i + 1], each = (work[end] - work[start]) / slices;
    return slice == slices ? end : owner_of(work, start, end, work[start] + each * slice);
}

/* The pieces for one entry of A a thread. Those for subgroups are listed from the front, and the others from
 * the back. */
typedef struct {
    u32 start[GROUP], length[GROUP], counts[2];
    u8 listed[GROUP];
} piece_list;

/* Lists the pieces in columns [low, high) for A's entries from `base` on. All threads call it together. */
WF_FUNCTION void list_pieces(WF_LOCAL piece_list *pieces, INPUT(u32) a_col, INPUT(u64) b_ptr,
                             INPUT(u32) b_col, u64 base, u64 end, u32 low, u32 high) {
    u32 me = wf_local_id();
    u64 start = base + me < end ? b_ptr[a_col[base + me]] : 0;
    u64 stop = base + me < end ? b_ptr[a_col[base + me] + 1] : 0;
    if (low) start = lower_bound(b_col, start, stop, low);
    if (high != NONE) stop = lower_bound(b_col, start, stop, high);
    u32 length = (u32)(stop - start);
    wf_group_barrier();
    if (me < 2) pieces->counts[me] = 0;
    pieces->start[me] = (u32)start;
    pieces->length[me] = length;
    wf_group_barrier();
    if (length > SUBGROUP_PIECE)
        pieces->listed[GROUP - 1 - wf_atomic_add32(pieces->counts + 1, 1)] = (u8)me;
    else if (length > OWN_PIECE)
        pieces->listed[wf_atomic_add32(pieces->counts, 1)] = (u8)me;
    wf_group_barrier();
}

/* A thread's part of a piece: B's entries q, q + step and so on before `end`, for A's entry base + owner. */
typedef struct {
    u32 owner, step;
    u64 q, end;
} piece;

WF_FUNCTION bool find_piece(piece *x, WF_LOCAL const piece_list *pieces, u32 turn) {
    const u32 subgroups = GROUP / WF_LANES;
    u32 me = wf_local_id(), turns = (pieces->counts[0] + subgroups - 1 - me / WF_LANES) / subgroups;
    if (turn > turns + pieces->counts[1]) return false;
    x->step = turn == 0 ? 1 : turn <= turns ? WF_LANES : GROUP;
    x->owner = turn == 0       ? me
               : turn <= turns ? pieces->listed[(turn - 1) * subgroups + me / WF_LANES]
                               : pieces->listed[GROUP - (turn - turns)];
    u32 length = pieces->length[x->owner];
    x->q = (u64)pieces->start[x->owner] + (me & (x->step - 1));
    x->end = (u64)pieces->start[x->owner] + (turn == 0 && length > OWN_PIECE ? 0 : length);
    return true;
}

#define EACH_IN_PIECES(x, pieces)                                 \
    for (u32 turn_ = 0; find_piece(&(x), pieces, turn_); turn_++) \
        for (; (x).q < (x).end; (x).q += (x).step)

/* The long rows are listed in `lists` from list_start on, and the parts of the r-th are numbered from
 * parts[r]. It has `words` words in `index`, from r * words on. Each has 32 of its columns as bits, and above
 * them the number of its entries before those. */
#define SPLIT_PARAMETERS \
    u64 count, INPUT(u32) lists, u64 list_start, PRODUCT_PARAMETERS, INPUT(u64) parts, u64 share, u64 words
