"""The methods for a QUBO whose pairs are all penalties, so that it asks for a stable set."""

from contextlib import suppress

import numpy as np

from qubo_mip.core.errors import HaltedError
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.qubo.stable.annealing import annealed_set
from qubo_mip.qubo.stable.graph import stable_form
from qubo_mip.qubo.stable.reduced import ReducedGraph
from qubo_mip.qubo.stable.search import Component

_STRUCTION_GROWTH = 400
_SWEEPS_PER_VERTEX = 20
_MOST_MOVES = 300_000_000
_LARGEST_REPORTED_AT_ONCE = 5000


def solve_stable_set(part: Part, plan: Plan, run: Run) -> None:
    """Reduce, anneal, and then search each component that is left."""
    solver = _Solver(part, run)
    if run.options.presolve:
        with run.phase("presolve"):
            share = run.share(0.6)
            solver.reduced.reduce(share)
            solver.reduced.shrink_by_growing(share)
    solver.search()


def solve_by_struction(part: Part, plan: Plan, run: Run) -> None:
    """Structions until nothing is left. Should the graph explode, search the smallest one seen."""
    solver = _Solver(part, run)
    with run.phase("struction"):
        solver.reduced.reduce(run)
        solver.reduced.shrink_by_growing(run.share(0.4), _STRUCTION_GROWTH)
    solver.search()


class _Solver:
    def __init__(self, part: Part, run: Run) -> None:
        self._part, self._run = part, run
        form = stable_form(part.polynomial)
        assert form is not None
        graph, self._complemented = form
        self._empty_energy = part.polynomial.energy(
            np.full(graph.size, self._complemented, np.int8)
        )
        self.reduced = ReducedGraph(graph)

    def search(self) -> None:
        part, run, graph = self._part, self._run, self.reduced.graph
        report = self._report if len(part.incumbent) <= _LARGEST_REPORTED_AT_ONCE else lambda: None
        self._components = [(own, Component(piece, report)) for own, piece in graph.components()]
        components = sorted((c for _, c in self._components), key=lambda c: c.graph.size)
        random, opening = np.random.default_rng(run.options.seed), run.share(0.3)
        left = graph.size
        with run.phase("heuristic"):
            for component in components if run.options.heuristics else ():
                size = component.graph.size
                sweeps = min(_SWEEPS_PER_VERTEX * size, _MOST_MOVES // graph.size)
                component.offer(
                    annealed_set(component.graph, sweeps, random, opening.share(size / left))
                )
                left -= size
        with suppress(HaltedError), run.phase("search"):
            for component in components:
                component.bound_by_cliques()
            self._report()
            left = graph.size
            for component in components:
                if component.weight < component.ceiling:
                    component.solve(run.share(min(1, 10 * component.graph.size / left)))
                left -= component.graph.size
        self._report()
        part.nodes += sum(component.nodes for component in components)
        part.solver = next((c.solver for c in components if c.solver), None)
        part.searched = all(c.finished or c.weight == c.ceiling for c in components)
        part.stop = Stop.COMPLETED if part.searched else run.stop or Stop.TIME_LIMIT

    def _report(self) -> None:
        x = np.zeros(self.reduced.graph.size, np.int8)
        for vertices, component in self._components:
            x[vertices] = component.x
        self._part.offer(self.reduced.lift(x) ^ self._complemented)
        ceiling = self.reduced.gained + sum(component.ceiling for _, component in self._components)
        self._part.claim(self._empty_energy - ceiling, "the search for a stable set")
