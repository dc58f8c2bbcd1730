"""Where circuits come from: files, folders, MQT Bench, QASMBench and our own generators."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sparqsim_cli import generators
from sparqsim_cli.bench.mqt import MqtCircuit
from sparqsim_cli.bench.results.conditions import fingerprint
from sparqsim_cli.errors import OptionError
from sparqsim_cli.text import printable

GENERATED, QASMBENCH = "generated", "QASMBench"

PAPER_CIRCUITS: dict[str, tuple[str, Callable[[], str]]] = {
    "ghz_n23": ("ghz_state_n23.qasm", lambda: generators.ghz(23)),
    "ghz_n40": ("ghz_n40.qasm", lambda: generators.ghz(40)),
    "ghz_n255": ("ghz_state_n255.qasm", lambda: generators.ghz(255)),
    "qram_n20": ("qram_n20.qasm", lambda: generators.bucket_brigade_qram([0, 1, 1, 0, 1, 0, 1, 1], 6)),
    "qft_n29": ("qft_n29.qasm", lambda: generators.fourier_transform(29)),
    "swap_test_n25": ("swap_test_n25.qasm", lambda: generators.swap_test(12)),
}


class Circuit(NamedTuple):
    name: str
    path: Path
    origin: str = ""
    """What identifies it, where its bytes do not."""

    def identity(self) -> str:
        return self.origin or fingerprint([self.path])


def written_circuit(name: str, text: str, scratch: Path) -> Circuit:
    path = scratch / f"{name}.qasm"
    path.write_text(text, encoding="utf-8")
    return Circuit(name, path)


def paper_circuit(name: str, qasmbench: Path | None, scratch: Path) -> Circuit:
    file, generate = PAPER_CIRCUITS[name]
    if qasmbench is None:
        return written_circuit(name, generate(), scratch)
    found = sorted(path for path in qasmbench.rglob(file) if path.is_file())
    if not found:
        raise OptionError(f"there is no {file} under `{qasmbench}`", remedy="give a checkout of QASMBench")
    if len({path.read_bytes() for path in found}) > 1:
        raise OptionError(f"there are different files named {file}: {', '.join(map(str, found))}")
    return Circuit(name, found[0])


def _expand(source: str, scratch: Path) -> Iterator[Circuit]:
    path = Path(source)
    if source.startswith("mqt:") and not path.exists():
        wanted = MqtCircuit.read(source)
        yield written_circuit(wanted.name, wanted.text(), scratch)._replace(origin=wanted.origin())
        return
    files = sorted(filter(Path.is_file, path.rglob("*.[qQ][aA][sS][mM]"))) if path.is_dir() else [path]
    if not files:
        raise OptionError(f"there is no .qasm file under `{source}`")
    if not files[0].is_file():
        raise OptionError(f"`{source}` is not a file or a folder")
    yield from (Circuit(file.stem, file) for file in files)


def given_circuits(sources: Sequence[str], scratch: Path) -> dict[str, Circuit]:
    """Named after their files, and after their folders too where that tells two apart."""
    found = {circuit.path.resolve(): circuit for source in sources for circuit in _expand(source, scratch)}
    uses = Counter(circuit.name for circuit in found.values())
    named: dict[str, Circuit] = {}
    for path, circuit in found.items():
        name = f"{path.parent.name}/{circuit.name}" if uses[circuit.name] > 1 else circuit.name
        name = printable(name).strip() or "unnamed"
        if name in named:
            raise OptionError(f"`{named[name].path}` and `{circuit.path}` would both be named `{name}`")
        named[name] = circuit._replace(name=name)
    return named
