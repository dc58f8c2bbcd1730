"""Reading matrices and vectors from files as people save them."""

from sparqsim_cli.matrices.read import read_matrix, read_system, read_vector
from sparqsim_cli.matrices.variables import Reading

__all__ = ["Reading", "read_matrix", "read_system", "read_vector"]
