"""The command on FlatZinc files: what it prints, what it recovers, and what it refuses."""

from pathlib import Path

import pytest
from flatzinc import answer_of


@pytest.fixture
def run(mpreform):
    def on_text(text, *switches, **options):
        Path("model.fzn").write_bytes(text if isinstance(text, bytes) else text.encode())
        return mpreform("model.fzn", *switches, **options)

    return on_text


EVERY_KIND = """% A comment; with "quotes
predicate mine(array [int] of var int: x, set of int: s);
int: two = 0x2; set of int: odd = {1, 3}; array [1..2] of float: weights = [1e0, -0o1];
var 1..3: x :: output_var :: mzn_path("a;b)\\"");
var bool: b :: output_var = true;
var float: f :: output_var;
var set of 1..3: s :: output_var;
var 0..9: alias :: output_var = x;
array [1..2] of var 0..1: old;
array [1..4] of var int: grid :: output_array([0..1, -1..0]) = [x, 7, old[1], two];
array [1..0] of var int: none :: output_array([1..0]) = [];
array [1..2] of var set of int: sets :: output_array([1..2]) = [{}, 2..3];
constraint set_eq(s, odd) :: domain;
constraint set_in(x, s);
constraint int_lt(old[2], old[1]);
constraint float_lin_eq(weights, [f, 1.0], 2.0);
solve :: seq_search([int_search([x], input_order, indomain_min), warm_start([x], [1])]) maximize x;
"""
ITS_ANSWER = """x = 3;
b = true;
f = 3.0;
s = {1, 3};
alias = 3;
grid = array2d(0..1, -1..0, [3, 7, 1, 2]);
none = array1d(1..0, []);
sets = array1d(1..2, [{}, {2, 3}]);
----------
==========
"""


@pytest.mark.parametrize(
    "saved",
    [
        EVERY_KIND,
        "\ufeff" + EVERY_KIND.replace("\n", "\r\n"),
        EVERY_KIND.replace(", ", ",\n\t").rstrip(),
    ],
)
def test_each_kind_of_item_and_output(run, saved):
    assert run(saved).stdout == ITS_ANSWER


THREE = "var 1..3: x :: output_var; var 1..2: hidden;"


@pytest.mark.parametrize(
    ("text", "switches", "count", "status"),
    [
        (f"{THREE} solve satisfy;", [], 1, ""),
        (f"{THREE} solve satisfy;", ["-i"], 1, ""),
        (f"{THREE} solve satisfy;", ["-a"], 3, "=========="),
        (f"{THREE} solve satisfy;", ["-n", "2"], 2, ""),
        (f"{THREE} solve satisfy;", ["-n", "4"], 3, "=========="),
        (f"{THREE} var 0.0..1.0: f :: output_var; solve satisfy;", ["-a"], 3, ""),
        (
            "var -1..2: n; var 0..2: e = n; var int: x :: output_var;"
            "constraint int_pow(3, e, x); solve satisfy;",
            ["-a"],
            3,
            "==========",
        ),
        (f"{THREE} solve minimize 4;", [], 1, "=========="),
        (f"{THREE} constraint int_lt(x, 1); solve satisfy;", ["-a"], 0, "=====UNSATISFIABLE====="),
        ("var {}: x; solve satisfy;", [], 0, "=====UNSATISFIABLE====="),
        ("var 1..3: x = 4; solve satisfy;", [], 0, "=====UNSATISFIABLE====="),
        ("var 0..infinity: x; solve maximize x;", [], 0, "=====UNBOUNDED====="),
        (f"{THREE} solve minimize x;", ["lim:time=0"], 0, "=====UNKNOWN====="),
    ],
)
def test_the_status_line(run, text, switches, count, status):
    solutions, printed = answer_of(run(text, *switches).stdout)
    assert (len({solution["x"] for solution in solutions}), printed) == (count, status)
    assert len(solutions) == count


def knapsack(offset):
    """The best choice is worth 309."""
    names = [f"x{i}" for i in range(10)]
    return "".join(f"var 0..1: {name};" for name in names) + (
        f"array [1..10] of var int: x = [{', '.join(names)}]; var int: worth :: output_var;"
        "constraint int_lin_le([23, 31, 29, 44, 53, 38, 63, 85, 89, 82], x, 165);"
        "constraint int_lin_eq([-92, -57, -49, -68, -60, -43, -67, -84, -87, -72, 1],"
        f" [{', '.join(names)}, worth], {offset}); solve maximize worth;"
    )


def test_solutions_improve_up_to_an_optimum_that_leaves_no_gap(run, each_solver):
    solutions, status = answer_of(run(knapsack(10**9), "-i", "-b", each_solver).stdout)
    worths = [solution["worth"] - 10**9 for solution in solutions]
    assert (worths, worths[-1], status) == (sorted(set(worths)), 309, "==========")


def test_a_printed_condition_agrees_with_the_printed_floats(run):
    text = """var 5e-7..1.0: x :: output_var; var bool: small :: output_var;
        constraint float_le_reif(x, 1e-8, small); solve minimize x;"""
    assert answer_of(run(text, "-r", "-123456789012").stdout)[0] == [{"x": 5e-7, "small": False}]


