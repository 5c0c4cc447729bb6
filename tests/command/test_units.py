"""Models in the units that people use, on each solver."""

import itertools
import json
import math
import random
import re
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parent / "units"
ANSWERS = json.loads((FOLDER / "answers.json").read_text())
# Their relaxations close too slowly on some solver, so there they need only claim nothing false.
SLOW = {"sharpe_cross_term", "reciprocal_scip", "least_squares", "x_log_x", "arrhenius"}


def solve(mpreform, text, *words):
    Path("m.mod").write_text(text)
    return mpreform.json("m.mod", *words)


@pytest.mark.parametrize("name", ANSWERS)
def test_a_model_in_its_own_units(mpreform, each_solver, name):
    optimum = ANSWERS[name]["objective"]
    text = (FOLDER / f"{name}.mod").read_text()
    limit = ["lim:time=1"] if name in SLOW else []
    answer = solve(mpreform, text, "--solver", each_solver, *limit)
    if optimum is None:
        assert answer["status"] == "infeasible"
    elif name in SLOW and answer["status"] in ("feasible", "unknown"):
        sign = -1 if "maximize" in text else 1
        for key, side in (("bound", sign), ("objective", -sign)):
            assert answer.get(key) is None or side * (answer[key] - optimum) <= 1e-5 * optimum
    else:
        near = pytest.approx(optimum, rel=1e-6 if ANSWERS[name]["exact"] else 2e-4)
        assert (answer["status"], answer.get("objective")) == ("optimal", near), answer["message"]


def knapsack(scale):
    """The model, and its optimum by dynamic programming."""
    draw = random.Random(5)
    weights = [draw.randint(20, 99) for _ in range(30)]
    values = [weight + draw.randint(0, 30) for weight in weights]
    best = [0] * (sum(weights) // 2 + 1)
    for weight, value in zip(weights, values, strict=True):
        for room in range(len(best) - 1, weight - 1, -1):
            best[room] = max(best[room], best[room - weight] + value)

    def total(numbers, factor):
        return " + ".join(f"{number * factor}*x[{i}]" for i, number in enumerate(numbers))

    text = f"var x{{0..29}} binary; maximize gain: {total(values, scale)};"
    return f"{text} s.t. room: {total(weights, 1)} <= {len(best) - 1};", best[-1] * scale


@pytest.mark.parametrize("scale", [1e-9, 1e-5, 1, 1e7])
def test_the_gap_is_a_share_of_the_objective(mpreform, each_solver, scale):
    text, optimum = knapsack(scale)
    answer = solve(mpreform, text, "--solver", each_solver, "mip:gap=0.01")
    assert answer["status"] == "optimal"
    assert optimum * (1 - 1e-9) <= answer["bound"] <= answer["objective"] * 1.01


@pytest.mark.parametrize("scale", [1e-9, 1e7])
def test_the_absolute_gap_is_in_the_units_of_the_objective(mpreform, each_solver, scale):
    text, optimum = knapsack(scale)
    answer = solve(mpreform, text, "--solver", each_solver, f"mip:gapabs={20 * scale}")
    assert answer["status"] == "optimal"
    assert optimum * (1 - 1e-9) <= answer["bound"] <= answer["objective"] + 20 * scale


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("var pay >= 0, <= 2e9 + 1; maximize o: if pay > 2e9 then 50;", 50),
        (
            "var t >= 0, <= 2e12; var z binary; maximize o: z;"
            "s.t. c: z = 1 ==> t > 1700000000000 and t < 1700000001000;",
            1,
        ),
        ("var t >= 0; minimize o: t - 1.7e12; s.t. c: t > 1.7e12;", 0),
        ("var t >= 0, <= 2e9; minimize o: t - 1.7e9; s.t. c: ceil(t/60) >= 28333335;", 40),
        ("var t >= 0, <= 2e9; maximize o: t - 1.7e9; s.t. c: floor(t/60) <= 28333333;", 40),
    ],
)
def test_a_strict_comparison_keeps_a_fine_margin_far_from_0(mpreform, each_solver, text, optimum):
    answer = solve(mpreform, text, "--solver", each_solver)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(optimum, abs=0.01))


def test_large_integers_can_be_infeasible(mpreform, each_solver):
    text = "var a integer; var b integer; s.t. total: a + b = 500000000001; s.t. fair: a = b;"
    assert solve(mpreform, text, "--solver", each_solver)["status"] == "infeasible"


