"""The adapters against the real packages. They run in this process, so that each is imported once."""

import pkgutil

import pytest

from sparqsim_cli import qasm
from sparqsim_cli.bench.adapters import ours
from sparqsim_cli.bench.adapters.answer import read_values
from sparqsim_cli.bench.answers import CircuitLine, verified, verified_values
from sparqsim_cli.bench.circuits import given_circuits
from sparqsim_cli.bench.measure.trial import Trial, UnsupportedError
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS, GRAFEYNS, PEERS
from sparqsim_cli.engine import supported_levels
from support.bench import needs
from support.command import HEADER

pytestmark = pytest.mark.filterwarnings("ignore:.*argument ``annotated`` is deprecated")  # by Qiskit's reader


def among(*names):
    return [pytest.param(name, marks=needs(name)) for name in names]


def all_but(*names):
    return among(*(name for name in CIRCUIT_SIMULATORS if name not in (*names, *GRAFEYNS)))


# Qubit 4 is idle, and only qubit 1 is measured.
ONE_OUTCOME = f"""{HEADER}gate both a, b {{ h a; s a; barrier a; s a; h a; cx a, b; }}
qreg a[2]; qreg b[4]; creg c[9];
both a[0], b[0]; ccx a[0], b[0], b[3]; barrier a, b; cswap b[3], b[0], a[1]; rx(pi) b[1]; cu1(1) a[0], a[1];
measure a[1] -> c[7];"""
VERSION_3 = """OPENQASM 3.0; include "stdgates.inc"; qubit[4] q;
ry(0.8) q[0]; h q[2]; ctrl @ rx(1.1) q[0], q[1]; cp(0.7) q[2], q[1]; t q[2]; negctrl @ x q[1], q[3];"""
DYNAMIC = f"""{HEADER}qreg q[4]; creg c0[1]; creg d[2];
x q[0]; measure q[0] -> d[1]; if (d == 2) x q[1]; if (d == 1) x q[2]; x q[3]; reset q[3];"""


CLIFFORD = f"""{HEADER}qreg q[5]; creg a[2]; creg b[3];
u2(0, pi) q[0]; cx q[0], q[1]; rz(pi / 2) q[1]; x q[2]; rx(pi / 2) q[3]; crz(pi) q[2], q[4]; barrier q;
measure q[2] -> b[1]; measure q[4] -> a[1]; measure q[0] -> a[0];"""
WIDE_GATES = """OPENQASM 3.0; include "stdgates.inc"; qubit[5] q;
gate inner a, b, c, d { ctrl(2) @ negctrl @ x a, b, c, d; }
ry(1) q[0]; ry(1.2) q[1]; ry(1.4) q[2]; ry(1.7) q[3]; ry(2) q[4];
inner q[4], q[1], q[0], q[2]; ctrl(3) @ z q[0], q[1], q[2], q[3]; ctrl(2) @ p(0.4) q[3], q[1], q[4];
ctrl(2) @ swap q[0], q[3], q[1], q[4]; negctrl(2) @ ry(0.9) q[2], q[4], q[0]; cu(1, 2, 3, 4) q[1], q[2];
ctrl(2) @ rz(2) q[1], q[0], q[3]; ctrl @ cu(0.5, 0.6, 0.7, 0.8) q[0], q[3], q[4]; h q[3];"""
TELEPORT = f"""{HEADER}qreg q[3]; creg a[1]; creg b[1]; creg c[1];
x q[0]; h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0]; measure q[0] -> a[0]; measure q[1] -> b[0]; reset q[1];
if (b == 1) x q[2]; if (a == 1) z q[2]; measure q[2] -> c[0];"""


def sample(name, path, seed=1, variant=(), **arguments):
    simulator, trial = CIRCUIT_SIMULATORS[name], Trial(seed, 1, 1 << 30)
    qubits = qasm.read_file(path).qubits
    arguments["options"] = {**simulator.options, **dict(variant)}
    found = pkgutil.resolve_name(simulator.entry)(trial, path=str(path), qubits=qubits, **arguments)
    cell = {"circuit": "c", "qubits": qubits, "simulator": name, "threads": 1, "trial": seed, "part": 1}
    return CircuitLine(**cell, **trial.measured | found, status="ok")


def verdicts(lines, path):
    return list(
        verified(lines, lambda keys: {"status": "ok"} | ours.look_up(Trial(1, 1, 1 << 30), str(path), keys))
    )


def saved(folder, text):
    (folder / "circuit.qasm").write_text(text, encoding="utf-8-sig")
    return folder / "circuit.qasm"


