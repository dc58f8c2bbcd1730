"""`samples` writes each shot's bits, by any method."""

import os
import threading
from collections import Counter

import numpy as np
import pytest

from sparqsim_cli import run
from sparqsim_cli.errors import LimitError, OptionError, SparqSimWarning
from sparqsim_cli.qasm import read_text
from sparqsim_cli.simulate import METHODS
from support import reference
from support.command import sparqsim, sparqsim_json
from support.engine import assert_sampled_from

STATIC = """include "stdgates.inc"; qubit[5] q; bit[2] a; bit[9] b;
h q[0]; cx q[0], q[1]; ry(0.8) q[2]; x q[3]; h q[4]; a = measure q[0:1]; b[6:8] = measure q[2:4];"""
DYNAMIC = STATIC + "if (a[0]) ry(1) q[3]; b[0] = measure q[3];"


@pytest.mark.parametrize("text", [STATIC, DYNAMIC])
@pytest.mark.parametrize("method", METHODS)
def test_the_formats_hold_the_same_shots_in_random_order(method, text, tmp_path):
    for name, threads in (("shots.txt", 1), ("shots.npy", 2), ("shots.B8", 2)):
        result = run(text, shots=9000, seed=4, method=method, threads=threads, samples=tmp_path / name)
        assert (result.counts, result.samples) == ({}, tmp_path / name)
    lines, rows = (tmp_path / "shots.txt").read_text().splitlines(), np.load(tmp_path / "shots.npy")
    assert (rows.shape, rows.dtype) == ((9000, 11), np.uint8)
    assert [line.replace(" ", "") for line in lines] == ["".join(map(str, row[::-1])) for row in rows]
    assert (tmp_path / "shots.B8").read_bytes() == np.packbits(rows, axis=1, bitorder="little").tobytes()
    expected = reference.distribution(read_text(text))
    for part in (lines, lines[:1000], lines[-1000:]):
        assert_sampled_from(Counter(part), expected)
    changes = np.count_nonzero(np.diff(rows[:, 0]))
    assert_sampled_from({1: changes, 0: 8999 - changes}, {0: 0.5, 1: 0.5})
    assert len(list(tmp_path.iterdir())) == 3


def test_the_file_holds_the_counts_of_the_same_seed(tmp_path):
    run(DYNAMIC, shots=300_000, seed=1, samples=str(tmp_path / "shots.txt"))
    assert (
        Counter((tmp_path / "shots.txt").read_text().splitlines())
        == run(DYNAMIC, shots=300_000, seed=1).counts
    )


def test_no_bits(tmp_path):
    for name in ("a.txt", "a.npy", "a.b8"):
        run("OPENQASM 3;", shots=3, samples=tmp_path / name)
    assert (tmp_path / "a.txt").read_text() == "\n" * 3
    assert np.load(tmp_path / "a.npy").shape == (3, 0)


def test_the_command_names_the_file_in_place_of_the_counts(tmp_path):
    asked = ("run", "-", "--samples", "shots.txt", "--shots", 7, "--marginals")
    result = sparqsim_json(*asked, program=STATIC, cwd=tmp_path)
    assert ("counts" in result, result["samples"], result["marginals"][3]) == (False, "shots.txt", 1)
    assert "the shots are in shots.txt" in sparqsim(*asked, program=STATIC, cwd=tmp_path).stdout
    assert len((tmp_path / "shots.txt").read_text().splitlines()) == 7


@pytest.mark.parametrize(
    ("name", "shots", "message"),
    [
        ("shots.csv", 1, "cannot tell a format"),
        ("missing/shots.b8", 1, "there is no folder"),
        ("shots.b8", 0, "--shots is 0"),
        ("shots.txt", 10**15, "it would take .* and its disk has"),
    ],
)
def test_refusals_come_before_the_work(name, shots, message, tmp_path):
    with pytest.raises(OptionError, match=message):
        run(STATIC, shots=shots, samples=tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_link_to_itself_and_a_null_in_the_name_are_refused(tmp_path):
    (loop := tmp_path / "loop.txt").symlink_to(loop.name)
    for path in (loop, tmp_path / "a\0.txt"):
        with pytest.raises(OptionError, match="cannot write"):
            run(STATIC, samples=path)
    assert (list(tmp_path.iterdir()), loop.is_symlink()) == ([loop], True)


@pytest.mark.parametrize("locked", [".", "shots.txt"])
def test_what_may_not_be_written_is_refused_and_kept(locked, tmp_path, monkeypatch):
    """A file's mode would not stop root."""
    (path := tmp_path / "shots.txt").write_text("old")
    monkeypatch.setattr(os, "access", lambda asked, _mode: not (tmp_path / locked).samefile(asked))
    with pytest.raises(OptionError, match="read-only"):
        run(STATIC, samples=path)
    assert path.read_text() == "old"


def test_a_stopped_run_keeps_the_old_file(tmp_path):
    path = tmp_path / "shots.b8"
    path.write_text("old")

    def stop_once_writing(*_progress):
        if len(list(tmp_path.iterdir())) > 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(STATIC, shots=10**8, method="clifford", samples=path, on_progress=stop_once_writing)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "decoder.b8")
    received = []
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    run(STATIC, shots=100, samples=pipe)
    reader.join(60)
    assert (len(received[0]), pipe.is_fifo()) == (200, True)


def test_a_candidate_with_no_room_for_a_batch_leaves_a_named_pipe_alone(tmp_path):
    os.mkfifo(pipe := tmp_path / "decoder.npy")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    try:
        with pytest.raises(LimitError, match="out of memory"):
            run(STATIC, shots=10**6, method="clifford", max_memory="1M", samples=pipe)
        assert os.read(reader, 1024) == b""
    finally:
        os.close(reader)


def test_reading_the_state_later_leaves_the_file_alone(tmp_path):
    result = run(STATIC, samples=tmp_path / "shots.b8", method="clifford")
    (tmp_path / "shots.b8").unlink()
    with pytest.warns(SparqSimWarning, match="--method auto ran"):
        assert np.linalg.norm(result.statevector()) == pytest.approx(1)
    assert not list(tmp_path.iterdir())