def test_a_small_optimum_of_large_terms_is_not_taken_for_0(mpreform, each_solver):
    text = """
        var x >= -1, <= 1; var y >= -1, <= 1;
        minimize misfit: (x + y - 0.5)^2 + (x - y - 0.1)^2 + (x - 0.31)^2;
    """
    answer = solve(mpreform, text, "--solver", each_solver)
    assert answer["status"] == "optimal"
    assert [answer["bound"], answer["objective"]] == pytest.approx([2e-4 / 3] * 2, abs=1.1e-6)


def test_duals_are_in_the_users_units(mpreform, each_solver):
    text = (FOLDER / "small_cost_highs.mod").read_text()
    answer = solve(mpreform, text, "--solver", each_solver, "--eval=need.dual", "--eval=spot.rc")
    assert answer["eval"] == pytest.approx({"need.dual": 3e-8, "spot.rc": 2e-8}, rel=1e-6, abs=0)


def test_a_row_that_no_units_can_help_is_named(mpreform, each_solver):
    text = """
        var n {1..4} integer >= 0, <= 40;
        maximize gain: n[1] + n[2] + 3*n[3] + 5*n[4];
        s.t. wide: 1e15*n[1] - 1e15*n[2] + 3*n[3] + 7*n[4] = 100;
        s.t. other: 1e15*n[3] - 1e15*n[4] + 3*n[1] + 7*n[2] = 100;
    """
    answer = solve(mpreform, text, "--solver", each_solver)
    if answer["status"] == "optimal":
        assert answer["objective"] == 100
    else:
        assert answer["status"] in ("feasible", "unknown")
        assert re.search("constraint '(wide|other)' has terms that differ", answer["message"])


def test_an_optimum_of_a_quadratic_is_judged(mpreform, each_solver):
    """With no regularisation, HiGHS calls the origin optimal."""
    text = """
        var x >= -10, <= 10; var y >= 0, <= 10; var z >= -10, <= 10;
        minimize cost: x^2 + x*z + z^2 - 5*x + y - 4.5*z;
    """
    spoiler = ["solver:qp_regularization_value=0"] if each_solver == "highs" else []
    answer = solve(mpreform, text, "--solver", each_solver, "cvt:pre:all=0", *spoiler)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(-91 / 12, rel=2e-4))


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_an_integer_may_have_a_bound_beyond_32_bits(mpreform, each_solver, sense):
    text = f"""
        var n {{1..3}} integer >= 0, <= 3e9;
        {sense} total: 7*n[1] + 11*n[2] + 30*n[3];
        s.t. a: 5*n[1] + 8*n[2] + n[3] >= 23;
        s.t. b: 3*n[1] + 2*n[2] + n[3] >= 10;
    """
    least = min(
        7 * a + 11 * b + 30 * c
        for a, b, c in itertools.product(range(6), repeat=3)
        if 5 * a + 8 * b + c >= 23 and 3 * a + 2 * b + c >= 10
    )
    answer = solve(mpreform, text, "--solver", each_solver)
    optimum = least if sense == "minimize" else 48 * 3e9
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize(("ending", "switch"), [("lp", "--lp"), ("mps", "--freemps")])
def test_a_scaled_file_states_the_way_back(mpreform, need, ending, switch):
    text = """
        var start >= 1767225600, <= 1767312000; var dose >= 0; var lots integer >= 0;
        minimize cost: 2e-9*(start - 1767225600) + 3*dose + 4e-8*lots;
        s.t. ready: start >= 1767225700 - 10*lots;
        s.t. enough: dose >= 5e-9 + 1e-9*lots;
    """
    solve(mpreform, text, "--no-solve", "--write", f"plain.{ending}")
    assert "1767312000" in Path(f"plain.{ending}").read_text()
    solve(mpreform, text, "--no-solve", "--write", f"m.{ending}", "cvt:scale=1")
    pattern = r"In the model, (.+) is (\S+) \+ (\S+) times"
    found = re.findall(pattern, Path(f"m.{ending}").read_text())
    units = {name: (float(origin), float(scale)) for name, origin, scale in found}
    glpsol = need("glpsol", program=True)
    subprocess.run([glpsol, switch, f"m.{ending}", "-o", "out"], check=True, capture_output=True)

    def value(name, pattern):
        origin, scale = units[name]
        return origin + scale * float(re.search(pattern, Path("out").read_text())[1])

    assert value("the objective", r"Objective:.* = (\S+)") == pytest.approx(
        2.15e-7, rel=1e-5, abs=0
    )
    assert value("start", r"\d start +(\S+)") == pytest.approx(1767225700, abs=1e-3)
    assert value("dose", r"\d dose +(\S+)") == pytest.approx(5e-9, rel=1e-5, abs=0)