@pytest.mark.parametrize("name", all_but("stim"))
def test_every_qubit_is_sampled_in_our_order(name, tmp_path):
    assert sample(name, saved(tmp_path, ONE_OUTCOME)).sample == hex(0b101011)


@pytest.mark.parametrize("name", all_but("stim"))
def test_answers_agree_on_a_version_3_file(name, tmp_path):
    path = saved(tmp_path, VERSION_3)
    lines = verdicts([sample(name, path, seed) for seed in range(1, 7)], path)
    assert {(line.status, line.checked) for line in lines} == {("ok", "sample")}
    assert len({line.sample for line in lines}) > 1


@pytest.mark.parametrize("name", all_but("stim", "qevedo-single"))
@pytest.mark.parametrize("text", [ONE_OUTCOME, CLIFFORD, WIDE_GATES], ids=["one outcome", "Clifford", "wide"])
def test_the_whole_state_has_our_amplitudes(name, text, tmp_path):
    path = saved(tmp_path, text)
    (line,) = verdicts([sample(name, path, whole_state=True, probes=range(32))], path)
    assert (line.status, line.checked, line.detail) == ("ok", "amplitudes", "")


@pytest.mark.parametrize(
    ("name", "variant"),
    [
        pytest.param(name, variant, marks=needs(name))
        for name, peer in PEERS.items()
        for variant in peer.variants
    ],
)
def test_each_variant_is_right_and_is_recorded(name, variant, tmp_path):
    path = saved(tmp_path, VERSION_3)
    (line,) = verdicts(
        [sample(name, path, variant=[variant.split("=")], whole_state=True, probes=range(16))], path
    )
    assert (line.status, line.checked) == ("ok", "sample" if variant == "backend=sparse" else "amplitudes")
    assert variant in line.settings.split()


@pytest.mark.parametrize(
    ("gates", "settings"),
    [
        ("h q;", "keep=statevector"),
        ("h q[0]; h q[1]; h q[2];", "keep=branches"),
        ("h q[0]; cx q[0], q[1];", ""),
    ],
)
def test_ours_multiplies_out_a_product_of_factors(gates, settings, tmp_path):
    line = sample("sparqsim", saved(tmp_path, f"{HEADER}qreg q[16]; {gates}"), whole_state=True)
    assert line.settings == settings


@needs("qblaze")
def test_a_peer_keeps_its_gates_with_many_controls(tmp_path):
    from sparqsim_cli.bench.adapters import qiskit_circuits, task

    path = saved(tmp_path, WIDE_GATES.partition("negctrl(2)")[0] + "sx q[0];")
    circuit, _ = qiskit_circuits.load(task.Task(str(path), 5), ["x", "ry", "rx"], ["x", "z", "p", "swap"])
    assert circuit.count_ops() == {"ry": 5, "x": 2, "mcx": 1, "mcz": 1, "mcp": 1, "mcswap": 1, "rx": 1}


@pytest.mark.parametrize("name", all_but("qsim", "qevedo", "qevedo-single"))
def test_a_dynamic_circuit_is_followed(name, tmp_path):
    assert sample(name, saved(tmp_path, DYNAMIC)).sample == hex(0b0011)
    first, second, last, *_ = read_values(sample(name, saved(tmp_path, TELEPORT), shots=200).values)
    assert (first, second, last) == (pytest.approx(0, abs=0.3), pytest.approx(0, abs=0.3), -1)


@pytest.mark.parametrize("name", among("qsim", "qevedo"))
def test_a_dynamic_circuit_is_refused(name, tmp_path):
    with pytest.raises(UnsupportedError, match="dynamic"):
        sample(name, saved(tmp_path, DYNAMIC))


@pytest.mark.parametrize("name", all_but())
def test_many_shots_are_of_the_circuits_own_measurements(name, tmp_path):
    values = read_values(sample(name, saved(tmp_path, CLIFFORD), shots=400).values)
    assert values[:6] == [pytest.approx(0, abs=0.2), 1, 1, -1, 1, 1]
    values = read_values(sample(name, saved(tmp_path, CLIFFORD.partition("measure")[0]), shots=400).values)
    assert values[:6] == [pytest.approx(0, abs=0.2), values[0], -1, pytest.approx(0, abs=0.2), 1, 1]


@pytest.mark.parametrize("name", all_but("qevedo", "qevedo-single"))
def test_expectations_are_of_the_state_before_the_measurements(name, tmp_path):
    path = saved(tmp_path, CLIFFORD)
    marginals = sample(name, path, shots=0, marginals=True)
    assert read_values(marginals.values) == pytest.approx([0, 0, -1, 0, 1], abs=1e-6)
    products = sample(name, path, shots=0, expectations=["Z0 Z1", "Y3", "X0 Y1 Z2", "X1", "Z2 Y3"])
    assert read_values(products.values) == pytest.approx([1, -1, -1, 0, 1], abs=1e-6)


