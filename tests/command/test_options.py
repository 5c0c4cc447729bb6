"""The options that users of ampl/mp bring along, each by what it does."""

import json
import os
import re
from pathlib import Path

import pytest

DENSE = """param a {{i in 1..{n}, j in 1..{n}}} := 1 + (7*i*i + 13*j*j + 5*i*j) mod 31;
var x {{1..{n}}} >= 0 {kind}; maximize Gain: sum {{j in 1..{n}}} (20 + (17*j) mod 11) * x[j];
s.t. Room {{i in 1..{n}}}: sum {{j in 1..{n}}} a[i,j] * x[j] <= 300 + i;"""
LINEAR = DENSE.format(n=25, kind="")
INTEGER = DENSE.format(n=14, kind="integer <= 3")

# A market split: points come at once, and the bound stays at 100 for hours.
ENDLESS = """param a {i in 1..6, j in 1..50} := (37*i*i*j + 11*j*j*j + 5*i*j*j + 3*i) mod 97;
var x {1..50} binary; var over {1..6} >= 0; var under {1..6} >= 0;
minimize Miss: 100 + sum {i in 1..6} (over[i] + under[i]);
s.t. Half {i in 1..6}: sum {j in 1..50} a[i,j] * x[j] + under[i] - over[i]
    = floor(sum {j in 1..50} a[i,j] / 2);"""

THIRDS = "var x >= 0; var y >= 0; maximize Gain: 2*x + y; s.t. Cap: 3*x + 3*y <= 2;"


@pytest.fixture(autouse=True)
def steady_leak_check(monkeypatch):
    """Clang 14's leak check misreads a loaded solver's thread-local block if that happens to lie at
    the start of a page, and crashes. It still finds leaks when it does not track those blocks."""
    monkeypatch.setenv("ASAN_OPTIONS", "intercept_tls_get_addr=0", prepend=":")


@pytest.fixture
def model(mpreform):
    def write(text):
        Path("model.mod").write_text(text)
        return "model.mod"

    return write


def listed_options(mpreform):
    entry = r"^(\S+).*\n +(.*)\n +default: (.*)(?:\n +sets: (.*))?$"
    return re.findall(entry, mpreform("--options").stdout, re.MULTILINE)


def values_of(mpreform, name):
    """Every value of an option that takes few, and else one that limits nothing."""
    complaint = mpreform("-v", f"{name}=none", status=1).stderr
    if words := re.search("one of (.*), not", complaint):
        return [word for word in words[1].split(", ") if word != "hipo"]  # not in every HiGHS
    least, most = map(float, re.search(r"from (\S+) to (\S+),", complaint).groups())
    if "an integer" in complaint and most - least < 10:
        return [str(value) for value in range(int(least), int(most) + 1)]
    return ["1e-8" if most < 1 else "1" if most == 1 else str(int(min(most, 1e5)))]


def test_each_solver_takes_what_it_is_given(mpreform, model, each_solver):
    """The solver refuses a parameter or a value that it does not know. Round i sets the i-th value
    of every option."""
    names = [name for name, _, _, sets in listed_options(mpreform) if sets]
    values = {name: values_of(mpreform, name) for name in names}
    path = model("var n integer >= 0; var x >= 0; maximize o: 3*n + x; s.t. c: 2*n + x <= 7.5;")
    assert len(names) > 50
    for turn in range(max(map(len, values.values()))):
        words = [f"{name}={each[turn % len(each)]}" for name, each in values.items()]
        answer = mpreform.json(path, f"solver={each_solver}", *words)
        assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(10.5)), words


@pytest.mark.parametrize("limit", ["lim:nodes=3", "lim:sol=1"])
def test_a_limit_ends_a_search_that_would_go_on(mpreform, model, each_solver, limit):
    answer = mpreform.json(model(ENDLESS), f"solver={each_solver}", limit, "time=60")
    assert answer["status"] in ("feasible", "unknown") and "time limit" not in answer["message"]
    assert answer["bound"] is None or answer["bound"] <= 100 + 1e-6


def test_a_limit_on_iterations(mpreform, model, each_solver):
    done = mpreform("--json", model(LINEAR), f"solver={each_solver}", "lim:iter=2")
    is_lacking = each_solver == "scip"
    assert (json.loads(done.stdout)["status"] == "optimal") == is_lacking
    assert ("lim:iter has no effect" in done.stderr) == is_lacking


@pytest.mark.parametrize("each_solver", ["highs"], indirect=True)
@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["method=ipm"], "IPX"),
        (["solver=ipm"], "IPX"),
        (["method=2"], "IPX"),
        (["method=primal"], "primal simplex"),
        (["presolve=off"], "without presolve"),
        (["optionnative=presolve off"], "without presolve"),
    ],
)
def test_highs_shows_its_setting_in_its_log(mpreform, model, each_solver, words, shown):
    def log(*more):
        return mpreform(model(LINEAR), "--solver", each_solver, "outlev=2", *more).stderr

    assert shown in log(*words) and shown not in log()


