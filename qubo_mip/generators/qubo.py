"""QUBO, max-cut and MAX-2-SAT instances from the literature."""

import math

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.applications.maxsat import MaxSat
from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.names import check_name
from qubo_mip.core.options import check_whole
from qubo_mip.generators.checks import LARGEST_DENSE, LARGEST_SPARSE, check_range, check_share
from qubo_mip.qubo.problem import Qubo

_GAUSSIAN_SCALE = 100_000
# Tavares, Table 3.21, in percent: the chances of x y, ~x y, x ~y, ~x ~y, and of the two bi-terms.
_PROFILES = [
    (5, 10, 10, 5, 2, 8),
    (5, 10, 10, 5, 10, 20),
    (10, 5, 5, 10, 8, 2),
    (10, 5, 5, 10, 10, 20),
    (5, 5, 5, 5, 10, 10),
    (10, 10, 10, 10, 15, 15),
    (2, 2, 2, 2, 6, 6),
    (4, 4, 4, 4, 2, 2),
]
_PATTERNS = [[(1, 1)], [(-1, 1)], [(1, -1)], [(-1, -1)], [(1, 1), (-1, -1)], [(-1, 1), (1, -1)], []]


def cost_partition(random: np.random.Generator, size: int, density: float = 1) -> Qubo:
    """Goldengorin and Ghosh: maximise profits in 0..100, less costs in 1..100 for pairs."""
    check_whole("size", size, 1, LARGEST_DENSE)
    check_share("density", density)
    costs = random.integers(1, 101, (size, size)) * (random.random((size, size)) < density)
    return Qubo(np.diag(random.integers(0, 101, size)) - np.triu(costs, 1), sense="max")


def planted(
    random: np.random.Generator,
    width: int,
    height: int,
    penalty: int = 10,
    weight: int = 1,
    share: float = 0.1,
) -> Qubo:
    """Palubeckis: n = 2 width height points, and the maximum (penalty - weight) n^2 / 4.

    The weight of far pairs moves to the two halves of a shortest path. By the triangle inequality
    no cut gets cheaper, and the cut between the grid's two halves stays as it is.
    """
    check_whole("width", width, 1, LARGEST_DENSE // 2)
    check_whole("height", height, 1, LARGEST_DENSE // (2 * width))
    check_whole("weight", weight, 1, 10**6)
    check_whole("penalty", penalty, weight + 1, 10**9)
    check_share("share", share)
    size = 2 * width * height
    place = np.transpose(np.divmod(np.arange(size), height))
    distance = np.abs(place[:, None] - place).sum(axis=2)
    w = weight * (1 - np.eye(size, dtype=np.int64))
    moves = int(share * math.comb(size, 2))
    across = distance[: size // 2, size // 2 :]
    for pair in np.argsort(-across, axis=None, kind="stable"):
        i, j = np.add(divmod(pair, size // 2), (0, size // 2))
        if moves and w[i, j] == weight and distance[i, j] > 1:
            on_path = distance[i] + distance[j] == distance[i, j]
            middle = random.choice(np.flatnonzero(on_path & (abs(distance[i] - distance[j]) <= 1)))
            w[[i, j], [j, i]], moves = 0, moves - 1
            w[[i, j, middle, middle], [middle, middle, i, j]] += weight
    order = random.permutation(size)
    w = w[np.ix_(order, order)]
    return Qubo(w - penalty + np.diag(penalty * size - w.sum(axis=1)), sense="max")


def family_n(size: int) -> Qubo:
    """Pardalos: each point with size / 2 ones is a local minimum."""
    check_whole("size", size, 1, LARGEST_DENSE)
    return Qubo(size - np.diag(size**2 + (np.arange(size) < size // 2)))


def torus(
    random: np.random.Generator, side: int, dimensions: int = 2, weights: str = "gaussian"
) -> MaxCut:
    check_whole("dimensions", dimensions, 1, 8)
    check_whole("side", side, 3, int(LARGEST_SPARSE ** (1 / dimensions)))
    sites = np.arange(side**dimensions).reshape([side] * dimensions)
    ahead = np.concatenate([np.roll(sites, 1, axis).ravel() for axis in range(dimensions)])
    if check_name("kind of weights", weights, ("gaussian", "signs")) == "signs":
        values = random.choice((-1, 1), len(ahead))
    else:
        values = np.rint(_GAUSSIAN_SCALE * random.standard_normal(len(ahead)))
    return _max_cut(sites.size, np.tile(sites.ravel(), dimensions), ahead, values)


def ising_chain(random: np.random.Generator, size: int, sigma: float = 2.5) -> MaxCut:
    """Spins on a circle, with Gaussian couplings that decay as this power of their distance."""
    check_whole("size", size, 1, LARGEST_DENSE)
    if not isinstance(sigma, int | float) or not 0 <= sigma <= 20:
        raise InputError(f"sigma must be a number from 0 to 20, not {sigma!r}")
    first, second = np.triu_indices(size, 1)
    distance = size / np.pi * np.sin(np.pi * (second - first) / size)
    values = np.rint(_GAUSSIAN_SCALE * random.standard_normal(len(first)) / distance**sigma)
    return _max_cut(size, first, second, values)


def hamilton(
    random: np.random.Generator,
    size: int,
    cycles: int = 2,
    low: int = -50,
    high: int = 50,
    field: int = 0,
) -> MaxCut:
    """Random Hamiltonian cycles, and a last vertex joined to all with the weight `field`."""
    check_whole("cycles", cycles, 1, 1000)
    check_whole("size", size, 3, LARGEST_SPARSE // cycles)
    check_range("weight", low, high)
    check_range("field", field, field)
    tours = np.array([random.permutation(size) for _ in range(cycles)])
    first = np.append(tours, np.arange(size))
    second = np.append(np.roll(tours, 1, 1), [size] * size)
    values = np.append(random.integers(low, high + 1, tours.size), [field] * size)
    return _max_cut(size + 1, first, second, values)


def max_2_sat(
    random: np.random.Generator, size: int, profile: int = 7, low: int = 1, high: int = 1
) -> MaxSat:
    """Tavares 3.5.2: each variable and each pair draws its clauses."""
    check_whole("size", size, 1, LARGEST_DENSE // 5)
    check_whole("profile", profile, 1, len(_PROFILES))
    check_whole("low", low, 1, 10**9)
    check_range("weight", low, high)
    units = random.choice((0, 0, 1, -1), size) * np.arange(1, size + 1)
    clauses = [[literal] for literal in units.tolist() if literal]
    chances = np.append(_PROFILES[profile - 1], 100 - sum(_PROFILES[profile - 1])) / 100
    pairs = np.transpose(np.triu_indices(size, 1)) + 1
    for (i, j), kind in zip(pairs.tolist(), random.choice(7, len(pairs), p=chances), strict=True):
        clauses += [[-s * i, -t * j] for s, t in _PATTERNS[kind]]
    return MaxSat(clauses, random.integers(low, high + 1, len(clauses)), variables=size)


def _max_cut(size: int, first: Indices, second: Indices, values: Indices) -> MaxCut:
    ends = np.minimum(first, second), np.maximum(first, second)
    return MaxCut(coo_array((values.astype(np.int64), ends), shape=(size, size)))
