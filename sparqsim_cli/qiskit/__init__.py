"""The simulator behind Qiskit's interfaces: a backend, and the two primitives."""

from importlib.util import find_spec

if find_spec("qiskit") is None:
    raise ModuleNotFoundError("this needs Qiskit: pip install 'sparqsim-cli[qiskit]'", name="qiskit")

from sparqsim_cli.qiskit.backend import SparqSimBackend
from sparqsim_cli.qiskit.estimator import Estimator
from sparqsim_cli.qiskit.sampler import Sampler

__all__ = ["Estimator", "Sampler", "SparqSimBackend"]
