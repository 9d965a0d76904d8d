"""Simulated annealing, which crosses the wide barriers of sparse problems better than tabu."""

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.landscape import Landscape, flip

# Temperatures, as multiples of the typical gain at a random point.
_HOT, _COLD = 0.45, 0.04
_VISITS_BETWEEN_CLOCK_READINGS = 2_000_000
_HOPELESS = 12.0


def anneal(landscape: Landscape, sweeps: int, random: np.random.Generator, run: Run) -> Bits:
    x = random.integers(2, size=landscape.size, dtype=np.int8)
    gain = landscape.gains(x)
    temperatures = np.sqrt(np.mean(gain**2)) * np.linspace(_HOT, _COLD, sweeps)
    calls = 1 + sweeps * landscape.size // _VISITS_BETWEEN_CLOCK_READINGS
    for stretch in np.array_split(temperatures, calls):
        if not run.stop:
            _sweep(*landscape.rows, gain, x, stretch, random)
    return x


@kernel
def _sweep(
    start: Indices,
    neighbour: Indices,
    weight: Floats,
    gain: Floats,
    x: Bits,
    temperatures: Floats,
    random: np.random.Generator,
) -> None:
    for temperature in temperatures:
        for i in range(len(x)):
            if gain[i] < _HOPELESS * temperature and (
                gain[i] <= 0 or gain[i] < temperature * random.standard_exponential()
            ):
                flip(start, neighbour, weight, gain, x, i)
