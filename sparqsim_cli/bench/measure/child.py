"""The measuring process. It reads its order from a folder, and writes a line of JSON there for each event."""

import fcntl
import json
import os
import pkgutil
import sys
from pathlib import Path
from typing import Any

from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError
from sparqsim_cli.errors import LimitError
from sparqsim_cli.files import is_full

ORDER_FILE, EVENTS_FILE = "order.json", "events.jsonl"
STARTED, STOPPED = "started", "stopped"
DISK_FULL = os.EX_IOERR  # an exit status, since there is no room for an event


def _end_with_harness() -> None:
    """When the harness's end of standard input closes, SIGIO ends this process group, even inside C code."""
    fcntl.fcntl(sys.stdin, fcntl.F_SETOWN, -os.getpgrp())
    fcntl.fcntl(sys.stdin, fcntl.F_SETFL, os.O_ASYNC)


def _attempt(entry: str, trial: Trial, arguments: dict[str, Any]) -> Columns:
    try:
        found: Columns = pkgutil.resolve_name(entry)(trial, **arguments)
    except (MemoryError, LimitError) as error:
        return {"status": "memory", "detail": getattr(error, "message", "")}
    except UnsupportedError as error:
        return {"status": "unsupported", "detail": str(error)}
    except Exception as error:
        if is_full(error):
            raise
        return {"status": "failed", "detail": f"{type(error).__name__}: {error}"}
    return {"status": "ok"} | trial.measured | found


def main(folder: Path) -> None:
    _end_with_harness()
    order = json.loads((folder / ORDER_FILE).read_text())
    with (folder / EVENTS_FILE).open("a", buffering=1) as events:

        def tell(event: object) -> None:
            events.write(json.dumps(event) + "\n")

        for number in order["trials"]:
            trial = Trial(
                number, order["threads"], order["memory_limit"], lambda: tell(STARTED), lambda: tell(STOPPED)
            )
            outcome = _attempt(order["entry"], trial, order["arguments"])
            tell(outcome)
            if outcome["status"] != "ok":
                break
    os._exit(0)  # tearing down a peer's modules takes longer than most jobs


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except OSError as error:
        if is_full(error):
            os._exit(DISK_FULL)
        raise