def test_an_option_with_no_effect_is_noted_once(mpreform, model):
    ignored = [name for name, meaning, *_ in listed_options(mpreform) if "has no effect" in meaning]
    assert {"cvt:pre:eqresult", "cvt:uenc:ratio", "cvt:dvelim", "acc:sin"} <= set(ignored)
    script = model(THIRDS + "option mp_options 'cvt:compl=2 seed=1'; solve; solve;")
    done = mpreform("--json", script, *(f"{name}=1" for name in ignored))
    assert json.loads(done.stdout)["objective"] == pytest.approx(4 / 3)
    noted = re.findall(r"option (\S+) has no effect", done.stderr)
    assert sorted(noted) == sorted([*ignored, "tech:seed"])


@pytest.mark.parametrize(
    ("word", "complaint"),
    [
        ("cvt:pre:eqresul=0", "the nearest is 'cvt:pre:eqresult'"),
        ("cvt:pre:ctx:sine=0", "unknown option"),
        ("acc:sinus=0", "unknown option"),
        ("cvt:dvelim=yes", "takes a number"),
        ("presolve=maybe", "one of choose, off, on"),
        ("acc:abs=5", "from 0 to 4"),
        ("feastol=0.5", "from 1e-10 to 0.001"),
        ("feasrelax=7", "from 0 to 6"),
    ],
)
def test_what_is_refused(mpreform, small, word, complaint):
    assert complaint in mpreform(small(), word, status=1).stderr


def test_asking_for_nothing_is_not_refused(mpreform, small):
    assert mpreform(small(), "feasrelax=0", "sens=0", "basis=0", "sol:count=0").stderr == ""


def test_no_margin_is_the_finest_one(mpreform, model, each_solver):
    path = model("var x >= 0, <= 10; maximize o: x; s.t. c: x < 5;")
    done = mpreform("--json", path, f"solver={each_solver}", "cmp:eps=0")
    assert 5 - 2e-6 < json.loads(done.stdout)["objective"] < 5
    assert "1e-6 in place of 0" in done.stderr


def test_acceptance_as_an_expression(mpreform, model):
    path = model("var x >= -3, <= 4; var y >= -2, <= 5; maximize o: max(x, y) - x - y;")

    def rows(level):
        return mpreform.json(path, "--no-solve", "solver=gurobi", f"acc:max={level}")["size"][
            "rows"
        ]

    assert rows(4) == rows(2) < rows(3) == rows(1)


TWO_GOALS = """suffix objweight IN; var x >= 0, <= 10; maximize Up: x; minimize Down: 2*x;"""
WEIGHTS = "let Up.objweight := 1; let Down.objweight := 1;"


@pytest.mark.parametrize(
    ("text", "words", "best"),
    [
        (TWO_GOALS + WEIGHTS, [], 0),
        (TWO_GOALS + WEIGHTS, ["obj:multi:weight=1"], 10),
        (TWO_GOALS + WEIGHTS + "solve; solve;", ["obj:multi:weight=1"], 10),
        (TWO_GOALS, ["obj:multi:weight=1"], 0),
    ],
)
def test_the_signs_of_weights(mpreform, model, text, words, best):
    assert mpreform.json(model(text), "obj:multi=2", *words)["values"]["x"] == best


def test_starting_values_can_be_dropped(mpreform, model):
    path = model("var n integer >= 0, <= 9, := 7; s.t. c: n != 3;")
    assert mpreform.json(path)["values"]["n"] == 7
    assert mpreform.json(path, "warmstart=0")["values"]["n"] != 7


@pytest.mark.parametrize(
    "word", ["lim:objectivetarget=1e5", "lim:objectivebound=99", "mip:plateau:time=0.1"]
)
def test_a_rule_ends_a_search_that_would_go_on(mpreform, model, word):
    answer = mpreform.json(model(ENDLESS), word, "time=60")
    assert answer["message"].endswith(word.split("=")[0])


@pytest.mark.parametrize(
    "words",
    [
        "objectivetarget=99 objectivebound=1e5 plateautime=0.01 plateauwarmup=9",
        "plateautime=0.01 plateauwarmupabsgap=0.5",
    ],
)
def test_a_rule_that_is_not_met_ends_nothing(mpreform, model, words):
    assert "time limit" in mpreform.json(model(ENDLESS), *words.split(), "time=0.5")["message"]


@pytest.mark.parametrize(
    ("words", "fails"),
    [
        (["chk:round=2"], True),
        (["chk:prec=3"], True),
        (["chk:round=9"], False),
        (["chk:round=-1"], False),
        (["chk:prec=0"], False),
        (["chk:round=2", "chk:mode=1"], False),
    ],
)
def test_the_check_of_a_rounded_point(mpreform, model, words, fails):
    done = mpreform(model(THIRDS), *words)
    assert "x = 0.6666666667" in done.stdout
    assert ("most at Cap" in done.stderr) == fails
    mpreform("model.mod", *words, "chk:fail=1", status=int(fails))


