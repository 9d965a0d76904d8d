"""The semidefinite relaxation as a node bound: it prunes, fixes, branches and finds solutions."""

import math
from collections.abc import Callable

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Node, Verdict
from qubo_mip.qubo.bounds.nodes import ENUMERATED, by_enumeration, partial_of
from qubo_mip.qubo.heuristics.landscape import Landscape
from qubo_mip.qubo.heuristics.tabu import TabuSearch
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm

_ROUNDINGS = 20
_WINDOW = 1
_ROOT_WINDOW = 4
_PATIENCE = 3.0
_ROOT_PATIENCE = 7.0
"""A node is left once the gap is this many times the progress of the last window of rounds."""


class SemidefiniteBound:
    """For a program over the normalised polynomial whose first columns are the variables."""

    def __init__(
        self, polynomial: Polynomial, point_of: Callable[[Bits], Floats], run: Run
    ) -> None:
        self._polynomial, self._point_of, self._run = polynomial, point_of, run
        self._form = SpinForm.of(polynomial.normalised)
        self._random = np.random.default_rng(run.options.seed)
        self._landscape = Landscape(polynomial)
        self._tabu = TabuSearch(self._landscape, self._random)

    def __call__(self, node: Node) -> Verdict:
        partial = partial_of(node, self._polynomial.size)
        if (partial == FREE).sum() <= ENUMERATED:
            return by_enumeration(self._polynomial, partial, node, self._point_of, self._run)

        relaxation = Relaxation(self._form, partial, node.inherited, self._random)
        is_root = node.inherited is None and not (partial != FREE).any()
        window, patience = (_ROOT_WINDOW, _ROOT_PATIENCE) if is_root else (_WINDOW, _PATIENCE)
        cutoff = node.cutoff
        bounds: list[float] = []
        for _ in relaxation.rounds(self._run):
            node.announce(relaxation.bound)
            if relaxation.bound < cutoff and len(bounds) % 4 == 0:
                cutoff = node.offer(self._point_of(self._rounded(relaxation)))
            if relaxation.bound >= cutoff:
                break
            bounds.append(relaxation.bound)
            if len(bounds) > window:
                progress = bounds[-1] - bounds[-1 - window]
                if cutoff - bounds[-1] > patience * progress:
                    break
        if relaxation.bound >= cutoff or self._run.stop:
            return Verdict(relaxation.bound)
        return self._branching_verdict(relaxation, cutoff)

    def _rounded(self, relaxation: Relaxation) -> Bits:
        best = min(relaxation.random_roundings(_ROUNDINGS), key=self._landscape.value)
        return self._tabu.walk(best, moves=5 * len(best))

    def _branching_verdict(self, relaxation: Relaxation, cutoff: float) -> Verdict:
        excluded = relaxation.bounds_if_fixed(cutoff) >= cutoff
        if excluded.all(axis=0).any():
            return Verdict(math.inf)
        decided = excluded.any(axis=0)
        fixings = {int(relaxation.free[k]): float(excluded[0, k]) for k in np.flatnonzero(decided)}
        leaning = np.abs(relaxation.factor[1:] @ relaxation.factor[0])
        branch = int(relaxation.free[np.argmin(leaning + 2 * decided)])
        return Verdict(relaxation.bound, fixings, branch, relaxation.warm_start())
