#!/usr/bin/env python3
"""Builds the programs in this folder against Weft and against SuiteSparse:GraphBLAS, and compares their times.

Each measurement is a fresh process. The exit status is 3 if any checksums differ.
"""

import argparse
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

Results = dict[str, tuple[float, float]]  # by name: the median seconds, and the checksum


def link(source: Path, library: Path, program: Path) -> Path:
    # Both libraries have the standard's ABI. An old-style path also finds a wheel's own OpenMP beside it.
    path = ["-Xlinker", "--disable-new-dtags", "-Xlinker", "-rpath", "-Xlinker", library.parent]
    includes = ["-I", ROOT, "-I", ROOT / "include"]
    command = ["cc", "-O2", *includes, source, library, *path, "-lm", "-o", program]
    subprocess.run(list(map(str, command)), check=True)
    return program


def measure(program: Path, argument: str, runs: int) -> Results:
    rows: dict[str, list[tuple[float, float]]] = {}
    for _ in range(runs):
        for line in subprocess.check_output([program, argument], text=True).splitlines():
            name, seconds, checksum = line.split()
            rows.setdefault(name, []).append((float(seconds), float(checksum)))
    return {name: (statistics.median(t for t, _ in row), row[0][1]) for name, row in rows.items()}


def compare(weft: Path, peer: Path, arguments: list[str], runs: int) -> bool:
    ratios, agree = [], True
    print(f"{'':32}{'Weft, ms':>12}{'SuiteSparse':>12}{'ratio':>9}")
    for argument in arguments:
        ours, theirs = measure(weft, argument, runs), measure(peer, argument, runs)
        for name, (seconds, checksum) in ours.items():
            peer_seconds, peer_checksum = theirs[name]
            same = math.isclose(checksum, peer_checksum, rel_tol=1e-5)
            agree &= same
            ratios.append(peer_seconds / seconds)
            ratio = f"{ratios[-1]:9.2f}" if same else "  the checksums differ"
            print(f"{name:32}{1e3 * seconds:12.4f}{1e3 * peer_seconds:12.4f}{ratio}", flush=True)
    if agree:
        print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, median {statistics.median(ratios):.2f}")
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="SuiteSparse's libgraphblas.so")
    parser.add_argument("names", nargs="*", help="the applications to run (default: all)")
    parser.add_argument("--small-calls", metavar="SCALE", help="time small calls on objects of 2^SCALE rows")
    parser.add_argument("--weft", type=Path, default=ROOT / "build/libweft.so", help="Weft's library")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    source = HERE / ("small_calls.c" if options.small_calls else "applications.c")
    with tempfile.TemporaryDirectory() as folder:
        weft = link(source, options.weft.absolute(), Path(folder, "weft"))
        peer = link(source, options.library.absolute(), Path(folder, "peer"))
        if options.small_calls:
            arguments = [options.small_calls]
        else:
            arguments = options.names or subprocess.check_output([weft], text=True).split()
        return 0 if compare(weft, peer, arguments, options.runs) else 3


if __name__ == "__main__":
    sys.exit(main())
