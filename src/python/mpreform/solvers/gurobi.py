"""Gurobi, through gurobipy."""

import math
import threading
import time
from typing import Any

import numpy as np

from ..constraints import Sense
from ..emitter import Ability, Columns, Function, Polynomial, Rows
from ..errors import OptionError
from ._vendor import FEASIBILITY, GeneralConstraints, absolute_gap, known, sides
from .base import Limits, Outcome, Report
from .run import SECONDS_BETWEEN_LOOKS, Run

_OUTCOMES: dict[str, Outcome] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "INF_OR_UNBD": "no optimum",
    "UNBOUNDED": "no optimum",
    "ITERATION_LIMIT": "stopped",
    "NODE_LIMIT": "stopped",
    "TIME_LIMIT": "stopped",
    "SOLUTION_LIMIT": "stopped",
    "INTERRUPTED": "stopped",
    "USER_OBJ_LIMIT": "stopped",
    "WORK_LIMIT": "stopped",
    "MEM_LIMIT": "stopped",
}

# Each operator of the library, and its name in gurobipy.nlfunc.
_FUNCTIONS = {name: name for name in ("sqrt", "exp", "log10", "sin", "cos", "tan", "tanh")}
_FUNCTIONS |= {"ln": "log", "logistic": "logistic"}

_INFINITY = 1e20


class _Idle(threading.local):
    """Starting an environment checks the licence, which may take a server's time, so they are kept.

    Each stays with its thread, since on another its errors come without their messages.
    """

    def __init__(self) -> None:
        self.environments: list[Any] = []


_idle = _Idle()


