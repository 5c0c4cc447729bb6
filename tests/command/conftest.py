"""Running the command, in a folder of each test's own."""

import json
import os
import subprocess

import pytest

# Maximise y + 2z subject to |y| + 3z <= 4.5, with y in [-5, 5] and z binary: 4.5, at z = 0.
SMALL = (
    "g3 1 1 0;2 1 1 0 0;1 0;0 0;1 0 0;0 0 0 1;1 0 0 0 0;2 2;0 0;0 0 0 0 0;"
    "C0;o15;v0;O0 1;n0;r;1 4.5;b;0 -5 5;0 0 1;k1;1;J0 2;0 0;1 3;G0 2;0 1;1 2;"
)


class Command:
    path = os.path.abspath(os.environ.get("MPREFORM", "build/src/mpreform"))

    def __call__(self, *words, status=0, **options):
        done = subprocess.run([self.path, *words], capture_output=True, text=True, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def json(self, *words, **options):
        return json.loads(self("--json", *words, **options).stdout)


@pytest.fixture
def mpreform(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mp_options", "mpreform_options"):
        monkeypatch.delenv(name, raising=False)
    return Command()


@pytest.fixture
def small(tmp_path):
    """Writes small.nl, with each pair of texts replaced."""

    def write(*changes):
        lines = SMALL
        for old, new in changes:
            assert old in lines
            lines = lines.replace(old, new)
        (tmp_path / "small.nl").write_text(lines.replace(";", "\n"))
        return "small.nl"

    return write


@pytest.fixture(params=["glpk", "highs", "scip"])
def each_solver(request, mpreform):
    """The name of each solver in turn."""
    listed = {entry["name"]: entry for entry in mpreform.json("--solvers")["solvers"]}
    if not listed[request.param]["found"]:
        must = os.environ.get("MPREFORM_TEST_ALL") == "1"
        (pytest.fail if must else pytest.skip)(f"{request.param} is not installed")
    return request.param
