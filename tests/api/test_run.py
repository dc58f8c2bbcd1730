"""`sparqsim_cli.run`, its result and its errors."""

import inspect
import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import sparqsim_cli
from sparqsim_cli import LimitError, OptionError, ProgramError, SparqSimWarning, load, run
from sparqsim_cli.cli.run import run as run_command
from support.command import HEADER, RING_Z, entangling_program, ising_ring, sparqsim_json
from support.shared import ROOT

BELL = ROOT / "circuits" / "bell.qasm"
ROOT_HALF = 0.5**0.5


def test_every_kind_of_source_gives_what_the_command_does():
    expected = sparqsim_json("run", BELL, "--seed", 7, "--shots", 100)["counts"]
    text = BELL.read_text()
    for source in (BELL, str(BELL), text, io.StringIO(text), io.BytesIO(text.encode("utf-16")), load(BELL)):
        assert run(source, shots=100, seed=7).counts == expected


def test_each_option_of_the_command_is_an_argument():
    options = {parameter.name for parameter in run_command.params}
    shown_by_the_result = {"profile", "plot", "as_json"}
    assert options - inspect.signature(run).parameters.keys() == {"files", *shown_by_the_result}


def test_options_take_the_types_that_a_notebook_has():
    result = run(
        BELL,
        shots=1e3,
        seed=np.uint64(3),
        top=np.int8(1),
        max_memory="64M",
        amplitudes="11",
        expectations={"X0 X1"},
    )
    assert (result.shots, result.seed, len(result.top)) == (1000, 3, 1)
    assert type(result.shots) is type(result.seed) is int
    assert result.amplitudes == pytest.approx({"11": ROOT_HALF})
    assert result.expectations == {"X0 X1": 1}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shots": 1.5}, "whole number"),
        ({"shots": "10"}, "whole number"),
        ({"shots": True}, "whole number"),
        ({"shots": np.array([1, 2])}, "whole number"),
        ({"shots": -1}, "from 0"),
        ({"seed": -1}, "from 0"),
        ({"max_memory": 0}, "from 1"),
        ({"max_memory": "lots"}, "not a size"),
        ({"max_turns": 0}, "from 1"),
        ({"amplitudes": [3]}, "only strings"),
        ({"method": "mps"}, "one of"),
        ({"keep": True}, "one of"),
        ({"inputs": [1]}, "map names"),
        ({"inputs": {"a": 1}}, "not an input"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(OptionError, match=cause):
        run(BELL, **options)


@pytest.mark.parametrize(
    ("source", "cause"), [("nowhere.qasm", "cannot read nowhere.qasm"), ("", "empty"), (3, "of type int")]
)
def test_bad_sources(source, cause):
    with pytest.raises(ProgramError, match=cause):
        run(source)


def test_an_error_has_its_place_and_remedy_and_survives_pickling():
    with pytest.raises(ProgramError) as raised:
        run(f"{HEADER}qreg q[2];\ncxx q[0], q[1];")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.place.line, error.place.column) == (4, 1)
    assert error.remedy == "did you mean `cx`?"


def test_an_error_names_the_argument_for_a_flag():
    with pytest.raises(LimitError) as raised:
        run(entangling_program(20, 3), method="dense", max_memory="1M")
    assert "In Python, --max-memory is the argument max_memory" in raised.value.__notes__


def test_notices_are_warnings_at_the_callers_line():
    with pytest.warns(SparqSimWarning, match="<text>:1:.*1/2 is 0") as caught:
        result = run("qubit q; ry(1/2) q;")
    assert [warning.filename for warning in caught] == [__file__]
    assert list(result.notices) == [caught[0].message.notice]


@pytest.mark.parametrize("keep", [None, "statevector", "branches"])
def test_arrays(keep):
    result = run("qubit[3] q; h q[0]; cx q[0], q[2]; s q[2];", seed=1, keep=keep)
    np.testing.assert_allclose(result.statevector(), [ROOT_HALF, 0, 0, 0, 0, 1j * ROOT_HALF, 0, 0])
    keys, amplitudes = result.branch_arrays()
    assert keys.tolist() == [[0], [5]]
    np.testing.assert_allclose(amplitudes, [ROOT_HALF, 1j * ROOT_HALF])
    assert result.statevector() is result.statevector()
    keys, shots = result.count_arrays()
    assert (keys.tolist(), shots.tolist()) == ([[0], [5]], [result.counts["000"], result.counts["101"]])


