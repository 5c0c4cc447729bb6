"""mpreform STUB -AMPL, called as AMPL and JuMP call it, and by Pyomo itself."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

# z is worth more than y, but fits only if it is relaxed.
RELAXABLE = ("G0 2;0 1;1 2", "G0 2;0 0.1;1 2"), ("r;1 4.5", "r;1 1.5")


def read_sol():
    message, rest = Path("small.sol").read_text().split("\n\nOptions\n3\n1\n1\n0\n1\n")
    dual_count, variable_count, count, *lines = rest.splitlines()
    assert variable_count == "2"
    *values, last = lines[int(dual_count) :][: int(count) + 1]
    assert last.startswith("objno ")
    return message, [float(value) for value in values], last


@pytest.mark.parametrize("stub", ["small", "small.nl"])
def test_the_answer_goes_to_the_sol_file(mpreform, small, stub):
    small()
    assert mpreform(stub, "-AMPL").stdout == ""
    message, values, last = read_sol()
    assert message.endswith("optimal solution; objective 4.5")
    assert (values, last) == ([4.5, 0], "objno 0 0")


def test_a_sol_file_only_on_request(mpreform, small):
    mpreform(small())
    assert not Path("small.sol").exists()
    for words in (["-s", "small"], ["small", "wantsol=1"]):
        assert "optimal" in mpreform(*words).stdout
        assert read_sol()[1] == [4.5, 0]
        os.remove("small.sol")


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ([("r;1 4.5", "r;1 -1")], [200]),
        ([("r;1 4.5", "r;3"), ("0 -5 5", "3")], [300, 350]),
    ],
)
def test_result_codes(mpreform, small, changes, codes):
    mpreform(small(*changes), "-AMPL")
    assert int(read_sol()[2].split()[2]) in codes


def test_a_failure_is_told_in_the_sol_file(mpreform, small):
    mpreform(small(), "-AMPL", "objno=2")
    message, values, last = read_sol()
    assert "obj:no" in message
    assert (values, last) == ([], "objno 0 500")


@pytest.mark.parametrize(
    ("environment", "words", "relaxed"),
    [
        ({}, [], False),
        ({"mpreform_options": "relax=1"}, [], True),
        ({"mpreform_options": " timelim 9\n RELAX = '1' "}, [], True),
        ({"mpreform_options": "relax timelim=9"}, [], True),
        ({"mp_options": "relax 1"}, [], True),
        ({"mp_options": "relax 1", "mpreform_options": "relax 0"}, [], False),
        ({"mpreform_options": "relax=1"}, ["relax=0"], False),
        ({}, ['relax="1"'], True),
        ({}, ["relax", "timelim=9"], True),
        ({}, ["relax", "1"], True),
    ],
)
def test_the_forms_of_a_setting(mpreform, small, environment, words, relaxed):
    mpreform(small(*RELAXABLE), "-AMPL", *words, env=os.environ | environment)
    assert read_sol()[1] == pytest.approx([0, 0.5] if relaxed else [1.5, 0])


def test_quoted_values(mpreform, small):
    mpreform(small(), "-AMPL", env=os.environ | {"mp_options": "writeprob='it''s a.lp'"})
    mpreform(small(), "-AMPL", "writeprob=b c=d.lp")
    assert sorted(path.name for path in Path().glob("*.lp")) == ["b c=d.lp", "it's a.lp"]


def test_a_link_has_its_own_variable(mpreform, small):
    os.symlink(mpreform.path, "other")
    environment = os.environ | {"other_options": "relax=1", "mpreform_options": "relax=0"}
    subprocess.run(["./other", small(*RELAXABLE), "-AMPL"], env=environment, check=True)
    assert read_sol()[1] == pytest.approx([0, 0.5])


def test_settings_that_print(mpreform, small):
    done = mpreform(small(), "-AMPL", "version", "mipgap=0.5", "mipgap=?")
    assert done.stdout == mpreform("-v").stdout + "mipgap=0.5\n"


@pytest.mark.parametrize(
    "text", ["nonsense=1", "nonsense=?", "writeprob='a.lp", "writeprob='a.lp''"]
)
def test_a_bad_setting_is_told_in_the_sol_file(mpreform, small, text):
    done = mpreform(small(), "-AMPL", env=os.environ | {"mp_options": text})
    message, values, last = read_sol()
    assert "in mp_options: " in done.stderr and "in mp_options: " in message
    assert (values, last) == ([], "objno 0 500")


def test_a_bad_setting_is_an_error_where_no_sol_file_answers_it(mpreform, small):
    assert "nonsense" in mpreform("absent", "-AMPL", "nonsense=1", status=1).stderr
    mpreform(small(), "-s", "nonsense=1", status=1)
    assert not list(Path().glob("*.sol"))


@pytest.mark.parametrize(
    ("words", "has_ray"), [([], True), (["rays=3"], True), (["rays=0"], False)]
)
def test_the_ray_can_be_left_out(mpreform, small, words, has_ray):
    mpreform(small(("r;1 4.5", "r;3"), ("0 -5 5", "3")), "-AMPL", *words)
    assert ("unbdd" in Path("small.sol").read_text()) == has_ray


def test_writing_without_solving_is_answered_too(mpreform, small):
    mpreform(small(), "-AMPL", "justwriteprob=out.lp")
    message, values, last = read_sol()
    assert "not solved" in message and Path("out.lp").exists()
    assert (values, last) == ([], "objno 0 470")


@pytest.fixture
def pyo(need):
    return need("pyomo.environ")


@pytest.fixture
def model(pyo):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(-4, 6))
    model.n = pyo.Var(domain=pyo.Integers, bounds=(-3, 3))
    return model


@pytest.fixture
def maximum(mpreform, pyo, model):
    def solve(objective, **options):
        model.objective = pyo.Objective(expr=objective, sense=pyo.maximize)
        solver = pyo.SolverFactory("asl:mpreform", executable=mpreform.path)
        assert solver.available()
        results = solver.solve(model, options=options, load_solutions=False)
        if results.solver.termination_condition != "optimal":
            return results.solver.termination_condition
        model.solutions.load_from(results)
        return pytest.approx(pyo.value(model.objective), abs=1e-3)

    return solve


def test_pyomo_abs_and_options(model, maximum):
    assert (
        maximum(abs(model.x[0] - 2) - abs(model.n - 1.25), timelim=60, writeprob="a b.lp") == 5.75
    )
    assert Path("a b.lp").exists()


def test_pyomo_expr_if(pyo, model, maximum):
    x = model.x[0]
    assert maximum(pyo.Expr_if(IF=model.n <= 0, THEN=x + model.n, ELSE=-2 * x - model.n)) == 7


def test_pyomo_product(pyo, model, maximum):
    model.limit = pyo.Constraint(expr=model.x[0] + 2 * model.n == 1)
    assert maximum(-model.n * model.x[0] - model.n) == 12


def test_pyomo_function_of_an_integer(pyo, model, maximum):
    assert maximum(3 * model.n - pyo.exp(model.n)) == 3 - 2.718281828


@pytest.mark.parametrize(("kind", "best"), [(1, 18), (2, 24)])
def test_pyomo_sos(pyo, model, maximum, kind, best):
    model.set = pyo.SOSConstraint(var=model.x, sos=kind, weights={0: 0.1, 1: 0.2, 2: 0.3})
    assert maximum(2 * model.x[0] + model.x[1] + 3 * model.x[2]) == best


def test_pyomo_complementarity(need, pyo, model, maximum):
    mpec = need("pyomo.mpec")
    x = model.x
    model.pair = mpec.Complementarity(expr=mpec.complements(x[0] >= 1, x[1] - x[2] >= 2))
    pyo.TransformationFactory("mpec.nl").apply_to(model)
    assert maximum(3 * x[0] + x[1] - x[2]) == 20


def test_pyomo_reads_duals_and_reduced_costs(pyo, model, maximum):
    x = model.x
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.total = pyo.Constraint(expr=x[0] + x[1] + x[2] <= 1)
    model.cap = pyo.Constraint(expr=2 * x[0] <= 4)  # presolve turns this one into a bound
    model.slack = pyo.Constraint(expr=x[1] - x[0] <= 5)
    assert maximum(7 * x[0] + 3 * x[1] + x[2]) == 19
    duals = [model.dual[row] for row in (model.total, model.cap, model.slack)]
    assert duals == pytest.approx([3, 2, 0])
    assert [model.rc.get(x[i], 0) for i in range(3)] == pytest.approx([0, 0, -2])


def test_pyomo_infeasible(pyo, model, maximum):
    model.far = pyo.Constraint(expr=abs(model.x[0]) >= 7)
    assert maximum(model.x[0]) == "infeasible"


@pytest.fixture
def ask(mpreform, pyo):
    """Solves with the named suffixes imported, and loads the answer if there is one."""

    def solve(model, *suffixes, **options):
        for name in suffixes:
            model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
        solver = pyo.SolverFactory("asl:mpreform", executable=mpreform.path)
        results = solver.solve(model, options=options, load_solutions=False)
        if len(results.solution) != 0:
            # Pyomo reads the suffixes of the problem, but does not load them into the model.
            solve.problem = dict(results.solution(0).problem)
            model.solutions.load_from(results)
        return results.solver

    return solve


def test_pyomo_reads_an_infeasible_set_with_bounds(pyo, ask):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(0, 1))
    model.far = pyo.Constraint(expr=model.x[0] + model.x[1] >= 3)
    model.easy = pyo.Constraint(expr=model.x[0] + model.x[2] >= 0.5)
    model.cost = pyo.Objective(expr=model.x[2])
    assert ask(model, "iis", iisfind=1).termination_condition == "infeasible"
    upper, member = 3, 4
    found = {item.name: part for item, part in model.iis.items()}
    assert found == {"x[0]": upper, "x[1]": upper, "far": member}


@pytest.fixture
def shop(pyo):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(0, None))
    model.wood = pyo.Constraint(expr=3 * model.x[0] + model.x[1] + 4 * model.x[2] <= 13)
    model.hours = pyo.Constraint(expr=2 * model.x[0] + 2 * model.x[1] + model.x[2] <= 14)
    model.gain = pyo.Objective(expr=5 * model.x[0] + 2 * model.x[1] + model.x[2], sense="maximize")
    return model


@pytest.mark.parametrize(
    ("options", "found"),
    [({}, {}), ({"basis": 2}, {"x[0]": 1, "x[1]": 1, "x[2]": 3, "wood": 4, "hours": 4})],
)
def test_pyomo_reads_the_basis_if_it_asks(shop, ask, options, found):
    ask(shop, "sstatus", "up", **options)
    assert {item.name: status for item, status in shop.sstatus.items()} == found
    assert len(shop.up) == 0


def test_pyomo_reads_the_ranges(shop, ask, each_solver):
    ask(shop, "down", "up", "sensobjlo", "sensrhshi", "senslbhi", sens=1, solver=each_solver)
    assert (shop.down[shop.wood], shop.sensrhshi[shop.wood]) == pytest.approx((7, 21))
    assert (shop.sensobjlo[shop.x[0]], shop.up[shop.x[0]]) == pytest.approx((2, 6))
    assert shop.sensobjlo[shop.x[2]] == float("-inf")
    assert shop.senslbhi[shop.x[2]] == pytest.approx(12 / 7)


def test_pyomo_is_told_why_there_are_no_ranges(ask, knapsack):
    solver = ask(knapsack, "up", sens=1)
    assert solver.termination_condition == "optimal" and "there is no basis" in solver.message
    assert len(knapsack.up) == 0


@pytest.fixture
def knapsack(pyo):
    """Its optimum is a little above 99, and GLPK has to branch for it."""
    weights = [21, 26, 35, 43, 46, 52, 58, 63]
    model = pyo.ConcreteModel()
    model.take = pyo.Var(weights, domain=pyo.Binary)
    model.room = pyo.Constraint(expr=sum(w * model.take[w] for w in weights) <= 99.5)
    model.worth = pyo.Objective(
        expr=sum((w + w % 7 / 100) * model.take[w] for w in weights), sense=pyo.maximize
    )
    return model


def test_pyomo_reads_the_bound_and_the_gaps(pyo, ask, knapsack):
    options = {"lim:sol": 1, "bestbound": 1, "return_mipgap": 3}
    solver = ask(knapsack, "bestbound", "absmipgap", "relmipgap", **options)
    assert (solver.id, solver.termination_condition) == (400, "maxIterations")
    worth, bound = pyo.value(knapsack.worth), knapsack.bestbound[knapsack.worth]
    assert worth < bound and 99 < bound < 100
    assert knapsack.absmipgap[knapsack.worth] == pytest.approx(bound - worth)
    assert knapsack.relmipgap[knapsack.worth] == pytest.approx((bound - worth) / worth)
    assert ask.problem["bestbound"] == bound
    assert "absmipgap=" in solver.message
    assert "absmipgap=" not in ask(knapsack, **options | {"return_mipgap": 4}).message


def test_pyomo_reads_times_and_sizes(ask, knapsack):
    ask(knapsack, "time", "time_setup", "time_solver", "integers", "stats", timing=1, stats=3)
    figures = ask.problem
    assert 0 < figures["time_setup"] + figures["time_solver"] <= figures["time"]
    assert figures["integers"] == 8 and "stats" in figures


def test_pyomo_sends_suffixes(pyo, model, ask):
    model.up = pyo.Objective(expr=model.x[0] + model.x[1] + 2 * model.x[2], sense=pyo.maximize)
    for name, values in {"sosno": [1, 0, 1], "ref": [1, 0, 2]}.items():
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.EXPORT))
        model.component(name).update(zip(model.x.values(), values, strict=True))
    ask(model)
    assert pyo.value(model.up) == pytest.approx(18)


def test_pyomo_reads_the_duals_of_a_mip(pyo, model, ask, each_solver):
    model.demand = pyo.Constraint(expr=model.x[0] + 2 * model.n >= 7.5)
    model.cost = pyo.Objective(expr=3 * model.x[0] + model.n)
    ask(model, "dual", solver=each_solver)
    assert (model.n.value, model.dual[model.demand]) == pytest.approx((3, 3))


@pytest.mark.parametrize(
    ("options", "number", "condition", "words"),
    [
        ({}, 0, "optimal", "optimal solution"),
        ({"relax": 1, "chk:round": 0, "chk:fail": 1}, 150, "optimal", "fails the check"),
        ({"lim:sol": 1}, 400, "maxIterations", "feasible solution"),
        ({"lim:nodes": 0}, 470, "maxIterations", "no solution"),
        ({"timelim": 0}, 472, "maxIterations", "time limit"),
        ({"objno": 2}, 500, "internalSolverError", "failure"),
        ({"mipgapp": 1}, 500, "internalSolverError", "unknown option 'mipgapp'"),
        ({"feasrelax": 7}, 500, "internalSolverError", "from 0 to 6"),
    ],
)
def test_pyomo_gets_each_status(mpreform, ask, knapsack, options, number, condition, words):
    solver = ask(knapsack, **options)
    assert (solver.id, solver.termination_condition) == (number, condition)
    assert words in solver.message
    assert f"{number}  " in mpreform("-!").stdout


def test_pyomo_unbounded(pyo, model, ask):
    model.x[0].setub(None)
    model.up = pyo.Objective(expr=model.x[0] + model.n, sense=pyo.maximize)
    assert ask(model).termination_condition == "unbounded"


def test_pyomo_is_warned_of_an_unproved_point(pyo, model, ask):
    model.curve = pyo.Objective(expr=pyo.exp(model.x[0]) - 2 * model.x[0])
    solver = ask(model, funcnonlinear=-1)
    assert (solver.id, solver.status) == (100, "warning")
    assert pyo.exp(model.x[0].value) == pytest.approx(2, abs=0.1)


def test_the_pyomo_example(mpreform, pyo):
    script = Path(__file__).parents[2] / "examples" / "pyomo_lots.py"
    path = os.path.dirname(mpreform.path) + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        [sys.executable, script], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert "cost 520\n" in done.stdout, done.stderr
