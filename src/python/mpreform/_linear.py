"""Arrays of sums and comparisons that have not been built yet.

`(cost * x - 2 * y).sum(axis=1) <= b` would otherwise leave a node for each step and element. Kept
as NumPy arrays until it is needed, it becomes one row for each element of `b`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from _mpreform import lib

from . import _nodes
from ._convert import Floats, Integers, c_doubles, c_ints, c_longs
from ._handle import Scope
from .errors import ArgumentError

ZERO, ONE = np.zeros(()), np.ones(())


def finite(numbers: Floats) -> Floats:
    if not np.isfinite(numbers).all():
        bad = np.asarray(numbers)[~np.isfinite(numbers)][0]
        raise ArgumentError(f"a number in an expression is {bad}, but must be finite")
    return numbers


@dataclass(frozen=True, eq=False)
class Linear:
    """constant + the sum of coefficients * nodes over the terms, all broadcast to the shape."""

    shape: tuple[int, ...]
    terms: tuple[tuple[Integers, Floats], ...]
    constant: Floats

    @classmethod
    def of_nodes(cls, nodes: Integers) -> Linear:
        return cls(nodes.shape, ((nodes, ONE),), ZERO)

    @classmethod
    def of_numbers(cls, numbers: Floats) -> Linear:
        return cls(numbers.shape, (), numbers)

    def times(self, factor: Floats) -> Linear:
        shape = np.broadcast_shapes(self.shape, factor.shape)
        terms = tuple((nodes, coefficients * factor) for nodes, coefficients in self.terms)
        return Linear(shape, terms, self.constant * factor if self.constant.any() else ZERO)

    def plus(self, other: Linear) -> Linear:
        shape = np.broadcast_shapes(self.shape, other.shape)
        return Linear(shape, self.terms + other.terms, self.constant + other.constant)

    def minus(self, other: Linear) -> Linear:
        return self.plus(other.times(-ONE))

    def rows(self, axes: tuple[int, ...] = ()) -> tuple[np.ndarray, Integers, Floats]:
        """The terms of the sums along those axes, as a compressed sparse matrix."""

        def side_by_side(arrays: list[np.ndarray]) -> np.ndarray:
            spread = [np.broadcast_to(array, self.shape) for array in arrays]
            return np.concatenate([_nodes.axes_last(array, axes) for array in spread], axis=-1)

        terms = side_by_side([nodes for nodes, _ in self.terms])
        coefficients = side_by_side([coefficients for _, coefficients in self.terms])
        count = int(np.prod(terms.shape[:-1]))
        return np.arange(count + 1) * terms.shape[-1], terms, coefficients

    def build(self, scope: Scope, axes: tuple[int, ...] = ()) -> Integers:
        constant = np.broadcast_to(self.constant, self.shape).sum(axes)
        if not self.terms:
            return _nodes.constants(scope, constant)
        return _nodes.sums(scope, *self.rows(axes), constant).reshape(np.shape(constant))


@dataclass(frozen=True, eq=False)
class Comparison:
    """left <= right, or with = or >=. A right side of plain numbers may be infinite."""

    shape: tuple[int, ...]
    op: int
    left: Linear
    right: Linear

    def build(self, scope: Scope) -> Integers:
        left = self.left.build(scope)
        if not self.right.terms:
            return _nodes.with_numbers(scope, self.op, left, self.right.constant)
        sides = np.stack(np.broadcast_arrays(left, self.right.build(scope)), axis=-1)
        return _nodes.along_last_axis(scope, self.op, sides)

    def require(self, scope: Scope) -> int:
        """Adds one range for each of at least one element, and returns the index of the first."""
        difference = self.left.minus(self.right)
        starts, terms, coefficients = difference.rows()
        bound = np.broadcast_to(0.0 - difference.constant, self.shape)
        lower = np.full(self.shape, -np.inf) if self.op == lib.MPR_OP_LE else bound
        upper = np.full(self.shape, np.inf) if self.op == lib.MPR_OP_GE else bound
        return scope.add(
            lib.mpr_require_rows,
            len(starts) - 1,
            c_longs(starts),
            c_ints(terms),
            c_doubles(coefficients),
            c_doubles(lower),
            c_doubles(upper),
        )
