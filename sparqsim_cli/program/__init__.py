"""What every reader produces and the simulator runs."""

from sparqsim_cli.program.channels import Channel, kraus_channel, pauli_channel
from sparqsim_cli.program.program import BitRegister, Program, Segment
from sparqsim_cli.program.stream import Block, Kind, Matrix, Record, Tables

__all__ = [
    "BitRegister",
    "Block",
    "Channel",
    "Kind",
    "Matrix",
    "Program",
    "Record",
    "Segment",
    "Tables",
    "kraus_channel",
    "pauli_channel",
]
