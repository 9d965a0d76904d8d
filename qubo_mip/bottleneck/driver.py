"""Solving a bottleneck problem."""

from contextlib import suppress
from typing import Any

from qubo_mip.bottleneck.ledger import Ledger
from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.options import check_use
from qubo_mip.core.result import Result
from qubo_mip.core.run import Run

_TAKE_A_SOLVER = ("threshold", "top-down", "mip", "approximate-mip")


def build(problem: BottleneckData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.bottleneck.formulations import Ranked, formulate
    from qubo_mip.mip.names import unique_tokens
    from qubo_mip.mip.origin import attach_origin

    name = formulation or "minmax"
    ranked = Ranked.of(problem, name, Run())
    labels = unique_tokens(problem.labels) if for_file else list(problem.labels)
    formulated = formulate(ranked, name, labels, separated=False)
    attach_origin(formulated.model, problem, name, formulated.callbacks)
    return formulated.model


def solve(problem: BottleneckData, run: Run, start: Any) -> Result:
    check_use(run.options, with_formulation=["mip"], with_solver=_TAKE_A_SOLVER)
    method = run.options.method or ("mip" if run.options.formulation else "threshold")
    ledger = Ledger(problem, run)
    if start is not None:
        problem.evaluate(start)
        ledger.offer(problem.encode(start))
    with suppress(HaltedError), run.watched():
        problem.family.methods[method].load()(ledger)
    return ledger.result(method, proved=ledger.done)
