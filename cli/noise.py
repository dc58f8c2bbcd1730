"""The options that add noise."""

from pathlib import Path

import click

from .common import Command


def noise_options(command: Command) -> Command:
    decorators = [
        click.option(
            "--noise",
            type=click.Path(path_type=Path),
            metavar="FILE",
            help="A noise model, as JSON from Aer's NoiseModel.to_dict(serializable=True).",
        ),
        click.option(
            "--gate-error",
            metavar="P1,P2",
            help="Depolarize after every gate on one qubit with probability P1, and on more with P2.",
        ),
        click.option(
            "--readout-error", type=float, metavar="P", help="Flip each measured bit with this probability."
        ),
    ]
    for decorator in reversed(decorators):
        command = decorator(command)
    return command
