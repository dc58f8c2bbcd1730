"""Observables, probabilities and saved states, against Qiskit."""

import math

import numpy as np
import pytest
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import SparseObservable, SparsePauliOp, Statevector, random_pauli_list

import sparqsim_cli
from sparqsim_cli import LimitError, OptionError
from support.command import ising_ring, ising_z

CIRCUIT = random_circuit(5, 6, max_operands=2, seed=3)
STATE = Statevector(CIRCUIT)
BELL = "qubit[2] q; bit a; bit b; h q[0]; cx q[0], q[1]; a = measure q[0]; b = measure q[1];"


def quietly(program, **options):
    return sparqsim_cli.run(program, seed=1, on_notice=lambda _: None, **options)


@pytest.mark.parametrize("method", ["auto", "sparse", "dense", "chain", "clifford", "density"])
def test_observables_and_probabilities_agree_with_qiskit(method, tmp_path):
    operator = SparsePauliOp(random_pauli_list(5, 30, seed=1, phase=False), np.linspace(-2, 3, 30))
    projectors = SparseObservable.from_list([("0+I1r", 2), ("l-XZI", -1)])
    given = {"sum": operator, "printed": str(operator.to_list()), "projectors": projectors, "zero": "0"}
    asked = {"expectations": "Z0", "marginals": True, "probabilities": True}
    result = quietly(CIRCUIT, observables=given, method=method, **asked)
    value = STATE.expectation_value(operator).real
    projected = STATE.expectation_value(SparsePauliOp.from_sparse_observable(projectors)).real
    assert result.observables == pytest.approx(
        {"sum": value, "printed": value, "projectors": projected, "zero": 0}
    )
    assert result.expectations == {"Z0": pytest.approx(1 - 2 * result.marginals[0])}
    wanted = {str(key): chance for key, chance in STATE.probabilities_dict().items() if chance > 1e-20}
    assert result.probabilities == pytest.approx(wanted, abs=1e-9)
    assert result.standard_errors is None
    for shown in (str(result), result._repr_html_()):
        assert "projectors" in shown
        assert "probability" in shown


def test_light_cones_serve_an_observable():
    result = quietly(
        ising_ring(100, strides=(1, 17)),
        shots=0,
        observables={"H": "\n".join(f"0.5 Z{i}" for i in range(100))},
    )
    assert (result.candidate, result.observables) == ("light cones", {"H": pytest.approx(50 * ising_z(4))})


def test_noise_is_exact_where_it_can_be():
    result = quietly(
        BELL, gate_error=(0, 0.1), readout_error=0.1, probabilities=True, observables={"H": "1 + 2 ZZ"}
    )
    differ = (1 - 0.9 * 0.8**2) / 4
    assert result.observables == {"H": pytest.approx(2.8)}
    assert result.probabilities == pytest.approx(
        {"0 0": 0.5 - differ, "0 1": differ, "1 0": differ, "1 1": 0.5 - differ}
    )


def test_an_observables_error_allows_for_terms_that_vary_together():
    ghz = "qubit[2] q; x q[0]; CX q[0], q[1];"  # only `x` is noisy, so the two qubits always agree
    given = {"sum": "Z0 + Z1", "difference": "Z0 - Z1"}
    asked = {"expectations": "Z0", "marginals": True, "probabilities": True}
    result = quietly(ghz, gate_error=(0.4, 0), method="dense", shots=10_000, observables=given, **asked)
    errors = result.standard_errors
    assert errors["expectations"]["Z0"] == pytest.approx(math.sqrt((1 - 0.6**2) / 10_000), rel=0.05)
    assert errors["observables"]["sum"] == pytest.approx(2 * errors["expectations"]["Z0"], rel=0.01)
    assert errors["observables"]["difference"] < 2e-4
    assert abs(result.observables["sum"] + 1.2) < 4 * errors["observables"]["sum"]
    assert len(errors["marginals"]) == 2
    assert errors["probabilities"].keys() == result.probabilities.keys()
    assert abs(result.probabilities["11"] - 0.8) < 4 * errors["probabilities"]["11"]


@pytest.mark.parametrize(
    ("text", "message"), [("Z2", "names qubit 2, but the program has 2"), ("1 Z", "label has 1 letter")]
)
def test_an_observable_must_suit_the_program(text, message):
    with pytest.raises(OptionError, match=message):
        quietly(BELL, observables={"H": text})


def test_the_state_is_saved(tmp_path):
    quietly(CIRCUIT, save_state=tmp_path / "state.npy")
    np.testing.assert_allclose(np.load(tmp_path / "state.npy"), STATE.data, atol=1e-12)
    quietly("qubit[70] q; h q[69]; x q[1];", save_state=tmp_path / "wide.NPZ", shots=0)
    with np.load(tmp_path / "wide.NPZ") as saved:
        assert saved["keys"].tolist() == [[2, 0], [2, 32]]
        assert saved["amplitudes"] == pytest.approx([math.sqrt(0.5)] * 2)


@pytest.mark.parametrize(
    ("program", "options", "error", "message"),
    [
        (BELL, {"gate_error": (0.1, 0.1)}, OptionError, "--save-state needs amplitudes"),
        (BELL, {"keep": "branches"}, OptionError, "leave out keep"),
        ("qubit[70] q;", {}, LimitError, "as .npz"),
    ],
)
def test_a_state_that_cannot_be_saved_leaves_the_old_file(program, options, error, message, tmp_path):
    (path := tmp_path / "state.npy").write_text("old")
    with pytest.raises(error, match=message):
        quietly(program, save_state=path, **options)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
