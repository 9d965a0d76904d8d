"""The whole problem as one model on a solver."""

import math

import numpy as np

from qubo_mip.bottleneck.formulations import INSTEAD, Ranked, formulate
from qubo_mip.bottleneck.heuristics import semi_greedy
from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.bottleneck.threshold import open_interval
from qubo_mip.core.result import Stop
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch


def solve_by_mip(record: BottleneckRecord) -> None:
    problem, run = record.problem, record.run
    name = record.formulation = run.options.formulation or "aggregated"
    problem.pair_costs.check_listable(f"the formulation {name}", INSTEAD)
    if run.options.presolve:
        open_interval(record)
        interval = record.dual_bound, record.primal_bound
    else:
        semi_greedy(record, greediness=(1,) if run.options.heuristics else ())
        interval = -math.inf, math.inf
    if record.done:
        return
    with run.phase("model"):
        ranked = Ranked.of(problem, name, run, *interval)
        formulated = formulate(ranked, name, range(record.structure.size), separated=True)
        program = compile_model(formulated.model).program

    solver = run.options.solver or "highs"

    def receive(search: SolverSearch) -> None:
        if search.point is not None:
            record.offer(search.point[: record.structure.size].astype(np.int8))
        if search.bound > -math.inf:
            rank = math.ceil(min(max(search.bound, 0), len(ranked.levels)))
            record.claim(float(np.append(ranked.levels, math.inf)[rank]), f"the MIP on {solver}")

    search = SolverSearch(program, run, formulated.callbacks, 1.0, receive)
    if record.incumbent is not None:
        search.offer(formulated.point(record.incumbent))
    with run.phase("search"):
        record.solver = run_search(search, solver)
    record.nodes, record.stop = record.nodes + search.nodes, search.stop
    record.searched = search.stop == Stop.COMPLETED
