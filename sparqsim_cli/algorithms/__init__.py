"""Algorithms that are written on registers alone."""

from sparqsim_cli.algorithms.encoding import block_encode, prepare_state
from sparqsim_cli.algorithms.solver import Solution, solve
from sparqsim_cli.algorithms.walk import Walk
from sparqsim_cli.errors import MatrixError

__all__ = ["MatrixError", "Solution", "Walk", "block_encode", "prepare_state", "solve"]
