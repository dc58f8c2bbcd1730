"""A small job for each kernel, with the least work that it could be done in."""

from typing import NamedTuple

from sparqsim_cli.bench.gate_cases import QUBITS, TARGET

BRANCHES = 10**7
DENSE_QUBITS = 24
_AMPLITUDES = 1 << DENSE_QUBITS
_LAYERS = 12
_KEY, _AMPLITUDE = 8, 16


class Kernel(NamedTuple):
    pass_name: str
    method: str
    gates: str
    bytes: int = 0
    """Read and written back, if memory is its limit."""
    only_reads: bool = False
    flops: int = 0
    """If arithmetic is its limit."""
    precision: str = "double"

    @property
    def program(self) -> str:
        qubits = QUBITS if self.method == "sparse" else DENSE_QUBITS
        return f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{qubits}]; {self.gates}'


def _ring(gate: str, count: int, width: int, qubits: int) -> str:
    """The gate on neighbouring qubits, moved on by one each time."""
    places = (",".join(f"q[{(start + i) % qubits}]" for i in range(width)) for start in range(count))
    return "".join(f"{gate} {place};" for place in places)


_ROTATION = f"ry(1) q[{TARGET}];"
# A real rotation takes 4 operations for each amplitude, and a whole layer of phases 6.
_LAYERED = Kernel(
    "dense",
    "dense",
    ("ry(1) q;" + _ring("cp(1)", DENSE_QUBITS, 2, DENSE_QUBITS)) * _LAYERS,
    flops=_AMPLITUDES * _LAYERS * (4 * DENSE_QUBITS + 6),
)
# A complex matrix takes 14 operations for each amplitude, and its control spares half of them.
_CONTROLLED = Kernel(
    "dense", "dense", _ring("cu3(1,2,3)", 96, 2, DENSE_QUBITS), flops=_AMPLITUDES * 96 * 14 // 2
)

KERNELS = {
    "direct": Kernel("direct", "sparse", "cx q[0],q[1];", BRANCHES * _KEY),
    "sliced": Kernel("sliced", "sparse", _ring("ccx", 100, 3, QUBITS), BRANCHES * _KEY),
    "partition": Kernel("partition", "sparse", _ROTATION, BRANCHES * (_KEY + _AMPLITUDE)),
    "join": Kernel("join", "sparse", _ROTATION, BRANCHES * (_KEY + _AMPLITUDE)),
    "sample": Kernel("sample", "sparse", "", BRANCHES * _AMPLITUDE, only_reads=True),
    "dense-gate": Kernel("dense", "dense", f"ry(1) q[{DENSE_QUBITS - 1}];", _AMPLITUDES * _AMPLITUDE),
    "dense-layers": _LAYERED,
    "dense-layers-single": _LAYERED._replace(precision="single"),
    "dense-controlled": _CONTROLLED,
    "dense-controlled-single": _CONTROLLED._replace(precision="single"),
}
