"""Each predicate, and random webs of definitions, against enumeration."""

import itertools
import math
import os
import random
from pathlib import Path

import pytest
from flatzinc import PREDICATES, answer_of, holds, literal

SEEDS = int(os.environ.get("MPREFORM_FLATZINC_SEEDS", "200"))


def subsets(members):
    return [
        frozenset(chosen)
        for size in range(len(members) + 1)
        for chosen in itertools.combinations(members, size)
    ]


class Program:
    """A variable is its name, and `domains` lists the values of each."""

    def __init__(self):
        self.domains, self.declarations, self.constraints = {}, [], []

    def variable(self, kind, members=()):
        name = f"{kind}{len(self.domains)}"
        self.domains[name] = {"b": [False, True], "i": members, "s": subsets(members)}[kind]
        shown = literal(frozenset(members))
        declared = {"b": "bool", "i": shown, "s": f"set of {shown}"}[kind]
        self.declarations.append(f"var {declared}: {name} :: output_var;")
        return name

    def add(self, name, arguments, annotation=""):
        self.constraints.append((name, arguments, annotation))

    def text(self, goal="satisfy"):
        constraints = [
            f"constraint {name}({literal(arguments)[1:-1]}){annotation};"
            for name, arguments, annotation in self.constraints
        ]
        return "\n".join([*self.declarations, *constraints, f"solve {goal};"])

    def accepts(self, point):
        def value(item):
            return list(map(value, item)) if isinstance(item, list) else point.get(item, item)

        return all(holds(name, value(arguments)) for name, arguments, _ in self.constraints)

    def points(self):
        for values in itertools.product(*self.domains.values()):
            yield dict(zip(self.domains, values, strict=True))


def arguments_for(kinds, atom, constant):
    arrays = {"K": lambda: [constant(), constant()], "C": lambda: [atom("b"), True]}
    return [
        atom(kind)
        if kind.islower()
        else arrays.get(kind, lambda kind=kind: [atom(kind.lower()), atom(kind.lower())])()
        for kind in kinds
    ]


def solve(mpreform, text, *switches):
    Path("model.fzn").write_text(text)
    return answer_of(mpreform("model.fzn", *switches, timeout=60).stdout)


@pytest.mark.parametrize("name", PREDICATES)
def test_a_reified_predicate_is_true_at_the_right_points(mpreform, name):
    kinds, meaning = PREDICATES[name]
    dice = random.Random(name)
    values = {"b": [False, True], "i": range(-2, 4), "s": subsets([1, 2, 5])}
    drawn = [
        arguments_for(kinds, lambda kind: dice.choice(values[kind]), lambda: dice.randint(-2, 2))
        for _ in range(1500)
    ]
    true = [arguments for arguments in drawn if meaning(*arguments)][:60]
    false = [arguments for arguments in drawn if not meaning(*arguments)][:60]
    assert true and false
    program = Program()
    expected = {}
    for arguments in true + false:
        truth = program.variable("b")
        program.add(f"{name}_reif", [*arguments, truth])
        expected[truth] = meaning(*arguments)
    assert solve(mpreform, program.text())[0] == [expected]


def random_program(dice):
    program = Program()
    names = {"b": [], "i": [], "s": []}

    def members(kind):
        if kind == "s":
            return sorted(dice.sample([0, 1, 2, 3, 40], 2))
        first = dice.randint(-2, 1)
        return [
            v for v in range(first, first + dice.randint(2, 5)) if dice.random() < 0.9 or v == 1
        ]

    def atom(kind):
        is_full = math.prod(map(len, program.domains.values())) > 150
        if dice.random() < 0.15 or (is_full and not names[kind]):
            return dice.choice({"b": [False, True], "i": range(-1, 3), "s": subsets([1, 2])}[kind])
        if not is_full and (not names[kind] or dice.random() < 0.6):
            names[kind].append(program.variable(kind, members(kind)))
            return names[kind][-1]
        return dice.choice(names[kind])

    def add_predicate():
        name = dice.choice([*PREDICATES, *["int_lin_eq"] * 6])
        kinds = PREDICATES[name][0]
        arguments = arguments_for(kinds, atom, lambda: dice.choice([1, -1, 1, -1, 2, 0]))
        form = dice.choice(["", "", "_reif", "_reif", "_imp"])
        arguments += [atom("b")] if form else []
        # The annotation is only a hint, and may name any variable.
        named = dice.choice([arguments[-1], *program.domains])
        is_annotated = isinstance(named, str) and dice.random() < 0.5
        program.add(name + form, arguments, f" :: defines_var({named})" if is_annotated else "")

    def reified(name, *arguments):
        truth = program.variable("b")
        program.add(f"{name}_reif", [*arguments, truth])
        return truth

    def comparison(a, b):
        name = dice.choice(["eq", "ne", "le", "le", "lt"])
        if name == "lt" or dice.random() < 0.6:
            return reified(f"int_{name}", *dice.sample([a, b], 2))
        return reified(f"int_lin_{name}", dice.sample([1, -1], 2), [a, b], dice.randint(-1, 1))

    def add_cases():
        """Two clauses that define a variable by cases, or nearly do."""
        subject, other, limit = atom("i"), atom("i"), dice.choice([atom("i"), 0, 1])
        weights = [dice.choice([1, -1, 2]), dice.choice([1, -1])]
        first = reified("int_eq", *dice.sample([subject, atom("i")], 2))
        second = reified("int_lin_eq", weights, [subject, other], dice.randint(-1, 1))
        guard = comparison(other, limit)
        program.add("bool_clause", dice.choice([[[first], [guard]], [[guard, first], []]]))
        if dice.random() < 0.8:
            guard = comparison(other, limit)
        program.add("bool_clause", dice.choice([[[second], [guard]], [[guard, second], []]]))

    if dice.random() < 0.25:
        add_cases()
    for _ in range(dice.randint(1, 3)):
        add_predicate()
    dice.shuffle(program.constraints)
    return program, dice.choice([*names["i"], 0])


