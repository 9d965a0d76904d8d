"""One search by a solver, in floating point, and how far it is believed."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from qubo_mip.core.arrays import Floats
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.guard import SPAN, guard
from qubo_mip.mip.margin import SUMMATION_NOISE, objective_noise, objective_scale, row_noise
from qubo_mip.mip.program import Program, Rows

# The solvers' tolerances are absolute, so the largest cost is brought to about 2^17; or to 2^20,
# if no step between the objective's values absorbs the error.
_COST_EXPONENTS = (17, 20)
STRICT_TOLERANCE, _STRICT_SPAN = 1e-8, 2.0**24


class SolverSearch:
    """Holds the solver's best solution and safe bound, in the program's own units.

    It proves nothing by itself: `watch`, which is called from one of the solver's threads after
    each improvement, passes them on to a record.
    """

    def __init__(
        self,
        program: Program,
        run: Run,
        callbacks: Callbacks | None = None,
        step: float = 0.0,
        watch: Callable[["SolverSearch"], None] | None = None,
        *,
        error: float = 0.0,
        is_strict: bool = False,
    ) -> None:
        """Objective values that matter differ by multiples of `step`, and the program's may be off
        by `error`. A strict search has tighter tolerances, for a second try.
        """
        guarded = guard(program, _STRICT_SPAN if is_strict else SPAN)
        callbacks = callbacks or Callbacks()
        self.program, self.run, self.is_strict = guarded.program, run, is_strict
        self.callbacks = replace(callbacks, lazy=(*callbacks.lazy, *guarded.lazy))
        self.is_believed = True
        self._watch = watch
        self.point: Floats | None = None
        self.value = math.inf
        self.near_miss: Floats | None = None
        """The solver's last solution that failed the rows once its integers were rounded."""
        self.bound = -math.inf
        """Infinite once the program is found infeasible."""
        self.nodes = 0
        self.most_nodes: int | None = None
        """SCIP gives up after so many."""
        self.stop = Stop.COMPLETED
        self.root_value = -math.inf
        """Of the LP with the root's cuts: not rounded up as `bound` is, and not to be relied on."""
        self.root_cuts = Rows.stack([], program.width)
        """The cuts that bind at the root of a cutting loop."""
        self.exhausted = False
        """Whether it is settled that nothing lies below the cutoff."""
        self._closed = False
        self._lock = threading.RLock()

        error += row_noise(program, guarded.reach, bool(callbacks.lazy))
        for exponent in _COST_EXPONENTS:
            self.scale = objective_scale(program, guarded.reach, exponent)
            """A power of two; the solver sees scale * (objective - constant)."""
            self.resolution = error + objective_noise(self.program, guarded.reach, self.scale)
            """How far a solver's bound may be off; it is taken from every bound."""
            if 8 * self.resolution <= step:
                break
        self.least_gain = max(0.0, 0.99 * step - 2 * self.resolution)
        """A solution must beat the incumbent by this much to be of interest."""
        if not guarded.is_safe or math.isinf(self.resolution):
            self.resolution = 0.0
            self.disbelieve("the numbers of the model are outside the solver's safe range")

    @property
    def cutoff(self) -> float:
        return self.value - self.least_gain

    def to_solver(self, value: float) -> float:
        return (value - self.program.constant) * self.scale

    def from_solver(self, value: float) -> float:
        return value / self.scale + self.program.constant

    def offer(self, point: Floats) -> None:
        """Keep the point if it is a better solution."""
        point = self.program.rounded(point)
        value = self.program.objective(point)
        with self._lock:
            if self._closed or value >= self.value or self.callbacks.missing_rows(point):
                return
            if self.program.nearly_admits(point):
                self.point, self.value = point, value
                self._tell()
            else:
                self.near_miss = point

    def round_off(self, relaxed: Floats) -> None:
        rounding = self.callbacks.rounding if self.run.options.heuristics else None
        point = None if rounding is None else rounding(relaxed)
        if point is not None:
            self.offer(point)

    def raise_bound(self, bound: float) -> None:
        """Take a bound on the solutions below the cutoff; infinity if there are none."""
        with self._lock:
            self.exhausted |= bound >= self.cutoff and not self._closed
            bound = min(bound, self.cutoff)
            if math.isfinite(bound):
                bound -= self.resolution + SUMMATION_NOISE * abs(bound)
            if self.is_believed and not self._closed and bound > self.bound:
                self.bound = bound
                self._tell()

    def disbelieve(self, reason: str) -> None:
        """From now on the solver only supplies solutions."""
        self.is_believed, self.bound = False, -math.inf
        self.run.notes.append(f"{reason}, so its bound is not used")

    def close(self) -> None:
        """Ignore whatever a solver that was too slow to stop may still find."""
        self._closed = True

    def _tell(self) -> None:
        if self._watch is not None:
            self._watch(self)
