"""Times SciPy, or with the variant "cupy" CuPy, as a worker of weft-bench. bench/protocol.h has the exchange.

Both run the same code. CuPy's operands are on the GPU before the clock starts, and its results stay there.
"""

import importlib
import sys
import time
from collections.abc import Callable
from typing import Any

EXIT_SKIPPED = 77
ON_GPU = sys.argv[5:] == ["cupy"]

try:
    import numpy as np

    arrays: Any = importlib.import_module("cupy" if ON_GPU else "numpy")
    sparse: Any = importlib.import_module("cupyx.scipy.sparse" if ON_GPU else "scipy.sparse")
    library: Any = importlib.import_module("cupy" if ON_GPU else "scipy")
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


def prepare(job: str, stem: str) -> Callable[[], Any]:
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


def main() -> None:
    job, stem, trials, slow = sys.argv[1], sys.argv[2], int(sys.argv[3]), float(sys.argv[4])
    run = prepare(job, stem)
    first, result = timed(run)
    print("label", "CuPy" if ON_GPU else "SciPy", library.__version__)
    print("first", first)
    if job != "spmv":
        print("answer entries", result.nnz)
    print("answer sum", float((result if job == "spmv" else result.data).sum(dtype=np.float64)))
    del result
    for seconds in [first] if first > slow else [timed(run)[0] for _ in range(trials)]:
        print("time", seconds)


if __name__ == "__main__":
    main()
