"""What every reader produces and the simulator runs."""

from sparqsim_cli.program.program import BitRegister, Program, Segment
from sparqsim_cli.program.stream import Block, Kind, Matrix, Record, Tables

__all__ = ["BitRegister", "Block", "Kind", "Matrix", "Program", "Record", "Segment", "Tables"]
