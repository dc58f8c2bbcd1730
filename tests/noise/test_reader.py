"""Aer's errors, from their JSON to channels."""

import gzip
import json
import subprocess
import sys

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Reset, library
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Kraus, Pauli, SuperOp, random_quantum_channel, random_unitary
from qiskit_aer import noise as aer

from sparqsim_cli import OptionError
from sparqsim_cli.noise import chosen_noise
from sparqsim_cli.program import Kind
from sparqsim_cli.program.noise import Operation

DECAY = aer.amplitude_damping_error(0.2)
SHORT_T2 = aer.thermal_relaxation_error(50, 40, 3, 0.2)
LONG_T2 = aer.thermal_relaxation_error(50, 70, 3, 0.1)
RANDOM_PAIR = Kraus(random_quantum_channel(4, seed=2))


def tensor_as_one_instruction(*errors):
    low, high = (Kraus(error.to_quantumchannel()) for error in errors)
    return aer.QuantumError(low.expand(high))


def scattered():
    first, second = QuantumCircuit(3), QuantumCircuit(3)
    first.append(RANDOM_PAIR, [2, 0])
    first.barrier()
    first.cx(1, 2)
    second.reset(1)
    second.pauli("XY", [2, 0])
    second.crx(0.4, 2, 1)
    return aer.QuantumError([(first, 0.3), (second, 0.7)])


# Each error, with the widths of the channels that it should become.
ERRORS = {
    "depolarizing": (aer.depolarizing_error(0.1, 2), [2]),
    "lopsided paulis": (aer.pauli_error([("XIZ", 0.1), ("IIY", 0.2), ("III", 0.7)]), [2]),
    "composed paulis": (
        aer.depolarizing_error(0.1, 1).compose(aer.pauli_error([("Y", 0.2), ("I", 0.8)])),
        [1],
    ),
    "phased pauli": (aer.pauli_error([(Pauli("-iZX"), 0.5), ("II", 0.5)]), [2]),
    "pauli error": (aer.PauliError(["II", "XZ", "YI"], [0.7, 0.2, 0.1]), [2]),
    "lindblad": (aer.PauliLindbladError(["XI", "ZY"], [0.1, 0.3]), [1, 2]),
    "decay": (DECAY, [1]),
    "phase and amplitude": (aer.phase_amplitude_damping_error(0.1, 0.2, 0.3), [1]),
    "reset": (aer.reset_error(0.1, 0.2), [1]),
    "short t2": (SHORT_T2, [1]),
    "long t2": (LONG_T2, [1]),
    "one-qubit device": (aer.depolarizing_error(0.1, 1).compose(SHORT_T2), [1]),
    "kraus suffix": (aer.depolarizing_error(0.1, 1).compose(LONG_T2), [1, 1]),
    "device": (aer.depolarizing_error(0.1, 2).compose(SHORT_T2.expand(LONG_T2)), [2, 1, 1]),
    "device reversed": (SHORT_T2.expand(DECAY).compose(aer.depolarizing_error(0.1, 2)), [1, 1, 2]),
    "tensor in a matrix": (tensor_as_one_instruction(DECAY, LONG_T2), [1, 1]),
    "random pair": (aer.QuantumError(RANDOM_PAIR), [2]),
    "many in a row": (
        aer.QuantumError([([(RANDOM_PAIR.to_instruction(), [0, 1])] * 4, 0.5), (Reset(), 0.5)]),
        [2],
    ),
    "coherent": (aer.coherent_unitary_error(random_unitary(4, seed=1)), [2]),
    "wide unitaries": (
        aer.mixed_unitary_error([(random_unitary(8, seed=1).data, 0.2), (np.eye(8), 0.8)]),
        [3],
    ),
    "gates": (aer.QuantumError([(library.ECRGate(), 0.5), (library.RZXGate(0.3), 0.5)]), [2]),
    "wide gates": (aer.QuantumError([(library.MCXGate(3), 0.5), (library.CSwapGate(), 0.5)]), [4]),
    "diagonal": (
        aer.QuantumError([(library.DiagonalGate([1, 1j, -1, 1j]), 0.5), (library.HGate(), 0.5)]),
        [2],
    ),
    "scattered": (scattered(), [3]),
}


