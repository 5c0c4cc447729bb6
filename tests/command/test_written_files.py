"""Other programs read the written files, and find the optimum that is worked out here."""

import re
from pathlib import Path

import pytest
from readers import cbc, cplex, glpsol, gurobi, gurobi_model, highs, picos, run, scip

pytestmark = pytest.mark.filterwarnings("ignore:::picos.modeling.file_in")

# Every kind of bound and row, a constant, an unused column, and something to rewrite.
MIXED = """
var a >= 0, <= 10; var b <= -1; var c integer; var d integer >= 2; var e binary;
var f integer >= -3, <= -1; var g; var h integer >= 0; var unused >= 1;
{sense} Goal: {sign} (2*a + b + c - d + 1.5*e + f + g/3 + h + 5 - abs(a - 3));
subject to Range: 1 <= a + 2*e <= 7.25;
subject to Equal: b - c = -2.5;
subject to Free: g + h/2 <= 3.75;
subject to Cap: h + f <= 4;
subject to Either: a <= 2 or f <= -2;
"""
# At a = 7.25, b = -1.5, c = 1, d = 2, e = 0, f = -2, g = 0.75, h = 6.
MIXED_OPTIMUM = 14.5 - 1.5 + 1 - 2 - 2 + 0.25 + 6 + 5 - 4.25

AWKWARD = ["free", "End", "inflow", "nan", "e1", "E", "st", "1st", ".5", "a b", "a_b", "a-b", "a~1"]
AWKWARD += ["x['ü',1]", "x[ü,1]", "é" * 300, "é" * 301, "x:y", "*", "$", "\\", "'", "RHS", "MARKER"]
AWKWARD += [
    "objective",
    "Bounds",
    "subject",
    "to",
    "x1",
    "",
    "same",
    "same",
    "BND",
    "S1",
    "OBJSENSE",
]


TARGETS = {glpsol: "glpk", cbc: "glpk", picos: "glpk", cplex: "scip"} | {
    r: r.__name__ for r in (highs, scip, gurobi)
}
TEXT_FORMATS = [(r, f) for r in (glpsol, cbc, highs, scip, gurobi, cplex) for f in ("lp", "mps")]
ALL_FORMATS = [*TEXT_FORMATS, (scip, "nl"), (picos, "cbf")]


@pytest.fixture
def read_back(mpreform, need):
    def optimum(reader, ending, model, *words):
        if not model.endswith(".nl"):
            Path("model.mod").write_text(model)
            model = "model.mod"
        path = f"out.{ending}"
        done = mpreform(model, "--no-solve", "--solver", TARGETS[reader], "--write", path, *words)
        sign = -1 if "negated" in done.stderr else 1
        return pytest.approx(sign * reader(need, path), abs=1e-4)

    return optimum


@pytest.mark.parametrize("presolve", [0, 1])
@pytest.mark.parametrize(("sense", "sign"), [("maximize", 1), ("minimize", -1)])
@pytest.mark.parametrize(("reader", "ending"), ALL_FORMATS)
def test_bounds_rows_sense_and_constant(read_back, reader, ending, sense, sign, presolve):
    model = MIXED.format(sense=sense, sign="-" if sign < 0 else "")
    assert read_back(reader, ending, model, f"cvt:pre:all={presolve}") == sign * MIXED_OPTIMUM


@pytest.mark.parametrize(("reader", "ending"), ALL_FORMATS)
def test_a_program_that_presolve_empties(read_back, reader, ending):
    assert read_back(reader, ending, "var x >= 2, <= 2; minimize Goal: 3 * x;") == 6


