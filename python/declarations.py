"""Writes the cffi module that declares Weft's calls, from the headers that the library is built with.

Usage: declarations.py C-COMPILER INCLUDE-FOLDER OUTPUT.py
"""

import re
import subprocess
import sys

import cffi


def declarations(compiler: str, folder: str) -> str:
    """weft.h after preprocessing, without the system's headers and what cffi cannot parse."""
    command = [compiler, "-std=c11", "-E", "-dD", f"-I{folder}", "-D__attribute__(x)=", f"{folder}/weft.h"]
    lines, inside = [], False
    for line in subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            inside = marker[1].startswith(folder)
        elif code := re.fullmatch(r"#define (\w+) \(\(GrB_Info\) ?(-\d+)\)", line):
            lines.append(f"#define {code[1]} {code[2]}")
        elif inside and not line.startswith("#"):
            lines.append(line)
    return re.sub(r"^static inline .*?^}", "", "\n".join(lines), flags=re.DOTALL | re.MULTILINE)


if __name__ == "__main__":
    ffi = cffi.FFI()
    ffi.cdef(declarations(sys.argv[1], sys.argv[2]))
    ffi.set_source("weft._declarations", None)
    ffi.emit_python_code(sys.argv[3])
