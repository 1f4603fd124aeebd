"""The settings of the process."""

from collections.abc import Sequence
from typing import Any

from ._declarations import ffi
from ._library import await_cancelled_calls, c_text, check, lib, size, text


def configure(
    *,
    backend: str | None = None,
    threads: int | None = None,
    validate: bool | str | None = None,
    memory: int | str | None = None,
    device_memory: int | str | None = None,
    devices: Sequence[int] | None = None,
    trace: bool | None = None,
) -> dict[str, Any]:
    """Changes the settings that are given, and returns the present ones. Call it while no other call is running.

    backend: auto, cpu, cuda, opencl or suitesparse. threads: 0 means all. memory, device_memory: as in "2G".
    validate: repeat each operation on a reference (True, "suitesparse" or "cpu"); see `validation_counts`.
    trace: print each operation on standard error.
    """
    await_cancelled_calls()
    if threads is not None:
        check(lib.weft_set_threads(threads))
    if memory is not None:
        check(lib.weft_set_memory(size(memory) if memory else 0))
    if device_memory is not None:
        check(lib.weft_set_device_memory(size(device_memory) if device_memory else 0))
    if devices is not None:
        check(lib.weft_set_devices(list(devices), len(devices)))
    if backend is not None:
        check(lib.weft_set_backend(c_text(backend)))
    if validate is not None:
        check(lib.weft_set_validation(c_text(validate if isinstance(validate, str) else str(int(validate)))))
    if trace is not None:
        check(lib.weft_set_trace(lib.weft_print_trace if trace else ffi.NULL, ffi.NULL))
    return {
        "backend": text(lib.weft_get_backend()),
        "threads": lib.weft_get_threads(),
        "validate": text(lib.weft_get_validation()),
        "memory": lib.weft_get_memory(),
        "device_memory": lib.weft_get_device_memory(),
    }


def validation_counts() -> dict[str, int]:
    """The operations that validation has checked, found to differ, and left unchecked."""
    counts = lib.weft_get_validation_counts()
    return {"checked": counts.checked, "differences": counts.differences, "unchecked": counts.unchecked}
