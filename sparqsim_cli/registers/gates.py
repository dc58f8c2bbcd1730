"""Gates. One that is named for a single qubit acts on each qubit of the registers that it is given."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparqsim_cli.engine.listing import MAX_GATE_QUBITS
from sparqsim_cli.errors import RegisterError
from sparqsim_cli.registers.block import Block
from sparqsim_cli.registers.blocks import Blocks
from sparqsim_cli.registers.checks import real_number
from sparqsim_cli.registers.operation import Operation, at_angle, inverse, operands
from sparqsim_cli.registers.parameter import Parameter
from sparqsim_cli.registers.register import Register, require_apart

_IDENTITY = np.eye(2, dtype=complex)
_X = np.array([[0, 1], [1, 0]], complex)
_Y = np.array([[0, -1j], [1j, 0]])
_Z = np.array([[1, 0], [0, -1]], complex)
_H = (_X + _Z) * math.sqrt(0.5)
_S = np.diag([1, 1j])
_T = np.diag([1, (1 + 1j) * math.sqrt(0.5)])
_UNITARY_TOLERANCE = 1e-10
_NEGLIGIBLE = 2.0**-46  # as in the engine's own classifying of gates


def _varying(cosine_part: NDArray[Any], sine_part: NDArray[Any], angle: float | Parameter) -> Operation:
    gate = Operation("vary", data=np.array([cosine_part, sine_part], complex))
    if isinstance(angle, Parameter):
        return replace(gate, parameter=angle)
    return at_angle(gate, angle)


def _angle(angle: float | Parameter) -> float | Parameter:
    return angle if isinstance(angle, Parameter) else real_number("the angle", angle)


def _phase(angle: float | Parameter) -> Operation:
    return _varying(np.array([[1]]), np.array([[1j]]), _angle(angle))


def _checked_unitary(matrix: ArrayLike, qubits: int) -> NDArray[np.complex128]:
    size = 1 << qubits
    try:
        unitary = np.array(matrix, complex, order="C")
    except (TypeError, ValueError):
        raise RegisterError("the matrix is not a table of numbers") from None
    if unitary.shape != (size, size):
        raise RegisterError(f"the matrix has shape {unitary.shape}, but its qubits need ({size}, {size})")
    if (
        not np.isfinite(unitary).all()
        or abs(unitary @ unitary.conj().T - np.eye(size)).max() > _UNITARY_TOLERANCE
    ):
        raise RegisterError(f"the matrix is not unitary to within {_UNITARY_TOLERANCE}")
    unitary[abs(unitary) <= _NEGLIGIBLE] = 0
    return unitary


class Gates(Blocks):
    def _qubits(self, registers: tuple[Register, ...]) -> list[Register]:
        if not registers:
            raise RegisterError("the gate needs a register")
        require_apart([self._own(register) for register in registers])
        return [qubit for register in registers for qubit in register]

    def _on_each(self, gate: Operation, registers: tuple[Register, ...]) -> None:
        self._apply(*(replace(gate, outputs=operands(qubit)) for qubit in self._qubits(registers)))

    def x(self, *registers: Register) -> None:
        self._on_each(Operation("gate", data=_X), registers)

    def y(self, *registers: Register) -> None:
        self._on_each(Operation("gate", data=_Y), registers)

    def z(self, *registers: Register) -> None:
        self._on_each(Operation("gate", data=_Z), registers)

    def h(self, *registers: Register) -> None:
        self._on_each(Operation("gate", data=_H), registers)

    def s(self, *registers: Register) -> None:
        self._on_each(Operation("gate", data=_S), registers)

    def t(self, *registers: Register) -> None:
        self._on_each(Operation("gate", data=_T), registers)

    def rx(self, angle: float | Parameter, *registers: Register) -> None:
        """exp(-i angle X / 2)"""
        self._on_each(_varying(_IDENTITY, -1j * _X, _angle(angle) / 2), registers)

    def ry(self, angle: float | Parameter, *registers: Register) -> None:
        """exp(-i angle Y / 2)"""
        self._on_each(_varying(_IDENTITY, -1j * _Y, _angle(angle) / 2), registers)

    def rz(self, angle: float | Parameter, *registers: Register) -> None:
        """exp(-i angle Z / 2)"""
        self._on_each(_varying(_IDENTITY, -1j * _Z, _angle(angle) / 2), registers)

    def phase(self, angle: float | Parameter) -> None:
        """Multiplies by exp(i angle). Control it to choose the branches."""
        self._apply(_phase(angle))

    def unitary(self, matrix: ArrayLike, *registers: Register) -> None:
        """Any unitary on up to five qubits. The first is the lowest bit of its row and column numbers."""
        qubits = self._qubits(registers)
        if len(qubits) > MAX_GATE_QUBITS:
            raise RegisterError(f"a matrix can act on at most {MAX_GATE_QUBITS} qubits, not {len(qubits)}")
        self._apply(Operation("gate", operands(*qubits), data=_checked_unitary(matrix, len(qubits))))

    def qft(self, register: Register) -> None:
        """Takes |x> to the sum over y of exp(2 pi i x y / N) |y> / sqrt(N)."""
        qubits = self._qubits((register,))
        steps = []
        for high in reversed(range(len(qubits))):
            steps.append(Operation("gate", operands(qubits[high]), data=_H))
            for low in range(high):
                both = ((qubits[low], 1), (qubits[high], 1))
                steps.append(replace(_phase(math.pi / 2 ** (high - low)), conditions=both))
        steps += [Operation("swap", operands(qubits[i], qubits[-1 - i])) for i in range(len(qubits) // 2)]
        self._apply(*steps)

    def reflect(self, *registers: Register, about: Block | None = None) -> None:
        """2|v><v| - I, where |v> is 0 in the registers, or what the block `about` makes of that."""
        zero = tuple((qubit, 0) for qubit in self._qubits(registers))
        prepare = () if about is None else self._operations_of(about)
        self._apply(*inverse(prepare), replace(_phase(math.pi), conditions=zero), _phase(math.pi), *prepare)

    def rotate_by(self, angle: Register, qubit: Register) -> None:
        """[[cos t, -sin t], [sin t, cos t]] on the qubit, where t is 2 pi times `angle` / 2^width."""
        if self._own(qubit).width != 1:
            raise RegisterError(f"a rotation acts on one qubit, but `{qubit.name}` has {qubit.width}")
        self._do(Operation("rotate", operands(qubit), operands(self._own(angle))))

    def phase_by(self, angle: Register) -> None:
        """Multiplies by exp(i t), where t is 2 pi times `angle` / 2^width."""
        self._do(Operation("phase", inputs=operands(self._own(angle))))
