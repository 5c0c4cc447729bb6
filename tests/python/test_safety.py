"""Misuse is an exception, and never a crash or a wrong value."""

import copy
import gc
import pickle
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import mpreform as mp
from mpreform import toolkit


def small(model):
    x = model.integer("x", 0, 9, shape=2)
    row = model.add(2 * x[0] + 3 * x[1] <= 13, "row")
    model.maximize(3 * x[0] + 5 * x[1])
    return x, row


@pytest.mark.parametrize("end", [mp.Model.clear, mp.Model.reclaim])
def test_everything_goes_stale_with_the_handles_of_its_model(model, end):
    x, row = small(model)
    one, lazy, goal = x[0], 2 * x, model.objectives[0]
    solution, program, evaluator = model.solve(), model.reformulate(), toolkit.Evaluator(x)
    pool = solution.pool()
    next(pool), next(pool)
    end(model)
    y = model.var("y", 0, 1, shape=20)
    uses = [
        *(
            lambda: one + 1,
            lambda: y[0] + one,
            lambda: y * one,
            lambda: one.lower,
            lambda: str(one),
        ),
        *(lambda: lazy.sum(), lambda: model.add(lazy <= 1), lambda: model.minimize(one)),
        *(
            lambda: x.fix(0),
            lambda: row.name,
            row.delete,
            lambda: goal.body,
            lambda: pickle.dumps(x),
        ),
        *(lambda: solution[x], lambda: solution.dual(row), solution.violations, lambda: next(pool)),
        *(lambda: program.write("never.lp"), program.explain, lambda: evaluator.at([0, 0])),
    ]
    for use in uses:
        with pytest.raises(mp.StaleError):
            use()
    with pytest.raises(mp.ArgumentError, match="does not have"):
        solution[y]
    assert solution.objective == 21 and "stale" in repr(one) and "stale" in repr(row)


def test_reclaiming_renews_what_it_is_given(model):
    gone = model.var("gone")
    x, row = small(model)
    gone.delete()
    gone, x, total, row = model.reclaim(gone, x, x.sum(), row)
    solution = model.solve()
    assert (gone, x.index.tolist(), row.name, solution[total]) == (None, [0, 1], "row", 5)


def test_what_came_from_a_model_keeps_it_alive_and_no_longer():
    model = mp.Model()
    x, row = small(model)
    solution, handle = model.solve(), weakref.ref(model._handle)
    gc.disable()
    try:
        del model
        assert solution[x.sum()] == 5 and solution.dual(row) == 0
        del x, row, solution
        assert handle() is None
    finally:
        gc.enable()


def test_objects_that_are_finalised_in_a_cycle_refuse_to_be_used():
    revived = []

    class Reviver:
        def __del__(self):
            revived.extend(self.objects)

    reviver, model = Reviver(), mp.Model()
    x, _ = small(model)
    reviver.objects, reviver.cycle = [model, x, model.solve(), model.reformulate()], reviver
    del reviver, model, x, _
    gc.collect()
    model, x, solution, program = revived
    for use in (model.solve, x.sum, solution.violations, program.explain):
        with pytest.raises(mp.StaleError):
            use()


@pytest.mark.parametrize("callback", ["on_incumbent", "on_candidate", "on_progress"])
@pytest.mark.parametrize(
    "misuse", ["model.clear()", "model.solve()", "model.var()", "x.fix(0)", "1 / 0"]
)
def test_what_a_callback_raises_ends_the_solve_and_nothing_else(model, callback, misuse):
    x, _ = small(model)
    names = {"model": model, "x": x}
    with pytest.raises(ZeroDivisionError if "/" in misuse else mp.ArgumentError):
        model.solve(**{callback: lambda _: eval(misuse, names)})
    assert model.solve().objective == 21


def test_a_lent_solution_keeps_only_its_values(model):
    x, _ = small(model)
    kept = []
    model.solve(on_incumbent=kept.append)
    assert kept[-1][x].tolist() == [2, 3]
    with pytest.raises(mp.StaleError, match="lent"):
        kept[-1].violations()


def test_a_program_outlasts_edits_of_its_model(model):
    x, _ = small(model)
    solution, program = model.solve(options={"tech:trace": 1}), model.reformulate()
    model.add(model.var("y", shape=500) >= x[0])
    mp.Rule("late", "abs", lambda a: mp.max(a, -a), ("max",)).add_to(model)
    for each in (solution.program(), program):
        assert len(each.map_back([0] * each.size.columns)) == 2 and "late" not in each.rule_uses()
        assert each.explain().graph.count('"type":"column"') == each.size.columns


def test_threads_share_a_model_one_at_a_time(model):
    x, _ = small(model)
    start = threading.Barrier(4)

    def build(offset):
        start.wait()
        for k in range(1500):
            model.add(abs(x[0] - k) + offset >= 0)
        return model.solve().objective

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(build, range(4))) == [21] * 4
    assert len(model.constraints) == 6001


def test_building_keeps_the_gil_and_so_is_not_held_up_by_a_busy_thread(model):
    x, turns, is_done = model.var("x"), [0], threading.Event()

    def count():
        while not is_done.wait(1e-4):
            turns[0] += 1

    before = sys.getswitchinterval()
    other = threading.Thread(target=count)
    other.start()
    sys.setswitchinterval(60)
    try:
        time.sleep(0.01)
        first = turns[0]
        for k in range(20000):
            model.add(x + k >= 0)
        assert turns[0] == first
    finally:
        sys.setswitchinterval(before)
        is_done.set()
        other.join()


@pytest.mark.parametrize("clone", [mp.Model.copy, copy.copy, copy.deepcopy])
def test_copies_solve_side_by_side(model, clone):
    x, row = small(model)

    def solve(limit):
        own = clone(model)
        own.adopt(row).upper = limit
        own.add(own.adopt(x.sum()) >= 1)
        return own.solve()[x].tolist()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, [2, 3, 13])) == [[1, 0], [0, 1], [2, 3]]
    later = clone(model)
    later.var("other")
    with pytest.raises(mp.ArgumentError, match="counterpart"):
        later.adopt(model.var("new"))


def test_arrays_of_the_wrong_length_never_reach_c(model):
    x, _ = small(model)
    program, evaluator = model.reformulate(), toolkit.Evaluator(x[0] * x[1])
    for use in (
        model.check,
        program.map_back,
        program.map_forward,
        program.map_duals,
        evaluator.at,
    ):
        with pytest.raises(mp.ArgumentError, match="needs . numbers"):
            use([0] * 7)


def test_names_stay_text(model):
    name = "naïve <b> \udcff"
    assert model.var(name).name == name and model[name].index == 0
    with pytest.raises(mp.ArgumentError, match="null character"):
        model.var("a\0b")


def test_the_interpreter_ends_cleanly_with_everything_alive(python):
    code = """
import mpreform as mp
model = mp.Model(); model.keep_solver(); x = model.var("x", 0, 1); model.maximize(x)
session = mp.Ampl().run("var y >= 1; minimize o: y; solve;")
everything = [model.solve(), model.reformulate(), session, session.solution]
everything.append(everything)
"""
    assert python("-X", "dev", "-c", code).stderr == ""
