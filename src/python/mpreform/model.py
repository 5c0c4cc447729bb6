"""Models: where variables, constraints and objectives are added, and what is done with them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from math import inf, prod
from typing import Any, Literal, TypeAlias, TypeVar, overload

import numpy as np
from _mpreform import lib
from numpy.typing import ArrayLike

from . import _solving, storage
from ._convert import (
    NULL,
    Integers,
    Number,
    Path,
    Pointer,
    c_bytes,
    c_doubles,
    c_ints,
    c_path,
    c_text,
    sized,
    spread,
    text_at,
    unmasked,
    vector,
)
from ._handle import Handle, Resource, Scope
from ._items import bounds
from ._linear import Comparison, finite
from ._renewal import adopted, copied, reclaim
from ._solving import OnCandidate, OnIncumbent, OnProgress
from .arrays import ExprArray, Operand, node_in, nodes_in, requirement
from .constraints import (
    Constraint,
    ConstraintArray,
    Objective,
    Sense,
    constraints_at,
    sense_number,
)
from .errors import ArgumentError
from .explorer import Explorer
from .expr import NUMBER_TYPES, Expr, Scalar
from .options import Options, OptionValue, option_spelled_like, overridden
from .program import FORMATS, Format, Program, format_number, item_at
from .solution import Solution
from .solvers import DEFAULT, SolverChoice, Target, solver_pointer, target_pointer
from .variables import Parameter, ParameterArray, Var, VarArray, VarType, expr_at, type_number

Shape: TypeAlias = int | tuple[int, ...]
Item = TypeVar("Item", bound=Expr | ExprArray | Constraint | ConstraintArray | Objective)


class Model:
    """An optimisation model.

    Any thread may use it, one at a time: the others wait, also for a solve. Give each thread a
    `copy` to solve side by side. It can be pickled, together with its variables and constraints.
    """

    def __init__(self, name: str | None = None) -> None:
        self._handle = Handle.new()
        if name is not None:
            self._scope.add(lib.bulk_name, lib.MPR_ITEM_MODEL, 0, c_text(name), 0, NULL)

    @classmethod
    def _of(cls, handle: Handle) -> Model:
        model = cls.__new__(cls)
        model._handle = handle
        return model

    @property
    def _scope(self) -> Scope:
        return self._handle.scope()

    @property
    def name(self) -> str | None:
        with self._scope as model:
            return text_at(lib.mpr_name(model, lib.MPR_ITEM_MODEL, 0)) or None

    @property
    def options(self) -> Options:
        """The options for all later calls. `solve` also takes some for itself alone."""
        return Options(self._handle)

    def set_log(self, log: Callable[[str, bool], object] | None) -> None:
        """Sends each line, and whether it is a warning, to `log`; or nowhere.

        At first a warning is a `ModelWarning`, and the lines of `outlev=1` are printed.
        """
        with self._scope.editing():
            self._handle.gate.log = log

    def _consecutive(
        self, kind: int, first: int, shape: tuple[int, ...], name: str | None
    ) -> Integers:
        """Names the items that have just been added, and returns them as an array."""
        if name is not None:
            self._scope.add(lib.bulk_name, kind, first, c_text(name), len(shape), shape)
        return np.arange(first, first + prod(shape), dtype=np.int32).reshape(shape)

    # Variables

    @overload
    def var(
        self,
        name: str | None = ...,
        lower: Number | None = ...,
        upper: Number | None = ...,
        *,
        type: VarType = ...,
    ) -> Var: ...
    @overload
    def var(
        self,
        name: str | None = ...,
        lower: ArrayLike | None = ...,
        upper: ArrayLike | None = ...,
        *,
        shape: Shape = ...,
        type: VarType = ...,
    ) -> VarArray: ...
    def var(
        self,
        name: str | None = None,
        lower: Any = -inf,
        upper: Any = inf,
        *,
        shape: Shape = (),
        type: VarType = "continuous",
    ) -> Var | VarArray:
        """Adds a variable, which has no bound unless it is given one.

        With a shape, or with arrays for bounds, it adds an array named name[0,0] and so on.
        """
        scope, text, number = self._scope, c_text(name), type_number(type)
        has_shape = not isinstance(shape, tuple) or len(shape) > 0
        if not has_shape and isinstance(lower, float | int) and isinstance(upper, float | int):
            return Var(scope, scope.add(lib.mpr_var, text, number, lower, upper))
        lower, upper = bounds(lower, upper)
        whole = np.broadcast_shapes(lower.shape, upper.shape, shape)
        if has_shape and whole != np.broadcast_shapes(shape):
            raise ArgumentError(f"the bounds do not fit the shape {shape}")
        count, first = prod(whole), 0
        with scope.lock:
            if count:
                lowers, uppers = (c_doubles(spread(end, whole)) for end in (lower, upper))
                types = c_bytes(np.full(count, number, np.uint8))
                first = scope.add(lib.mpr_vars, count, types, lowers, uppers)
            nodes = self._consecutive(lib.MPR_ITEM_VARIABLE, first, whole, name)
        return VarArray(scope, nodes) if whole else Var(scope, first)

    @overload
    def integer(
        self, name: str | None = ..., lower: Number | None = ..., upper: Number | None = ...
    ) -> Var: ...
    @overload
    def integer(
        self,
        name: str | None = ...,
        lower: ArrayLike | None = ...,
        upper: ArrayLike | None = ...,
        *,
        shape: Shape = ...,
    ) -> VarArray: ...
    def integer(
        self, name: str | None = None, lower: Any = -inf, upper: Any = inf, *, shape: Shape = ()
    ) -> Var | VarArray:
        """As `var`, for integers."""
        return self.var(name, lower, upper, shape=shape, type="integer")

    @overload
    def binary(self, name: str | None = ...) -> Var: ...
    @overload
    def binary(self, name: str | None = ..., *, shape: Shape) -> VarArray: ...
    def binary(self, name: str | None = None, *, shape: Shape = ()) -> Var | VarArray:
        """As `var`, for variables that are 0 or 1, and so can stand as conditions."""
        return self.var(name, 0, 1, shape=shape, type="binary")

    @overload
    def parameter(self, name: str | None, value: Number) -> Parameter: ...
    @overload
    def parameter(self, name: str | None, value: ArrayLike) -> ParameterArray: ...
    def parameter(self, name: str | None, value: Any) -> Parameter | ParameterArray:
        """Adds a number, or an array of them, whose `value` can be changed between solves."""
        scope, values = self._scope, finite(np.array(unmasked(value), np.float64))
        c_text(name)  # A bad name must leave nothing behind.
        with scope.lock:
            added = [scope.add(lib.mpr_parameter, NULL, each) for each in values.ravel().tolist()]
            nodes = self._consecutive(
                lib.MPR_ITEM_VARIABLE, min(added, default=0), values.shape, name
            )
        return ParameterArray(scope, nodes) if values.ndim else Parameter(scope, added[0])

    # Constraints and objectives

    @overload
    def add(self, condition: Expr, name: str | None = ...) -> Constraint: ...  # type: ignore[overload-overlap]
    @overload
    def add(self, condition: Operand, name: str | None = ...) -> ConstraintArray: ...
    def add(self, condition: Operand, name: str | None = None) -> Constraint | ConstraintArray:
        """Requires a condition, or each in an array or iterable. `model += condition` does too."""
        scope, text = self._scope, c_text(name)
        if isinstance(condition, Expr) and condition._scope is scope:
            return Constraint(scope, scope.add(lib.bulk_require_one, text, condition._node))
        operand = requirement(condition)
        content = getattr(operand, "_content", None)
        with scope.lock:
            if isinstance(content, Comparison) and operand._scope is scope and operand.size:
                first, shape = content.require(scope), content.shape
            else:
                nodes = nodes_in(scope, operand)
                first, shape = scope.add(lib.bulk_require, nodes.size, c_ints(nodes)), nodes.shape
            indices = self._consecutive(lib.MPR_ITEM_CONSTRAINT, first, shape, name)
        added: Constraint | ConstraintArray = constraints_at(scope, indices)
        return added

    def __iadd__(self, condition: Operand) -> Model:
        self.add(condition)
        return self

    def minimize(self, body: Scalar, name: str | None = None) -> Objective:
        """Sets the objective. It replaces the first one, if there is one."""
        return self._set_objective("minimize", body, name)

    def maximize(self, body: Scalar, name: str | None = None) -> Objective:
        """Sets the objective. It replaces the first one, if there is one."""
        return self._set_objective("maximize", body, name)

    def _set_objective(self, sense: Sense, body: Scalar, name: str | None) -> Objective:
        scope = self._scope
        node = node_in(scope, body)
        with scope.editing() as model:
            if lib.mpr_objective_count(model) == 0:
                return self.add_objective(sense, body, name)
            lib.mpr_objective_set(model, 0, sense_number(sense), node)
            if name is not None:
                lib.mpr_set_name(model, lib.MPR_ITEM_OBJECTIVE, 0, c_text(name))
        return Objective(scope, 0)

    def add_objective(
        self, sense: Sense, body: Scalar, name: str | None = None, **suffixes: float
    ) -> Objective:
        """Adds one of several objectives. The option objno picks one, and multiobj takes all.

        Those are optimised by falling `objpriority`, and blended by `objweight`. Later ones may
        cost an earlier one its `objabstol` or `objreltol`.
        """
        scope, add = self._scope, (lib.mpr_minimize, lib.mpr_maximize)[sense_number(sense)]
        objective = Objective(scope, scope.add(add, c_text(name), node_in(scope, body)))
        for suffix, value in suffixes.items():
            objective.set_suffix(suffix, value)
        return objective

    def parse(self, text: str, syntax: Literal["ampl", "scip"] = "ampl") -> Expr:
        """The expression that a text spells, on the names of the variables."""
        scope, read = self._scope, {"ampl": lib.mpr_parse, "scip": lib.mpr_parse_scip}[syntax]
        with scope as model:
            node = read(model, c_text(text))
        return expr_at(scope, node)

    # Finding its parts

    @property
    def variables(self) -> VarArray:
        """All of them by index, with the parameters and those that have been deleted."""
        scope = self._scope
        with scope as model:
            nodes = [lib.mpr_var_at(model, index) for index in range(lib.mpr_var_count(model))]
        return VarArray(scope, np.array(nodes, np.int32))

    @property
    def constraints(self) -> ConstraintArray:
        """All of them by index, with those that have been deleted."""
        scope = self._scope
        with scope as model:
            return ConstraintArray(
                scope, np.arange(lib.mpr_constraint_count(model), dtype=np.int32)
            )

    @property
    def objectives(self) -> list[Objective]:
        scope = self._scope
        with scope as model:
            return [Objective(scope, index) for index in range(lib.mpr_objective_count(model))]

    def __setattr__(self, name: str, value: object) -> None:
        """A model takes any attribute, but for those that other packages would act on."""
        if name == "objective" and not isinstance(value, Objective):
            raise AttributeError("an objective is set by model.minimize or model.maximize")
        if isinstance(value, (str, *NUMBER_TYPES)) and (option := option_spelled_like(name)):
            raise AttributeError(
                f"model.{name} would not set the option of that name: write "
                f"model.options[{option!r}] = {value!r}, or give the attribute another name"
            )
        super().__setattr__(name, value)

    def __getitem__(self, name: str) -> Any:
        """The first variable or parameter with that name; else such a constraint or objective."""
        scope = self._scope
        with scope as model:
            for kind in (lib.MPR_ITEM_VARIABLE, lib.MPR_ITEM_CONSTRAINT, lib.MPR_ITEM_OBJECTIVE):
                if (item := lib.mpr_find(model, kind, c_text(name))) != lib.MPR_NONE:
                    return item_at(scope, kind, item)
        raise KeyError(name)

    # Solving

    def solve(
        self,
        solver: SolverChoice = DEFAULT,
        *,
        on_progress: OnProgress | None = None,
        on_incumbent: OnIncumbent | None = None,
        on_candidate: OnCandidate | None = None,
        options: Mapping[str, OptionValue] | None = None,
        **settings: OptionValue,
    ) -> Solution:
        """Rewrites the model for the solver, solves it, and checks the answer against the model.

        Every status is an answer, and no error. Ctrl-C stops with the best point so far. Other
        threads run meanwhile.

        Args:
            solver: A name, such as "highs", "scip", "gurobi", "copt", "mosek" or "clarabel".
            on_progress: Is called several times a second, in place of the line on a terminal, and
                must not use the model. True stops the solve.
            on_incumbent: Gets each checked point that beats those before it. True stops the solve.
            on_candidate: For lazy constraints. Gets each point that would become the incumbent, and
                may return conditions to require from then on. One that it violates rejects it.
            options: Options for this solve alone, such as {"solver:presolve": "off"}.
            settings: The same by their plain aliases, such as timelimit=60 and mipgap=0.01.
        """
        chosen = {**(options or {}), **settings}
        return _solving.solve(self._handle, solver, chosen, on_progress, on_incumbent, on_candidate)

    def keep_solver(self, solver: SolverChoice | None = DEFAULT) -> None:
        """Warm starts: each solve with this solver goes on from the last. None ends that."""
        with self._scope.editing() as model:
            lib.mpr_keep_solver(model, solver_pointer(solver, self._handle) if solver else NULL)

    def check(self, point: ArrayLike) -> Solution:
        """Checks a value for each variable. It is "feasible", or "unknown" with its violations."""
        if isinstance(point, Mapping):
            raise TypeError("a point is an array with a value for each of model.variables")
        scope = self._scope
        with scope.editing() as model:
            values = c_doubles(vector(point, lib.mpr_var_count(model), "the point"))
            check = partial(lib.mpr_check, model, values)
            return Solution(Resource.made_by(scope, "mpr_solution", check, lib.mpr_solution_free))

    # Rewriting and writing

    def _rewritten(self, target: Pointer, options: Mapping[str, OptionValue]) -> Program:
        scope = self._scope
        with scope.editing() as model, overridden(self._handle, options):
            rewrite = partial(lib.mpr_reformulate, model, target)
            program = Resource.made_by(scope, "mpr_program", rewrite, lib.mpr_program_free)
            return Program(program)

    def reformulate(self, target: Target | None = None, **settings: OptionValue) -> Program:
        """Rewrites the model into what a solver or an emitter takes; by default, linear rows."""
        return self._rewritten(target_pointer(target, self._handle), settings)

    def explain(self, target: Target | None = DEFAULT, **settings: OptionValue) -> Explorer:
        """The page that shows what each constraint becomes for that solver."""
        with self._scope.editing():
            return self.reformulate(target, **settings, **{"tech:trace": 1}).explain()

    def write(self, path: Path, solver: Target | None = None, format: Format | None = None) -> None:
        """Writes an .lp, .mps or .cbf file, rewritten into what both it and the solver take.

        Without a solver, an .lp or .mps file is for HiGHS, and an .nl file holds the model itself.
        """
        number = format_number(path, format)
        with self._scope.editing() as model:
            if solver is None and number == lib.MPR_FORMAT_NL:
                lib.mpr_write_nl(model, c_path(path))
                return
            is_general = number in (lib.MPR_FORMAT_CBF, lib.MPR_FORMAT_LP_GUROBI)
            reader = target_pointer(solver or (None if is_general else DEFAULT), self._handle)
            if format is None and number == lib.MPR_FORMAT_LP and text_at(reader.name) == "gurobi":
                number = lib.MPR_FORMAT_LP_GUROBI
            target = sized("mpr_emitter")
            lib.mpr_format_target(number, reader, target)
            self._rewritten(target, {}).write(path, FORMATS[number])

    # Its life

    def copy(self) -> Model:
        """A model that shares nothing with this one. `adopt` finds its variables."""
        return Model._of(copied(self._handle))

    __copy__ = copy

    def adopt(self, item: Item) -> Item:
        """This model's own counterpart of a part of its original, or of one of its copies."""
        own: Item = adopted(self._scope, item)
        return own

    def reclaim(self, *items: Expr | ExprArray | Constraint | ConstraintArray) -> list[Any]:
        """Frees what has been deleted or is no longer used, and returns the items made anew.

        All other objects of the model go stale.
        """
        return reclaim(self._scope, items)

    def clear(self) -> None:
        """Empties the model, but for its options. All its objects go stale."""
        with self._scope.editing() as model:
            lib.mpr_model_clear(model)

    def __reduce__(self) -> tuple[Any, ...]:
        extras = {key: value for key, value in vars(self).items() if key != "_handle"}
        return storage.restore_model, (type(self), self._handle), extras or None

    def __repr__(self) -> str:
        with self._scope as model:
            counts = lib.mpr_var_count(model), lib.mpr_constraint_count(model)
        name = f" {self.name!r}" if self.name else ""
        return f"<Model{name} with {counts[0]} variables and {counts[1]} constraints>"
