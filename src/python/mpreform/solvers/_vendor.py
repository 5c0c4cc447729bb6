"""What the solvers that come as Python packages have in common."""

import importlib
import importlib.metadata
import math
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar

from ..errors import OptionError, SolverError
from .base import Solver
from .run import Settings

# The tolerance on rows that the library counts on, as it does for its own back ends.
FEASIBILITY = 1e-7


class PackagedSolver(Solver):
    """Its package is imported only to solve, so that a model can be rewritten for it without."""

    package: ClassVar[str]

    @classmethod
    def module(cls) -> Any:
        try:
            return importlib.import_module(cls.package)
        except ImportError as error:
            raise SolverError(
                f"{cls.name} needs its Python package: pip install {cls.package} ({error})"
            ) from error

    @classmethod
    def installation(cls) -> tuple[str, str]:
        folder = Path(cls.module().__file__).parent
        try:
            return importlib.metadata.version(cls.package), str(folder)
        except importlib.metadata.PackageNotFoundError:
            return "an unknown version", str(folder)

    def parsed(self, name: str, text: str, kind: type) -> Any:
        """The value of one of the solver's own parameters, which is of that type."""
        truth = {"true": True, "false": False}.get(text.lower())
        try:
            if kind is str:
                return text
            number = float(text if truth is None else truth)
            if kind is float or number == int(number):
                return kind(number)
        except (ValueError, OverflowError):
            pass
        raise OptionError(f"the parameter {name} of {self.name} does not take '{text}'")

    def pass_on_ctrl_c(self) -> None:
        """For a solver that was interrupted. Unless the run asked for that, it took the signal."""
        if not self.run.must_stop:
            signal.raise_signal(signal.SIGINT)
            self.run.progress()

    def no_parameter(self, name: str) -> OptionError:
        return OptionError(f"{self.name} has no parameter '{name}'")


class GeneralConstraints(PackagedSolver):
    """The constructs that gurobipy and coptpy spell alike."""

    model: Any
    _variables: list[Any]

    def _picked(self, columns: list[int]) -> list[Any]:
        return [self._variables[column] for column in columns]

    def all(self, result: int, columns: list[int]) -> None:
        self.model.addGenConstrAnd(self._variables[result], self._picked(columns))

    def any(self, result: int, columns: list[int]) -> None:
        self.model.addGenConstrOr(self._variables[result], self._picked(columns))

    def abs(self, result: int, column: int) -> None:
        self.model.addGenConstrAbs(*self._picked([result, column]))

    def min(self, result: int, columns: list[int]) -> None:
        self.model.addGenConstrMin(self._variables[result], self._picked(columns))

    def max(self, result: int, columns: list[int]) -> None:
        self.model.addGenConstrMax(self._variables[result], self._picked(columns))

    def piecewise(self, result: int, column: int, xs: list[float], ys: list[float]) -> None:
        self.model.addGenConstrPWL(*self._picked([column, result]), xs, ys)


def sides(lower: float, upper: float) -> Iterator[tuple[str, float]]:
    """A range as one equation, or as an inequality for each finite bound."""
    if lower == upper:
        yield "=", lower
        return
    if lower > -math.inf:
        yield ">", lower
    if upper < math.inf:
        yield "<", upper


def absolute_gap(settings: Settings) -> float:
    """The library's relative gap is a share of max(1, |objective|)."""
    return max(settings.relative_gap, settings.absolute_gap)


def known(value: float, infinity: float) -> float:
    return value if abs(value) < infinity else math.nan
