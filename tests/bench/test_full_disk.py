"""A write that breaks off loses no stored trial, and is never read as one."""

import resource
from contextlib import contextmanager

import pytest

from sparqsim_cli.bench.answers import CircuitLine
from sparqsim_cli.bench.results.csv_file import csv_text, read_lines
from sparqsim_cli.bench.results.record import Part
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.suites.kernels import KernelLine
from sparqsim_cli.errors import OptionError
from support.bench import OURS_ONCE, bench, edit_csv, read_csv

BELL = ("circuits", "bell.qasm", "--out", "out", *OURS_ONCE, "--whole-state")
TRIAL = {"simulator": "aer", "threads": 1, "part": 1, "status": "ok", "seconds": 1.5, "peak_rss_bytes": 9}
ANSWER = {"circuit": "é, 量", "qubits": 2, "sample": "0x3", "amplitudes": "0x0:0.75+0j 0x3:0.25+0.5j"}
PART = Part(command="c", date="d", timeout=1, max_memory=None, memory_limit=1, reference_seconds={"a": 1})


def circuit_line(trial, **changes):
    return CircuitLine(**TRIAL | ANSWER | changes, trial=trial)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@contextmanager
def files_limited_to(size):
    """The kernel then cuts a write short and refuses the next, as it does on a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    "lines",
    [
        [circuit_line(trial) for trial in (1, 2)],
        [circuit_line(trial, checked="amplitudes") for trial in (1, 2)],
        [KernelLine(**TRIAL, kernel="join", trial=trial, limit_seconds=12.125) for trial in (1, 2)],
    ],
    ids=["unchecked", "checked", "number"],
)
def test_a_last_line_cut_at_any_byte_is_left_out_aloud(tmp_path, capsys, lines):
    kind = type(lines[0])
    start, data = len(csv_text(kind, lines[:1]).encode()), csv_text(kind, lines).encode()
    for end in range(start + 1, len(data)):
        (tmp_path / "t.csv").write_bytes(data[:end])
        assert read_lines(kind, tmp_path / "t.csv") == lines[:1]
        assert "may be cut short" in capsys.readouterr().err


def test_a_last_line_that_is_plainly_whole_needs_no_line_end(tmp_path, capsys):
    lines = [circuit_line(1, checked="sample", amplitudes="")]
    (tmp_path / "t.csv").write_bytes(csv_text(CircuitLine, lines).encode().rstrip())
    assert (read_lines(CircuitLine, tmp_path / "t.csv"), capsys.readouterr().err) == (lines, "")


def test_a_torn_amplitude_is_measured_again_and_not_called_wrong(folder):
    file = folder / "out/circuits.csv"
    assert bench(*BELL, "--trials", 2) == 0
    edit_csv(file, checked="")
    text, before = file.read_text(), read_csv(file)
    file.write_text(text[: text.rindex(":0.7") + 4])
    assert bench(*BELL, "--trials", 2) == 0
    rows = read_csv(file)
    assert [(row["status"], row["checked"], row["part"]) for row in rows] == [
        ("ok", "amplitudes", part) for part in "12"
    ]
    assert rows[0]["seconds"] == before[0]["seconds"]


def test_every_change_to_a_store_is_whole_or_absent(tmp_path):
    def assert_refused(name, room, change):
        before = contents(tmp_path)
        with (
            pytest.raises(OptionError, match=rf"cannot write `.*{name}`.*\n.*make room"),
            files_limited_to(room),
        ):
            change()
        assert contents(tmp_path) == before

    store = Store(tmp_path, "circuits", CircuitLine)
    header = len(csv_text(CircuitLine, []))
    assert_refused("json", header, lambda: store.add_part(PART, {}))
    store.add_part(PART, {})
    store.add(circuit_line(1))
    size = store.path(".csv").stat().st_size
    assert_refused("csv", size + 60, lambda: store.add(circuit_line(2)))
    assert_refused("csv", size, lambda: store.revise([circuit_line(1, checked="amplitudes")]))
    store.forget(lambda line: True)
    assert_refused("json", header, lambda: store.add_part(PART, {}))


def test_a_figure_that_does_not_fit_leaves_the_old_reports(folder, capsys):
    assert bench(*BELL) == 0
    edit_csv(folder / "out/circuits.csv", seconds="7")
    before = contents(folder / "out")
    with files_limited_to(8192):
        status = bench(*BELL)
    assert (status, contents(folder / "out")) == (2, before)
    assert "cannot write `out/circuits.png`" in capsys.readouterr().err


def test_a_lone_header_does_not_block_a_run(folder):
    (folder / "out").mkdir()
    (folder / "out/circuits.csv").write_text(csv_text(CircuitLine, []))
    assert bench(*BELL) == 0
