"""Preprocessing: what every solution has, and conflicts that follow from the others."""

import math

import numpy as np

from qubo_mip.conflicts.ledger import Ledger
from qubo_mip.conflicts.propagation import WORK_BETWEEN_CLOCK_READINGS, probe
from qubo_mip.core.arrays import FREE
from qubo_mip.graphs.adjacency import edges_within, simple_graph


def probe_until_settled(ledger: Ledger, pairs: bool, work: float) -> None:
    """Probe round after round while that finds something, within about this much work."""
    structure = ledger.structure
    groups = structure.exclusive_groups()
    while not ledger.done:
        free = np.flatnonzero(ledger.partial == FREE)
        core, partial = ledger.core(), np.full(len(free), FREE, np.int8)
        learnt, element = [np.empty(0, np.int64)], 0
        while 0 <= element < len(free) and work > 0 and not ledger.run.stop:
            element, found = probe(core.shape, core.graph, partial, pairs, element)
            learnt.append(free[found])
            work -= WORK_BETWEEN_CLOCK_READINGS
        if element < 0:
            ledger.raise_bound(math.inf, "probing")
            return
        ledger.partial[free] = partial
        first, second = np.concatenate(learnt).reshape(-1, 2).T
        still_free = ledger.partial == FREE
        new = (
            still_free[first]
            & still_free[second]
            & (groups[:, first] != groups[:, second]).all(axis=0)
        )
        old = edges_within(ledger.graph, ledger.partial != 0)
        ends = (
            np.concatenate([known, more[new]])
            for known, more in zip(old, (first, second), strict=True)
        )
        ledger.graph = simple_graph(structure.size, *ends)
        if not ledger.settle("probing") or not (new.any() or (partial != FREE).any()):
            return
