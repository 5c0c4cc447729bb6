"""One call of mpr_solve, with its callbacks."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TypeAlias

from _mpreform import lib

from ._convert import NULL, Pointer
from ._gate import Access
from ._handle import Handle, Resource
from ._watch import Progress, interruptible
from .arrays import Operand, conditions, nodes_in, requirement
from .options import OptionValue, overridden
from .solution import Solution
from .solvers import SolverChoice, solver_pointer

OnProgress: TypeAlias = Callable[[Progress], bool | None]
OnIncumbent: TypeAlias = Callable[[Solution], bool | None]
OnCandidate: TypeAlias = Callable[[Solution], Operand | None]


def solve(
    handle: Handle,
    solver: SolverChoice,
    options: Mapping[str, OptionValue],
    on_progress: OnProgress | None,
    on_incumbent: OnIncumbent | None,
    on_candidate: OnCandidate | None,
) -> Solution:
    scope, gate = handle.scope(), handle.gate

    def lending(c_type: str, receive: Callable[[Solution], bool]) -> Pointer:
        def callback(_: Pointer, solution: Pointer) -> bool:
            lent = Resource(scope, solution)
            try:
                return receive(Solution(lent, solver))
            finally:
                lent.end()

        return gate.callback(c_type, callback, 1, Access.READ)

    def show(incumbent: Solution) -> bool:
        return bool(on_incumbent and on_incumbent(incumbent))

    def separate(candidate: Solution) -> bool:
        required = on_candidate(candidate) if on_candidate else None
        if required is not None:
            nodes = nodes_in(scope, conditions(requirement(required)))
            with candidate._resource as pointer:
                for node in nodes.ravel().tolist():
                    lib.mpr_require_lazily(pointer, node)
        return False

    incumbents = lending("mpr_incumbent_fn", show) if on_incumbent else NULL
    candidates = lending("mpr_lazy_fn", separate) if on_candidate else NULL

    @contextmanager
    def with_callbacks() -> Iterator[None]:
        try:
            lib.mpr_set_incumbent_callback(handle.pointer, incumbents, NULL)
            lib.mpr_set_lazy_callback(handle.pointer, candidates, NULL)
            yield
        finally:
            lib.mpr_set_incumbent_callback(handle.pointer, NULL, NULL)
            lib.mpr_set_lazy_callback(handle.pointer, NULL, NULL)

    with scope.editing() as model, overridden(handle, options), interruptible(gate, on_progress):
        pointer = solver_pointer(solver, handle)
        with with_callbacks():
            found = Resource.made_by(
                scope,
                "mpr_solution",
                lambda place: lib.mpr_solve(model, pointer, place),
                lib.mpr_solution_free,
            )
        return Solution(found, solver, with_callbacks if on_candidate else nullcontext)
