"""Mosek, through the Optimizer API of its package."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..constraints import Sense
from ..emitter import Ability, Columns, Polynomial, Rows
from ..errors import OptionError
from ._vendor import FEASIBILITY, PackagedSolver, absolute_gap
from .base import Outcome, Report
from .run import Run


class Mosek(PackagedSolver):
    """It gets cones as affine conic constraints, and indicators as disjunctions."""

    name = "mosek"
    package = "mosek"
    abilities = Ability.PREFERS_INTEGERS

    @classmethod
    def refusals(cls) -> tuple[type[Exception], ...]:
        return (cls.module().MosekException,)

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._mosek = self.module()
        self.task = self._mosek.Task()

    def close(self) -> None:
        self.task.__exit__(None, None, None)

    # The program

    def _bound_keys(self, lower: np.ndarray, upper: np.ndarray) -> list[Any]:
        keys = self._mosek.boundkey
        choices = [keys.fr, keys.lo, keys.up, keys.ra, keys.fx]
        numbers = np.isfinite(lower) + 2 * np.isfinite(upper) + (lower == upper)
        return [choices[number] for number in numbers]

    def columns(self, columns: Columns) -> None:
        self.task.appendvars(len(columns))
        keys = self._bound_keys(columns.lower, columns.upper)
        self.task.putvarboundslice(0, len(columns), keys, columns.lower, columns.upper)
        integers = np.flatnonzero(columns.is_integer).tolist()
        self.task.putvartypelist(integers, [self._mosek.variabletype.type_int] * len(integers))

    def rows(self, rows: Rows) -> None:
        count, starts = len(rows), rows.starts
        self.task.appendcons(count)
        self.task.putarowslice(0, count, starts[:-1], starts[1:], rows.columns, rows.values)
        keys = self._bound_keys(rows.lower, rows.upper)
        self.task.putconboundslice(0, count, keys, rows.lower, rows.upper)

    def objective(self, sense: Sense, body: Polynomial) -> None:
        self.task.putobjsense(getattr(self._mosek.objsense, sense))
        self.task.putclist(body.columns, body.values)
        self.task.putcfix(body.constant)

    def _affine(self, columns: Sequence[int], values: Sequence[float], constant: float = 0) -> int:
        """Adds an affine expression, and returns its index."""
        index: int = self.task.getnumafe()
        self.task.appendafes(1)
        self.task.putafefrow(index, columns, values)
        self.task.putafeg(index, constant)
        return index

    def _cone(self, domain: int, columns: list[int]) -> None:
        self.task.appendacc(domain, [self._affine([column], [1.0]) for column in columns], None)

    def quadratic_cone(self, columns: list[int]) -> None:
        self._cone(self.task.appendquadraticconedomain(len(columns)), columns)

    def rotated_cone(self, columns: list[int]) -> None:
        self._cone(self.task.appendrquadraticconedomain(len(columns)), columns)

    def exponential_cone(self, columns: list[int]) -> None:
        self._cone(self.task.appendprimalexpconedomain(), columns)

    def indicators(self, rows: Rows, guards: list[int], active: list[bool]) -> None:
        """Either the guard has its other value, or the row holds."""
        task, first = self.task, self.task.getnumdjc()
        zero = task.appendrzerodomain(1)
        above, below = task.appendrplusdomain(1), task.appendrminusdomain(1)
        task.appenddjcs(len(rows))
        for index, (lower, columns, values, upper) in enumerate(rows):
            is_off = self._affine([guards[index]], [1.0], -float(not active[index]))
            slack = self._affine(columns, values, -lower if math.isfinite(lower) else -upper)
            side = zero if lower == upper else above if math.isfinite(lower) else below
            task.putdjc(first + index, [zero, side], [is_off, slack], None, [1, 1])

    # The run

    def _configure(self) -> None:
        settings, task = self.run.settings, self.task
        reals, integers = self._mosek.dparam, self._mosek.iparam
        if math.isfinite(settings.seconds):
            task.putdouparam(reals.optimizer_max_time, settings.seconds)
        task.putdouparam(reals.mio_tol_rel_gap, settings.relative_gap)
        task.putdouparam(reals.mio_tol_abs_gap, absolute_gap(settings))
        task.putdouparam(reals.mio_tol_feas, FEASIBILITY)
        task.putdouparam(reals.mio_tol_abs_relax_int, max(settings.integrality, 1e-9))
        task.putintparam(integers.num_threads, settings.threads)
        if settings.node_limit:
            task.putintparam(integers.mio_max_num_branches, min(settings.node_limit, 2**31 - 1))
        if settings.is_careful:
            task.putintparam(integers.presolve_use, self._mosek.presolvemode.off)
        for name, text in settings.parameters.items():
            try:
                task.putparam(name.upper(), text)
            except self._mosek.Error as error:
                raise OptionError(f"mosek does not take {name}={text}: {error}") from error
        if settings.log:
            task.set_Stream(self._mosek.streamtype.log, self.run.log)
        if settings.start is not None and self._is_search():
            task.putxx(self._mosek.soltype.itg, settings.start)

    def _is_search(self) -> bool:
        return bool(self.task.getnumintvar() or self.task.getnumdjc())

    def optimize(self) -> None:
        """Leaves a solution in the task. This is the one step that needs a licence."""
        self.task.set_Progress(lambda _: int(self.run.must_stop))
        self.run.watch(self.task.optimize, lambda: None)

    def _outcome(self, solution: Any) -> Outcome:
        states, problems = self._mosek.solsta, self._mosek.prosta
        state, problem = self.task.getsolsta(solution), self.task.getprosta(solution)
        if state in (states.optimal, states.integer_optimal):
            return "optimal"
        if problem == problems.prim_infeas:
            return "infeasible"
        if problem in (problems.dual_infeas, problems.prim_infeas_or_unbounded):
            return "no optimum"
        # A search that ends without an answer has met a limit.
        return "stopped" if self._is_search() or self.run.must_stop else "failed"

    def solve(self) -> Report:
        self._configure()
        self.optimize()
        task, kinds, is_search = self.task, self._mosek.soltype, self._is_search()
        wanted = [kinds.itg] if is_search else [kinds.bas, kinds.itr]
        solution = next((kind for kind in wanted if task.solutiondef(kind)), None)
        if solution is None:
            return Report("failed", message="Mosek gave no solution")
        outcome, states = self._outcome(solution), self._mosek.solsta
        state = task.getsolsta(solution)
        has_point = outcome == "optimal" or state in (states.prim_feas, states.prim_and_dual_feas)
        has_bound = is_search and task.getintinf(self._mosek.iinfitem.mio_obj_bound_defined)
        return Report(
            outcome,
            point=task.getxx(solution) if has_point else None,
            bound=task.getdouinf(self._mosek.dinfitem.mio_obj_bound) if has_bound else None,
            duals=task.gety(solution) if outcome == "optimal" and not is_search else None,
            message=f"Mosek ended with the status {state}",
            nodes=task.getintinf(self._mosek.iinfitem.mio_num_branch) if is_search else 0,
        )
