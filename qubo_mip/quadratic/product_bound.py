"""The node bound for flows times distances: it searches a part of the subtree in one call."""

import math
from functools import partial
from typing import Self

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.quadratic.subtrees.limits import Limits, Outcome, searched
from qubo_mip.quadratic.subtrees.products import UNPLACED, Factors, search_products
from qubo_mip.quadratic.symmetry import LineSymmetry
from qubo_mip.search.nodes import Node, Verdict
from qubo_mip.structures.assignment.complete import CompleteAssignment

LARGEST_WIDTH = 64


def has_product_bound(record: QuadraticRecord) -> bool:
    is_bare = isinstance(record.structure, CompleteAssignment)
    return is_bare and record.costs.is_product and len(record.costs.right) <= LARGEST_WIDTH


class ProductBound:
    """A domain gives each facility its location. Spare locations get facilities with no flows."""

    def __init__(self, record: QuadraticRecord) -> None:
        self._record, self.margin, self.work = record, record.margin, 0
        flows, _, distances, _ = record.costs
        exact, size = record.problem.pair_costs, len(distances)
        padding = (0, size - len(flows))
        flows = np.pad(flows, padding)
        # Beside a symmetric factor only the symmetric part of the other counts, and bounds better.
        if (exact.right == exact.right.T).all():
            flows = (flows + flows.T) / 2
        elif (exact.left == exact.left.T).all():
            distances = (distances + distances.T) / 2
        self._symmetries = []
        if record.run.options.presolve and record.collector is None:
            self._symmetries = [LineSymmetry(m) for m in (np.pad(exact.left, padding), exact.right)]
        # The added facilities are twins even for a pool, whose solutions do not show them.
        lines = np.arange(size)
        twins = [own.twin for own in self._symmetries] or [lines.clip(max=len(exact.left)), lines]
        self._factors = Factors.of(flows, distances, np.stack(twins))
        self.root = Node(np.full(size, UNPLACED))

    def state(self) -> None:
        return None

    @classmethod
    def restored(cls, record: QuadraticRecord, state: None) -> Self:
        return cls(record)

    def __call__(self, node: Node) -> Verdict:
        record, factors = self._record, self._factors
        orbits, bound = self._orbits(node.domain), -math.inf
        if (orbits == factors.twin).all():
            outcome = searched(record, partial(self._search, factors, node.domain))
            if outcome.threshold >= record.cutoff:
                return self._verdict(outcome, bound)
            bound = min([outcome.threshold, *(own.bound for own in outcome.open_nodes)])
        one_node = Limits(record.cutoff + 2 * record.noise, -math.inf, 0)
        outcome = self._search(factors._replace(twin=orbits), node.domain, one_node)
        if outcome.solution is not None:
            record.offer(outcome.solution)
        return self._verdict(outcome, bound)

    def _orbits(self, location: Indices) -> Indices:
        if not self._symmetries:
            return self._factors.twin
        taken = location != UNPLACED, np.isin(np.arange(len(location)), location)
        return np.stack([own.orbits(t) for own, t in zip(self._symmetries, taken, strict=True)])

    def _search(self, factors: Factors, location: Indices, limits: Limits) -> Outcome:
        outcome, noise = search_products(factors, location, limits), self._record.noise
        self.work += outcome.work
        return outcome._replace(
            solution=None if outcome.solution is None else outcome.solution[: self._cells],
            open_nodes=[own._replace(bound=own.bound - noise) for own in outcome.open_nodes],
        )

    @property
    def _cells(self) -> int:
        return self._record.structure.size

    @staticmethod
    def _verdict(outcome: Outcome, bound: float) -> Verdict:
        lowest = min((own.bound for own in outcome.open_nodes), default=math.inf)
        return Verdict(max(bound, lowest), outcome.open_nodes, outcome.nodes - 1)
