"""The ctypes binding in examples/ means what Python's operators mean."""

import itertools
import json
import os
import sys
from pathlib import Path

import pytest
from test_c_examples import glpsol_report, output_of

BUILD = Path(os.environ["MPREFORM_BUILD"])
EXAMPLES = Path(os.environ["MPREFORM_SOURCE"], "examples")
OPTIONS = json.loads((BUILD / "meson-info/intro-buildoptions.json").read_text())

pytestmark = pytest.mark.skipif(
    any(o["name"] == "b_sanitize" and o["value"] not in ("none", []) for o in OPTIONS),
    reason="Python cannot load a library that was built with a sanitizer",
)


@pytest.fixture(autouse=True)
def find_the_libraries(monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{BUILD}/lib:{BUILD}/lib/solvers/glpk")
    monkeypatch.setenv("PYTHONPATH", str(EXAMPLES))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


def run_with_x(*lines):
    start = ["from binding import *", "model = Model()", "x = model.var('x', 3, 3)"]
    return output_of(sys.executable, "-c", "\n".join([*start, *lines]))


def test_the_shifts_are_solved_and_emitted(tmp_path):
    cost, day, night = min(
        (3 * day + 4 * night + 2 * abs(day - night), day, night)
        for day, night in itertools.product(range(13), repeat=2)
        if 5 * day + 4 * night >= 58 and (night == 0 or night >= 5)
        if not (day > 6 and night > 4)
    )
    text = output_of(sys.executable, EXAMPLES / "binding_shifts.py")
    assert text.startswith(f"# optimal: cost {cost}, day {day}, night {night}\n")
    assert f"goal = {cost} (MINimum)" in glpsol_report(text, tmp_path)


def test_operators_agree_with_python():
    signs = ["+", "-", "*", "/", "**", "<", "<=", "==", "!=", ">=", ">"]
    pairs = [("x", "2"), ("2", "x"), ("x", "3")]
    texts = ", ".join(
        ["-x", "abs(1 - x)", *(f"{a} {sign} {b}" for sign in signs for a, b in pairs)]
    )
    values = json.loads(run_with_x(f"print(model.solve({texts})[1])"))
    assert values == pytest.approx([float(value) for value in eval(texts, {"x": 3})])


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("x + math.nan", "Error mpr_const"),
        ("0 <= x <= 5", "TypeError an expression has no truth value"),
        ("x + Model().var('y')", "Error the expression belongs to another model"),
        ("model.emit(None)", "AttributeError"),
    ],
)
def test_a_fault_is_an_exception_and_the_model_goes_on(statement, message):
    caught, answer = run_with_x(
        f"try: {statement}",
        "except Exception as error: print(type(error).__name__, error)",
        "model.maximize('most', x)",
        "print(model.solve(x))",
    ).splitlines()
    assert caught.startswith(message)
    assert answer == "('optimal', [3.0])"
