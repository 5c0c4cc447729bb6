"""Operators and rules of your own. Every pass treats them as it does the library's."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
from _mpreform import ffi, lib
from numpy.typing import ArrayLike

from ._convert import Floats, Pointer, array_at, c_text, listed, sized, text_at, vector
from ._gate import Access, Gate, field_type
from ._handle import Handle, Scope
from ._nodes import along_last_axis
from .arrays import ExprOrArray, Operand, gathered, node_in, wrapped
from .errors import ArgumentError, Error
from .expr import Scalar
from .variables import expr_at

if TYPE_CHECKING:
    from .model import Model

# Neither is strict. Each is in the order of the library's bits.
Curvature: TypeAlias = Literal["unknown", "convex", "concave", "affine"]
Monotonicity: TypeAlias = Literal["unknown", "increasing", "decreasing", "constant"]


def _fill(place: Pointer, values: ArrayLike, length: int, what: str) -> None:
    place[0:length] = vector(np.ravel(values), length, what).tolist()


@dataclass(frozen=True, eq=False)
class Operator:
    """A function of `operand_count` numbers. Calling it on expressions builds an expression.

    Only `value` is required, which takes the numbers one by one, and is undefined where it gives
    NaN or raises ValueError or ArithmeticError. Each other field makes the library's work on it
    tighter or faster. Those get a point `x` as an array, and a `box` as an array with a row (lower,
    upper) for each operand. The library relies on each claim, so a false one can give a false
    answer. None but `simplify` may use the model.
    """

    name: str
    value: Callable[..., float]
    operand_count: int = 1
    # (box) -> (lower, upper), which hold every value over the box
    range: Callable[[Floats], ArrayLike] | None = None
    # (least, most, box) -> a tighter box, with each point whose value is between those two
    narrow: Callable[[float, float, Floats], ArrayLike] | None = None
    # (x) -> the derivative by each operand
    gradient: Callable[[Floats], ArrayLike] | None = None
    # (x, direction) -> the Hessian times the direction
    hessian_times: Callable[[Floats, Floats], ArrayLike] | None = None
    # (box, operand)
    monotonicity: Callable[[Floats, int], Monotonicity] | None = None
    # (box), jointly in the operands whose ends differ
    curvature: Callable[[Floats], Curvature] | None = None
    # (box, operand, after) -> the first inflection, pole or jump beyond `after`, or infinity
    next_break: Callable[[Floats, int, float], float] | None = None
    is_integral: bool = False
    is_always_defined: bool = False
    # ("under" or "over", box, x) -> a coefficient for each operand and a constant, or None
    estimate: Callable[[str, Floats, Floats], ArrayLike | None] | None = None
    # (the operands, as a Rule gets them) -> the same value as a simpler expression, or as it is
    simplify: Callable[..., Scalar] | None = None
    # How it is printed, such as "hypot($1, $2)".
    printed_form: str | None = None

    def __call__(self, *operands: Operand) -> ExprOrArray:
        if len(operands) != self.operand_count:
            raise TypeError(f"{self.name} takes {self.operand_count} operands, not {len(operands)}")
        scope, nodes = gathered(*operands)
        if scope.handle.holds_only_constants:
            raise ArgumentError(f"{self.name} needs an operand that belongs to a model")
        stacked = np.stack(np.broadcast_arrays(*nodes), axis=-1)
        return wrapped(scope, along_last_axis(scope, self._register(scope.handle), stacked))

    def _definition(self) -> tuple[object, ...]:
        return tuple(vars(self).values())

    def _register(self, handle: Handle) -> int:
        scope, name = handle.scope(), c_text(self.name)
        with scope as model:
            known = (each for each in handle.extensions if isinstance(each, Operator))
            if any(each._definition() == self._definition() for each in known):
                return lib.mpr_op_find(model, name)
        callbacks = self._callbacks(handle.gate)
        if self.simplify is not None:
            simplify = _on_operands(handle, self.simplify, node_in)
            callbacks["simplify"] = handle.gate.callback(
                field_type("mpr_operator", "simplify"), simplify, lib.MPR_NONE, Access.READ
            )
        text = ffi.new("char[]", name)
        form = ffi.new("char[]", c_text(self.printed_form)) if self.printed_form else ffi.NULL
        definition = sized(
            "mpr_operator",
            name=text,
            printed_form=form,
            operand_count=self.operand_count,
            is_integral=self.is_integral,
            is_always_defined=self.is_always_defined,
            **callbacks,
        )
        with scope.lock:
            handle.kept[object()] = callbacks
            op = scope.add(lib.mpr_add_operator, definition)
            handle.extensions.append(self)
        return op

    def _callbacks(self, gate: Gate) -> dict[str, Pointer]:
        count: int = self.operand_count
        given: Any = self

        def numbers(pointer: Pointer) -> Floats:
            return array_at(pointer, count, np.float64)

        def box(pointer: Pointer) -> Floats:
            return array_at(pointer, 2 * count, np.float64).reshape(count, 2)

        def value(x: Pointer) -> float:
            try:
                return float(given.value(*x[0:count]))
            except Error:
                raise
            except (ValueError, ArithmeticError):
                return math.nan

        def estimate(side: int, ends: Pointer, x: Pointer, out: Pointer) -> bool:
            line = given.estimate(("under", "over")[side], box(ends), numbers(x))
            if line is not None:
                _fill(out, line, count + 1, "an estimator")
            return line is not None

        # Each with what it returns after an exception.
        adapters: dict[str, tuple[Callable[..., Any], object]] = {
            "value": (value, math.nan),
            "estimate": (estimate, 0),
            "range": (lambda ends, out: _fill(out, given.range(box(ends)), 2, "a range"), None),
            "narrow": (
                lambda least, most, ends: _fill(
                    ends, given.narrow(least, most, box(ends)), 2 * count, "a box"
                ),
                None,
            ),
            "gradient": (
                lambda x, out: _fill(out, given.gradient(numbers(x)), count, "a gradient"),
                None,
            ),
            "hessian_times": (
                lambda x, along, out: _fill(
                    out, given.hessian_times(numbers(x), numbers(along)), count, "a product"
                ),
                None,
            ),
            "monotonicity": (
                lambda ends, operand: get_args(Monotonicity).index(
                    given.monotonicity(box(ends), operand)
                ),
                0,
            ),
            "curvature": (lambda ends: get_args(Curvature).index(given.curvature(box(ends))), 0),
            "next_break": (
                lambda ends, operand, after: float(given.next_break(box(ends), operand, after)),
                math.inf,
            ),
        }
        return {
            name: gate.callback(field_type("mpr_operator", name), _without_user(adapter), failure)
            for name, (adapter, failure) in adapters.items()
            if getattr(self, name) is not None
        }


def _on_operands(
    handle: Handle, function: Callable[..., Any], convert: Callable[[Scope, Any], int]
) -> Callable[..., int]:
    """A callback on a node, whose model may be a copy that the library has made."""
    gate, extensions = handle.gate, handle.extensions

    def callback(_: Pointer, model: Pointer, node: int) -> int:
        lent = Handle(model, gate, is_owner=False)
        lent.extensions = extensions
        scope = lent.scope()
        try:
            count = lib.mpr_node_operand_count(model, node)
            operands = array_at(lib.mpr_node_operands(model, node), count, np.int32)
            return convert(scope, function(*(expr_at(scope, each) for each in operands.tolist())))
        finally:
            lent.end()

    return callback


def _without_user(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda _, *arguments: function(*arguments)


@dataclass(frozen=True, eq=False)
class Rule:
    """Restates the operator named `source` in terms of those in `products`, sums and constants.

    `apply` and `guard` get the operands of a node, one by one, and must build only on those: they
    may belong to a copy of the model, and go stale afterwards. The result must have the node's
    value, and be defined just where the node is. The rule is used where it costs less than the
    library's own.
    """

    name: str
    source: str
    apply: Callable[..., Scalar]
    products: tuple[str, ...] = ()
    guard: Callable[..., bool] | None = None
    cost: int = 0

    def add_to(self, model: Model) -> None:
        self._register(model._handle)

    def _register(self, handle: Handle) -> None:
        apply = _on_operands(handle, self.apply, node_in)
        callbacks = {
            "apply": handle.gate.callback(
                field_type("mpr_rule", "apply"), apply, lib.MPR_NONE, Access.READ
            )
        }
        if self.guard is not None:
            guard = _on_operands(handle, self.guard, lambda _, holds: bool(holds))
            callbacks["guard"] = handle.gate.callback(
                field_type("mpr_rule", "guard"), guard, 0, Access.READ
            )
        words = {"name": self.name, "source": self.source, "products": " ".join(self.products)}
        texts = {key: ffi.new("char[]", c_text(text)) for key, text in words.items()}
        with handle.scope().editing() as model:
            handle.kept[object()] = callbacks
            if (
                lib.mpr_add_rule(model, sized("mpr_rule", cost=self.cost, **texts, **callbacks))
                == 0
            ):
                handle.extensions.append(self)


@dataclass(frozen=True)
class RuleInfo:
    """A row of the rule table, as docs/rules.md lists it."""

    name: str
    source: str
    guard: str
    products: str
    cost: int


def rule_table(model: Model) -> list[RuleInfo]:
    """The library's rules, and those that have been added to the model."""
    with model._scope as pointer:
        return [
            RuleInfo(
                text_at(row.name),
                text_at(row.source),
                text_at(row.guard),
                text_at(row.products),
                row.cost,
            )
            for row in listed(lambda index: lib.mpr_rule_at(pointer, index))
        ]
