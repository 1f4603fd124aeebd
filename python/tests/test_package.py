# mypy: ignore-errors
"""Arrays, errors, files, threads, signals and processes."""

import gc
import importlib.metadata
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import weft
from scipy import sparse

TRIANGLE = sparse.csr_array(1 - np.eye(3))


def test_the_package_has_the_version_of_its_library():
    assert importlib.metadata.version("weft") == weft.__version__


def test_wide_indices_and_read_only_arrays():
    A = TRIANGLE.copy()
    A.indices, A.indptr = A.indices.astype(np.int64), A.indptr.astype(np.int64)
    for array in (A.indices, A.indptr, A.data):
        array.flags.writeable = False
    assert weft.triangles(A) == 1


def test_unsorted_and_repeated_entries_are_summed_in_a_copy():
    A = sparse.csr_array(([1.0, 2.0, 4.0], [1, 0, 1], [0, 3]), shape=(1, 2))
    assert weft.project(A).toarray().tolist() == [[4, 10], [10, 25]]
    assert A.indices.tolist() == [1, 0, 1]


def test_input_is_borrowed_and_output_is_not_copied():
    def resident():
        with open("/proc/self/statm") as status:
            return int(status.read().split()[1]) * 4096

    A = sparse.csr_array(np.random.default_rng(0).random((1999, 2001)) + 1)
    with weft._arrays.Scope() as scope:
        before = resident()
        matrix = scope.matrix(A)
        assert resident() - before < A.data.nbytes / 4
        taken = weft._arrays.take_matrix(matrix)
    assert not np.shares_memory(taken.data, A.data) and (taken != A).nnz == 0
    H = weft.project(TRIANGLE)
    assert not H.data.flags.owndata and not H.indices.flags.owndata


def test_a_result_outlives_its_input_and_its_matrix():
    A = TRIANGLE.astype(bool)
    G = weft.simple_graph(A)
    A.indices[:] = 0
    cols = G.indices
    del A, G
    gc.collect()
    weft.project(TRIANGLE)
    cols += 1
    assert cols.tolist() == [2, 3, 1, 3, 1, 2]


@pytest.mark.parametrize(
    ("call", "kind", "text"),
    [
        (lambda: weft.bfs(TRIANGLE, 3), IndexError, "3"),
        (lambda: weft.bfs(TRIANGLE, -1), IndexError, "-1"),
        (lambda: weft.triangles(np.ones((2, 3))), ValueError, "square"),
        (lambda: weft.triangles(np.ones(3)), ValueError, "dimension"),
        (lambda: weft.sssp(-TRIANGLE, 0), ValueError, "weight -1"),
        (lambda: weft.project(TRIANGLE * 1j), TypeError, "complex"),
        (lambda: weft.project(TRIANGLE, weight="cosin"), ValueError, "cosine"),
        (lambda: weft.project(TRIANGLE, topk=3), TypeError, "top_k"),
        (lambda: weft.project(TRIANGLE, top_k=0), ValueError, "at least 1"),
        (lambda: weft.project(TRIANGLE, memory=8), MemoryError, "too small"),
        (lambda: list(weft.project_chunks(TRIANGLE, memory="lots")), ValueError, "lots"),
        (lambda: weft.matmul(TRIANGLE, np.ones((2, 2))), ValueError, "3"),
        (lambda: weft.matmul(TRIANGLE, TRIANGLE, mask=np.ones((2, 2))), ValueError, "mask"),
        (lambda: weft.matmul(TRIANGLE, TRIANGLE, "plus_tims"), ValueError, "not a semiring"),
        (lambda: weft.project(sparse.csr_array(([1.0], [7], [0, 1]), shape=(1, 2))), ValueError, "columns"),
        (lambda: weft.read("no-such-file.csv"), FileNotFoundError, "no-such-file"),
        (lambda: weft.configure(backend="abacus"), ValueError, "abacus"),
    ],
)
def test_errors(call, kind, text):
    with pytest.raises(kind, match=text):
        call()


def test_read(tmp_path):
    path = tmp_path / "ratings.csv"
    path.write_text("user,film,rating\nzoë,30,4\nann,10,2.5\nann,30,1\n", encoding="utf-8")
    graph = weft.read(path, bipartite=True)
    assert graph.row_names.tolist() == ["ann", "zoë"] and graph.col_names.tolist() == ["10", "30"]
    assert graph.matrix.toarray().tolist() == [[2.5, 1], [0, 4]]
    path.write_text("7 30\n5 7\n")
    assert weft.read(path).row_names.tolist() == [5, 7, 30]
    grid = weft.read("grid:3")
    assert grid.matrix.dtype == bool and (grid.matrix != grid.matrix.T).nnz == 0 and len(grid.row_names) == 9


def test_threads_call_at_once():
    A = weft.read("rmat:11").matrix
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(weft.triangles, [A] * 8)) == {weft.triangles(A)}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_after_a_parallel_call(method):
    weft.configure(threads=2)
    A = weft.read("rmat:13").matrix
    want = weft.triangles(A)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(weft.triangles, [A, A]).get(120) == [want, want]


def test_an_abandoned_iterator_stops_its_thread():
    chunks = weft.project_chunks(weft.read("rmat:11").matrix, memory="256K")
    next(chunks)
    workers = [thread for thread in threading.enumerate() if thread.name == "weft"]
    chunks.close()
    for worker in workers:
        worker.join(60)
    assert workers and not any(worker.is_alive() for worker in workers)


# Each call would take many minutes. A second thread says "running", which it can only while the GIL is free.
INTERRUPTED = """
import threading, weft
weft.configure(threads=1)
A = weft.read("grid:600").matrix
R = weft.read("ratings:30x400000:3000000").matrix
threading.Timer(0.3, print, ["running"], dict(flush=True)).start()
try:
    {call}
except KeyboardInterrupt:
    weft.configure()
    print(weft.triangles(A))
"""


@pytest.mark.parametrize("call", ["weft.project(R, weight='product', top_k=1)", "weft.betweenness(A)"])
def test_ctrl_c_stops_a_call(call):
    def default_handler():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [sys.executable, "-c", INTERRUPTED.format(call=call)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=default_handler) as child:  # noqa: PLW1509
        try:
            assert child.stdout.readline() == "running\n"
            time.sleep(0.1)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "0\n"
        finally:
            child.kill()
