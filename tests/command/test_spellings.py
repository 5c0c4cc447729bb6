"""One model in several spellings gets one root bound, as glpsol finds it for the written file."""

import re
import subprocess
from pathlib import Path

import pytest

# Each says that a condition on binaries implies left <= right. `off` is 0 exactly where it holds.
SPELLINGS = {
    "implies": "{off} = 0 ==> {left} <= {right}",
    "or": "{off} >= 1 or {left} <= {right}",
    "if": "1 - ({off}) <= (if {left} <= {right} then 1 else 0)",
    "count": "{off} + count {{once in 1..1}} ({left} <= {right}) >= 1",
    "big-M": "{left} <= {right} + 5000 * ({off})",
}

# The models use WHEN[off; left; right]. With each stands the share of its optimum that its root
# bound must reach.
MODELS = {
    "sites": (
        """param cost {i in 1..4, j in 1..6} := 3 + (7*i*i + 5*j*i + 3*j) mod 17;
        var Open {1..4} binary; var Ship {1..4, 1..6} >= 0;
        minimize total: sum {i in 1..4} ((20 + 9*i) * Open[i]
            + sum {j in 1..6} cost[i,j] * Ship[i,j]);
        s.t. demand {j in 1..6}: sum {i in 1..4} Ship[i,j] = 2 + j;
        s.t. closed {i in 1..4}: WHEN[Open[i]; sum {j in 1..6} Ship[i,j]; 0];""",
        0.99,
    ),
    "lots": (
        """param demand {t in 1..5} := 10 + (13*t*t) mod 37;
        var Run {1..5} binary; var Make {1..5} >= 0, <= 400; var Stock {0..5} >= 0;
        minimize total: sum {t in 1..5} (70 * Run[t] + Stock[t]);
        s.t. empty: Stock[0] = 0;
        s.t. balance {t in 1..5}: Stock[t-1] + Make[t] = demand[t] + Stock[t];
        s.t. idle {t in 1..5}: WHEN[Run[t]; Make[t]; 0];""",
        0.99,
    ),
    "machine": (
        """param length {i in 1..5} := 2 + (5*i*i) mod 7;
        var Start {1..5} >= 0, <= 60; var End >= 0, <= 70;
        var First {i in 1..5, j in i+1..5} binary;
        minimize total: End;
        s.t. last {i in 1..5}: End >= Start[i] + length[i];
        s.t. before {i in 1..5, j in i+1..5}: WHEN[1 - First[i,j]; Start[i] + length[i]; Start[j]];
        s.t. after {i in 1..5, j in i+1..5}: WHEN[First[i,j]; Start[j] + length[j]; Start[i]];""",
        0.99,
    ),
    "modes": (
        """var Mode {1..3} binary; var Output >= 0, <= 100; var Bought >= 0;
        minimize total: sum {k in 1..3} (10 + 6*k*k) * Mode[k] + Output + 3 * Bought;
        s.t. one: sum {k in 1..3} Mode[k] = 1;
        s.t. need: Output + Bought >= 50;
        s.t. least {k in 1..3}: WHEN[1 - Mode[k]; 20 * k - 10; Output];
        s.t. most {k in 1..3}: WHEN[1 - Mode[k]; Output; 25 * k];""",
        0.99,
    ),
    "scenarios": (
        """param demand {s in 1..8} := 10 + (29*s*s) mod 83;
        var Met {1..8} binary; var Own >= 0, <= 200; var Hired >= 0, <= 200;
        minimize total: 2 * Own + 3 * Hired;
        s.t. enough: sum {s in 1..8} Met[s] >= 6;
        s.t. covered {s in 1..8}: WHEN[1 - Met[s]; demand[s]; Own + Hired];""",
        0.99,
    ),
    "centres": (
        """param far {i in 1..7, j in 1..7} := abs((17*i*i) mod 41 - (17*j*j) mod 41)
            + 5 * abs(i - j);
        var Open {1..7} binary; var Serves {1..7, 1..7} binary; var Radius >= 0, <= 90;
        minimize total: Radius;
        s.t. sites: sum {j in 1..7} Open[j] = 2;
        s.t. served {i in 1..7}: sum {j in 1..7} Serves[i,j] = 1;
        s.t. is_open {i in 1..7, j in 1..7}: Serves[i,j] <= Open[j];
        s.t. near {i in 1..7, j in 1..7}: WHEN[1 - Serves[i,j]; far[i,j]; Radius];""",
        0.6,
    ),
    "contracts": (
        """set K := 1..3; param price {k in K} := 12 - 2*k; param least {k in K} := 20 * (k - 1);
        var Kind {1..3, K} binary; var Buy {1..3} >= 0, <= 90; var Pay {1..3} >= 0, <= 1000;
        minimize total: sum {t in 1..3} (Pay[t] + t * Buy[t]
            + sum {k in K} 30 * (k - 1) * Kind[t,k]);
        s.t. need: sum {t in 1..3} Buy[t] >= 135;
        s.t. one {t in 1..3}: sum {k in K} Kind[t,k] = 1;
        s.t. amount {t in 1..3, k in K}: WHEN[1 - Kind[t,k]; least[k]; Buy[t]];
        s.t. bill {t in 1..3, k in K}: WHEN[1 - Kind[t,k]; price[k] * Buy[t]; Pay[t]];""",
        0.96,
    ),
}


def spelt(text, spelling):
    def write(found):
        off, left, right = found[1].split(";")
        return SPELLINGS[spelling].format(off=off, left=left, right=right)

    return re.sub(r"WHEN\[(.*)\](?=;$)", write, text, flags=re.MULTILINE)


def glpsol_objective(glpsol, *words):
    subprocess.run([glpsol, *words, "-w", "m.sol"], check=True, capture_output=True)
    return float(re.search(r"^s .* (\S+)$", Path("m.sol").read_text(), re.MULTILINE)[1])


@pytest.mark.parametrize("name", MODELS)
def test_spelling_does_not_change_the_root_bound(mpreform, need, name):
    glpsol = need("glpsol", program=True)
    text, share = MODELS[name]
    Path("plain.mod").write_text(spelt(text, "big-M"))
    optimum = glpsol_objective(glpsol, "--math", "plain.mod")
    assert glpsol_objective(glpsol, "--math", "plain.mod", "--nomip") < 0.9 * share * optimum
    bounds = {}
    for spelling in SPELLINGS:
        Path("m.mod").write_text(spelt(text, spelling))
        mpreform("m.mod", "--no-solve", "--write", "m.lp")
        assert glpsol_objective(glpsol, "--lp", "m.lp") == pytest.approx(optimum), spelling
        bounds[spelling] = glpsol_objective(glpsol, "--lp", "m.lp", "--nomip")
    assert bounds == pytest.approx(dict.fromkeys(SPELLINGS, max(bounds.values())))
    assert bounds["big-M"] >= share * optimum
