"""Linear programs over the unit cube on HiGHS, with bounds that hold whatever its tolerances."""

import math
from collections.abc import Iterator

import highspy
import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Mask
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Separator
from qubo_mip.mip.highs import add_rows, configured
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE, Rows
from qubo_mip.mip.worker import run_in_worker

_ROUNDS_BEFORE_DROPPING = 4


class LinearRelaxation:
    """Its rows have only upper limits. A run that must stop raises HaltedError."""

    def __init__(self, width: int, run: Run) -> None:
        self.run, self._highs = run, configured(run.options)
        self.point, self.rows, self.prices = np.zeros(width), Rows.stack([], width), np.empty(0)
        self._lower, self._upper = np.zeros(width), np.ones(width)
        self._highs.addVars(width, self._lower, self._upper)
        self._highs.HandleUserInterrupt = True

    def add(self, rows: Rows) -> None:
        add_rows(self._highs, rows)
        self.rows = Rows.stack([self.rows, rows], len(self.point))

    def slack(self) -> Mask:
        return self.rows.violation(self.point) < -FEASIBILITY_TOLERANCE

    def drop(self, which: Mask) -> None:
        self._highs.deleteRows(int(which.sum()), np.flatnonzero(which))
        self.rows = self.rows[~which]

    def fix(self, partial: Bits) -> None:
        """The first columns; those that are FREE are set free again."""
        count = len(partial)
        self._lower[:count], self._upper[:count] = partial == 1, partial != 0
        self._highs.changeColsBounds(count, np.arange(count), self._lower, self._upper)
        self._highs.setOptionValue("presolve", "off")  # it would withhold a ray

    def minimise(self, cost: Floats) -> float:
        """Set `point` and `prices`, and return a lower bound."""
        highs, run = self._highs, self.run
        highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
        if run.stop or not run_in_worker(highs.run, highs.cancelSolve, run) or run.stop:
            raise HaltedError
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return -math.inf
        solution = highs.getSolution()
        self.point = np.array(solution.col_value)
        self.prices = np.maximum(-np.array(solution.row_dual), 0)
        return self._dual_bound(cost)

    def is_refuted(self) -> bool:
        """Whether the last LP surely had no solution. Then `prices` show why."""
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible:
            return False
        self.prices = np.maximum(-np.array(self._highs.getDualRay()[2]), 0)
        return self._dual_bound(np.zeros(len(self.point))) > 0

    def _dual_bound(self, cost: Floats) -> float:
        return self.rows.dual_bound(cost, self.prices, self._lower, self._upper)


def simplex_bounds(cost: Floats, separate: Separator, run: Run) -> Iterator[float]:
    """Ever better bounds, until no cut is violated."""
    lp, idle = LinearRelaxation(len(cost), run), np.empty(0, np.int64)
    best = -math.inf
    while (bound := lp.minimise(cost)) > -math.inf:
        yield bound
        found = separate(lp.point)
        if not found:
            return
        idle = np.where(lp.slack(), idle + 1, 0)
        # Dropping only after progress rules out cycling.
        stale = (idle >= _ROUNDS_BEFORE_DROPPING) & (bound > best + 1e-9 * abs(bound))
        lp.drop(stale)
        lp.add(found)
        idle = np.append(idle[~stale], np.zeros(len(found), np.int64))
        best = max(best, bound)
