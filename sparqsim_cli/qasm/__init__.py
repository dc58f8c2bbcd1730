"""Reading OpenQASM 2 and 3 into a Program."""

from sparqsim_cli.qasm.limits import Limits
from sparqsim_cli.qasm.read import read_bytes, read_file, read_text

__all__ = ["Limits", "read_bytes", "read_file", "read_text"]
