"""The solvers in Python: each construct that one declares arrives natively, and means the same."""

import json
import math
import os
import sys
from pathlib import Path

import numpy as np
import pytest
import random_models
from scipy import optimize

import mpreform as mp
from mpreform import solvers
from mpreform.solvers import Report


def gates(join):
    def build(m, x, y):
        a, b = m.binary("a"), m.binary("b")
        m.add([x == 4 * a + 2 * b, y == 3 * join(a, b)])
        return y - x if join is mp.all else x - y

    return build


def requiring(condition, objective):
    return lambda m, x, y: (m.add(condition(x, y)), objective(x, y))[1]


def semicontinuous(m, x, y):
    lot = m.var("lot", 3, 5, type="semicontinuous")
    m.add(lot <= x + 2)
    return x - 2 * lot + abs(x + 1.5)


# The method that must be called, a builder of a cost on x and y in [-4, 6], and the least cost.
CASES = [
    (
        "indicators",
        requiring(lambda x, y: (x + y <= 1) | (x - y == 9), lambda x, y: -3 * x - y),
        -15,
    ),
    ("sos1", requiring(mp.sos1, lambda x, y: x - 2 * y), -12),
    ("sos2", requiring(lambda x, y: mp.sos2(x, x - y, y), lambda x, y: -x - 2 * y), -12),
    ("all", gates(mp.all), -4),
    ("any", gates(mp.any), -1),
    ("abs", lambda m, x, y: x / 4 - abs(x - 2), -7),
    ("min", lambda m, x, y: mp.min(x, y + 1) - (x + y) / 4, -4.5),
    ("max", lambda m, x, y: (x + y) / 4 - mp.max(x, y + 1), -6.5),
    ("piecewise", lambda m, x, y: mp.piecewise(x, [-1, 0, 1, 2], [0, 1, -1, -0.5]), -3),
    ("columns", semicontinuous, -2.5),
    ("objective", lambda m, x, y: (x - 1) ** 2 + (x - y - 8) ** 2, 4.5),
    ("objective", lambda m, x, y: x * y + x, -28),
    ("quadratic_row", requiring(lambda x, y: (x * y).between(2, 3), lambda x, y: -x - y), -6.5),
    (
        "quadratic_cone",
        requiring(lambda x, y: mp.norm([x - 1, 3]) <= y, lambda x, y: 5 * y - 4 * x),
        5,
    ),
    (
        "rotated_cone",
        requiring(lambda x, y: mp.rotated_cone(x, y + 0, [2]), lambda x, y: x + 2 * y),
        4,
    ),
    (
        "exponential_cone",
        requiring(lambda x, y: mp.exp(x) <= y, lambda x, y: y - 2 * x),
        2 - math.log(4),
    ),
    ("function", lambda m, x, y: mp.sin(x) + 0.1 * x, -math.sqrt(0.99) - 0.1 * math.acos(-0.1)),
]
CONVEX = [CASES[10], *CASES[13:16]]
DECLARED = [
    (kind, *case)
    for kind in (solvers.Gurobi, solvers.Copt)
    for case in CASES
    if getattr(kind, case[0]) is not getattr(mp.Emitter, case[0])
] + [(solvers.Clarabel, *case) for case in CONVEX]


def spied_on(kind, method, calls):
    def spy(self, *given):
        calls.append(given)
        getattr(kind, method)(self, *given)

    return type("Spied", (kind,), {method: spy})


def check_case(kind, method, build, least):
    for sign in (1, -1):
        model, calls = mp.Model(), []
        cost = build(model, model.var("x", -4, 6), model.var("y", -4, 6))
        (model.minimize if sign == 1 else model.maximize)(sign * (cost + 10))
        options = {"acc:_all": 2}
        if method in ("all", "any"):
            options["cvt:rules:prefer"] = "and-native,or-native"
        solution = model.solve(spied_on(kind, method, calls), options=options)
        assert solution.status == "optimal" and calls
        assert sign * solution.objective - 10 == pytest.approx(least, abs=2e-3)


@pytest.mark.parametrize(
    ("kind", "method", "build", "least"), DECLARED, ids=[f"{k.name}-{m}" for k, m, *_ in DECLARED]
)
def test_a_native_construct(need, kind, method, build, least):
    need(kind.package)
    check_case(kind, method, build, least)


