"""A folder includes only those before it, and only the files in system/ know of the platform."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
ORDER = re.findall(
    r"'(\w+)'",
    re.search(r"folder : \[(.*?)\]", (ROOT / "lib/meson.build").read_text(), re.DOTALL)[1],
)
# These see the public API and lib/base alone, which shows that the API is enough for a host.
CLIENTS = {"formats", "ampl", "solvers"}
ISO_C = """ctype errno float inttypes limits math setjmp signal stdarg stdatomic stdbool stddef
    stdint stdio stdlib string time"""
PLATFORM = re.compile(
    r"\b(_WIN32|_WIN64|__MINGW\w*|__APPLE__|__linux__|__unix__|__wasm\w*|__EMSCRIPTEN__)\b"
)


def may_include(path, header):
    top, folder = path.parts[:2]
    if top != "lib":
        file = (ROOT / path.parent / header).resolve()
        return file.exists() and file.is_relative_to(ROOT / top)
    allowed = ["base"] if folder in CLIENTS else ORDER[: ORDER.index(folder)]
    return header.split("/")[0] in [*allowed, folder] and ".." not in header


def faults(path, text):
    for header in re.findall(r'^\s*#\s*include "(.*)"', text, re.MULTILINE):
        if not may_include(path, header):
            yield f"{path} may not include {header}"
    if "system" in path.parts:
        return
    for header in re.findall(r"^\s*#\s*include <(.*)\.h>", text, re.MULTILINE):
        if header not in [*ISO_C.split(), "glpk"] and not header.startswith("mpreform/"):
            yield f"{path} includes {header}.h, which not every system has"
    yield from (f"{path} tests {macro}" for macro in PLATFORM.findall(text))


@pytest.mark.parametrize("top", ["include", "lib", "src", "examples"])
def test_the_sources_keep_to_the_layout(top):
    texts = {path.relative_to(ROOT): path.read_text() for path in (ROOT / top).rglob("*.[ch]")}
    assert texts
    assert [fault for path, text in texts.items() for fault in faults(path, text)] == []


@pytest.mark.parametrize(
    ("path", "line"),
    [
        ("lib/expr/a.c", '#include "model/model.h"'),
        ("lib/expr/a.c", '#include "expr/../model/model.h"'),
        ("lib/formats/lp/a.c", '#include "model/model.h"'),
        ("src/a.c", '#include "base/memory.h"'),
        ("src/a.c", '#include "../lib/base/memory.h"'),
        ("lib/base/a.c", "#include <unistd.h>"),
        ("lib/solve/a.c", "#ifdef _WIN32"),
    ],
)
def test_a_breach_is_found(path, line):
    assert len(list(faults(Path(path), line))) == 1


def test_every_folder_of_lib_has_its_place():
    assert {path.parts[len(ROOT.parts) + 1] for path in (ROOT / "lib").glob("*/**/*.c")} == set(
        ORDER
    )
