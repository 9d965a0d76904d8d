"""The Lagrangian relaxation of the free elements: its rows, and the long ascent at the root."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qubo_mip.conflicts.bounds.ascent import Schedule, ascend
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.conflicts.rows import clique_rows, pair_rows
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.stable.odd_cycles import violated_odd_cycles
from qubo_mip.structures.operations import relax

PROOF = "the Lagrangian bound"

_ENTRIES_BETWEEN_CLOCK_READINGS = 20_000_000
_STEPS_PER_ROUND = 200
_SETTLED_STRIDE = 1e-4
_CUT_ROUNDS = 5
_REACH = 0.015


@dataclass
class Dual:
    """A subproblem of the free elements, with the state of its ascent."""

    partial: Bits
    price: Floats
    average: Floats
    bound: float = -np.inf
    stride: float = 0.1


class Lagrangian:
    def __init__(self, record: ConflictRecord, rows: Rows) -> None:
        """`rows` must forbid every conflict among the free elements."""
        self.record, self.core = record, record.core()
        self.offers = True
        """Without offers the cutoff stays idle, and the bound is that of the relaxation alone."""
        size = len(self.core.cost)
        self.set_rows(Rows.stack([rows, *self._side_rows()], size))
        self.root = Dual(np.full(size, FREE, np.int8), np.zeros(len(self.rows)), np.empty(size))
        relax(self.core.shape, self.core.cost, self.root.average)
        spread = np.ptp(self.core.cost) or np.abs(self.core.cost).max() or 1.0
        self.reach = float(_REACH * spread * max(self.root.average.sum(), 1))

    @classmethod
    def of_pairs(cls, record: ConflictRecord) -> "Lagrangian":
        return cls(record, pair_rows(record))

    @classmethod
    def of_cliques(cls, record: ConflictRecord) -> "Lagrangian":
        return cls(record, clique_rows(record))

    def _side_rows(self) -> list[Rows]:
        rows = self.record.structure.side_rows()
        if rows is None:
            return []
        limit = rows.upper - rows.matrix @ (self.core.fixed == 1)
        # Sums of large whole numbers may round; a little slack keeps the rows valid.
        limit += 1e-13 * abs(rows.matrix).sum(axis=1)
        return [Rows(rows.matrix[:, self.core.fixed == FREE], rows.lower, limit)]

    def set_rows(self, rows: Rows) -> None:
        self.rows, self._priced = rows, rows.arrays()
        entries = rows.matrix.nnz + 20 * len(self.core.cost) + 1
        self._most_steps = max(2, _ENTRIES_BETWEEN_CLOCK_READINGS // entries)

    def improve(self, dual: Dual, steps: int, weight: float, patience: int) -> None:
        """Take some steps. Solutions go to the record, and what they rule out is fixed."""
        record, solution = self.record, np.empty(len(dual.partial), np.int8)
        schedule = Schedule(min(steps, self._most_steps), dual.stride, self.reach, weight, patience)
        bound, found, dual.stride = ascend(
            self.core, self._priced, dual.partial, dual.price, dual.average,
            record.cutoff + record.noise, schedule, solution,
        )  # fmt: skip
        if self.offers and found < record.cutoff + 2 * record.noise:
            record.offer(self.core.lift(solution))
        elif not (dual.partial == FREE).any():
            bound = min(bound, found)
        dual.bound = max(dual.bound, bound - record.noise)

    def ascend_root(self, rounds: int) -> None:
        for _ in self.rounds(rounds):
            pass

    def rounds(self, most: int) -> Iterator[None]:
        """Ascend at the root, yielding after each round, until the steps have died down."""
        root, record = self.root, self.record
        for _ in range(most):
            if record.done or record.run.stop or root.stride < _SETTLED_STRIDE:
                return
            self.improve(root, _STEPS_PER_ROUND, weight=0.03, patience=20)
            record.raise_bound(root.bound, PROOF)
            yield

    def tighten(self) -> None:
        """Ascend at the root, pricing the odd cycles that the average violates."""
        root, covering = self.root, len(self.rows)
        for round_number in range(_CUT_ROUNDS + 1):
            before = root.bound
            root.stride = max(root.stride, 0.02)
            self.ascend_root(2)
            kept = (root.price > 0) | (np.arange(len(self.rows)) < covering)
            gain, gap = root.bound - before, self.record.cutoff - root.bound
            last = round_number == _CUT_ROUNDS or gain <= 0.005 * min(gap, self.reach)
            cuts = [] if last else [violated_odd_cycles(self.core.graph, root.average)]
            self.set_rows(Rows.stack([self.rows[kept], *cuts], len(root.partial)))
            root.price = np.append(root.price[kept], np.zeros(len(self.rows) - kept.sum()))
            if last:
                return

    def bound_child(self, dual: Dual) -> None:
        """The few steps that pay in a tree, from the parent's prices."""
        dual.stride = 0.1
        self.improve(dual, steps=50, weight=0.04, patience=2)

    def priced_costs(self) -> Floats:
        return self.core.cost + self.root.price @ self.rows.matrix

    def fix_in_record(self) -> None:
        """Pass on what the root has fixed."""
        record = self.record
        if not record.done and (self.root.partial != FREE).any():
            record.partial = self.core.lift(self.root.partial)
            record.settle(PROOF)
