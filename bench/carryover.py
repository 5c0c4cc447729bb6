#!/usr/bin/env python3
"""Compare mpreform's MILP with a textbook big-M one, on families that the baseline lacks.

Each folder of carryover/ is a family: common.mod, completed by logic.mod or by textbook.mod.
Exits 1 if the two optima differ, or if mpreform's root bound is the weaker.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

MODELS = Path(__file__).resolve().parent / "carryover"
SOLVE_LIMIT = 60  # seconds
RELATIVE_TOLERANCE = 1e-6


class Bounds(NamedTuple):
    """The ends of the root gap of a minimisation."""

    root: float
    optimum: float


def run(*command: str | Path) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def glpsol_optimum(format_switch: str, model: Path, *switches: str) -> float:
    report = model.with_suffix(".txt")
    run("glpsol", format_switch, model, "--tmlim", str(SOLVE_LIMIT), *switches, "-o", report)
    fields = dict(line.split(":", 1) for line in report.read_text().split("\n\n")[0].splitlines())
    if fields["Status"].strip() not in ("OPTIMAL", "INTEGER OPTIMAL"):
        sys.exit(f"{model.name}: glpsol proved no optimum: {fields['Status'].strip()}")
    value, sense = fields["Objective"].split()[-2:]
    if sense != "(MINimum)":
        sys.exit(f"{model.name}: a family must minimise")
    return float(value)


def bounds(format_switch: str, model: Path) -> Bounds:
    return Bounds(
        glpsol_optimum(format_switch, model, "--nomip"), glpsol_optimum(format_switch, model)
    )


def whole_model(family: str, form: str, folder: Path) -> Path:
    model = folder / f"{family}_{form}.mod"
    parts = [(MODELS / family / f"{part}.mod").read_text() for part in ("common", form)]
    model.write_text("".join(parts) + "end;\n")
    return model


def compare(program: str, family: str, folder: Path) -> bool:
    # glpsol reads the textbook form itself, so that mpreform's presolve cannot tighten it.
    textbook = bounds("--math", whole_model(family, "textbook", folder))
    written = folder / f"{family}.lp"
    run(program, whole_model(family, "logic", folder), "--no-solve", "--write", written)
    ours = bounds("--lp", written)

    tolerance = RELATIVE_TOLERANCE * max(1, abs(textbook.optimum))
    gap = textbook.optimum - textbook.root
    closed = f"{(ours.root - textbook.root) / gap:.0%}" if gap > tolerance else "no gap"
    fault = ""
    if abs(ours.optimum - textbook.optimum) > tolerance:
        fault = f"  WRONG: our optimum is {ours.optimum}"
    elif ours.root < textbook.root - tolerance:
        fault = "  WEAKER"
    print(
        f"{family:12}{textbook.optimum:9.1f}{textbook.root:15.1f}{ours.root:10.1f}"
        f"{closed:>12}{fault}",
        flush=True,
    )
    return not fault


def main() -> None:
    known = sorted(path.parent.name for path in MODELS.glob("*/common.mod"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the mpreform executable")
    parser.add_argument("families", nargs="*", help=f"some of {', '.join(known)}; default all")
    args = parser.parse_args()
    for family in args.families:
        if family not in known:
            parser.error(f"unknown family: {family}")
    print(f"{'family':12}{'optimum':>9}{'textbook root':>15}{'our root':>10}{'gap closed':>12}")
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(args.program, family, Path(folder)) for family in args.families or known]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
