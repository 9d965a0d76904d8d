"""The semidefinite relaxation as a node bound: it prunes, fixes, branches and finds solutions."""

import itertools
from typing import Self

import numpy as np

from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.nodes import ENUMERATED, by_enumeration
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.heuristics.restarts import walks
from qubo_mip.qubo.heuristics.tabu import TabuSearch
from qubo_mip.qubo.parts import EnergyRecord
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict, split
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm
from qubo_mip.semidefinite.warm_start import RootProgress, WarmStart

_ROUNDINGS = 20
_VARIABLES_PER_WALK = 300
"""In each round of the root. That gives tabu search about a tenth of a long one."""
_ROUNDS_OF_A_BRANCHING = 3.0
"""A node is left if, at its present rate, it needs more rounds than this to close."""
_ROUNDS_OF_A_TREE, _SIZE_OF_THAT_TREE = 28.0, 200
"""The same for the root. The larger it is, the less a branching gains, and the longer it stays."""
_LEAST_ROOT_WINDOW = 4
_LONGEST_PLATEAU = 20
"""The first cuts upset the iterate, and the bound rests until that has settled."""


class SemidefiniteBound:
    def __init__(self, part: EnergyRecord, run: Run, root: RootProgress | None = None) -> None:
        self._part, self._run, self._root = part, run, root
        self._form = SpinForm.of(part.polynomial.normalised)
        self._random = np.random.default_rng(run.options.seed)
        self._landscape = Landscape(part.polynomial)
        self._tabu = TabuSearch(self._landscape, self._random)
        self._walks = walks(part.polynomial, lambda: part.incumbent, run)
        self.margin = 4 * self._form.noise

    def state(self) -> RootProgress | None:
        """While the root is unfinished."""
        return self._root

    @classmethod
    def restored(cls, part: EnergyRecord, state: RootProgress | None) -> Self:
        return cls(part, part.run, state)

    def __call__(self, node: Node) -> Verdict:
        part, partial = self._part, node.domain
        if (partial == FREE).sum() <= ENUMERATED:
            return by_enumeration(part, partial, self._run)
        relaxation = self.converged(partial, node.warm_start, bool((partial == FREE).all()))
        if relaxation.bound >= part.cutoff or self._run.stop:
            return Verdict(relaxation.bound)
        self._root = None
        return self._branching_verdict(relaxation, partial.copy())

    def converged(self, partial: Bits, warm_start: WarmStart | None, is_root: bool) -> Relaxation:
        earlier = self._root if is_root else None
        warm_start = earlier.warm_start if earlier else warm_start
        relaxation = Relaxation(self._form, partial, warm_start, self._random)
        if earlier:
            relaxation.go_on_from(earlier)
        self._converge(relaxation, list(earlier.bounds) if earlier else [], is_root)
        return relaxation

    def _converge(self, relaxation: Relaxation, bounds: list[float], is_root: bool) -> None:
        part, run, size = self._part, self._run, self._landscape.size
        for _ in relaxation.rounds(run):
            if is_root:
                part.raise_bound(relaxation.bound, "the semidefinite bound")
            if run.options.heuristics and len(bounds) % 4 == 0 and relaxation.bound < part.cutoff:
                part.offer(self._rounded(relaxation))
            if is_root and run.options.heuristics and relaxation.bound < part.cutoff:
                for x in itertools.islice(self._walks, size // _VARIABLES_PER_WALK):
                    part.offer(x)
            if relaxation.bound >= part.cutoff or (is_root and part.done) or run.stop:
                return
            bounds.append(relaxation.bound)
            if is_root and run.checkpoint is not None:
                self._root = relaxation.progress(bounds)
            if not self._is_worth_a_round(bounds, is_root):
                return

    def _is_worth_a_round(self, bounds: list[float], is_root: bool) -> bool:
        window, affordable = 1, _ROUNDS_OF_A_BRANCHING
        if is_root:
            window = max(_LEAST_ROOT_WINDOW, len(bounds) // 8)
            if len(bounds) <= _LONGEST_PLATEAU and bounds[max(0, len(bounds) - 2)] == bounds[0]:
                return True
            affordable = _ROUNDS_OF_A_TREE * max(1, self._landscape.size / _SIZE_OF_THAT_TREE) ** 2
        if len(bounds) <= window:
            return True
        rate = (bounds[-1] - bounds[-1 - window]) / window
        return self._part.cutoff - bounds[-1] <= affordable * rate

    def _rounded(self, relaxation: Relaxation) -> Bits:
        best = min(relaxation.random_roundings(_ROUNDINGS), key=self._landscape.value)
        return self._tabu.walk(best, moves=5 * len(best))

    def _branching_verdict(self, relaxation: Relaxation, partial: Bits) -> Verdict:
        cutoff = self._part.cutoff
        excluded = relaxation.bounds_if_fixed(cutoff) >= cutoff
        if excluded.all(axis=0).any():
            return EXHAUSTED
        decided = excluded.any(axis=0)
        partial[relaxation.free[decided]] = excluded[0, decided]
        if decided.all():
            return by_enumeration(self._part, partial, self._run)
        return Verdict(relaxation.bound, split(partial, *branching(relaxation, partial)))


def branching(relaxation: Relaxation, partial: Bits) -> tuple[int, int, WarmStart]:
    """The least decided free variable, the value to which it leans, and the warm start."""
    leaning = relaxation.factor[1:] @ relaxation.factor[0]
    k = np.argmin(np.where(partial[relaxation.free] == FREE, np.abs(leaning), np.inf))
    return int(relaxation.free[k]), int(leaning[k] > 0), relaxation.warm_start()
