"""GQUAD1 and GQUAD2 (Jaumard and Ribeiro): a sequence of ever larger set-covering problems.

The terms that are paid must break each circuit through a literal and its complement. Any cheapest
cover of some circuits gives a bound, and one that breaks all of them gives the optimum.
"""

import math
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Mask
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch
from qubo_mip.qubo.cuts.circuits import ImplicationGraph
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.qubo.presolve.roof import roof_network

_DEEPEST = 100


def solve_by_gquad1(part: Part, plan: Plan, run: Run, circuits: str) -> None:
    _Coverings(part, plan, run, circuits).solve(depth=0)


def solve_by_gquad2(part: Part, plan: Plan, run: Run, circuits: str) -> None:
    """Each component that a cover leaves contradictory is first settled on its own."""
    _Coverings(part, plan, run, circuits).solve(depth=_DEEPEST)


class _Coverings:
    def __init__(self, part: Part, plan: Plan, run: Run, circuits: str) -> None:
        self._part, self._solver, self._run = part, plan.solver or "highs", run
        f = part.polynomial
        posiform = roof_network(f, run).posiform()
        part.claim(math.ceil(posiform.floor), "the roof dual")
        self._floor, self._half = posiform.floor, f.normalised.unit / 2
        self._graph = ImplicationGraph(f.size, posiform)
        self._cost = to_floats(posiform.halves, self._half)
        self._length = self._cost if circuits == "cheapest" else np.ones(len(self._cost))

    def solve(self, depth: int) -> None:
        with self._run.phase("search"):
            self._settle(np.ones(len(self._cost), np.bool_), depth, is_whole=True)
        self._part.stop, self._part.searched = Stop.COMPLETED, True

    def _settle(self, terms: Mask, depth: int, is_whole: bool = False) -> Rows:
        """Circuits whose cheapest cover leaves these terms free of contradiction."""
        rows, unpaid = Rows.stack([], len(terms)), terms
        while components := self._graph.contradictory_components(unpaid):
            found = [
                self._settle(component, depth - 1)
                if depth and unpaid is not terms
                else self._graph.circuits(component, self._length)
                for component in components
            ]
            rows = Rows.stack([rows, *found], len(terms))
            unpaid = terms & ~self._cheapest_cover(rows, is_whole)
            if is_whole and self._part.closed:
                return rows
        if is_whole and (x := self._graph.solution(unpaid)) is not None:
            self._part.offer(x)
        return rows

    def _cheapest_cover(self, rows: Rows, is_bound: bool) -> Mask:
        used = np.unique(rows.matrix.indices)
        program = Program.binary(
            self._cost[used], Rows(rows.matrix[:, used], rows.lower, rows.upper)
        )
        search = SolverSearch(program, self._run, step=float(self._half))
        self._part.solver = run_search(search, self._solver)
        self._part.nodes += search.nodes
        if is_bound and math.isfinite(search.bound):
            excess = Fraction(search.bound) / (2 * self._half)
            self._part.claim(math.ceil(self._floor + excess), f"the coverings on {self._solver}")
        if search.stop != Stop.COMPLETED or search.point is None:
            raise HaltedError
        cover = np.zeros(len(self._cost), np.bool_)
        cover[used] = search.point == 1
        return cover
