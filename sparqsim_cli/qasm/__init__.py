"""Reading OpenQASM 2 and 3 into a Program."""

from sparqsim_cli.program.limits import Limits
from sparqsim_cli.qasm.read import read_file, read_text
from sparqsim_cli.qasm.script import Script

__all__ = ["Limits", "Script", "read_file", "read_text"]
