"""Clarabel, an interior-point solver for continuous convex programs with cones."""

import math
from typing import Any

import numpy as np

from ..constraints import Sense
from ..emitter import Ability, Columns, Polynomial, Rows
from ..errors import UnsupportedError
from ._vendor import PackagedSolver
from .base import Outcome, Report
from .run import Run

_OUTCOMES: dict[str, Outcome] = {
    "Solved": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "no optimum",
    "MaxIterations": "stopped",
    "MaxTime": "stopped",
    "CallbackTerminated": "stopped",
}


class Clarabel(PackagedSolver):
    """It minimises x'Px / 2 + q'x, where the slacks b - Ax lie in a list of cones."""

    name = "clarabel"
    package = "clarabel"
    abilities = Ability.CONVEX_OBJECTIVE | Ability.CONES_WITH_QUADRATICS

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._clarabel = self.module()
        self._cones: list[Any] = []
        # The slacks of the nonlinear cones, each as its columns and their coefficients.
        self._slacks: list[dict[int, float]] = []

    def columns(self, columns: Columns) -> None:
        if np.any(columns.is_integer):
            raise UnsupportedError(
                "Clarabel takes no integers, and the model has some, or needs them for its logic "
                "or its nonconvex terms; choose another solver"
            )
        self._columns = columns

    def rows(self, rows: Rows) -> None:
        self._rows = rows

    def objective(self, sense: Sense, body: Polynomial) -> None:
        self._sign = -1.0 if sense == "maximize" else 1.0
        self._objective = body

    def quadratic_cone(self, columns: list[int]) -> None:
        self._cones.append(self._clarabel.SecondOrderConeT(len(columns)))
        self._slacks += [{column: 1.0} for column in columns]

    def rotated_cone(self, columns: list[int]) -> None:
        """2ab >= |x|^2 with a, b >= 0 is a + b >= |(a - b, sqrt(2) x)|."""
        a, b, *rest = columns
        self._cones.append(self._clarabel.SecondOrderConeT(len(columns)))
        self._slacks += [{a: 1.0, b: 1.0}, {a: 1.0, b: -1.0}] if a != b else [{a: 2.0}, {}]
        self._slacks += [{column: math.sqrt(2)} for column in rest]

    def exponential_cone(self, columns: list[int]) -> None:
        """Clarabel lists the same cone in the opposite order."""
        self._cones.append(self._clarabel.ExponentialConeT())
        self._slacks += [{column: 1.0} for column in reversed(columns)]

    def _settings(self) -> Any:
        given, settings = self.run.settings, self._clarabel.DefaultSettings()
        settings.verbose = given.log
        settings.time_limit = given.seconds
        settings.max_threads = given.threads
        # The library proves the status of a linear program from its duals, to 11 digits.
        is_linear = not self._cones and len(self._objective.first) == 0
        tolerance = 1e-13 if is_linear else 1e-9
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
        # Where it cannot reach those, it settles for these, which still are what the library needs.
        settings.reduced_tol_feas = settings.reduced_tol_gap_abs = 1e-7
        settings.reduced_tol_gap_rel = 1e-7
        settings.equilibrate_enable = not given.is_careful
        for name, text in given.parameters.items():
            kind = type(getattr(settings, name, None))
            if kind not in (bool, int, float, str) or name.startswith("_"):
                raise self.no_parameter(name)
            setattr(settings, name, self.parsed(name, text, kind))
        return settings

    def _conic_form(self) -> tuple[Any, Any, list[Any], Any]:
        """A, b, the cones, and the matrix that takes the duals of linear slacks to the rows."""
        from scipy import sparse

        count = len(self._columns)
        linear = sparse.vstack([self._rows.matrix(count), sparse.identity(count)], "csr")
        lower = np.concatenate([self._rows.lower, self._columns.lower])
        upper = np.concatenate([self._rows.upper, self._columns.upper])
        is_fixed = lower == upper
        each = sparse.identity(len(lower), format="csr")
        has_upper, has_lower = ~is_fixed & np.isfinite(upper), ~is_fixed & np.isfinite(lower)
        picks = sparse.vstack([each[is_fixed], each[has_upper], -each[has_lower]], "csr")
        entries = [(row, *term) for row, slack in enumerate(self._slacks) for term in slack.items()]
        rows, columns, values = zip(*entries, strict=True) if entries else ((), (), ())
        curved = sparse.csr_matrix((values, (rows, columns)), (len(self._slacks), count))
        bounds = [upper[is_fixed], upper[has_upper], -lower[has_lower], np.zeros(len(self._slacks))]
        cones = [
            self._clarabel.ZeroConeT(int(is_fixed.sum())),
            self._clarabel.NonnegativeConeT(int(has_upper.sum() + has_lower.sum())),
            *self._cones,
        ]
        matrix = sparse.vstack([picks @ linear, -curved], "csc")
        return matrix, np.concatenate(bounds), cones, picks.T[: len(self._rows)]

    def solve(self) -> Report:
        from scipy import sparse

        body, count, sign = self._objective, len(self._columns), self._sign
        entries = sign * body.product_values * np.where(body.first == body.second, 2, 1)
        products = sparse.csc_matrix((entries, (body.first, body.second)), (count, count))
        matrix, bounds, cones, to_rows = self._conic_form()
        solver = self._clarabel.DefaultSolver(
            products, sign * body.costs(count), matrix, bounds, cones, self._settings()
        )
        solver.print_to_buffer()
        solver.set_termination_callback(lambda _: self.run.progress())
        found = solver.solve()
        if self.run.settings.log:
            self.run.log(solver.get_print_buffer())
        status = str(found.status)
        outcome = _OUTCOMES.get("Solved" if status == "AlmostSolved" else status, "failed")
        is_solved = outcome == "optimal"
        return Report(
            outcome,
            point=None if outcome in ("infeasible", "no optimum") else found.x,
            bound=sign * found.obj_val_dual + body.constant if is_solved else None,
            duals=-sign * (to_rows @ np.array(found.z[: to_rows.shape[1]])) if is_solved else None,
            message=f"Clarabel ended with the status {status}",
            iterations=found.iterations,
        )
