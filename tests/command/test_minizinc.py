"""The solver library and the configuration, through MiniZinc, against Gecode."""

import itertools
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import Command
from flatzinc import answer_of

CONFIGURATION = Path(Command.path).with_name("mpreform.msc")
LIBRARY = CONFIGURATION.parent / "minizinc" / "mpreform"

# Every case is a condition on these four integers.
PRELUDE = """
var 0..3: a; var 0..3: b; var 0..3: c; var 0..3: d;
array[int] of var int: x = [a, b, c];
array[int] of var int: x0 = array1d(0..3, [a, b, c, d]);
function var opt int: maybe(var int: v) = if v = 0 then <> else v endif;
function var set of int: bits(var int: v) = [{}, {1}, {2}, {1, 2}][v + 1];
array[int] of var bool: nodes = [a > 1, true, b > 1, c > 1];
array[int] of var bool: edges = [a mod 2 = 1, b mod 2 = 1, c mod 2 = 1, d mod 2 = 1, d > 1];
array[int] of int: tails = [2, 1, 3, 4, 2];
array[int] of int: heads = [1, 3, 4, 3, 4];
array[int, int] of int: moves = [|2, 1, 0|2, 0, 1|];
array[int] of int: levels = [1, 2, 2, 3];
array[int] of int: sources = [1, 1, 2, 3, 4];
array[int] of int: targets = [2, 3, 4, 4, 0];
"""

