"""The matrix and the right-hand side, from files of any format."""

from typing import NamedTuple

from sparqsim_cli.errors import MatrixError, Notice
from sparqsim_cli.matrices.choice import choose, left_out
from sparqsim_cli.matrices.formats import Source, open_source
from sparqsim_cli.matrices.variables import Array, Contents, Reading, Shape


class SystemReading(NamedTuple):
    matrix: Array
    rhs: Array | None
    notices: list[Notice]


class _File:
    """Read once, since it may be a pipe that holds both the matrix and the right-hand side."""

    def __init__(self, source: Source) -> None:
        self._name, self._read = open_source(source)
        self._contents = Contents([])
        self._notices: list[Notice] = []
        self._used: list[str] = []
        self._guessed = False

    def take(self, shape: Shape, name: str | None) -> Array:
        self._contents = self._read(shape)
        variable = choose(self._name, self._contents.variables, shape, name)
        if variable.name in self._used and shape.length != 1:
            raise MatrixError(f"one array of {self._name} cannot be both the matrix and the right-hand side")
        self._notices += [notice for notice in self._contents.notices if notice not in self._notices]
        self._used.append(variable.name)
        self._guessed |= name is None
        return variable.load()

    def notices(self) -> list[Notice]:
        passed_over = left_out(self._name, self._contents.variables, self._used) if self._guessed else []
        return self._notices + passed_over


def _read_one(source: Source, shape: Shape, name: str | None) -> Reading:
    file = _File(source)
    return Reading(file.take(shape, name), file.notices())


def read_matrix(path: Source, name: str | None = None) -> Reading:
    """The shape is whatever the file has; being square only helps to tell entries from labels."""
    return _read_one(path, Shape(), name)


def read_vector(path: Source, length: int, name: str | None = None) -> Reading:
    """A row or a column. The expected length helps to tell labels and decimal commas from entries."""
    return _read_one(path, Shape(length), name)


def read_system(
    matrix: Source, rhs: Source | None = None, matrix_name: str | None = None, rhs_name: str | None = None
) -> SystemReading:
    """With `rhs_name` and no `rhs`, the right-hand side is in the matrix's file."""
    file = _File(matrix)
    entries = file.take(Shape(), matrix_name)
    if rhs is None and rhs_name is None:
        return SystemReading(entries, None, file.notices())
    rhs_file = file if rhs in (None, matrix) else _File(rhs)
    vector = rhs_file.take(Shape(len(entries) if entries.ndim else 1), rhs_name)
    return SystemReading(
        entries, vector, file.notices() + (rhs_file.notices() if rhs_file is not file else [])
    )
