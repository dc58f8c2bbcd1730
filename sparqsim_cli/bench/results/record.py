"""`SUITE.json`: the conditions that all of a suite's trials share, and the commands that made them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from sparqsim_cli.bench.results.files import first_problem, read_text
from sparqsim_cli.errors import OptionError

FORMAT = 1

Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Part(BaseModel):
    """One command's share of the trials."""

    command: str
    date: str
    timeout: Seconds
    max_memory: int | None
    """As asked for; `memory_limit` is what that came to."""
    memory_limit: int
    qasmbench: str | None = None
    reference_seconds: Annotated[dict[str, Seconds], Field(min_length=1)]


class _Version(BaseModel):
    format: int


class Record(_Version):
    suite: str
    conditions: dict[str, str]
    parts: dict[int, Part]

    def differences(self, conditions: Mapping[str, str]) -> str:
        """A condition that only one side has, such as the version of a peer, is no difference."""
        return "; ".join(
            f"{name} was `{self.conditions[name]}` and is `{value}`"
            for name, value in conditions.items()
            if self.conditions.get(name, value) != value
        )


def read_record(path: Path, suite: str) -> Record:
    text = read_text(path)
    try:
        if (version := _Version.model_validate_json(text).format) != FORMAT:
            raise OptionError(f"{path} has format {version}, but this version reads only format {FORMAT}")
        record = Record.model_validate_json(text)
    except ValidationError as error:
        raise OptionError(f"{path}: {first_problem(error)}") from None
    if record.suite != suite:
        raise OptionError(f"{path} is the record of `{record.suite}`, not of `{suite}`")
    return record
