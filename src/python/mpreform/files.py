"""Reading the files of a model, and answering .nl and FlatZinc files."""

from _mpreform import ffi, lib

from ._convert import NULL, Path, c_path, c_text, sized, text_at
from ._handle import Resource
from .ampl import Ampl
from .errors import ArgumentError
from .expr import Expr
from .model import Model
from .solution import Solution
from .variables import expr_at


def _check_owner(model: Model, solution: Solution) -> None:
    if solution._scope.handle is not model._handle:
        raise ArgumentError("the solution is that of another model")


class NlFile:
    """A text or binary .nl file, by its path or its bytes.

    A path also gives the names in the .col and .row files beside it.
    """

    def __init__(self, source: Path | bytes) -> None:
        self.model = Model()
        self._header = sized("mpr_nl_header")
        with self.model._scope.editing() as model:
            if isinstance(source, bytes):
                lib.mpr_read_nl_memory(
                    model, NULL, len(source), ffi.from_buffer(source), self._header
                )
            else:
                lib.mpr_read_nl(model, c_path(source), self._header)

    def write_sol(self, path: Path, solution: Solution, message: str | None = None) -> None:
        """Writes the .sol file that answers it, with the duals and ranges that have been found."""
        _check_owner(self.model, solution)
        text = c_text(message or f"mpreform: {solution.status}")
        with self.model._scope.editing() as model, solution._resource as answer:
            lib.mpr_write_sol(model, self._header, answer, text, c_path(path))


class FlatZincFile:
    """A FlatZinc file, by its path or its bytes."""

    def __init__(self, source: Path | bytes) -> None:
        self.model = Model()
        scope = self.model._scope
        with scope.editing() as model:
            self._outputs = Resource.made_by(
                scope,
                "mpr_flatzinc",
                lambda place: (
                    lib.mpr_read_flatzinc_memory(
                        model, NULL, len(source), ffi.from_buffer(source), place
                    )
                    if isinstance(source, bytes)
                    else lib.mpr_read_flatzinc(model, c_path(source), place)
                ),
                lib.mpr_flatzinc_free,
            )

    @property
    def outputs(self) -> list[Expr]:
        """The expression behind each value that the file marks for output."""
        nodes: list[int] = []
        with self._outputs as outputs:
            while (node := lib.mpr_flatzinc_output(outputs, len(nodes))) != lib.MPR_NONE:
                nodes.append(node)
        return [expr_at(self._outputs.scope, node) for node in nodes]

    def text(self, solution: Solution) -> str:
        """The outputs as a FlatZinc solver prints them: a line such as "x = 3;" for each."""
        _check_owner(self.model, solution)
        solution._need_point()
        with self._outputs as outputs, solution._resource as answer:
            return text_at(lib.mpr_flatzinc_text(outputs, answer))


def read(*paths: Path) -> Model:
    """The model in an .nl file, in a FlatZinc file, or in AMPL's files of declarations and data.

    Commands from the first `solve` on are not run: use `Ampl` for a script.
    """
    if not paths:
        raise ArgumentError("there is no file to read")
    ending = c_path(paths[0]).lower().rpartition(b".")[2]
    if ending in (b"lp", b"mps", b"cbf"):
        raise ArgumentError(f"{paths[0]}: LP, MPS and CBF files are written, but not read")
    if ending in (b"nl", b"fzn") and len(paths) > 1:
        raise ArgumentError(f"{paths[0]} is a whole model, and takes no further files")
    if ending in (b"nl", b"fzn"):
        return (NlFile if ending == b"nl" else FlatZincFile)(paths[0]).model
    session = Ampl()
    with session._session() as pointer:
        lib.mpr_ampl_set_solve(pointer, NULL, NULL)
    return session.read(*paths).build()
