"""Trotter circuits for spin models, and QAOA."""

import math
from collections.abc import Sequence

from sparqsim_cli.generators.draws import Draws
from sparqsim_cli.generators.graphs import Edge, line_layers
from sparqsim_cli.generators.text import on, qasm_program, with_angles


def exchange(xx: float, yy: float, zz: float, a: int, b: int) -> list[str]:
    """exp(-i (xx XX + yy YY + zz ZZ)) up to a phase, in three CX gates, after Vatan and Williams."""
    quarter = math.pi / 2
    return [
        on("sdg", b),
        on("cx", b, a),
        on(with_angles("rz", 2 * zz - quarter), a),
        on(with_angles("ry", quarter - 2 * xx), b),
        on("cx", a, b),
        on(with_angles("ry", 2 * yy - quarter), b),
        on("cx", b, a),
        on("s", a),
    ]


def heisenberg_chain(sites: int, steps: int, step: float = 0.2, seed: int = 0) -> str:
    """Evolves the Néel state under XX + YY + ZZ on each bond and a random field along Z, at first order."""
    draw = Draws(seed)
    layer = [on(with_angles("rz", 2 * step * draw.uniform(-1, 1)), site) for site in range(sites)]
    for bonds in line_layers(sites):
        layer += [gate for bond in bonds for gate in exchange(step, step, step, *bond)]
    return qasm_program({"q": sites}, [on("x", site) for site in range(1, sites, 2)] + layer * steps)


def maxcut_qaoa(vertices: int, edges: Sequence[Edge], rounds: int) -> str:
    """The angles follow a linear ramp, from the mixer to the cost."""
    gates = [on("h", vertex) for vertex in range(vertices)]
    for done in range(rounds):
        ramp = (done + 0.5) / rounds
        gates += [on(with_angles("rzz", 0.9 * ramp), *edge) for edge in edges]
        gates += [on(with_angles("rx", -1.3 * (1 - ramp)), vertex) for vertex in range(vertices)]
    return qasm_program({"q": vertices}, gates)


def kicked_ising(sites: int, edges: Sequence[Edge], steps: int, kick: float = 0.6) -> str:
    """Each step turns every spin about X by `kick`, and every bond about ZZ by a quarter turn."""
    layer = [on(with_angles("rx", kick), site) for site in range(sites)]
    layer += [on("rzz(-pi / 2)", *edge) for edge in edges]
    return qasm_program({"q": sites}, layer * steps)
