"""The incumbent and the dual bound of one solve."""

import math
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Generic, TypeVar, cast

from qubo_mip.core.arrays import Bits
from qubo_mip.core.exact import Number, float_above, to_number, to_number_below
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.search.ceiling import Ceiling, Collector
from qubo_mip.search.saved import SavedTree

_AMBITION = 1000
_MOST_EARLIER = 50
Point = TypeVar("Point")
Cost = int | Fraction | float
"""An exact number that orders the solutions as the objective does, the best lowest."""


class Record(ABC, Generic[Point]):
    """A point enters only after an exact check, and a bound only with the name of its source.

    The optimum costs between `dual_bound` and `primal_bound`. Both are infinite if it is proved
    that there is no solution. Any thread may offer points and bounds.
    """

    def __init__(
        self, run: Run, sign: int, tolerance: Tolerance | None, reports: bool = True
    ) -> None:
        """With no tolerance, a proof leaves no gap at all."""
        self.run, self.sign, self.tolerance, self._reports = run, sign, tolerance, reports
        self.incumbent: Point | None = None
        self.primal_bound: Cost = math.inf
        self.dual_bound: Cost = -math.inf
        self._claims: dict[str, Cost] = {}
        self._discredited: set[str] = set()
        self.lock = threading.RLock()

        self.nodes = 0
        self.stop = Stop.COMPLETED
        """Why the last method ended."""
        self.searched = False
        """Whether an exact method has ended by itself, so that only rounding can leave a gap."""
        self.method: str | None = None
        self.formulation: str | None = None
        self.solver: str | None = None
        self.violations: int | None = None
        self.pool: list[tuple[Fraction, Any]] | None = None
        """(value, solution), the best first, if several were asked for."""
        self.pool_complete = False
        self.earlier: deque[Point] = deque(maxlen=_MOST_EARLIER if run.options.solutions else 0)
        """Former incumbents, for the pool."""
        self.collector: Collector | None = None
        self.trees: dict[str, Callable[[], SavedTree]] | None = None
        """Its unfinished trees by name, if a checkpoint follows this record."""
        self.catch_up: Callable[[], None] = lambda: None
        """That checkpoint calls it first, for a record that others fill in only at their end."""
        self.collected: dict[bytes, Point] = {}
        """For that checkpoint: what the collector has been given."""

    @abstractmethod
    def cost(self, point: Point) -> Cost: ...

    def admits(self, point: Point) -> bool:
        return True

    def value(self, cost: Cost) -> Fraction:
        """The objective, times the sign, at a finite cost. A bound on costs gives one on values."""
        return Fraction(cost)

    def cost_at(self, value: Fraction) -> Cost:
        """The other way: a bound on values gives one on costs."""
        return value

    def solution(self, point: Point) -> Any:
        """In the user's terms."""
        return point

    @property
    def lower(self) -> Fraction | float:
        """The dual bound as a value."""
        return self._value_or_infinity(self.dual_bound)

    @property
    def upper(self) -> Fraction | float:
        return self._value_or_infinity(self.primal_bound)

    @property
    def objective(self) -> Number | None:
        """In the user's sense, as is `bound`."""
        return None if self.incumbent is None else to_number(self.sign * Fraction(self.upper))

    @property
    def bound(self) -> Number | None:
        lower = self.lower
        return self.sign * to_number_below(lower) if isinstance(lower, Fraction) else None

    @property
    def proof(self) -> str:
        """The source of the dual bound."""
        return max(self._claims, key=self._claims.__getitem__, default="")

    @property
    def closed(self) -> bool:
        """Whether the two bounds meet, within the tolerance."""
        return self.dual_bound >= self.primal_bound or self._is_near(self.dual_bound)

    @property
    def done(self) -> bool:
        """Whether a search may stop. It goes well beyond the tolerance, as far as it easily can."""
        return self.dual_bound >= self.primal_bound or self._is_near(self.dual_bound, _AMBITION)

    @property
    def is_refuted(self) -> bool:
        return self.dual_bound == math.inf

    @property
    def has_margin(self) -> bool:
        """Whether a search has ended, and yet left a gap."""
        return self.searched and not self.closed and not self.run.stop

    def offer(self, point: Point) -> None:
        """Keep the point if it is a better solution."""
        cost = self.cost(point)
        with self.lock:
            if cost < self.primal_bound and self.admits(point):
                self._keep(point, cost)

    def _keep(self, point: Point, cost: Cost) -> None:
        if self.incumbent is not None:
            self.earlier.append(self.incumbent)
        self.incumbent, self.primal_bound = point, cost
        self._reconcile()

    def start_at(self, bound: Cost) -> None:
        """The bound that the data show at a glance, which is no progress to report."""
        self._claims["the data"] = self.dual_bound = bound

    def claim(self, bound: Cost, source: str) -> None:
        """No solution costs less, says the source, which has taken off its own error."""
        with self.lock:
            if bound > self._claims.get(source, -math.inf) and source not in self._discredited:
                self._claims[source] = bound
                if bound > self.dual_bound:
                    self._reconcile()

    def claim_value(self, value: Fraction | float, source: str) -> None:
        """Like `claim`, for a bound on the values. It may be infinite."""
        is_finite = value not in (-math.inf, math.inf)
        self.claim(self.cost_at(Fraction(value)) if is_finite else value, source)

    def adopt(self, point: Point | None, value: Fraction | float, source: str) -> None:
        """Take the incumbent and the bound of another record of the problem, in one step."""
        with self.lock:
            before, reports, self._reports = (self.lower, self.upper), self._reports, False
            try:
                if point is not None:
                    self.offer(point)
                self.claim_value(value, source)
            finally:
                self._reports = reports
            if (self.lower, self.upper) != before:
                self._changed()

    def take_effort_of(self, other: "Record[Any]") -> None:
        """Say what was done for this problem in the other record."""
        self.nodes += other.nodes
        self.stop, self.searched, self.violations = other.stop, other.searched, other.violations
        self.method, self.formulation, self.solver = other.method, other.formulation, other.solver

    def claim_no_better(self, source: str) -> None:
        """The source has offered every solution that beats the incumbent."""
        self.claim(self.primal_bound, source)

    def discredit(self, source: str, reason: str) -> None:
        with self.lock:
            self._drop(source, reason)
            self._reconcile()

    def _drop(self, source: str, reason: str) -> None:
        del self._claims[source]
        self._discredited.add(source)
        self.run.notes.append(f"{reason}, so its bound was dropped")

    def _reconcile(self) -> None:
        """A bound beyond the incumbent is a contradiction, and its source is heard no more."""
        for source, bound in list(self._claims.items()):
            if (
                self.incumbent is not None
                and bound > self.primal_bound
                and not self._is_near(bound)
            ):
                self._drop(source, f"a solution contradicts {source}")
        self.dual_bound = min(max(self._claims.values(), default=-math.inf), self.primal_bound)
        self._changed()

    def _changed(self) -> None:
        if self._reports and self.dual_bound < math.inf:
            self.run.report(self.objective, self.bound)

    def _is_near(self, bound: Cost, factor: int = 1) -> bool:
        if self.incumbent is None or bound in (-math.inf, math.inf):
            return False
        value = self.value(self.primal_bound)
        return self._tolerates(factor * abs(value - self.value(bound)), value)

    def _tolerates(self, gap: Fraction, value: Fraction) -> bool:
        return self.tolerance is not None and self.tolerance.allows(gap, value)

    def _value_or_infinity(self, cost: Cost) -> Fraction | float:
        return float(cost) if cost in (-math.inf, math.inf) else self.value(cost)


