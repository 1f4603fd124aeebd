"""Reading a graph from any file or generator that the command reads."""

import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._arrays import Scope, take_matrix
from ._declarations import ffi
from ._library import c_text, check, interruptible, lib, text, until_cancelled


@dataclass(frozen=True, eq=False)
class Graph:
    """A matrix, and what the file calls its rows and columns: integers for ids, and str objects for labels."""

    matrix: sparse.csr_array
    row_names: NDArray[Any]
    col_names: NDArray[Any]
    description: str


def _names(names: Any) -> NDArray[Any]:
    count, buffer = lib.weft_names_count(names), ffi.new("char[]", 32)
    if lib.weft_names_are_labels(names):
        return np.fromiter((text(lib.weft_names_get(names, i, buffer)) for i in range(count)), object, count)
    first, last = (lib.weft_names_id(names, 0), lib.weft_names_id(names, count - 1)) if count else (0, -1)
    dtype = np.int64 if last < 2**63 else np.uint64
    if last - first == count - 1:  # Ids ascend, so these have no gap.
        return np.arange(first, last + 1, dtype=dtype)
    return np.fromiter((lib.weft_names_id(names, i) for i in range(count)), dtype, count)


@interruptible
def _load(path: str | os.PathLike[str], fields: dict[str, Any]) -> tuple[Graph, str]:
    with Scope() as scope:
        scope.callback(lib.weft_graph_free, loaded := ffi.new("weft_graph **"))
        check(lib.weft_graph_load(loaded, c_text(path), ffi.new("weft_load_options *", fields)))
        graph = loaded[0]
        matrix, rows = take_matrix(graph.matrix), _names(graph.row_names)
        cols = rows if graph.col_names == graph.row_names else _names(graph.col_names)
        return Graph(matrix, rows, cols, text(graph.report.description)), text(graph.report.warnings)


def read(
    path: str | os.PathLike[str],
    *,
    bipartite: bool = False,
    undirected: bool = False,
    directed: bool = False,
    unweighted: bool = False,
    format: str = "auto",
    header: bool | None = None,
    columns: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    seed: int = 1,
) -> Graph:
    """Reads a file, "ARCHIVE:MEMBER" or a generator such as "rmat:16". The keywords are the command's options.

    With `bipartite`, an edge list's two columns are separate sets of names. A graph without weights is bool.
    """
    check(lib.weft_format_parse(parsed := ffi.new("weft_format *"), c_text(format)))
    headers = {None: lib.WEFT_HEADER_AUTO, True: lib.WEFT_HEADER_PRESENT, False: lib.WEFT_HEADER_ABSENT}
    fields = {
        "bipartite": bipartite,
        "undirected": undirected,
        "directed": directed,
        "ignore_weights": unweighted,
        "format": parsed[0],
        "header": headers[header],
        "columns": c_text(columns),
        "separator": (separator or "\0").encode(),
        "decimal": (decimal or "\0").encode(),
        "encoding": c_text(encoding),
        "seed": seed,
        "progress": until_cancelled,
    }
    graph, doubts = _load(path, fields)
    for line in doubts.splitlines():
        warnings.warn(line, stacklevel=2)
    return graph
