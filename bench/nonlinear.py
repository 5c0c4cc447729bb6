#!/usr/bin/env python3
"""Solves three nonlinear families on HiGHS, beside SCIP given each model as it stands.

It also gives the share of the root gap that the perspective and RLT rows close. The goal is to be
no slower than SCIP, in the geometric mean, on each of the two convex families.
"""

import argparse
import json
import math
import random
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

GAP = 1e-4
STRENGTHENING = "perspective,product-knapsack"
WITH_SCIP = """
import json, sys, time, pyscipopt
model = pyscipopt.Model()
model.hideOutput()
model.readProblem(sys.argv[1])
model.setParams({"limits/gap": float(sys.argv[2]), "limits/time": float(sys.argv[3])})
started = time.process_time()
model.optimize()
solved = model.getStatus() in ("optimal", "gaplimit")
print(json.dumps([time.process_time() - started, model.getObjVal() if solved else None]))
"""


def param(name: str, values: list[float]) -> str:
    return f"param {name} := " + " ".join(f"{i} {v:.6g}" for i, v in enumerate(values, 1)) + ";\n"


def matrix(name: str, rows: list[list[float]]) -> str:
    cells = (f"{i} {j} {v:.6g}" for i, row in enumerate(rows, 1) for j, v in enumerate(row, 1))
    return f"param {name} := " + " ".join(cells) + ";\n"


def unit_commitment(dice: random.Random) -> str:
    """12 units over 24 hours, with quadratic fuel costs, start-up costs and least running times."""
    units = 12
    most = [dice.uniform(80, 450) for _ in range(units)]
    load = [sum(most) * (0.55 - 0.25 * math.cos(hour * math.pi / 12)) for hour in range(24)]
    return (
        f"""set G := 1..{units}; set T := 1..24;
param most {{G}}; param a {{G}}; param b {{G}}; param idle {{G}}; param start {{G}};
param load {{T}};
var p {{G, T}} >= 0; var on {{G, T}} binary; var up {{G, T}} >= 0;
minimize cost: sum {{g in G, t in T}}
    (a[g] * p[g,t]^2 + b[g] * p[g,t] + idle[g] * on[g,t] + start[g] * up[g,t]);
demand {{t in T}}: sum {{g in G}} p[g,t] = load[t];
reserve {{t in T}}: sum {{g in G}} most[g] * on[g,t] >= 1.1 * load[t];
lowest {{g in G, t in T}}: p[g,t] >= 0.25 * most[g] * on[g,t];
highest {{g in G, t in T}}: p[g,t] <= most[g] * on[g,t];
starts {{g in G, t in 2..24}}: up[g,t] >= on[g,t] - on[g,t-1];
stays {{g in G, t in T}}: sum {{k in max(1, t - 2)..t}} up[g,k] <= on[g,t];
data;
"""
        + param("most", most)
        + param("a", [dice.uniform(3, 12) / size for size in most])
        + param("b", [dice.uniform(15, 25) for _ in most])
        + param("idle", [size * dice.uniform(1.5, 4) for size in most])
        + param("start", [size * dice.uniform(2, 6) for size in most])
        + param("load", load)
    )


def portfolio(dice: random.Random) -> str:
    """The least variance with at most 8 of 40 assets, whose covariance is a full matrix."""
    count = 40
    loads = [[dice.uniform(-0.05, 0.2) for _ in range(3)] for _ in range(count)]
    covariance = [[sum(x * y for x, y in zip(a, b, strict=True)) for b in loads] for a in loads]
    for i in range(count):
        covariance[i][i] += dice.uniform(0.01, 0.05)
    return (
        f"""set A := 1..{count}; param cov {{A, A}}; param gain {{A}};
var x {{A}} >= 0; var held {{A}} binary;
minimize variance: sum {{i in A, j in A}} cov[i,j] * x[i] * x[j];
invested: sum {{i in A}} x[i] = 1;
return: sum {{i in A}} gain[i] * x[i] >= 0.1;
lowest {{i in A}}: x[i] >= 0.02 * held[i];
highest {{i in A}}: x[i] <= 0.4 * held[i];
holdings: sum {{i in A}} held[i] <= 8;
data;
"""
        + matrix("cov", covariance)
        + param("gain", [dice.uniform(0.02, 0.15) for _ in range(count)])
    )


