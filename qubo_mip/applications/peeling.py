"""Colouring by exact peeling (Tavares 10.2.2), with a clique as the bound, and then a MIP."""

import itertools
import math
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.applications.colouring import ColouringData
from qubo_mip.applications.graph_input import VertexGraph
from qubo_mip.applications.stable.problems import IndependentSet, MaxClique
from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.options import check_use
from qubo_mip.core.problem import data_of
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import simple_graph
from qubo_mip.mip.names import unique_tokens
from qubo_mip.search.record import SolutionRecord
from qubo_mip.search.resuming import resume

_MOST_ROWS_BY_DEFAULT = 500_000


def solve(problem: ColouringData, run: Run, start: Any) -> SolutionRecord:
    options, record = run.options, SolutionRecord.of(problem, run)
    check_use(options, with_formulation=["mip"], with_solver=["mip"])
    record.method = "peeling"
    known = [problem.first_fit]
    if start is not None:
        problem.evaluate(start)
        known.append(problem.classes_of(start))
    if resume(record, problem, to_array=problem.classes_of, from_array=problem.named):
        return record
    if record.incumbent is not None:
        known.append(problem.classes_of(record.incumbent))
    with run.phase("peeling"):
        clique = _heaviest(MaxClique, problem, np.arange(problem.rivals.size), run.share(0.2))
        classes = min(_peeled(problem, run.share(0.5)), *known, key=_count)
    record.start_at(max(len(clique), record.dual_bound))
    record.offer(problem.named(classes))
    small = len(problem.rivals.first) * _count(classes) <= _MOST_ROWS_BY_DEFAULT
    wanted = options.method != "peeling" and (small or options.method or options.solver)
    if wanted and not record.done and not run.stop:
        with suppress(HaltedError):
            _try_fewer(problem, record, clique, _count(classes) - 1)
    elif options.method != "peeling" and not record.done and not wanted:
        run.notes.append("too large for an exact search by default: peeling only; try method mip")
    return record


def _try_fewer(problem: ColouringData, record: SolutionRecord, clique: Indices, count: int) -> None:
    from qubo_mip.mip.user_model import solve_model

    run, size = record.run, problem.rivals.size
    with run.phase("model"):
        model = _model(problem, range(size), count)
    for k, v in enumerate(clique.tolist()):
        model.x[v, k].fix(1)
    fewer = solve_model(model, run.quiet(solver=run.options.solver), None)
    record.method, record.formulation = "mip", "assignment"
    record.nodes, record.solver, record.stop = fewer.nodes, fewer.solver, fewer.stop
    if fewer.incumbent is not None:
        values = [x.value for x in model.x.values()]
        record.offer(problem.named(np.reshape(values, (size, -1)).argmax(axis=1)))
    record.claim(math.ceil(min(max(fewer.lower, 0), count + 1)), f"the MIP on {fewer.solver}")


def build(problem: ColouringData, formulation: str | None, for_file: bool) -> Any:
    from qubo_mip.mip.origin import attach_origin

    vertices = unique_tokens(problem.vertices) if for_file else problem.vertices
    model = _model(problem, vertices, _count(problem.first_fit))
    attach_origin(model, problem, "assignment")
    return model


def clique_bound(problem: ColouringData, run: Run) -> Fraction:
    return Fraction(len(_heaviest(MaxClique, problem, np.arange(problem.rivals.size), run)))


def _model(problem: ColouringData, vertices: Any, count: int) -> Any:
    """min  sum used_k,  with  sum_k x_vk = 1,  and  sum_{v in K} x_vk <= used_k  for cliques K."""
    import pyomo.environ as pyo

    from qubo_mip.graphs.cliques import cover_edges
    from qubo_mip.mip.formulated import model_of_decisions, set_objective
    from qubo_mip.mip.modelling import check_size, for_each, total

    rivals = problem.rivals
    graph = simple_graph(rivals.size, rivals.first, rivals.second)
    start, members = cover_edges(graph)
    cliques = [members[low:high] for low, high in itertools.pairwise(start)]
    cliques += list(np.flatnonzero(np.diff(graph.start) == 0)[:, None])
    check_size("assignment", len(cliques) * count, instead="the method peeling")
    model = model_of_decisions("assignment", [(v, k) for v in vertices for k in range(count)])
    x = list(model.x.values())
    model.used = pyo.Var(range(count), domain=pyo.Binary)
    set_objective(model, total(model.used.values()), 1)

    @for_each(model, range(rivals.size))
    def one_class(v: int) -> Any:
        return total(x[v * count : (v + 1) * count]) == 1

    @for_each(model, [(c, k) for c in range(len(cliques)) for k in range(count)])
    def apart(clique: int, k: int) -> Any:
        return total(x[v * count + k] for v in sorted(cliques[clique])) <= model.used[k]

    return model


def _peeled(problem: ColouringData, run: Run) -> Indices:
    """When time is short, the later classes are no longer proved to be the largest."""
    classes = np.full(problem.rivals.size, -1)
    while len(left := np.flatnonzero(classes < 0)):
        stable = left[:0] if run.stop else _heaviest(IndependentSet, problem, left, run.share(0.3))
        if len(stable) == 0:
            classes[left] = classes.max() + 1 + problem.first_fit[left]
        classes[stable] = classes.max() + 1
    return classes


def _heaviest(
    kind: type[MaxClique | IndependentSet], problem: ColouringData, among: Indices, run: Run
) -> Indices:
    rivals, place = problem.rivals, np.full(problem.rivals.size, -1)
    place[among] = np.arange(len(among))
    u, v = place[rivals.first], place[rivals.second]
    inside = (u >= 0) & (v >= 0)
    graph = VertexGraph(among.tolist(), u[inside], v[inside], rivals.weight[among])
    subproblem = data_of(kind(graph))
    record = subproblem.family.load_driver().solve(subproblem, run.quiet(), None)
    return np.array(record.incumbent, np.int64)


def _count(classes: Indices) -> int:
    return len(np.unique(classes))
