"""The heaviest stable set of a graph that the rules have left: by bitsets, or else as a MIP."""

import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.exact import normalised_unit, rescaled, to_floats
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.graphs.adjacency import simple_graph
from qubo_mip.qubo.heuristics.restarts import walks
from qubo_mip.qubo.stable.annealing import annealed_set
from qubo_mip.qubo.stable.bitsets import BitsetBound, SetRecord
from qubo_mip.qubo.stable.graph import WeightedGraph
from qubo_mip.search.resuming import resume

_LARGEST_FOR_BITSETS = 4000
_SLICES_PER_GUESS, _MOVES_PER_GUESS = 5, 300_000
_TURNS_ALONE = 6
_FEW_CLIQUES_PER_VERTEX = 5


class Component:
    """The heaviest set weighs between `weight` and `ceiling`. All vertex weights are positive."""

    def __init__(self, graph: WeightedGraph, improved: Callable[[], None] = lambda: None) -> None:
        self.graph, self._improved = graph, improved
        self.x: Bits = np.zeros(graph.size, np.int8)
        self.weight, self.ceiling, self.nodes = 0, int(graph.weight.sum()), 0
        self.finished = False
        self.solver: str | None = None

    def offer(self, x: Bits) -> None:
        weight = int(self.graph.weight[x == 1].sum())
        if weight > self.weight:
            self.x, self.weight = x, weight
            self._improved()

    def bound_by_cliques(self) -> None:
        from qubo_mip.graphs.cliques import partition_into_cliques

        graph = self.graph
        heaviest = np.zeros_like(graph.weight)
        clique_of = partition_into_cliques(simple_graph(graph.size, graph.first, graph.second))
        np.maximum.at(heaviest, clique_of, graph.weight)
        self.ceiling = min(self.ceiling, int(heaviest.sum()))

    def solve(self, run: Run) -> None:
        graph = self.graph
        is_uniform = bool((graph.weight == graph.weight[0]).all())
        # Cliques bound well where the sets are small.
        small, sparsest = (400, 40) if is_uniform else (130, 12)
        dense = 2 * len(graph.first) * sparsest >= graph.size**2
        if graph.size > _LARGEST_FOR_BITSETS or not (dense or graph.size <= small):
            self._by_mip(run)
            return
        guesses, (record, step) = self._guesses(run), self._record(self.weight, run)
        if not resume(record, "stable sets", graph.first, graph.second, graph.weight):
            node_bound = BitsetBound(record)
            tree = node_bound.tree()
            for turn in itertools.count(1):
                tree.advance(1, until=node_bound.after(_SLICES_PER_GUESS * run.threads))
                if tree.finished or run.stop:
                    break
                with tree.going_on():
                    if run.options.heuristics:
                        guess = next(guesses)
                        with record.lock:
                            self.offer(guess)
                            record.offer(guess)
                if turn == _TURNS_ALONE and self._has_few_cliques(run):
                    self._by_mip(run)
                    break
        self._take_proof(record, step)

    def _guesses(self, run: Run) -> Iterator[Bits]:
        """By tabu search and by annealing, in turn."""
        graph, random = self.graph, np.random.default_rng([run.options.seed, 1])
        for x in walks(graph.polynomial(), lambda: self.x, run):
            yield graph.repaired(x)
            yield annealed_set(graph, _MOVES_PER_GUESS // graph.size, random, run)

    def _has_few_cliques(self, run: Run) -> bool:
        """Then they are the rows of a tight LP, as in an assignment."""
        from qubo_mip.graphs.cliques import cover_edges

        graph = self.graph
        with run.watched():
            _, members = cover_edges(simple_graph(graph.size, graph.first, graph.second))
        return len(members) <= _FEW_CLIQUES_PER_VERTEX * graph.size

    def by_bitsets(self, to_beat: int, run: Run) -> None:
        """Only sets heavier than `to_beat` are sought."""
        record, step = self._record(to_beat, run)
        BitsetBound(record).tree().advance()
        self._take_proof(record, step)

    def _record(self, to_beat: int, run: Run) -> tuple[SetRecord, Fraction]:
        """Its weights are in multiples of the step, and rounded up."""
        graph = self.graph
        if (graph.weight == graph.weight[0]).all():
            weights, step = np.ones(graph.size, np.int64), Fraction(int(graph.weight[0]))
        else:
            lowered, step = rescaled(-graph.weight, 60)
            weights, step = (
                (-lowered, step) if step > 1 else (graph.weight.astype(np.int64), Fraction(1))
            )
        record = SetRecord(graph.adjacent(), weights, run, self.offer)
        record.offer(self.x)
        record.lower_primal_bound(-(to_beat // step))
        return record, step

    def _take_proof(self, record: SetRecord, step: Fraction) -> None:
        """Rounded weights may hide that a set of the same rounded weight is heavier."""
        self.nodes += record.nodes
        if record.dual_bound >= record.primal_bound:
            self.finished = True
            self.ceiling = min(self.ceiling, math.floor(-record.primal_bound * step))

    def _by_mip(self, run: Run) -> None:
        from qubo_mip.graphs.cliques import cover_edges
        from qubo_mip.mip.callbacks import Callbacks
        from qubo_mip.mip.program import Program, Rows
        from qubo_mip.mip.solve import run_search
        from qubo_mip.mip.solver_search import SolverSearch
        from qubo_mip.qubo.stable.odd_cycles import violated_odd_cycles

        graph, unit = self.graph, normalised_unit(self.graph.weight)
        edges = simple_graph(graph.size, graph.first, graph.second)
        with run.watched():
            start, members = cover_edges(edges)
        rows = Rows.at_most(start, members, np.ones(len(members)), 1, graph.size)
        cuts = Callbacks(cuts=[partial(violated_odd_cycles, edges)])
        search = SolverSearch(
            Program.binary(-to_floats(graph.weight, unit), rows), run, cuts, float(unit)
        )
        search.offer(self.x.astype(np.float64))
        self.solver = run_search(search, "highs")
        if math.isfinite(search.bound):
            self.ceiling = min(self.ceiling, math.floor(-Fraction(search.bound) / unit))
        if search.point is not None:
            self.offer(search.point.astype(np.int8))
        self.nodes = self.nodes + search.nodes
        self.finished = search.stop == Stop.COMPLETED