@pytest.mark.parametrize(("reader", "ending"), TEXT_FORMATS)
def test_any_name_comes_out_legal_and_unique(read_back, reader, ending):
    """Row i is x[i] + x[i + 1] >= 2i + 1.5, with x[i] >= i integer, so every other x rises by 1."""
    count = len(AWKWARD) + 1
    lines = ["g3 1 1 0", f"{count} {count - 1} 1", "0 0", "0 0", "0 0 0", "0 0", f"0 {count}"]
    lines += [f"{2 * count - 2} {count}", "0 0", "0", "b", *(f"2 {i}" for i in range(count))]
    lines += ["r", *(f"2 {2 * i + 1.5}" for i in range(count - 1))]
    lines += [f"J{i} 2\n{i} 1\n{i + 1} 1" for i in range(count - 1)]
    lines += [f"G0 {count}", *(f"{i} 1" for i in range(count)), ""]
    Path("names.nl").write_text("\n".join(lines))
    for name in ("names.col", "names.row"):
        Path(name).write_text("\n".join(AWKWARD), encoding="utf-8")
    assert read_back(reader, ending, "names.nl") == sum(range(count)) + count // 2


@pytest.mark.parametrize(
    "name", ["bins", "gens", "ints", "pwl", "eel", "cones", "range", "subjectto", "csection"]
)
@pytest.mark.parametrize(("reader", "ending"), [(cplex, "lp"), (gurobi, "lp"), (highs, "mps")])
def test_a_name_that_one_reader_takes_for_a_keyword(read_back, reader, ending, name):
    model = f"""var {name} integer >= 0, <= 10; var y >= 0, <= 10; maximize o: {name} + 2*y;
        s.t. c: {name} + y <= 7.5; s.t. d: {name} - y >= -3;"""
    assert read_back(reader, ending, model) == 12


def test_a_plain_name_is_kept(mpreform, small):
    Path("small.col").write_text("Ship['a',1]\nopen\n")
    mpreform(small(), "--no-solve", "--write", "out.lp")
    assert re.search(r"objective: \+ Ship\(a,1\) \+ 2 open\s", Path("out.lp").read_text())


def test_only_an_mps_file_for_glpk_loses_its_sense(mpreform, small):
    def warning(*words):
        return mpreform(small(), "--no-solve", *words).stderr

    assert "negated" in warning("--write", "out.mps")
    assert warning("--write", "out.lp") == warning("--write", "out.mps", "--solver", "scip") == ""


# Each is a model, its optimum, and what shows the construct in an LP and in an MPS file.
INDICATOR = (
    """var x >= 0; var y >= 0; var on binary; minimize Goal: x + 2*y + 3*on;
    subject to Need: x + y >= 5; subject to Switch: on = 0 ==> x = y;""",
    7.5,
    {"lp": "->", "mps": "INDICATORS"},
)
SETS = (
    """suffix sosno; suffix ref; var x {1..3} >= 0; var y {1..2} >= 0;
    maximize Goal: 2*x[1] + x[2] + 3*x[3] + y[1] + y[2];
    subject to Cap {i in 1..3}: x[i] + sum {j in 1..3} x[j] <= 12;
    subject to Pair {i in 1..2}: y[i] + y[1] + y[2] <= 2*i + 2;
    let {i in 1..3} x[i].sosno := -1; let {i in 1..3} x[i].ref := i;
    let {i in 1..2} y[i].sosno := 2; let {i in 1..2} y[i].ref := i;""",
    18 + 3,
    {"lp": "S2::", "mps": " S2 "},
)
SEMI = (
    """var x in {0} union interval[3, 8]; var n integer in {0} union interval[4, 9];
    minimize Goal: x + n; subject to A: x + n >= 1; subject to B: 2*x + n >= 4.5;""",
    3,
    {"lp": "Semi-Continuous", "mps": " SC "},
)
# Without the integrality the optimum is 3.75, and without the gap below 3 it is 7.
SEMI_INTEGER = (
    """var x {1..2} integer in {0} union 3..800; var y >= 0, <= 10;
    minimize Goal: x[1] + x[2] + 3*y; subject to A: 2*x[1] + y >= 7.5;""",
    4,
    {"lp": "Semi-Continuous", "mps": " SC "},
)
NATIVE = [(c, r) for c in (INDICATOR, SETS, SEMI, SEMI_INTEGER) for r in (scip, gurobi, cplex)]


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize(("case", "reader"), NATIVE)
def test_native_constructs(read_back, case, reader, ending):
    model, optimum, marks = case
    assert read_back(reader, ending, model) == optimum
    assert marks[ending] in Path(f"out.{ending}").read_text()