def test_an_nl_file_in_the_solves_units_has_the_way_back_in_suffixes(mpreform):
    text = "var x >= 1e9, <= 1e9 + 5; var y >= 0, <= 1e-7; maximize z: x + 1e7 * y;"
    solve(mpreform, text, "--no-solve", "--write", "scaled.nl", "cvt:scale=1")
    back = [f"{name}.unit_origin + {name}.unit_scale * {name}" for name in ("x", "y", "objective")]
    answer = mpreform.json("scaled.nl", *(f"--eval={way}" for way in back))
    values = [answer["eval"][way] for way in back]
    assert values == pytest.approx([1e9 + 5, 1e-7, 1e9 + 6], rel=1e-12, abs=0)


def test_long_tables_give_way_to_envelopes(mpreform):
    text = """
        var x {1..1000} integer >= 0, <= 100000;
        minimize cost: sum {i in 1..1000} sqrt(x[i]);
        s.t. need: sum {i in 1..1000} x[i] >= 1e6;
    """
    answer = solve(mpreform, text)
    assert answer["objective"] == pytest.approx(10 * 100000**0.5)
    refused = mpreform.json("m.mod", "--no-solve", status=1)
    assert "limit of 20000000 terms" in refused["message"]


CATALOGUES = {
    "capacitors": ["1e-9", "2.2e-9", "4.7e-9", "1e-3"],
    "diameters": ["0", "0.05", "0.1", "0.15"],
    "thirds": ["0.33333", "0.333333", "0.3334", "7.123456789"],
}


@pytest.mark.parametrize("catalogue", CATALOGUES)
@pytest.mark.parametrize("weight", ["1", "1e5"])
@pytest.mark.parametrize("test", ["a > {least}", "a != b", "a - b > 0 or b > {second}"])
def test_no_margin_hides_a_listed_value(mpreform, catalogue, weight, test):
    values = CATALOGUES[catalogue]
    test = test.format(least=values[0], second=values[1])
    scaled = re.sub(r"\b(a|b|\d[\d.e-]*)", rf"{weight} * \1", test)
    Path("m.mod").write_text(
        f"""set SIZES := {{{", ".join(values)}}}; var a in SIZES; var b in SIZES;
        minimize cost: 2 * a + 3 * b; s.t. apart: {scaled};"""
    )
    pairs = itertools.product(map(float, values), repeat=2)
    best = min(2 * a + 3 * b for a, b in pairs if eval(test, {"a": a, "b": b}))
    answer = mpreform.json("m.mod")
    assert answer["status"] == "optimal"
    assert answer["objective"] == pytest.approx(best, rel=1e-9, abs=0)


FINE_THRESHOLDS = {
    "window": ("maximize o: if x > 5 * u and x < 7 * u then 10 else 1;", 10),
    "band": (
        """s.t. band: x <= 2 * u or 4 * u <= x <= 10 * u; s.t. enough: x > 3 * u;
        minimize o: x / u;""",
        4,
    ),
    "is_used": (
        """var y >= 0; s.t. need: x + y >= 0.5;
        minimize o: x + 2 * y + (if x >= u then 5);""",
        1,
    ),
}


@pytest.mark.parametrize("name", FINE_THRESHOLDS)
@pytest.mark.parametrize("unit", [1e-6, 1e-9])
@pytest.mark.parametrize("most", [1, 1e6])
def test_a_bound_does_not_widen_the_margin_at_a_small_threshold(mpreform, name, unit, most):
    text, best = FINE_THRESHOLDS[name]
    answer = solve(mpreform, f"param u := {unit}; var x >= 0, <= {most}; {text}")
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(best, rel=1e-5))


@pytest.mark.parametrize("test", ["p >= 0.00001", "p <= 0.99999"])
def test_a_written_program_keeps_a_bound_just_beyond_a_threshold(mpreform, need, test):
    Path("m.mod").write_text(f"var p >= 0, <= 1; minimize fee: if {test} then 7 else 2;")
    mpreform("m.mod", "--no-solve", "--write", "m.lp")
    glpsol = need("glpsol", program=True)
    subprocess.run([glpsol, "--lp", "m.lp", "-o", "m.txt"], capture_output=True)
    assert re.search(r"Objective: .* = 2 ", Path("m.txt").read_text())


def test_a_bonus_above_a_large_threshold_is_taken(mpreform, each_solver):
    text = """var a >= 0; var b >= 0; s.t. budget: a + b <= 5.3e9;
        maximize gain: 0.1 * a + 0.09 * b + (if b > 1.9e9 then 2e7);"""
    answer = solve(mpreform, text, "--solver", each_solver)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(5.31e8))


