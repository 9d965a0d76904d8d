"""Orbits of variables under the symmetries of a node (orbital branching, Ostrowski and others).

Colour refinement only suggests a permutation. It counts once it is seen to map the objective, the
rows and the fixings exactly onto themselves.
"""

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.rows import is_whole
from qubo_mip.core.arrays import Bits, Indices, Integers
from qubo_mip.mip.program import Rows

_MOST_FAILURES = 2
_MOST_SINGLED_OUT = 25


class Symmetry:
    def __init__(self, program: BinaryProgram) -> None:
        f, rows = self._objective, self._rows = program.objective, program.rows
        self._size, self._row_set = f.size, _as_set(rows)
        self._weights = _labels(f.quadratic)
        pairs = coo_array((self._weights, (f.first, f.second)), shape=(f.size, f.size))
        entries = csr_array(rows.matrix, dtype=np.int64)
        entries.data = _labels(rows.matrix.data)
        self._colours = np.append(
            _labels(f.linear), _scrambled(_labels(rows.lower) + 3 * _labels(rows.upper))
        )
        self._exists = not len(program.pairs)
        if self._exists:
            self._graph = block_array([[pairs + pairs.T, entries.T], [entries, None]], format="csr")
            self._exists = len(set(self._refined(self._colours)[: f.size])) < f.size

    def orbit(self, partial: Bits, variable: int) -> list[int]:
        """Variables onto which some symmetry of the node maps this one, itself included."""
        orbit, failures = [variable], 0
        if not self._exists:
            return orbit
        colours = self._colours.copy()
        colours[: self._size] += partial
        colours = self._refined(colours)
        for twin in np.flatnonzero(colours[: self._size] == colours[variable]).tolist():
            if twin in orbit or failures >= _MOST_FAILURES:
                continue
            image = self._suggested(colours, variable, twin)
            if image is None or (partial[image] != partial).any() or not self._keeps(image):
                failures += 1
                continue
            for member in orbit:  # it grows meanwhile
                if image[member] not in orbit:
                    orbit.append(int(image[member]))
        return orbit

    def _suggested(self, colours: Indices, source: int, target: int) -> Indices | None:
        size, here, there = self._size, colours.copy(), colours.copy()
        for _ in range(_MOST_SINGLED_OUT):
            here[source] += 1
            there[target] += 1
            here, there = self._refined(here), self._refined(there)
            from_here, from_there = (np.argsort(c[:size], kind="stable") for c in (here, there))
            if (here[from_here] != there[from_there]).any():
                return None
            # Classes that are the same on both sides can usually stay as they are.
            is_shared = np.diff(here[from_here]) == 0
            undecided = np.flatnonzero(is_shared & (from_here != from_there)[1:])
            if not len(undecided):
                break
            source, target = from_here[undecided[0]], from_there[undecided[0]]
        image = np.empty(size, np.int64)
        image[from_here] = from_there
        return image

    def _refined(self, colours: Indices) -> Indices:
        classes = 0
        while (count := len(np.unique(colours))) > classes:
            colours = _scrambled(colours)
            classes, colours = count, colours + self._graph @ colours
        return colours

    def _keeps(self, image: Indices) -> bool:
        f, rows = self._objective, self._rows
        ends = np.sort([image[f.first], image[f.second]], axis=0)
        order = np.lexsort(ends[::-1])
        return (
            np.array_equal(f.linear[image], f.linear)
            and np.array_equal(ends[:, order], [f.first, f.second])
            and np.array_equal(f.quadratic[order], f.quadratic)
            and _as_set(Rows(rows.matrix[:, image], rows.lower, rows.upper)) == self._row_set
        )


def is_mirrored(program: BinaryProgram) -> bool:
    """Whether 1 - x is as good a solution as x, as in a bisection or an ordering."""
    rows = program.rows
    if len(program.pairs) or program.objective.fields().any() or not is_whole(rows).all():
        return False
    total = rows.matrix.sum(axis=1)
    return bool((total - rows.upper == rows.lower).all())


def _as_set(rows: Rows) -> set[tuple[object, ...]]:
    ordered = Rows(rows.matrix.sorted_indices(), rows.lower, rows.upper)
    return {(*columns, *values, low, high) for columns, values, low, high in ordered}


def _labels(numbers: Integers) -> Indices:
    """Unrelated numbers, which are equal where the given ones are."""
    return _scrambled(1 + np.unique(numbers, return_inverse=True)[1].astype(np.int64))


def _scrambled(numbers: Indices) -> Indices:
    for _ in range(2):
        numbers = (numbers ^ (numbers >> 29)) * 0x2545F4914F6CDD1D
    return numbers ^ (numbers >> 32)
