"""The machine and the software that results come from, with nothing that names a host or its folders."""

import hashlib
import platform
import re
import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path

import psutil

from sparqsim_cli.engine import chosen_level, has_openmp
from sparqsim_cli.engine.recipe import build_recipe
from sparqsim_cli.simulate.machine import usable_cores
from sparqsim_cli.text import printable
from sparqsim_cli.units import format_size
from sparqsim_cli.version import __version__

_MEASURED_PACKAGES = (
    "algorithms",
    "bench/adapters",
    "engine",
    "noise",
    "program",
    "qasm",
    "qiskit",
    "registers",
    "simulate",
)
_FOLDERS = re.compile(r"(?<![\w.])/(?:[^/\s'\"`]+/)+")


def fingerprint(paths: Iterable[Path], start: bytes = b"") -> str:
    digest = hashlib.sha256(start)
    for path in paths:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def _processor() -> str:
    table = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.+)", table.read_text() if table.exists() else "", re.MULTILINE)
    return model[1].strip() if model else platform.processor() or platform.machine()


def _build() -> str:
    """The engine changes more often than the version does."""
    root = Path(__file__).parents[2]
    files = (path for package in _MEASURED_PACKAGES for path in sorted((root / package).rglob("[!.]*.py")))
    return fingerprint(files, build_recipe())


def machine_conditions() -> dict[str, str]:
    threading = "" if has_openmp() else ", without OpenMP"
    return {
        "processor": _processor(),
        "cores": str(usable_cores()),
        "memory": format_size(psutil.virtual_memory().total),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "sparqsim": f"{__version__}, build {_build()}{threading}",
        "level": chosen_level(),
    }


def portable_path(text: str) -> str:
    """An absolute path from the current folder if it is inside that, and otherwise its last name alone."""
    path = Path(text)
    if not path.is_absolute():
        return printable(text)
    return printable(
        str(path.relative_to(Path.cwd())) if path.is_relative_to(Path.cwd()) else f".../{path.name}"
    )


def portable_command(words: Sequence[str]) -> str:
    def portable(word: str) -> str:
        flag, equals, value = word.partition("=") if word.startswith("--") else ("", "", word)
        return printable(flag) + equals + portable_path(value)

    return shlex.join(map(portable, words))


def portable_message(text: str) -> str:
    return printable(_FOLDERS.sub(".../", " ".join(text.split())))[:300]
