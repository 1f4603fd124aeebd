"""Times the Python package that its variant names, as a worker of weft-bench. bench/protocol.h has the exchange.

SciPy and CuPy run the same code. CuPy's operands are on the GPU before the clock starts, and its results stay there.
"""

import importlib
import os
import sys
import time
from collections.abc import Callable
from typing import Any

EXIT_SKIPPED = 77
SIMILAR_TOP_K = 5
SIMILAR_THRESHOLD = 0.5
PACKAGE = sys.argv[5]
ON_GPU = PACKAGE == "CuPy"

try:
    import numpy as np

    arrays: Any = importlib.import_module("cupy" if ON_GPU else "numpy")
    sparse: Any = importlib.import_module("cupyx.scipy.sparse" if ON_GPU else "scipy.sparse")
    library: Any = importlib.import_module(PACKAGE.lower())
except ImportError:
    sys.exit(EXIT_SKIPPED)


def read_matrix(path: str, dtype: type) -> Any:
    weighted = path.endswith(".wsg")
    with open(path, "rb") as file:
        file.seek(1)
        entries, nrows = np.fromfile(file, np.int64, 2)
        offsets = np.fromfile(file, np.int64, nrows + 1)
        items = np.fromfile(file, np.int32, entries * (1 + weighted)).reshape(entries, -1)
        (ncols,) = np.fromfile(file, np.int64, 1)
    values = items[:, 1].astype(dtype) if weighted else np.ones(entries, dtype)
    parts = values, np.ascontiguousarray(items[:, 0]), offsets
    return sparse.csr_matrix(tuple(arrays.asarray(part) for part in parts), shape=(int(nrows), int(ncols)))


def prepare_similar(stem: str) -> Callable[[], Any]:
    terms = read_matrix(stem + ".matrix.sg", np.float64)
    rows = terms.shape[0]
    terms.data = 1 + np.log(rows / np.bincount(terms.indices)[terms.indices])
    norms = np.sqrt(terms.power(2) @ np.ones(terms.shape[1]))
    terms.data /= np.repeat(norms, np.diff(terms.indptr))
    left, right = terms[: rows * 2 // 5], terms[rows * 2 // 5 :]
    threads = int(os.environ["OMP_NUM_THREADS"])
    return lambda: library.sp_matmul_topn(
        left, right.T.tocsr(), top_n=SIMILAR_TOP_K, threshold=SIMILAR_THRESHOLD, n_threads=threads
    )


def prepare_csv(stem: str) -> Callable[[], str]:
    csv: Any = importlib.import_module("pyarrow.csv")
    pattern = read_matrix(stem + ".matrix.sg", np.int32)
    counts = (pattern.T.tocsr() @ pattern).sorted_indices().tocoo()
    table = library.table({"source": counts.row, "target": counts.col, "weight": counts.data})

    def write() -> str:
        csv.write_csv(table, stem + ".csv", csv.WriteOptions(include_header=False, batch_size=1 << 14))
        return stem + ".csv"

    return write


def prepare(job: str, stem: str) -> Callable[[], Any]:
    if job == "similar":
        return prepare_similar(stem)
    if job == "project-csv":
        return prepare_csv(stem)
    if job == "project":
        # cuSPARSE multiplies only floating-point values. SciPy leaves the rows unsorted, which favours it.
        pattern = read_matrix(stem + ".matrix.sg", np.float32 if ON_GPU else np.int32)
        return lambda: pattern.T.tocsr() @ pattern
    matrix = read_matrix(stem + ".wsg", np.float64)
    if job == "spgemm":
        return lambda: matrix @ matrix
    vector = 1.0 + arrays.arange(matrix.shape[1])
    return lambda: matrix @ vector


def timed(run: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = run()
    if ON_GPU:
        arrays.cuda.Device().synchronize()
    return time.perf_counter() - start, result


def print_answers(job: str, result: Any) -> None:
    if job == "project-csv":
        print("answer bytes", os.path.getsize(result))
        print("answer sum", np.memmap(result, np.uint8, "r").sum(dtype=np.uint64))
        return
    kind = "checksum" if job == "similar" else "answer"
    if job != "spmv":
        print(kind, "entries", result.nnz)
    print(kind, "sum", float((result if job == "spmv" else result.data).sum(dtype=np.float64)))


def main() -> None:
    job, stem, trials, slow = sys.argv[1], sys.argv[2], int(sys.argv[3]), float(sys.argv[4])
    run = prepare(job, stem)
    first, result = timed(run)
    print("label", PACKAGE, library.__version__)
    print("first", first)
    print_answers(job, result)
    del result
    for seconds in [first] if first > slow else [timed(run)[0] for _ in range(trials)]:
        print("time", seconds)
    if job == "project-csv":
        os.remove(stem + ".csv")


if __name__ == "__main__":
    main()
