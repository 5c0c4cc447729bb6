"""The command's switches, reports and exit statuses."""

import json
import os
import pty
import random
import signal
import subprocess
from pathlib import Path

import pytest

INFEASIBLE = ("r;1 4.5", "r;1 -1")
KEYS = ["status", "sense", "objective", "bound", "values", "eval", "size", "message"]


def test_json_of_a_solve(mpreform, small):
    answer = mpreform.json(small())
    assert list(answer) == KEYS
    assert list(answer.pop("size")) == ["columns", "integers", "rows", "nonzeros"]
    assert answer == {
        "status": "optimal",
        "sense": "max",
        "objective": 4.5,
        "bound": pytest.approx(4.5),
        "values": {"_svar[1]": 4.5, "_svar[2]": 0},
        "eval": {},
        "message": "",
    }


def test_readable_report(mpreform, small):
    Path("small.col").write_text("level\nopen\n")
    done = mpreform(small())
    lines = [line.split() for line in done.stdout.splitlines()]
    assert lines[:2] == [["status", "optimal"], ["objective", "4.5"]]
    assert ["level", "=", "4.5"] in lines
    assert "open" not in done.stdout
    assert "open  = 0" in mpreform("small", "wantsol=2").stdout
    assert done.stderr == ""


def test_infeasible_is_an_answer(mpreform, small):
    answer = mpreform.json(small(INFEASIBLE))
    assert (answer["status"], answer["objective"], answer["values"]) == ("infeasible", None, None)


def test_stages(mpreform, small):
    read = mpreform.json("--read-only", small())
    converted = mpreform.json(small(), "--no-solve")
    assert (read["status"], read["size"], read["sense"]) == ("read", None, "max")
    assert (converted["status"], converted["values"]) == ("converted", None)
    assert converted["size"]["integers"] == 1


def test_any_name_survives_json(mpreform, small):
    Path("small.col").write_bytes('a"\\\t\x01é😀'.encode() + b"\xe9\xed\xa0\x80\xf0\x9f\n")
    names = list(mpreform.json(small())["values"])
    assert names == ['a"\\\t\x01é😀é\xed\xa0\x80\xf0\x9f', "_svar[2]"]


def test_namesakes_keep_both_values(mpreform, small):
    Path("small.col").write_text("x\nx\n")
    assert mpreform.json(small())["values"] == {"x": 4.5, "_svar[2]": 0}


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 2, "no model"),
        (["small.nl", "--frobnicate"], 2, "--frobnicate"),
        (["small.nl", "--solver", "magic"], 2, "magic"),
        (["small.nl", "--eval"], 2, "--eval needs a value"),
        (["small.nl", "--write=a.txt"], 2, "a.txt"),
        (["small.nl", "--read-only", "--write", "a.lp"], 2, "a.lp"),
        (["small.nl", "more.dat"], 2, "other files"),
        (["absent.nl"], 1, "cannot open absent.nl"),
        (["small.nl", "mip:gapp=1"], 1, "'mip:gap'"),
        (["small.nl", "timelim=soon"], 1, "soon"),
        (["small.nl", "objno=2"], 1, "obj:no"),
        (["small.nl", "solver=magic"], 1, "magic"),
        (["small.nl", "--write", "no/folder.lp"], 1, "cannot write no/folder.lp"),
        (["small.nl", "--write", "./small.nl"], 1, "the model that was read"),
    ],
)
def test_errors(mpreform, small, words, status, message):
    small()
    done = mpreform(*words, status=status)
    assert message in done.stderr
    assert done.stdout == ""
    answer = mpreform.json(*words, status=status)
    assert list(answer) == KEYS
    assert answer["status"] == "error"
    assert message in answer["message"]


def test_a_damaged_file_is_located(mpreform, small):
    assert "small.nl:12: " in mpreform(small(("o15", "o99")), status=1).stderr


def test_a_model_from_a_pipe(mpreform, small):
    os.symlink("/dev/stdin", "piped.nl")
    assert mpreform.json("piped.nl", input=Path(small()).read_text())["objective"] == 4.5


def test_a_full_output_is_an_error(mpreform, small):
    with open("/dev/full", "w") as full:
        for words in (["--json", small()], [small()]):
            assert subprocess.run([mpreform.path, *words], stdout=full).returncode == 1


def test_logs_and_times_leave_the_json_alone(mpreform, small):
    done = mpreform("--json", small(), "outlev=1", "timing=1", "writeprob=out.lp")
    assert json.loads(done.stdout)["objective"] == 4.5
    assert all(f"time to {step}" in done.stderr for step in ("read", "convert", "write", "solve"))
    assert Path("out.lp").read_text().startswith("Maximize")


def test_listings(mpreform):
    assert "--no-solve" in mpreform("--help").stdout
    assert mpreform("-v").stdout.split()[1] == mpreform.json("--version")["version"]
    assert "lim:time (timelim" in mpreform("-=").stdout
    text = mpreform("--rules").stdout
    rules = mpreform.json("--rules")["rules"]
    assert any("abs" in rule["source"] for rule in rules)
    assert all(f"{rule['name']}: " in text for rule in rules)
    assert mpreform.json("--solvers")["solvers"][0]["name"] == "glpk"


def write_market_split(path):
    """Points are easy to find, and a proof takes hours."""
    rows, size, draw = 6, 50, random.Random(1)
    lines = ["g3 1 1 0", f"{size + rows} {rows} 1", "0 0", "0 0", "0 0 0", "0 0", f"{size} 0"]
    lines += [f"{rows * (size + 1)} {rows}", "0 0", "0", "b", *["2 0"] * rows, *["0 0 1"] * size]
    weights = [[draw.randrange(100) for _ in range(size)] for _ in range(rows)]
    lines += ["r", *(f"4 {sum(row) // 2}" for row in weights)]
    for i, row in enumerate(weights):
        lines += [f"J{i} {size + 1}", f"{i} 1", *(f"{rows + j} {w}" for j, w in enumerate(row))]
    lines += [f"G0 {rows}", *(f"{i} 1" for i in range(rows)), ""]
    Path(path).write_text("\n".join(lines))


def test_progress_on_a_terminal_and_ctrl_c(mpreform):
    write_market_split("hard.nl")
    screen, terminal = pty.openpty()
    words = [mpreform.path, "--json", "-s", "hard.nl", "timelim=120"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal) as child:
        os.close(terminal)
        shown = b""
        while b"best" not in shown:
            shown += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        answer = json.loads(child.communicate()[0])
    os.close(screen)
    assert (child.returncode, answer["status"]) == (0, "feasible")
    assert answer["bound"] <= answer["objective"]
    assert len(answer["values"]) == 56
    assert Path("hard.sol").read_text().endswith("objno 0 401\n")


def test_a_time_limit_keeps_the_point_for_jump(mpreform):
    write_market_split("hard.nl")
    assert mpreform("hard", "-AMPL", "timelim=2").stderr == ""
    text = Path("hard.sol").read_text()
    assert "time limit, feasible solution" in text
    assert text.endswith("objno 0 402\n")


def test_a_solver_parameter_with_a_slash_is_no_path(mpreform, small):
    assert (
        "no parameter 'limits/nodes'" in mpreform(small(), "solver:limits/nodes=9", status=1).stderr
    )
