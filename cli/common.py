"""Options and steps that several commands share."""

import sys
from collections.abc import Callable, Iterable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import IO, Any, TypeVar

import click

from sparqsim_cli import qasm
from sparqsim_cli.errors import Notice, OptionError
from sparqsim_cli.text import printable
from sparqsim_cli.units import parse_size

_MOST_DIGITS = 100  # so that 1e999999999 is never written out

Command = TypeVar("Command", bound=Callable[..., Any])

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")


def read_whole_number(text: str) -> int | None:
    """From `1000000`, `1_000_000` or `1e6`, exactly."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    is_whole = (
        number.is_finite() and number.adjusted() < _MOST_DIGITS and number == number.to_integral_value()
    )
    return int(number) if is_whole else None


class WholeNumber(click.ParamType):  # type: ignore[type-arg]
    name = "integer"

    def __init__(self, least: int | None = None, most: int | None = None) -> None:
        self._least, self._most = least, most

    def convert(self, value: str | int, param: click.Parameter | None, ctx: click.Context | None) -> int:
        if (number := read_whole_number(str(value))) is None:
            self.fail(f"`{printable(str(value))}` cannot be read as a count, such as 1000 or 1e6", param, ctx)
        if self._least is not None and number < self._least:
            self.fail(f"it is {number}, but must be at least {self._least}", param, ctx)
        if self._most is not None and number > self._most:
            self.fail(f"it is {number}, but must be at most {self._most:,}", param, ctx)
        return number


class Size(click.ParamType):  # type: ignore[type-arg]
    name = "size"

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            return parse_size(value)
        except OptionError as error:
            self.fail(str(error).replace("\n", "; "), param, ctx)


def program_options(command: Command) -> Command:
    """One file, and its `reading_options`."""
    return click.argument("file")(reading_options(command))


def reading_options(command: Command) -> Command:
    """The options that turn a file into a program."""
    defaults = qasm.Limits()
    decorators = [
        click.option(
            "--input",
            "inputs",
            multiple=True,
            metavar="NAME=VALUE",
            help="Bind an OpenQASM 3 input; repeatable.",
        ),
        click.option(
            "--max-operations",
            type=WholeNumber(least=1),
            default=defaults.operations,
            metavar="N",
            help=f"Limit on operations after expanding gates and loops.  [default: {defaults.operations:,}]",
        ),
        click.option(
            "--max-turns",
            type=WholeNumber(least=1),
            default=defaults.turns,
            metavar="N",
            help=f"Limit on the turns of while loops in one shot.  [default: {defaults.turns:,}]",
        ),
    ]
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def bindings(inputs: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in inputs:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise OptionError(f"--input `{text}` is not NAME=VALUE")
        if name in found:
            raise OptionError(f"--input binds `{name}` twice")
        found[name] = value
    return found


def program_source(file: str) -> Path | IO[bytes]:
    if file != "-":
        return Path(file)
    if sys.stdin is None:
        raise OptionError("standard input is closed")
    return sys.stdin.buffer


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        click.echo(str(notice), err=True)