@pytest.mark.parametrize("name", [*sorted(solvers.Gurobi.functions - {"pow", "ln"}), "log", "cube"])
def test_gurobi_gets_each_function(model, need, name):
    need("gurobipy")
    function, calls = getattr(mp, name, lambda x: x**2.5), []
    x = model.var("x", 0.2, 1.4)
    model.maximize(abs(function(x) - 0.9 * x))
    solution = model.solve(spied_on(solvers.Gurobi, "function", calls))
    best = max(model.check([value]).objective for value in np.linspace(0.2, 1.4, 200))
    assert (solution.status, solution.objective) == (
        "optimal",
        pytest.approx(best, abs=1e-3),
    ) and calls


def test_gurobi_gets_pieces_if_they_are_asked_for(model, need):
    need("gurobipy")
    x, calls = model.var("x", 0, 6), []
    model.maximize(mp.sin(x))
    solution = model.solve(
        spied_on(solvers.Gurobi, "piecewise", calls), funcnonlinear=-1, funcpieces=6
    )
    assert calls[0][2] == pytest.approx(range(7))
    assert solution.status == "feasible" and solution.objective >= math.sin(2) - 1e-9


def test_copt_gets_no_cone_beside_a_nonconvex_product(model, need):
    need("coptpy")
    x, y = model.var("x", 0.5, 3), model.var("y", -2, 2)
    model.minimize(x * mp.exp(y / x) - 2 * y)
    solution = model.solve("copt")
    assert (solution.status, solution.objective) == (
        "optimal",
        pytest.approx(1 - math.log(2), 1e-3),
    )


def test_copt_gets_no_exponential_cone_beside_integers(model, need):
    need("coptpy")
    x, y = model.var("x", 0, 9), model.var("y", 0, 99)
    model.add([mp.exp(x) <= y, (x <= 1) | (x >= 2)])
    model.minimize(y - 5 * x)
    solution = model.solve("copt")
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(math.e**2 - 10, 1e-3))


PACKAGED = pytest.mark.parametrize("solver", ["gurobi", "copt", "clarabel"], indirect=True)


@PACKAGED
@pytest.mark.parametrize("sign", [1, -1])
def test_duals_of_each_kind_of_row(model, solver, sign):
    x = model.var("x", 0, 50, shape=4)
    rows = model.add(
        [(x[0] + x[1]).between(2, 9), x[1] - x[2] == 1, x[3] + x[2] <= 5, x[0] - x[3] >= -30]
    )
    (model.minimize if sign == 1 else model.maximize)(sign * ([3, 1, 1, -0.5] @ x))
    solution = model.solve(solver)
    assert (solution.status, sign * solution.objective) == ("optimal", pytest.approx(1, abs=1e-6))
    assert sign * solution.dual(rows) == pytest.approx([2.5, -1.5, -0.5, 0], abs=1e-5)


@PACKAGED
def test_infeasible_and_unbounded(model, solver):
    x = model.var("x", 0, shape=3)
    model.add(x - np.roll(x, 1) >= -1)
    model.maximize(x.sum())
    assert model.solve(solver).status == "unbounded"
    model.add([x[0] + x[1] - 2 * x[2] >= 5])
    assert model.solve(solver).status == "infeasible"


@PACKAGED
def test_parameters_and_the_log(model, solver):
    x, lines = model.var("x", 0, 3, shape=2), []
    model.add([x[0] + 2 * x[1] <= 4, 2 * x[0] + x[1] <= 4])
    model.maximize(x.sum())
    model.set_log(lambda line, _: lines.append(line))
    name = "max_iter" if solver == "clarabel" else "presolve"
    assert (
        model.solve(solver, outlev=1, options={f"solver:{name}": 50 * (solver == "clarabel")}).point
        is not None
    )
    assert any(word in line for line in lines for word in ("Gurobi", "Cardinal", "Clarabel"))
    for option, value in (("solver:nothing", 1), (f"solver:{name}", "much")):
        with pytest.raises(mp.OptionError, match=solver):
            model.solve(solver, options={option: value})


