import pytest

from sparqsim_cli import qasm
from sparqsim_cli.bench.kernel_cases import KERNELS
from sparqsim_cli.engine import count_records
from support.bench import bench, read_csv


def test_a_kernel_is_timed_beside_its_limit(tmp_path):
    bench("kernels", "--only", "partition", "--simulators", "baseline", "--trials", 1, "--out", tmp_path)
    (line,) = read_csv(tmp_path / "kernels.csv")
    assert (line["kernel"], line["status"], line["passes"]) == ("partition", "ok", "1")
    assert 0 < float(line["serial_seconds"]) < float(line["seconds"])
    assert float(line["limit_seconds"]) > 0


@pytest.mark.parametrize(("name", "gates"), [("dense-layers", 2 * 12 * 24), ("dense-controlled", 96)])
def test_the_circuits_have_the_gates_that_their_limits_count(name, gates):
    program = qasm.read_text(KERNELS[name].program, name)
    assert count_records(program.outline).gates == gates
