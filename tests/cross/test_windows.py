"""What Windows alone has: DLLs, drives, backslashes, and names that stand for other files."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ["MPREFORM_BUILD"])
CORE = BUILD / "lib/libmpreform-1.dll"
GLPK = BUILD / "lib/solvers/glpk/libmpreform-glpk-1.dll"
MODEL = "var x >= 0, <= 9; maximize z: x; s.t. c: x <= 2 or x = 7;\n"


def tables_of(path):
    return subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", path], text=True)


def exported(path):
    return sorted(re.findall(r"^\t\[ *\d+\] (\w+)$", tables_of(path), re.MULTILINE))


def on_drive(path):
    return "Z:" + str(path).replace("/", "\\")


def test_the_dlls_export_what_the_linux_libraries_do():
    for dll, name in ((CORE, "libmpreform"), (GLPK, "libmpreform-glpk")):
        described = Path(os.environ["MPREFORM_SOURCE"], "tests/abi", name + ".abi").read_text()
        recorded = set(re.findall(r"<elf-symbol name='(\w+)'", described))
        assert recorded and recorded <= set(exported(dll))
        assert all(name.startswith("mpr_") for name in exported(dll))


def test_the_core_needs_only_the_system():
    assert sorted(re.findall(r"DLL Name: (\S+)", tables_of(CORE))) == ["KERNEL32.dll", "msvcrt.dll"]


def test_a_static_host_exports_nothing():
    assert exported(BUILD / "src/mpreform.exe") == []


def test_a_host_runs_on_the_dll(there, tmp_path):
    assert there("examples/emitter", folder=tmp_path, WINEPATH=on_drive(CORE.parent)).stdout


def test_a_library_is_loaded_by_its_path_in_utf8(mpreform, tmp_path):
    library = shutil.copy(CORE, tmp_path / "求解.dll")
    for path, cause in ((library, "it lacks Highs_"), (tmp_path / "无.dll", "cannot load HiGHS")):
        listing = mpreform("--solvers", "--json", MPREFORM_HIGHS_LIBRARY=on_drive(path)).stdout
        (highs,) = (entry for entry in json.loads(listing)["solvers"] if entry["name"] == "highs")
        assert cause in highs["message"] and path.name in highs["message"]


def test_paths_have_drives_and_backslashes(mpreform, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/part.mod").write_text(MODEL)
    out = on_drive(tmp_path / "in/x.txt")
    (tmp_path / "in/a.mod").write_text(f"include part.mod; solve; print x > '{out}';")
    words = ["--allow-write", on_drive(tmp_path / "in"), "--write", "in\\a.lp"]
    mpreform(on_drive(tmp_path / "in/a.mod"), *words)
    assert (tmp_path / "in/x.txt").read_bytes() == b"7\n"
    assert sorted(os.listdir(tmp_path / "in")) == ["a.lp", "a.mod", "part.mod", "x.txt"]


@pytest.mark.parametrize("name", ["A.RUN", "a.run.", "a.run ", "a.run:stream", "Z:b", "new/.. /b"])
def test_another_spelling_does_not_pass_the_guard(mpreform, tmp_path, name):
    script = f"print 1 > '{name}';"
    (tmp_path / "a.run").write_text(script)
    assert b"cannot write" in mpreform("a.run", "--allow-write", ".", status=1).stderr
    assert os.listdir(tmp_path) == ["a.run"] and (tmp_path / "a.run").read_text() == script
