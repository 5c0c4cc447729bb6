"""The way from C back into Python, and what may be done there."""

import enum
import sys
import threading
import warnings
from collections.abc import Callable
from types import TracebackType
from typing import Any

from _mpreform import ffi

from ._convert import Pointer
from .errors import ModelWarning


class Access(enum.Enum):
    """What the running code may do with the model."""

    ANY = enum.auto()
    READ = enum.auto()  # and build expressions
    NONE = enum.auto()


def default_log(line: str, is_warning: bool) -> None:
    if not is_warning:
        print(line, flush=True)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("mpreform."):
        frame, level = frame.f_back, level + 1
    warnings.warn(line, ModelWarning, stacklevel=level)


class Gate:
    """Guards one C model. Callbacks refer to this and not to the model, so they make no cycle.

    C cannot unwind an exception. The first one waits in `pending`, every callback then reports a
    failure, and it is raised again once C has returned.
    """

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.access = Access.ANY
        self.pending: BaseException | None = None
        self.log: Callable[[str, bool], object] | None = default_log
        self.watcher: Callable[[Pointer], bool] | None = None

    def callback(
        self,
        c_type: object,
        function: Callable[..., Any],
        failure: Any,
        access: Access = Access.NONE,
    ) -> Pointer:
        """The function as a C pointer, which lasts as long as the object that is returned."""

        def guarded(*arguments: object) -> Any:
            if self.pending is not None:
                return failure
            before, self.access = self.access, access
            try:
                return function(*arguments)
            finally:
                self.access = before

        return ffi.callback(c_type, guarded, error=failure, onerror=self.keep)

    def keep(self, _: object, error: BaseException, traceback: TracebackType | None) -> None:
        if self.pending is None:
            self.pending = error.with_traceback(traceback)


def field_type(struct: str, field: str) -> object:
    """The C type of a callback that has no name of its own."""
    return dict(ffi.typeof(struct).fields)[field].type
