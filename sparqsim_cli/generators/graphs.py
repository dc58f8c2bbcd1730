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


def cubic_graph(vertices: int, seed: int = 0) -> list[Edge]:
    """A ring of an even number of vertices, and a random matching that shares no edge with it."""
    draw = Draws(seed)
    ring = [(vertex, (vertex + 1) % vertices) for vertex in range(vertices)]
    while True:
        chords = draw.pairs(vertices)
        if all(1 < abs(a - b) < vertices - 1 for a, b in chords):
            return ring + chords


def heavy_hexagon(rows: int, columns: int) -> list[Edge]:
    """Rows of qubits with a bridge at every fourth column, less the two corners that would hang loose.
    Seven rows of 15 give the 127 qubits of IBM's Eagle."""
    links = [
        ((2 * row, column), (2 * row, column + 1)) for row in range(rows) for column in range(columns - 1)
    ]
    for row in range(rows - 1):
        for column in range(2 * (row % 2), columns, 4):
            links += [((2 * row + half, column), (2 * row + half + 1, column)) for half in (0, 1)]
    corners = {(0, columns - 1), (2 * rows - 2, 0 if rows % 2 else columns - 1)}
    sites = sorted({site for link in links for site in link} - corners)
    return [(sites.index(a), sites.index(b)) for a, b in links if not {a, b} & corners]
