"""Runs `sparqsim bench` in this process, which saves importing pandas for each command."""

import csv
import json
import sys

import pytest

from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS, GATE_SIMULATORS
from sparqsim_cli.cli.main import main
from support.command import HEADER

BELL = f"{HEADER}qreg q[2];\nh q[0];\ncx q[0], q[1];\n"
OURS_ONCE = ("--simulators", "sparqsim", "--threads", 1, "--trials", 1)


def needs(name):
    absence = (CIRCUIT_SIMULATORS | GATE_SIMULATORS)[name].absence()
    return pytest.mark.skipif(bool(absence), reason=str(absence))


def bench(*words):
    """The exit status."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["sparqsim", "bench", *map(str, words)])
        with pytest.raises(SystemExit) as ending:
            main()
    return ending.value.code


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def edit_csv(path, **values):
    rows = [row | values for row in read_csv(path)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def edit_json(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


def script(path, body):
    path.write_text(f"#!{sys.executable} -S\n{body}")
    path.chmod(0o755)
    return path
