"""One run of a solver in Python: its settings, and its way of talking to the library."""

import math
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from _mpreform import lib
from numpy.typing import ArrayLike

from .._convert import Floats, Pointer, array_at, c_doubles, c_text, text_at, vector
from .._emitting import rows_at
from ..emitter import Rows
from ..errors import ArgumentError, StaleError

Answer = TypeVar("Answer")

SECONDS_BETWEEN_LOOKS = 0.05


@dataclass(frozen=True)
class Settings:
    """The fields of mpr_run_settings, in <mpreform/solver.h>."""

    seconds: float
    relative_gap: float
    absolute_gap: float
    integrality: float
    margin: float
    threads: int
    node_limit: int
    parameters: dict[str, str]
    start: Floats | None
    priorities: Floats | None
    log: bool
    is_careful: bool
    is_one_of_many: bool
    wants_points: bool
    has_lazy_rows: bool


class Run:
    """Within `watch`, the methods may be called from any thread. Otherwise only from the caller's.

    Those that return a bool return True once the solver should stop and report what it has.
    """

    def __init__(self, pointer: Pointer) -> None:
        self._pointer = pointer
        self._thread = threading.get_ident()
        self._requests: queue.SimpleQueue[Any] | None = None
        self._latest = (math.nan, math.nan)
        self._unfinished_line = ""
        self.column_count = self.row_count = 0
        self.must_stop = False
        self.settings = self._read_settings()

    def _read_settings(self) -> Settings:
        """The start and the priorities can be read once the columns are known."""
        given = lib.mpr_run_settings_of(self._pointer)

        def for_each_column(values: Pointer) -> Floats | None:
            is_known = values and self.column_count
            return array_at(values, self.column_count, np.float64) if is_known else None

        return Settings(
            seconds=given.seconds,
            relative_gap=given.relative_gap,
            absolute_gap=given.absolute_gap,
            integrality=given.integrality,
            margin=given.margin,
            threads=given.threads,
            node_limit=given.node_limit,
            parameters={
                text_at(given.parameter_names[index]): text_at(given.parameter_values[index])
                for index in range(given.parameter_count)
            },
            start=for_each_column(given.start),
            priorities=for_each_column(given.priorities),
            log=bool(given.log),
            is_careful=bool(given.is_careful),
            is_one_of_many=bool(given.is_one_of_many),
            wants_points=bool(given.wants_points),
            has_lazy_rows=bool(given.has_lazy_rows),
        )

    def _call(self, function: Callable[[], Answer]) -> Answer | None:
        """Only the thread that began the solve may call the library. None if that has failed."""
        if self._pointer is None:
            raise StaleError("the run has ended")
        if threading.get_ident() == self._thread:
            return function()
        if (requests := self._requests) is None:
            raise ArgumentError("another thread may use a run only within its watch()")
        reply: queue.SimpleQueue[Answer | None] = queue.SimpleQueue()
        requests.put((function, reply))
        return reply.get()

    def _point(self, point: ArrayLike) -> Pointer:
        return c_doubles(vector(point, self.column_count, "a point"))

    def progress(self, objective: float = math.nan, bound: float = math.nan) -> bool:
        """Tells the state of the search. Call it several times a second, unless in `watch`."""
        self._latest = (objective, bound)
        if self._requests is None or threading.get_ident() == self._thread:
            stop = self._call(lambda: lib.mpr_run_progress(self._pointer, objective, bound))
            self.must_stop |= stop != 0
        return self.must_stop

    def report_point(self, point: ArrayLike) -> bool:
        """Shows a point that the search has just found."""
        values = self._point(point)
        self.must_stop |= self._call(lambda: lib.mpr_run_report_point(self._pointer, values)) != 0
        return self.must_stop

    def lazy_rows(self, point: ArrayLike) -> Rows | None:
        """Shows a point that is about to be accepted.

        Returns all lazy rows that the run's points have violated so far, or None to stop.
        """
        values = self._point(point)

        def ask() -> Rows | None:
            rows = lib.mpr_run_lazy_rows(self._pointer, values)
            return rows_at(rows) if rows else None

        rows = self._call(ask)
        self.must_stop |= rows is None
        return rows

    def log(self, text: str) -> None:
        """Any piece of the solver's log."""
        *lines, self._unfinished_line = (self._unfinished_line + text).split("\n")

        def send() -> None:
            for line in lines:
                lib.mpr_log(lib.mpr_run_model(self._pointer), lib.MPR_LOG_INFO, c_text(line))

        self._call(send)

    def watch(self, job: Callable[[], object], interrupt: Callable[[], object]) -> None:
        """Runs the job on a thread of its own, while this one keeps the clock and sees Ctrl-C.

        Once the solver should stop, `interrupt` is called again and again.
        """
        requests = self._requests = queue.SimpleQueue()
        failures: list[BaseException] = []
        ended = threading.Event()

        def work() -> None:
            try:
                job()
            except BaseException as error:
                failures.append(error)
            ended.set()
            requests.put(None)

        threading.Thread(target=work, name="mpreform solver").start()
        # Whatever happens here, the solver must have ended before its problem is freed.
        while not ended.is_set():
            try:
                self._serve(requests)
                if not ended.is_set() and self.progress(*self._latest):
                    interrupt()
            except BaseException as error:
                failures.append(error)
                self.must_stop = True
        self._requests = None
        if failures:
            raise failures[0]

    def _serve(self, requests: "queue.SimpleQueue[Any]") -> None:
        until = time.monotonic() + SECONDS_BETWEEN_LOOKS
        while (left := until - time.monotonic()) > 0:
            try:
                request = requests.get(timeout=left)
            except queue.Empty:
                return
            if request is None:
                return
            function, reply = request
            answer = None
            try:
                answer = function()
            finally:
                reply.put(answer)
