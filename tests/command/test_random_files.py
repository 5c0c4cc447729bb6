"""Random programs with awkward names have, in every reader and format, the optimum of their model.

MPREFORM_TEST_SEEDS sets how many programs are drawn.
"""

import os
import random
import re
from pathlib import Path

import pytest
from readers import cbc, copt, cplex, glpsol, gurobi, highs, lp_solve, mosek, picos, run, scip

pytestmark = pytest.mark.filterwarnings("ignore:::picos.modeling.file_in")

SEEDS = int(os.environ.get("MPREFORM_TEST_SEEDS", "24"))

KEYWORDS = """bin bins binary bound bounds cones csection e e1 ee eel e.1 end free gen gens general
inf infinity int ints lazy marker max min name nan pwl range ranges rhs s.t. s1 semi semis sos st
subject subjectto such to user abs and or objective constant obj1 x1 c1"""
ODD_NAMES = ["1st", ".5", "a b", "a_b", "a-b", "a~1", "x['ü',1]", "x[ü,1]", "é" * 300, "é" * 301]
ODD_NAMES += ["x:y", "*", "$", "\\", "'", "", "x^2", "<=", "->", "[", "_", "(", ",", "a\nb", "BND~"]

# Which files each reader takes. "native" ones hold indicators, ordered sets, semi columns and
# products, and "general" ones Gurobi's general constraints too.
PLAIN = ["plain.lp", "plain.mps", "minimized.mps"]
NATIVE = ["native.lp", "native.mps"]
FILES = {
    glpsol: ["plain.lp", "minimized.mps"],
    cbc: ["plain.lp", "minimized.mps"],
    lp_solve: ["plain.mps", "minimized.mps"],
    highs: PLAIN,
    mosek: [*PLAIN, "plain.cbf"],
    scip: [*PLAIN, *NATIVE, "plain.nl"],
    cplex: [*PLAIN, *NATIVE],
    copt: [*PLAIN, *NATIVE],
    gurobi: [*PLAIN, *NATIVE, "general.lp"],
    picos: ["plain.cbf"],
}

# Each declaration, with values that it allows.
DECLARATIONS = {
    "binary": [0, 1],
    "binary >= 1": [1],
    "binary <= 0": [0],
    "integer": [-2, 0, 3],
    "integer >= 0": [0, 4],
    "integer >= 2": [2, 5],
    "integer <= -1": [-1, -3],
    "integer >= -3, <= 4": [-3, 0, 2],
    "integer >= -4, <= 0": [-2, 0],
    "": [-1.5, 0, 2.25],
    ">= 0": [0, 1.75],
    "<= -0.5": [-0.5, -2],
    "<= 2.5": [0, 2],
    ">= -2.5, <= 1 / 3": [-1, 0],
    ">= 1.5, <= 1.5": [1.5],
    "in {0} union interval[1.5, 6]": [0, 2.5],
    "in {0} union interval[2, Infinity]": [0, 2.5],
    "in {0} union interval[-5, -1.5]": [0, -2],
    "integer in {0} union 3..800": [0, 4],
}


def draw_model(dice):
    """Each constraint is made to hold at one point, and a box keeps the objective bounded."""
    kinds = ["binary", dice.choice(["binary", "binary >= 1", "binary <= 0"])]
    kinds += ["integer >= -3, <= 4", *dice.choices(list(DECLARATIONS), k=dice.randint(2, 5))]
    point = [dice.choice(DECLARATIONS[kind]) for kind in kinds]
    indices = range(len(kinds))

    def linear(members):
        terms = {i: dice.choice([-3, -1, -1 / 3, 0.7, 1, 1, 2]) for i in members}
        text = " + ".join(f"{factor} * v{i}" for i, factor in terms.items())
        return text, sum(factor * point[i] for i, factor in terms.items())

    def row():
        text, value = linear(dice.sample(indices, dice.randint(2, 3)))
        below, above = value - dice.uniform(0.1, 3), value + dice.uniform(0.1, 3)
        return dice.choice([f"{text} >= {below}", f"{text} <= {above}"])

    rows = [f"-9 <= v{i} <= 9" for i in indices] + [row() for _ in range(dice.randint(1, 4))]
    rows += [f"v{dice.randrange(2)} = {dice.randrange(2)} ==> {row()}" for _ in range(2)]
    rows += [f"v0 = {point[0]}"] * (dice.random() < 0.3)  # presolve fixes an indicator's binary
    first, second = dice.sample(indices, 2)
    rows += [f"v{first} - v{second} = {point[first] - point[second]}"] * dice.randrange(2)
    sense, sign = dice.choice([("minimize", "+"), ("maximize", "-")])
    first, second = dice.sample(indices, 2)
    extra = dice.choice(
        ["0", "7.25", f"-max(v{first}, v{second})", f"-abs(v{first} - 1)", "(v0 + v2 - 0.4)^2"]
    )
    lines = [f"var v{i} {kind};" for i, kind in enumerate(kinds)]
    lines += ["var p; var q <= 5; var r; s.t. Loose: p + q - r = v2 - 4;"]  # no row bounds these
    lines += [f"{sense} Goal: p + q - r + {linear(indices)[0]} {sign} ({extra});"]
    lines += [f"s.t. r{i}: {text};" for i, text in enumerate(rows)]
    members = [i for i in indices if point[i] == 0] + [dice.choice(indices)]
    if len(set(members)) == len(members) >= 3:
        number = dice.choice([1, -1])
        lines += ["suffix sosno; suffix ref;"]
        lines += [f"let v{i}.sosno := {number}; let v{i}.ref := {i + 1};" for i in members]
    return sense, "\n".join(lines)


def draw_names(dice):
    cases = [str.lower, str.upper, str.capitalize]
    return [dice.choice(cases)(name) for name in dice.choices(KEYWORDS.split() + ODD_NAMES, k=28)]


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """For each seed, the folder with its files, its sense and its optimum."""
    writer = Path(
        os.environ.get("MPREFORM_BUILD", "build"), "tests/formats/write_renamed"
    ).resolve()
    made = []
    for seed in range(SEEDS):
        dice = random.Random(seed)
        folder = tmp_path_factory.mktemp(f"seed{seed}_")
        sense, model = draw_model(dice)
        (folder / "model.mod").write_text(model)
        printed = run(writer, "model.mod", str(seed % 2), *draw_names(dice), cwd=folder)
        status, optimum = printed.split()
        assert status == "optimal", folder
        made.append((folder, sense, float(optimum)))
    return made


@pytest.mark.parametrize(("reader", "name"), [(r, name) for r in FILES for name in FILES[r]])
def test_every_reader_finds_the_optimum(programs, need, monkeypatch, reader, name):
    for folder, sense, optimum in programs:
        monkeypatch.chdir(folder)
        if reader is copt and name in NATIVE and "Semi-Cont" in Path("native.lp").read_text():
            continue  # it has no such columns
        sign = -1 if (name, sense) == ("minimized.mps", "maximize") else 1
        assert sign * reader(need, name) == pytest.approx(optimum, rel=2e-4, abs=1e-4), folder


@pytest.mark.parametrize(
    "construct",
    ["->", "S1::", "S2::", "Semi-Cont", "whole~", "fixed~", r"\^2", "General Con", " free"],
)
def test_the_programs_hold_each_construct(programs, construct):
    assert any(re.search(construct, (folder / "general.lp").read_text()) for folder, *_ in programs)
