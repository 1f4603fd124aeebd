"""Graph algorithms. A graph is a square matrix, and a stored A[u, v] is an edge from u to v, even a stored zero."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._arrays import Matrix, Scope, index, take_matrix, take_vector, view
from ._declarations import ffi
from ._library import check, interruptible, lib, positive, until_cancelled


@interruptible
def _vector(function: Any, A: Matrix, *arguments: Any, missing: float | None = None) -> NDArray[Any]:
    with Scope() as scope:
        return take_vector(scope.new("Vector", function, scope.matrix(A), *arguments), missing)


@interruptible
def _matrix(function: Any, A: Matrix, *arguments: Any) -> sparse.csr_array:
    with Scope() as scope:
        return take_matrix(scope.new("Matrix", function, scope.matrix(A), *arguments))


def _options(kind: str, **fields: Any) -> Any:
    return ffi.new(f"weft_{kind}_options *", fields)


def degrees(A: Matrix) -> NDArray[Any]:
    """The entries in each row."""
    return _vector(lib.weft_degrees, A)


def simple_graph(A: Matrix) -> sparse.csr_array:
    """The graph with directions merged and loops dropped, on which triangles, cores and trusses are defined."""
    return _matrix(lib.weft_simple_graph, A)


@interruptible
def triangles(A: Matrix) -> int:
    """The number of triangles."""
    with Scope() as scope:
        count = ffi.new("uint64_t *")
        check(lib.weft_triangle_count(count, scope.matrix(A), lib.WEFT_TRIANGLES_AUTO))
        return int(count[0])


def triangles_per_vertex(A: Matrix) -> NDArray[Any]:
    """The triangles that each vertex lies in."""
    return _vector(lib.weft_triangles_per_vertex, A)


def triangles_per_edge(A: Matrix) -> sparse.csr_array:
    """The triangles that each edge lies in; an edge in none has no entry."""
    return _matrix(lib.weft_triangles_per_edge, A)


@interruptible
def match(
    A: Matrix, pattern: Matrix, *, labels: ArrayLike | None = None, pattern_labels: ArrayLike | None = None
) -> int:
    """The occurrences of a connected pattern of up to 8 vertices. With integer labels, only equal ones match."""
    with Scope() as scope:
        return _match(scope, A, pattern, labels, pattern_labels, ffi.NULL)


@interruptible
def occurrences(
    A: Matrix, pattern: Matrix, *, labels: ArrayLike | None = None, pattern_labels: ArrayLike | None = None
) -> NDArray[Any]:
    """The occurrences that `match` counts, one in each row: column p holds the image of the pattern's vertex p."""
    width = np.shape(pattern)[0]
    found, failures = [np.empty(0, np.int64)], []

    def sink(tuples: Any, _context: Any) -> int:
        found.append(view(tuples.indices, tuples.count * width, np.int64).copy())
        return 0

    with Scope() as scope:
        callback = ffi.callback("weft_tuple_sink", sink, 1, lambda _, error, __: failures.append(error))
        _match(scope, A, pattern, labels, pattern_labels, callback)
    if failures:
        raise failures.pop()
    return np.concatenate(found).reshape(-1, width)


def _match(scope: Scope, A: Matrix, pattern: Matrix, labels: Any, pattern_labels: Any, sink: Any) -> int:
    labels, pattern_labels = scope.vector(labels, np.int64), scope.vector(pattern_labels, np.int64)
    count, options = ffi.new("uint64_t *"), _options("match", labels=labels, pattern_labels=pattern_labels, sink=sink)
    check(lib.weft_match(count, scope.matrix(A), scope.matrix(pattern), options))
    return int(count[0])


@interruptible
def clustering(A: Matrix) -> NDArray[Any]:
    """Each vertex's local clustering coefficient."""
    with Scope() as scope:
        return take_vector(scope.new("Vector", lib.weft_clustering, ffi.NULL, ffi.NULL, scope.matrix(A)))


@interruptible
def transitivity(A: Matrix) -> float:
    """The share of the paths of two edges that a third edge closes."""
    with Scope() as scope:
        result = ffi.new("double *")
        check(lib.weft_clustering(ffi.NULL, ffi.NULL, result, scope.matrix(A)))
        return float(result[0])


def cores(A: Matrix) -> NDArray[Any]:
    """Each vertex's core number."""
    return _vector(lib.weft_cores, A)


def truss(A: Matrix, k: int = 3) -> sparse.csr_array:
    """The k-truss, with the triangles that each of its edges lies in."""
    return _matrix(lib.weft_truss, A, positive(k, "k"))


def truss_numbers(A: Matrix) -> sparse.csr_array:
    """For each edge, the largest k whose k-truss holds it."""
    return _matrix(lib.weft_truss_numbers, A)


class Search(NamedTuple):
    """A tree of shortest paths. The source is its own parent, and a vertex that was not reached has -1."""

    distance: NDArray[Any]
    parent: NDArray[Any]


def _search(scope: Scope, A: Matrix, source: int, weighted: bool, depth: int | None, *outputs: Any) -> None:
    if depth is not None and depth < 0:
        raise ValueError(f"depth must be at least 0, not {depth}")
    options = ffi.NULL if weighted else _options("bfs", has_max_depth=depth is not None, max_depth=depth or 0)
    check((lib.weft_sssp if weighted else lib.weft_bfs)(*outputs, scope.matrix(A), index(source), options))


@interruptible
def bfs(A: Matrix, source: int, *, depth: int | None = None) -> NDArray[Any]:
    """The fewest edges from the source to each vertex, or -1 if no path of at most `depth` edges leads there."""
    with Scope() as scope:
        _search(scope, A, source, False, depth, level := scope.slot("Vector"), ffi.NULL)
        return take_vector(level[0], -1)


