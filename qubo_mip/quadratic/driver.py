"""Solving a quadratic sum problem."""

from contextlib import suppress
from typing import Any

import numpy as np

from qubo_mip.conflicts.backtracking import Backtracking
from qubo_mip.conflicts.ledger import Ledger as ConflictLedger
from qubo_mip.conflicts.problem import without_conflicts
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.options import check_use
from qubo_mip.core.result import Result
from qubo_mip.core.run import Run
from qubo_mip.quadratic.ledger import Ledger
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.structures.ledger import margin_is_negligible

_EXACT_WORK = 120_000_000
_MOST_ELEMENTS_FOR_EXACT_WORK = 50


def build(problem: QuadraticData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.mip.names import unique_tokens
    from qubo_mip.mip.origin import attach_origin
    from qubo_mip.quadratic.formulations import INSTEAD, formulate

    name = formulation or "standard"
    Q = to_floats(problem.pair_costs.matrix(f"the formulation {name}", INSTEAD), problem.unit)
    labels = unique_tokens(problem.labels) if for_file else list(problem.labels)
    formulated = formulate(problem, name, labels, Q, separated=False)
    formulated.model.objective.expr += problem.sign * float(problem.offset)
    attach_origin(formulated.model, problem, name, formulated.callbacks)
    return formulated.model


def solve(problem: QuadraticData, run: Run, start: Any) -> Result:
    options, ledger = run.options, Ledger(problem, run)
    check_use(options, with_formulation=["mip"], with_solver=["mip"])
    # Our own bound sees only one linear row.
    general = problem.structure.side_rows() is not None
    method = options.method or (
        "mip" if options.formulation or options.solver or general else "branch"
    )
    if start is not None:
        problem.evaluate(start)
        ledger.offer(problem.encode(start))
    with suppress(HaltedError), run.watched():
        problem.family.methods[method].load()(ledger)
    return ledger.result(method, _is_proved(ledger))


def _is_proved(ledger: Ledger) -> bool:
    if ledger.x is None or not ledger.done or ledger.lowest >= ledger.level:
        return ledger.done
    if ledger.structure.size <= _MOST_ELEMENTS_FOR_EXACT_WORK and _enumerates_all(ledger):
        return True
    left, _, right, _ = ledger.problem.pair_costs
    extremes = [np.sort(np.abs(m[m != 0]))[[0, -1]].astype(object) for m in (left, right)]
    return margin_is_negligible(ledger, extremes[0] * extremes[1], ledger.problem.unit)


def _enumerates_all(ledger: Ledger) -> bool:
    """Try to close the margin that rounding has left, by an exact look at every solution."""
    bare = ConflictLedger(without_conflicts(ledger.structure), ledger.run, reports=False)
    bare.settle("propagation")
    search = Backtracking(bare.core())
    for x in search.solutions(_EXACT_WORK, ledger.run):
        ledger.offer(x)
    return search.finished