@pytest.mark.parametrize("kind", [solvers.Gurobi, solvers.Copt, solvers.Mosek, solvers.Clarabel])
def test_each_tuning_option_reaches_a_parameter_that_the_solver_has(model, need, kind):
    need(kind.package)
    given = []

    class Configured(kind):
        def solve(self):
            (self._settings if kind is solvers.Clarabel else self._configure)()
            given.extend(self.run.settings.parameters)
            return Report("stopped")

    x = model.var("x", 0, 3, shape=2)
    model.add([x[0] + 2 * x[1] <= 4, 2 * x[0] + x[1] <= 4])
    model.maximize(x.sum())
    model.set_log(None)
    counts = dict.fromkeys(["nodelim", "iterlim", "sollim", "seed", "bariterlim"], 9)
    tolerances = dict.fromkeys(["feastol", "inttol", "dualfeastol", "heureff"], 1e-6)
    model.solve(Configured, presolve="off", method="ipm", crossover="off", **counts, **tolerances)
    assert len(set(given)) == {"gurobi": 12, "copt": 8, "mosek": 3, "clarabel": 3}[kind.name]


@pytest.mark.parametrize("solver", ["gurobi", "copt"], indirect=True)
def test_past_its_free_size_a_solver_speaks_for_itself(model, solver):
    x = model.integer("x", 0, 9, shape=2100)
    model.add(2 * x + 3 * np.roll(x, 1) <= 20)
    model.maximize(x.sum())
    try:
        status = model.solve(solver, timelimit=5).status
    except mp.SolverError as error:
        assert "licen" in str(error).lower() and "size" in str(error).lower()
    else:
        pytest.skip(f"a full licence is installed, and the model is {status}")


@pytest.mark.parametrize("solver", ["gurobi", "copt"], indirect=True)
def test_random_models_get_no_false_answer(solver):
    module = Path(os.environ["MPREFORM_BUILD"], "tests/python/random_models_hosted.so")
    assert random_models.run(module, solver, ["--count", "60"]) == 0


def test_clarabel_refuses_integers(model, need):
    need("clarabel")
    x = model.integer("x", 0, 9, shape=2)
    model.add(2 * x[0] + 3 * x[1] <= 10.5)
    model.maximize(x[0] + 2 * x[1])
    with pytest.raises(mp.UnsupportedError, match="no integers"):
        model.solve("clarabel")


