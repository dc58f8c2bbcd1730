"""Runs a program: shots, and queries on its state."""

from sparqsim_cli.simulate.options import METHODS, Options
from sparqsim_cli.simulate.result import Result
from sparqsim_cli.simulate.run import simulate

__all__ = ["METHODS", "Options", "Result", "simulate"]