@pytest.mark.parametrize("part", range(4))
def test_random_programs_have_the_solutions_of_enumeration(mpreform, part):
    solved = 0
    for seed in range(part, SEEDS, 4):
        program, objective = random_program(random.Random(seed))
        expected = [point for point in program.points() if program.accepts(point)]
        sense, best = [("minimize", min), ("maximize", max)][part % 2]
        text = program.text("satisfy" if len(expected) < 20 else f"{sense} {objective}")
        found, status = solve(mpreform, text, "-a")
        context = f"seed {seed}:\n{text}"
        assert status == ("==========" if expected else "=====UNSATISFIABLE====="), context
        assert all(point in expected for point in found), context
        if len(expected) < 20:
            assert len(found) == len(expected) and all(p in found for p in expected), context
        else:
            assert found[-1].get(objective) == (
                best(point[objective] for point in expected) if objective else None
            ), context
        solved += bool(expected)
    assert solved > SEEDS / 12


FLOAT_FUNCTIONS = {
    **{
        name: (getattr(math, name), [1.5 if name == "acosh" else 0.5])
        for direct in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for name in (direct, f"a{direct}")
    },
    **{name: (getattr(math, name), [2.5]) for name in ("sqrt", "exp", "log10", "log2")},
    "ln": (math.log, [2.5]),
    "abs": (abs, [-2.5]),
    "floor": (math.floor, [-2.5]),
    "ceil": (math.ceil, [-2.5]),
    "round": (lambda _: -3, [-2.5]),
    "plus": (lambda a, b: a + b, [2.5, 0.25]),
    "minus": (lambda a, b: a - b, [2.5, 0.25]),
    "times": (lambda a, b: a * b, [2.5, 0.25]),
    "div": (lambda a, b: a / b, [2.5, 0.25]),
    "pow": (math.pow, [2.5, 0.25]),
    "min": (min, [2.5, 0.25]),
    "max": (max, [2.5, 0.25]),
}

# At x = 1.5 and y = 2.5.
FLOAT_CONDITIONS = {
    "float_eq": ("x, 1.5", "x, y"),
    "float_ne": ("x, y", "x, 1.5"),
    "float_le": ("x, 1.5", "y, x"),
    "float_lt": ("x, y", "x, 1.5"),
    "float_lin_eq": ("[2.0, -1.0], [x, y], 0.5", "[2.0, -1.0], [x, y], 0.6"),
    "float_lin_ne": ("[2.0, -1.0], [x, y], 0.6", "[2.0, -1.0], [x, y], 0.5"),
    "float_lin_le": ("[2.0, -1.0], [x, y], 0.5", "[2.0, -1.0], [x, y], 0.4"),
    "float_lin_lt": ("[2.0, -1.0], [x, y], 0.6", "[2.0, -1.0], [x, y], 0.5"),
    "float_in": ("x, 1.5, 2.0", "y, 1.5, 2.0"),
    "float_dom": ("x, [0.0, 1.0, 1.2, 1.7]", "x, [0.0, 1.0, 1.6, 1.7]"),
    "float_set_in": ("x, 0.0..1.0 union 1.2..1.7", "x, {1.0, 2.0}"),
    "int2float": ("2, 2.0", "2, y"),
    "int_pow_fixed": ("-2, 3, -8", "2, -1, 1"),
    "array_float_minimum": ("x, [y, x]", "y, [y, x]"),
    "array_float_maximum": ("y, [y, x]", "x, [y, x]"),
    "array_float_element": ("2, [1.0, 1.5], x", "3, [1.0, 1.5], x"),
    "array_var_float_element": ("2, [y, x], 1.5", "1, [y, x], 1.5"),
    "float_sqrt": ("2.25, x", "-2.25, x"),
}


def test_the_functions_of_floats(mpreform):
    declarations, constraints = [], []
    for name, (_, at) in FLOAT_FUNCTIONS.items():
        kind = "int" if name in ("floor", "ceil", "round") else "float"
        declarations.append(f"var {kind}: {name} :: output_var;")
        constraints.append(f"constraint float_{name}({literal(at)[1:-1]}, {name});")
    found, _ = solve(mpreform, "\n".join([*declarations, *constraints, "solve satisfy;"]))
    expected = {name: compute(*at) for name, (compute, at) in FLOAT_FUNCTIONS.items()}
    assert found == [pytest.approx(expected)]


def test_the_conditions_on_floats(mpreform):
    program = Program()
    program.declarations += ["var 1.5..1.5: x;", "var 0.0..9.0: y = 2.5;"]
    expected = {}
    for name, calls in FLOAT_CONDITIONS.items():
        for arguments, truth in zip(calls, (True, False), strict=True):
            variable = program.variable("b")
            program.add(f"{name}_reif", [arguments, variable])
            expected[variable] = truth
    assert solve(mpreform, program.text())[0] == [expected]