def test_a_wide_state_has_branches_but_no_vector():
    result = run("qubit[130] q; bit[100] a; bit[30] b; h q[0]; cx q[0], q[129]; b = measure q[100:129];")
    assert result.branch_arrays().keys.tolist() == [[0, 0, 0], [1, 0, 2]]
    assert result.count_arrays().keys.tolist() == [[0, 0, 0], [0, 0, 2]]
    with pytest.raises(LimitError, match=r"(?s)130 qubits would take 2\^134 bytes.*branch_arrays"):
        result.statevector()
    with pytest.raises(LimitError, match="all the branches"):
        run("qubit[20000] q; h q;", shots=1).branch_arrays()


def test_the_state_is_there_even_if_the_run_never_formed_it():
    result = run(ising_ring(22), shots=1)
    assert (result.candidate, result.branches) == ("early measurement", None)
    weights = abs(result.statevector()) ** 2
    assert weights[::2].sum() - weights[1::2].sum() == pytest.approx(RING_Z)


@pytest.mark.parametrize("shots", [0, 1024])
def test_the_state_of_a_random_program_is_that_of_its_other_queries(shots):
    text = "qubit[2] q; bit c; int n = 0; h q[0]; c = measure q[0]; if (c) n = 1; if (n == 1) x q[1];"
    ones = set()
    for seed in range(8):
        result = run(text, shots=shots, seed=seed, marginals=True, on_notice=lambda _: None)
        with pytest.warns(SparqSimWarning, match="first shot"):
            assert abs(result.statevector()[3]) == result.marginals[1]
        ones.add(result.marginals[1])
    assert ones == {0, 1}


def test_a_pickled_result_has_what_was_kept():
    result = pickle.loads(pickle.dumps(run(BELL, keep="statevector")))
    assert result.statevector()[3] == pytest.approx(ROOT_HALF)
    with pytest.raises(OptionError, match='keep="branches"'):
        result.branch_arrays()


def test_a_result_shows_itself_briefly_and_keeps_text_as_text(tmp_path):
    text = "output int größe; qubit[40] q; h q; größe = 3;"
    result = run(text, seed=1, top=20, marginals=True, amplitudes="0" * 40, expectations="X0\x1c*X1")
    assert repr(result).startswith("<Result of 40 qubits, 40 gates, 2^40 branches: 1,024 shots in ")
    assert "--json" not in str(result)
    page = ElementTree.fromstring(result._repr_html_())
    assert [len(table.find("tbody")) for table in page.iter("table")] == [16, 1, 16, 1, 16, 1]
    assert "and 1,008 more, in .counts" in "".join(page.itertext())
    assert result.plot(tmp_path / "run.png")._repr_png_().startswith(b"\x89PNG")
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_other_threads_run_during_a_simulation_and_an_interrupt_stops_it():
    program, started = load(entangling_program(22, 3000)), threading.Event()

    def interrupt():
        started.wait()
        for _ in range(20):  # each turn needs the GIL
            time.sleep(0.001)
        polls.append("interrupt")
        os.kill(os.getpid(), signal.SIGINT)

    polls = []
    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        run(program, method="dense", on_progress=lambda *progress: (polls.append(progress), started.set()))
    thread.join()
    assert polls.index("interrupt") < 15


def test_importing_the_package_loads_nothing():
    code = "import sys, sparqsim_cli; print([m for m in sys.modules if 'sparqsim_cli.' in m or m == 'numpy'])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_the_package_is_typed_and_has_each_name_that_it_lists():
    assert Path(sparqsim_cli.__file__).with_name("py.typed").exists()
    assert [getattr(sparqsim_cli, name).__name__ for name in sparqsim_cli.__all__] == sparqsim_cli.__all__
    assert not hasattr(sparqsim_cli, "printable")


def test_without_qiskit_its_package_says_what_to_install():
    code = "import sys; sys.modules['qiskit'] = None; import sparqsim_cli.qiskit"
    assert (
        "sparqsim-cli[qiskit]"
        in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    )
