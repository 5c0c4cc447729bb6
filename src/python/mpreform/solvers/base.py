"""What a solver in Python implements.

One solve may take many runs, each in units that the library has chosen. It checks every point and
proves the bound of a linear program from its duals, so a solver need only say what it believes.
"""

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from numpy.typing import ArrayLike

from ..emitter import Emitter
from .run import Run

# "no optimum" is unbounded, or one of that and infeasible. "stopped" is by a limit or by
# cancelling, and "failed" by trouble with the numbers.
Outcome: TypeAlias = Literal["optimal", "infeasible", "no optimum", "stopped", "failed"]


@dataclass(frozen=True)
class Report:
    """The end of a run.

    The bound includes the objective's constant. The duals are for an optimal program without
    integers: the change in the objective for each unit that a row's active bound rises.
    """

    outcome: Outcome
    point: ArrayLike | None = None
    bound: float | None = None
    duals: ArrayLike | None = None
    message: str | None = None
    nodes: int = 0
    iterations: int = 0


@dataclass(frozen=True)
class Limits:
    """Within which the claims of a search are believed; see docs/limits.md. 0 is the default."""

    coefficient_ratio: float = 0
    cost_ratio: float = 0
    largest_integer: float = 0
    largest_value: float = 0
    second_opinion_work: float = 0


class Solver(Emitter):
    """An emitter that can solve. Give the class to `Model.solve`, which makes one for each run.

    Raise an `mpreform.Error` only if the solver cannot be used at all.
    """

    limits: ClassVar[Limits] = Limits()

    def __init__(self, run: Run) -> None:
        self.run = run

    def solve(self) -> Report:
        raise NotImplementedError

    def close(self) -> None:
        """Frees what the run holds. It is called after an error too."""

    @classmethod
    def installation(cls) -> tuple[str, str]:
        """The solver's version and where it is. Raises SolverError if it is missing."""
        return "", cls.__module__

    @classmethod
    def refusals(cls) -> tuple[type[Exception], ...]:
        """The exceptions of the solver's own package, which become a SolverError."""
        return ()
