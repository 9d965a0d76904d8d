"""The whole problem as one model on a solver."""

import math

import numpy as np

from qubo_mip.bottleneck.ledger import Ledger


def solve_by_mip(ledger: Ledger) -> None:
    from qubo_mip.bottleneck.formulations import INSTEAD, Ranked, formulate
    from qubo_mip.bottleneck.heuristics import semi_greedy
    from qubo_mip.bottleneck.threshold import open_interval
    from qubo_mip.mip.compiler import compile_model
    from qubo_mip.mip.search import Search
    from qubo_mip.mip.solve import run_search

    problem, run = ledger.problem, ledger.run
    name = ledger.formulation = run.options.formulation or "aggregated"
    problem.pair_costs.check_listable(f"the formulation {name}", INSTEAD)
    if run.options.presolve:
        open_interval(ledger)
        interval = ledger.lowest, ledger.level
    else:
        semi_greedy(ledger, greediness=(1,))
        interval = -math.inf, math.inf
    if ledger.done:
        return
    with run.phase("model"):
        ranked = Ranked.of(problem, name, run, *interval)
        formulated = formulate(ranked, name, range(ledger.structure.size), separated=True)
        program = compile_model(formulated.model).program

    def record(search: Search) -> None:
        if search.point is not None:
            ledger.offer(search.point[: ledger.structure.size].astype(np.int8))
        if search.bound > -math.inf:
            rank = math.ceil(min(max(search.bound, 0), len(ranked.levels)))
            ledger.raise_bound(np.append(ranked.levels, math.inf)[rank], f"the MIP {name}")

    search = Search(program, run, formulated.callbacks, 1.0, record)
    if ledger.x is not None:
        search.offer(formulated.point(ledger.x))
    with run.phase("search"):
        ledger.solver = run_search(search, run.options.solver or "highs")
    ledger.nodes, ledger.stop = ledger.nodes + search.nodes, search.stop
