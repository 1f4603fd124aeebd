"""Loading the library, its errors as exceptions, and calls that Ctrl-C can stop."""

import functools
import os
import threading
from collections.abc import Callable
from importlib.resources import files
from typing import Any, Generic, ParamSpec, TypeVar

from ._declarations import ffi

P = ParamSpec("P")
T = TypeVar("T")

lib: Any = ffi.dlopen(str(files("weft") / "libweft.so"))

EXCEPTIONS: dict[int, type[Exception]] = {
    lib.GrB_INVALID_VALUE: ValueError,
    lib.GrB_DIMENSION_MISMATCH: ValueError,
    lib.GrB_DOMAIN_MISMATCH: TypeError,
    lib.GrB_INVALID_INDEX: IndexError,
    lib.GrB_INDEX_OUT_OF_BOUNDS: IndexError,
    lib.GrB_OUT_OF_MEMORY: MemoryError,
    lib.GrB_NOT_IMPLEMENTED: NotImplementedError,
}


def text(pointer: Any) -> str:
    return str(ffi.string(pointer).decode(errors="replace"))


def c_text(value: str | os.PathLike[str] | None) -> Any:
    if value is None:
        return ffi.NULL
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ValueError(f"{value!r} holds a null character")
    return ffi.new("char[]", encoded)


def check(info: int) -> int:
    """Raises the exception for a failed call, with Weft's own text."""
    if info >= 0:
        return info
    code, message = ffi.errno, text(lib.weft_last_error())
    if info == lib.WEFT_IO_ERROR:
        raise OSError(code, message) if code else OSError(message)
    raise EXCEPTIONS.get(info, RuntimeError)(message)


def size(value: int | str | None) -> int:
    """The bytes in a size such as "256M"; 0, which means the default, for None."""
    result = ffi.new("uint64_t *")
    if value is not None:
        check(lib.weft_parse_size(result, c_text(str(value))))
    return int(result[0])


def positive(value: int | None, name: str) -> int:
    """A count that the library takes as 0 when it is not given."""
    if value is not None and value < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return value or 0


class Call(threading.Thread, Generic[T]):
    """Work on a thread of its own, which leaves the caller's thread free to take a signal."""

    def __init__(self, work: Callable[[], T]) -> None:
        super().__init__(name="weft", daemon=True)
        self.work = work
        self.cancelled = ffi.new("int *")
        self.finished = threading.Event()
        self.outcome: list[T] = []
        self.failure: list[BaseException] = []

    def run(self) -> None:
        lib.weft_watch_cancel(self.cancelled)
        try:
            self.outcome.append(self.work())
        except BaseException as error:  # noqa: BLE001  # result() raises it on the caller's thread.
            self.failure.append(error)
        finally:
            lib.weft_watch_cancel(ffi.NULL)
            self.finished.set()

    def result(self) -> T:
        self.finished.wait()
        if self.failure:
            raise self.failure.pop()
        return self.outcome.pop()

    def cancel(self) -> None:
        """Stops the work at the end of its current operation, without waiting long for that."""
        self.cancelled[0] = 1
        self.finished.wait(0.5)


def interruptible(function: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        if threading.current_thread() is not threading.main_thread():  # Only that one gets signals.
            return function(*args, **kwargs)
        call = Call(functools.partial(function, *args, **kwargs))
        try:
            call.start()
            return call.result()
        finally:
            call.cancel()

    return run


def await_cancelled_calls() -> None:
    for thread in threading.enumerate():
        if isinstance(thread, Call) and thread.cancelled[0]:
            thread.finished.wait()


@ffi.callback("weft_progress_function")
def until_cancelled(_stage: Any, _fraction: float, _context: Any) -> bool:
    thread = threading.current_thread()
    return not (isinstance(thread, Call) and thread.cancelled[0])


check(lib.GrB_init(lib.GrB_NONBLOCKING))