def superoperator(error, qubits):
    total = SuperOp(np.eye(4**qubits))
    for channel, positions in error.parts:
        total = total.compose(Kraus(channel.kraus()), list(positions))
    return total.data


def compiled(error, form="json"):
    model = aer.NoiseModel()
    model.add_all_qubit_quantum_error(error, "g")
    (source,) = chosen_noise(model.to_dict(serializable=True) if form == "json" else model)
    (found,) = source.errors(Operation("g", range(error.num_qubits)))
    return found


@pytest.mark.parametrize("form", ["json", "object"])
@pytest.mark.parametrize("name", ERRORS)
def test_an_error_is_aers_channel_in_small_parts(name, form):
    error, widths = ERRORS[name]
    found = compiled(error, form)
    assert abs(superoperator(found, error.num_qubits) - error.to_quantumchannel().data).max() < 1e-12
    assert [channel.qubits for channel, _ in found.parts] == widths


@pytest.mark.parametrize(
    "name", sorted(library.get_standard_gate_name_mapping().keys() - {"measure", "delay", "global_phase"})
)
def test_an_error_may_hold_any_standard_gate(name):
    gate = library.get_standard_gate_name_mapping()[name]
    gate = gate.base_class(*[0.3, 0.5, 0.7, 1.1][: len(gate.params)])
    error = aer.QuantumError([(gate, 0.4), (library.YGate(), 0.6)])
    assert abs(superoperator(compiled(error), gate.num_qubits) - error.to_quantumchannel().data).max() < 1e-12


def test_a_device_has_only_pauli_channels_and_channels_on_one_qubit_that_never_interfere():
    model = aer.NoiseModel.from_backend(GenericBackendV2(4, seed=3))
    (source,) = chosen_noise(model.to_dict(serializable=True))
    for name, errors in model._local_quantum_errors.items():
        for qubits, error in errors.items():
            (found,) = source.errors(Operation(name, qubits))
            assert abs(superoperator(found, len(qubits)) - error.to_quantumchannel().data).max() < 1e-12
            for channel, _ in found.parts:
                steps = [step for operator in channel.operators for step in operator.steps]
                assert channel.qubits == 1 or all(
                    step.kind is Kind.GATE and not step.literals for step in steps
                )
                assert all(0 in step.matrix for step in steps)


def test_a_wide_mixture_of_unitaries_needs_no_wide_matrix():
    gates = [{"name": "rx", "qubits": [qubit], "params": [0.1]} for qubit in range(30)]
    (source,) = chosen_noise({"errors": [entry(instructions=[[], gates])]})
    ((channel, _),) = source.errors(Operation("x", range(30)))[0].parts
    assert [(len(operator.steps), operator.effect) for operator in channel.operators] == [(0, ()), (30, ())]


@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_gate_error_is_aers_depolarizing_error(qubits):
    (source,) = chosen_noise(gate_error=(0.1, 0.2))
    theirs = aer.depolarizing_error(0.1 if qubits == 1 else 0.2, qubits).to_quantumchannel().data
    assert abs(superoperator(*source.errors(Operation("g", range(qubits))), qubits) - theirs).max() < 1e-12


def entry(**changes):
    circuits = [[{"name": "id", "qubits": [0]}], [{"name": "x", "qubits": [0]}]]
    fields = {"type": "qerror", "operations": ["x"], "instructions": circuits, "probabilities": [0.9, 0.1]}
    return {key: value for key, value in (fields | changes).items() if value is not None}


def holding(name, qubits=(0,), *params):
    return entry(instructions=[[], [{"name": name, "qubits": qubits, "params": params}]])


