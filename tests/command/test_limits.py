"""Input beyond a limit gets a message that names it, under a cap on memory and processor time."""

import json
import os
import resource
from pathlib import Path

import pytest

OPTIONS = Path(os.environ["MPREFORM_BUILD"], "meson-info/intro-buildoptions.json")
# A sanitizer reserves terabytes of address space.
IS_SANITIZED = any(
    option["name"] == "b_sanitize" and option["value"] not in ("none", [])
    for option in json.loads(OPTIONS.read_text())
)

WIDE_ALLDIFF = "var x {1..3000} >= 0, <= 1; s.t. apart: alldiff {i in 1..3000} x[i];"
FINE_PIECES = "var x >= 1, <= 9; maximize z: sin(x);"
CASES = {
    "a set": ("m.mod", "set S := 1..1e12;", [], "limit of 100000000 members"),
    "a header": ("m.nl", "g3 1 1 0\n2000000000 1 1\n", [], "number of variables is 2000000000"),
    "parentheses": ("m.mod", "print " + "(" * 10**6, [], "limit of 200 levels"),
    "an include": ("m.mod", "include m.mod;", [], "does a file include itself?"),
    "a loop": ("m.mod", "repeat {}", ["lim:time=0.2"], "lim:time"),
    "a rule": ("m.mod", WIDE_ALLDIFF, [], "limit of 20000000 terms"),
    "pieces": ("m.mod", FINE_PIECES, ["--no-solve", "pre:funcpieces=1e9"], "limit"),
}


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    if not IS_SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (128 << 20, 128 << 20))


@pytest.mark.parametrize("case", CASES)
def test_the_limit_is_named(mpreform, case):
    path, text, words, message = CASES[case]
    Path(path).write_text(text)
    assert message in mpreform(path, *words, status=1, preexec_fn=cap).stderr
