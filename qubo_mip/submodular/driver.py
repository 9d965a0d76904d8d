"""Solving a submodular function that is given as Python code."""

import itertools
from fractions import Fraction
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.search.record import SolutionRecord
from qubo_mip.search.resuming import resume_solutions
from qubo_mip.submodular.function import SetFunction
from qubo_mip.submodular.oracle import Callback
from qubo_mip.submodular.problem import DCA_PARAMETERS, SubmodularData
from qubo_mip.submodular.search import DataCorrection

_LARGEST_ENUMERATED = 20


def build(problem: SubmodularData, formulation: str | None, for_file: bool) -> Any:
    raise InputError("a submodular function that is given as code has no model")


def solve(problem: SubmodularData, run: Run, start: Any) -> SolutionRecord:
    if run.options.solver is not None:
        raise InputError("the method dca uses no solver")
    settings: dict[str, Any] = {key: p.default for key, p in DCA_PARAMETERS.items()}
    settings.update(run.options.settings)
    function, record = SetFunction(problem), SolutionRecord.of(problem, run)
    record.method = "dca"
    function.test(run)
    record.offer([])
    if start is not None:
        record.offer(problem.decode(problem.encode(start)))
    resume_solutions(record, problem, is_identified=False)
    with run.phase("search"):
        _correct_data(problem, function, record, **settings)
        if record.has_margin and len(problem.labels) <= _LARGEST_ENUMERATED:
            _enumerate(problem, record, run.overtime())
        elif record.has_margin:
            run.notes.append("rounding left a margin, and there are too many sets to enumerate")
    return record


def _correct_data(
    problem: SubmodularData,
    function: SetFunction,
    record: SolutionRecord,
    order: int,
    accuracy: float,
) -> None:
    run, empty = record.run, function.value(frozenset())
    oracle, incumbent = Callback(function.gain, function.check), -Fraction(record.upper) - empty
    search, allowed = DataCorrection(oracle, len(problem.labels), order, 0, incumbent), Fraction(0)
    while True:
        if search.best is not None:
            record.offer([problem.labels[k] for k in sorted(search.best)])
        record.tolerance = function.tolerance()
        record.claim(-(empty + search.bound + function.error), "data correction")
        if search.finished or run.stop:
            break
        # The objective shrinks or grows as solutions improve, but stays within the bounds.
        least_objective = Fraction(max(0, record.lower, -record.upper))
        allowed = max(Fraction(accuracy), Fraction(min(run.options.gap, 1e9)) * least_objective)
        search.advance(allowed or 0)
    record.nodes, record.searched = search.nodes, search.finished and not allowed
    record.stop = Stop.GAP_LIMIT if allowed else Stop.COMPLETED


def _enumerate(problem: SubmodularData, record: SolutionRecord, run: Run) -> None:
    run.notes.append("rounding left a margin, so every set was tried")
    for size in range(len(problem.labels) + 1):
        for chosen in itertools.combinations(problem.labels, size):
            if run.stop:
                return
            record.offer(list(chosen))
    record.claim_no_better("enumeration")
