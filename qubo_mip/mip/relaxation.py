"""Linear programs over the unit cube on HiGHS, with bounds that hold whatever its tolerances."""

import math
from collections.abc import Iterator

import highspy
import numpy as np

from qubo_mip.core.arrays import Floats, Mask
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
        self._run, self._highs = run, configured(run.options)
        self.point, self._rows = np.zeros(width), Rows.stack([], width)
        self._highs.addVars(width, np.zeros(width), np.ones(width))
        self._highs.HandleUserInterrupt = True

    def add(self, rows: Rows) -> None:
        add_rows(self._highs, rows)
        self._rows = Rows.stack([self._rows, rows], len(self.point))

    def slack(self) -> Mask:
        return self._rows.violation(self.point) < -FEASIBILITY_TOLERANCE

    def drop(self, which: Mask) -> None:
        self._highs.deleteRows(int(which.sum()), np.flatnonzero(which))
        self._rows = self._rows[~which]

    def minimise(self, cost: Floats) -> float:
        """Set `point`, and return a lower bound."""
        highs, run = self._highs, self._run
        highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
        if run.stop or not run_in_worker(highs.run, highs.cancelSolve, run) or run.stop:
            raise HaltedError
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return -math.inf
        solution = highs.getSolution()
        self.point = np.array(solution.col_value)
        return self._rows.dual_bound(cost, np.maximum(-np.array(solution.row_dual), 0))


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
