"""Graphs for covers and cliques (Tavares 3.2 and 10.1.6), numbered from 1."""

import math

import numpy as np

from qubo_mip.applications.circuits import CellFlipping
from qubo_mip.applications.graph_input import VertexGraph
from qubo_mip.applications.stable.problems import MaxClique, VertexCover
from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.names import check_name
from qubo_mip.core.options import check_whole
from qubo_mip.generators.checks import LARGEST_DENSE, LARGEST_SPARSE, check_share


def planar(random: np.random.Generator, size: int, density: float = 1) -> VertexCover:
    """Each vertex goes into a random face of a triangulation; a share of the edges is kept."""
    check_whole("size", size, 3, LARGEST_SPARSE)
    check_share("density", density)
    faces, corners = [(0, 1, 2), (0, 1, 2)], [0, 0, 1]
    for v, face in enumerate(random.integers(2 * np.arange(1, size - 2)).tolist(), 3):
        a, b, c = faces[face]
        faces[face] = (a, b, v)
        faces += [(a, c, v), (b, c, v)]
        corners += (a, b, c)
    newest = np.append([1, 2, 2], np.repeat(np.arange(3, size), 3))
    kept = np.sort(random.permutation(len(newest))[: int(density * len(newest))])
    return VertexCover(_graph(size, np.array(corners)[kept], newest[kept]))


def grid(height: int, width: int, cells: str = "squares") -> VertexCover:
    """Triangles add a diagonal to each square; hexagons drop every other rung."""
    check_whole("height", height, 1, LARGEST_SPARSE)
    check_whole("width", width, 1, LARGEST_SPARSE // height)
    check_name("kind of cell", cells, ("squares", "triangles", "hexagons"))
    site = np.arange(height * width).reshape(height, width)
    rungs = (np.indices(site[1:].shape).sum(axis=0) % 2 == 0) | (cells != "hexagons")
    ends = [(site[:, :-1], site[:, 1:]), (site[:-1][rungs], site[1:][rungs])]
    ends += [(site[:-1, :-1], site[1:, 1:])] * (cells == "triangles")
    first, second = (np.concatenate(side, axis=None) for side in zip(*ends, strict=True))
    return VertexCover(_graph(site.size, first, second))


def delaunay(random: np.random.Generator, size: int) -> VertexCover:
    from scipy.spatial import Delaunay

    check_whole("size", size, 3, LARGEST_SPARSE // 10)
    triangles = Delaunay(random.random((size, 2))).simplices.astype(np.int64)
    return VertexCover(_graph(size, triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()))


def c_fat(size: int, c: float) -> MaxClique:
    """A ring of size / (c ln size) groups, each joined to itself and to the two beside it."""
    check_whole("size", size, 2, LARGEST_DENSE)
    if not isinstance(c, int | float) or not 0.01 <= c <= size / math.log(size):
        raise InputError(f"c must be a number from 0.01 to size / ln(size), not {c!r}")
    groups = int(size / (c * math.log(size)))
    first, second = np.triu_indices(size, 1)
    joined = np.isin((second - first) % groups, (0, 1, groups - 1))
    return MaxClique(_graph(size, first[joined], second[joined]))


def cell_flipping(
    random: np.random.Generator, cells: int, nets: int, width: int = 1000
) -> CellFlipping:
    """Tavares 5.4.2.2: cells on a line, with a pin at each end."""
    check_whole("cells", cells, 2, LARGEST_SPARSE)
    check_whole("nets", nets, 0, LARGEST_SPARSE)
    check_whole("width", width, 1, 10**9)
    extent = np.sort(random.integers(width + 1, size=(cells, 2)))
    one = random.integers(cells, size=nets)
    ends = np.stack([one, (one + random.integers(1, cells, nets)) % cells], axis=1)
    pins = np.stack([ends, extent[ends, random.integers(2, size=ends.shape)]], axis=2)
    return CellFlipping(dict(enumerate(extent.tolist())), pins.tolist())


def _graph(size: int, first: Indices, second: Indices) -> VertexGraph:
    return VertexGraph(range(1, size + 1), first, second, np.ones(size, np.int64))
