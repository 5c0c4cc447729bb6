"""Plain programs whose data were rounded to a few digits."""

import re
import subprocess
from pathlib import Path

import pytest


@pytest.mark.parametrize("factor", [2, 3])
def test_a_branch_that_rounding_leaves_empty_costs_no_other(mpreform, need, factor):
    Path("m.mod").write_text(
        f"""var x >= 0, <= 8000; var y >= 0, <= 7000; var a binary; var b binary; var c binary;
        minimize cost: 50000 * c - 2 * x;
        s.t. one: a + b + c = 1;
        s.t. first: 1.5 * x - y <= -1000 + 40000 * (1 - a);
        s.t. above: x + {factor} * y >= 8857.1429 - 40000 * (1 - b);
        s.t. below: (x + {factor} * y) / 2 <= 4428.5714 + 40000 * (1 - b);
        s.t. third: x + y <= 1000 + 40000 * (1 - c);"""
    )
    assert mpreform.json("m.mod", "--write", "m.lp")["objective"] == pytest.approx(-8000)
    glpsol = need("glpsol", program=True)
    subprocess.run([glpsol, "--lp", "m.lp", "--nomip", "-w", "m.sol"], capture_output=True)
    assert re.search(r"^s bas \d+ \d+ f f ", Path("m.sol").read_text(), re.MULTILINE)


def test_a_row_of_integers_has_its_side_rounded(mpreform):
    Path("m.mod").write_text(
        """var x integer >= 0, <= 3e6; var y integer >= 0, <= 2e6; var z integer >= 0, <= 2e6;
        var b binary; minimize cost: x + 2 * y - 3 * z;
        s.t. ahead: x - y >= 228571.4286; s.t. behind: z - y <= 1e7 * b - 200000;"""
    )
    answer = mpreform.json("m.mod", "lim:nodes=1000", "mip:gap=0")
    assert (answer["status"], answer["objective"]) == ("optimal", -5771428)


def test_a_row_of_halves_and_wholes_keeps_its_halves(mpreform):
    Path("m.mod").write_text(
        """var x integer >= 0, <= 9; var y integer >= 0, <= 9;
        maximize gain: 0.5 * x + y; s.t. room: 0.5 * x + y <= 2.7;"""
    )
    assert mpreform.json("m.mod")["objective"] == 2.5
