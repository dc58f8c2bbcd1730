"""Reading sums of Pauli products, as people type them and as OpenFermion and Qiskit print them."""

from sparqsim_cli.observables.read import read_observables

__all__ = ["read_observables"]
