"""Pools, feasibility relaxations and Farkas certificates, as the command reports them."""

import itertools
from pathlib import Path

import pytest

KNAPSACK = """var take {1..4} binary; var rest >= 0;
maximize worth: 7 * take[1] + 5 * take[2] + 4 * take[3] + 2 * take[4] + rest / 4;
s.t. room: 4 * take[1] + 3 * take[2] + 3 * take[3] + take[4] + rest <= 7;"""

CONFLICT = """var x >= 0, <= 4; var y >= 0, <= 4; minimize cost: y - x;
s.t. need: x + y >= 11; s.t. apart: x <= 1 or y <= 1;"""

# With z fixed by its bounds: y + 3z >= 9 and y <= 5.
INFEASIBLE = ("C0;o15;v0", "C0;n0"), ("1 0;0 0;1 0 0", "0 0;0 0;0 0 0"), ("r;1 4.5", "r;2 9")
INFEASIBLE += (("J0 2;0 0", "J0 2;0 1"),)


def worths():
    for take in itertools.product((0, 1), repeat=4):
        used = sum(t * size for t, size in zip(take, (4, 3, 3, 1), strict=True))
        if used <= 7:
            yield sum(t * w for t, w in zip(take, (7, 5, 4, 2), strict=True)) + (7 - used) / 4


@pytest.mark.parametrize(
    ("words", "limit", "loss"),
    [
        ([], 10, 99),
        (["poollimit=3"], 3, 99),
        (["poollimit=99"], 99, 99),
        (["poolgapabs=1"], 10, 1),
        (["poolgap=0.25"], 10, max(worths()) / 4),
    ],
)
def test_the_best_solutions_are_written_in_order(mpreform, words, limit, loss):
    count = min(limit, sum(worth >= max(worths()) - loss for worth in worths()))
    Path("pack.mod").write_text(KNAPSACK)
    assert mpreform.json("pack.mod", "sol:stub=best", *words)["suffixes"] == {"nsol": count}
    assert len(list(Path().glob("best*.sol"))) == count
    lines = [Path(f"best{k + 1}.sol").read_text().splitlines()[1] for k in range(count)]
    assert [float(line.split("=")[1]) for line in lines] == sorted(worths(), reverse=True)[:count]


def test_a_solver_for_ampl_writes_sol_files(mpreform, small):
    mpreform(small(), "-AMPL", "sol:stub=other")
    assert "nsol\n0 2\n" in Path("small.sol").read_text()
    assert "\n1.5\n1\nobjno 0 0\n" in Path("other2.sol").read_text()
    assert not Path("other3.sol").exists()


def test_a_relaxation_is_reported(mpreform):
    Path("plan.mod").write_text(CONFLICT)
    answer = mpreform.json("plan.mod", "feasrelax=4", "ubpen=0.5")
    assert (answer["status"], answer["objective"]) == ("infeasible", None)
    assert answer["relaxation"] == {
        "minimal": True,
        "penalty": 2.5,
        "objective": -3,
        "constraints": {"apart": 1},
        "bounds": {"x": 3},
        "values": {"x": 7, "y": 4},
    }
    report = mpreform("plan.mod", "feasrelax=4", "ubpen=0.5").stdout
    assert "least penalty is 2.5" in report
    assert "x by 3\n  constraint apart by 1\n" in report


def test_a_script_sets_weights_and_reads_the_relaxed_point(mpreform):
    script = "suffix rhspen; let need.rhspen := -1; let apart.rhspen := 9;"
    script += "option mpreform_options 'feasrelax=4'; solve; print solve_result, x, y;"
    Path("plan.run").write_text(CONFLICT + script)
    assert mpreform("plan.run").stdout.startswith("infeasible 10 1\n")


def test_the_sol_file_has_the_relaxed_point_and_the_certificate(mpreform, small):
    mpreform(small(*INFEASIBLE), "-AMPL", "feasrelax=1", "ubpen=-1", "rays=2")
    text = Path("small.sol").read_text()
    assert "\n5\n1\nobjno 0 200\n" in text
    assert float(text.split("dunbdd\n0 ")[1].split()[0]) > 0


def test_a_script_reads_the_certificate(mpreform):
    model = "var x; var y; s.t. a: x + y >= 3; s.t. b: 2 * x + 2 * y <= 1; solve;"
    Path("plan.run").write_text(model + "print a.dunbdd / b.dunbdd;")
    assert mpreform("plan.run", "rays=3").stdout.startswith("-2\n")
