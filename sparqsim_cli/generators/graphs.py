"""The graphs that circuits are laid on, as lists of edges."""

import itertools

from sparqsim_cli.generators.draws import Draws

Edge = tuple[int, int]


def line_layers(sites: int) -> list[list[Edge]]:
    """The even bonds, and the odd ones."""
    return [[(site, site + 1) for site in range(first, sites - 1, 2)] for first in (0, 1)]


def grid_layers(rows: int, columns: int) -> list[list[Edge]]:
    """Every bond of a grid, in four layers that are horizontal and vertical by turns."""
    layers: list[list[Edge]] = [[], [], [], []]
    for row, column in itertools.product(range(rows), range(columns)):
        site, parity = row * columns + column, (row + column) % 2
        if column + 1 < columns:
            layers[2 * parity].append((site, site + 1))
        if row + 1 < rows:
            layers[2 * parity + 1].append((site, site + columns))
    return layers


def random_graph(vertices: int, density: float, seed: int = 0) -> list[Edge]:
    draw = Draws(seed)
    return [edge for edge in itertools.combinations(range(vertices), 2) if draw.uniform() < density]
