"""Solving a conflict problem: propagate and probe, then hand the ledger to a method."""

from contextlib import suppress
from typing import Any

from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.heuristics.starts import conflict_degrees
from qubo_mip.conflicts.heuristics.walk import Walker
from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.conflicts.methods.branch import tightened_root, walk_from
from qubo_mip.conflicts.probing import probe_until_settled
from qubo_mip.conflicts.problem import ConflictData
from qubo_mip.core.arrays import FREE
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.options import Options, check_use
from qubo_mip.core.result import Result
from qubo_mip.core.run import Run
from qubo_mip.structures.ledger import margin_is_negligible

_ON_A_MODEL = ("mip", "lagrangian", "matroid")
_TAKE_A_FORMULATION = (*_ON_A_MODEL, "frequency-tabu", "mutation-tabu")
_TAKE_A_SOLVER = (*_TAKE_A_FORMULATION, "independent-set-test", "vertex-cover-test")
_PROBING_WORK, _PAIR_PROBING_WORK, _EXACT_WORK = 30_000_000, 150_000_000, 50_000_000
_DENSE = 0.1
"""Where fewer pairs conflict, probing pairs finds next to nothing."""


def build(problem: ConflictData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.conflicts.formulations import formulate
    from qubo_mip.mip.names import unique_tokens
    from qubo_mip.mip.origin import attach_origin

    name = formulation or next(n for n in problem.family.formulations if n.endswith("clique"))
    labels = unique_tokens(problem.labels) if for_file else problem.labels
    cost = to_floats(problem.whole, problem.unit)
    formulated = formulate(problem, name, labels, cost, problem.graph, separated=False)
    attach_origin(formulated.model, problem, name, formulated.callbacks)
    return formulated.model


def solve(problem: ConflictData, run: Run, start: Any) -> Result:
    method, ledger = _method(problem, run.options), Ledger(problem, run)
    if problem.dropped:
        run.notes.append(f"{problem.dropped} conflicts are implied by the structure, and dropped")
    if start is not None:
        problem.evaluate(start)
        ledger.offer(problem.encode(start))
    with suppress(HaltedError):
        with run.phase("presolve"):
            _prepare(ledger, method)
        if not ledger.done and not run.stop:
            with run.watched():
                problem.family.methods[method].load()(ledger)
    return conclude(ledger, method)


def conclude(ledger: Ledger, method: str) -> Result:
    return ledger.result(method, _is_proved(ledger))


def _method(problem: ConflictData, options: Options) -> str:
    check_use(options, _TAKE_A_FORMULATION, _TAKE_A_SOLVER)
    # A solver's own cuts and presolve make more of general rows than pricing them does.
    general = problem.structure.side_rows() is not None
    return options.method or (
        "mip" if options.formulation or options.solver or general else "branch"
    )


def _prepare(ledger: Ledger, method: str) -> None:
    run = ledger.run
    if method == "mip" and not run.options.presolve:
        # The solver gets the whole model, and from us only a solution to start from.
        aside = Ledger(ledger.problem, run, reports=False)
        if aside.settle("propagation"):
            walker = Walker(aside)
            walk_from(aside, walker, conflict_degrees(walker.core))
        if aside.nearest is not None:
            ledger.offer(aside.nearest)
        return
    if not ledger.settle("propagation") or not run.options.presolve:
        return
    probe_until_settled(ledger, pairs=False, work=_PROBING_WORK)
    if method in _ON_A_MODEL and not ledger.done:
        graph = ledger.core().graph
        if len(graph.neighbour) >= _DENSE * len(graph.start) ** 2:
            probe_until_settled(ledger, pairs=True, work=_PAIR_PROBING_WORK)
        if not ledger.done:
            tightened_root(ledger).fix_in_ledger()
    left = 0 if ledger.done else int((ledger.partial == FREE).sum())
    run.notes.append(f"presolve left {left} of {len(ledger.partial)} {ledger.structure.element}s")


def _is_proved(ledger: Ledger) -> bool:
    if ledger.x is None or ledger.level is None or not ledger.done:
        return ledger.done
    if ledger.lowest >= ledger.level:
        return True
    # The search has finished, but rounding has left a margin. Try to close it exactly.
    problem, exact = ledger.problem, Ledger(ledger.problem, ledger.run, reports=False)
    exact.offer(ledger.x)
    exact.settle("propagation")
    Backtracking(exact.core()).offer_solutions(exact, _EXACT_WORK, to_the_last_digit=True)
    assert exact.x is not None
    ledger.offer(exact.x)
    if exact.lowest == exact.level:
        return True
    return margin_is_negligible(ledger, problem.whole, problem.unit)
