"""Watching a solve: Ctrl-C, the line of progress on a terminal, and the user's own callback."""

import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ._convert import Pointer
from ._gate import Gate

SECONDS_BEFORE_SHOWING = 1.0
SECONDS_BETWEEN_SHOWING = 0.2


@dataclass(frozen=True)
class Progress:
    """The state of a solve. What is not known yet is NaN, and the point is not checked yet."""

    seconds: float
    objective: float
    bound: float


class _Line:
    """One line of standard error, which is drawn again and again."""

    def __init__(self) -> None:
        self._drawn_at: float | None = None

    def draw(self, progress: Progress) -> None:
        due = self._drawn_at + SECONDS_BETWEEN_SHOWING if self._drawn_at else SECONDS_BEFORE_SHOWING
        if progress.seconds < due or not (sys.stderr and sys.stderr.isatty()):
            return
        known = [("best", progress.objective), ("bound", progress.bound)]
        values = "".join(f", {word} {value:.8g}" for word, value in known if math.isfinite(value))
        sys.stderr.write(f"\r{progress.seconds:.0f} s{values} (Ctrl-C stops)\033[K")
        sys.stderr.flush()
        self._drawn_at = progress.seconds

    def erase(self) -> None:
        if self._drawn_at:
            sys.stderr.write("\r\033[K")
            sys.stderr.flush()


@contextmanager
def interruptible(
    gate: Gate, on_progress: Callable[[Progress], object] | None = None
) -> Iterator[None]:
    """The first Ctrl-C cancels the solve, which returns its best point. A second one is raised."""
    line, log = _Line(), gate.log
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def watch(state: Pointer) -> bool:
        progress = Progress(state.seconds, state.objective, state.bound)
        if on_progress is None:
            line.draw(progress)
        return (on_progress is not None and bool(on_progress(progress))) or interrupted

    def log_on_clear_line(text: str, is_warning: bool) -> None:
        line.erase()
        if log:
            log(text, is_warning)

    takes_signal = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    try:
        gate.watcher, gate.log = watch, log_on_clear_line
        if takes_signal:
            signal.signal(signal.SIGINT, interrupt)
        yield
    finally:
        gate.watcher, gate.log = None, log
        if takes_signal:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        line.erase()
