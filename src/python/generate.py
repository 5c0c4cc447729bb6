"""Write the C source of the module _mpreform, and its type stub, from the headers.

No declaration is repeated by hand, so the compiler checks each call and struct against the headers,
and mypy checks each call of the package against the stub.

usage: generate.py SOURCE.c STUB.pyi DEPENDENCIES.d HEADER...
"""

import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from cffi import FFI

INCLUDE = Path(__file__).resolve().parents[2] / "include"

# The calls that may take long, by their names and parameters.
MAY_TAKE_LONG = re.compile(
    r"mpr_solver \*|\*path|_ampl_|_read_|_run_|run_command|_(reformulate|emit|check|simplify)\("
)

STUB = """\
from typing import Any

ffi: Any

class _Library:
{members}

lib: _Library
"""


def declarations(header: Path, seen: set[Path]) -> str:
    """The header after those that it includes, without comments and the preprocessor's lines."""
    if header in seen:
        return ""
    seen.add(header)
    text = re.sub(r"/\*.*?\*/", "", header.read_text(encoding="utf-8"), flags=re.DOTALL)
    included = re.findall(r"#include <(mpreform/\w+\.h)>", text)
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    text = re.sub(r"^#(.*\\\n)*.*|\bMPR_API ", "", text, flags=re.MULTILINE)
    return "".join(declarations(INCLUDE / name, seen) for name in included) + text


def python_type(c_type: str) -> str:
    """Pointers stay untyped. Any other type of the API is a double or some kind of integer."""
    if "*" in c_type or c_type.endswith("_fn"):
        return "Any"
    return {"void": "None", "double": "float"}.get(c_type, "int")


def stub_members(source: str) -> Iterator[str]:
    for name in dict.fromkeys(re.findall(r"\b(MPR_\w+) =", source)):
        yield f"    {name}: int"
    functions = re.findall(r"^(?!typedef)(\w[\w ]*[ *])(\w+)\(([^;{]*)\);", source, re.MULTILINE)
    for result, name, parameters in functions:
        typed = re.findall(r"\s*([^,]*[ *])(\w+)(?:,|$)", parameters)
        listed = "".join(f", {word}_: {python_type(kind.strip())}" for kind, word in typed)
        yield f"    def {name}(self{listed}, /) -> {python_type(result.strip())}: ..."


def keeping_the_gil(code: str, source: str) -> str:
    """cffi releases the GIL in every call. Beside a busy thread, taking it back can cost 5 ms."""
    declared = re.findall(r"((\w+)\([^;{]*\));", source)
    quick = {name for declaration, name in declared if not MAY_TAKE_LONG.search(declaration)}
    call = r"Py_BEGIN_ALLOW_THREADS\n.*\n(  \{ (?:result = )?(\w+)\(.*\n).*\n *Py_END_ALLOW_THREADS"
    return re.sub(call, lambda found: found[1] if found[2] in quick else found[0], code)


def main() -> None:
    source_path, stub_path, dependencies_path, *headers = (
        Path(word).resolve() for word in sys.argv[1:]
    )
    seen: set[Path] = set()
    source = "".join(declarations(header, seen) for header in headers)
    builder = FFI()
    builder.cdef(source)
    builder.set_source("_mpreform", "".join(f'#include "{path.name}"\n' for path in headers))
    code = io.StringIO()
    builder.emit_c_code(code)  # type: ignore[arg-type, unused-ignore]
    source_path.write_text(keeping_the_gil(code.getvalue(), source), encoding="utf-8")
    stub_path.write_text(STUB.format(members="\n".join(stub_members(source))), encoding="utf-8")
    read = " ".join(path.as_posix().replace(" ", "\\ ") for path in sorted(seen))
    dependencies_path.write_text(f"{sys.argv[1]}: {read}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
