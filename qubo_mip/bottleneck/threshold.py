"""The threshold algorithms (Zhang 4.2 and 6.4.2). Only a finished exact probe raises the bound."""

import itertools

from qubo_mip.bottleneck.bandwidth.layouts import density_bound
from qubo_mip.bottleneck.bandwidth.problem import BandwidthData
from qubo_mip.bottleneck.bounds import raise_by_gilmore_lawler
from qubo_mip.bottleneck.easy_cases import solve_if_graded
from qubo_mip.bottleneck.heuristics import Improver, bisect_hopefully, improver_for, semi_greedy
from qubo_mip.bottleneck.probes.side_rows import probe_for
from qubo_mip.bottleneck.probes.solver import probe_by_solver
from qubo_mip.bottleneck.proof import SOURCE, Proof
from qubo_mip.bottleneck.record import BottleneckRecord

_LONGEST_TURN = 256
_SHARE_OF_OPENING_BOUND = 0.1
_MOST_ELEMENTS_FOR_OPENING = 10_000


def solve_by_threshold(record: BottleneckRecord) -> None:
    run = record.run
    improver = open_interval(record)
    if improver is None or record.done:
        return
    if run.options.solver is not None:
        _bisect_by_solver(record)
        return
    # Probes near the optimum are dear. One of them, just below the incumbent, is the proof; it is
    # never restarted. Between its turns, short ones bisect the rest and heuristics go on.
    proof = Proof(record)
    if not proof.exists:
        run.notes.append("too large for an exact search: tabu search, with a bound at the root")
    for turn in itertools.count():
        slices = min(4 << turn, _LONGEST_TURN)
        with run.phase("search"):
            proof.advance(slices * run.threads)
        with proof.going_on():
            with run.phase("search"):
                if turn:
                    _bisect_briefly(record, 1 + (4 << min(turn, 20)) // 64)
            with run.phase("heuristic"):
                for _ in range(slices // 2 if turn > 5 or not proof.exists else slices // 4):
                    if not record.done and not run.stop and run.options.heuristics:
                        improver.attempt(record.improving)
        if record.done or run.stop:
            return


def solve_top_down(record: BottleneckRecord) -> None:
    """Algorithm 6.3, with a cut for every pair that is not below the incumbent."""
    if record.run.options.heuristics:
        semi_greedy(record)
    proof = None if record.run.options.solver else Proof(record)
    with record.run.phase("search"):
        while not record.done and not record.run.stop:
            if proof is not None and proof.exists:
                proof.advance(_LONGEST_TURN)
            elif not probe_by_solver(record, record.improving, record.run):
                return


def open_interval(record: BottleneckRecord) -> Improver | None:
    """Find a good lower and a good upper bound. None if that has ended the work."""
    problem, run = record.problem, record.run
    with run.phase("presolve"):
        if run.options.presolve:
            solve_if_graded(record)
        improver = None if record.done else improver_for(record)
        if improver is None:
            return None
        if isinstance(problem, BandwidthData):
            width = density_bound(problem, run.share(_SHARE_OF_OPENING_BOUND))
            record.claim(float(width), "the density bound")
        elif record.structure.size <= _MOST_ELEMENTS_FOR_OPENING:
            raise_by_gilmore_lawler(record, run.share(_SHARE_OF_OPENING_BOUND))
    with run.phase("heuristic"):
        if run.options.presolve and run.options.heuristics:
            bisect_hopefully(record, improver.attempt)
    return improver


def _decide(record: BottleneckRecord, threshold: float, slices: int) -> bool:
    """Whether that much work has shown if any solution keeps within the threshold."""
    probe = probe_for(record, threshold)
    for _ in range(slices):
        if probe is None or record.run.stop or record.done:
            break
        x = None if probe.finished else probe.advance()
        record.nodes, probe.nodes = record.nodes + probe.nodes, 0
        if x is not None:
            record.offer(x)
            return True
        if probe.finished:
            record.refute(threshold, SOURCE)
            return True
    return False


def _bisect_briefly(record: BottleneckRecord, slices: int) -> None:
    """Binary search that moves down from a probe that it cannot finish, a few times at most."""
    high, failures = record.primal_bound, 0
    while record.dual_bound < high and failures < 3 and not record.done and not record.run.stop:
        threshold = record.between(record.dual_bound, high)
        if not _decide(record, threshold, slices):
            high, failures = threshold, failures + 1
        high = min(high, record.primal_bound)


def _bisect_by_solver(record: BottleneckRecord) -> None:
    """The heuristic's solution is often optimal, so every other probe just asks for better."""
    with record.run.phase("search"):
        for turn in itertools.count():
            halfway = record.between(record.dual_bound, record.primal_bound)
            threshold = record.improving if turn % 2 else halfway
            if not probe_by_solver(record, threshold, record.run) or record.done:
                return
