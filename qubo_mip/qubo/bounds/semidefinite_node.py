"""The semidefinite relaxation as a node bound: it prunes, fixes, branches and finds solutions."""

import numpy as np

from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.run import Run
from qubo_mip.qubo.bounds.nodes import ENUMERATED, by_enumeration
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.heuristics.tabu import TabuSearch
from qubo_mip.qubo.parts import Part
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict, split
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm

_ROUNDINGS = 20
_WINDOW = 1
_ROOT_WINDOW = 4
_PATIENCE = 3.0
_ROOT_PATIENCE = 7.0
"""A node is left once the gap is this many times the progress of the last window of rounds."""


class SemidefiniteBound:
    def __init__(self, part: Part, run: Run) -> None:
        self._part, self._run = part, run
        self._form = SpinForm.of(part.polynomial.normalised)
        self._random = np.random.default_rng(run.options.seed)
        self._landscape = Landscape(part.polynomial)
        self._tabu = TabuSearch(self._landscape, self._random)
        self.margin = 4 * self._form.noise

    def __call__(self, node: Node) -> Verdict:
        part, partial = self._part, node.domain
        if (partial == FREE).sum() <= ENUMERATED:
            return by_enumeration(part, partial, self._run)
        relaxation = Relaxation(self._form, partial, node.warm_start, self._random)
        is_root = bool((partial == FREE).all())
        window, patience = (_ROOT_WINDOW, _ROOT_PATIENCE) if is_root else (_WINDOW, _PATIENCE)
        bounds: list[float] = []
        for _ in relaxation.rounds(self._run):
            if is_root:
                part.raise_bound(relaxation.bound, "the semidefinite bound")
            rounds = self._run.options.heuristics and len(bounds) % 4 == 0
            if rounds and relaxation.bound < part.cutoff:
                part.offer(self._rounded(relaxation))
            if relaxation.bound >= part.cutoff or (is_root and part.done):
                break
            bounds.append(relaxation.bound)
            if len(bounds) > window:
                progress = bounds[-1] - bounds[-1 - window]
                if part.cutoff - bounds[-1] > patience * progress:
                    break
        if relaxation.bound >= part.cutoff or self._run.stop:
            return Verdict(relaxation.bound)
        return self._branching_verdict(relaxation, partial.copy())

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
        leaning = relaxation.factor[1:] @ relaxation.factor[0]
        k = np.argmin(np.where(decided, np.inf, np.abs(leaning)))
        children = split(partial, relaxation.free[k], int(leaning[k] > 0), relaxation.warm_start())
        return Verdict(relaxation.bound, children)
