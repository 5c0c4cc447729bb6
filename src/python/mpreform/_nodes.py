"""Building whole arrays of nodes, each with one call to C."""

from collections.abc import Sequence
from math import prod

import numpy as np
from _mpreform import lib
from numpy.typing import ArrayLike

from ._convert import NULL, Integers, c_doubles, c_ints, c_longs
from ._handle import Scope, constants_scope
from .errors import ArgumentError


def common_scope(scopes: Sequence[Scope]) -> Scope:
    """Where an expression with operands from these scopes is built."""
    own = (scope for scope in scopes if not scope.handle.holds_only_constants)
    return next(own, None) or (scopes[0] if scopes else constants_scope())


def copied(nodes: Integers, source: Scope, scope: Scope) -> Integers:
    """The same expressions in another model, on the variables with the same indices."""
    first, second = sorted((source.lock, scope.lock), key=id)
    with first, second, source as theirs, scope as ours:
        images = [lib.mpr_copy_expr(ours, theirs, node, NULL) for node in nodes.ravel().tolist()]
    return np.array(images, np.int32).reshape(nodes.shape)


def moved(nodes: Integers, source: Scope, scope: Scope) -> Integers:
    """The nodes as operands in `scope`."""
    if source is scope:
        return nodes
    if source.handle.holds_only_constants:
        return copied(nodes, source, scope)
    for either in (source, scope):
        with either:  # Being stale is the better reason.
            pass
    raise ArgumentError("the expressions belong to different models")


def constants(scope: Scope, values: ArrayLike) -> Integers:
    nodes = np.empty(np.shape(values), np.int32)
    scope.build(lib.bulk_constants, nodes.size, c_doubles(values), c_ints(nodes))
    return nodes


def with_numbers(scope: Scope, op: int, operands: Integers, numbers: ArrayLike) -> Integers:
    left, right = np.broadcast_arrays(operands, numbers)
    nodes = np.empty(left.shape, np.int32)
    scope.build(
        lib.bulk_with_numbers, op, nodes.size, c_ints(left), c_doubles(right), c_ints(nodes)
    )
    return nodes


def along_last_axis(scope: Scope, op: int, operands: Integers, data: ArrayLike = ()) -> Integers:
    """A node for each list of operands."""
    nodes = np.empty(operands.shape[:-1], np.int32)
    numbers = c_doubles(data)
    arity = operands.shape[-1]
    scope.build(
        lib.bulk_nodes,
        op,
        nodes.size,
        arity,
        c_ints(operands),
        len(numbers),
        numbers,
        c_ints(nodes),
    )
    return nodes


def sums(
    scope: Scope, starts: ArrayLike, terms: ArrayLike, coefficients: ArrayLike, constant: ArrayLike
) -> Integers:
    """A sum for each row of a compressed sparse matrix."""
    starts = np.array(starts, np.int64)
    c_terms, c_coefficients = c_ints(terms), c_doubles(coefficients)
    length = min(len(c_terms), len(c_coefficients))
    if starts.ndim != 1 or np.any(np.diff(starts, prepend=0, append=length) < 0):
        raise ArgumentError("the sparse matrix is damaged: its rows begin beyond its entries")
    nodes = np.empty(len(starts) - 1, np.int32)
    c_constants = c_doubles(np.broadcast_to(np.ravel(constant), nodes.shape))
    scope.build(
        lib.bulk_sums,
        nodes.size,
        c_longs(starts),
        c_terms,
        c_coefficients,
        c_constants,
        c_ints(nodes),
    )
    return nodes


def check_conditions(scope: Scope, nodes: Integers) -> None:
    scope.build(lib.bulk_check_conditions, nodes.size, c_ints(nodes))


def axes_last(array: np.ndarray, axes: tuple[int, ...]) -> np.ndarray:
    """The array with these axes joined into one, which comes last."""
    kept = [axis for axis in range(array.ndim) if axis not in axes]
    shape = [array.shape[axis] for axis in kept] + [prod(array.shape[axis] for axis in axes)]
    return array.transpose(*kept, *axes).reshape(shape)
