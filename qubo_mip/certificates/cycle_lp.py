"""The LP of the rows and of odd cycles, with its prices as a reason in whole numbers."""

import math

import numpy as np

from qubo_mip.certificates.program import WholeProgram
from qubo_mip.certificates.reasons import Reason, least_exponent, whole_multiples
from qubo_mip.certificates.record import CertifyingRecord
from qubo_mip.constrained.rows import activity_range
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.mip.relaxation import LinearRelaxation
from qubo_mip.qubo.cuts.odd_cycles import CutGraph
from qubo_mip.qubo.heuristics.tree_rounding import TreeRounding

_ROUNDS_BEFORE_DROPPING = 3
_ROOT_WINDOW, _ROUNDS_WORTH_A_ROOT, _ROUNDS_WORTH_A_NODE = 10, 1000, 10
_NOISE = 1e-13


class CycleLp:
    """Its columns are x, and z = x_i xor x_j for each product. Its cuts hold at every node."""

    def __init__(self, program: WholeProgram, record: CertifyingRecord) -> None:
        f = self._f = program.objective.normalised
        self._record, self._width = record, f.size + len(f.first)
        self._cost = np.append(
            to_floats(f.fields(), f.unit / 2), to_floats(f.quadratic, -f.unit / 2)
        )
        rows = program.float_rows()
        self._graph = CutGraph(f, np.isin(np.arange(f.size), rows.matrix.indices))
        self._graph_in_tree = CutGraph(f, True)
        self._ends = np.array([np.append(np.zeros(f.size, np.int64), 1 + f.first),
                               1 + np.append(np.arange(f.size), f.second)])  # fmt: skip

        sizes = np.frexp(rows.extremes()[1])[1]
        bits = sizes + np.array([row.excess_bits for row in program.rows], np.int64)
        numbers = 1 + f.size + np.arange(len(rows))
        least, most = activity_range(rows)
        binds = np.append(rows.upper < most, rows.lower > least)
        self._sides, self._bits = np.append(-numbers, numbers)[binds], np.tile(bits, 2)[binds]
        """Of the first rows of the LP: each is a side of the certificate's, divided by 2^bits."""
        self._lp = LinearRelaxation(self._width, record.run)
        self._lp.add(Rows.stack([rows.scaled(np.exp2(-sizes)).one_sided()[binds]], self._width))
        self._idle, self._is_stopped = np.empty(0, np.int64), False

    def reason(self, partial: Bits, run: Run, is_root: bool) -> Reason | None:
        """After as many rounds of cuts as pay. None if not even one LP was solved."""
        lp, record = self._lp, self._record
        if self._is_stopped:
            return None
        lp.run = run
        lp.fix(partial)
        graph = self._graph if is_root else self._graph_in_tree
        bounds: list[float] = []
        best: tuple[Rows, Floats] | None = None
        while (bound := self._bound()) > -math.inf:
            if bound >= max(bounds, default=-math.inf):
                best = lp.rows, lp.prices
            bounds.append(bound)
            if is_root:
                record.raise_bound(bound, "the LP")
            if bound < record.cutoff:
                self._round(graph, partial, is_root or len(bounds) == 1)
            if bound >= record.cutoff or not _pays(bounds, record.cutoff, is_root):
                break
            if not self._cut(graph):
                break
        return None if best is None else self._in_whole_numbers(*best, max(bounds))

    def branching(self, partial: Bits) -> tuple[int, int]:
        """The variable with the most weight on fractional columns, and its nearer value."""
        f, point = self._f, self._lp.point
        doubt = np.minimum(point, 1 - point).clip(0) + 1e-6
        weight = doubt * (np.abs(self._cost) + 1e-3 * np.abs(self._cost).mean() + 1e-9)
        ends = np.concatenate([np.arange(f.size), f.first, f.second])
        score = np.bincount(ends, np.append(weight, weight[f.size :]))
        variable = int(np.where(partial == FREE, score, -1).argmax())
        return variable, int(point[variable] > 0.5)

    def _bound(self) -> float:
        try:
            bound = self._lp.minimise(self._cost)
        except HaltedError:
            self._is_stopped = True  # HiGHS may still be at work
            return -math.inf
        return math.inf if self._lp.is_refuted() else bound

    def _cut(self, graph: CutGraph) -> bool:
        lp, given = self._lp, len(self._sides)
        found = graph.separate(lp.point) if len(self._f.first) else None
        if not found:
            return False
        self._idle = np.where(lp.slack()[given:], self._idle + 1, 0)
        stale = self._idle >= _ROUNDS_BEFORE_DROPPING
        lp.drop(np.append(np.zeros(given, np.bool_), stale))
        lp.add(found)
        self._idle = np.append(self._idle[~stale], np.zeros(len(found), np.int64))
        return True

    def _round(self, graph: CutGraph, partial: Bits, is_thorough: bool) -> None:
        record, point, size = self._record, self._lp.point, self._f.size
        record.offer(np.where(partial == FREE, point[:size] > 0.5, partial))
        if is_thorough and record.run.options.heuristics and not len(self._sides):
            record.offer(TreeRounding(self._f, graph, record.run)(point)[:size].astype(np.int8))

    def _in_whole_numbers(self, rows: Rows, prices: Floats, bound: float) -> Reason:
        """The safety margin of the LP's bound covers the rounding of its prices."""
        given, entries = len(self._sides), rows.matrix.nnz + len(rows) + 1
        size = float(np.abs(self._cost).sum()) if bound < math.inf else float(prices.max())
        exponent = math.ceil(math.log2(16 * entries / (_NOISE * (size or 1))))
        exponent = max(exponent + int(self._bits.max(initial=0)), least_exponent(self._f.unit))
        multipliers = whole_multiples(prices[:given], exponent - 2 - self._bits)
        products = [
            [multiplier, side, 0]
            for multiplier, side in zip(multipliers, self._sides.tolist(), strict=True)
            if multiplier
        ]
        priced = given + np.flatnonzero(prices[given:])
        matrix = rows.matrix[priced]
        one, other = self._ends[:, matrix.indices]
        # A z is 1 where its spins differ, but an x where its spin is s_0.
        edges = np.column_stack([one, np.where((matrix.data > 0) != (one == 0), -other, other)])
        cycles = [
            [multiplier, *own.tolist()]
            for multiplier, own in zip(
                whole_multiples(prices[priced], exponent - 1),
                np.split(edges, matrix.indptr[1:-1]),
                strict=False,
            )
        ]
        return Reason(bound, exponent, cycles=cycles, products=products)


def _pays(bounds: list[float], cutoff: float, is_root: bool) -> bool:
    """Whether the gap would close soon enough, at the rate of the last rounds."""
    window, worth = (_ROOT_WINDOW, _ROUNDS_WORTH_A_ROOT) if is_root else (3, _ROUNDS_WORTH_A_NODE)
    if len(bounds) <= 2 * window:
        return True
    return cutoff - bounds[-1] < worth * (bounds[-1] - bounds[-1 - window]) / window
