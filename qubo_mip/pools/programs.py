"""The pool of a 0-1 program, and so of a QUBO."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array, csr_array

from qubo_mip.constrained.blocks import components_of
from qubo_mip.constrained.enumeration import ENUMERATED
from qubo_mip.constrained.presolve import dominant_values
from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.substitution import program_of, with_fixings
from qubo_mip.core.arrays import FREE, Bits, Indices, Mask, filled_in
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.pools.filling import Lister, Offer
from qubo_mip.pools.structures import exchanged
from qubo_mip.qubo import depth_first, enumeration
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.plan import TINY, is_exclusive
from qubo_mip.qubo.presolve.roof import roof_network
from qubo_mip.recognition import listing
from qubo_mip.recognition.feasible_sets import feasible_set_of
from qubo_mip.recognition.penalties.finding import find_penalties
from qubo_mip.recognition.penalties.listing import list_by_cases
from qubo_mip.search.ceiling import Collector
from qubo_mip.search.pool import Pool

_MOST_SWAPS = 10_000
_STEPS_UPHILL = 4
_MOST_ROUNDS = 10
_LARGEST_ENUMERATED = enumeration.LARGEST_COMPONENT


class ProgramLister(Lister):
    """No solution is worth less to the pool than the program's objective says."""

    def __init__(self, program: BinaryProgram, best: Bits, offer: Offer, pool: Pool) -> None:
        super().__init__(best, offer, pool)
        self._program, self._landscape = program, Landscape(program.objective)
        self._random = np.random.default_rng(0)
        rows = program.linear_rows
        self._assignment = feasible_set_of(rows) if len(rows) > 2 else None

    def neighbours(self, x: Bits) -> Iterator[Bits]:
        if self._assignment is not None:
            _, structure, variables = self._assignment
            element_of = np.argsort(variables)
            yield from (y[element_of] for y in exchanged(structure.shape(), x[variables]))
            return
        f, (one, other) = self._program.objective, self._flips_and_swaps(x)
        gains = self._landscape.gains(x)
        change = gains[one] + (gains[other] - self._landscape.pairs[one, other]) * (one != other)
        value, unit, uphill = f.value_at(f.energy(x)), f.unit / f.normalised.unit, 0
        for k in np.argsort(change, kind="stable").tolist():
            uphill += not self.pool.ceiling().admits(value + unit * Fraction(change[k]))
            if uphill > _STEPS_UPHILL:
                return
            y = x.copy()
            y[[one[k], other[k]]] ^= 1
            yield y

    def _flips_and_swaps(self, x: Bits) -> tuple[Indices, Indices]:
        """The variables of each move that keeps the linear rows; a flip names its own twice."""
        ones, zeros, own = np.flatnonzero(x == 1), np.flatnonzero(x == 0), np.arange(len(x))
        count = len(ones) * len(zeros)
        swaps = (
            np.arange(count) if count <= _MOST_SWAPS else self._random.choice(count, _MOST_SWAPS)
        )
        out, into = np.divmod(swaps, max(len(zeros), 1))
        one, other = np.append(own, ones[out]), np.append(own, zeros[into])
        rows, moves = self._program.linear_rows, np.arange(len(one))
        if not len(rows):
            return one, other
        steps = np.append(1 - 2 * x[one], one != other).astype(np.float64)
        places = np.append(one, other), np.tile(moves, 2)
        change = coo_array(rows.matrix @ csr_array((steps, places), shape=(len(x), len(one))))
        activity = (rows.matrix @ x)[change.row] + change.data
        misses = (activity < rows.lower[change.row]) | (activity > rows.upper[change.row])
        fits = ~np.isin(moves, change.col[misses])
        return one[fits], other[fits]

    def list_all(self, run: Run) -> bool:
        return _list(self._program, self.best, self.collector, run)