# The file to include, and the condition.
REIFIABLE = [
    ("all_different", "all_different(x0)"),
    ("alldifferent_except_0", "alldifferent_except_0(x0)"),
    ("alldifferent_except", "alldifferent_except([a * b * 9, b * c * 9, c * d], {0, 9})"),
    ("all_equal", "all_equal(x)"),
    ("count", "count(x, d) = 2 /\\ count_leq(x0, 1, 1)"),
    ("among", "among(d, x, {0, 2})"),
    ("nvalue", "nvalue(d, x) \\/ nvalue(2, [a * b * 9, b * c * 9, c * d * 9])"),
    ("global_cardinality", "global_cardinality([a, b, 1], [1, 3], [c, d])"),
    ("global_cardinality_closed", "global_cardinality_closed([a, b, 1], [1, 3], [c, d])"),
    ("global_cardinality", "global_cardinality(x0, [1, 3], [0, 1], [1, 2])"),
    ("global_cardinality_closed", "global_cardinality_closed(x0, [1, 3], [0, 1], [2, 3])"),
    ("bin_packing", "bin_packing(4, [a, b, c, d], [3, 2, 2, 1])"),
    ("bin_packing_capa", "bin_packing_capa(array1d(0..2, [3, 2, 4]), x, [3, 2, 1])"),
    ("bin_packing_load", "bin_packing_load(array1d(2..3, [c, d]), [a, b], [2, 1])"),
    ("all_disjoint", "all_disjoint([bits(a), bits(b), bits(c)])"),
    ("partition_set", "partition_set([bits(a), bits(b), bits(c)], 1..2)"),
    ("cumulative", "cumulative([a, b, 1], [2, c, 2], [1, 2, 1], d)"),
    ("cumulative_opt", "cumulative([maybe(a), maybe(b), 1], [2, c, 2], [1, 2, 1], d)"),
    ("disjunctive", "disjunctive([a, b, 1], [c - 1, d, 2])"),
    ("disjunctive_strict", "disjunctive_strict([a, b, 1], [c - 1, d, 2])"),
    ("disjunctive_opt", "disjunctive([maybe(a), maybe(b), 1], [c, d, 2])"),
    ("disjunctive_strict_opt", "disjunctive_strict([maybe(a), maybe(b), 1], [c, d, 2])"),
    ("diffn", "diffn([a, 1], [b, 1], [c, 2], [d, 2])"),
    ("diffn_nonstrict", "diffn_nonstrict([a, 1], [b, 1], [c, 2], [d, 2])"),
    ("diffn_nonstrict", "diffn_nonstrict([a, 1], [b, 0], [c - 1, 2], [d - 2, 2])"),
    ("alternative", "alternative(maybe(a), d, [maybe(b), maybe(c)], [1, 1])"),
    ("circuit", "circuit(x0)"),
    ("subcircuit", "subcircuit(x0)"),
    ("inverse", "inverse(array1d(0..1, [a, b]), array1d(2..3, [c, d]))"),
    ("inverse_in_range", "inverse_in_range([a, b], array1d(2..3, [c, d]))"),
    ("lex_less", "lex_less([a, b], [c, d, 0]) xor lex_less([a > 1, d > 1], [b > 1, c > 1])"),
    ("lex_lesseq", "lex_lesseq([a, b, 0], [c, d]) xor lex_lesseq([a > 1, d > 1], [b > 1, c > 1])"),
    ("lex_less", "lex_less([a + 0.5, b + 0.5], [c + 0.5, d + 0.5])"),
    ("lex_lesseq", "lex_lesseq([a + 0.5, b + 0.5], [c + 0.5, d + 0.5])"),
    ("value_precede", "value_precede(2, 1, [a, b] ++ [0 | i in 1..40] ++ [c, d])"),
    ("value_precede_chain", "value_precede_chain([2, 0, 3], x0)"),
    ("seq_precede_chain", "seq_precede_chain(x0)"),
    ("sort", "sort([a, b, 2], [c, 2, d])"),
    ("sort", "sort([a * a * 9, b * b * 9], [c * c * 9, d * d * 9])"),
    ("table", "table(x, [|1, 2, 3|0, 2, 2|3, 0, 7|])"),
    ("table", "table([a > 1, b > c], [|true, false|false, false|])"),
    ("regular", "regular(x, 2, 3, moves, 1, {2})"),
    ("regular", "regular(x, 2, 0..2, array2d(1..2, 0..2, moves), 1, {2})"),
    ("sliding_sum", "sliding_sum(2, 3, 2, x0)"),
    ("arg_max", "d = arg_max(array1d(0..2, x)) \\/ d = arg_max([a > 1, b > 1, c > 1])"),
    ("globals", "d = arg_min(array1d(0..2, x)) \\/ d = arg_min([a > 1, b > 1, c > 1])"),
    ("piecewise_linear", "piecewise_linear(a + b, c, [1.0, 3.0, 5.0], [0.0, 2.0, 0.0])"),
    ("piecewise_linear", "piecewise_linear(a, c, [0.0, 2.0, 2.0, 3.0], [2.0, 0.0, 2.0, 3.0])"),
    ("count", "d = if a > 1 then b elseif b > 1 then c else 3 div a endif"),
    ("count", "d = if a > 1 then 1 elseif b > 1 then 2 else 0 endif"),
    ("count", "d > if a > 1 then b * 0.5 else 1.5 endif + if c > 1 then 0.25 else 1.25 endif"),
    ("count", "(d > 1) = if a > 1 then b > c elseif b > 1 then c > 2 else true endif"),
    ("count", "x[d] > 1 \\/ array2d(1..2, 1..2, x0)[a, b] = 2"),
    ("count", "pow(a - 1, 3) + max(x) * min(x) = d \\/ max(bits(a)) = b"),
]
ROOT_ONLY = [
    ("regular_nfa", "regular_nfa(x, 2, 3, [|{1, 2}, {}, {2}|{}, {1}, {2}|], 1, {2})"),
    ("cost_regular", "cost_regular(x, 2, 3, moves, 1, {2}, [|1, 0, 9|-1, 9, 2|], d)"),
    ("mdd", "mdd(x, 4, levels, 5, sources, [{0, 1}, {3}, {2}, {1, 2}, {0, 3}], targets)"),
    ("mdd_nondet", "mdd_nondet(x, 4, levels, 5, sources, [{0, 1}, {1}, {2}, {1}, {0}], targets)"),
    (
        "cost_mdd",
        "cost_mdd(x, 4, levels, 5, sources, [{0, 1}, {3}, {2}, {1, 2}, {0}], [1, 0, 1, 3, 0],"
        " targets, d)",
    ),
    ("reachable", "dreachable(4, 5, tails, heads, 2, nodes, edges)"),
    ("connected", "connected(tails, heads, nodes, edges)"),
    ("tree", "let { var 1..4: r } in tree(4, 5, tails, heads, r, nodes, edges)"),
    ("tree", "dtree(tails, heads, 2, nodes, edges)"),
    ("path", "let { var 1..4: t } in dpath(4, 5, tails, heads, 2, t, nodes, edges)"),
    ("path", "let { var 1..4: s } in path(tails, heads, s, 3, nodes, edges)"),
]