@pytest.mark.parametrize(
    ("program", "optimum", "reader", "ending"),
    [
        *(("objective", -8, r, f) for r in (highs, scip, gurobi, cplex) for f in ("lp", "mps")),
        *(("row", -2 * 12**0.5 - 5, r, f) for r in (scip, gurobi, cplex) for f in ("lp", "mps")),
        *(("set", -6, r, f) for r in (scip, gurobi, cplex) for f in ("lp", "mps")),
        ("objective", -8, scip, "nl"),
        ("row", -2 * 12**0.5 - 5, scip, "nl"),
        ("cone", -20, picos, "cbf"),
        ("rotated", -5 * 12**0.5 - 5, picos, "cbf"),
    ],
)
def test_products_and_cones(mpreform, need, program, optimum, reader, ending):
    run(Path(mpreform.path).parents[1] / "tests/formats/write_nonlinear", program)
    assert reader(need, f"out.{ending}") == pytest.approx(optimum, abs=1e-4)


GENERAL = {
    "MAX": "maximize Goal: max(x, y, 2 - x - y) - x / 4;",
    "MIN": "minimize Goal: min(x, y, 2 - x - y) + y / 4;",
    "ABS": "maximize Goal: abs(x - 2 * y) + x / 4;",
    "PWL": "minimize Goal: <<-1, 2; 3, -2, -5>> x + x + y;",
    "INDICATOR": "minimize Goal: x + 2 * y + 3 * a; s.t. Switch: a = 0 ==> x + y >= 1;",
    "AND": "maximize Goal: x - 2 * a - b - c; s.t. Tie: x = 5 * (if a and b and c then 1) - 2;",
    "OR": "minimize Goal: x - a - b - c; s.t. Tie: x = 2 * (if a or b or c then 1);",
}
SMALL_BOX = "var x >= -3, <= 4; var y >= -2, <= 5; var a binary; var b binary; var c binary;"


@pytest.mark.parametrize("kind", GENERAL)
def test_gurobi_gets_general_constraints(mpreform, need, kind):
    Path("model.mod").write_text(SMALL_BOX + GENERAL[kind])
    mpreform("model.mod", "--no-solve", "--solver", "gurobi", "--write", "out.lp")
    model = gurobi_model(need, "out.lp")
    wanted = getattr(need("gurobipy").GRB, f"GENCONSTR_{kind}")
    assert [constraint.GenConstrType for constraint in model.getGenConstrs()] == [wanted]
    assert model.ObjVal == pytest.approx(mpreform.json("model.mod")["objective"])


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_gurobi_gets_a_miqp_as_quadratic(mpreform, need, ending):
    Path("model.mod").write_text(
        "var n integer >= 0, <= 999; var x >= 0; minimize Goal: (n - 2.4)^2 + (x - n)^2 + x;"
    )
    mpreform("model.mod", "--no-solve", "--solver", "gurobi", "--write", f"out.{ending}")
    model = gurobi_model(need, f"out.{ending}")
    assert model.IsQP and model.NumIntVars == 1
    assert model.ObjVal == pytest.approx(0.16 + 0.25 + 1.5, abs=1e-4)


def test_a_solve_with_gurobi_is_refused_with_the_way_that_works(mpreform, small):
    assert "--no-solve --write" in mpreform(small(), "--solver", "gurobi", status=1).stderr


def test_scip_reads_the_model_itself(mpreform, need):
    Path("model.mod").write_text(
        """var n integer >= 0, <= 5; var x >= 1, <= 4; var y >= 0; var shared = log(x) + n;
        subject to Linear: y + n <= 4.5; subject to Curved: shared + abs(x - 2) <= 3 + log(2);
        maximize Goal: 2 * shared + y - 2 * log(x) - (x - 2)^2;"""
    )
    mpreform("model.mod", "--read-only", "--write", "out.nl")
    assert scip(need, "out.nl") == pytest.approx(7.5, abs=1e-4)
