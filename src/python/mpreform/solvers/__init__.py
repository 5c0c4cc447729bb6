"""The solvers that come with the package, and the way to add one.

Wherever a solver is asked for, give its name, a `Backend`, or a subclass of `Solver`.
"""

from typing import TypeAlias

from _mpreform import lib

from .._convert import NULL, Pointer, c_text
from .._emitting import EmitterTable
from .._gate import Access
from .._handle import Handle
from ..emitter import Emitter
from ..errors import ArgumentError, SolverError
from ._table import SolverTable
from .base import Limits, Outcome, Report, Solver
from .clarabel import Clarabel
from .copt import Copt
from .gurobi import Gurobi
from .loaded import Backend, backend_names
from .mosek import Mosek
from .run import Run, Settings

__all__ = [
    "DEFAULT",
    "Backend",
    "Clarabel",
    "Copt",
    "Gurobi",
    "Limits",
    "Mosek",
    "Outcome",
    "Report",
    "Run",
    "Settings",
    "Solver",
    "SolverChoice",
    "Target",
    "installed",
    "known",
]

SolverChoice: TypeAlias = str | Backend | type[Solver]
# What a model is rewritten for. The solver need not be installed for that.
Target: TypeAlias = str | Backend | Emitter | type[Emitter]

DEFAULT = "highs"


def known() -> dict[str, Backend | type[Solver]]:
    """Each solver that has a name, the default first."""
    solvers: dict[str, Backend | type[Solver]] = {DEFAULT: Backend(DEFAULT)}
    solvers.update({name: Backend(name) for name in backend_names()})
    solvers.update({kind.name: kind for kind in (Gurobi, Copt, Mosek, Clarabel)})
    return solvers


def installed() -> dict[str, str]:
    """The version of each solver that is installed."""
    versions = {}
    for name, solver in known().items():
        try:
            versions[name], _ = solver.installation()
        except SolverError:
            continue
    return versions


_KNOWN = known()


def _named(name: str) -> Backend | type[Solver]:
    if name.lower() not in _KNOWN:
        raise ArgumentError(f"there is no solver {name!r}; there are {', '.join(_KNOWN)}")
    return _KNOWN[name.lower()]


def solver_pointer(choice: SolverChoice, handle: Handle) -> Pointer:
    """An mpr_solver that lasts as long as the model, and is the same each time."""
    solver = _named(choice) if isinstance(choice, str) else choice
    if isinstance(solver, Backend):
        return lib.mpr_backend_solver(solver._loaded())
    if not (isinstance(solver, type) and issubclass(solver, Solver)):
        raise TypeError(f"a solver is a name, a Backend or a subclass of Solver, not {choice!r}")
    if solver not in handle.kept:
        handle.kept[solver] = SolverTable(solver, handle.gate)
    return handle.kept[solver].pointer


def target_pointer(choice: Target | None, handle: Handle) -> Pointer:
    """An mpr_emitter that says what the target takes. Its callbacks are not to be called."""
    if choice is None:
        return NULL
    target = _named(choice) if isinstance(choice, str) else choice
    if isinstance(target, Backend):
        return lib.mpr_backend_target(c_text(target.name)) or target_pointer(target.name, handle)
    kind = target if isinstance(target, type) else type(target)
    if not issubclass(kind, Emitter):
        raise TypeError(f"a target is a solver or an Emitter, not {choice!r}")
    key = (kind, "as a target")
    if key not in handle.kept:
        handle.kept[key] = EmitterTable(kind, handle.gate, lambda *_: lib.MPR_OK, Access.NONE)
    return handle.kept[key].pointer