def test_a_flag_takes_no_value(mpreform, small):
    settings = os.environ | {"mp_options": "sol:chk:fail relax 1 relax=? chk:fail=?"}
    assert mpreform(small(), "-AMPL", env=settings).stdout == "relax=1\nchk:fail=1\n"


def test_duals_are_printed_as_the_script_solved(mpreform, model):
    text = THIRDS.replace("var x", "var x integer") + "option relax_integrality 1;"
    assert "Cap.dual = 0.6666666667" in mpreform(model(text), "wantsol=4").stdout
    assert "dual" not in mpreform("model.mod").stdout


def test_the_suffixes_in_the_reports(mpreform, model):
    words = model(INTEGER), "mipgap=0.2", "bestbound=1", "return_mipgap=2", "stats=1", "timing=2"
    answer = mpreform.json(*words)
    suffixes = answer["suffixes"]
    assert suffixes["bestbound"] == answer["bound"] == answer["objective"] + suffixes["absmipgap"]
    assert answer["size"].items() <= suffixes["stats"].items() and "rows" not in suffixes
    parts = sum(suffixes[f"time_{part}"] for part in ("read", "conversion", "solver", "output"))
    assert parts == pytest.approx(suffixes["time"])
    assert f"bestbound  {answer['bound']:.10g}\n" in mpreform(*words).stdout
    assert "suffixes" not in mpreform.json("model.mod")


def test_an_option_file(mpreform, small):
    Path("inner.opt").write_text("mipgap 0.25 # a quarter\nwriteprob='a #1.lp'\n")
    lines = "\ufeff# relax=1\r\n\r\n  timelim = 9\r\noptionfile=inner.opt\r\nrelax # bare"
    Path("my options").write_text(lines, newline="")
    asked = "mipgap=?", "timelim=?", "relax=?", "wantsol=8"
    printed = mpreform(small(), "optionfile=my options", *asked).stdout
    assert printed == "mipgap=0.25\ntimelim=9\nrelax=1\n" and Path("a #1.lp").exists()


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"relax=1\nmipgapp=1\n", "in a.opt, line 2: unknown option 'mipgapp'"),
        ("relax=1".encode("utf-16"), "UTF-16"),
        (b"optionfile=a.opt", "without end"),
        (b"optionfile=absent", "cannot read the option file absent"),
        (b"optionfile=.", "cannot read the option file ."),
        (b"optionnative='it_lim=9 warp 1'", "GLPK has no parameter 'warp'"),
    ],
)
def test_a_bad_option_file(mpreform, small, content, complaint):
    Path("a.opt").write_bytes(content)
    assert complaint in mpreform(small(), "optionfile=a.opt", status=1).stderr


@pytest.mark.parametrize(
    "key", ["optionfile", "optionnative", "logfile", "writesol", "justwriteprob"]
)
def test_a_script_names_no_file(mpreform, model, key):
    mpreform(model(f"{THIRDS} option mp_options '{key}=out.lp';"))
    assert os.listdir() == ["model.mod"]


def test_the_log_file(mpreform, model, each_solver):
    words = model(LINEAR), f"solver={each_solver}", "logfile=log"
    assert mpreform(*words).stderr == ""
    first = Path("log").read_text()
    assert "rewritten to" in first and first.count("\n") > 5
    shown = mpreform(*words, "outlev=1").stderr
    assert Path("log").read_text() == first + shown != first
    assert mpreform(*words, "outlev=1", "logtoconsole=0").stderr == ""


def test_files_of_the_program_and_the_answer(mpreform, model):
    words = "writeprob=a.lp", "tech:exportfile=b.mps", "writesol=c.sol", "writesol=d.json"
    answer = mpreform.json(model(THIRDS), *words)
    assert Path("a.lp").exists() and Path("b.mps").exists()
    assert json.loads(Path("d.json").read_text()) == answer
    lines = [line.split() for line in Path("c.sol").read_text().splitlines() if line[0] != "#"]
    assert {name: float(value) for name, value in lines} == answer["values"]


@pytest.mark.parametrize("key", ["logfile", "writesol", "justwriteprob"])
def test_no_file_replaces_the_model(mpreform, small, key):
    text = Path(small()).read_text()
    assert "it is the model" in mpreform("small.nl", f"{key}=small.nl", status=1).stderr
    assert "cannot write" in mpreform("small.nl", f"{key}=absent/a.lp", status=1).stderr
    assert Path("small.nl").read_text() == text


def test_writing_only(mpreform, model):
    answer = mpreform.json(model(ENDLESS), "justwriteprob=a.lp", "justwriteprob=b.mps")
    assert answer["status"] == "converted" and sorted(os.listdir()) == [
        "a.lp",
        "b.mps",
        "model.mod",
    ]


@pytest.mark.parametrize(("mode", "is_named"), [(0, False), (1, True), (2, True), (3, False)])
def test_names_can_be_kept_out_of_a_file(mpreform, model, mode, is_named):
    mpreform(model(THIRDS), "writeprob=a.lp", f"names={mode}")
    assert (" Cap: " if is_named else " c1: + 3 x1 + 3 x2 ") in Path("a.lp").read_text()
