"""A program written against the Python API of version 0.1.0."""

import ast
import importlib.metadata
import inspect
import io
import math
import pickle
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import sparqsim_cli
from sparqsim_cli import algorithms, registers

CALLS = Path(__file__).with_name("released_calls.txt").read_text().splitlines()[1:]
PAIR = "input float theta; qubit[2] q; bit[2] c; ry(theta) q[0]; cx q[0], q[1]; c = measure q;"
ZERO, ONE = math.sqrt(0.75), 0.5

# Looking for the module would find the folder tests/qiskit.
HAS_QISKIT = any(importlib.metadata.distributions(name="qiskit"))
needs_qiskit = pytest.mark.skipif(not HAS_QISKIT, reason="Qiskit is not installed")


def close(expected):
    return pytest.approx(expected, abs=1e-6)


def pick(owner, names):
    return [getattr(owner, name) for name in names.split()]


def assert_takes(function, parameters):
    """The released parameters keep their places, names and defaults, and any new ones are optional."""
    old = ast.parse(f"def f({parameters}: pass").body[0].args
    signature = inspect.signature(function)
    new = {name: parameter for name, parameter in signature.parameters.items() if name != "self"}
    positional = [argument.arg for argument in (*old.posonlyargs, *old.args)]
    assert list(new)[: len(positional)] == positional
    rest = ["any", "more"] if old.vararg else []
    keywords = [argument.arg for argument in old.kwonlyargs] + (["other"] if old.kwarg else [])
    signature.replace(parameters=new.values()).bind(*positional, *rest, **dict.fromkeys(keywords))
    defaults = [
        *zip(reversed(positional), reversed(old.defaults), strict=False),
        *zip(keywords, old.kw_defaults, strict=False),
    ]
    for name, node in defaults:
        if node and (default := ast.literal_eval(node)) is not ...:
            assert new[name].default == default, name


@pytest.mark.parametrize(
    "module", ["", ".registers", ".algorithms", pytest.param(".qiskit", marks=needs_qiskit)]
)
def test_every_call_takes_its_arguments(module):
    calls = [call.split("(", 1) for call in CALLS if call.startswith(f"sparqsim_cli{module}:")]
    assert calls
    for name, parameters in calls:
        print(name)
        assert_takes(pkgutil.resolve_name(name), parameters)


def test_a_run_and_its_result(tmp_path):
    program = sparqsim_cli.load(io.StringIO(PAIR), max_operations=1000, max_turns=1000)
    assert isinstance(program, sparqsim_cli.LoadedProgram)
    assert program.inputs == ("theta",)
    queries = {"top": 1, "amplitudes": "11", "marginals": True, "expectations": ["Z0 Z1"], "keep": "branches"}
    options = {"seed": 7, "threads": 1, "method": "sparse", "precision": "double", "max_memory": "1G"}
    result = sparqsim_cli.run(program, shots=4000, inputs={"theta": "pi/3"}, **queries, **options)

    assert isinstance(result, sparqsim_cli.Result)
    assert pick(result, "qubits clbits gates branches peak_branches") == [2, 2, 2, 2, 2]
    assert pick(result, "shots seed threads method name rank") == [4000, 7, 1, "sparse", program.name, 0]
    assert not any(pick(result, "outputs notices ranks"))
    assert result.counts == pytest.approx({"00": 3000, "11": 1000}, abs=170)
    assert result.marginals == close([0.25, 0.25])
    assert (result.amplitudes, result.expectations) == ({"11": close(ONE)}, {"Z0 Z1": close(1)})
    assert result.top == [("00", close(ZERO))]
    assert min(pick(result, "parse_seconds seconds")) > 0
    assert result.passes
    assert all(min(pick(kind, "passes gates branches seconds")) >= 0 for kind in result.passes.values())

    assert result.statevector() == close([ZERO, 0, 0, ONE])
    branches, outcomes = pickle.loads(pickle.dumps(result)).branch_arrays(), result.count_arrays()
    assert (branches.keys.dtype, branches.keys.tolist()) == (np.uint64, [[0], [3]])
    assert branches.amplitudes == close([ZERO, ONE])
    assert (outcomes.keys.tolist(), sum(outcomes.shots)) == ([[0], [3]], 4000)
    assert result.plot(tmp_path / "plot.svg").axes
    assert "<svg" in (tmp_path / "plot.svg").read_text()


def test_errors_and_warnings():
    with pytest.raises(sparqsim_cli.ProgramError) as caught:
        sparqsim_cli.run("qubit[2] q;\ncxx q[0], q[1];")
    assert pick(caught.value.place, "line column text") == [2, 1, "cxx q[0], q[1];"]
    assert "cxx" in caught.value.message
    assert "`cx`" in caught.value.remedy
    with pytest.raises(sparqsim_cli.OptionError):
        sparqsim_cli.run("qubit q;", shots=-1)
    with pytest.raises(sparqsim_cli.LimitError):
        sparqsim_cli.run("qubit[60] q; h q;", method="dense")
    with pytest.raises(sparqsim_cli.MatrixError):
        algorithms.solve([[1, 1], [1, 1]])
    for name in ("ProgramError", "OptionError", "LimitError", "RegisterError", "MatrixError"):
        assert issubclass(getattr(sparqsim_cli, name), sparqsim_cli.SparqSimError)

    random_state, notices = "qubit q; bit b; h q; b = measure q; h q;", []
    with pytest.warns(sparqsim_cli.SparqSimWarning) as warned:
        sparqsim_cli.run(random_state, marginals=True)
    sparqsim_cli.run(random_state, marginals=True, on_notice=notices.append)
    assert [notice.message for notice in notices] == [warned[0].message.notice.message]


