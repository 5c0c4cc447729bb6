"""A Solver class as an mpr_solver."""

import math
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, get_args

from _mpreform import ffi, lib

from .._convert import NULL, Pointer, c_doubles, c_text, sized, vector
from .._emitting import EmitterTable
from .._gate import Access, Gate, field_type
from ..emitter import Columns, Rows
from ..errors import ArgumentError, Error
from .base import Outcome, Report, Solver
from .run import Run

OUTCOMES = get_args(Outcome)


def _hand_over(run: Run, report: Report) -> None:
    if report.outcome not in OUTCOMES:
        raise ArgumentError(f"{report.outcome!r} is not an outcome: {', '.join(OUTCOMES)}")
    arrays = {
        field: NULL if values is None else c_doubles(vector(values, length, what))
        for field, values, length, what in [
            ("columns", report.point, run.column_count, "the point"),
            ("row_duals", report.duals, run.row_count, "the duals"),
        ]
    }
    message = ffi.new("char[]", c_text(report.message)) if report.message else NULL
    result = sized(
        "mpr_run_result",
        outcome=OUTCOMES.index(report.outcome),
        bound=math.nan if report.bound is None else report.bound,
        message=message,
        nodes=int(report.nodes),
        iterations=int(report.iterations),
        **arrays,
    )
    lib.mpr_run_report(run._pointer, result)


class _Instance:
    """Stands between the library and the solver of one run, to learn the lengths that C expects."""

    solver: Solver

    def __init__(self, run: Pointer) -> None:
        self.run = Run(run)

    def open(self, kind: type[Solver]) -> None:
        self.solver = kind(self.run)

    def columns(self, columns: Columns) -> None:
        self.run.column_count = len(columns)
        self.run.settings = self.run._read_settings()
        self.solver.columns(columns)

    def rows(self, rows: Rows) -> None:
        self.run.row_count = len(rows)
        self.solver.rows(rows)

    def solve(self) -> None:
        self.run.settings = self.run._read_settings()
        _hand_over(self.run, self.solver.solve())

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__["solver"], name)


class SolverTable:
    """An mpr_solver, which lasts as long as this object."""

    def __init__(self, kind: type[Solver], gate: Gate) -> None:
        instances: dict[Pointer, _Instance] = {}

        def attempt(instance: _Instance, step: Callable[[_Instance], object]) -> int:
            run = instance.run._pointer
            try:
                step(instance)
            except Error as error:
                return lib.mpr_run_fail(run, error.code, c_text(str(error)))
            except kind.refusals() as error:
                return lib.mpr_run_fail(run, lib.MPR_ERROR_SOLVER, c_text(f"{kind.name}: {error}"))
            return lib.MPR_OK

        def deliver(user: Pointer, step: Callable[[_Instance], object]) -> int:
            return attempt(instances[user], step)

        def open_instance(_: Pointer, run: Pointer, place: Pointer) -> int:
            instance, code = _Instance(run), lib.MPR_ERROR_SOLVER
            try:
                code = attempt(instance, lambda opened: opened.open(kind))
            finally:
                if code != lib.MPR_OK:
                    instance.run._pointer = None
            if code == lib.MPR_OK:
                place[0] = key = ffi.cast("void *", run)
                instances[key] = instance
            return code

        def close(user: Pointer) -> None:
            instance = instances.pop(user)
            instance.run._pointer = None
            before, gate.access = gate.access, Access.NONE
            try:
                instance.solver.close()
            finally:
                gate.access = before

        failure = lib.MPR_ERROR_SOLVER
        self.emitter = EmitterTable(kind, gate, deliver, Access.NONE)
        self._fields = {
            "open": gate.callback(field_type("mpr_solver", "open"), open_instance, failure),
            "solve": gate.callback(
                field_type("mpr_solver", "solve"),
                lambda user, _: deliver(user, _Instance.solve),
                failure,
            ),
            # Unlike the others, this must be called while an exception waits.
            "close": ffi.callback("void(void *)", close, onerror=gate.keep),
            "limits": sized("mpr_solver_limits", **asdict(kind.limits)),
        }
        self.pointer = sized("mpr_solver", emitter=self.emitter.pointer, **self._fields)
