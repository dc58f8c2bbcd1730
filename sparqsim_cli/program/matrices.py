"""One-qubit matrices. Entries that should be 0 or 1 are exactly so, since the engine classifies by them."""

import math

from sparqsim_cli.program.stream import Matrix

_ROOT_HALF = math.sqrt(0.5)

IDENTITY: Matrix = (1, 0, 0, 1)
X: Matrix = (0, 1, 1, 0)
Y: Matrix = (0, -1j, 1j, 0)
Z: Matrix = (1, 0, 0, -1)
H: Matrix = (_ROOT_HALF, _ROOT_HALF, _ROOT_HALF, -_ROOT_HALF)
S: Matrix = (1, 0, 0, 1j)
T: Matrix = (1, 0, 0, complex(_ROOT_HALF, _ROOT_HALF))
SX: Matrix = (0.5 + 0.5j, 0.5 - 0.5j, 0.5 - 0.5j, 0.5 + 0.5j)
PAULIS = {"I": IDENTITY, "X": X, "Y": Y, "Z": Z}


def unit(angle: float) -> complex:
    """exp(i angle), exact where the angle is a multiple of pi/2 but for its own rounding."""
    if not isinstance(angle, (float, int)):  # a sweep's NumPy array, for which all these matrices work too
        return math.e ** (1j * angle)
    cos, sin = math.cos(angle), math.sin(angle)
    if abs(cos * sin) < min(4e-16 * abs(angle), 1e-13):
        return complex(round(cos), round(sin))
    return complex(cos, sin)


def adjoint(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    return a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate()


def scaled(factor: complex, matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    return factor * a, factor * b, factor * c, factor * d


def phase(angle: float) -> Matrix:
    return 1, 0, 0, unit(angle)


def rx(angle: float) -> Matrix:
    return r(angle, 0)


def ry(angle: float) -> Matrix:
    half = unit(angle / 2)
    return half.real, -half.imag, half.imag, half.real


def rz(angle: float) -> Matrix:
    half = unit(angle / 2)
    return half.conjugate(), 0, 0, half


def r(angle: float, azimuth: float) -> Matrix:
    """A rotation about an axis in the XY plane."""
    half, axis = unit(angle / 2), unit(azimuth)
    return half.real, -1j * half.imag * axis.conjugate(), -1j * half.imag * axis, half.real


def u(theta: float, phi: float, lam: float) -> Matrix:
    """Qiskit's U, whose first entry is real."""
    half, after, before = unit(theta / 2), unit(phi), unit(lam)
    return half.real, -before * half.imag, after * half.imag, after * before * half.real
