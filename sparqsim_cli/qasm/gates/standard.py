"""The gates of `qelib1.inc` and `stdgates.inc`, and those that Qiskit and MQT Core write undefined."""

from math import pi

from sparqsim_cli.program import Matrix
from sparqsim_cli.program.matrices import (
    IDENTITY,
    SX,
    H,
    S,
    T,
    X,
    Y,
    Z,
    adjoint,
    phase,
    r,
    rx,
    ry,
    rz,
    scaled,
    u,
    unit,
)
from sparqsim_cli.program.steps import (
    BuiltIn,
    apply,
    by_parity,
    fixed,
    idle,
    multiply,
    on_both_parities,
    one,
    rotation,
    sequence,
    swap,
    zero,
)

_ONE_QUBIT = {"x": X, "y": Y, "z": Z, "h": H, "s": S, "sdg": adjoint(S), "sx": SX}
_ROTATIONS = {"rx": rx, "ry": ry, "rz": rz, "p": phase, "phase": phase, "u1": phase}
_RELATIVE_PHASE_C3X = sequence(
    4, apply(scaled(1j, Z), 3, one(0), one(1), zero(2)), apply(scaled(1j, Y), 3, one(0), one(1), one(2))
)

_COMMON = {
    **{name: fixed(matrix) for name, matrix in _ONE_QUBIT.items()},
    **{f"c{name}": fixed(matrix, controls=1) for name, matrix in _ONE_QUBIT.items()},
    **{name: rotation(1, matrix) for name, matrix in _ROTATIONS.items()},
    **{f"c{name}": rotation(1, matrix, controls=1) for name, matrix in _ROTATIONS.items()},
    "id": fixed(IDENTITY),
    "u0": rotation(1, lambda _: IDENTITY),
    "t": fixed(T),
    "tdg": fixed(adjoint(T)),
    "sxdg": fixed(adjoint(SX)),
    **dict.fromkeys(("r", "prx"), rotation(2, r)),
    "u": rotation(3, u),
    "CX": fixed(X, controls=1),
    "cu3": rotation(3, u, controls=1),
    "cu": rotation(4, lambda theta, phi, lam, gamma: scaled(unit(gamma), u(theta, phi, lam)), controls=1),
    "ccx": fixed(X, controls=2),
    "ccz": fixed(Z, controls=2),
    "c3x": fixed(X, controls=3),
    "c4x": fixed(X, controls=4),
    "c3sqrtx": fixed(SX, controls=3),
    "swap": sequence(2, swap(0, 1)),
    "cswap": sequence(3, swap(1, 2, one(0))),
    "iswap": sequence(2, swap(0, 1), apply(S, 1, zero(0)), apply(S, 0, zero(1))),
    "iswapdg": sequence(2, swap(0, 1), apply(adjoint(S), 1, zero(0)), apply(adjoint(S), 0, zero(1))),
    "dcx": sequence(2, apply(X, 1, one(0)), apply(X, 0, one(1))),
    "ecr": sequence(2, apply(rx(pi / 2), 1, zero(0)), apply(rx(-pi / 2), 1, one(0)), apply(X, 0)),
    "rccx": sequence(3, apply(Z, 2, one(0), zero(1)), apply(Y, 2, one(0), one(1))),
    **dict.fromkeys(("rc3x", "rcccx"), _RELATIVE_PHASE_C3X),
    "rxx": BuiltIn(1, 2, lambda angle: on_both_parities(rx(angle))),
    "ryy": BuiltIn(1, 2, lambda angle: by_parity(rx(-angle), rx(angle))),
    "rzz": BuiltIn(1, 2, lambda angle: (apply(rz(angle), 1, zero(0)), apply(rz(-angle), 1, one(0)))),
    "rzx": BuiltIn(1, 2, lambda angle: (apply(rx(angle), 1, zero(0)), apply(rx(-angle), 1, one(0)))),
    "xx_plus_yy": BuiltIn(2, 2, lambda theta, beta: by_parity(None, r(theta, -beta))),
    "xx_minus_yy": BuiltIn(2, 2, lambda theta, beta: by_parity(r(theta, beta), None)),
    **dict.fromkeys(("gphase", "global_phase"), BuiltIn(1, 0, lambda angle: (multiply(unit(angle)),))),
}

VERSION_2 = {
    **_COMMON,
    "U": rotation(3, u),
    "u3": rotation(3, u),
    "u2": rotation(2, lambda phi, lam: u(pi / 2, phi, lam)),
    "delay": idle(1, 1),
}


def _special_u(theta: float, phi: float, lam: float) -> Matrix:
    return scaled(unit(-phi / 2 - lam / 2), u(theta, phi, lam))


def _caveat(name: str, factor: str) -> str:
    return f"`{name}` follows the specification, where it is {factor} times Qiskit's; here that phase shows"


VERSION_3 = {
    **_COMMON,
    "U": rotation(
        3,
        lambda theta, phi, lam: scaled(unit(theta / 2), u(theta, phi, lam)),
        caveat=_caveat("U", "exp(i theta/2)"),
    ),
    "u3": rotation(3, _special_u, caveat=_caveat("u3", "exp(-i (phi + lambda)/2)")),
    "u2": rotation(
        2, lambda phi, lam: _special_u(pi / 2, phi, lam), caveat=_caveat("u2", "exp(-i (phi + lambda)/2)")
    ),
}
