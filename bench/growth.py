#!/usr/bin/env python3
"""Measure what ten times the input and output cost in instructions and in peak memory.

Exits 1 if a model takes over 13 times the instructions or 11 times the memory.
"""

import argparse
import json
import math
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from measuring import HERE, model_file

MOST_INSTRUCTIONS = 13
MOST_MEMORY = 11
# A model this small costs only the start of the process. That is taken off both runs, since it
# would otherwise make every ratio look better than it is.
TRIVIAL_N = 4
# Each pair of n below is meant to give ten times the size. Far from that, the output itself has
# grown out of proportion, which scaling the ratios must not excuse.
LEAST_SIZE_RATIO, MOST_SIZE_RATIO = 8, 12.5

FAMILIES = {
    "linear": (200, 632),
    "jobshop": (40, 126),
    "fixedcharge": (40, 126),
    "minload": (30, 95),
    "assign": (40, 126),
    "queens": (80, 253),
    "discount": (40, 126),
    "regression": (2000, 20000),
    "qap": (14, 25),
    "budget": (300, 3000),
}
SHAPES = {
    "abs_chain": (10000, 100000),
    "logic_chain": (10000, 100000),
    "if_chain": (10000, 100000),
    "long_sum": (20000, 200000),
    "running_sum": (10000, 100000),
    "shared_sum": (5000, 50000),
    "shared_ladder": (4000, 40000),
    "square_of_sum": (10000, 100000),
    "dense_form": (250, 1040),
    "cumulative": (60, 190),
    "short_horizon": (200, 2000),
    "no_overlap": (200, 700),
    "no_overlap_2d": (60, 190),
    "circuit": (60, 190),
    "subcircuit": (60, 190),
    "inverse": (60, 190),
    "table": (5000, 50000),
    "regular": (2000, 20000),
    "cardinality": (1000, 10000),
    "bin_packing": (1000, 10000),
    "lex": (5000, 50000),
}


class Cost(NamedTuple):
    size: int
    instructions: int
    kilobytes: int


def run(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"failed: {shlex.join(command)}\n{done.stderr}{done.stdout}")
    return done.stdout


def cost_of(command: list[str], input_lines: int = 0) -> Cost:
    """The command prints the size of its program as JSON, and any nodes that it built itself."""
    with tempfile.TemporaryDirectory() as folder:
        peak, counts = Path(folder, "peak"), Path(folder, "counts")
        # A child of this interpreter would inherit its peak; one of GNU time starts small.
        timed = ["time", "--format=%M", "--append", f"--output={peak}", *command]
        # The peak varies by some 100 KB, which is a tenth of what the smallest models add.
        report = [json.loads(run(timed)) for _ in range(5)][-1]
        counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no"]
        run([*counter, f"--cachegrind-out-file={counts}", *command])
        (instructions,) = re.findall(r"^summary: (\d+)", counts.read_text(), re.MULTILINE)
        output = sum(report["size"][part] for part in ("columns", "rows", "nonzeros"))
        size = input_lines + report.get("nodes", 0) + output
        return Cost(size, int(instructions), median_low(map(int, peak.read_text().split())))


def family_cost(build: Path, family: str, n: int) -> Cost:
    path = model_file(HERE / "families.py", family, n)
    command = [str(build / "src/mpreform"), "--no-solve", "--json", path]
    return cost_of(command, Path(path).read_bytes().count(b"\n"))


def shape_cost(build: Path, shape: str, n: int) -> Cost:
    return cost_of([str(build / "bench/shapes"), shape, str(n)])


def meets_goals(name: str, cost_at: Callable[[int], Cost], small_n: int, large_n: int) -> bool:
    start, small, large = map(cost_at, (TRIVIAL_N, small_n, large_n))
    size, instructions, memory = (
        (high - base) / (low - base) for base, low, high in zip(start, small, large, strict=True)
    )
    to_tenfold = 1 / math.log10(size)
    instructions, memory = instructions**to_tenfold, memory**to_tenfold
    checks = {
        "size": LEAST_SIZE_RATIO <= size <= MOST_SIZE_RATIO,
        "instructions": instructions <= MOST_INSTRUCTIONS,
        "memory": memory <= MOST_MEMORY,
    }
    missed = [what for what, is_met in checks.items() if not is_met]
    print(
        f"{name:14}{small_n:6}{large_n:8}{size:6.1f}x"
        f"{large.instructions / 1e6:9.0f} M{instructions:6.2f}x"
        f"{large.kilobytes / 1024:6.0f} MB{memory:6.2f}x"
        f"{'  MISSED: ' + ', '.join(missed) if missed else ''}",
        flush=True,
    )
    return not missed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build with src/mpreform and bench/shapes")
    parser.add_argument("models", nargs="*", help="default: all")
    args = parser.parse_args()
    sizes = FAMILIES | SHAPES
    for name in args.models:
        if name not in sizes:
            parser.error(f"no model {name}; choose from {', '.join(sizes)}")
    print(f"{'model':14}{'from n':>6}{'to n':>8}{'size':>7}{'instructions':>18}{'memory':>16}")
    missed = []
    for name in args.models or sizes:
        cost_at = partial(family_cost if name in FAMILIES else shape_cost, args.build, name)
        if not meets_goals(name, cost_at, *sizes[name]):
            missed.append(name)
    print(
        f"goals {MOST_INSTRUCTIONS}x the instructions and {MOST_MEMORY}x the memory; "
        f"missed by: {', '.join(missed) or 'none'}"
    )
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
