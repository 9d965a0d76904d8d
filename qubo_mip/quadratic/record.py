"""The record of a quadratic sum problem."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.core.arrays import Bits, Integers
from qubo_mip.core.compression import capped, compress
from qubo_mip.core.exact import compact, normalised_unit, to_floats
from qubo_mip.core.run import Run
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.search.record import Cost
from qubo_mip.structures.record import NOISE, SumRecord

_LEAST_OFFSET = 100
"""A common offset is taken out of the entries if it exceeds their spread so many times."""


class QuadraticRecord(SumRecord):
    def __init__(self, problem: QuadraticData, run: Run, known: Bits | None = None) -> None:
        """Given a `known` solution, which must be offered first, higher costs are capped."""
        super().__init__(problem, run, problem.tolerance, reports=True)
        self.problem, self._known, exact = problem, known, problem.pair_costs
        left, right = exact.left, exact.right
        if known is not None and not exact.is_product and right.tolist() == [[1]]:
            left = capped(left, problem.cost(known))
        self._shift = 0
        if exact.is_product:
            # With spare locations, an offset on the flows weighs whichever distances are used.
            left = _without_offset(left) if len(left) == len(right) else left
            right = _without_offset(right)
            self._shift = _dot(exact.left, exact.right) - _dot(left, right)
        # A solution uses each entry of either factor at most once.
        self._of_left = compress(left.ravel(), _largest(right))
        self._of_right = compress(right.ravel(), _largest(self._of_left.whole))
        left, right = (
            self._of_left.whole.reshape(left.shape),
            self._of_right.whole.reshape(right.shape),
        )
        magnitude = int(np.abs(left).sum()) * int(np.abs(right).sum())
        kind = object if magnitude >> 62 else np.int64
        self._exact = exact._replace(left=left.astype(kind, copy=False), right=right)

        units = normalised_unit(left), normalised_unit(right)
        self.scale = units[0] * units[1]
        self.costs = exact._replace(
            left=np.ascontiguousarray(to_floats(left, units[0])),
            right=np.ascontiguousarray(to_floats(right, units[1])),
        )
        self.noise = NOISE * float(magnitude * self.scale)
        self.cutoff = float(magnitude * self.scale) + 1
        self.start_at((int(left.sum()) * int(right.sum()) - magnitude) // 2)

    def replica(self) -> Callable[[Run], "QuadraticRecord"]:
        return partial(QuadraticRecord, self.problem, known=self._known)

    def cost(self, point: Bits) -> int:
        chosen = np.flatnonzero(point)
        return int(self._exact.block(chosen, chosen).sum())

    def value(self, cost: Cost) -> Fraction:
        shifted = self._of_left.original(self._of_right.original(Fraction(cost)))
        return self.problem.value_at(shifted + self._shift)

    def cost_at(self, value: Fraction) -> Cost:
        shifted = (value - self.problem.offset) / self.problem.unit - self._shift
        return math.ceil(self._of_right.compressed(self._of_left.compressed(shifted)))


def _without_offset(factor: Integers) -> Integers:
    """An offset on the diagonal, or on all the rest, adds the same to every assignment."""
    shifted, diagonal = factor.copy(), np.eye(len(factor), dtype=np.bool_)
    for part in (diagonal, ~diagonal):
        entries = factor[part]
        if np.abs(entries).min() > _LEAST_OFFSET * int(entries.max() - entries.min()):
            shifted[part] = entries - entries.min()
    return compact(shifted)


def _dot(left: Integers, right: Integers) -> int:
    """The cost of putting each facility i at location i."""
    return int((left.astype(object) * right[: len(left), : len(left)]).sum())


def _largest(whole: Integers) -> int:
    return int(np.abs(whole).max(initial=0))
