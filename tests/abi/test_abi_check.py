"""check.py tells a break from an addition, on a small library."""

import importlib.util
import subprocess
from pathlib import Path

import pytest

spec = importlib.util.spec_from_file_location("check", Path(__file__).with_name("check.py"))
check = importlib.util.module_from_spec(spec)
spec.loader.exec_module(check)

HEADER = """
typedef struct mpr_model mpr_model;
typedef enum mpr_op { MPR_OP_SUM = 0, MPR_OP_ABS = 1 } mpr_op;
typedef struct mpr_rows { unsigned long size; double *lower; double *upper; int count; } mpr_rows;
typedef struct mpr_emitter { unsigned long size; int (*rows)(const mpr_rows *); } mpr_emitter;
"""
SOURCE = """
struct mpr_model { int hidden; };
int mpr_emit(mpr_model *model, const mpr_emitter *emitter) { return model && emitter; }
int mpr_twice(int value) { return 2 * value; }
"""
ADDITIONS = {
    "a function": ("int mpr_twice", "void mpr_new(void) {} int mpr_twice"),
    "an enumerator": ("= 1 }", "= 1, MPR_OP_MAX = 2 }"),
    "a last member": ("int count;", "int count; double weight;"),
    "a last callback": ("*); }", "*); int (*more)(void); }"),
    "a private member": ("int hidden;", "double other; int hidden;"),
}
BREAKS = {
    "a function removed": ("int mpr_twice", "static int mpr_twice"),
    "a parameter's type": ("int value", "double value"),
    "another parameter": ("int value", "int value, int more"),
    "a member inserted": ("double *lower;", "double *first; double *lower;"),
    "members swapped": ("double *lower; double *upper;", "double *upper; double *lower;"),
    "a member in the padding": ("int count;", "int count; int flags;"),
    "a member's type, beside an addition": ("int count;", "float count; double weight;"),
    "a callback's type": ("(const mpr_rows *)", "(int, const mpr_rows *)"),
    "an enumerator's number": ("MPR_OP_ABS = 1", "MPR_OP_ABS = 2"),
    "an enumerator removed": (", MPR_OP_ABS = 1", ""),
}


def described(folder, old="", new=""):
    assert old in HEADER + SOURCE
    (folder / "small.h").write_text(HEADER.replace(old, new))
    (folder / "small.c").write_text('#include "small.h"\n' + SOURCE.replace(old, new))
    switches = ["-g", "-fno-eliminate-unused-debug-types", "-shared", "-fPIC"]
    subprocess.run(["gcc", *switches, "small.c", "-o", "small.so"], cwd=folder, check=True)
    return check.describe(folder / "small.so", folder)


@pytest.mark.parametrize("change", ADDITIONS | BREAKS)
def test_only_a_break_is_reported(need, tmp_path, change):
    need("abidiff", program=True)
    check.write(described(tmp_path), tmp_path / "old.abi")
    found = check.breaks(described(tmp_path, *(ADDITIONS | BREAKS)[change]), tmp_path / "old.abi")
    assert bool(found) == (change in BREAKS), found
