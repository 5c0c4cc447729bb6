"""What is done to an array of variables gives what NumPy gives for the array of their values."""

import numpy as np
import pytest
from scipy import sparse

import mpreform as mp

RANDOM = np.random.default_rng(1)
X, Y = RANDOM.integers(-4, 5, (3, 4)).astype(float), np.array([2.0, -1, 3, 1])
A = RANDOM.integers(-1, 3, (5, 3)).astype(float)
CUBE = RANDOM.integers(-2, 3, (2, 5, 3)).astype(float)

TEXTS = """
x + y; 2 - x; A[:3, :1] * x - y / 4 + 1; x * y; x / y; 3 / y; x // y; x % y; 7 % y; 7 // y
x**2; 2**x; -x; abs(x); y[0] * x; x - y[1]; y[2] + A; A * y[0]; [1, 2, 3, 4] - x
x + [y[1], 1, y[0], 0]
x <= y; x >= 1; 1 >= x; x == y; x != y; x < y; Y > x; x <= np.inf; (x >= 0) & ~(y > 1) | (x == -1)
x[1]; x[:, ::-2]; x[[0, 2], [1, 3]]; x[X > 0]; x[..., None]; x.T; x.reshape(2, 6); x.ravel()
x[-1, 2]; (2 * x + 1)[1:, 0]; x.diagonal(1); (x + y).T
x.sum(); (x * Y + 1).sum(0); (x - y).sum(axis=-1); x.sum((0, 1)); x.sum(1, keepdims=True)
x[:0].sum(0); x[:0].sum(); x[:0] + 1; x.mean(0); x.cumsum(1); x.cumsum(); x.prod(0); x.min(1)
x.max(); (x > 0).all(0); (x > 3).any(1); (x >= 0).sum(0); sum(k * x for k in range(40))
A @ x; A[0] @ x; x @ Y; x.T @ A.T; Y @ y; x @ y; y @ x.T; x @ x.T; y @ y; CUBE @ x; x.T @ CUBE[0, 0]
np.zeros((2, 3)) @ x; y @ np.eye(4) @ y
sparse.csr_matrix(A) @ x; sparse.coo_array(A) @ x[:, 0]; x.T @ sparse.csc_array(A.T)
sparse.csr_array((2, 4)) @ y
np.sum(x, axis=0); np.max(x, 1); np.exp(x); np.maximum(x, y); np.minimum(0, x); np.square(x)
np.where(x > 0, x, y); np.where(X > 0, x, 9); np.clip(x, -1, y); np.diff(x); np.diff(x, axis=0)
np.concatenate([x, X], 1); np.vstack([x, y]); np.stack([y, Y]); np.roll(y, 1); np.tile(y, 2)
np.diff(x, 1); np.diff(x, 2); np.diff(x, 2, 0); np.diff(x, prepend=0, append=x[:, :2])
np.diff(y, 0); np.clip(x, 0, None); np.clip(x, None, y); np.dot(CUBE, x); x * np.ma.array(Y)
np.dot(A, x); np.outer(y, Y); np.trace(x); np.linalg.norm(y); np.linalg.norm(x, 1, axis=0)
"""


@pytest.mark.parametrize(
    "text", [each.strip() for each in TEXTS.strip().replace("\n", ";").split(";")]
)
def test_it_agrees_with_numpy(model, text):
    x, y = model.var("x", shape=(3, 4)), model.var("y", shape=4)
    at = model.check(np.append(X, Y))
    wanted = np.asarray(eval(text, {**globals(), "x": X, "y": Y}), float)
    built = eval(text, {**globals(), "x": x, "y": y})
    assert isinstance(built, mp.ExprArray if wanted.ndim else mp.Expr)
    assert np.shape(at[built]) == wanted.shape
    np.testing.assert_allclose(at[built], wanted, atol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "A @ x <= 1",
        "2 * x + 1 >= y",
        "x - y == 1",
        "x <= [1, np.inf, 0, 2]",
        "x.sum(0) > y",
        "(x >= 0) | (y >= 2)",
        "[x[0, 0] <= y[1], x[1, 1] == 2, x[2, 0] + 1 >= 0]",
    ],
)
def test_each_constraint_is_violated_just_where_numpy_says(model, text):
    x, y = model.var("x", shape=(3, 4)), model.var("y", shape=4)
    added = model.add(eval(text, {**globals(), "x": x, "y": y}), "c")
    holds = np.array(eval(text, {**globals(), "x": X, "y": Y}))
    violated = [each.item.name for each in model.check(np.append(X, Y)).violations()]
    assert violated == [f"c[{','.join(map(str, index))}]" for index in np.argwhere(~holds)] != []
    assert added.shape == holds.shape


def test_an_array_is_indexed_by_expressions(model):
    x, i, j = model.var("x", shape=(3, 4)), model.integer("i"), model.integer("j", shape=2)
    at = model.check([*X.flat, 2, 3, 0])
    assert at[[x[i, j[0]], x[1, j[1]], x[:, 1][i]]].tolist() == [X[2, 3], X[1, 0], X[2, 1]]
    assert at[mp.element(Y, j)].tolist() == [Y[3], Y[0]]
    assert at[mp.element(x, (i, j))].tolist() == [X[2, 3], X[2, 0]]


