"""The threshold algorithms (Zhang 4.2 and 6.4.2). Only a finished exact probe raises the bound."""

import itertools

from qubo_mip.bottleneck.bandwidth.layouts import density_bound
from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.bottleneck.bounds import raise_by_gilmore_lawler
from qubo_mip.bottleneck.easy_cases import solve_if_graded
from qubo_mip.bottleneck.heuristics import Improver, bisect_hopefully, improver_for, semi_greedy
from qubo_mip.bottleneck.ledger import Ledger
from qubo_mip.bottleneck.probes.base import Probe, native_probe
from qubo_mip.bottleneck.probes.solver import probe_by_solver

_PROOF = "an exhaustive search"
_LONGEST_TURN = 256
_SHARE_OF_OPENING_BOUND = 0.1
_MOST_ELEMENTS_FOR_OPENING = 10_000


def solve_by_threshold(ledger: Ledger) -> None:
    run = ledger.run
    improver = open_interval(ledger)
    if improver is None or ledger.done:
        return
    if run.options.solver is not None:
        _bisect_by_solver(ledger)
        return
    # Probes near the optimum are dear. One of them, just below the incumbent, is the proof; it is
    # never restarted. Between its turns, short ones bisect the rest and heuristics go on.
    proof = _Search(ledger, ledger.improving)
    for turn in itertools.count():
        slices = min(4 << turn, _LONGEST_TURN)
        with run.phase("search"):
            proof.follow_incumbent(slices)
            if turn:
                _bisect_briefly(ledger, 1 + (4 << min(turn, 20)) // 64)
        with run.phase("heuristic"):
            for _ in range(slices // 2 if turn > 5 or not proof.exists else slices // 4):
                if not ledger.done and not run.stop:
                    improver.attempt(ledger.improving)
        if ledger.done or run.stop:
            return


def solve_top_down(ledger: Ledger) -> None:
    """Algorithm 6.3, with a cut for every pair that is not below the incumbent."""
    semi_greedy(ledger)
    search = None if ledger.run.options.solver else _Search(ledger, ledger.improving)
    with ledger.run.phase("search"):
        while not ledger.done and not ledger.run.stop:
            if search is not None and search.exists:
                search.follow_incumbent(_LONGEST_TURN)
            elif not probe_by_solver(ledger, ledger.improving, ledger.run):
                return


def open_interval(ledger: Ledger) -> Improver | None:
    """Find a good lower and a good upper bound. None if that has ended the work."""
    problem, run = ledger.problem, ledger.run
    with run.phase("presolve"):
        if run.options.presolve:
            solve_if_graded(ledger)
        improver = None if ledger.done else improver_for(ledger)
        if improver is None:
            return None
        if isinstance(problem, BandwidthData):
            ledger.raise_level(float(density_bound(problem, run.share(_SHARE_OF_OPENING_BOUND))))
        elif ledger.structure.size <= _MOST_ELEMENTS_FOR_OPENING:
            raise_by_gilmore_lawler(ledger, run.share(_SHARE_OF_OPENING_BOUND))
    with run.phase("heuristic"):
        if run.options.presolve:
            bisect_hopefully(ledger, improver.attempt)
    return improver


class _Search:
    """A probe whose findings go to the ledger."""

    def __init__(self, ledger: Ledger, threshold: float) -> None:
        self._ledger, self._threshold = ledger, threshold
        self._probe: Probe | None = native_probe(ledger, threshold)
        self.exists = self._probe is not None

    def decide(self, slices: int) -> bool:
        """Whether that much work has answered the question."""
        ledger, probe = self._ledger, self._probe
        for _ in range(slices):
            if probe is None or ledger.run.stop:
                break
            x = None if probe.finished else probe.advance()
            ledger.nodes, probe.nodes = ledger.nodes + probe.nodes, 0
            if x is not None:
                ledger.offer(x)
                return True
            if probe.finished:
                ledger.refute(self._threshold, _PROOF)
                return True
        return False

    def follow_incumbent(self, slices: int) -> None:
        for _ in range(slices):
            if self._probe is None or self._ledger.done or self._ledger.run.stop:
                return
            if self._ledger.improving < self._threshold:
                self._threshold = self._ledger.improving
                self._probe.tighten(self._threshold)
            self.decide(1)


def _bisect_briefly(ledger: Ledger, slices: int) -> None:
    """Binary search that moves down from a probe that it cannot finish, a few times at most."""
    high, failures = ledger.level, 0
    while ledger.lowest < high and failures < 3 and not ledger.done and not ledger.run.stop:
        threshold = ledger.between(ledger.lowest, high)
        if not _Search(ledger, threshold).decide(slices):
            high, failures = threshold, failures + 1
        high = min(high, ledger.level)


def _bisect_by_solver(ledger: Ledger) -> None:
    """The heuristic's solution is often optimal, so every other probe just asks for better."""
    with ledger.run.phase("search"):
        for turn in itertools.count():
            halfway = ledger.between(ledger.lowest, ledger.level)
            threshold = ledger.improving if turn % 2 else halfway
            if not probe_by_solver(ledger, threshold, ledger.run) or ledger.done:
                return
