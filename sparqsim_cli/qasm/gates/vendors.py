"""The gate names of Amazon Braket and of Quantinuum's `hqslib1.inc`."""

from math import pi

from sparqsim_cli.program.matrices import phase, r, rx, scaled, unit
from sparqsim_cli.program.steps import (
    BuiltIn,
    Step,
    apply,
    by_parity,
    idle,
    multiply,
    one,
    rotation,
    sequence,
    swap,
    zero,
)
from sparqsim_cli.qasm.gates.standard import VERSION_2

BRAKET_SYNONYMS = {
    "i": "id",
    "si": "sdg",
    "ti": "tdg",
    "v": "sx",
    "vi": "sxdg",
    "cv": "csx",
    "phaseshift": "p",
    "cphaseshift": "cp",
    "cnot": "cx",
    "ccnot": "ccx",
    "xx": "rxx",
    "yy": "ryy",
    "zz": "rzz",
}
_QUANTINUUM_SYNONYMS = {"U1q": "r", "Rz": "rz", "RZZ": "rzz"}


def _phase_where(*literals: int) -> BuiltIn:
    return BuiltIn(1, 2, lambda angle: (multiply(unit(angle), *literals),))


def _molmer_sorensen(first: float, second: float, angle: float) -> list[Step]:
    return by_parity(r(angle, first + second), r(angle, first - second))


def _xx_yy_zz(xx: float, yy: float, zz: float) -> list[Step]:
    return by_parity(scaled(unit(-zz / 2), rx(xx - yy)), scaled(unit(zz / 2), rx(xx + yy)))


BRAKET = {
    **{name: VERSION_2[standard] for name, standard in BRAKET_SYNONYMS.items()},
    "cphaseshift00": _phase_where(zero(0), zero(1)),
    "cphaseshift01": _phase_where(zero(0), one(1)),
    "cphaseshift10": _phase_where(one(0), zero(1)),
    "pswap": BuiltIn(
        1, 2, lambda angle: (swap(0, 1), apply(phase(angle), 1, zero(0)), apply(phase(angle), 0, zero(1)))
    ),
    "xy": BuiltIn(1, 2, lambda angle: by_parity(None, rx(-angle))),
    "gpi": rotation(1, lambda azimuth: (0, unit(-azimuth), unit(azimuth), 0)),
    "gpi2": rotation(1, lambda azimuth: r(pi / 2, azimuth)),
    "ms": BuiltIn(3, 2, _molmer_sorensen),
}

QUANTINUUM = {
    **{name: VERSION_2[standard] for name, standard in _QUANTINUUM_SYNONYMS.items()},
    "ZZ": sequence(2, *VERSION_2["rzz"].steps(pi / 2)),
    "Rxxyyzz": BuiltIn(3, 2, _xx_yy_zz),
    "sleep": idle(1, 1),
    **{f"{hint}{qubits}": idle(0, qubits) for hint in ("order", "group") for qubits in range(2, 21)},
}
