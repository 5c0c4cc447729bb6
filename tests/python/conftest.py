"""The package under test is the source tree's, over the module that the build has made."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(os.environ["MPREFORM_SOURCE"])
FOLDERS = [str(SOURCE / "src/python"), str(Path(os.environ["MPREFORM_BUILD"], "src/python"))]
sys.path[:0] = FOLDERS

# The package must find its solvers without these.
for variable in ("MPREFORM_HIGHS_LIBRARY", "MPREFORM_SCIP_LIBRARY"):
    os.environ.pop(variable, None)
os.environ["PYTHONPATH"] = os.pathsep.join(FOLDERS)

PACKAGES = {
    "highs": "highsbox",
    "scip": "pyscipopt",
    "gurobi": "gurobipy",
    "copt": "coptpy",
    "clarabel": "clarabel",
}


@pytest.fixture
def model():
    import mpreform

    return mpreform.Model()


@pytest.fixture
def solver(request, need):
    """The name that the test is parametrised with, once that solver is known to be installed."""
    need(PACKAGES[request.param])
    return request.param


@pytest.fixture
def python(tmp_path):
    """Runs another interpreter."""

    def run(*words, status=0):
        done = subprocess.run(
            [sys.executable, *words], capture_output=True, text=True, cwd=tmp_path, timeout=120
        )
        assert done.returncode == status, done.stderr
        return done

    return run
