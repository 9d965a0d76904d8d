"""Solving a QUBO under the rows in its penalties, and proving that violating them does not pay."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.ising import IsingData
from qubo_mip.constrained import driver as constrained
from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.qubo import driver as plain
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.recognition.penalties import notes
from qubo_mip.recognition.penalties.cases import Case, Cases
from qubo_mip.recognition.penalties.lone_square import LoneSquare
from qubo_mip.recognition.penalties.squares import Penalties
from qubo_mip.recognition.routes import family_search
from qubo_mip.search.ceiling import Ceiling, Collector
from qubo_mip.search.record import Record, SolutionRecord
from qubo_mip.search.resuming import resume_solutions

_SOURCE = "the search under the rows of the penalties"
_SHARE_FOR_MEETING, _SHARE_AFTER_A_STALL = 0.75, 0.7
_LARGEST_ROW = 2**50
_PATIENCE, _SHARE_FOR_TABU = 20, 0.1


def solve_by_cases(
    problem: BinaryData, penalties: Penalties, run: Run, start: Any
) -> SolutionRecord:
    search = _Search(problem, penalties, run)
    if start is not None:
        problem.evaluate(start)
        search.offer(problem.encode(start))
    run.notes += notes.rows_found(penalties, problem.labels, isinstance(problem, IsingData))
    record = search.record
    if resume_solutions(record, problem):
        return record
    search.best = problem.encode(record.incumbent)
    search.solve()
    if record.closed or search.meeting_bound > record.upper:
        run.notes += notes.rows_violated(penalties, problem.labels, search.best, run)
    return record


class _Search:
    def __init__(self, problem: BinaryData, penalties: Penalties, run: Run) -> None:
        self._problem, self._penalties, self._run = problem, penalties, run
        self.record = SolutionRecord.of(problem, run)
        self.best = np.zeros(problem.polynomial.size, np.int8)
        self.meeting_bound: Fraction | float = -math.inf
        """On the points that meet all the rows."""
        self._violating_bound: Fraction | float = -math.inf
        self.offer(self.best)
        if run.options.heuristics:
            self.offer(penalties.hint)

    def offer(self, x: Bits) -> None:
        if self._problem.value(x) < self.record.upper:
            self.best = x
            self.record.offer(self._problem.decode(x))

    def _ceiling(self) -> Ceiling:
        """Below the incumbent, by a part of the gap that a proof may leave."""
        upper = Fraction(self.record.upper)
        return Ceiling(upper - self._problem.tolerance.width(upper) / 2)

    def solve(self) -> None:
        record, run, collector = self.record, self._run, Collector(self.offer, self._ceiling)
        if (lone := LoneSquare(self._penalties)).applies:
            self._solve_by_differencing(lone, collector)
        elif all(own.span < _LARGEST_ROW for own in self._penalties.squares):
            self._solve_both_cases()
        if record.has_margin:
            from qubo_mip.recognition.penalties.listing import list_by_cases

            run.notes.append("rounding left a margin, so the points within it were listed")
            with run.phase("search"):
                if list_by_cases(self._penalties, collector, run.overtime().quiet()):
                    record.claim(self._ceiling().value, "the list of the nearest points")
        elif not (record.closed or run.stop):
            self._solve_as_it_is()

    def _solve_by_differencing(self, lone: LoneSquare, collector: Collector) -> None:
        record, run = self.record, self._run
        record.method = "differencing"
        record.claim(lone.floor, "the square")
        with run.phase("search"):
            record.searched = lone.list_all(collector.without(lone.noise), run)
        if record.searched:
            record.claim(self._ceiling().value - lone.noise, "differencing")
        record.nodes = lone.nodes

    def _solve_both_cases(self) -> None:
        record, run = self.record, self._run
        with run.phase("presolve"):
            cases = Cases(self._penalties, keep_slack=False, run=run)
        self.meeting_bound, self._violating_bound = cases.floor, cases.floor_if_violated
        record.method = "presolve"
        self._claim()
        if record.closed:
            return
        is_alone = not self._ceiling().admits(cases.floor_if_violated)
        meeting = self._meet_the_rows(cases, run if is_alone else run.share(_SHARE_FOR_MEETING))
        record.take_effort_of(meeting)
        record.searched = meeting.searched or meeting.closed
        if (
            run.options.heuristics
            and not run.stop
            and self._ceiling().admits(self._violating_bound)
        ):
            self._walk_across_the_rows(has_stalled=not meeting.closed and bool(meeting.run.stop))
        if not run.stop:
            self._violate_a_row(cases.violating(self._ceiling()))
        if not (meeting.closed or record.closed or run.stop) and meeting.run.stop:
            record.take_effort_of(self._meet_the_rows(cases, run))

    def _meet_the_rows(self, cases: Cases, run: Run) -> Record[Any]:
        upper = self.record.upper
        case = cases.meeting(Ceiling(upper, is_inclusive=True))

        def listen(x: Bits | None, lower: Fraction | float, _: str) -> None:
            if x is not None:
                self.offer(case.lift(x))
            self.meeting_bound = max(self.meeting_bound, lower)
            self._claim()

        start = self.best[cases.is_kept]
        ceiling = None if case.program.meets_rows(start) else Ceiling(upper, is_inclusive=True)
        return constrained.solve(case.program, run, listen, start, family_search, ceiling)

    def _walk_across_the_rows(self, has_stalled: bool) -> None:
        """If a penalty is too weak, a flip or two from the best point usually show it.

        If the rows were too hard for the time that they had, tabu search is the better hope.
        """
        run = self._run.share(_SHARE_AFTER_A_STALL if has_stalled else _SHARE_FOR_TABU)
        patience = None if has_stalled else _PATIENCE
        with run.phase("heuristic"):
            for x in improvements(self._problem.polynomial, self.best, patience, run):
                self.offer(x)

    def _violate_a_row(self, case: Case | None) -> None:
        record, run, ceiling = self.record, self._run, self._ceiling()
        if case is None:
            self._violating_bound = max(self._violating_bound, ceiling.value)
            self._claim()
            return
        run.notes.append("the points that violate a row were searched too")

        def listen(x: Bits | None, lower: Fraction | float, _: str) -> None:
            if x is not None:
                self.offer(case.lift(x))
            self._violating_bound = max(self._violating_bound, min(lower, ceiling.value))
            self._claim()

        with run.phase("violations"):
            own = constrained.solve(
                case.program, run.delegated(), listen, None, family_search, ceiling
            )
        record.nodes += own.nodes
        record.searched &= own.searched or own.closed

    def _claim(self) -> None:
        """A case holds only the points up to the incumbent of its time."""
        lower = min(self.meeting_bound, self._violating_bound, self.record.upper)
        self.record.claim(lower, _SOURCE)

    def _solve_as_it_is(self) -> None:
        record = self.record
        record.run.notes.append("the rows gave no proof, so the QUBO was solved as it is")
        own = plain.solve(self._problem, record.run, record.incumbent)
        self.offer(self._problem.encode(own.incumbent))
        record.claim(own.lower, own.proof)
        record.take_effort_of(own)
