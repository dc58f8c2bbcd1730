import pytest

from sparqsim_cli import qasm
from sparqsim_cli.bench.circuits import given_circuits
from sparqsim_cli.bench.mqt import MqtCircuit
from sparqsim_cli.errors import OptionError
from sparqsim_cli.simulate import Options, simulate

pytest.importorskip("mqt.bench")


@pytest.mark.parametrize(
    ("level", "qubits", "is_native"), [("indep", 5, False), ("nativegates", 5, True), ("mapped", 156, True)]
)
def test_each_level_computes_the_same(tmp_path, level, qubits, is_native):
    (circuit,) = given_circuits([f"mqt:ghz:5:{level}"], tmp_path).values()
    program = qasm.read_file(circuit.path)
    assert (circuit.name, program.qubits) == (f"mqt_ghz_{level}_n5", qubits)
    assert ("\ncx " not in circuit.path.read_text()) == is_native
    assert simulate(program, Options(seed=1)).counts.keys() == {"00000", "11111"}


def test_version_3_is_kept_for_control_flow_and_for_a_source_with_no_level():
    for source in ("mqt:ghz:3", "mqt:ghz_dynamic:3:nativegates"):
        assert MqtCircuit.read(source).text().startswith("OPENQASM 3")


def test_a_random_graph_is_the_same_each_time():
    assert MqtCircuit("graphstate", 12).text() == MqtCircuit("graphstate", 12).text()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("mqt:ghz:5:routed", "names no level"),
        ("mqt:ghz:5:", "names no level"),
        ("mqt:ghz:5:mapped:2", "is not mqt:NAME:QUBITS"),
        ("mqt:ghz:200:mapped", "cannot make `mqt:ghz:200:mapped`"),
    ],
)
def test_refusals(tmp_path, source, message):
    with pytest.raises(OptionError, match=message):
        given_circuits([source], tmp_path)