MALFORMED = [
    (7, "`type`"),
    (entry(type="error"), "`type`"),
    (entry(probabilities=None), "no `probabilities`"),
    (entry(gate_qubit=[[0]]), "did you mean `gate_qubits`"),
    (entry(noise_qubits=[[0]]), "unknown key `noise_qubits`"),
    (entry(probabilities=[0.9, 0.2]), "add up to 1.1"),
    (entry(probabilities=[1.5, -0.5]), "from 0 to 1"),
    (entry(probabilities=[1]), "2 circuits"),
    (entry(probabilities=["0.9", 0.1]), "must be a number"),
    (entry(probabilities=[float("nan"), 10**400]), "must be a number"),
    (entry(operations="cx"), "must be a list"),
    (entry(operations=[None]), "names of operations"),
    (entry(gate_qubits=[0]), "must be a list"),
    (entry(gate_qubits=[[1, 1]]), "twice"),
    (entry(gate_qubits=[[-1]]), "numbers of qubits"),
    (entry(type="plerror", probabilities=None, rates=[0.1, -0.1]), "negative rate"),
    (holding("x", [1]) | {"gate_qubits": [[4]]}, "acts on 2 qubits"),
    (holding("warp"), r"instructions\[1\]\[0\], unknown instruction `warp`"),
    (holding("measure"), "unknown instruction"),
    (holding("x", [0, 1]), "takes 1 qubit"),
    (holding("rx"), "takes 1 parameter"),
    (holding("pauli", [0], "Q"), "not a product"),
    (holding("pauli", [0], "XX"), "takes 2 qubits"),
    (holding("unitary", [0], [[1, 0], [0, 0.5]]), "not unitary"),
    (holding("kraus", [0], [[1, 0], [0, 0.5]]), "do not preserve the trace"),
    (holding("kraus", [0], [[1, 0], [0]]), "2 by 2"),
    (holding("kraus", [0], [[1, 0], [0, "1"]]), "must be a number"),
    (holding("kraus"), "0 matrices"),
    ({"type": "roerror", "probabilities": [[0.9, 0.2], [0, 1]]}, "add up to 1.1"),
    ({"type": "roerror", "probabilities": [[1, 0]]}, "square"),
    ({"type": "roerror", "probabilities": [[1, 0], [0, 1]], "gate_qubits": [[0, 1]]}, "2 rows"),
]


@pytest.mark.parametrize(("given", "message"), MALFORMED)
def test_a_malformed_entry_is_named(given, message):
    with pytest.raises(OptionError, match=rf"(?s)errors\[1\].*{message}"):
        chosen_noise({"errors": [entry(), given]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON"),
        (b"{'errors': []}", "(?s)model.json:1:2.*serializable=True"),
        (b"[]", "must be an object"),
        (b'{"error": []}', "unknown key"),
        (b'{"errors": [], "errors": []}', "twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b"%PDF-1.4", "a PDF document, not a noise model"),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_that_is_no_model_is_refused(tmp_path, content, message):
    (tmp_path / "model.json").write_bytes(content)
    with pytest.raises(OptionError, match=message):
        chosen_noise(tmp_path / "model.json")


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path, tmp_path / "missing.json"):
        with pytest.raises(OptionError, match=tmp_path.name):
            chosen_noise(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gzip"])
def test_a_file_may_be_saved_in_any_common_way(tmp_path, encoding):
    text = json.dumps({"errors": [entry()]}, indent=2).replace("\n", "\r\n")
    path = tmp_path / "model.json"
    path.write_bytes(gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding))
    assert chosen_noise(str(path))[0].names("x")


@pytest.mark.parametrize(
    "options",
    [
        {"model": DECAY},
        *(
            {"gate_error": each}
            for each in (0.1, "0.1", "0,1,0,2", "1%,2%", (0.1, 2), (0.1, None), (True, 0))
        ),
        *({"readout_error": each} for each in (-0.1, float("nan"), (0.1, 0.2), True)),
    ],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(OptionError):
        chosen_noise(**options)


def test_a_pauli_model_needs_neither_qiskit_nor_numpy():
    script = f"""
import sys
from sparqsim_cli.noise import chosen_noise
from sparqsim_cli.qasm import Limits, Script
noise = chosen_noise({{"errors": [{entry()}]}}, "0.1,0.2", 0.1)
assert Script("qubit q; x q;").lower({{}}, Limits(), noise).noisy
assert not {{"numpy", "qiskit", "qiskit_aer"}} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_a_run_without_noise_imports_none_of_this():
    script = """
import sys, sparqsim_cli
sparqsim_cli.run("qubit q; h q;")
assert not any(f"sparqsim_cli.{name}" in sys.modules for name in ("noise", "program.noise", "program.kraus"))
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)
