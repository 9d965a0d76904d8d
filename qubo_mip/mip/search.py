"""The record of one branch-and-bound search, which also decides how far a solver is believed."""

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks, Node
from qubo_mip.mip.program import Program, Rows

# The solvers' tolerances are absolute, so the largest cost is brought to about 2^17.
_LARGEST_COST_EXPONENT = 17
_SOLVER_NOISE = 1e-5
_SUMMATION_NOISE = 1e-13
_SQUARE_NOISE = 1e-7
_TAME_ROW_RANGE = 1e6
_HOPELESS_ROW_RANGE = 1e9


class Search:
    """Holds the best checked solution and the best safe bound, in the program's own units.

    Objective values that matter differ by multiples of `step` (0 if unknown). `watch` is called
    after each improvement, from one of the solver's threads.
    """

    def __init__(
        self,
        program: Program,
        run: Run,
        callbacks: Callbacks | None = None,
        step: float = 0.0,
        watch: Callable[["Search"], None] | None = None,
    ) -> None:
        self.program, self.run = program, run
        self.callbacks = callbacks or Callbacks()
        self._watch = watch
        self.point: Floats | None = None
        self.value = math.inf
        self.bound = -math.inf
        """Infinite once the program is proved infeasible."""
        self.nodes = 0
        self.stop = Stop.COMPLETED
        self.unbounded_relaxation = False
        self.root_cuts = Rows.stack([], program.width)
        """The cuts that bind when a cutting loop at the root has ended."""
        self.exhausted = False
        """Whether it is settled that nothing lies below the cutoff."""
        self._closed = False
        self._lock = threading.RLock()

        magnitudes = program.magnitudes()
        largest = float(magnitudes.max()) if magnitudes.size else 1.0
        self.scale = math.ldexp(1.0, min(_LARGEST_COST_EXPONENT - math.frexp(largest)[1], 1000))
        """A power of two; the solver sees scale * (objective - constant)."""
        self.resolution = _row_noise(program) + _SUMMATION_NOISE * abs(program.constant)
        """How far a solver's bound may be off; it is taken from every bound."""
        if magnitudes.size:
            self.resolution += _SOLVER_NOISE / self.scale + _SUMMATION_NOISE * magnitudes.sum()
        self.least_gain = max(0.0, 0.99 * step - 2 * self.resolution)
        """A solution must beat the incumbent by this much to be of interest."""

    @property
    def cutoff(self) -> float:
        return self.value - self.least_gain

    def to_solver(self, value: float) -> float:
        return (value - self.program.constant) * self.scale

    def from_solver(self, value: float) -> float:
        return value / self.scale + self.program.constant

    def offer(self, point: Floats) -> float:
        """Keep the point if it is a better solution, and return the cutoff."""
        point = self.program.rounded(point)
        value = self.program.objective(point)
        with self._lock:
            is_better = not self._closed and value < self.value
            if is_better and self.program.admits(point) and not self.callbacks.missing_rows(point):
                self.point, self.value = point, value
                self._tell()
            return self.cutoff

    def round_off(self, relaxed: Floats) -> None:
        rounding = self.callbacks.rounding
        point = None if rounding is None else rounding(relaxed)
        if point is not None:
            self.offer(point)

    def raise_bound(self, bound: float) -> None:
        """Take a bound on the solutions below the cutoff; infinity if there are none."""
        with self._lock:
            self.exhausted |= bound >= self.cutoff and not self._closed
            bound = min(bound, self.cutoff)
            safe = bound if math.isinf(bound) else bound - self.resolution
            if not self._closed and safe > self.bound:
                self.bound = safe
                self._tell()

    def node(self, lower: Floats, upper: Floats, inherited: Any, is_root: bool) -> Node:
        announce = self.raise_bound if is_root else lambda _: None
        return Node(lower, upper, self.cutoff, inherited, self.offer, announce)

    def close(self) -> None:
        """Ignore whatever a solver that was too slow to stop may still find."""
        self._closed = True

    def _tell(self) -> None:
        if self._watch is not None:
            self._watch(self)


def _row_noise(program: Program) -> float:
    """The doubt from the rows that define a costly continuous column."""
    squared = ~program.integer[program.quadratic.row]
    weight = float(np.abs(program.quadratic.data[squared]).sum())
    return _SQUARE_NOISE * weight + _linear_noise(program)


def _linear_noise(program: Program) -> float:
    """It arises where such a row has very unequal coefficients."""
    matrix = abs(program.rows.matrix)
    weight = np.where(program.integer, 0.0, np.abs(program.cost))
    matrix = matrix[matrix @ weight > 0]
    if matrix.nnz == 0:
        return 0.0
    largest = np.maximum.reduceat(matrix.data, matrix.indptr[:-1])
    smallest = np.minimum.reduceat(matrix.data, matrix.indptr[:-1])
    if (largest > _HOPELESS_ROW_RANGE * smallest).any():
        return math.inf
    price = np.maximum.reduceat(weight[matrix.indices] / matrix.data, matrix.indptr[:-1])
    wild = largest > _TAME_ROW_RANGE * smallest
    return float((largest * price)[wild].sum() / _TAME_ROW_RANGE)
