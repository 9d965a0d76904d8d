"""Pricing the side rows into the linear costs of a quadratic sum problem."""

import numpy as np

from qubo_mip.core.arrays import FREE, Floats
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.quadratic.relaxation import Subproblem
from qubo_mip.structures.operations import relax
from qubo_mip.structures.record import NOISE

_STEPS = 60


class SidePrices:
    """With prices p >= 0 on A x <= b, no solution costs more after p'(A x - b) is added."""

    def __init__(self, record: QuadraticRecord, root: Subproblem) -> None:
        rows = record.structure.side_rows()
        assert rows is not None
        self._record, self._root = record, root
        self._matrix = rows.matrix[:, root.fixed == FREE]
        self._limits = rows.upper - rows.matrix @ (root.fixed == 1)
        self._sizes = abs(rows.matrix).sum(axis=1) + np.abs(rows.upper)
        self._prices = np.zeros(len(rows))

    def adjust(self, share: Floats) -> None:
        """Move to the prices that give the best bound under these shares, and charge the root."""
        root, change = self._root, self._best_change(share)
        root.matrix[np.diag_indices(len(share))] += change @ self._matrix
        root.constant -= float(change @ self._limits + NOISE * np.abs(change) @ self._sizes)
        self._prices += change

    def _best_change(self, share: Floats) -> Floats:
        """By subgradient steps."""
        x, change = np.empty(len(share)), np.zeros(len(self._prices))
        best, highest, stride = change, -np.inf, 1.0
        for _ in range(_STEPS):
            bound = (
                relax(self._root.shape, share + change @ self._matrix, x) - change @ self._limits
            )
            if bound > highest:
                best, highest = change, bound
            else:
                stride *= 0.8
            excess = self._matrix @ x - self._limits
            excess[(excess < 0) & (self._prices + change <= 0)] = 0
            gap = min(self._record.cutoff - self._root.constant - bound, 0.05 * abs(bound) + 1)
            if not excess.any() or not 0 < gap < np.inf:
                break
            change = np.maximum(change + stride * gap * excess / (excess @ excess), -self._prices)
        return best
