"""The columns that every suite's CSV has."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, NonNegativeInt

from sparqsim_cli.text import printable
from sparqsim_cli.units import counted

Status = Literal["ok", "timeout", "memory", "unsupported", "not installed", "wrong", "failed"]
Count = Annotated[int, Field(ge=0, lt=2**63)]
Positive = Annotated[int, Field(ge=1, lt=2**63)]
Text = Annotated[str, AfterValidator(printable)]
Name = Annotated[Text, Field(min_length=1)]
Key = tuple[Any, ...]

LIMIT_STATUSES = ("timeout", "memory")


class Line(BaseModel):
    """One trial. A suite adds its own columns in a subclass."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    LEADING: ClassVar[tuple[str, ...]] = ()
    """The columns that come before these in the file."""
    KEY: ClassVar[tuple[str, ...]] = ("simulator", "threads")
    """The columns that tell one cell of the tables from another."""
    OPTIONAL: ClassVar[tuple[str, ...]] = ()
    """The columns that files of earlier versions lack."""

    branches: NonNegativeInt | None = None
    simulator: Name
    threads: Positive
    trial: Positive
    status: Status
    seconds: Annotated[float, Field(ge=0)] | None = None
    peak_rss_bytes: Count | None = None
    rss_before_bytes: Count | None = None
    passes: Count | None = None
    part: Positive
    detail: Text = ""

    @classmethod
    def columns(cls) -> list[str]:
        return list(dict.fromkeys([*cls.LEADING, *cls.model_fields]))

    @property
    def key(self) -> Key:
        return tuple(getattr(self, column) for column in self.KEY)

    def ends_blank(self) -> bool:
        """Whether the other columns prove that the last one is empty, and so cannot have been cut short."""
        return self.columns()[-1] == "detail" and self.status == "ok" and not self.detail


def describe(key: Key) -> str:
    """A cell's name in a message. Every key ends with the simulator and the threads."""
    *place, simulator, threads = key
    row = " at ".join(f"{part:,}" if isinstance(part, int) else str(part) for part in place)
    return f"{row}, {simulator}, {counted(threads, 'thread')}"
