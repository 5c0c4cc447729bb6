"""Reading the AMPL language: declarations, data and commands."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal, TypeAlias, get_args

from _mpreform import ffi, lib

from ._convert import NULL, Path, Pointer, c_path, c_text, text_at
from ._handle import Handle, Resource
from ._watch import interruptible
from .errors import ArgumentError
from .model import Model
from .program import item_at
from .solution import Solution
from .solvers import DEFAULT, SolverChoice, installed, solver_pointer

Dialect: TypeAlias = Literal["auto", "ampl", "mathprog"]


class _Solves:
    """Carries out the `solve` commands. The session owns their solutions, and lends the last."""

    def __init__(self, handle: Handle, solver: SolverChoice | None) -> None:
        self.handle = handle
        self.chosen = solver
        self.solver = solver or DEFAULT
        self.solution: Solution | None = None

    def forget(self) -> None:
        if self.solution:
            self.solution._resource.end()
        self.solution = None

    def solve(self, _: Pointer, model: Pointer, wish: Pointer, place: Pointer) -> int:
        self.forget()
        name = text_at(wish)
        self.solver = self.chosen or (name if name and name in installed() else DEFAULT)
        with interruptible(self.handle.gate):
            return lib.mpr_solve(model, solver_pointer(self.solver, self.handle), place)

    def find_duals(self, _: Pointer, solution: Pointer) -> int:
        return lib.mpr_solution_find_duals(solution, solver_pointer(self.solver, self.handle))


class Ampl:
    """A session of the AMPL language, or of GNU MathProg; see docs/ampl.md.

    It writes the problem into `model` anew whenever its declarations or data have changed, and the
    objects of that model then go stale. Reading never runs a program.

    Args:
        solver: For `solve` commands. By default it is the text's `option solver` if that is
            installed, and else HiGHS.
        output: Gets what display and printf write; by default, standard output does.
        allow_write: The folder in which the text may write files. Without one it writes none.
        model: An existing model, which the text can then display and solve by its names.
    """

    def __init__(
        self,
        solver: SolverChoice | None = None,
        *,
        output: Callable[[str], object] | None = None,
        allow_write: Path | None = None,
        dialect: Dialect = "auto",
        model: Model | None = None,
    ) -> None:
        if dialect not in get_args(Dialect):
            raise ArgumentError(f"{dialect!r} is not a dialect: {', '.join(get_args(Dialect))}")
        self.model = model or Model()
        handle, scope = self.model._handle, self.model._scope
        self._handle = handle
        self._solves = _Solves(handle, solver)

        def write(_: Pointer, text: Pointer) -> int:
            (output or sys.stdout.write)(text_at(text))
            return 0

        gate, failure = handle.gate, lib.MPR_ERROR_SOLVER
        self._callbacks = (
            gate.callback("mpr_ampl_output_fn", write, 1),
            gate.callback("mpr_ampl_solve_fn", self._solves.solve, failure),
            gate.callback("mpr_ampl_duals_fn", self._solves.find_duals, failure),
        )
        with scope.editing() as pointer:
            begin = partial(lib.mpr_ampl_new, pointer)
            self._resource = Resource.made_by(scope, "mpr_ampl", begin, lib.mpr_ampl_free)
            session = self._resource.pointer
            lib.mpr_ampl_set_output(session, self._callbacks[0], NULL)
            lib.mpr_ampl_set_solve(session, self._callbacks[1], NULL)
            lib.mpr_ampl_set_duals(session, self._callbacks[2], NULL)
            lib.mpr_ampl_set_dialect(session, get_args(Dialect).index(dialect))
            if allow_write is not None:
                lib.mpr_ampl_allow_write(session, c_path(allow_write))

    @contextmanager
    def _session(self) -> Iterator[Pointer]:
        """Unlike all else that comes from a model, a session outlasts its clearing."""
        with self._handle.scope().editing():
            session = self._resource.pointer
            try:
                yield session
            finally:
                if not lib.mpr_ampl_solution(session):
                    self._solves.forget()

    def read(self, *paths: Path) -> Ampl:
        """Reads files and runs their commands. One that ends in .dat begins as data."""
        with self._session() as session:
            files = [c_path(path) for path in paths]
            for file in files:
                lib.mpr_ampl_expect_file(session, file)
            for file in files:
                is_data = file.lower().endswith(b".dat")
                mode = lib.MPR_AMPL_DATA if is_data else lib.MPR_AMPL_MODEL
                if lib.mpr_ampl_read_file(session, file, mode) != lib.MPR_OK:
                    break
        return self

    def run(self, text: str, *, is_data: bool = False) -> Ampl:
        """The same for a text."""
        mode = lib.MPR_AMPL_DATA if is_data else lib.MPR_AMPL_MODEL
        with self._session() as session:
            lib.mpr_ampl_read_text(session, NULL, c_text(text), mode)
        return self

    def build(self) -> Model:
        """Brings the model up to date. What is then added to it stays until the session changes."""
        with self._session() as session:
            lib.mpr_ampl_build(session)
        return self.model

    def finish(self) -> Solution | None:
        """Ends the input as the command does: it solves, unless the text has."""
        with self._session() as session:
            lib.mpr_ampl_finish(session)
        return self.solution

    @property
    def solution(self) -> Solution | None:
        """That of the last solve. After the next, it has only the values of a `Result`."""
        with self._session() as session:
            solves, last = self._solves, lib.mpr_ampl_solution(session)
            if last and solves.solution is None:
                lent = Resource(self._handle.scope(), last, owner=self._resource)
                solves.solution = Solution(lent, solves.solver)
            return solves.solution

    def __getitem__(self, reference: str) -> Any:
        """The variable, constraint or objective that a text such as "Ship['a', 3]" names."""
        with self._session() as session:
            if lib.mpr_ampl_build(session) == lib.MPR_OK:
                kind, item = self._find(session, c_text(reference))
        return item_at(self._handle.scope(), kind, item)

    def _find(self, session: Pointer, reference: Pointer) -> tuple[int, int]:
        """If no kind of item has the name, the error that stays is that for a variable."""
        for kind in (lib.MPR_ITEM_CONSTRAINT, lib.MPR_ITEM_OBJECTIVE, lib.MPR_ITEM_VARIABLE):
            lib.mpr_error_clear(self._handle.pointer)
            if (item := lib.mpr_ampl_find(session, kind, reference)) != lib.MPR_NONE:
                break
        return kind, item

    def eval(self, expression: str) -> float:
        """The value of an expression such as "sum {j in J} Ship['a', j]" or "Cap.dual"."""
        value = ffi.new("double *")
        with self._session() as session:
            lib.mpr_ampl_eval(session, c_text(expression), value)
        return float(value[0])