def test_a_warm_start_is_the_first_solution(run):
    text = """var 1..9: x :: output_var; var set of 1..3: s :: output_var;
        solve :: warm_start_array([warm_start([x], [6]), warm_start([s], [{2}])]) maximize x;"""
    assert answer_of(run(text, "-i").stdout)[0][0] == {"x": 6, "s": {2}}


def test_json_replaces_the_answer_of_a_flatzinc_solver(mpreform):
    Path("model.fzn").write_text(knapsack(5))
    assert mpreform.json("model.fzn")["objective"] == 314


DISTANCE = """var -5..5: x; var -5..5: y; var {}..10: d :: output_var; var -10..10: t;
    constraint int_abs(t, d); constraint int_lin_eq([1, -1, -1], [x, y, t], 0); solve minimize d;"""


@pytest.mark.parametrize(("least", "needs_binary"), [(0, False), (3, True)])
def test_a_domain_costs_a_direction_only_if_it_binds(run, mpreform, least, needs_binary):
    assert answer_of(run(DISTANCE.format(least)).stdout)[0] == [{"d": least}]
    run(DISTANCE.format(least), "--no-solve", "--write", "model.lp")
    assert ("binar" in Path("model.lp").read_text().lower()) == needs_binary


def test_an_index_that_may_be_out_of_range_needs_no_variable(run):
    text = """var 0..3: i; var 1..3: safe; var 4..9: item :: output_var;
        var bool: inside; var bool: same; var bool: first;
        constraint set_in_reif(i, 1..3, inside); constraint int_eq_reif(safe, i, same);
        constraint int_eq_reif(safe, 1, first); constraint bool_clause([same], [inside]);
        constraint array_bool_or([inside, first], true);
        constraint array_int_element(safe, [6, 9, 4], item); solve minimize item;"""
    output = run(text, "-s").stdout
    assert answer_of(output)[0] == [{"item": 4}]
    assert "%%%mzn-stat: variables=1\n" in output


def test_a_long_chain_of_definitions_in_reverse_order(run):
    length = 30000
    lines = [f"var int: x{i};" for i in range(length, 0, -1)] + ["var 0..1: x0;"]
    lines += [f"constraint int_plus(x{i}, 1, x{i + 1});" for i in range(length)]
    lines.append(f"var int: last :: output_var = x{length}; solve maximize last;")
    assert answer_of(run("\n".join(lines)).stdout)[0] == [{"last": length + 1}]


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("constraint geost(x);", "the predicate 'geost' is not supported"),
        ("constraint int_le(x);", "'int_le' takes 2 arguments, not 1"),
        ("constraint int_le(x, 1.5);", "argument 2 of 'int_le' must be of the type var int"),
        ("constraint int_lin_le([x], [x], 1);", "must be of the type array of int"),
        ("constraint int_lin_le([1, 2], [x], 1);", "argument 2 of 'int_lin_le' needs 2 items"),
        ("constraint int_le(x, y);", "'y' has not been declared"),
        ("constraint int_le(x, 9007199254740993);", "limit of 2^53"),
        ("constraint fzn_table_int([x, x], [1, 2, 3]);", "whole rows"),
        ("constraint fzn_regular([x], 2, 2, [1], 1, {1});", "a transition for each"),
        ("constraint fzn_regular([x], 1, 1, [5], 1, {1});", "state"),
        ("constraint int_le(x, 1) :: note(1;", "expected the end of the annotation"),
        ('constraint int_le(x, 1) :: note("a);', 'the quote " is not closed'),
        ("var bool: x;", "'x' is declared twice"),
        ("var bool: b = x;", "the value of 'b' is not of its type"),
        ("array [1..2] of int: a = [1];", "the value of 'a' is not of its size"),
        ("array [0..1] of int: a = [1, 2];", "must be 1..n"),
        ("array [1..1] of int: a = [1]; int: b = a[2];", "must be from 1 to 1"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "output_array needs"),
        ("var set of int: s;", "the set 's' needs a finite set"),
        ("var set of 1..1000000000: s;", "passes the limit of 20000000"),
        ('include "globals.mzn";', "expected a FlatZinc type"),
        ("var bool: \u00e9;", "the byte 0xC3"),
        ("solve satisfy; solve satisfy;", "expected the end of the file"),
    ],
)
def test_bad_input_is_refused_with_its_line(run, item, cause):
    done = run(f"var 1..3: x;\n{item}\nsolve satisfy;\n", status=1)
    assert done.stdout == ""
    assert done.stderr.startswith("mpreform: model.fzn:2: ")
    assert cause in done.stderr


@pytest.mark.parametrize("text", ["", "var 1..3: x;\n", "var 1..3: x;\nsolve minimize x"])
def test_a_file_that_is_cut_short_is_refused(run, text):
    assert "but the file ends" in run(text, status=1).stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["model.mzn"], "minizinc --solver mpreform"),
        (["model.fzn", "-t", "soon"], "-t takes a whole number"),
        (["model.fzn", "model.dat"], "is a whole model"),
    ],
)
def test_misuse(mpreform, words, cause):
    assert cause in mpreform(*words, status=2).stderr


def test_an_integer_that_was_rounded_is_not_printed(run):
    model = "var 1..9007199254740995: x :: output_var; solve {} x;"
    assert run(model.format("minimize")).stdout.startswith("x = 1;")
    done = run(model.format("maximize"), status=1)
    assert (done.stdout, "limit of 2^53" in done.stderr) == ("", True)