class ScaledRecord(Record[Point]):
    """For searches in floating point, which see each cost times `scale`."""

    scale = Fraction(1)
    step: int | Fraction = 1
    """The costs differ by multiples of this; 0 if nothing is known."""
    cutoff = math.inf
    """Every solution that beats the incumbent has a scaled cost below this."""

    def replica(self) -> Callable[[Run], "ScaledRecord[Point]"]:
        """What makes an empty record with the same costs on a worker."""
        raise NotImplementedError

    def seek_below(self, ceiling: Ceiling) -> None:
        """The ceiling stands in for an incumbent, so `closed` says that nothing is below it."""
        if ceiling.value == math.inf:
            return
        cost, stride = self.cost_at(Fraction(ceiling.value)), 1
        while ceiling.admits(self.value(cost)):
            cost, stride = cost + stride, 2 * stride
        self.lower_primal_bound(cost)

    def lower_primal_bound(self, cost: Cost) -> None:
        """Only what costs less is wanted, though no such incumbent is at hand."""
        with self.lock:
            if cost < self.primal_bound:
                self.primal_bound = cost
                self._reconcile()

    def list_for(self, collector: Collector) -> None:
        """From now on solutions go to the collector, and `closed` says that it has had them all.

        The search must then offer every solution below the cutoff, and not just the best.
        """
        self.collector = collector
        self.seek_below(collector.ceiling())

    def _keep(self, point: Point, cost: Cost) -> None:
        if self.collector is None:
            super()._keep(point, cost)
        else:
            if self.trees is not None:
                self.collected[cast(Bits, point).tobytes()] = point
            self.collector.offer(cast(Bits, point))
            self.seek_below(self.collector.ceiling())

    def raise_bound(self, bound: float, source: str) -> None:
        """Take a safe, scaled bound on the solutions below the cutoff; infinity if none is."""
        with self.lock:
            if bound >= self.cutoff:
                self.claim_no_better(source)
            elif bound > -math.inf:
                cost = self._rounded_up(Fraction(bound) / self.scale)
                self.claim(min(cost, self.primal_bound), source)

    def _rounded_up(self, cost: Fraction) -> Cost:
        return math.ceil(cost)

    def _cutoff_for(self, cost: Cost) -> float:
        return float_above((Fraction(cost) - Fraction(99, 100) * self.step) * self.scale)

    def _reconcile(self) -> None:
        if self.primal_bound < math.inf:
            self.cutoff = self._cutoff_for(self.primal_bound)
        super()._reconcile()


class SolutionRecord(Record[Any]):
    """Its points are solutions in the user's terms, and their costs are their values."""

    def __init__(
        self,
        run: Run,
        sign: int,
        value_of: Callable[[Any], Cost],
        tolerance: Tolerance | None = None,
        reports: bool = True,
    ) -> None:
        super().__init__(run, sign, tolerance, reports)
        self._value_of = value_of

    def cost(self, point: Any) -> Cost:
        return self._value_of(point)

    @classmethod
    def of(cls, problem: ProblemData, run: Run, reports: bool = True) -> "SolutionRecord":
        return cls(run, problem.sign, problem.value_of, problem.tolerance, reports)