def pooling(dice: random.Random) -> str:
    """6 sources, 3 pools, 4 products and 2 qualities, stated by the shares of each pool."""
    quality = [[dice.uniform(0.5, 4) for _ in range(2)] for _ in range(6)]
    price = [dice.uniform(9, 15) for _ in range(4)]
    return (
        """set I := 1..6; set L := 1..3; set J := 1..4; set K := 1..2;
param quality {I, K}; param limit {J, K}; param cost {I}; param price {J};
param supply {I}; param size {L}; param demand {J};
var share {I, L} >= 0, <= 1; var flow {L, j in J} >= 0, <= demand[j];
maximize profit: sum {l in L, j in J}
    (price[j] * flow[l,j] - sum {i in I} cost[i] * share[i,l] * flow[l,j]);
whole {l in L}: sum {i in I} share[i,l] = 1;
pool {l in L}: sum {j in J} flow[l,j] <= size[l];
sold {j in J}: sum {l in L} flow[l,j] <= demand[j];
bought {i in I}: sum {l in L, j in J} share[i,l] * flow[l,j] <= supply[i];
blend {j in J, k in K}: sum {l in L, i in I} quality[i,k] * share[i,l] * flow[l,j]
    <= limit[j,k] * sum {l in L} flow[l,j];
data;
"""
        + matrix("quality", quality)
        + matrix("limit", [[4 - p / 7 + dice.uniform(-0.3, 0.3) for _ in range(2)] for p in price])
        + param("cost", [16 - 1.5 * sum(row) + dice.uniform(0, 2) for row in quality])
        + param("price", price)
        + param("supply", [dice.uniform(60, 150) for _ in range(6)])
        + param("size", [dice.uniform(100, 200) for _ in range(3)])
        + param("demand", [dice.uniform(50, 200) for _ in range(4)])
    )


FAMILIES: dict[str, Callable[[random.Random], str]] = {
    "unit_commitment": unit_commitment,
    "portfolio": portfolio,
    "pooling": pooling,
}
CONVEX = ("unit_commitment", "portfolio")


def solve(command: list[str]) -> tuple[float, dict[str, Any]]:
    """The processor time and the answer."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, json.loads(done.stdout)


def root_bound(command: list[str]) -> float:
    """That of the first linear relaxation once it has its tangents, from the log."""
    with subprocess.Popen(
        [*command, "tech:outlev=1"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as child:
        for line in child.stderr or ():
            if found := re.match(r"the linear relaxation has the bound (\S+)", line):
                child.kill()
                return float(found[1])
    sys.exit("the log gives no bound of the linear relaxation")


def compare(program: str, model: Path, seconds: float) -> tuple[float, float, float]:
    """Our time, SCIP's, and the share of the root gap. An open run counts as the limit."""
    command = [program, "--json", "--solver", "highs", str(model), f"lim:time={seconds}"]
    written = str(model.with_suffix(".nl"))
    subprocess.run([*command, "--read-only", "--write", written], check=True, capture_output=True)
    ours, answer = solve([*command, "tech:threads=1"])
    scip = [sys.executable, "-c", WITH_SCIP, written, str(GAP), str(seconds)]
    theirs, optimum = json.loads(subprocess.check_output(scip).splitlines()[-1])
    is_solved = answer["status"] == "optimal"
    known = optimum if is_solved and optimum is not None else answer["objective"]
    if not math.isclose(answer["objective"], known, rel_tol=5 * GAP, abs_tol=1e-5):
        sys.exit(f"{model.stem}: our optimum is {answer['objective']}, and SCIP's {optimum}")
    plain = root_bound([*command, f"cvt:rules:off={STRENGTHENING}"])
    gap = answer["objective"] - plain
    closed = (root_bound(command) - plain) / gap if abs(gap) > GAP * abs(plain) else 1.0
    return ours if is_solved else seconds, seconds if optimum is None else theirs, closed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the mpreform executable")
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--seeds", type=int, default=3, help="how many models of each family")
    parser.add_argument("--first-seed", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=40, help="the limit on each solve")
    args = parser.parse_args()
    missed = []
    print("family            root gap closed   on HiGHS s    SCIP s")
    for family in args.families:
        results = []
        for seed in range(args.first_seed, args.first_seed + args.seeds):
            with tempfile.TemporaryDirectory() as folder:
                model = Path(folder) / f"{family}-{seed}.mod"
                model.write_text(FAMILIES[family](random.Random(seed)))
                results.append(compare(args.program, model, args.seconds))
        ours, theirs = (geometric_mean(max(r[k], 0.01) for r in results) for k in (0, 1))
        closed = mean(result[2] for result in results)
        print(f"{family:18}{closed:15.0%}{ours:13.2f}{theirs:10.2f}", flush=True)
        if family in CONVEX and ours > theirs:
            missed.append(family)
    if missed:
        sys.exit(f"slower than SCIP on {' and '.join(missed)}")


if __name__ == "__main__":
    main()
