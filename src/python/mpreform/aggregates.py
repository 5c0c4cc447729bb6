"""Functions of many expressions.

Each takes expressions, numbers, arrays and iterables, and works on all their elements together.
With `axis` it takes one array, and works along that axis.
"""

from collections.abc import Sequence

import numpy as np
from _mpreform import lib
from numpy.typing import ArrayLike

from . import functions
from ._convert import Integers, c_doubles, c_ints, vector
from ._handle import Scope
from ._nodes import along_last_axis, axes_last
from .arrays import Axes, ExprArray, ExprOrArray, Operand, array, as_operand, gathered, wrapped
from .errors import ArgumentError
from .expr import Expr


def _joined(items: tuple[Operand, ...], axis: Axes = None) -> ExprArray:
    if len(items) != 1 and axis is not None:
        raise ArgumentError("with an axis, give one array")
    return array(as_operand(items[0] if len(items) == 1 else items, may_flatten=axis is None))


def sum(*items: Operand, axis: Axes = None) -> ExprOrArray:
    """The sum, as one node. Python's own sum gives the same value, a little more slowly."""
    return _joined(items, axis).sum(axis)


def prod(*items: Operand, axis: Axes = None) -> ExprOrArray:
    """The product; 1 if there are no items."""
    return _joined(items, axis).prod(axis)


def min(*items: Operand, axis: Axes = None) -> ExprOrArray:
    """The least of one or more items."""
    return _joined(items, axis).min(axis)


def max(*items: Operand, axis: Axes = None) -> ExprOrArray:
    """The greatest of one or more items."""
    return _joined(items, axis).max(axis)


def norm(items: Operand, ord: float = 2, axis: Axes = None) -> ExprOrArray:
    """The 1-norm, the 2-norm or the infinity norm of a vector, or of each along the axis."""
    values = array(items)
    if ord not in (1, 2, np.inf) or (values.ndim > 1 and not isinstance(axis, int | np.integer)):
        raise ArgumentError("a norm is of order 1, 2 or inf, and of a vector or along one axis")
    if ord == 2:
        return functions.sqrt((values**2).sum(axis))
    return abs(values).sum(axis) if ord == 1 else abs(values).max(axis)


def all(*conditions: Operand, axis: Axes = None) -> ExprOrArray:
    """All of the conditions hold; true if there are none."""
    return _joined(conditions, axis).all(axis)


def any(*conditions: Operand, axis: Axes = None) -> ExprOrArray:
    """At least one of the conditions holds; false if there are none."""
    return _joined(conditions, axis).any(axis)


def count(*conditions: Operand, axis: Axes = None) -> ExprOrArray:
    """How many of the conditions hold."""
    return _joined(conditions, axis)._reduce(lib.MPR_OP_COUNT, axis)


def atleast(k: Operand, *conditions: Operand, axis: Axes = None) -> ExprOrArray:
    """At least k of the conditions hold."""
    return count(*conditions, axis=axis) >= k  # type: ignore[operator]


def atmost(k: Operand, *conditions: Operand, axis: Axes = None) -> ExprOrArray:
    """At most k of the conditions hold."""
    return count(*conditions, axis=axis) <= k  # type: ignore[operator]


def exactly(k: Operand, *conditions: Operand, axis: Axes = None) -> ExprOrArray:
    """Exactly k of the conditions hold."""
    return count(*conditions, axis=axis) == k


def _after(heads: Sequence[Operand], items: ExprArray, axis: Axes) -> tuple[Scope, Integers]:
    """Lists of operands along a last axis: the heads, which broadcast, and then the items."""
    scope, (*firsts, nodes) = gathered(*heads, items)
    rest = axes_last(nodes, items._axes(axis))
    shape = np.broadcast_shapes(rest.shape[:-1], *(each.shape for each in firsts))
    parts = [*(each[..., np.newaxis] for each in firsts), rest]
    return scope, np.concatenate(
        [np.broadcast_to(each, (*shape, each.shape[-1])) for each in parts], axis=-1
    )


def numberof(target: Operand, *items: Operand, axis: Axes = None) -> ExprOrArray:
    """How many of the items equal the target."""
    scope, operands = _after([target], _joined(items, axis), axis)
    return wrapped(scope, along_last_axis(scope, lib.MPR_OP_NUMBEROF, operands))


def alldiff(*items: Operand, axis: Axes = None) -> ExprOrArray:
    """No two of the items are equal."""
    return _joined(items, axis)._reduce(lib.MPR_OP_ALLDIFF, axis)


def sos1(*items: Operand, axis: Axes = None) -> ExprOrArray:
    """At most one of the items is nonzero."""
    return _joined(items, axis)._reduce(lib.MPR_OP_SOS1, axis)


def sos2(*items: Operand, axis: Axes = None, weights: ArrayLike | None = None) -> ExprOrArray:
    """At most two of the items are nonzero, and those are neighbours, as given or by weight."""
    if weights is None:
        return _joined(items, axis)._reduce(lib.MPR_OP_SOS2, axis)
    if axis is not None:
        raise ArgumentError("give an axis or weights, not both")
    scope, (nodes,) = gathered(_joined(items))
    order = c_doubles(vector(weights, nodes.size, "weights"))
    return Expr(scope, scope.build(lib.mpr_sos2, nodes.size, c_ints(nodes), order))


def second_order_cone(head: Operand, items: Operand, *, axis: Axes = None) -> ExprOrArray:
    """head >= norm(items)."""
    return norm(items, 2, axis) <= head  # type: ignore[operator]


def rotated_cone(a: Operand, b: Operand, items: Operand, *, axis: Axes = None) -> ExprOrArray:
    """2 * a * b >= the sum of the squares of the items, with a >= 0 and b >= 0."""
    scope, operands = _after([a, b], _joined((items,), axis), axis)
    cones = [
        scope.build(lib.mpr_rotated_cone, first, second, len(rest), rest)
        for first, second, *rest in operands.reshape(-1, operands.shape[-1]).tolist()
    ]
    return wrapped(scope, np.array(cones, np.int32).reshape(operands.shape[:-1]))
