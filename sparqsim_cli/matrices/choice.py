"""Choosing among the arrays of a file."""

from collections.abc import Collection, Sequence

from sparqsim_cli.errors import MatrixError, Notice
from sparqsim_cli.matrices.variables import Shape, Variable

_MOST_LISTED = 12


def _listing(variables: Sequence[Variable]) -> str:
    hidden = len(variables) - _MOST_LISTED
    return ", ".join(map(str, variables[:_MOST_LISTED])) + (f" and {hidden:,} more" if hidden > 0 else "")


def _named(file: str, variables: Sequence[Variable], name: str, option: str) -> list[Variable]:
    if [variable.name for variable in variables] == [""]:
        raise MatrixError(f"{file} holds one array, which has no name", remedy=f"leave out {option}")
    if found := [variable for variable in variables if variable.name == name]:
        return found
    raise MatrixError(f"{file} has no `{name}`", remedy=f"it holds {_listing(variables)}")


def choose(file: str, variables: Sequence[Variable], shape: Shape, name: str | None) -> Variable:
    """The one with that name. Without a name, the only one, or the only one of the right shape."""
    option = "--matrix-name" if shape.length is None else "--rhs-name"
    if not variables:
        raise MatrixError(f"{file} holds no arrays")
    if name is not None:
        first, *others = _named(file, variables, name, option)
        if others:
            raise MatrixError(f"{file} has more than one `{name}`", remedy="keep only the one that you mean")
        return first
    if len(variables) == 1:
        return variables[0]
    fitting = [each for each in variables if each.sides is not None and shape.fits(*each.sides)]
    # Single numbers beside a system are its parameters, and not a matrix of size 1.
    fitting = [each for each in fitting if shape.length or each.sides != (1, 1)]
    if len(fitting) == 1:
        return fitting[0]
    how_many, remedy = ("more than one", f"choose one with {option}") if fitting else ("none", None)
    raise MatrixError(
        f"{file} holds {_listing(variables)}, and {how_many} is {shape.description}", None, remedy
    )


def left_out(file: str, variables: Sequence[Variable], used: Collection[str]) -> list[Notice]:
    """Says what a choice by shape has passed over."""
    if not (others := [variable for variable in variables if variable.name not in used]):
        return []
    taken = " and ".join(f"`{name}`" for name in used)
    hint = "--matrix-name and --rhs-name choose"
    return [Notice(f"took {taken} from {file}, and left out {_listing(others)}; {hint}")]
