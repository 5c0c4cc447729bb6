#!/usr/bin/env python3
"""Runs the random models of tests/random on a solver of the Python package.

usage: random_models.py BUILD SOLVER [the switches of tests/random/random_models]
"""

import ctypes
import sys
from pathlib import Path


def run(module, solver, switches):
    """Calls the `main` of a test program that was built as a module, and returns its status."""
    from _mpreform import ffi

    import mpreform

    holder = mpreform.Model()._handle
    program = ctypes.CDLL(str(module))
    address = int(ffi.cast("uintptr_t", mpreform.solvers.solver_pointer(solver, holder)))
    ctypes.c_void_p.in_dll(program, "hosted_solver").value = address
    words = [word.encode() for word in (module.name, *switches)]
    status = program.main(len(words), (ctypes.c_char_p * (len(words) + 1))(*words, None))
    holder.raise_any_error()
    return status


if __name__ == "__main__":
    build, solver, *switches = sys.argv[1:]
    sys.path[:0] = [str(Path(__file__).parents[2] / "src/python"), str(Path(build, "src/python"))]
    sys.exit(run(Path(build, "tests/python/random_models_hosted.so").resolve(), solver, switches))
