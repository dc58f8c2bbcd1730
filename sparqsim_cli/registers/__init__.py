"""Quantum algorithms on whole registers, with arithmetic and QRAM as oracles. Start from `State`."""

from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.block import Block
from sparqsim_cli.registers.parameter import Parameter
from sparqsim_cli.registers.qram import Qram
from sparqsim_cli.registers.register import Register
from sparqsim_cli.registers.state import State

__all__ = ["Block", "Parameter", "Qram", "Register", "RegisterError", "State"]