class Gurobi(GeneralConstraints):
    """It finds its licence as gurobipy does. Nonlinear functions are solved globally."""

    name = "gurobi"
    package = "gurobipy"
    abilities = (
        Ability.SEMI
        | Ability.CONVEX_OBJECTIVE
        | Ability.NONCONVEX_OBJECTIVE
        | Ability.NONCONVEX_ROWS
        | Ability.QUADRATICS_WITH_INTEGERS
        | Ability.PREFERS_INTEGERS
    )
    functions = frozenset({*_FUNCTIONS, "pow"})
    limits = Limits(second_opinion_work=2e7)

    @classmethod
    def refusals(cls) -> tuple[type[Exception], ...]:
        return (cls.module().GurobiError,)

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._gurobipy = self.module()
        spare = _idle.environments
        self._environment = spare.pop() if spare else self._gurobipy.Env(params={"OutputFlag": 0})
        self.model = self._gurobipy.Model(env=self._environment)
        self._variables: list[Any] = []
        self._constraints: list[Any] = []
        self._row_of_constraint: list[int] = []
        self._latest = (math.nan, math.nan)
        self._next_look = 0.0
        self._failure: BaseException | None = None

    def close(self) -> None:
        self.model.dispose()
        _idle.environments.append(self._environment)

    # The program

    def _linear(self, columns: list[int], values: list[float]) -> Any:
        return self._gurobipy.LinExpr(values, self._picked(columns))

    def _polynomial(self, body: Polynomial) -> Any:
        total = self._linear(body.columns.tolist(), body.values.tolist()) + body.constant
        if len(body.first):
            total = self._gurobipy.QuadExpr(total)
            factors = self._picked(body.first.tolist()), self._picked(body.second.tolist())
            total.addTerms(body.product_values.tolist(), *factors)
        return total

    def columns(self, columns: Columns) -> None:
        is_binary = columns.is_integer & (columns.lower >= 0) & (columns.upper <= 1)
        kinds = np.select(
            [columns.is_semi & columns.is_integer, columns.is_semi, is_binary, columns.is_integer],
            ["N", "S", "B", "I"],
            "C",
        )
        added = self.model.addMVar(len(columns), columns.lower, columns.upper, vtype=kinds)
        self._variables = added.tolist()

    def rows(self, rows: Rows) -> None:
        for row, (lower, columns, values, upper) in enumerate(rows):
            body = self._linear(columns, values)
            for sense, bound in sides(lower, upper):
                self._constraints.append(self.model.addLConstr(body, sense, bound))
                self._row_of_constraint.append(row)

    def objective(self, sense: Sense, body: Polynomial) -> None:
        self.model.setObjective(self._polynomial(body), -1 if sense == "maximize" else 1)

    def indicators(self, rows: Rows, guards: list[int], active: list[bool]) -> None:
        for (lower, columns, values, upper), guard, value in zip(rows, guards, active, strict=True):
            body = self._linear(columns, values)
            for sense, bound in sides(lower, upper):
                self.model.addGenConstrIndicator(self._variables[guard], value, body, sense, bound)

    def quadratic_row(self, lower: float, body: Polynomial, upper: float) -> None:
        for sense, bound in sides(lower, upper):
            self.model.addQConstr(self._polynomial(body), sense, bound)

    def sos1(self, columns: list[int]) -> None:
        self.model.addSOS(1, self._picked(columns), list(range(1, len(columns) + 1)))

    def sos2(self, columns: list[int]) -> None:
        self.model.addSOS(2, self._picked(columns), list(range(1, len(columns) + 1)))

    def function(self, function: Function) -> None:
        result, operand = self._picked([function.result, function.column])
        if function.exponent is None:
            value = getattr(self._gurobipy.nlfunc, _FUNCTIONS[function.name])(operand)
        else:
            value = operand**function.exponent
        if hasattr(self.model, "addNLConstr"):  # from Gurobi 14
            self.model.addNLConstr(value - result, "=", 0.0)
        else:
            self.model.addGenConstrNL(result, value)

    # The run

    def _configure(self) -> None:
        settings, parameters = self.run.settings, self.model.Params
        parameters.TimeLimit = settings.seconds
        parameters.MIPGap = settings.relative_gap
        parameters.MIPGapAbs = absolute_gap(settings)
        parameters.FeasibilityTol = FEASIBILITY
        parameters.OptimalityTol = FEASIBILITY
        parameters.IntFeasTol = min(max(settings.integrality, 1e-9), FEASIBILITY)
        parameters.Threads = settings.threads
        parameters.LazyConstraints = int(settings.has_lazy_rows)
        if settings.node_limit:
            parameters.NodeLimit = settings.node_limit
        if settings.is_careful:
            parameters.Presolve = parameters.Cuts = 0
            parameters.NumericFocus = 2
        for name, text in settings.parameters.items():
            self._set_parameter(name, text)
        if settings.log:
            parameters.LogToConsole = 0
            parameters.OutputFlag = 1
        if settings.start is not None:
            self.model.setAttr("Start", self._variables, settings.start.tolist())
        if settings.priorities is not None:
            _, ranks = np.unique(settings.priorities, return_inverse=True)
            self.model.setAttr("BranchPriority", self._variables, ranks.tolist())

    def _set_parameter(self, name: str, text: str) -> None:
        names = {known.lower(): known for known in dir(self._gurobipy.GRB.Param)}
        if name.lower() not in names or name.startswith("_"):
            raise self.no_parameter(name)
        name, kind, _, least, most, _ = self.model.getParamInfo(names[name.lower()])
        value = self.parsed(name, text, kind)
        # Gurobi would silently move the value into its range.
        if kind is not str and not least <= value <= most:
            raise OptionError(f"the parameter {name} of gurobi lies between {least} and {most}")
        self.model.setParam(name, value)

    def _on_event(self, model: Any, where: int) -> None:
        """gurobipy would print an exception and go on."""
        try:
            self._handle_event(model, where)
            if time.monotonic() >= self._next_look:
                self._next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
                self.run.progress(*self._latest)
        except BaseException as error:
            self._failure = self._failure or error
        if self.run.must_stop or self._failure:
            model.terminate()

    def _handle_event(self, model: Any, where: int) -> None:
        run, events = self.run, self._gurobipy.GRB.Callback
        if where == events.MESSAGE and run.settings.log:
            run.log(model.cbGet(events.MSG_STRING))
        elif where == events.MIP:
            best, bound = model.cbGet(events.MIP_OBJBST), model.cbGet(events.MIP_OBJBND)
            self._latest = (known(best, _INFINITY), known(bound, _INFINITY))
        elif where == events.MIPSOL and run.settings.has_lazy_rows:
            for lower, columns, values, upper in run.lazy_rows(self._candidate()) or ():
                for sense, bound in sides(lower, upper):
                    model.cbLazy(self._linear(columns, values), sense, bound)
        elif where == events.MIPSOL and run.settings.wants_points:
            run.report_point(self._candidate())

    def _candidate(self) -> Any:
        return self.model.cbGetSolution(self._variables)

    def _attribute(self, name: str, items: list[Any] | None = None) -> Any:
        """None where the run has not found it."""
        try:
            return self.model.getAttr(name) if items is None else self.model.getAttr(name, items)
        except (AttributeError, self._gurobipy.GurobiError):
            return None

    def _duals(self) -> Any:
        model = self.model
        is_plain = not (model.IsMIP or model.IsQCP or model.NumGenConstrs)
        duals = self._attribute("Pi", self._constraints) if is_plain else None
        rows = np.array(self._row_of_constraint, np.int64)
        return None if duals is None else np.bincount(rows, duals, self.run.row_count)

    def solve(self) -> Report:
        model = self.model
        self._configure()
        model.optimize(self._on_event)
        if self._failure:
            raise self._failure
        codes = self._gurobipy.GRB.Status
        status = next((name for name in dir(codes) if getattr(codes, name) == model.Status), "")
        if status == "INTERRUPTED":
            self.pass_on_ctrl_c()
        outcome = _OUTCOMES.get(status, "failed")
        bound = self._attribute("ObjBound") if model.IsMIP or outcome == "optimal" else None
        return Report(
            outcome,
            point=self._attribute("X", self._variables) if model.SolCount else None,
            bound=None if bound is None else known(bound, _INFINITY),
            duals=self._duals() if outcome == "optimal" else None,
            message=f"Gurobi ended with the status {status or model.Status}",
            nodes=self._attribute("NodeCount") or 0,
            iterations=self._attribute("IterCount") or 0,
        )
