"""`sparqsim info`"""

import json
import sys
from pathlib import Path

import click

from sparqsim_cli.display.terminal import Screen, flow, table
from sparqsim_cli.engine import count_records, survey
from sparqsim_cli.entry.loading import noise_for
from sparqsim_cli.program import Kind
from sparqsim_cli.qasm import Limits, Script
from sparqsim_cli.text import printable

from .common import bindings, json_option, program_options, program_source, warn
from .noise import noise_options

FORMAT = 1


@click.command()
@program_options
@noise_options
@json_option
def info(
    file: str,
    inputs: tuple[str, ...],
    max_operations: int,
    max_turns: int,
    noise: Path | None,
    gate_error: str | None,
    readout_error: float | None,
    as_json: bool,
) -> None:
    """Check a circuit and count what it holds, without simulating it.

    FILE may be - for standard input. The file's own gates count as the built-in gates in them.
    """
    source = program_source(file)
    script = Script.of_file(source) if isinstance(source, Path) else Script.of_stream(source)
    errors = noise_for(noise, gate_error, readout_error)
    program = script.lower(bindings(inputs), Limits(max_operations, max_turns), errors)
    warn(program.notices)
    counts = count_records(program.outline)
    totals = survey(program.outline, program.qubits)
    sizes = {
        "qubits": program.qubits,
        "clbits": program.clbits,
        "gates": counts.gates,
        "interfering": totals.interfering,
        "depth": totals.depth,
        "measurements": counts.measurements,
        "resets": counts.resets,
    }
    if program.noisy:
        sizes["channels"] = program.outline.count(Kind.CHANNEL)
        sizes["misreads"] = program.outline.count(Kind.MISREAD)
    midway = totals.measures_midway or program.start.resume is not None
    if as_json:
        details = {"mid_circuit_measurement": midway, "gate_counts": totals.gate_counts}
        click.echo(json.dumps({"format": FORMAT, **sizes, **details}))
        return
    rows = [(name, f"{size:,}") for name, size in sizes.items()]
    lines = table([*rows, ("mid-circuit measurement", "yes" if midway else "no")], "<>")
    if totals.gate_counts:
        items = table([(printable(name), f"{count:,}") for name, count in totals.gate_counts.items()], "<>")
        lines += ["", *flow(items, Screen.of(sys.stdout).columns)]
    click.echo("\n".join(lines))
