"""The adapters against the real packages. They run in this process, so that each is imported once."""

import pkgutil

import pytest

from sparqsim_cli import qasm
from sparqsim_cli.bench.adapters import ours
from sparqsim_cli.bench.answers import CircuitLine, verified
from sparqsim_cli.bench.circuits import given_circuits
from sparqsim_cli.bench.measure.trial import Trial, UnsupportedError
from sparqsim_cli.bench.simulators import CIRCUIT_SIMULATORS
from sparqsim_cli.engine import supported_levels
from support.bench import needs
from support.command import HEADER

NAMES = [pytest.param(name, marks=needs(name)) for name in CIRCUIT_SIMULATORS if name != "grafeyn"]

# Qubit 4 is idle, and only qubit 1 is measured.
ONE_OUTCOME = f"""{HEADER}gate both a, b {{ h a; s a; barrier a; s a; h a; cx a, b; }}
qreg a[2]; qreg b[4]; creg c[9];
both a[0], b[0]; ccx a[0], b[0], b[3]; barrier a, b; cswap b[3], b[0], a[1]; rx(pi) b[1]; cu1(1) a[0], a[1];
measure a[1] -> c[7];"""
VERSION_3 = """OPENQASM 3.0; include "stdgates.inc"; qubit[4] q;
ry(0.8) q[0]; h q[2]; ctrl @ rx(1.1) q[0], q[1]; cp(0.7) q[2], q[1]; t q[2]; negctrl @ x q[1], q[3];"""
DYNAMIC = f"""{HEADER}qreg q[4]; creg c0[1]; creg d[2];
x q[0]; measure q[0] -> d[1]; if (d == 2) x q[1]; if (d == 1) x q[2]; x q[3]; reset q[3];"""


def sample(name, path, seed=1, probes=()):
    simulator, trial = CIRCUIT_SIMULATORS[name], Trial(seed, 1, 1 << 30)
    qubits = qasm.read_file(path).qubits
    arguments = {"options": dict(simulator.options), "whole_state": True, "probes": list(probes)}
    found = pkgutil.resolve_name(simulator.entry)(trial, path=str(path), qubits=qubits, **arguments)
    cell = {"circuit": "c", "qubits": qubits, "simulator": name, "threads": 1, "trial": seed, "part": 1}
    return CircuitLine(**cell, **trial.measured, **found, status="ok")


def verdicts(lines, path):
    return list(
        verified(lines, lambda keys: {"status": "ok"} | ours.look_up(Trial(1, 1, 1 << 30), str(path), keys))
    )


def saved(folder, text):
    (folder / "circuit.qasm").write_text(text, encoding="utf-8-sig")
    return folder / "circuit.qasm"


@pytest.mark.parametrize("name", NAMES)
def test_every_qubit_is_sampled_in_our_order(name, tmp_path):
    assert sample(name, saved(tmp_path, ONE_OUTCOME)).sample == hex(0b101011)


@pytest.mark.parametrize("name", NAMES)
def test_answers_agree_on_a_version_3_file(name, tmp_path):
    path = saved(tmp_path, VERSION_3)
    lines = verdicts([sample(name, path, seed, [8, 3, 7, 13]) for seed in range(1, 7)], path)
    gives_amplitudes = name not in ("aer-mps", "qsim", "ddsim")
    assert {(line.status, line.checked) for line in lines} == {
        ("ok", "amplitudes" if gives_amplitudes else "sample")
    }
    assert len({line.sample for line in lines}) > 1


@pytest.mark.parametrize("name", NAMES)
def test_a_dynamic_circuit_is_followed_or_refused(name, tmp_path):
    if name == "qsim":
        with pytest.raises(UnsupportedError, match="dynamic"):
            sample(name, saved(tmp_path, DYNAMIC))
    else:
        assert sample(name, saved(tmp_path, DYNAMIC)).sample == hex(0b0011)


def test_ours_samples_every_qubit_after_a_loop(tmp_path):
    loop = 'include "stdgates.inc"; qubit[3] q; bit b; while (!b) { h q[1]; b = measure q[1]; } x q[2];'
    assert sample("sparqsim", saved(tmp_path, loop)).sample == hex(0b110)


@pytest.mark.parametrize("name", [pytest.param(name, marks=needs(name)) for name in ("aer", "qsim")])
def test_a_vector_that_cannot_fit_is_not_tried(name, tmp_path):
    with pytest.raises(MemoryError):
        sample(name, saved(tmp_path, f"{HEADER}qreg q[28]; h q;"))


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
    from sparqsim_cli.bench.adapters.qsim import qsim

    if (level := supported_levels()[-1]) == "baseline":
        pytest.skip("the processor has no wide vectors")
    assert qsim.__name__ == f"qsimcirq.qsim_{level}"
