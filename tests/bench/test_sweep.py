import pytest

from support.bench import bench, needs, read_csv


@needs("aer")
def test_a_sweep_is_checked_and_timed_beside_aer(folder):
    assert bench("sweep", "--only", "real_amplitudes", "--trials", 1, "--out", ".") == 0
    ours, theirs = read_csv(folder / "sweep.csv")
    assert [(line["simulator"], line["status"]) for line in (ours, theirs)] == [
        ("sparqsim", "ok"),
        ("aer", "ok"),
    ]
    shown = next(row for row in (folder / "sweep.md").read_text().splitlines() if row.startswith("| real"))
    ratio = float(theirs["seconds"]) / float(ours["seconds"])
    assert float(shown.split("|")[-2]) == pytest.approx(ratio, rel=0.01)
