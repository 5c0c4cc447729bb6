"""Models and results survive pickling, and what a release has pickled opens in each later one."""

import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import mpreform as mp
from mpreform import storage


def everything():
    """One of each thing that a model holds. The optimum is 2 * 9 + 8 + 3 = 29."""
    model = mp.Model("all of it")
    gone = model.var("gone")
    x = model.integer("x", 0, 9, shape=2)
    price = model.parameter("price", 2)
    lot = model.var("lot", 2, 5, type="semicontinuous")
    lot.set_domain([0, (2, 3)])
    lot.start = 2
    x.set_suffix("priority", [1, 5])
    rows = model.add([mp.alldiff(x), x[0] + gone <= 0, x[1] <= 0, lot.between(0, 4)], "row")
    rows[1].active = False
    rows[2].delete()
    gone.delete()
    model.maximize(price * x[0] + x[1] + lot, "gain")
    model.options["mipgap"] = 0
    return {"model": model, "x": x, "price": price, "rows": rows, "waiting": 2 * x + 1 <= [19, 16]}


def check_everything(loaded):
    model, x, price, rows = (loaded[key] for key in ("model", "x", "price", "rows"))
    assert (model.name, dict(model.options), model["lot"].start) == ("all of it", {"mip:gap": 0}, 2)
    assert (x.suffix("priority").tolist(), x[1].name, rows[3].upper) == ([1, 5], "x[1]", 4)
    assert rows.active.tolist() == [True, False, False, True]
    assert model.solve().objective == loaded["result"].objective == 29
    assert loaded["result"][x].tolist() == [9, 8] and loaded["result"].statistics.runs > 0
    price.value = 3
    model.add(loaded["waiting"])
    assert model.solve().objective == 3 * 9 + 7 + 3
    with pytest.raises(mp.ArgumentError, match="deleted"):
        rows[2].active = True


def test_a_model_comes_back_with_its_parts():
    parts = everything()
    check_everything(pickle.loads(pickle.dumps({**parts, "result": parts["model"].solve()})))


def test_version_1_opens():
    """The file was written by the test above, and must never be written again."""
    check_everything(pickle.loads(Path(__file__).with_name("version_1.pickle").read_bytes()))


def test_a_later_version_is_refused(monkeypatch):
    monkeypatch.setattr(storage, "VERSION", 99)
    stored = pickle.dumps(mp.Model())
    monkeypatch.undo()
    with pytest.raises(mp.ParseError, match="version 99"):
        pickle.loads(stored)


def test_a_result_from_a_copy_speaks_of_the_original():
    parts = everything()
    model, price = pickle.loads(pickle.dumps((parts["model"], parts["price"])))
    price.value = 0.5
    model.var("only in the copy", 7, 7)
    stored = pickle.dumps(model.solve())
    result = pickle.loads(stored)
    assert type(result) is mp.Result and b"restore_handle" not in stored
    assert result[parts["price"] * parts["x"]].tolist() == [4, 4.5]
    for stranger in (parts["model"].var("only in the original"), mp.Model().var()):
        with pytest.raises(mp.ArgumentError, match="does not have"):
            result[stranger]


class Shop(mp.Model):
    def __init__(self, size):
        super().__init__()
        self.x = self.var("x", 0, size)


def test_a_subclass_keeps_its_attributes():
    shop = pickle.loads(pickle.dumps(Shop(3)))
    shop.maximize(shop.x)
    assert shop.solve().objective == 3


def test_a_deep_expression_needs_no_recursion(model):
    total = x = model.var("x")
    for _ in range(5000):
        total = mp.sin(total)
    other, image = pickle.loads(pickle.dumps((model, total)))
    assert other.check([1])[image] == model.check([1])[total] != math.sin(1) and x.name == "x"


@pytest.mark.parametrize("key", ["operands", "operand_counts", "data_counts", "ops"])
def test_a_damaged_graph_is_an_error(key):
    state = storage.state_of(everything()["model"]._handle)
    state["graph"][key] = state["graph"][key] + np.int32(1000)
    with pytest.raises(mp.Error):
        storage.restore_handle(1, state)
