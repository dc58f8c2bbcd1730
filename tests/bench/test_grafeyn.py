"""GraFeyn has no package, so these scripts stand in for its builds, with its command lines and output."""

import pytest

from sparqsim_cli.bench.adapters.answer import read_amplitudes
from sparqsim_cli.bench.measure.trial import Trial, UnsupportedError
from support.bench import bench, needs, read_csv, script
from support.command import HEADER

pytestmark = needs("grafeyn")

STANDARD_ML = """import sys
mpl, procs, threads, dashes, flag, file, *rest = sys.argv[1:]
assert (mpl, procs, dashes, flag) == ("@mpl", "procs", "--", "-input")
assert rest[:3] == ["-scheduler", "gfq", "-precision"]
open("seen", "w").write(f"{threads} {rest[3]}\\n" + open(file).read())
held = b"1" * (30 << 20)
print("gate   0 density 0.25 nonzero   1 hop 2")
print("gate   2 density 0.50 nonzero   2")
print("gate   2 density 0.75 nonzero   3 hop 0")
print("time 0.0123s")
print("fp0 00 ~0.70710677+0.0i")
print("fp1 11 ~7.0710677E~1+~1E~9i")
"""
MLTON = "import sys\nassert '-input' in sys.argv\n" + STANDARD_ML[STANDARD_ML.index("print") :]
RUST = """import sys
flag, file, parallelism, threads, *rest = sys.argv[1:]
assert (flag, parallelism, *rest) == ("--input", "--parallelism", "--scheduler", "gfq")
print("gate: 0 nonzero:   1")
print("gate: 2 nonzero:   2")
print("gate app count: 3, time: 0.0123s")
print("fp0 00 -0.70710677+0.00000000i")
print("fp1 11 -0.70710677-0.00000000i")
"""


def sample(folder, build, qubits=2, gates="h q[0]; cx q[0], q[1];", bits=32):
    from sparqsim_cli.bench.adapters import grafeyn

    (folder / "c.qasm").write_text(f"{HEADER}qreg q[{qubits}]; creg c[2]; {gates}")
    binary = str(script(folder / "binary", build))
    return grafeyn.sample(
        Trial(1, 3, 1 << 30), path="c.qasm", qubits=qubits, grafeyn=binary, options={"bits": bits}
    )


@pytest.mark.parametrize(
    ("build", "name", "threads"),
    [(STANDARD_ML, "mpl", 3), (MLTON, "mlton", 1), (RUST, "rust", 3)],
    ids=["mpl", "mlton", "rust"],
)
def test_each_build_is_recognised_and_read(folder, build, name, threads):
    found = sample(folder, build)
    assert found["settings"] == f"build={name} scheduler=gfq precision=32 threads={threads} decimals=8"
    assert (found["seconds"], found["branches"]) == (0.0123, 2)
    assert read_amplitudes(found["amplitudes"]) == pytest.approx({0: -0.70710677, 3: -0.70710677})


def test_it_gets_a_flat_file_and_its_memory_is_its_own(folder):
    gates = "gate g(t) a, b { cp(t) a, b; } h q; g(0.5) q[1], q[0]; barrier q; measure q -> c;"
    assert 30 << 20 < sample(folder, STANDARD_ML, gates=gates, bits=64)["peak_rss_bytes"] < 55 << 20
    flat = "qreg q[2];\nh q[0];\nh q[1];\ncphase(0.50000000000000000) q[1],q[0];\n"
    assert (folder / "seen").read_text() == f"3 64\n{HEADER}{flat}"


def test_what_it_would_get_wrong_is_unsupported(folder):
    with pytest.raises(UnsupportedError, match="dynamic"):
        sample(folder, STANDARD_ML, gates="h q[0]; reset q[0];")
    with pytest.raises(UnsupportedError, match="62 qubits"):
        sample(folder, RUST, qubits=63)
    with pytest.raises(UnsupportedError, match="single precision"):
        sample(folder, RUST, bits=64)


def test_a_parse_error_is_a_failure(folder):
    picky = f"{RUST}if 'cx' in open(file).read(): print('no such gate'); sys.exit(1)"
    found = sample(folder, picky)
    assert (found["status"], found["detail"]) == ("failed", "no time, and exit status 1: no such gate")


def test_a_wrong_answer_is_marked_and_ends_with_status_1(folder, capsys):
    script(folder / "binary", RUST.replace("fp1 11", "fp1 01"))
    words = ("--simulators", "grafeyn", "--grafeyn", "binary", "--threads", 1, "--trials", 1, "--out", "out")
    assert bench("circuits", "bell.qasm", *words) == 1
    assert [row["status"] for row in read_csv(folder / "out/circuits.csv")] == ["wrong"]
    assert "WRONG: bell, grafeyn" in capsys.readouterr().out
