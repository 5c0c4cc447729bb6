"""The command works on another system: names in UTF-8, binary files, and confined writing."""

import json
import os
import struct

import pytest

MODEL = "var x >= 0, <= 9; maximize z: x; s.t. c: x <= 2 or x = 7;\n"


def test_names_are_in_utf8(mpreform, tmp_path):
    folder = tmp_path / "Größe 模型"
    folder.mkdir()
    (folder / "частина.mod").write_text(MODEL)
    (folder / "📈.mod").write_text('include "частина.mod"; print 1;', encoding="utf-8")
    (folder / "réglages").write_text("lim:time=50\r\nmip:gap=0")
    words = [f"{folder.name}/📈.mod", f"tech:optionfile={folder.name}/réglages", "--json"]
    answer = json.loads(mpreform(*words, "--write", f"{folder.name}/出力.lp").stdout)
    assert (answer["status"], answer["objective"]) == ("optimal", 7)
    assert b"Maximize\n" in (folder / "出力.lp").read_bytes()
    assert "模型.mod" in mpreform("模型.mod", status=1).stderr.decode()


def test_the_report_has_the_same_bytes(mpreform, here, tmp_path):
    (tmp_path / "a.mod").write_text(MODEL + 'solve; printf "größe %g\\n", x * 1e-9;', "utf-8")
    ours = here("src/mpreform", "a.mod", folder=tmp_path).stdout
    assert "größe 7e-09\n".encode() in ours
    assert mpreform("a.mod").stdout == ours


def test_a_binary_file_is_read_as_it_is(mpreform, tmp_path):
    # In text mode Windows would drop the carriage return, and end the file at the byte 0x1a.
    (bound,) = struct.unpack("<d", b"\r\n\x1a\r\n\x1a\x14\x40")
    head = "b3 1 1 0;1 0 1 0 0;0 0;0 0;0 0 0;0 0 1 1;0 0 0 0 0;0 1;0 0;0 0 0 0 0;"
    body = struct.pack("<ciicd", b"O", 0, 1, b"n", 0) + struct.pack("<ccdd", b"b", b"0", 0, bound)
    body += struct.pack("<ciiid", b"G", 0, 1, 0, 1)
    (tmp_path / "a.nl").write_bytes(head.replace(";", "\n").encode() + body)
    mpreform("a", "-AMPL")
    assert f"\n{bound!r}\nobjno 0 0\n".encode() in (tmp_path / "a.sol").read_bytes()


def test_a_file_is_replaced_whole_and_an_input_never(mpreform, tmp_path):
    (tmp_path / "a.mod").write_text(MODEL)
    (tmp_path / "a.lp").write_text("old " * 1000)
    mpreform("a.mod", "--write", "a.lp")
    assert (tmp_path / "a.lp").read_text().endswith("End\n")
    assert b"the model that was read" in mpreform("a.mod", "--explain", "./a.mod", status=1).stderr
    assert sorted(os.listdir(tmp_path)) == ["a.lp", "a.mod"]


def test_a_text_writes_in_its_folder(mpreform, tmp_path):
    (tmp_path / "out").mkdir()
    script = 'print 1 > "new/é.txt"; close; print 2 >> "new/é.txt"; print 3 > "b"; remove "b";'
    (tmp_path / "a.run").write_text(script, encoding="utf-8")
    mpreform("a.run", "--allow-write", "out")
    assert os.listdir(tmp_path / "out") == ["new"]
    assert (tmp_path / "out/new/é.txt").read_bytes() == b"1\n2\n"


@pytest.mark.parametrize("name", ["../escaped", "..\\escaped", "new/../../escaped", "a.run"])
def test_a_text_writes_nowhere_else(mpreform, tmp_path, name):
    (tmp_path / "out").mkdir()
    script = f"print 1 > '{name}';"
    (tmp_path / "out/a.run").write_text(script)
    assert b"cannot write" in mpreform("out/a.run", "--allow-write", "out", status=1).stderr
    assert [path.name for path in tmp_path.rglob("*")] == ["out", "a.run"]
    assert (tmp_path / "out/a.run").read_text() == script


def test_a_missing_solver_is_explained(mpreform, tmp_path):
    (tmp_path / "a.mod").write_text(MODEL)
    cause = {"wasm": b"has no loader", "windows": b"HiGHS was not found"}
    done = mpreform("a.mod", "--solver", "highs", status=1, MPREFORM_HIGHS_LIBRARY="")
    assert cause[os.environ["MPREFORM_SYSTEM"]] in done.stderr
