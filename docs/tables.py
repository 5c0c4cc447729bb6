#!/usr/bin/env python3
"""Writes options.md and rules.md from what the command lists. Usage: tables.py MPREFORM [FOLDER]"""

import json
import re
import subprocess
import sys
from pathlib import Path

OPTIONS_HEAD = """# Options

Set one with `mpr_option_set`, or as `key=value` to the [command](command.md). Names ignore case.
They are those of ampl/mp, and an unknown name is an error. `solver:NAME` sets the solver's own
parameter `NAME`. `docs/tables.py` writes this page.

## Rewriting, solving and output

The suffixes that an option returns go into the .sol file, the report, and the key `suffixes` of the
JSON object.

| option | aliases | default | meaning |
|---|---|---|---|
"""

TUNING_HEAD = """
## Tuning the solver

Each sets the parameter that is shown, unless `solver:NAME` does. `off=0` means that the parameter
gets 0 for the value `off`, and `on=` that the solver does so in any case. Where a solver has no
parameter, or none for that value, the option is accepted with a warning. A solve may take several
runs of the solver, and a limit counts for each alone.

| option | aliases | meaning | GLPK | HiGHS | SCIP | others |
|---|---|---|---|---|---|---|
"""

OWN_COLUMNS = ("glpk", "highs", "scip")

IGNORED_HEAD = """
## Accepted with a warning

These have nothing to steer here. `mpreform --options` lists their aliases.

| options | why they have no effect |
|---|---|
"""

RULES_HEAD = """# Rules

A rule rewrites a construct into linear rows and other constructs. Of those that apply, the cheapest
chain to the target wins. `cvt:rules:off` and `cvt:rules:prefer` take these names. `docs/tables.py`
writes this page.

`above` keeps the result at or above its definition, and `below` at or below it. An `indicator` is a
row under a binary, a `range` is a whole constraint or objective, and `model` is a pattern among
several constraints.

| rule | rewrites | into | when | directions | cost |
|---|---|---|---|---|---|
"""


def listing(command: str, *switches: str) -> str:
    return subprocess.run([command, *switches], check=True, capture_output=True, text=True).stdout


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |\n"


def code(words: list[str]) -> str:
    return " ".join(f"`{word}`" for word in words)


def parameters_of(solver: str, clauses: str) -> str:
    parts = (clause.partition(" ") for clause in clauses.split("; "))
    return code([setting for owner, _, setting in parts if owner == solver])


def options_page(command: str) -> str:
    entry = r"^(\S+)(?: \((.*)\))?\n +(.*)\n +default: (.*)(?:\n +sets: (.*))?$"
    applied, tuning = OPTIONS_HEAD, TUNING_HEAD
    names_by_reason: dict[str, list[str]] = {}
    for name, aliases, meaning, default, clauses in re.findall(
        entry, listing(command, "--options"), re.MULTILINE
    ):
        verdict, _, reason = meaning.partition(": ")
        if verdict == "has no effect":
            names_by_reason.setdefault(reason, []).append(name)
        elif clauses:
            solvers = [parameters_of(solver, clauses) for solver in OWN_COLUMNS]
            owners = dict.fromkeys(clause.split()[0] for clause in clauses.split("; "))
            others = (owner for owner in owners if owner not in OWN_COLUMNS)
            solvers.append("; ".join(f"{each} {parameters_of(each, clauses)}" for each in others))
            tuning += row(code([name]), code(aliases.split()), meaning, *solvers)
        else:
            applied += row(code([name]), code(aliases.split()), default, meaning)
    ignored = "".join(row(code(names), reason) for reason, names in names_by_reason.items())
    return applied + tuning + IGNORED_HEAD + ignored


def rules_page(command: str) -> str:
    fields = ("source", "products", "guard", "directions", "cost")
    return RULES_HEAD + "".join(
        row(f"`{rule['name']}`", *(rule[field] for field in fields))
        for rule in json.loads(listing(command, "--rules", "--json"))["rules"]
    )


def main(arguments: list[str]) -> None:
    if len(arguments) not in (1, 2):
        sys.exit(__doc__)
    folder = Path(arguments[1]) if len(arguments) == 2 else Path(__file__).parent
    (folder / "options.md").write_text(options_page(arguments[0]))
    (folder / "rules.md").write_text(rules_page(arguments[0]))


if __name__ == "__main__":
    main(sys.argv[1:])
