"""Reading matrices and vectors from files as people save them."""

from sparqsim_cli.matrices.read import Reading, read_matrix, read_vector

__all__ = ["Reading", "read_matrix", "read_vector"]
