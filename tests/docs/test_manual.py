"""The manual is true: its examples run, its tables are current and its links lead somewhere."""

import itertools
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(os.environ["MPREFORM_SOURCE"])
BUILD = Path(os.environ["MPREFORM_BUILD"])
COMMAND = os.environ["MPREFORM"]
README = (SOURCE / "README.md").read_text()
GUIDE = (SOURCE / "docs" / "getting-started.md").read_text()
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]

# The model's vertices are whole numbers.
OPTIMUM = max(
    4 * chairs + 7 * desks - 90 * (desks > 0)
    for chairs in range(61)
    for desks in (0, *range(30, 51))
    if chairs + 2 * desks <= 100
)


def output_of(*command, folder=None):
    return subprocess.run(command, check=True, capture_output=True, text=True, cwd=folder).stdout


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_model_of_the_readme_has_the_optimum_that_it_says(tmp_path):
    model = tmp_path / "plan.mod"
    model.write_text(blocks(README, "ampl")[0])
    answer = json.loads(output_of(COMMAND, model, "--json"))
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(OPTIMUM))
    assert f"the optimum, {OPTIMUM}." in README


def test_so_has_its_c_program():
    assert output_of(BUILD / "tests/docs/readme") == f"optimal {OPTIMUM}\n"


@pytest.mark.parametrize("transcript", blocks(GUIDE, "console"), ids=lambda t: t.split("\n")[0])
def test_the_commands_of_the_guide_print_what_it_shows(tmp_path, transcript):
    for name, text in re.findall(r"`(\w+\.\w+)`:\n\n```ampl\n(.*?)```", GUIDE, re.DOTALL):
        (tmp_path / name).write_text(text)
    command, shown = transcript.split("\n", 1)
    words = shlex.split(command.removeprefix("$ mpreform"))
    printed = output_of(Path(COMMAND).resolve(), *words, folder=tmp_path)
    pattern = ".*".join(map(re.escape, shown.split("...\n")))
    assert re.fullmatch(pattern, printed, re.DOTALL), printed


def test_the_c_program_of_the_guide_prints_the_best_order_of_the_jobs():
    rows = re.findall(r"(\w+) +(\d+) +(\d+) +(\d+)", blocks(GUIDE, "ampl")[1])
    plans = []
    for order in itertools.permutations((name, *map(int, data)) for name, *data in rows):
        day, fines, lines = 0, 0, []
        for name, days, due, fine in order:
            lines.append(f"{name} starts on day {day}\n")
            day += days
            fines += fine * max(0, day - due)
        plans.append((fines, "".join(sorted(lines))))
    fines, plan = min(plans)
    assert output_of(BUILD / "tests/docs/getting_started") == plan == blocks(GUIDE, "text")[0]
    assert f"objective  {fines}\n" in GUIDE


def test_the_tables_are_current(tmp_path):
    output_of(sys.executable, SOURCE / "docs" / "tables.py", COMMAND, tmp_path)
    for name in ("options.md", "rules.md"):
        assert (tmp_path / name).read_text() == (SOURCE / "docs" / name).read_text()


def test_the_model_with_a_global_constraint_has_the_optimum_that_it_says(tmp_path):
    page = (SOURCE / "docs" / "globals.md").read_text()
    (tmp_path / "crew.mod").write_text(blocks(page, "ampl")[0])
    answer = json.loads(output_of(COMMAND, tmp_path / "crew.mod", "--json"))
    assert f"The optimum is {answer['objective']:g}." in page


@pytest.mark.parametrize(
    ("name", "page"), [("expr.h", "operators.md"), ("globals.h", "globals.md")]
)
def test_every_builder_is_on_its_page(name, page):
    header = (SOURCE / "include" / "mpreform" / name).read_text()
    builders = set(re.findall(r"mpr_expr (mpr_\w+)\(", header)) - {"mpr_const"}
    assert set(re.findall(r"`(mpr_\w+)`", (SOURCE / "docs" / page).read_text())) == builders


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
