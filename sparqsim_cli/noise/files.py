"""A noise model as a file of JSON."""

import json
from pathlib import Path

from sparqsim_cli.errors import OptionError, Place
from sparqsim_cli.noise.model import HOW_TO_SAVE, Model
from sparqsim_cli.program.faults import Fault, quoted
from sparqsim_cli.qasm.script import Fetch
from sparqsim_cli.qasm.source.named import load_for_option


def model_in_file(path: Path, fetch: Fetch) -> Model:
    text = fetch(lambda: _text(path)).lstrip("\ufeff").rstrip("\x1a")
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = Place(str(path), error.lineno, error.colno, text.split("\n")[error.lineno - 1])
        raise OptionError(f"the noise model is not JSON: {error.msg}", place, HOW_TO_SAVE) from None
    except Fault as fault:
        raise OptionError(f"{path}: {fault.message}") from None
    except (RecursionError, ValueError):
        raise OptionError(f"{path} is nested too deeply, or has a number that is too long") from None
    return Model(content, str(path))


def _text(path: Path) -> str:
    if_folder = OptionError(f"{path} is a folder, not a noise model", remedy=HOW_TO_SAVE)
    return load_for_option(path, "a noise model", HOW_TO_SAVE, if_folder)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Python would keep the last value, and drop the others without a word."""
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise Fault(f"one object has the key {quoted(key)} twice")
            seen.add(key)
    return found