@interruptible
def bfs_many(A: Matrix, sources: ArrayLike) -> sparse.csr_array:
    """The levels of `bfs` in a row for each source. A vertex that is not reached has no entry."""
    with Scope() as scope:
        starts = scope.vertices(sources)
        return take_matrix(scope.new("Matrix", lib.weft_bfs_many, scope.matrix(A), starts, len(starts)))


@interruptible
def sssp(A: Matrix, source: int) -> NDArray[Any]:
    """The least sum of weights from the source to each vertex, or infinity."""
    with Scope() as scope:
        _search(scope, A, source, True, None, distance := scope.slot("Vector"), ffi.NULL)
        return take_vector(distance[0], np.inf)


@interruptible
def search_tree(A: Matrix, source: int, *, weighted: bool = False) -> Search:
    """The result of `bfs`, or of `sssp` if weighted, with each vertex's parent."""
    with Scope() as scope:
        _search(scope, A, source, weighted, None, distance := scope.slot("Vector"), parent := scope.slot("Vector"))
        return Search(take_vector(distance[0], np.inf if weighted else -1), take_vector(parent[0], -1))


@interruptible
def shortest_path(A: Matrix, source: int, target: int, *, weighted: bool = False) -> NDArray[Any] | None:
    """The vertices of a shortest path, the source first; None if there is none."""
    with Scope() as scope:
        _search(scope, A, source, weighted, None, ffi.NULL, parent := scope.slot("Vector"))
        info = check(lib.weft_path(path := scope.slot("Vector"), parent[0], index(target)))
        return None if info == lib.GrB_NO_VALUE else take_vector(path[0])


@interruptible
def pagerank(
    A: Matrix,
    *,
    damping: float = 0.85,
    weighted: bool = False,
    personalization: ArrayLike | None = None,
    tolerance: float = 1e-8,
    max_iterations: int | None = None,
) -> NDArray[Any]:
    """Ranks that sum to 1. `personalization` has a weight for each vertex. Not converging is a RuntimeError."""
    with Scope() as scope:
        options = _options("pagerank", has_damping=True, damping=damping, weighted=weighted, tolerance=tolerance)
        options.personalization = scope.vector(personalization)
        options.max_iterations = positive(max_iterations, "max_iterations")
        return take_vector(scope.new("Vector", lib.weft_pagerank, ffi.NULL, scope.matrix(A), options))


@interruptible
def betweenness(
    A: Matrix,
    *,
    undirected: bool = False,
    weighted: bool = False,
    normalized: bool = False,
    sources: ArrayLike | None = None,
) -> NDArray[Any]:
    """Betweenness centrality, or an estimate from some sources. `undirected` counts each pair of a symmetric A once."""
    with Scope() as scope:
        options = _options("betweenness", undirected=undirected, weighted=weighted, normalized=normalized)
        options.progress = until_cancelled
        if sources is not None:
            starts = scope.vertices(sources)
            options.sources, options.count, options.estimate = starts, positive(len(starts), "len(sources)"), True
        return take_vector(scope.new("Vector", lib.weft_betweenness_with, scope.matrix(A), options))


def closeness(A: Matrix) -> NDArray[Any]:
    """Harmonic closeness: the mean of 1 / hops to every other vertex."""
    return _vector(lib.weft_closeness, A, _options("closeness", progress=until_cancelled))


@interruptible
def components(A: Matrix, *, strong: bool = False, bipartite: bool = False) -> NDArray[Any]:
    """The smallest vertex of each vertex's component. With `bipartite`, the vertices are A's rows, then its columns."""
    with Scope() as scope:
        G = scope.new("Matrix", lib.weft_bipartite_graph, scope.matrix(A)) if bipartite else scope.matrix(A)
        return take_vector(scope.new("Vector", lib.weft_strong_components if strong else lib.weft_components, G))


@interruptible
def communities(
    A: Matrix,
    *,
    method: Literal["leiden", "propagation"] = "leiden",
    weighted: bool = False,
    resolution: float = 1,
    seed: int = 1,
    iterations: int | None = None,
) -> NDArray[Any]:
    """A label for each vertex. `resolution` and `seed` are Leiden's, and `iterations` means label propagation."""
    if method not in ("leiden", "propagation"):
        raise ValueError(f"method is leiden or propagation, not {method!r}")
    if method == "propagation" or iterations is not None:
        options = _options("communities", weighted=weighted, iterations=positive(iterations, "iterations"))
        return _vector(lib.weft_communities, A, options)
    options = _options("leiden", weighted=weighted, has_resolution=True, resolution=resolution, seed=seed)
    with Scope() as scope:
        return take_vector(scope.new("Vector", lib.weft_leiden, ffi.NULL, scope.matrix(A), options))


@interruptible
def modularity(A: Matrix, labels: ArrayLike, *, weighted: bool = False, resolution: float = 1) -> float:
    """The modularity of a division into communities, given as any label for each vertex."""
    options = _options("leiden", weighted=weighted, has_resolution=True, resolution=resolution)
    with Scope() as scope:
        result, numbers = ffi.new("double *"), np.unique(np.asarray(labels), return_inverse=True)[1]
        check(lib.weft_modularity(result, scope.matrix(A), scope.vector(numbers, np.int64), options))
        return float(result[0])


def mis(A: Matrix, *, seed: int = 1) -> NDArray[Any]:
    """Whether each vertex is in a maximal independent set."""
    return _vector(lib.weft_mis, A, _options("priority", seed=seed), missing=False)


def color(A: Matrix, *, seed: int = 1) -> NDArray[Any]:
    """A colour from 0 for each vertex, which differs from its neighbours'."""
    return _vector(lib.weft_color, A, _options("priority", seed=seed))
