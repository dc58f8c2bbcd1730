"""Runs a program: shots, and queries on its state."""

from sparqsim_cli.simulate.options import METHODS, PRECISIONS, Options
from sparqsim_cli.simulate.result import Result
from sparqsim_cli.simulate.run import simulate

__all__ = ["METHODS", "PRECISIONS", "Options", "Result", "simulate"]
