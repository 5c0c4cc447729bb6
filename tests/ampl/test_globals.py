"""The global constraints in AMPL text, against enumeration in Python."""

import itertools
import random

import pytest

COSTS = (3, -2, 5, -4)
HEAD = f"""
var x {{1..4}} integer >= 0, <= 4;
param c {{i in 1..4}} := element(i, 1, {", ".join(map(str, COSTS))});
param d {{i in 1..4}} := 1 + i mod 2;
set ROWS := {{(1, 2, 3, 4), (4, 4, 0, 1), (2, 0, 3, 3)}};
set STEPS := {{(1, 1, 1), (1, 2, 2), (2, 3, 1), (2, 4, 2)}};
minimize cost: sum {{i in 1..4}} c[i] * x[i] + 3 * abs(x[2] - x[4]);
"""
ALL = "{i in 1..4} x[i]"
D = (2, 1, 2, 1)


def load(x, t, demands):
    return sum(r for s, d, r in zip(x, D, demands, strict=True) if s <= t < s + d)


def cycle_from(x, node, first):
    seen = []
    while node not in seen and 0 <= node - first < len(x):
        seen.append(node)
        node = x[node - first]
    return seen if seen[:1] == [node] else []


def is_subcircuit(x):
    members = [i for i in range(4) if x[i] != i]
    return not members or sorted(cycle_from(x, members[0], 0)) == members


def ends_in_state_2(x):
    state = 1
    for symbol in x:
        state = {(1, 1): 1, (1, 2): 2, (2, 3): 1, (2, 4): 2}.get((state, symbol))
    return state == 2


CASES = {
    f"cumulative({ALL}, {{i in 1..4}} d[i], (2, 1, 2, 3), 3)": lambda x: all(
        load(x, t, (2, 1, 2, 3)) <= 3 for t in range(5)
    ),
    f"no_overlap({ALL}, {{i in 1..4}} d[i], (1, 1, x[1] > 0, 1))": lambda x: all(
        load(x, t, (1, 1, x[0] > 0, 1)) <= 1 for t in range(5)
    ),
    "no_overlap_2d((x[1], x[3]), (x[2], x[4]), (2, 3), (1, 2))": lambda x: (
        not (-3 < x[2] - x[0] < 2 and -2 < x[3] - x[1] < 1)
    ),
    "bin_packing((x[1], x[2]), (1, 3), (x[3], x[4]))": lambda x: (
        x in ((1, 1, 4, 0), (1, 2, 1, 3), (2, 1, 3, 1), (2, 2, 0, 4))
    ),
    f"circuit({ALL})": lambda x: len(cycle_from(x, 1, 1)) == 4,
    f"subcircuit({ALL}, 0)": is_subcircuit,
    "inverse((x[1], x[2]), (x[3], x[4]), 1, 3)": lambda x: x in ((3, 4, 1, 2), (4, 3, 2, 1)),
    f"table({ALL}, ROWS)": lambda x: x in ((1, 2, 3, 4), (4, 4, 0, 1), (2, 0, 3, 3)),
    "table((x[1], x[2]), {i in 1..3} (i, 4 - i))": lambda x: 1 <= x[0] == 4 - x[1] <= 3,
    f"regular({ALL}, STEPS, 1, {{2}})": ends_in_state_2,
    "global_cardinality({i in 1..3} x[i], 2..3, (x[4], 1))": lambda x: (
        (x[:3].count(2), x[:3].count(3)) == (x[3], 1)
    ),
    f"global_cardinality({ALL}, (1, 2), (3, 1), 1)": lambda x: sorted(x) == [1, 1, 1, 2],
    "lex_le((x[4], x[2]), (x[1], x[3]))": lambda x: (x[3], x[1]) <= (x[0], x[2]),
    "lex_lt((x[2], x[3]), (x[4], x[1]))": lambda x: (x[1], x[2]) < (x[3], x[0]),
}


@pytest.mark.parametrize("text", CASES, ids=lambda text: text.split("(")[0])
def test_the_optimum_is_that_of_enumeration_and_the_constraint_is_true_there(ampl, text):
    best = min(
        sum(c * v for c, v in zip(COSTS, x, strict=True)) + 3 * abs(x[1] - x[3])
        for x in itertools.product(range(5), repeat=4)
        if CASES[text](x)
    )
    script = f"s.t. it: {text}; solve; print {text}; let {{i in 1..4}} x[i] := 4; print {text};"
    answer = ampl.solve(HEAD + script)
    assert answer["objective"] == pytest.approx(best)
    assert answer["output"].split()[-2:] == ["1", str(int(CASES[text]((4, 4, 4, 4))))]


