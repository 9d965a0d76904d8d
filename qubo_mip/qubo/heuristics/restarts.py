"""Tabu walks from perturbed and from annealed points, each recombined with the best so far."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.annealing import anneal
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.heuristics.tabu import TabuSearch

_LARGEST_WITHOUT_ANNEALING = 60
_MOST_SWEEPS = 20_000
_LEAST_PATIENCE = 40


def improvements(polynomial: Polynomial, x: Bits, patience: int | None, run: Run) -> Iterator[Bits]:
    """Yield ever better points than x, until `patience` walks in a row have found none.

    A large problem keeps yielding small gains, so patience also limits the number of walks.
    """
    landscape = Landscape(polynomial)
    points = _walks(landscape, lambda: x, run)
    best_value, failures = landscape.value(x), 0
    for turn in itertools.count():
        if run.stop or (patience is not None and max(failures, turn // 3) >= patience):
            return
        point = next(points)
        value = landscape.value(point)
        failures = 0 if value < best_value else failures + 1
        if value < best_value:
            x, best_value = point, value
            yield point


def walks(polynomial: Polynomial, best: Callable[[], Bits], run: Run) -> Iterator[Bits]:
    """The outcome of one walk after another, for a caller who keeps the best point."""
    yield from _walks(Landscape(polynomial), best, run)


def _walks(landscape: Landscape, best: Callable[[], Bits], run: Run) -> Iterator[Bits]:
    """Its own point drifts over plateaus, and starts afresh when its basin seems exhausted."""
    random = np.random.default_rng(run.options.seed)
    tabu, size = TabuSearch(landscape, random), landscape.size
    lowest, last_gain, start = np.inf, 0, 0
    for turn in itertools.count():
        incumbent = best()
        if (value := landscape.value(incumbent)) < lowest:
            x, lowest, own_value, last_gain = incumbent, value, value, turn
        if turn % 2 and size > _LARGEST_WITHOUT_ANNEALING:
            sweeps = min(100 + 20 * (turn - start), _MOST_SWEEPS)
            point = tabu.walk(anneal(landscape, sweeps, random, run), size)
        else:
            strength = random.uniform(0.02, 0.5) if turn else 0
            point = tabu.walk(x ^ (random.random(size) < strength), 20 * size)
        if turn % 2 and turn - last_gain > _LEAST_PATIENCE + last_gain - start:
            x, own_value, start = point, np.inf, turn
        x = _crossed(landscape, x, point)
        if (value := landscape.value(x)) < own_value:
            own_value, last_gain = value, turn
        outcome = _crossed(landscape, incumbent, x) if own_value > lowest else x
        lowest = min(lowest, own_value)
        yield outcome


def _crossed(landscape: Landscape, x: Bits, other: Bits) -> Bits:
    """The mirror image is nearly as good where the fields are weak, and differs elsewhere."""
    return landscape.recombine(landscape.recombine(x, other), 1 - other)
