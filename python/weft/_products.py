"""Products of sparse matrices, filtered row by row as they are formed."""

import queue
import threading
from collections.abc import Iterator
from typing import Any, Literal, TypedDict, get_args

import numpy as np
from scipy import sparse
from typing_extensions import Unpack

from ._arrays import DTYPES, Matrix, Scope, csr, take_matrix, type_of, view
from ._declarations import ffi
from ._library import Call, c_text, check, interruptible, lib, positive, size

Weight = Literal["count", "product", "first", "ratio", "share", "newman", "jaccard", "cosine"]


class ProjectOptions(TypedDict, total=False):
    """The keywords of `project` and `project_chunks`."""

    weight: Weight | None
    onto: Literal["cols", "rows"]
    top_k: int | None
    threshold: float | None
    min_count: int | None
    upper: bool
    diagonal: bool
    unweighted: bool
    memory: int | str | None


def _projection(scope: Scope, A: Matrix, options: ProjectOptions) -> tuple[Any, Any]:
    if unknown := options.keys() - ProjectOptions.__annotations__.keys():
        raise TypeError(f"a projection takes {', '.join(ProjectOptions.__annotations__)}, not {min(unknown)}")
    weight, onto, threshold = options.get("weight"), options.get("onto", "cols"), options.get("threshold")
    if weight is not None and weight not in get_args(Weight):
        raise ValueError(f"weight is one of {', '.join(get_args(Weight))}, not {weight!r}")
    if onto not in ("cols", "rows"):
        raise ValueError(f"onto is cols or rows, not {onto!r}")
    matrix, transposed = scope.operand(A)
    fields = {
        "weight": getattr(lib, f"WEFT_WEIGHT_{(weight or 'auto').upper()}"),
        "onto_rows": (onto == "rows") != transposed,
        "top_k": positive(options.get("top_k"), "top_k"),
        "has_min_weight": threshold is not None,
        "min_weight": threshold or 0,
        "min_count": positive(options.get("min_count"), "min_count"),
        "upper": options.get("upper", False),
        "no_diagonal": not options.get("diagonal", True),
        "unweighted": options.get("unweighted", False),
        "memory": size(options.get("memory")),
    }
    return matrix, ffi.new("weft_project_options *", fields)


def _signed(H: sparse.csr_array) -> sparse.csr_array:
    """Counts are below 2^31, and NumPy's unsigned differences would wrap."""
    if H.dtype == np.uint32:
        H.data = H.data.view(np.int32)
    return H


@interruptible
def project(A: Matrix, **options: Unpack[ProjectOptions]) -> sparse.csr_array:
    """A.T @ A, or A @ A.T with onto="rows": the weight of each pair of columns that share a row.

    weight: count, product, first, ratio, share, newman, jaccard or cosine; by default product, or count for bool.
    top_k: keep each row's k largest, ties to the smaller column, and no diagonal.
    threshold: keep weights of at least this. min_count: keep pairs that share at least this many rows.
    upper: give each pair once. diagonal=False leaves out the pairs (i, i). unweighted: take each value as 1.
    memory: the budget for workspace, as in "512M".
    """
    with Scope() as scope:
        return _signed(take_matrix(scope.new("Matrix", lib.weft_project, *_projection(scope, A, options))))


def _block(chunk: Any, first: int, ncols: int) -> sparse.csr_array:
    """A copy of a chunk, with the empty rows from `first` on that it leaves out."""
    rows = np.arange(chunk.first_row, chunk.first_row + chunk.nrows)
    cols = view(chunk.cols, chunk.nvals, np.int32)
    if chunk.row_ids:
        rows = view(chunk.row_ids + chunk.first_row, chunk.nrows, np.int64)
    cols = view(chunk.col_ids, cols.max(initial=-1) + 1, np.int64)[cols] if chunk.col_ids else cols.copy()
    offsets = view(chunk.offsets, chunk.nrows + 1, np.int64)[np.searchsorted(rows, np.arange(first, rows[-1] + 2))]
    return _signed(csr(view(chunk.values, chunk.nvals, DTYPES[chunk.type]).copy(), cols, offsets, ncols))


