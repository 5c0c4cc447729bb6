"""The solvers that the library loads itself, and where pip puts their shared libraries."""

import importlib.util
import os
from functools import cache
from pathlib import Path as FilePath

from _mpreform import ffi, lib

from .._convert import NULL, Path, Pointer, c_path, c_text, listed, text_at
from .._handle import constants_scope
from ..errors import SolverError

# The package that brings each library, and patterns for its file from the folder of packages.
_WHEELS = {
    "highs": (
        "highsbox",
        ["highsbox/highs_dist/lib*/libhighs.*", "highsbox/highs_dist/bin/highs.dll"],
    ),
    "scip": (
        "pyscipopt",
        ["pyscipopt.libs/libscip*", "PySCIPOpt.libs/libscip*", "pyscipopt/.dylibs/libscip*"],
    ),
}


def backend_names() -> list[str]:
    return [text_at(name) for name in listed(lib.mpr_backend_name_at)]


@cache
def _library_in_wheel(name: str) -> FilePath | None:
    package, patterns = _WHEELS.get(name, ("", []))
    spec = importlib.util.find_spec(package) if package else None
    if not spec or not spec.origin:
        return None
    packages = FilePath(spec.origin).parents[1]
    files = (file for pattern in patterns for file in sorted(packages.glob(pattern)))
    return next((file for file in files if file.suffix != ".a"), None)


@cache
def _load(name: str, path: bytes | None, _variable: str | None) -> Pointer:
    """It is never freed, since any model may have kept it, and its library stays in any case."""
    place = ffi.new("mpr_backend **")
    with constants_scope() as model:
        lib.mpr_backend_load(model, c_text(name), path or NULL, place)
    return place[0]


class Backend:
    """A solver that the library drives through its C interface, such as "highs" or "scip".

    Without a path, its library is that of the variable MPREFORM_NAME_LIBRARY, else that of its
    package from PyPI, else the system's.
    """

    def __init__(self, name: str, path: Path | None = None) -> None:
        self.name = name
        self.path = path

    def _loaded(self) -> Pointer:
        variable = os.environ.get(f"MPREFORM_{self.name.upper()}_LIBRARY")
        path = self.path or (None if variable else _library_in_wheel(self.name))
        try:
            return _load(self.name, c_path(path) if path else None, variable)
        except SolverError as error:
            if path or variable or self.name not in _WHEELS:
                raise
            package, _ = _WHEELS[self.name]
            raise SolverError(f"{self.name} needs its package: pip install {package}") from error

    def installation(self) -> tuple[str, str]:
        """Its version and the path of its library. Raises SolverError if it is missing."""
        backend = self._loaded()
        return text_at(lib.mpr_backend_version(backend)), text_at(lib.mpr_backend_path(backend))

    def __repr__(self) -> str:
        return f"Backend({self.name!r}, {self.path!r})"
