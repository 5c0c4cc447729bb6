"""What NumPy's functions do with expressions."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from . import aggregates, functions
from .arrays import ExprArray, array, gathered, wrapped
from .errors import ArgumentError
from .expr import Symbolic

# The methods for an expression on the left, and on the right.
_OPERATORS: dict[np.ufunc, tuple[str, str]] = {
    np.add: ("add", "radd"),
    np.subtract: ("sub", "rsub"),
    np.multiply: ("mul", "rmul"),
    np.divide: ("truediv", "rtruediv"),
    np.floor_divide: ("floordiv", "rfloordiv"),
    np.remainder: ("mod", "rmod"),
    np.power: ("pow", "rpow"),
    np.matmul: ("matmul", "rmatmul"),
    np.less: ("lt", "gt"),
    np.less_equal: ("le", "ge"),
    np.equal: ("eq", "eq"),
    np.not_equal: ("ne", "ne"),
    np.greater_equal: ("ge", "le"),
    np.greater: ("gt", "lt"),
    np.bitwise_and: ("and", "rand"),
    np.bitwise_or: ("or", "ror"),
    np.bitwise_xor: ("xor", "rxor"),
    np.logical_and: ("and", "rand"),
    np.logical_or: ("or", "ror"),
    np.logical_xor: ("xor", "rxor"),
    np.right_shift: ("rshift", "rrshift"),
}

_UFUNCS: dict[np.ufunc, Callable[..., Any]] = {
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.absolute: abs,
    np.invert: operator.invert,
    np.logical_not: operator.invert,
    np.square: lambda x: x**2,
    np.minimum: functions.minimum,
    np.maximum: functions.maximum,
    np.fmod: functions.fmod,
    np.floor: functions.floor,
    np.ceil: functions.ceil,
    np.trunc: functions.trunc,
    np.sqrt: functions.sqrt,
    np.exp: functions.exp,
    np.log: functions.log,
    np.log10: functions.log10,
    np.sin: functions.sin,
    np.cos: functions.cos,
    np.tan: functions.tan,
    np.arcsin: functions.asin,
    np.arccos: functions.acos,
    np.arctan: functions.atan,
    np.arctan2: functions.atan2,
    np.sinh: functions.sinh,
    np.cosh: functions.cosh,
    np.tanh: functions.tanh,
    np.arcsinh: functions.asinh,
    np.arccosh: functions.acosh,
    np.arctanh: functions.atanh,
}


def _difference(
    values: Any, n: int = 1, axis: int = -1, prepend: Any = None, append: Any = None
) -> ExprArray:
    if n < 0:
        raise ArgumentError(f"the order of a difference cannot be {n}")
    scope, parts = gathered(*(part for part in (prepend, values, append) if part is not None))
    edge = list(parts[prepend is not None].shape)
    edge[axis] = 1
    parts = [part if part.ndim else np.broadcast_to(part, edge) for part in parts]
    result = ExprArray(scope, np.concatenate(parts, axis) if n else parts[prepend is not None])
    before = (slice(None),) * range(result.ndim)[axis]
    for _ in range(n):
        result = result[(*before, slice(1, None))] - result[(*before, slice(None, -1))]
    return result


def _clip(values: Any, lower: Any, upper: Any) -> Any:
    raised = values if lower is None else functions.maximum(values, lower)
    return raised if upper is None else functions.minimum(raised, upper)


def _dot(left: Any, right: Any) -> Any:
    if np.ndim(right) > 2:
        raise ArgumentError("np.dot takes at most two axes on its right; @ takes more")
    return left @ right


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.sum: ExprArray.sum,
    np.mean: ExprArray.mean,
    np.cumsum: ExprArray.cumsum,
    np.prod: ExprArray.prod,
    np.min: ExprArray.min,
    np.amin: ExprArray.min,
    np.max: ExprArray.max,
    np.amax: ExprArray.max,
    np.all: ExprArray.all,
    np.any: ExprArray.any,
    np.diff: _difference,
    np.where: functions.if_then_else,
    np.clip: _clip,
    np.dot: _dot,
    np.outer: lambda a, b: array(a).reshape(-1, 1) * array(b).ravel(),
    np.trace: lambda values: values.diagonal().sum(),
    np.linalg.norm: aggregates.norm,
    np.shape: lambda values: values.shape,
    np.ndim: lambda values: values.ndim,
    np.size: lambda values: values.size,
}

# These only move elements, so they can be done on the handles.
_REARRANGING = {
    *(np.reshape, np.ravel, np.transpose, np.moveaxis, np.swapaxes, np.expand_dims, np.squeeze),
    *(np.broadcast_to, np.diagonal, np.roll, np.flip, np.tile, np.repeat, np.take, np.delete),
}
_JOINING = {np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack}


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: Any, keywords: dict[str, Any]) -> Any:
    if method != "__call__" or keywords:
        return NotImplemented
    if ufunc not in _OPERATORS:
        return _UFUNCS[ufunc](*inputs) if ufunc in _UFUNCS else NotImplemented
    is_reflected = not isinstance(inputs[0], Symbolic)
    ours, other = reversed(inputs) if is_reflected else inputs
    operation = getattr(ours, f"__{_OPERATORS[ufunc][is_reflected]}__", None)
    return operation(other) if operation else NotImplemented


def apply_function(function: Any, arguments: Any, keywords: dict[str, Any]) -> Any:
    if function in _FUNCTIONS:
        return _FUNCTIONS[function](*arguments, **keywords)
    if function in _REARRANGING and isinstance(arguments[0], ExprArray):
        values, *rest = arguments
        return values._rearranged(function(values._nodes(), *rest, **keywords))
    if function in _JOINING:
        scope, nodes = gathered(*arguments[0])
        return wrapped(scope, function(nodes, *arguments[1:], **keywords))
    return NotImplemented
