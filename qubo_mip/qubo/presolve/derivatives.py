"""Relations from first and second derivatives and co-derivatives (Tavares, Theorem 4.1).

A pair of values is in no minimiser if flipping one of the two variables, or both, is better
whatever the others are. In spins, that compares a field with a sum of absolute couplings.
"""

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.exact import rescaled
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.qubo.presolve.reduction import no_relations

_LARGEST_FOR_ALL_PAIRS = 400
"""In a larger function only neighbours are paired."""
_STEPS_BETWEEN_CLOCK_READINGS = 20_000_000


def derivative_relations(f: Polynomial, run: Run) -> Indices:
    scaled, step = rescaled(np.concatenate([f.fields(), f.quadratic]), 60)
    start, neighbour, term = adjacency(f.size, f.first, f.second)
    field, coupling = scaled[: f.size], scaled[f.size :][term]
    total = np.diff(np.append(0, np.cumsum(np.abs(coupling)))[start])
    margin = 2 * f.size + 4 if step > 1 else 0
    found, done = [no_relations()], 0
    while done < f.size and not run.stop:
        literals, done = _scan(
            start, neighbour, coupling, field, total, margin, f.size <= _LARGEST_FOR_ALL_PAIRS, done
        )
        found.append(literals.reshape(-1, 2))
    return np.concatenate(found)


@kernel
def _scan(
    start: Indices,
    neighbour: Indices,
    coupling: Indices,
    field: Indices,
    total: Indices,
    margin: int,
    all_pairs: bool,
    i: int,
) -> tuple[Indices, int]:
    """Pair some variables, from i on, with those of lower degree. Return (literals, the next i)."""
    size, steps, literals = len(field), 0, [0][:0]
    row, everyone = np.zeros(size, np.int64), np.arange(size)
    while i < size and steps < _STEPS_BETWEEN_CLOCK_READINGS:
        degree = start[i + 1] - start[i]
        for entry in range(start[i], start[i + 1]):
            row[neighbour[entry]] = coupling[entry]
        for j in everyone if all_pairs else neighbour[start[i] : start[i + 1]]:
            steps += 4
            if (start[j + 1] - start[j], j) >= (degree, i):
                continue
            others_i, others_j = total[i] - abs(row[j]) + margin, total[j] - abs(row[j]) + margin
            # What the others can do to flipping both, when the two are equal and when not.
            if_equal = if_opposite = others_i + others_j
            if abs(field[i]) + abs(field[j]) > abs(total[i] - total[j]):
                steps += start[j + 1] - start[j]
                for entry in range(start[j], start[j + 1]):
                    own, shared = coupling[entry], row[neighbour[entry]]
                    if_equal += abs(shared + own) - abs(shared) - abs(own)
                    if_opposite += abs(shared - own) - abs(shared) - abs(own)
            for s in (1, -1):
                for t in (1, -1):
                    pair = s * t * row[j]
                    if (
                        s * field[i] + pair > others_i
                        or t * field[j] + pair > others_j
                        or s * field[i] + t * field[j] > (if_equal if s == t else if_opposite)
                    ):
                        literals.append(2 * i + (s < 0))
                        literals.append(2 * j + (t < 0))
        for entry in range(start[i], start[i + 1]):
            row[neighbour[entry]] = 0
        i += 1
    return np.array(literals), i
