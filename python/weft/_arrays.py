"""SciPy and NumPy arrays as GraphBLAS objects, and back."""

import operator
from contextlib import ExitStack
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._declarations import ffi
from ._library import check, lib

Matrix: TypeAlias = "sparse.sparray | sparse.spmatrix | NDArray[Any]"

TYPE_NAMES = {np.dtype(bool): "BOOL", np.dtype("float32"): "FP32", np.dtype("float64"): "FP64"}
TYPE_NAMES |= {np.dtype(f"{sign}int{n}"): f"{sign.upper()}INT{n}" for sign in ("", "u") for n in (8, 16, 32, 64)}
TYPES = {dtype: getattr(lib, f"GrB_{name}") for dtype, name in TYPE_NAMES.items()}
DTYPES = {handle: dtype for dtype, handle in TYPES.items()}
INT32_MAX = 2**31 - 1


def type_of(dtype: np.dtype[Any]) -> Any:
    if dtype not in TYPES:
        raise TypeError(f"Weft takes bool, integer, float32 and float64 values, not {dtype}")
    return TYPES[dtype]


def index(vertex: int) -> int:
    if operator.index(vertex) < 0:
        raise IndexError(f"{vertex} is no vertex")
    return vertex


def view(pointer: Any, count: int, dtype: Any) -> NDArray[Any]:
    """An array over the library's memory. It keeps `pointer` alive."""
    if count == 0:
        return np.empty(0, dtype)
    return np.frombuffer(ffi.buffer(pointer, count * np.dtype(dtype).itemsize), dtype)


def csr(values: NDArray[Any], cols: NDArray[Any], offsets: NDArray[Any], ncols: int) -> sparse.csr_array:
    """Sorted rows as a csr_array, which wants its offsets and columns of one width."""
    width = np.int32 if max(len(cols), len(offsets), ncols) <= INT32_MAX else np.int64
    arrays = (values, cols.astype(width, copy=False), offsets.astype(width, copy=False))
    result = sparse.csr_array(arrays, shape=(len(offsets) - 1, ncols))
    result.has_canonical_format = True
    return result


def _taken(take: Any, handle: Any) -> tuple[Any, Any]:
    """The arrays that `take` moves out of an object, and a way to view them. The last view frees them."""
    arrays = ffi.new("weft_arrays *")
    check(take(arrays, handle))
    owner = ffi.gc(arrays, lib.weft_arrays_free)
    return arrays, lambda pointer, count, dtype: view(ffi.gc(pointer, lambda _: owner), count, dtype)


def take_matrix(A: Any) -> sparse.csr_array:
    arrays, own = _taken(lib.weft_matrix_take, A)
    return csr(
        own(arrays.values, arrays.nvals, DTYPES[arrays.type]),
        own(arrays.cols, arrays.nvals, np.int32),
        own(arrays.offsets, arrays.nrows + 1, np.int64),
        arrays.ncols,
    )


def take_vector(v: Any, missing: float | None = None) -> NDArray[Any]:
    if missing is not None:
        check(lib.GrB_Vector_assign_FP64(v, v, ffi.NULL, missing, lib.GrB_ALL, _size(v), lib.GrB_DESC_SC))
    arrays, own = _taken(lib.weft_vector_take, v)
    values: NDArray[Any] = own(arrays.values, arrays.nvals, DTYPES[arrays.type])
    return values


def _size(v: Any) -> int:
    result = ffi.new("GrB_Index *")
    check(lib.GrB_Vector_size(result, v))
    return int(result[0])


class Scope(ExitStack):
    """The GraphBLAS objects of one call, and the arrays that they borrow. All are let go at its end."""

    def slot(self, kind: str) -> Any:
        """Where a call puts a new "Matrix" or "Vector"."""
        pointer = ffi.new(f"GrB_{kind} *")
        self.callback(getattr(lib, f"GrB_{kind}_free"), pointer)
        return pointer

    def new(self, kind: str, function: Any, *arguments: Any) -> Any:
        """The object that a call gives by its first argument."""
        pointer = self.slot(kind)
        check(function(pointer, *arguments))
        return pointer[0]

    def keep(self, array: NDArray[Any], ctype: str = "char[]") -> Any:
        pointer = ffi.from_buffer(ctype, array)
        self.callback(ffi.release, pointer)
        return pointer

    def matrix(self, A: "Matrix | None") -> Any:
        """A's entries, borrowed if it is in CSR with sorted rows. A itself is never changed."""
        if A is None:
            return ffi.NULL
        rows = A if sparse.issparse(A) and getattr(A, "format", "") == "csr" else sparse.csr_array(A)
        if rows.ndim != 2:
            raise ValueError(f"a matrix has 2 dimensions, not {rows.ndim}")
        return self._borrow(rows)

    def _borrow(self, rows: Any) -> Any:
        if not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        wide = rows.indices.dtype.itemsize == 8
        offsets, cols = (np.require(x, np.int64 if wide else np.int32, ["C", "A"]) for x in (rows.indptr, rows.indices))
        if len(offsets) != rows.shape[0] + 1 or min(len(cols), len(rows.data)) < rows.nnz:
            raise ValueError("the sparse array's indptr, indices and data do not fit its shape")
        values = np.require(rows.data, rows.dtype.newbyteorder("="), ["C", "A"])
        arguments = (type_of(values.dtype), *rows.shape, self.keep(offsets), self.keep(cols), wide)
        return self.new("Matrix", lib.weft_matrix_borrow, *arguments, self.keep(values))

    def operand(self, A: Matrix) -> tuple[Any, bool]:
        """A matrix, or its transpose and True if that is the one that can be borrowed."""
        transposed = getattr(A, "format", "") == "csc"
        return self.matrix(A.T if transposed else A), transposed

    def vector(self, values: ArrayLike | None, dtype: Any = np.float64) -> Any:
        if values is None:
            return ffi.NULL
        array = np.ascontiguousarray(np.asarray(values).astype(dtype, casting="same_kind"))
        if array.ndim != 1:
            raise ValueError(f"a vector has 1 dimension, not {array.ndim}")
        v = self.new("Vector", lib.GrB_Vector_new, type_of(array.dtype), len(array))
        build = getattr(lib, f"GrB_Vector_build_{TYPE_NAMES[array.dtype]}")
        data = self.keep(array, "double[]" if dtype is np.float64 else "int64_t[]")
        check(build(v, self.vertices(range(len(array))), data, len(array), ffi.NULL))
        return v

    def vertices(self, vertices: ArrayLike) -> Any:
        array = np.asarray(vertices).ravel()
        array = array.astype(np.int64, casting="same_kind" if array.size else "unsafe")
        index(array.min(initial=0))
        return self.keep(array, "GrB_Index[]")
