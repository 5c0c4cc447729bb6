"""The mpreform command: the same one as in C, with the solvers that this package brings."""

import os
import sys

from _mpreform import ffi, lib

from ._convert import Pointer, c_text, text_at
from ._gate import field_type
from ._handle import Handle
from .errors import Error
from .solvers import known, solver_pointer, target_pointer


def main() -> int:
    # The command has its own model. This one only holds the solvers' tables, and their exceptions.
    handle, solvers = Handle.new(), known()
    texts: list[Pointer] = []

    def find(model: Pointer, name: Pointer, found: Pointer) -> int:
        solver = solvers[text_at(name)]
        try:
            version, place = (ffi.new("char[]", c_text(text)) for text in solver.installation())
        except Error as error:
            return lib.mpr_error_set(model, error.code, c_text(str(error)))
        texts.extend([version, place])
        found[0] = {"solver": solver_pointer(solver, handle), "version": version, "place": place}
        return lib.MPR_OK

    finder = handle.gate.callback(
        field_type("struct offered_solver", "find"), find, lib.MPR_ERROR_SOLVER
    )
    offers = [(target_pointer(solver, handle), finder) for solver in solvers.values()]
    words = [ffi.new("char[]", os.fsencode(word)) for word in sys.argv]
    status = lib.run_command(len(words), [*words, ffi.NULL], [*offers, (ffi.NULL, ffi.NULL)])
    handle.raise_any_error()
    return status


if __name__ == "__main__":
    sys.exit(main())