def test_hours_that_are_billed_by_epoch_milliseconds_close_their_gap(mpreform):
    text = """var s integer >= 1797733800000, <= 1797738000000;
        var e integer >= 1797724800000, <= 1e13; s.t. run: e >= s + 15780000;
        minimize cost: 11 * (ceil(e / 3600000) - floor(s / 3600000))
            + 0.38 / 60000 * (s - 1797733800000);"""
    answer = solve(mpreform, text)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(55))


@pytest.mark.parametrize("most", ["", ", <= 60 * u"])
@pytest.mark.parametrize("unit", [1, 3.6e6])
def test_tiered_tariffs_cost_the_same_in_joules(mpreform, each_solver, unit, most):
    tiers = [(11, 23, (86, 134, 139)), (11, 18, (132, 80, 140)), (19, 23, (43, 56, 70))]

    def cost(amount, first, second, prices):
        parts = (min(amount, first), min(amount, second) - first, amount - second)
        return sum(price * max(part, 0) for price, part in zip(prices, parts, strict=True))

    terms = [
        f"""(if x[{i}] <= {a} * u then {p} * x[{i}] / u
        else if x[{i}] <= {b} * u then {p * a} + {q} * (x[{i}] / u - {a})
        else {p * a + q * (b - a)} + {r} * (x[{i}] / u - {b}))"""
        for i, (a, b, (p, q, r)) in enumerate(tiers)
    ]
    text = f"""param u := {unit}; var x {{0..2}} >= 0 {most};
        s.t. need: x[0] + x[1] + x[2] >= 30 * u; minimize cost: {" + ".join(terms)};"""
    splits = [(i, j, 30 - i - j) for i in range(31) for j in range(31 - i)]
    best = min(sum(cost(x, *tier) for x, tier in zip(xs, tiers, strict=True)) for xs in splits)
    answer = solve(mpreform, text, "--solver", each_solver)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(best))


def test_loads_in_bytes_are_whole_and_exact(mpreform, each_solver):
    text = """param size {i in 1..5} := 2^30 * (3 + 7 * i mod 12) + i;
        var server {1..5} integer >= 0, <= 2;
        var load {j in 0..2} integer >= 0, <= 2^30 * 15 * (j + 1);
        s.t. total {j in 0..2}: load[j] = sum {i in 1..5} (if server[i] = j then size[i]);
        minimize rent: sum {j in 0..2} (if load[j] > 0 then 2 + j * j);"""
    sizes = [2**30 * (3 + 7 * i % 12) + i for i in range(1, 6)]

    def loads(servers):
        return [sum(s for s, k in zip(sizes, servers, strict=True) if k == j) for j in range(3)]

    best = min(
        sum(2 + j * j for j in set(servers))
        for servers in itertools.product(range(3), repeat=5)
        if all(load <= 2**30 * 15 * (j + 1) for j, load in enumerate(loads(servers)))
    )
    answer = solve(mpreform, text, "--solver", each_solver)
    values = answer["values"]
    assert (answer["status"], answer["objective"]) == ("optimal", best)
    chosen = [values[f"server[{i}]"] for i in range(1, 6)]
    assert [values[f"load[{j}]"] for j in range(3)] == loads(chosen)


def test_a_small_cost_beside_huge_ones_still_runs_away(mpreform, each_solver):
    text = """var a >= -0.001; var b >= -1e-7; var c >= 0; var d;
        maximize gain: d - 4000 * a - 2e7 * c;"""
    assert solve(mpreform, text, "--solver", each_solver)["status"] == "unbounded"


def test_bounds_that_a_contradiction_drives_apart_set_no_units(mpreform, each_solver):
    """Propagation raises the lower bounds severalfold in each sweep, and never finds a conflict."""
    text = """var x >= 0; var y >= 0; var z >= 0; minimize cost: y + z;
        s.t. a: x >= 9 * y + 9 * z + 1; b: y >= 8 * x + 7 * z + 2; c: z >= 6 * x + 5 * y - 3;
        d: y - x >= 2;"""
    assert solve(mpreform, text, "--solver", each_solver)["status"] == "infeasible"


