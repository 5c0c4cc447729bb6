#!/usr/bin/env python3
"""Times the Python package against Pyomo and linopy, from building a model to a written LP file.

usage: python_speed.py BUILD [MODEL...]

Each model is first written at a small size by each library, and HiGHS must find one optimum in all
those files. Exits 1 if a goal is missed.
"""

import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import highsbox
from measuring import HERE

# For each model its size, and for each other library how many times faster we aim to be, or 0.
MODELS: dict[str, tuple[int, dict[str, float]]] = {
    "jobshop": (40, {"pyomo": 10, "pyomo_by_hand": 0}),
    "dispatch": (50, {"pyomo": 10}),
    "transport": (500, {"linopy": 1}),
    "loops": (500, {"pyomo": 0}),
    "storage": (500, {"linopy": 1}),
}
SMALL_SIZE = 4
REPEATS = 3


def seconds_to_write(build: str, model: str, library: str, size: int, path: Path) -> float:
    folders = [str(HERE.parent / "src/python"), str(Path(build, "src/python"))]
    one_core = dict.fromkeys(("POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    environment = {**os.environ, **one_core, "PYTHONPATH": os.pathsep.join(folders)}
    command = [sys.executable, str(HERE / "python_models.py"), model, library, str(size), str(path)]
    return float(subprocess.check_output(command, env=environment).split()[-1])


def optimum_of(path: Path) -> float:
    answer = path.with_suffix(".sol")
    (path.parent / "options").write_text("mip_rel_gap=0\n")
    command = [
        highsbox.highs_bin_path(),
        path,
        "--solution_file",
        answer,
        "--options_file",
        "options",
    ]
    environment = {**os.environ, "LD_LIBRARY_PATH": highsbox.highs_lib_dir()}
    subprocess.run(command, check=True, capture_output=True, cwd=path.parent, env=environment)
    return float(re.findall(r"^Objective (\S+)", answer.read_text(), re.MULTILINE)[0])


def meets_goals(build: str, model: str, path: Path) -> bool:
    size, goals = MODELS[model]
    libraries = ["mpreform", *goals]
    optima = {}
    for library in libraries:
        seconds_to_write(build, model, library, SMALL_SIZE, path)
        optima[library] = optimum_of(path)
    if not math.isclose(min(optima.values()), max(optima.values()), rel_tol=1e-6):
        sys.exit(f"the libraries write different {model} models: the optima are {optima}")
    seconds = dict.fromkeys(libraries, math.inf)
    for _ in range(REPEATS):
        for library in libraries:
            taken = seconds_to_write(build, model, library, size, path)
            seconds[library] = min(seconds[library], taken)
    ours = seconds["mpreform"]
    for library, goal in goals.items():
        verdict = f"goal {goal:g}x" if goal else "no goal"
        print(
            f"{model:10} {ours:6.2f} s   {library:13} {seconds[library]:6.2f} s   "
            f"{seconds[library] / ours:5.1f}x   {verdict}",
            flush=True,
        )
    return all(seconds[library] >= goal * ours for library, goal in goals.items())


def main() -> int:
    build, *models = sys.argv[1:]
    if unknown := set(models) - set(MODELS):
        sys.exit(f"unknown models: {', '.join(unknown)}; there are {', '.join(MODELS)}")
    with tempfile.TemporaryDirectory() as folder:
        met = [meets_goals(build, model, Path(folder, "model.lp")) for model in models or MODELS]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
