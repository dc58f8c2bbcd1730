"""MQT DDSIM, which holds the state as a decision diagram and uses one thread."""

from mqt.core.plugins.qiskit import qiskit_to_mqt
from mqt.ddsim import CircuitSimulator

from sparqsim_cli.bench.adapters import qiskit_circuits
from sparqsim_cli.bench.adapters.answer import answer
from sparqsim_cli.bench.measure.trial import Columns, Trial, UnsupportedError

_ONE_QUBIT_GATES = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "p", "rx", "ry", "rz", "u")
_WIDER_GATES = (
    "cx",
    "cy",
    "cz",
    "ch",
    "cp",
    "crx",
    "cry",
    "crz",
    "swap",
    "rxx",
    "ryy",
    "rzz",
    "ccx",
    "cswap",
)


def sample(trial: Trial, path: str, **_: object) -> Columns:
    circuit = qiskit_circuits.load(path, [*_ONE_QUBIT_GATES, *_WIDER_GATES])
    mask = qiskit_circuits.measure_every_qubit(circuit)
    try:
        computation = qiskit_to_mqt(circuit)
    except (KeyError, NotImplementedError, TypeError, ValueError) as error:
        raise UnsupportedError(f"MQT cannot load it: {error}") from None
    computation.output_permutation = computation.initial_layout  # or it is guessed from the measurements
    with trial.timed():
        (outcome,) = CircuitSimulator(computation, seed=trial.number).simulate(1)
    return answer(int(outcome, 2) & mask)
