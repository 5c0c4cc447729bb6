"""Another system writes the same programs as this one, byte for byte."""

import os
from pathlib import Path

import pytest

SOURCE = Path(os.environ["MPREFORM_SOURCE"])
RANDOM_MODELS = int(os.environ.get("MPREFORM_TEST_MODELS", "600"))
FOLDERS = ["examples", "tests/ampl/pitfalls", "tests/command/units"]
MODELS = sorted(path for folder in FOLDERS for path in (SOURCE / folder).glob("*.mod"))


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def written(here, there, tmp_path_factory):
    both = []
    for run in (here, there):
        folder = tmp_path_factory.mktemp("written")
        run("tests/cross/write_programs", str(RANDOM_MODELS), *MODELS, folder=folder)
        both.append(files_in(folder))
    return both


@pytest.mark.parametrize(
    ("family", "least"), [("random", RANDOM_MODELS), ("curved", 68), ("text", 50)]
)
def test_the_programs_are_the_same(written, family, least):
    ours, theirs = ({n: b for n, b in files.items() if n.startswith(family)} for files in written)
    assert sum(name.endswith((".lp", ".mps", ".cbf", ".nl")) for name in ours) > least
    different = sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))
    assert not different, f"{len(different)} of {len(ours)} files differ: {different[:20]}"


def test_the_elementary_functions_have_the_same_bits(here, there, tmp_path):
    names = ["exp", "log", "log10", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "asinh"]
    calls = [f"{name}(i / 7)" for name in names] + [
        "(i / 7) ^ (i / 300)",
        "atan2(i, 77)",
        "sqrt(i / 7)",
    ]
    calls += ["asin(i / 501)", "acos(i / 501)", "atanh(i / 501)", "acosh(i)", "sin(3 ^ i)"]
    script = "".join(f'printf {{i in 1..500}}: "%.17g\\n", {call};\n' for call in calls)
    (tmp_path / "values.run").write_text(script)
    ours, theirs = (run("src/mpreform", "values.run", folder=tmp_path) for run in (here, there))
    assert ours.stdout.count(b"\n") >= 500 * len(calls)
    assert ours.stdout.splitlines() == theirs.stdout.splitlines()