def test_a_model_may_declare_their_names(ampl):
    text = """param circuit := 1; var table >= 0, <= 3; var regular {1..2} binary;
        maximize cumulative: table + sum {inverse in 1..2} inverse * regular[inverse];
        s.t. lex_le: exactly circuit (table >= 1, regular[2] = 1);"""
    assert ampl.optimum(text) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"no_overlap({ALL}, (1, 2))", "no_overlap has 4 starts but 2 durations"),
        (f"cumulative({ALL}, {ALL}, {ALL}, (1, 2))", "capacity of cumulative must be one value"),
        (f"cumulative({ALL}, {ALL}, {ALL}, Infinity)", "capacity of cumulative must be finite"),
        (f"circuit({ALL}, 0.5)", "first node of circuit must be whole"),
        (f"table({ALL}, STEPS)", "rows of table must have 4 component(s)"),
        (f"table({ALL}, {ALL})", "rows of table cannot depend on variables"),
        ("table((), (1))", "table needs at least one item"),
        (f"regular({ALL}, ((1, 1, 1), (1, 1, 2)), 1, 2)", "two transitions from the state 1 by 1"),
        (f"regular({ALL}, STEPS, 0, 2)", "the start is not one of the states"),
        ("regular((1, 2), STEPS, 0, 2)", "the start is not one of the states"),
        (f"regular({ALL}, (1e6, 0, 1, 1, 1e6, 1), 1, 2)", "limit of 2^26"),
        (f"lex_le({ALL})", "lex_le takes at least 2 argument(s)"),
    ],
)
def test_a_fault_is_named_with_its_place(ampl, text, message):
    error = ampl.error(f"{HEAD}s.t. it: {text};")
    assert message in error
    assert "m.mod" in error


def test_an_nl_file_refuses_one_by_name(ampl):
    error = ampl.error(f"{HEAD}s.t. it: circuit({ALL}); write gm;", "--allow-write", ".")
    assert "no operator for 'circuit'" in error


def test_a_branch_that_holds_only_at_the_end_of_its_range_is_kept(ampl):
    """The flat box fits above the first only at y = -2 and n = 2, where rounding decides a tie."""
    text = """param u := 5.36870912; var y >= -2, <= 0; var n integer >= 0, <= 2; var h binary;
        s.t. apart: no_overlap_2d((0, 0), (u * y, u * abs(n - 1) - 2 * u), (1, 1), (u, u * h));
        maximize goal: 5 * n - 6 * y;"""
    assert ampl.optimum(text) == 22


def listed(items):
    return f"({', '.join(map(str, items))})"


def shortest_makespan(durations, resources, precedences):
    """Some order, with each task as early as those before it allow, gives an optimal schedule."""
    best = sum(durations)
    for order in itertools.permutations(range(len(durations))):
        if any(order.index(i) > order.index(j) for i, j in precedences):
            continue
        ends, free = {}, [[capacity] * 2 * sum(durations) for _, capacity in resources]
        for j in order:
            start = max((ends[i] for i, k in precedences if k == j), default=0)
            uses = [(demands[j], left) for (demands, _), left in zip(resources, free, strict=True)]
            while any(min(left[start : start + durations[j]]) < r for r, left in uses):
                start += 1
            ends[j] = start + durations[j]
            for (r, left), t in itertools.product(uses, range(start, ends[j])):
                left[t] -= r
        best = min(best, max(ends.values()))
    return best


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["times", "covers", "starts", "flow"])
def test_a_project_has_one_makespan_under_each_formulation(ampl, rule, seed):
    """Task 0 uses no resource, so that some orders follow only through it. Odd seeds let the
    durations grow, which cannot help, and hides them in the precedences."""
    draw = random.Random(seed)
    durations = [draw.randint(1, 3) for _ in range(7)]
    resources = [([0] + [draw.randint(1, 4) for _ in range(6)], draw.randint(5, 7)) for _ in "ab"]
    precedences = [(1, 0), (0, 2), draw.choice([(3, 4), (2, 5), (6, 1)])]
    d = [f"({days} + more[{j}])" if seed % 2 else days for j, days in enumerate(durations)]
    rows = [f"s[{i}] + {d[i]} <= s[{j}]" for i, j in precedences]
    rows += [f"s[{j}] + {d[j]} <= end" for j in range(7)]
    rows += [f"cumulative({{j in 0..6}} s[j], {listed(d)}, {listed(r)}, {c})" for r, c in resources]
    text = "var s {0..6} integer >= 0, <= 14; var more {0..6} binary; var end; minimize z: end;"
    text += "".join(f"s.t. c{i}: {row};" for i, row in enumerate(rows))
    best = shortest_makespan(durations, resources, precedences)
    assert ampl.optimum(text, f"cvt:rules:prefer=cumulative-{rule}") == best


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["circuit", "subcircuit"])
def test_a_tour_of_seven_nodes_is_the_cheapest_cycle(ampl, name, seed):
    """Arcs within the two halves gain, so that two cycles would be cheaper than one."""
    draw = random.Random(seed)
    cost = [[draw.randint(1, 9) - 12 * ((i < 3) == (j < 3)) * (i != j) for j in range(7)]
            for i in range(7)]  # fmt: skip
    sizes = [7] if name == "circuit" else [0, *range(2, 8)]
    best = min(
        sum(cost[i][j] - cost[i][i] for i, j in zip(cycle, cycle[1:] + cycle[:1], strict=True))
        for size in sizes
        for cycle in itertools.permutations(range(7), size)
    ) + sum(cost[i][i] for i in range(7))
    arcs = " + ".join(f"element(x[{i}], 0, {listed(cost[i])})" for i in range(7))
    text = f"var x {{0..6}} integer; minimize z: {arcs}; s.t. c: {name}({{i in 0..6}} x[i], 0);"
    assert ampl.optimum(text) == best
