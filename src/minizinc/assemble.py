#!/usr/bin/env python3
"""Makes the solver library for MiniZinc, or a solver configuration that points to it.

    assemble.py library FOLDER SOURCE...
    assemble.py configuration FILE VERSION HOME COMMAND LIBRARY

A configuration is to lie in the folder HOME, and holds the other two paths relative to that.

MiniZinc wants each global fzn_x in a file fzn_x.mzn, and its reified form in another. The sources
hold them by topic, a definition in each paragraph, and the reified forms are derived here. A
comment in the paragraph may say "File: name" for another file, and "Root only." if the definition
has variables of its own, which cannot be reified. All other paragraphs go to the file that MiniZinc
always includes.
"""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

ALWAYS_INCLUDED = "redefinitions"
PREDICATE = re.compile(r"^predicate (\w+)\(([^)]*)\)(?: =\s+(.*))?;\Z", re.MULTILINE | re.DOTALL)


def reified(name: str, parameters: str, body: str | None) -> str:
    definition = f" =\n  holds <-> ({body})" if body else ""
    return f"predicate {name}_reif({parameters}, var bool: holds){definition};\n"


def library_files(source: str) -> Iterator[tuple[str, str]]:
    """The name of a file and a text for it, for each paragraph and for its reified form."""
    for paragraph in source.strip().split("\n\n"):
        found = PREDICATE.search(paragraph)
        if not found:
            yield ALWAYS_INCLUDED, paragraph + "\n"
            continue
        name, parameters, body = found.groups()
        if name.startswith("fzn_"):
            named = re.search(r"File: (\w+)", paragraph)
            file = named[1] if named else name
            yield file, paragraph + "\n"
            if "Root only." not in paragraph:
                yield f"{file}_reif", reified(name, parameters, body)
        else:
            yield (
                ALWAYS_INCLUDED,
                paragraph + "\n" + ("" if body else reified(name, parameters, None)),
            )


def write_library(folder: Path, sources: list[Path]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for source in sources:
        if source.name.startswith("redefinitions"):
            shutil.copy(source, folder)
            continue
        for name, text in library_files(source.read_text()):
            with (folder / f"{name}.mzn").open("a") as file:
                file.write(text + "\n")


def write_configuration(path: Path, version: str, home: str, command: str, library: str) -> None:
    configuration = {
        "id": "org.mpreform.mpreform",
        "name": "mpreform",
        "description": "Rewrites the model into a MILP for GLPK, HiGHS or SCIP",
        "version": version,
        "executable": "./" + os.path.relpath(command, home),
        "mznlib": "./" + os.path.relpath(library, home),
        "tags": ["mip", "int", "float", "set"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--backend", "The solver of the MILP", "opt:glpk:highs:scip", "glpk"],
            ["--set", "An option of mpreform, such as mip:gap=0.01", "string", ""],
        ],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    path.write_text(json.dumps(configuration, indent=2) + "\n")


if __name__ == "__main__":
    job, target, *rest = sys.argv[1:]
    if job == "library":
        write_library(Path(target), [Path(source) for source in rest])
    else:
        write_configuration(Path(target), *rest)