def _list(program: BinaryProgram, optimum: Bits, collector: Collector, run: Run) -> bool:
    if run.stop:
        return False
    if program.size <= ENUMERATED:
        return listing.list_solutions(program, collector, run, optimum)
    for _ in range(_MOST_ROUNDS):
        is_free = ~_shared_values(program, optimum, collector, run)
        if is_free.all():
            break
        program, optimum, collector = _part(program, optimum, collector, is_free)
    component = components_of(program)[: program.size]
    if component.any() and program.size > ENUMERATED:
        return _list_halves(program, optimum, collector, 2 * component > component.max(), run)
    if not len(program.rows) and program.size <= _LARGEST_ENUMERATED:
        return enumeration.list_points(program.objective, collector, run)
    if not len(program.rows) and program.size > TINY:
        penalties = find_penalties(program.objective, run, optimum)
        if penalties is not None and collector.ceiling().value < math.inf:
            return list_by_cases(penalties, collector, run)
    if not len(program.rows) and (room := _room(program, optimum, collector)) is not None:
        f = program.objective
        program = _with_conflicts(f, room)
        is_deep = TINY < f.size <= depth_first.LARGEST_FOR_DEPTH_FIRST and not len(program.rows)
        if is_deep and is_exclusive(f):
            return depth_first.list_points(f, room, collector, run)
    return listing.list_solutions(program, collector, run, optimum)


def _room(program: BinaryProgram, optimum: Bits, collector: Collector) -> int | None:
    """No point below the ceiling has this much more energy than another point."""
    f, ceiling = program.objective, collector.ceiling()
    if ceiling.value == math.inf:
        return None
    gap = max(Fraction(ceiling.value) - f.value_at(f.energy(optimum)), Fraction(0)) / f.unit
    # Ties are wanted as far as the tolerance, to which the optimum itself is only known.
    return math.floor(2 * gap) + 1 if ceiling.is_inclusive else math.ceil(gap)


def _with_conflicts(f: Polynomial, room: int) -> BinaryProgram:
    """If dropping one of any two coupled variables saves that much, the couplings are conflicts."""
    is_penalty = np.maximum(f.linear[f.first], f.linear[f.second]) + f.quadratic >= room
    pairs = np.column_stack([f.first, f.second])
    if not (is_penalty & (f.quadratic > 0)).all():
        return program_of(f, Rows.stack([], f.size))
    own = np.arange(f.size)
    linear = Polynomial.from_terms(f.size, own, own, f.linear, f.unit, f.constant)
    return program_of(linear, Rows.of_equal_length(pairs, 1, 1, f.size))


def _shared_values(program: BinaryProgram, optimum: Bits, collector: Collector, run: Run) -> Mask:
    """The variables that have the optimum's value in all solutions below the ceiling."""
    f, room = program.objective, _room(program, optimum, collector)
    if room is None:
        return np.zeros(f.size, np.bool_)
    is_shared: Mask = dominant_values(program, max(room, 1)) == optimum
    if room <= 1 and not len(program.rows):
        partial, is_strong = roof_network(f, run).persistencies()
        is_shared |= is_strong & (partial == optimum)
    return is_shared


def _part(
    program: BinaryProgram, optimum: Bits, collector: Collector, is_free: Mask
) -> tuple[BinaryProgram, Bits, Collector]:
    """With the other variables as in the optimum."""
    partial = np.where(is_free, FREE, optimum).astype(np.int8)
    own = collector.through(lambda x: filled_in(partial, x))
    return with_fixings(program, partial), optimum[is_free], own


def _list_halves(
    program: BinaryProgram, optimum: Bits, collector: Collector, in_second: Mask, run: Run
) -> bool:
    """The halves share no term and no row. Each is listed alone, and then the pairs are formed."""
    f = program.objective
    halves: list[dict[bytes, tuple[int, Bits]]] = []

    def offer(x: Bits) -> None:
        collector.offer(x)
        if (x != optimum).any():
            halves[-1][x.tobytes()] = f.energy(x), x

    for is_free in (~in_second, in_second):
        halves.append({})
        if not _list(*_part(program, optimum, collector._replace(offer=offer), is_free), run):
            return False
    first, second = (sorted(half.values(), key=lambda own: own[0]) for half in halves)
    least = f.energy(optimum)
    collector.offer(optimum)
    for energy, x in first:
        for other_energy, other in second:
            if run.stop:
                return False
            if not collector.ceiling().admits(f.value_at(energy + other_energy - least)):
                break
            collector.offer(np.where(in_second, other, x))
    return True