def test_registers():
    state = registers.State(seed=1, threads=1, max_memory="1G")
    address, word = state.add_register("address", 2), state.add_register("word", 4, "signed")
    assert pick(word, "name width type fraction_bits active") == ["word", 4, "signed", 0, True]
    state.h(address)
    state.load(registers.Qram([3, -2, 0, 5], address_length=2, word_length=4), address, out=word)
    with state.record() as block, state.controlled({address: 1}):
        state.add(word, 1)
        state.phase(registers.Parameter("angle") * 2)
    state.run(block, times=2, angle=math.pi / 8)
    with state.scratch() as flag:
        state.compare(word, ">", 4, out=flag)
        state.z(flag)
        state.compare(word, ">", 4, out=flag)

    assert state.probabilities(word) == close({3: 0.25, 0: 0.5, 5: 0.25})
    assert [state.amplitude({address: 1}), state.amplitude({address: 3, word: 5})] == close([0.5j, -0.5])
    assert pick(state, "qubit_count register_count branch_count qram_queries") == [6, 2, 4, 1]
    assert pick(state, "peak_qubits peak_registers peak_branches") == [7, 3, 4]
    assert (list(block.parameters), block.inverse().qram_queries) == (["angle"], 0)
    assert [register.name for register in state.registers] == ["address", state.register(word.id).name]
    assert list(state.to_frame()) == list(state.branches()) == ["address", "word", "amplitude"]
    assert state.postselect({word: 5}) == close(0.25)
    assert (state.measure(address), state.sample(address, word, shots=9)) == (3, {(3, 5): 9})
    with pytest.raises(sparqsim_cli.RegisterError):
        state.add(word, word)


def test_algorithms():
    found = algorithms.solve(
        [[2, 1], [1, 3]], [3, 4], steps=200, epsilon=1e-9, state=registers.State(threads=1)
    )
    assert pick(found, "form steps") == ["definite", 200]
    assert found.solution == close([math.sqrt(0.5)] * 2)
    assert found.error < 1e-9 < found.walk_error
    assert (
        min(pick(found, "kappa_frobenius success_probability qram_queries peak_qubits peak_branches seconds"))
        > 0
    )

    walk = algorithms.Walk([[2, 1], [0, 3]])
    walk.run(1000)
    assert (walk.form, walk.error() < 0.01, walk.state.qram_queries) == ("general", True, 24002)
    assert walk.kappa > 1
    assert isinstance(walk.step, registers.Block)

    state = registers.State()
    target, ancilla = state.add_register("target"), state.add_register("ancilla")
    algorithms.prepare_state(state, [3, 4], target)
    algorithms.block_encode(state, [[0, 1], [1, 0]], target, ancilla)
    assert [state.amplitude({target: bit}) * math.sqrt(2) for bit in (0, 1)] == close([0.8, 0.6])


@needs_qiskit
def test_qiskit():
    from qiskit import QuantumCircuit, transpile
    from qiskit.circuit import Parameter

    from sparqsim_cli.qiskit import Estimator, Sampler, SparqSimBackend

    theta, pair = Parameter("theta"), QuantumCircuit(2)
    pair.ry(theta, 0)
    pair.cx(0, 1)
    measured = pair.measure_all(inplace=False)
    options = {
        "threads": 1,
        "method": "sparse",
        "max_memory": "1G",
        "max_operations": 1000,
        "max_turns": 1000,
    }

    backend = SparqSimBackend(precision="double", **options)
    binds = [{theta: [0, math.pi]}]
    job = backend.run(
        transpile(measured, backend), shots=3, seed_simulator=5, memory=True, parameter_binds=binds
    )
    result = job.result(timeout=100)
    assert result.get_counts() == [{"00": 3}, {"11": 3}]
    assert (result.get_memory(1), result.results[0].seed_simulator) == (["11"] * 3, 5)

    (sample,) = Sampler(default_shots=5, seed=1, **options).run([(measured, [math.pi])]).result()
    assert sample.data.meas.get_counts() == {"11": 5}
    (estimate,) = (
        Estimator(default_precision=0.1, seed=1, **options).run([(pair, ["IZ", "XX"], [1.0])]).result()
    )
    assert estimate.data.evs == close([math.cos(1), math.sin(1)])
    assert not estimate.data.stds.any()
    assert sparqsim_cli.run(pair, inputs={theta: math.pi / 3}).statevector() == close([ZERO, 0, 0, ONE])