def test_attributes_are_arrays_that_broadcast(model):
    x = model.var("x", np.zeros((2, 1)), [1, 2, 3])
    x[0].upper = 5
    x[:, 1].type = "integer"
    x.start = [0, 1, 2]
    assert x.upper.tolist() == [[5, 5, 5], [1, 2, 3]]
    assert x.type[1].tolist() == ["continuous", "integer", "continuous"]
    assert (x[1, 2].start, x[1, 2].index, type(x.T[0][1])) == (2, 5, mp.Var)
    with pytest.raises(ValueError, match="read-only"):
        x.lower[0] = 1
    with pytest.raises(mp.ArgumentError, match="do not fit"):
        model.var("y", [[0], [1]], shape=3)


def test_changing_the_data_afterwards_changes_no_expression(model):
    x, data = model.var("x", shape=2), np.array([1.0, 2.0])
    scaled, bounded = data * x + data, x <= data
    data[:] = -9
    assert model.check([1, 1])[[scaled, bounded]].tolist() == [[2, 4], [1, 1]]


def test_parts_of_different_shapes_count_together(model):
    x, y = model.var("x", 0, 9, shape=(2, 2)), model.var("y", 0, 9)
    assert model.add([x <= [1, 2], [y <= 3, x[0] <= 1]]).shape == (7,)
    model.maximize(mp.sum([x, [y, x[1]]]) + mp.min(x, [5, y]))
    solution = model.solve()
    assert solution.objective == pytest.approx(5 + 3 + 3 + 1)
    assert solution[{"x": x, "y": y}]["x"].tolist() == [[1, 1], [1, 2]]


def test_integers_of_numpy_serve_as_shapes_and_axes(model):
    assert model.var("x", 0, shape=np.int64(3)).shape == (3,)
    y = model.binary("y", shape=(np.int32(2), np.int64(4)))
    assert mp.norm(y, 1, axis=np.int64(1)).shape == (2,)


def test_empty_arrays_add_nothing(model):
    x = model.var("x", shape=(0, 3))
    assert model.add(x.sum(1) <= 1, "none").shape == (0,)
    assert model.add([]).shape == (0,)
    assert model.solve()[x].shape == (0, 3)


def test_shapes_that_do_not_fit_and_damaged_matrices_are_errors(model):
    x = model.var("x", shape=3)
    for slip in (lambda: x + Y, lambda: x <= Y, lambda: X @ x, lambda: x.sum(1), lambda: x @ x[:2]):
        with pytest.raises(ValueError, match="shape|fit|axis"):
            slip()
    damaged = sparse.csr_array(A)
    damaged.indptr[1] = 10**6
    with pytest.raises(mp.ArgumentError, match="damaged"):
        damaged @ x


HIDDEN = np.ma.masked_equal([1, 9], 9)


@pytest.mark.parametrize(
    "slip",
    """
    model.var("y", 0, HIDDEN); model.integer("y", [HIDDEN, HIDDEN]); model.parameter("p", HIDDEN)
    x.set_bounds(0, HIDDEN); x.fix(HIDDEN); x.set_suffix("priority", HIDDEN); model.check(HIDDEN)
    rows.set_bounds(0, HIDDEN); rows.set_coefficient(x[0], HIDDEN); setattr(rows, "active", HIDDEN)
    mp.table(x, [HIDDEN]); mp.bin_packing(x, HIDDEN, x); mp.piecewise(x, HIDDEN, [0, 1])
    mp.sos2(x, weights=HIDDEN); mp.toolkit.Evaluator(x).gradient(HIDDEN); [HIDDEN] @ x
    """.strip()
    .replace("\n", ";")
    .split(";"),
)
def test_the_numbers_under_a_mask_are_never_used(model, slip):
    x = model.var("x", 0, 5, shape=2)
    rows = model.add(x <= 3)
    with pytest.raises(mp.ArgumentError, match="masked"):
        eval(slip, globals(), {"model": model, "x": x, "rows": rows})
    assert model.variables.upper.tolist() == [5, 5] and rows.upper.tolist() == [3, 3]


@pytest.mark.parametrize("entry", [np.int8(100), np.uint8(200), np.True_, np.float32(3e38)])
def test_repeated_entries_of_a_sparse_matrix_add_up_in_full(model, entry):
    x = model.var("x", shape=1)
    matrix = sparse.coo_array((np.array([entry, entry]), ([0, 0], [0, 0])))
    assert model.check([1])[[matrix @ x, x @ matrix]].tolist() == [[2 * float(entry)]] * 2


def test_counts_and_rotated_cones_work_along_an_axis(model):
    x, head = model.var("x", shape=(2, 3)), model.var("head")
    values = np.array([[1, 2, 1], [2, 2, 1]])
    point = model.check([*values.ravel(), 2])
    assert point[mp.numberof(1, x)] == 3
    assert point[mp.numberof([1, 2], x, axis=1)].tolist() == [2, 2]
    assert point[mp.numberof(head, x, axis=0)].tolist() == [1, 2, 0]
    for axis, b in ((0, [1, 2, 1]), (1, 2), (None, 4), (None, 3)):
        holds = 4 * np.array(b) >= (values**2).sum(axis)
        assert np.array_equal(point[mp.rotated_cone(head, b, x, axis=axis)], holds)