@pytest.fixture
def minizinc(mpreform, need):
    program = need("minizinc", program=True)

    def run(model, *switches, solver=CONFIGURATION):
        Path("model.mzn").write_text(model)
        command = [program, "--solver", solver, *switches, "model.mzn"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def model_of(cases, items):
    return "".join(f'include "{file}.mzn";\n' for file in {file for file, _ in cases}) + items


def points_of(minizinc, case, *switches, **options):
    model = model_of([case], f"{PRELUDE}constraint {case[1]};")
    solutions, status = answer_of(minizinc(model, "-a", *switches, **options))
    assert status == "=========="
    return {tuple(solution[name] for name in "abcd") for solution in solutions}


def gecode_points(minizinc, case):
    """By the standard library's decomposition. Gecode takes < between floats for <=."""
    whole = (case[0], case[1].replace(" + 0.5", ""))
    points = points_of(minizinc, whole, "-G", "std", solver="gecode")
    assert len(points) < 4**4
    return points


def test_each_reified_global_is_true_where_gecode_accepts_it(minizinc, mpreform):
    conditions = ", ".join(condition for _, condition in REIFIABLE)
    items = f"array[1..{len(REIFIABLE)}] of var bool: truth; constraint truth = [{conditions}];"
    minizinc(model_of(REIFIABLE, PRELUDE + items), "-c")
    flat = Path("model.fzn").read_text()
    found = {case: set() for case in REIFIABLE}
    for point in itertools.product(range(4), repeat=4):
        fixed = flat
        for name, value in zip("abcd", point, strict=True):
            fixed = fixed.replace(f"var 0..3: {name}:", f"var {value}..{value}: {name}:")
        Path("point.fzn").write_text(fixed)
        [solution], _ = answer_of(mpreform("point.fzn").stdout)
        for case in itertools.compress(REIFIABLE, solution["truth"]):
            found[case].add(point)
    assert {
        case[1]: sorted(differing)[:4]
        for case in REIFIABLE
        if (differing := found[case] ^ gecode_points(minizinc, case))
    } == {}


@pytest.mark.parametrize(
    "case",
    ROOT_ONLY + (REIFIABLE if os.environ.get("MPREFORM_TEST_ALL") == "1" else []),
    ids=lambda case: case[0],
)
def test_a_required_global_has_the_solutions_that_gecode_finds(minizinc, case):
    assert points_of(minizinc, case) == gecode_points(minizinc, case)


def test_every_file_of_the_library_replaces_a_standard_one(minizinc, need):
    listing = subprocess.check_output([need("minizinc", program=True), "--config-dirs"], text=True)
    standard = Path(re.search(r'"mznStdlibDir" *: *"(.*?)"', listing)[1]) / "std"
    own = [path.name for path in LIBRARY.iterdir() if re.fullmatch(r"fzn_.*(?<!_reif)", path.stem)]
    assert len(own) > 50
    assert [name for name in own if not (standard / name).exists()] == []


def test_minizinc_passes_each_flag(minizinc, each_solver):
    model = r"""include "globals.mzn";
        array[1..4] of var 1..4: next; constraint circuit(next);
        var int: cost = sum(i in 1..4)((3 * i + 5 * next[i] * i) mod 7);
        solve minimize cost; output ["cost = \(cost);\n"];"""
    tours = [(0, *order) for order in itertools.permutations([1, 2, 3])]
    best = min(
        sum((tour[k - 1] + 1) * (3 + 5 * (tour[k] + 1)) % 7 for k in range(4)) for tour in tours
    )
    flags = ["-a", "-f", "-s", "-p", "1", "-r", "7", "-t", "60000", "--set", "mip:gapabs=0.25"]
    output = minizinc(model, *flags, "--backend", each_solver)
    solutions, status = answer_of(output)
    assert (solutions[-1], status) == ({"cost": best}, "==========")
    assert f"%%%mzn-stat: objective={best}\n" in output
