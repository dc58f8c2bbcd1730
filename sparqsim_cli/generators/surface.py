"""A memory experiment on the rotated surface code."""

import itertools

from sparqsim_cli.generators.text import on, qasm_program

# The order in which a check meets its corners, which keeps hook errors across the logical operators.
_CORNERS = {"X": ((0, 0), (0, 1), (1, 0), (1, 1)), "Z": ((0, 0), (1, 0), (0, 1), (1, 1))}


def _checks(distance: int) -> list[tuple[str, list[int | None]]]:
    """Each one's basis, and the data qubit that it meets at each of the four steps."""
    data = {divmod(qubit, distance): qubit for qubit in range(distance**2)}
    checks = []
    for row, column in itertools.product(range(-1, distance), repeat=2):
        basis = "XZ"[(row + column) % 2]
        # X checks may hang over the top and the bottom, and Z checks over the sides.
        if 0 <= (column if basis == "X" else row) < distance - 1:
            checks.append(
                (basis, [data.get((row + down, column + right)) for down, right in _CORNERS[basis]])
            )
    return checks


def surface_code_memory(distance: int, rounds: int) -> str:
    """Keeps a logical 0. The bits are each round's checks, and then the data qubits row by row."""
    data = distance**2
    checks = dict(enumerate(_checks(distance), start=data))
    turns = [on("h", ancilla) for ancilla, (basis, _) in checks.items() if basis == "X"]
    couplings = [
        on("cx", ancilla, qubit) if basis == "X" else on("cx", qubit, ancilla)
        for step in range(4)
        for ancilla, (basis, corners) in checks.items()
        if (qubit := corners[step]) is not None
    ]
    bits = itertools.count()
    lines = [f"creg c[{rounds * len(checks) + data}]"]
    for _ in range(rounds):
        lines += [*(on("reset", ancilla) for ancilla in checks), *turns, *couplings, *turns]
        lines += [f"measure q[{ancilla}] -> c[{next(bits)}]" for ancilla in checks]
    lines += [f"measure q[{qubit}] -> c[{next(bits)}]" for qubit in range(data)]
    return qasm_program({"q": data + len(checks)}, lines)