@pytest.mark.parametrize(
    ("values", "shots", "status"),
    [
        ("0 1", 0, "ok"),
        ("1e-5 1", 0, "wrong"),
        ("0", 0, "wrong"),
        ("0.1 1", 1024, "ok"),
        ("0 0.5", 1024, "wrong"),
    ],
)
def test_values_are_judged_by_their_shots(folder, values, shots, status):
    line = sample("sparqsim", folder / "bell.qasm").model_copy(update={"values": values})
    (judged,) = verified_values([line], lambda: {"status": "ok", "values": "0 1"}, shots)
    assert (judged.status, judged.checked) == (status, "values")


@needs("stim")
@pytest.mark.parametrize("gate", ["t q[0]", "rz(1e-8) q[0]", "ccx q[0], q[1], q[2]"])
def test_stim_takes_only_clifford_gates(gate, tmp_path):
    with pytest.raises(UnsupportedError, match="not a Clifford"):
        sample("stim", saved(tmp_path, f"{HEADER}qreg q[3]; {gate};"))


@needs("prism")
def test_a_truncated_state_is_not_an_answer(tmp_path):
    from sparqsim_cli.bench.adapters import prism, task

    job = task.Task(str(saved(tmp_path, WIDE_GATES)), 5, marginals=True)
    found = prism._exact_answer(Trial(1, 1, 1 << 30), job, prism._load(job)[1], prism.BackendKind.mps(1))
    expected = sample("sparqsim", tmp_path / "circuit.qasm", marginals=True)
    assert read_values(found["values"]) == pytest.approx(read_values(expected.values), abs=1e-9)
    with pytest.raises(UnsupportedError, match="approximate"):
        task.require_exact(0.999999)


def test_ours_samples_every_qubit_after_a_loop(tmp_path):
    loop = 'include "stdgates.inc"; qubit[3] q; bit b; while (!b) { h q[1]; b = measure q[1]; } x q[2];'
    assert sample("sparqsim", saved(tmp_path, loop)).sample == hex(0b110)


@pytest.mark.parametrize("name", among("aer", "aer-auto", "aer-mps", "qsim", "prism", "qevedo", "ddsim"))
def test_a_vector_that_cannot_fit_is_not_tried(name, tmp_path):
    with pytest.raises(MemoryError):
        sample(name, saved(tmp_path, f"{HEADER}qreg q[28]; h q;"), whole_state=True)


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        ({"sample": "0x3"}, "ok"),
        ({"sample": "0x1"}, "wrong"),
        ({"sample": "0x7"}, "wrong"),
        ({"amplitudes": "0x0:0.70710678j 0x3:0.70710678j"}, "ok"),
        ({"amplitudes": "0x0:0.70710678 0x3:-0.70710678"}, "wrong"),
        ({"amplitudes": "0x0:0.7072"}, "wrong"),
        ({"amplitudes": "0x0:nan"}, "wrong"),
    ],
)
def test_an_answer_is_judged_up_to_a_global_phase(folder, answer, status):
    line = sample("sparqsim", folder / "bell.qasm").model_copy(
        update={"sample": "", "amplitudes": ""} | answer
    )
    assert [line.status for line in verdicts([line], folder / "bell.qasm")] == [status]


def test_a_state_that_depends_on_the_shot_is_not_compared(tmp_path):
    path = saved(tmp_path, f"{HEADER}qreg q[2]; creg c[1]; h q[0]; measure q[0] -> c[0]; if (c == 1) x q[1];")
    lines = verdicts([sample("sparqsim", path, seed) for seed in range(1, 9)], path)
    assert {(line.status, line.checked) for line in lines} == {("ok", "no")}


def test_a_circuit_from_mqt_bench(tmp_path):
    pytest.importorskip("mqt.bench")
    (circuit,) = given_circuits(["mqt:ghz:5"], tmp_path).values()
    assert circuit.name == "mqt_ghz_n5"
    assert sample("sparqsim", circuit.path).sample in ("0x0", "0x1f")


@needs("qsim")
def test_qsim_runs_its_widest_build():
    from sparqsim_cli.bench.adapters.qsim_library import qsim

    if (level := supported_levels()[-1]) == "baseline":
        pytest.skip("the processor has no wide vectors")
    assert qsim.__name__ == f"qsimcirq.qsim_{level}"