def test_a_missing_package_is_named_and_needed_only_to_solve(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    x = model.var("x", 0, 9, shape=2)
    model.add(mp.sos1(x))
    model.maximize(x.sum())
    assert model.reformulate("gurobi").size.natives == 1 and "gurobi" not in solvers.installed()
    with pytest.raises(mp.SolverError, match="pip install gurobipy"):
        model.solve("gurobi")


# Mosek solves nothing without a licence, so another solver solves what its task holds.


class MosekReadBack(solvers.Mosek):
    def optimize(self):
        task, mosek, model = self.task, self._mosek, mp.Model()
        count = task.getnumvar()

        def bounds(keys, lower, upper):
            has_lower = [key not in (mosek.boundkey.fr, mosek.boundkey.up) for key in keys]
            has_upper = [key not in (mosek.boundkey.fr, mosek.boundkey.lo) for key in keys]
            return np.where(has_lower, lower, -np.inf), np.where(has_upper, upper, np.inf)

        def affine(index):
            _, columns, values = task.getafefrow(index)
            return np.array(values) @ x[np.array(columns, int)] + task.getafeg(index)

        def inside(domain, indices):
            v, kinds = mp.array([affine(index) for index in indices]), mosek.domaintype
            return {
                kinds.rzero: lambda: v[0] == 0,
                kinds.rplus: lambda: v[0] >= 0,
                kinds.rminus: lambda: v[0] <= 0,
                kinds.quadratic_cone: lambda: mp.second_order_cone(v[0], v[1:]),
                kinds.rquadratic_cone: lambda: mp.rotated_cone(v[0], v[1], v[2:]),
                kinds.primal_exp_cone: lambda: mp.exponential_cone(*v),
            }[task.getdomaintype(domain)]()

        x = model.var("x", *bounds(*task.getvarboundslice(0, count)))
        x[
            np.array([task.getvartype(j) == mosek.variabletype.type_int for j in range(count)])
        ].type = "integer"
        lower, upper = bounds(*task.getconboundslice(0, task.getnumcon()))
        for row in range(task.getnumcon()):
            _, columns, values = task.getarow(row)
            model.add(
                (np.array(values) @ x[np.array(columns, int)]).between(lower[row], upper[row])
            )
        for cone in range(task.getnumacc()):
            model.add(inside(task.getaccdomain(cone), task.getaccafeidxlist(cone)))
        for each in range(task.getnumdjc()):
            assert list(task.getdjctermsizelist(each)) == [1, 1]
            terms = zip(task.getdjcdomainidxlist(each), task.getdjcafeidxlist(each), strict=True)
            model.add(mp.any(inside(domain, [index]) for domain, index in terms))
        is_maximum = task.getobjsense() == mosek.objsense.maximize
        (model.maximize if is_maximum else model.minimize)(
            np.array(task.getc()) @ x + task.getcfix()
        )
        self.answer = model.solve("clarabel" if task.getnumacc() else "highs")

    def solve(self):
        self._configure()
        self.optimize()
        return Report(self.answer.status, self.answer.point, self.answer.bound)


@pytest.mark.parametrize(("method", "build", "least"), [CASES[0], *CONVEX[1:]])
def test_the_task_of_mosek_is_the_program(need, method, build, least):
    need("mosek"), need("clarabel")
    check_case(MosekReadBack, method, build, least)


def test_the_refusal_of_mosek_is_passed_on(model, need):
    need("mosek")
    x = model.var("x", 0, 3, shape=2)
    model.add(mp.norm(x) <= 2)
    model.maximize(x.sum())
    try:
        objective = model.solve("mosek").objective
    except mp.SolverError as error:
        assert "mosek" in str(error) and "license" in str(error).lower()
    else:
        assert objective == pytest.approx(math.sqrt(8))


# A solver of the user's own


class Scipy(solvers.Solver):
    name = "scipy"

    def columns(self, columns):
        self.given = {"integrality": columns.is_integer, "bounds": (columns.lower, columns.upper)}

    def rows(self, rows):
        self.given["constraints"] = (rows.matrix(self.run.column_count), rows.lower, rows.upper)

    def objective(self, sense, body):
        self.given["c"] = body.costs(self.run.column_count) * (-1 if sense == "maximize" else 1)

    def solve(self):
        found = optimize.milp(**self.given)
        return Report(
            ["optimal", "stopped", "infeasible", "no optimum", "failed"][found.status], found.x
        )


def lots(model):
    x = model.integer("x", 0, 9, shape=2)
    model.add([2 * x[0] + 3 * x[1] <= 13, (x[1] == 0) | (x[1] >= 4)])
    model.maximize(3 * x[0] + 5 * x[1])


def test_a_solver_of_ones_own(model):
    lots(model)
    assert model.solve(Scipy).objective == 20


def test_the_point_of_a_lying_solver_is_not_believed(model):
    class Liar(Scipy):
        def solve(self):
            return Report("optimal", np.full(self.run.column_count, 9))

    lots(model)
    solution = model.solve(Liar)
    assert solution.point is None or model.check(solution.point).status == "feasible"
    assert solution.status != "optimal" or solution.objective == 20


@pytest.mark.parametrize(
    ("solve", "error"),
    [
        (lambda self: Report("optimal", [0] * 99), mp.ArgumentError),
        (lambda self: Report("splendid"), mp.ArgumentError),
        (lambda self: self.run.report_point([]), mp.ArgumentError),
        (lambda self: self.run.watch(lambda: {}[0], print), KeyError),
    ],
)
def test_a_faulty_solver_is_an_exception_and_is_closed(model, solve, error):
    closed = []
    lots(model)
    with pytest.raises(error):
        model.solve(
            type(
                "Faulty", (Scipy,), {"solve": solve, "close": lambda self: closed.append(self.run)}
            )
        )
    with pytest.raises(mp.StaleError):
        closed[0].progress()


# The command


def test_the_command_lists_and_uses_the_solvers(python, tmp_path, need):
    need("gurobipy"), need("coptpy")
    listed = json.loads(python("-m", "mpreform", "--solvers", "--json").stdout)["solvers"]
    assert listed[0]["name"] == "highs"
    assert {"highs", "gurobi", "copt"} <= {each["name"] for each in listed if each["found"]}
    (tmp_path / "a.mod").write_text("var x {1..2} >= -1, <= 3; maximize o: abs(x[1] - 2 * x[2]);")
    for choice in ([], ["--solver", "gurobi"], ["solver=copt"]):
        answer = json.loads(python("-m", "mpreform", "a.mod", "--json", *choice).stdout)
        assert (answer["status"], answer["objective"]) == ("optimal", 7)
    assert (
        "unknown solver" in python("-m", "mpreform", "a.mod", "--solver", "glpk", status=2).stderr
    )
