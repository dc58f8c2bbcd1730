import csv
import pkgutil
import re

import pytest

from sparqsim_cli.bench.answers import CircuitLine
from sparqsim_cli.bench.circuits import PAPER_CIRCUITS, given_circuits, paper_circuit
from sparqsim_cli.bench.report.table import Table, latex_lines, markdown_lines, terminal_lines
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.results.conditions import portable_command, portable_message
from sparqsim_cli.bench.results.csv_file import csv_text, read_lines
from sparqsim_cli.bench.results.store import Store
from sparqsim_cli.bench.suites import SUITES
from sparqsim_cli.bench.suites.comparison import CircuitsSuite
from sparqsim_cli.bench.suites.paper import published_tables
from sparqsim_cli.display.terminal import Screen
from sparqsim_cli.errors import OptionError
from sparqsim_cli.qasm import read_file
from support.bench import BELL, OURS_ONCE, bench, read_csv
from support.shared import ROOT, SHARED, needs_shared


def line(circuit, simulator="sparqsim", seconds=1.5, trial=1, status="ok"):
    cell = {"circuit": circuit, "qubits": 2, "simulator": simulator, "threads": 1, "part": 1}
    return CircuitLine(**cell, trial=trial, status=status, seconds=seconds, peak_rss_bytes=20 << 20)


def test_tables_hold_means_deviations_and_ratios(tmp_path):
    lines = [line("a", seconds=1), line("a", seconds=3, trial=2), line("a", "qsim", 4)]
    lines += [
        line("b"),
        line("b", "qsim", 12),
        line("c"),
        line("c", "qsim"),
        line("c", "qsim", None, 2, "timeout"),
    ]
    suite = CircuitsSuite("circuits", Request(), tmp_path)
    _, times, ratios = suite.tables(suite.frame(lines), {})
    assert times.rows[0][3:] == ["2.00 ± 1.41", "20.0 ± 0.0", "4.00", "20.0"]
    assert times.rows[2][5:] == ["timeout", ""]
    assert "Precision is double for sparqsim; single for qsim." in times.notes
    assert [row[1] for row in ratios.rows] == ["2.00", "8.00", "", "4.00", "2"]


def test_a_count_of_branches_may_pass_any_float(tmp_path):
    lines = [line("a").model_copy(update={"branches": 2**1100}), line("b"), line("a", "qsim")]
    (tmp_path / "t.csv").write_text(csv_text(CircuitLine, lines))
    suite = CircuitsSuite("circuits", Request(), tmp_path)
    _, times, _ = suite.tables(suite.frame(read_lines(CircuitLine, tmp_path / "t.csv")), {})
    assert [row[2] for row in times.rows] == ["1.36e+331", ""]


def test_a_name_stays_text_in_every_format(folder, capsys):
    name = "=1+$\\nope{$|*a*<b>\x1b[2J"
    (folder / f"{name}.qasm").write_text(BELL)
    assert bench("circuits", folder / f"{name}.qasm", *OURS_ONCE, "--out", "out") == 0
    assert "\x1b" not in capsys.readouterr().out
    assert read_csv(folder / "out/circuits.csv")[0]["circuit"] == r"'=1+$\nope{$|*a*<b>\x1b[2J"
    assert r"| =1+\$\\nope{\$\|\*a\*\<b\>\\x1b\[2J |" in (folder / "out/circuits.md").read_text()
    assert (
        r"=1+\$\textbackslash{}nope\{\$\textbar{}{*}a{*}\textless{}b"
        in (folder / "out/circuits.tex").read_text()
    )
    for path in (folder / "out").iterdir():
        assert str(folder).encode() not in path.read_bytes()


def test_underscores_are_escaped_only_where_they_would_act():
    table = Table("T", [("", "Name")], [["ghz_n3 _a_"]])
    assert r"| ghz_n3 \_a\_ |" in markdown_lines(table)
    assert r"ghz\_n3 \_a\_ \\" in latex_lines(table)


def test_a_wide_table_is_folded_to_fit():
    columns = [("", "Name"), *((f"group {n}", "time") for n in range(9))]
    lines = terminal_lines(
        Table("T", columns, [["row", *(f"{n} ± 0.001" for n in range(9))]]), Screen(40, False)
    )
    assert max(map(len, lines)) < 40
    assert re.findall(r"(\d) \+- 0.001", "\n".join(lines)) == list("012345678")


def test_records_name_no_folder_of_the_machine(folder):
    words = ["bench", "/home/me/a b.qasm", f"--out={folder}/out", "../x;y"]
    assert portable_command(words) == "bench '.../a b.qasm' --out=out '../x;y'"
    assert portable_message("no '/home/me/x.inc'\n in pi/2") == "no '.../x.inc' in pi/2"


LINES = [line("-é, 'x"), line("'007", status="memory", seconds=None)]
TEXT = csv_text(CircuitLine, LINES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_csv_that_was_saved_again_reads_the_same(tmp_path, encoding, delimiter):
    with (tmp_path / "t.csv").open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([*csv.reader(TEXT.splitlines()), ["", ""]])
    assert read_lines(CircuitLine, tmp_path / "t.csv") == LINES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: the first line must name the column `circuit`"),
        (TEXT.replace("1.5", '"1,5"'), ":2: `seconds` is `1,5`"),
        (TEXT.replace("1.5", "nan"), ":2: `seconds` is `nan`"),
        (TEXT.replace("1.5", ""), ":2: a trial that is `ok` needs"),
        (TEXT[:-8] + "\n", ":3: there are"),
        (TEXT + TEXT.splitlines(True)[1], ":4: trial 1 of this cell is listed twice"),
    ],
)
def test_a_damaged_csv_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    with pytest.raises(OptionError, match=re.escape(message)):
        read_lines(CircuitLine, tmp_path / "t.csv")


def test_files_of_one_name_are_told_apart(folder):
    for name in ("a", "b"):
        (folder / name).mkdir()
        (folder / name / "x.qasm").write_text(BELL)
    assert list(given_circuits([".", "bell.qasm"], folder)) == ["a/x", "b/x", "bell"]


@pytest.mark.parametrize("qasmbench", [None, pytest.param(SHARED / "qasmbench", marks=needs_shared)])
def test_the_circuits_have_the_sizes_in_their_names(tmp_path, qasmbench):
    for name in PAPER_CIRCUITS:
        assert name.endswith(f"_n{read_file(paper_circuit(name, qasmbench, tmp_path).path).qubits}")


@needs_shared
def test_the_published_figures_are_the_papers():
    tables = dict(zip(("1", "64"), published_tables({1, 64}), strict=True))
    for row in read_csv(SHARED / "paper_tables.csv"):
        table = tables[row["threads"]]
        (shown,) = (texts for texts in table.rows if texts[0] == row["circuit"])
        figures = [
            text
            for text, (name, _) in zip(shown, table.columns, strict=True)
            if name.lower() == row["simulator"]
        ]
        assert figures == [row["seconds"] or "-", row["memory_mb"] or "-"]


@pytest.mark.parametrize("file", sorted((ROOT / "results").rglob("*.csv")), ids=lambda file: file.stem)
def test_stored_results_open_whole(file, capsys):
    store = Store(file.parent, file.stem, pkgutil.resolve_name(SUITES[file.stem]).line)
    store.load()
    written = csv.DictReader(csv_text(store.kind, store.lines()).splitlines())
    stored = [dict.fromkeys(store.kind.OPTIONAL, "") | row for row in read_csv(file)]
    assert sorted(sorted(row.items()) for row in written) == sorted(sorted(row.items()) for row in stored)
    assert not capsys.readouterr().err
