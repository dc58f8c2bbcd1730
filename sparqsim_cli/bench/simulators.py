"""The simulators that can be measured."""

import importlib.metadata
from collections.abc import Mapping
from typing import NamedTuple

_ADAPTERS = "sparqsim_cli.bench.adapters"


class Simulator(NamedTuple):
    adapter: str
    """`module:function`, in the adapters' package."""
    packages: tuple[str, ...] = ()
    """What it needs installed, its own package first."""
    precision: str = "double"
    options: Mapping[str, str] = {}
    variants: tuple[str, ...] = ()
    """Further options as `name=value`, of which the fastest is found for each circuit."""
    printed_to: float = 0
    """The last decimal place of its amplitudes, if it gives them as text."""

    @property
    def entry(self) -> str:
        return f"{_ADAPTERS}.{self.adapter}"

    def versions(self) -> dict[str, str]:
        """Of those packages that are installed."""
        return {
            package: found.version
            for package in self.packages
            for found in list(importlib.metadata.distributions(name=package))[:1]
        }

    def absence(self) -> str | None:
        """How to install it, if it is missing."""
        missing = [package for package in self.packages if package not in self.versions()]
        return f"pip install {' '.join(missing)}" if missing else None


def _ours(**options: str) -> Simulator:
    """`options` are fields of `simulate.Options`, and perhaps an instruction `level`."""
    return Simulator("ours:sample", (), options.get("precision", "double"), options)


def _peer(
    adapter: str, *packages: str, precision: str = "double", variants: tuple[str, ...] = (), **options: str
) -> Simulator:
    return Simulator(adapter, (*packages, "qiskit", "qiskit-qasm3-import"), precision, options, variants)


def _variants(name: str, *values: object) -> tuple[str, ...]:
    return tuple(f"{name}={value}" for value in values)


OURS = {
    "sparqsim": _ours(method="auto"),
    "sparqsim-sparse": _ours(method="sparse"),
    "sparqsim-dense": _ours(method="dense"),
    "sparqsim-single": _ours(method="auto", precision="single"),
    "sparqsim-dense-single": _ours(method="dense", precision="single"),
    "sparqsim-avx2": _ours(method="auto", level="avx2"),
    "sparqsim-single-avx2": _ours(method="auto", precision="single", level="avx2"),
    "sparqsim-dense-single-avx2": _ours(method="dense", precision="single", level="avx2"),
}

GRAFEYNS = {
    "grafeyn": _peer("grafeyn:sample", precision="single", bits="32")._replace(printed_to=1e-8),
    "grafeyn-double": _peer("grafeyn:sample", bits="64")._replace(printed_to=1e-8),
}

PEERS = {
    "aer": _peer("aer:sample", "qiskit-aer", method="statevector"),
    "aer-auto": _peer("aer:sample", "qiskit-aer", method="automatic"),
    "aer-mps": _peer("aer:sample", "qiskit-aer", method="matrix_product_state"),
    "qsim": _peer("qsim:sample", "qsimcirq", precision="single", variants=_variants("fusion", 4, 3, 2)),
    "prism": _peer("prism:sample", "prism-q", variants=_variants("backend", "auto", "statevector", "sparse")),
    "qevedo": _peer("qevedo:sample", "qevedo-simulator", floats="double"),
    "qevedo-single": _peer("qevedo:sample", "qevedo-simulator", precision="single", floats="single"),
    "qblaze": _peer("qblaze:sample", "qblaze"),
    "ddsim": _peer("ddsim:sample", "mqt.ddsim"),
    "stim": _peer("stim:sample", "stim"),
} | GRAFEYNS

CIRCUIT_SIMULATORS = OURS | PEERS

GATE_SIMULATORS = {
    "sparqsim": Simulator("ours_gates:apply_gate"),
    "pysparq": Simulator("pysparq:apply_gate", ("pysparq",)),
}

KERNEL_SIMULATORS = dict.fromkeys(("avx512", "avx2", "baseline"), Simulator("ours_kernels:run_kernel"))

WALK_SIMULATORS = {
    "sparqsim": Simulator("ours_walk:time_walk"),
    "pysparq": Simulator("pysparq_walk:time_walk", ("pysparq",)),
}

ESTIMATORS = {
    "sparqsim": Simulator("estimators:ours", ("qiskit",)),
    "aer": Simulator("estimators:aer", ("qiskit-aer", "qiskit")),
}

NOISE_SIMULATORS = {
    "sparqsim": Simulator("ours_noise:sample"),
    "sparqsim-dense-single": OURS["sparqsim-dense-single"]._replace(adapter="ours_noise:sample"),
    "aer": Simulator("aer_noise:sample", ("qiskit-aer", "qiskit")),
    "aer-branching": Simulator("aer_noise:sample", ("qiskit-aer", "qiskit"), options={"shots": "branching"}),
    "qsim": Simulator("qsim_noise:sample", ("qsimcirq", "qiskit"), "single"),
    "stim": Simulator("stim_noise:sample", ("stim", "qiskit")),
}