@pytest.mark.parametrize("left", ["0.1 + 0.2 - 0.3", "600.1 + 400.2 - 1000.3 + 2^-43", "2^-34"])
@pytest.mark.parametrize(
    ("model", "optimum"),
    [
        ("minimize o: x + y + 2 * z; s.t. k: x + y <= -left; d: x + z >= 10;", 20),
        ("minimize o: x + y + 2 * z; s.t. k: x + left <= 0; d: x + z >= 10; e: y + z >= 12;", 22),
        ("minimize o: 1 + b + x; s.t. k: x >= left; link: x <= 100 * b;", 1),
        ("minimize o: 1 + b + x; s.t. link: x <= 100 * b - left;", 1),
        ("minimize o: x + z; s.t. k: x = -left; d: z >= 3;", 3),
        ("var w >= 0, <= -left; minimize o: x + w; s.t. d: x + w >= 1;", 1),
        ("var w >= left, <= 50; minimize o: 1 + b + w; s.t. link: w <= 50 * b;", 1),
        ("minimize o: z; s.t. k: max(x, y) <= -left; d: x + y + z >= 10;", 10),
    ],
)
def test_what_cancellation_leaves_of_zero_is_zero(mpreform, left, model, optimum):
    head = f"param left := {left}; check: 0 < left and left < 1e-10;"
    answer = solve(mpreform, f"{head} var x >= 0; var y >= 0; var z >= 0; var b binary; {model}")
    assert answer["status"] == "optimal"
    assert answer["objective"] == pytest.approx(optimum)


@pytest.mark.parametrize("least", ["1.6e-19", "5e-14", "3 * 2^-30"])
def test_a_tiny_amount_that_is_meant_still_counts(mpreform, least):
    text = f"var x >= 0; var y >= 0; s.t. need: x + y >= {least}; most: x + y <= {least} / 2;"
    assert solve(mpreform, text)["status"] == "infeasible"


@pytest.mark.parametrize("kind", ["binary", ">= 0, <= 1"])
@pytest.mark.parametrize("rest", ["0", "(0.3 - 0.1 - 0.2) * 0.3048", "(0.1 + 0.2 - 0.3) / 3600"])
def test_supplies_that_just_meet_the_demand(mpreform, each_solver, kind, rest):
    """Each shipment is forced, up to rounding, and the second shop needs nothing."""
    supplies = [11.780539973128205, 11.330250335136409, 0.7792096917353866]
    text = f"""set I := 1..3; param supply {{I}}; var open {{I}} {kind}; var x {{I, 1..2}} >= 0;
        minimize cost: sum {{i in I}} (10 * open[i] + i * x[i, 1] + x[i, 2]);
        s.t. room {{i in I}}: x[i, 1] + x[i, 2] <= supply[i] * open[i];
        first: sum {{i in I}} x[i, 1] >= 23.89; second: sum {{i in I}} x[i, 2] = {rest};
        data; param supply := 1 {supplies[0]} 2 {supplies[1]} 3 {supplies[2]};"""
    answer = solve(mpreform, text, "--solver", each_solver)
    assert answer["status"] == "optimal"
    assert answer["objective"] == pytest.approx(30 + sum(i * s for i, s in enumerate(supplies, 1)))


@pytest.mark.parametrize(("density", "rich"), [(1, 0.5), (0.3048, 0.5), (1, 0.1 + 0.2)])
def test_a_content_at_its_limit_does_not_count(mpreform, each_solver, density, rich):
    """The content of a, 0.1 + 0.2, exceeds the limit of 0.3 by rounding alone."""
    text = f"""var a >= 0; var b >= 0; minimize cost: 2 * a + {1 if rich == 0.5 else 3} * b;
        s.t. total: a + b = 1000;
        sulphur: {(0.1 + 0.2 - 0.3) * density!r} * a + {(rich - 0.3) * density!r} * b <= 0;"""
    answer = solve(mpreform, text, "--solver", each_solver)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(2000))


def test_a_tiny_factor_that_is_meant_still_counts(mpreform, each_solver):
    text = """var bytes >= 0; var pebibytes >= 0; minimize bought: pebibytes;
        s.t. need: bytes >= 3 * 2^50; room: 2^-50 * bytes - pebibytes <= 0;"""
    assert solve(mpreform, text, "--solver", each_solver)["objective"] == pytest.approx(3)


@pytest.mark.parametrize(("guarded", "least"), [("x", 1e-12), ("x", 2**-40), ("x - y", 1e-12)])
def test_a_tiny_side_still_guards_a_pole(mpreform, guarded, least):
    text = f"""var x >= 0; var y >= 0, <= 0; minimize o: log({guarded});
        s.t. guard: {guarded} >= {least!r}; most: x + y <= 100;"""
    answer = solve(mpreform, text)
    assert answer["status"] == "optimal"
    assert answer["objective"] == pytest.approx(math.log(least), rel=1e-3)
