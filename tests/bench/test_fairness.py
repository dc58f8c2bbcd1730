"""The headline ratio, the order of turns, and the search for a peer's fastest variant."""

from sparqsim_cli.bench.answers import CircuitLine
from sparqsim_cli.bench.report.best_peer import best_peer_tables
from sparqsim_cli.bench.request import Request
from sparqsim_cli.bench.runner import Runner
from sparqsim_cli.bench.suites.comparison import CircuitsSuite
from support.bench import bench


def line(circuit, simulator, outcome, trial=1, **more):
    cell = {"circuit": circuit, "qubits": 2, "simulator": simulator, "threads": 1, "part": 1, "trial": trial}
    found = {"status": outcome} if isinstance(outcome, str) else {"status": "ok", "seconds": outcome}
    return CircuitLine(**cell, **found, **more)


def headline(folder, *lines):
    trials = CircuitsSuite("circuits", Request(), folder).frame(lines).assign(timeout=60.0)
    (table,) = best_peer_tables(trials, {})
    return {label: texts for label, *texts in table.rows}


def test_each_circuit_has_its_own_best_peer_in_each_precision(tmp_path):
    names = ("sparqsim", "sparqsim-single", "prism", "qevedo", "qsim")
    times = {"a": (2, 1, 4, 6, 0.5), "b": (1, 0.5, 9, 8, 10)}
    lines = [line(circuit, *pair) for circuit, row in times.items() for pair in zip(names, row, strict=True)]
    assert headline(tmp_path, *lines) == {
        "a": ["prism", "2.00", "qsim", "0.500"],
        "b": ["qevedo", "8.00", "qevedo", "16.0"],
        "geometric mean": ["", "4.00", "", "2.83"],
        "worst case": ["prism on a", "2.00", "qsim on a", "0.500"],
        "circuits in the mean": ["", "2", "", "2"],
    }


def test_a_time_out_gives_a_lower_bound(tmp_path):
    rows = headline(
        tmp_path,
        *(line(circuit, "sparqsim", 2) for circuit in "abcd"),
        *(line("a", "aer", "timeout"), line("a", "prism", "memory")),
        *(line("b", "aer", 40), line("b", "aer", "timeout", 2), line("b", "prism", 55)),
        line("c", "aer", "timeout", detail="outside the timed job"),
        line("d", "aer", "wrong", seconds=1),
    )
    assert [rows[circuit] for circuit in "abcd"] == [["aer", "> 30.0"], ["aer", "> 25.0"], ["", ""], ["", ""]]
    assert (rows["geometric mean"], rows["worst case"]) == (["", "> 27.4"], ["aer on b", "> 25.0"])


def test_a_circuit_that_only_a_peer_finishes_is_the_worst_case(tmp_path):
    lines = [
        line("a", "sparqsim", 4),
        line("a", "qsim", 1),
        line("b", "sparqsim", "memory"),
        line("b", "qsim", 9),
    ]
    rows = headline(tmp_path, *lines)
    assert (rows["worst case"], rows["circuits in the mean"]) == (["qsim on b", "ours: memory"], ["", "1"])


def test_later_trials_repeat_the_variant_that_the_first_recorded(folder):
    suite = CircuitsSuite("circuits", Request(["bell.qasm"], [1, 2], ["qsim"]), folder)
    one_thread, two_threads = suite.rows()[0].cells
    earlier = [line("bell", "qsim", 1, settings="fusion=3")]

    def fusions(cell):
        return [job.arguments["options"]["fusion"] for job in suite.job_variants(cell, earlier)]

    assert (fusions(one_thread), fusions(two_threads)) == (["3"], ["4", "3", "2"])


def test_each_round_starts_with_another_simulator(folder, monkeypatch):
    turns, take_turn = [], Runner._take_turn

    def noting(runner, row, cell, trials):
        turns.append(row.cells.index(cell))
        take_turn(runner, row, cell, trials)

    monkeypatch.setattr(Runner, "_take_turn", noting)
    names = "sparqsim,sparqsim-sparse,sparqsim-dense"
    assert bench("circuits", "bell.qasm", "--simulators", names, "--threads", 1, "--trials", 2) == 0
    assert turns == [0, 1, 2, 1, 2, 0]
