#!/usr/bin/env python3
"""Makes the solver library for MiniZinc, or a solver configuration that points to it.

    assemble.py library FOLDER SOURCE...
    assemble.py configuration FILE VERSION HOME COMMAND LIBRARY

A configuration is to lie in the folder HOME, and holds the other two paths relative to that.
"""

import json
import os
import re
import shutil
import sys
from pathlib import Path


def write_library(folder: Path, sources: list[Path]) -> None:
    """MiniZinc wants each global in a file of its name, which hides its own decomposition.

    Ours stand together by topic and are always included, so those files are empty. Without a
    predicate fzn_x_reif, MiniZinc reifies the body of fzn_x.
    """
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for source in sources:
        text = source.read_text()
        (folder / source.name).write_text(text)
        for name in re.findall(r"^predicate (fzn_\w+?)(?:_reif)?\(", text, re.MULTILINE):
            for form in name, f"{name}_reif":
                (folder / f"{form}.mzn").write_text(f"% See {source.name}.\n")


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
            ["--set", "Options of mpreform, such as mip:gap=0.01", "string", ""],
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