def project_chunks(A: Matrix, **options: Unpack[ProjectOptions]) -> Iterator[tuple[int, sparse.csr_array]]:
    """The rows of `project(A, **options)` as (first row, block), for a result that need not fit in memory.

    The blocks are consecutive, and together hold every row. A must not change until the iterator ends.
    """
    n = np.shape(A)[0 if options.get("onto") == "rows" else -1]
    ready: queue.SimpleQueue[sparse.csr_array | None] = queue.SimpleQueue()
    wanted, failures, formed = threading.Semaphore(1), [], 0

    def sink(chunk: Any, _context: Any) -> int:
        nonlocal formed
        wanted.acquire()
        if call.cancelled[0]:
            return int(lib.WEFT_CANCELLED)
        block = _block(chunk, formed, n)
        formed += block.shape[0]
        ready.put(block)
        return 0

    def stream() -> None:
        try:
            with Scope() as scope:
                callback = ffi.callback("weft_chunk_sink", sink, 1, lambda _, error, __: failures.append(error))
                check(lib.weft_project_stream(callback, ffi.NULL, *_projection(scope, A, options)))
            if failures:
                raise failures.pop()
        finally:
            ready.put(None)

    call = Call(stream)
    first, dtype = 0, np.dtype(np.float64)
    try:
        call.start()
        while (block := ready.get()) is not None:
            wanted.release()
            rows, dtype = block.shape[0], block.dtype
            yield first, block
            first += rows
        call.result()
        if first < n:
            yield first, sparse.csr_array((n - first, n), dtype=dtype)
    finally:
        call.cancelled[0] = 1
        wanted.release()
        call.cancel()


@interruptible
def matmul(
    A: Matrix,
    B: Matrix,
    semiring: str = "plus_times",
    mask: "Matrix | None" = None,
    exclude: "Matrix | None" = None,
    top_k: int | None = None,
    threshold: float | None = None,
    *,
    min_count: int | None = None,
    upper: bool = False,
    diagonal: bool = True,
    memory: int | str | None = None,
) -> sparse.csr_array:
    """A @ B over a semiring such as "min_plus", without ever storing the entries that are dropped.

    mask: keep only the positions that it stores. exclude: leave out the positions that it stores.
    top_k: keep each row's k largest of the rest, ties to the smaller column. threshold: keep values >= this.
    The other keywords are those of `project`. Integers and bools are multiplied as int64.
    """
    with Scope() as scope:
        (left, flip_left), (right, flip_right) = scope.operand(A), scope.operand(B)
        dtype = np.result_type(*(x.dtype if hasattr(x, "dtype") else np.asarray(x).dtype for x in (A, B)))
        if dtype.kind != "f":
            dtype = np.dtype(np.float64 if dtype == np.uint64 or semiring.lower().endswith("_div") else np.int64)
        algebra = ffi.new("GrB_Semiring *")
        check(lib.weft_semiring_parse(algebra, c_text(semiring), type_of(dtype)))
        shape = np.shape(A)[0], np.shape(B)[1]
        C = scope.new("Matrix", lib.GrB_Matrix_new, type_of(dtype), *shape)
        only, barred = scope.matrix(mask), scope.matrix(exclude)
        if only and barred:
            both, only = only, scope.new("Matrix", lib.GrB_Matrix_new, lib.GrB_BOOL, *shape)
            check(lib.GrB_Matrix_apply(only, barred, ffi.NULL, lib.GxB_ONE_BOOL, both, lib.GrB_DESC_SC))
        row_filter = {
            "top_k": positive(top_k, "top_k"),
            "has_min_value": threshold is not None,
            "min_value": threshold or 0,
            "min_count": positive(min_count, "min_count"),
            "upper": upper,
            "drop_diagonal": not diagonal,
        }
        options = ffi.new(
            "weft_stream_options *", {"filter": row_filter, "mask": only or barred, "memory": size(memory)}
        )
        desc = getattr(lib, "GrB_DESC_S" + "C" * bool(barred and not only) + "T0" * flip_left + "T1" * flip_right)
        check(lib.weft_mxm_filter(C, algebra[0], left, right, options, desc))
        return take_matrix(C)
