# The build writes this module from the library's headers; see python/declarations.py.
from typing import Any

ffi: Any
